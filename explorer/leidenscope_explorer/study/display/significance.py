"""“Is it more than chance?”: the answer for a page's settings, in numbers and in words."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls

from ..numbers import score
from ..state.dataset import Dataset
from ..worker import Task

_LEVEL = 0.05
_MOST_BARS_ACROSS = 80  # so that bars stay visible when the network lies far from them

# For as long as a document remembers the partition, so that a reload or a whole class pays once.
_answers: WeakKeyDictionary[ls.Partition, dict[int, ls.ChanceResult]] = WeakKeyDictionary()


class Question(NamedTuple):
    dataset: Dataset
    settings: Mapping[str, Any]
    effort: str
    nulls: int

    def answer(self, task: Task, progress: Callable[[float], None]) -> ls.ChanceResult:
        # The document knows the thorough result on show by its settings alone.
        options = self.settings if self.effort == "thorough" else {**self.settings, "effort": self.effort}
        partition = self.dataset.search(options, task)
        known = _answers.setdefault(partition, {})
        if self.nulls not in known:
            known[self.nulls] = ls.against_chance(
                partition, nulls=self.nulls, seed=options["seed"], threads=1, progress=progress, cancel=task
            )
        return known[self.nulls]


def about_rewiring(network: ls.Network) -> str:
    kept = "its degree" + ", by sign," * network.signed + " and nearly its strength" * network.weighted
    return f"In a rewiring every node keeps {kept.rstrip(',')}."


def z_and_p(answer: ls.ChanceResult) -> str:
    z = "no z" if math.isnan(answer.z) else f"z = {score(answer.z, 1)}"
    return f"{z}, p = {answer.p:.3g}"


def is_beyond_chance(answer: ls.ChanceResult) -> bool:
    return answer.p <= _LEVEL


def summary(answer: ls.ChanceResult, effort: str) -> str:
    count = len(answer.nulls)
    rivals = round(answer.p * (count + 1)) - 1
    ending = (
        f"{rivals:,} of them did as well." if rivals else "None did as well, so p is as low as it can be."
    )
    return (
        f"A {effort} search reaches {answer.observed:.3f} here, and on average {answer.nulls.mean():.3f} on "
        f"{count:,} random networks with the same degrees. {ending}"
    )


def histogram(answer: ls.ChanceResult) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The counts and their edges. An edge lies on the observed value, so no bar has nulls from both sides."""
    whole = np.ptp(np.append(answer.nulls, answer.observed))
    width = max(np.ptp(answer.nulls) / (1.5 * math.sqrt(len(answer.nulls))), whole / _MOST_BARS_ACROSS)
    width = width if whole > 1e-9 else 0.001
    bars = np.floor((answer.nulls - answer.observed) / width + 1e-6).astype(np.int64)
    return np.bincount(bars - bars.min()), answer.observed + width * np.arange(bars.min(), bars.max() + 2)
