"""Whether a table is an edge list, or only looks like one."""

import re
from itertools import groupby

import numpy as np

from ...errors import quoted
from ..tables.columns import (
    distinct_names,
    end_columns,
    padded,
    plain_weight_column,
    simplified,
)
from ..tables.grid import Cells
from ..tables.lines import is_value
from ..tables.numbers import looks_numeric
from .ends import columns_before_ends, number_in
from .fit import Evidence, Fit
from .headers import cytoscape_column, has_familiar_header, rows_repeat_header

_FRACTIONS = "Its first two columns hold fractions, which ids rarely are."
_WIDE = 8  # from this many columns of nothing but numbers, a table is rarely an edge list


def fit(table: Cells) -> Fit:
    if declares_edges(table):
        return Fit(Evidence.CERTAIN, "it names a source and a target")
    if table.widest < 2:
        return Fit(Evidence.AGAINST, one_column(table))
    if doubt := _doubt(table):
        return Fit(Evidence.POSSIBLE, doubt)
    return Fit(Evidence.LIKELY, "its first two columns can be nodes")


def one_column(table: Cells) -> str:
    return (
        f"An edge list needs two columns, and {quoted(table.rows[0][0])} makes one. If the cells are "
        "separated in an unusual way, set the option 'separator'."
    )


def declares_edges(table: Cells) -> bool:
    """By KONECT's first line, or by a header that names the ends."""
    first = table.rows[0]
    is_konect = any(re.match(r"%\s*(a?sym|bip)\b", remark) for remark in table.remarks)
    if is_konect or cytoscape_column(table.rows[:2]):
        return True
    if (named := end_columns(first)) is None or rows_repeat_header(table.rows):
        return False
    # V1 and V2, or i and j, may be only the first of many columns that are named alike.
    source = simplified(named[0])
    third = source[:-1] + {"1": "3", "a": "c"}.get(source[-1], "-")
    return third not in map(simplified, first) and not (len(source) == 1 and len(first) >= _WIDE)


def has_repeated_sources(table: Cells) -> bool:
    """In a table of rows against columns, each label starts one row."""
    first = table.rows[0]
    if declares_edges(table) or plain_weight_column(first[2:3]) is not None:
        return True
    sources = [row[0] for row in table.rows[1:]]
    if not first[0]:
        return has_familiar_header(table)
    return len(set(sources)) < len(sources) or (table.widest == 3 and has_familiar_header(table))


def _doubt(table: Cells) -> str | None:
    """Why the columns that would be the ends look like measurements instead."""
    first, width = table.rows[0], table.widest
    headed = table.named or not all(map(is_value, first[1:])) or not first[0]
    maybe_headed = len(table.rows) > 20 and first == list(map(str, range(width)))
    rows = [row[:60] for row in table.rows[headed or maybe_headed :]]
    if not rows:
        return None
    names = distinct_names(first if headed else [], min(width, 60))
    sample = padded(rows, names)
    if rows_repeat_header(table.rows):
        return "Its rows and columns have the same labels."
    ticked = width > 2 and {cell.casefold() for row in rows for cell in row[1:]} <= {"", "x"}
    skipped = 0 if ticked else columns_before_ends(sample, first)
    columns = [sample[name].tolist() for name in names[skipped:]]
    if len(columns) < 2:
        return None
    familiar = headed and has_familiar_header(table)
    if not all(is_value(cell) for column in columns[1:] for cell in column[:-1]):
        if headed and (usual := end_columns(names)):  # which would be read as the ends
            columns = [sample[name].tolist() for name in usual]
            familiar = False
        fractions = all(2 * sum(map(_is_fraction, column)) > len(column) for column in columns[:2])
        points = fractions and not familiar and len({*columns[0], *columns[1]}) > 1.2 * len(rows) + 1
        return _FRACTIONS if points else None
    if skipped and not all(map(is_value, sample[names[0]])) and not first[0] and not familiar:
        return "Its rows are labelled, as those of an edge list are not."
    sources, targets = columns[:2]
    if not all(map(is_value, sources)):
        if len(columns) == 2 or len(set(sources)) < len(sources):
            return None
        below_years = targets[len(rows) > 3 and not headed :]  # a header of numbers looks like a row
        measured = set(below_years) <= {"", "0", "1", "x", "X"} or any(map(_is_fraction, targets))
        measured = measured or len(columns) >= _WIDE
        unnamed = plain_weight_column(names[2:]) is None and (headed or len(columns) > 3)
        if (measured and len(rows) > 1) or (unnamed and len(rows) > 2 and not (familiar and width == 3)):
            return "Each row has a label of its own and then only numbers."
        return None
    return _doubt_about_numbers(columns, table, unfamiliar=headed and not familiar, familiar=familiar)


