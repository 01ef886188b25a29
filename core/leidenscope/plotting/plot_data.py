"""`PlotData`: what all pictures of one network have in common."""

from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..network import Network
from .backbone import strongest_edges
from .colors import Coloring
from .community_layouts import COMMUNITY_LAYOUTS, disc_scene, grouped_scene, matrix_scene
from .node_info import NodeInfo
from .scene import Points, Scene
from .text_search import normalise_for_search
from .ties import Ties

# Weights above this quantile are all drawn at full strength, or a few outliers would leave the rest pale.
_FULL_STRENGTH_QUANTILE = 0.98


def positive_adjacency(network: Network) -> Any:
    """Return the sparse matrix of the positive weights. Only those hold nodes together in a picture."""
    matrix = network.adjacency()
    return matrix.multiply(matrix > 0).tocsr() if network.signed else matrix


def _ends_above_diagonal(matrix: Any) -> NDArray[np.int32]:
    cells = matrix.tocoo()
    return np.asarray(np.column_stack((cells.row, cells.col))[cells.row < cells.col], np.int32)


class PlotData:
    """The arrays that are needed to draw a network, each computed on first use, and its scenes.

    None of the arrays depends on a partition. Negative edges count only in the matrix and in ties.

    Attributes:
        network: The network.
        node_info: The part that depends only on the node table. Pass that of another `PlotData` to share it.
    """

    def __init__(self, network: Network, node_info: NodeInfo | None = None) -> None:
        self.network = network
        self.node_info = node_info or NodeInfo(network.nodes)

    @cached_property
    def ends(self) -> NDArray[np.int32]:
        """The positions of each edge's two nodes, without loops and negative edges."""
        return _ends_above_diagonal(self.positive_adjacency)

    @cached_property
    def positive_adjacency(self) -> Any:
        """The sparse adjacency matrix without the negative edges."""
        return positive_adjacency(self.network)

    @cached_property
    def backbone(self) -> NDArray[np.int32]:
        """The rows of `ends` that are among the strongest edges of either of their nodes."""
        return strongest_edges(self.positive_adjacency, self.ends, self.network.weighted)

    @cached_property
    def strengths(self) -> NDArray[np.float64]:
        """The sum of the positive weights at each node. A loop counts twice."""
        return np.asarray(self.positive_adjacency.sum(axis=1) + self.positive_adjacency.diagonal(), float)

    @cached_property
    def by_strength(self) -> NDArray[np.intp]:
        """The positions of all nodes, the strongest first."""
        return np.argsort(-self.strengths, kind="stable")

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        """The number of edges in `ends` at each node."""
        return np.bincount(self.ends.ravel(), minlength=self.network.n_nodes)

    def find(self, text: str) -> NDArray[np.intp]:
        """Return the nodes that have this text in their name or id: exact matches first, then by strength."""
        wanted, ranked = normalise_for_search(pd.Series([text]))[0], self.by_strength
        if not wanted:
            return ranked[:0]
        columns = [
            normalise_for_search(pd.Series(texts[ranked]))
            for texts in (self.node_info.names, self.node_info.ids)
        ]
        exact = np.any([(each == wanted).to_numpy(bool) for each in columns], axis=0)
        partly = np.any([each.str.contains(wanted, regex=False).to_numpy(bool) for each in columns], axis=0)
        return np.concatenate([ranked[exact], ranked[partly & ~exact]])

    def edges_to_draw(self, scene: Scene, kind: str) -> NDArray[np.int32]:
        """Return the ends of the edges to draw in this scene, among the nodes that it shows.

        `kind` is a value of `Appearance.edges`. A matrix shows every edge, and a surface or discs show none.
        """
        if scene.is_matrix:
            ends = self._signed_ends
        elif kind == "none" or scene.surface or scene.ties:
            return np.zeros((0, 2), np.int32)
        else:
            ends = self.backbone if kind == "strongest" else self.ends
        visible = scene.visible
        return ends if visible.all() else ends[visible[ends].all(axis=1)]

    def relative_weights(self, ends: NDArray[np.int32]) -> NDArray[np.float64] | None:
        """Return the weights of these edges on a scale from -1 to 1, or None if there are no weights."""
        if not self.network.weighted or len(ends) == 0:
            return None
        matrix = self._signed_adjacency
        weights = np.asarray(matrix[ends[:, 0], ends[:, 1]], float)
        return np.asarray(np.clip(weights / np.quantile(np.abs(matrix.data), _FULL_STRENGTH_QUANTILE), -1, 1))

    def scene(
        self,
        layout: str,
        hemisphere: str,
        labels: NDArray[np.int64],
        force: Points | None,
        coloring: Coloring | None = None,
    ) -> Scene | None:
        """Return the network in the layout of this name. For "rotating", use `NodeInfo.rotated_scene`.

        Args:
            layout: One of `NodeInfo.layouts`.
            hemisphere: Which nodes to show. Discs always stand for whole communities.
            labels: Each node's community, for the layouts that go by community.
            force: The result of `force_layout`. While that is None, so is the scene of the layout "force".
            coloring: The colouring of those communities, whose slots give them their places. Without one,
                each label is its own slot.
        """
        if layout == "force":
            return None if force is None else Scene(layout, self.node_info.hide_other_side(hemisphere, force))
        if layout not in COMMUNITY_LAYOUTS:
            return self.node_info.scene(layout, hemisphere)
        slots = np.arange(labels.max() + 1) if coloring is None else coloring.slots
        if layout == "discs":
            sizes = None if coloring is None else coloring.partition.sizes.astype(float)
            return disc_scene(labels, slots, sizes, Ties.between(labels, self._signed_edges))
        if layout == "grouped":
            return grouped_scene(labels, slots, self.degrees, self.node_info.in_hemisphere(hemisphere))
        return matrix_scene(labels, slots, self.degrees, self.node_info.in_hemisphere(hemisphere))

    @cached_property
    def _signed_adjacency(self) -> Any:
        return self.network.adjacency() if self.network.signed else self.positive_adjacency

    @cached_property
    def _signed_edges(self) -> Any:
        """The cells above the diagonal of the adjacency matrix, in the COO format."""
        from scipy.sparse import triu

        return triu(self._signed_adjacency, 1, format="coo")

    @cached_property
    def _signed_ends(self) -> NDArray[np.int32]:
        return _ends_above_diagonal(self._signed_adjacency) if self.network.signed else self.ends
