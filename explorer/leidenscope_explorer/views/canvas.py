"""A scene and a painting on a chart that pans, zooms, and names the node under the pointer."""

import math
from typing import Any

import numpy as np
import panel as pn
from bokeh.core.property.descriptors import UnsetValueError
from bokeh.events import MouseLeave, MouseMove
from bokeh.models import CustomJS, DataRange1d, PanTool, ResetTool, WheelZoomTool
from numpy.typing import NDArray

from ..drawing.colors import UNASSIGNED_COLOR
from ..drawing.geometry import Geometry
from ..drawing.painting import Painting
from ..drawing.raster import Raster, rasterise
from ..drawing.scene import Bounds, Scene
from ..page import chart
from ..page.lookup_image import LookupImage
from ..page.style import INK, paper, text_color
from ..page.view import View
from ..study.visit import Visit
from ..study.worker import Task

# Up to these counts, lines and dots look better than an image and are still quick.
_MOST_LINES, _MOST_DOTS = 2500, 4000
_MOST_PIXELS = 1_200_000
_REACH = 12  # pixels from the pointer to a node
_SETTLING = 0.06  # seconds without a further change of the viewport
NODE_TOOLTIP = "<b>@name</b><br>@group"


def _usual_spacing(points: NDArray[np.float64]) -> float:
    """The median distance from a node to its nearest neighbour."""
    from scipy.spatial import KDTree

    return float(np.median(KDTree(points).query(points, k=2)[0][:, 1])) if len(points) > 1 else np.inf


