"""Which columns of an edge list are the two ends."""

import re
from collections.abc import Hashable
from itertools import pairwise

import numpy as np
import pandas as pd

from ...errors import InputError, examples_of, quoted
from ..reading import Reading
from ..tables.columns import (
    MOST_LEADING,
    are_dates,
    are_serial_numbers,
    end_columns,
    leading_bookkeeping,
    named_column,
    plain_weight_column,
    simplified,
)
from ..tables.grid import texts
from ..tables.lines import is_value

_ARROW = re.compile(r"<?[-=\u2013\u2014]{1,3}>?|[→↔]")
_RELATION_NAMES = ("relation", "relationship", "predicate", "interaction", "type", "weight")


def number_in(cell: str) -> float:
    try:
        return float(cell.replace(",", ".").replace("\u2212", "-"))
    except ValueError:
        return np.nan


def columns_before_ends(sample: pd.DataFrame, first: list[str]) -> int:
    # R and pandas leave row numbers unnamed, and pandas both ends of a stacked matrix.
    is_stacked = first[:2] == ["", ""] and len(first) == sample.shape[1] == 3
    skipped = int(not first[0] and not is_stacked and sample.shape[1] > 2)
    return skipped + leading_bookkeeping(sample.iloc[:, skipped:])


def find_ends(
    sample: pd.DataFrame, first: list[str], named: bool, reading: Reading
) -> tuple[Hashable, Hashable]:
    """The source and target columns. `first` is the table's first row, a header if `named`."""
    names: list[Hashable] = list(sample.columns)
    usual = end_columns(names)
    skipped = columns_before_ends(sample, first)
    asked = [
        None if name is None else named_column(names, name, purpose)
        for name, purpose in ((reading.source, "source"), (reading.target, "target"))
    ]
    plain = names[skipped:]
    if usual is None and asked == [None, None] and len(plain) > 2:
        if _stands_between(sample[plain[:3]], named):
            plain.append(plain.pop(1))
        elif reading.layout != "two-mode":
            _check_first_column(sample[plain[:3]], named)
            _check_later_columns(sample[plain[:MOST_LEADING]])
    spare = [name for name in (*(usual or ()), *plain, *names[:skipped]) if name not in asked]
    spare.sort(key=lambda name: simplified(name) == "weight")
    source, target = (spare.pop(0) if name is None else name for name in asked)
    if None in asked and "weight" in (simplified(source), simplified(target)):
        raise InputError(f"A source or target column is missing. There are: {examples_of(names, 12)}.")
    if source == target:
        raise InputError(f"Source and target are both {quoted(source)}. Choose two different columns.")
    if usual is None and None in asked and ([source, target] != names[:2] or (named and len(names) > 2)):
        reading.notes.append(f"Edges run from {quoted(source)} to {quoted(target)}.")
    return source, target


def _stands_between(sample: pd.DataFrame, named: bool) -> bool:
    """Whether the second column is an arrow, a relation or a date, as in `ash -> elm` or `ash likes elm`."""
    names = list(sample.columns)
    left, middle, right = (set(map(str, sample[name])) for name in names)
    if all(map(_ARROW.fullmatch, middle)):
        return True
    share_words = not all(map(is_value, left & right))
    if are_dates(middle) and not are_dates(left):
        if share_words:
            return True
        if not _span_alike(left, right) or plain_weight_column(names[2:]) is not None:
            return False
    elif middle & (left | right) or not share_words:
        return False
    elif named:
        return simplified(names[1]) in _RELATION_NAMES
    raise InputError(
        f"The edges could end in the second column, {examples_of(sorted(middle))}, or in the third, which "
        "names the same nodes as the first. Set the option 'target'.",
        answers={
            "They end in the third column": {"source": names[0], "target": names[2]},
            "They end in the second column": {"source": names[0], "target": names[1]},
        },
    )


def _check_first_column(sample: pd.DataFrame, named: bool) -> None:
    """A subject, a weight or a row number may stand before the ends."""
    names = list(sample.columns)
    own, left, right = (list(map(str, sample[name])) for name in names)
    shared = set(left) & set(right)
    apart = set(own).isdisjoint(left + right)
    if not all(map(is_value, shared)):
        doubtful = apart and 3 * len(shared) >= min(len(set(left)), len(set(right)))
    elif named:
        doubtful = apart and _span_alike(set(left), set(right)) and are_serial_numbers(own)
        doubtful = doubtful and plain_weight_column(names[2:]) is None
    else:
        counts = any(own == [str(start + at) for at in range(len(own))] for start in (0, 1))
        doubtful = counts and bool(shared) and _are_sorted_pairs(left, right)
        # A tree lists each child in turn, after its parent.
        doubtful = doubtful and any(number_in(a) <= number_in(b) for a, b in zip(own, left, strict=True))
    if doubtful:
        raise _ends_question(names[:2], names[1:])


def _check_later_columns(sample: pd.DataFrame) -> None:
    """After a record number, a ledger may have any columns before the two that name the same nodes."""
    names = list(sample.columns)
    own, second, *later = (texts(sample[name].tolist()) for name in names)
    if not are_serial_numbers(own) or not set(own).isdisjoint(filter(None, second)):
        return
    words = [{cell for cell in set(cells) if not is_value(cell)} for cells in later]
    for at, (left, right) in enumerate(pairwise(words), 2):
        if _span_alike(left, right) and not are_dates(left) and left.isdisjoint(own + second):
            raise _ends_question(names[:2], names[at : at + 2])


def _ends_question(first: list[str], later: list[str]) -> InputError:
    return InputError(
        f"The edges could start in {quoted(first[0])}, or in {quoted(later[0])}, which names the same "
        f"nodes as {quoted(later[1])}. Set the options 'source' and 'target'.",
        answers={
            f"From {quoted(source)} to {quoted(target)}": {"source": source, "target": target}
            for source, target in (later, first)
        },
    )


def _span_alike(left: set[str], right: set[str]) -> bool:
    """As two columns of the same nodes do, while small counts meet only the first few ids."""
    return len(left & right) >= max(3, len(left) / 3, len(right) / 3)


def _are_sorted_pairs(left: list[str], right: list[str]) -> bool:
    """As programs list edges: each pair once, without loops, in order or among few nodes."""
    if len(left) < 5 or not all(map(str.isdecimal, left + right)):
        return False
    pairs = list(zip(map(number_in, left), map(number_in, right), strict=True))
    if len(set(pairs)) < len(pairs) or len(set(left)) == len(left) or any(a == b for a, b in pairs):
        return False
    return pairs == sorted(pairs) or all(a < b for a, b in pairs) or len({*left, *right}) < 0.7 * len(pairs)
