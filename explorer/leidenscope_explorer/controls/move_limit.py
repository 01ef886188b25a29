"""“Move at most”: how many nodes may leave their community of the start, and what those moves gain."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.rule_kinds import FEWEST
from leidenscope.settings import OPTIONS

from ..patches.panel import set_debounce
from ..study.controller import Controller
from ..study.display.departures import SHOWING_THE_MOVES
from ..study.numbers import format_score
from ..study.state.groups import SETTINGS
from ..study.state.move_curve import MoveCurve, Point, search_curve
from ..study.worker import Task
from ..toolkit.charts import chart
from ..toolkit.markup import HtmlPane, notes
from ..toolkit.number_box import NumberBox
from ..toolkit.style import ACCENT_COLOR, RANGE_COLOR
from ..toolkit.text_button import TextButton
from ..toolkit.view import View
from ..toolkit.widgets import DEBOUNCE_MS, HALF, Dropdown, place_slider

_A_NUMBER = "number"
_CHOICES = (("As few as possible", FEWEST), ("This many nodes", _A_NUMBER), ("Any number", None))
_START_DELAY = 0.2  # seconds, in case the user is about to change something else
_CHART_HEIGHT = 140
_AXIS_WIDTH, _RIGHT_BORDER = 68, 14  # in pixels. The slider leaves the same, and so lines up with the curve


class MoveLimitControl(View):
    """A choice, a number box and a slider for the limit on moves, with a curve of quality against moves.

    The curve fills in as quick searches finish in the background. Its ends are the slider's: the fewest moves
    that work, and as many as a search without a limit makes. It is shown only while there is a start.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._runner = self.new_runner("background")
        self._curve = MoveCurve()
        self._inputs: object = None  # what the curve is for
        self._is_searching = False
        self._choice = Dropdown(
            self,
            self._choose,
            label=OPTIONS["max_moves"].label,
            description="How many nodes may leave their community of the start.",
            **_share_of_row(2),
        )
        self._box = NumberBox(
            label="Moves",
            whole=True,
            description="Type the most nodes that may move.",
            **_share_of_row(1),
        )
        self._slider = pmui.IntSlider(
            label="Moves allowed",
            start=0,
            end=1,
            show_value=False,
            size="small",
            tooltips="auto",
            sizing_mode="stretch_width",
            margin=(0, _RIGHT_BORDER, 0, _AXIS_WIDTH),
            css_classes=["move-slider"],
        )
        self._chart = _make_chart()
        self._chart.on_tap(lambda x, _: self.run_action(self._limit_to_nearest, x))
        self._notes = HtmlPane("move-notes", margin=(0, 12))
        listing = TextButton(
            label="List the moves", description="Set the start beside the result.", margin=(0, 6)
        )
        row = pn.Row(self._choice.widget, self._box, sizing_mode="stretch_width", margin=(4, 6, 0, 6))
        self.add(row, self._slider, self._chart.panel, self._notes.panel, listing)
        self.on_input(self._box, self._limit_to)
        set_debounce(self._slider, DEBOUNCE_MS)
        for name in ("value", "value_throttled"):
            self.on_input(self._slider, self._follow_handle, name)
        self.on_input(listing, lambda _: self.state.update(**SHOWING_THE_MOVES), "clicks")
        self.follow(self._update, "dataset", "result", "refusal", "dragging", *SETTINGS)

    def on_hidden(self) -> None:
        """Stop searching while the section is closed."""
        self._stop_searching()
        self.refresh_when_shown(self._update)

    def _choose(self, choice: str | None) -> None:
        self._limit_to(self._box.value if choice == _A_NUMBER else choice)

    def _limit_to(self, max_moves: Any) -> None:
        self.controller.editor.change_rules("Change “Move at most”", max_moves=max_moves)

    def _follow_handle(self, _: int) -> None:
        """Follow a drag. The state says first that it is one, so that all of it is one step to undo."""
        count = self._slider.value
        self.state.browser.dragging = count != self._slider.value_throttled
        self._limit_to(count)

    def _limit_to_nearest(self, moves: float) -> None:
        if (span := self._curve.span()) is not None:
            self._limit_to(min(max(round(moves), span[0]), span[1]))

    # Searching.

    def _update(self) -> None:
        """Drop a curve that is outdated, and start on the next once it would not hold up the result."""
        state, result = self.state, self.state.current
        network, settings = state.data.dataset.network, state.settings() | {"max_moves": None}
        if (inputs := (network, state.adjustments, settings)) != self._inputs:
            self._stop_searching()
            self._inputs, self._curve = inputs, MoveCurve()
        if settings["start"] is None:
            return
        if result is not None and result.found_by != "preview" and result.partition.in_range:
            self._curve = self._curve.with_point(Point.of(result.partition))
        is_settled = state.outcome.refusal is not None or (result is not None and result.is_final)
        if is_settled and not (state.browser.dragging or self._is_searching or self._curve.is_complete):
            self._is_searching = True
            self._runner.submit(lambda task: self._search(network, settings, task), self._finish)
        self._draw()

    def _search(self, network: ls.Network, settings: Mapping[str, Any], task: Task) -> None:
        task.pause(_START_DELAY)
        for point in search_curve(network, settings, task):
            task.report(self._add_point, point)

    def _stop_searching(self) -> None:
        self._runner.cancel()
        self._is_searching = False

    def _add_point(self, point: Point) -> None:
        self._curve = self._curve.with_point(point)
        self.run_refresh(self._draw)

    def _finish(self, _: None) -> None:
        self._curve, self._is_searching = self._curve._replace(is_complete=True), False
        self.run_refresh(self._draw)

    # Drawing.

    def _draw(self) -> None:
        max_moves, result = self.state.value("max_moves"), self.state.current
        on_show = None if result is None else Point.of(result.partition)
        span, is_number = self._curve.span(), isinstance(max_moves, int)
        if is_number:
            count = max_moves
        elif on_show is not None:
            count = on_show.moves
        else:
            count = self._box.value if span is None else span[0 if max_moves == FEWEST else 1]
        self._choice.set_options(_CHOICES, _A_NUMBER if is_number else max_moves)
        self._box.value = count
        fewest, most = span or (count, count)
        if on_show is not None:
            fewest, most = min(fewest, on_show.moves), max(most, on_show.moves)
        self._place_slider(min(max(count, fewest), most), fewest, most)
        self._draw_curve(on_show, fewest, most)
        self._slider.visible = self._chart.panel.visible = span is not None or not self._curve.is_complete
        self._notes.show(notes(self._describe_curve()))

    def _place_slider(self, count: int, fewest: int, most: int) -> None:
        ends = {"start": fewest, "end": max(most, fewest + 1), "disabled": fewest == most}
        slider, changed = self._slider, {}
        if any(getattr(slider, name) != value for name, value in ends.items()):
            changed = ends
        if not self.state.browser.dragging:  # during a drag, the browser is ahead of the state
            place_slider(slider, count, **changed)

    def _draw_curve(self, on_show: Point | None, fewest: int, most: int) -> None:
        steps, marked = self._curve.steps(), [] if on_show is None else [on_show]
        is_cpm = self.state.options.quality == "cpm"
        self._chart.figure.yaxis[0].axis_label = "CPM quality" if is_cpm else "Modularity"
        self._chart.fill(
            "line",
            xs=[np.array([each.moves for each in steps])],
            ys=[np.array([each.quality for each in steps])],
        )
        for layer, points, color, size in (
            ("points", steps, ACCENT_COLOR, 4),
            ("now", marked, RANGE_COLOR, 11),
        ):
            self._chart.fill(
                layer,
                x=[each.moves for each in points],
                y=[each.quality for each in points],
                color=color,
                alpha=1,
                size=size,
                score=[format_score(each.quality) for each in points],
            )
        qualities = [each.quality for each in (*steps, *marked)] or [0.0, 1.0]
        margin = 0.14 * (max(qualities) - min(qualities)) or 0.01
        most = max(most, fewest + 1)
        inset = 0.03 * (most - fewest)
        self._chart.set_ranges(
            (fewest - inset, most + inset), (min(qualities) - margin, max(qualities) + margin)
        )
        ticks = np.unique(np.linspace(fewest, most, 4).round())
        self._chart.set_ticks("x", {float(at): f"{at:,.0f}" for at in ticks})

    def _describe_curve(self) -> str:
        if not self._curve.is_complete:
            return "Trying other numbers of moves…"
        if not self._curve.points:
            return "No number of moves was found to work."
        return "The best that was found, mostly by quick searches. The orange dot is your result."


def _share_of_row(parts: int) -> dict[str, Any]:
    return HALF | {"styles": {"flex": f"{parts} 1 0", "min-width": "0"}}


def _make_chart() -> chart.Chart:
    layers = {
        "line": chart.paths(color=ACCENT_COLOR, line_width=2),
        "points": chart.dots(),
        "now": chart.dots(),
    }
    curve = chart.Chart("moves", layers, xlabel="Moves" + chart.CLICK_TO_SET, ylabel="Modularity")
    curve.add_tooltip(["points"], "@score with at most @x{0,0} moves")
    curve.figure.update(min_border_left=_AXIS_WIDTH, min_border_right=_RIGHT_BORDER, stylesheets=[])
    curve.figure.xgrid.visible = False
    curve.figure.yaxis[0].ticker.desired_num_ticks = 3
    curve.panel.param.update(sizing_mode="stretch_width", height=_CHART_HEIGHT)
    curve.figure.update(sizing_mode="stretch_width", height=_CHART_HEIGHT)
    return curve
