"""Tracks which part of a network's picture the browser shows, and puts the labels and names on it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.core.properties import UnsetValueError, field
from bokeh.models import CustomJS, DataRange1d

from leidenscope.plotting.community_names import MAX_NAMES, NAME_FONT_SIZE, NO_NAMES, PlacedNames
from leidenscope.plotting.labels import FONT_SIZE, NO_LABELS, PlacedLabels
from leidenscope.plotting.picture import NetworkPicture
from leidenscope.plotting.scene import Bounds

from ...assets import read_asset
from ..style import NEUTRAL_COLOR, background_color, text_color
from . import chart

_FIT = read_asset("toolkit/charts/viewport.js") + "fitViewport({figure, frame, minPixels}, cb_obj)"
_MIN_PIXELS = 20  # A figure that is no wider or higher than this has not been laid out yet.


def label_layer() -> chart.Layer:
    return chart.texts(NEUTRAL_COLOR, text_font_size=f"{FONT_SIZE}px")


def name_layer() -> chart.Layer:
    return chart.texts(NEUTRAL_COLOR, text_font_size=f"{NAME_FONT_SIZE}px", text_font_style="bold")


class Viewport:
    """The visible part of a chart, which has the same scale on both axes.

    The chart needs the layers "labels", "names" and "frame". The last holds two invisible corners, which
    the view fits until the user zooms. `on_change` is called whenever the view moves or changes its size.
    """

    def __init__(self, target: chart.Chart, on_change: Callable[[], None]) -> None:
        self._chart = target
        figure, frame = target.figure, target.renderers["frame"]
        self._labels: Any = None
        self._names: Any = None
        self._fit_requests = 0
        figure.x_range, figure.y_range = (DataRange1d(renderers=[frame], range_padding=0) for _ in "xy")
        figure.update(match_aspect=True, min_border=0, min_border_right=0)
        fit = CustomJS(
            args={"figure": figure, "frame": frame.data_source, "minPixels": _MIN_PIXELS}, code=_FIT
        )
        frame.data_source.js_on_change("tags", fit)
        figure.js_on_change("inner_width", fit)
        target.renderers["labels"].glyph.update(padding=(2, 0), border_radius=3, background_fill_alpha=0.82)
        target.source("names").data = {"x": [], "y": [], "text": [], "color": []}
        target.renderers["names"].glyph.update(
            padding=(5, 2),
            border_radius=5,
            background_fill_alpha=0.88,
            border_line_color=field("color"),
            border_line_width=1.5,
        )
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

    def show_texts(self, picture: NetworkPicture | None, dark: bool) -> None:
        """Write a picture's node labels and community names, or with None remove them."""
        for layer in ("labels", "names"):
            self._chart.renderers[layer].glyph.update(
                text_color=text_color(dark), background_fill_color=background_color(dark)
            )
        self._show_labels(picture.labels if picture else NO_LABELS)
        self._show_names(picture.names if picture else NO_NAMES)

    def _show_names(self, names: PlacedNames) -> None:
        listed = (names.texts, names.positions.tolist(), names.colors)
        if listed == self._names:
            return
        self._names = listed
        # Bokeh builds texts late, and would read a shortened column of colours past its end. So the layer
        # always has the same number of rows, and those without a name have no position.
        n_blank = MAX_NAMES - len(names.texts)
        x, y = np.vstack([names.positions, np.full((n_blank, 2), np.nan)]).T
        texts, colors = names.texts + [""] * n_blank, names.colors + [NEUTRAL_COLOR] * n_blank
        self._chart.fill("names", x=x, y=y, text=texts, color=colors)

    def _show_labels(self, labels: PlacedLabels) -> None:
        listed = (labels.texts, labels.positions.tolist())
        if listed != self._labels:
            self._labels = listed
            self._chart.fill("labels", x=labels.positions[:, 0], y=labels.positions[:, 1], text=labels.texts)
