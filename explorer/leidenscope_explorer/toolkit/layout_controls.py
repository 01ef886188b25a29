"""The drop-downs for the layout and the hemisphere, which all pictures of the network share."""

import panel_material_ui as pmui

from ..study.controller import Controller
from .view import View
from .widgets import COMPACT

_LAYOUT_LABELS = {
    "surface": "Surface",
    "axial": "Axial",
    "coronal": "Coronal",
    "sagittal": "Sagittal",
    "rotating": "3D",
    "given": "As given",
    "force": "Force",
    "grouped": "Grouped",
    "discs": "Discs",
    "matrix": "Matrix",
}


class LayoutControls(View):
    """Keeps the widgets `layout` and `hemisphere` in step with the state. The caller places them."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.layout = pmui.Select(
            label="Layout",
            description="Where the nodes are drawn. Drag to pan, and scroll to zoom.",
            **COMPACT,
        )
        sides = {"Both": "both", "Left": "left", "Right": "right"}
        self.hemisphere = pmui.Select(
            label="Side",
            options=sides,
            description="Draw one hemisphere only. The search still uses both.",
            **COMPACT,
        )
        self.on_input(self.layout, lambda value: self.state.update(layout=value))
        self.on_input(self.hemisphere, lambda value: self.state.update(hemisphere=value))
        self.follow(self._show_choices, "dataset", "layout", "hemisphere")

    def _show_choices(self) -> None:
        plot_data = self.state.data.dataset.plot_data
        self.layout.param.update(
            options={_LAYOUT_LABELS[name]: name for name in plot_data.node_info.layouts},
            value=self.state.display.layout,
        )
        has_sides = plot_data.node_info.is_anatomical and self.state.display.layout != "discs"
        self.hemisphere.param.update(value=self.state.display.hemisphere, visible=has_sides)
