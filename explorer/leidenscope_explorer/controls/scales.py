"""The scales of the network on show, as buttons under "Suggest a range"."""

from functools import partial
from typing import Any

import panel_material_ui as pmui

from leidenscope.analysis.scales import Scale, stability_seeds

from ..study.controller import Controller
from ..study.state.search_options import MAIN_OPTIONS
from ..study.suggester import describe_outcome, describe_range, settings_for_scale
from ..toolkit.markup import HtmlPane, notes
from ..toolkit.view import View

_LOOKING = "Looking for the sizes at which this network has structure…"
_NONE = "This network suggests no range: no size of community stands out from chance."


class ScaleList(View):
    """A button for each scale, which applies its range and its resolution. The one in use is filled."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self._text = HtmlPane("scales", margin=(2, 6))
        self._buttons: list[Any] = []  # reused for later scales, and hidden while there are too many
        self.add(self._text.panel)
        controller.suggester.request()
        self.follow(self._show_scales, "scales", *MAIN_OPTIONS)

    @property
    def _scales(self) -> tuple[Scale, ...]:
        scales = self.state.outcome.scales
        return scales if isinstance(scales, tuple) else ()

    def _show_scales(self) -> None:
        self._text.show(notes(self._introduction()))
        while len(self._buttons) < len(self._scales):
            self._add_button()
        for button, scale in zip(self._buttons, self._scales, strict=False):
            is_in_use = self.state.values(*MAIN_OPTIONS).items() <= settings_for_scale(scale).items()
            button.param.update(
                visible=True,
                label=f"{describe_range(scale)}: {describe_outcome(scale)}",
                variant="contained" if is_in_use else "outlined",
                description=f"Apply this range, with resolution {scale.resolution:g}.",
            )
        for button in self._buttons[len(self._scales) :]:
            button.visible = False

    def _introduction(self) -> str:
        scales = self.state.outcome.scales
        if scales is None:
            return _LOOKING
        if isinstance(scales, str):
            return scales
        if not scales:
            return _NONE
        seeds = stability_seeds(self.state.data.dataset.network)
        return f"From the network, best first. Stability is the mean AMI between {seeds} seeds."

    def _add_button(self) -> None:
        button = pmui.Button(
            size="small",
            sizing_mode="stretch_width",
            margin=(2, 4),
            css_classes=["scale-button"],
            disable_elevation=True,
            sx={"fontSize": 12, "paddingInline": "4px"},
        )
        self.on_input(button, partial(self._apply, len(self._buttons)), "clicks")
        self._buttons.append(button)
        self.add(button)

    def _apply(self, index: int, _clicks: int) -> None:
        if index < len(self._scales):
            self.state.update(**settings_for_scale(self._scales[index]))
