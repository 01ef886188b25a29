"""Chooses and parses the column of weights in the text of an edge list."""

import re
from collections.abc import Hashable

import numpy as np
import pandas as pd

from ...errors import InputError, quoted
from ..context import ReadContext
from ..listing import Weights
from ..listing_helpers import weight_column_notes
from ..tables.cells import counts_rows, is_value
from ..tables.columns import (
    UNNAMED_FIRST_COLUMN,
    find_weight_column,
    lone_weight_column,
    require_column,
    simplify_name,
)
from ..tables.grid import BLANKS, quick_texts
from ..tables.numbers import MISSING, looks_numeric, parse_numbers
from ..tables.text_table import TextTable
from ..tables.ticks import weights_of_ticks

# Unix times since 1973, in seconds or milliseconds. Unlike amounts, they all have the same magnitude.
_EARLIEST_TIMESTAMP, _LATEST_TIMESTAMP, _SPREAD_OF_TIMESTAMPS = 10**8, 10**13, 4


def choose_weight_column(
    others: pd.DataFrame,
    column_after_ends: str | None,
    is_headed: bool,
    table: TextTable,
    context: ReadContext,
) -> str | None:
    """Return the column of weights among a sample of the columns other than the ends, and note the rest.

    `column_after_ends` is the column right after the ends, which is the weight in a table without names.
    """
    build_options, names = context.build_options, list(others.columns)
    numeric: list[Hashable] = []
    if build_options.weight not in ("auto", None):
        column = require_column(names, build_options.weight, "weight")
    elif build_options.weight is None and build_options.keep_strongest is None:
        return None
    else:
        numeric = [name for name in names if sum(map(looks_numeric, others[name])) >= len(others) / 2]
        column = _find_by_name(others, numeric, is_headed)
        if not is_headed or all(looks_numeric(cell) for cell in table.rows[0] if cell):
            # Nothing names the weights, so they are the third column, which pandas calls 2.
            third = "column 3" if table.rows[0][0] else "2"
            if third not in names and column_after_ends is not None:
                third = column_after_ends
            if third in numeric:
                column = None if _is_declared_unweighted(table) or _are_timestamps(others[third]) else third
    # Row numbers and columns without content hold nothing that anyone would miss.
    filled = [
        name for name in names if any(others[name]) and (name != UNNAMED_FIRST_COLUMN or table.rows[0][0])
    ]
    numeric = [name for name in numeric if name in filled and simplify_name(name) != "id"]
    unlikely = [
        name
        for name in numeric
        if _is_declared_unweighted(table)
        or _are_timestamps(others[name])
        or counts_rows(others[name].tolist())
    ]
    context.notes += weight_column_notes(filled, column, numeric, unlikely)
    return None if column is None else str(column)


def _find_by_name(others: pd.DataFrame, numeric: list[Hashable], is_headed: bool) -> Hashable | None:
    """Return the column whose name says that it holds the weights, if its cells allow that."""
    column = find_weight_column(list(others.columns))
    if column is not None and ("weight" in simplify_name(column) or column in numeric):
        return column
    return lone_weight_column(others) if is_headed and lone_weight_column(others) in numeric else None


def _is_declared_unweighted(table: TextTable) -> bool:
    """Whether the first line of a KONECT file says that the edges have no weights."""
    return any(re.match(r"%\s*\w+ +unweighted", comment) for comment in table.comments)


def _are_timestamps(cells: pd.Series) -> bool:
    stamps = [float(cell) if cell.isdecimal() else 0 for cell in cells] or [0]
    return max(_EARLIEST_TIMESTAMP, max(stamps) / _SPREAD_OF_TIMESTAMPS) < min(stamps) < _LATEST_TIMESTAMP


def parse_weights(cells: pd.Series, separator: str, context: ReadContext) -> Weights:
    """Return the weights in a column that is indexed by line number, with NaN where one is missing."""

    def place(index: int) -> str:
        return f"in line {cells.index[index]:,}"

    weights = parse_numbers(cells.to_numpy(), context.decimal, separator, place)
    not_finite = np.flatnonzero(~np.isfinite(weights))
    words = quick_texts(cells.to_numpy()[not_finite])
    if len(not_finite) == len(weights) and (ticks := weights_of_ticks(words)) is not None:
        return ticks
    unusable = not_finite[[word.casefold() not in MISSING and word not in BLANKS for word in words]]
    if len(unusable):
        first = int(unusable[0])
        may_be_units = len(unusable) == 1 and first == 0 and not is_value(str(cells.iloc[0]))
        units = "If that is a row of units, remove it. " if may_be_units else ""
        raise InputError(
            f"The weight {quoted(cells.iloc[first])} {place(first)} is not a number "
            f"({len(unusable):,} such in all). {units}Correct the row, or choose another weight or none.",
            code="not-a-number",
        )
    return weights
