"""The Range map tab."""

import itertools
import math
import time
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.analysis.scales import Scale, stability_seeds
from leidenscope.plotting.colors import color_ramp

from ..study.controller import Controller
from ..study.numbers import format_compact, format_number, format_score
from ..study.state import ranges
from ..study.state.groups import SETTINGS
from ..study.state.map_grid import MapGrid, SizeRange
from ..study.state.search_options import has_rules, is_steered, plain_leiden_settings
from ..study.suggester import describe_outcome, describe_range, settings_for_scale
from ..study.worker import Task
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.markup import scale_legend, tag
from ..toolkit.style import NEUTRAL_COLOR, text_color
from ..toolkit.view import View
from ..toolkit.widgets import COMPACT

_VARIED_OPTIONS = ("min_size", "max_size")  # a change to any other setting starts a new map
_CELLS_ACROSS, _CELLS_ACROSS_IF_LARGE = 11, 6
_LARGE_EDGE_COUNT = 200_000
_START_DELAY = 0.2  # seconds, in case the user is about to change something else
_REDRAW_INTERVAL = 0.25  # seconds
_HALF_CELL = 0.47  # cells are 1 apart, so this leaves a thin gap
_SCALE_REACH = 0.2  # in cells; a click this near to a suggested scale applies that
_SCALE_COLOR = "#e8590c"  # which is not on the colour ramp
_MIN_PLAIN_QUALITY = 1e-9  # a share of anything less would mean nothing
_DECIMALS = 2  # of a cell's value; cells that show the same number have the same colour
# What the colours can show: the titles, by the column of a cell's row.
_MEASURE_TITLES = {
    "ami": "AMI",
    "kept": "Quality kept",
    "stability": "Stability",
    "communities": "Communities",
}
# A layer of text has one colour, so there is one for each kind of background.
_TEXT_LAYERS = {"on_light": "#1d2329", "on_dark": "#ffffff", "on_empty": NEUTRAL_COLOR}

# Each row is one of `sweep_ranges`, with "kept" added. It has "stability" only once that has been measured.
RowsByRange = dict[SizeRange, dict[str, Any]]


