"""Choosing which columns of an edge list are the two ends."""

import re
from collections.abc import Hashable

import pandas as pd

from ...errors import InputError, examples_of, quoted
from ..reading import Reading
from ..tables.cells import are_dates, are_serial_numbers, is_value
from ..tables.columns import (
    BOOKKEEPING_NAMES,
    DATE_NAMES,
    WEIGHT_NAMES,
    end_columns,
    named_column,
    simplified,
)
from ..tables.header_words import MOST_LEADING

_ARROW = re.compile(r"<?[-=\u2013\u2014]{1,3}>?|[→↔]")
_RELATION_NAMES = ("relation", "relationship", "predicate", "interaction", "type", "weight")
_FEWEST_SHARED_NAMES = 3  # two columns may have a word or two in common by chance


def find_ends(
    sample: pd.DataFrame, first: list[str], named: bool, reading: Reading
) -> tuple[Hashable, Hashable]:
    """Return the source and target columns.

    They are those that the user named, or those with usual names, or else the first two after any dates and
    record numbers. `first` is the table's first row, which is a header if `named`.
    """
    names: list[Hashable] = list(sample.columns)
    usual = end_columns(names)
    skipped = columns_before_ends(sample, first)
    asked = [
        None if name is None else named_column(names, name, purpose)
        for name, purpose in ((reading.source, "source"), (reading.target, "target"))
    ]
    plain = names[skipped:]
    if (
        usual is None
        and asked == [None, None]
        and len(plain) > 2
        and _stands_between(sample[plain[:3]], named)
    ):
        plain.append(plain.pop(1))
    spare = [name for name in (*(usual or ()), *plain, *names[:skipped]) if name not in asked]
    spare.sort(key=lambda name: simplified(name) == "weight")
    source, target = (spare.pop(0) if name is None else name for name in asked)
    if None in asked and "weight" in (simplified(source), simplified(target)):
        raise InputError(
            f"A source or target column is missing. There are: {examples_of(names, 12)}.",
            code="no-such-column",
        )
    if source == target:
        raise InputError(
            f"Source and target are both {quoted(source)}. Choose two different columns.",
            code="invalid-option",
        )
    if usual is None and None in asked and ([source, target] != names[:2] or (named and len(names) > 2)):
        reading.note(f"Edges run from {quoted(source)} to {quoted(target)}.", code="chosen-ends")
    return source, target


def _stands_between(sample: pd.DataFrame, named: bool) -> bool:
    """Whether the second column is an arrow, a relation or a date, as in `ash -> elm` or `ash likes elm`."""
    left, middle, right = (set(_cells(sample, at)) for at in range(3))
    if all(map(_ARROW.fullmatch, middle)):
        return True
    if all(map(is_value, left & right)):
        return False
    if are_dates(middle) and not are_dates(left):
        return True
    return named and simplified(sample.columns[1]) in _RELATION_NAMES and middle.isdisjoint(left | right)


def columns_before_ends(sample: pd.DataFrame, first: list[str]) -> int:
    """Count the columns of row numbers, dates and record numbers that stand before the source."""
    # R and pandas leave row numbers unnamed, and pandas both ends of a stacked matrix.
    is_stacked = first[:2] == ["", ""] and len(first) == sample.shape[1] == 3
    skipped = int(not first[0] and not is_stacked and sample.shape[1] > 2)
    return skipped + leading_bookkeeping(sample.iloc[:, skipped:])


def leading_bookkeeping(sample: pd.DataFrame) -> int:
    """Count the columns of dates and record numbers at the start of a table."""
    count, width = 0, min(sample.shape[1], MOST_LEADING)
    while count + 2 < width and simplified(sample.columns[count + 2]) not in WEIGHT_NAMES:
        own, source, target = (set(_cells(sample, count + step)) for step in range(3))
        if are_dates(target) and count + 3 < sample.shape[1]:  # a date may stand between the ends
            target = set(_cells(sample, count + 3))
        is_record_number = (
            len(own) == len(sample) and _share_words(source, target) and not own & (source | target)
        )
        is_named = simplified(sample.columns[count]) in BOOKKEEPING_NAMES
        if not (is_named or is_record_number or are_dates(own) or _precedes_bookkeeping(sample, count)):
            break
        count += 1
    return count


def _precedes_bookkeeping(sample: pd.DataFrame, at: int) -> bool:
    """Whether the column labels records, with their dates or further numbers between it and the ends."""
    own, last = _cells(sample, at), min(sample.shape[1], MOST_LEADING) - 2
    is_serial, dated = are_serial_numbers(own), False
    for start in range(at + 2, last + 1):
        between = _cells(sample, start - 1)
        if are_dates(between) or simplified(sample.columns[start - 1]) in DATE_NAMES:
            dated = True
        elif not (is_serial and (dated or are_serial_numbers(between))):
            return False
        if simplified(sample.columns[start + 1]) in WEIGHT_NAMES:
            return False
        source, target = set(_cells(sample, start)), set(_cells(sample, start + 1))
        if _share_words(set(own), source | target):
            return False
        if _share_words(source, target) and (dated or len(source & target) >= _FEWEST_SHARED_NAMES):
            return set(own).isdisjoint((source | target) - {""})
        if dated and is_serial:
            return True
    return False


def _cells(sample: pd.DataFrame, at: int) -> list[str]:
    cells = sample.iloc[:, at]
    return ["" if gap else str(cell) for cell, gap in zip(cells, cells.isna(), strict=True)]


def _share_words(first: set[str], second: set[str]) -> bool:
    """Whether both have a cell with letters in common. Two columns of small numbers meet by chance."""
    return any(re.search(r"[^\W\d]", cell) for cell in first & second)
