"""The flat picture of a network, which pans, zooms, and names the node under the pointer."""

import math
import threading
from functools import partial
from typing import Any

import numpy as np
import panel as pn
from bokeh.events import MouseLeave, MouseMove, Tap
from bokeh.models import CustomJS, PanTool, ResetTool, WheelZoomTool
from numpy.typing import NDArray

from leidenscope.partition import UNASSIGNED
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import MAX_DOTS, Appearance, NetworkPicture, dot_size, median_spacing
from leidenscope.plotting.plot_data import PlotData
from leidenscope.plotting.raster import Raster, rasterise
from leidenscope.plotting.scene import Scene

from ...study.controller import Controller
from ...study.worker import Task
from ..style import NEUTRAL_COLOR, background_color, text_color
from ..view import View
from . import chart
from .disc_layers import DiscLayers
from .editing_layers import EditingLayers, editing_layers, nodes_within
from .lookup_image import LookupImage
from .surface_layers import SurfaceLayers
from .viewport import Viewport, label_layer, name_layer

# Up to this count, lines look better than an image and are still quick.
_MAX_LINES = 2500
_MAX_PIXELS = 1_200_000  # of a raster
_DEFAULT_WIDTH = 450  # pixels, until the browser reports the real one
_HIT_RADIUS = 12  # how many pixels the pointer may miss a node by
_DISC_REACH = 4  # and a disc
_SETTLE_SECONDS = 0.06  # how long the viewport must stay still before it is redrawn
_MIN_OUTLINED_DOT = 5  # A dot of up to this many pixels has no outline.
NODE_TOOLTIP = "<b>@name</b><br>@group"

_rasteriser_ready = threading.Event()  # set once Datashader has compiled


