"""The quality that a search maximises: modularity or the constant Potts model (CPM), signed or not.

Each of them is the weight inside the communities, less the weight that is expected there. In each, the
expected weight of a pair of nodes is a product of one number for each node, which is called its *mass*.
For modularity that is the node's strength times √(γ / 2m), and for CPM it is the same for all nodes. So the
searches and the scores need only one formula.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .network import Network
from .settings import Settings


class Objective(NamedTuple):
    """A quality function on one network, in the form that all of them share.

    ```text
    quality = (weight inside communities − Σ_c M_c² / 2 + offset) / total
    ```

    `M_c` is the sum of the masses in community c, and the weights are the network's `scaled_weights`.

    Attributes:
        negative_share: What a negative weight is multiplied by.
        masses: The mass of each node. On a signed network it is complex: the real part comes from the
            positive edges, and the imaginary part from the negative ones. Only the real part of `M_c²`
            counts, so the expected negative weight enters with the opposite sign.
        offset: A constant. For CPM it takes back what the squares charge for pairing each node with itself.
        total: The weight that normalises the quality.
    """

    negative_share: float  # what a negative weight is multiplied by
    masses: NDArray[Any]  # of the nodes; on a signed network complex, with the negative side imaginary
    offset: float
    total: float

    def score(self, network: Network, groups: NDArray[np.uint32]) -> float:
        """Return the quality of the partition in which `groups` gives each node's community, from 0."""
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
    """Return the objective that the settings' `quality`, `resolution` and `signed` define on a network."""
    n_nodes, resolution = network.n_nodes, settings.numeric_resolution
    positive, negative = network.internals.strengths
    # Each total is twice the weight of its sign. Scaled weights have a mean of 1, so without negative ones
    # the positive total is known free of rounding.
    positive_total = float(positive.sum()) if network.signed else 2.0 * network.n_edges
    negative_total = float(negative.sum())
    if settings.quality == "cpm":
        threshold = resolution * positive_total / max(n_nodes * (n_nodes - 1), 1)
        masses = np.full(n_nodes, math.sqrt(threshold), complex if network.signed else float)
        return Objective(1.0, masses, offset=n_nodes * threshold / 2, total=network.n_edges)
    masses = positive * math.sqrt(resolution / (positive_total or 1))
    if not network.signed:
        return Objective(1.0, masses, offset=0.0, total=network.n_edges)
    negative_share = 1.0
    if settings.signed == "asymmetric" and positive_total:
        negative_share = positive_total / (positive_total + negative_total)
    masses = masses + 1j * negative * math.sqrt(resolution * negative_share / (negative_total or 1))
    return Objective(negative_share, masses, offset=0.0, total=negative_share * network.n_edges)
