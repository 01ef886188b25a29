"""The resolution: a slider on a log scale, and a number box."""

import math

import panel as pn
import panel_material_ui as pmui

from ..page.view import Context, View
from ..page.widgets import follow_drag, number_box, place_slider

_STEPS_PER_DECADE = 30
_DECADES = (-1, 0, 1, 2)


class ResolutionControl(View):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._slider = pmui.IntSlider(
            label="Resolution",
            start=_DECADES[0] * _STEPS_PER_DECADE,
            end=_DECADES[-1] * _STEPS_PER_DECADE,
            marks=[{"value": decade * _STEPS_PER_DECADE, "label": f"{10**decade:g}"} for decade in _DECADES],
            show_value=False,
            tooltips=False,
            track=False,
            sizing_mode="stretch_width",
            margin=(6, 12, 0, 10),
            css_classes=["resolution-slider"],
            description="Higher values favour smaller communities. It moves the mean size, not the spread.",
        )
        self._box = number_box(
            label="Value",
            start=0,
            end=1e6,
            step=0.1,
            size="small",
            width=112,
            margin=(20, 10, 0, 0),
            description="The resolution; 1 is ordinary modularity.",
        )
        self.add(pn.Row(self._slider, self._box, sizing_mode="stretch_width", margin=0))
        follow_drag(
            self,
            self._slider,
            lambda place: {"resolution": float(f"{10 ** (place / _STEPS_PER_DECADE):.2g}")},
        )
        self.on_input(self._box, self._typed)
        self.follow(self._copy, "resolution", "dragging")

    def _typed(self, value: float | None) -> None:
        if value is not None:
            self.state.resolution = float(value)
        self.copy(self._copy)

    def _copy(self) -> None:
        self._box.value = min(self.state.resolution, self._box.end)
        if not self.state.dragging:
            place = round(math.log10(max(self.state.resolution, 1e-9)) * _STEPS_PER_DECADE)
            place_slider(self._slider, min(max(place, self._slider.start), self._slider.end))
