"""The buttons that answer a question about a file."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from .markup import plain_label
from .view import View

Options = Mapping[str, Any]


class Answers:
    def __init__(self, view: View, answered: Callable[[Options], None]) -> None:
        self._view, self._answered = view, answered
        wrapping = {"flex-wrap": "wrap", "max-height": "220px", "overflow-y": "auto"}
        self.panel = pn.Row(sizing_mode="stretch_width", margin=0, css_classes=["answers"], styles=wrapping)

    def set_options(self, answers: Mapping[str, Options]) -> None:
        buttons = [
            pmui.Button(label=plain_label(label[:80]), color="primary", size="small", margin=4)
            for label in answers
        ]
        for button, options in zip(buttons, answers.values(), strict=True):
            self._view.on_input(button, partial(self._answer, options), "clicks")
        if buttons or self.panel.objects:
            self.panel.objects = buttons

    def _answer(self, options: Options, _clicks: int) -> None:
        self._answered(options)
