"""A depth-first spanning forest, which shows the parts of a graph that hang on a single node."""

from typing import NamedTuple

import numpy as np

from .compiler import kernel
from .graph import Floats, Graph, Indices


class Forest(NamedTuple):
    """The result of a depth-first search, as arrays by node.

    `rank` is the order in which nodes were reached, from 1. The subtree of a node holds the nodes that are
    ranked from its `rank` to just below its `end`.
    """

    rank: Indices
    end: Indices
    parent: Indices  # itself, for a root
    low_link: Indices  # the lowest rank to which the subtree has an edge
    size: Floats  # of the subtree


@kernel
def depth_first_forest(graph: Graph, roots: Indices) -> Forest:
    """Search the graph along its positive edges, and return the forest.

    `roots` lists every node, and the first that it lists of each component becomes that component's root.
    """
    n_nodes = len(roots)
    rank, end = np.zeros(n_nodes, np.uint32), np.zeros(n_nodes, np.uint32)
    parent, low_link = np.zeros(n_nodes, np.uint32), np.zeros(n_nodes, np.uint32)
    size, next_edge = np.zeros(n_nodes), graph.offsets.copy()
    ranked = 0
    for root in roots:
        node = root
        if rank[root] == 0:
            parent[root] = root
        while end[root] == 0:
            if rank[node] == 0:
                ranked += 1
                rank[node], low_link[node], size[node] = ranked, ranked, graph.size[node]
            edge = next_edge[node]
            if edge == graph.offsets[node + 1]:
                end[node], above = ranked + 1, parent[node]
                low_link[above] = min(low_link[above], low_link[node])
                size[above] += size[node] * (above != node)
                node = above
                continue
            next_edge[node] += 1
            neighbour = graph.neighbours[edge]
            if graph.weights[edge] <= 0:
                continue
            if rank[neighbour] == 0:
                parent[neighbour], node = node, neighbour
            else:
                low_link[node] = min(low_link[node], rank[neighbour])
    return Forest(rank, end, parent, low_link, size)
