"""Improve a partition without leaving the range: by single moves, and by swaps where a move is blocked."""

import numpy as np

from .compiler import inline, kernel
from .graph import (
    CommunityLinks,
    Floats,
    Graph,
    Indices,
    Totals,
    clear_links,
    community_totals,
    gather_links,
    list_members,
    move_node,
    new_links,
)
from .quality import (
    TOLERANCE,
    Limits,
    distance_to_range,
    expected_weight,
    inner_weights,
    joining_gain,
    leaving_loss,
)

# Bounds the search for partners, so that a round stays linear in the number of edges.
_SEARCH_PER_EDGE = 8


@inline
def _fits(totals: Totals, source: int, target: int, size: float, limits: Limits) -> bool:
    """Whether both communities are in range after `size` has gone from `source` to `target`."""
    return (
        distance_to_range(totals.size[source] - size, limits) == 0.0
        and distance_to_range(totals.size[target] + size, limits) == 0.0
    )


@inline
def _make_allowed_moves(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    links: CommunityLinks,
    limits: Limits,
    preferred: Indices,
) -> float:
    """Make each node's best move that stays in range, and return the total gain.

    Where the range blocks a good move, its target is noted in `preferred`.
    """
    total_gain = 0.0
    for node in range(len(labels)):
        home = labels[node]
        found = gather_links(graph, labels, node, links, 0)
        staying = leaving_loss(graph, totals, links, node, home)
        best, best_gain = home, TOLERANCE
        preferred[node], preferred_gain = home, TOLERANCE
        for position in range(found):
            community = links.touched[position]
            gain = joining_gain(graph, totals, links, node, community) - staying
            if community == home or gain <= best_gain:
                continue
            if totals.nodes[home] > 1 and _fits(totals, home, community, graph.size[node], limits):
                best, best_gain = community, gain
            elif gain > preferred_gain:
                preferred[node], preferred_gain = community, gain
        clear_links(links, found)
        if best != home:
            move_node(graph, labels, totals, node, best)
            total_gain += best_gain
    return total_gain


@inline
def _move_and_track(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    inside: Floats,
    towards: Floats,
    watched: int,
    node: int,
    target: int,
) -> float:
    """Move a node into or out of the watched community, and return the gain.

    Keeps every node's weight `inside` its own community, and `towards` the watched one, exact.
    """
    home = labels[node]
    gain = expected_weight(graph.mass[node], totals.mass[home] - graph.mass[node] - totals.mass[target])
    gain -= inside[node]
    inside[node] = 0.0
    for edge in range(graph.offsets[node], graph.offsets[node + 1]):
        neighbour, weight = graph.neighbours[edge], graph.weights[edge]
        joined, left = int(labels[neighbour] == target), int(labels[neighbour] == home)
        inside[node] += weight * joined
        inside[neighbour] += weight * (joined - left)
        towards[neighbour] += weight if target == watched else -weight
    move_node(graph, labels, totals, node, target)
    return float(gain + inside[node])


@kernel
def _swap(graph: Graph, labels: Indices, totals: Totals, limits: Limits, preferred: Indices) -> float:
    """Swap each blocked node with the best partner in its preferred community, and return the gain."""
    starts, members = list_members(labels, len(totals.mass))
    inside, towards = inner_weights(graph, labels), np.zeros(len(labels))

    total_gain = 0.0
    for home in range(len(totals.mass)):
        home_members = members[starts[home] : starts[home + 1]]
        any_blocked = False
        for node in home_members:
            any_blocked |= preferred[node] != home
        if not any_blocked:
            continue
        volume = _add_edge_weights(graph, home_members, towards, 1.0)
        budget = _SEARCH_PER_EDGE * volume
        for node in home_members:
            target = preferred[node]
            if target == home or budget < 0:
                continue
            gain = _move_and_track(graph, labels, totals, inside, towards, home, node, target)
            partner, best_gain = node, TOLERANCE
            for other in members[starts[target] : starts[target + 1]]:
                mass = graph.mass[other]
                both = gain + towards[other] - inside[other]
                both += expected_weight(mass, totals.mass[target] - mass - totals.mass[home])
                if both > best_gain and _fits(totals, target, home, graph.size[other], limits):
                    partner, best_gain = other, both
            budget -= starts[target + 1] - starts[target]
            total_gain += gain
            total_gain += _move_and_track(graph, labels, totals, inside, towards, home, partner, home)
            if partner != node:
                preferred[node], preferred[partner] = target, home
                _swap_in_member_lists(members, starts, node, home, partner, target)
        _add_edge_weights(graph, home_members, towards, -1.0)
    return total_gain


@inline
def _add_edge_weights(graph: Graph, nodes: Indices, towards: Floats, sign: float) -> int:
    """Add the nodes' edges to their neighbours' entries, or take them off; return their number."""
    volume = 0
    for node in nodes:
        volume += graph.offsets[node + 1] - graph.offsets[node]
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            towards[graph.neighbours[edge]] += sign * graph.weights[edge]
    return volume


@inline
def _swap_in_member_lists(
    members: Indices, starts: Indices, node: int, home: int, partner: int, target: int
) -> None:
    for position in range(starts[home], starts[home + 1]):
        if members[position] == node:
            members[position] = partner
    for position in range(starts[target], starts[target + 1]):
        if members[position] == partner:
            members[position] = node


@kernel
def polish(graph: Graph, labels: Indices, count: int, limits: Limits, rounds: int) -> float:
    """Improve an in-range partition in place, keeping its number of communities; return the gain."""
    totals = community_totals(graph, labels, count)
    links = new_links(count)
    preferred = np.zeros(len(labels), np.uint32)
    total_gain = 0.0
    for _ in range(rounds):
        gain = _make_allowed_moves(graph, labels, totals, links, limits, preferred)
        gain += _swap(graph, labels, totals, limits, preferred)
        if gain <= TOLERANCE:
            break
        total_gain += gain
    return total_gain
