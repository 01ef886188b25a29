"""The cerebral cortex around coordinates in MNI space: outlines in a plane, and a translucent body."""

import json
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..atlases.catalogue import brain_asset
from .scene import Points

BODY_OPACITY = 0.13


class Mesh(NamedTuple):
    points: Points
    normals: Points
    triangles: NDArray[np.intp]

    def seen_along(self, axes: Points) -> tuple[Points, Points]:
        """The triangles that face the viewer, and the lines along which the surface turns away.

        The columns of `axes` point across, up and towards the viewer.
        """
        corners = (self.points @ axes[:, :2])[self.triangles]
        first, second = (corners[:, 1:] - corners[:, :1]).transpose(1, 2, 0)
        facing = (self.normals @ axes[:, 2])[self.triangles]
        following, following_corners = np.roll(facing, -1, axis=1), np.roll(corners, -1, axis=1)
        turns = (facing > 0) != (following > 0)  # along no side of a triangle, or two
        shares = (facing[turns] / (facing - following)[turns])[:, None]
        lines = corners[turns] + shares * (following_corners - corners)[turns]
        return corners[first[0] * second[1] > first[1] * second[0]], lines.reshape(-1, 2, 2)


@cache
def brain_mesh(hemisphere: str) -> Mesh:
    if hemisphere == "both":
        left, right = brain_mesh("left"), brain_mesh("right")
        right = right._replace(triangles=right.triangles + len(left.points))
        return Mesh(*(np.vstack(pair) for pair in zip(left, right, strict=True)))
    with brain_asset("glass.npz") as stream:
        arrays = np.load(stream)
        points, normals, triangles = (arrays[f"{hemisphere} {part}"] for part in Mesh._fields)
    return Mesh(points.astype(float), normals.astype(float), triangles.astype(np.intp))


@cache
def brain_outlines(view: str, hemisphere: str) -> list[Points]:
    with brain_asset("outline.json") as stream:
        by_side = json.load(stream)[view]
    sides = [hemisphere] if hemisphere != "both" else ["left"] if view == "sagittal" else list(by_side)
    return [np.array(by_side[side]) for side in sides]
