"""Modularity and CPM, signed or not, in the one form that the searches and the scores share."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .network import Network
from .settings import Settings


class Objective(NamedTuple):
    """Quality is (weight inside communities − Σ mass² / 2 + `offset`) / `total`.

    The sum is over communities, and takes the real part. Weights are the network's scaled ones.
    """

    negative_share: float  # what a negative weight is multiplied by
    masses: NDArray[Any]  # of the nodes; on a signed network complex, with the negative side imaginary
    offset: float
    total: float

    def score(self, network: Network, groups: NDArray[np.uint32]) -> float:
        if network.n_edges == 0:
            return 0.0
        inside = groups[network.internals.sources] == groups[network.internals.targets]
        internal = float(np.count_nonzero(inside))
        if (weights := network.internals.scaled_weights) is not None:
            weights = weights[inside]
            internal = float(weights.sum() - (1 - self.negative_share) * weights[weights < 0].sum())
        squares = np.square(np.bincount(groups, self.masses.real)).sum()
        if network.signed:
            squares -= np.square(np.bincount(groups, self.masses.imag)).sum()
        return (internal - float(squares) / 2 + self.offset) / self.total


def objective_of(network: Network, settings: Settings) -> Objective:
    n_nodes, resolution = network.n_nodes, settings.resolution
    positive, negative = network.internals.strengths
    # Twice the weight of each sign. Without negative weights the first is known, free of rounding.
    minus = float(negative.sum())
    plus = float(positive.sum()) if network.signed else 2.0 * network.n_edges
    if settings.quality == "cpm":
        threshold = resolution * plus / max(n_nodes * (n_nodes - 1), 1)
        masses = np.full(n_nodes, math.sqrt(threshold), complex if network.signed else float)
        return Objective(1.0, masses, n_nodes * threshold / 2, network.n_edges)
    masses = positive * math.sqrt(resolution / (plus or 1))
    if not network.signed:
        return Objective(1.0, masses, 0.0, network.n_edges)
    share = plus / (plus + minus) if settings.signed == "asymmetric" and plus else 1.0
    masses = masses + 1j * negative * math.sqrt(resolution * share / (minus or 1))
    return Objective(share, masses, 0.0, share * network.n_edges)
