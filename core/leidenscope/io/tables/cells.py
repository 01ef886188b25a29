"""Recognises what the cells of a column hold: values, dates or record numbers."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise
from typing import TypeVar

import numpy as np

from .columns import simplify_name
from .grid import ABSENT_WORDS, BLANKS, WORD, kind_of_word
from .numbers import MISSING, looks_numeric

DATE = re.compile(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d)([ T].*)?")
_TOTAL = re.compile(
    "(grand|sub|row|col|column)?(totals?|sums?|means?|totale|totaal)|all|average|degree|strength|summe|"
    "gesamt(ergebnis|summe)?|somme|suma|σ"  # noqa: RUF001
)
_MIN_SERIAL_NUMBERS = 3  # any two different numbers rise or fall
_Row = TypeVar("_Row")


def is_value(cell: str) -> bool:
    """Whether a matrix could hold this cell: a number, a gap or a tick."""
    return looks_numeric(cell) or kind_of_word(cell) != WORD


def is_gap(cell: str) -> bool:
    """Whether the cell is blank, a dash, or a word for a missing value."""
    return cell in BLANKS or cell.casefold() in ABSENT_WORDS


def is_total(label: str) -> bool:
    """Whether a row or column of this name may sum up the others."""
    return _TOTAL.fullmatch(simplify_name(label)) is not None


def number_in(cell: str) -> float:
    """Return the number in a cell, or NaN. This is a quick reading, for judging a table only."""
    try:
        return float(cell.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return np.nan


def is_fraction(cell: str) -> bool:
    """Whether the cell is a number that is not whole."""
    return looks_numeric(cell) and not number_in(cell).is_integer()


def are_dates(cells: Iterable[str]) -> bool:
    """Whether the cells are dates. Gaps and the label of a row of totals are passed over."""
    filled = (cell for cell in cells if cell.casefold() not in MISSING and not is_total(cell))
    first = next(filled, None)
    return first is not None and all(map(DATE.fullmatch, chain([first], filled)))


def are_serial_numbers(cells: Sequence[str]) -> bool:
    """Whether the cells keep rising as record numbers do, be they bare or written like INV-0001."""
    filled = [cell for cell in cells if cell and not is_total(cell)]
    if len(filled) < _MIN_SERIAL_NUMBERS or len({re.sub(r"\d+", "0", cell) for cell in filled}) > 1:
        return False
    if looks_numeric(filled[0]) and not filled[0].isdecimal():
        return False
    keys = [(len(cell), cell) for cell in filled]
    return all(earlier < later for earlier, later in pairwise(keys))


def counts_rows(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2 and so on, or 1, 2, 3 and so on."""
    return any(all(cell == str(at) for at, cell in enumerate(cells, start)) for start in (0, 1))


def are_numbered_alike(names: Sequence[str]) -> bool:
    """Whether the names differ only in a number, as `Friend 1` and `Friend 2` do."""
    stems = {re.sub(r"\d+", "0", simplify_name(name)) for name in names}
    return len(set(names)) > 1 and len(stems) == 1 and not any(map(looks_numeric, names))


def rows_below_header(rows: list[_Row], is_headed: bool) -> list[_Row]:
    return rows[1:] if is_headed else rows


def column_of(rows: Iterable[Sequence[str]], position: int) -> list[str]:
    """Return the cells at this position, from those rows that are long enough to have one."""
    return [row[position] for row in rows if position < len(row)]
