"""The slow work that helps a user judge the settings: the fitted resolution, and a fair plain Leiden.

Both wait for the final result, so that they never hold it up. Only a page that follows the fitted resolution
needs the fit first.
"""

import leidenscope as ls
from leidenscope.analysis.same_count import plain_with_count
from leidenscope.monitor import Monitor
from leidenscope.settings import settings_for

from .state.groups import SETTINGS
from .state.guidance import FitInputs, KnownFit, SameCount
from .state.page_state import State
from .state.result import MeasuredResult
from .wording import explain
from .worker import Task, Worker


class Advisor:
    """Watches one page's state, and keeps its fields `known_fit` and `known_same_count` up to date.

    While the page follows the fitted resolution, it also sets `resolution`.
    """

    def __init__(self, state: State, worker: Worker) -> None:
        self._state = state
        self._fitting = worker.new_runner("background", self._give_up_fitting)
        self._counting = worker.new_runner("background", self._show_error)
        self._being_fitted: tuple[int, FitInputs] | None = None  # with the `open_count` at that time
        state.watch(
            self._fit,
            "result",
            "refusal",
            "dragging",
            "resolution_from",
            "known_fit",
            "awaits_scale",
            "tab",
            *SETTINGS,
        )
        state.watch(self._find_same_count, "result", "reference", "dragging", *SETTINGS)

    def _fit(self, *_: object) -> None:
        """Follow the fit for the current settings if it is known, or else compute it where it is needed."""
        state = self._state
        if state.fit is not None and state.follows_fit and not state.browser.dragging:
            state.options.resolution = state.fit.resolution
        wanted = (state.data.open_count, state.fit_inputs)
        if state.fit is not None or state.browser.dragging or wanted != self._being_fitted:
            self._fitting.cancel()
            self._being_fitted = None
        if self._being_fitted is not None or not self._needs_fit():
            return
        self._being_fitted = wanted
        shown, inputs = state.data.dataset, state.fit_inputs

        def job(task: Task) -> KnownFit:
            from leidenscope.search.fitting import fit_resolution

            network = shown.adjusted(inputs.adjustments).network
            settings = settings_for(network, **inputs.settings)
            return KnownFit(inputs, fit_resolution(network, settings, 1, Monitor(cancel=task)))

        self._fitting.submit(job, state.setter("known_fit"))

    def _needs_fit(self) -> bool:
        state = self._state
        is_range_passing = state.browser.dragging or state.outcome.awaits_scale
        if state.fit is not None or is_range_passing:
            return False
        return state.follows_fit or (state.display.tab == "Overview" and self._final_result() is not None)

    def _give_up_fitting(self, error: Exception) -> None:
        """Settings that cannot be used have no fit, and the search's refusal explains them."""
        if not isinstance(error, ls.InputError):
            self._state.update(resolution_from="user", message=explain(error))

    def _final_result(self) -> MeasuredResult | None:
        result = self._state.current
        if result is None or self._state.browser.dragging or not result.is_final:
            return None
        return result

    def _find_same_count(self, *_: object) -> None:
        """Run plain Leiden with the final result's number of communities."""
        state = self._state
        result, reference, known = self._final_result(), state.data.reference, state.outcome.known_same_count
        if result is None or state.same_count is not None:
            self._counting.cancel()
            return

        def job(task: Task) -> SameCount:
            network = result.partition.network
            settings = settings_for(network, **result.settings)
            if known is not None and known.beside is result.partition:  # only the reference is new
                plain, count = known.partition, known.n_communities
            else:
                plain, count = plain_with_count(result.partition, result.plain.partition, settings, task)
            rescored = ls.Partition(network, plain.labels, settings)
            _ = rescored.quality, rescored.modularity  # so that the event loop need not compute them
            ami = None if reference is None else ls.ami(plain, reference)
            return SameCount(result.partition, plain, count, rescored, reference, ami)

        self._counting.submit(job, state.setter("known_same_count"))

    def _show_error(self, error: Exception) -> None:
        self._state.outcome.message = explain(error)
