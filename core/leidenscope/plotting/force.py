"""A force layout for networks without coordinates."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..detection import detect
from ..network import Network
from .geometry import ties
from .scene import Points

_MOST_FOR_NETWORKX = 300  # nodes; it compares all pairs
_PULLS = 60_000_000  # in all: fewer rounds on larger networks
_PUSHES_PER_PULL = 3
_MOST_TO_SPACE, _SPACINGS = 2000, 60
_DOT_ROOM, _MOST_DOT_ROOM = 0.24, 0.02  # a dot's radius, as a share of the picture: over √nodes, and at most
_FILLED_RADIUS = 0.55  # communities cover at least the square of this share of the picture


def force_layout(network: Network, progress: Callable[[float], None] = lambda _: None) -> Points:
    matrix = ties(network)
    linked = np.diff(matrix.indptr) > (matrix.diagonal() > 0)
    points = np.zeros((network.n_nodes, 2))
    if linked.any():
        points[linked] = _compact(_arranged(matrix[linked][:, linked], progress))
        points[linked] = _spaced(points[linked], matrix.sum(axis=1)[linked])
        points[linked] -= (points[linked].min(axis=0) + points[linked].max(axis=0)) / 2
    # Isolated nodes feel no pull, so they go on a ring around the rest.
    ring = np.exp(2j * np.pi * np.linspace(0, 1, np.count_nonzero(~linked), endpoint=False))
    points[~linked] = np.column_stack((ring.real, ring.imag)) * 1.08 * (np.hypot(*points.T).max() or 1)
    return points


def _compact(points: Points) -> Points:
    """Fill a square: widen a thin shape, and draw in the few nodes that were flung far out."""
    points = points - np.median(points, axis=0)
    distances = np.hypot(*points.T)
    reach = np.quantile(distances, 0.75) or 1.0
    drawn_in = reach * (1 + 0.35 * np.log1p(np.maximum(distances / reach - 1, 0) / 0.35))
    points *= (np.minimum(distances, drawn_in) / np.maximum(distances, 1e-12))[:, None]
    spreads, axes = np.linalg.eigh(np.cov(points.T))
    return np.asarray(points @ axes[:, ::-1] / np.maximum(spreads[::-1], 1e-3 * spreads.max() or 1) ** 0.3)


def _spaced(points: Points, strengths: NDArray[np.float64]) -> Points:
    """Push apart the nodes whose dots would cover each other, as the hubs of a dense core do."""
    from scipy.spatial import KDTree

    if len(points) > _MOST_TO_SPACE:
        return points
    usual = min(_DOT_ROOM / np.sqrt(len(points)), _MOST_DOT_ROOM) * np.ptp(points, axis=0).max()
    radii = usual * np.sqrt(0.4 + 3 * strengths / strengths.max())
    for _ in range(_SPACINGS):
        first, second = KDTree(points).query_pairs(2 * radii.max(), output_type="ndarray").T
        offsets = points[first] - points[second]
        distances = np.maximum(np.hypot(*offsets.T), 1e-12)
        pushes = (
            offsets * (0.3 * np.maximum(radii[first] + radii[second] - distances, 0) / distances)[:, None]
        )
        np.add.at(points, first, pushes)
        np.subtract.at(points, second, pushes)
    return points


def _arranged(matrix: Any, progress: Callable[[float], None]) -> Points:
    n_nodes, random = matrix.shape[0], np.random.default_rng(0)
    if n_nodes <= _MOST_FOR_NETWORKX:
        import networkx as nx

        graph = nx.from_scipy_sparse_array(matrix)
        places = nx.spring_layout(graph, weight=None, seed=0, iterations=200, method="energy")
        return np.array([places[node] for node in range(n_nodes)], dtype=float)

    # Start with each of Leiden's communities in a heap of its own, which gives the large shape.
    labels = detect(matrix, effort="quick").labels
    cells = matrix.tocoo()
    ends = np.column_stack((cells.row, cells.col)).astype(np.uint32)
    centres = _community_centres(labels, ends)
    spread = np.sqrt(np.bincount(labels) / n_nodes)[labels, None]
    points = (centres[labels] + 0.3 * spread * random.normal(size=(n_nodes, 2))) * 2.5 * n_nodes**0.25
    points = points.astype(np.float32)
    ends = ends[random.permutation(len(ends))]
    rounds = int(np.clip(_PULLS // len(ends), 8, 300))
    for done in range(rounds):
        progress(done / rounds)
        _compiled()(points, ends, 0.6 * (1 - done / rounds) ** 1.5, random.integers(n_nodes, size=n_nodes))
    return _loosened(np.asarray(points, float), labels)


def _loosened(points: Points, labels: NDArray[np.int64]) -> Points:
    """On large networks each community shrinks to a dot. Give it room in proportion to its nodes."""
    centres = pd.DataFrame(points).groupby(labels).transform("median").to_numpy()
    offsets = points - centres
    distances = pd.Series(np.hypot(*offsets.T))
    whole = np.median(np.hypot(*(points - np.median(points, axis=0)).T))
    # Within a disc of even density, the radius grows with the square root of the rank.
    even = _FILLED_RADIUS * whole * np.sqrt(2 * distances.groupby(labels).rank().to_numpy() / len(points))
    stretch = np.maximum(even / np.maximum(distances.to_numpy(), 1e-9), 1)
    return np.asarray(centres + offsets * stretch[:, None])


def _community_centres(labels: NDArray[np.int64], ends: NDArray[np.uint32]) -> Points:
    """Evenly spread over a disc, with linked communities near each other."""
    from scipy.optimize import linear_sum_assignment
    from scipy.sparse import coo_array

    count = int(labels.max()) + 1
    area = (np.cumsum(np.bincount(labels)) - np.bincount(labels) / 2) / len(labels)
    spiral = np.sqrt(area) * np.exp(2.399963j * np.arange(count))
    centres = np.column_stack((spiral.real, spiral.imag))
    largest = min(count, _MOST_FOR_NETWORKX)
    links = coo_array((np.ones(len(ends)), labels[ends].T), shape=(count, count)).tocsr()[:largest, :largest]
    wished = _arranged(links.multiply(links >= np.quantile(links.data, 0.5)).tocsr(), lambda _: None)
    wished = (wished - wished.mean(axis=0)) / (wished.std() or 1) * centres[:largest].std()
    costs = np.square(wished[:, None] - centres[:largest]).sum(axis=2)
    centres[:largest] = centres[linear_sum_assignment(costs)[1]]
    return centres


def _pull_and_push(
    points: NDArray[np.float32], ends: NDArray[np.uint32], step: float, strangers: NDArray[np.int64]
) -> None:
    """Each edge pulls its first node, and a few random nodes push it. Both forces fade with
    distance, as in t-SNE and UMAP, so that long edges do not drag communities into one lump."""
    turn = 0
    for edge in range(len(ends)):
        node, other = ends[edge, 0], ends[edge, 1]
        x, y = points[node, 0], points[node, 1]
        dx, dy = points[other, 0] - x, points[other, 1] - y
        pull = step / (1.0 + dx * dx + dy * dy)
        x, y = x + pull * dx, y + pull * dy
        for _ in range(_PUSHES_PER_PULL):
            turn = turn + 1 if turn + 1 < len(strangers) else 0
            dx, dy = x - points[strangers[turn], 0], y - points[strangers[turn], 1]
            square = dx * dx + dy * dy
            push = 3.0 * step / ((0.1 + square) * (1.0 + square))
            x, y = x + push * dx, y + push * dy
        points[node, 0], points[node, 1] = x, y


@cache
def _compiled() -> Callable[..., None]:
    from ..leiden.compiler import kernel  # which imports Numba

    return kernel(_pull_and_push)
