"""`Chart`, and the kinds of layer that one is made of.

Each kind of chart is built once with HoloViews. A page gets a copy, and then only its data changes.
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
from bokeh.models import FixedTicker, HoverTool, LogScale, MultiPolygons, Plot, Range1d, TapTool

from leidenscope.plotting.chart_spec import ChartAxis, ChartLayer, ChartSpec

from ...patches.bokeh import copy_figure
from ..style import stack_on_phone

# Placeholder rows. They must differ, or HoloViews would turn a column into a constant.
_PLACEHOLDER_STYLES = [("#000000", 1.0), ("#ffffff", 0.5)]
_PLACEHOLDER_COLUMNS = {
    "x": [1.0, 2.0],
    "y": [1.0, 2.0],
    "color": ["#000000", "#ffffff"],
    "alpha": [1.0, 0.5],
}
CLICK_TO_SET = " (click to set)"  # ends an axis title; an exported figure leaves it out
_MIN_BINARY_LENGTH = 100  # A shorter column goes as a list, as each array takes two messages of its own.


Layer = Callable[[], Any]  # makes its HoloViews element, which only the first chart of a kind needs
_templates: dict[str, Plot] = {}  # the figure of each kind of chart, by name


def _layer(element: Callable[..., Any]) -> Callable[..., Layer]:
    """Turn a function that makes a HoloViews element into one that puts off making it."""
    return wraps(element)(lambda *arguments, **options: partial(element, *arguments, **options))


@_layer
def dots(**options: Any) -> Any:
    """Return a layer of filled circles, with the columns x, y, color, alpha and size."""
    return _points().opts(
        backend="bokeh",
        **{"color": "color", "alpha": "alpha", "size": "size", "line_color": None, **options},
    )


@_layer
def rings(**options: Any) -> Any:
    """Return a layer of open circles, with the columns x, y, color and size."""
    return _points().opts(backend="bokeh", color="color", size="size", fill_alpha=0, **options)


def _points() -> Any:
    return hv.Points({**_PLACEHOLDER_COLUMNS, "size": [1.0, 2.0]}, vdims=["color", "alpha", "size"])


@_layer
def boxes(**options: Any) -> Any:
    """Return a layer of rectangles, with the columns left, right, bottom, top, color and alpha."""
    rectangles = hv.Rectangles(
        [(1, 1, 2, 2, *style) for style in _PLACEHOLDER_STYLES], vdims=["color", "alpha"]
    )
    return rectangles.opts(
        backend="bokeh", **{"color": "color", "alpha": "alpha", "line_color": None, **options}
    )


@_layer
def segments(**options: Any) -> Any:
    """Return a layer of straight lines, with the columns x0, y0, x1, y1, color and alpha."""
    lines = hv.Segments([(1, 1, 2, 2, *style) for style in _PLACEHOLDER_STYLES], vdims=["color", "alpha"])
    return lines.opts(backend="bokeh", color="color", alpha="alpha", **options)


@_layer
def shapes() -> Any:
    """Return a layer of filled polygons, with the columns xs, ys, color and alpha."""
    polygons = [
        {"x": [1, 2, 2], "y": [1, 1, 2], "color": color, "alpha": alpha}
        for color, alpha in _PLACEHOLDER_STYLES
    ]
    return hv.Polygons(polygons, vdims=["color", "alpha"]).opts(
        backend="bokeh", color="color", alpha="alpha", line_color=None
    )


@_layer
def paths(**options: Any) -> Any:
    """Return a layer of lines through many points, with the columns xs and ys."""
    return hv.Path([[(1, 1), (2, 2)]]).opts(backend="bokeh", **options)


@_layer
def texts(color: str, **options: Any) -> Any:
    """Return a layer of labels, with the columns x, y and text. They are never read as HTML or TeX.

    All have one colour, because Bokeh builds labels late, and would read a shortened column past its end.
    """
    labels = hv.Labels({**_PLACEHOLDER_COLUMNS, "text": ["a", "b"]}, vdims=["text"])
    return labels.opts(backend="bokeh", **{"text_color": color, "text_font_size": "11px", **options})


@_layer
def image() -> Any:
    """Return a layer of RGBA images, with the columns image, x, y, dw and dh."""
    return hv.RGB(np.zeros((2, 2, 4), np.uint8), vdims=list("RGBA"))


def add_background_layer(figure: Any, layer: str, glyph: str, **properties: Any) -> Any:
    """Add a layer under all others, and return its renderer. `glyph` names a Bokeh class, such as "Patches".

    This is for the glyphs that HoloViews has no element for.
    """
    models: Any = bokeh.models
    renderer = models.GlyphRenderer(
        glyph=getattr(models, glyph)(**properties),
        data_source=models.ColumnDataSource(),
        name=f"{figure.name}.{layer}",
        level="image",
    )
    figure.renderers.append(renderer)
    return renderer


def _build_template(name: str, layers: dict[str, Layer], options: dict[str, Any]) -> Plot:
    """Render the layers with HoloViews into a Bokeh figure without data, for pages to copy."""
    renderers: dict[str, Any] = {}

    def record_renderer(layer: str, plot: Any, _element: Any) -> None:
        renderers[layer] = plot.handles["glyph_renderer"]

    overlay = hv.Overlay(
        [
            element().opts(backend="bokeh", hooks=[partial(record_renderer, layer)])
            for layer, element in layers.items()
        ]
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
    scratch_document = Document()
    with patch_curdoc(scratch_document):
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


class Chart:
    """A Bokeh figure of named layers, whose data a view replaces.

    ```python
    sizes = Chart("sizes", {"bars": boxes()}, ylabel="Size")
    sizes.fill("bars", left=[0, 1], right=[1, 2], bottom=0, top=[9, 8], color="teal", alpha=1)
    sizes.set_ranges(x=(0, 2), y=(0, 10))
    ```

    Args:
        name: The name of the Bokeh model. Charts of the same name must have the same layers and options.
        layers: The layers by name, in the order in which they are drawn.
        options: HoloViews' options for the whole plot.
    """

    def __init__(self, name: str, layers: dict[str, Layer], **options: Any) -> None:
        if name not in _templates:
            _templates[name] = _build_template(name, layers, options)
        self.figure: Any = copy_figure(_templates[name])
        self.renderers: dict[str, Any] = {
            each.name.removeprefix(f"{name}."): each for each in self.figure.renderers
        }
        self._filled: set[str] = set()
        self.panel = pn.pane.Bokeh(self.figure, sizing_mode="stretch_both", margin=0)
        # On a phone, a picture is about square, and a plot with axes is lower.
        is_plot = self.figure.xaxis[0].visible and name != "range-map"
        self.figure.stylesheets = [stack_on_phone("210px" if is_plot else "92vw")]

    def source(self, layer: str) -> Any:
        """Return a layer's `ColumnDataSource`."""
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
        if length > 2 or "xs" in data or not _is_same_data(data, source.data):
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
        """Empty these layers, or all if none is named."""
        for layer in self._filled.intersection(layers or self.renderers):
            self._filled.remove(layer)
            self.source(layer).data = {column: [] for column in self.source(layer).data}

    def set_ranges(self, x: tuple[float, float] | None = None, y: tuple[float, float] | None = None) -> None:
        """Set the ends of the x axis, of the y axis, or of both."""
        for axis_range, ends in ((self.figure.x_range, x), (self.figure.y_range, y)):
            if ends is not None:
                axis_range.update(start=float(ends[0]), end=float(ends[1]))

    def set_ticks(self, axis: str, labels: dict[float, str]) -> None:
        """Put these labels on the axis "x" or "y". Never pass users' text, as Bokeh reads TeX in them."""
        target = getattr(self.figure, f"{axis}axis")[0]
        if target.major_label_overrides != labels:
            if not isinstance(target.ticker, FixedTicker):
                target.ticker = FixedTicker()
            target.ticker.ticks, target.major_label_overrides = list(labels), labels

    def to_spec(
        self, title: str, legend: Sequence[tuple[str, str]], provenance: Mapping[str, Any]
    ) -> ChartSpec:
        """Return what is drawn as plain data, from which the export makes a figure."""
        figure = self.figure
        x, y = (
            ChartAxis(
                axis.axis_label.removesuffix(CLICK_TO_SET) if axis.visible else "",
                (ends.start, ends.end),
                isinstance(scale, LogScale),
                {at: text for at, text in axis.major_label_overrides.items() if ends.start <= at <= ends.end},
            )
            for axis, ends, scale in (
                (figure.xaxis[0], figure.x_range, figure.x_scale),
                (figure.yaxis[0], figure.y_range, figure.y_scale),
            )
        )
        layers = [_marks(each) for layer, each in self.renderers.items() if layer in self._filled]
        return ChartSpec(title, legend, x, y, layers, provenance)

    def add_tooltip(self, layers: list[str], tooltips: list[tuple[str, str]] | str, **options: Any) -> None:
        """Give these layers a tooltip. Users' text belongs in columns, which Bokeh escapes, never here."""
        renderers = [self.renderers[layer] for layer in layers]
        self.figure.add_tools(HoverTool(renderers=renderers, tooltips=tooltips, visible=False, **options))

    def on_tap(self, action: Callable[[float, float], None]) -> None:
        """Call `action` with the x and y of each click, in the units of the axes."""
        self.figure.on_event(Tap, lambda event: action(event.x, event.y))

    def on_select(self, layer: str, action: Callable[[int | None], None]) -> None:
        """Call `action` with the clicked row, or None. This works where only the browser knows positions."""
        self.figure.add_tools(TapTool(renderers=[self.renderers[layer]], visible=False))
        self.source(layer).selected.on_change(
            "indices", lambda attr, old, new: action(new[0] if new else None)
        )


def _marks(renderer: Any) -> ChartLayer:
    """Return a layer's glyph properties, with each reference to a column replaced by that column."""
    data, values = renderer.data_source.data, {}
    for name, spec in renderer.glyph.properties_with_values().items():
        values[name] = data.get(spec.field) if isinstance(spec, Field) else getattr(spec, "value", spec)
    return ChartLayer(type(renderer.glyph).__name__, values)


def _is_same_data(new: dict[str, Any], old: dict[str, Any]) -> bool:
    return all(list(values) == list(old.get(name, ())) for name, values in new.items())


def _column(values: Any, length: int) -> Any:
    """Return a column in the form that is cheapest to send. A single value is repeated `length` times."""
    if not isinstance(values, list | np.ndarray):
        values = [values] * length if isinstance(values, str) else np.full(length, values, np.float32)
    if isinstance(values, np.ndarray) and (values.dtype.kind in "OUT" or length < _MIN_BINARY_LENGTH):
        return values.tolist()
    return values
