"""“How good is this?”: the exact solver, in the background."""

import threading
from typing import Any

import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.state.groups import SETTINGS
from ..study.state.search_options import exact_solver_settings
from ..study.worker import Task
from ..toolkit.markup import Text, tag
from ..toolkit.view import View

_SECONDS = 30
_SAME = 1e-8


class _EitherSet:
    def __init__(self, *events: Any) -> None:
        self._events = events

    def is_set(self) -> bool:
        return any(event.is_set() for event in self._events)


class ProofView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._lane = self.lane("proofs")
        self._stop = threading.Event()
        self._answer: ls.ExactResult | None = None
        self.button = pmui.Button(
            label="How good is this?",
            variant="outlined",
            size="small",
            align="center",
            margin=0,
            description=f"Spend up to {_SECONDS} seconds on proving how close to the best this result is.",
        )
        self._row: Any = None
        self.on_input(self.button, lambda _: self._start(), "clicks")
        self.follow(self._forget, "dataset", *SETTINGS)
        self.follow(self._show_answer, "result")

    def _build(self) -> None:
        self._text = Text("proof")
        self._bar = pmui.LinearProgress(value=0, max=100, width=140, align="center", variant="determinate")
        small = {"variant": "outlined", "size": "small", "align": "center", "margin": (0, 0, 0, 6)}
        self._stop_button = pmui.Button(
            label="Stop", description="End now, with what has been proved so far.", **small
        )
        self._adopt = pmui.Button(
            label="Use the better partition", description="Show the exact solver's partition.", **small
        )
        self._undo = pmui.Button(
            label="Back to the search's", description="Forget the exact solver's partition.", **small
        )
        buttons = (self._stop_button, self._adopt, self._undo)
        self._row = pn.Row(self._text.panel, self._bar, *buttons, sizing_mode="stretch_width", margin=0)
        self.add(self._row)
        self.on_input(self._stop_button, lambda _: self._stop.set(), "clicks")
        self.on_input(self._adopt, lambda _: self._use_answer(), "clicks")
        self.on_input(self._undo, lambda _: self.controller.give_up_exact(), "clicks")

    def fail(self, error: Exception, source: object = None) -> None:
        self._forget()
        super().fail(error, source)

    def _forget(self) -> None:
        self._lane.cancel()
        self._answer = None
        if self._row is not None:
            self._row.visible = False
        self.clear_error()

    def _say(self, chip: str, sentence: str, running: bool = False, better: bool = False) -> None:
        result = self.state.current
        tone = "" if running else "warning" if result and not result.partition.in_range else "good"
        self._text.show(tag("div", tag("span", chip, css=f"chip {tone}"), sentence, css="line"))
        self._undo.visible = not running and result is not None and result.found_by == "exact"
        self._bar.visible = self._stop_button.visible = running
        self._adopt.visible, self._row.visible = better, True

    def _start(self) -> None:
        self._forget()
        network, options = self.state.data.dataset.network, exact_solver_settings(self.state.settings())
        stop = self._stop = threading.Event()
        if self._row is None:
            self._build()
        self._bar.value = 0
        self._say(
            "Proving",
            "The exact solver is looking for a better partition, and for a bound on the best.",
            running=True,
        )

        def solve(task: Task) -> ls.ExactResult:
            progress = task.reporter(lambda done: setattr(self._bar, "value", round(100 * done)))
            return ls.solve_exact(
                network, **options, time_limit=_SECONDS, progress=progress, cancel=_EitherSet(stop, task)
            )

        def done(answer: ls.ExactResult) -> None:
            self._answer = answer
            self._show_answer()

        self._lane.submit(solve, done)

    def _show_answer(self) -> None:
        answer, result = self._answer, self.state.current
        if answer is None or result is None:
            return
        found, best = result.partition, answer.partition
        better = best.modularity > found.modularity + _SAME or not found.in_range
        offer = f" The solver found one with {best.modularity:.4f}." if better else ""
        bound = f"No partition in this range has a modularity above {answer.upper_bound:.4f}."
        if result.settings["pieces"] != "allow":  # the solver knows nothing of pieces
            bound = bound.replace("range has", "range, even with communities in pieces, has")
            if better and best.cut_off > found.cut_off:
                better, offer = (
                    False,
                    f" The best that the solver found, {best.modularity:.4f}, is in pieces: it cuts off "
                    f"{counted(best.cut_off, 'node')}, against {found.cut_off:,}. Yours may be the best that "
                    "cuts off so few. To see the other, allow pieces and ask again.",
                )
        if not found.in_range:
            self._say("Out of range", bound + offer, better=True)
        elif answer.upper_bound - found.modularity <= _SAME:
            self._say("Optimal", "Proven: no partition in this range has a higher modularity.")
        else:
            share = (answer.upper_bound - found.modularity) / max(
                abs(answer.upper_bound), abs(found.modularity)
            )
            rounded_up = -(-share * 1000 // 1) / 10
            self._say(f"Within {rounded_up:.1f}% of the best possible", bound + offer, better=better)

    def _use_answer(self) -> None:
        if self._answer is not None:
            self.controller.adopt(self._answer.partition)