class RangeMapView(View):
    """A grid of minimum against maximum size, in which each cell shows what that range would give.

    The cells fill in as quick searches finish in the background. The user chooses what their colour shows,
    zooms in on the current range, and clicks a cell to apply its range. A ring marks the current range, and
    dots mark the suggested scales.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._runner = self.new_runner("background")
        self._inputs: object = None  # what the rows were computed from
        self._axes_for: object = None  # the study and the measure of size that the grid was laid out for
        self._grid = MapGrid([1], [1], zoom=0)
        self._rows: RowsByRange = {}  # of all levels of zoom, so that going back takes no search
        self._measure = pmui.Select(
            label="Colour by",
            description="Quality kept is modularity, or CPM, as a share of plain Leiden's. "
            "Stability is the mean AMI between the results of different seeds.",
            **COMPACT,
        )
        button = {"variant": "outlined", "size": "small", "align": "center", "margin": (6, 0, 2, 6)}
        self._zoom_in = pmui.Button(
            label="Zoom in", description="Try finer steps around your range.", **button
        )
        self._zoom_out = pmui.Button(label="Zoom out", description="Try a wider span of ranges.", **button)
        self._chart = _make_chart()
        self._chart.on_tap(lambda x, y: self.run_action(self._apply_range_at, x, y))
        self._card = ChartCard(controller, self._chart, "Range map")
        controls = pn.Row(self._measure, self._zoom_in, self._zoom_out, sizing_mode="stretch_width", margin=0)
        self.add(controls, self.add_child(self._card))
        self.on_input(self._measure, lambda measure: self.state.update(map_measure=measure))
        self.on_input(self._zoom_in, lambda _: self._zoom_by(1), "clicks")
        self.on_input(self._zoom_out, lambda _: self._zoom_by(-1), "clicks")
        controller.suggester.request()
        self.follow(self._update_measure_choices, "reference", "map_measure")
        self.follow(self._update_map, "dataset", "reference", "map_measure", "dragging", *SETTINGS)
        self.follow(self._draw, "scales", "dark")

    def on_hidden(self) -> None:
        """Stop searching while the tab is hidden. The cells that are done are kept."""
        self._runner.cancel()
        self.refresh_when_shown(self._update_map)

    @property
    def _current_range(self) -> SizeRange:
        return self.state.options.min_size, self.state.options.max_size

    @property
    def _cells_across(self) -> int:
        is_large = self.state.data.dataset.network.n_edges > _LARGE_EDGE_COUNT
        return _CELLS_ACROSS_IF_LARGE if is_large else _CELLS_ACROSS

    @property
    def _no_result(self) -> str:
        """What an empty cell means. Under rules, a quick search can miss a partition that exists."""
        return "none found" if has_rules(self.state.settings()) else "impossible"

    def _scales_in_sight(self) -> list[Scale]:
        scales = self.state.outcome.scales
        return [each for each in scales if self._grid.holds(each[:2])] if isinstance(scales, tuple) else []

    def _update_measure_choices(self) -> None:
        measures = [name for name in _MEASURE_TITLES if name != "ami" or self.state.data.reference]
        chosen = self.state.details.map_measure
        self._measure.param.update(
            options={_MEASURE_TITLES[name]: name for name in measures},
            value=chosen if chosen in measures else measures[0],
        )

    def _apply_range_at(self, x: float, y: float) -> None:
        for scale in self._scales_in_sight():
            if math.dist(self._grid.position_of(scale[:2]), (x, y)) <= _SCALE_REACH:
                self.state.update(**settings_for_scale(scale))
                return
        minima, maxima, _ = self._grid
        if 0 <= round(x) < len(minima) and 0 <= round(y) < len(maxima):
            self.state.update(min_size=minima[round(x)], max_size=maxima[round(y)])

    def _zoom_by(self, levels: int) -> None:
        self._centre_grid(max(self._grid.zoom + levels, 0))
        self._update_map()

    def _centre_grid(self, zoom: int) -> None:
        self._grid = MapGrid.around(
            self._current_range, ranges.node_sizes(self.state), self._cells_across, zoom
        )

    # Searching.

    def _update_map(self) -> None:
        """Drop the rows that are outdated, keep the current range in sight, and search the missing cells."""
        state = self.state
        network, reference, settings = state.data.dataset.network, state.data.reference, state.settings()
        inputs = (network, reference, _without_range(settings))
        is_outdated = inputs != self._inputs
        if is_outdated:
            self._inputs, self._rows = inputs, {}
        axes_for = (state.data.open_count, settings["node_sizes"], self._cells_across)
        if axes_for != self._axes_for:
            self._axes_for = axes_for
            self._grid = MapGrid.first(self._current_range, ranges.node_sizes(state), self._cells_across)
        elif state.browser.dragging and not is_outdated:  # only the ring moves, which keeps the slider fast
            self._runner.cancel()
            self._draw_marks()
            return
        elif not self._grid.holds(self._current_range):
            self._centre_grid(self._grid.zoom)
        self._draw()
        missing = [each for each in _coarse_grid_first(self._grid) if not self._is_done(each)]
        if state.browser.dragging or not missing:
            self._runner.cancel()
            return
        seeds = stability_seeds(network) if self._measure.value == "stability" else 1
        self._runner.submit(
            partial(self._search_cells, network, reference, settings, missing, seeds), self._add_rows
        )

    def _is_done(self, size_range: SizeRange) -> bool:
        row = self._rows.get(size_range)
        return row is not None and (self._measure.value in row or not row["feasible"])

    def _search_cells(
        self,
        network: ls.Network,
        reference: ls.Partition | None,
        settings: Mapping[str, Any],
        size_ranges: Sequence[SizeRange],
        seeds: int,
        task: Task,
    ) -> RowsByRange:
        """Search each range on a worker thread. Report the rows in batches, and return the last batch."""
        task.pause(_START_DELAY)
        plain = ls.detect(network, **plain_leiden_settings(settings), effort="quick", cancel=task).quality
        options = _without_range(settings)
        batch: RowsByRange = {}
        reported_at = 0.0
        for size_range in size_ranges:
            table = ls.sweep_ranges(
                network, [size_range], reference=reference, seeds=seeds, threads=1, cancel=task, **options
            )
            row = {str(name): value for name, value in table.iloc[0].items() if name != "stability"}
            row["kept"] = row["quality"] / plain if plain > _MIN_PLAIN_QUALITY else np.nan
            if seeds > 1:
                row["stability"] = table["stability"].mean()
            batch[size_range] = row
            if time.monotonic() - reported_at > _REDRAW_INTERVAL:
                task.report(self._add_rows, batch)
                batch, reported_at = {}, time.monotonic()
        return batch

    def _add_rows(self, rows: RowsByRange) -> None:
        self._rows |= rows
        self.clear_error()
        self._draw()

    # Drawing.

    def _draw(self) -> None:
        measure, (minima, maxima, zoom) = self._measure.value, self._grid
        rows = [self._rows.get(each, {}) for each in self._grid.ranges]
        values = np.array(
            [row.get(measure, np.nan) if row.get("feasible") else np.nan for row in rows], float
        )
        self._draw_cells(measure, values, rows)
        for axis, sizes in (("x", minima), ("y", maxima)):
            self._chart.set_ticks(axis, {float(at): format_compact(size) for at, size in enumerate(sizes)})
        self._chart.set_ranges((-0.55, len(minima) - 0.45), (-0.55, len(maxima) - 0.45))
        self._zoom_in.disabled, self._zoom_out.disabled = not self._grid.can_zoom_in, zoom == 0
        self._draw_marks()
        self._show_caption(measure, values[np.isfinite(values)])

    def _draw_cells(self, measure: str, values: NDArray[np.float64], rows: list[dict[str, Any]]) -> None:
        """Colour and label the cells. `values` is NaN where a range is impossible or not tried yet."""
        known = np.isfinite(values)
        brightness = _ranked(values, known)
        cells = itertools.product(range(len(self._grid.minima)), range(len(self._grid.maxima)))
        x, y = np.array(list(cells), float).T
        self._chart.fill(
            "cells",
            left=x - _HALF_CELL,
            right=x + _HALF_CELL,
            bottom=y - _HALF_CELL,
            top=y + _HALF_CELL,
            color=np.where(known, color_ramp(brightness), NEUTRAL_COLOR),
            alpha=np.where(known, 1, 0.12),
            range=[f"{format_number(low)} to {format_number(high)}" for low, high in self._grid.ranges],
            detail=[_tooltip_text(row, self._no_result) for row in rows],
        )
        texts = [_cell_text(measure, value, row) for value, row in zip(values, rows, strict=True)]
        cells_of_layer = {
            "on_light": known & (brightness > 0.5),
            "on_dark": known & (brightness <= 0.5),
            "on_empty": ~known,
        }
        for layer, is_in_layer in cells_of_layer.items():
            self._chart.fill(layer, x=x, y=y, text=np.where(is_in_layer, texts, ""))

    def _show_caption(self, measure: str, known_values: NDArray[np.float64]) -> None:
        scale = []
        if len(known_values):
            low, high = _format_value(measure, known_values.min()), _format_value(measure, known_values.max())
            scale.append(scale_legend(low, high))
        done, total = sum(map(self._is_done, self._grid.ranges)), len(self._grid.ranges)
        progress = "Click a range to apply it." if done == total else f"Trying ranges: {done} of {total}."
        searches = (
            "Quick searches with your start and rules"
            if is_steered(self.state.settings())
            else "Quick searches"
        )
        keys = f"×\xa0{self._no_result}, ○\xa0now."
        remarks = tag("span", f"{progress} {searches}, coloured by rank. {keys}", css="muted")
        title = f"{_MEASURE_TITLES[measure]} by size range"
        if measure == "stability":
            title += f" (mean AMI between {stability_seeds(self.state.data.dataset.network)} seeds)"
        self._card.describe(title, self._key_to_scales(), *scale, remarks)

    def _key_to_scales(self) -> list[tuple[str, str]]:
        """Return the legend's entry for the suggested scales, if there are any."""
        scales = self.state.outcome.scales
        if not scales or isinstance(scales, str):
            return []
        outside = len(scales) - len(self._scales_in_sight())
        return [(_SCALE_COLOR, f"suggested ({outside} further out)" if outside else "suggested")]

    def _draw_marks(self) -> None:
        """Mark the current range and the suggested scales, where they are in sight."""
        if self._grid.holds(self._current_range):
            x, y = self._grid.position_of(self._current_range)
            self._chart.fill("now", x=[x], y=[y], color=text_color(self.state.browser.dark), size=28)
        else:
            self._chart.clear("now")
        scales = self._scales_in_sight()
        positions = [self._grid.position_of(scale[:2]) for scale in scales]
        self._chart.fill(
            "scales",
            x=[x for x, _ in positions],
            y=[y for _, y in positions],
            color=_SCALE_COLOR,
            alpha=1,
            size=10,
            range=[f"Suggested: {describe_range(each)}, resolution {each.resolution:g}" for each in scales],
            detail=list(map(describe_outcome, scales)),
        )


