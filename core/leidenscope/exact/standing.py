"""The best partition and the lowest bound so far, which all models share."""

import math

import numpy as np
from numpy.typing import NDArray

from ..partition import Partition, TraceStep
from .objective import PRECISION, Instance


class Standing:
    """`value`, `floor` and `ceiling` are sums of the instance's gains."""

    def __init__(self, instance: Instance, start: Partition, gap: float, model: str) -> None:
        self.instance, self.partition, self.value = instance, start, instance.value(start.labels)
        self.ceiling, self.model = _neighbourhood_bound(instance), model
        self._start, self._gap = start, gap

    @property
    def floor(self) -> int:
        """Only a partition above this is worth finding."""
        instance, found = self.instance, self.partition.modularity
        near_enough = (found + self._gap * abs(found) - instance.constant) * instance.scale
        attainable = min(near_enough, float(np.abs(instance.gains).sum()))
        return max(math.floor(attainable), self.value + math.floor(PRECISION / 4 * instance.scale))

    @property
    def upper_bound(self) -> float:
        return self.instance.modularity(self.ceiling)

    @property
    def settled(self) -> bool:
        found = self.partition.modularity
        return self.ceiling <= self.floor or self.upper_bound - found <= PRECISION

    def offer(self, labels: NDArray[np.int64]) -> None:
        """Keep a partition within the limits if it is better."""
        start = self._start
        rival = Partition(
            start.network,
            labels,
            start.internals.settings,
            (*start.internals.steps, TraceStep("exact", 0.0, labels)),
        )
        if rival.modularity > self.partition.modularity:
            self.partition, self.value = rival, self.instance.value(labels)

    def cap(self, bound: float, model: str) -> None:
        """Note that `model` has shown no partition to exceed `bound`."""
        if bound < self.ceiling:
            self.ceiling, self.model = math.floor(bound), model


def _neighbourhood_bound(instance: Instance) -> float:
    """What could be gained if every node chose its companions by itself."""
    gains = instance.gains[instance.pair_numbers()].astype(float)
    np.fill_diagonal(gains, -np.inf)
    best_first = -np.sort(-gains, axis=1)[:, : instance.largest - 1]
    needed = instance.smallest - 1
    return float(best_first[:, :needed].sum() + np.maximum(best_first[:, needed:], 0).sum()) / 2
