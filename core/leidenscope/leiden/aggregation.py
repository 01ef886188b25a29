"""Leiden's third phase: one node for each group."""

import numpy as np

from .compiler import kernel
from .graph import Graph, Indices, community_totals, gather_links, list_members, new_links
from .prefetching import look_ahead


@kernel
def aggregate(graph: Graph, groups: Indices, count: int) -> Graph:
    """Weight inside a group is left out: it adds the same to every partition's quality."""
    starts, members = list_members(groups, count)
    room = min(len(graph.neighbours), count * count) + 1
    offsets = np.zeros(count + 1, np.uint32)
    neighbours, weights = np.empty(room, np.uint32), np.empty(room, np.float32)
    links = new_links(count)
    filled = 0
    for group in range(count):
        found = 0
        for position in range(starts[group], starts[group + 1]):
            look_ahead(graph, groups, members, position, links.weight, links.weight)
            found = gather_links(graph, groups, members[position], links, found)
        for position in range(found):
            other = links.touched[position]
            neighbours[filled], weights[filled] = other, links.weight[other]
            filled += other != group
            links.weight[other] = 0.0
        offsets[group + 1] = filled
    totals = community_totals(graph, groups, count)
    return Graph(offsets, neighbours[:filled], weights[:filled], totals.mass, totals.size)


@kernel
def labels_of_groups(labels: Indices, groups: Indices, count: int) -> Indices:
    """The community of each group; no group spans two communities."""
    coarse = np.zeros(count, np.uint32)
    for node in range(len(labels)):
        coarse[groups[node]] = labels[node]
    return coarse
