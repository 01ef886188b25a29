"""Exporting a `NetworkPicture` as a PNG or SVG with a legend. Matplotlib needs no browser for that."""

import io
import json
import textwrap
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
from matplotlib.collections import LineCollection, PatchCollection, PathCollection, PolyCollection
from matplotlib.colors import ListedColormap, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.lines import Line2D
from matplotlib.patches import Circle, PathPatch, Polygon, Wedge
from matplotlib.path import Path
from matplotlib.patheffects import Stroke

from ..atlases import has_assumed_order
from ..settings import STEERING, for_readers
from .community_names import NAME_FONT_SIZE
from .discs import Discs
from .glass_brain import BRAIN_OPACITY
from .labels import FONT_SIZE, shortened
from .node_colors import NodeColors
from .picture import DEFAULT_PIXELS, NetworkPicture
from .raster import rasterise
from .scene import Bounds, Scene, Surface
from .surface import BORDER_COLOR, WALL_COLOR

# More edges or nodes than these are drawn as an image, also in an SVG.
_MAX_VECTOR_EDGES, _MAX_VECTOR_NODES = 40_000, 20_000
_RASTER_PIXELS = 1600  # along the longer side of an image of edges
_MAX_LEGEND_ENTRIES = 24
_MAX_NAME_POINTS = 10
_MAX_CAPTION_LINE = 100  # characters
_MAX_RIMLESS_DOT = 5  # pixels. Larger dots get a white rim
_INCHES, DOTS_PER_INCH, _POINTS_PER_INCH = 6.5, 300, 72
_OUTLINE_COLOR, _REMARK_COLOR, _LABEL_COLOR = "#8a9099", "#5f6670", "#1d2329"

_VIEW_TITLES = ("Left hemisphere", "Right hemisphere", "From above", "From behind")
# Of the four views, two stand on the first of these heights and two hang from the second, as shares of the
# figure. The gap is for the titles.
_UPPER_ROW_BOTTOM, _LOWER_ROW_TOP = 0.56, 0.5

# Text stays text in an SVG, and a dollar sign in a name starts no formula.
_SETTINGS: dict[Any, Any] = {"svg.fonttype": "none", "text.parse_math": False, "font.size": 9}
_SETTINGS_LOCK = threading.Lock()  # Matplotlib's settings are global, so figures are drawn one at a time


@contextmanager
def figure_saved_to(
    stream: io.BytesIO,
    format: str,
    inches: tuple[float, float],
    provenance: Mapping[str, Any],
    dots_per_inch: float = DOTS_PER_INCH,
) -> Iterator[Figure]:
    """Yield an empty figure to draw on, and then save it with `provenance` as JSON in its description."""
    steering = for_readers({name: value for name, value in provenance.items() if name in STEERING})
    others = {name: value for name, value in provenance.items() if name not in STEERING}
    description = json.dumps({"leidenscope": version("leidenscope"), **others, **steering})
    with _SETTINGS_LOCK, matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(inches)
        yield figure
        figure.savefig(
            stream,
            format=format,
            dpi=dots_per_inch,
            bbox_inches="tight",
            metadata={"Description": description},
        )


def draw_figure(picture: NetworkPicture, format: str) -> bytes:
    """Return what is in view of the picture as the content of a file in the format "png" or "svg"."""
    area, stream = _without_empty_margins(picture.view, picture.scene), io.BytesIO()
    points_per_pixel = _POINTS_PER_INCH * _INCHES * picture.pixel_size / area.longer_side
    with figure_saved_to(stream, format, (_INCHES, _INCHES), picture.node_colors.provenance) as figure:
        axes = figure.add_axes((0, 0, 1, 1), aspect="equal", xlim=area[:2], ylim=area[2:], autoscale_on=False)
        axes.set_axis_off()
        _draw_picture(axes, picture, area, points_per_pixel)
        _draw_legend(figure, axes, picture)
    return stream.getvalue()


