"""`NodeInfo`: what a picture takes from the node table alone."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..atlases import Atlas, atlas_and_parcels, hemisphere_in_name, is_in_mni_space
from ..errors import counted
from .community_layouts import COMMUNITY_LAYOUTS
from .glass_brain import brain_outlines
from .layout_3d import Layout3D
from .scene import Points, Scene
from .surface import surface_scene

# For each anatomical plane: the coordinates that run across and up, and the direction letters of its scene.
_PLANES = {"axial": ([0, 1], "LRPA"), "coronal": ([0, 2], "LRIS"), "sagittal": ([1, 2], "PAIS")}
_LAYOUTS_WITHOUT_COORDINATES = ("force", *COMMUNITY_LAYOUTS)
_MAX_NAMES_TO_PARSE = 20_000  # in a larger network, the names are not searched for a hemisphere
_LEFT, _RIGHT = -1.0, 1.0


class NodeInfo:
    """The names, coordinates and hemispheres of a network's nodes, and the layouts that use the coordinates.

    Each is computed on first use. Networks that differ only in their edges share one of these.
    """

    def __init__(self, nodes: pd.DataFrame) -> None:
        self._nodes = nodes
        self._surface_scenes: dict[str, Scene] = {}

    @cached_property
    def ids(self) -> NDArray[np.object_]:
        """Each node's id, as text."""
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
        """The node table's x and y, and its z if that varies, with NaN for a node that lacks any of them.

        This is None unless at least half of the nodes have coordinates, and these are not all the same.
        In three dimensions, x is made to run from the left hemisphere to the right.
        """
        numbers = self._nodes.select_dtypes("number")
        if not {"x", "y"} <= set(numbers.columns):
            return None
        has_depth = "z" in numbers.columns and numbers["z"].nunique() > 1
        axes = ["x", "y", "z"] if has_depth else ["x", "y"]
        points = numbers[axes].to_numpy(float, na_value=np.nan, copy=True)
        known = np.isfinite(points).all(axis=1)
        if 2 * known.sum() < len(points) or len(np.unique(points[known], axis=0)) < 2:
            return None
        points[~known] = np.nan
        # Voxel coordinates often run from right to left. Then x falls as the stated side rises.
        x, sides = points[known, 0], self._stated_sides[known]
        if has_depth and (sides * (x - x.mean())).sum() < 0:
            points[:, 0] *= -1
        return points

    @cached_property
    def has_brain_outline(self) -> bool:
        """Whether a brain is drawn around the nodes, which needs coordinates in MNI space."""
        return self.points is not None and is_in_mni_space(self.points)

    @cached_property
    def atlas(self) -> tuple[Atlas, NDArray[np.intp]] | None:
        """The atlas that the nodes belong to and each node's parcel in it, or None if there is none."""
        return atlas_and_parcels(self._nodes)

    @property
    def layouts(self) -> list[str]:
        """The names of the layouts that can be drawn for these nodes. The first is the default."""
        layouts = [] if self.atlas is None else ["surface"]
        if self.points is not None:
            layouts += ["given"] if self.points.shape[1] == 2 else [*_PLANES, "rotating"]
        return [*layouts, *_LAYOUTS_WITHOUT_COORDINATES]

    @property
    def is_anatomical(self) -> bool:
        """Whether the nodes have three coordinates, and so can be seen in the anatomical planes."""
        return "axial" in self.layouts

    def in_hemisphere(self, hemisphere: str) -> NDArray[np.bool_]:
        """Return for each node whether it is shown with this hemisphere. One on neither side always is."""
        if hemisphere == "both" or self.points is None or not self.is_anatomical:
            return np.ones(len(self._nodes), bool)
        sides = self._stated_sides
        if not sides.any():
            x = self.points[:, 0]
            low, high = np.nanmin(x), np.nanmax(x)
            midline = 0 if low < 0 < high else (low + high) / 2
            sides = np.sign(np.nan_to_num(x - midline))
        other_side = _RIGHT if hemisphere == "left" else _LEFT
        return np.asarray(sides != other_side)

    def hide_other_side(self, hemisphere: str, points: Points) -> Points:
        """Return the points with NaN for the nodes that are not shown with this hemisphere."""
        return np.where(self.in_hemisphere(hemisphere)[:, None], points, np.nan)

    def scene(self, layout: str, hemisphere: str) -> Scene:
        """Return the nodes in the layout "surface" or "given", or in one of the anatomical planes."""
        if layout == "surface":
            assert self.atlas is not None
            if hemisphere not in self._surface_scenes:
                self._surface_scenes[hemisphere] = surface_scene(*self.atlas, hemisphere)
            return self._surface_scenes[hemisphere]
        assert self.points is not None
        if layout == "given":
            return Scene(layout, self.points)
        axes, letters = _PLANES[layout]
        points = self.hide_other_side(hemisphere, self.points[:, axes])
        outlines = brain_outlines(layout, hemisphere) if self.has_brain_outline else ()
        return Scene(f"{layout} {hemisphere}", points, outlines, letters)

    def remarks_on(self, layout: str) -> str:
        """Return the sentences of a caption that say where this layout departs from the node table."""
        if self.points is None or layout in _LAYOUTS_WITHOUT_COORDINATES:
            return ""
        if layout == "surface":
            hidden = int(np.count_nonzero(~self.scene("surface", "both").visible))
            return f"Not in these views: {counted(hidden, 'node')}." if hidden else ""
        sentences = []
        if missing := int(np.isnan(self.points[:, 0]).sum()):
            sentences.append(f"Not drawn: {missing:,} without coordinates.")
        given_x = self._nodes["x"].to_numpy(float, na_value=np.nan)
        if np.nansum(given_x * self.points[:, 0]) < 0:
            sentences.append("x is reversed, to put the left nodes on the left.")
        return " ".join(sentences)

    def four_views(self) -> list[Scene]:
        """Return four scenes: each hemisphere from its own side, and the whole from above and from behind."""
        views = (("sagittal", "left"), ("sagittal", "right"), ("axial", "both"), ("coronal", "both"))
        left, *others = (self.scene(*view) for view in views)
        # The sagittal plane is seen from the right, so the left hemisphere's must be mirrored.
        outlines = [line * (-1, 1) for line in left.outlines]
        mirrored = replace(left, points=left.points * (-1, 1), outlines=outlines, direction_letters="APIS")
        return [mirrored, *others]

    @cached_property
    def layout_3d(self) -> Layout3D:
        """The nodes in three dimensions, for a network that `is_anatomical`."""
        assert self.points is not None
        return Layout3D(self.points, self.has_brain_outline)

    def rotated_scene(self, angles: tuple[float, ...], hemisphere: str) -> Scene:
        """Return the nodes in the layout "rotating", at this turn and tilt in radians."""
        return self.layout_3d.scene(angles, hemisphere, self.in_hemisphere(hemisphere))

    @cached_property
    def _stated_sides(self) -> NDArray[np.float64]:
        """Each node's side as the node table states it: `_LEFT`, `_RIGHT`, or 0 for neither.

        A column with "hemi" in its name decides. Without one the nodes' names do, if at least half say.
        """
        nodes = self._nodes
        if column := next((name for name in nodes.columns if "hemi" in name.lower()), None):
            stated = nodes[column].tolist()
        else:
            stated = list(map(hemisphere_in_name, self.names)) if len(nodes) <= _MAX_NAMES_TO_PARSE else []
            if not stated or 2 * stated.count(None) > len(stated):
                return np.zeros(len(nodes))
        initials = np.array([str(side)[:1].lower() for side in stated])
        return np.select([initials == "r", initials == "l"], [_RIGHT, _LEFT])
