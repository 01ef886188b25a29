"""Totals and footnotes: the lines at the border of a table that are not data.

This is the one place that recognises them, for edge lists, node tables and matrices alike.
"""

import re
from collections.abc import Container, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import counted, quoted
from ...messages import Message
from .cells import is_total, is_value
from .grid import WORD, Grid, texts
from .numbers import looks_numeric

_MOST_FOOTER_ROWS = 20  # more text than this below a table is a table of its own
_ROWS_SAMPLED = 5  # show whether the first column holds numbers
_CELLS_ADDED_UP = 50  # of a line of totals; agreeing on so many is no accident
_FEWEST_LINES_ADDED_UP = 3  # with fewer, a line equals the sum of the others by chance
# Totals are often rounded before they are saved.
_ROUNDING_OF_A_SUM, _ROUNDING_OF_A_MATRIX = 1e-3, 0.01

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
    first_column = list(filter(None, texts(table.iloc[: min(len(table) - 1, _ROWS_SAMPLED), 0].tolist())))
    below_numbers = bool(first_column) and all(map(looks_numeric, first_column))
    skipped: list[Message] = []
    while len(table) > 1 and table.shape[1] > 1 and len(skipped) < _MOST_FOOTER_ROWS:
        row = dict(zip(table.columns, texts(table.iloc[-1:].astype(object).iloc[0].tolist()), strict=True))
        filled = list(filter(None, row.values()))
        names_both_ends = bool(ends) and all(row[end] for end in ends)
        if not filled or filled[0] in ids:
            break
        if _is_row_of_totals(table, row, ends, weight):
            kind = "a row of totals"
        elif _is_footnote(filled, len(row), below_numbers) and (
            not names_both_ends or _FOOTNOTE_LABEL.match(filled[0])
        ):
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
        is_label = row[0] in grid.first or 2 * len(words) > width
        if is_label or not _is_footnote(words, width, below_numbers):
            break
        last -= 1
    return int(height - 1 - last)


def footnotes_note(grid: Grid, count: int) -> Message:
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
        others = np.nan_to_num(np.delete(values[:, :_CELLS_ADDED_UP], at, axis=0), posinf=0, neginf=0)
        line = values[at, :_CELLS_ADDED_UP]
        given = np.isfinite(line)
        with np.errstate(all="ignore"):
            sums = others.sum(axis=0)
            # Correlations are often summed without the ones on their diagonal.
            expected = (sums, sums - 1, sums / len(others)) if labels and labels[at] else (sums,)
            matches = any(np.allclose(line[given], each[given], _ROUNDING_OF_A_MATRIX) for each in expected)
        return bool(matches and np.count_nonzero(line[given]) > 1)

    def is_no_node(label: str) -> bool:
        return label not in column_labels if column_labels else count != values.shape[1]

    if count < _FEWEST_LINES_ADDED_UP:
        return []
    if labels is None or not labels[-1]:
        return [count - 1] if count > _FEWEST_LINES_ADDED_UP and adds_up(count - 1) else []
    named = [at for at in (0, count - 2, count - 1) if is_total(labels[at])]
    return [at for at in named if is_no_node(labels[at]) or adds_up(at)]


def _is_footnote(filled: list[str], width: int, below_numbers: bool) -> bool:
    """Whether these cells are text below a table. It fills one cell of its row, or spills over a few."""
    if len(filled) >= width or any(map(looks_numeric, filled)):
        return False
    reads_as_one = _FOOTNOTE_LABEL.match(filled[0]) or _FOOTNOTE_MARK_OR_SENTENCE.match(filled[0])
    return bool(reads_as_one) or (below_numbers and 2 * len(filled) <= width)


def _is_row_of_totals(
    table: pd.DataFrame, row: dict[str, str], ends: Sequence[str], weight: str | None
) -> bool:
    label, *figures = filter(None, row.values())
    if not ends:
        return is_total(label) and all(map(looks_numeric, figures))
    named = list(filter(None, (row[end] for end in ends)))
    counts_the_rows = figures == [str(len(table) - 1)]
    if is_total(label) and (
        counts_the_rows or (len(named) < len(ends) and (figures or len(row) == len(ends)))
    ):
        return True
    if weight is None or len(table) < _FEWEST_LINES_ADDED_UP or (named and not is_total(named[0])):
        return False
    if named and table[list(ends)].iloc[:-1].isin(named[:1]).to_numpy().any():
        return False  # a node that is called Total
    weights = pd.to_numeric(table[weight].astype(str).str.replace(",", "."), errors="coerce").to_numpy(float)
    return bool(np.isclose(weights[-1], weights[:-1].sum(), _ROUNDING_OF_A_SUM))
