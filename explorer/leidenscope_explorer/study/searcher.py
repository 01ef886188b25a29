"""Turns changes of the state into searches, and their results back into state.

Each change of the settings starts a quick search, so that the picture follows a slider. Once the user pauses,
a thorough search replaces that result. While the size range is dragged, previews that continue from each
other take the place of quick searches.
"""

import math
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any

import leidenscope as ls
from leidenscope.partition import on_network
from leidenscope.plotting.colors import Coloring

from .state.dataset import Dataset
from .state.drag import Drag
from .state.groups import SETTINGS, defaults
from .state.page_state import State
from .state.ranges import sizes_by
from .state.refusals import refusal_for
from .state.result import FoundBy, MeasuredResult, SearchResult
from .state.search_options import SEARCH, is_steered, plain_leiden_settings
from .state.snapshot import Snapshot
from .wording import explain
from .worker import Task, Worker

_GRACE_PERIOD = 0.25  # seconds from its start within which an outdated quick search may still finish
_PREVIEW_GRACE_PERIOD = 1.0  # the same for a preview, which takes less than this on a million edges
_THOROUGH_DELAY = 0.2  # seconds without a change before the thorough search starts
_MAX_EDGES_ON_EVENT_LOOP = 100_000  # up to this size, a known result is measured without another thread
_PLACEHOLDER_DELAY = 1.0  # seconds; a first search that takes longer is compiling, or has far to go

# Set once any page has finished a search, which means that Numba has compiled or loaded the kernels.
solver_is_loaded = threading.Event()

# Makes the result to show from a dataset, the partition that was found, and plain Leiden's partition.
_ResultBuilder = Callable[[Dataset, ls.Partition, ls.Partition], MeasuredResult]


def awaits_steering_kernels(settings: Mapping[str, Any]) -> bool:
    """Whether a search with these settings must first compile the kernels that only rules need."""
    if not (is_steered(settings) and solver_is_loaded.is_set()):  # before that, importing them is slow too
        return False
    from leidenscope.leiden.compiler import awaits_caching
    from leidenscope.leiden.exchanging import gain_of_move

    return awaits_caching(gain_of_move)  # which is among the last that such a search needs


@contextmanager
def _call_if_slower_than(seconds: float, function: Callable[..., None], *arguments: Any) -> Iterator[None]:
    """Call `function` on another thread if the block takes that long, but never after the block has ended."""
    timer = threading.Timer(seconds, function, arguments)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


