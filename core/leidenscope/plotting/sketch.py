"""A chart of the page as plain data, and from that as a PNG or SVG."""

import io
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np


class Axis(NamedTuple):
    """Without a title it is not drawn."""

    title: str
    span: tuple[float, float]
    is_log: bool
    ticks: Mapping[float, str]


class Marks(NamedTuple):
    """One layer: Bokeh's name for its shape, and its properties, each a single value or a column."""

    shape: str
    values: Mapping[str, Any]


class Sketch(NamedTuple):
    title: str
    keys: Sequence[tuple[str, str]]  # colour and meaning
    x: Axis
    y: Axis
    layers: Sequence[Marks]
    record: Mapping[str, Any]


def draw_sketch(sketch: Sketch, format: str) -> bytes:
    from matplotlib.patches import Patch

    from .figure import drawing

    stream = io.BytesIO()
    with drawing(stream, format, (6.5, 4.2), sketch.record) as figure:
        axes = figure.add_subplot(autoscale_on=False)
        axes.set_title(sketch.title, loc="left", fontweight="bold")
        axes.spines[["top", "right"]].set_visible(False)
        for name, axis in (("x", sketch.x), ("y", sketch.y)):
            axes.set(**{f"{name}scale": "log" if axis.is_log else "linear", f"{name}label": axis.title})
            if axis.ticks:
                getattr(axes, f"{name}axis").set_ticks(list(axis.ticks), list(axis.ticks.values()))
            axes.set(**{f"{name}lim": axis.span})
        axes.minorticks_off()
        if not sketch.x.title:
            axes.set_axis_off()
        for order, layer in enumerate(sketch.layers):
            _draw_marks(axes, layer.shape, layer.values, order)
        if sketch.keys:
            patches = [Patch(color=color, label=meaning) for color, meaning in sketch.keys]
            axes.legend(handles=patches, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False)
    return stream.getvalue()


def _draw_marks(axes: Any, shape: str, values: Mapping[str, Any], order: int) -> None:
    from matplotlib.collections import LineCollection, PolyCollection
    from matplotlib.colors import to_rgba_array

    def colors(part: str) -> Any:
        color = values[f"{part}_color"]
        return "none" if color is None else to_rgba_array(color, values[f"{part}_alpha"])

    def corners(*names: tuple[str, str]) -> list[Any]:
        return list(np.transpose([[values[x], values[y]] for x, y in names], (2, 0, 1)))

    if shape == "Text":
        for x, y, text in zip(values["x"], values["y"], values["text"], strict=True):
            upright = {"middle": "center"}.get(values["text_baseline"], values["text_baseline"])
            style = {"ha": values["text_align"], "va": upright, "color": values["text_color"], "fontsize": 7}
            axes.text(x, y, "".join(filter(str.isprintable, text)), zorder=order, **style)
    elif shape == "Scatter":
        area = np.square(0.6 * np.asarray(values["size"]))
        axes.scatter(
            values["x"], values["y"], area, facecolors=colors("fill"), edgecolors=colors("line"), zorder=order
        )
    elif shape in ("Quad", "MultiPolygons"):
        if shape == "Quad":
            outlines = corners(("left", "bottom"), ("right", "bottom"), ("right", "top"), ("left", "top"))
        else:
            outlines = [
                np.column_stack((xs[0][0], ys[0][0]))
                for xs, ys in zip(values["xs"], values["ys"], strict=True)
            ]
        axes.add_collection(PolyCollection(outlines, facecolors=colors("fill"), linewidths=0, zorder=order))
    else:
        if shape == "Segment":
            lines = corners(("x0", "y0"), ("x1", "y1"))
        else:
            lines = [np.column_stack(line) for line in zip(values["xs"], values["ys"], strict=True)]
        style = {"linewidths": 0.7 * values["line_width"], "linestyles": "--" if values["line_dash"] else "-"}
        axes.add_collection(LineCollection(lines, colors=colors("line"), zorder=order, **style))
