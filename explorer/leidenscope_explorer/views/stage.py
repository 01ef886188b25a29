"""A painting on the layout that the state asks for: flat, rotating, or still being computed."""

from ..drawing.painting import Painting
from ..drawing.scene import Scene
from ..page.markup import Text, tag
from ..page.view import View
from ..study.picture import scene_of
from ..study.visit import Visit
from .canvas import Canvas
from .rotation import RotationView

LAYOUT_NAMES = {
    "axial": "Axial",
    "coronal": "Coronal",
    "sagittal": "Sagittal",
    "rotating": "3D",
    "given": "As given",
    "force": "Force",
    "grouped": "Grouped",
    "matrix": "Matrix",
}
ARRANGEMENT = ("document", "layout", "hemisphere", "force_positions", "selected_slot", "found_node", "dark")


class Stage(View):
    def __init__(self, visit: Visit, name: str) -> None:
        super().__init__(visit, "stretch_both")
        self._name = name
        self._canvas = Canvas(visit, name)
        self._rotation: RotationView | None = None
        self._scene: tuple[tuple[object, ...], Scene | None] = ((), None)
        self._progress = Text(f"{name}-progress", margin=(8, 0))
        self.add(self._progress.panel, self.adopt(self._canvas))
        self.follow(self._show_progress, "layout", "force_progress", "force_positions")

    def show(self, painting: Painting, grouping: Painting) -> None:
        """`grouping` orders the nodes in the layouts that go by community."""
        state, geometry = self.state, self.state.document.geometry
        rotating = state.layout == "rotating"
        if rotating and self._rotation is None:
            self._rotation = RotationView(self.visit, f"{self._name}-3d")
            self.add(self._rotation.panel)
        if self._rotation is not None:
            self._rotation.panel.visible, self._canvas.panel.visible = rotating, not rotating
            if rotating:
                self._rotation.show(geometry, painting)
                return
        order = hash(grouping.classes.tobytes()) if state.layout in ("grouped", "matrix") else None
        key = (
            geometry,
            state.layout,
            state.hemisphere,
            state.layout == "force" and state.force_positions is None,
            order,
        )
        if key != self._scene[0]:
            self._scene = (key, scene_of(state, grouping))
        self._canvas.show(geometry, self._scene[1], painting)

    def _show_progress(self) -> None:
        waiting = self.state.layout == "force" and self.state.force_positions is None
        sentence = f"Laying out the network: {self.state.force_progress:.0%}"
        self._progress.show(tag("div", sentence, css="muted", role="status") if waiting else None)
