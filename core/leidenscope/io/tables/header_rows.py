"""Recognises and joins headers of two or three rows, as when units stand below the names."""

import re
from itertools import zip_longest

from .cells import is_gap, is_value
from .columns import find_end_columns
from .header import words_above_numbers
from .header_words import MAX_LEADING_COLUMNS, Row, are_usual_end_names, rows_repeat_header
from .numbers import looks_numeric

_MAX_HEADER_ROWS = 3  # a group, a name and a unit
_ROWS_SAMPLED = 40  # enough to tell a column of numbers, and quick for the long rows of a matrix
# What stands below the name of a column as its unit or type, such as `(mm)`, `-` or `integer`.
_UNIT = re.compile(
    r"[(\[].*[)\]]|-?|(?i:units?|text|string|str|int(eger)?|float|double|num(eric|ber)|id|name)"
)


def count_header_rows(rows: list[Row]) -> int:
    """Return 2 or 3 if so many rows make up the header, as when units stand below the names. Otherwise 1."""
    for count in range(min(_MAX_HEADER_ROWS, len(rows) - 1), 1, -1):
        head, body = rows[:count], rows[count : count + _ROWS_SAMPLED]
        if looks_numeric(head[0][0]) or any(looks_numeric(cell) for row in head[1:] for cell in row):
            continue
        recurring = {cell for row in rows[count:] for cell in row[:MAX_LEADING_COLUMNS] if not is_gap(cell)}
        names_nodes = any(cell in recurring and not looks_numeric(cell) for row in head for cell in row[:2])
        if names_nodes and not rows_repeat_header(rows[count - 1 :]):  # as the labels of a matrix do
            continue
        if all(cell.startswith('{"ImportId":') for cell in head[-1]):  # Qualtrics' third row
            return count
        if all(_continues_header(head[at], head[at - 1], body) for at in range(1, count)):
            return count
    return 1


def _continues_header(row: Row, above: Row, body: list[Row]) -> bool:
    """Whether a row without numbers is more of the header, and not an edge whose weight is mistyped."""
    first_two, first_two_above = [*row, "", ""][:2], [*above, "", ""][:2]
    if all(map(_UNIT.fullmatch, first_two)) and any(first_two) and not any(map(_UNIT.fullmatch, body[0][:2])):
        return not any(map(looks_numeric, above))
    if {cell for later in body for cell in later}.isdisjoint(row) and not any(map(looks_numeric, above)):
        is_translation = find_end_columns(above) is not None and are_usual_end_names(first_two)
        if is_translation and not any(are_usual_end_names(later[:1]) for later in body):
            return True
        if "" in above[1:] and all(row) and len(set(row)) < len(row):
            return True  # the same names stand below each title that spans several columns
    words = [at for at in words_above_numbers(row, body) if not is_value(row[at])]
    # A cell that is merged over both rows is blank in one of them, or stands in both.
    is_merged = all(
        cell == upper or not cell or not upper for cell, upper in zip(first_two, first_two_above, strict=True)
    )
    return len(words) > 1 or (len(words) == 1 and is_merged)


def join_header_rows(rows: list[Row]) -> Row:
    """Return one name for each column of a header of several rows.

    A column keeps the name in the top row if no other column has it. A name that spans several columns is
    joined with the names below it, unless those tell the columns apart by themselves. So `Sender,,Receiver,`
    above `Name,Dept,Name,Dept` gives `Sender Name`, `Sender Dept` and so on.
    """
    top, *lower = rows
    names: Row = []
    spanning = ""
    for name, *below in zip_longest(top, *lower, fillvalue=""):
        if name and top.count(name) == 1 and not _spans_next_column(top, lower[0], len(names)):
            names.append(name)
            spanning = ""
            continue
        spanning = name or spanning
        distinct = (cell for cell, row in zip(below, lower, strict=True) if cell and row.count(cell) == 1)
        names.append(next(distinct, " ".join(dict.fromkeys(filter(None, [spanning, *below])))))
    return names


def _spans_next_column(top: Row, below: Row, at: int) -> bool:
    """Whether the name at this position stands above two columns, as a merged cell does."""
    is_blank_above = at + 1 >= len(top) or not top[at + 1]
    return is_blank_above and at + 1 < len(below) and bool(below[at] and below[at + 1])
