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
    nodes = np.concatenate([first, second])
    order = np.lexsort((-np.tile(strength, 2), nodes))
    rank = np.arange(len(order)) - np.searchsorted(nodes[order], nodes[order])
    return np.asarray(ends[np.unique(order[rank < _EDGES_A_NODE] % len(ends))])
