"""Where each community goes in the layouts "grouped" and "discs", so that it stays there as results change.

Each slot has a fixed direction from the middle of the picture, as each seed of a sunflower has. A community
lies in the direction of its slot, just far enough out to leave room for those of lower slots. Discs that
still overlap then push each other apart.

No step sorts by size or wraps a row, so a small change of the sizes is a small change of the places. The
places follow from the slots and the sizes alone, so a reload or an export finds the same ones again.

Points are complex numbers in this module.
"""

import math

import numpy as np
from numpy.typing import NDArray

Places = NDArray[np.complex128]

GOLDEN_TURN = (3 - math.sqrt(5)) / 2  # the share of a circle whose multiples spread most evenly around it
_FIRST_DIRECTION = 0.56  # as a share of a circle. It puts the slots 0 and 1 side by side
_ROOM = 1.25  # a disc keeps others out of this multiple of its radius, which leaves a gap for its name
_LEAST_ROOM = 1.04  # where the pushes have not settled, the picture is stretched until each disc has this
_SPREAD = 1.15  # of the spiral. A tighter one needs more pushes, and these pass each change on to neighbours
_ROUNDS, _PUSHES_PER_ROUND = 16, 10  # each round first looks up which discs are near each other
_NEAR = 1.5  # discs count as near within this multiple of the distance at which they touch
_SETTLED = 0.02  # the pushing ends once no two discs overlap by more than this share of that distance


def place_discs(slots: NDArray[np.int64], radii: NDArray[np.float64]) -> Places:
    """Return the centres of discs with these radii, so that no two overlap. Earlier ones lie further in."""
    room = _ROOM * radii
    areas = np.square(room)
    distances = _SPREAD * np.sqrt(np.cumsum(areas) - areas / 2)
    centres: Places = distances * np.exp(2j * np.pi * (_FIRST_DIRECTION + GOLDEN_TURN * slots))
    for _ in range(_ROUNDS):
        first, second = _near_pairs(centres, room)
        if _crowding(centres, room, first, second) < 1 + _SETTLED:
            return centres
        centres = _pushed_apart(centres, room, first, second)
    return centres * max(_crowding(centres, _LEAST_ROOM * radii, *_near_pairs(centres, room)), 1)


def as_points(places: Places) -> NDArray[np.float64]:
    """Return complex numbers as rows of x and y."""
    return np.column_stack((places.real, places.imag))


def _near_pairs(centres: Places, radii: NDArray[np.float64]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return the two discs of each pair that overlaps or nearly does."""
    from scipy.spatial import KDTree

    # The larger disc of a pair finds the smaller. One reach for all would pair every two tiny discs.
    points = as_points(centres)
    found = KDTree(points).query_ball_point(points, 2 * _NEAR * radii)
    first = np.repeat(np.arange(len(radii)), [len(near) for near in found])
    second = np.concatenate(list(found))
    is_larger = (radii[first] > radii[second]) | ((radii[first] == radii[second]) & (first < second))
    is_near = np.abs(centres[first] - centres[second]) < _NEAR * (radii[first] + radii[second])
    return first[is_larger & is_near], second[is_larger & is_near]


def _crowding(
    centres: Places, radii: NDArray[np.float64], first: NDArray[np.intp], second: NDArray[np.intp]
) -> float:
    """Return the factor by which all distances would have to grow for none of these pairs to overlap."""
    return float(((radii[first] + radii[second]) / np.abs(centres[first] - centres[second])).max(initial=0))


def _pushed_apart(
    centres: Places, radii: NDArray[np.float64], first: NDArray[np.intp], second: NDArray[np.intp]
) -> Places:
    """Return the centres after one round of pushes. Of two discs that overlap, the smaller gives way more."""
    touching = radii[first] + radii[second]
    share_of_first = radii[second] ** 2 / (radii[first] ** 2 + radii[second] ** 2)
    for _ in range(_PUSHES_PER_ROUND):
        offsets = centres[first] - centres[second]
        pushes = offsets * np.maximum(touching / np.abs(offsets) - 1, 0)
        centres = centres.copy()
        np.add.at(centres, first, share_of_first * pushes)
        np.add.at(centres, second, (share_of_first - 1) * pushes)
    return centres
