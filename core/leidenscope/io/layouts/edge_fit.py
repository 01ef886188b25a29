"""Decides whether a table is an edge list, or only looks like one.

Any table of two columns or more can be read as edges. What speaks against that reading is that the columns
which would be the ends behave like measurements, and not like ids.
"""

import re
from itertools import groupby

import numpy as np

from ...errors import quoted
from ...messages import Message
from ..tables.cells import is_fraction, is_value, number_in, rows_below_header
from ..tables.columns import distinct_names, find_end_columns, find_weight_column, padded_frame, simplify_name
from ..tables.grid import TableLike
from ..tables.header_words import (
    WEIGHTED_EDGE_WIDTH,
    cytoscape_column,
    has_familiar_header,
    rows_repeat_header,
)
from .ends import count_columns_before_ends
from .fit import Evidence, LayoutFit

_FRACTIONS_OBJECTION = "Its first two columns hold fractions, which ids rarely are."
_COLUMNS_SAMPLED = 60  # a matrix may have thousands, and these show what they hold
_MANY_COLUMNS = 8  # from this many columns of nothing but numbers, a table is rarely an edge list
_MAX_NUMBER_COLUMNS = 32  # and beyond this many it is none, however much its first two look like edges
_MAX_IDS_PER_ROW = 1.2  # in a graph the nodes recur, so it has hardly more of them than edges
_LARGE_SHARE = 0.8  # of the rows or the ids, where a few exceptions are to be expected
_NOTABLE_SHARE = 0.2  # of the cells; an edge list has fewer loops than this, and fewer zeros
_FEW_ROWS = 4  # so few rows show nothing by their shares
# Spreads and means say little below the first number of rows, and are reliable from the second.
_ROWS_FOR_SPREAD, _MANY_ROWS = 8, 20
# A third column is like the first if it spans most of its range, around nearly the same centre.
_SIMILAR_SPAN, _SIMILAR_CENTRE = 0.7, 0.3
# Evenly spread ids have a deviation of 0.29 of their range. Measurements crowd around their middle.
_CROWDED_DEVIATION, _CROWDED_CENTRE = 0.26, 0.2


def assess(table: TableLike) -> LayoutFit:
    """Say how well the table fits the layout of an edge list."""
    if declares_edges(table):
        return LayoutFit(Evidence.CERTAIN, "it names a source and a target")
    if table.n_columns < 2:
        return LayoutFit(Evidence.AGAINST, objection=one_column_message(table))
    if objection := _find_objection(table):
        return LayoutFit(Evidence.POSSIBLE, objection=Message(objection, code="unlike-edges"))
    return LayoutFit(Evidence.LIKELY, "its first two columns can be nodes")


def one_column_message(table: TableLike) -> Message:
    """Return the message for a table that has a single column."""
    return Message(
        f"An edge list needs two columns, and {quoted(table.rows[0][0])} makes one.",
        code="one-column",
        advice="If the cells are separated in an unusual way, set {option:separator}.",
    )


def declares_edges(table: TableLike) -> bool:
    """Whether KONECT's first line, or a header that names the ends, says that the rows are edges."""
    first = table.rows[0]
    is_konect = any(re.match(r"%\s*(a?sym|bip)\b", comment) for comment in table.comments)
    if is_konect or cytoscape_column(table.rows[:2]):
        return True
    if (end_names := find_end_columns(first)) is None or rows_repeat_header(table.rows):
        return False
    # V1 and V2, or i and j, may be only the first of many columns that are named alike.
    source = simplify_name(end_names[0])
    next_suffix = {"1": "3", "a": "c"}.get(source[-1])
    has_third = next_suffix is not None and source[:-1] + next_suffix in map(simplify_name, first)
    is_one_of_many_letters = len(source) == 1 and len(first) >= _MANY_COLUMNS
    return not has_third and not is_one_of_many_letters


def has_repeated_sources(table: TableLike) -> bool:
    """Whether a node may start several rows, as it never does in a table of rows against columns."""
    first = table.rows[0]
    if declares_edges(table) or find_weight_column(first[2:3]) is not None:
        return True
    sources = [row[0] for row in table.rows[1:]]
    if not first[0]:
        return has_familiar_header(table)
    return len(set(sources)) < len(sources) or (
        table.n_columns == WEIGHTED_EDGE_WIDTH and has_familiar_header(table)
    )