class Canvas(View):
    """Draws a scene of the network in the colours that `show` is given.

    Few edges are drawn as lines, and few nodes as dots. Many of either are drawn into a raster, which is made
    again for each viewport. A scene with a cortical surface is drawn as parcels, and one with ties as discs.
    """

    def __init__(self, controller: Controller, name: str) -> None:
        super().__init__(controller, "stretch_both")
        self._raster_runner, self._settle_runner = self.new_runner("pictures"), self.new_runner("pictures")
        # Only the main picture serves editing, and only its zoom is part of the saved work.
        self._is_main = name == "network"
        self._plot_data: PlotData | None = None
        self._scene: Scene | None = None
        self._node_colors, self._appearance = NodeColors.blank(0), Appearance()
        self._grouping = self._node_colors
        self._discs: DiscLayers | None = None
        self._raster: Raster | None = None
        self._surface: SurfaceLayers | None = None
        self._edges = np.zeros((0, 2), np.int32)  # all that are drawn
        self._lines = self._edges  # those that are drawn as lines
        self._dots = np.zeros(0, np.intp)  # the nodes drawn as dots
        self._spacing = np.inf  # the typical distance between neighbouring nodes
        self._dot_size = 0.0  # the dots' base diameter in pixels, as last sent
        self._hovered_node: int | None = None
        self._raster_viewport: object = None  # for which a raster was last requested
        self._fitted_to: object = None  # the study and the frame to which the view was last fitted

        layers = {
            "frame": chart.dots(),
            "image": chart.image(),
            "outline": chart.paths(color=NEUTRAL_COLOR, line_width=1.2, alpha=0.7),
            "edges": chart.segments(line_width=1),
            "marks": chart.texts(NEUTRAL_COLOR, text_font_size="14px"),
            "nodes": chart.dots(line_color="white", line_width=0.8),
            **(editing_layers() if self._is_main else {}),
            "labels": label_layer(),
            "names": name_layer(),
            "ring": chart.rings(line_width=2),
            "name": chart.texts(NEUTRAL_COLOR, text_font_size="12px", text_baseline="bottom"),
        }
        self._chart = chart.Chart(name, layers, xaxis=None, yaxis=None, show_grid=False)
        self._image = LookupImage(self._chart.renderers["image"])
        self._viewport = Viewport(self._chart, lambda: self.run_action(self._on_viewport_change))
        self._set_up_figure()
        self.add(self._chart.panel)
        self.follow(self._mark_nodes, "found_node", "dark")
        self._editing: EditingLayers | None = None
        if self._is_main:
            self._editing = EditingLayers(
                self._chart, self.state, partial(self.run_action, self._choose_within)
            )
            self.follow(self._editing.follow_mode, "is_choosing")
            self.follow(self._mark_edits, "chosen")

    def _set_up_figure(self) -> None:
        figure, zoom = self._chart.figure, WheelZoomTool(zoom_on_axis=False)
        figure.update(tools=[PanTool(), zoom, ResetTool()], toolbar_location="right")
        figure.toolbar.update(active_scroll=zoom, logo=None, autohide=True)
        self._chart.renderers["name"].glyph.update(
            y_offset=-12, padding=(5, 2), border_radius=4, background_fill_alpha=0.9
        )
        self._chart.add_tooltip(["nodes"], NODE_TOOLTIP)
        figure.on_event(Tap, lambda event: self.run_action(self._on_tap, event))
        figure.on_event(MouseLeave, lambda _: self.run_action(self._set_hovered, None))
        # Where nodes are pixels of a raster, the browser knows no names. A tag on the nodes' source then
        # has it report the pointer's position, in the tags of another source.
        report = "if (source.tags[0]) { pointer.tags = [cb_obj.x, cb_obj.y] }"
        pointer = self._chart.source("ring")
        figure.js_on_event(
            MouseMove, CustomJS(args={"source": self._chart.source("nodes"), "pointer": pointer}, code=report)
        )
        pointer.on_change(
            "tags", lambda attr, old, new: self.run_action(self._set_hovered, self._node_at(*new))
        )

    def show(
        self,
        plot_data: PlotData,
        scene: Scene | None,
        node_colors: NodeColors,
        grouping: NodeColors,
        appearance: Appearance,
    ) -> None:
        """Draw a scene, or nothing for None. If only the colours have changed, only they are sent."""
        is_rearranged = (plot_data, scene, appearance.edges) != (
            self._plot_data,
            self._scene,
            self._appearance.edges,
        )
        self._node_colors, self._grouping, self._appearance = node_colors, grouping, appearance
        if is_rearranged:
            self._arrange(plot_data, scene)
        self._recolor()
        if scene is None:
            self._mark_edits()

    def picture(self) -> NetworkPicture | None:
        """Return all that is on screen, from which the export draws the same figure. None if nothing is."""
        if (scene := self._scene) is None or self._plot_data is None:
            return None
        view, width, _ = self._viewport.visible_area() or (scene.bounds, _DEFAULT_WIDTH, 0)
        pixel = (view.right - view.left) / width
        dot = dot_size(scene, self._spacing, pixel)
        return NetworkPicture(
            self._plot_data, scene, self._node_colors, self._appearance, view, pixel, dot, self._grouping
        )

    def _arrange(self, plot_data: PlotData, scene: Scene | None) -> None:
        """Send the positions of all that a new scene holds."""
        self._plot_data, self._scene, self._raster, self._hovered_node = plot_data, scene, None, None
        self._lines, self._dots, self._raster_viewport = self._lines[:0], self._dots[:0], None
        self._raster_runner.cancel()
        self._image.clear()
        self._chart.clear("edges", "nodes", "outline", "marks")
        self._mark_nodes()
        if self._surface is None and scene and scene.surface:
            self._surface = SurfaceLayers(self._chart.figure)
        if self._surface is not None:
            self._surface.arrange(scene, plot_data.node_info.names)
        if self._discs is None and scene and scene.ties:
            self._discs = DiscLayers(self._chart.figure)
        if self._discs is not None and not (scene and scene.ties):
            self._discs.clear()
        if scene is None:
            self._viewport.show_texts(None, self.state.browser.dark)
            return
        self._viewport.set_frame(scene.bounds)
        framed = (self.state.data.open_count, scene.view_key)
        if framed != self._fitted_to:
            self._fitted_to = framed
            self._settle_runner.cancel()
            zoom = self.state.details.zoom
            is_zoom_of_scene = self._is_main and zoom[:1] == (scene.view_key,)
            self._viewport.fit(zoom[1:] if is_zoom_of_scene else None)
        positions = scene.letter_positions()
        self._chart.fill("marks", x=positions[:, 0], y=positions[:, 1], text=list(scene.direction_letters))
        self._edges = plot_data.edges_to_draw(scene, self._appearance.edges)
        if scene.surface or scene.ties:
            self._spacing = 0.0
            return
        self._chart.fill(
            "outline", xs=[line[:, 0] for line in scene.outlines], ys=[line[:, 1] for line in scene.outlines]
        )
        # Datashader takes seconds to compile for its first image. Until then a sample of lines stands in.
        is_provisional = not _rasteriser_ready.is_set() and len(scene.points) <= MAX_DOTS
        if (len(self._edges) <= _MAX_LINES or is_provisional) and not scene.is_matrix:
            self._lines = self._edges[:: math.ceil(len(self._edges) / _MAX_LINES) or 1]
            (x0, y0), (x1, y1) = scene.points[self._lines[:, 0]].T, scene.points[self._lines[:, 1]].T
            self._chart.fill("edges", x0=x0, y0=y0, x1=x1, y1=y1, color=NEUTRAL_COLOR, alpha=0)
        self._place_dots(np.flatnonzero(scene.visible))
        self._request_raster()

    def _place_dots(self, nodes: NDArray[np.intp]) -> None:
        """Draw these nodes as dots, unless they are so many that the raster has to draw them."""
        assert self._scene is not None and self._plot_data is not None
        self._dots = nodes if len(nodes) <= MAX_DOTS else nodes[:0]
        x, y = self._scene.points[self._dots].T
        names = self._plot_data.node_info.names[self._dots]
        self._chart.fill("nodes", x=x, y=y, size=5, name=names, group="", color=NEUTRAL_COLOR, alpha=1)
        self._chart.source("nodes").tags = [len(nodes) > MAX_DOTS]
        self._spacing = median_spacing(self._scene.points[nodes])

    def _on_viewport_change(self) -> None:
        self._request_raster()
        self._settle_runner.submit(
            lambda task: task.pause(_SETTLE_SECONDS), lambda _: self.run_action(self._on_viewport_settled)
        )

    def _on_viewport_settled(self) -> None:
        """Fit the dots and the labels to a viewport that has stopped moving, and save the zoom."""
        if (picture := self.picture()) is None:
            return
        if picture.dot_diameter != self._dot_size:
            self._recolor()
        self._viewport.show_texts(picture, self.state.browser.dark)
        view, whole = picture.view, picture.scene.bounds
        if self._is_main:
            # How far the view reaches beyond the scene, on the left, the right, the bottom and the top.
            margins = np.subtract(whole, view) * (1, -1, 1, -1)
            if (margins > -2 * picture.pixel_size).all():
                self.state.details.zoom = ()
            else:
                middle = (float(view.left + view.right) / 2, float(view.bottom + view.top) / 2)
                self.state.details.zoom = (picture.scene.view_key, *middle, float(view.right - view.left))

    def _request_raster(self) -> None:
        """Start drawing a raster for the viewport on another thread, if the scene needs one."""
        plot_data, scene, edges, viewport = (
            self._plot_data,
            self._scene,
            self._edges,
            self._viewport.visible_area(),
        )
        if plot_data is None or scene is None or viewport is None or self._raster_viewport == viewport:
            return
        if scene.ties:  # discs are never drawn into a raster
            return
        self._raster_viewport = viewport
        bounds, width, height = viewport
        is_crowded = np.count_nonzero(scene.visible) > MAX_DOTS
        are_lines = len(edges) <= _MAX_LINES and not scene.is_matrix
        if are_lines and not is_crowded:
            return
        screen_ratio = max(getattr(pn.state.browser_info, "device_pixel_ratio", None) or 1, 1)
        pixel_ratio = min(screen_ratio, (_MAX_PIXELS / width / height) ** 0.5)

        def draw(task: Task) -> tuple[Raster, NDArray[np.intp]]:
            task.pause(_SETTLE_SECONDS)
            x, y = scene.points.T
            in_view = np.flatnonzero(
                (x >= bounds.left) & (x <= bounds.right) & (y >= bounds.bottom) & (y <= bounds.top)
            )
            pixels = round(width * pixel_ratio), round(height * pixel_ratio)
            return rasterise(plot_data, scene, edges, bounds, *pixels, len(in_view) > MAX_DOTS), in_view

        def done(drawn: tuple[Raster, NDArray[np.intp]]) -> None:
            _rasteriser_ready.set()
            raster, nodes_in_view = drawn
            self._raster, self._lines = raster, self._lines[:0]
            self._chart.clear("edges")
            self._image.set_raster(raster)
            if is_crowded:
                self._place_dots(nodes_in_view)
            self._recolor()

        self._raster_runner.submit(draw, done)

    def _recolor(self) -> None:
        """Send the colours, sizes and labels of all that has been placed."""
        if (picture := self.picture()) is None:
            return
        node_colors, dots, self._dot_size = picture.node_colors, self._dots, picture.dot_diameter
        classes = node_colors.classes[dots]
        self._chart.restyle(
            "nodes",
            color=node_colors.colors[classes],
            alpha=picture.node_opacities(dots).astype(np.float32),
            size=picture.diameters[dots].astype(np.float32),
            group=[node_colors.names[at] for at in classes],
        )
        outline = {
            "line_color": background_color(self.state.browser.dark),
            "line_width": 0.8 if picture.dot_diameter > _MIN_OUTLINED_DOT else 0,
        }
        self._chart.renderers["nodes"].glyph.update(**outline)
        self._mark_edits()
        if len(self._lines):
            colors, opacities = picture.edge_styles(self._lines)
            self._chart.restyle("edges", color=colors, alpha=opacities.astype(np.float32))
        if self._surface is not None and picture.scene.surface:
            self._surface.recolor(picture, self.state.browser.dark)
        if self._discs is not None and picture.discs:
            self._discs.show(picture.discs, picture.named, self.state.browser.dark)
        if self._raster is not None:
            self._image.set_colors(self._raster.colors(node_colors, picture.appearance))
        self._viewport.show_texts(picture if self._viewport.visible_area() else None, self.state.browser.dark)

    def _node_at(self, x: Any, y: Any) -> int | None:
        """Return the node at a position, or None if none is near. In a matrix, it is the row's node."""
        if (picture := self.picture()) is None or x is None or y is None:
            return None
        if picture.discs:
            return None
        if picture.scene.surface:
            return picture.scene.surface.node_at(x, y)
        points = picture.scene.points
        across = np.abs(points[:, 0] - x) if not picture.scene.is_matrix else 0
        distances = np.nan_to_num(np.hypot(across, points[:, 1] - y), nan=np.inf)
        node = int(distances.argmin())
        return (
            node
            if distances[node] <= max(_HIT_RADIUS, picture.diameters[node] / 2) * picture.pixel_size
            else None
        )

    def _on_tap(self, event: Any) -> None:
        """Select what is under a click, or choose it if the user is choosing nodes or holds a key."""
        picture, x, y = self.picture(), event.x, event.y
        if picture and picture.discs:
            nodes = np.flatnonzero(picture.discs.groups.members_at(x, y, _DISC_REACH * picture.pixel_size))
        else:
            node = self._node_at(x, y)
            nodes = np.array([] if node is None else [node], np.intp)
        has_key = any((event.modifiers or {}).get(key) for key in ("shift", "ctrl"))
        if not self._is_main or not (has_key or self.state.outcome.is_choosing):
            self._select(nodes)
            return
        # A node that a plain click has marked is the first of the choice.
        self.state.choose(node for node in self.state.nodes_to_edit if node not in nodes)
        self.state.toggle_choice(nodes)

    def _select(self, nodes: NDArray[np.intp]) -> None:
        """Select the result's community of most of these nodes, and mark a single node for editing."""
        result, community = self.state.outcome.result, None
        if result is not None and len(nodes):
            community = int(np.bincount(result.partition.labels[nodes] + 1).argmax()) - 1
        state, is_one_node = self.state, self._is_main and len(nodes) == 1
        is_another_member = is_one_node and state.details.found_node not in (None, nodes[0])
        if not (is_another_member and community == state.selected_community):
            state.toggle_selection(community)
        if is_one_node and (state.selected_community is not None or community == UNASSIGNED):
            state.update(found_node=int(nodes[0]), sought="")

    def _choose_within(self, corners: NDArray[np.float64]) -> None:
        """Add the nodes inside a lasso to the chosen ones."""
        if (picture := self.picture()) is not None:
            self.state.choose(nodes_within(picture, corners))

    def _mark_edits(self) -> None:
        if self._editing is not None:
            self._editing.show(self.picture())

    def _set_hovered(self, node: int | None) -> None:
        if node != self._hovered_node:
            self._hovered_node = node
            self._mark_nodes()

    def _mark_nodes(self) -> None:
        """Draw rings around the node that was searched for and the hovered one, and name the latter."""
        scene, plot_data = self._scene, self._plot_data
        wanted = {node for node in (self.state.details.found_node, self._hovered_node) if node is not None}
        nodes = [node for node in wanted if scene and node < len(scene.points) and scene.visible[node]]
        if not nodes or scene is None or plot_data is None:
            self._chart.clear("ring", "name")
            return
        x, y = scene.points[nodes].T
        color = text_color(self.state.browser.dark)
        self._chart.fill("ring", x=x, y=y, color=color, size=19)
        named = [node for node in nodes if node != self.state.details.found_node]  # that one has a label
        self._chart.fill(
            "name", x=scene.points[named, 0], y=scene.points[named, 1], text=plot_data.node_info.names[named]
        )
        self._chart.renderers["name"].glyph.update(
            text_color=color, background_fill_color=background_color(self.state.browser.dark)
        )
