"""Leiden's first phase, fast local moving, with the penalty on sizes of Silva and others."""

import numpy as np

from .compiler import inline, kernel
from .graph import (
    CommunityLinks,
    Graph,
    Indices,
    Totals,
    add_candidate,
    clear_links,
    community_totals,
    gather_links,
    is_signed,
    move_node,
    new_links,
    renumber,
)
from .prefetching import LARGE_GRAPH_NODES, look_ahead
from .quality import TOLERANCE, Limits, joining_gain, leaving_loss, size_penalty
from .rng import Generator, random_below, visiting_order

# An edge that one community loses and another wins counts twice.
_SWING = np.float32(2)


@inline
def penalty_change(totals: Totals, community: int, size: float, nodes: int, limits: Limits) -> float:
    """Return how a community's penalty changes when it gains `nodes` nodes of this total size."""
    old_size, old_nodes = totals.size[community], totals.nodes[community]
    before = size_penalty(old_size, old_nodes, limits)
    return size_penalty(old_size + size, old_nodes + nodes, limits) - before


@kernel
def move_nodes(
    graph: Graph, labels: Indices, limits: Limits, phi: float, generator: Generator
) -> tuple[int, float]:
    """Move nodes, in place, while that raises quality - phi × penalty.

    A node is visited again only once its neighbours' moves outweigh the lead that its community
    had over the next best. Returns the number of communities and the total gain.
    """
    n_nodes = len(labels)
    order = visiting_order(n_nodes, generator)
    queue, n_queued = order.copy(), n_nodes
    leads = np.zeros(n_nodes, np.float32)
    links = new_links(n_nodes + 1)
    totals = community_totals(graph, labels, n_nodes + 1)
    unused = np.zeros(n_nodes + 1, np.uint32)  # a stack of empty communities
    n_unused = _list_unused(totals, unused)
    total_gain = 0.0
    while n_queued > 0:
        for turn in range(n_queued):
            look_ahead(graph, labels, queue, turn, links.weight, totals.mass)
            node = queue[turn]
            home, empty = labels[node], unused[n_unused - 1]
            # Nodes with negative edges to the same others can gain by joining without an edge.
            random_community = labels[random_below(generator, n_nodes)] if is_signed(graph) else home
            best, gain, lead = _best_move(
                graph, labels, totals, links, node, empty, random_community, limits, phi
            )
            # Penalties shift with every move, near or far, so no lead is safe under them.
            leads[node] = max(lead, 0.0) if phi == 0.0 else 0.0
            if best == home:
                continue
            n_unused -= totals.nodes[best] == 0
            move_node(graph, labels, totals, node, best)
            unused[n_unused] = home
            n_unused += totals.nodes[home] == 0
            total_gain += gain
            for edge in range(graph.offsets[node], graph.offsets[node + 1]):
                neighbour, weight = graph.neighbours[edge], graph.weights[edge]
                if is_signed(graph) and weight < 0:
                    leads[neighbour] += _SWING * weight * np.float32(labels[neighbour] != home)
                else:
                    leads[neighbour] -= _SWING * weight * np.float32(labels[neighbour] != best)

        n_queued = 0
        for node in order:
            queue[n_queued] = node
            n_queued += leads[node] < 0.0
        if n_queued > LARGE_GRAPH_NODES:  # close the gaps, so that the totals fit in the cache
            renumber(labels)
            totals = community_totals(graph, labels, n_nodes + 1)
            n_unused = _list_unused(totals, unused)
    return renumber(labels), total_gain


@inline
def _list_unused(totals: Totals, unused: Indices) -> int:
    """Fill the stack `unused` with the empty communities, and return their number."""
    n_unused = 0
    for community in range(len(unused) - 1, -1, -1):
        unused[n_unused] = community
        n_unused += totals.nodes[community] == 0
    return n_unused


@inline
def _best_move(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    links: CommunityLinks,
    node: int,
    empty: int,
    random_community: int,
    limits: Limits,
    phi: float,
) -> tuple[int, float, float]:
    """Return the node's best community, what moving there gains, and its lead over the next best.

    The candidates are its neighbours' communities, the `empty` one and, on a signed graph,
    `random_community`.
    """
    home, size = labels[node], graph.size[node]
    found = gather_links(graph, labels, node, links, 0)
    if totals.nodes[home] > 1:
        found = add_candidate(links, found, empty)
    if is_signed(graph):
        found = add_candidate(links, found, random_community)
    staying = leaving_loss(graph, totals, links, node, home)
    if phi > 0.0:
        staying += phi * penalty_change(totals, home, -size, -1, limits)
    best, best_value = home, staying + TOLERANCE * (1.0 + abs(staying))
    next_value = -np.inf
    for position in range(found):
        community = links.touched[position]
        value = joining_gain(graph, totals, links, node, community)
        if phi > 0.0:
            value -= phi * penalty_change(totals, community, size, 1, limits)
        if community == home:
            value = -np.inf
        next_value = max(next_value, min(value, best_value))
        if value > best_value:
            best, best_value = community, value
    clear_links(links, found)
    return best, best_value - staying, best_value - next_value
