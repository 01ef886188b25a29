"""Minimum against maximum: what each range would give."""

import itertools
import time
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui

import leidenscope as ls
from leidenscope.plotting.colors import ramp

from ..study.controller import Controller
from ..study.numbers import number, score, short
from ..study.state import ranges
from ..study.state.groups import SETTINGS
from ..study.state.search_options import plain_leiden_settings
from ..study.worker import Task
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.markup import scale_key, tag
from ..toolkit.style import INK, text_color
from ..toolkit.view import View
from ..toolkit.widgets import COMPACT

_LARGE = 200_000  # edges, from which the map gets fewer cells
_SETTLING, _REPORT_EVERY = 0.2, 0.25  # seconds
_MEASURES = {"AMI": "ami", "Quality kept": "kept", "Communities": "communities"}
_INKS = {"on_light": "#1d2329", "on_dark": "#ffffff", "on_empty": INK}
Cell = tuple[int, int]


class RangeMapView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._lane = self.lane("background")
        self._inputs: object = None
        self._minima: list[float] = []
        self._maxima: list[float] = []
        self._rows: dict[Cell, dict[str, Any]] = {}
        self._measure = pmui.Select(
            label="Colour by",
            description="Quality kept is modularity, or CPM, as a share of plain Leiden's.",
            **COMPACT,
        )
        layers = {
            "cells": chart.boxes(),
            **{layer: chart.texts(color, text_font_size="10px") for layer, color in _INKS.items()},
            "now": chart.rings(line_width=2.5),
        }
        self._chart = chart.Chart(
            "range-map", layers, xlabel="Minimum size", ylabel="Maximum size", show_grid=False
        )
        self._chart.figure.axis.major_label_text_font_size = "10px"
        self._chart.hover(["cells"], "<b>@range</b><br>@detail")
        self._chart.on_tap(lambda x, y: self.guarded(self._apply, x, y))
        self._card = ChartCard(controller, self._chart, "Range map")
        self.add(
            pn.Row(self._measure, sizing_mode="stretch_width", margin=0),
            self.adopt(self._card),
        )
        self.on_input(self._measure, lambda measure: self.state.update(map_measure=measure))
        self.follow(self._offer_measures, "reference", "map_measure")
        self.follow(
            self._survey,
            "dataset",
            "reference",
            "dragging",
            *(name for name in SETTINGS if name not in ("min_size", "max_size")),
        )
        self.follow(self._mark_current, "min_size", "max_size", "dark")

    def rest(self) -> None:
        self._lane.cancel()
        self.postpone(self._survey)

    def _offer_measures(self) -> None:
        options = {
            name: column for name, column in _MEASURES.items() if column != "ami" or self.state.data.reference
        }
        chosen = self.state.details.map_measure
        self._measure.param.update(
            options=options, value=chosen if chosen in options.values() else next(iter(options.values()))
        )
        if self._rows:
            self._draw()

    def _cells(self) -> list[Cell]:
        return list(itertools.product(range(len(self._minima)), range(len(self._maxima))))

    def _survey(self) -> None:
        state = self.state
        network, reference, free = (
            state.data.dataset.network,
            state.data.reference,
            plain_leiden_settings(state.settings()),
        )
        options = {
            name: value for name, value in state.settings().items() if name not in ("min_size", "max_size")
        }
        if self._inputs != (inputs := (network, reference, options)):
            self._inputs, self._rows = inputs, {}
            self._minima, self._maxima = ranges.map_axes(
                ranges.node_sizes(state), 6 if network.n_edges > _LARGE else 11
            )
            self._draw()
            self._mark_current()
        missing = {
            (i, j): (self._minima[i], self._maxima[j]) for i, j in self._cells() if (i, j) not in self._rows
        }
        if state.browser.dragging or not missing:
            self._lane.cancel()
            return

        def survey(task: Task) -> dict[Cell, dict[str, Any]]:
            task.pause(_SETTLING)
            plain = ls.detect(network, **free, effort="quick", cancel=task).quality
            found, reported = {}, 0.0
            for cell in sorted(missing, key=lambda cell: (cell[0] % 2 + cell[1] % 2, -cell[1])):
                table = ls.sweep_ranges(
                    network, [missing[cell]], reference=reference, threads=1, cancel=task, **options
                )
                row = {str(name): value for name, value in table.iloc[0].items()}
                found[cell] = row | {"kept": row["quality"] / plain if plain > 1e-9 else np.nan}
                if time.monotonic() - reported > _REPORT_EVERY:
                    task.report(self._add, found)
                    found, reported = {}, time.monotonic()
            return found

        self._lane.submit(survey, self._add)

    def _add(self, found: dict[Cell, dict[str, Any]]) -> None:
        self._rows |= found
        self.clear_error()
        self._draw()

    def _draw(self) -> None:
        cells, measure = self._cells(), self._measure.value
        rows = [self._rows.get(cell, {}) for cell in cells]
        values = np.array([row.get(measure, np.nan) for row in rows], float)
        known = np.isfinite(values)
        scaled = np.log(values) if measure == "communities" else values
        shares = np.zeros(len(cells))
        if known.any():
            shares[known] = (scaled[known] - scaled[known].min()) / (np.ptp(scaled[known]) or 1)
        x, y = np.array(cells, float).T
        self._chart.fill(
            "cells",
            left=x - 0.47,
            right=x + 0.47,
            bottom=y - 0.47,
            top=y + 0.47,
            color=np.where(known, ramp(shares), INK),
            alpha=np.where(known, 1, 0.12),
            range=[f"{number(self._minima[i])} to {number(self._maxima[j])}" for i, j in cells],
            detail=list(map(_detail, rows)),
        )
        texts = [
            _formatted(measure, value) if shown else "×" * (not row.get("feasible", True))
            for row, value, shown in zip(rows, values, known, strict=True)
        ]
        for layer, inked in zip(
            _INKS, (known & (shares > 0.5), known & (shares <= 0.5), ~known), strict=True
        ):
            self._chart.fill(layer, x=x, y=y, text=np.where(inked, texts, ""))
        for axis, sizes in (("x", self._minima), ("y", self._maxima)):
            self._chart.ticks(axis, {float(at): short(size) for at, size in enumerate(sizes)})
        self._chart.span((-0.55, len(self._minima) - 0.45), (-0.55, len(self._maxima) - 0.45))
        scale = (
            [scale_key(*(_formatted(measure, end) for end in (values[known].min(), values[known].max())))]
            if known.any()
            else []
        )
        is_done = len(self._rows) == len(cells)
        progress = (
            "Click a range to apply it." if is_done else f"Trying ranges: {len(self._rows)} of {len(cells)}."
        )
        title = next(name for name, column in _MEASURES.items() if column == measure)
        remarks = tag("span", f"{progress} Quick searches. × impossible, ○ now.", css="muted")
        self._card.describe(f"{title} by size range", (), *scale, remarks)

    def _mark_current(self) -> None:
        x, y = (
            np.interp(np.log(max(size, 1e-300)), np.log(sizes), np.arange(len(sizes)))
            for size, sizes in (
                (self.state.options.min_size, self._minima),
                (self.state.options.max_size, self._maxima),
            )
        )
        self._chart.fill("now", x=[x], y=[y], color=text_color(self.state.browser.dark), size=28)

    def _apply(self, x: float, y: float) -> None:
        if (cell := (round(x), round(y))) in self._cells():
            self.state.update(min_size=self._minima[cell[0]], max_size=self._maxima[cell[1]])


def _formatted(measure: str, value: float) -> str:
    if measure == "kept":
        return f"{value:.0%}"
    return short(value) if measure == "communities" else score(value, 2)


def _detail(row: dict[str, Any]) -> str:
    if not row.get("feasible"):
        return "impossible" if row else "not tried yet"
    parts = [f"{number(row['communities'])} communities", f"modularity {row['modularity']:.3f}"]
    return ", ".join(parts + ([f"AMI {row['ami']:.3f}"] if "ami" in row else []))
