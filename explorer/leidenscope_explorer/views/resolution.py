"""Sizes and AMI against resolution, for plain Leiden and within the range."""

import time
from typing import Any

import numpy as np
import pandas as pd

import leidenscope as ls

from ..study.controller import Controller
from ..study.numbers import number
from ..study.state.groups import SETTINGS
from ..study.state.search_options import plain_leiden_settings
from ..study.worker import Task
from ..toolkit.charts import chart
from ..toolkit.charts.chart_card import ChartCard
from ..toolkit.markup import tag
from ..toolkit.style import ACCENT, BAND, INK, PLAIN
from ..toolkit.view import View

_LOWEST, _HIGHEST = 0.1, 100.0
_FARTHEST = (0.001, 1000)  # to which the charts stretch
_LARGE = 200_000  # edges, from which the curves get fewer points
# Seconds. Even moving a marker repaints two charts, so that waits until the network is drawn.
_NETWORK_FIRST, _SETTLING, _REPORT_EVERY = 0.2, 0.2, 0.4
_SERIES = {"plain": (PLAIN, "Plain Leiden"), "range": (ACCENT, "With your range")}


class ResolutionView(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller, "stretch_both")
        self._lane = self.lane("background")
        self._curves_outdated = False
        self._keys: dict[str, object] = {}
        self._rows: dict[str, dict[float, Any]] = {name: {} for name in _SERIES}

        def curves() -> dict[str, Any]:
            lines = {name: chart.paths(color=color, line_width=2.2) for name, (color, _) in _SERIES.items()}
            return {**lines, "now": chart.segments(line_width=1.5), "points": chart.dots()}

        axes = {"logx": True, "xlabel": "Resolution" + chart.CLICK_TO_SET}
        layers = {
            "spread": chart.shapes(),
            "bounds": chart.segments(line_dash="dashed", line_width=1.5),
            **curves(),
        }
        self._sizes = chart.Chart("sizes-by-resolution", layers, logy=True, ylabel="Size", **axes)
        self._scores = chart.Chart("ami-by-resolution", curves(), ylabel="AMI", **axes)
        for each in (self._sizes, self._scores):
            each.ticks("x", {tick: f"{tick:g}" for tick in (0.001, 0.01, 0.1, 0.3, 1, 3, 10, 30, 100, 1000)})
            each.hover(["points"], "<b>@series</b>, resolution @resolution<br>@detail")
            each.on_tap(lambda x, _: self.guarded(self._choose, x))
        self._cards = (
            ChartCard(controller, self._sizes, "Sizes by resolution"),
            ChartCard(controller, self._scores, "AMI by resolution"),
        )
        self.add(*map(self.adopt, self._cards))
        self._marked: object = None
        self.follow(self._sweep, "dataset", "reference", "dragging", "refusal", "result", *SETTINGS)

    def rest(self) -> None:
        self._lane.cancel()
        self.postpone(self._sweep)

    def _choose(self, resolution: float | None) -> None:
        if resolution is not None and _FARTHEST[0] <= resolution <= _FARTHEST[1]:
            self.state.options.resolution = float(f"{resolution:.2g}")

    def _sweep(self) -> None:
        state = self.state
        network, reference = state.data.dataset.network, state.data.reference
        options = {"plain": plain_leiden_settings(state.settings()), "range": state.settings()}
        for name, chosen in options.items():
            del chosen["resolution"]
            if self._keys.get(name) != (inputs := (network, reference, chosen)):
                self._curves_outdated |= (name == "plain" and not state.browser.dragging) or bool(
                    self._rows[name]
                )
                self._keys[name], self._rows[name] = inputs, {}
        missing = [
            (name, value)
            for value in self._resolutions()
            for name in _SERIES
            if value not in self._rows[name]
        ]
        missing = [(name, value) for name, value in missing if name == "plain" or not state.outcome.refusal]
        missing *= not state.browser.dragging

        def sweep(task: Task) -> list[tuple[str, Any]]:
            task.pause(_NETWORK_FIRST)
            task.report(self._add, [])
            task.pause(_SETTLING)
            found, reported = [], time.monotonic()
            for name, value in missing:
                try:
                    table = ls.sweep_resolution(
                        network, [value], reference=reference, threads=1, cancel=task, **options[name]
                    )
                except ls.InputError:  # the notice above the charts explains it
                    continue
                found.append((name, table.iloc[0].to_dict()))
                if time.monotonic() - reported > _REPORT_EVERY:
                    task.report(self._add, found)
                    found, reported = [], time.monotonic()
            return found

        self._lane.submit(sweep, self._add)

    def _resolutions(self) -> list[float]:
        """Coarse steps first, so that the curves' shape shows early."""
        count = 10 if self.state.data.dataset.network.n_edges > _LARGE else 28
        values = np.geomspace(_LOWEST, _HIGHEST, count).round(6).tolist()
        return [*values[::3], *values[1::3], *values[2::3]]

    def _add(self, found: list[tuple[str, Any]]) -> None:
        for name, row in found:
            self._rows[name][row["resolution"]] = row
        self.clear_error()
        marked = None if self.state.browser.dragging else self.state.current
        if found or self._curves_outdated or marked is not self._marked:
            self._curves_outdated, self._marked = False, marked
            self._draw_curves()
        self._draw_markers()

    def _known_rows(self) -> dict[str, dict[float, Any]]:
        """Of quick searches, but at the current resolution the curves pass through the result on show."""
        result, reference = self.state.current, self.state.data.reference
        if (
            self.state.browser.dragging
            or result is None
            or (result.reference and result.reference.partition) is not reference
        ):
            return self._rows
        now = float(result.settings["resolution"])
        ours = {"plain": (result.plain.partition, result.plain_ami), "range": (result.partition, result.ami)}
        return {
            name: rows | ({now: _row_of(*ours[name], now)} if _FARTHEST[0] <= now <= _FARTHEST[1] else {})
            for name, rows in self._rows.items()
        }

    def _draw_markers(self) -> None:
        state, everything = self.state, [row for rows in self._known_rows().values() for row in rows.values()]
        now = min(max(state.options.resolution, _FARTHEST[0]), _FARTHEST[1])
        across = (min(_LOWEST, now) / 1.1, max(_HIGHEST, now) * 1.1)
        bounds = [size for size in (state.options.min_size, state.options.max_size) if size > 0]
        sizes = [
            *bounds,
            *(row[column] for row in everything for column in ("size_min", "size_max") if row[column] > 0),
        ] or [1]
        low, high = min(sizes) / 1.3, max(sizes) * 1.3
        decades = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))))
        self._sizes.ticks(
            "y",
            {
                size: number(size)
                for decade in decades
                for size in (10.0**decade, 3 * 10.0**decade)[: 1 + (high < 150 * low)]
            },
        )
        self._sizes.fill("bounds", x0=across[0], x1=across[1], y0=bounds, y1=bounds, color=BAND, alpha=1)
        top = (
            1.03
            if state.data.reference
            else 1.05 * max((row["communities"] for row in everything), default=1)
        )
        for each, span in ((self._sizes, (low, high)), (self._scores, (-0.03 * top, top))):
            each.span(across, span)
            each.fill("now", x0=[now], x1=[now], y0=[span[0]], y1=[span[1]], color=INK, alpha=0.9)

    def _draw_curves(self) -> None:
        measure = "communities" if self.state.data.reference is None else "ami"
        known = self._known_rows()
        tables = {
            name: pd.DataFrame(list(rows.values())).sort_values("resolution")
            for name, rows in known.items()
            if rows
        }
        spread: dict[str, list[Any]] = {"xs": [], "ys": [], "color": [], "alpha": []}
        for name, (color, _) in _SERIES.items():
            if (table := tables.get(name)) is None:
                self._sizes.clear(name)
                self._scores.clear(name)
                continue
            x = table["resolution"].to_numpy()
            self._sizes.fill(name, xs=[x], ys=[table["size_mean"].to_numpy()])
            self._scores.fill(name, xs=[x], ys=[table[measure].to_numpy(float)])
            for lower, upper, alpha in (("size_min", "size_max", 0.16), ("size_q1", "size_q3", 0.26)):
                outline = np.append(table[lower].to_numpy(), table[upper].to_numpy()[::-1])
                for column, value in zip(
                    spread, (np.append(x, x[::-1]), np.maximum(outline, 1e-300), color, alpha), strict=True
                ):
                    spread[column].append(value)
        self._sizes.fill("spread", **spread)

        rows = [(name, row) for name, by_resolution in known.items() for row in by_resolution.values()]
        shared = {
            "x": [row["resolution"] for _, row in rows],
            "color": [_SERIES[name][0] for name, _ in rows],
            "series": [_SERIES[name][1] for name, _ in rows],
            "resolution": [f"{row['resolution']:.2g}" for _, row in rows],
            "detail": [_detail(row) for _, row in rows],
            "alpha": [float("is_on_show" in row) for _, row in rows],
        }
        self._sizes.fill("points", **shared, y=[row["size_mean"] for _, row in rows], size=9)
        self._scores.fill("points", **shared, y=[row[measure] for _, row in rows], size=9)
        keys = [(ACCENT, "your range"), (PLAIN, "plain")]
        self._cards[0].describe(
            "Sizes by resolution", keys, tag("span", "mean, quartiles, extremes", css="muted")
        )
        title = "AMI by resolution" if measure == "ami" else "Communities by resolution"
        self._cards[1].describe(title, keys, tag("span", "● the result on show", css="muted"))
        self._scores.figure.yaxis.axis_label = "AMI" if measure == "ami" else "Communities"


def _row_of(partition: ls.Partition, ami: float | None, resolution: float) -> dict[str, Any]:
    """As in a sweep's table."""
    sizes = partition.sizes
    spread = zip(
        ("size_min", "size_q1", "size_q3", "size_max"), np.quantile(sizes, [0, 0.25, 0.75, 1]), strict=True
    )
    row = {"resolution": resolution, "communities": len(sizes), "size_mean": sizes.mean(), **dict(spread)}
    return row | {"is_on_show": True} | ({} if ami is None else {"ami": ami})


def _detail(row: dict[str, Any]) -> str:
    sizes = f"{number(row['communities'])} of size {number(row['size_min'])} to {number(row['size_max'])}"
    return f"{sizes}, AMI {row['ami']:.2f}" if "ami" in row else sizes