class Canvas(View):
    def __init__(self, visit: Visit, name: str) -> None:
        super().__init__(visit, "stretch_both")
        self._lane = self.lane("pictures")
        self._geometry: Geometry | None = None
        self._scene: Scene | None = None
        self._painting: Painting | None = None
        self._raster: Raster | None = None
        self._ends = np.zeros((0, 2), np.int32)  # of the edges drawn as lines
        self._dots = np.zeros(0, np.intp)  # the nodes drawn as dots
        self._spacing, self._dot_size = np.inf, 0
        self._pointed: int | None = None
        self._asked: object = None
        self._has_had_image = False

        layers = {
            "frame": chart.dots(),
            "image": chart.image(),
            "outline": chart.paths(color=INK, line_width=1.2, alpha=0.7),
            "edges": chart.segments(line_width=1),
            "marks": chart.texts(INK, text_font_size="14px"),
            "nodes": chart.dots(line_color="white", line_width=0.8),
            "ring": chart.rings(line_width=2),
            "name": chart.texts(INK, text_font_size="12px", text_baseline="bottom"),
        }
        self._chart = chart.Chart(name, layers, xaxis=None, yaxis=None, show_grid=False)
        self._image = LookupImage(self._chart.renderers["image"])
        self._set_up_figure()
        self.add(self._chart.panel)
        self.follow(self._paint, "selected_slot", "dark")
        self.follow(self._mark, "found_node", "dark")

    def _set_up_figure(self) -> None:
        figure, frame = self._chart.figure, self._chart.renderers["frame"]
        # The browser fits these ranges to the frame, at true aspect, until the user zooms.
        figure.x_range, figure.y_range = (DataRange1d(renderers=[frame], range_padding=0) for _ in "xy")
        zoom = WheelZoomTool(zoom_on_axis=False)
        figure.update(
            match_aspect=True, min_border=0, min_border_right=0, tools=[PanTool(), zoom, ResetTool()]
        )
        figure.update(toolbar_location="right")
        figure.toolbar.update(active_scroll=zoom, logo=None, autohide=True)
        self._chart.source("frame").js_on_change(
            "tags", CustomJS(args={"figure": figure}, code="figure.reset.emit()")
        )
        self._chart.renderers["name"].glyph.update(
            y_offset=-12, padding=(5, 2), border_radius=4, background_fill_alpha=0.9
        )
        self._chart.hover(["nodes"], NODE_TOOLTIP)
        self._chart.on_tap(lambda x, y: self.guarded(self._select_at, x, y))
        figure.on_event(MouseLeave, lambda _: self.guarded(self._point_at, None))
        for model, names in (
            (figure.x_range, ("start", "end")),
            (figure.y_range, ("start", "end")),
            (figure, ("inner_width", "inner_height")),
        ):
            for name in names:
                model.on_change(name, lambda attr, old, new: self.guarded(self._request_raster))
        # Where nodes are pixels, the browser knows no names. A hidden source brings the pointer's place.
        report = "if (source.tags[0]) { pointer.tags = [cb_obj.x, cb_obj.y] }"
        pointer = self._chart.source("ring")
        figure.js_on_event(
            MouseMove, CustomJS(args={"source": self._chart.source("nodes"), "pointer": pointer}, code=report)
        )
        pointer.on_change("tags", lambda attr, old, new: self.guarded(self._point_at, self._nearest(*new)))

    def show(self, geometry: Geometry, scene: Scene | None, painting: Painting) -> None:
        self._painting = painting
        if scene is not self._scene:
            self._arrange(geometry, scene)
        self._paint()

    def _arrange(self, geometry: Geometry, scene: Scene | None) -> None:
        same_frame = geometry is self._geometry and scene and self._scene and scene.frame == self._scene.frame
        self._geometry, self._scene, self._raster, self._pointed = geometry, scene, None, None
        self._ends, self._dots = self._ends[:0], self._dots[:0]
        self._lane.cancel()
        self._image.clear()
        self._chart.clear("edges", "nodes", "outline", "marks")
        self._mark()
        if scene is None:
            return
        left, right, bottom, top = scene.bounds
        self._chart.fill("frame", x=[left, right], y=[bottom, top], color=INK, alpha=0, size=0)
        if not same_frame:
            self._chart.source("frame").tags = [id(scene)]
        self._chart.fill(
            "outline", xs=[line[:, 0] for line in scene.outlines], ys=[line[:, 1] for line in scene.outlines]
        )
        places = scene.mark_places()
        self._chart.fill("marks", x=places[:, 0], y=places[:, 1], text=list(scene.marks))
        # Datashader takes seconds to compile for its first image. Until then a sample of lines stands in.
        is_sketch = not self._has_had_image and len(scene.points) <= _MOST_DOTS
        if (len(geometry.ends) <= _MOST_LINES or is_sketch) and not scene.is_matrix:
            ends = geometry.ends[:: math.ceil(len(geometry.ends) / _MOST_LINES) or 1]
            self._ends = ends[scene.visible[ends].all(axis=1)]
            (x0, y0), (x1, y1) = scene.points[self._ends[:, 0]].T, scene.points[self._ends[:, 1]].T
            self._chart.fill("edges", x0=x0, y0=y0, x1=x1, y1=y1, color=INK, alpha=0)
        self._place_dots(np.flatnonzero(scene.visible))
        self._request_raster()

    def _place_dots(self, nodes: NDArray[np.intp]) -> None:
        assert self._scene is not None and self._geometry is not None
        self._dots = nodes if len(nodes) <= _MOST_DOTS else nodes[:0]
        x, y = self._scene.points[self._dots].T
        names = self._geometry.names[self._dots]
        self._chart.fill("nodes", x=x, y=y, size=5, name=names, group="", color=INK, alpha=1)
        self._chart.source("nodes").tags = [len(nodes) > _MOST_DOTS]
        self._spacing, self._dot_size = _usual_spacing(self._scene.points[self._dots]), 0
        self._size_dots()

    def _size_dots(self) -> None:
        """As large as the room between neighbours allows, so they grow as the user zooms in."""
        if self._scene is None:
            return
        bounds, width, _ = self._viewport() or (self._scene.bounds, 450, 0)
        room = self._spacing * width / (bounds.right - bounds.left)
        size = round(np.clip(0.75 * room + 2.5, 4, 16) * (0.6 if self._scene.is_matrix else 1))
        if size != self._dot_size:
            self._dot_size = size
            self._chart.restyle("nodes", size=size)
            self._chart.renderers["nodes"].glyph.line_width = 0.8 if size > 5 else 0

    def _viewport(self) -> tuple[Bounds, int, int] | None:
        figure = self._chart.figure
        bounds = Bounds(figure.x_range.start, figure.x_range.end, figure.y_range.start, figure.y_range.end)
        try:
            width, height = figure.inner_width, figure.inner_height
        except UnsetValueError:  # the browser has not laid it out yet
            return None
        usable = np.isfinite(bounds).all() and bounds.right > bounds.left and bounds.top > bounds.bottom
        return (bounds, width, height) if usable and min(width, height) > 20 else None

    def _request_raster(self) -> None:
        scene, geometry, viewport = self._scene, self._geometry, self._viewport()
        if scene is None or geometry is None or viewport is None or self._asked == (scene, viewport):
            return
        self._asked, (bounds, width, height) = (scene, viewport), viewport
        self._size_dots()
        crowded = np.count_nonzero(scene.visible) > _MOST_DOTS
        if len(geometry.ends) <= _MOST_LINES and not scene.is_matrix and not crowded:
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
            return rasterise(
                scene, geometry.ends, bounds, *pixels, with_nodes=len(in_view) > _MOST_DOTS
            ), in_view

        def done(drawn: tuple[Raster, NDArray[np.intp]]) -> None:
            self._raster, self._has_had_image = drawn[0], True
            if len(geometry.ends) > _MOST_LINES:
                self._ends = self._ends[:0]
                self._chart.clear("edges")
            self._image.place(drawn[0])
            if crowded:
                self._place_dots(drawn[1])
            self._paint()

        self._lane.submit(draw, done)

    def _paint(self) -> None:
        painting, selected = self._painting, self.state.selected_nodes()
        if (
            painting is None
            or self._scene is None
            or (selected is not None and len(selected) != len(painting.classes))
        ):
            return
        classes = painting.classes[self._dots]
        alpha = 1.0 if selected is None else np.where(selected[self._dots], 1.0, 0.16)
        self._chart.restyle(
            "nodes", color=painting.colors[classes], alpha=alpha, group=[painting.names[at] for at in classes]
        )
        self._chart.renderers["nodes"].glyph.line_color = paper(self.state.dark)
        if len(self._ends):
            within = painting.edge_classes(self._ends, selected)
            strength = min(12 / np.sqrt(len(self._ends)), 0.7)
            alpha = strength * np.where(within < 0, 0.55 if selected is None else 0.2, 1)
            self._chart.restyle(
                "edges", color=np.append(painting.colors, UNASSIGNED_COLOR)[within], alpha=alpha
            )
        if self._raster is not None:
            self._image.color(self._raster.colors(painting, selected))

    def _nearest(self, x: Any, y: Any) -> int | None:
        if self._scene is None or (viewport := self._viewport()) is None or x is None or y is None:
            return None
        bounds, width, _ = viewport
        across = np.abs(self._scene.points[:, 0] - x) if not self._scene.is_matrix else 0
        distances = np.nan_to_num(np.hypot(across, self._scene.points[:, 1] - y), nan=np.inf)
        node = int(distances.argmin())
        return node if distances[node] <= _REACH * (bounds.right - bounds.left) / width else None

    def _select_at(self, x: float, y: float) -> None:
        node, state = self._nearest(x, y), self.state
        community = None if node is None or state.result is None else int(state.result.partition.labels[node])
        state.found_node = None
        state.select(None if community == state.selected_community else community)

    def _point_at(self, node: int | None) -> None:
        if node != self._pointed:
            self._pointed = node
            self._mark()

    def _mark(self) -> None:
        """Ring and name the node that was searched for, and the one under the pointer."""
        scene, geometry = self._scene, self._geometry
        wanted = {node for node in (self.state.found_node, self._pointed) if node is not None}
        nodes = [node for node in wanted if scene and node < len(scene.points) and scene.visible[node]]
        if not nodes or scene is None or geometry is None:
            self._chart.clear("ring", "name")
            return
        x, y = scene.points[nodes].T
        ink = text_color(self.state.dark)
        self._chart.fill("ring", x=x, y=y, color=ink, size=19)
        self._chart.fill("name", x=x, y=y, text=geometry.names[nodes])
        self._chart.renderers["name"].glyph.update(
            text_color=ink, background_fill_color=paper(self.state.dark)
        )
