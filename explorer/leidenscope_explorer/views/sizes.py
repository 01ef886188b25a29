"""Each community's size against the chosen band, beside plain Leiden's."""

import numpy as np

from leidenscope.plotting.colors import Coloring

from ..study.controller import Controller
from ..study.numbers import number
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.style import BAND, PLAIN, faded
from ..toolkit.view import View

_MOST_BARS = 200  # beyond which an even sample, with the largest and the smallest, stands for all
_WIDTH, _GAP = 1.0, 0.12


class SizesView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        layers = {
            "band": chart.boxes(),
            "bars": chart.boxes(),
            "bounds": chart.segments(line_dash="dashed", line_width=1.5),
        }
        self._chart = chart.Chart(
            "sizes", layers, xlabel="Communities, largest first", ylabel="Size", yformatter="%.10g"
        )
        self._chart.figure.xgrid.visible = False
        self._chart.ticks("x", {_WIDTH / 2: "With your range", 1.5 * _WIDTH + _GAP: "Plain Leiden"})
        self._chart.span(x=(-0.03, 2 * _WIDTH + _GAP + 0.03))
        self._chart.hover(["bars"], "<b>@name</b><br>size @shown")
        self._chart.on_tap(lambda x, _: self.guarded(self._select_at, x))
        card = ChartCard(controller, self._chart, "Community sizes")
        card.describe("Community sizes", [(BAND, "your range")])
        self.add(self.adopt(card))
        self.follow(self._draw, "result", "selected_slot")
        self.follow(self._fade, "refusal")

    def _fade(self) -> None:
        self._chart.panel.styles = faded(self.state.outcome.refusal is not None)

    def _draw(self) -> None:
        result = self.state.outcome.result
        if result is None:
            self._chart.clear()
            return
        found, plain = _sampled(result.coloring), _sampled(result.plain)
        sizes = np.concatenate([result.partition.sizes[found], result.plain.partition.sizes[plain]]).astype(
            float
        )
        widths = np.concatenate([np.full(len(side), _WIDTH / len(side)) for side in (found, plain)])
        lefts = np.cumsum(widths) - widths + np.repeat([0, _GAP], [len(found), len(plain)])
        inset = np.where(widths > 0.015, 0.1 * widths, 0)
        selected, names = self.state.selected_community, result.community_names()
        self._chart.fill(
            "bars",
            left=lefts + inset,
            right=lefts + widths - inset,
            bottom=0,
            top=sizes,
            color=[*result.coloring.colors[found], *[PLAIN] * len(plain)],
            alpha=np.append(
                np.where((found == selected) | (selected is None), 1, 0.2), np.full(len(plain), 0.6)
            ),
            name=[*(names[at] for at in found), *(f"Plain {at}" for at in plain)],
            shown=list(map(number, sizes)),
        )
        low, high = result.settings["min_size"], result.settings["max_size"]
        self._chart.fill("band", left=[-1], right=[3], bottom=[low], top=[high], color=BAND, alpha=0.12)
        self._chart.fill("bounds", x0=-1, x1=3, y0=[low, high], y1=[low, high], color=BAND, alpha=1)
        self._chart.span(y=(0, 1.08 * max(sizes.max(), min(high, 1.5 * sizes.max()))))

    def _select_at(self, x: float) -> None:
        state, community = self.state, None
        if state.outcome.result is not None and 0 <= x < _WIDTH:
            shown = _sampled(state.outcome.result.coloring)
            community = int(shown[int(x / _WIDTH * len(shown))])
        state.toggle_selection(community)


def _sampled(coloring: Coloring) -> np.ndarray:
    count = len(coloring.slots)
    return np.linspace(0, count - 1, min(count, _MOST_BARS)).round().astype(int)
