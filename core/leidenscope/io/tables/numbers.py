"""Parses numbers as different countries write them, such as 1,234.5 and 1.234,5."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, quoted

# These have the form of a number, and are ids: a code such as 12E345, and a telephone number in groups.
_ID_LIKE_A_NUMBER = r"\d+E\d{3,}|\+\d{1,3}(?: \d{3}){3,}"
# A digit must come before any exponent, or an id such as E001 would pass for a number.
_NUMBER = re.compile(
    rf"(?!(?:{_ID_LIKE_A_NUMBER})$)"
    r"[-+\u2212]?(?=[.,]?\d)(?:\d{1,3}(?:[ ,.'\u2019\xa0\u202f]\d{3})+|\d*)(?:[.,]\d*)?(?:[eE][-+]?\d+)?%?",
    re.ASCII,
)
_TIDY = str.maketrans({"\u2212": "-", **dict.fromkeys(" '\u2019\xa0\u202f")})
# For each mark, a whole number that has it between groups of three digits, such as 1,234,567.
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}
MISSING = frozenset({"", "na", "n/a", "nan", "#n/a", "null", "<na>"})


def looks_numeric(cell: str) -> bool:
    """Whether the cell is written in digits, with any decimal mark, grouping, exponent or percent sign."""
    return _NUMBER.fullmatch(cell) is not None


def has_decimal_comma(cell: str) -> bool:
    """Whether the cell is a number whose decimal mark can only be a comma."""
    cell = cell.strip()
    return looks_numeric(cell) and _unambiguous_mark(cell.translate(_TIDY)) == ","


def format_with_mark(number: float, decimal: str) -> str:
    """Write a number with this decimal mark. A last 0 keeps 1,234 from being taken for thousands."""
    text = str(number).replace(".", decimal)
    return text + "0" if _GROUPED[","].fullmatch(text) else text


def parse_numbers(
    cells: NDArray[Any], decimal: str | None, separator: str, place: Callable[[int], str]
) -> NDArray[np.float64]:
    """Return the cells as floats, with NaN for any that is no number.

    Args:
        cells: Text, or numbers already.
        decimal: The decimal mark that the user chose. With None, the cells must show it.
        separator: The table's separator, which hints at the decimal mark.
        place: Describes the position of a cell for a message, as "in line 7".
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
    if decimal is None or _allow_only_other_mark(tidied, decimal):
        decimal = _infer_decimal_mark(tidied, separator, place)
    return np.array([_parse_number(cell, decimal) for cell in tidied], np.float64)


def _allow_only_other_mark(cells: list[str], decimal: str) -> bool:
    marks = set(map(_unambiguous_mark, set(cells))) - {""}
    return len(marks) == 1 and decimal not in marks


def _parse_number(cell: str, decimal: str) -> float:
    grouping = "," if decimal == "." else "."
    whole, _, fraction = cell.rstrip("%").partition(decimal)
    if grouping in whole and not _GROUPED[grouping].fullmatch(whole):
        return np.nan
    try:
        value = float(whole.replace(grouping, "") + ("." + fraction if fraction else ""))
    except ValueError:
        return np.nan
    return value / 100 if cell.endswith("%") else value


def _unambiguous_mark(cell: str) -> str:
    """Return the decimal mark if the cell allows only one, as 1,5 does and 1,500 does not, or else ""."""
    marks = [character for character in cell if character in ".,"]
    if len(set(marks)) == 2 or (len(marks) == 1 and not _GROUPED[marks[0]].fullmatch(cell)):
        return marks[-1]
    if len(marks) < 2:
        return ""
    return "," if marks[0] == "." else "."  # a mark that repeats groups the digits


def _infer_decimal_mark(cells: list[str], separator: str, place: Callable[[int], str]) -> str:
    """Return the decimal mark of a column, or raise a question if all its cells allow both."""
    ambiguous = None
    for index, cell in enumerate(cells):
        if mark := _unambiguous_mark(cell):
            return mark
        if ambiguous is None and ("." in cell or "," in cell):
            ambiguous = index
    if ambiguous is None:
        return "."
    mark = "," if "," in cells[ambiguous] else "."
    # Spreadsheets separate by semicolons exactly where the decimal mark is a comma.
    if (mark == ",") == (separator == ";"):
        return mark
    raise InputError(
        f"{quoted(cells[ambiguous])} {place(ambiguous)} could be a decimal fraction or a number "
        "of thousands.",
        code="which-decimal-mark",
        advice="Set {option:decimal} to '.' or ','.",
        answers={
            "A decimal fraction": {"decimal": mark},
            "Thousands": {"decimal": "," if mark == "." else "."},
        },
    )
