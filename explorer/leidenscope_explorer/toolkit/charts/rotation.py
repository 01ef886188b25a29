"""The network in three dimensions. The browser turns it, so dragging needs no round trips."""

import numpy as np
from bokeh.events import Pan, PanEnd, PanStart
from bokeh.models import ColumnDataSource, CustomJS

from leidenscope.plotting.glass_brain import BRAIN_OPACITY, Mesh
from leidenscope.plotting.layout_3d import DIRECTION_POINTS, DIRECTIONS
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import DEFAULT_PIXELS, Appearance, NetworkPicture
from leidenscope.plotting.plot_data import PlotData
from leidenscope.plotting.scene import Bounds

from ...assets import read_asset
from ...study.controller import Controller
from ..style import NEUTRAL_COLOR, background_color
from ..view import View
from . import chart
from .canvas import NODE_TOOLTIP
from .viewport import Viewport, label_layer, name_layer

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
            "marks": chart.texts(NEUTRAL_COLOR, text_font_size="14px"),
            "labels": label_layer(),
            "names": name_layer(),
        }
        self._chart = chart.Chart(name, layers, xaxis=None, yaxis=None, show_grid=False)
        self._resize_runner = self.new_runner("pictures")
        self._viewport = Viewport(
            self._chart, lambda: self._resize_runner.submit(lambda _: None, self._on_resize)
        )
        self._viewport.set_frame(_FRAME)
        self._last_shown: tuple[PlotData, NodeColors, NodeColors, Appearance] | None = None
        self._nodes = np.zeros(0, np.intp)
        figure = self._chart.figure
        sources = {layer: self._chart.source(layer) for layer in ("nodes", "edges", "marks")}
        self._mesh = sources["mesh"] = ColumnDataSource({part: [] for part in Mesh._fields})
        self._mesh_inputs: object = None
        brain = {
            "body": chart.add_background_layer(
                figure, "body", "Patch", fill_color=NEUTRAL_COLOR, fill_alpha=BRAIN_OPACITY, line_color=None
            ),
            "folds": chart.add_background_layer(
                figure, "folds", "Line", line_color=NEUTRAL_COLOR, line_alpha=0.75
            ),
        }
        projected = {layer: renderer.data_source for layer, renderer in brain.items()}
        for source in projected.values():
            source.update(data={"x": [], "y": []}, syncable=False)
        texts = {layer: self._chart.source(layer) for layer in ("labels", "names")}
        arguments = {"figure": figure, **texts, **sources, **projected}
        code = f"{read_asset('toolkit/charts/rotation.js')}rotate({{{', '.join(arguments)}}}, cb_obj)"
        project = CustomJS(args=arguments, code=code)
        for event in (PanStart, Pan, PanEnd):
            figure.js_on_event(event, project)
        figure.js_on_change("inner_width", project)
        for source in sources.values():
            source.js_on_change("data", project)
        sources["marks"].js_on_change("tags", project)
        sources["marks"].on_change("tags", lambda attr, old, new: self.run_action(self._on_rotate, new))
        self._chart.add_tooltip(["nodes"], NODE_TOOLTIP)
        self._chart.on_select("nodes", self._select)
        self.add(self._chart.panel)

    def picture(self) -> NetworkPicture | None:
        """Return all that is on screen, from which the export draws the same figure. None if nothing is."""
        if self._last_shown is None:
            return None
        plot_data, node_colors, grouping, appearance = self._last_shown
        scene = plot_data.node_info.rotated_scene(self.state.details.rotation, self.state.display.hemisphere)
        view, width, height = self._viewport.visible_area() or (_FRAME, DEFAULT_PIXELS, DEFAULT_PIXELS)
        spacing = min(width, height) / np.sqrt(scene.visible.sum() or 1)
        dot = float(np.clip(_DOT_SHARE * spacing, _MIN_DOT, _MAX_DOT))
        return NetworkPicture(
            plot_data, scene, node_colors, appearance, view, (view.right - view.left) / width, dot, grouping
        )

    def show(
        self, plot_data: PlotData, node_colors: NodeColors, grouping: NodeColors, appearance: Appearance
    ) -> None:
        """Draw the strongest nodes, and a sample of the edges among them."""
        self._last_shown = (plot_data, node_colors, grouping, appearance)
        points = plot_data.node_info.layout_3d.points
        picture = self.picture()
        assert picture is not None
        nodes = self._nodes = plot_data.by_strength[picture.scene.visible[plot_data.by_strength]][:_MAX_NODES]
        ends = plot_data.edges_to_draw(picture.scene, appearance.edges)
        ends = ends[np.isin(ends, nodes).all(axis=1)]
        ends = ends[np.random.default_rng(0).permutation(len(ends))[:_MAX_EDGES]]
        self._chart.source("marks").tags = list(self.state.details.rotation)
        self._send_brain(plot_data)

        def position_columns(positions: np.ndarray, end: str = "") -> dict[str, np.ndarray]:
            """Return the columns for these positions. The browser projects them into x and y."""
            columns = {
                "right": positions[:, 0],
                "front": positions[:, 1],
                "up": positions[:, 2],
                "x": positions[:, 0],
                "y": positions[:, 1],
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
            name=plot_data.node_info.names[nodes],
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

    def _send_brain(self, plot_data: PlotData) -> None:
        """Send the mesh of the glass brain, unless the browser already has this one."""
        hemisphere = self.state.display.hemisphere
        if self._mesh_inputs != (plot_data, hemisphere):
            self._mesh_inputs = (plot_data, hemisphere)
            mesh = plot_data.node_info.layout_3d.brain(hemisphere)
            self._mesh.data = {
                part: [getattr(mesh, part).astype(np.float32).ravel()] if mesh else []
                for part in Mesh._fields
            }

    def _on_resize(self, _: object) -> None:
        if self._last_shown is not None:
            self.run_action(self.show, *self._last_shown)

    def _show_labels(self) -> None:
        if self._viewport.visible_area() and (picture := self.picture()):
            # A drag removes the texts in the browser only, so unchanged ones have to be sent again too.
            self._viewport.show_texts(None, self.state.browser.dark)
            self._viewport.show_texts(picture, self.state.browser.dark)

    def _on_rotate(self, angles: list[float]) -> None:
        self.state.details.rotation = (float(angles[0]), float(angles[1]))

    def _select(self, index: int | None) -> None:
        result = self.state.outcome.result
        self.state.toggle_selection(
            None if index is None or result is None else int(result.partition.labels[self._nodes[index]])
        )
