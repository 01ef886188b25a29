"""Step through a search and watch the penalty grow, the violation fall and the partition change."""

import numpy as np
import pandas as pd
import panel as pn
import panel_material_ui as pmui

from leidenscope.errors import counted

from ..study.controller import Controller
from ..study.numbers import number
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.markup import Text, tag
from ..toolkit.style import ACCENT, BAND, faded
from ..toolkit.view import View

_STAGES = {
    "leiden": "Plain Leiden, blind to sizes.",
    "penalty": "Leiden now pays φ times the square root of each community's distance to the range.",
    "regroup": "Communities far too large are cut in two, and tiny ones are merged.",
    "anneal": "Nodes wander, less and less freely, while full communities charge for entry.",
    "repair": "The cheapest moves bring any last communities into range.",
    "polish": "Single moves and swaps that stay in range.",
    "fold": "Small parts that hang on one node join it, as they must share its community.",
    "restart": "A fresh start from a higher resolution.",
    "place": "No connected partition in range was found, so the loosest nodes fill what is too small.",
    "improve": "A shaken variant settled into something better.",
    "exact": "The exact solver found something better.",
}
_CURVES = {"phi": "Penalty φ", "violation": "Violation", "quality": "Quality"}


class StepsView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._lane = self.lane("slider")
        self._trace = pd.DataFrame()
        self._slider = pmui.IntSlider(
            label="Step", start=0, end=1, marks=True, size="small", tooltips=False, show_value=False,
            sizing_mode="stretch_width", margin=(0, 8),
            description="Draw the partition as it was after this step.",
        )  # fmt: skip
        small = {"size": "small", "variant": "outlined", "align": "center", "margin": (0, 3)}
        earlier = pmui.Button(label="Earlier", description="One step back.", **small)
        later = pmui.Button(label="Later", description="One step on.", **small)
        self._only_penalty = pmui.Switch(
            label="The paper's penalty only",
            size="small",
            margin=(0, 8),
            description="Run the published heuristic, whose φ doubles until the sizes fit.",
        )
        self._text = Text("step", min_height=58, margin=(2, 8))
        self._charts = {}
        for column, label in _CURVES.items():
            layers = {"line": chart.paths(color=ACCENT, line_width=2), "points": chart.dots()}
            each = self._charts[column] = chart.Chart(
                f"trace-{column}", layers, xlabel="Step", ylabel=label, yformatter="%.6g"
            )
            each.figure.min_border_left = 72
            each.on_tap(lambda x, _: self.guarded(self._go, round(x)))
        self.add(
            pn.Row(self._slider, earlier, later, sizing_mode="stretch_width", margin=0),
            self._only_penalty,
            self._text.panel,
        )
        self.add(
            *(
                self.adopt(ChartCard(controller, self._charts[column], label))
                for column, label in _CURVES.items()
            )
        )
        self.on_input(self._slider, self._go)
        self.on_input(earlier, lambda _: self._go(self._slider.value - 1), "clicks")
        self.on_input(later, lambda _: self._go(self._slider.value + 1), "clicks")
        self.on_input(self._only_penalty, lambda on: self.state.update(method="penalty" if on else "full"))
        self.follow(self._load, "result", "method")
        self.follow(self._draw, "trace_step")
        self.follow(
            lambda: setattr(self.panel, "styles", faded(self.state.outcome.refusal is not None)), "refusal"
        )

    def rest(self) -> None:
        self.state.browser.trace_step = None

    def _go(self, step: int) -> None:
        if len(self._trace):
            self.state.browser.trace_step = min(max(step, 0), len(self._trace) - 1)

    def _load(self) -> None:
        self._only_penalty.value = self.state.options.method == "penalty"
        self._trace = pd.DataFrame()
        if (result := self.state.outcome.result) is None:
            self._lane.cancel()
            self._text.show(tag("div", "…"))
            for each in self._charts.values():
                each.clear()
            return

        def done(trace: pd.DataFrame) -> None:
            self._trace = trace
            self.copy(self._draw)

        self._lane.submit(lambda _: result.partition.trace, done)

    def _draw(self) -> None:
        trace = self._trace
        if trace.empty:
            return
        last = len(trace) - 1
        step = last if self.state.browser.trace_step is None else self.state.browser.trace_step
        self._slider.param.update(end=max(last, 1), value=step, disabled=last == 0)
        row, steps = trace.iloc[step], np.arange(len(trace))
        figures = f"Step {step} of {last}: {counted(row['communities'], 'community', 'communities')}"
        figures += f", violation {number(row['violation'])}, quality {row['quality']:.4f}"
        figures += f", φ = {row['phi']:.3g}" * bool(row["phi"])
        in_range_at_once = " They are in range already." * (last == 0)
        self._text.show(
            tag(
                "div",
                tag("b", f"{row['stage'].capitalize()}. "),
                _STAGES.get(row["stage"], "") + in_range_at_once,
                tag("div", figures, css="muted"),
            )
        )
        for column, each in self._charts.items():
            values = trace[column].to_numpy(float)
            each.fill("line", xs=[steps], ys=[values])
            each.fill(
                "points",
                x=steps,
                y=values,
                color=np.where(steps == step, BAND, ACCENT),
                alpha=1,
                size=np.where(steps == step, 13.0, 6.0),
            )
            margin = 0.15 * (np.ptp(values) or abs(values[0]) or 1)
            each.span((-0.4, last + 0.4), (values.min() - margin, values.max() + margin))
            each.ticks("x", {float(at): str(at) for at in steps[:: 1 + last // 14]})
