"""Decides whether the first row of a table is a header.

`has_header` is the one detector, for edge lists, lists of neighbours, node tables and matrices alike. It asks
a series of clues in turn. Each clue answers True for a header, False for data, or None if it cannot tell, and
the first answer counts. `_CLUES` says which clues apply to which kind of table.

A clue that can only speak for a header ends in `or None`, so that its False does not count as an answer.
"""

import re
from collections import Counter
from collections.abc import Callable
from functools import cached_property
from itertools import takewhile
from typing import Literal

import pandas as pd

from ...errors import InputError, examples_of
from .cells import column_of, is_gap, is_value
from .columns import find_end_columns
from .grid import TableLike
from .header_words import (
    WEIGHTED_EDGE_WIDTH,
    Row,
    are_usual_end_names,
    cytoscape_column,
    has_familiar_header,
    is_header_of_dates,
    is_header_of_ends,
    is_node_column_name,
    is_survey_header,
)
from .matching import locate
from .numbers import looks_numeric

# What one row below the header holds: an edge, a list of nodes, the description of a node, or numbers.
RowKind = Literal["edge", "list", "node", "numbers"]

_NEARLY_ALL = 0.9  # a column of numbers may have a few typing errors
_CATEGORY_SHARE = 0.6  # a column with at most this share of distinct cells holds categories
_ROWS_OF_NUMBERS_SAMPLED = 40  # of a matrix, whose rows may have thousands of cells
_MIN_ROWS = 8  # among fewer, a cell that occurs once is no surprise
_LONG_LIST = 100  # rows; above so many, a short row of whole numbers gives counts even if they are off
_YEAR = re.compile(r"(?:18|19|20)\d\d")


class _FirstRow:
    """The first row of a table, with what the clues compare it to."""

    def __init__(self, table: TableLike, kind: RowKind, ids: pd.Index | None) -> None:
        self.table, self.first, self.rest = table, table.rows[0], table.rows[1:]
        self.ids = pd.Index([]) if ids is None else ids
        self._node_columns = slice(2 if kind == "edge" else None)

    def nodes_in(self, row: Row) -> Row:
        """Return the cells of a row that would name nodes if it were data."""
        return row[self._node_columns]

    @cached_property
    def seen(self) -> Counter[str]:
        """How often the later rows name each node."""
        return Counter(cell for row in self.rest for cell in self.nodes_in(row))


def has_header(table: TableLike, kind: RowKind, ids: pd.Index | None = None) -> bool | None:
    """Return whether the first row names the columns, or None if only the user can tell.

    `ids` are the network's nodes, for a table that describes them.
    """
    if table.is_headed:
        return True
    top = _FirstRow(table, kind, ids)
    return next((answer for clue in _CLUES[kind] if (answer := clue(top)) is not None), None)


def header_question(first: Row, otherwise: str, header: str = "a header") -> InputError:
    """Return the error that asks whether the first row is a header, or what `otherwise` describes."""
    return InputError(
        f"The first row, {examples_of(first)}, could be {header} or {otherwise}.",
        code="header-or-data",
        advice="Set {option:header} to say which.",
        answers={"The first row is a header": {"header": True}, "The first row is data": {"header": False}},
    )


def _names_source_and_target(top: _FirstRow) -> bool | None:
    """Decide by usual names such as `source,target`, unless they are nodes of later rows."""
    if (end_names := find_end_columns(top.first)) is None:
        return None
    if len(str(end_names[0])) <= len("v1"):  # u and v, or i and j, are likely names for nodes too
        return not any(name in top.seen for name in end_names)
    return not top.first[0] or is_header_of_ends(top.first, top.rest)


def _was_written_by_a_program(top: _FirstRow) -> bool | None:
    """R and pandas leave the corner blank. Cytoscape and pandas' `stack` have names of their own."""
    is_stacked = top.first[1:] == ["level_1", "0"] and "level_1" not in top.seen
    return bool(not top.first[0] or is_stacked or cytoscape_column(top.table.rows[:2])) or None


def _is_a_long_row_of_words_alone(top: _FirstRow) -> bool | None:
    is_long = len(top.first) > WEIGHTED_EDGE_WIDTH
    return (not top.rest and is_long and not any(map(looks_numeric, top.first))) or None


