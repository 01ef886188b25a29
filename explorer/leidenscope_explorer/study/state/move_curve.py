"""The best quality that has been found for each number of moves, which the slider “Move at most” shows."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

import leidenscope as ls
from leidenscope.rule_kinds import FEWEST

from ..worker import Task
from .start import succession_of

_STEPS, _STEPS_IF_LARGE = 16, 8  # between the two ends
_LARGE_EDGE_COUNT = 200_000


class Point(NamedTuple):
    """The number of moves and the quality of one partition."""

    moves: int
    quality: float

    @staticmethod
    def of(partition: ls.Partition) -> "Point":
        succession = succession_of(partition)
        assert succession is not None, "moves are counted from a start"
        return Point(len(succession.moved), partition.quality)


class MoveCurve(NamedTuple):
    """What searches have found that differ only in their limit on moves.

    Attributes:
        points: The partitions that were found, all of which meet the other rules.
        is_complete: Whether all searches for the curve have ended.
    """

    points: frozenset[Point] = frozenset()
    is_complete: bool = False

    def with_point(self, point: Point) -> "MoveCurve":
        return self._replace(points=self.points | {point})

    def steps(self) -> list[Point]:
        """Return, for each number of moves that was seen, the best quality with at most that many.

        A partition with fewer moves is allowed under a higher limit too, so the quality never falls.

        >>> MoveCurve(frozenset([Point(9, 0.4), Point(2, 0.3), Point(5, 0.5)])).steps()
        [Point(moves=2, quality=0.3), Point(moves=5, quality=0.5), Point(moves=9, quality=0.5)]
        """
        best, best_within = -np.inf, {}
        for moves, quality in sorted(self.points):
            best = best_within[moves] = max(best, quality)
        return [Point(*each) for each in best_within.items()]

    def span(self) -> tuple[int, int] | None:
        """Return the fewest moves that were found to work and the most that any search made, if any has."""
        return (min(self.points).moves, max(self.points).moves) if self.points else None


def search_curve(network: ls.Network, settings: Mapping[str, Any], task: Task) -> Iterator[Point]:
    """Yield the outcome of quick searches: with the fewest moves, with any number, and then in between.

    A search that finds nothing yields nothing.
    """

    def search(max_moves: int | str | None) -> Iterator[Point]:
        with suppress(ls.InputError):
            options = {**settings, "max_moves": max_moves, "effort": "quick"}
            yield Point.of(ls.detect(network, **options, threads=1, cancel=task))

    ends = []
    for max_moves in (FEWEST, None):
        for point in search(max_moves):
            ends.append(point.moves)
            yield point
    if ends:
        n_steps = _STEPS_IF_LARGE if network.n_edges > _LARGE_EDGE_COUNT else _STEPS
        for limit in _limits_between(min(ends), max(ends), n_steps):
            yield from search(limit)


def _limits_between(fewest: int, most: int, n_steps: int) -> list[int]:
    """Return the limits to try. They are closest near the fewest moves, where the curve is steepest.

    Every fourth comes first, so that the curve's shape shows early.

    >>> _limits_between(0, 64, 8)
    [16, 4, 36, 1, 9, 25, 49]
    """
    shares = (np.arange(n_steps) / n_steps) ** 2
    limits = np.ceil(fewest + (most - fewest) * shares).astype(int).tolist()
    ordered = dict.fromkeys([*limits[::4], *limits[2::4], *limits[1::2]])
    return [limit for limit in ordered if fewest < limit < most]
