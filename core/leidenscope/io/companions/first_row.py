"""A warning for tables that are matched to the nodes by their order: the first row may be a header."""

from collections import Counter
from collections.abc import Sequence

from ...errors import InputError, counted, examples_of
from ..reading import Reading
from ..tables.header_words import names_a_node_column
from ..tables.numbers import MISSING, looks_numeric

_FEWEST_NODES = 3  # among fewer, every row is unlike the others
_ENOUGH_ROWS = 10  # among fewer, a label that occurs once is no surprise


def check_first_row(columns: Sequence[Sequence[str]], reading: Reading) -> None:
    """Check a table with one row for each node. A header above one row too few would shift every node."""
    first, n_nodes = [column[0] for column in columns], len(columns[0])
    if n_nodes < _FEWEST_NODES or any(
        column[0].casefold() in MISSING or column[0] in column[1:] for column in columns
    ):
        return
    if len("".join(first)) > 1 and any(map(_is_named, columns)):
        raise InputError(
            f"The first row, {examples_of(first)}, looks like a header. That leaves {n_nodes - 1:,} rows for "
            f"{counted(n_nodes, 'node')}. Add the missing row, or else a header above this one.",
            code="wrong-count",
        )
    could_be_header = all(cell == str(at) or not looks_numeric(cell) for at, cell in enumerate(first))
    if could_be_header and any(map(_stands_out, columns)):
        reading.note(
            f"The first row, {examples_of(first)}, is unlike the others, and was read as the first node's. "
            "If it is a header, a row is missing, and the values before the gap are on the wrong nodes.",
            code="first-row-unlike",
        )


def _is_named(column: Sequence[str]) -> bool:
    """'Visual network' is no header above 'Default network'."""
    return names_a_node_column(column[0]) and not any(map(names_a_node_column, set(column[1:])))


def _stands_out(column: Sequence[str]) -> bool:
    below = Counter(cell for cell in column[1:] if cell.casefold() not in MISSING)
    is_text_above_numbers = not looks_numeric(column[0]) and all(map(looks_numeric, below))
    is_only_single = below.total() >= _ENOUGH_ROWS and min(below.values()) > 1
    return bool(below) and (is_text_above_numbers or is_only_single)
