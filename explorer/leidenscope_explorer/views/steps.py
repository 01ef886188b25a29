"""The Steps tab."""

from typing import Any

import numpy as np
import pandas as pd
import panel as pn
import panel_material_ui as pmui

from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.numbers import format_number
from ..study.state.search_options import has_rules
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.markup import Html, HtmlPane, notes, tag
from ..toolkit.style import ACCENT_COLOR, RANGE_COLOR, result_opacity
from ..toolkit.view import View

# By the value in the trace's column "stage".
_STAGE_EXPLANATIONS = {
    "leiden": "Plain Leiden, blind to sizes and rules.",
    "penalty": "Leiden now pays φ times the square root of each community's distance to the range.",
    "start": "The communities that the search starts from.",
    "solve": "No search met the rules, so a solver found a partition that does, whatever its quality.",
    "regroup": "Communities far too large are cut in two, and tiny ones are merged.",
    "anneal": "Nodes wander, less and less freely, while full communities charge for entry.",
    "repair": "The cheapest moves bring any last communities into range.",
    "polish": "Single moves and swaps that stay in range.",
    "fold": "Small parts that hang on one node join it, as they must share its community.",
    "restart": "A fresh start from a higher resolution.",
    "place": "No connected partition in range was found, so the loosest nodes fill what is too small.",
    "improve": "A shaken variant settled into something better.",
    "continue": "A preview: the partition before it, brought into this range with few moves.",
    "exact": "The exact solver found something better.",
}
_CHART_TITLES = {"phi": "Penalty φ", "violation": "Violation", "quality": "Quality"}  # by the trace's column
_UNDER_RULES = "The violation counts sizes only. Steps before the last may break your rules too."
_MAX_TICKS = 14


class StepsView(View):
    """The steps of the search that found the result, with charts of its penalty, violation and quality.

    The user picks a step with the slider, with the buttons or in a chart. The picture of the network then
    shows the partition as it was after that step. A switch runs the paper's penalty method instead.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._runner = self.new_runner("slider")
        self._trace = pd.DataFrame()
        self._make_controls()
        self._text = HtmlPane("step", min_height=58, margin=(2, 8))
        self._charts = {column: self._make_chart(column) for column in _CHART_TITLES}
        self.add(
            pn.Row(self._slider, self._earlier, self._later, sizing_mode="stretch_width", margin=0),
            self._penalty_switch,
            self._text.panel,
        )
        cards = [ChartCard(controller, self._charts[name], title) for name, title in _CHART_TITLES.items()]
        self.add(*map(self.add_child, cards))
        self.on_input(self._slider, self._go_to_step)
        self.on_input(self._earlier, lambda _: self._go_to_step(self._slider.value - 1), "clicks")
        self.on_input(self._later, lambda _: self._go_to_step(self._slider.value + 1), "clicks")
        self.on_input(self._penalty_switch, lambda on: self.state.update(method="penalty" if on else "full"))
        self.follow(self._load_trace, "result", "method")
        self.follow(self._draw, "trace_step")
        self.follow(self._fade_if_stale, "refusal")

    def _make_controls(self) -> None:
        self._slider = pmui.IntSlider(
            label="Step",
            start=0,
            end=1,
            marks=True,
            size="small",
            tooltips=False,
            show_value=False,
            sizing_mode="stretch_width",
            margin=(0, 8),
            description="Draw the partition as it was after this step.",
        )
        small = {"size": "small", "variant": "outlined", "align": "center", "margin": (0, 3)}
        self._earlier = pmui.Button(label="Earlier", description="One step back.", **small)
        self._later = pmui.Button(label="Later", description="One step on.", **small)
        self._penalty_switch = pmui.Switch(
            label="The paper's penalty only",
            size="small",
            margin=(0, 8),
            description="Run the published heuristic, whose φ doubles until the sizes fit.",
        )

    def _make_chart(self, column: str) -> chart.Chart:
        layers = {"line": chart.paths(color=ACCENT_COLOR, line_width=2), "points": chart.dots()}
        curve = chart.Chart(
            f"trace-{column}", layers, xlabel="Step", ylabel=_CHART_TITLES[column], yformatter="%.6g"
        )
        curve.figure.min_border_left = 72  # the same for all three, so that their steps line up
        curve.on_tap(lambda x, _: self.run_action(self._go_to_step, round(x)))
        return curve

    def on_hidden(self) -> None:
        """Let the picture show the final result again when the user leaves the tab."""
        self.state.browser.trace_step = None

    def _go_to_step(self, step: int) -> None:
        if len(self._trace):
            self.state.browser.trace_step = min(max(step, 0), len(self._trace) - 1)

    def _fade_if_stale(self) -> None:
        self.panel.styles = result_opacity(self.state.outcome.refusal is not None)

    def _load_trace(self) -> None:
        """Compute the result's trace in the background, and then draw it."""
        self._penalty_switch.value = self.state.options.method == "penalty"
        self._trace = pd.DataFrame()
        result = self.state.outcome.result
        if result is None or result.found_by == "edited":
            self._runner.cancel()
            self._slider.disabled = True
            self._text.show(
                tag("div", "…" if result is None else "No search led to this result, so it has no steps.")
            )
            for curve in self._charts.values():
                curve.clear()
            return

        def show(trace: pd.DataFrame) -> None:
            self._trace = trace
            self.run_refresh(self._draw)

        self._runner.submit(lambda _: result.partition.trace, show)

    def _draw(self) -> None:
        if self._trace.empty:
            return
        last, chosen = len(self._trace) - 1, self.state.browser.trace_step
        step = last if chosen is None else chosen
        self._slider.param.update(end=max(last, 1), value=step, disabled=last == 0)
        result = self.state.outcome.result
        remark = notes(_UNDER_RULES) if result is not None and has_rules(result.settings) else ""
        self._text.show(tag("div", _describe_step(self._trace.iloc[step], step, last), remark))
        for column, curve in self._charts.items():
            _draw_curve(curve, self._trace[column], step)


def _describe_step(row: "pd.Series[Any]", step: int, last: int) -> Html:
    """Say what one step of a trace did, and give the figures after it."""
    explanation = _STAGE_EXPLANATIONS.get(row["stage"], "")
    if last == 0:
        explanation += " They are in range already."
    figures = f"Step {step} of {last}: {counted(row['communities'], 'community', 'communities')}"
    figures += f", violation {format_number(row['violation'])}, quality {row['quality']:.4f}"
    if row["phi"]:
        figures += f", φ = {row['phi']:.3g}"
    title = tag("b", f"{row['stage'].capitalize()}. ")
    return tag("div", title, explanation, tag("div", figures, css="muted"))


def _draw_curve(curve: chart.Chart, column: "pd.Series[Any]", chosen_step: int) -> None:
    """Draw one column of a trace, with a larger dot on the chosen step."""
    values, steps = column.to_numpy(float), np.arange(len(column))
    last, is_chosen = len(column) - 1, steps == chosen_step
    curve.fill("line", xs=[steps], ys=[values])
    curve.fill(
        "points",
        x=steps,
        y=values,
        color=np.where(is_chosen, RANGE_COLOR, ACCENT_COLOR),
        alpha=1,
        size=np.where(is_chosen, 13.0, 6.0),
    )
    margin = 0.15 * (np.ptp(values) or abs(values[0]) or 1)  # a flat curve needs some height too
    curve.set_ranges((-0.4, last + 0.4), (values.min() - margin, values.max() + margin))
    curve.set_ticks("x", {float(at): str(at) for at in steps[:: 1 + last // _MAX_TICKS]})
