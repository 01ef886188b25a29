"""The backbone of a dense network: the few edges that are enough to show its shape."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_EDGES_PER_NODE = 3
# Counting common neighbours walks every path of two steps. With more paths than this, it is skipped.
_MAX_PATHS = 200_000_000


def strongest_edges(adjacency: Any, ends: NDArray[np.int32], weighted: bool) -> NDArray[np.int32]:
    """Return the rows of `ends` that are among the three strongest edges of either of their nodes.

    Without weights, an edge is stronger the larger the share of neighbours that its two nodes have in common.
    """
    if not len(ends):
        return ends
    first, second = ends.T
    scores = adjacency[first, second] if weighted else _neighbour_overlap(adjacency, ends)
    # List every edge twice, once for each of its nodes.
    nodes, scores = np.concatenate([first, second]), np.tile(scores, 2)
    # Sorting all edges would hold up a slider, so first drop those below each node's third highest score.
    cutoffs = np.full(adjacency.shape[0], np.inf)
    for _ in range(_EDGES_PER_NODE):
        below_cutoff = np.where(scores < cutoffs[nodes], scores, -np.inf)
        cutoffs = np.full(len(cutoffs), -np.inf)
        np.maximum.at(cutoffs, nodes, below_cutoff)
    order = np.flatnonzero(scores >= cutoffs[nodes])
    order = order[np.lexsort((-scores[order], nodes[order]))]
    rank_at_node = np.arange(len(order)) - np.searchsorted(nodes[order], nodes[order])
    return np.asarray(ends[np.unique(order[rank_at_node < _EDGES_PER_NODE] % len(ends))])


def _neighbour_overlap(adjacency: Any, ends: NDArray[np.int32]) -> NDArray[np.float64]:
    """Return for each edge the Jaccard index of its nodes' neighbours, with 1 added to those in common."""
    first, second = ends.T
    degrees = np.diff(adjacency.indptr).astype(float)
    common = 0
    if degrees @ degrees <= _MAX_PATHS:
        common = (adjacency @ adjacency).multiply(adjacency).tocsr()[first, second]
    return np.asarray((common + 1) / (degrees[first] + degrees[second] - common))
