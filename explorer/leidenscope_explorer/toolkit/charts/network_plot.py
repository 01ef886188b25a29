"""The picture of the network in the chosen layout: flat, rotating, or still being computed."""

from collections.abc import Callable
from functools import partial

import leidenscope as ls
from leidenscope.plotting.community_layouts import COMMUNITY_LAYOUTS
from leidenscope.plotting.node_colors import NodeColors
from leidenscope.plotting.picture import Appearance, NetworkPicture
from leidenscope.plotting.scene import Scene

from ...study.controller import Controller
from ...study.display.appearance import scene_of
from ...study.display.exporting import figure_file, four_views_file
from ..markup import HtmlPane, tag
from ..view import View
from .canvas import Canvas
from .rotation import RotationView

# The fields of the state, other than the nodes' colours, after whose change a view must call `show` again.
PLOT_FIELDS = (
    *("open_count", "dataset", "layout", "hemisphere", "force_positions", "rotation"),
    *("size_by", "edges", "labels", "community_names", "selected_slot", "found_node", "dark"),
    "highlights_moved",
)


class NetworkPlot(View):
    """Draws the network on a `Canvas`, or in a `RotationView` for the 3D layout.

    `name` is that of its Bokeh model, and `title` that of its figure in the export.
    """

    def __init__(self, controller: Controller, name: str, title: str) -> None:
        super().__init__(controller, "stretch_both")
        self._name = name
        self._canvas = Canvas(controller, name)
        self._rotation: RotationView | None = None
        self._scene: Scene | None = None
        self._scene_inputs: tuple[object, ...] = ()  # all that the scene was computed from
        self._progress = HtmlPane(f"{name}-progress", margin=(8, 0))
        self.add(self._progress.panel, self.add_child(self._canvas))
        self.follow(self._show_progress, "layout", "force_progress", "force_positions")
        self.register_figure(lambda: title, self._capture_figure)
        self.register_figure(
            lambda: f"{title} in four views" if self._shows_anatomy() else "", self._capture_four_views
        )

    def show(self, node_colors: NodeColors, grouping: NodeColors, appearance: Appearance) -> None:
        """Draw the nodes in these colours. `grouping` orders them in the layouts that go by community."""
        state, plot_data = self.state, self.state.data.dataset.plot_data
        rotating = state.display.layout == "rotating"
        if rotating and self._rotation is None:
            self._rotation = RotationView(self.controller, f"{self._name}-3d")
            self.add(self._rotation.panel)
        if self._rotation is not None:
            self._rotation.panel.visible, self._canvas.panel.visible = rotating, not rotating
            if rotating:
                self._rotation.show(plot_data, node_colors, grouping, appearance)
                return
        layout, hemisphere = state.display.layout, state.display.hemisphere
        if layout == "discs" and node_colors.coloring is not None and node_colors.communities is None:
            grouping = node_colors  # With no nodes to follow, each side of Compare has its own discs.
        order = _arrangement(grouping, layout) if layout in COMMUNITY_LAYOUTS else None
        inputs = (state.data.open_count, plot_data, layout, hemisphere, self._awaits_layout(), order)
        if inputs != self._scene_inputs:
            self._scene, self._scene_inputs = scene_of(state, grouping), inputs
        self._canvas.show(plot_data, self._scene, node_colors, grouping, appearance)

    def remarks(self) -> str:
        """Return the sentences of a legend that say how to read the discs, or "" in another layout."""
        picture = self._canvas.picture() if self.state.display.layout == "discs" else None
        return picture.discs.remarks() if picture and picture.discs else ""

    def _awaits_layout(self) -> bool:
        return self.state.display.layout == "force" and self.state.outcome.force_positions is None

    def _shows_anatomy(self) -> bool:
        return self.state.display.layout in ("axial", "coronal", "sagittal", "rotating")

    def _capture_figure(self) -> Callable[[str], bytes]:
        return partial(figure_file, self._picture())

    def _capture_four_views(self) -> Callable[[str], bytes]:
        return partial(four_views_file, self._picture())

    def _picture(self) -> NetworkPicture:
        view = self._rotation if self._rotation and self.state.display.layout == "rotating" else self._canvas
        if (picture := view.picture()) is None:
            raise ls.InputError("The layout is not ready yet. Try again in a moment.")
        return picture

    def _show_progress(self) -> None:
        sentence = f"Laying out the network: {self.state.outcome.force_progress:.0%}"
        self._progress.show(
            tag("div", sentence, css="muted", role="status") if self._awaits_layout() else None
        )


def _arrangement(grouping: NodeColors, layout: str) -> int:
    """Return a hash of all that a layout which goes by community takes from these communities."""
    arrays = [grouping.classes]
    if grouping.coloring is not None:
        arrays.append(grouping.coloring.slots)
        if layout == "discs":
            arrays.append(grouping.coloring.partition.sizes)
    return hash(tuple(array.tobytes() for array in arrays))
