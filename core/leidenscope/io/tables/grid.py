"""Defines what the layouts see of a table, whether it came from text, a sheet or a DataFrame."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted, quoted
from ...ids import id_text
from ...messages import Message
from .numbers import MISSING, parse_numbers

# The kinds of cell. An absent one says that it has no value, as "NA" does, and a tick is a mark such as "x".
# Their order matters: from TICK on, a cell is text that a matrix of numbers cannot hold.
NUMBER, BLANK, ABSENT, TICK, WORD = range(5)
CellKinds = NDArray[np.uint8]

BLANKS = frozenset({"", "-", "--", "---", "\u2013", "\u2014", "\u2212", "."})
ABSENT_WORDS = (MISSING - BLANKS) | {
    "-nan",
    "none",
    "?",
    "n.a.",
    "#div/0!",
    "#num!",
    "#value!",
    "#nv",
    "missing",
}
_TICKS = frozenset({"x", "×", "*", "✓", "✔"})
_NUMBERS_AS_WORDS = {
    **dict.fromkeys(("inf", "+inf", "infinity", "∞"), np.inf),
    **dict.fromkeys(("-inf", "-infinity"), -np.inf),
    **dict.fromkeys(("true", "yes"), 1.0),
    **dict.fromkeys(("false", "no"), 0.0),
}
MAX_CELLS = 400_000_000  # a matrix of 20,000 nodes, which takes 3 GB as floats


class Margins(NamedTuple):
    """How many rows and columns of empty cells surround a table."""

    above: int = 0
    left: int = 0
    below: int = 0
    right: int = 0


@dataclass(frozen=True)
class Grid:
    """Every cell of a table as a number, for the layouts that consist of numbers.

    Attributes:
        first: The first row, as text.
        body: The later rows as they were parsed, indexed by line number.
        values: The number in each cell of all rows, or NaN.
        kinds: The kind of each cell, such as `NUMBER` or `WORD`.
        lines: The line number of each row, for messages.
        margins: The empty rows and columns around the table, which are not among the `values`.
    """

    first: list[str]
    body: pd.DataFrame
    values: NDArray[np.float64]
    kinds: CellKinds
    lines: NDArray[np.int64]
    margins: Margins

    def row(self, at: int) -> list[str]:
        return self.first if at == 0 else cell_texts(self.body.iloc[at - 1].tolist())

    def column(self, at: int) -> list[str]:
        return [self.first[at], *cell_texts(self.body.iloc[:, at].tolist())]


class TableLike(Protocol):
    """A table from its first row on, which may be a header. `TextTable` and `FrameTable` provide this.

    A layout judges the table by `rows`, which is cheap. It then reads the whole of it in the form that it
    needs: `body` for columns, `grid` for numbers, or `all_rows` for lists of any length.

    Attributes:
        rows: The first few hundred rows as text, without the empty cells at their ends.
        titles: list[Row] above those that do not seem to belong to the table.
        comments: The comment lines above the table.
        is_headed: Whether the first row is known to be a header. If not, it may still be one.
        holds_lists: Whether cells are Python lists, which `all_rows` spreads over several cells.
        is_complete: Whether `rows` is the whole table.
        separator: What stands between cells, if the table is text.
    """

    rows: list[list[str]]
    titles: list[list[str]]
    comments: list[str]
    is_headed: bool
    holds_lists: bool
    is_complete: bool
    separator: str

    @property
    def line_count(self) -> int: ...

    @property
    def n_columns(self) -> int: ...

    @property
    def grid(self) -> Grid: ...

    def all_rows(self) -> list[list[str]]: ...

    def body(self, is_headed: bool, width: int, numeric: Sequence[int] = ()) -> pd.DataFrame: ...


def cell_texts(cells: Sequence[Any]) -> list[str]:
    """Return the cells as a person would type them: 7 for 7.0, and nothing for a missing value."""
    return list(map(id_text, cells))


def kind_of_word(cell: str) -> int:
    """Return the kind of a cell that is not written in digits."""
    word = cell.casefold()
    for kind, words in ((BLANK, BLANKS), (ABSENT, ABSENT_WORDS), (TICK, _TICKS), (NUMBER, _NUMBERS_AS_WORDS)):
        if word in words:
            return kind
    return WORD


def build_grid(
    first: list[str],
    first_line: int,
    body: pd.DataFrame,
    *,
    nan_kind: int,
    decimal: str | None,
    separator: str,
    margins: Margins,
) -> Grid:
    """Parse the first row and the body of a table. `nan_kind` says what the NaNs in `body` stood for."""
    shape = (len(body) + 1, body.shape[1])
    first = (first + [""] * shape[1])[: shape[1]]
    lines = np.array([first_line, *body.index], np.int64)
    numeric = np.array([dtype.kind in "biuf" for dtype in body.dtypes], bool)
    text_columns = np.flatnonzero(~numeric)
    values = np.empty(shape, order="F")
    values[1:, numeric] = body.iloc[:, numeric].to_numpy(np.float64, na_value=np.nan)
    kinds = np.isnan(values).view(np.uint8) * np.uint8(nan_kind)

    # Each distinct text is parsed only once.
    cells = np.concatenate([np.array(first, object), body.iloc[:, text_columns].to_numpy(object).ravel()])
    try:
        codes, distinct = pd.factorize(cells)
    except TypeError:  # a DataFrame's cells may be lists
        codes, distinct = pd.factorize(np.array(cell_texts(cells.tolist()), object))
    words = np.array([str(cell).strip() for cell in distinct], object)

    def place(code: int) -> str:
        at = int(np.argmax(codes == code)) - shape[1]
        row = 0 if at < 0 else 1 + at // len(text_columns)
        return f"in line {lines[row]:,}"

    numbers = np.append(parse_numbers(words, decimal, separator, place), np.nan)
    word_kinds = np.append(np.zeros(len(words), np.uint8), np.uint8(nan_kind))  # the last is for code -1
    for code in np.flatnonzero(np.isnan(numbers[:-1])):
        word_kinds[code] = kind_of_word(words[code])
        numbers[code] = _NUMBERS_AS_WORDS.get(words[code].casefold(), np.nan)
    for by_cell, by_code in ((values, numbers), (kinds, word_kinds)):
        by_cell[0] = by_code[codes[: shape[1]]]
        by_cell[1:, text_columns] = by_code[codes[shape[1] :]].reshape(len(body), len(text_columns))
    return Grid(first, body, values, kinds, lines, margins)


def skipped_titles(table: TableLike) -> list[str]:
    """Return the note on the lines above the table, if there are any."""
    if not table.titles:
        return []
    first = quoted(table.separator.join(table.titles[0]).strip(table.separator))
    return [
        Message(
            f"Skipped {counted(len(table.titles), 'line')} above the table, from {first}.",
            code="skipped-titles",
        )
    ]


def quick_texts(cells: NDArray[Any]) -> list[str]:
    """Return the cells as text, more quickly than `cell_texts`. They must hold no gaps or floats to tidy."""
    return [str(cell).strip() for cell in cells.tolist()]
