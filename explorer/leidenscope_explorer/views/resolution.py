"""The two charts against resolution in the Overview tab."""

import math
import time
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import leidenscope as ls

from ..study.controller import Controller
from ..study.numbers import format_number
from ..study.state.groups import SETTINGS
from ..study.state.search_options import is_steered, plain_leiden_settings
from ..study.worker import Task
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.markup import tag
from ..toolkit.style import ACCENT_COLOR, NEUTRAL_COLOR, PLAIN_COLOR, RANGE_COLOR
from ..toolkit.text_button import TextButton
from ..toolkit.view import View
from .resolution_evidence import (
    EVIDENCE_AXIS,
    draw_evidence,
    draw_mark,
    evidence_legend,
    evidence_span,
    mark_layers,
)

_MIN_SWEPT, _MAX_SWEPT = 0.1, 100.0
_MIN_SHOWN, _MAX_SHOWN = 0.001, 1000  # how far the axis stretches to include the current resolution
_RESOLUTION_TICKS = (0.001, 0.01, 0.1, 0.3, 1, 3, 10, 30, 100, 1000)
_POINTS, _POINTS_IF_LARGE = 28, 10  # on a curve
_LARGE_EDGE_COUNT = 200_000
_MAX_RATIO_FOR_FINE_TICKS = 150  # between the ends of the size axis
_MARK_REACH = 0.06  # a click this near to the fitted resolution, as a share of it, is taken to mean it
_MIN_ON_LOG_SCALE = 1e-300  # stands for a size of 0

# In seconds.
_MARKER_DELAY = 0.2  # even moving a marker repaints two charts, so that waits until the network is drawn
_START_DELAY = 0.2  # in case the user is about to change something else
_REDRAW_INTERVAL = 0.4

# Each chart has two series, which are also the names of their layers.
_SERIES_COLORS = {"plain": PLAIN_COLOR, "range": ACCENT_COLOR}
_SERIES_TITLES = {"plain": "Plain Leiden", "range": "With your range"}
_SERIES = tuple(_SERIES_TITLES)
# The shaded areas around the mean size: the columns of their lower and upper edge, and their opacity.
_SPREADS = (("size_min", "size_max", 0.16), ("size_q1", "size_q3", 0.26))

SweepRow = dict[str, Any]  # a row of `sweep_resolution`
RowsBySeries = dict[str, dict[float, SweepRow]]  # by series, and then by resolution


