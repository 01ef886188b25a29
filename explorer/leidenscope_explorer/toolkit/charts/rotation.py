"""The network in three dimensions. The browser turns it, so dragging needs no round trips."""

import numpy as np
from bokeh.events import Pan, PanEnd, PanStart
from bokeh.models import ColumnDataSource, CustomJS

from leidenscope.plotting.geometry import Geometry
from leidenscope.plotting.glass import BODY_OPACITY, Mesh
from leidenscope.plotting.labels import NO_LABELS
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import USUAL_PIXELS, Appearance, Picture
from leidenscope.plotting.scene import Bounds
from leidenscope.plotting.space import DIRECTION_POINTS, DIRECTIONS

from ...assets import asset
from ...study.controller import Controller
from ..style import INK, background_color
from ..view import View
from . import chart
from .canvas import NODE_TOOLTIP
from .viewport import Viewport, label_layer

_MAX_NODES, _MAX_EDGES = 4000, 2500
_FRAME = Bounds(-1.15, 1.15, -1.15, 1.15)
_FOUND_NODE_SCALE = 2.5  # by which the node that was searched for is enlarged
_MIN_DOT, _MAX_DOT = 3, 16  # diameters in pixels
_DOT_SHARE = 0.35  # of the distance between nodes, if they stood in a square grid


