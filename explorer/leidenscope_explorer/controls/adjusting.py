"""The options of reading that the user can still change after a file has been opened."""

import math
from decimal import ROUND_FLOOR
from functools import cached_property
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.numbers import clean_number, round_significant
from ..study.state.groups import ADJUSTMENTS
from ..study.state.thresholds import share_for_min_weight, share_steps, weakest_weight
from ..study.wording import LABELS
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, Dropdown, follow_drag, place_slider, screen_reader_format
from .reading_choices import READING_CONTROLS

_NEGATIVE_CHOICES = {"Drop": "drop", "Keep": "keep", "Absolute": "absolute"}
_WEIGHT_DIGITS = 4
_MAX_MARK_POSITION = 0.75  # as a share of the slider's length; a later label would run into "all"


class AdjustingControl(View):
    """Lets the user choose the subject of a stack, treat negative weights, and keep the strongest edges.

    Each of these is there only for a network that it can change, and is built when it is first needed.
    """

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._dropdowns: dict[str, Dropdown] = {}
        self._column = pn.Column(sizing_mode="stretch_width", margin=0)
        self.add(self._column)
        self.follow(self._show_those_that_apply, "open_count")
        self.follow(self._update_dropdowns, *ADJUSTMENTS)

    @cached_property
    def _share(self) -> "_ShareSlider":
        return _ShareSlider(self.controller)

    def _show_those_that_apply(self) -> None:
        adjustable = self.state.data.dataset.adjustable
        applies = {"subject": adjustable.n_subjects > 0, "negative": adjustable.has_negative}
        self._dropdowns = {name: self._make_dropdown(name) for name in applies if applies[name]}
        # Fill them before they are added, as Panel drops changes to a widget on its way to the browser.
        self._update_dropdowns()
        parts: list[Any] = []
        if self._dropdowns:
            widgets = [dropdown.widget for dropdown in self._dropdowns.values()]
            parts.append(pn.Row(*widgets, sizing_mode="stretch_width", margin=(4, 6, 0, 6)))
        if adjustable.has_weights:
            self._share.run_refresh(self._share.rescale)
            parts.append(self._share.panel)
        if parts != self._column.objects:
            self._column.objects = parts

    def _make_dropdown(self, name: str) -> Dropdown:
        tooltip = READING_CONTROLS[name].tooltip
        return Dropdown(self, self.state.setter(name), label=LABELS[name], description=tooltip, **HALF)

    def _update_dropdowns(self) -> None:
        subjects = range(1, self.state.data.dataset.adjustable.n_subjects + 1)
        choices: dict[str, dict[str, Any]] = {
            "subject": {"Mean of all": None} | {str(subject): subject for subject in subjects},
            "negative": _NEGATIVE_CHOICES,
        }
        for name, dropdown in self._dropdowns.items():
            dropdown.set_options(choices[name].items(), self.state.value(name))


class _ShareSlider(View):
    """Sets the share of strongest edges to keep: by a slider, as a percentage, or by the least weight."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._steps = [100.0]  # the percentage at each position of the slider
        self._slider = pmui.IntSlider(
            label="Strongest edges",
            show_value=False,
            tooltips=False,
            sizing_mode="stretch_width",
            margin=(6, 10, 0, 10),
            css_classes=["share-slider"],
            description="Keep only this share of all node pairs, those of highest absolute weight.",
        )
        self._percent_box = NumberBox(
            label="Keep %",
            start=1e-6,
            end=100,
            description="The percentage of all node pairs to keep; 100 keeps every edge.",
            **HALF,
        )
        self._weight_box = NumberBox(
            label="Least weight",
            description="The weakest edge that is kept. Type another, and the percentage follows.",
            **HALF,
        )
        self._runner = self.new_runner("files")
        boxes = pn.Row(self._percent_box, self._weight_box, sizing_mode="stretch_width", margin=(0, 6))
        self.add(self._slider, boxes)
        follow_drag(self, self._slider, self._changes_at)
        self.on_input(self._percent_box, lambda percent: self.state.update(**_changes_to_keep(percent)))
        self.on_input(self._weight_box, self._keep_from_weight)
        self.follow(self._show_percentage, "keep_strongest", "dragging")
        self.follow(self._show_least_weight, "dataset")
        self.follow(self._runner.cancel, "open_count", *ADJUSTMENTS)

    def rescale(self) -> None:
        """Fit the slider's steps to the network on show, and label its last two powers of ten."""
        steps = self._steps = share_steps(self.state.data.dataset.adjustable)
        last = len(steps) - 1
        powers_of_ten = [
            at for at, step in enumerate(steps) if np.log10(step) % 1 == 0 and at < _MAX_MARK_POSITION * last
        ]
        marks = [{"value": at, "label": f"{steps[at]:g}%"} for at in powers_of_ten[-2:]]
        marks.append({"value": last, "label": "all"})
        place_slider(
            self._slider, last, start=0, end=max(last, 1), marks=marks, format=screen_reader_format(steps)
        )
        self._show_percentage()

    def _changes_at(self, position: int) -> dict[str, Any]:
        return _changes_to_keep(self._steps[min(position, len(self._steps) - 1)])

    def _keep_from_weight(self, weight: float) -> None:
        """Keep the edges of at least this weight. Their percentage is counted in the background."""
        adjustable = self.state.data.dataset.adjustable
        all_edges = self.state.adjustments._replace(keep_strongest=None)

        def apply(percent: float) -> None:
            self.run_refresh(self._show_least_weight)  # in case the same edges stay
            self.state.update(**_changes_to_keep(percent))

        self._runner.submit(
            lambda _: share_for_min_weight(weight, adjustable.network(all_edges.without_atlas)), apply
        )

    def _show_least_weight(self) -> None:
        self.clear_error()
        weakest = weakest_weight(self.state.data.dataset.network)
        self._weight_box.value = round_significant(weakest, _WEIGHT_DIGITS, ROUND_FLOOR)
        self._weight_box.step = 10.0 ** math.floor(math.log10(weakest or 1))  # one in its leading digit

    def _show_percentage(self) -> None:
        percent = self._percent_box.value = self.state.adjusting.keep_strongest or 100
        if not self.state.browser.dragging:  # during a drag, the browser is ahead of the state
            place_slider(self._slider, min(int(np.searchsorted(self._steps, percent)), len(self._steps) - 1))


def _changes_to_keep(percent: float) -> dict[str, Any]:
    """Return the changes to the state that keep this percentage of the node pairs."""
    return {"keep_strongest": None if percent == 100 else clean_number(percent)}
