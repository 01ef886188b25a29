"""The layouts that go by community: groups of dots, and the sorted matrix."""

import math

import numpy as np
from numpy.typing import NDArray

from .scene import Scene

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_MOST_IN_A_RING = 12
_MOST_FRAMED_BLOCKS = 500


def by_community(
    layout: str, labels: NDArray[np.int64], degrees: NDArray[np.int64], shown: NDArray[np.bool_]
) -> Scene:
    groups = np.where(labels < 0, labels.max() + 1, labels)
    order = np.lexsort((-degrees, groups))
    order = order[shown[order]]
    sizes = np.unique(groups[order], return_counts=True)[1]
    starts = np.cumsum(sizes) - sizes
    points = np.full((len(labels), 2), np.nan)
    if layout == "matrix":
        points[order] = (np.arange(len(order))[:, None] + 0.5) * [1, -1]
        corners = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
        blocks = [(0, len(order)), *zip(starts[:_MOST_FRAMED_BLOCKS], sizes, strict=False)]
        frames = [(start + size * corners) * [1.0, -1.0] for start, size in blocks]
        return Scene(f"matrix {len(order)}", points, frames, is_matrix=True)
    # Each community is a sunflower with its best-connected nodes in the middle.
    rank = np.arange(len(order)) - np.repeat(starts, sizes)
    places = np.repeat(_disc_centres(np.sqrt(sizes) + 0.6), sizes) + np.sqrt(rank + 0.4) * np.exp(
        1j * _GOLDEN_ANGLE * rank
    )
    flat = np.column_stack((places.real, places.imag))
    flat -= (flat.min(axis=0) + flat.max(axis=0)) / 2
    points[order] = flat / (np.abs(flat).max() or 1)
    return Scene(layout, points)


def _disc_centres(radii: NDArray[np.float64]) -> NDArray[np.complex128]:
    """A ring for a few discs, and rows for many."""
    widths = 2.5 * radii
    if len(radii) <= _MOST_IN_A_RING:
        angles = 2 * np.pi * (np.cumsum(widths) - widths / 2) / widths.sum()
        gaps = np.abs(np.exp(1j * angles[:, None]) - np.exp(1j * angles)) + np.diag(
            np.full(len(radii), np.inf)
        )
        return np.asarray(((widths[:, None] + widths) / 2 / gaps).max() * np.exp(1j * (np.pi / 2 - angles)))
    row_width = math.sqrt(float(np.square(widths).sum()))
    centres, across, top, row_height = [], 0.0, 0.0, 0.0
    for width in widths.tolist():
        if across + width / 2 > row_width:
            across, top, row_height = 0.0, top - row_height, 0.0
        row_height = max(row_height, width)
        centres.append(complex(across + width / 2, top - row_height / 2))
        across += width
    return np.array(centres)
