"""“Is it more than chance?”: the same search on rewired networks, as a histogram."""

import numpy as np
import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.messages import find_message

from ..study.controller import Controller
from ..study.display.significance import (
    Question,
    about_rewiring,
    histogram,
    is_beyond_chance,
    summary,
    z_and_p,
)
from ..study.state.groups import SETTINGS, Display
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.markup import Html, Text, notes, tag
from ..toolkit.style import ACCENT, PLAIN
from ..toolkit.view import View
from ..toolkit.widgets import COMPACT

_TITLE = "Against chance"
_CAUTION = "If the edges come from correlations, they beat random networks easily, even without communities."


class SignificanceView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._lane = self.lane("proofs")
        self._inputs: object = None
        self._is_running = self._is_answered = self._is_stopped = False
        self._choices = {
            "chance_effort": pmui.Select(
                label="Searches",
                options={effort.title(): effort for effort in Display.param.chance_effort.objects},
                description="Your network gets the same effort as its rewirings. Thorough takes far longer.",
                **COMPACT,
            ),
            "chance_nulls": pmui.Select(
                label="Rewirings",
                options={str(count): count for count in Display.param.chance_nulls.objects},
                description="With 99 of them, p cannot fall below 0.01.",
                **COMPACT,
            ),
        }
        self._button = pmui.Button(
            label="Stop",
            description="Stop searching the rewirings, or start again.",
            variant="outlined",
            size="small",
            align="center",
            margin=(4, 0, 0, 0),
        )
        self._verdict = Text("chance-verdict", margin=(4, 0))
        self._notes = Text("chance-notes", margin=(4, 0))
        layers = {"nulls": chart.boxes(), "observed": chart.segments(line_width=3)}
        self._chart = chart.Chart("chance", layers, xlabel="Modularity", ylabel="Rewirings")
        self._chart.hover(["nulls"], "@top from @left{0.0000} to @right{0.0000}")
        self._card = ChartCard(controller, self._chart, _TITLE)
        self.add(
            pn.Row(*self._choices.values(), self._button, sizing_mode="stretch_width", margin=0),
            self._verdict.panel,
            self.adopt(self._card),
            self._notes.panel,
        )
        for name, choice in self._choices.items():
            self.on_input(choice, self.state.setter(name))
        self.on_input(self._button, lambda _: self._stop_or_start(), "clicks")
        self.follow(self._update, "dataset", "result", "refusal", "dragging", *SETTINGS, *self._choices)

    def rest(self) -> None:
        self._cancel()
        self.postpone(self._update)

    def fail(self, error: Exception, source: object = None) -> None:
        self._stop("No answer", "")
        super().fail(error, source)

    def _cancel(self) -> None:
        self._lane.cancel()
        self._is_running = False

    def _stop(self, chip: str, sentence: str) -> None:
        self._cancel()
        self._is_stopped = True
        self._say(chip, sentence)

    def _stop_or_start(self) -> None:
        if self._is_running:
            self._stop("Stopped", "Press Start, or change a setting.")
        else:
            self._is_stopped = False
            self._update()

    def _say(self, chip: str, sentence: str, css: str = "", caveat: Html | None = None) -> None:
        line = tag("div", tag("span", chip, css=f"chip {css}"), sentence, css="line wrapping", role="status")
        self._verdict.show(tag("div", line, caveat or ""))
        self._button.param.update(
            label="Start" if self._is_stopped else "Stop", disabled=not (self._is_running or self._is_stopped)
        )

    def _update(self) -> None:
        state = self.state
        for name, choice in self._choices.items():
            choice.value = state.value(name)
        question = Question(
            state.data.dataset, state.settings(), state.display.chance_effort, state.display.chance_nulls
        )
        # The document follows its adjustments only when their result arrives.
        if self._inputs != (inputs := (question, state.adjustments)):
            self._inputs = inputs
            self._forget()
        if self._is_running or self._is_answered or self._is_stopped:
            return
        self.clear_error()
        if state.outcome.refusal:
            self._say("No result", "These settings have no result to test.", "warning")
            return
        if state.browser.dragging or state.current is None or state.current.found_by == "quick":
            self._say("Waiting", "The rewirings follow the thorough result.")
            return

        def report(done: float) -> None:
            self._say("Searching", f"Random networks with the same degrees: {done:.0%}.")

        self._is_running = True
        report(0)
        self._lane.submit(lambda task: question.answer(task, task.reporter(report)), self._show)

    def _forget(self) -> None:
        self._cancel()
        self._is_answered = self._is_stopped = False
        self._chart.clear()
        self._chart.span((0, 1), (0, 1))
        self._count_to(1)
        self._chart.figure.xaxis[0].axis_label = (
            "CPM quality" if self.state.options.quality == "cpm" else "Modularity"
        )
        self._card.describe(_TITLE)
        self._notes.show(notes(about_rewiring(self.state.data.dataset.network), _CAUTION))

    def _show(self, answer: ls.ChanceResult) -> None:
        self._is_running, self._is_answered = False, True
        effort = self.state.display.chance_effort
        caution = find_message(answer.notes, "may-be-correlations")
        others = [note for note in answer.notes if note != caution]
        if is_beyond_chance(answer):
            # It stands out where the weights look like correlations.
            caveat = tag("div", caution, css="caveat") if caution else notes(_CAUTION)
            self._say("More than chance", summary(answer, effort), "good", caveat)
        else:
            self._say("Could be chance", summary(answer, effort), "warning")
            others.append(caution or _CAUTION)
        self._notes.show(notes(about_rewiring(self.state.data.dataset.network), *others))
        keys = [(PLAIN, f"rewirings, {effort} search"), (ACCENT, f"here: {z_and_p(answer)}")]
        self._card.describe(_TITLE, keys)

        counts, edges = histogram(answer)
        top, inset = 1.08 * counts.max(), 0.04 * (edges[1] - edges[0])
        left, right = edges[:-1] + inset, edges[1:] - inset
        self._chart.fill("nulls", left=left, right=right, bottom=0, top=counts, color=PLAIN, alpha=0.75)
        observed = [answer.observed]
        self._chart.fill("observed", x0=observed, x1=observed, y0=0, y1=[top], color=ACCENT, alpha=1)
        ends = np.append(edges, answer.observed)
        margin = max(0.06 * np.ptp(ends), 2 * (edges[1] - edges[0]))
        self._chart.span((ends.min() - margin, ends.max() + margin), (0, top))
        self._count_to(counts.max())

    def _count_to(self, most: int) -> None:
        """Whole numbers on the axis, in the export too."""
        step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 200) if most <= 6 * step)
        self._chart.ticks("y", {float(count): str(count) for count in range(0, most + 1, step)})
