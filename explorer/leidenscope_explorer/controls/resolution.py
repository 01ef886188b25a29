"""The control for the resolution."""

import math

import panel as pn
import panel_material_ui as pmui

from leidenscope.settings import HIGHEST_RESOLUTION

from ..study.controller import Controller
from ..study.state.groups import FOLLOWING_THE_FIT, defaults
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import follow_drag, place_slider, screen_reader_format

_MARKED_VALUES = (0.1, 1, 10, 100)  # the first and the last are the slider's ends
_STEPS_PER_DECADE = 30
_FIRST_EXPONENT = math.log10(_MARKED_VALUES[0])


def _position_of(resolution: float) -> int:
    """Return the position of the slider that is nearest to this resolution."""
    in_reach = min(max(resolution, _MARKED_VALUES[0]), _MARKED_VALUES[-1])
    return round((math.log10(in_reach) - _FIRST_EXPONENT) * _STEPS_PER_DECADE)


# The resolution at each position, rounded to two digits.
_STEPS = [
    float(f"{10 ** (_FIRST_EXPONENT + position / _STEPS_PER_DECADE):.2g}")
    for position in range(_position_of(_MARKED_VALUES[-1]) + 1)
]


class ResolutionControl(View):
    """A slider from 0.1 to 100 on a log scale, and a box in which the user can type any resolution.

    With the switch below them on, both follow the fitted resolution, until the user moves or types in either.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._slider = pmui.IntSlider(
            label="Resolution",
            start=0,
            end=len(_STEPS) - 1,
            format=screen_reader_format(_STEPS),
            marks=[{"value": _position_of(value), "label": f"{value:g}"} for value in _MARKED_VALUES],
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
        self._switch = pmui.Switch(
            label="Follow the fitted resolution",
            size="small",
            margin=(2, 10, 0, 16),
            css_classes=["follow-fit"],
            description="Use the resolution whose communities, within your range, explain the network best. "
            "The reference plays no part in it.",
        )
        self.add(pn.Row(self._slider, self._box, sizing_mode="stretch_width", margin=0), self._switch)
        follow_drag(self, self._slider, lambda at: {"resolution": _STEPS[at], "resolution_from": "user"})
        self.on_input(self._box, lambda value: self.state.set_resolution(float(value)))
        self.on_input(self._switch, self._follow_fit)
        self.follow(self._show_resolution, "resolution", "dragging")
        self.follow(self._show_switch, "resolution_from")

    def _follow_fit(self, is_on: bool) -> None:
        self.state.update(**FOLLOWING_THE_FIT if is_on else defaults(*FOLLOWING_THE_FIT))

    def _show_switch(self) -> None:
        self._switch.value = self.state.follows_fit

    def _show_resolution(self) -> None:
        resolution = self._box.value = self.state.options.resolution
        if not self.state.browser.dragging:  # during a drag, the browser is ahead of the state
            place_slider(self._slider, _position_of(resolution))