def _make_chart() -> chart.Chart:
    layers = {
        "cells": chart.boxes(),
        "scales": chart.dots(line_color="#ffffff"),
        **{layer: chart.texts(color, text_font_size="10px") for layer, color in _TEXT_LAYERS.items()},
        "now": chart.rings(line_width=2.5),
    }
    grid = chart.Chart("range-map", layers, xlabel="Minimum size", ylabel="Maximum size", show_grid=False)
    grid.figure.axis.major_label_text_font_size = "10px"
    grid.add_tooltip(["cells"], "<b>@range</b><br>@detail")
    grid.add_tooltip(["scales"], "<b>@range</b><br>@detail", attachment="above")
    return grid


def _without_range(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in _VARIED_OPTIONS}


def _coarse_grid_first(grid: MapGrid) -> list[SizeRange]:
    """Return every other row and column first, from the top down, so that the map's shape shows early."""

    def order(size_range: SizeRange) -> tuple[int, int]:
        column, row = grid.minima.index(size_range[0]), grid.maxima.index(size_range[1])
        return column % 2 + row % 2, -row

    return sorted(grid.ranges, key=order)


def _ranked(values: NDArray[np.float64], known: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Return each known value's rank, scaled to run from 0 to 1. The others become 0.

    Most ranges score about the same and a few far worse, so a linear scale would give most one colour.
    """
    ranks = np.zeros(len(values))
    if known.any():
        _, level, counts = np.unique(values[known].round(_DECIMALS), return_inverse=True, return_counts=True)
        middles = np.cumsum(counts) - counts / 2  # equal values share the middle of their ranks
        ranks[known] = (middles[level] - middles[0]) / (np.ptp(middles) or 1)
    return ranks


def _format_value(measure: str, value: float) -> str:
    if measure == "kept":
        return f"{value:z.0%}"
    return format_compact(value) if measure == "communities" else format_score(value, _DECIMALS)


def _cell_text(measure: str, value: float, row: Mapping[str, Any]) -> str:
    if np.isfinite(value):
        return _format_value(measure, value)
    return "×" if row and not row["feasible"] else ""


def _tooltip_text(row: Mapping[str, Any], no_result: str) -> str:
    if not row:
        return "not tried yet"
    if not row["feasible"]:
        return no_result
    parts = [f"{format_number(row['communities'])} communities", f"modularity {row['modularity']:.3f}"]
    parts += [
        f"{title} {row[name]:.3f}"
        for name, title in (("ami", "AMI"), ("stability", "stability"))
        if name in row
    ]
    return ", ".join(parts)
