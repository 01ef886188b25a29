"""`Scene`: a network laid out on the plane, before it has colours or a size on the screen."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .ties import Ties

Points = NDArray[np.float64]  # a row of coordinates for each point

# The margin around a scene, and how far inside its border the direction letters are, as shares of its size.
_MARGIN, _MARGIN_FOR_LETTERS, _MARGIN_OF_SURFACE = 0.035, 0.07, 0.015
_MARGIN_FOR_NAMES = 0.045
_LETTER_INSET = 0.025
GRID_STEP = 2.5  # millimetres between the points at which a surface is sampled


class Bounds(NamedTuple):
    """A rectangle, in the units of a scene's points."""

    left: float
    right: float
    bottom: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def longer_side(self) -> float:
        return max(self.width, self.height)


@dataclass(frozen=True, eq=False)
class Surface:
    """The parcels of an atlas as flat polygons. A scene that has these draws them instead of dots and edges.

    Attributes:
        shapes: The corners of each polygon, in drawing order. A parcel may have several polygons.
        nodes: For each polygon, the node that it belongs to.
        shadings: For each view of the cortex, a rectangle and the PNG image that is laid over the polygons
            there to give them depth.
    """

    shapes: Sequence[Points]
    nodes: NDArray[np.intp]
    shadings: Sequence[tuple[Bounds, bytes]]

    def node_at(self, x: float, y: float) -> int | None:
        """Return the node whose polygon is on top at this point, or None if there is none."""
        lowest, highest = self._bounding_boxes[:, 0], self._bounding_boxes[:, 1]
        near = np.flatnonzero(((lowest <= (x, y)) & (highest >= (x, y))).all(axis=1))
        hits = [index for index in near.tolist() if _encloses_origin((self.shapes[index] - (x, y)) @ (1, 1j))]
        return int(self.nodes[hits[-1]]) if hits else None

    @cached_property
    def grid(self) -> tuple[Points, NDArray[np.intp]]:
        """Points at steps of `GRID_STEP` over all polygons, by row and column, and the node at each or -1."""
        lowest, highest = self._bounding_boxes[:, 0].min(axis=0), self._bounding_boxes[:, 1].max(axis=0)
        xs, ys = (np.arange(low, high, GRID_STEP) for low, high in zip(lowest, highest, strict=True))
        nodes = np.full((len(ys), len(xs)), -1)
        for shape, node, box in zip(self.shapes, self.nodes, self._bounding_boxes, strict=True):
            columns, rows = slice(*xs.searchsorted(box[:, 0])), slice(*ys.searchsorted(box[:, 1]))
            corners = shape @ (1, 1j) - (xs[columns] + 1j * ys[rows, None])[:, :, None]
            nodes[rows, columns][_encloses_origin(corners)] = node
        return np.stack(np.meshgrid(xs, ys), axis=2), nodes

    @cached_property
    def _bounding_boxes(self) -> NDArray[np.float64]:
        return np.reshape([(shape.min(axis=0), shape.max(axis=0)) for shape in self.shapes], (-1, 2, 2))


def _encloses_origin(corners: NDArray[np.complexfloating]) -> NDArray[np.bool_]:
    """Whether the angles between successive corners, seen from the origin, add up to a full turn, not 0.

    The last axis runs along a polygon.
    """
    return np.asarray(abs(np.angle(np.roll(corners, 1, axis=-1) * corners.conj()).sum(axis=-1)) > np.pi)


