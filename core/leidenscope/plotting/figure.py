"""A picture of the network as a PNG or SVG with a legend. Matplotlib needs no browser for that."""

import io
import json
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from importlib.metadata import version
from typing import Any

import matplotlib
import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path
from matplotlib.patheffects import Stroke

from ..atlases import has_assumed_order
from .glass import BODY_OPACITY
from .labels import FONT_SIZE, shortened
from .picture import USUAL_PIXELS, Picture
from .raster import rasterise
from .scene import Bounds
from .surface import BORDER_COLOR, WALL_COLOR, Surface

_MOST_VECTOR_EDGES, _MOST_VECTOR_NODES = 40_000, 20_000
_MOST_IN_LEGEND = 24
_INCHES, _DOTS_PER_INCH = 6.5, 300
_VIEW_TITLES = ("Left hemisphere", "Right hemisphere", "From above", "From behind")
_INK = "#8a9099"
_SETTINGS: dict[Any, Any] = {"svg.fonttype": "none", "text.parse_math": False, "font.size": 9}
_ONE_AT_A_TIME = threading.Lock()  # Matplotlib's settings are global


@contextmanager
def drawing(
    stream: io.BytesIO, format: str, inches: tuple[float, float], record: Mapping[str, Any]
) -> Iterator[Figure]:
    """A figure that is saved to `stream` afterwards, with `record` as its description."""
    description = json.dumps({"leidenscope": version("leidenscope"), **record})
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
    points_a_pixel = 72 * _INCHES * picture.pixel / max(part.right - part.left, part.top - part.bottom)
    with drawing(stream, format, (_INCHES, _INCHES), picture.node_colors.record) as figure:
        axes = figure.add_axes((0, 0, 1, 1), aspect="equal", xlim=part[:2], ylim=part[2:], autoscale_on=False)
        axes.set_axis_off()
        _draw_picture(axes, picture, part, points_a_pixel)
        _draw_legend(figure, axes, picture)
    return stream.getvalue()


