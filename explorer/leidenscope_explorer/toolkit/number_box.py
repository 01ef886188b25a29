"""A box for a number that says what is wrong with one, where Material UI's silently takes it back."""

import math
from typing import Any

import param
from panel.custom import JSComponent

import leidenscope as ls

from ..assets import asset
from ..study.numbers import read_number


class NumberBox(JSComponent):
    """The browser sends what was typed, and only the server reads it, so the two cannot disagree."""

    label = param.String()
    description = param.String()
    disabled = param.Boolean(False)
    text = param.String(doc="The value, as shown.")
    error = param.String()
    answered = param.Integer(0, doc="The number of the last message from the browser.")
    value = param.Number(0)
    whole = param.Boolean(False)

    _rename = {"value": None, "whole": None}  # noqa: RUF012
    _esm = asset("toolkit/number_box.js")
    _stylesheets = [asset("toolkit/number_box.css")]  # noqa: RUF012

    def __init__(
        self, start: float = 0, end: float = 1e300, step: float = 1, is_size: bool = False, **options: Any
    ) -> None:
        options.pop("size", None)
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self._least, self._most, self.step, self._is_size = start, end, step, is_size
        self.param.watch(self._show, "value")
        self._show()

    def _show(self, *_: object) -> None:
        self.param.update(
            text=str(self.value) if isinstance(self.value, int) else f"{self.value:.12g}", error=""
        )

    def _handle_msg(self, message: Any) -> None:
        try:
            if "steps" in message:
                stepped = float(f"{self.value + math.copysign(self.step, message['steps']):.12g}")
                number = min(max(stepped, self._least), self._most)
                self.value = round(number) if self.whole else number
            else:
                typed = str(message["text"])
                self.value = read_number(typed, self.whole, self._least, self._most, self._is_size)
            self._show()
        except ls.InputError as error:
            self.error = f"{error} Still {self.text}."
        self.answered = int(message["turn"])