@dataclass(frozen=True, eq=False)
class Groups:
    """The round groups, discs or square blocks of a layout that goes by community, in the order of slots.

    Attributes:
        labels: The community of each node.
        classes: The community of each group, or -1 for the group of the unassigned nodes.
        sizes: The size of each group.
        centres: The middle of each group.
        radii: The radius of each group, or half the side of a block.
    """

    labels: NDArray[np.int64]
    classes: NDArray[np.int64]
    sizes: NDArray[np.float64]
    centres: Points
    radii: NDArray[np.float64]

    def index_of(self, communities: NDArray[np.int64] | int) -> NDArray[np.intp]:
        """Return the position among the groups of each of these communities, which must have a group."""
        return np.asarray(self._index_by_label[communities])

    def members_at(self, x: float, y: float, reach: float) -> NDArray[np.bool_]:
        """Return for each node whether it is in the round group at this point, or within `reach` of it."""
        gaps = np.hypot(*(self.centres - (x, y)).T) - self.radii
        return np.asarray((self.labels == self.classes[gaps.argmin()]) & (gaps.min() <= reach))

    @cached_property
    def _index_by_label(self) -> NDArray[np.intp]:
        index = np.zeros(self.labels.max() + 2, np.intp)  # with a last entry for the label -1
        index[self.classes] = np.arange(len(self.classes))
        return index


@dataclass(frozen=True, eq=False)
class Scene:
    """A network in one layout: a point for each node, and the backdrop that is drawn with the nodes.

    Attributes:
        view_key: The name of the layout, followed by whatever else changes its coordinates, as in
            "axial left". The user's zoom carries over between scenes that have the same key.
        points: The x and y of each node, or NaN for a node that is not drawn.
        outlines: Lines to draw behind the nodes, such as the outline of a brain.
        direction_letters: Letters that name anatomical directions, such as "LRPA" for left, right, posterior
            and anterior. They go to the left, to the right, below and above, in that order.
        is_matrix: Whether this is the adjacency matrix. The nodes then sit on its diagonal, and an edge is
            the cell in one node's row and the other's column.
        fixed_letter_positions: Where the direction letters go instead.
        surface: The parcels, in the layout "surface".
        brain_triangles: The corners of the triangles of a translucent brain, in the layout "rotating".
        nearness: How near each node is to the viewer, from -1 to 1, in the layout "rotating".
        groups: Where the communities are, in the layouts that go by community.
        ties: The ties between them, in the layout "discs". It draws these and the groups instead of nodes.
    """

    view_key: str
    points: Points
    outlines: Sequence[Points] = ()
    direction_letters: str = ""
    is_matrix: bool = False
    fixed_letter_positions: Points | None = None
    surface: Surface | None = None
    brain_triangles: Points | None = None
    nearness: NDArray[np.float64] | None = None
    groups: Groups | None = None
    ties: Ties | None = None

    @property
    def layout(self) -> str:
        """The name of the layout, such as "axial"."""
        return self.view_key.split()[0]

    @property
    def visible(self) -> NDArray[np.bool_]:
        """For each node, whether it is drawn."""
        return np.asarray(np.isfinite(self.points[:, 0]))

    @cached_property
    def bounds(self) -> Bounds:
        """The rectangle around everything that is drawn, with a margin."""
        parts = [self.points[self.visible], *self.outlines]
        if self.fixed_letter_positions is not None:
            parts.append(self.fixed_letter_positions)
        round_groups = None if self.is_matrix else self.groups
        if round_groups:
            parts += [round_groups.centres + side * round_groups.radii[:, None] for side in (-1, 1)]
        everything = np.vstack(parts)
        if len(everything) == 0:
            return Bounds(-1, 1, -1, 1)
        if self.surface:
            share = _MARGIN_OF_SURFACE
        elif self.direction_letters:
            share = _MARGIN_FOR_LETTERS
        elif round_groups:
            share = _MARGIN_FOR_NAMES
        else:
            share = _MARGIN
        low, high = everything.min(axis=0), everything.max(axis=0)
        margin = share * (float((high - low).max()) or 1.0)
        return Bounds(low[0] - margin, high[0] + margin, low[1] - margin, high[1] + margin)

    def letter_positions(self) -> Points:
        """Return the point at which each of the direction letters is drawn."""
        if self.fixed_letter_positions is not None:
            return self.fixed_letter_positions
        left, right, bottom, top = self.bounds
        x, y, inset = (left + right) / 2, (bottom + top) / 2, _LETTER_INSET * self.bounds.longer_side
        sides = np.array([(left + inset, y), (right - inset, y), (x, bottom + inset), (x, top - inset)])
        return sides[: len(self.direction_letters)]
