"""Tracks which part of a network's picture the browser shows, and puts the labels on it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.core.properties import UnsetValueError
from bokeh.models import CustomJS, DataRange1d

from leidenscope.plotting.labels import FONT_SIZE, PlacedLabels
from leidenscope.plotting.scene import Bounds

from ...assets import read_asset
from ..style import NEUTRAL_COLOR, background_color, text_color
from . import chart

_FIT = read_asset("toolkit/charts/viewport.js") + "fitViewport({figure, frame, minPixels}, cb_obj)"
_MIN_PIXELS = 20  # A figure that is no wider or higher than this has not been laid out yet.


def label_layer() -> chart.Layer:
    return chart.texts(NEUTRAL_COLOR, text_font_size=f"{FONT_SIZE}px")


class Viewport:
    """The visible part of a chart, which has the same scale on both axes.

    The chart needs the layers "labels" and "frame". The latter holds two invisible corners, which the view
    fits until the user zooms. `on_change` is called whenever the view moves or changes its size.
    """

    def __init__(self, target: chart.Chart, on_change: Callable[[], None]) -> None:
        self._chart = target
        figure, frame = target.figure, target.renderers["frame"]
        self._labels: Any = None
        self._fit_requests = 0
        figure.x_range, figure.y_range = (DataRange1d(renderers=[frame], range_padding=0) for _ in "xy")
        figure.update(match_aspect=True, min_border=0, min_border_right=0)
        fit = CustomJS(
            args={"figure": figure, "frame": frame.data_source, "minPixels": _MIN_PIXELS}, code=_FIT
        )
        frame.data_source.js_on_change("tags", fit)
        figure.js_on_change("inner_width", fit)
        target.renderers["labels"].glyph.update(padding=(2, 0), border_radius=3, background_fill_alpha=0.82)
        for model, names in (
            (figure.x_range, ("start", "end")),
            (figure.y_range, ("start", "end")),
            (figure, ("inner_width", "inner_height")),
        ):
            for name in names:
                model.on_change(name, lambda attr, old, new: on_change())

    def set_frame(self, bounds: Bounds) -> None:
        """Set the area that is shown while the user has not zoomed."""
        self._chart.fill(
            "frame", x=list(bounds[:2]), y=list(bounds[2:]), color=NEUTRAL_COLOR, alpha=0, size=0
        )

    def fit(self, zoom: tuple[float, ...] | None = None) -> None:
        """Show the whole frame, or else `zoom`, which is the x and y of the view's middle and its width."""
        self._fit_requests += 1
        self._chart.source("frame").tags = [self._fit_requests, zoom and list(zoom)]

    def visible_area(self) -> tuple[Bounds, int, int] | None:
        """Return the bounds in view with their width and height in pixels, or None before any layout."""
        figure = self._chart.figure
        bounds = Bounds(figure.x_range.start, figure.x_range.end, figure.y_range.start, figure.y_range.end)
        try:
            width, height = figure.inner_width, figure.inner_height
        except UnsetValueError:
            return None
        usable = np.isfinite(bounds).all() and bounds.right > bounds.left and bounds.top > bounds.bottom
        return (bounds, width, height) if usable and min(width, height) > _MIN_PIXELS else None

    def show_labels(self, labels: PlacedLabels, dark: bool) -> None:
        self._chart.renderers["labels"].glyph.update(
            text_color=text_color(dark), background_fill_color=background_color(dark)
        )
        listed = (labels.texts, labels.positions.tolist())
        if listed != self._labels:
            self._labels = listed
            self._chart.fill("labels", x=labels.positions[:, 0], y=labels.positions[:, 1], text=labels.texts)