def _is_pandas_numbering(top: _FirstRow) -> bool | None:
    """pandas calls unnamed columns 0, 1, 2, which could also be an edge from node 0 to node 1."""
    first, rest = top.first, top.rest
    if not rest or first != list(map(str, range(max(len(first), 2)))):
        return None
    if len(top.ids):
        return top.table.line_count == len(top.ids) + 1 or None
    if len(rest) > 1 and not any(cell.isdecimal() for cell in top.seen):
        return True
    # pandas writes every float with a point, and no name with one.
    columns = (column_of(rest, at) for at in range(len(first)))
    return any(
        len(cells) > 1 and all("." in cell for cell in cells) and any(cell.endswith(".0") for cell in cells)
        for cells in columns
    )


def _gives_the_numbers_of_nodes_and_edges(top: _FirstRow) -> bool | None:
    """A short row of whole numbers, such as `34 78` above 78 edges, is no edge."""
    first, rest = top.first, top.rest
    if len(rest) > 1 and all(map(str.isdecimal, first)) and len(first) < min(map(len, rest)):
        return len(first) == 1 or first[-1] == str(len(rest)) or len(rest) > _LONG_LIST
    return None


def _numbers_its_columns(top: _FirstRow) -> bool | None:
    """A header may end in choices 1, 2, 3 above names, or in years above counts."""
    words = list(takewhile(lambda cell: not is_value(cell), top.first))
    numbers = top.first[len(words) :]
    if not words or not numbers or len(top.rest) < 2 or any(word in top.seen for word in words):
        return None
    below = {cell for row in top.rest for cell in row[len(words) :] if cell}
    if len(numbers) > 1 and numbers == [str(at + 1) for at in range(len(numbers))]:
        return not any(map(looks_numeric, below)) or None
    are_years = all(map(_YEAR.fullmatch, numbers)) and numbers == sorted(set(numbers))
    # A single weight may look like a year by chance, so it needs usual words beside it.
    is_distinctive = len(numbers) > 1 or are_usual_end_names(words[:2])
    return (are_years and is_distinctive and not any(map(_YEAR.fullmatch, below))) or None


def _heads_a_survey(top: _FirstRow) -> bool | None:
    return is_survey_header(top.table.rows) or None


def _names_a_node_of_a_later_row(top: _FirstRow) -> bool | None:
    """A row is data if it has a number where nodes stand, or a node that comes up again."""
    cells = list(filter(None, top.nodes_in(top.first)))
    recurs = any(cell in top.seen or looks_numeric(cell) for cell in cells)
    return False if recurs or not top.rest else None


def _starts_with_a_node_of_the_network(top: _FirstRow) -> bool | None:
    """A row of a node table is data if it starts with a node's id or number."""
    first = top.first
    is_numbered = first[0].isdecimal() and any(map(looks_numeric, first[1:]))
    is_row = is_numbered or locate(first[:1], top.ids)[0] >= 0
    return False if is_row and not is_node_column_name(first[-1]) else None


def _has_a_word_above_dates(top: _FirstRow) -> bool | None:
    return is_header_of_dates(top.first, top.rest) or None


def _has_a_number_above_the_first_numbers(top: _FirstRow) -> bool | None:
    """A row is data if the first column of numbers has a number in this row too."""
    above_numbers = (
        cell for at, cell in enumerate(top.first) if not is_gap(cell) and _are_numbers(top.rest, at)
    )
    return False if looks_numeric(next(above_numbers, "")) else None


def _has_a_word_above_numbers(top: _FirstRow) -> bool | None:
    return bool(words_above_numbers(top.first, top.rest)) or None


def _has_a_word_above_values(top: _FirstRow) -> bool | None:
    """In a matrix, the first column may hold labels, and ticks and gaps count as numbers do."""
    rows = top.rest[:_ROWS_OF_NUMBERS_SAMPLED]

    def holds_labels(at: int) -> bool:
        return sum(not is_value(cell) for cell in column_of(rows, at)) > len(rows) / 2

    return any(not is_value(cell) and not holds_labels(at) for at, cell in enumerate(top.first) if at)


def _is_spelled_like_the_nodes(top: _FirstRow) -> bool | None:
    """Ids such as `AB-12` have a pattern, which a header does not share."""

    def pattern(cell: str) -> str:
        return re.sub(r"\d+", "0", re.sub(r"[^\W\d]", "a", cell))

    cells, patterns = top.nodes_in(top.first), set(map(pattern, top.seen))
    is_distinctive = len(patterns) <= len(cells) or not "".join(cells).isalpha()
    return False if is_distinctive and set(map(pattern, cells)) <= patterns else None


