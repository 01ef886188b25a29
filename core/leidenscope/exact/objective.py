"""Modularity as a sum over pairs of nodes, in the integers that CP-SAT needs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..network import Network
from ..objective import objective_of
from ..settings import Settings

# A bound this close to a partition's modularity proves it optimal.
PRECISION = 1e-8
_DENOMINATORS = (1, 2, 4, 10, 20, 100, 1000)


class Instance(NamedTuple):
    """Modularity is at most `constant` plus the `gains` of the pairs that are together, over `scale`.

    Gains are exact where weights and resolution allow, and rounded up otherwise, so a bound on
    them is a bound on modularity. Pairs are in the order of `numpy.triu_indices`. The null model
    of the positive weights takes the product of two nodes' `masses` from their gain.
    """

    n_nodes: int
    first: NDArray[np.intp]
    second: NDArray[np.intp]
    gains: NDArray[np.int64]
    masses: NDArray[np.float64]
    scale: float
    constant: float
    smallest: int
    largest: int
    fewest: int
    most: int

    def value(self, labels: NDArray[np.int64]) -> int:
        return int(self.gains[labels[self.first] == labels[self.second]].sum())

    def modularity(self, value: float) -> float:
        return self.constant + value / self.scale

    def pair_numbers(self) -> NDArray[np.int32]:
        """A symmetric table of each pair's position."""
        numbers = np.zeros((self.n_nodes, self.n_nodes), np.int32)
        numbers[self.first, self.second] = numbers[self.second, self.first] = np.arange(len(self.gains))
        return numbers


def instance_of(network: Network, settings: Settings, limits: tuple[int, int, int, int]) -> Instance:
    weights, objective = network.adjacency().toarray(), objective_of(network, settings)
    weights += np.diag(np.diag(weights))
    total = float(np.abs(weights).sum())
    scaled_weights = (
        np.where(weights < 0, objective.negative_share, 1) * (weights / total) * 2 * network.n_edges
    )
    matrix = (scaled_weights - np.outer(objective.masses, objective.masses).real) / (2 * objective.total)
    first, second = np.triu_indices(network.n_nodes, 1)
    gains = 2 * matrix[first, second]
    constant = float(np.trace(matrix))

    def scaled_by(scale: float, whole: NDArray[np.float64], error: float) -> Instance:
        masses = objective.masses.real * np.sqrt(scale / objective.total)
        return Instance(
            network.n_nodes, first, second, whole.astype(np.int64), masses, scale, constant + error, *limits
        )

    if 1 <= total < 1e5:
        for denominator in _DENOMINATORS:
            scale = total**2 / 2 * denominator
            scaled = gains * scale
            error = np.abs(scaled - scaled.round()).sum() / scale
            if error < PRECISION / 1000 and np.abs(scaled).sum() < 2**50:
                return scaled_by(scale, scaled.round(), error)
    scale = min(2 * len(gains) / PRECISION, 2**52 / (np.abs(gains).sum() or 1.0))
    return scaled_by(scale, np.ceil(gains * scale), 0.0)
