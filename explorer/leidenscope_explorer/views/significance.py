"""The Chance tab, which answers “Is it more than chance?”."""

import numpy as np
import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.messages import find_message

from ..study.controller import Controller
from ..study.display.significance import (
    ChanceTest,
    describe_outcome,
    describe_rewiring,
    histogram,
    is_beyond_chance,
    notes_on_steering,
    z_and_p,
)
from ..study.state.groups import SETTINGS, Display
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.markup import Html, HtmlPane, notes, tag
from ..toolkit.style import ACCENT_COLOR, PLAIN_COLOR
from ..toolkit.view import View
from ..toolkit.widgets import COMPACT

_TITLE = "Against chance"
_CAUTION = "If the edges come from correlations, they beat random networks easily, even without communities."
_TICK_STEPS = (1, 2, 5, 10, 20, 50, 100, 200)
_MAX_TICK_INTERVALS = 6


class SignificanceView(View):
    """A histogram of the quality that the same search reaches on rewired networks, and a verdict.

    A line marks the quality on the real network. The test starts by itself once the thorough result is there.
    The user chooses the effort and the number of rewirings, and can stop the test and start it again.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._runner = self.new_runner("proofs")
        self._inputs: object = None  # what the test is for
        # With none of these set, the test starts as soon as it can.
        self._is_running = self._is_answered = self._is_stopped = False
        self._make_controls()
        self._make_displays()
        self.add(
            pn.Row(*self._selectors.values(), self._button, sizing_mode="stretch_width", margin=0),
            self._verdict.panel,
            self.add_child(self._card),
            self._notes.panel,
        )
        for field, selector in self._selectors.items():
            self.on_input(selector, self.state.setter(field))
        self.on_input(self._button, lambda _: self._stop_or_start(), "clicks")
        self.follow(
            self._start_if_due, "dataset", "result", "refusal", "dragging", *SETTINGS, *self._selectors
        )

    def _make_controls(self) -> None:
        self._selectors = {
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

    def _make_displays(self) -> None:
        self._verdict = HtmlPane("chance-verdict", margin=(4, 0))
        self._notes = HtmlPane("chance-notes", margin=(4, 0))
        layers = {"nulls": chart.boxes(), "observed": chart.segments(line_width=3)}
        self._chart = chart.Chart("chance", layers, xlabel="Modularity", ylabel="Rewirings")
        self._chart.add_tooltip(["nulls"], "@top from @left{0.0000} to @right{0.0000}")
        self._card = ChartCard(self.controller, self._chart, _TITLE)

    # Starting and stopping.

    def on_hidden(self) -> None:
        """Cancel the test while the tab is hidden. It starts again when the user comes back."""
        self._cancel()
        self.refresh_when_shown(self._start_if_due)

    def show_error(self, error: Exception, source: object = None) -> None:
        """Show the error, and wait for the user before trying again."""
        self._stop("No answer", "")
        super().show_error(error, source)

    def _cancel(self) -> None:
        self._runner.cancel()
        self._is_running = False

    def _stop(self, chip: str, sentence: str) -> None:
        """Cancel the test until the user presses Start or changes a setting."""
        self._cancel()
        self._is_stopped = True
        self._show_status(chip, sentence)

    def _stop_or_start(self) -> None:
        if self._is_running:
            self._stop("Stopped", "Press Start, or change a setting.")
        else:
            self._is_stopped = False
            self._start_if_due()

    def _start_if_due(self) -> None:
        """Discard a test of other settings. Then start one if none has been, or say what it waits for."""
        state = self.state
        for field, selector in self._selectors.items():
            selector.value = state.value(field)
        chance_test = ChanceTest(
            state.data.dataset, state.settings(), state.display.chance_effort, state.display.chance_nulls
        )
        # The adjustments count by themselves, as the dataset follows them only when their result arrives.
        inputs = (chance_test, state.adjustments)
        if inputs != self._inputs:
            self._inputs = inputs
            self._discard_test()
        if self._is_running or self._is_answered or self._is_stopped:
            return
        self.clear_error()
        if state.outcome.refusal:
            self._show_status("No result", "These settings have no result to test.", "warning")
        elif state.browser.dragging or state.current is None or not state.current.is_final:
            self._show_status("Waiting", "The rewirings follow the thorough result.")
        else:
            self._is_running = True
            self._show_progress(0)
            self._runner.submit(
                lambda task: chance_test.run(task, task.progress_callback(self._show_progress)),
                self._show_answer,
            )

    def _discard_test(self) -> None:
        self._cancel()
        self._is_answered = self._is_stopped = False
        self._chart.clear()
        self._chart.set_ranges((0, 1), (0, 1))
        self._set_count_ticks(1)
        is_cpm = self.state.options.quality == "cpm"
        self._chart.figure.xaxis[0].axis_label = "CPM quality" if is_cpm else "Modularity"
        self._card.describe(_TITLE)
        self._show_notes(_CAUTION)

    # Showing.

    def _show_status(self, chip: str, sentence: str, tone: str = "", caveat: Html | None = None) -> None:
        """Write the line above the chart, and update the button. `tone` is the chip's CSS class."""
        line = tag("div", tag("span", chip, css=f"chip {tone}"), sentence, css="line wrapping", role="status")
        self._verdict.show(tag("div", line, caveat or ""))
        self._button.param.update(
            label="Start" if self._is_stopped else "Stop", disabled=not (self._is_running or self._is_stopped)
        )

    def _show_progress(self, done: float) -> None:
        self._show_status("Searching", f"Random networks with the same degrees: {done:.0%}.")

    def _show_notes(self, *sentences: str) -> None:
        rewiring = describe_rewiring(self.state.data.dataset.network)
        if (result := self.state.current) is not None and result.found_by == "edited":
            sentences = (
                "This tests a search with your settings, and not the result that you edited.",
                *sentences,
            )
        self._notes.show(notes(rewiring, *notes_on_steering(self.state.settings()), *sentences))

    def _show_answer(self, answer: ls.ChanceResult) -> None:
        self._is_running, self._is_answered = False, True
        effort = self.state.display.chance_effort
        self._show_verdict(answer, effort)
        legend = [(PLAIN_COLOR, f"rewirings, {effort} search"), (ACCENT_COLOR, f"here: {z_and_p(answer)}")]
        self._card.describe(_TITLE, legend)
        self._draw_histogram(answer)

    def _show_verdict(self, answer: ls.ChanceResult, effort: str) -> None:
        """Say whether the result beats chance.

        If it does, the caution about correlations goes right under the verdict, and stands out where the
        weights look like correlations. Otherwise it is the last of the notes.
        """
        warning = find_message(answer.notes, "may-be-correlations")
        other_notes = [note for note in answer.notes if note != warning]
        if is_beyond_chance(answer):
            caveat = tag("div", warning, css="caveat") if warning else notes(_CAUTION)
            self._show_status("More than chance", describe_outcome(answer, effort), "good", caveat)
            self._show_notes(*other_notes)
        else:
            self._show_status("Could be chance", describe_outcome(answer, effort), "warning")
            self._show_notes(*other_notes, warning or _CAUTION)

    def _draw_histogram(self, answer: ls.ChanceResult) -> None:
        counts, edges = histogram(answer)
        bar_width = edges[1] - edges[0]
        top, inset = 1.08 * counts.max(), 0.04 * bar_width
        left, right = edges[:-1] + inset, edges[1:] - inset
        self._chart.fill("nulls", left=left, right=right, bottom=0, top=counts, color=PLAIN_COLOR, alpha=0.75)
        observed = [answer.observed]
        self._chart.fill("observed", x0=observed, x1=observed, y0=0, y1=[top], color=ACCENT_COLOR, alpha=1)
        drawn = np.append(edges, answer.observed)
        margin = max(0.06 * np.ptp(drawn), 2 * bar_width)
        self._chart.set_ranges((drawn.min() - margin, drawn.max() + margin), (0, top))
        self._set_count_ticks(counts.max())

    def _set_count_ticks(self, max_count: int) -> None:
        """Put the ticks of the y axis on whole numbers, in the page and in an exported figure."""
        step = next(step for step in _TICK_STEPS if max_count <= _MAX_TICK_INTERVALS * step)
        self._chart.set_ticks("y", {float(count): str(count) for count in range(0, max_count + 1, step)})
