"""The slow work behind an edit, such as a repair: what the page says meanwhile, and when it is given up."""

from collections.abc import Callable
from typing import TypeVar

import leidenscope as ls

from .numbers import format_number
from .state.edit_status import EditReport
from .state.groups import SETTINGS
from .state.page_state import State
from .state.refusals import refusal_for
from .wording import explain
from .worker import Task, Worker

T = TypeVar("T")

REPAIRING, SPLITTING, SEARCHING = "Repairing", "Splitting", "Searching again"


class EditJobs:
    """Runs one job at a time on the result on show. Any other change of the result or settings ends it."""

    def __init__(self, state: State, worker: Worker) -> None:
        self._state = state
        self._runner = worker.new_runner("slider", self._show_failure)
        self._busy_with: ls.Partition | None = None  # which is being repaired, split or replaced
        state.watch(self.stop, *SETTINGS, precedence=-1)
        state.watch(self._stop_if_replaced, "result", "refusal")

    @property
    def is_busy(self) -> bool:
        return self._busy_with is not None

    def start(
        self, activity: str, partition: ls.Partition, job: Callable[[Task], T], done: Callable[[T], None]
    ) -> None:
        """Run a job on a partition on another thread, while the page says `activity`."""
        self._busy_with, self._state.outcome.activity = partition, activity
        self._runner.submit(job, done)

    def wait_for_search(self, partition: ls.Partition) -> None:
        """Say that a search is under way, until its result has replaced this partition."""
        self._busy_with, self._state.outcome.activity = partition, SEARCHING

    def stop(self, *_: object) -> None:
        """Give up the job, if there is one."""
        self._runner.cancel()
        self._busy_with = None
        if self._state.outcome.activity in (REPAIRING, SPLITTING, SEARCHING):
            self._state.outcome.activity = ""

    def _stop_if_replaced(self, *_: object) -> None:
        state = self._state
        is_replaced = state.current is not None and state.current.partition is not self._busy_with
        if self._busy_with is not None and (is_replaced or state.outcome.refusal is not None):
            self.stop()

    def _show_failure(self, error: Exception) -> None:
        state, partition = self._state, self._busy_with
        was_repairing = state.outcome.activity == REPAIRING
        self.stop()
        if partition is None or not isinstance(error, ls.InputError):
            state.outcome.message = explain(error)
        elif was_repairing and isinstance(error, ls.InfeasibleError):
            refusal = refusal_for(error, state)
            ranges = {
                f"Use {format_number(low)} to {format_number(high)}": {"min_size": low, "max_size": high}
                for low, high in refusal.suggestions
            }
            text = f"No repair. {refusal.message}"
            state.outcome.edit_report = EditReport(partition, text, dict(refusal.answers) | ranges)
        else:
            state.outcome.edit_report = EditReport(partition, explain(error))
