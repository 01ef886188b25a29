"""The part that each node plays in a partition, after Guimerà and Amaral (2005)."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .network import Network

_NO_SPREAD = 1e-9  # of the mean; equal sums may differ in their last bits


def roles_of(network: Network, groups: NDArray[np.integer[Any]]) -> pd.DataFrame:
    from scipy.sparse import coo_array

    n_nodes, weights = network.n_nodes, np.tile(np.maximum(network.internals.weights_or_ones(), 0), 2)
    nodes = np.concatenate([network.internals.sources, network.internals.targets])
    reached = groups[np.concatenate([network.internals.targets, network.internals.sources])]
    strength = np.bincount(nodes, weights, n_nodes).astype(float)
    shares = np.divide(weights, strength[nodes], out=np.zeros(len(nodes)), where=weights > 0)
    by_group = coo_array((shares, (nodes, reached)), shape=(n_nodes, int(groups.max()) + 1)).tocsr()
    participation = np.where(strength > 0, np.maximum(1 - by_group.power(2).sum(axis=1), 0), 0.0)

    inside = np.bincount(nodes, weights * (reached == groups[nodes]), n_nodes) / (weights.max(initial=0) or 1)
    members = np.bincount(groups)[groups]
    mean = np.bincount(groups, inside)[groups] / members
    spread = np.sqrt(np.bincount(groups, np.square(inside - mean))[groups] / members)
    z = np.divide(inside - mean, spread, out=np.zeros(n_nodes), where=spread > _NO_SPREAD * mean)
    columns = {"strength": strength, "participation": participation, "within_module_z": z}
    return pd.DataFrame(columns, index=network.internals.nodes.index)
