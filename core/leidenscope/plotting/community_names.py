"""Writing the names of communities on a picture, so that none covers another.

Each community offers a few *spots* for its name, the best first: above its group, beside its block of the
matrix, on its widest patch of the cortex, or where its nodes lie thickest. The communities then choose in
order of size. One that finds no free spot goes without a name, until zooming in makes room.

Lengths are in screen pixels from the lower left corner of the view, unless they are in the scene's units.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .labels import FONT_SIZE, NO_BOXES, Boxes, shortened, text_width
from .node_colors import NodeColors
from .scene import GRID_STEP, Bounds, Groups, Points, Scene

NAME_FONT_SIZE = 12
MAX_NAMES = 80
_BOLD_WIDENING = 1.08
_HALF_HEIGHT, _PADDING = 10, 6  # of a name with its frame
_FIRST_LENGTH = 16  # the characters that a name keeps if there is no room for more
_MAX_COVERED = 0.07  # the share of the picture that names may cover, where they lie on top of the nodes
_FEW_NAMES = 8  # this many may cover more, as they do in a small picture
_MAX_CANDIDATES = 2 * MAX_NAMES
_SMALL_GROUP = 14  # a name stands only above a group of a smaller radius, which it would hide
_CORE = 0.6  # no name comes nearer to the centre of another's group than this share of the group's radius

# The search for the place where a community's nodes lie thickest looks at a sample of the nodes in view.
_MAX_SAMPLE, _MAX_SAMPLE_PER_COMMUNITY = 6000, 40
_CLUMP_RADIUS = 0.05  # as a share of the picture's longer side
_CROWD_SAMPLE = 128  # the nodes that tell how crowded a place is
_SPOTS_IN_CLUMPS = 10
# Clumps on the left count this much more, or a name would jump to and fro between a brain's two halves.
_LEFT_PREFERENCE = 0.3

_MAX_NAMES_ON_SURFACE = 24
_MIN_OWN_SHARE = 0.35  # of the cortex under a name, that belongs to its community
_SPOTS_ON_SURFACE = 400


class PlacedNames(NamedTuple):
    """The names on a picture: their texts, their middles in the scene's units, colours and boxes."""

    texts: list[str]
    positions: Points
    colors: list[str]
    boxes: Boxes


NO_NAMES = PlacedNames([], np.zeros((0, 2)), [], NO_BOXES)