def _is_fraction(cell: str) -> bool:
    return looks_numeric(cell) and not number_in(cell).is_integer()


def _doubt_about_numbers(
    columns: list[list[str]], table: Cells, unfamiliar: bool, familiar: bool
) -> str | None:
    numbers = np.array([[number_in(cell) for cell in column] for column in columns[:3]])
    ends, count = numbers[:2], len(columns[0])
    pairs = list(zip(*columns[:2], strict=True))
    ids = set(columns[0]) | set(columns[1])
    loops, repeats = sum(source == target for source, target in pairs), count - len(set(pairs))
    known = ends[np.isfinite(ends)]
    sorted_by_node = any(
        1 < len(list(groupby(column))) == len(set(column)) < 0.8 * count for column in columns[:2]
    )
    recurring = len(ids) <= 1.2 * count + 1
    dense = len(known) > 0 and known.min() in (0, 1) and len(ids) >= 0.8 * known.max()
    tidy = sorted_by_node or (not loops and (dense or (not repeats and (recurring or not table.complete))))

    if len(set(known[known < 0])) > 1 and not (familiar and tidy):
        return "Its first two columns hold negative numbers, which ids rarely are."
    if (known != known.round()).any() and not (tidy and len(ids) <= count > 2 and known.min() >= 0):
        return _FRACTIONS
    if len(columns) >= _WIDE and not (
        tidy and (familiar or not table.complete) and len(columns) <= 4 * _WIDE
    ):
        return "It has many columns of nothing but numbers."
    if familiar or (len(columns) == 3 and 2 * sum(map(_is_fraction, columns[2])) > count > 3):
        return None
    if (
        len(columns) > 2
        and count > 2
        and (
            len(known) < 0.8 * ends.size
            or len(ids) <= 2
            or (repeats and 5 * loops >= count and known.min() <= numbers[2].max())
        )
    ):
        return "As edges, most of its rows would be loops, repeats or incomplete."
    if len(columns) > 2 and count > 4 and ((numbers == 0).mean(axis=1) >= 0.2).all():
        return "All its columns are full of zeros."
    if len(columns) == count > 2 and (loops or len(ids) == 2 * count > 6):
        return "As edges, its rows would be loops or share no nodes."
    if count < 8 or sorted_by_node or not np.isfinite(numbers).all():
        return None
    with np.errstate(all="ignore"):
        spans, centres = np.ptp(numbers, axis=1), numbers.mean(axis=1)
        alike = (
            len(columns) > 2 and spans[2] > 0.7 * spans[0] and abs(centres[2] - centres[0]) < 0.3 * spans[0]
        )
        # Measurements crowd around a level, and ids do not.
        middle = abs(centres - numbers.min(axis=1) - spans / 2) < 0.2 * spans
        crowded = (numbers.std(axis=1) < 0.26 * spans) & middle & (numbers.min(axis=1) > 1)
    if (unfamiliar and (alike or not tidy)) or (count >= 20 and crowded.all() and (alike or not tidy)):
        return "Its columns vary like measurements, and nothing names them as a source and a target."
    return None
