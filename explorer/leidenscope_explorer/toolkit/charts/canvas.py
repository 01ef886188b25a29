"""A scene and a painting on a chart that pans, zooms, and names the node under the pointer."""

import math
import threading
from typing import Any

import numpy as np
import panel as pn
from bokeh.events import MouseLeave, MouseMove
from bokeh.models import CustomJS, PanTool, ResetTool, WheelZoomTool
from numpy.typing import NDArray

from leidenscope.plotting.geometry import Geometry
from leidenscope.plotting.labels import NO_LABELS
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import MOST_DOTS, Appearance, Picture, dot_size, usual_spacing
from leidenscope.plotting.raster import Raster, rasterise
from leidenscope.plotting.scene import Scene

from ...study.controller import Controller
from ...study.worker import Task
from ..style import INK, paper, text_color
from ..view import View
from . import chart
from .lookup_image import LookupImage
from .parcels import Parcels
from .viewport import Viewport, label_layer

# Up to this count, lines look better than an image and are still quick.
_MOST_LINES = 2500
_MOST_PIXELS = 1_200_000
_USUAL_WIDTH = 450  # pixels, until the browser tells
_REACH = 12  # pixels from the pointer to a node
_SETTLING = 0.06  # seconds without a further change of the viewport
NODE_TOOLTIP = "<b>@name</b><br>@group"

_can_rasterise = threading.Event()  # once Datashader has compiled


