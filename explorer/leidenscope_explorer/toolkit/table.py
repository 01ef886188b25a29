"""A table that is sorted and paged on the server. `table.js` draws it.

Panel's Tabulator would not do. It drops the rows that arrive while it is starting, and it drops an edit when
new rows arrive.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd
import param
from panel.custom import JSComponent

from leidenscope.plotting.colors import FIRST_COLORS

from ..assets import read_asset
from ..study.numbers import format_number, format_score
from .style import stack_on_phone

_PAGE_ROWS = 100
_MAX_ROWS_TO_SELECTED = 1000  # how far the table grows by itself to include the selected row
_MAX_CELL_CHARACTERS = 200
_MAX_VERSIONS = 50  # how many earlier fillings of the table an edit may still belong to
_NUMBER_FORMATS: dict[str, Callable[[float], str]] = {
    "number": format_number,
    "amount": "{:.10g}".format,
    "score": lambda value: format_score(value, 2),
    "share": "{:.0%}".format,
}

EditHandler = Callable[[str, int, str], None]  # takes the column's key, the row's index and the new text


class TableColumn(NamedTuple):
    """How one column of a DataFrame is shown.

    Attributes:
        key: The column's name in the frame.
        title: Its header.
        kind: "text"; "color" for a swatch; "edit" for text that the user can change; "picker" for a colour
            that the user can change; "ordinal" for a number that counts up; or the format of another
            number, which is "number", "amount", "score" or "share".
        help: The header's tooltip.
        hints: For an "edit" column, the frame's column whose text stands in an empty cell. For a "picker",
            the one that says whether the colour was picked. Undoing that sends an empty text. For any other,
            the one that says which limit a cell breaks, which marks the cell.
    """

    key: str
    title: str
    kind: str = "text"
    help: str = ""
    hints: str = ""


class PagedTable(JSComponent):
    """Shows the first rows of a DataFrame, and more on request.

    A row is identified by the frame's index, which must hold integers. `on_select` is called with the index
    of a row that the user clicks. With `on_tick`, each row has a tick box. It is called with the indices of
    the rows whose boxes the user has changed, and with whether they are now ticked.
    """

    label = param.String(doc="The table's name for a screen reader.")
    content = param.Dict({}, doc="All that the browser needs to draw the rows on show.")
    selected = param.Integer(None, doc="The index of the highlighted row.")
    ticked = param.List([], doc="The indices of the rows whose tick box is ticked.")
    suggested_colors = param.Dict(FIRST_COLORS, doc="The colours that a picker offers, by name.")

    _esm = read_asset("toolkit/table.js")
    _stylesheets = [read_asset("toolkit/table.css"), stack_on_phone("280px")]  # noqa: RUF012

    def __init__(
        self,
        on_select: Callable[[int], None],
        on_tick: Callable[[list[int], bool], None] | None = None,
        **options: Any,
    ) -> None:
        super().__init__(**{"sizing_mode": "stretch_both", "margin": (4, 0), **options})  # type: ignore[no-untyped-call]
        self._on_select, self._on_tick = on_select, on_tick
        self._columns: Sequence[TableColumn] = ()
        self._frame = pd.DataFrame()
        self._sort_key: str | None = None
        self._is_descending = False
        self._row_limit = _PAGE_ROWS
        self._version = 0
        self._edit_handlers: dict[int, EditHandler | None] = {}  # by version

    def fill(
        self, frame: pd.DataFrame, columns: Sequence[TableColumn], on_edit: EditHandler | None = None
    ) -> None:
        """Show a frame. `on_edit` gets what is entered in its rows, even after others replace them."""
        if len(frame) != len(self._frame):
            self._row_limit = _PAGE_ROWS
        self._frame, self._columns = frame, columns
        self._version += 1
        self._edit_handlers[self._version] = on_edit
        self._edit_handlers.pop(self._version - _MAX_VERSIONS, None)
        self._send_rows()

    def _send_rows(self) -> None:
        frame = self._frame
        if self._sort_key is not None and any(column.key == self._sort_key for column in self._columns):
            ascending = not self._is_descending
            frame = frame.sort_values(self._sort_key, ascending=ascending, kind="stable", key=_sortable)
        if self.selected in frame.index:
            rows_to_selected = frame.index.tolist().index(self.selected) + 1
            self._row_limit = max(self._row_limit, min(rows_to_selected, _MAX_ROWS_TO_SELECTED))
        frame = frame.iloc[: self._row_limit]
        cells = [
            [_cell_text(value, column.kind) for value in frame[column.key].tolist()]
            for column in self._columns
        ]
        hints = {column.key: frame[column.hints].tolist() for column in self._columns if column.hints}
        self.content = {
            "version": self._version,
            "columns": [list(column) for column in self._columns],
            "sortKey": self._sort_key,
            "isDescending": self._is_descending,
            "ids": frame.index.tolist(),
            "cells": cells,
            "hints": hints,
            "hasTicks": self._on_tick is not None,
            "more": len(self._frame) - len(frame),
        }

    def _handle_msg(self, message: Any) -> None:
        """Act on an edit, or on a click on a tick box, a row, a header or the button for more rows."""
        if "isTicked" in message and self._on_tick is not None:
            rows = [int(message["row"])] if "row" in message else self._frame.index.tolist()
            self._on_tick(rows, bool(message["isTicked"]))
        elif "text" in message:
            if on_edit := self._edit_handlers.get(message["version"]):
                on_edit(str(message["key"]), int(message["row"]), str(message["text"]))
        elif "row" in message:
            self._on_select(int(message["row"]))
        elif "sort" in message:
            self._sort_by(next(column for column in self._columns if column.key == message["sort"]))
        else:
            self._row_limit += _PAGE_ROWS
            self._send_rows()

    def _sort_by(self, column: TableColumn) -> None:
        """Sort numbers with the largest first, and text from A. Sorting by a column again reverses it."""
        if column.key == self._sort_key:
            self._is_descending = not self._is_descending
        else:
            self._sort_key, self._is_descending = column.key, column.kind in _NUMBER_FORMATS
        self._row_limit = _PAGE_ROWS
        self._send_rows()


def _sortable(values: pd.Series) -> pd.Series:
    return values if pd.api.types.is_numeric_dtype(values) else values.astype("string").str.casefold()


def _cell_text(value: Any, kind: str) -> str:
    if pd.isna(value) is True:  # A cell that holds a list gives an array here.
        return ""
    return _NUMBER_FORMATS.get(kind, str)(value)[:_MAX_CELL_CHARACTERS]