class Searcher:
    """Watches one page's state, and keeps its result up to date.

    Its methods run on the event loop. The jobs that they submit run on other threads, and never set the
    state. `get_snapshot` returns the study's latest snapshot, which has the names and the kept results.
    """

    def __init__(self, state: State, worker: Worker, get_snapshot: Callable[[], Snapshot]) -> None:
        self._state, self._get_snapshot = state, get_snapshot
        self._quick = worker.new_runner("slider", self._show_refusal, _GRACE_PERIOD)
        self._previews = worker.new_runner("slider", self._show_refusal, _PREVIEW_GRACE_PERIOD)
        # A check that has begun runs to its end, or a steady drag would never be checked.
        self._checks = worker.new_runner("background", self._show_error, math.inf)
        self._thorough = worker.new_runner("background", self._show_refusal)
        self._searched_for: tuple[int, str | None] = (0, None)  # `open_count` and `atlas` at the last search
        self._drag: Drag | None = None  # from the first preview until another kind of result is on show
        self._settled: SearchResult | None = None  # what the nodes that move are counted against

        state.watch(self.search, "open_count", *SETTINGS)
        state.watch(
            self._search_thoroughly, "result", "dragging", "awaits_scale", "known_fit", "resolution_from"
        )

    def show(self, result: MeasuredResult) -> None:
        """Put a result into the state, with the user's names and the dataset that it was found on."""
        state = self._state
        # An outdated result does not lift the refusal of the current settings.
        refusal = None if state.asks_for(result) else state.outcome.refusal
        named = self._get_snapshot().ready_to_show(result)
        changes = self._dataset_change(result.dataset) | state.selection_in(named)
        if result.found_by != "preview":
            self._end_drag()
        moved_from = self._partition_before(named)
        state.update(result=named, moved_from=moved_from, refusal=refusal, trace_step=None, **changes)

    def forget_settled(self) -> None:
        """Have the next result count as a first one, which is not compared with the result on show."""
        self._settled = None

    def _partition_before(self, result: SearchResult) -> ls.Partition | None:
        """Return the settled partition from before the change that led to this result, and note the result.

        Until a first thorough search has ended, the first quick result counts as settled.
        """
        before = self._settled
        if before is not None and not before.is_final and before.is_for(result.settings, result.adjustments):
            before = None  # nothing was changed
        is_first = (
            self._settled is None and self._state.asks_for(result) and not self._state.outcome.awaits_scale
        )
        if result.is_final or is_first:
            self._settled = result.without_measures()
        return None if before is None else before.partition

    def search(self, *_: object) -> None:
        """Get a result for the current settings: a known one, or else a preview or a quick one."""
        state = self._state
        self._thorough.cancel()
        if self._searched_for[0] != state.data.open_count:
            self._settled = None
        if self._searched_for != (state.data.open_count, state.adjusting.atlas):
            # A result for other nodes or coordinates must not arrive, even within the grace period.
            self._searched_for = (state.data.open_count, state.adjusting.atlas)
            self._quick.cancel()
        state.outcome.message = ""
        known = self._known_partition()
        if known is not None and not state.browser.dragging:
            self._end_drag()
            self._show_known(*known)
        elif (drag := self._drag_to_continue()) is not None:
            self._drag = drag
            self._preview(drag)
        else:
            self._end_drag()
            self._search_quickly()

    # Previews, while the size range is dragged.

    def _drag_to_continue(self) -> Drag | None:
        """Return the drag from whose last partition the current settings can be reached, if there is one.

        The last move of a slider may arrive together with its release, so a drag outlasts that.
        """
        state, drag = self._state, self._drag
        if drag is None and state.browser.dragging and state.outcome.result is not None:
            drag = Drag(state.outcome.result)
        dataset = state.data.dataset.cached_variant(state.adjustments)
        return drag if drag is not None and drag.leads_to(dataset, state.settings()) else None

    def _end_drag(self) -> None:
        self._drag = None
        self._previews.cancel()
        self._checks.cancel()

    def _preview(self, drag: Drag) -> None:
        """Show the next preview, and then have a fresh search check it without keeping the user waiting."""
        settings = self._state.settings()
        build_result = self._result_builder("preview", settings)

        def job(task: Task) -> MeasuredResult:
            return build_result(drag.dataset, drag.preview(settings, task), drag.plain)

        def show(result: MeasuredResult) -> None:
            self.show(result)
            if self._state.browser.dragging:
                self._checks.submit(partial(drag.check, result.partition), catch_up)

        def catch_up(has_lagged: bool) -> None:
            # After the release, the thorough result comes next. An outdated preview has a successor.
            if has_lagged and self._state.browser.dragging and self._state.current is not None:
                self._preview(drag)

        self._quick.cancel()
        self._previews.submit(job, show)

    # Results that do not depend on the way to their settings.

    def _known_partition(self) -> tuple[ls.Partition, FoundBy] | None:
        """Look for a final partition for the current settings, in the study and then in the dataset."""
        settings, adjustments = self._state.settings(), self._state.adjustments
        if (kept := self._get_snapshot().result_for(settings, adjustments)) is not None:
            return kept.partition, kept.found_by
        dataset = self._state.data.dataset.cached_variant(adjustments)
        partition = None if dataset is None else dataset.cached_search(settings)
        return None if partition is None else (partition, "thorough")

    def _show_known(self, partition: ls.Partition, found_by: FoundBy) -> None:
        """Show a partition that needs no search. Plain Leiden's, which goes beside it, may need one."""
        state = self._state
        shown, settings, adjustments = state.data.dataset, state.settings(), state.adjustments
        build_result = self._result_builder(found_by, settings)
        plain_settings = plain_leiden_settings(settings)
        self._quick.cancel()
        cached = shown.cached_variant(adjustments)
        if cached is not None:
            plain = cached.cached_search(plain_settings)
            if plain is not None and cached.network.n_edges <= _MAX_EDGES_ON_EVENT_LOOP:
                self.show(build_result(cached, partition, plain))  # at once, so that a new page has it
                return

        def job(task: Task) -> MeasuredResult:
            dataset = shown.adjusted(adjustments)
            return build_result(dataset, partition, dataset.search(plain_settings, task))

        self._quick.submit(job, self.show)

    def _search_quickly(self) -> None:
        """Start a quick search, which first builds the adjusted network if that is needed."""
        state = self._state
        shown, settings, adjustments = state.data.dataset, state.settings(), state.adjustments
        build_result, is_first = self._result_builder("quick", settings), state.outcome.result is None
        # The very first search may have to compile. Plain Leiden compiles sooner, so its result can stand in.
        build_placeholder = None
        if is_first and not solver_is_loaded.is_set():
            total_size = float(sizes_by(shown.network, settings["node_sizes"]).sum())
            no_limits = defaults(*SEARCH) | plain_leiden_settings(settings) | {"max_size": total_size}
            build_placeholder = self._result_builder("quick", no_limits)

        def job(task: Task) -> MeasuredResult:
            dataset = shown.adjusted(adjustments)
            try:
                return search_in(dataset, task)
            except ls.InputError:  # the settings have no result, but the adjusted network is still shown
                task.report(self._show_dataset, dataset)
                raise

        def search_in(dataset: Dataset, task: Task) -> MeasuredResult:
            with ExitStack() as stack:
                if build_placeholder is not None:
                    plain = ls.detect(
                        dataset.network, **plain_leiden_settings(settings), effort="quick", cancel=task
                    )
                    placeholder = build_placeholder(dataset, plain, plain)
                    stack.enter_context(
                        _call_if_slower_than(_PLACEHOLDER_DELAY, task.report, self.show, placeholder)
                    )
                partition = dataset.search({**settings, "effort": "quick"}, task, remember=is_first)
            solver_is_loaded.set()
            # The first step of every search is plain Leiden.
            return build_result(dataset, partition, partition.at_step(0))

        self._quick.submit(job, self.show)

    def _search_thoroughly(self, *_: object) -> None:
        """Replace a quick result or a preview with a thorough one, once the user has let go of the slider."""
        state = self._state
        # In each of these cases the settings are about to change again.
        is_passing = state.browser.dragging or state.outcome.awaits_scale or state.awaits_fit
        if is_passing or state.current is None or state.current.is_final:
            self._thorough.cancel()
            return
        self._previews.cancel()  # one more that catches up would be a needless jump
        self._checks.cancel()
        dataset, settings = state.data.dataset, state.settings()
        kept = self._get_snapshot().result_for(settings, dataset.adjustments)
        if kept is not None and kept.found_by == "quick":
            kept = None
        build_result = self._result_builder(kept.found_by if kept else "thorough", settings)

        def job(task: Task) -> MeasuredResult:
            task.pause(_THOROUGH_DELAY)
            partition = kept.partition if kept else dataset.search(settings, task)
            return build_result(dataset, partition, dataset.search(plain_leiden_settings(settings), task))

        self._thorough.submit(job, self.show)

    def _result_builder(self, found_by: FoundBy, settings: Mapping[str, Any]) -> _ResultBuilder:
        """Return a function that colours and measures a partition, for a job to call on its own thread."""
        state, names = self._state, self._get_snapshot().names
        cached_quick = state.data.dataset.cached_search({**settings, "effort": "quick"})
        is_first = state.outcome.result is None
        kept = self._get_snapshot().result_for(settings, state.adjustments)
        is_by_hand = found_by == "edited" and kept is not None and kept.is_by_hand
        # After previews, which the user has watched, the thorough result continues from the last of them.
        settled = None
        if found_by == "thorough" and self._drag is None and self._settled is not None:
            settled = self._settled.coloring

        def build(dataset: Dataset, partition: ls.Partition, plain: ls.Partition) -> MeasuredResult:
            shown = None if is_first else state.outcome.result
            if shown is not None:
                earlier = shown.coloring
            elif cached_quick is not None:
                # A page that skips the quick result ends in the same colours as one that saw it.
                earlier = Coloring.for_partition(cached_quick)
            else:
                earlier = None
            coloring = names.coloring_for(on_network(partition, dataset.network), earlier, settled)
            adjustments = dataset.adjustments.without_atlas
            result = SearchResult(
                found_by, settings, coloring, adjustments=adjustments, is_by_hand=is_by_hand
            )
            return MeasuredResult.of(dataset, result, plain, state.data.reference)

        return build

    def _show_dataset(self, dataset: Dataset) -> None:
        self._state.update(**self._dataset_change(dataset))

    def _dataset_change(self, dataset: Dataset) -> dict[str, Any]:
        """Return the change to the state that shows this dataset, which is empty if it is on show."""
        return {} if dataset is self._state.data.dataset else {"dataset": dataset}

    def _show_error(self, error: Exception) -> None:
        self._state.outcome.message = explain(error)

    def _show_refusal(self, error: Exception) -> None:
        self._state.outcome.refusal = refusal_for(error, self._state)
