"""The best partition and the lowest bound so far, which all the exact models share."""

import math

import numpy as np
from numpy.typing import NDArray

from ..partition import Partition, TraceStep
from .instance import PRECISION, Instance


class Incumbent:
    """The best partition found so far, and how much better any other could be.

    Attributes:
        instance: The problem.
        partition: The best partition so far.
        value: Its value, which is a sum of the instance's gains.
        upper_bound: No partition has a higher value.
        model: The name of the model that gave that bound.
    """

    def __init__(self, instance: Instance, start: Partition, gap: float, model: str) -> None:
        self.instance, self.partition, self.value = instance, start, instance.value(start.labels)
        self.upper_bound, self.model = _neighbourhood_bound(instance), model
        self._start, self._gap = start, gap

    @property
    def cutoff(self) -> int:
        """The value that a partition must exceed to be worth finding, given the gap that the user allows."""
        instance, found = self.instance, self.partition.modularity
        near_enough = (found + self._gap * abs(found) - instance.constant) * instance.scale
        attainable = min(near_enough, float(np.abs(instance.gains).sum()))
        # Even with no gap allowed, a gain far below the precision is not worth finding.
        return max(math.floor(attainable), self.value + math.floor(PRECISION / 4 * instance.scale))

    @property
    def modularity_bound(self) -> float:
        """The upper bound, as a modularity."""
        return self.instance.modularity(self.upper_bound)

    @property
    def gap_closed(self) -> bool:
        """Whether the bound shows that no partition is left that is worth finding."""
        found = self.partition.modularity
        return self.upper_bound <= self.cutoff or self.modularity_bound - found <= PRECISION

    def update_partition(self, labels: NDArray[np.int64]) -> None:
        """Keep this partition if it is better. It must be within the limits."""
        start = self._start
        candidate = Partition(
            start.network,
            labels,
            start.internals.settings,
            (*start.internals.steps, TraceStep("exact", 0.0, labels)),
        )
        if candidate.modularity > self.partition.modularity:
            self.partition, self.value = candidate, self.instance.value(labels)

    def update_bound(self, bound: float, model: str) -> None:
        """Record that `model` has shown no partition to exceed `bound`, if that is the lowest bound yet."""
        if bound < self.upper_bound:
            self.upper_bound, self.model = math.floor(bound), model


def _neighbourhood_bound(instance: Instance) -> float:
    """Return a first bound: what could be gained if every node chose its companions by itself."""
    gains = instance.gains[instance.pair_numbers()].astype(float)
    np.fill_diagonal(gains, -np.inf)
    best_first = -np.sort(-gains, axis=1)[:, : instance.max_size - 1]
    needed = instance.min_size - 1
    return float(best_first[:, :needed].sum() + np.maximum(best_first[:, needed:], 0).sum()) / 2
