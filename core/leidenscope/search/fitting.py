"""`resolution="auto"`: choosing the resolution whose partition has the most evidence.

Each resolution that is tried costs a quick search within the limits, so only about eight are. They come from
a grid with four *notches* to each doubling, on which notch 0 is resolution 1. The scan doubles and halves the
resolution for as long as that helps, and then looks at the notches around the best.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..at_limits import are_sizes_forced
from ..errors import InfeasibleError
from ..leiden.rng import new_generator
from ..monitor import Monitor
from ..network import Network
from ..objective import objective_of
from ..partition import Partition
from ..settings import IGNORED_BY_FIT, OPTIONS, Settings
from .evidence import PlantedPartitionModel, Weighing
from .pipeline import search_as_asked
from .workers import Workers, workers_for

_DOUBLING = 4  # notches
_LOWEST_NOTCH, _HIGHEST_NOTCH = -7 * _DOUBLING, 24 * _DOUBLING  # resolutions of about 0.01 and 17 million
# Useful resolutions lie between the two affinities. Below this ratio of them, the notches may miss all.
_LOW_CONTRAST = 2
_MAX_STEPS_BETWEEN_NOTCHES = 3
_MAX_DECIMALS = 9
_USUAL_TRIALS = 10  # only for reporting progress
_ROUNDING = 1e-9  # the relative difference between two evidences that are the same


class Trial(NamedTuple):
    """A resolution that was tried, and the best partition that is known at it.

    Attributes:
        resolution: The resolution.
        evidence: The evidence for the partition, in nats.
        n_communities: The number of its communities.
        is_forced: Whether the range has to force them out of far larger or smaller groups.
    """

    resolution: float
    evidence: float
    n_communities: int
    is_forced: bool


class ResolutionFit(NamedTuple):
    """The resolution that was chosen, and those that were tried, from the lowest.

    `is_supported` is False if no partition had any evidence. The resolution then stays at 1.
    """

    resolution: float
    trials: tuple[Trial, ...]
    is_supported: bool


def fit_resolution(network: Network, settings: Settings, threads: int, monitor: Monitor) -> ResolutionFit:
    """Choose the resolution for a search with these settings.

    The options in `IGNORED_BY_FIT` make no difference. Limits that cannot be met raise no
    error here, and leave the resolution at 1: it is for the search itself to explain them.
    """
    unchosen: dict[str, Any] = {name: OPTIONS[name].default for name in IGNORED_BY_FIT}
    of_trials = replace(replace(settings, **unchosen), effort="quick")
    with workers_for(threads, monitor) as workers:
        scan = _Scan(network, of_trials, workers, monitor)
        scan.try_notches([0])
        if scan.trials:
            scan.find_the_peak()
    monitor.finish()
    trials = tuple(trial for _, trial in sorted(scan.trials.items()))
    if not any(trial.evidence > 0 for trial in trials):
        return ResolutionFit(1.0, trials, is_supported=False)
    return ResolutionFit(_resolution_of(scan.best_notch()), trials, is_supported=True)


def _resolution_of(notch: float) -> float:
    """Return the resolution at a notch, with two digits so that a user can quote it and type it.

    A resolution between two notches is near 1, and has two digits of its distance from 1.
    """
    exact = 2 ** (notch / _DOUBLING)
    if notch == round(notch):
        return float(f"{exact:.2g}")
    return round(1 + float(f"{exact - 1:.2g}"), _MAX_DECIMALS)


class _Found(NamedTuple):
    """What the quick search found at one notch.

    Attributes:
        partition: Its result.
        is_forced: Whether plain Leiden's communities at the same resolution are mostly outside the range.
        weighing: The evidence for the result, and its affinities.
        quality_at_zero: The quality of the result at resolution 0.
    """

    partition: Partition
    is_forced: bool
    weighing: Weighing
    quality_at_zero: float

    def quality_at(self, resolution: float) -> float:
        """Return the quality of the result at any resolution. It falls in a straight line."""
        fall = self.quality_at_zero - self.partition.quality
        return self.quality_at_zero - fall * resolution / self.partition.resolution


class _Scan:
    """The trials so far, by notch, and the rule for which to make next."""

    def __init__(self, network: Network, settings: Settings, workers: Workers, monitor: Monitor) -> None:
        self._network, self._settings, self._workers, self._monitor = network, settings, workers, monitor
        self._model = PlantedPartitionModel(network)
        self._objective_at_zero = objective_of(network, replace(settings, resolution=0.0))
        self._tried: set[float] = set()  # also the notches at which the search found nothing
        self._found: dict[float, _Found] = {}
        self.trials: dict[float, Trial] = {}

    def find_the_peak(self) -> None:
        """Try doublings until the best has others on both sides, and then ever nearer notches."""
        while self.try_notches(self._doublings_around_the_best()):
            pass
        for distance in (2, 1):
            best = self.best_notch()
            self.try_notches([best - distance, best + distance])
        for _ in range(_MAX_STEPS_BETWEEN_NOTCHES):
            if not self._step_between_notches():
                break

    def _step_between_notches(self) -> bool:
        """Try the very resolution to which the best partition points, if its groups stand out only a little.

        That is so in a dense network of even weights, where all may happen between resolutions 1 and 1.1.
        Returns whether this has given more evidence.
        """
        best = max((found.weighing for found in self._found.values()), key=lambda each: each.evidence)
        if not best.affinity_between < best.affinity_inside < _LOW_CONTRAST * best.affinity_between:
            return False
        notch = _DOUBLING * math.log2(best.matching_resolution)
        if _resolution_of(notch) in map(_resolution_of, self._tried):
            return False
        self.try_notches([notch])
        return notch in self._found and self._found[notch].weighing.evidence > best.evidence

    def try_notches(self, notches: Iterable[float]) -> bool:
        """Search at those of the notches that are new, and return whether there were any."""
        new = sorted({notch for notch in notches if _LOWEST_NOTCH <= notch <= _HIGHEST_NOTCH} - self._tried)
        self._tried.update(new)
        # Every search starts from the settings' own seed, so the workers' generators go unused.
        found = self._workers.map(lambda notch, _: self._search_at(notch), new, new_generator(0))
        self._found |= {notch: each for notch, each in zip(new, found, strict=True) if each is not None}
        if new:
            self.trials = {notch: self._trial_at(notch) for notch in self._found}
        return bool(new)

    def best_notch(self) -> float:
        """Return the notch with the most evidence.

        The range says that the groups are of such sizes. A partition whose sizes it had to force shows groups
        of other sizes, and so is only chosen if no other has any evidence.

        Several notches often share the best partition. The middle one is then where the final search is most
        likely to find it again. Of two in the middle, it is the one that found it, or else the nearer to 1.
        """
        unforced = {
            notch: each for notch, each in self.trials.items() if each.evidence > 0 and not each.is_forced
        }
        trials = unforced or self.trials
        most = max(trial.evidence for trial in trials.values())
        enough = most - _ROUNDING * (1 + abs(most))
        tied = [notch for notch, trial in trials.items() if trial.evidence >= enough]
        if 0 in tied and len(tied) == len(self.trials):  # the resolution makes no difference
            return 0
        middle = (min(tied) + max(tied)) / 2
        return min(
            tied,
            key=lambda notch: (
                abs(notch - middle),
                self._found[notch].weighing.evidence < enough,
                abs(notch),
            ),
        )

    def _doublings_around_the_best(self) -> list[float]:
        """Return the doublings next to the best notch, and the one to which its partition points.

        A tight maximum gives much the same partition at all low resolutions, so the peak can lie beyond a
        long plateau. The partition's own affinities say about where. As long as the range forces the sizes,
        the scan also looks twice as far.
        """
        best = self.best_notch()
        reach = 2 if self.trials[best].is_forced else 1
        pointed_to = _DOUBLING * round(math.log2(self._found[best].weighing.matching_resolution))
        notches = [pointed_to, *(best + _DOUBLING * step for step in range(-reach, reach + 1))]
        if pointed_to > best + _DOUBLING:  # communities that each hold several groups point too low
            notches.append(pointed_to + _DOUBLING)
        return notches

    def _search_at(self, notch: float) -> _Found | None:
        """Run the quick search at a notch. Return None if it finds no partition within the limits."""
        network, settings = self._network, replace(self._settings, resolution=_resolution_of(notch))
        try:
            steps = search_as_asked(network, settings, 1, Monitor(cancel=self._monitor)).steps
        except InfeasibleError:
            return None
        partition = Partition(network, steps[-1].labels, settings)
        plain = Partition(network, steps[0].labels, settings)
        is_forced = are_sizes_forced(plain.sizes, int(np.count_nonzero(plain.labels >= 0)), settings)
        # Unassigned nodes are whole components, so one label for all of them keeps their edges inside.
        quality_at_zero = self._objective_at_zero.score(network, (partition.labels + 1).astype(np.uint32))
        self._monitor.advance(1 / _USUAL_TRIALS)
        return _Found(partition, is_forced, self._model.weigh(partition.labels), quality_at_zero)

    def _trial_at(self, notch: float) -> Trial:
        """Judge a notch by the partition of the highest quality at it, whichever notch that was found at.

        A quick search may be unlucky. A thorough one would more likely find what a neighbouring notch has.
        """
        resolution = _resolution_of(notch)
        best = max(self._found.values(), key=lambda found: found.quality_at(resolution))
        return Trial(
            resolution, best.weighing.evidence, len(best.partition.sizes), self._found[notch].is_forced
        )
