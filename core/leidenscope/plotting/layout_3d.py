"""The layout "rotating": nodes in three dimensions, seen from any angle."""

import math

import numpy as np
from numpy.typing import NDArray

from .glass_brain import Mesh, brain_mesh
from .scene import Points, Scene

# Right, left, anterior, posterior, superior and inferior, and where each letter goes: just outside the ball.
DIRECTIONS = "RLAPSI"
DIRECTION_POINTS = 1.08 * np.array([(1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)])


class Layout3D:
    """The nodes and any brain around them, scaled to fit a ball of radius 1, so that every view fits too.

    Attributes:
        points: The scaled x, y and z of each node.
    """

    def __init__(self, points: Points, has_brain: bool) -> None:
        everything = np.vstack([points, brain_mesh("both").points]) if has_brain else points
        self._centre = (np.nanmin(everything, axis=0) + np.nanmax(everything, axis=0)) / 2
        self._radius = np.nanmax(np.linalg.norm(everything - self._centre, axis=1))
        self._has_brain = has_brain
        self.points = self._to_unit_ball(points)

    def brain(self, hemisphere: str) -> Mesh | None:
        """Return the mesh of the brain on the same scale as `points`, or None if there is no brain."""
        if not self._has_brain:
            return None
        mesh = brain_mesh(hemisphere)
        return mesh._replace(points=self._to_unit_ball(mesh.points))

    def scene(self, angles: tuple[float, ...], hemisphere: str, shown: NDArray[np.bool_]) -> Scene:
        """Project the `shown` nodes and the brain on the plane, exactly as the page's script does.

        `angles` are the turn about the vertical axis and the tilt, in radians.
        """
        turn, tilt = angles
        across = (math.cos(turn), -math.sin(turn), 0)
        up = (math.sin(turn) * math.sin(tilt), math.cos(turn) * math.sin(tilt), math.cos(tilt))
        axes = np.transpose([across, up, np.cross(across, up)])
        points = np.where(shown[:, None], self.points @ axes, np.nan)
        mesh = self.brain(hemisphere)
        triangles, lines = mesh.seen_along(axes) if mesh else (None, ())
        return Scene(
            "rotating",
            points[:, :2],
            outlines=list(lines),
            direction_letters=DIRECTIONS,
            fixed_letter_positions=DIRECTION_POINTS @ axes[:, :2],
            brain_triangles=triangles,
            nearness=points[:, 2],
        )

    def _to_unit_ball(self, points: Points) -> Points:
        return np.asarray((points - self._centre) / self._radius)
