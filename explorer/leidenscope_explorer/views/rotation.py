"""The network in three dimensions. The browser turns it, so dragging needs no round trips."""

import numpy as np
from bokeh.events import Pan, PanStart
from bokeh.models import CustomJS, DataRange1d

from ..drawing.colors import UNASSIGNED_COLOR
from ..drawing.geometry import Geometry
from ..drawing.painting import Painting
from ..page import chart
from ..page.style import INK, paper
from ..page.view import View
from ..study.visit import Visit
from .canvas import NODE_TOOLTIP

_MOST_NODES, _MOST_EDGES = 4000, 2500
_MARKS = {"R": (1, 0, 0), "L": (-1, 0, 0), "A": (0, 1, 0), "P": (0, -1, 0), "S": (0, 0, 1), "I": (0, 0, -1)}
_PROJECT = """
const view = (figure._rotation ??= {turn: 2.2, tilt: 0.35})
if (cb_obj.event_name == "pan") {
  view.turn += (cb_obj.sx - view.sx) / 130
  view.tilt = Math.max(-1.57, Math.min(1.57, view.tilt + (cb_obj.sy - view.sy) / 130))
}
if (cb_obj.event_name) { view.sx = cb_obj.sx; view.sy = cb_obj.sy }
const [cosTurn, sinTurn] = [Math.cos(view.turn), Math.sin(view.turn)]
const [cosTilt, sinTilt] = [Math.cos(view.tilt), Math.sin(view.tilt)]
for (const [source, ends] of [[nodes, [""]], [marks, [""]], [edges, ["0", "1"]]]) {
  const data = source.data
  for (const end of ends) {
    const [right, front, up] = [data["right" + end] ?? [], data["front" + end], data["up" + end]]
    for (let i = 0; i < right.length; i++) {
      const away = right[i] * sinTurn + front[i] * cosTurn
      data["x" + end][i] = right[i] * cosTurn - front[i] * sinTurn
      data["y" + end][i] = up[i] * cosTilt + away * sinTilt
      if (source === nodes) {
        const nearness = up[i] * sinTilt - away * cosTilt
        data.size[i] = data.base_size[i] * (1 + 0.4 * nearness)
        data.alpha[i] = data.base_alpha[i] * Math.min(1, 0.8 + 0.6 * nearness)
      }
    }
  }
  source.change.emit()
}
"""


class RotationView(View):
    def __init__(self, visit: Visit, name: str) -> None:
        super().__init__(visit, "stretch_both")
        layers = {
            "frame": chart.dots(),
            "edges": chart.segments(line_width=1),
            "nodes": chart.dots(line_color="white", line_width=0.8),
            "marks": chart.texts(INK, text_font_size="14px"),
        }
        self._chart = chart.Chart(name, layers, xaxis=None, yaxis=None, show_grid=False)
        figure, frame = self._chart.figure, self._chart.renderers["frame"]
        figure.x_range, figure.y_range = (DataRange1d(renderers=[frame], range_padding=0) for _ in "xy")
        figure.match_aspect = True
        self._chart.fill("frame", x=[-1.15, 1.15], y=[-1.15, 1.15], color=INK, alpha=0, size=0)
        sources = {layer: self._chart.source(layer) for layer in ("nodes", "edges", "marks")}
        project = CustomJS(args={"figure": figure, **sources}, code=_PROJECT)
        for event in (PanStart, Pan):
            figure.js_on_event(event, project)
        figure.js_on_change("inner_width", project)
        for source in sources.values():
            source.js_on_change("data", project)
        self._chart.hover(["nodes"], NODE_TOOLTIP)
        self._chart.pick("nodes", self._select)
        self._nodes = np.zeros(0, np.intp)
        self.add(self._chart.panel)

    def show(self, geometry: Geometry, painting: Painting) -> None:
        """Draws the best-connected nodes, and a sample of the edges among them."""
        assert geometry.points is not None
        points = (
            geometry.points - (np.nanmin(geometry.points, axis=0) + np.nanmax(geometry.points, axis=0)) / 2
        )
        points /= np.nanmax(np.linalg.norm(points, axis=1))
        shown = np.flatnonzero(np.isfinite(points[:, 0]) & geometry.in_hemisphere(self.state.hemisphere))
        nodes = self._nodes = shown[np.argsort(-geometry.degrees[shown], kind="stable")[:_MOST_NODES]]
        ends = geometry.ends[np.isin(geometry.ends, nodes).all(axis=1)]
        ends = ends[np.random.default_rng(0).permutation(len(ends))[:_MOST_EDGES]]

        def spatial(places: np.ndarray, end: str = "") -> dict[str, np.ndarray]:
            columns = {
                "right": places[:, 0],
                "front": places[:, 1],
                "up": places[:, 2],
                "x": places[:, 0],
                "y": places[:, 1],
            }
            return {name + end: values.astype(np.float32) for name, values in columns.items()}

        selected, classes = self.state.selected_nodes(), painting.classes[nodes]
        alpha = 1.0 if selected is None else np.where(selected[nodes], 1.0, 0.16)
        size = np.clip(200 / np.sqrt(max(len(nodes), 1)), 3, 16) * np.where(
            nodes == self.state.found_node, 2.5, 1
        )
        self._chart.fill(
            "nodes",
            **spatial(points[nodes]),
            size=size,
            base_size=size,
            alpha=alpha,
            base_alpha=alpha,
            color=painting.colors[classes],
            name=geometry.names[nodes],
            group=[painting.names[at] for at in classes],
        )
        self._chart.renderers["nodes"].glyph.line_color = paper(self.state.dark)
        within = painting.edge_classes(ends, selected)
        colors = np.append(painting.colors, UNASSIGNED_COLOR)[within]
        self._chart.fill(
            "edges",
            **spatial(points[ends[:, 0]], "0"),
            **spatial(points[ends[:, 1]], "1"),
            color=colors,
            alpha=np.where(within < 0, 0.06, 0.2),
        )
        self._chart.fill("marks", **spatial(1.08 * np.array(list(_MARKS.values()))), text=list(_MARKS))

    def _select(self, index: int | None) -> None:
        result = self.state.result
        self.state.select(
            None if index is None or result is None else int(result.partition.labels[self._nodes[index]])
        )
