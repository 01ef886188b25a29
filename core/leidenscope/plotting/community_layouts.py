"""The two layouts that arrange nodes by community: a disc for each, and the sorted adjacency matrix."""

import math

import numpy as np
from numpy.typing import NDArray

from .scene import Scene

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_MAX_DISCS_IN_A_RING = 12
_MAX_FRAMED_BLOCKS = 500
_DISC_PADDING = 0.6  # added to a disc's radius, which is the square root of its number of nodes
_DISC_SPACING = 2.5  # the width that a disc takes up with its gap, in radii


def grouped_scene(labels: NDArray[np.int64], degrees: NDArray[np.int64], shown: NDArray[np.bool_]) -> Scene:
    """Lay out each community as a disc, with its best-connected nodes in the middle."""
    order, starts, sizes = _sort_by_community(labels, degrees, shown)
    # The nodes of a disc lie on a spiral, like the seeds of a sunflower. Points are complex numbers here.
    rank = np.arange(len(order)) - np.repeat(starts, sizes)
    centres = np.repeat(_disc_centres(np.sqrt(sizes) + _DISC_PADDING), sizes)
    spirals = centres + np.sqrt(rank + 0.4) * np.exp(1j * _GOLDEN_ANGLE * rank)
    unscaled = np.column_stack((spirals.real, spirals.imag))
    unscaled -= (unscaled.min(axis=0) + unscaled.max(axis=0)) / 2
    points = np.full((len(labels), 2), np.nan)
    points[order] = unscaled / (np.abs(unscaled).max() or 1)
    return Scene("grouped", points)


def matrix_scene(labels: NDArray[np.int64], degrees: NDArray[np.int64], shown: NDArray[np.bool_]) -> Scene:
    """Lay out the nodes along the diagonal of a matrix, with a frame around it and around each community."""
    order, starts, sizes = _sort_by_community(labels, degrees, shown)
    points = np.full((len(labels), 2), np.nan)
    points[order] = (np.arange(len(order))[:, None] + 0.5) * [1, -1]  # a cell is 1 wide, and rows run down
    unit_square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    blocks = [(0, len(order)), *zip(starts[:_MAX_FRAMED_BLOCKS], sizes, strict=False)]
    frames = [(start + size * unit_square) * [1.0, -1.0] for start, size in blocks]
    return Scene(f"matrix {len(order)}", points, frames, is_matrix=True)


def _sort_by_community(
    labels: NDArray[np.int64], degrees: NDArray[np.int64], shown: NDArray[np.bool_]
) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]:
    """Return the shown nodes by community and falling degree, and each community's start and size among them.

    The unassigned nodes form a last group.
    """
    groups = np.where(labels < 0, labels.max() + 1, labels)
    order = np.lexsort((-degrees, groups))
    order = order[shown[order]]
    sizes = np.unique(groups[order], return_counts=True)[1]
    return order, np.cumsum(sizes) - sizes, sizes


def _disc_centres(radii: NDArray[np.float64]) -> NDArray[np.complex128]:
    widths = _DISC_SPACING * radii
    return _centres_on_a_ring(widths) if len(radii) <= _MAX_DISCS_IN_A_RING else _centres_in_rows(widths)


def _centres_on_a_ring(widths: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Place discs clockwise from the top, on the smallest ring on which no two overlap."""
    angles = 2 * np.pi * (np.cumsum(widths) - widths / 2) / widths.sum()
    distances_on_unit_ring = np.abs(np.exp(1j * angles[:, None]) - np.exp(1j * angles))
    np.fill_diagonal(distances_on_unit_ring, np.inf)
    radius = ((widths[:, None] + widths) / 2 / distances_on_unit_ring).max()
    return np.asarray(radius * np.exp(1j * (np.pi / 2 - angles)))


def _centres_in_rows(widths: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Place discs like the words on a page that is about square."""
    row_width = math.sqrt(float(np.square(widths).sum()))
    centres, across, top, row_height = [], 0.0, 0.0, 0.0
    for width in widths.tolist():
        if across + width / 2 > row_width:
            across, top, row_height = 0.0, top - row_height, 0.0
        row_height = max(row_height, width)
        centres.append(complex(across + width / 2, top - row_height / 2))
        across += width
    return np.array(centres)
