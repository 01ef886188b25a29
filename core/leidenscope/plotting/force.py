"""A force-directed layout, for networks that have no coordinates of their own.

A small network gets networkx's spring layout. A large one starts with a cloud of nodes for each of its
communities, which attraction along the edges and repulsion from random nodes then refine. Either result is
reshaped to fill a square picture. All seeds are fixed, so a network always gets the same layout.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..detection import detect
from ..network import Network
from .plot_data import positive_adjacency
from .scene import Points

_MAX_NODES_FOR_NETWORKX = 300  # its spring layout compares all pairs of nodes
_TOTAL_PULLS = 60_000_000  # over all rounds, so a larger network gets fewer rounds
_MIN_ROUNDS, _MAX_ROUNDS = 8, 300
_FIRST_STEP = 0.6  # how far forces move a node in the first round. It then falls to 0
_PUSHES_PER_PULL = 3
_MAX_NODES_TO_SEPARATE, _SEPARATION_ROUNDS = 2000, 60
# A typical dot's radius, as a share of the picture, is the first of these over √nodes, up to the second.
_DOT_RADIUS, _MAX_DOT_RADIUS = 0.24, 0.02
_FILLED_RADIUS = 0.55  # communities cover at least the square of this share of the picture
_ISOLATES_RADIUS = 1.08  # of the ring of isolated nodes, as a multiple of the radius of the rest
_CORE_SHARE = 0.75  # the share of the nodes, from the middle outwards, that are never drawn in
_OUTLIER_SCALE = 0.35  # beyond those, distances grow logarithmically, in units of this share of their radius
_WIDENING = 0.3  # 0 would leave a thin shape as it is, and 0.5 would make it round
_GOLDEN_ANGLE = 2.399963  # radians. Points that turn by this much from one to the next fill a disc evenly


def force_layout(network: Network, progress: Callable[[float], None] = lambda _: None) -> Points:
    """Return a point for each node, with linked nodes near each other. `progress` gets the share done."""
    matrix = positive_adjacency(network)
    has_loop = matrix.diagonal() > 0
    linked = np.diff(matrix.indptr) - has_loop > 0
    points = np.zeros((network.n_nodes, 2))
    if linked.any():
        points[linked] = _fill_square(_lay_out(matrix[linked][:, linked], progress))
        points[linked] = _separate_dots(points[linked], matrix.sum(axis=1)[linked])
        points[linked] -= (points[linked].min(axis=0) + points[linked].max(axis=0)) / 2
    # Isolated nodes feel no pull, so they go on a ring around the rest.
    ring = np.exp(2j * np.pi * np.linspace(0, 1, np.count_nonzero(~linked), endpoint=False))
    radius = np.hypot(*points.T).max() or 1
    points[~linked] = np.column_stack((ring.real, ring.imag)) * _ISOLATES_RADIUS * radius
    return points


def _fill_square(points: Points) -> Points:
    """Reshape a layout to fill a square: draw in the few nodes that lie far out, and widen a thin shape."""
    points = points - np.median(points, axis=0)
    distances = np.hypot(*points.T)
    core_radius = np.quantile(distances, _CORE_SHARE) or 1.0
    beyond_core = np.maximum(distances / core_radius - 1, 0)
    drawn_in = core_radius * (1 + _OUTLIER_SCALE * np.log1p(beyond_core / _OUTLIER_SCALE))
    points *= (np.minimum(distances, drawn_in) / np.maximum(distances, 1e-12))[:, None]
    # Lay the longer principal axis across. The floor keeps nodes on a line from a division by zero.
    variances, axes = np.linalg.eigh(np.cov(points.T))
    variances = np.maximum(variances[::-1], 1e-3 * variances.max() or 1)
    return np.asarray(points @ axes[:, ::-1] / variances**_WIDENING)


def _separate_dots(points: Points, strengths: NDArray[np.float64]) -> Points:
    """Push apart the nodes whose dots would cover each other, as the hubs of a dense core do."""
    from scipy.spatial import KDTree

    if len(points) > _MAX_NODES_TO_SEPARATE:
        return points
    typical_radius = min(_DOT_RADIUS / np.sqrt(len(points)), _MAX_DOT_RADIUS) * np.ptp(points, axis=0).max()
    # A dot's area grows with the node's strength, from 0.4 to 3.4 times the typical one.
    radii = typical_radius * np.sqrt(0.4 + 3 * strengths / strengths.max())
    for _ in range(_SEPARATION_ROUNDS):
        first, second = KDTree(points).query_pairs(2 * radii.max(), output_type="ndarray").T
        offsets = points[first] - points[second]
        distances = np.maximum(np.hypot(*offsets.T), 1e-12)
        overlaps = np.maximum(radii[first] + radii[second] - distances, 0)
        # Each node gives way by only part of the overlap, because it may have others to avoid as well.
        pushes = offsets * (0.3 * overlaps / distances)[:, None]
        np.add.at(points, first, pushes)
        np.subtract.at(points, second, pushes)
    return points


def _lay_out(matrix: Any, progress: Callable[[float], None]) -> Points:
    """Return the raw layout of the network that has this adjacency matrix."""
    n_nodes, random = matrix.shape[0], np.random.default_rng(0)
    if n_nodes <= _MAX_NODES_FOR_NETWORKX:
        import networkx as nx

        graph = nx.from_scipy_sparse_array(matrix)
        point_of = nx.spring_layout(graph, weight=None, seed=0, iterations=200, method="energy")
        return np.array([point_of[node] for node in range(n_nodes)], dtype=float)

    # Start with each of Leiden's communities in a cloud of its own, which gives the overall shape.
    # A cloud's area follows its number of nodes, and the whole grows with the network.
    labels = detect(matrix, effort="quick").labels
    cells = matrix.tocoo()
    ends = np.column_stack((cells.row, cells.col)).astype(np.uint32)
    centres = _community_centres(labels, ends)
    spread = np.sqrt(np.bincount(labels) / n_nodes)[labels, None]
    points = (centres[labels] + 0.3 * spread * random.normal(size=(n_nodes, 2))) * 2.5 * n_nodes**0.25
    points = points.astype(np.float32)
    ends = ends[random.permutation(len(ends))]
    rounds = int(np.clip(_TOTAL_PULLS // len(ends), _MIN_ROUNDS, _MAX_ROUNDS))
    for done in range(rounds):
        progress(done / rounds)
        step = _FIRST_STEP * (1 - done / rounds) ** 1.5
        _compiled_pull_and_push()(points, ends, step, random.integers(n_nodes, size=n_nodes))
    return _expand_communities(np.asarray(points, float), labels)


def _expand_communities(points: Points, labels: NDArray[np.int64]) -> Points:
    """Give each community room in proportion to its nodes. In a large network, forces shrink it to a dot."""
    centres = pd.DataFrame(points).groupby(labels).transform("median").to_numpy()
    offsets = points - centres
    distances = pd.Series(np.hypot(*offsets.T))
    layout_radius = np.median(np.hypot(*(points - np.median(points, axis=0)).T))
    # Within a disc of even density, the radius grows with the square root of the rank.
    ranks = distances.groupby(labels).rank().to_numpy()
    even_distances = _FILLED_RADIUS * layout_radius * np.sqrt(2 * ranks / len(points))
    stretch = np.maximum(even_distances / np.maximum(distances.to_numpy(), 1e-9), 1)
    return np.asarray(centres + offsets * stretch[:, None])


def _community_centres(labels: NDArray[np.int64], ends: NDArray[np.uint32]) -> Points:
    """Return a point for each community, evenly spread over a disc, with linked ones near each other."""
    from scipy.optimize import linear_sum_assignment
    from scipy.sparse import coo_array

    count = int(labels.max()) + 1
    area = (np.cumsum(np.bincount(labels)) - np.bincount(labels) / 2) / len(labels)
    spiral = np.sqrt(area) * np.exp(1j * _GOLDEN_ANGLE * np.arange(count))
    centres = np.column_stack((spiral.real, spiral.imag))
    # Lay out the largest communities as a network of their own, by the stronger half of the links among them.
    # Then give each of them the point of the spiral that suits that layout best.
    n_large = min(count, _MAX_NODES_FOR_NETWORKX)
    links = coo_array((np.ones(len(ends)), labels[ends].T), shape=(count, count)).tocsr()[:n_large, :n_large]
    ideal = _lay_out(links.multiply(links >= np.quantile(links.data, 0.5)).tocsr(), lambda _: None)
    ideal = (ideal - ideal.mean(axis=0)) / (ideal.std() or 1) * centres[:n_large].std()
    costs = np.square(ideal[:, None] - centres[:n_large]).sum(axis=2)
    centres[:n_large] = centres[linear_sum_assignment(costs)[1]]
    return centres


def _pull_and_push(
    points: NDArray[np.float32], ends: NDArray[np.uint32], step: float, random_nodes: NDArray[np.int64]
) -> None:
    """Move the points by one round: each edge pulls its first node, and a few random nodes push that node.

    Both forces fade with distance, as in t-SNE and UMAP, so long edges do not drag communities into one lump.
    """
    turn = 0
    for edge in range(len(ends)):
        node, other = ends[edge, 0], ends[edge, 1]
        x, y = points[node, 0], points[node, 1]
        dx, dy = points[other, 0] - x, points[other, 1] - y
        pull = step / (1.0 + dx * dx + dy * dy)
        x, y = x + pull * dx, y + pull * dy
        for _ in range(_PUSHES_PER_PULL):
            turn = turn + 1 if turn + 1 < len(random_nodes) else 0
            dx, dy = x - points[random_nodes[turn], 0], y - points[random_nodes[turn], 1]
            square = dx * dx + dy * dy
            push = 3.0 * step / ((0.1 + square) * (1.0 + square))  # the 0.1 keeps it finite at distance 0
            x, y = x + push * dx, y + push * dy
        points[node, 0], points[node, 1] = x, y


@cache
def _compiled_pull_and_push() -> Callable[..., None]:
    from ..leiden.compiler import kernel  # here, because it imports Numba

    return kernel(_pull_and_push)
