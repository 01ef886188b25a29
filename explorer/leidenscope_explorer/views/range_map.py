"""The Range map tab."""

import itertools
import time
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.plotting.colors import color_ramp

from ..study.controller import Controller
from ..study.numbers import format_compact, format_number, format_score
from ..study.state import ranges
from ..study.state.groups import SETTINGS
from ..study.state.search_options import plain_leiden_settings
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
_MIN_PLAIN_QUALITY = 1e-9  # a share of anything less would mean nothing
_MIN_ON_LOG_SCALE = 1e-300  # stands for a size of 0
# What the colours can show: the titles, by the column of a cell's row.
_MEASURE_TITLES = {"ami": "AMI", "kept": "Quality kept", "communities": "Communities"}
# A layer of text has one colour, so there is one for each kind of background.
_TEXT_LAYERS = {"on_light": "#1d2329", "on_dark": "#ffffff", "on_empty": NEUTRAL_COLOR}

GridCell = tuple[int, int]  # the indices of its minimum and its maximum
RowsByCell = dict[GridCell, dict[str, Any]]  # each row is one of `sweep_ranges`, with "kept" added


class RangeMapView(View):
    """A grid of minimum against maximum size, in which each cell shows what that range would give.

    The cells fill in as quick searches finish in the background. The user chooses what their colour shows,
    and clicks a cell to apply its range. A ring marks the current range.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._runner = self.new_runner("background")
        self._inputs: object = None  # what the rows were computed from
        self._minima: list[float] = []
        self._maxima: list[float] = []
        self._rows: RowsByCell = {}
        self._measure = pmui.Select(
            label="Colour by",
            description="Quality kept is modularity, or CPM, as a share of plain Leiden's.",
            **COMPACT,
        )
        self._chart = _make_chart()
        self._chart.on_tap(lambda x, y: self.run_action(self._apply_range_at, x, y))
        self._card = ChartCard(controller, self._chart, "Range map")
        self.add(pn.Row(self._measure, sizing_mode="stretch_width", margin=0), self.add_child(self._card))
        self.on_input(self._measure, lambda measure: self.state.update(map_measure=measure))
        fixed_settings = [name for name in SETTINGS if name not in _VARIED_OPTIONS]
        self.follow(self._update_measure_choices, "reference", "map_measure")
        self.follow(self._compute_missing_cells, "dataset", "reference", "dragging", *fixed_settings)
        self.follow(self._mark_current_range, *_VARIED_OPTIONS, "dark")

    def on_hidden(self) -> None:
        """Stop searching while the tab is hidden. The cells that are done are kept."""
        self._runner.cancel()
        self.refresh_when_shown(self._compute_missing_cells)

    def _update_measure_choices(self) -> None:
        measures = [name for name in _MEASURE_TITLES if name != "ami" or self.state.data.reference]
        chosen = self.state.details.map_measure
        self._measure.param.update(
            options={_MEASURE_TITLES[name]: name for name in measures},
            value=chosen if chosen in measures else measures[0],
        )
        if self._rows:
            self._draw()

    def _apply_range_at(self, x: float, y: float) -> None:
        cell = (round(x), round(y))
        if cell in self._cells():
            min_size, max_size = self._range_of(cell)
            self.state.update(min_size=min_size, max_size=max_size)

    def _cells(self) -> list[GridCell]:
        return list(itertools.product(range(len(self._minima)), range(len(self._maxima))))

    def _range_of(self, cell: GridCell) -> tuple[float, float]:
        return self._minima[cell[0]], self._maxima[cell[1]]

    # Searching.

    def _compute_missing_cells(self) -> None:
        state = self.state
        network, reference, settings = state.data.dataset.network, state.data.reference, state.settings()
        inputs = (network, reference, _without_range(settings))
        if inputs != self._inputs:
            self._inputs = inputs
            self._start_empty_map(network)
        missing = {cell: self._range_of(cell) for cell in self._cells() if cell not in self._rows}
        if state.browser.dragging or not missing:
            self._runner.cancel()
            return
        self._runner.submit(
            partial(self._search_cells, network, reference, settings, missing), self._add_rows
        )

    def _start_empty_map(self, network: ls.Network) -> None:
        self._rows = {}
        across = _CELLS_ACROSS_IF_LARGE if network.n_edges > _LARGE_EDGE_COUNT else _CELLS_ACROSS
        self._minima, self._maxima = ranges.map_axes(ranges.node_sizes(self.state), across)
        self._draw()
        self._mark_current_range()

    def _search_cells(
        self,
        network: ls.Network,
        reference: ls.Partition | None,
        settings: Mapping[str, Any],
        range_by_cell: Mapping[GridCell, tuple[float, float]],
        task: Task,
    ) -> RowsByCell:
        """Search each range on a worker thread. Report the rows in batches, and return the last batch."""
        task.pause(_START_DELAY)
        plain = ls.detect(network, **plain_leiden_settings(settings), effort="quick", cancel=task).quality
        options = _without_range(settings)
        batch: RowsByCell = {}
        reported_at = 0.0
        for cell in sorted(range_by_cell, key=_coarse_grid_first):
            table = ls.sweep_ranges(
                network, [range_by_cell[cell]], reference=reference, threads=1, cancel=task, **options
            )
            row = {str(name): value for name, value in table.iloc[0].items()}
            row["kept"] = row["quality"] / plain if plain > _MIN_PLAIN_QUALITY else np.nan
            batch[cell] = row
            if time.monotonic() - reported_at > _REDRAW_INTERVAL:
                task.report(self._add_rows, batch)
                batch, reported_at = {}, time.monotonic()
        return batch

    def _add_rows(self, rows: RowsByCell) -> None:
        self._rows |= rows
        self.clear_error()
        self._draw()

    # Drawing.

    def _draw(self) -> None:
        measure = self._measure.value
        values = np.array([self._rows.get(cell, {}).get(measure, np.nan) for cell in self._cells()], float)
        self._draw_cells(measure, values)
        for axis, sizes in (("x", self._minima), ("y", self._maxima)):
            self._chart.set_ticks(axis, {float(at): format_compact(size) for at, size in enumerate(sizes)})
        self._chart.set_ranges((-0.55, len(self._minima) - 0.45), (-0.55, len(self._maxima) - 0.45))
        self._show_caption(measure, values[np.isfinite(values)])

    def _draw_cells(self, measure: str, values: NDArray[np.float64]) -> None:
        """Colour and label the cells. `values` is NaN where a range is impossible or not tried yet."""
        cells = self._cells()
        rows = [self._rows.get(cell, {}) for cell in cells]
        known = np.isfinite(values)
        brightness = _scaled_to_unit(np.log(values) if measure == "communities" else values, known)
        x, y = np.array(cells, float).T
        self._chart.fill(
            "cells",
            left=x - _HALF_CELL,
            right=x + _HALF_CELL,
            bottom=y - _HALF_CELL,
            top=y + _HALF_CELL,
            color=np.where(known, color_ramp(brightness), NEUTRAL_COLOR),
            alpha=np.where(known, 1, 0.12),
            range=[
                f"{format_number(low)} to {format_number(high)}" for low, high in map(self._range_of, cells)
            ],
            detail=list(map(_tooltip_text, rows)),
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
        done, total = len(self._rows), len(self._cells())
        progress = "Click a range to apply it." if done == total else f"Trying ranges: {done} of {total}."
        remarks = tag("span", f"{progress} Quick searches. × impossible, ○ now.", css="muted")
        self._card.describe(f"{_MEASURE_TITLES[measure]} by size range", (), *scale, remarks)

    def _mark_current_range(self) -> None:
        x = _position_on_axis(self.state.options.min_size, self._minima)
        y = _position_on_axis(self.state.options.max_size, self._maxima)
        self._chart.fill("now", x=[x], y=[y], color=text_color(self.state.browser.dark), size=28)


def _make_chart() -> chart.Chart:
    layers = {
        "cells": chart.boxes(),
        **{layer: chart.texts(color, text_font_size="10px") for layer, color in _TEXT_LAYERS.items()},
        "now": chart.rings(line_width=2.5),
    }
    grid = chart.Chart("range-map", layers, xlabel="Minimum size", ylabel="Maximum size", show_grid=False)
    grid.figure.axis.major_label_text_font_size = "10px"
    grid.add_tooltip(["cells"], "<b>@range</b><br>@detail")
    return grid


def _without_range(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if name not in _VARIED_OPTIONS}


def _coarse_grid_first(cell: GridCell) -> tuple[int, int]:
    """Sort every other row and column first, from the top down, so that the map's shape shows early."""
    column, row = cell
    return column % 2 + row % 2, -row


