"""Finding the resolutions around which plain Leiden's communities keep their size.

In a network without structure, communities shrink steadily as the resolution rises. Real groups resist both
merging and splitting, so the curve of size against resolution has a *plateau* there. The curve is measured at
a *ladder* of resolutions, and size is measured by the entropy of the communities' shares of all edge weight:
k equal communities have ln k, and isolated nodes count for nothing.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..partition import Labels

SMALLEST_COMMUNITY = 3  # nodes; one or two are not a group

_LOWEST_RESOLUTION, _HIGHEST_RESOLUTION = 2.0**-8, 2.0**20
_LONGEST_STEP = math.log(1.1)  # in entropy; a rung is added wherever two are further apart
_CLOSEST_RUNGS = 1.02  # the ratio of resolutions below which no rung is added
_SAME_SIZE = math.log(1.25)  # entropies that differ by less count towards the same plateau
_FLAT = 0.05  # and those that differ by less, towards its flattest part
_SAME_PARTITION = 0.01  # the most that the entropies differ on the flat top of a plateau
_MAX_SPLINTERS = 0.05
_SAMPLES = 2000  # points at which the curve is interpolated
_LARGEST_TO_SECOND = 10  # a community that is more times the size of the next is just the network itself


class Rung(NamedTuple):
    """Plain Leiden's result at one resolution.

    Attributes:
        resolution: The resolution.
        labels: Each node's community. They are numbered by their counts of nodes, from the largest.
        quality: The quality that the search reached.
        shares: Each community's share of all edge weight, by its nodes' strengths.
        splinters: The share of all nodes that are in single nodes or pairs cut from a larger component.
    """

    resolution: float
    labels: Labels
    quality: float
    shares: NDArray[np.float64]
    splinters: float

    @property
    def entropy(self) -> float:
        shares = self.shares[self.shares > 0]
        return float(-(shares * np.log(shares)).sum())

    @property
    def typical_count(self) -> int:
        """The number of nodes in the community that has the median share of the weight."""
        return int(np.bincount(self.labels)[np.searchsorted(np.cumsum(self.shares), 0.5)])

    @property
    def is_trivial(self) -> bool:
        """Whether it is about one community, or has fallen apart into single nodes and pairs."""
        counts = np.bincount(self.labels)
        is_whole = len(counts) == 1 or counts[0] > _LARGEST_TO_SECOND * counts[1]
        return bool(is_whole or self.typical_count < SMALLEST_COMMUNITY or self.splinters > _MAX_SPLINTERS)


class Plateau(NamedTuple):
    """A stretch of the curve along which communities keep their size.

    Attributes:
        rung: The rung in its middle.
        ends: The rungs at the two ends of its flat top, where those are others.
        width: The share of the curve that has about this rung's entropy. Nearer points count for more.
        is_peak: Whether the curve is steeper on both sides. If not, it is only the flank of a wider plateau.
    """

    rung: Rung
    ends: list[Rung]
    width: float
    is_peak: bool


def measure_ladder(
    search: Callable[[Sequence[float]], list[Rung]], n_components: int, max_added: int
) -> list[Rung]:
    """Return rungs from the whole network down to pairs of nodes, by rising resolution.

    The resolution is doubled and halved from 1. Up to `max_added` further rungs then go where the curve is
    steep, because in a dense network every scale may lie between two of the first. `search` returns the
    rungs for some resolutions.
    """
    rungs = search([1.0])
    while wanted := _next_ends(rungs[0], rungs[-1], n_components):
        rungs = _merged(rungs, search(wanted))
    while wanted := _midpoints(rungs)[:max_added]:
        rungs = _merged(rungs, search(wanted))
        max_added -= len(wanted)
    return rungs


def _merged(rungs: list[Rung], more: list[Rung]) -> list[Rung]:
    return sorted(rungs + more, key=lambda rung: rung.resolution)


def _rounded(resolution: float) -> float:
    """Round to three digits, so that a suggested resolution is easy to quote and is the very one tried."""
    return float(f"{resolution:.3g}")


def _next_ends(lowest: Rung, highest: Rung, n_components: int) -> list[float]:
    """Return the next resolution below the ladder and the next above it, where there is more to find."""
    wanted = []
    if len(lowest.shares) > n_components and lowest.resolution / 2 > _LOWEST_RESOLUTION:
        wanted.append(_rounded(lowest.resolution / 2))
    if highest.typical_count >= SMALLEST_COMMUNITY and highest.resolution < _HIGHEST_RESOLUTION:
        wanted.append(_rounded(highest.resolution * 2))
    return wanted


def _midpoints(rungs: Sequence[Rung]) -> list[float]:
    """Return a resolution within each step that is too long, those of the longest steps first."""
    steps = [
        (abs(upper.entropy - lower.entropy), _rounded(math.sqrt(lower.resolution * upper.resolution)))
        for lower, upper in itertools.pairwise(rungs)
        if upper.resolution > _CLOSEST_RUNGS * lower.resolution and lower.typical_count >= SMALLEST_COMMUNITY
    ]
    return [resolution for length, resolution in sorted(steps, reverse=True) if length > _LONGEST_STEP]


def plateaus(rungs: Sequence[Rung]) -> list[Plateau]:
    """Return the flattest stretches of the curve that are not trivial: first peaks, each kind by width."""
    entropies = np.array([rung.entropy for rung in rungs])
    positions = np.log([rung.resolution for rung in rungs])
    curve = np.interp(np.linspace(positions[0], positions[-1], _SAMPLES), positions, entropies)
    offsets = np.abs(curve - entropies[:, None])
    widths, top_widths = (np.maximum(1 - offsets / reach, 0).mean(axis=1) for reach in (_SAME_SIZE, _FLAT))
    is_usable = np.array([not rung.is_trivial for rung in rungs])
    is_near = is_usable & (np.abs(entropies - entropies[:, None]) <= _SAME_SIZE)  # a row for each rung
    is_peak = widths >= (is_near * widths).max(axis=1)
    is_open = is_usable.copy()
    found = []
    for widest in np.lexsort((-widths, ~is_peak)):
        if not is_open[widest]:
            continue
        flattest = np.argmax(np.where(is_open & is_near[widest], top_widths, -1))
        top = np.flatnonzero(is_open & (np.abs(entropies - entropies[flattest]) <= _SAME_PARTITION))
        middle = top[np.argmin(np.abs(positions[top] - (positions[top[0]] + positions[top[-1]]) / 2))]
        ends = [rungs[end] for end in (top[-1], top[0]) if end != middle]
        found.append(Plateau(rungs[middle], ends, float(widths[widest]), bool(is_peak[widest])))
        is_open &= ~is_near[widest]
    return found
