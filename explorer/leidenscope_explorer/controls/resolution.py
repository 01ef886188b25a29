"""The resolution: a slider on a log scale, and a number box."""

import math

import panel as pn
import panel_material_ui as pmui

from leidenscope.settings import HIGHEST_RESOLUTION

from ..study.controller import Controller
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import announcing, follow_drag, place_slider

_STEPS_PER_DECADE = 30
_DECADES = (-1, 0, 1, 2)
_STEPS = [
    float(f"{10 ** (_DECADES[0] + at / _STEPS_PER_DECADE):.2g}") for at in range(3 * _STEPS_PER_DECADE + 1)
]


class ResolutionControl(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._slider = pmui.IntSlider(
            label="Resolution",
            start=0,
            end=len(_STEPS) - 1,
            format=announcing(_STEPS),
            marks=[
                {"value": (decade - _DECADES[0]) * _STEPS_PER_DECADE, "label": f"{10**decade:g}"}
                for decade in _DECADES
            ],
            show_value=False,
            tooltips=False,
            track=False,
            sizing_mode="stretch_width",
            margin=(6, 12, 0, 10),
            css_classes=["resolution-slider"],
            description="Higher values favour smaller communities. It moves the mean size, not the spread.",
        )
        self._box = NumberBox(
            label="Value",
            start=0,
            end=HIGHEST_RESOLUTION,
            step=0.1,
            width=112,
            margin=(20, 10, 0, 0),
            description="The resolution; 1 is ordinary modularity.",
        )
        self.add(pn.Row(self._slider, self._box, sizing_mode="stretch_width", margin=0))
        follow_drag(
            self,
            self._slider,
            lambda place: {"resolution": _STEPS[place]},
        )
        self.on_input(self._box, lambda value: self.state.update(resolution=float(value)))
        self.follow(self._copy, "resolution", "dragging")

    def _copy(self) -> None:
        self._box.value = self.state.options.resolution
        if not self.state.browser.dragging:
            place = round(
                (math.log10(max(self.state.options.resolution, 1e-9)) - _DECADES[0]) * _STEPS_PER_DECADE
            )
            place_slider(self._slider, min(max(place, self._slider.start), self._slider.end))