def _find_objection(table: TableLike) -> str | None:
    """Return why the columns that would be the ends look like measurements instead, if they do."""
    first, width = table.rows[0], table.n_columns
    # A first row that may be a header is left out of the sample. Whether it is one is settled later.
    has_words = table.is_headed or not all(map(is_value, first[1:])) or not first[0]
    may_be_pandas = len(table.rows) > _MANY_ROWS and first == list(map(str, range(width)))
    rows = [row[:_COLUMNS_SAMPLED] for row in rows_below_header(table.rows, has_words or may_be_pandas)]
    if not rows:
        return None
    if rows_repeat_header(table.rows):
        return "Its rows and columns have the same labels."
    names = distinct_names(first if has_words else [], min(width, _COLUMNS_SAMPLED))
    sample = padded_frame(rows, names)
    holds_only_ticks = width > 2 and {cell.casefold() for row in rows for cell in row[1:]} <= {"", "x"}
    skipped = 0 if holds_only_ticks else count_columns_before_ends(sample, first)
    columns = [sample[name].tolist() for name in names[skipped:]]
    if len(columns) < 2:
        return None
    is_familiar = has_words and has_familiar_header(table)
    if not all(is_value(cell) for column in columns[1:] for cell in column[:-1]):
        if has_words and (end_names := find_end_columns(names)):  # which would be read as the ends
            columns, is_familiar = [sample[name].tolist() for name in end_names], False
        return _FRACTIONS_OBJECTION if not is_familiar and _are_coordinates(*columns[:2]) else None
    if skipped and not all(map(is_value, sample[names[0]])) and not first[0] and not is_familiar:
        return "Its rows are labelled, as those of an edge list are not."
    if not all(map(is_value, columns[0])):
        has_weights = find_weight_column(names[2:]) is not None
        is_unexplained = not has_weights and (has_words or len(columns) > WEIGHTED_EDGE_WIDTH)
        is_unexplained = is_unexplained and not (is_familiar and width == WEIGHTED_EDGE_WIDTH)
        return _objection_to_labelled_rows(columns, has_words, is_unexplained)
    return _NumberColumns(columns, table.is_complete).find_objection(has_words, is_familiar)


def _are_coordinates(first: list[str], second: list[str]) -> bool:
    """Whether two columns hold fractions that hardly recur, as coordinates do."""
    fractions = all(sum(map(is_fraction, column)) > len(column) / 2 for column in (first, second))
    return fractions and len({*first, *second}) > _MAX_IDS_PER_ROW * len(first) + 1


def _objection_to_labelled_rows(
    columns: list[list[str]], has_words: bool, is_unexplained: bool
) -> str | None:
    """Judge a table that has a word and then only numbers in each row.

    `is_unexplained` says that nothing in a header accounts for those numbers as a target and a weight.
    """
    sources, targets = columns[:2]
    if len(columns) == 2 or len(set(sources)) < len(sources):
        return None
    may_have_header_of_numbers = len(sources) >= _FEW_ROWS and not has_words  # such as years
    cells = rows_below_header(targets, may_have_header_of_numbers)
    are_ticks = set(cells) <= {"", "0", "1", "x", "X"}
    are_measurements = are_ticks or any(map(is_fraction, targets)) or len(columns) >= _MANY_COLUMNS
    if (are_measurements and len(sources) > 1) or (is_unexplained and len(sources) > 2):
        return "Each row has a label of its own and then only numbers."
    return None


