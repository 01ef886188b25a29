"""One arrangement of a network on the plane."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from .surface import Surface

Points = NDArray[np.float64]


class Bounds(NamedTuple):
    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True, eq=False)
class Scene:
    """`points` is NaN for nodes that are not drawn.

    In a matrix the nodes sit on the diagonal, and an edge is the cell of one node's row and the
    other's column. Scenes with the same `frame` share the user's zoom.
    """

    frame: str
    points: Points
    outlines: Sequence[Points] = ()
    marks: str = ""  # the letters to put left, right, below and above
    is_matrix: bool = False
    mark_points: Points | None = None  # where they go instead
    surface: Surface | None = None  # whose parcels stand in for dots and edges
    body: Points | None = None  # the triangles of a translucent brain
    nearness: NDArray[np.float64] | None = None  # of each node to the viewer, from -1 to 1

    @property
    def layout(self) -> str:
        return self.frame.split()[0]

    @property
    def visible(self) -> NDArray[np.bool_]:
        return np.asarray(np.isfinite(self.points[:, 0]))

    @cached_property
    def bounds(self) -> Bounds:
        everything = np.vstack(
            [
                self.points[self.visible],
                *self.outlines,
                *([] if self.mark_points is None else [self.mark_points]),
            ]
        )
        if len(everything) == 0:
            return Bounds(-1, 1, -1, 1)
        low, high = everything.min(axis=0), everything.max(axis=0)
        margin = (0.015 if self.surface else 0.07 if self.marks else 0.035) * (
            float((high - low).max()) or 1.0
        )
        return Bounds(low[0] - margin, high[0] + margin, low[1] - margin, high[1] + margin)

    def mark_places(self) -> Points:
        if self.mark_points is not None:
            return self.mark_points
        left, right, bottom, top = self.bounds
        x, y, inset = (left + right) / 2, (bottom + top) / 2, 0.025 * max(right - left, top - bottom)
        return np.array([(left + inset, y), (right - inset, y), (x, bottom + inset), (x, top - inset)])[
            : len(self.marks)
        ]