@dataclass(frozen=True, eq=False)
class NameWriter:
    """Finds the places for the names on one view of a scene.

    Attributes:
        scene: Where the nodes are.
        named: The communities, with their names and colours.
        view: The part of the scene that is in view.
        pixel_size: The width of a pixel, in the scene's units.
        selected: For each node whether it stands out, or None. Names that lie on nodes lie only on these.
    """

    scene: Scene
    named: NodeColors
    view: Bounds
    pixel_size: float
    selected: NDArray[np.bool_] | None = None

    def place(self, taken: Boxes = NO_BOXES) -> PlacedNames:
        """Return the names that have room. They keep clear of the boxes that are `taken`."""
        texts: dict[int, str] = {}
        boxes = taken
        budget = np.inf if self._groups else _MAX_COVERED * float(np.prod(np.diff(self._area, axis=0)))
        for community in self._candidates():
            text = shortened(self.named.short_name(community), _FIRST_LENGTH)
            if (box := self._free_box(community, text, boxes)) is not None:
                texts[community], boxes = text, np.vstack([boxes, box])
                budget -= 4 * box[2] * box[3]
            if len(texts) == MAX_NAMES or (budget < 0 and len(texts) >= _FEW_NAMES):
                break
        # A long name gets more room only now, or it would crowd out the names of its neighbours.
        for row, community in enumerate(texts, len(taken)):
            text = shortened(self.named.short_name(community))
            if text == texts[community]:
                continue
            box = self._free_box(community, text, np.delete(boxes, row, axis=0))
            # It does not give up the spot above its group for a lower one, which would hide nodes.
            if box is not None and (self._groups is None or box[1] >= boxes[row, 1]):
                texts[community], boxes[row] = text, box
        boxes, colors = boxes[len(taken) :], self.named.colors[list(texts)].tolist()
        return PlacedNames(list(texts.values()), self._in_scene_units(boxes[:, :2]), colors, boxes)

    def anchors(self) -> list[tuple[int, Points]]:
        """Return communities, the largest first, each with the best point for its name in the scene's units.

        This is for a picture that decides by itself which names have room. A group's point is its top.
        """
        if self.scene.surface:
            patches = {
                each: self._spots_on_surface(each, _half_size(shortened(self.named.short_name(each))))
                for each in self._candidates()
            }
            return [(each, self._in_scene_units(spots[0])) for each, spots in patches.items() if len(spots)]
        if (groups := self._groups) is None:
            return [(each, self._in_scene_units(spots[0])) for each, spots in self._clumps.items()]
        tops = groups.centres + groups.radii[:, None] * (0, 1)
        largest_first = np.argsort(-groups.sizes, kind="stable")
        return [(int(groups.classes[at]), tops[at]) for at in largest_first if groups.classes[at] >= 0]

    def _candidates(self) -> Iterator[int]:
        """Yield the communities in view, the largest first, but a selected one before all."""
        if self.scene.surface:
            points, classes = self._cortex
            in_view = (points == points.clip(*self._area)).all(axis=2)
            areas = np.bincount(classes[in_view & (classes >= 0)])
            largest_first = np.argsort(-areas, kind="stable")[: np.count_nonzero(areas)]
            yield from largest_first[:_MAX_NAMES_ON_SURFACE].tolist()
            return
        if (groups := self._groups) is None:
            yield from self._clumps
            return
        centres, radii = self._circles
        outside = np.linalg.norm(centres - centres.clip(*self._area), axis=1)
        in_view = outside <= np.maximum(radii - _HALF_HEIGHT, 0)  # a sliver at the border gets no name
        is_selected = np.zeros(len(radii), bool)
        if self.selected is not None:
            is_selected = np.isin(groups.classes, np.unique(groups.labels[self.selected]))
        order = np.lexsort((-groups.sizes, ~is_selected))
        order = order[in_view[order] & (groups.classes[order] >= 0)]
        yield from groups.classes[order[:_MAX_CANDIDATES]].tolist()

    def _free_box(self, community: int, text: str, taken: Boxes) -> NDArray[np.float64] | None:
        """Return the box of this text at the community's best free spot, or None if it has none."""
        half = _half_size(text)
        lowest, highest = self._area[0] + half, self._area[1] - half
        if (lowest > highest).any():
            return None
        if self.scene.surface:
            spots = self._spots_on_surface(community, half)
        elif self._groups is None:
            spots = self._clumps[community].clip(lowest, highest)
        else:
            spots = self._spots_at_group(int(self._groups.index_of(community)), half, lowest, highest)
        is_apart = np.asarray(np.abs(spots[:, None] - taken[:, :2]) >= half + taken[:, 2:]).any(axis=2)
        is_free = np.all(is_apart, axis=1)
        return np.append(spots[is_free.argmax()], half) if is_free.any() else None

    def _spots_at_group(self, group: int, half: Points, lowest: Points, highest: Points) -> Points:
        """Return the spots for a name that reaches `half` from its middle, between the other two points."""
        centres, radii = self._circles
        centre, radius = centres[group], radii[group]
        beside, above = np.diag(radius + half)
        if self.scene.is_matrix:
            spots = np.array([centre + beside, centre - beside])
        elif self.scene.ties is not None and radius >= half.max():
            spots = np.array([centre, centre + above])
        elif radius < _SMALL_GROUP:
            spots = np.array([centre + above])
        else:
            on_rim = above - (0, half[1])
            spots = centre + np.array([above, on_rim, (0, 0), -on_rim])
        # A spot outside the view slides inwards, as long as the name still touches its group.
        inside = spots.clip(lowest, highest)
        if self.scene.is_matrix:
            inside = inside[np.argsort(np.abs(inside - spots)[:, 0], kind="stable")]
            return np.asarray(inside[(np.abs(inside - centre) <= radius + half + 1).all(axis=1)])
        near = np.flatnonzero(np.abs(centres[:, 1] - centre[1]) < radii + radius + 2 * half[1])
        near = near[np.abs(centres[near, 0] - centre[0]) < radii[near] + radius + 2 * half[0]]
        gaps = np.linalg.norm(np.maximum(np.abs(inside[:, None] - centres[near]) - half, 0), axis=2)
        is_good = np.where(near == group, gaps <= radius + 1, gaps >= _CORE * radii[near])
        return np.asarray(inside[is_good.all(axis=1)])

    def _spots_on_surface(self, community: int, half: Points) -> Points:
        """Return the spots at which most of what a name covers, and of what is around it, is its own."""
        from scipy.ndimage import uniform_filter

        points, classes = self._cortex
        is_own = (classes == community).astype(np.float32)
        cells = np.maximum(2 * half[::-1] * self.pixel_size / GRID_STEP, 1).astype(int)
        under, around = (
            uniform_filter(is_own, size, mode="constant") for size in (cells, cells + cells[0] * 2)
        )
        rows, columns = np.nonzero(is_own * under >= _MIN_OWN_SHARE)
        spots = points[rows, columns]
        scores = (under + around)[rows, columns] * (1 - _LEFT_PREFERENCE * spots[:, 0] / self._size[0])
        spots = spots[np.argsort(-scores, kind="stable")]
        fits = (spots == spots.clip(self._area[0] + half, self._area[1] - half)).all(axis=1)
        return np.asarray(spots[fits][:_SPOTS_ON_SURFACE])

    @cached_property
    def _cortex(self) -> tuple[Points, NDArray[np.int64]]:
        """A grid of points over the surface, and the community at each, or -1 where no name may go."""
        assert self.scene.surface is not None
        points, nodes = self.scene.surface.grid
        classes = (
            self.named.classes if self.selected is None else np.where(self.selected, self.named.classes, -1)
        )
        return self._on_screen(points), np.append(classes, -1)[nodes]

    @cached_property
    def _clumps(self) -> dict[int, Points]:
        """For the communities with most nodes in view, the spots where their nodes lie thickest.

        The mean of a community's nodes would not do: between two clumps, it lies on neither.
        """
        from scipy.spatial import KDTree

        classes, (x, y), view = self.named.classes, self.scene.points.T, self.view
        in_view = (classes >= 0) & (x >= view.left) & (x <= view.right) & (y >= view.bottom) & (y <= view.top)
        if self.selected is not None:
            in_view &= self.selected
        shuffled = _shuffled(len(classes))
        sample = shuffled[in_view[shuffled]][:_MAX_SAMPLE]
        if not len(sample) or not np.diff(self._area, axis=0).all():
            return {}
        points, labels = self._on_screen(self.scene.points[sample]), classes[sample]
        counts = np.bincount(labels)
        largest = np.argsort(-np.bincount(classes[in_view]), kind="stable")
        largest = largest[np.isin(largest, labels)][:MAX_NAMES]

        # A row of members for each community. A short row repeats its last member, which counts only once.
        columns = np.arange(min(counts.max(), _MAX_SAMPLE_PER_COMMUNITY))
        is_member, starts = columns < counts[largest, None], np.cumsum(counts) - counts
        rows = starts[largest, None] + np.minimum(columns, counts[largest, None] - 1)
        members = points[np.argsort(labels, kind="stable")[rows]].astype(np.float32)
        radius = _CLUMP_RADIUS * float(np.diff(self._area, axis=0).max())
        nearness = is_member[:, None, :] * _nearness(members, members, radius)
        thickness = nearness.sum(axis=2)
        # Of two clumps, the one with fewer other nodes in it shows better whose name it is.
        crowd = _nearness(members, points[None, :_CROWD_SAMPLE].astype(np.float32), radius).sum(axis=2)
        clarity = is_member * thickness / np.sqrt(1 + crowd)
        # The middle of the members around a member is steadier than that member, and hides fewer dots.
        # It serves unless it lies among others' nodes.
        middles = nearness @ members / thickness[:, :, None]
        scores = clarity * (1 - _LEFT_PREFERENCE * members[:, :, 0] / self._size[0])
        best = np.argsort(-scores, axis=1, kind="stable")[:, :_SPOTS_IN_CLUMPS, None]
        members, middles = (np.take_along_axis(each, best, axis=1) for each in (members, middles))
        spots = np.concatenate([middles, members], axis=1)
        _, nearest = KDTree(points, balanced_tree=False).query(spots)
        is_own = labels[nearest] == largest[:, None]
        is_own[:, -1] = True  # a member, even if another node lies at the very same point
        return {each: spots[row, is_own[row]] for row, each in enumerate(largest.tolist())}

    @cached_property
    def _groups(self) -> Groups | None:
        """The groups of the scene, if they are the named communities. Under Compare they may be others."""
        groups = self.scene.groups
        return groups if groups and np.array_equal(groups.labels, self.named.classes) else None

    @cached_property
    def _circles(self) -> tuple[Points, NDArray[np.float64]]:
        """The centre and the radius of each group."""
        assert self._groups is not None
        return self._on_screen(self._groups.centres), self._groups.radii / self.pixel_size

    @cached_property
    def _size(self) -> Points:
        return np.array([self.view.width / self.pixel_size, self.view.height / self.pixel_size])

    @cached_property
    def _area(self) -> Points:
        """Two corners of the part of the view that the scene covers. A figure leaves out the rest."""
        corners = self._on_screen(np.reshape(self.scene.bounds, (2, 2)).T)
        # Nodes on a line cover next to nothing, so there is always some room around the middle.
        middle, least = corners.mean(axis=0), self._size / 4
        corners = np.array([np.minimum(corners[0], middle - least), np.maximum(corners[1], middle + least)])
        return np.asarray(corners.clip(0, self._size))

    def _on_screen(self, points: Points) -> Points:
        return (points - (self.view.left, self.view.bottom)) / self.pixel_size

    def _in_scene_units(self, points: Points) -> Points:
        return points * self.pixel_size + (self.view.left, self.view.bottom)


def _nearness(first: NDArray[np.float32], second: NDArray[np.float32], radius: float) -> NDArray[np.float32]:
    """For each row of points, return how near each in `first` is to each in `second`, from 0 to 1."""
    across, up = (first[:, :, None, axis] - second[:, None, :, axis] for axis in (0, 1))
    return np.asarray(1 / np.square(1 + (across**2 + up**2) / radius**2))


def _half_size(text: str) -> Points:
    """Return half the width and half the height of a name with its frame."""
    width = _BOLD_WIDENING * NAME_FONT_SIZE / FONT_SIZE * text_width(text)
    return np.array([width / 2 + _PADDING, _HALF_HEIGHT])


@lru_cache(maxsize=4)
def _shuffled(n_nodes: int) -> NDArray[np.intp]:
    """Return the nodes in a fixed random order, so that each result samples the same ones."""
    return np.random.default_rng(0).permutation(n_nodes)
