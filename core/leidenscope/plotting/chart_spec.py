"""Exporting one of the page's charts as a PNG or SVG, without a browser.

The page describes a Bokeh chart as a `ChartSpec`, which is plain data, and Matplotlib draws it again.
"""

import io
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

_INCHES = (6.5, 4.2)
# Bokeh measures in screen pixels. These are the points that one becomes in a figure.
_MARKER_POINTS_PER_PIXEL, _LINE_POINTS_PER_PIXEL = 0.6, 0.7


class ChartAxis(NamedTuple):
    """One axis of a chart.

    Attributes:
        title: Its title. If the x axis has none, the chart is drawn without axes.
        span: The values at its two ends.
        is_log: Whether its scale is logarithmic.
        ticks: The text to write at each tick. If this is empty, Matplotlib chooses the ticks.
    """

    title: str
    span: tuple[float, float]
    is_log: bool
    ticks: Mapping[float, str]


class ChartLayer(NamedTuple):
    """One layer of a chart, such as its bars.

    Attributes:
        shape: Bokeh's name for the glyph, such as "Quad" or "Scatter".
        values: The glyph's properties under Bokeh's names, each a single value or a column.
    """

    shape: str
    values: Mapping[str, Any]


class ChartSpec(NamedTuple):
    """Everything that is needed to draw a chart.

    Attributes:
        title: Its title.
        legend: The colour and the meaning of each entry of its legend.
        x: Its horizontal axis.
        y: Its vertical axis.
        layers: Its layers, from the back to the front.
        provenance: The options that gave the result, which the file stores in its metadata.
    """

    title: str
    legend: Sequence[tuple[str, str]]
    x: ChartAxis
    y: ChartAxis
    layers: Sequence[ChartLayer]
    provenance: Mapping[str, Any]


def draw_chart(spec: ChartSpec, format: str) -> bytes:
    """Return the chart as the content of a file in the format "png" or "svg"."""
    # The page imports this module when it starts, and needs Matplotlib only for an export.
    from matplotlib.patches import Patch

    from .figure import figure_saved_to

    stream = io.BytesIO()
    with figure_saved_to(stream, format, _INCHES, spec.provenance) as figure:
        axes = figure.add_subplot(autoscale_on=False)
        axes.set_title(spec.title, loc="left", fontweight="bold")
        axes.spines[["top", "right"]].set_visible(False)
        for name, axis in (("x", spec.x), ("y", spec.y)):
            axes.set(**{f"{name}scale": "log" if axis.is_log else "linear", f"{name}label": axis.title})
            if axis.ticks:
                getattr(axes, f"{name}axis").set_ticks(list(axis.ticks), list(axis.ticks.values()))
            axes.set(**{f"{name}lim": axis.span})
        axes.minorticks_off()
        if not spec.x.title:
            axes.set_axis_off()
        for zorder, layer in enumerate(spec.layers):
            _draw_layer(axes, layer, zorder)
        if spec.legend:
            patches = [Patch(color=color, label=meaning) for color, meaning in spec.legend]
            axes.legend(handles=patches, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return stream.getvalue()


def _draw_layer(axes: Any, layer: ChartLayer, zorder: int) -> None:
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.colors import to_rgba_array

    shape, values = layer

    def colors(part: str) -> Any:
        color = values[f"{part}_color"]
        return "none" if color is None else to_rgba_array(color, values[f"{part}_alpha"])

    def corners(*columns: tuple[str, str]) -> list[Any]:
        """Return each row's corners, given the names of the columns with the x and y of each corner."""
        return list(np.transpose([[values[x], values[y]] for x, y in columns], (2, 0, 1)))

    if shape == "Text":
        for x, y, text in zip(values["x"], values["y"], values["text"], strict=True):
            baseline = "center" if values["text_baseline"] == "middle" else values["text_baseline"]
            style = {"ha": values["text_align"], "va": baseline, "color": values["text_color"], "fontsize": 7}
            axes.text(x, y, "".join(filter(str.isprintable, text)), zorder=zorder, **style)
    elif shape == "Scatter":
        area = np.square(_MARKER_POINTS_PER_PIXEL * np.asarray(values["size"]))
        style = {"facecolors": colors("fill"), "edgecolors": colors("line")}
        axes.scatter(values["x"], values["y"], area, zorder=zorder, **style)
    elif shape in ("Quad", "MultiPolygons"):
        if shape == "Quad":
            outlines = corners(("left", "bottom"), ("right", "bottom"), ("right", "top"), ("left", "top"))
        else:  # Bokeh nests polygons and their holes. Each row here is one polygon without holes
            outlines = [
                np.column_stack((xs[0][0], ys[0][0]))
                for xs, ys in zip(values["xs"], values["ys"], strict=True)
            ]
        axes.add_collection(PolyCollection(outlines, facecolors=colors("fill"), linewidths=0, zorder=zorder))
    else:
        if shape == "Segment":
            lines = corners(("x0", "y0"), ("x1", "y1"))
        else:
            lines = [np.column_stack(line) for line in zip(values["xs"], values["ys"], strict=True)]
        style = {
            "linewidths": _LINE_POINTS_PER_PIXEL * values["line_width"],
            "linestyles": "--" if values["line_dash"] else "-",
        }
        axes.add_collection(LineCollection(lines, colors=colors("line"), zorder=zorder, **style))