class RotationView(View):
    """Sends the nodes' positions in space, which `rotation.js` projects onto the chart.

    The tags of the layer "marks" hold the turn and the tilt. Both the server and the browser set them.
    """

    def __init__(self, controller: Controller, name: str) -> None:
        super().__init__(controller, "stretch_both")
        layers = {
            "frame": chart.dots(),
            "edges": chart.segments(line_width=1),
            "nodes": chart.dots(line_color="white", line_width=0.8),
            "marks": chart.texts(INK, text_font_size="14px"),
            "labels": label_layer(),
        }
        self._chart = chart.Chart(name, layers, xaxis=None, yaxis=None, show_grid=False)
        self._resize_lane = self.lane("pictures")
        self._viewport = Viewport(
            self._chart, lambda: self._resize_lane.submit(lambda _: None, self._on_resize)
        )
        self._viewport.set_frame(_FRAME)
        self._last_shown: tuple[Geometry, NodeColors, Appearance] | None = None
        self._nodes = np.zeros(0, np.intp)
        figure = self._chart.figure
        sources = {layer: self._chart.source(layer) for layer in ("nodes", "edges", "marks")}
        self._mesh = sources["mesh"] = ColumnDataSource({part: [] for part in Mesh._fields})
        self._mesh_inputs: object = None
        brain = {
            "body": chart.add_background_layer(
                figure, "body", "Patch", fill_color=INK, fill_alpha=BODY_OPACITY, line_color=None
            ),
            "folds": chart.add_background_layer(figure, "folds", "Line", line_color=INK, line_alpha=0.75),
        }
        projected = {layer: renderer.data_source for layer, renderer in brain.items()}
        for source in projected.values():
            source.update(data={"x": [], "y": []}, syncable=False)
        arguments = {"figure": figure, "labels": self._chart.source("labels"), **sources, **projected}
        code = f"{asset('toolkit/charts/rotation.js')}rotate({{{', '.join(arguments)}}}, cb_obj)"
        project = CustomJS(args=arguments, code=code)
        for event in (PanStart, Pan, PanEnd):
            figure.js_on_event(event, project)
        figure.js_on_change("inner_width", project)
        for source in sources.values():
            source.js_on_change("data", project)
        sources["marks"].js_on_change("tags", project)
        sources["marks"].on_change("tags", lambda attr, old, new: self.guarded(self._on_rotate, new))
        self._chart.hover(["nodes"], NODE_TOOLTIP)
        self._chart.on_select("nodes", self._select)
        self.add(self._chart.panel)

    def picture(self) -> Picture | None:
        """Return all that is on screen, from which the export draws the same figure. None if nothing is."""
        if self._last_shown is None:
            return None
        geometry, node_colors, appearance = self._last_shown
        scene = geometry.places.rotated(self.state.details.rotation, self.state.display.hemisphere)
        view, width, height = self._viewport.visible_area() or (_FRAME, USUAL_PIXELS, USUAL_PIXELS)
        spacing = min(width, height) / np.sqrt(scene.visible.sum() or 1)
        dot = float(np.clip(_DOT_SHARE * spacing, _MIN_DOT, _MAX_DOT))
        return Picture(geometry, scene, node_colors, appearance, view, (view.right - view.left) / width, dot)

    def show(self, geometry: Geometry, node_colors: NodeColors, appearance: Appearance) -> None:
        """Draw the strongest nodes, and a sample of the edges among them."""
        self._last_shown, points = (geometry, node_colors, appearance), geometry.places.space.points
        picture = self.picture()
        assert picture is not None
        nodes = self._nodes = geometry.by_strength[picture.scene.visible[geometry.by_strength]][:_MAX_NODES]
        ends = geometry.edges_in(picture.scene, appearance.edges)
        ends = ends[np.isin(ends, nodes).all(axis=1)]
        ends = ends[np.random.default_rng(0).permutation(len(ends))[:_MAX_EDGES]]
        self._chart.source("marks").tags = list(self.state.details.rotation)
        self._send_brain(geometry)

        def position_columns(places: np.ndarray, end: str = "") -> dict[str, np.ndarray]:
            """Return the columns for these positions. The browser projects them into x and y."""
            columns = {
                "right": places[:, 0],
                "front": places[:, 1],
                "up": places[:, 2],
                "x": places[:, 0],
                "y": places[:, 1],
            }
            return {name + end: values.astype(np.float32) for name, values in columns.items()}

        classes, alpha = node_colors.classes[nodes], picture.node_opacities(nodes)
        size = picture.diameters[nodes] * np.where(
            nodes == self.state.details.found_node, _FOUND_NODE_SCALE, 1
        )
        self._chart.fill(
            "nodes",
            **position_columns(points[nodes]),
            size=size,
            base_size=size,
            alpha=alpha,
            base_alpha=alpha,
            color=node_colors.colors[classes],
            name=geometry.places.names[nodes],
            group=[node_colors.names[at] for at in classes],
        )
        self._chart.renderers["nodes"].glyph.line_color = background_color(self.state.browser.dark)
        colors, opacities = picture.edge_styles(ends)
        self._chart.fill(
            "edges",
            **position_columns(points[ends[:, 0]], "0"),
            **position_columns(points[ends[:, 1]], "1"),
            color=colors,
            alpha=opacities,
        )
        self._chart.fill("marks", **position_columns(DIRECTION_POINTS), text=list(DIRECTIONS))
        self._show_labels()

    def _send_brain(self, geometry: Geometry) -> None:
        """Send the mesh of the glass brain, unless the browser already has this one."""
        hemisphere = self.state.display.hemisphere
        if self._mesh_inputs != (geometry, hemisphere):
            self._mesh_inputs = (geometry, hemisphere)
            mesh = geometry.places.space.brain(hemisphere)
            self._mesh.data = {
                part: [getattr(mesh, part).astype(np.float32).ravel()] if mesh else []
                for part in Mesh._fields
            }

    def _on_resize(self, _: object) -> None:
        if self._last_shown is not None:
            self.guarded(self.show, *self._last_shown)

    def _show_labels(self) -> None:
        if self._viewport.visible_area() and (picture := self.picture()):
            # A drag removes the labels in the browser only, so unchanged ones have to be sent again too.
            self._viewport.show_labels(NO_LABELS, self.state.browser.dark)
            self._viewport.show_labels(picture.labels, self.state.browser.dark)

    def _on_rotate(self, angles: list[float]) -> None:
        self.state.details.rotation = (float(angles[0]), float(angles[1]))

    def _select(self, index: int | None) -> None:
        result = self.state.outcome.result
        self.state.toggle_selection(
            None if index is None or result is None else int(result.partition.labels[self._nodes[index]])
        )
