"""What stays adjustable after opening: the strongest edges, negative weights and the subject.

Each control is there only for an input that it can change, and is built when first needed.
"""

import math
from decimal import ROUND_FLOOR
from functools import cached_property
from typing import Any

import numpy as np
import panel as pn
import panel_material_ui as pmui

from ..study.controller import Controller
from ..study.numbers import rounded, tidy
from ..study.state.groups import ADJUSTMENTS
from ..study.state.thresholds import share_from, share_steps, weakest_weight
from ..study.wording import LABELS
from ..toolkit.number_box import NumberBox
from ..toolkit.view import View
from ..toolkit.widgets import HALF, Dropdown, announcing, follow_drag, place_slider
from .reading_choices import READING_CONTROLS

_NEGATIVE = {"Drop": "drop", "Keep": "keep", "Absolute": "absolute"}


class AdjustingControl(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._choices: dict[str, Dropdown] = {}
        self._parts = pn.Column(sizing_mode="stretch_width", margin=0)
        self.add(self._parts)
        self.follow(self._arrange, "open_count")
        self.follow(self._copy, *ADJUSTMENTS)

    @cached_property
    def _share(self) -> "_ShareSlider":
        return _ShareSlider(self.controller)

    def _arrange(self) -> None:
        adjustable = self.state.data.dataset.adjustable
        applies = {"subject": adjustable.subjects > 0, "negative": adjustable.has_negative}
        self._choices = {name: self._choice(name) for name, is_wanted in applies.items() if is_wanted}
        self._copy()  # now, as Panel drops changes to a widget that is on its way to the browser
        widgets = [choice.widget for choice in self._choices.values()]
        parts: list[Any] = [pn.Row(*widgets, sizing_mode="stretch_width", margin=(4, 6, 0, 6))] * bool(
            widgets
        )
        if adjustable.has_weights:
            self._share.copy(self._share.rescale)
            parts.append(self._share.panel)
        if parts != self._parts.objects:
            self._parts.objects = parts

    def _choice(self, name: str) -> Dropdown:
        chosen = self.state.setter(name)
        return Dropdown(
            self, chosen, label=LABELS[name], description=READING_CONTROLS[name].explanation, **HALF
        )

    def _copy(self) -> None:
        subjects = range(1, self.state.data.dataset.adjustable.subjects + 1)
        for name, choice in self._choices.items():
            options = (
                _NEGATIVE if name == "negative" else {"Mean of all": None} | {str(n): n for n in subjects}
            )
            choice.set_options(options.items(), self.state.value(name))


class _ShareSlider(View):
    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._steps = [100.0]
        self._slider = pmui.IntSlider(
            label="Strongest edges",
            show_value=False,
            tooltips=False,
            sizing_mode="stretch_width",
            margin=(6, 10, 0, 10),
            css_classes=["share-slider"],
            description="Keep only this share of all node pairs, those of highest absolute weight.",
        )
        self._box = NumberBox(
            label="Keep %",
            start=1e-6,
            end=100,
            description="The percentage of all node pairs to keep; 100 keeps every edge.",
            **HALF,
        )
        self._weight = NumberBox(
            label="Least weight",
            description="The weakest edge that is kept. Type another, and the percentage follows.",
            **HALF,
        )
        self._lane = self.lane("files")
        self.add(self._slider, pn.Row(self._box, self._weight, sizing_mode="stretch_width", margin=(0, 6)))
        follow_drag(self, self._slider, lambda place: _keeping(self._steps[min(place, len(self._steps) - 1)]))
        self.on_input(self._box, lambda share: self.state.update(**_keeping(share)))
        self.on_input(self._weight, self._keep_from)
        self.follow(self._copy, "keep_strongest", "dragging")
        self.follow(self._copy_weight, "dataset")
        self.follow(self._lane.cancel, "open_count", *ADJUSTMENTS)

    def rescale(self) -> None:
        steps = self._steps = share_steps(self.state.data.dataset.adjustable)
        last = len(steps) - 1
        tens = [at for at, step in enumerate(steps) if np.log10(step) % 1 == 0 and at < 0.75 * last]
        marks = [{"value": at, "label": f"{steps[at]:g}%"} for at in tens[-2:]] + [
            {"value": last, "label": "all"}
        ]
        place_slider(self._slider, last, start=0, end=max(last, 1), marks=marks, format=announcing(steps))
        self._copy()

    def _keep_from(self, weight: float) -> None:
        adjustable, whole = (
            self.state.data.dataset.adjustable,
            self.state.adjustments._replace(keep_strongest=None),
        )

        def apply(share: float) -> None:
            self.copy(self._copy_weight)  # in case the same edges stay
            self.state.update(**_keeping(share))

        self._lane.submit(lambda _: share_from(weight, adjustable.network(whole.of_edges)), apply)

    def _copy_weight(self) -> None:
        self.clear_error()
        weakest = weakest_weight(self.state.data.dataset.network)
        self._weight.value = rounded(weakest, 4, ROUND_FLOOR)
        self._weight.step = 10.0 ** math.floor(math.log10(weakest or 1))

    def _copy(self) -> None:
        share = self._box.value = self.state.adjusting.keep_strongest or 100
        if not self.state.browser.dragging:  # the browser is ahead of us then
            place_slider(self._slider, min(int(np.searchsorted(self._steps, share)), len(self._steps) - 1))


def _keeping(share: float) -> dict[str, Any]:
    return {"keep_strongest": None if share == 100 else tidy(share)}
