"""The network as a PNG or SVG with a legend. Matplotlib needs no browser for that."""

import io
import json
import threading
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

import leidenscope as ls

from .colors import UNASSIGNED_COLOR
from .geometry import Geometry
from .painting import Painting
from .raster import rasterise
from .scene import Scene

_MOST_VECTOR_EDGES, _MOST_VECTOR_NODES = 40_000, 20_000
_MOST_IN_LEGEND = 24
_INCHES, _DOTS_PER_INCH = 6.5, 300
_SETTINGS: dict[Any, Any] = {"svg.fonttype": "none", "text.parse_math": False, "font.size": 9}
_ONE_AT_A_TIME = threading.Lock()  # Matplotlib's settings are global


def draw_figure(geometry: Geometry, scene: Scene, painting: Painting, format: str) -> bytes:
    record = json.dumps({"leidenscope": ls.__version__, **painting.record})
    stream = io.BytesIO()
    with _ONE_AT_A_TIME, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure((_INCHES, _INCHES))
        axes = figure.add_axes((0, 0, 1, 1), aspect="equal", xlim=scene.bounds[:2], ylim=scene.bounds[2:])
        axes.set_axis_off()
        _draw_network(axes, geometry, scene, painting)
        _draw_legend(figure, axes, scene, painting)
        figure.savefig(
            stream, format=format, dpi=_DOTS_PER_INCH, bbox_inches="tight", metadata={"Description": record}
        )
    return stream.getvalue()


def _draw_network(axes: Any, geometry: Geometry, scene: Scene, painting: Painting) -> None:
    shown, bounds = scene.visible, scene.bounds
    ends = geometry.ends[shown[geometry.ends].all(axis=1)]
    if scene.is_matrix or len(ends) > _MOST_VECTOR_EDGES:
        scale = 1600 / max(bounds.right - bounds.left, bounds.top - bounds.bottom)
        width, height = (
            max(round(span * scale), 1) for span in (bounds.right - bounds.left, bounds.top - bounds.bottom)
        )
        raster = rasterise(scene, ends, bounds, width, height, with_nodes=False)
        axes.imshow(raster.image(painting), extent=raster.bounds, origin="lower", interpolation="nearest")
    elif len(ends):
        classes = painting.edge_classes(ends, None)
        order = np.argsort(classes >= 0, kind="stable")
        colors = to_rgba_array([*painting.colors, UNASSIGNED_COLOR])[classes]
        colors[:, 3] = min(14 / np.sqrt(len(ends)), 0.7) * np.where(classes < 0, 0.6, 1)
        thickness = float(np.clip(30 / np.sqrt(len(ends)), 0.3, 1))
        axes.add_collection(
            LineCollection(list(scene.points[ends[order]]), colors=colors[order], linewidths=thickness)
        )
    for outline in scene.outlines:
        axes.plot(*outline.T, color="#8a9099", linewidth=0.8)
    for letter, place in zip(scene.marks, scene.mark_places(), strict=True):
        axes.text(*place, letter, ha="center", va="center", color="#5f6670", fontsize=11)
    if not scene.is_matrix:
        count = max(int(shown.sum()), 1)
        axes.scatter(
            *scene.points[shown].T,
            s=np.clip(14_000 / count, 0.6, 110),
            c=painting.colors[painting.classes[shown]],
            edgecolors="white",
            linewidths=0.4 * (count < 3000),
            zorder=3,
            rasterized=count > _MOST_VECTOR_NODES,
        )


def _draw_legend(figure: Figure, axes: Any, scene: Scene, painting: Painting) -> None:
    if painting.is_scale:
        scale = ScalarMappable(cmap=ListedColormap(painting.colors.tolist()))
        figure.colorbar(scale, axes.inset_axes((1.02, 0.3, 0.025, 0.4)), label="Stability over seeds")
        return
    classes, counts = np.unique(painting.classes[scene.visible] % len(painting.colors), return_counts=True)
    entries = [
        (painting.colors[at], f"{painting.names[at]} ({count:,})")
        for at, count in zip(classes, counts, strict=True)
    ]
    if len(entries) > _MOST_IN_LEGEND:
        entries[_MOST_IN_LEGEND - 1 :] = [("none", f"and {len(entries) - _MOST_IN_LEGEND + 1:,} more")]
    dots = [Line2D([], [], marker="o", linestyle="", color=color) for color, _ in entries]
    printable = ["".join(filter(str.isprintable, text)) for _, text in entries]
    axes.legend(
        dots, printable, title="Community (nodes)", loc="center left", bbox_to_anchor=(1, 0.5), frameon=False
    )
