"""A box for a number that says what is wrong with one, where Material UI's silently takes it back."""

import math
from typing import Any

import param
from panel.custom import JSComponent

import leidenscope as ls

from ..assets import read_asset
from ..study.numbers import read_number


class NumberBox(JSComponent):
    """A box for a number from `start` to `end`, with buttons that change it by `step`.

    The browser sends what was typed, and only the server parses it, so the two cannot disagree. `is_size`
    says that the number may run to thousands, so that an entry such as 900.000 is asked about.
    """

    label = param.String()
    description = param.String()
    disabled = param.Boolean(False)
    text = param.String(doc="The value, as shown.")
    error = param.String(doc="What is wrong with the text that was typed.")
    last_handled = param.Integer(0, doc="The number of the last message that the server has handled.")
    value = param.Number(0)
    whole = param.Boolean(False, doc="Whether the value must be an integer.")

    _rename = {"value": None, "whole": None}  # noqa: RUF012 (these stay on the server)
    _esm = read_asset("toolkit/number_box.js")
    _stylesheets = [read_asset("toolkit/number_box.css")]  # noqa: RUF012

    def __init__(
        self, start: float = 0, end: float = 1e300, step: float = 1, is_size: bool = False, **options: Any
    ) -> None:
        options.pop("size", None)  # Callers pass the same layout as to Material UI's widgets.
        super().__init__(**options)  # type: ignore[no-untyped-call]
        self._min, self._max, self.step, self._is_size = start, end, step, is_size
        self.param.watch(self._show_value, "value")
        self._show_value()

    def _show_value(self, *_: object) -> None:
        self.param.update(
            text=str(self.value) if isinstance(self.value, int) else f"{self.value:.12g}", error=""
        )

    def _handle_msg(self, message: Any) -> None:
        """Apply a step up or down, or the text that was typed."""
        try:
            if "steps" in message:
                # Rounding to 12 digits keeps 0.1 + 0.2 from becoming 0.30000000000000004.
                stepped = float(f"{self.value + math.copysign(self.step, message['steps']):.12g}")
                number = min(max(stepped, self._min), self._max)
                self.value = round(number) if self.whole else number
            else:
                typed = str(message["text"])
                self.value = read_number(typed, self.whole, self._min, self._max, self._is_size)
            self._show_value()
        except ls.InputError as error:
            self.error = f"{error} Still {self.text}."
        self.last_handled = int(message["serial"])
