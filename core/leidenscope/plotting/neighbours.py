"""Which communities are neighbours in a picture, and so need colours that are easy to tell apart.

Two communities are neighbours if many edges run between them, which brings them together in a force layout,
or if their nodes lie side by side at the coordinates of the node table. The layout on show plays no part, so
that choosing another one changes no colour.
"""

import math
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from ..network import Network
from ..partition import Labels, Partition
from .node_info import NodeInfo

# Of more edges or nodes than these, an even sample is enough to show which communities are close.
_MAX_EDGES, _MAX_POINTS = 150_000, 20_000
_NEAREST_NODES = 6  # as many as surround a cell of a honeycomb

_nearby_pairs: WeakKeyDictionary[Network, NDArray[np.intp]] = WeakKeyDictionary()


def closeness(partition: Partition) -> Any:
    """Return a sparse symmetric matrix of how close each two communities are, from 0 to 1.

    A community is at 1 from the one with which it shares most edge weight, and from the one with which it has
    the longest border. Its other neighbours count in proportion.
    """
    network, labels, count = partition.network, partition.labels, len(partition.sizes)
    edges = network.internals
    sample = slice(None, None, max(math.ceil(network.n_edges / _MAX_EDGES), 1))
    sources, targets = labels[edges.sources[sample]], labels[edges.targets[sample]]
    weights = np.ones(len(sources)) if edges.weights is None else edges.weights[sample]
    by_edges = _relative_ties(sources, targets, weights, count)
    if network not in _nearby_pairs:
        _nearby_pairs[network] = _pairs_of_nearby_nodes(network)
    first, second = labels[_nearby_pairs[network]]
    return by_edges.maximum(_relative_ties(first, second, np.ones(len(first)), count)).tocsr()


def _relative_ties(first: Labels, second: Labels, weights: NDArray[np.float64], count: int) -> Any:
    """Add up the positive weights between each two communities, as a share of the largest sum of either."""
    from scipy.sparse import coo_array

    counts = (first != second) & (first >= 0) & (second >= 0) & (weights > 0)
    one_way = coo_array((weights[counts], (first[counts], second[counts])), shape=(count, count)).tocsr()
    ties = (one_way + one_way.T).tocoo()
    largest = np.zeros(count)
    np.maximum.at(largest, ties.row, ties.data)
    ties.data = ties.data / np.minimum(largest[ties.row], largest[ties.col])
    return ties.tocsr()


def _pairs_of_nearby_nodes(network: Network) -> NDArray[np.intp]:
    """Pair each node with its nearest ones by coordinates. Return the two rows of the pairs' positions."""
    points = NodeInfo(network.internals.nodes).points
    if points is None:
        return np.zeros((2, 0), np.intp)
    from scipy.spatial import KDTree

    nodes = np.flatnonzero(~np.isnan(points[:, 0]))
    nodes = nodes[:: math.ceil(len(nodes) / _MAX_POINTS)]
    # Scaled, because the squares of huge coordinates would overflow.
    places = points[nodes] / (np.abs(points[nodes]).max() or 1)
    n_nearest = min(_NEAREST_NODES + 1, len(nodes))  # a node's nearest is itself
    _, nearest = KDTree(places).query(places, n_nearest)
    return np.array([np.repeat(nodes, n_nearest), nodes[nearest].ravel()])
