"""Whether a table is an edge list, or only looks like one.

Any table of two columns or more can be read as edges. What speaks against that reading is that the columns
which would be the ends behave like measurements, and not like ids.
"""

import re
from itertools import groupby

import numpy as np

from ...errors import quoted
from ...messages import Message
from ..tables.cells import is_fraction, is_value, number_in
from ..tables.columns import distinct_names, end_columns, padded, plain_weight_column, simplified
from ..tables.grid import Cells
from ..tables.header_words import WIDEST_BARE_EDGE, cytoscape_column, has_familiar_header, rows_repeat_header
from .ends import columns_before_ends
from .fit import Evidence, Fit

_FRACTIONS = "Its first two columns hold fractions, which ids rarely are."
_COLUMNS_SAMPLED = 60  # a matrix may have thousands, and these show what they hold
_WIDE = 8  # from this many columns of nothing but numbers, a table is rarely an edge list
_WIDEST = 32  # and beyond this many it is none, however tidy its first two are
_IDS_PER_ROW = 1.2  # in a graph the nodes recur, so it has hardly more of them than edges
_MOST = 0.8  # of the rows or the ids, where a few exceptions are to be expected
_MANY = 0.2  # of the cells; an edge list has fewer loops than this, and fewer zeros
_FEW_ROWS = 4  # so few rows show nothing by their shares
# Spreads and means say little below the first number of rows, and are reliable from the second.
_ROWS_FOR_SPREAD, _MANY_ROWS = 8, 20
# A third column is like the first if it spans most of its range, around nearly the same centre.
_SIMILAR_SPAN, _SIMILAR_CENTRE = 0.7, 0.3
# Evenly spread ids have a deviation of 0.29 of their range. Measurements crowd around their middle.
_CROWDED_DEVIATION, _CROWDED_CENTRE = 0.26, 0.2


def fit(table: Cells) -> Fit:
    if declares_edges(table):
        return Fit(Evidence.CERTAIN, "it names a source and a target")
    if table.widest < 2:
        return Fit(Evidence.AGAINST, objection=one_column(table))
    if doubt := _doubt(table):
        return Fit(Evidence.POSSIBLE, objection=Message(doubt, code="unlike-edges"))
    return Fit(Evidence.LIKELY, "its first two columns can be nodes")


def one_column(table: Cells) -> Message:
    return Message(
        f"An edge list needs two columns, and {quoted(table.rows[0][0])} makes one.",
        code="one-column",
        advice="If the cells are separated in an unusual way, set {option:separator}.",
    )


def declares_edges(table: Cells) -> bool:
    """Whether KONECT's first line, or a header that names the ends, says that the rows are edges."""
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
    """Whether a node may start several rows, as it never does in a table of rows against columns."""
    first = table.rows[0]
    if declares_edges(table) or plain_weight_column(first[2:3]) is not None:
        return True
    sources = [row[0] for row in table.rows[1:]]
    if not first[0]:
        return has_familiar_header(table)
    return len(set(sources)) < len(sources) or (
        table.widest == WIDEST_BARE_EDGE and has_familiar_header(table)
    )


def _doubt(table: Cells) -> str | None:
    """Return why the columns that would be the ends look like measurements instead, if they do."""
    first, width = table.rows[0], table.widest
    # A first row that may be a header is left out of the sample. Whether it is one is settled later.
    has_words = table.named or not all(map(is_value, first[1:])) or not first[0]
    may_be_pandas = len(table.rows) > _MANY_ROWS and first == list(map(str, range(width)))
    rows = [row[:_COLUMNS_SAMPLED] for row in table.rows[has_words or may_be_pandas :]]
    if not rows:
        return None
    if rows_repeat_header(table.rows):
        return "Its rows and columns have the same labels."
    names = distinct_names(first if has_words else [], min(width, _COLUMNS_SAMPLED))
    sample = padded(rows, names)
    ticked = width > 2 and {cell.casefold() for row in rows for cell in row[1:]} <= {"", "x"}
    skipped = 0 if ticked else columns_before_ends(sample, first)
    columns = [sample[name].tolist() for name in names[skipped:]]
    if len(columns) < 2:
        return None
    familiar = has_words and has_familiar_header(table)
    if not all(is_value(cell) for column in columns[1:] for cell in column[:-1]):
        if has_words and (usual := end_columns(names)):  # which would be read as the ends
            columns, familiar = [sample[name].tolist() for name in usual], False
        return _FRACTIONS if not familiar and _are_points(*columns[:2]) else None
    if skipped and not all(map(is_value, sample[names[0]])) and not first[0] and not familiar:
        return "Its rows are labelled, as those of an edge list are not."
    if not all(map(is_value, columns[0])):
        has_weights = plain_weight_column(names[2:]) is not None
        is_unexplained = not has_weights and (has_words or len(columns) > WIDEST_BARE_EDGE)
        is_unexplained = is_unexplained and not (familiar and width == WIDEST_BARE_EDGE)
        return _doubt_about_labelled_rows(columns, has_words, is_unexplained)
    return _NumberColumns(columns, table.complete).doubt(has_words, familiar)


