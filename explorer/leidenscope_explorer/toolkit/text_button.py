"""A quiet button that is lighter than one of Material UI's."""

from typing import Any

import param
from panel.custom import JSComponent

from ..assets import asset


class TextButton(JSComponent):
    """`icon` is a class of its style. A "link" copies the address. One with `expanded` opens something."""

    label = param.String()
    icon = param.String()
    description = param.String()
    expanded = param.Boolean(None)
    clicks = param.Integer(0)

    _esm = asset("toolkit/text_button.js")
    _stylesheets = [asset("toolkit/text_button.css")]  # noqa: RUF012

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"margin": 0, "align": ("start", "center"), **options})  # type: ignore[no-untyped-call]

    def _handle_msg(self, message: Any) -> None:
        self.clicks += 1