class ResolutionView(View):
    """Two charts of what each resolution gives, for plain Leiden and within the size range.

    The first shows the community sizes. The second shows the AMI with the reference or, without one, the
    number of communities. The curves fill in as quick searches finish in the background, and a click on
    either chart sets the resolution. Both mark the fitted resolution, and a button turns the second to the
    evidence for it.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._runner = self.new_runner("background")
        self._rows: RowsBySeries = {series: {} for series in _SERIES}
        self._inputs: dict[str, object] = {}  # what each series' rows were computed from
        self._curves_outdated = False
        self._drawn_result: object = None  # the one through which the curves pass
        self._drawn_fit: object = None
        self._make_charts()
        self._size_card = ChartCard(controller, self._size_chart, "Sizes by resolution")
        self._turn_button = TextButton(css_classes=["turn-chart"], margin=(0, 4))
        self._score_card = ChartCard(controller, self._score_chart, "AMI by resolution", self._turn_button)
        self.on_input(self._turn_button, lambda _: self._turn_chart(), "clicks")
        self.add(self.add_child(self._size_card), self.add_child(self._score_card))
        self.follow(self._start_sweep, "dataset", "reference", "dragging", "refusal", "result", *SETTINGS)
        self.follow(self._redraw, "known_fit", "resolution_chart")

    def _make_charts(self) -> None:
        axes = {"logx": True, "xlabel": "Resolution" + chart.CLICK_TO_SET}
        size_layers = {
            "spread": chart.shapes(),
            "bounds": chart.segments(line_dash="dashed", line_width=1.5),
            **_curve_layers(),
        }
        self._size_chart = chart.Chart("sizes-by-resolution", size_layers, logy=True, ylabel="Size", **axes)
        self._score_chart = chart.Chart("ami-by-resolution", _curve_layers(), ylabel="AMI", **axes)
        for each in (self._size_chart, self._score_chart):
            each.set_ticks("x", {tick: f"{tick:g}" for tick in _RESOLUTION_TICKS})
            each.add_tooltip(["points"], "<b>@series</b>, resolution @resolution<br>@detail")
            each.on_tap(lambda x, _: self.run_action(self._set_resolution, x))

    def on_hidden(self) -> None:
        """Stop searching while the charts are hidden. The points that are done are kept."""
        self._runner.cancel()
        self.refresh_when_shown(self._start_sweep)

    def _set_resolution(self, resolution: float | None) -> None:
        if resolution is not None and _MIN_SHOWN <= resolution <= _MAX_SHOWN:
            fit = self.state.fit
            is_on_mark = fit is not None and abs(math.log(resolution / fit.resolution)) < _MARK_REACH
            self.state.set_resolution(fit.resolution if fit and is_on_mark else float(f"{resolution:.2g}"))

    @property
    def _shows_evidence(self) -> bool:
        return self.state.display.resolution_chart == "evidence"

    def _turn_chart(self) -> None:
        self.state.display.resolution_chart = "score" if self._shows_evidence else "evidence"

    # Searching.

    def _start_sweep(self) -> None:
        """Search for the missing points. Even if there are none, the sweep moves the markers."""
        state = self.state
        network, reference = state.data.dataset.network, state.data.reference
        options = {"plain": plain_leiden_settings(state.settings()), "range": state.settings()}
        for series in _SERIES:
            del options[series]["resolution"]
            self._drop_rows_unless_from(series, (network, reference, options[series]))
        sweep = partial(self._search_points, network, reference, options, self._missing_points())
        self._runner.submit(sweep, self._add_rows)

    def _drop_rows_unless_from(self, series: str, inputs: object) -> None:
        if self._inputs.get(series) == inputs:
            return
        # A new network or reference changes plain Leiden's inputs, and needs new captions even without rows.
        if self._rows[series] or (series == "plain" and not self.state.browser.dragging):
            self._curves_outdated = True
        self._inputs[series], self._rows[series] = inputs, {}

    def _missing_points(self) -> list[tuple[str, float]]:
        """Return the series and resolution of each search to run, in order. There is none during a drag."""
        if self.state.browser.dragging:
            return []
        possible_series = ("plain",) if self.state.outcome.refusal else _SERIES
        return [
            (series, resolution)
            for resolution in _swept_resolutions(self.state.data.dataset.network)
            for series in possible_series
            if resolution not in self._rows[series]
        ]

    def _search_points(
        self,
        network: ls.Network,
        reference: ls.Partition | None,
        options: Mapping[str, Mapping[str, Any]],
        points: list[tuple[str, float]],
        task: Task,
    ) -> list[tuple[str, SweepRow]]:
        """Search at each point on a worker thread. Report the rows in batches, and return the last batch."""
        task.pause(_MARKER_DELAY)
        task.report(self._add_rows, [])  # which moves the markers
        task.pause(_START_DELAY)
        batch: list[tuple[str, Any]] = []
        reported_at = time.monotonic()
        for series, resolution in points:
            try:
                table = ls.sweep_resolution(
                    network, [resolution], reference=reference, threads=1, cancel=task, **options[series]
                )
            except ls.InputError:  # the notice above the charts explains it
                continue
            batch.append((series, table.iloc[0].to_dict()))
            if time.monotonic() - reported_at > _REDRAW_INTERVAL:
                task.report(self._add_rows, batch)
                batch, reported_at = [], time.monotonic()
        return batch

    def _add_rows(self, new_rows: list[tuple[str, SweepRow]]) -> None:
        for series, row in new_rows:
            self._rows[series][row["resolution"]] = row
        self.clear_error()
        result = None if self.state.browser.dragging else self.state.current
        is_fit_outdated = self._shows_evidence and self._drawn_fit is not self.state.fit
        if new_rows or self._curves_outdated or result is not self._drawn_result or is_fit_outdated:
            self._curves_outdated, self._drawn_result = False, result
            self._draw_curves()
        self._draw_axes_and_markers()

    # Drawing.

    def _redraw(self) -> None:
        self._draw_curves()
        self._draw_axes_and_markers()

    def _rows_to_draw(self) -> RowsBySeries:
        """Return the quick searches' rows, but at the current resolution those of the result on show."""
        result = self.state.current
        if result is None or self.state.browser.dragging:
            return self._rows
        measured_against = result.reference and result.reference.partition
        resolution = float(result.settings["resolution"])
        if measured_against is not self.state.data.reference or not _MIN_SHOWN <= resolution <= _MAX_SHOWN:
            return self._rows
        on_show = {
            "plain": _row_of_result(result.plain.partition, result.plain_ami, resolution),
            "range": _row_of_result(result.partition, result.ami, resolution),
        }
        return {series: rows | {resolution: on_show[series]} for series, rows in self._rows.items()}

    def _draw_axes_and_markers(self) -> None:
        """Fit the axes to the curves, and draw the lines at the size limits and at the current resolution."""
        options = self.state.options
        rows = [row for by_resolution in self._rows_to_draw().values() for row in by_resolution.values()]
        resolution = min(max(options.resolution, _MIN_SHOWN), _MAX_SHOWN)
        fit = self.state.fit
        in_sight = [_MIN_SWEPT, _MAX_SWEPT, resolution]
        if fit is not None:
            in_sight += (
                [trial.resolution for trial in fit.trials] if self._shows_evidence else [fit.resolution]
            )
        left, right = min(in_sight) / 1.1, max(in_sight) * 1.1

        limits = [size for size in (options.min_size, options.max_size) if size > 0]
        extremes = [row[column] for row in rows for column in ("size_min", "size_max") if row[column] > 0]
        sizes = [*limits, *extremes] or [1]
        size_span = (min(sizes) / 1.3, max(sizes) * 1.3)
        self._size_chart.set_ticks("y", _log_ticks(*size_span))
        self._size_chart.fill("bounds", x0=left, x1=right, y0=limits, y1=limits, color=RANGE_COLOR, alpha=1)

        if self.state.data.reference:
            top_score = 1.03  # just above a perfect AMI
        else:
            top_score = 1.05 * max((row["communities"] for row in rows), default=1)
        score_span = evidence_span(fit) if self._shows_evidence else (-0.03 * top_score, top_score)
        for each, (bottom, top) in ((self._size_chart, size_span), (self._score_chart, score_span)):
            each.set_ranges((left, right), (bottom, top))
            draw_mark(each, fit, bottom, top)
            each.fill(
                "now", x0=[resolution], x1=[resolution], y0=[bottom], y1=[top], color=NEUTRAL_COLOR, alpha=0.9
            )

    def _draw_curves(self) -> None:
        score_column = "communities" if self.state.data.reference is None else "ami"
        rows = self._rows_to_draw()
        self._draw_lines_and_spreads(rows, score_column)
        self._draw_points(rows, score_column)
        if self._shows_evidence:  # which takes the place of the score
            draw_evidence(self._score_chart, self.state.fit)
        self._show_captions("AMI" if score_column == "ami" else "Communities")
        self._drawn_fit = self.state.fit

    def _draw_lines_and_spreads(self, rows: RowsBySeries, score_column: str) -> None:
        polygons: dict[str, list[Any]] = {"xs": [], "ys": [], "color": [], "alpha": []}
        for series in _SERIES:
            if not rows[series]:
                self._size_chart.clear(series)
                self._score_chart.clear(series)
                continue
            table = pd.DataFrame(list(rows[series].values())).sort_values("resolution")
            x = table["resolution"].to_numpy()
            self._size_chart.fill(series, xs=[x], ys=[table["size_mean"].to_numpy()])
            self._score_chart.fill(series, xs=[x], ys=[table[score_column].to_numpy(float)])
            for lower, upper, alpha in _SPREADS:
                # The outline runs to the right along the lower edge, and back along the upper one.
                outline = np.append(table[lower].to_numpy(), table[upper].to_numpy()[::-1])
                polygons["xs"].append(np.append(x, x[::-1]))
                polygons["ys"].append(np.maximum(outline, _MIN_ON_LOG_SCALE))
                polygons["color"].append(_SERIES_COLORS[series])
                polygons["alpha"].append(alpha)
        self._size_chart.fill("spread", **polygons)

    def _draw_points(self, rows: RowsBySeries, score_column: str) -> None:
        """Put a dot with a tooltip on each point. Only those of the result on show are visible."""
        points = [(series, row) for series, by_resolution in rows.items() for row in by_resolution.values()]
        titles = _SERIES_TITLES
        if is_steered(self.state.settings()):
            titles = titles | {"range": "With your range, start and rules"}
        shared = {
            "x": [row["resolution"] for _, row in points],
            "color": [_SERIES_COLORS[series] for series, _ in points],
            "series": [titles[series] for series, _ in points],
            "resolution": [f"{row['resolution']:.2g}" for _, row in points],
            "detail": [_tooltip_text(row) for _, row in points],
            "alpha": [1.0 if "is_on_show" in row else 0.0 for _, row in points],
        }
        self._size_chart.fill("points", **shared, y=[row["size_mean"] for _, row in points], size=9)
        self._score_chart.fill("points", **shared, y=[row[score_column] for _, row in points], size=9)

    def _show_captions(self, score_title: str) -> None:
        own = "your rules" if is_steered(self.state.settings()) else "your range"
        legend = [(ACCENT_COLOR, own), (PLAIN_COLOR, "plain")]
        self._size_card.describe(
            "Sizes by resolution", legend, tag("span", "mean, quartiles, extremes", css="muted")
        )
        if self._shows_evidence:
            self._score_card.describe("Evidence by resolution", evidence_legend(self.state.fit))
            self._score_chart.figure.yaxis.axis_label = EVIDENCE_AXIS
            self._turn_button.param.update(
                label=score_title, description=f"Show “{score_title} by resolution”"
            )
        else:
            self._score_card.describe(f"{score_title} by resolution", legend)
            self._score_chart.figure.yaxis.axis_label = score_title
            self._turn_button.param.update(
                label="Evidence", description="Show how well each resolution explains the network"
            )