class _NumberColumns:
    """The columns of a table that holds nothing but numbers, with what its first two would be as edges.

    Attributes:
        numbers: The first three columns as floats, one in each row of the array.
        ends: The finite numbers of the first two columns, which would be the ids.
        sorted_by_node: Whether a column keeps the rows of each node together, as programs write edges.
    """

    def __init__(self, columns: list[list[str]], is_complete: bool) -> None:
        self.columns, self.is_complete, self.n_rows = columns, is_complete, len(columns[0])
        self.numbers = np.array(
            [[number_in(cell) for cell in column] for column in columns[:WEIGHTED_EDGE_WIDTH]]
        )
        self.ends = self.numbers[:2][np.isfinite(self.numbers[:2])]
        self.n_ids = len({*columns[0], *columns[1]})
        pairs = list(zip(*columns[:2], strict=True))
        self.n_loops, self.n_repeats = sum(a == b for a, b in pairs), self.n_rows - len(set(pairs))
        self.sorted_by_node = any(
            1 < len(list(groupby(column))) == len(set(column)) < _LARGE_SHARE * self.n_rows
            for column in columns[:2]
        )

    @property
    def looks_like_edges(self) -> bool:
        """Whether the pairs are listed as programs list edges."""
        ends = self.ends
        recurring = self.n_ids <= _MAX_IDS_PER_ROW * self.n_rows + 1
        numbered = len(ends) > 0 and ends.min() in (0, 1) and self.n_ids >= _LARGE_SHARE * ends.max()
        once_each = not self.n_repeats and (recurring or not self.is_complete)
        return self.sorted_by_node or (not self.n_loops and (numbered or once_each))

    def find_objection(self, has_words: bool, is_familiar: bool) -> str | None:
        """Return why the first two columns are unlikely to be ids, or None.

        `has_words` says that the table has a header, and `is_familiar` that it reads like that of an edge
        list.
        """
        ends, width, like_edges = self.ends, len(self.columns), self.looks_like_edges
        if len(set(ends[ends < 0])) > 1 and not (is_familiar and like_edges):
            return "Its first two columns hold negative numbers, which ids rarely are."
        # Ids may have a point, as section numbers do, if they recur and none is negative.
        has_fractions = (ends != ends.round()).any()
        ids_recur = self.n_rows > 2 and self.n_ids <= self.n_rows
        if has_fractions and not (like_edges and ids_recur and ends.min() >= 0):
            return _FRACTIONS_OBJECTION
        may_be_wide = like_edges and (is_familiar or not self.is_complete) and width <= _MAX_NUMBER_COLUMNS
        if width >= _MANY_COLUMNS and not may_be_wide:
            return "It has many columns of nothing but numbers."
        has_weights = (
            width == WEIGHTED_EDGE_WIDTH
            and self.n_rows >= _FEW_ROWS
            and sum(map(is_fraction, self.columns[2])) > self.n_rows / 2
        )
        if is_familiar or has_weights:
            return None
        if width > 2 and (objection := self._objection_to_rows()):
            return objection
        if self._vary_like_measurements(has_words):
            return "Its columns vary like measurements, and nothing names them as a source and a target."
        return None

    def _objection_to_rows(self) -> str | None:
        """Return why the rows look like those of a matrix, and not like edges, or None."""
        ends, n_rows = self.ends, self.n_rows
        is_incomplete = len(ends) < _LARGE_SHARE * 2 * n_rows  # each row should have two ends
        are_loops_and_repeats = (
            self.n_repeats
            and self.n_loops >= _NOTABLE_SHARE * n_rows
            and ends.size
            and ends.min() <= self.numbers[2].max()
        )
        if n_rows > 2 and (is_incomplete or self.n_ids <= 2 or are_loops_and_repeats):
            return "As edges, most of its rows would be loops, repeats or incomplete."
        if n_rows > _FEW_ROWS and ((self.numbers == 0).mean(axis=1) >= _NOTABLE_SHARE).all():
            return "All its columns are full of zeros."
        if len(self.columns) == n_rows and (
            self.n_loops or (self.n_ids == 2 * n_rows and n_rows >= _FEW_ROWS)
        ):
            return "As edges, its rows would be loops or share no nodes."
        return None

    def _vary_like_measurements(self, has_words: bool) -> bool:
        """Whether the columns are spread like readings of one quantity, and not like ids."""
        numbers = self.numbers
        if self.n_rows < _ROWS_FOR_SPREAD or self.sorted_by_node or not np.isfinite(numbers).all():
            return False
        spans, centres, lowest = np.ptp(numbers, axis=1), numbers.mean(axis=1), numbers.min(axis=1)
        third_is_alike = (
            len(numbers) > 2
            and spans[2] > _SIMILAR_SPAN * spans[0]
            and abs(centres[2] - centres[0]) < _SIMILAR_CENTRE * spans[0]
        )
        is_central = abs(centres - lowest - spans / 2) < _CROWDED_CENTRE * spans
        crowded = (numbers.std(axis=1) < _CROWDED_DEVIATION * spans) & is_central & (lowest > 1)
        is_suspect = has_words or (self.n_rows >= _MANY_ROWS and bool(crowded.all()))
        return is_suspect and (bool(third_is_alike) or not self.looks_like_edges)
