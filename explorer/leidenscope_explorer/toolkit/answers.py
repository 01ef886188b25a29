"""The buttons that answer a question about a file."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from .markup import plain_label
from .view import View

ReaderArguments = Mapping[str, Any]  # keyword arguments for the function that reads the file
_MAX_LABEL_CHARACTERS = 80


class AnswerButtons:
    """A row of buttons, one for each answer. A click passes that answer's options to `on_answer`."""

    def __init__(self, view: View, on_answer: Callable[[ReaderArguments], None]) -> None:
        self._view, self._on_answer = view, on_answer
        wrapping = {"flex-wrap": "wrap", "max-height": "220px", "overflow-y": "auto"}
        self.panel = pn.Row(sizing_mode="stretch_width", margin=0, css_classes=["answers"], styles=wrapping)

    def set_options(self, answers: Mapping[str, ReaderArguments]) -> None:
        """Replace the buttons. `answers` holds the options of each, by its label."""
        buttons = [
            pmui.Button(
                label=plain_label(label[:_MAX_LABEL_CHARACTERS]), color="primary", size="small", margin=4
            )
            for label in answers
        ]
        for button, options in zip(buttons, answers.values(), strict=True):
            self._view.on_input(button, partial(self._answer, options), "clicks")
        if buttons or self.panel.objects:
            self.panel.objects = buttons

    def _answer(self, options: ReaderArguments, _clicks: int) -> None:
        self._on_answer(options)
