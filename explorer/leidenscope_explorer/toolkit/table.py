"""A table that is sorted and paged on the server.

Panel's Tabulator drops the rows that arrive while it is starting, and an edit when new rows arrive.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import pandas as pd
import param
from panel.custom import JSComponent

from ..assets import asset
from ..study.numbers import number, score
from .style import stacked

_PAGE = 100  # rows
_NUMBERS: dict[str, Callable[[float], str]] = {
    "number": number,
    "amount": "{:.10g}".format,
    "score": lambda value: score(value, 2),
    "share": "{:.0%}".format,
}
_LONGEST_CELL = 200
_MOST_EDITIONS = 50


class Column(NamedTuple):
    """`kind` is "text", "color", "edit", or one in `_NUMBERS`. An edit column has its hints in `hints`."""

    key: str
    title: str
    kind: str = "text"
    help: str = ""
    hints: str = ""


class Table(JSComponent):
    """A row is known by its frame's index, which must be whole numbers."""

    label = param.String()
    content = param.Dict({})
    selected = param.Integer(None)

    _esm = asset("toolkit/table.js")
    _stylesheets = [asset("toolkit/table.css"), stacked("280px")]  # noqa: RUF012

    def __init__(self, chosen: Callable[[int], None], **options: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_both", "margin": (4, 0), **options})  # type: ignore[no-untyped-call]
        self._chosen = chosen
        self._columns: Sequence[Column] = ()
        self._frame = pd.DataFrame()
        self._order: tuple[str, bool] | None = None
        self._limit, self._edition = _PAGE, 0
        self._editors: dict[int, Callable[[int, str], None] | None] = {}

    def fill(
        self, frame: pd.DataFrame, columns: Sequence[Column], edited: Callable[[int, str], None] | None = None
    ) -> None:
        """`edited` gets what is typed into these rows, even if others have replaced them by then."""
        if len(frame) != len(self._frame):
            self._limit = _PAGE
        self._frame, self._columns, self._edition = frame, columns, self._edition + 1
        self._editors[self._edition] = edited
        self._editors.pop(self._edition - _MOST_EDITIONS, None)
        self._send()

    def _send(self) -> None:
        frame, keys = self._frame, [column.key for column in self._columns]
        if self._order is not None and self._order[0] in keys:
            frame = frame.sort_values(
                self._order[0], ascending=not self._order[1], kind="stable", key=_sortable
            )
        if self.selected in frame.index:
            self._limit = max(self._limit, min(frame.index.tolist().index(self.selected) + 1, 10 * _PAGE))
        frame = frame.iloc[: self._limit]
        cells = [
            [_cell(value, column.kind) for value in frame[column.key].tolist()] for column in self._columns
        ]
        hints = next((frame[column.hints].tolist() for column in self._columns if column.hints), None)
        self.content = {
            "edition": self._edition,
            "columns": [list(column) for column in self._columns],
            "order": self._order and list(self._order),
            "ids": frame.index.tolist(),
            "cells": cells,
            "hints": hints,
            "more": len(self._frame) - len(frame),
        }

    def _handle_msg(self, message: Any) -> None:
        if "text" in message:
            if edited := self._editors.get(message["edition"]):
                edited(int(message["row"]), str(message["text"]))
        elif "row" in message:
            self._chosen(int(message["row"]))
        elif "sort" in message:
            column = next(column for column in self._columns if column.key == message["sort"])
            is_again = self._order is not None and self._order[0] == column.key
            descending = not self._order[1] if self._order and is_again else column.kind in _NUMBERS
            self._order, self._limit = (column.key, descending), _PAGE
            self._send()
        else:
            self._limit += _PAGE
            self._send()


def _sortable(values: pd.Series) -> pd.Series:
    return values if pd.api.types.is_numeric_dtype(values) else values.astype("string").str.casefold()


def _cell(value: Any, kind: str) -> str:
    if pd.isna(value) is True:
        return ""
    return _NUMBERS.get(kind, str)(value)[:_LONGEST_CELL]
