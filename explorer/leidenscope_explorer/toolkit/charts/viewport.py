"""What part of a picture the browser has in sight, and the labels on it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.core.property.descriptors import UnsetValueError
from bokeh.models import CustomJS, DataRange1d

from leidenscope.plotting.labels import FONT_SIZE, Labels
from leidenscope.plotting.scene import Bounds

from ..style import INK, paper, text_color
from . import chart

# The first tag of the frame changes to ask for this. The second is a zoom to return to.
_FIT = """
if (cb_obj === frame) figure.reset.emit()
else if (figure._has_fitted) return
const [, zoom] = frame.tags, box = Bokeh.index.find_one(figure)?.frame.bbox
figure._has_fitted = box?.width > 20
if (zoom && figure._has_fitted) {
  const [x, y, width] = zoom, height = width * box.height / box.width
  for (const [range, middle, span] of [[figure.x_range, x, width], [figure.y_range, y, height]]) {
    range.have_updated_interactively = true
    range.setv({start: middle - span / 2, end: middle + span / 2})
  }
}
"""


def label_layer() -> chart.Layer:
    return chart.texts(INK, text_font_size=f"{FONT_SIZE}px")


class Viewport:
    """For a chart with the layers "frame" and "labels". It fits the frame until the user zooms."""

    def __init__(self, picture: chart.Chart, changed: Callable[[], None]) -> None:
        self._chart, figure, frame = picture, picture.figure, picture.renderers["frame"]
        self._labels: Any = None
        self._fits = 0
        figure.x_range, figure.y_range = (DataRange1d(renderers=[frame], range_padding=0) for _ in "xy")
        figure.update(match_aspect=True, min_border=0, min_border_right=0)
        fit = CustomJS(args={"figure": figure, "frame": frame.data_source}, code=_FIT)
        frame.data_source.js_on_change("tags", fit)
        figure.js_on_change("inner_width", fit)
        picture.renderers["labels"].glyph.update(padding=(2, 0), border_radius=3, background_fill_alpha=0.82)
        for model, names in (
            (figure.x_range, ("start", "end")),
            (figure.y_range, ("start", "end")),
            (figure, ("inner_width", "inner_height")),
        ):
            for name in names:
                model.on_change(name, lambda attr, old, new: changed())

    def frame(self, bounds: Bounds) -> None:
        self._chart.fill("frame", x=list(bounds[:2]), y=list(bounds[2:]), color=INK, alpha=0, size=0)

    def fit(self, zoom: tuple[float, ...] | None = None) -> None:
        """`zoom` is the middle of the view and its width."""
        self._fits += 1
        self._chart.source("frame").tags = [self._fits, zoom and list(zoom)]

    def seen(self) -> tuple[Bounds, int, int] | None:
        """With its width and height in pixels; None until the browser has laid it out."""
        figure = self._chart.figure
        bounds = Bounds(figure.x_range.start, figure.x_range.end, figure.y_range.start, figure.y_range.end)
        try:
            width, height = figure.inner_width, figure.inner_height
        except UnsetValueError:
            return None
        usable = np.isfinite(bounds).all() and bounds.right > bounds.left and bounds.top > bounds.bottom
        return (bounds, width, height) if usable and min(width, height) > 20 else None

    def label(self, labels: Labels, dark: bool) -> None:
        self._chart.renderers["labels"].glyph.update(
            text_color=text_color(dark), background_fill_color=paper(dark)
        )
        if self._labels != (listed := (labels.texts, labels.places.tolist())):
            self._labels = listed
            self._chart.fill("labels", x=labels.places[:, 0], y=labels.places[:, 1], text=labels.texts)
