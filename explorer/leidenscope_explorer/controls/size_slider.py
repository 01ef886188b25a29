"""The size range's slider, on a log scale. A phone has a second one, above the picture."""

from typing import Any

import numpy as np
import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.numbers import number, short, tidy
from ..study.state import ranges
from ..toolkit.view import View
from ..toolkit.widgets import announcing, follow_drag, place_slider

_ENDS = ("min_size", "max_size")


class SizeSlider(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._steps, self._places = np.array([1.0, 2.0]), (0, 1)
        self._has_boxes = not self.state.browser.narrow
        self._slider = pmui.IntRangeSlider(
            label="Size range",
            show_value=False,
            tooltips=False,
            sizing_mode="stretch_width",
            margin=(14 if self._has_boxes else 6, 10, 0, 10),
            css_classes=["size-slider" if self._has_boxes else "phone-slider"],
            description="Every community will have a size between the two handles.",
        )
        self.add(self._slider)
        follow_drag(self, self._slider, self._moved)
        self.follow(self._rescale, "open_count", "node_sizes")
        self.follow(self._copy, *_ENDS, "dragging")

    def _moved(self, places: tuple[int, int]) -> dict[str, Any]:
        """Only the handle that moved changes, so that a typed value between two steps survives."""
        before, self._places = self._places, places
        names = zip(_ENDS, places, before, strict=True)
        return {
            name: tidy(self._steps[min(place, len(self._steps) - 1)])
            for name, place, old in names
            if place != old
        }

    def _rescale(self) -> None:
        steps = self._steps = ranges.size_steps(ranges.node_sizes(self.state))
        last = max(len(steps) - 1, 1)
        round_sizes = 10.0 ** np.arange(np.ceil(np.log10(steps[0])), np.log10(steps[-1]))
        places = {int(np.searchsorted(steps, size)): size for size in round_sizes}
        marks, taken = [], 1.0
        for place, size in reversed({**places, last: steps[-1]}.items()):
            if place == last or taken - place / last > 0.17:
                marks.append({"value": place, "label": short(size)})
                taken = place / last
        place_slider(
            self._slider, (0, last), start=0, end=last, marks=marks, format=announcing(steps.tolist())
        )
        self._copy()

    def _copy(self) -> None:
        sizes = self.state.options.min_size, self.state.options.max_size
        if not self._has_boxes:
            self._slider.label = f"Size range: {number(sizes[0])} to {number(sizes[1])}"
        if not self.state.browser.dragging:  # the browser is ahead of us then
            low, high = sorted(int(np.abs(self._steps - size).argmin()) for size in sizes)
            self._places = (low, high)
            place_slider(self._slider, self._places)
