"""Leiden's third phase, aggregation: build a smaller graph with one node for each group."""

import numpy as np

from .compiler import kernel
from .graph import Graph, Indices, community_totals, gather_links, list_members, new_links
from .prefetching import look_ahead


@kernel
def aggregate(graph: Graph, groups: Indices, count: int) -> Graph:
    """Return the graph in which each of the `count` groups is one node, with the summed edges.

    The weight inside a group is left out, because it adds the same to the quality of every partition.
    """
    starts, members = list_members(groups, count)
    capacity = min(len(graph.neighbours), count * count) + 1
    offsets = np.zeros(count + 1, np.uint32)
    neighbours, weights = np.empty(capacity, np.uint32), np.empty(capacity, np.float32)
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
    """Return the community of each group. No group may span two communities."""
    coarse = np.zeros(count, np.uint32)
    for node in range(len(labels)):
        coarse[groups[node]] = labels[node]
    return coarse