def draw_four_views(shown: NetworkPicture, format: str) -> bytes:
    """Return a file that shows a brain from the left, from the right, from above and from behind.

    All four views have one scale. They take the colours and the appearance of `shown`, but not its scene.
    """
    plot_data, stream = shown.plot_data, io.BytesIO()
    scenes = plot_data.node_info.four_views()
    appearance = replace(shown.appearance, labels=shown.appearance.labels // 2)
    # Each view gets half of the figure's width. That half is this long in the scenes' units, with a gap.
    half_width = 1.06 * max(scene.bounds.longer_side for scene in scenes)
    pixel_size = 2 * half_width / (1.2 * DEFAULT_PIXELS)
    points_per_pixel = _POINTS_PER_INCH * _INCHES * pixel_size / half_width / 2
    template = NetworkPicture.of_whole_scene(
        plot_data, scenes[-1], shown.node_colors, appearance, shown.grouping
    )
    with figure_saved_to(stream, format, (_INCHES, _INCHES), shown.node_colors.provenance) as figure:
        for index, (scene, title) in enumerate(zip(scenes, _VIEW_TITLES, strict=True)):
            row, column = divmod(index, 2)
            bounds = scene.bounds
            width, height = bounds.width / half_width / 2, bounds.height / half_width / 2
            left = 0.25 + column / 2 - width / 2
            bottom = _UPPER_ROW_BOTTOM if row == 0 else _LOWER_ROW_TOP - height
            axes = figure.add_axes(
                (left, bottom, width, height), xlim=bounds[:2], ylim=bounds[2:], autoscale_on=False
            )
            axes.set_axis_off()
            axes.set_title(title, fontsize=9, pad=7)
            picture = replace(template, scene=scene, view=bounds, pixel_size=pixel_size)
            if scene.layout != "axial":  # Names four times over would hide much of the small views.
                picture = replace(picture, appearance=replace(appearance, community_names=False))
            _draw_picture(axes, picture, bounds, points_per_pixel)
        around_all = figure.add_axes((0, 0, 1, _UPPER_ROW_BOTTOM + scenes[0].bounds.height / half_width / 2))
        around_all.set_axis_off()
        _draw_legend(figure, around_all, template)
    return stream.getvalue()


def _without_empty_margins(view: Bounds, scene: Scene) -> Bounds:
    """Return the part of the view that the scene covers, or all of the view if it covers none."""
    overlap = Bounds(
        max(view.left, scene.bounds.left),
        min(view.right, scene.bounds.right),
        max(view.bottom, scene.bounds.bottom),
        min(view.top, scene.bounds.top),
    )
    return overlap if overlap.width > 0 and overlap.height > 0 else view


def _draw_picture(axes: Any, picture: NetworkPicture, area: Bounds, points_per_pixel: float) -> None:
    if surface := picture.scene.surface:
        _draw_surface(axes, picture, surface)
    elif picture.discs:
        _draw_discs(axes, picture.discs, points_per_pixel)
    else:
        _draw_edges(axes, picture, area)
        _draw_backdrop(axes, picture.scene)
        _draw_nodes(axes, picture, points_per_pixel)
    _draw_texts(axes, picture, area, points_per_pixel)
    _draw_names(axes, picture, points_per_pixel)


def _draw_discs(axes: Any, discs: Discs, points_per_pixel: float) -> None:
    curves, slices = discs.curves(), discs.slices()
    ties = PathCollection(
        [Path(points, [Path.MOVETO, Path.CURVE3, Path.CURVE3]) for points in curves.points],
        facecolors="none",
        edgecolors=list(zip(curves.colors.tolist(), curves.opacities.tolist(), strict=True)),
        linewidths=points_per_pixel * curves.widths,
        zorder=1,
    )
    axes.add_collection(ties)
    # White discs keep the ties from showing through faded ones.
    backs = list(map(Circle, discs.groups.centres, discs.groups.radii))
    axes.add_collection(PatchCollection(backs, facecolors="white", linewidths=0, zorder=2))
    angles = np.degrees(slices.start_angles), np.degrees(slices.end_angles)
    colors = to_rgba_array(slices.colors.tolist())
    colors[:, 3] = slices.opacities
    wedges = list(map(Wedge, slices.centres, slices.radii, *angles))
    axes.add_collection(PatchCollection(wedges, facecolors=colors, linewidths=0, zorder=3))


def _draw_names(axes: Any, picture: NetworkPicture, points_per_pixel: float) -> None:
    """Write the communities' names, each in a frame of its colour."""
    names = picture.names
    font_size = min(NAME_FONT_SIZE * points_per_pixel, _MAX_NAME_POINTS)
    style = {"ha": "center", "va": "center", "fontsize": font_size, "fontweight": "bold", "zorder": 6}
    for text, position, color in zip(names.texts, names.positions, names.colors, strict=True):
        frame = {"boxstyle": "round,pad=0.22", "fc": ("white", 0.88), "ec": color, "lw": font_size / 9}
        axes.text(*position, text, color=_LABEL_COLOR, bbox=frame, **style)


def _draw_surface(axes: Any, picture: NetworkPicture, surface: Surface) -> None:
    node_colors = picture.node_colors
    colors = to_rgba_array(node_colors.colors[node_colors.classes[surface.nodes]].tolist())
    colors[:, 3] = picture.node_opacities(surface.nodes)
    parcels = PolyCollection(
        surface.shapes, facecolors=colors, edgecolors=BORDER_COLOR, linewidths=0.3, zorder=2
    )
    axes.add_collection(parcels)
    for outline, (extent, shading) in zip(picture.scene.outlines, surface.shadings, strict=True):
        wall = axes.add_patch(Polygon(outline, color=WALL_COLOR, linewidth=0))
        image = imread(io.BytesIO(shading))
        axes.imshow(image, extent=extent, interpolation="bilinear", zorder=3).set_clip_path(wall)


def _draw_edges(axes: Any, picture: NetworkPicture, area: Bounds) -> None:
    scene, appearance = picture.scene, picture.appearance
    ends = picture.plot_data.edges_to_draw(scene, appearance.edges)
    if scene.is_matrix or len(ends) > _MAX_VECTOR_EDGES:
        scale = _RASTER_PIXELS / area.longer_side
        width, height = (max(round(side * scale), 2) for side in (area.width, area.height))
        raster = rasterise(picture.plot_data, scene, ends, area, width, height, with_nodes=False)
        image = raster.image(picture.node_colors, appearance)
        axes.imshow(image, extent=raster.bounds, origin="lower", interpolation="nearest")
    elif len(ends):
        hex_colors, opacities = picture.edge_styles(ends)
        # Draw the faintest first, and the invisible ones not at all.
        order = np.argsort(opacities, kind="stable")[np.count_nonzero(opacities == 0) :]
        distinct, index = np.unique(hex_colors[order], return_inverse=True)
        colors = to_rgba_array(distinct.tolist())[index]
        colors[:, 3] = opacities[order]
        thickness = float(np.clip(30 / np.sqrt(len(ends)), 0.3, 0.9))  # in points: the more, the thinner
        axes.add_collection(
            LineCollection(list(scene.points[ends[order]]), colors=colors, linewidths=thickness)
        )


def _draw_backdrop(axes: Any, scene: Scene) -> None:
    axes.add_collection(
        LineCollection(scene.outlines, colors=_OUTLINE_COLOR, linewidths=0.7, capstyle="round")
    )
    if scene.brain_triangles is not None:
        brain = Path.make_compound_path_from_polys(scene.brain_triangles)
        axes.add_artist(PathPatch(brain, color=_OUTLINE_COLOR, alpha=BRAIN_OPACITY, linewidth=0, zorder=0))


def _draw_nodes(axes: Any, picture: NetworkPicture, points_per_pixel: float) -> None:
    scene, node_colors = picture.scene, picture.node_colors
    nodes = np.flatnonzero(scene.visible)
    # The cells of a matrix show the communities' colours already, unless they show signs.
    if not len(nodes) or (scene.is_matrix and not picture.plot_data.network.signed):
        return
    if scene.nearness is not None:
        nodes = nodes[np.argsort(scene.nearness[nodes])]
    diameters, opacities = points_per_pixel * picture.diameters[nodes], picture.node_opacities(nodes)
    if scene.nearness is not None:  # nearer nodes are larger and more opaque, as in the page
        diameters *= 1 + 0.4 * scene.nearness[nodes]
        opacities *= np.minimum(0.8 + 0.6 * scene.nearness[nodes], 1)
    axes.scatter(
        *scene.points[nodes].T,
        s=np.square(diameters),
        c=node_colors.colors[node_colors.classes[nodes]],
        alpha=opacities,
        edgecolors="white",
        linewidths=0.4 if picture.dot_diameter > _MAX_RIMLESS_DOT else 0.0,
        zorder=3,
        rasterized=len(nodes) > _MAX_VECTOR_NODES,
    )


def _draw_texts(axes: Any, picture: NetworkPicture, area: Bounds, points_per_pixel: float) -> None:
    """Write the direction letters and the nodes' labels."""
    scene = picture.scene
    for letter, (x, y) in zip(scene.direction_letters, scene.letter_positions(), strict=True):
        if area.left <= x <= area.right and area.bottom <= y <= area.top:
            axes.text(x, y, letter, ha="center", va="center", color=_REMARK_COLOR, fontsize=11)
    font_size = min(FONT_SIZE * points_per_pixel, _SETTINGS["font.size"])
    style = {"ha": "center", "va": "center", "fontsize": font_size}
    halo = [Stroke(linewidth=2.2, foreground="white", alpha=0.85)]
    for text, position in zip(*picture.labels, strict=True):
        # The halo becomes an outline in an SVG, so the text is drawn apart and stays editable.
        axes.text(*position, text, color="white", path_effects=halo, zorder=4, **style)
        axes.text(*position, text, color=_LABEL_COLOR, zorder=5, **style)


def _draw_legend(figure: Figure, axes: Any, picture: NetworkPicture) -> None:
    """Write the caption below the axes, and put a colour bar or a list of the classes to their right."""
    if caption := _caption(picture):
        style = {"ha": "center", "va": "top", "color": _REMARK_COLOR}
        axes.text(
            0.5,
            -0.03,
            textwrap.fill(shortened(caption, 300), _MAX_CAPTION_LINE),
            transform=axes.transAxes,
            **style,
        )
    if picture.node_colors.scale is None:
        _draw_class_list(axes, picture)
    else:
        _draw_color_bar(figure, axes, picture.node_colors)


def _caption(picture: NetworkPicture) -> str:
    """Return the sentences that say what a reader could not tell from the picture."""
    network, node_info = picture.plot_data.network, picture.plot_data.node_info
    layout, node_colors = picture.scene.layout, picture.node_colors
    sentences = []
    if layout == "surface" and node_info.atlas is not None:
        atlas, _ = node_info.atlas
        doubt = ", in an assumed order" if has_assumed_order(network, atlas) else ""
        sentences.append(f"{atlas.title}{doubt}.")
    if picture.discs:
        sentences.append(picture.discs.remarks())
    if layout in ("matrix", "discs") and network.signed:
        sentences.append("Red is positive, and blue negative.")
    sentences.append(picture.appearance.about_selected)
    sentences += [picture.appearance.remarks(layout, network), node_info.remarks_on(layout)]
    if node_colors.scale is not None and (node_colors.classes < 0).any():
        sentences.append("Grey nodes have no value.")
    return " ".join(filter(None, sentences))


def _draw_color_bar(figure: Figure, axes: Any, node_colors: NodeColors) -> None:
    colors = ScalarMappable(cmap=ListedColormap(node_colors.colors[:-1].tolist()))
    bar = figure.colorbar(
        colors, axes.inset_axes((1.04, 0.3, 0.025, 0.4)), label=shortened(node_colors.title, 60)
    )
    bar.set_ticks([0, 1], labels=node_colors.scale)


def _draw_class_list(axes: Any, picture: NetworkPicture) -> None:
    """List the classes that are drawn, each with its colour and its number of nodes."""
    node_colors, scene = picture.node_colors, picture.scene
    is_counted = scene.visible
    if scene.surface:  # a parcel counts even if it is in none of the views
        hemisphere = scene.view_key.split()[-1]
        is_counted = picture.plot_data.node_info.in_hemisphere(hemisphere)
    class_of_node = node_colors.classes % len(node_colors.colors)  # so that class -1 comes last
    classes, counts = np.unique(class_of_node[is_counted], return_counts=True)
    entries = [
        (node_colors.colors[index], f"{shortened(node_colors.names[index], 48)} ({count:,})")
        for index, count in zip(classes[:_MAX_LEGEND_ENTRIES], counts, strict=False)
    ]
    if len(classes) > _MAX_LEGEND_ENTRIES:
        entries[-1] = ("none", f"and {len(classes) - _MAX_LEGEND_ENTRIES + 1:,} more")
    handles = [Line2D([], [], marker="o", linestyle="", color=color) for color, _ in entries]
    for handle, index in zip(handles[: _MAX_LEGEND_ENTRIES - 1], classes, strict=False):
        handle.set_alpha(picture.node_opacities(np.flatnonzero(class_of_node == index)).max())
    axes.legend(
        handles,
        [text for _, text in entries],
        title=f"{shortened(node_colors.title, 40)} (nodes)",
        loc="center left",
        bbox_to_anchor=(1.03, 0.5),
        frameon=False,
        alignment="left",
    )
