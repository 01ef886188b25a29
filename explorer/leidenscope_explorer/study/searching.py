"""Turns changes of the state into searches, and their results back into state."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import leidenscope as ls

from ..drawing.colors import Colored
from ..drawing.force import force_layout
from ..drawing.scene import Points
from .ranges import sizes_by
from .result import Found, Result, Stage, node_stability, without_limits
from .state import SETTINGS, Problem, State, defaults
from .wording import explain
from .work import Work
from .worker import Task, Worker

_PATIENCE = 0.25  # seconds for which an outdated quick search may still finish
_SETTLING = 0.2  # seconds of quiet before the thorough search starts
_MOST_EDGES_AT_ONCE = 100_000  # up to which a known result is measured on the event loop
_COMPILING = 1.0  # seconds; a first search that takes longer is compiling, or has far to go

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
        self._searched_for, self._laid_out_for = 0, 0  # values of `opened`

        state.param.watch(self._search, ["opened", *SETTINGS])
        state.param.watch(self._refine, ["result", "dragging"])
        state.param.watch(self._measure, ["result", "reference"])
        state.param.watch(self._assess_stability, ["result", "color_by"])
        state.param.watch(self._lay_out, ["opened", "layout"])

    def show(self, result: Result) -> None:
        state = self._state
        problem = None if result.settings == state.settings() else state.problem
        named = replace(result, names=self._work().names.texts(result.partition))
        state.param.update(result=named, problem=problem, step=None)

    def _failed(self, error: Exception) -> None:
        self._state.message = explain(error)

    def _refused(self, error: Exception) -> None:
        self._state.problem = Problem(explain(error), getattr(error, "suggestions", ()))

    def _result(
        self, stage: Stage, settings: Mapping[str, Any]
    ) -> Callable[[ls.Partition, ls.Partition], Result]:
        """Takes what it needs now, as the result is put together on another thread."""
        state, document, names = self._state, self._state.document, self._work().names
        first, is_first = document.searched({**settings, "effort": "quick"}), state.result is None

        def result(partition: ls.Partition, plain: ls.Partition) -> Result:
            # A page that skips the quick result ends in the same colours as one that saw it.
            shown = None if is_first else state.result
            earlier = shown.found if shown else Colored.like(first) if first else None
            return Result.of(
                document, Found(stage, settings, names.color(partition, earlier)), plain, state.reference
            )

        return result

    def _search(self, *_: object) -> None:
        state = self._state
        document, settings = state.document, state.settings()
        self._thorough.cancel()
        self._stability.cancel()
        if self._searched_for != state.opened:
            self._searched_for = state.opened
            self._quick.cancel()
        state.message = ""
        kept = self._work().result_for(settings)
        known = kept.partition if kept else document.searched(settings)
        if known is None or state.dragging:
            self._search_quickly()
            return
        result, free = self._result(kept.stage if kept else "thorough", settings), without_limits(settings)
        self._quick.cancel()
        if (plain := document.searched(free)) and document.network.n_edges <= _MOST_EDGES_AT_ONCE:
            self.show(result(known, plain))  # so that a page can arrive with it
        else:
            self._quick.submit(lambda task: result(known, document.search(free, task)), self.show)

    def _search_quickly(self) -> None:
        document, settings = self._state.document, self._state.settings()
        result, is_first = self._result("quick", settings), self._state.result is None

        everything = float(sizes_by(document.network, settings["node_sizes"]).sum()) if is_first else 0
        first_look = self._result(
            "quick", defaults(*SETTINGS) | without_limits(settings) | {"max_size": everything}
        )

        def search(task: Task) -> Result:
            with ExitStack() as stack:
                if is_first and not solver_is_loaded.is_set():
                    # Plain Leiden compiles first, and gives the user something to look at meanwhile.
                    plain = ls.detect(
                        document.network, **without_limits(settings), effort="quick", cancel=task
                    )
                    stack.enter_context(_after(_COMPILING, task.report, self.show, first_look(plain, plain)))
                partition = document.search({**settings, "effort": "quick"}, task, remember=is_first)
            solver_is_loaded.set()
            return result(partition, partition.at_step(0))  # every search starts with plain Leiden

        self._quick.submit(search, self.show)

    def _refine(self, *_: object) -> None:
        state = self._state
        if state.dragging or state.current is None or state.current.stage != "quick":
            self._thorough.cancel()
            return
        document, settings = state.document, state.settings()
        kept = self._work().result_for(settings)
        kept = kept if kept and kept.stage != "quick" else None
        result = self._result(kept.stage if kept else "thorough", settings)

        def search(task: Task) -> Result:
            task.pause(_SETTLING)
            partition = kept.partition if kept else document.search(settings, task)
            return result(partition, document.search(without_limits(settings), task))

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
        if document.geometry.known_force_positions is not None:
            state.force_positions = document.geometry.known_force_positions
            return

        def lay_out(task: Task) -> Points:
            progress = task.reporter(lambda done: setattr(state, "force_progress", done))
            return document.geometry.force_positions(lambda: force_layout(document.network, progress))

        self._layout.submit(lay_out, lambda positions: setattr(state, "force_positions", positions))
