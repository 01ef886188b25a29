"""The list of rules, each with a button that removes it. `rule_list.js` draws it."""

from collections.abc import Callable, Sequence
from typing import Any

import param
from panel.custom import JSComponent

from ..assets import read_asset
from ..study.display.rule_rows import RuleRow

_MAX_VERSIONS = 20  # how many earlier fillings of the list a click may still belong to


class RuleList(JSComponent):
    """Shows the first rows of a list, more on request, and for a long list a box to search it.

    `on_remove` is called with the row that the user removes, even if other rows have replaced it since.
    """

    content = param.Dict({}, doc="All that the browser needs to draw the rows.")

    _esm = read_asset("toolkit/rule_list.js")
    _stylesheets = [read_asset("toolkit/rule_list.css")]  # noqa: RUF012

    def __init__(self, on_remove: Callable[[RuleRow], None], **options: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": (0, 10), **options})  # type: ignore[no-untyped-call]
        self._on_remove = on_remove
        self._version = 0
        self._rows: dict[int, Sequence[RuleRow]] = {0: []}  # by version

    def fill(self, rows: Sequence[RuleRow]) -> None:
        if rows == self._rows[self._version]:
            return
        self._version += 1
        self._rows[self._version] = rows
        self._rows.pop(self._version - _MAX_VERSIONS, None)
        self.content = {"version": self._version, "rows": list(map(_for_browser, rows))}

    def _handle_msg(self, message: Any) -> None:
        if (rows := self._rows.get(message["version"])) is not None:
            row = rows[message["row"]]
            self._on_remove(row.parts[message["part"]] if "part" in message else row)


def _for_browser(row: RuleRow) -> dict[str, Any]:
    fields = {"mark": row.mark, "detail": row.detail, "parts": list(map(_for_browser, row.parts))}
    return {"text": row.text} | {name: value for name, value in fields.items() if value}