def _curve_layers() -> dict[str, Any]:
    """Return the layers that both charts have: the curves, the current and fitted resolution, the points."""
    lines = {series: chart.paths(color=color, line_width=2.2) for series, color in _SERIES_COLORS.items()}
    return {**lines, "now": chart.segments(line_width=1.5), **mark_layers(), "points": chart.dots()}


def _swept_resolutions(network: ls.Network) -> list[float]:
    """Return the resolutions to try. Every third one comes first, so that the curves' shape shows early."""
    count = _POINTS_IF_LARGE if network.n_edges > _LARGE_EDGE_COUNT else _POINTS
    values = np.geomspace(_MIN_SWEPT, _MAX_SWEPT, count).round(6).tolist()
    return [*values[::3], *values[1::3], *values[2::3]]


def _log_ticks(low: float, high: float) -> dict[float, str]:
    """Return labelled ticks at 1, 10, 100 and so on. A short axis gets them at 3, 30 and 300 too."""
    factors = (1, 3) if high < _MAX_RATIO_FOR_FINE_TICKS * low else (1,)
    decades = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))))
    sizes = [factor * 10.0**decade for decade in decades for factor in factors]
    return {size: format_number(size) for size in sizes}


def _row_of_result(partition: ls.Partition, ami: float | None, resolution: float) -> SweepRow:
    """Describe a partition of the result on show as a sweep would, and mark the row as being on show."""
    sizes = partition.sizes
    size_min, size_q1, size_q3, size_max = np.quantile(sizes, [0, 0.25, 0.75, 1])
    row = {
        "resolution": resolution,
        "communities": len(sizes),
        "size_mean": sizes.mean(),
        "size_min": size_min,
        "size_q1": size_q1,
        "size_q3": size_q3,
        "size_max": size_max,
        "is_on_show": True,
    }
    if ami is not None:
        row["ami"] = ami
    return row


def _tooltip_text(row: SweepRow) -> str:
    sizes = (
        f"{format_number(row['communities'])} of size "
        f"{format_number(row['size_min'])} to {format_number(row['size_max'])}"
    )
    return f"{sizes}, AMI {row['ami']:.2f}" if "ami" in row else sizes
