"""The bar chart of community sizes in the Overview tab."""

import numpy as np
from numpy.typing import NDArray

from leidenscope.plotting.colors import Coloring

from ..study.controller import Controller
from ..study.numbers import format_number
from ..study.state.result import MeasuredResult
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.style import PLAIN_COLOR, RANGE_COLOR, result_opacity
from ..toolkit.view import View

_MAX_BARS = 200  # for one partition
# Along x, the result's bars fill one width from 0. After a gap, each partition of plain Leiden fills another.
_WIDTH, _GAP, _MARGIN = 1.0, 0.12, 0.03
_BAND_LEFT, _BAND_RIGHT = -1, 5  # beyond both ends of the axis
_MIN_SPACED_WIDTH = 0.015  # narrower bars have no space between them


class SizesView(View):
    """A bar for each community of the result, and beside those a bar for each of plain Leiden's.

    If the two differ in number, plain Leiden with as many communities as the result has comes third.
    A band marks the size range. A click on one of the result's bars selects its community.
    """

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
        self._chart.add_tooltip(["bars"], "<b>@name</b><br>size @shown")
        self._chart.on_tap(lambda x, _: self.run_action(self._select_bar_at, x))
        card = ChartCard(controller, self._chart, "Community sizes")
        card.describe("Community sizes", [(RANGE_COLOR, "your range")])
        self.add(self.add_child(card))
        self.follow(self._draw, "result", "selected_slot", "known_same_count")
        self.follow(self._fade_if_stale, "refusal")

    def _fade_if_stale(self) -> None:
        self._chart.panel.styles = result_opacity(self.state.outcome.refusal is not None)

    def _draw(self) -> None:
        result = self.state.outcome.result
        if result is None:
            self._chart.clear()
            return
        tallest = self._draw_bars(result)
        min_size, max_size = result.settings["min_size"], result.settings["max_size"]
        self._draw_band(min_size, max_size)
        # The axis reaches up to the maximum, unless that is so high that it would dwarf the bars.
        top = max(tallest, min(max_size, 1.5 * tallest))
        self._chart.set_ranges(y=(0, 1.08 * top))

    def _plain_partitions(self, result: MeasuredResult) -> dict[str, Coloring | None]:
        """Return plain Leiden's partitions by title. One that is not known yet keeps its place as None."""
        partitions: dict[str, Coloring | None] = {"Plain Leiden": result.plain}
        same_count = self.state.same_count
        if same_count is not None and same_count.has_own_resolution:
            partitions[same_count.title] = result.coloring.counterpart(same_count.partition)
        elif same_count is None and not result.has_plain_count:
            partitions["…"] = None
        return partitions

    def _draw_bars(self, result: MeasuredResult) -> float:
        """Draw the bars of all partitions, and return the height of the tallest."""
        others = self._plain_partitions(result)
        titles = ["With your range", *others]
        starts = (_WIDTH + _GAP) * np.arange(len(titles))
        self._chart.set_ticks("x", dict(zip((starts + _WIDTH / 2).tolist(), titles, strict=True)))
        self._chart.set_ranges(x=(-_MARGIN, starts[-1] + _WIDTH + _MARGIN))

        colorings = [result.coloring, *filter(None, others.values())]
        sides = [(coloring, _communities_with_bars(coloring)) for coloring in colorings]
        own, n_bars = sides[0][1], [len(drawn) for _, drawn in sides]
        plain = np.concatenate([coloring.slots[drawn] for coloring, drawn in sides[1:]])
        sizes = np.concatenate([coloring.partition.sizes[drawn] for coloring, drawn in sides])
        widths = np.repeat(_WIDTH / np.array(n_bars), n_bars)
        lefts = np.cumsum(widths) - widths + np.repeat(_GAP * np.arange(len(sides)), n_bars)
        inset = np.where(widths > _MIN_SPACED_WIDTH, 0.1 * widths, 0)
        heights = sizes.astype(float)
        selected, names = self.state.selected_community, result.community_names()
        is_highlighted = (own == selected) | (selected is None)
        self._chart.fill(
            "bars",
            left=lefts + inset,
            right=lefts + widths - inset,
            bottom=0,
            top=heights,
            color=[*result.coloring.colors[own], *[PLAIN_COLOR] * len(plain)],
            alpha=np.append(np.where(is_highlighted, 1, 0.2), np.full(len(plain), 0.6)),
            name=[*(names[at] for at in own), *(f"Plain {slot}" for slot in plain)],
            shown=list(map(format_number, heights)),
        )
        return float(heights.max())

    def _draw_band(self, low: float, high: float) -> None:
        left, right = _BAND_LEFT, _BAND_RIGHT
        self._chart.fill(
            "band", left=[left], right=[right], bottom=[low], top=[high], color=RANGE_COLOR, alpha=0.12
        )
        self._chart.fill(
            "bounds", x0=left, x1=right, y0=[low, high], y1=[low, high], color=RANGE_COLOR, alpha=1
        )

    def _select_bar_at(self, x: float) -> None:
        result, community = self.state.outcome.result, None
        if result is not None and 0 <= x < _WIDTH:
            communities = _communities_with_bars(result.coloring)
            community = int(communities[int(x / _WIDTH * len(communities))])
        self.state.toggle_selection(community)


def _communities_with_bars(coloring: Coloring) -> NDArray[np.int_]:
    """Return all communities or, if they are too many, an even sample with the largest and the smallest."""
    count = len(coloring.slots)
    return np.linspace(0, count - 1, min(count, _MAX_BARS)).round().astype(int)
