"""What the node table alone says about a picture: names, sides, and the layouts that go by coordinates."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..atlases import Atlas, is_in_mni_space, placed_on, side_in
from ..errors import counted
from .glass import brain_outlines
from .scene import Points, Scene
from .space import Space
from .surface import surface_scene

# For each view: the axes across and up, and the marks left, right, below and above.
_ANATOMY = {"axial": ([0, 1], "LRPA"), "coronal": ([0, 2], "LRIS"), "sagittal": ([1, 2], "PAIS")}
_MOST_NAMED_SIDES = 20_000


class Places:
    """Networks that differ only in their edges share one."""

    def __init__(self, nodes: pd.DataFrame) -> None:
        self._nodes = nodes
        self._surfaces: dict[str, Scene] = {}

    @cached_property
    def ids(self) -> NDArray[np.object_]:
        return np.array([str(node) for node in self._nodes.index], dtype=object)

    @cached_property
    def names(self) -> NDArray[np.object_]:
        """Each node's label, or its id where it has none."""
        nodes, names = self._nodes, self.ids.copy()
        if "label" in nodes.columns:
            labelled = nodes["label"].notna().to_numpy()
            names[labelled] = [str(label) for label in nodes["label"][labelled]]
        return names

    @cached_property
    def points(self) -> Points | None:
        """The network's own coordinates, with x running from its left hemisphere to its right."""
        numbers = self._nodes.select_dtypes("number")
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
        return placed_on(self._nodes)

    @property
    def layouts(self) -> list[str]:
        own = (
            [] if self.points is None else ["given"] if self.points.shape[1] == 2 else [*_ANATOMY, "rotating"]
        )
        return [*["surface"] * (self.atlas is not None), *own, "force", "grouped", "matrix"]

    @property
    def is_anatomical(self) -> bool:
        return "axial" in self.layouts

    def in_hemisphere(self, hemisphere: str) -> NDArray[np.bool_]:
        if hemisphere == "both" or self.points is None or not self.is_anatomical:
            return np.ones(len(self._nodes), bool)
        sides = self._named_sides
        if not sides.any():
            across = self.points[:, 0]
            low, high = np.nanmin(across), np.nanmax(across)
            sides = np.sign(np.nan_to_num(across - (0 if low < 0 < high else (low + high) / 2)))
        return np.asarray(sides != (1 if hemisphere == "left" else -1))

    def only_in(self, hemisphere: str, points: Points) -> Points:
        return np.where(self.in_hemisphere(hemisphere)[:, None], points, np.nan)

    def scene(self, layout: str, hemisphere: str) -> Scene:
        if layout == "surface":
            assert self.atlas is not None
            if hemisphere not in self._surfaces:
                self._surfaces[hemisphere] = surface_scene(*self.atlas, hemisphere)
            return self._surfaces[hemisphere]
        assert self.points is not None
        if layout == "given":
            return Scene(layout, self.points)
        axes, marks = _ANATOMY[layout]
        outlines = brain_outlines(layout, hemisphere) if self.has_outline else ()
        return Scene(
            f"{layout} {hemisphere}", self.only_in(hemisphere, self.points[:, axes]), outlines, marks
        )

    def remarks_on(self, layout: str) -> str:
        """Where a layout differs from what the nodes' coordinates promise."""
        if self.points is None or layout in ("force", "grouped", "matrix"):
            return ""
        if layout == "surface":
            hidden = int(np.count_nonzero(~self.scene("surface", "both").visible))
            return f"Not in these views: {counted(hidden, 'node')}." * bool(hidden)
        lost = int(np.isnan(self.points[:, 0]).sum())
        given = self._nodes["x"].to_numpy(float, na_value=np.nan)
        remarks = {
            f"Not drawn: {lost:,} without coordinates.": lost,
            "x is reversed, to put the left nodes on the left.": np.nansum(given * self.points[:, 0]) < 0,
        }
        return " ".join(remark for remark, applies in remarks.items() if applies)

    def four_views(self) -> list[Scene]:
        """Each hemisphere from its own side, and the whole from above and from behind."""
        views = (("sagittal", "left"), ("sagittal", "right"), ("axial", "both"), ("coronal", "both"))
        left, *others = (self.scene(*view) for view in views)
        outlines = [line * (-1, 1) for line in left.outlines]
        return [replace(left, points=left.points * (-1, 1), outlines=outlines, marks="APIS"), *others]

    @cached_property
    def space(self) -> Space:
        assert self.points is not None
        return Space(self.points, self.has_outline)

    def rotated(self, angles: tuple[float, ...], hemisphere: str) -> Scene:
        return self.space.scene(angles, hemisphere, self.in_hemisphere(hemisphere))

    @cached_property
    def _named_sides(self) -> NDArray[np.float64]:
        """-1 for left and 1 for right, by a hemisphere column or by most names; 0 for neither."""
        nodes = self._nodes
        if column := next((name for name in nodes.columns if "hemi" in name.lower()), None):
            said = nodes[column].tolist()
        else:
            said = list(map(side_in, self.names)) if len(nodes) <= _MOST_NAMED_SIDES else []
            if not said or 2 * said.count(None) > len(said):
                return np.zeros(len(nodes))
        initials = np.array([str(side)[:1].lower() for side in said])
        return np.select([initials == "r", initials == "l"], [1.0, -1.0])
