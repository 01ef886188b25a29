"""Turns changes of the state into searches, and their results back into state."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import leidenscope as ls
from leidenscope.adjusting import on_network

from ..drawing.colors import Colored
from ..drawing.scene import Points
from .document import Document
from .ranges import sizes_by
from .result import Found, Result, Stage, node_stability, without_limits
from .state import SEARCH, SETTINGS, Problem, State, defaults
from .wording import explain
from .work import Work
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


class Searching:
    def __init__(self, state: State, worker: Worker, work: Callable[[], Work]) -> None:
        self._state, self._work = state, work
        self._quick = worker.lane("slider", self._refused, _PATIENCE)
        self._thorough = worker.lane("background", self._refused)
        self._stability = worker.lane("background", self._failed)
        self._measuring = worker.lane("slider", self._failed)
        self._layout = worker.lane("files", self._failed)
        self._searched_for: tuple[int, str | None] = (0, None)  # values of `opened` and `atlas`
        self._laid_out_for = 0

        state.param.watch(self.search, ["opened", *SETTINGS])
        state.param.watch(self._refine, ["result", "dragging"])
        state.param.watch(self._measure, ["result", "reference"])
        state.param.watch(self._assess_stability, ["result", "color_by"])
        state.param.watch(self._lay_out, ["opened", "layout"])

    def show(self, result: Result) -> None:
        state = self._state
        problem = None if state.asks_for(result) else state.problem
        named = replace(result, names=self._work().names.texts(result.partition))
        changes = self._turning_to(result.document) | state.following_found_node(named)
        state.param.update(result=named, problem=problem, step=None, **changes)

    def _turn_to(self, document: Document) -> None:
        self._state.param.update(**self._turning_to(document))

    def _turning_to(self, document: Document) -> dict[str, Any]:
        return {} if document is self._state.document else {"document": document}

    def _failed(self, error: Exception) -> None:
        self._state.message = explain(error)

    def _refused(self, error: Exception) -> None:
        suggestions = getattr(error, "suggestions", ())
        # The library's advice on a maximum of 0 is to leave it out, which the page cannot do.
        message = _NO_ROOM if suggestions and self._state.max_size == 0 else explain(error)
        self._state.problem = Problem(message, suggestions)

    def _result(
        self, stage: Stage, settings: Mapping[str, Any]
    ) -> Callable[[Document, ls.Partition, ls.Partition], Result]:
        """Takes what it needs now, as the result is put together on another thread."""
        state, names = self._state, self._work().names
        first, is_first = state.document.searched({**settings, "effort": "quick"}), state.result is None

        def result(document: Document, partition: ls.Partition, plain: ls.Partition) -> Result:
            # A page that skips the quick result ends in the same colours as one that saw it.
            shown = None if is_first else state.result
            earlier = shown.found if shown else Colored.like(first) if first else None
            colored = names.color(on_network(partition, document.network), earlier)
            found = Found(stage, settings, colored, adjustments=document.adjustments.of_edges)
            return Result.of(document, found, plain, state.reference)

        return result

    def search(self, *_: object) -> None:
        state = self._state
        shown, settings, adjustments = state.document, state.settings(), state.adjustments
        self._thorough.cancel()
        self._stability.cancel()
        if self._searched_for != (state.opened, state.atlas):
            self._searched_for = (state.opened, state.atlas)
            self._quick.cancel()
        state.message = ""
        kept, ready = self._work().result_for(settings, adjustments), shown.ready(adjustments)
        known = kept.partition if kept else ready.searched(settings) if ready else None
        if known is None or state.dragging:
            self._search_quickly()
            return
        result, free = self._result(kept.stage if kept else "thorough", settings), without_limits(settings)
        self._quick.cancel()
        if ready and (plain := ready.searched(free)) and ready.network.n_edges <= _MOST_EDGES_AT_ONCE:
            self.show(result(ready, known, plain))  # so that a page can arrive with it
            return

        def measure(task: Task) -> Result:
            document = shown.adjusted(adjustments)
            return result(document, known, document.search(free, task))

        self._quick.submit(measure, self.show)

    def _search_quickly(self) -> None:
        state = self._state
        shown, settings, adjustments = state.document, state.settings(), state.adjustments
        result, is_first, first_look = self._result("quick", settings), state.result is None, None
        if is_first and not solver_is_loaded.is_set():
            everything = float(sizes_by(shown.network, settings["node_sizes"]).sum())
            free = defaults(*SEARCH) | without_limits(settings) | {"max_size": everything}
            first_look = self._result("quick", free)

        def search(task: Task) -> Result:
            document = shown.adjusted(adjustments)
            try:
                return search_in(document, task)
            except ls.InputError:  # the network is as asked for, though it has no result
                task.report(self._turn_to, document)
                raise

        def search_in(document: Document, task: Task) -> Result:
            with ExitStack() as stack:
                if first_look is not None:
                    # Plain Leiden compiles first, and gives the user something to look at meanwhile.
                    plain = ls.detect(
                        document.network, **without_limits(settings), effort="quick", cancel=task
                    )
                    look = first_look(document, plain, plain)
                    stack.enter_context(_after(_COMPILING, task.report, self.show, look))
                partition = document.search({**settings, "effort": "quick"}, task, remember=is_first)
            solver_is_loaded.set()
            return result(document, partition, partition.at_step(0))  # every search starts with plain Leiden

        self._quick.submit(search, self.show)

    def _refine(self, *_: object) -> None:
        state = self._state
        if state.dragging or state.current is None or state.current.stage != "quick":
            self._thorough.cancel()
            return
        document, settings = state.document, state.settings()
        kept = self._work().result_for(settings, document.adjustments)
        kept = kept if kept and kept.stage != "quick" else None
        result = self._result(kept.stage if kept else "thorough", settings)

        def search(task: Task) -> Result:
            task.pause(_SETTLING)
            partition = kept.partition if kept else document.search(settings, task)
            return result(document, partition, document.search(without_limits(settings), task))

        self._thorough.submit(search, self.show)

    def _measure(self, *_: object) -> None:
        state = self._state
        result, reference = state.result, state.reference
        if result is None or (result.reference and result.reference.partition) is reference:
            self._measuring.cancel()
            return
        self._measuring.submit(
            lambda _: result.against(reference), lambda measured: setattr(state, "result", measured)
        )

    def _assess_stability(self, *_: object) -> None:
        state = self._state
        result = state.current
        known = state.stability is not None and result is not None and state.stability[0] is result.found
        if state.color_by != "stability" or result is None or known:
            self._stability.cancel()
            return
        self._stability.submit(
            lambda task: node_stability(result, task),
            lambda values: setattr(state, "stability", (result.found, values)),
        )

    def _lay_out(self, *_: object) -> None:
        state = self._state
        if self._laid_out_for == state.opened:
            return
        self._layout.cancel()
        if state.layout != "force":
            return
        self._laid_out_for, document = state.opened, state.document
        if document.known_force_positions is not None:
            state.force_positions = document.known_force_positions
            return

        def lay_out(task: Task) -> Points:
            return document.force_positions(
                task.reporter(lambda done: setattr(state, "force_progress", done))
            )

        self._layout.submit(lay_out, lambda positions: setattr(state, "force_positions", positions))
