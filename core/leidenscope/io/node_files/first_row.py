"""Checks tables that are matched to the nodes by their order, whose first row may be a header after all."""

from collections import Counter
from collections.abc import Sequence

from ...errors import InputError, counted, examples_of
from ..context import ReadContext
from ..tables.header_words import is_node_column_name
from ..tables.numbers import MISSING, looks_numeric

_MIN_NODES = 3  # among fewer, every row is unlike the others
_MIN_ROWS_BELOW = 10  # among fewer, a label that occurs once is no surprise


def check_first_row(columns: Sequence[Sequence[str]], context: ReadContext) -> None:
    """Refuse or note a first row that looks like a header, in a table with as many rows as nodes.

    If it is a header, a row is missing, and the values before that row would land on the wrong nodes.
    """
    first, n_nodes = [column[0] for column in columns], len(columns[0])
    is_plainly_data = any(column[0].casefold() in MISSING or column[0] in column[1:] for column in columns)
    if n_nodes < _MIN_NODES or is_plainly_data:
        return
    if len("".join(first)) > 1 and any(map(_starts_with_column_name, columns)):
        raise InputError(
            f"The first row, {examples_of(first)}, looks like a header. That leaves {n_nodes - 1:,} rows for "
            f"{counted(n_nodes, 'node')}. Add the missing row, or else a header above this one.",
            code="wrong-count",
        )
    could_be_header = all(cell == str(at) or not looks_numeric(cell) for at, cell in enumerate(first))
    if could_be_header and any(map(_stands_out, columns)):
        context.note(
            f"The first row, {examples_of(first)}, is unlike the others, and was read as the first node's. "
            "If it is a header, a row is missing, and the values before the gap are on the wrong nodes.",
            code="first-row-unlike",
        )


def _starts_with_column_name(column: Sequence[str]) -> bool:
    """Whether only the first cell is a usual column name. `Visual network` above `Default network` is not."""
    return is_node_column_name(column[0]) and not any(map(is_node_column_name, set(column[1:])))


def _stands_out(column: Sequence[str]) -> bool:
    """Whether the first cell is a word above numbers, or the only label that occurs once."""
    below = Counter(cell for cell in column[1:] if cell.casefold() not in MISSING)
    is_text_above_numbers = not looks_numeric(column[0]) and all(map(looks_numeric, below))
    is_only_single = below.total() >= _MIN_ROWS_BELOW and min(below.values()) > 1
    return bool(below) and (is_text_above_numbers or is_only_single)
