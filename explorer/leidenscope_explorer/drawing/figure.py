"""A picture of the network as a PNG or SVG with a legend. Matplotlib needs no browser for that."""

import io
import json
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import leidenscope as ls

from .labels import FONT_SIZE, shortened
from .picture import Picture
from .raster import rasterise
from .scene import Bounds

_MOST_VECTOR_EDGES, _MOST_VECTOR_NODES = 40_000, 20_000
_MOST_IN_LEGEND = 24
_INCHES, _DOTS_PER_INCH = 6.5, 300
_SETTINGS: dict[Any, Any] = {"svg.fonttype": "none", "text.parse_math": False, "font.size": 9}
_ONE_AT_A_TIME = threading.Lock()  # Matplotlib's settings are global


@contextmanager
def drawing(
    stream: io.BytesIO, format: str, inches: tuple[float, float], record: Mapping[str, Any]
) -> Iterator[Figure]:
    """A figure that is saved to `stream` afterwards, with `record` as its description."""
    description = json.dumps({"leidenscope": ls.__version__, **record})
    with _ONE_AT_A_TIME, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield (figure := Figure(inches))
        figure.savefig(
            stream,
            format=format,
            dpi=_DOTS_PER_INCH,
            bbox_inches="tight",
            metadata={"Description": description},
        )


def draw_figure(picture: Picture, format: str) -> bytes:
    view, whole, stream = picture.view, picture.scene.bounds, io.BytesIO()
    part = Bounds(
        max(view.left, whole.left),
        min(view.right, whole.right),
        max(view.bottom, whole.bottom),
        min(view.top, whole.top),
    )
    part = part if part.left < part.right and part.bottom < part.top else view
    points = (
        72 * _INCHES * picture.pixel / max(part.right - part.left, part.top - part.bottom)
    )  # for one pixel
    with drawing(stream, format, (_INCHES, _INCHES), picture.painting.record) as figure:
        axes = figure.add_axes((0, 0, 1, 1), aspect="equal", xlim=part[:2], ylim=part[2:], autoscale_on=False)
        axes.set_axis_off()
        _draw_edges(axes, picture, part)
        _draw_nodes(axes, picture, part, points)
        _draw_legend(figure, axes, picture)
    return stream.getvalue()


def _draw_edges(axes: Any, picture: Picture, part: Bounds) -> None:
    scene, look = picture.scene, picture.look
    ends = picture.geometry.edges_in(scene, look.edges)
    if scene.is_matrix or len(ends) > _MOST_VECTOR_EDGES:
        scale = 1600 / max(part.right - part.left, part.top - part.bottom)
        width, height = (
            max(round(span * scale), 2) for span in (part.right - part.left, part.top - part.bottom)
        )
        raster = rasterise(scene, ends, part, width, height, with_nodes=False)
        image = raster.image(picture.painting, look)
        axes.imshow(image, extent=raster.bounds, origin="lower", interpolation="nearest")
    elif len(ends):
        names, opacities = picture.edge_styles(ends)
        order = np.argsort(opacities, kind="stable")[np.count_nonzero(opacities == 0) :]
        used, places = np.unique(names[order], return_inverse=True)
        colors = to_rgba_array(used.tolist())[places]
        colors[:, 3] = opacities[order]
        thickness = float(np.clip(30 / np.sqrt(len(ends)), 0.3, 0.9))
        axes.add_collection(
            LineCollection(list(scene.points[ends[order]]), colors=colors, linewidths=thickness)
        )
    for outline in scene.outlines:
        axes.plot(*outline.T, color="#8a9099", linewidth=0.8)


def _draw_nodes(axes: Any, picture: Picture, part: Bounds, points: float) -> None:
    scene, painting = picture.scene, picture.painting
    for letter, (x, y) in zip(scene.marks, scene.mark_places(), strict=True):
        if part.left <= x <= part.right and part.bottom <= y <= part.top:
            axes.text(x, y, letter, ha="center", va="center", color="#5f6670", fontsize=11)
    nodes = np.flatnonzero(scene.visible)
    if len(nodes) and not scene.is_matrix:
        axes.scatter(
            *scene.points[nodes].T,
            s=np.square(points * picture.diameters[nodes]),
            c=painting.colors[painting.classes[nodes]],
            alpha=picture.node_opacities(nodes),
            edgecolors="white",
            linewidths=0.4 * (picture.dot > 5),
            zorder=3,
            rasterized=len(nodes) > _MOST_VECTOR_NODES,
        )
    ground = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "boxstyle": "round,pad=0.12"}
    for text, place in zip(*picture.labels, strict=True):
        size = FONT_SIZE * points
        axes.text(
            *place, text, ha="center", va="center", color="#1d2329", fontsize=size, bbox=ground, zorder=4
        )


def _draw_legend(figure: Figure, axes: Any, picture: Picture) -> None:
    painting, look = picture.painting, picture.look
    remarks = (
        look.remarks(picture.scene.is_matrix)
        + " Negative edges are not drawn." * picture.geometry.network.signed
    )
    remarks += " Grey nodes have no value." * (
        painting.scale is not None and bool((painting.classes < 0).any())
    )
    if remarks := remarks.strip():
        axes.text(
            0.5,
            -0.03,
            shortened(remarks, 200),
            transform=axes.transAxes,
            ha="center",
            va="top",
            color="#5f6670",
        )
    if painting.scale is not None:
        colors = ScalarMappable(cmap=ListedColormap(painting.colors[:-1].tolist()))
        bar = figure.colorbar(
            colors, axes.inset_axes((1.04, 0.3, 0.025, 0.4)), label=shortened(painting.title, 60)
        )
        bar.set_ticks([0, 1], labels=painting.scale)
        return
    classes, counts = np.unique(
        painting.classes[picture.scene.visible] % len(painting.colors), return_counts=True
    )
    entries = [
        (painting.colors[at], f"{shortened(painting.caption(at), 48)} ({count:,})")
        for at, count in zip(classes[:_MOST_IN_LEGEND], counts, strict=False)
    ]
    if len(classes) > _MOST_IN_LEGEND:
        entries[-1] = ("none", f"and {len(classes) - _MOST_IN_LEGEND + 1:,} more")
    dots = [Line2D([], [], marker="o", linestyle="", color=color) for color, _ in entries]
    title = f"{shortened(painting.title, 40)} (nodes)"
    axes.legend(
        dots,
        [text for _, text in entries],
        title=title,
        loc="center left",
        bbox_to_anchor=(1.03, 0.5),
        frameon=False,
        alignment="left",
    )
