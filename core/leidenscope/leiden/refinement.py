"""Leiden's second phase, refinement: divide each community into well-connected groups."""

import numpy as np

from .compiler import kernel
from .graph import (
    Graph,
    Indices,
    clear_links,
    community_totals,
    gather_links,
    move_node,
    new_links,
    renumber,
)
from .prefetching import look_ahead
from .quality import expected_weight, joining_gain
from .rng import Generator, visiting_order


@kernel
def inner_edges(graph: Graph, labels: Indices) -> Graph:
    """Return the graph with the same nodes, and only the edges inside communities."""
    offsets = np.zeros(len(labels) + 1, np.uint32)
    neighbours = np.empty(len(graph.neighbours) + 1, np.uint32)
    weights = np.empty(len(graph.neighbours) + 1, np.float32)
    # Two passes: if where to write hung on a distant label, no two reads could overlap.
    is_inner = np.zeros(len(graph.neighbours), np.uint8)
    for node in range(len(labels)):
        home = labels[node]
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            is_inner[edge] = labels[graph.neighbours[edge]] == home
    filled = 0
    for node in range(len(labels)):
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            neighbours[np.uint32(filled)] = graph.neighbours[edge]
            weights[np.uint32(filled)] = graph.weights[edge]
            filled += is_inner[edge]
        offsets[node + 1] = filled
    return Graph(offsets, neighbours[:filled], weights[:filled], graph.mass, graph.size)


@kernel
def refine(
    graph: Graph, labels: Indices, max_group_size: float, strict: bool, generator: Generator
) -> tuple[Indices, int]:
    """Divide the communities into groups, and return each node's group and the number of groups.

    In random order, each node that is still alone joins the group of its community that gains most. Groups
    are connected and, single nodes aside, no larger than `max_group_size`. With `strict`, both sides must be
    well connected to the rest of their community, as Leiden demands.
    """
    n_nodes = len(labels)
    inner = inner_edges(graph, labels)
    community_mass = community_totals(graph, labels, n_nodes).mass
    groups = np.zeros(n_nodes, np.uint32)
    cut = np.zeros(n_nodes)  # from a group to the rest of its community
    for node in range(n_nodes):
        groups[node] = node
        for edge in range(inner.offsets[node], inner.offsets[node + 1]):
            cut[node] += inner.weights[edge]
    totals = community_totals(graph, groups, n_nodes)
    links = new_links(n_nodes)

    order = visiting_order(n_nodes, generator)
    for turn, node in enumerate(order):
        look_ahead(inner, groups, order, turn, links.weight, totals.mass)
        total_mass, mass = community_mass[labels[node]], graph.mass[node]
        if totals.nodes[node] != 1 or (strict and cut[node] < expected_weight(mass, total_mass - mass)):
            continue
        found = gather_links(inner, groups, node, links, 0)
        best, best_gain = node, 0.0
        for position in range(found):
            group = links.touched[position]
            gain = joining_gain(graph, totals, links, node, group)
            if (
                gain > best_gain
                and totals.size[group] + graph.size[node] <= max_group_size
                and links.weight[group] > 0
                and not (
                    strict
                    and cut[group] < expected_weight(totals.mass[group], total_mass - totals.mass[group])
                )
            ):
                best, best_gain = group, gain
        if best != node:
            cut[best] += cut[node] - 2 * links.weight[best]
            move_node(graph, groups, totals, node, best)
        clear_links(links, found)
    return groups, renumber(groups)