def _are_points(first: list[str], second: list[str]) -> bool:
    """Whether two columns hold fractions that hardly recur, as coordinates do."""
    fractions = all(2 * sum(map(is_fraction, column)) > len(column) for column in (first, second))
    return fractions and len({*first, *second}) > _IDS_PER_ROW * len(first) + 1


def _doubt_about_labelled_rows(columns: list[list[str]], has_words: bool, is_unexplained: bool) -> str | None:
    """Judge a table that has a word and then only numbers in each row."""
    sources, targets = columns[:2]
    if len(columns) == 2 or len(set(sources)) < len(sources):
        return None
    below_years = targets[
        len(sources) >= _FEW_ROWS and not has_words :
    ]  # a header of numbers looks like a row
    are_ticks = set(below_years) <= {"", "0", "1", "x", "X"}
    measured = are_ticks or any(map(is_fraction, targets)) or len(columns) >= _WIDE
    if (measured and len(sources) > 1) or (is_unexplained and len(sources) > 2):
        return "Each row has a label of its own and then only numbers."
    return None


class _NumberColumns:
    """The columns of a table that holds nothing but numbers, with what its first two would be as edges."""

    def __init__(self, columns: list[list[str]], is_complete: bool) -> None:
        self.columns, self.is_complete, self.count = columns, is_complete, len(columns[0])
        self.numbers = np.array(
            [[number_in(cell) for cell in column] for column in columns[:WIDEST_BARE_EDGE]]
        )
        self.known = self.numbers[:2][np.isfinite(self.numbers[:2])]
        self.n_ids = len({*columns[0], *columns[1]})
        pairs = list(zip(*columns[:2], strict=True))
        self.loops, self.repeats = sum(a == b for a, b in pairs), self.count - len(set(pairs))
        self.sorted_by_node = any(
            1 < len(list(groupby(column))) == len(set(column)) < _MOST * self.count for column in columns[:2]
        )

    @property
    def is_tidy(self) -> bool:
        """Whether the pairs are listed as programs list edges."""
        known = self.known
        recurring = self.n_ids <= _IDS_PER_ROW * self.count + 1
        numbered = len(known) > 0 and known.min() in (0, 1) and self.n_ids >= _MOST * known.max()
        once_each = not self.repeats and (recurring or not self.is_complete)
        return self.sorted_by_node or (not self.loops and (numbered or once_each))

    def doubt(self, has_words: bool, familiar: bool) -> str | None:
        known, width, tidy = self.known, len(self.columns), self.is_tidy
        if len(set(known[known < 0])) > 1 and not (familiar and tidy):
            return "Its first two columns hold negative numbers, which ids rarely are."
        if (known != known.round()).any() and not (
            tidy and self.n_ids <= self.count > 2 and known.min() >= 0
        ):
            return _FRACTIONS
        if width >= _WIDE and not (tidy and (familiar or not self.is_complete) and width <= _WIDEST):
            return "It has many columns of nothing but numbers."
        has_weights = (
            width == WIDEST_BARE_EDGE and 2 * sum(map(is_fraction, self.columns[2])) > self.count >= _FEW_ROWS
        )
        if familiar or has_weights:
            return None
        if width > 2 and (doubt := self._doubt_about_rows()):
            return doubt
        if self._vary_like_measurements(has_words):
            return "Its columns vary like measurements, and nothing names them as a source and a target."
        return None

    def _doubt_about_rows(self) -> str | None:
        known, count = self.known, self.count
        is_incomplete = len(known) < _MOST * 2 * count
        if count > 2 and (
            is_incomplete
            or self.n_ids <= 2
            or (self.repeats and self.loops >= _MANY * count and known.min() <= self.numbers[2].max())
        ):
            return "As edges, most of its rows would be loops, repeats or incomplete."
        if count > _FEW_ROWS and ((self.numbers == 0).mean(axis=1) >= _MANY).all():
            return "All its columns are full of zeros."
        if len(self.columns) == count and (self.loops or (self.n_ids == 2 * count and count >= _FEW_ROWS)):
            return "As edges, its rows would be loops or share no nodes."
        return None

    def _vary_like_measurements(self, has_words: bool) -> bool:
        numbers = self.numbers
        if self.count < _ROWS_FOR_SPREAD or self.sorted_by_node or not np.isfinite(numbers).all():
            return False
        spans, centres, lowest = np.ptp(numbers, axis=1), numbers.mean(axis=1), numbers.min(axis=1)
        third_is_alike = (
            len(numbers) > 2
            and spans[2] > _SIMILAR_SPAN * spans[0]
            and abs(centres[2] - centres[0]) < _SIMILAR_CENTRE * spans[0]
        )
        is_central = abs(centres - lowest - spans / 2) < _CROWDED_CENTRE * spans
        crowded = (numbers.std(axis=1) < _CROWDED_DEVIATION * spans) & is_central & (lowest > 1)
        is_suspect = has_words or (self.count >= _MANY_ROWS and bool(crowded.all()))
        return is_suspect and (bool(third_is_alike) or not self.is_tidy)
