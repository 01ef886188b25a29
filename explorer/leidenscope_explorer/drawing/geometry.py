"""The layouts of one network."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.atlases import Atlas, is_in_mni_space, placed_on, side_in
from leidenscope.errors import counted

from .backbone import strongest_edges
from .folding import folded
from .glass import brain_outlines
from .grouping import by_community
from .scene import Points, Scene
from .space import Space
from .surface import surface_scene

# For each view: the axes across and up, and the marks left, right, below and above.
_ANATOMY = {"axial": ([0, 1], "LRPA"), "coronal": ([0, 2], "LRIS"), "sagittal": ([1, 2], "PAIS")}
_MOST_NAMED_SIDES = 20_000


def ties(network: ls.Network) -> Any:
    """The matrix of positive weights. Only those hold nodes together, in a community as in a picture."""
    matrix = network.adjacency()
    return matrix.multiply(matrix > 0).tocsr() if network.signed else matrix


def _upper_cells(matrix: Any) -> NDArray[np.int32]:
    cells = matrix.tocoo()
    return np.asarray(np.column_stack((cells.row, cells.col))[cells.row < cells.col], np.int32)


class Geometry:
    def __init__(self, network: ls.Network) -> None:
        self.network = network

    @cached_property
    def ids(self) -> NDArray[np.object_]:
        return np.array([str(node) for node in self.network.nodes.index], dtype=object)

    @cached_property
    def names(self) -> NDArray[np.object_]:
        """Each node's label, or its id where it has none."""
        nodes, names = self.network.nodes, self.ids.copy()
        if "label" in nodes.columns:
            labelled = nodes["label"].notna().to_numpy()
            names[labelled] = [str(label) for label in nodes["label"][labelled]]
        return names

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

    @cached_property
    def points(self) -> Points | None:
        """The network's own coordinates, with x running from its left hemisphere to its right."""
        numbers = self.network.nodes.select_dtypes("number")
        if not {"x", "y"} <= set(numbers.columns):
            return None
        axes = [
            axis for axis in "xyz" if axis in numbers.columns and (axis != "z" or numbers["z"].nunique() > 1)
        ]
        points = numbers[axes].to_numpy(float, na_value=np.nan, copy=True)
        known = np.isfinite(points).all(axis=1)
        if 2 * known.sum() < len(points) or len(np.unique(points[known], axis=0)) < 2:
            return None
        points[~known] = np.nan
        sides = self._named_sides[known]
        # Voxel coordinates often run the other way.
        if len(axes) == 3 and (sides * (points[known, 0] - points[known, 0].mean())).sum() < 0:
            points[:, 0] *= -1
        return points

    @cached_property
    def has_outline(self) -> bool:
        return self.points is not None and is_in_mni_space(self.points)

    @cached_property
    def atlas(self) -> tuple[Atlas, NDArray[np.intp]] | None:
        """With each node's parcel."""
        return placed_on(self.network.nodes)

    @property
    def layouts(self) -> list[str]:
        own = (
            [] if self.points is None else ["given"] if self.points.shape[1] == 2 else [*_ANATOMY, "rotating"]
        )
        return [*["surface"] * (self.atlas is not None), *own, "force", "grouped", "matrix"]

    @property
    def is_anatomical(self) -> bool:
        return "axial" in self.layouts

    def find(self, text: str) -> NDArray[np.intp]:
        """The nodes with this text in their name or id. Exact matches come first, and then the strongest."""
        wanted, ranked = folded(pd.Series([text]))[0], self.by_strength
        texts = [folded(pd.Series(listed[ranked])) for listed in (self.names, self.ids)]
        exact = np.any([(each == wanted).to_numpy(bool) for each in texts], axis=0)
        partly = np.any([each.str.contains(wanted, regex=False).to_numpy(bool) for each in texts], axis=0)
        return np.concatenate([ranked[exact], ranked[partly & ~exact]]) if wanted else ranked[:0]

    def edges_in(self, scene: Scene, kind: str) -> NDArray[np.int32]:
        """Those of a `Look` whose two nodes are drawn. A matrix shows all."""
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
        matrix = self.network.adjacency()
        weights = np.asarray(matrix[ends[:, 0], ends[:, 1]], float)
        return np.asarray(np.clip(weights / np.quantile(np.abs(matrix.data), 0.98), -1, 1))

    def in_hemisphere(self, hemisphere: str) -> NDArray[np.bool_]:
        if hemisphere == "both" or self.points is None or not self.is_anatomical:
            return np.ones(self.network.n_nodes, bool)
        sides = self._named_sides
        if not sides.any():
            across = self.points[:, 0]
            low, high = np.nanmin(across), np.nanmax(across)
            sides = np.sign(np.nan_to_num(across - (0 if low < 0 < high else (low + high) / 2)))
        return np.asarray(sides != (1 if hemisphere == "left" else -1))

    def scene(
        self, layout: str, hemisphere: str, labels: NDArray[np.int64], force: Points | None
    ) -> Scene | None:
        """None while the force layout is not ready."""
        shown = self.in_hemisphere(hemisphere)

        def only_shown(points: Points) -> Points:
            return np.where(shown[:, None], points, np.nan)

        if layout == "force":
            return None if force is None else Scene(layout, only_shown(force))
        if layout in ("grouped", "matrix"):
            return by_community(layout, labels, self.degrees, shown)
        if layout == "surface":
            assert self.atlas is not None
            return surface_scene(*self.atlas, hemisphere)
        assert self.points is not None
        if layout == "given":
            return Scene(layout, self.points)
        axes, marks = _ANATOMY[layout]
        return Scene(
            f"{layout} {hemisphere}",
            only_shown(self.points[:, axes]),
            brain_outlines(layout, hemisphere) if self.has_outline else (),
            marks,
        )

    def remarks_on(self, layout: str) -> str:
        """Where a layout differs from what the nodes' coordinates promise."""
        if self.points is None or layout in ("force", "grouped", "matrix"):
            return ""
        if layout == "surface":
            return f"Not in these views: {counted(self._off_surface, 'node')}." * bool(self._off_surface)
        lost = int(np.isnan(self.points[:, 0]).sum())
        given = self.network.nodes["x"].to_numpy(float, na_value=np.nan)
        remarks = {
            f"Not drawn: {lost:,} without coordinates.": lost,
            "x is reversed, to put the left nodes on the left.": np.nansum(given * self.points[:, 0]) < 0,
        }
        return " ".join(remark for remark, applies in remarks.items() if applies)

    def four_views(self, labels: NDArray[np.int64]) -> list[Scene]:
        """Each hemisphere from its own side, and the whole from above and from behind."""
        views = (("sagittal", "left"), ("sagittal", "right"), ("axial", "both"), ("coronal", "both"))
        left, *others = (scene for view in views if (scene := self.scene(*view, labels, None)))
        outlines = [line * (-1, 1) for line in left.outlines]
        return [replace(left, points=left.points * (-1, 1), outlines=outlines, marks="APIS"), *others]

    @cached_property
    def space(self) -> Space:
        assert self.points is not None
        return Space(self.points, self.has_outline)

    def rotated(self, angles: tuple[float, ...], hemisphere: str) -> Scene:
        return self.space.scene(angles, hemisphere, self.in_hemisphere(hemisphere))

    @cached_property
    def _off_surface(self) -> int:
        assert self.atlas is not None
        return int(np.count_nonzero(~surface_scene(*self.atlas, "both").visible))

    @cached_property
    def _cells(self) -> NDArray[np.int32]:
        """As `ends`, with the negative edges."""
        return _upper_cells(self.network.adjacency()) if self.network.signed else self.ends

    @cached_property
    def _named_sides(self) -> NDArray[np.float64]:
        """-1 for left and 1 for right, by a hemisphere column or by most names; 0 for neither."""
        nodes = self.network.nodes
        column = next((name for name in nodes.columns if "hemi" in name.lower()), None)
        said = nodes[column].tolist() if column else list(map(side_in, self.names[:_MOST_NAMED_SIDES]))
        if not column and (len(said) < len(nodes) or 2 * said.count(None) > len(said)):
            said = [None] * len(nodes)
        initials = np.array([str(side)[:1].lower() for side in said])
        return np.select([initials == "r", initials == "l"], [1.0, -1.0])
