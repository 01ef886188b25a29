"""The grid of the range map: which minima and maxima it tries, at each level of zoom."""

import itertools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..numbers import clean_number

SizeRange = tuple[float, float]

_MAX_ZOOM = 5
_WIDEST_FIRST_STEP = 1.5  # the map opens with rows whose maxima differ by at most this factor
_FINE_STEP = 1.1  # steps below this factor need a third digit


class MapGrid(NamedTuple):
    """The sizes along the two axes of the range map.

    At zoom 0 the minima run from one node to half of the network. The maxima run from three nodes, or from a
    thousandth of a large network, to all of it. Each further level halves both spans, on a log scale.
    """

    minima: list[float]
    maxima: list[float]
    zoom: int

    @staticmethod
    def around(centre: SizeRange, sizes: NDArray[np.float64], count: int, zoom: int) -> "MapGrid":
        """Return a grid of up to `count` round numbers each way, as near to centred on a range as fits.

        `sizes` holds what each node counts for.
        """
        total, mean, are_whole = float(sizes.sum()), float(sizes.mean()), bool((sizes % 1 == 0).all())

        def axis(middle: float, first: float, last: float) -> list[float]:
            first = min(first, last)
            span = (last / first) ** (0.5**zoom)
            start = min(max(middle / math.sqrt(span), first), last / span)
            digits = 3 if span ** (1 / (count - 1)) < _FINE_STEP else 2
            exact = np.geomspace(start, start * span, count)
            steps = [
                last if math.isclose(step, last) else min(float(f"{step:.{digits}g}"), last) for step in exact
            ]
            return sorted({max(int(step), 1) if are_whole else clean_number(step) for step in steps})

        minima = axis(centre[0], mean, total / 2)
        return MapGrid(minima, axis(centre[1], max(3 * mean, total / 1000), total), zoom)

    @staticmethod
    def first(centre: SizeRange, sizes: NDArray[np.float64], count: int) -> "MapGrid":
        """Return the grid that the map opens with: the widest whose rows are close enough to compare."""
        whole = MapGrid.around(centre, sizes, count, 0)
        step, zoom = (whole.maxima[-1] / whole.maxima[0]) ** (1 / (count - 1)), 0
        while step > _WIDEST_FIRST_STEP and zoom < _MAX_ZOOM:
            step, zoom = math.sqrt(step), zoom + 1
        return MapGrid.around(centre, sizes, count, zoom)

    @property
    def ranges(self) -> list[SizeRange]:
        """The range of each cell, column by column."""
        return list(itertools.product(self.minima, self.maxima))

    @property
    def can_zoom_in(self) -> bool:
        """Whether there are sizes between those of the grid that are worth trying."""
        steps = np.concatenate([np.diff(self.minima), np.diff(self.maxima)])
        return self.zoom < _MAX_ZOOM and bool((steps != 1).any())

    def holds(self, size_range: SizeRange) -> bool:
        """Whether a range lies within the grid. At zoom 0 every range does, if only at the edge."""
        axes = zip(size_range, (self.minima, self.maxima), strict=True)
        return self.zoom == 0 or all(axis[0] <= size <= axis[-1] for size, axis in axes)

    def position_of(self, size_range: SizeRange) -> tuple[float, float]:
        """Return where a range lies among the cells, on a log scale. Between 1 and 100, 10 is at 0.5."""
        x, y = (
            float(np.interp(math.log(max(size, axis[0])), np.log(axis), np.arange(len(axis))))
            for size, axis in zip(size_range, (self.minima, self.maxima), strict=True)
        )
        return x, y
