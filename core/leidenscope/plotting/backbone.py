"""The few edges that show a dense network's shape."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_EDGES_A_NODE = 3
_MOST_PATHS = 200_000_000  # of two steps, to count common neighbours


def strongest_edges(ties: Any, ends: NDArray[np.int32], weighted: bool) -> NDArray[np.int32]:
    """Each node's strongest. Without weights, those whose two nodes share most of their neighbours."""
    if not len(ends):
        return ends
    first, second = ends.T
    degrees = np.diff(ties.indptr).astype(float)
    if weighted:
        strength = ties[first, second]
    else:
        shared = (
            (ties @ ties).multiply(ties).tocsr()[first, second] if degrees @ degrees <= _MOST_PATHS else 0
        )
        strength = (shared + 1) / (degrees[first] + degrees[second] - shared)
    nodes, strength = np.concatenate([first, second]), np.tile(strength, 2)
    # Sorting all would hold up a slider, so first find each node's third highest value.
    least = np.full(len(degrees), np.inf)
    for _ in range(_EDGES_A_NODE):
        lower, least = np.where(strength < least[nodes], strength, -np.inf), np.full(len(degrees), -np.inf)
        np.maximum.at(least, nodes, lower)
    order = np.flatnonzero(strength >= least[nodes])
    order = order[np.lexsort((-strength[order], nodes[order]))]
    rank = np.arange(len(order)) - np.searchsorted(nodes[order], nodes[order])
    return np.asarray(ends[np.unique(order[rank < _EDGES_A_NODE] % len(ends))])
