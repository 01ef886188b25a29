"""What the layouts see of a table, be it text, a sheet or a DataFrame."""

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

# What a cell can be. An absent one says that it has no value, and a mark is a tick such as "x".
NUMBER, BLANK, ABSENT, MARK, WORD = range(5)
Kinds = NDArray[np.uint8]

BLANKS = frozenset({"", "-", "--", "---", "\u2013", "\u2014", "\u2212", "."})
ABSENCES = (MISSING - BLANKS) | {"-nan", "none", "?", "n.a.", "#div/0!", "#num!", "#value!", "#nv", "missing"}
_MARKS = frozenset({"x", "×", "*", "✓", "✔"})
_SPELLED = {
    **dict.fromkeys(("inf", "+inf", "infinity", "∞"), np.inf),
    **dict.fromkeys(("-inf", "-infinity"), -np.inf),
    **dict.fromkeys(("true", "yes"), 1.0),
    **dict.fromkeys(("false", "no"), 0.0),
}
MOST_CELLS = 400_000_000  # a matrix of 20,000 nodes, which takes 3 GB as floats


class Blanks(NamedTuple):
    """How many rows and columns of empty cells surround a table."""

    above: int = 0
    left: int = 0
    below: int = 0
    right: int = 0


@dataclass(frozen=True)
class Grid:
    """Every cell of a table, as a number where it is one, and NaN elsewhere."""

    first: list[str]
    body: pd.DataFrame  # the later rows as they were parsed, indexed by line number
    values: NDArray[np.float64]
    kinds: Kinds
    lines: NDArray[np.int64]
    around: Blanks

    def row(self, at: int) -> list[str]:
        return self.first if at == 0 else texts(self.body.iloc[at - 1].tolist())

    def column(self, at: int) -> list[str]:
        return [self.first[at], *texts(self.body.iloc[:, at].tolist())]


class Cells(Protocol):
    """A table from its first row, which may be a header.

    Attributes:
        rows: The first few hundred as text, without the empty cells at their ends.
        titles: Rows above those that do not seem to belong to the table.
        remarks: The comment lines above them.
        named: Whether the first row is known to be a header.
        holds_lists: Whether cells are Python lists, which `all_rows` spreads over several cells.
        complete: Whether `rows` is all there is.
        separator: What stands between cells, if the table is text.
    """

    rows: list[list[str]]
    titles: list[list[str]]
    remarks: list[str]
    named: bool
    holds_lists: bool
    complete: bool
    separator: str

    @property
    def line_count(self) -> int: ...

    @property
    def widest(self) -> int: ...

    @property
    def grid(self) -> Grid: ...

    def all_rows(self) -> list[list[str]]: ...

    def body(self, skip: int, width: int, numeric: Sequence[int] = ()) -> pd.DataFrame: ...


def texts(cells: Sequence[Any]) -> list[str]:
    """Cells as a person would type them: 7 for 7.0, and nothing for a missing value."""
    return list(map(id_text, cells))


def kind_of_word(cell: str) -> int:
    """The kind of a cell that is not written in digits."""
    word = cell.casefold()
    for kind, words in ((BLANK, BLANKS), (ABSENT, ABSENCES), (MARK, _MARKS), (NUMBER, _SPELLED)):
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
    around: Blanks,
) -> Grid:
    """Parse the first row and the body of a table. `nan_kind` says what the NaNs in `body` stood for."""
    shape = (len(body) + 1, body.shape[1])
    first = (first + [""] * shape[1])[: shape[1]]
    lines = np.array([first_line, *body.index], np.int64)
    numeric = np.array([dtype.kind in "biuf" for dtype in body.dtypes], bool)
    worded = np.flatnonzero(~numeric)
    values = np.empty(shape, order="F")
    values[1:, numeric] = body.iloc[:, numeric].to_numpy(np.float64, na_value=np.nan)
    kinds = np.isnan(values).view(np.uint8) * np.uint8(nan_kind)

    cells = np.concatenate([np.array(first, object), body.iloc[:, worded].to_numpy(object).ravel()])
    try:
        codes, distinct = pd.factorize(cells)
    except TypeError:  # a DataFrame's cells may be lists
        codes, distinct = pd.factorize(np.array(texts(cells.tolist()), object))
    words = np.array([str(cell).strip() for cell in distinct], object)

    def place(code: int) -> str:
        at = int(np.argmax(codes == code)) - shape[1]
        return f"in line {lines[0 if at < 0 else 1 + at // len(worded)]:,}"

    numbers = np.append(parse_numbers(words, decimal, separator, place), np.nan)
    word_kinds = np.append(np.zeros(len(words), np.uint8), np.uint8(nan_kind))  # the last is for code -1
    for code in np.flatnonzero(np.isnan(numbers[:-1])):
        word_kinds[code] = kind_of_word(words[code])
        numbers[code] = _SPELLED.get(words[code].casefold(), np.nan)
    for whole, known in ((values, numbers), (kinds, word_kinds)):
        whole[0] = known[codes[: shape[1]]]
        whole[1:, worded] = known[codes[shape[1] :]].reshape(len(body), len(worded))
    return Grid(first, body, values, kinds, lines, around)


def skipped_titles(table: Cells) -> list[str]:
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


def as_text(cells: NDArray[Any]) -> list[str]:
    """Quicker than `texts`, for cells that hold neither gaps nor floats to tidy."""
    return [str(cell).strip() for cell in cells.tolist()]
