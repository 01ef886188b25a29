"""Recognises totals and footnotes: the lines at the border of a table that are not data.

This is the one place that does so, for edge lists, node tables and matrices alike.
"""

import re
from collections.abc import Container, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted, quoted
from ...messages import Message
from .cells import is_total, is_value
from .grid import WORD, Grid, cell_texts
from .numbers import looks_numeric

_MAX_FOOTER_ROWS = 20  # more text than this below a table is a table of its own
_ROWS_SAMPLED = 5  # enough to show whether the first column holds numbers
_CELLS_COMPARED = 50  # in a line of totals; agreeing on so many is no accident
_MIN_LINES_ADDED_UP = 3  # with fewer, a line equals the sum of the others by chance
# Relative tolerances, as totals are often rounded before they are saved.
_SUM_TOLERANCE, _MATRIX_TOLERANCE = 1e-3, 0.01

_FOOTNOTE_LABEL = re.compile(r"(?i)(notes?|sources?|abbreviations?|quelle)\s*[:.]")
_FOOTNOTE_MARK_OR_SENTENCE = re.compile(r"[*†]|(\S+\s+){5}")


def without_footer(
    table: pd.DataFrame,
    notes: list[str],
    *,
    ends: Sequence[str] = (),
    weight: str | None = None,
    ids: Container[str] = (),
) -> pd.DataFrame:
    """Return a table of edges or nodes without the totals and footnotes below it, and note what is left out.

    Args:
        table: The rows below the header, indexed by line number.
        notes: The list to which the notes are added.
        ends: The source and target columns of an edge list.
        weight: Its column of weights, which a row without a label may sum up.
        ids: For a node table, the nodes. A row that starts with one is data.
    """
    first_column = list(
        filter(None, cell_texts(table.iloc[: min(len(table) - 1, _ROWS_SAMPLED), 0].tolist()))
    )
    below_numbers = bool(first_column) and all(map(looks_numeric, first_column))
    skipped: list[Message] = []
    while len(table) > 1 and table.shape[1] > 1 and len(skipped) < _MAX_FOOTER_ROWS:
        row = dict(
            zip(table.columns, cell_texts(table.iloc[-1:].astype(object).iloc[0].tolist()), strict=True)
        )
        filled = list(filter(None, row.values()))
        names_both_ends = bool(ends) and all(row[end] for end in ends)
        if not filled or filled[0] in ids:
            break
        may_be_footnote = not names_both_ends or _FOOTNOTE_LABEL.match(filled[0])
        if _is_row_of_totals(table, row, ends, weight):
            kind = "a row of totals"
        elif may_be_footnote and _is_footnote(filled, len(row), below_numbers):
            kind = "a footnote"
        else:
            break
        statement = f"Skipped line {table.index[-1]:,}, {kind} below the table: {quoted(filled[0])}."
        skipped.insert(0, Message(statement, code="skipped-footer"))
        table = table.iloc[:-1]
    notes += skipped
    return table


def count_footnotes(grid: Grid) -> int:
    """Count the footnotes below a table of numbers."""
    height, width = grid.kinds.shape
    last = height - 1
    while last > 1 and grid.kinds[last, 0] == WORD:
        row = grid.row(last)
        words = [cell for cell in row if looks_numeric(cell) or not is_value(cell)]
        below_numbers = not (grid.kinds[1:last, 0] == WORD).any()
        # A label without numbers may also be a node without edges, and a row of words may be the labels.
        is_label = row[0] in grid.first or len(words) > width / 2
        if is_label or not _is_footnote(words, width, below_numbers):
            break
        last -= 1
    return int(height - 1 - last)


def footnotes_note(grid: Grid, count: int) -> Message:
    """Return the note that says that the last `count` rows were skipped."""
    first = quoted(grid.row(len(grid.kinds) - count)[0])
    return Message(f"Skipped {counted(count, 'line')} below the table, from {first}.", code="skipped-footer")


def rows_of_totals(
    values: NDArray[np.float64], labels: list[str] | None, column_labels: list[str] | None
) -> list[int]:
    """Return the positions of the rows of a matrix that sum up the others.

    A name alone is not enough where a column has it too, as a node may be called Total.
    """
    count = len(values)

    def adds_up(at: int) -> bool:
        others = np.nan_to_num(np.delete(values[:, :_CELLS_COMPARED], at, axis=0), posinf=0, neginf=0)
        line = values[at, :_CELLS_COMPARED]
        given = np.isfinite(line)
        with np.errstate(all="ignore"):
            sums = others.sum(axis=0)
            # Correlations are often summed without the ones on their diagonal.
            is_labelled = labels and labels[at]
            expected = (sums, sums - 1, sums / len(others)) if is_labelled else (sums,)
            matches = any(np.allclose(line[given], each[given], _MATRIX_TOLERANCE) for each in expected)
        return bool(matches and np.count_nonzero(line[given]) > 1)

    def is_no_node(label: str) -> bool:
        return label not in column_labels if column_labels else count != values.shape[1]

    if count < _MIN_LINES_ADDED_UP:
        return []
    if labels is None or not labels[-1]:
        return [count - 1] if count > _MIN_LINES_ADDED_UP and adds_up(count - 1) else []
    called_total = [at for at in (0, count - 2, count - 1) if is_total(labels[at])]
    return [at for at in called_total if is_no_node(labels[at]) or adds_up(at)]


def _is_footnote(filled: list[str], width: int, below_numbers: bool) -> bool:
    """Whether these cells are text below a table. It fills one cell of its row, or spills over a few."""
    if len(filled) >= width or any(map(looks_numeric, filled)):
        return False
    reads_as_one = _FOOTNOTE_LABEL.match(filled[0]) or _FOOTNOTE_MARK_OR_SENTENCE.match(filled[0])
    return bool(reads_as_one) or (below_numbers and len(filled) <= width / 2)


def _is_row_of_totals(
    table: pd.DataFrame, row: dict[str, str], ends: Sequence[str], weight: str | None
) -> bool:
    """Whether `row`, the last of the table, sums up or counts the rows above it."""
    label, *figures = filter(None, row.values())
    if not ends:
        return is_total(label) and all(map(looks_numeric, figures))
    filled_ends = list(filter(None, (row[end] for end in ends)))
    counts_the_rows = figures == [str(len(table) - 1)]
    is_no_edge = len(filled_ends) < len(ends) and (figures or len(row) == len(ends))
    if is_total(label) and (counts_the_rows or is_no_edge):
        return True
    if weight is None or len(table) < _MIN_LINES_ADDED_UP or (filled_ends and not is_total(filled_ends[0])):
        return False
    if filled_ends and table[list(ends)].iloc[:-1].isin(filled_ends[:1]).to_numpy().any():
        return False  # a node that is called Total
    weights = pd.to_numeric(table[weight].astype(str).str.replace(",", "."), errors="coerce").to_numpy(float)
    return bool(np.isclose(weights[-1], weights[:-1].sum(), _SUM_TOLERANCE))
