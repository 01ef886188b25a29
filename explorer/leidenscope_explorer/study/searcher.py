"""Turns changes of the state into searches, and their results back into state."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import leidenscope as ls
from leidenscope.partition import on_network
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.scene import Points

from .state.dataset import Dataset
from .state.groups import SETTINGS, Refusal, defaults
from .state.page_state import State
from .state.ranges import sizes_by
from .state.result import FoundBy, MeasuredResult, SearchResult, node_stability
from .state.search_options import SEARCH, plain_leiden_settings
from .state.snapshot import Snapshot
from .wording import explain
from .worker import Task, Worker

_PATIENCE = 0.25  # seconds for which an outdated quick search may still finish
_SETTLING = 0.2  # seconds of quiet before the thorough search starts
_MOST_EDGES_AT_ONCE = 100_000  # up to which a known result is measured on the event loop
_COMPILING = 1.0  # seconds; a first search that takes longer is compiling, or has far to go

_NO_ROOM = "A maximum of 0 leaves no room for any node. Choose a larger one."

solver_is_loaded = threading.Event()


@contextmanager
def _after(seconds: float, act: Callable[..., None], *arguments: Any) -> Iterator[None]:
    """Call `act` if the block takes that long, and never once it has ended."""
    timer = threading.Timer(seconds, act, arguments)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


class Searcher:
    def __init__(self, state: State, worker: Worker, snapshot: Callable[[], Snapshot]) -> None:
        self._state, self._snapshot = state, snapshot
        self._quick = worker.lane("slider", self._refused, _PATIENCE)
        self._thorough = worker.lane("background", self._refused)
        self._stability = worker.lane("background", self._failed)
        self._measuring = worker.lane("slider", self._failed)
        self._layout = worker.lane("files", self._failed)
        self._searched_for: tuple[int, str | None] = (0, None)  # values of `open_count` and `atlas`
        self._laid_out_for = 0

        state.watch(self.search, "open_count", *SETTINGS)
        state.watch(self._refine, "result", "dragging")
        state.watch(self._measure, "result", "reference")
        state.watch(self._assess_stability, "result", "color_by")
        state.watch(self._lay_out, "open_count", "layout")

    def show(self, result: MeasuredResult) -> None:
        state = self._state
        refusal = None if state.asks_for(result) else state.outcome.refusal
        named = replace(result, names=self._snapshot().names.texts(result.partition))
        changes = self._turning_to(result.dataset) | state.selection_in(named)
        state.update(result=named, refusal=refusal, trace_step=None, **changes)

    def _turn_to(self, dataset: Dataset) -> None:
        self._state.update(**self._turning_to(dataset))

    def _turning_to(self, dataset: Dataset) -> dict[str, Any]:
        return {} if dataset is self._state.data.dataset else {"dataset": dataset}

    def _failed(self, error: Exception) -> None:
        self._state.outcome.message = explain(error)

    def _refused(self, error: Exception) -> None:
        suggestions = getattr(error, "suggestions", ())
        # The library's advice on a maximum of 0 is to leave it out, which the page cannot do.
        message = _NO_ROOM if suggestions and self._state.options.max_size == 0 else explain(error)
        self._state.outcome.refusal = Refusal(message, suggestions)

    def _result(
        self, found_by: FoundBy, settings: Mapping[str, Any]
    ) -> Callable[[Dataset, ls.Partition, ls.Partition], MeasuredResult]:
        """Takes what it needs now, as the result is put together on another thread."""
        state, names = self._state, self._snapshot().names
        first, is_first = (
            state.data.dataset.searched({**settings, "effort": "quick"}),
            state.outcome.result is None,
        )

        def result(dataset: Dataset, partition: ls.Partition, plain: ls.Partition) -> MeasuredResult:
            # A page that skips the quick result ends in the same colours as one that saw it.
            shown = None if is_first else state.outcome.result
            earlier = shown.coloring if shown else Coloring.like(first) if first else None
            coloring = names.color(on_network(partition, dataset.network), earlier)
            found = SearchResult(found_by, settings, coloring, adjustments=dataset.adjustments.of_edges)
            return MeasuredResult.of(dataset, found, plain, state.data.reference)

        return result

    def search(self, *_: object) -> None:
        state = self._state
        shown, settings, adjustments = state.data.dataset, state.settings(), state.adjustments
        self._thorough.cancel()
        self._stability.cancel()
        if self._searched_for != (state.data.open_count, state.adjusting.atlas):
            self._searched_for = (state.data.open_count, state.adjusting.atlas)
            self._quick.cancel()
        state.outcome.message = ""
        kept, ready = self._snapshot().result_for(settings, adjustments), shown.ready(adjustments)
        known = kept.partition if kept else ready.searched(settings) if ready else None
        if known is None or state.browser.dragging:
            self._search_quickly()
            return
        result, free = (
            self._result(kept.found_by if kept else "thorough", settings),
            plain_leiden_settings(settings),
        )
        self._quick.cancel()
        if ready and (plain := ready.searched(free)) and ready.network.n_edges <= _MOST_EDGES_AT_ONCE:
            self.show(result(ready, known, plain))  # so that a page can arrive with it
            return

        def measure(task: Task) -> MeasuredResult:
            dataset = shown.adjusted(adjustments)
            return result(dataset, known, dataset.search(free, task))

        self._quick.submit(measure, self.show)

    def _search_quickly(self) -> None:
        state = self._state
        shown, settings, adjustments = state.data.dataset, state.settings(), state.adjustments
        result, is_first, first_look = self._result("quick", settings), state.outcome.result is None, None
        if is_first and not solver_is_loaded.is_set():
            everything = float(sizes_by(shown.network, settings["node_sizes"]).sum())
            free = defaults(*SEARCH) | plain_leiden_settings(settings) | {"max_size": everything}
            first_look = self._result("quick", free)

        def search(task: Task) -> MeasuredResult:
            dataset = shown.adjusted(adjustments)
            try:
                return search_in(dataset, task)
            except ls.InputError:  # the network is as asked for, though it has no result
                task.report(self._turn_to, dataset)
                raise

        def search_in(dataset: Dataset, task: Task) -> MeasuredResult:
            with ExitStack() as stack:
                if first_look is not None:
                    # Plain Leiden compiles first, and gives the user something to look at meanwhile.
                    plain = ls.detect(
                        dataset.network, **plain_leiden_settings(settings), effort="quick", cancel=task
                    )
                    appearance = first_look(dataset, plain, plain)
                    stack.enter_context(_after(_COMPILING, task.report, self.show, appearance))
                partition = dataset.search({**settings, "effort": "quick"}, task, remember=is_first)
            solver_is_loaded.set()
            return result(dataset, partition, partition.at_step(0))  # every search starts with plain Leiden

        self._quick.submit(search, self.show)

    def _refine(self, *_: object) -> None:
        state = self._state
        if state.browser.dragging or state.current is None or state.current.found_by != "quick":
            self._thorough.cancel()
            return
        dataset, settings = state.data.dataset, state.settings()
        kept = self._snapshot().result_for(settings, dataset.adjustments)
        kept = kept if kept and kept.found_by != "quick" else None
        result = self._result(kept.found_by if kept else "thorough", settings)

        def search(task: Task) -> MeasuredResult:
            task.pause(_SETTLING)
            partition = kept.partition if kept else dataset.search(settings, task)
            return result(dataset, partition, dataset.search(plain_leiden_settings(settings), task))

        self._thorough.submit(search, self.show)

    def _measure(self, *_: object) -> None:
        state = self._state
        result, reference = state.outcome.result, state.data.reference
        if result is None or (result.reference and result.reference.partition) is reference:
            self._measuring.cancel()
            return
        self._measuring.submit(
            lambda _: result.against(reference), lambda measured: state.update(result=measured)
        )

    def _assess_stability(self, *_: object) -> None:
        state = self._state
        result = state.current
        known = (
            state.outcome.stability is not None
            and result is not None
            and state.outcome.stability[0] is result.coloring
        )
        if state.display.color_by != "stability" or result is None or known:
            self._stability.cancel()
            return
        self._stability.submit(
            lambda task: node_stability(result, task),
            lambda values: state.update(stability=(result.coloring, values)),
        )

    def _lay_out(self, *_: object) -> None:
        state = self._state
        if self._laid_out_for == state.data.open_count:
            return
        self._layout.cancel()
        if state.display.layout != "force":
            return
        self._laid_out_for, dataset = state.data.open_count, state.data.dataset
        if dataset.known_force_positions is not None:
            state.outcome.force_positions = dataset.known_force_positions
            return

        def lay_out(task: Task) -> Points:
            return dataset.force_positions(task.reporter(lambda done: state.update(force_progress=done)))

        self._layout.submit(lay_out, lambda positions: state.update(force_positions=positions))