def _scaled_to_unit(values: NDArray[np.float64], known: NDArray[np.bool_]) -> NDArray[np.float64]:
    """Scale the known values to run from 0 to 1. The others become 0."""
    scaled = np.zeros(len(values))
    if known.any():
        scaled[known] = (values[known] - values[known].min()) / (np.ptp(values[known]) or 1)
    return scaled


def _position_on_axis(size: float, axis_sizes: list[float]) -> float:
    """Return where a size lies between the cells, on a log scale. On an axis of 1 and 100, 10 is at 0.5."""
    log_size = np.log(max(size, _MIN_ON_LOG_SCALE))
    return float(np.interp(log_size, np.log(axis_sizes), np.arange(len(axis_sizes))))


def _format_value(measure: str, value: float) -> str:
    if measure == "kept":
        return f"{value:z.0%}"
    return format_compact(value) if measure == "communities" else format_score(value, 2)


def _cell_text(measure: str, value: float, row: Mapping[str, Any]) -> str:
    if np.isfinite(value):
        return _format_value(measure, value)
    return "×" if row and not row["feasible"] else ""


def _tooltip_text(row: Mapping[str, Any]) -> str:
    if not row:
        return "not tried yet"
    if not row["feasible"]:
        return "impossible"
    text = f"{format_number(row['communities'])} communities, modularity {row['modularity']:.3f}"
    return f"{text}, AMI {row['ami']:.3f}" if "ami" in row else text
