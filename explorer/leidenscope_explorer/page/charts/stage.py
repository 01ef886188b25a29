"""A painting on the layout that the state asks for: flat, rotating, or still being computed."""

from collections.abc import Callable
from functools import partial

import leidenscope as ls

from ...drawing.painting import Painting
from ...drawing.picture import Look, Picture
from ...drawing.scene import Scene
from ...study.exporting import figure_file, views_file
from ...study.picture import scene_of
from ...study.visit import Visit
from ..markup import Text, tag
from ..view import View
from .canvas import Canvas
from .rotation import RotationView

ARRANGEMENT = (
    *("opened", "document", "layout", "hemisphere", "force_positions", "rotation"),
    *("size_by", "edges", "labels", "selected_slot", "found_node", "dark"),
)


class Stage(View):
    """`title` is its figure's, in the export."""

    def __init__(self, visit: Visit, name: str, title: str) -> None:
        super().__init__(visit, "stretch_both")
        self._name = name
        self._canvas = Canvas(visit, name)
        self._rotation: RotationView | None = None
        self._scene: tuple[tuple[object, ...], Scene | None] = ((), None)
        self._progress = Text(f"{name}-progress", margin=(8, 0))
        self.add(self._progress.panel, self.adopt(self._canvas))
        self.follow(self._show_progress, "layout", "force_progress", "force_positions")
        self.offer_figure(lambda: title, self._figure)
        self.offer_figure(lambda: f"{title} in four views" * self._shows_anatomy(), self._four_views)

    def show(self, painting: Painting, grouping: Painting, look: Look) -> None:
        """`grouping` orders the nodes in the layouts that go by community."""
        state, geometry = self.state, self.state.document.geometry
        rotating = state.layout == "rotating"
        if rotating and self._rotation is None:
            self._rotation = RotationView(self.visit, f"{self._name}-3d")
            self.add(self._rotation.panel)
        if self._rotation is not None:
            self._rotation.panel.visible, self._canvas.panel.visible = rotating, not rotating
            if rotating:
                self._rotation.show(geometry, painting, look)
                return
        order = hash(grouping.classes.tobytes()) if state.layout in ("grouped", "matrix") else None
        is_waiting = state.layout == "force" and state.force_positions is None
        if (
            key := (state.opened, geometry, state.layout, state.hemisphere, is_waiting, order)
        ) != self._scene[0]:
            self._scene = (key, scene_of(state, grouping))
        self._canvas.show(geometry, self._scene[1], painting, look)

    def _shows_anatomy(self) -> bool:
        return self.state.layout in ("axial", "coronal", "sagittal", "rotating")

    def _figure(self) -> Callable[[str], bytes]:
        return partial(figure_file, self._picture())

    def _four_views(self) -> Callable[[str], bytes]:
        return partial(views_file, self._picture())

    def _picture(self) -> Picture:
        view = self._rotation if self._rotation and self.state.layout == "rotating" else self._canvas
        if (picture := view.picture()) is None:
            raise ls.InputError("The layout is not ready yet. Try again in a moment.")
        return picture

    def _show_progress(self) -> None:
        waiting = self.state.layout == "force" and self.state.force_positions is None
        sentence = f"Laying out the network: {self.state.force_progress:.0%}"
        self._progress.show(tag("div", sentence, css="muted", role="status") if waiting else None)
