"""The "glass brain": a see-through cortex that is drawn around nodes with coordinates in MNI space.

The anatomical planes get its outline, and the rotating view gets a coarse mesh.
"""

import json
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..atlases.catalogue import open_brain_asset
from .scene import Points

BRAIN_OPACITY = 0.13


class Mesh(NamedTuple):
    """A surface in three dimensions, made of triangles.

    Attributes:
        points: The coordinates of each vertex.
        normals: For each vertex, the unit vector that points out of the surface.
        triangles: For each triangle, the positions of its three vertices.
    """

    points: Points
    normals: Points
    triangles: NDArray[np.intp]

    def seen_along(self, axes: Points) -> tuple[Points, Points]:
        """Project the mesh on a plane. The columns of `axes` point across, up and towards the viewer.

        Returns:
            The corners of the triangles that face the viewer, and the two ends of each line segment along
                which the surface turns away from the viewer. Those segments trace its silhouette and folds.
        """
        corners = (self.points @ axes[:, :2])[self.triangles]
        first_side, second_side = (corners[:, 1:] - corners[:, :1]).transpose(1, 2, 0)
        is_anticlockwise = first_side[0] * second_side[1] > first_side[1] * second_side[0]

        # The surface turns away where `facing` passes through 0. It does so on two sides of a triangle
        # or on none, so the crossings pair up into segments.
        facing = (self.normals @ axes[:, 2])[self.triangles]
        next_facing, next_corners = np.roll(facing, -1, axis=1), np.roll(corners, -1, axis=1)
        turns = (facing > 0) != (next_facing > 0)
        share_of_side = (facing[turns] / (facing - next_facing)[turns])[:, None]
        crossings = corners[turns] + share_of_side * (next_corners - corners)[turns]
        return corners[is_anticlockwise], crossings.reshape(-1, 2, 2)


@cache
def brain_mesh(hemisphere: str) -> Mesh:
    """Return the coarse mesh of one hemisphere or of both, in MNI millimetres."""
    if hemisphere == "both":
        left, right = brain_mesh("left"), brain_mesh("right")
        right = right._replace(triangles=right.triangles + len(left.points))
        return Mesh(*(np.vstack(pair) for pair in zip(left, right, strict=True)))
    with open_brain_asset("glass.npz") as stream:
        arrays = np.load(stream)
        points, normals, triangles = (arrays[f"{hemisphere} {part}"] for part in Mesh._fields)
    return Mesh(points.astype(float), normals.astype(float), triangles.astype(np.intp))


@cache
def brain_outlines(plane: str, hemisphere: str) -> list[Points]:
    """Return the outline of each hemisphere that is seen in the "axial", "coronal" or "sagittal" plane."""
    with open_brain_asset("outline.json") as stream:
        by_side = json.load(stream)[plane]
    if hemisphere != "both":
        sides = [hemisphere]
    elif plane == "sagittal":  # from the side, one hemisphere covers the other
        sides = ["left"]
    else:
        sides = list(by_side)
    return [np.array(by_side[side]) for side in sides]
