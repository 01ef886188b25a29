"""Whether the first row of a node table or a reference names its columns."""

import re
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from ...errors import InputError, counted, examples_of
from ..reading import Reading
from ..tables.columns import simplified
from ..tables.numbers import MISSING, looks_numeric
from ..tables.table import Table
from .matching import locate

_HEADER_WORDS = re.compile(
    r"(node|roi|region|vertex|parcel)?(id|name|label|index|node)s?\d?|[xyz]|"
    r".*(community|cluster|group|class|module|membership|partition|category|network)(id|label)?"
)
_ENOUGH_ROWS = 10  # among fewer, a label that occurs once is no surprise


def is_header_word(cell: str) -> bool:
    return _HEADER_WORDS.fullmatch(simplified(cell)) is not None


def starts_with_header(table: Table, ids: pd.Index) -> bool:
    first, rest = table.rows[0], table.rows[1:]
    if table.named or not first[0]:
        return True
    if first == list(map(str, range(len(first)))) and len(first) > 1 and table.line_count == len(ids) + 1:
        return True  # pandas' names for unnamed columns
    is_row = locate(first[:1], ids)[0] >= 0 or (first[0].isdecimal() and any(map(looks_numeric, first[1:])))
    if is_row and not is_header_word(first[-1]):
        return False
    recurring = {cell for row in rest for cell in row}
    if any(is_header_word(cell) and cell not in recurring for cell in first):
        return not (first[0].isdecimal() and all(row[0].isdecimal() for row in rest))
    for position, cell in enumerate(first):
        below = [row[position] for row in rest if position < len(row) and row[position]]
        if (
            below
            and all(map(looks_numeric, below))
            and cell.casefold() not in MISSING
            and not looks_numeric(cell)
        ):
            return True
    columns = [[row[at] for row in rest if at < len(row)] for at in range(len(first))]
    has_categories = any(0 < len(set(column)) <= 0.6 * len(column) for column in columns)
    if has_categories and not any(cell in recurring or cell in ids or looks_numeric(cell) for cell in first):
        return table.line_count != len(ids) or any((locate(column, ids) >= 0).any() for column in columns)
    return table.line_count == len(ids) + 1 and not any(map(looks_numeric, first[:1]))


def check_first_row(columns: Sequence[Sequence[str]], reading: Reading) -> None:
    """For one row a node and no header: a header above one row too few would shift every node."""
    first, n_nodes = [column[0] for column in columns], len(columns[0])
    if n_nodes < 3 or any(column[0].casefold() in MISSING or column[0] in column[1:] for column in columns):
        return
    if len("".join(first)) > 1 and any(map(_is_named, columns)):
        raise InputError(
            f"The first row, {examples_of(first)}, looks like a header. That leaves {n_nodes - 1:,} rows for "
            f"{counted(n_nodes, 'node')}. Add the missing row, or else a header above this one."
        )
    could_be_header = all(cell == str(at) or not looks_numeric(cell) for at, cell in enumerate(first))
    if could_be_header and any(map(_stands_out, columns)):
        reading.notes.append(
            f"The first row, {examples_of(first)}, is unlike the others, and was read as the first node's. "
            "If it is a header, a row is missing, and the values before the gap are on the wrong nodes."
        )


def _is_named(column: Sequence[str]) -> bool:
    """'Visual network' is no header above 'Default network'."""
    return is_header_word(column[0]) and not any(map(is_header_word, set(column[1:])))


def _stands_out(column: Sequence[str]) -> bool:
    below = Counter(cell for cell in column[1:] if cell.casefold() not in MISSING)
    is_text_above_numbers = not looks_numeric(column[0]) and all(map(looks_numeric, below))
    is_only_single = below.total() >= _ENOUGH_ROWS and min(below.values()) > 1
    return bool(below) and (is_text_above_numbers or is_only_single)
