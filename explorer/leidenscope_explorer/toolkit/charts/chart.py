"""Each kind of chart is built once with HoloViews. A page gets a copy, and then only its data changes.

Rebuilding a chart, or pushing it through a DynamicMap, takes several times longer than a slider allows.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from typing import Any, cast

import bokeh.models
import holoviews as hv
import holoviews.plotting.bokeh
import numpy as np
import panel as pn
from bokeh.core.property.vectorization import Field
from bokeh.document import Document
from bokeh.events import Tap
from bokeh.io.doc import patch_curdoc
from bokeh.model import Model
from bokeh.models import FixedTicker, HoverTool, LogScale, MultiPolygons, Plot, Range1d, TapTool

from leidenscope.plotting.sketch import Axis, Marks, Sketch

from ..style import stacked

# Stand-in rows. They must differ, or HoloViews would turn a column into a constant.
_STYLES = [("#000000", 1.0), ("#ffffff", 0.5)]
_STYLED = {"x": [1.0, 2.0], "y": [1.0, 2.0], "color": ["#000000", "#ffffff"], "alpha": [1.0, 0.5]}
CLICK_TO_SET = " (click to set)"  # for an axis title; a figure leaves it out
_FEWEST_AS_BINARY = 100  # each array travels as two messages of its own


Layer = Callable[[], Any]  # makes its HoloViews element, if that is ever needed
_drawn: dict[str, Plot] = {}


def _layer(element: Callable[..., Any]) -> Callable[..., Layer]:
    return wraps(element)(lambda *arguments, **options: partial(element, *arguments, **options))


@_layer
def dots(**options: Any) -> Any:
    """Columns: x, y, color, alpha, size."""
    return _points().opts(
        backend="bokeh",
        **{"color": "color", "alpha": "alpha", "size": "size", "line_color": None, **options},
    )


@_layer
def rings(**options: Any) -> Any:
    """Columns: x, y, color, size."""
    return _points().opts(backend="bokeh", color="color", size="size", fill_alpha=0, **options)


def _points() -> Any:
    return hv.Points({**_STYLED, "size": [1.0, 2.0]}, vdims=["color", "alpha", "size"])


@_layer
def boxes(**options: Any) -> Any:
    """Columns: left, right, bottom, top, color, alpha."""
    rectangles = hv.Rectangles([(1, 1, 2, 2, *style) for style in _STYLES], vdims=["color", "alpha"])
    return rectangles.opts(
        backend="bokeh", **{"color": "color", "alpha": "alpha", "line_color": None, **options}
    )


@_layer
def segments(**options: Any) -> Any:
    """Columns: x0, y0, x1, y1, color, alpha."""
    lines = hv.Segments([(1, 1, 2, 2, *style) for style in _STYLES], vdims=["color", "alpha"])
    return lines.opts(backend="bokeh", color="color", alpha="alpha", **options)


@_layer
def shapes() -> Any:
    """Columns: xs, ys, color, alpha."""
    polygons = [{"x": [1, 2, 2], "y": [1, 1, 2], "color": color, "alpha": alpha} for color, alpha in _STYLES]
    return hv.Polygons(polygons, vdims=["color", "alpha"]).opts(
        backend="bokeh", color="color", alpha="alpha", line_color=None
    )


@_layer
def paths(**options: Any) -> Any:
    """Columns: xs, ys."""
    return hv.Path([[(1, 1), (2, 2)]]).opts(backend="bokeh", **options)


@_layer
def texts(color: str, **options: Any) -> Any:
    """Columns: x, y, text. Bokeh draws these as they are, never as HTML or TeX.

    One colour for all: Bokeh builds labels late, and would read a shortened colour column past its end.
    """
    labels = hv.Labels({**_STYLED, "text": ["a", "b"]}, vdims=["text"])
    return labels.opts(backend="bokeh", **{"text_color": color, "text_font_size": "11px", **options})


@_layer
def image() -> Any:
    """Columns: image, x, y, dw, dh."""
    return hv.RGB(np.zeros((2, 2, 4), np.uint8), vdims=list("RGBA"))


def beneath(figure: Any, layer: str, glyph: str, **properties: Any) -> Any:
    """Adds a layer that HoloViews has no element for, under all of its own. Returns the renderer."""
    models: Any = bokeh.models
    renderer = models.GlyphRenderer(
        glyph=getattr(models, glyph)(**properties),
        data_source=models.ColumnDataSource(),
        name=f"{figure.name}.{layer}",
        level="image",
    )
    figure.renderers.append(renderer)
    return renderer


def _draw(name: str, layers: dict[str, Layer], options: dict[str, Any]) -> Plot:
    renderers: dict[str, Any] = {}

    def keep(layer: str, plot: Any, _element: Any) -> None:
        renderers[layer] = plot.handles["glyph_renderer"]

    overlay = hv.Overlay(
        [element().opts(backend="bokeh", hooks=[partial(keep, layer)]) for layer, element in layers.items()]
    )
    defaults: dict[str, Any] = {
        "responsive": True,
        "toolbar": None,
        "default_tools": [],
        "show_legend": False,
        "show_grid": True,
        "title": "",
    }
    # HoloViews sets a theme on Bokeh's current document, which may be that of a page that has closed.
    apart = Document()
    with patch_curdoc(apart):
        figure: Any = hv.render(overlay.opts(backend="bokeh", **defaults | options), backend="bokeh")
    figure.update(
        name=name,
        x_range=Range1d(start=1, end=2),
        y_range=Range1d(start=1, end=2),
        tools=[],
        outline_line_color=None,
        context_menu=None,  # Bokeh's own, which lists the tools, throws an error as it opens
    )
    # Software WebGL is far slower than canvas.
    figure.update(output_backend="canvas", min_border=4, min_border_right=12, min_height=90, min_width=150)
    figure.styles = {"font-size": "11.5px"}
    figure.yaxis[0].ticker.desired_num_ticks = 4
    for layer, renderer in renderers.items():
        renderer.update(
            name=f"{name}.{layer}",
            selection_glyph=None,
            nonselection_glyph=None,
            muted_glyph=None,
            hover_glyph=None,
        )
        renderer.data_source.data = {column: [] for column in renderer.data_source.data}
    return cast(Plot, figure)


def _copied(value: Any, copies: dict[str, Model]) -> Any:
    if isinstance(value, list):
        return [_copied(each, copies) for each in value]
    if isinstance(value, dict):
        return {key: _copied(each, copies) for key, each in value.items()}
    if not isinstance(value, Model):
        return value
    if value.id not in copies:
        given = {name: getattr(value, name) for name in value.properties_with_values(include_defaults=False)}
        # A `figure` would add axes of its own, yet only under that name does the dark theme know it.
        copy = copies[value.id] = type(value).__new__(type(value))
        (Plot if isinstance(value, Plot) else type(value)).__init__(copy, **_copied(given, copies))
    return copies[value.id]


class Chart:
    """Named layers, drawn in the order given. `name` is the model's, and always has the same layers."""

    def __init__(self, name: str, layers: dict[str, Layer], **options: Any) -> None:
        if name not in _drawn:
            _drawn[name] = _draw(name, layers, options)
        self.figure: Any = _copied(_drawn[name], {})
        self.renderers: dict[str, Any] = {
            each.name.removeprefix(f"{name}."): each for each in self.figure.renderers
        }
        self._filled: set[str] = set()
        self.panel = pn.pane.Bokeh(self.figure, sizing_mode="stretch_both", margin=0)
        is_plot = self.figure.xaxis[0].visible and name != "range-map"
        self.figure.stylesheets = [stacked("210px" if is_plot else "92vw")]

    def source(self, layer: str) -> Any:
        return self.renderers[layer].data_source

    def fill(self, layer: str, **columns: Any) -> None:
        """Replace a layer's data. A single value stands for a whole column."""
        length = max(len(values) for values in columns.values() if isinstance(values, list | np.ndarray))
        if length == 0:
            self.clear(layer)
            return
        self._filled.add(layer)
        if isinstance(self.renderers[layer].glyph, MultiPolygons):  # one part each, with no holes
            columns |= {axis: [[[outline]] for outline in columns[axis]] for axis in ("xs", "ys")}
        data, source = {name: _column(values, length) for name, values in columns.items()}, self.source(layer)
        # Sending the same few numbers again would still cost a repaint.
        if length > 2 or "xs" in data or not _same(data, source.data):
            source.data = data

    def restyle(self, layer: str, **columns: Any) -> None:
        """Replace some columns, but send all.

        Bokeh reads changed columns only when it sends them. After a later `fill` they would have
        another length than the rest, and the browser would stop painting the chart.
        """
        source = self.source(layer)
        if layer in self._filled:
            length = len(next(iter(source.data.values())))
            source.data = {**source.data, **{name: _column(new, length) for name, new in columns.items()}}

    def clear(self, *layers: str) -> None:
        for layer in self._filled.intersection(layers or self.renderers):
            self._filled.remove(layer)
            self.source(layer).data = {column: [] for column in self.source(layer).data}

    def span(self, x: tuple[float, float] | None = None, y: tuple[float, float] | None = None) -> None:
        for axis_range, ends in ((self.figure.x_range, x), (self.figure.y_range, y)):
            if ends is not None:
                axis_range.update(start=float(ends[0]), end=float(ends[1]))

    def ticks(self, axis: str, labels: dict[float, str]) -> None:
        """Never pass users' text: Bokeh reads TeX in tick labels."""
        target = getattr(self.figure, f"{axis}axis")[0]
        if target.major_label_overrides != labels:
            if not isinstance(target.ticker, FixedTicker):
                target.ticker = FixedTicker()
            target.ticker.ticks, target.major_label_overrides = list(labels), labels

    def sketch(self, title: str, keys: Sequence[tuple[str, str]], record: Mapping[str, Any]) -> Sketch:
        """What is drawn, as plain data."""
        figure = self.figure
        x, y = (
            Axis(
                axis.axis_label.removesuffix(CLICK_TO_SET) if axis.visible else "",
                (span.start, span.end),
                isinstance(scale, LogScale),
                {at: text for at, text in axis.major_label_overrides.items() if span.start <= at <= span.end},
            )
            for axis, span, scale in (
                (figure.xaxis[0], figure.x_range, figure.x_scale),
                (figure.yaxis[0], figure.y_range, figure.y_scale),
            )
        )
        layers = [_marks(each) for layer, each in self.renderers.items() if layer in self._filled]
        return Sketch(title, keys, x, y, layers, record)

    def hover(self, layers: list[str], tooltips: list[tuple[str, str]] | str, **options: Any) -> None:
        """Users' text may go in columns, which Bokeh escapes, and never in `tooltips`."""
        renderers = [self.renderers[layer] for layer in layers]
        self.figure.add_tools(HoverTool(renderers=renderers, tooltips=tooltips, visible=False, **options))

    def on_tap(self, act: Callable[[float, float], None]) -> None:
        self.figure.on_event(Tap, lambda event: act(event.x, event.y))

    def pick(self, layer: str, act: Callable[[int | None], None]) -> None:
        """Call `act` with the clicked row of a layer whose positions only the browser knows."""
        self.figure.add_tools(TapTool(renderers=[self.renderers[layer]], visible=False))
        self.source(layer).selected.on_change("indices", lambda attr, old, new: act(new[0] if new else None))


def _marks(renderer: Any) -> Marks:
    data, values = renderer.data_source.data, {}
    for name, spec in renderer.glyph.properties_with_values().items():
        values[name] = data.get(spec.field) if isinstance(spec, Field) else getattr(spec, "value", spec)
    return Marks(type(renderer.glyph).__name__, values)


def _same(new: dict[str, Any], old: dict[str, Any]) -> bool:
    return all(list(values) == list(old.get(name, ())) for name, values in new.items())


def _column(values: Any, length: int) -> Any:
    if not isinstance(values, list | np.ndarray):
        values = [values] * length if isinstance(values, str) else np.full(length, values, np.float32)
    if isinstance(values, np.ndarray) and (values.dtype.kind in "OUT" or length < _FEWEST_AS_BINARY):
        return values.tolist()
    return values
