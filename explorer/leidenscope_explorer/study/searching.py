"""Turns changes of the state into searches, and their results back into state."""

from collections.abc import Mapping
from typing import Any

import leidenscope as ls

from ..drawing.force import force_layout
from .document import Document
from .origin import Origin
from .result import Result, node_stability, without_limits
from .saving import restore
from .state import SETTINGS, Problem, State
from .worker import Task, Worker, explain

_PATIENCE = 0.25  # seconds for which an outdated quick search may still finish
_SETTLING = 0.2  # seconds of quiet before the thorough search starts


class Controller:
    def __init__(self, state: State, worker: Worker) -> None:
        self._state = state
        self._quick = worker.lane("slider", self._refused, _PATIENCE)
        self._thorough = worker.lane("background", self._refused)
        self._stability = worker.lane("background", self._failed)
        self._measuring = worker.lane("slider", self._failed)
        self._layout = worker.lane("files", self._failed)
        self._loading = worker.lane("files", self._failed)
        self._document: Document | None = None
        self._layout_started = False
        self._thorough_plain: tuple[object, ls.Partition] | None = None

        state.param.watch(self._search, ["document", *SETTINGS])
        state.param.watch(self._refine, ["result", "dragging"])
        state.param.watch(self._measure, ["result", "reference"])
        state.param.watch(self._assess_stability, ["result", "color_by"])
        state.param.watch(self._lay_out, ["document", "layout"])

    def load(self, origin: Origin, changes: Mapping[str, Any] | None = None) -> None:
        """Open another network. If that fails, the current work stays as it is."""

        def done(document: Document) -> None:
            self._state.activity = ""
            self._state.open(document, changes)

        self._state.activity = f"Loading {origin.title}"
        self._loading.submit(lambda _: Document.open(origin).prepared(), done)

    def _failed(self, error: Exception) -> None:
        self._state.param.update(message=explain(error), activity="")

    def _refused(self, error: Exception) -> None:
        self._state.problem = Problem(explain(error), getattr(error, "suggestions", ()))

    def _search(self, *_: object) -> None:
        state = self._state
        document, settings = state.document, state.settings()
        self._thorough.cancel()
        self._stability.cancel()
        state.message = ""
        if document is not self._document:
            self._document, self._thorough_plain, self._layout_started = document, None, False
            for lane in (self._quick, self._measuring, self._layout):
                lane.cancel()
            if document.results:
                self._quick.submit(lambda _: restore(document, settings), self._show_restored)
                return
        self._search_quickly()

    def _search_quickly(self) -> None:
        state = self._state
        network, settings = state.document.network, state.settings()

        def search(task: Task) -> Result:
            partition = ls.detect(network, **settings, effort="quick", cancel=task)
            # Every search starts with plain Leiden, which saves a second run.
            return Result.of(
                "quick", settings, partition, partition.at_step(0), state.reference, state.result
            )

        self._quick.submit(search, self._show)

    def _show(self, result: Result) -> None:
        state = self._state
        problem = None if result.settings == state.settings() else state.problem
        state.param.update(result=result.named_like(state.result), problem=problem, step=None)

    def _show_restored(self, restored: tuple[Result | None, dict[str, Result]]) -> None:
        self._state.param.update(result=restored[0], pins=restored[1])
        if not self._state.is_current:
            self._search_quickly()

    def _refine(self, *_: object) -> None:
        state = self._state
        if state.dragging or not state.is_current or state.result.stage != "quick":
            self._thorough.cancel()
            return
        network, settings, known = state.document.network, state.settings(), self._thorough_plain

        def search(task: Task) -> tuple[Result, tuple[object, ls.Partition]]:
            task.pause(_SETTLING)
            partition = ls.detect(network, **settings, threads=1, cancel=task)
            free = without_limits(settings)
            plain = (
                known[1] if known and known[0] == free else ls.detect(network, **free, threads=1, cancel=task)
            )
            return Result.of("thorough", settings, partition, plain, state.reference, state.result), (
                free,
                plain,
            )

        def done(outcome: tuple[Result, tuple[object, ls.Partition]]) -> None:
            self._thorough_plain = outcome[1]
            self._show(outcome[0])

        self._thorough.submit(search, done)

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
        result = state.result
        known = state.stability is not None and result is not None and state.stability[0] is result.found
        if state.color_by != "stability" or not state.is_current or known:
            self._stability.cancel()
            return
        self._stability.submit(
            lambda task: node_stability(result, task),
            lambda values: setattr(state, "stability", (result.found, values)),
        )

    def _lay_out(self, *_: object) -> None:
        state = self._state
        if state.layout != "force" or self._layout_started:
            return
        self._layout_started, document = True, state.document

        def lay_out(task: Task) -> Any:
            def progress(done: float) -> None:
                task.check()
                task.report(setattr, state, "force_progress", done)

            return document.geometry.force_positions(lambda: force_layout(document.network, progress))

        self._layout.submit(lay_out, lambda positions: setattr(state, "force_positions", positions))
