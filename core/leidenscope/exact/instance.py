"""The problem as the exact models see it: modularity as a sum of integer gains over pairs of nodes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..network import Network
from ..objective import objective_of
from ..settings import Settings

# A bound this close to a partition's modularity proves it optimal.
PRECISION = 1e-8
# With whole weights, gains are whole at a scale of (2m)² / 2. These multiples of that scale are tried too,
# for weights and resolutions such as 0.5 and 1.25, while the total weight is below the maximum.
_DENOMINATORS = (1, 2, 4, 10, 20, 100, 1000)
_MAX_EXACT_WEIGHT = 1e5
# Floats hold integers exactly up to 2⁵³, and the sum of all gains stays safely below that.
_MAX_EXACT_SUM, _MAX_ROUNDED_SUM = 2**50, 2**52


class Instance(NamedTuple):
    """The gain of putting each pair of nodes together, and the limits on the communities.

    A partition's value is the sum of the `gains` of the pairs that are together. Its modularity is at most
    `constant` + value / `scale`. Gains are integers, as CP-SAT needs. They are exact where weights and
    resolution allow, and rounded up otherwise, so a bound on the value is a bound on modularity.

    Pair p joins the nodes `first[p]` and `second[p]`, in the order of `numpy.triu_indices`. The null model of
    the positive weights takes the product of the two nodes' `masses` from their gain.
    """

    n_nodes: int
    first: NDArray[np.intp]
    second: NDArray[np.intp]
    gains: NDArray[np.int64]
    masses: NDArray[np.float64]
    scale: float
    constant: float
    min_size: int
    max_size: int
    min_count: int
    max_count: int

    def value(self, labels: NDArray[np.int64]) -> int:
        return int(self.gains[labels[self.first] == labels[self.second]].sum())

    def modularity(self, value: float) -> float:
        return self.constant + value / self.scale

    def pair_numbers(self) -> NDArray[np.int32]:
        """Return the symmetric table that gives, for two nodes, the position of their pair."""
        numbers = np.zeros((self.n_nodes, self.n_nodes), np.int32)
        numbers[self.first, self.second] = numbers[self.second, self.first] = np.arange(len(self.gains))
        return numbers


def instance_of(network: Network, settings: Settings, limits: tuple[int, int, int, int]) -> Instance:
    """Build the instance. `limits` has the least and greatest size, and then number, of communities."""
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

    def scaled_by(scale: float, rounded: NDArray[np.float64], error: float) -> Instance:
        masses = objective.masses.real * np.sqrt(scale / objective.total)
        return Instance(
            network.n_nodes, first, second, rounded.astype(np.int64), masses, scale, constant + error, *limits
        )

    if 1 <= total < _MAX_EXACT_WEIGHT:
        for denominator in _DENOMINATORS:
            scale = total**2 / 2 * denominator
            scaled = gains * scale
            error = np.abs(scaled - scaled.round()).sum() / scale
            if error < PRECISION / 1000 and np.abs(scaled).sum() < _MAX_EXACT_SUM:
                return scaled_by(scale, scaled.round(), error)
    # Rounding up adds less than 1 to each gain, so at this scale their sum is off by under PRECISION / 2.
    scale = min(2 * len(gains) / PRECISION, _MAX_ROUNDED_SUM / (np.abs(gains).sum() or 1.0))
    return scaled_by(scale, np.ceil(gains * scale), 0.0)
