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
from ..style import INK, paper
from ..view import View
from . import chart
from .canvas import NODE_TOOLTIP
from .viewport import Viewport, label_layer

_MOST_NODES, _MOST_EDGES = 4000, 2500
_FRAME = Bounds(-1.15, 1.15, -1.15, 1.15)


class RotationView(View):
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
        self._settling = self.lane("pictures")
        self._viewport = Viewport(self._chart, lambda: self._settling.submit(lambda _: None, self._resized))
        self._viewport.frame(_FRAME)
        self._shown_last: tuple[Geometry, NodeColors, Appearance] | None = None
        self._nodes = np.zeros(0, np.intp)
        figure = self._chart.figure
        sources = {layer: self._chart.source(layer) for layer in ("nodes", "edges", "marks")}
        self._mesh = sources["mesh"] = ColumnDataSource({part: [] for part in Mesh._fields})
        self._mesh_of: object = None
        brain = {
            "body": chart.beneath(
                figure, "body", "Patch", fill_color=INK, fill_alpha=BODY_OPACITY, line_color=None
            ),
            "folds": chart.beneath(figure, "folds", "Line", line_color=INK, line_alpha=0.75),
        }
        projected = {layer: renderer.data_source for layer, renderer in brain.items()}
        for source in projected.values():
            source.update(data={"x": [], "y": []}, syncable=False)
        arguments = {"figure": figure, "labels": self._chart.source("labels"), **sources, **projected}
        code = f"{asset('toolkit/charts/rotation.js')}turn({{{', '.join(arguments)}}}, cb_obj)"
        project = CustomJS(args=arguments, code=code)
        for event in (PanStart, Pan, PanEnd):
            figure.js_on_event(event, project)
        figure.js_on_change("inner_width", project)
        for source in sources.values():
            source.js_on_change("data", project)
        sources["marks"].js_on_change("tags", project)
        sources["marks"].on_change("tags", lambda attr, old, new: self.guarded(self._turned, new))
        self._chart.hover(["nodes"], NODE_TOOLTIP)
        self._chart.pick("nodes", self._select)
        self.add(self._chart.panel)

    def picture(self) -> Picture | None:
        if self._shown_last is None:
            return None
        geometry, node_colors, appearance = self._shown_last
        scene = geometry.places.rotated(self.state.details.rotation, self.state.display.hemisphere)
        view, width, height = self._viewport.seen() or (_FRAME, USUAL_PIXELS, USUAL_PIXELS)
        dot = float(np.clip(0.35 * min(width, height) / np.sqrt(scene.visible.sum() or 1), 3, 16))
        return Picture(geometry, scene, node_colors, appearance, view, (view.right - view.left) / width, dot)

    def show(self, geometry: Geometry, node_colors: NodeColors, appearance: Appearance) -> None:
        """Draws the strongest nodes, and a sample of the edges among them."""
        self._shown_last, points = (geometry, node_colors, appearance), geometry.places.space.points
        picture = self.picture()
        assert picture is not None
        nodes = self._nodes = geometry.by_strength[picture.scene.visible[geometry.by_strength]][:_MOST_NODES]
        ends = geometry.edges_in(picture.scene, appearance.edges)
        ends = ends[np.isin(ends, nodes).all(axis=1)]
        ends = ends[np.random.default_rng(0).permutation(len(ends))[:_MOST_EDGES]]
        self._chart.source("marks").tags = list(self.state.details.rotation)
        self._place_brain(geometry)

        def spatial(places: np.ndarray, end: str = "") -> dict[str, np.ndarray]:
            columns = {
                "right": places[:, 0],
                "front": places[:, 1],
                "up": places[:, 2],
                "x": places[:, 0],
                "y": places[:, 1],
            }
            return {name + end: values.astype(np.float32) for name, values in columns.items()}

        classes, alpha = node_colors.classes[nodes], picture.node_opacities(nodes)
        size = picture.diameters[nodes] * np.where(nodes == self.state.details.found_node, 2.5, 1)
        self._chart.fill(
            "nodes",
            **spatial(points[nodes]),
            size=size,
            base_size=size,
            alpha=alpha,
            base_alpha=alpha,
            color=node_colors.colors[classes],
            name=geometry.places.names[nodes],
            group=[node_colors.names[at] for at in classes],
        )
        self._chart.renderers["nodes"].glyph.line_color = paper(self.state.browser.dark)
        colors, opacities = picture.edge_styles(ends)
        self._chart.fill(
            "edges",
            **spatial(points[ends[:, 0]], "0"),
            **spatial(points[ends[:, 1]], "1"),
            color=colors,
            alpha=opacities,
        )
        self._chart.fill("marks", **spatial(DIRECTION_POINTS), text=list(DIRECTIONS))
        self._label()

    def _place_brain(self, geometry: Geometry) -> None:
        if self._mesh_of != (wanted := (geometry, self.state.display.hemisphere)):
            self._mesh_of, mesh = wanted, geometry.places.space.brain(self.state.display.hemisphere)
            self._mesh.data = {
                part: [getattr(mesh, part).astype(np.float32).ravel()] if mesh else []
                for part in Mesh._fields
            }

    def _resized(self, _: object) -> None:
        if self._shown_last is not None:
            self.guarded(self.show, *self._shown_last)

    def _label(self) -> None:
        if self._viewport.seen() and (picture := self.picture()):
            self._viewport.label(NO_LABELS, self.state.browser.dark)  # as a drag leaves them in the browser
            self._viewport.label(picture.labels, self.state.browser.dark)

    def _turned(self, angles: list[float]) -> None:
        self.state.details.rotation = (float(angles[0]), float(angles[1]))

    def _select(self, index: int | None) -> None:
        result = self.state.outcome.result
        self.state.toggle_selection(
            None if index is None or result is None else int(result.partition.labels[self._nodes[index]])
        )
