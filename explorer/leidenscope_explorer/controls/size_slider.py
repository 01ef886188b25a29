"""The slider for the size range."""

from typing import Any

import numpy as np
import panel_material_ui as pmui
from numpy.typing import NDArray

from ..study.controller import Controller
from ..study.numbers import clean_number, format_compact, format_number
from ..study.state import ranges
from ..toolkit.view import View
from ..toolkit.widgets import follow_drag, place_slider, screen_reader_format

_HANDLE_FIELDS = ("min_size", "max_size")
_MIN_MARK_DISTANCE = 0.17  # as a share of the slider's length, so that the labels do not overlap


class SizeSlider(View):
    """A slider with a handle for each end of the range, on a log scale from one node to all of them.

    A phone has a second one above the picture. That one has no number boxes, so its label states the range.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._steps = np.array([1.0, 2.0])  # the size at each position
        self._positions = (0, 1)  # of the two handles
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
        follow_drag(self, self._slider, self._move_handles)
        self.follow(self._rescale, "open_count", "node_sizes")
        self.follow(self._show_range, *_HANDLE_FIELDS, "dragging")

    def _move_handles(self, positions: tuple[int, int]) -> dict[str, Any]:
        """Note the handles' new positions, and return the changes to the state that follow.

        Only a handle that moved changes its size, so that a typed value between two steps survives.
        """
        before, self._positions = self._positions, positions
        last = len(self._steps) - 1
        return {
            name: clean_number(self._steps[min(new, last)])
            for name, new, old in zip(_HANDLE_FIELDS, positions, before, strict=True)
            if new != old
        }

    def _rescale(self) -> None:
        """Fit the slider's steps to the network, and to what size means."""
        steps = self._steps = ranges.size_steps(ranges.node_sizes(self.state))
        last = max(len(steps) - 1, 1)
        marks = _marks(steps, last)
        place_slider(
            self._slider,
            (0, last),
            start=0,
            end=last,
            marks=marks,
            format=screen_reader_format(steps.tolist()),
        )
        self._show_range()

    def _show_range(self) -> None:
        sizes = self.state.options.min_size, self.state.options.max_size
        if not self._has_boxes:
            self._slider.label = f"Size range: {format_number(sizes[0])} to {format_number(sizes[1])}"
        if not self.state.browser.dragging:  # during a drag, the browser is ahead of the state
            low, high = sorted(int(np.abs(self._steps - size).argmin()) for size in sizes)
            self._positions = (low, high)
            place_slider(self._slider, self._positions)


def _marks(steps: NDArray[np.float64], last: int) -> list[dict[str, Any]]:
    """Label the slider's last position and, going left from there, each power of ten that has room."""
    powers_of_ten = 10.0 ** np.arange(np.ceil(np.log10(steps[0])), np.log10(steps[-1]))
    size_at = {int(np.searchsorted(steps, size)): size for size in powers_of_ten}
    size_at[last] = steps[-1]
    marks, previous = [], 1.0
    for position, size in reversed(size_at.items()):
        if position == last or previous - position / last > _MIN_MARK_DISTANCE:
            marks.append({"value": position, "label": format_compact(size)})
            previous = position / last
    return marks
