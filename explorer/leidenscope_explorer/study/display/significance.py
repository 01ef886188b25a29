"""The test behind the Chance tab, and its outcome as sentences and as a histogram.

The test compares the quality of the network's partition with the qualities that the same search reaches on
rewired copies of the network. Those qualities are called the nulls.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls

from ..numbers import format_score
from ..state.dataset import Dataset
from ..state.search_options import has_rules
from ..worker import Task

_SIGNIFICANCE_LEVEL = 0.05
_BARS_PER_ROOT = 1.5  # the nulls are spread over this many bars, times the square root of their number
_MAX_BARS = 80  # across the chart, so that bars stay visible when the observed value lies far from them
_MIN_SPREAD = 1e-9  # values that span less than this count as all equal
_WIDTH_IF_ALL_EQUAL = 0.001
_TOLERANCE = 1e-6  # of a bar, so that a null that equals the observed value counts as reaching it

# The outcomes for each partition, by the number of nulls. They last for as long as a dataset caches that
# partition, so that a reload, or a whole class with the same settings, runs the test only once.
_outcomes: WeakKeyDictionary[ls.Partition, dict[int, ls.ChanceResult]] = WeakKeyDictionary()


class ChanceTest(NamedTuple):
    """All that a test against chance depends on. `nulls` is the number of rewired networks."""

    dataset: Dataset
    settings: Mapping[str, Any]
    effort: str
    nulls: int

    def run(self, task: Task, progress: Callable[[float], None]) -> ls.ChanceResult:
        """Run the test, unless its outcome is cached."""
        # The dataset caches the thorough result on show under its settings alone, without an effort.
        options = self.settings if self.effort == "thorough" else {**self.settings, "effort": self.effort}
        partition = self.dataset.search(options, task)
        cached = _outcomes.setdefault(partition, {})
        if self.nulls not in cached:
            cached[self.nulls] = ls.against_chance(
                partition, nulls=self.nulls, seed=options["seed"], threads=1, progress=progress, cancel=task
            )
        return cached[self.nulls]


def describe_rewiring(network: ls.Network) -> str:
    """Return a sentence that says what the rewired copies of this network have in common with it."""
    kept = "its degree, by sign" if network.signed else "its degree"
    if network.weighted:
        kept += ", and nearly its strength" if network.signed else " and nearly its strength"
    return f"In a rewiring every node keeps {kept}."


def notes_on_steering(settings: Mapping[str, Any]) -> list[str]:
    """Return sentences that say how the start and the rules enter the test."""
    sentences = ["Every rewiring is searched under your rules."] if has_rules(settings) else []
    if settings["start"] is not None:
        sentences.append(
            "The rewirings get your start too. If it was made from the real network, it suits that one only, "
            "which favours the real network. For a fair test, start from nothing."
        )
    elif settings["locked"] or settings["fixed"] or settings["together"]:
        sentences.append("Groups that you locked or kept together after seeing the real network favour it.")
    return sentences


def z_and_p(outcome: ls.ChanceResult) -> str:
    """Return a text such as "z = 12.3, p = 0.01"."""
    z = "no z" if math.isnan(outcome.z) else f"z = {format_score(outcome.z, 1)}"
    return f"{z}, p = {outcome.p:.3g}"


def is_beyond_chance(outcome: ls.ChanceResult) -> bool:
    return outcome.p <= _SIGNIFICANCE_LEVEL


def describe_outcome(outcome: ls.ChanceResult, effort: str) -> str:
    """Return sentences that compare the observed quality with the nulls."""
    count = len(outcome.nulls)
    n_as_good = round(outcome.p * (count + 1)) - 1  # because p = (n_as_good + 1) / (count + 1)
    if n_as_good:
        ending = f"{n_as_good:,} of them did as well."
    else:
        ending = "None did as well, so p is as low as it can be."
    return (
        f"A {effort} search reaches {outcome.observed:.3f} here, and on average {outcome.nulls.mean():.3f} "
        f"on {count:,} random networks with the same degrees. {ending}"
    )


def histogram(outcome: ls.ChanceResult) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Return the number of nulls in each bar, and the boundaries of the bars.

    The boundaries are counted from the observed value, so that no bar has nulls from both sides of it.
    """
    nulls, observed = outcome.nulls, outcome.observed
    spread = np.ptp(np.append(nulls, observed))
    width = _WIDTH_IF_ALL_EQUAL
    if spread > _MIN_SPREAD:
        width = max(np.ptp(nulls) / (_BARS_PER_ROOT * math.sqrt(len(nulls))), spread / _MAX_BARS)
    bars = np.floor((nulls - observed) / width + _TOLERANCE).astype(np.int64)
    return np.bincount(bars - bars.min()), observed + width * np.arange(bars.min(), bars.max() + 2)
