"""The part of the main picture that serves editing: the lasso, and marks on chosen and locked nodes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.events import SelectionGeometry
from bokeh.models import LassoSelectTool, PanTool
from numpy.typing import NDArray

from leidenscope.plotting.picture import NetworkPicture

from ...study.display.marks import marks_of
from ...study.state.page_state import State
from ..style import ACCENT_COLOR, BROKEN_COLOR, text_color
from . import chart

_MAX_MARKS = 3000  # of each kind. Of more, an even sample shows where they are.
# Marks are larger than the nodes of a crowded picture, and would hide their colour if each had one.
_CROWDED_DOT, _NODES_PER_CROWDED_MARK, _MIN_SAMPLED = 4, 10, 30
_RING_GAP = {"offending": 4, "chosen": 9}  # pixels by which a ring is wider than its node
_LOCK_SHARE, _MIN_LOCK_SIZE = 0.42, 2.5  # the side of a lock's square: of its node's diameter, and in pixels
_MIN_LASSO_POINTS = 3


def editing_layers() -> dict[str, chart.Layer]:
    """Return the layers that `EditingLayers` needs in its chart."""
    return {
        "offending": chart.rings(line_width=1.5),
        "locks": chart.dots(marker="square", line_width=0),
        "chosen": chart.rings(line_width=2.5),
    }


class EditingLayers:
    """Rings the chosen nodes and those of communities that break a rule, and puts a square on locked ones.

    While the user is choosing nodes, a drag draws a lasso and does not pan. `on_lasso` is called with the
    corners of each, as rows of x and y.
    """

    def __init__(
        self, target: chart.Chart, state: State, on_lasso: Callable[[NDArray[np.float64]], None]
    ) -> None:
        self._chart, self._state, self._on_lasso = target, state, on_lasso
        # The server finds the nodes in a lasso, as those of a raster are unknown to the browser.
        self._lasso = LassoSelectTool(
            renderers=[target.renderers["frame"]],
            continuous=False,
            description="Draw around nodes to choose them",
        )
        self._lasso.overlay.update(fill_color=ACCENT_COLOR, fill_alpha=0.15, line_color=ACCENT_COLOR)
        target.figure.add_tools(self._lasso)
        target.figure.on_event(SelectionGeometry, self._finish_lasso)

    def follow_mode(self) -> None:
        """Have a drag draw a lasso or pan, as the state says."""
        figure, is_choosing = self._chart.figure, self._state.outcome.is_choosing
        figure.toolbar.active_drag = self._lasso if is_choosing else figure.select_one(PanTool)

    def _finish_lasso(self, event: Any) -> None:
        if event.final and len(event.geometry.get("x", ())) >= _MIN_LASSO_POINTS:
            self._on_lasso(np.column_stack([event.geometry["x"], event.geometry["y"]]))

    def show(self, picture: NetworkPicture | None) -> None:
        """Mark the nodes of this picture. Discs have no nodes to mark."""
        state, result = self._state, self._state.outcome.result
        if (
            picture is None
            or picture.discs
            or result is None
            or len(result.centrality) != len(picture.scene.points)
        ):
            self._chart.clear("offending", "locks", "chosen")
            return
        marks, is_chosen = marks_of(result), np.zeros(len(picture.scene.points), bool)
        is_chosen[list(state.outcome.chosen)] = True
        is_offending = np.isin(result.partition.labels, marks.offending)
        for layer, mask, color in (
            ("offending", is_offending, BROKEN_COLOR),
            ("chosen", is_chosen, text_color(state.browser.dark)),
        ):
            nodes = _to_mark(picture, mask)
            x, y = picture.scene.points[nodes].T
            self._chart.fill(layer, x=x, y=y, color=color, size=picture.diameters[nodes] + _RING_GAP[layer])
        nodes = _to_mark(picture, marks.fixed | marks.in_locked)
        x, y = picture.scene.points[nodes].T
        sizes = np.maximum(_LOCK_SHARE * picture.diameters[nodes], _MIN_LOCK_SIZE)
        color, opacities = text_color(state.browser.dark), picture.node_opacities(nodes)
        self._chart.fill("locks", x=x, y=y, color=color, size=sizes, alpha=opacities)


def nodes_within(picture: NetworkPicture, corners: NDArray[np.float64]) -> NDArray[np.intp]:
    """Return the visible nodes inside a polygon."""
    from matplotlib.path import Path

    visible = np.flatnonzero(picture.scene.visible)
    return np.asarray(visible[Path(corners).contains_points(picture.scene.points[visible])])


def _to_mark(picture: NetworkPicture, mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Return the visible nodes of a mask, or a sample of them if they are too many to mark."""
    nodes = np.flatnonzero(mask & picture.scene.visible)
    step = len(nodes) // _MAX_MARKS + 1
    if picture.dot_diameter < _CROWDED_DOT:
        step = max(step, min(len(nodes) // _MIN_SAMPLED, _NODES_PER_CROWDED_MARK))
    return nodes[::step]
