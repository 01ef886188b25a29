"""The ties between communities. A tie's weight is the sum of the weights of all edges between its two."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MAIN_TIES = 3  # of each community
_FEW_TIES = 45  # up to this many are all drawn. It is the number of pairs among ten communities
_MAX_TIES = 120  # that are drawn
_ROUNDING_ERROR = 1e-12  # as a share of the heaviest edge. Weights that add up to less have cancelled out


@dataclass(frozen=True, eq=False)
class Ties:
    """The pairs of communities that have edges between them, the strongest by absolute weight first.

    Attributes:
        pairs: A row for each tie, with the labels of its two communities. -1 stands for the unassigned nodes.
        weights: The weight of each tie, which is negative where the negative edges outweigh the positive.
    """

    pairs: NDArray[np.int64]
    weights: NDArray[np.float64]

    @staticmethod
    def between(labels: NDArray[np.int64], edges: Any) -> "Ties":
        """Sum the edges between each two communities. `edges` is a COO matrix that has each edge once."""
        from scipy.sparse import coo_array

        shifted = labels.astype(np.int32) + 1  # so that 0 stands for the unassigned nodes
        first, second = shifted[edges.row], shifted[edges.col]
        crossing = np.flatnonzero(first != second)
        first, second, weights = first[crossing], second[crossing], edges.data[crossing].astype(float)
        cells = (np.minimum(first, second), np.maximum(first, second))
        sums = coo_array((weights, cells), shape=(shifted.max() + 1,) * 2).tocsr().tocoo()
        order = np.argsort(-np.abs(sums.data), kind="stable")
        order = order[np.abs(sums.data[order]) > _ROUNDING_ERROR * np.abs(weights).max(initial=0)]
        return Ties(np.column_stack((sums.row, sums.col))[order].astype(np.int64) - 1, sums.data[order])

    @cached_property
    def is_main(self) -> NDArray[np.bool_]:
        """For each entry of `pairs`, whether the tie is one of the three strongest of that community."""
        ends = self.pairs.ravel()
        order = np.argsort(ends, kind="stable")
        counts = np.bincount(ends + 1)
        ranks = np.empty(len(ends), np.intp)
        ranks[order] = np.arange(len(ends)) - np.repeat(np.cumsum(counts) - counts, counts)
        return (ranks < _MAIN_TIES).reshape(-1, 2)

    def readable(self) -> NDArray[np.intp]:
        """Return the ties to draw: all if they are few, and otherwise the strongest of the main ones."""
        if len(self.weights) <= _FEW_TIES:
            return np.arange(len(self.weights))
        return np.flatnonzero(self.is_main.any(axis=1))[:_MAX_TIES]

    def of(self, communities: NDArray[np.int64]) -> NDArray[np.intp]:
        """Return the ties to draw when these communities are selected, which are their own strongest."""
        return np.flatnonzero(np.isin(self.pairs, communities).any(axis=1))[:_FEW_TIES]