class Canvas(View):
    def __init__(self, controller: Controller, name: str) -> None:
        super().__init__(controller, "stretch_both")
        self._lane, self._settling = self.lane("pictures"), self.lane("pictures")
        self._keeps_zoom = name == "network"
        self._geometry: Geometry | None = None
        self._scene: Scene | None = None
        self._painting, self._look = NodeColors.blank(0), Appearance()
        self._raster: Raster | None = None
        self._parcels: Parcels | None = None
        self._edges = np.zeros((0, 2), np.int32)  # to draw
        self._lines = self._edges  # those that are drawn as lines
        self._dots = np.zeros(0, np.intp)  # the nodes drawn as dots
        self._spacing, self._dot = np.inf, 0.0
        self._pointed: int | None = None
        self._asked: object = None
        self._framed: object = None

        layers = {
            "frame": chart.dots(),
            "image": chart.image(),
            "outline": chart.paths(color=INK, line_width=1.2, alpha=0.7),
            "edges": chart.segments(line_width=1),
            "marks": chart.texts(INK, text_font_size="14px"),
            "nodes": chart.dots(line_color="white", line_width=0.8),
            "labels": label_layer(),
            "ring": chart.rings(line_width=2),
            "name": chart.texts(INK, text_font_size="12px", text_baseline="bottom"),
        }
        self._chart = chart.Chart(name, layers, xaxis=None, yaxis=None, show_grid=False)
        self._image = LookupImage(self._chart.renderers["image"])
        self._viewport = Viewport(self._chart, lambda: self.guarded(self._moved))
        self._set_up_figure()
        self.add(self._chart.panel)
        self.follow(self._mark, "found_node", "dark")

    def _set_up_figure(self) -> None:
        figure, zoom = self._chart.figure, WheelZoomTool(zoom_on_axis=False)
        figure.update(tools=[PanTool(), zoom, ResetTool()], toolbar_location="right")
        figure.toolbar.update(active_scroll=zoom, logo=None, autohide=True)
        self._chart.renderers["name"].glyph.update(
            y_offset=-12, padding=(5, 2), border_radius=4, background_fill_alpha=0.9
        )
        self._chart.hover(["nodes"], NODE_TOOLTIP)
        self._chart.on_tap(lambda x, y: self.guarded(self._select_at, x, y))
        figure.on_event(MouseLeave, lambda _: self.guarded(self._point_at, None))
        # Where nodes are pixels, the browser knows no names. A hidden source brings the pointer's place.
        report = "if (source.tags[0]) { pointer.tags = [cb_obj.x, cb_obj.y] }"
        pointer = self._chart.source("ring")
        figure.js_on_event(
            MouseMove, CustomJS(args={"source": self._chart.source("nodes"), "pointer": pointer}, code=report)
        )
        pointer.on_change("tags", lambda attr, old, new: self.guarded(self._point_at, self._nearest(*new)))

    def show(
        self, geometry: Geometry, scene: Scene | None, node_colors: NodeColors, appearance: Appearance
    ) -> None:
        is_rearranged = (geometry, scene, appearance.edges) != (self._geometry, self._scene, self._look.edges)
        self._painting, self._look = node_colors, appearance
        if is_rearranged:
            self._arrange(geometry, scene)
        self._paint()

    def picture(self) -> Picture | None:
        if (scene := self._scene) is None or self._geometry is None:
            return None
        view, width, _ = self._viewport.seen() or (scene.bounds, _USUAL_WIDTH, 0)
        pixel = (view.right - view.left) / width
        dot = dot_size(scene, self._spacing, pixel)
        return Picture(self._geometry, scene, self._painting, self._look, view, pixel, dot)

    def _arrange(self, geometry: Geometry, scene: Scene | None) -> None:
        self._geometry, self._scene, self._raster, self._pointed = geometry, scene, None, None
        self._lines, self._dots, self._asked = self._lines[:0], self._dots[:0], None
        self._lane.cancel()
        self._image.clear()
        self._chart.clear("edges", "nodes", "outline", "marks")
        self._mark()
        if self._parcels is None and scene and scene.surface:
            self._parcels = Parcels(self._chart.figure)
        if self._parcels is not None:
            self._parcels.arrange(scene, geometry.places.names)
        if scene is None:
            self._viewport.label(NO_LABELS, self.state.browser.dark)
            return
        self._viewport.frame(scene.bounds)
        if self._framed != (framed := (self.state.data.open_count, scene.frame)):
            self._framed, zoom = framed, self.state.details.zoom
            self._settling.cancel()
            self._viewport.fit(zoom[1:] if self._keeps_zoom and zoom[:1] == (scene.frame,) else None)
        places = scene.mark_places()
        self._chart.fill("marks", x=places[:, 0], y=places[:, 1], text=list(scene.marks))
        self._edges = geometry.edges_in(scene, self._look.edges)
        if scene.surface:
            self._spacing = 0.0
            return
        self._chart.fill(
            "outline", xs=[line[:, 0] for line in scene.outlines], ys=[line[:, 1] for line in scene.outlines]
        )
        # Datashader takes seconds to compile for its first image. Until then a sample of lines stands in.
        is_sketch = not _can_rasterise.is_set() and len(scene.points) <= MOST_DOTS
        if (len(self._edges) <= _MOST_LINES or is_sketch) and not scene.is_matrix:
            self._lines = self._edges[:: math.ceil(len(self._edges) / _MOST_LINES) or 1]
            (x0, y0), (x1, y1) = scene.points[self._lines[:, 0]].T, scene.points[self._lines[:, 1]].T
            self._chart.fill("edges", x0=x0, y0=y0, x1=x1, y1=y1, color=INK, alpha=0)
        self._place_dots(np.flatnonzero(scene.visible))
        self._request_raster()

    def _place_dots(self, nodes: NDArray[np.intp]) -> None:
        assert self._scene is not None and self._geometry is not None
        self._dots = nodes if len(nodes) <= MOST_DOTS else nodes[:0]
        x, y = self._scene.points[self._dots].T
        names = self._geometry.places.names[self._dots]
        self._chart.fill("nodes", x=x, y=y, size=5, name=names, group="", color=INK, alpha=1)
        self._chart.source("nodes").tags = [len(nodes) > MOST_DOTS]
        self._spacing = usual_spacing(self._scene.points[nodes])

    def _moved(self) -> None:
        self._request_raster()
        self._settling.submit(lambda task: task.pause(_SETTLING), lambda _: self.guarded(self._settled))

    def _settled(self) -> None:
        if (picture := self.picture()) is None:
            return
        if picture.dot != self._dot:
            self._paint()
        self._viewport.label(picture.labels, self.state.browser.dark)
        view, whole = picture.view, picture.scene.bounds
        if self._keeps_zoom:
            is_whole = (np.subtract(whole, view) * (1, -1, 1, -1) > -2 * picture.pixel).all()
            middle = (float(view.left + view.right) / 2, float(view.bottom + view.top) / 2)
            self.state.details.zoom = (
                () if is_whole else (picture.scene.frame, *middle, float(view.right - view.left))
            )

    def _request_raster(self) -> None:
        geometry, scene, edges, viewport = self._geometry, self._scene, self._edges, self._viewport.seen()
        if geometry is None or scene is None or viewport is None or self._asked == viewport:
            return
        self._asked, (bounds, width, height) = viewport, viewport
        crowded = np.count_nonzero(scene.visible) > MOST_DOTS
        are_lines = len(edges) <= _MOST_LINES and not scene.is_matrix
        if are_lines and not crowded:
            return
        sharpness = min(
            max(getattr(pn.state.browser_info, "device_pixel_ratio", None) or 1, 1),
            (_MOST_PIXELS / width / height) ** 0.5,
        )

        def draw(task: Task) -> tuple[Raster, NDArray[np.intp]]:
            task.pause(_SETTLING)
            x, y = scene.points.T
            in_view = np.flatnonzero(
                (x >= bounds.left) & (x <= bounds.right) & (y >= bounds.bottom) & (y <= bounds.top)
            )
            pixels = round(width * sharpness), round(height * sharpness)
            return rasterise(geometry, scene, edges, bounds, *pixels, len(in_view) > MOST_DOTS), in_view

        def done(drawn: tuple[Raster, NDArray[np.intp]]) -> None:
            _can_rasterise.set()
            self._raster, self._lines = drawn[0], self._lines[:0]
            self._chart.clear("edges")
            self._image.place(drawn[0])
            if crowded:
                self._place_dots(drawn[1])
            self._paint()

        self._lane.submit(draw, done)

    def _paint(self) -> None:
        if (picture := self.picture()) is None:
            return
        node_colors, dots, self._dot = picture.node_colors, self._dots, picture.dot
        classes = node_colors.classes[dots]
        self._chart.restyle(
            "nodes",
            color=node_colors.colors[classes],
            alpha=picture.node_opacities(dots).astype(np.float32),
            size=picture.diameters[dots].astype(np.float32),
            group=[node_colors.names[at] for at in classes],
        )
        outline = {"line_color": paper(self.state.browser.dark), "line_width": 0.8 if picture.dot > 5 else 0}
        self._chart.renderers["nodes"].glyph.update(**outline)
        if len(self._lines):
            colors, opacities = picture.edge_styles(self._lines)
            self._chart.restyle("edges", color=colors, alpha=opacities.astype(np.float32))
        if self._parcels is not None and picture.scene.surface:
            self._parcels.paint(picture, self.state.browser.dark)
        if self._raster is not None:
            self._image.color(self._raster.colors(node_colors, picture.appearance))
        self._viewport.label(picture.labels if self._viewport.seen() else NO_LABELS, self.state.browser.dark)

    def _nearest(self, x: Any, y: Any) -> int | None:
        if (picture := self.picture()) is None or x is None or y is None:
            return None
        if picture.scene.surface:
            return picture.scene.surface.node_at(x, y)
        points = picture.scene.points
        across = np.abs(points[:, 0] - x) if not picture.scene.is_matrix else 0
        distances = np.nan_to_num(np.hypot(across, points[:, 1] - y), nan=np.inf)
        node = int(distances.argmin())
        return node if distances[node] <= max(_REACH, picture.diameters[node] / 2) * picture.pixel else None

    def _select_at(self, x: float, y: float) -> None:
        node, state = self._nearest(x, y), self.state
        community = (
            None
            if node is None or state.outcome.result is None
            else int(state.outcome.result.partition.labels[node])
        )
        state.toggle_selection(community)

    def _point_at(self, node: int | None) -> None:
        if node != self._pointed:
            self._pointed = node
            self._mark()

    def _mark(self) -> None:
        """Ring the node that was searched for, and name the one under the pointer too."""
        scene, geometry = self._scene, self._geometry
        wanted = {node for node in (self.state.details.found_node, self._pointed) if node is not None}
        nodes = [node for node in wanted if scene and node < len(scene.points) and scene.visible[node]]
        if not nodes or scene is None or geometry is None:
            self._chart.clear("ring", "name")
            return
        x, y = scene.points[nodes].T
        ink = text_color(self.state.browser.dark)
        self._chart.fill("ring", x=x, y=y, color=ink, size=19)
        named = [node for node in nodes if node != self.state.details.found_node]  # that one has a label
        self._chart.fill(
            "name", x=scene.points[named, 0], y=scene.points[named, 1], text=geometry.places.names[named]
        )
        self._chart.renderers["name"].glyph.update(
            text_color=ink, background_fill_color=paper(self.state.browser.dark)
        )
