"""A depth-first spanning forest, which shows what hangs on a single node."""

from typing import NamedTuple

import numpy as np

from .compiler import kernel
from .graph import Floats, Graph, Indices


class Forest(NamedTuple):
    """All by node. The subtree of a node holds the nodes ranked from its `rank` to below its `end`."""

    rank: Indices
    end: Indices
    parent: Indices  # itself, for a root
    reach: Indices  # the lowest rank to which the subtree has an edge
    size: Floats  # of the subtree


@kernel
def depth_first(graph: Graph, roots: Indices) -> Forest:
    """`roots` lists every node; the first of each component is its root. Ranks start at 1."""
    n_nodes = len(roots)
    rank, end = np.zeros(n_nodes, np.uint32), np.zeros(n_nodes, np.uint32)
    parent, reach = np.zeros(n_nodes, np.uint32), np.zeros(n_nodes, np.uint32)
    size, next_edge = np.zeros(n_nodes), graph.offsets.copy()
    ranked = 0
    for root in roots:
        node = root
        if rank[root] == 0:
            parent[root] = root
        while end[root] == 0:
            if rank[node] == 0:
                ranked += 1
                rank[node], reach[node], size[node] = ranked, ranked, graph.size[node]
            edge = next_edge[node]
            if edge == graph.offsets[node + 1]:
                end[node], above = ranked + 1, parent[node]
                reach[above] = min(reach[above], reach[node])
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
                reach[node] = min(reach[node], rank[neighbour])
    return Forest(rank, end, parent, reach, size)
