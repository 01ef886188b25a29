"""The role of each node in a partition, after Guimerà and Amaral (2005)."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .network import Network

# A standard deviation below this share of the mean counts as 0, as equal sums may differ in their last bits.
_MIN_RELATIVE_SPREAD = 1e-9


def roles_of(network: Network, groups: NDArray[np.integer[Any]]) -> pd.DataFrame:
    """Return the table of `Partition.roles`. `groups` gives each node's community, from 0.

    Only positive weights count. The participation coefficient is `1 − Σ_c s_c²`, where `s_c` is the share of
    the node's strength that goes to community c.
    """
    from scipy.sparse import coo_array

    # List every edge twice, once from each of its nodes.
    n_nodes, internals = network.n_nodes, network.internals
    weights = np.tile(np.maximum(internals.weights_or_ones(), 0), 2)
    nodes = np.concatenate([internals.sources, internals.targets])
    neighbour_groups = groups[np.concatenate([internals.targets, internals.sources])]

    strength = np.bincount(nodes, weights, n_nodes).astype(float)
    shares = np.divide(weights, strength[nodes], out=np.zeros(len(nodes)), where=weights > 0)
    by_group = coo_array((shares, (nodes, neighbour_groups)), shape=(n_nodes, int(groups.max()) + 1)).tocsr()
    participation = np.where(strength > 0, np.maximum(1 - by_group.power(2).sum(axis=1), 0), 0.0)

    # A z-score has no unit, and dividing by the largest weight keeps the squares from overflowing.
    inner_weights = np.where(neighbour_groups == groups[nodes], weights, 0)
    inner_strength = np.bincount(nodes, inner_weights, n_nodes) / (weights.max(initial=0) or 1)
    n_members = np.bincount(groups)[groups]
    mean = np.bincount(groups, inner_strength)[groups] / n_members
    deviation = inner_strength - mean
    spread = np.sqrt(np.bincount(groups, np.square(deviation))[groups] / n_members)
    z = np.divide(deviation, spread, out=np.zeros(n_nodes), where=spread > _MIN_RELATIVE_SPREAD * mean)
    columns = {"strength": strength, "participation": participation, "within_module_z": z}
    return pd.DataFrame(columns, index=internals.nodes.index)
