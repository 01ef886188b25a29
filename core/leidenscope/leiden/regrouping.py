"""Change the number of communities in one step, which single moves cannot do."""

import numpy as np

from .compiler import kernel
from .graph import (
    Graph,
    Indices,
    clear_links,
    community_totals,
    gather_links,
    list_members,
    move_node,
    new_links,
    offer,
    renumber,
)
from .quality import Limits, attraction, distance_to_range
from .refinement import inner_edges
from .rng import Generator, below


@kernel
def merge_round(
    communities: Graph, order: Indices, limits: Limits, price: float, whole: bool
) -> tuple[Indices, int]:
    """Merge nodes of the graph of communities, taken in `order`; return new labels and their count.

    Each unit of distance to the range is valued at `price`. A community that is too small merges
    when that pays; any merges while there are more than `limits.most`. With `whole`, only with a neighbour.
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
        forced = remaining > limits.most
        if remaining <= limits.fewest or not (forced or size < limits.smallest):
            break
        if size > smallest_merged:  # that one comes first, in the next round
            break
        if totals.nodes[community] != 1:
            continue
        found = gather_links(communities, merged, community, links, 0)
        found = offer(links, offer(links, found, waiting), merged[order[min(rank + 1, count - 1)]])
        best, best_value = community, -np.inf if forced else 0.0
        for position in range(found):
            other = links.touched[position]
            if whole and links.weight[other] <= 0:
                continue
            relief = (
                distance_to_range(size, limits)
                + distance_to_range(totals.size[other], limits)
                - distance_to_range(totals.size[other] + size, limits)
            )
            value = attraction(communities, totals, links, community, other) + price * relief
            if other != community and totals.nodes[other] > 0 and value > best_value:
                best, best_value = other, value
        clear_links(links, found)
        if best != community:
            move_node(communities, merged, totals, community, best)
            remaining -= 1
            smallest_merged = min(smallest_merged, totals.size[best])
        if totals.size[best] < limits.smallest or totals.nodes[waiting] == 0:
            waiting = best
    return merged, renumber(merged)


@kernel
def _breadth_first(inner: Graph, members: Indices, first: int, seen: Indices, mark: int) -> Indices:
    """All members, nearest to `first` first, one piece after another."""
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
        anywhere = members[below(generator, len(members))]
        far = _breadth_first(inner, members, anywhere, seen, 2 * count)[-1]
        taken = 0.0
        for node in _breadth_first(inner, members, far, seen, 2 * count + 1)[:-1]:
            labels[node] = count
            taken += graph.size[node]
            if 2 * taken >= totals.size[community]:
                break
        count += 1
    return count
