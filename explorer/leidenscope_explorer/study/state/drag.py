"""The previews of one drag of the size range, each of which continues from the one before."""

from collections.abc import Mapping
from typing import Any

import leidenscope as ls
from leidenscope.partition import on_network
from leidenscope.settings import settings_for

from ..worker import Task
from .dataset import Dataset
from .result import MeasuredResult

_RANGE = ("min_size", "max_size")
# Checks take time from the previews, so each further this many edges add a preview between two checks.
_EDGES_PER_PREVIEW = 100_000
_DRAWING_DELAY = 0.05  # seconds that a check leaves for drawing the preview first
_RESTING_DELAY = 2.0  # seconds after which a preview is checked in any case, if no other has followed it


class Drag:
    """Gives the previews that follow a result as its size range changes.

    `preview` and `check` are slow, and run on other threads. One of each may run at a time.

    Attributes:
        dataset: The dataset of the result at which the drag began.
        plain: Plain Leiden's partition, which the size range does not change.
    """

    def __init__(self, first: MeasuredResult) -> None:
        self.dataset, self.plain = first.dataset, first.plain.partition
        self._settings = first.settings
        self._latest = on_network(first.partition, first.dataset.network)
        # A fresh partition that a preview lagged behind, until the next preview has considered it.
        self._fresh: ls.Partition | None = None
        self._n_unchecked = 0  # previews since the last check

    def leads_to(self, dataset: Dataset | None, settings: Mapping[str, Any]) -> bool:
        """Whether a preview can stand for these settings, which is so if only the size range differs."""
        same_otherwise = all(
            value == self._settings[name] for name, value in settings.items() if name not in _RANGE
        )
        # The paper's penalty method is there to be watched as it was published.
        return dataset is self.dataset and same_otherwise and settings["method"] != "penalty"

    def preview(self, settings: Mapping[str, Any], task: Task) -> ls.Partition:
        """Return the next preview. It takes up a fresh search if the last ones fell behind that."""
        from leidenscope.search.previews import lags, preview  # which imports Numba

        wanted, fresh = settings_for(self.dataset.network, **settings, effort="quick"), self._fresh
        partition = preview(self._latest, wanted, task)
        if fresh is not None:
            rival = fresh if fresh.internals.settings == wanted else preview(fresh, wanted, task)
            if lags(partition, rival):
                partition = rival
        task.check()  # the next one must continue from what the user saw
        self._latest = partition
        self._n_unchecked += 1
        if self._fresh is fresh:
            self._fresh = None
        return partition

    def check(self, partition: ls.Partition, task: Task) -> bool:
        """Return whether a preview lags behind a fresh quick search. If so, the next one considers that.

        On a large network most previews go unchecked while the slider moves, and count as not lagging.
        """
        from leidenscope.search.previews import lags

        is_due = self._n_unchecked * _EDGES_PER_PREVIEW >= partition.network.n_edges
        task.pause(_DRAWING_DELAY if is_due else _RESTING_DELAY)
        if task.superseded and not is_due:
            return False
        self._n_unchecked = 0
        try:
            fresh = ls.detect(partition.network, **partition.settings, cancel=task)
        except ls.InfeasibleError:  # continuing has found what a fresh search does not
            return False
        has_lagged = lags(partition, fresh)
        if has_lagged:
            self._fresh = fresh
        return has_lagged
