"""Nodes in three dimensions, seen from any angle."""

import math

import numpy as np
from numpy.typing import NDArray

from .glass import Mesh, brain_mesh
from .scene import Points, Scene

DIRECTIONS = "RLAPSI"
DIRECTION_POINTS = 1.08 * np.kron(np.eye(3), [[1], [-1]])


class Space:
    """Its `points`, and the brain around them, are shrunk to fit a ball of radius 1."""

    def __init__(self, points: Points, has_brain: bool) -> None:
        everything = np.vstack([points, brain_mesh("both").points]) if has_brain else points
        self._middle = (np.nanmin(everything, axis=0) + np.nanmax(everything, axis=0)) / 2
        self._radius = np.nanmax(np.linalg.norm(everything - self._middle, axis=1))
        self._has_brain, self.points = has_brain, self._shrunk(points)

    def brain(self, hemisphere: str) -> Mesh | None:
        if not self._has_brain:
            return None
        mesh = brain_mesh(hemisphere)
        return mesh._replace(points=self._shrunk(mesh.points))

    def scene(self, angles: tuple[float, ...], hemisphere: str, shown: NDArray[np.bool_]) -> Scene:
        """As the browser projects it."""
        turn, tilt = angles
        across = (math.cos(turn), -math.sin(turn), 0)
        up = (math.sin(turn) * math.sin(tilt), math.cos(turn) * math.sin(tilt), math.cos(tilt))
        axes = np.transpose([across, up, np.cross(across, up)])
        points = np.where(shown[:, None], self.points @ axes, np.nan)
        body, lines = mesh.seen_along(axes) if (mesh := self.brain(hemisphere)) else (None, ())
        return Scene(
            "rotating",
            points[:, :2],
            list(lines),
            DIRECTIONS,
            mark_points=DIRECTION_POINTS @ axes[:, :2],
            body=body,
            nearness=points[:, 2],
        )

    def _shrunk(self, points: Points) -> Points:
        return np.asarray((points - self._middle) / self._radius)
