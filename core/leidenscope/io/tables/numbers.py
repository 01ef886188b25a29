"""Numbers as different countries write them."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, quoted

_NUMBER = re.compile(
    r"[-+\u2212]?(?:\d{1,3}(?:[ ,.'\u2019\xa0\u202f]\d{3})+|\d*)(?:[.,]\d*)?(?:[eE][-+]?\d+)?%?", re.ASCII
)
_TIDY = str.maketrans({"\u2212": "-", **dict.fromkeys(" '\u2019\xa0\u202f")})
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
MISSING = frozenset({"", "na", "n/a", "nan", "#n/a", "null", "<na>"})


def looks_numeric(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None and any(map(str.isdigit, cell[:3]))


def has_decimal_comma(cell: str) -> bool:
    return looks_numeric(cell := cell.strip()) and _plain_mark(cell.translate(_TIDY)) == ","


def with_mark(number: float, decimal: str) -> str:
    """Write a number with this decimal mark. A last 0 keeps 1,234 from being taken for thousands."""
    text = str(number).replace(".", decimal)
    return text + "0" if _GROUPED[","].fullmatch(text) else text


def parse_numbers(
    cells: NDArray[Any], decimal: str | None, separator: str, place: Callable[[int], str]
) -> NDArray[np.float64]:
    """Return the cells as floats, with NaN for any that is no number.

    `place` describes a cell's position, for messages.
    """
    if cells.dtype.kind in "iuf":
        return cells.astype(np.float64)
    if decimal == "." or (decimal is None and separator != ";"):
        try:
            if "_" not in "".join(cells):  # which Python would take as a digit separator
                return cells.astype(np.float64)
        except (TypeError, ValueError):
            pass
    cells = np.array([str(cell) for cell in cells], object)
    tidied = [cell.translate(_TIDY) if looks_numeric(cell) else "" for cell in map(str.strip, cells)]
    # One option serves a network and its node table, so it yields to a column that can only mean the other.
    if decimal is None or (
        len(marks := set(map(_plain_mark, set(tidied))) - {""}) == 1 and decimal not in marks
    ):
        decimal = _decimal_mark(tidied, separator, place)
    return np.array([_number(cell, decimal) for cell in tidied], np.float64)


def _number(cell: str, decimal: str) -> float:
    grouping = "," if decimal == "." else "."
    whole, _, fraction = cell.rstrip("%").partition(decimal)
    if grouping in whole and not _GROUPED[grouping].fullmatch(whole):
        return np.nan
    try:
        value = float(whole.replace(grouping, "") + ("." + fraction if fraction else ""))
    except ValueError:
        return np.nan
    return value / 100 if cell.endswith("%") else value


def _plain_mark(cell: str) -> str:
    """The decimal mark, if the cell allows only one."""
    marks = [character for character in cell if character in ".,"]
    if len(set(marks)) == 2 or (len(marks) == 1 and not _GROUPED[marks[0]].fullmatch(cell)):
        return marks[-1]
    return "" if len(marks) < 2 else "," if marks[0] == "." else "."


def _decimal_mark(cells: list[str], separator: str, place: Callable[[int], str]) -> str:
    doubtful = None
    for index, cell in enumerate(cells):
        if mark := _plain_mark(cell):
            return mark
        if doubtful is None and ("." in cell or "," in cell):
            doubtful = index
    if doubtful is None:
        return "."
    mark = "," if "," in cells[doubtful] else "."
    # Spreadsheets separate by semicolons exactly where the decimal mark is a comma.
    if (mark == ",") == (separator == ";"):
        return mark
    raise InputError(
        f"{quoted(cells[doubtful])} {place(doubtful)} could be a decimal fraction or a number of thousands.",
        code="which-decimal-mark",
        advice="Set {option:decimal} to '.' or ','.",
        answers={
            "A decimal fraction": {"decimal": mark},
            "Thousands": {"decimal": "," if mark == "." else "."},
        },
    )
