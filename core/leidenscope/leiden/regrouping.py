"""Merge communities or cut them in half, which changes their number as single moves cannot."""

import numpy as np

from .compiler import kernel
from .graph import (
    Graph,
    Indices,
    add_candidate,
    clear_links,
    community_totals,
    gather_links,
    list_members,
    move_node,
    new_links,
    renumber,
)
from .quality import Limits, distance_to_range, joining_gain
from .refinement import inner_edges
from .rng import Generator, random_below
from .rules import joining_cost


@kernel
def merge_round(
    communities: Graph, order: Indices, limits: Limits, price: float, cutting_cost: float
) -> tuple[Indices, int]:
    """Merge communities, taken in `order`, and return the new label of each and the new count.

    `communities` is the graph with one node for each. One that is too small merges when that pays, where each
    unit of distance to the range costs `price`. While there are more than `limits.max_count`, any community
    merges. It pays `cutting_cost` for merging with one that is no neighbour.
    """
    count = len(order)
    merged = np.zeros(count, np.uint32)
    for community in range(count):
        merged[community] = community
    totals = community_totals(communities, merged, count)
    links = new_links(count + 2)
    remaining = count
    waiting = order[0]  # collects communities that have no neighbour to join
    smallest_merged = np.inf
    for rank, community in enumerate(order):
        size = communities.size[community]
        forced = remaining > limits.max_count
        if remaining <= limits.min_count or not (forced or size < limits.min_size):
            break
        if size > smallest_merged:  # that one comes first, in the next round
            break
        if totals.nodes[community] != 1:
            continue
        found = gather_links(communities, merged, community, links, 0)
        found = add_candidate(
            links, add_candidate(links, found, waiting), merged[order[min(rank + 1, count - 1)]]
        )
        best, best_value = community, -np.inf if forced else 0.0
        for position in range(found):
            other = links.touched[position]
            reduction = (
                distance_to_range(size, limits)
                + distance_to_range(totals.size[other], limits)
                - distance_to_range(totals.size[other] + size, limits)
            )
            value = joining_gain(communities, totals, links, community, other) + price * reduction
            value -= joining_cost(cutting_cost, links.weight[other])
            if other != community and totals.nodes[other] > 0 and value > best_value:
                best, best_value = other, value
        clear_links(links, found)
        if best != community:
            move_node(communities, merged, totals, community, best)
            remaining -= 1
            smallest_merged = min(smallest_merged, totals.size[best])
        if totals.size[best] < limits.min_size or totals.nodes[waiting] == 0:
            waiting = best
    return merged, renumber(merged)


@kernel
def _breadth_first(inner: Graph, members: Indices, first: int, seen: Indices, mark: int) -> Indices:
    """Return the members in breadth-first order from `first`, one piece after another.

    Each is marked with `mark` in `seen`. A new mark for every call saves clearing that array.
    """
    queue = np.zeros(len(members), np.uint32)
    queue[0], seen[first] = first, mark
    filled, unseen = 1, 0
    for position in range(len(members)):
        if position == filled:
            while seen[members[unseen]] == mark:
                unseen += 1
            queue[filled], seen[members[unseen]] = members[unseen], mark
            filled += 1
        node = queue[position]
        for edge in range(inner.offsets[node], inner.offsets[node + 1]):
            neighbour = inner.neighbours[edge]
            if seen[neighbour] != mark and inner.weights[edge] > 0:
                queue[filled], seen[neighbour] = neighbour, mark
                filled += 1
    return queue


@kernel
def bisect(graph: Graph, labels: Indices, count: int, chosen: Indices, generator: Generator) -> int:
    """Cut each chosen community of two or more nodes in half, in place; return the new count."""
    inner = inner_edges(graph, labels)
    totals = community_totals(graph, labels, count)
    starts, all_members = list_members(labels, count)
    seen = np.zeros(len(labels), np.uint32)
    for community in chosen:
        members = all_members[starts[community] : starts[community + 1]]
        if len(members) < 2:
            continue
        anywhere = members[random_below(generator, len(members))]
        far = _breadth_first(inner, members, anywhere, seen, 2 * count)[-1]
        taken = 0.0
        for node in _breadth_first(inner, members, far, seen, 2 * count + 1)[:-1]:
            labels[node] = count
            taken += graph.size[node]
            if 2 * taken >= totals.size[community]:
                break
        count += 1
    return count
