"""What a network's edges say about a picture, and each of its layouts."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..network import Network
from .backbone import strongest_edges
from .folding import folded
from .grouping import by_community
from .places import Places
from .scene import Points, Scene


def ties(network: Network) -> Any:
    """The matrix of positive weights. Only those hold nodes together, in a community as in a picture."""
    matrix = network.adjacency()
    return matrix.multiply(matrix > 0).tocsr() if network.signed else matrix


def _upper_cells(matrix: Any) -> NDArray[np.int32]:
    cells = matrix.tocoo()
    return np.asarray(np.column_stack((cells.row, cells.col))[cells.row < cells.col], np.int32)


class Geometry:
    def __init__(self, network: Network, places: Places | None = None) -> None:
        self.network, self.places = network, places or Places(network.nodes)

    @cached_property
    def ends(self) -> NDArray[np.int32]:
        """The positions of each edge's two nodes, without loops and negative edges."""
        return _upper_cells(self.ties)

    @cached_property
    def ties(self) -> Any:
        return ties(self.network)

    @cached_property
    def backbone(self) -> NDArray[np.int32]:
        return strongest_edges(self.ties, self.ends, self.network.weighted)

    @cached_property
    def strengths(self) -> NDArray[np.float64]:
        return np.asarray(self.ties.sum(axis=1) + self.ties.diagonal(), float)

    @cached_property
    def by_strength(self) -> NDArray[np.intp]:
        return np.argsort(-self.strengths, kind="stable")

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        return np.bincount(self.ends.ravel(), minlength=self.network.n_nodes)

    def find(self, text: str) -> NDArray[np.intp]:
        """The nodes with this text in their name or id. Exact matches come first, and then the strongest."""
        wanted, ranked = folded(pd.Series([text]))[0], self.by_strength
        texts = [folded(pd.Series(listed[ranked])) for listed in (self.places.names, self.places.ids)]
        exact = np.any([(each == wanted).to_numpy(bool) for each in texts], axis=0)
        partly = np.any([each.str.contains(wanted, regex=False).to_numpy(bool) for each in texts], axis=0)
        return np.concatenate([ranked[exact], ranked[partly & ~exact]]) if wanted else ranked[:0]

    def edges_in(self, scene: Scene, kind: str) -> NDArray[np.int32]:
        """Those of a `Appearance` whose two nodes are drawn. A matrix shows all."""
        if scene.is_matrix:
            ends = self._cells
        elif kind == "none" or scene.surface:
            return np.zeros((0, 2), np.int32)
        else:
            ends = self.backbone if kind == "strongest" else self.ends
        visible = scene.visible
        return ends if visible.all() else ends[visible[ends].all(axis=1)]

    def shares_of(self, ends: NDArray[np.int32]) -> NDArray[np.float64] | None:
        """The edges' weights, from -1 to 1. A few outliers would leave all others pale, so they are cut."""
        if not self.network.weighted or len(ends) == 0:
            return None
        matrix = self._weights
        weights = np.asarray(matrix[ends[:, 0], ends[:, 1]], float)
        return np.asarray(np.clip(weights / np.quantile(np.abs(matrix.data), 0.98), -1, 1))

    def scene(
        self, layout: str, hemisphere: str, labels: NDArray[np.int64], force: Points | None
    ) -> Scene | None:
        """None while the force layout is not ready."""
        if layout == "force":
            return None if force is None else Scene(layout, self.places.only_in(hemisphere, force))
        if layout in ("grouped", "matrix"):
            return by_community(layout, labels, self.degrees, self.places.in_hemisphere(hemisphere))
        return self.places.scene(layout, hemisphere)

    @cached_property
    def _weights(self) -> Any:
        """As `ties`, with the negative edges."""
        return self.network.adjacency() if self.network.signed else self.ties

    @cached_property
    def _cells(self) -> NDArray[np.int32]:
        return _upper_cells(self._weights) if self.network.signed else self.ends
