"""Chooses which columns of an edge list are the two ends: the source and the target."""

import re
from collections.abc import Hashable

import pandas as pd

from ...errors import InputError, examples_of, quoted
from ..context import ReadContext
from ..tables.cells import are_dates, are_serial_numbers, is_value
from ..tables.columns import (
    DATE_NAMES,
    RECORD_COLUMN_NAMES,
    WEIGHT_NAMES,
    find_end_columns,
    require_column,
    simplify_name,
)
from ..tables.header_words import MAX_LEADING_COLUMNS

_ARROW = re.compile(r"<?[-=\u2013\u2014]{1,3}>?|[→↔]")
_RELATION_NAMES = ("relation", "relationship", "predicate", "interaction", "type", "weight")
_MIN_SHARED_NAMES = 3  # two columns may have a word or two in common by chance
_MAX_COLUMNS_LISTED = 12  # in a message


def find_ends(
    sample: pd.DataFrame, first: list[str], is_headed: bool, context: ReadContext
) -> tuple[Hashable, Hashable]:
    """Return the source and target columns.

    They are those that the user named, or those with usual names, or else the first two after any dates and
    record numbers. `first` is the table's first row, which is a header if `is_headed`.
    """
    names: list[Hashable] = list(sample.columns)
    usual_ends = find_end_columns(names)
    skipped = count_columns_before_ends(sample, first)
    asked = [
        None if name is None else require_column(names, name, purpose)
        for name, purpose in ((context.source, "source"), (context.target, "target"))
    ]
    in_order = names[skipped:]
    goes_by_position = usual_ends is None and asked == [None, None]
    if goes_by_position and len(in_order) > 2 and _stands_between(sample[in_order[:3]], is_headed):
        in_order.append(in_order.pop(1))
    candidates = [name for name in (*(usual_ends or ()), *in_order, *names[:skipped]) if name not in asked]
    candidates.sort(key=lambda name: simplify_name(name) == "weight")  # the weights are the last resort
    source, target = (candidates.pop(0) if name is None else name for name in asked)
    if None in asked and "weight" in (simplify_name(source), simplify_name(target)):
        raise InputError(
            f"A source or target column is missing. There are: {examples_of(names, _MAX_COLUMNS_LISTED)}.",
            code="no-such-column",
        )
    if source == target:
        raise InputError(
            f"Source and target are both {quoted(source)}. Choose two different columns.",
            code="invalid-option",
        )
    was_guessed = usual_ends is None and None in asked
    if was_guessed and ([source, target] != names[:2] or (is_headed and len(names) > 2)):
        context.note(f"Edges run from {quoted(source)} to {quoted(target)}.", code="chosen-ends")
    return source, target


def _stands_between(sample: pd.DataFrame, is_headed: bool) -> bool:
    """Whether the second column is an arrow, a relation or a date, as in `ash -> elm` or `ash likes elm`."""
    left, middle, right = (set(_column_text(sample, at)) for at in range(3))
    if all(map(_ARROW.fullmatch, middle)):
        return True
    if all(map(is_value, left & right)):
        return False
    if are_dates(middle) and not are_dates(left):
        return True
    return (
        is_headed and simplify_name(sample.columns[1]) in _RELATION_NAMES and middle.isdisjoint(left | right)
    )


def count_columns_before_ends(sample: pd.DataFrame, first: list[str]) -> int:
    """Count the columns of row numbers, dates and record numbers that stand before the source."""
    # R and pandas leave row numbers unnamed, and pandas both ends of a stacked matrix.
    is_stacked = first[:2] == ["", ""] and len(first) == sample.shape[1] == 3
    has_row_numbers = not first[0] and not is_stacked and sample.shape[1] > 2
    skipped = 1 if has_row_numbers else 0
    return skipped + count_record_columns(sample.iloc[:, skipped:])


def count_record_columns(sample: pd.DataFrame) -> int:
    """Count the columns of dates and record numbers at the start of a table."""
    count, width = 0, min(sample.shape[1], MAX_LEADING_COLUMNS)
    while count + 2 < width and simplify_name(sample.columns[count + 2]) not in WEIGHT_NAMES:
        cells_here, source, target = (set(_column_text(sample, count + step)) for step in range(3))
        if are_dates(target) and count + 3 < sample.shape[1]:  # a date may stand between the ends
            target = set(_column_text(sample, count + 3))
        is_record_number = (
            len(cells_here) == len(sample)
            and _share_words(source, target)
            and not cells_here & (source | target)
        )
        is_named = simplify_name(sample.columns[count]) in RECORD_COLUMN_NAMES
        if not (is_named or is_record_number or are_dates(cells_here) or _labels_records(sample, count)):
            break
        count += 1
    return count


def _labels_records(sample: pd.DataFrame, at: int) -> bool:
    """Whether the column labels records, with their dates or further numbers between it and the ends.

    An example is `Branch` in `Branch, Date, Payer, Payee`.
    """
    cells_here, last = _column_text(sample, at), min(sample.shape[1], MAX_LEADING_COLUMNS) - 2
    is_serial, has_dates = are_serial_numbers(cells_here), False
    for start in range(at + 2, last + 1):
        between = _column_text(sample, start - 1)
        if are_dates(between) or simplify_name(sample.columns[start - 1]) in DATE_NAMES:
            has_dates = True
        elif not (is_serial and (has_dates or are_serial_numbers(between))):
            return False
        if simplify_name(sample.columns[start + 1]) in WEIGHT_NAMES:
            return False
        source, target = set(_column_text(sample, start)), set(_column_text(sample, start + 1))
        if _share_words(set(cells_here), source | target):
            return False
        if _share_words(source, target) and (has_dates or len(source & target) >= _MIN_SHARED_NAMES):
            return set(cells_here).isdisjoint((source | target) - {""})
        if has_dates and is_serial:
            return True
    return False


def _column_text(sample: pd.DataFrame, at: int) -> list[str]:
    cells = sample.iloc[:, at]
    return ["" if gap else str(cell) for cell, gap in zip(cells, cells.isna(), strict=True)]


def _share_words(first: set[str], second: set[str]) -> bool:
    """Whether both have a cell with letters in common. Two columns of small numbers meet by chance."""
    return any(re.search(r"[^\W\d]", cell) for cell in first & second)