def draw_four_views(shown: Picture, format: str) -> bytes:
    """The painting and the look of `shown`, on the planes of anatomy, all to one scale."""
    geometry, stream = shown.geometry, io.BytesIO()
    scenes = geometry.places.four_views()
    appearance = replace(shown.appearance, labels=shown.appearance.labels // 2)
    span = 1.06 * max(max(np.diff(scene.bounds)[::2]) for scene in scenes)
    pixel = 2 * span / (1.2 * USUAL_PIXELS)
    whole = Picture.whole(geometry, scenes[-1], shown.node_colors, appearance)
    with drawing(stream, format, (_INCHES, _INCHES), shown.node_colors.record) as figure:
        for at, (scene, title) in enumerate(zip(scenes, _VIEW_TITLES, strict=True)):
            left, right, bottom, top = scene.bounds
            width, height = (right - left) / span / 2, (top - bottom) / span / 2
            place = (0.25 + at % 2 / 2 - width / 2, (0.56 if at < 2 else 0.5 - height), width, height)
            axes = figure.add_axes(place, xlim=(left, right), ylim=(bottom, top), autoscale_on=False)
            axes.set_axis_off()
            axes.set_title(title, fontsize=9, pad=7)
            picture = replace(whole, scene=scene, view=scene.bounds, pixel=pixel)
            _draw_picture(axes, picture, scene.bounds, 72 * _INCHES * pixel / span / 2)
        frame = figure.add_axes((0, 0, 1, 0.56 + (scenes[0].bounds.top - scenes[0].bounds.bottom) / span / 2))
        frame.set_axis_off()
        _draw_legend(figure, frame, whole)
    return stream.getvalue()


def _draw_picture(axes: Any, picture: Picture, part: Bounds, points: float) -> None:
    if surface := picture.scene.surface:
        _draw_surface(axes, picture, surface)
    else:
        _draw_edges(axes, picture, part)
        _draw_nodes(axes, picture, points)
    _draw_texts(axes, picture, part, points)


def _draw_surface(axes: Any, picture: Picture, surface: Surface) -> None:
    node_colors = picture.node_colors
    colors = to_rgba_array(node_colors.colors[node_colors.classes[surface.nodes]].tolist())
    colors[:, 3] = picture.node_opacities(surface.nodes)
    parcels = PolyCollection(
        surface.shapes, facecolors=colors, edgecolors=BORDER_COLOR, linewidths=0.3, zorder=2
    )
    axes.add_collection(parcels)
    for outline, (place, shading) in zip(picture.scene.outlines, surface.shadings, strict=True):
        wall = axes.add_patch(Polygon(outline, color=WALL_COLOR, linewidth=0))
        image = imread(io.BytesIO(shading))
        axes.imshow(image, extent=place, interpolation="bilinear", zorder=3).set_clip_path(wall)


def _draw_edges(axes: Any, picture: Picture, part: Bounds) -> None:
    scene, appearance = picture.scene, picture.appearance
    ends = picture.geometry.edges_in(scene, appearance.edges)
    if scene.is_matrix or len(ends) > _MOST_VECTOR_EDGES:
        scale = 1600 / max(part.right - part.left, part.top - part.bottom)
        width, height = (
            max(round(span * scale), 2) for span in (part.right - part.left, part.top - part.bottom)
        )
        raster = rasterise(picture.geometry, scene, ends, part, width, height, with_nodes=False)
        image = raster.image(picture.node_colors, appearance)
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
    axes.add_collection(LineCollection(scene.outlines, colors=_INK, linewidths=0.7, capstyle="round"))
    if scene.body is not None:
        body = Path.make_compound_path_from_polys(scene.body)
        axes.add_artist(PathPatch(body, color=_INK, alpha=BODY_OPACITY, linewidth=0, zorder=0))


def _draw_nodes(axes: Any, picture: Picture, points: float) -> None:
    scene, node_colors = picture.scene, picture.node_colors
    nodes = np.flatnonzero(scene.visible)
    nearness = np.zeros(len(nodes))
    if scene.nearness is not None:
        nodes = nodes[np.argsort(scene.nearness[nodes])]
        nearness = scene.nearness[nodes]
    if len(nodes) and (picture.geometry.network.signed or not scene.is_matrix):
        axes.scatter(
            *scene.points[nodes].T,
            s=np.square(points * picture.diameters[nodes] * (1 + 0.4 * nearness)),
            c=node_colors.colors[node_colors.classes[nodes]],
            alpha=picture.node_opacities(nodes)
            * (1 if scene.nearness is None else np.minimum(0.8 + 0.6 * nearness, 1)),
            edgecolors="white",
            linewidths=0.4 * (picture.dot > 5),
            zorder=3,
            rasterized=len(nodes) > _MOST_VECTOR_NODES,
        )


def _draw_texts(axes: Any, picture: Picture, part: Bounds, points: float) -> None:
    for letter, (x, y) in zip(picture.scene.marks, picture.scene.mark_places(), strict=True):
        if part.left <= x <= part.right and part.bottom <= y <= part.top:
            axes.text(x, y, letter, ha="center", va="center", color="#5f6670", fontsize=11)
    style = {"ha": "center", "va": "center", "fontsize": min(FONT_SIZE * points, _SETTINGS["font.size"])}
    halo = [Stroke(linewidth=2.2, foreground="white", alpha=0.85)]
    for text, place in zip(*picture.labels, strict=True):
        # The halo becomes an outline in an SVG, so the text is drawn apart and stays editable.
        axes.text(*place, text, color="white", path_effects=halo, zorder=4, **style)
        axes.text(*place, text, color="#1d2329", zorder=5, **style)


def _draw_legend(figure: Figure, axes: Any, picture: Picture) -> None:
    node_colors, geometry, layout = picture.node_colors, picture.geometry, picture.scene.layout
    remarks = (
        f"{picture.appearance.remarks(layout, geometry.network)} {geometry.places.remarks_on(layout)}".strip()
    )
    if layout == "surface" and geometry.places.atlas is not None:
        atlas = geometry.places.atlas[0]
        doubt = ", in an assumed order" * has_assumed_order(geometry.network, atlas)
        remarks = f"{atlas.title}{doubt}. {remarks}"
    if layout == "matrix" and geometry.network.signed:
        remarks = f"Red is positive, and blue negative. {remarks}"
    remarks += " Grey nodes have no value." * (
        node_colors.scale is not None and bool((node_colors.classes < 0).any())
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
    if node_colors.scale is not None:
        colors = ScalarMappable(cmap=ListedColormap(node_colors.colors[:-1].tolist()))
        bar = figure.colorbar(
            colors, axes.inset_axes((1.04, 0.3, 0.025, 0.4)), label=shortened(node_colors.title, 60)
        )
        bar.set_ticks([0, 1], labels=node_colors.scale)
        return
    is_counted = (
        geometry.places.in_hemisphere(picture.scene.frame.split()[-1])
        if picture.scene.surface
        else picture.scene.visible
    )
    classes, counts = np.unique(node_colors.classes[is_counted] % len(node_colors.colors), return_counts=True)
    entries = [
        (node_colors.colors[at], f"{shortened(node_colors.caption(at), 48)} ({count:,})")
        for at, count in zip(classes[:_MOST_IN_LEGEND], counts, strict=False)
    ]
    if len(classes) > _MOST_IN_LEGEND:
        entries[-1] = ("none", f"and {len(classes) - _MOST_IN_LEGEND + 1:,} more")
    dots = [Line2D([], [], marker="o", linestyle="", color=color) for color, _ in entries]
    for dot, at in zip(dots[: _MOST_IN_LEGEND - 1], classes, strict=False):
        members = np.flatnonzero(node_colors.classes % len(node_colors.colors) == at)
        dot.set_alpha(picture.node_opacities(members).max())
    title = f"{shortened(node_colors.title, 40)} (nodes)"
    axes.legend(
        dots,
        [text for _, text in entries],
        title=title,
        loc="center left",
        bbox_to_anchor=(1.03, 0.5),
        frameon=False,
        alignment="left",
    )
