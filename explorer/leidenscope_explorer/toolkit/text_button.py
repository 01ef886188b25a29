"""A plain button, which takes less to load and to draw than one of Material UI's."""

from typing import Any

import param
from panel.custom import JSComponent

from ..assets import read_asset


class TextButton(JSComponent):
    """A button without a frame. Watch `clicks` to act on it."""

    label = param.String()
    icon = param.String(doc="A class in text_button.css. A 'link' also copies the page's address on a click.")
    description = param.String(doc="The tooltip, and the name for a screen reader if there is no label.")
    expanded = param.Boolean(None, doc="For a button that opens something, whether that is open.")
    clicks = param.Integer(0)

    _esm = read_asset("toolkit/text_button.js")
    _stylesheets = [read_asset("toolkit/text_button.css")]  # noqa: RUF012

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"margin": 0, "align": ("start", "center"), **options})  # type: ignore[no-untyped-call]

    def _handle_msg(self, message: Any) -> None:
        self.clicks += 1