def _has_usual_words_for_both_ends(top: _FirstRow) -> bool | None:
    return are_usual_end_names(top.nodes_in(top.first)) or None


def _is_alone_among_recurring_cells(top: _FirstRow) -> bool | None:
    """An edge between two rare nodes would still have a common value in one of its other columns."""
    counts = Counter(cell for row in top.rest for cell in row)
    if len(top.rest) < _MIN_ROWS or any(cell in counts or is_value(cell) for cell in top.first):
        return None
    later_columns = (list(filter(None, column_of(top.rest, at))) for at in range(2, len(top.first)))
    return (
        any(sum(counts[cell] > 1 for cell in cells) > _NEARLY_ALL * len(cells) for cells in later_columns)
        or None
    )


def _are_categories(cells: list[str]) -> bool:
    return 0 < len(set(cells)) <= _CATEGORY_SHARE * len(cells)


def _has_a_usual_word(top: _FirstRow) -> bool | None:
    return has_familiar_header(top.table) or None


def _has_a_usual_word_for_a_node_column(top: _FirstRow) -> bool | None:
    if not any(is_node_column_name(cell) and cell not in top.seen for cell in top.first):
        return None
    return not all(row[0].isdecimal() for row in top.table.rows)


def _other_rows_have_unique_nodes_too(top: _FirstRow) -> bool | None:
    """Nodes that appear nowhere else are no sign of a header if another row has such nodes too."""
    stands_alone = any(all(top.seen[cell] == 1 for cell in top.nodes_in(row)) for row in top.rest)
    return False if stands_alone or len(top.first) == 1 else None


def _stands_above_categories(top: _FirstRow) -> bool | None:
    """The cells of a column of categories recur, and its name does not."""
    columns = [column_of(top.rest, at) for at in range(len(top.first))]
    has_categories = any(map(_are_categories, columns))
    if not has_categories or any(
        cell in top.seen or cell in top.ids or looks_numeric(cell) for cell in top.first
    ):
        return None
    return top.table.line_count != len(top.ids) or any(
        (locate(cells, top.ids) >= 0).any() for cells in columns
    )


def _leaves_one_row_for_each_node(top: _FirstRow) -> bool | None:
    """The last resort for a node table: one row more than there are nodes means a header."""
    return top.table.line_count == len(top.ids) + 1 and not looks_numeric(top.first[0])


_CLUES: dict[RowKind, tuple[Callable[[_FirstRow], bool | None], ...]] = {
    "edge": (
        _names_source_and_target,
        _was_written_by_a_program,
        _is_a_long_row_of_words_alone,
        _is_pandas_numbering,
        _gives_the_numbers_of_nodes_and_edges,
        _numbers_its_columns,
        _names_a_node_of_a_later_row,
        _has_a_word_above_dates,
        _has_a_number_above_the_first_numbers,
        _has_a_word_above_numbers,
        _is_spelled_like_the_nodes,
        _has_usual_words_for_both_ends,
        _is_alone_among_recurring_cells,
        _other_rows_have_unique_nodes_too,
    ),
    "list": (
        _was_written_by_a_program,
        _heads_a_survey,
        _numbers_its_columns,
        _names_a_node_of_a_later_row,
        _has_a_usual_word,
        _has_a_word_above_numbers,
        _other_rows_have_unique_nodes_too,
    ),
    "node": (
        _was_written_by_a_program,
        _is_pandas_numbering,
        _starts_with_a_node_of_the_network,
        _has_a_usual_word_for_a_node_column,
        _has_a_word_above_numbers,
        _stands_above_categories,
        _leaves_one_row_for_each_node,
    ),
    "numbers": (_has_a_word_above_values,),
}


def _are_numbers(rows: list[Row], position: int) -> bool:
    cells = [cell for cell in column_of(rows, position) if not is_gap(cell)]
    return sum(map(looks_numeric, cells)) > _NEARLY_ALL * len(cells)


def words_above_numbers(row: Row, below: list[Row]) -> list[int]:
    """Return the positions at which the row has a word, and the rows below have numbers."""
    words = (at for at, cell in enumerate(row) if not looks_numeric(cell) and not is_gap(cell))
    return [at for at in words if _are_numbers(below, at)]
