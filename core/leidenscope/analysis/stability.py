"""Stability: how much a result depends on the seed, defined as in the column of that name in a sweep."""

import itertools
import math
from collections.abc import Iterable, Sequence

from numpy.typing import ArrayLike

from .compare import ami


def stability_of(labels: ArrayLike, others: Iterable[ArrayLike]) -> float:
    """Return a result's stability: its mean AMI with the results of other seeds, or NaN without any."""
    return _mean([ami(labels, other) for other in others])


def mean_stability(results: Sequence[ArrayLike]) -> float:
    """Return the mean of `stability_of` over the results of several seeds, each against the others."""
    return _mean([ami(one, other) for one, other in itertools.combinations(results, 2)])


def _mean(values: Sequence[float]) -> float:
    return sum(values) / len(values) if values else math.nan
