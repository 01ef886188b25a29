"""Adjacency matrices in text and spreadsheets: labelled or bare, full or triangular."""

import re

import numpy as np
import pandas as pd

from ...conversion import matrix_listing
from ...errors import InputError, counted, examples_of, quoted
from ..building import Listing, Weights
from ..companions.matching import locate
from ..reading import PREVIEW_COLUMNS, Reading
from ..tables.columns import end_columns, simplified
from ..tables.numbers import MISSING, looks_numeric, parse_numbers
from ..tables.table import Table, as_text, distinct_names

_NO_VALUE = MISSING | {"-", "\u2013", "inf", "-inf"}
# From this many columns of nothing but numbers, a table is not an edge list.
_WIDE = 8


def numbered_ids(count: int, reading: Reading, first: int = 0) -> pd.Index:
    reading.numbered = True
    return pd.RangeIndex(first, first + count).astype(str)


def _is_value(cell: str) -> bool:
    return looks_numeric(cell) or cell.casefold() in _NO_VALUE


def looks_like_matrix(table: Table) -> bool:
    rows = table.rows
    if table.named or (end_columns(rows[0]) is not None and len(rows) != len(rows[0])):
        return False
    if any(re.match(r"%\s*(a?sym|bip)\b", remark) for remark in table.remarks):
        return False
    if _rows_repeat_header(rows):
        return True
    if len(rows) < 2 or not all(_is_value(cell) for row in rows[1:40] for cell in row[1:]):
        return False
    width = max(map(len, rows))
    if width >= _WIDE:
        return table.complete or width > len(rows) - 2 or width > 4 * _WIDE
    if len(rows) - width not in (-1, 0, 1):
        return False
    if len(rows) > 2 and sorted(map(len, rows)) == list(range(1, len(rows) + 1)):
        return True
    if not all(map(_is_value, rows[0][1:])) or len(rows) > width:  # the first row can only be a header
        is_header = not _is_value(rows[0][-1]) or rows[0] in _countings(width)
        return is_header and width > 3 and len(rows) >= width and _has_plain_diagonal(rows[1:], width)
    if not all(_is_value(row[0]) for row in rows):
        return width > 3 and len(rows) < width
    return len(rows) == width and (width > 4 or _has_plain_diagonal(rows, width) or _is_symmetric(rows))


def _rows_repeat_header(rows: list[list[str]]) -> bool:
    """Whether the first column holds the first row's labels, under a corner cell or, from R, without."""
    first, labels = rows[0], [row[0] for row in rows[1:]]
    if len(labels) < 2 or len(set(labels)) < len(labels):
        return False
    if len(rows[1]) == len(first) + 1:
        return first[: len(labels)] == labels
    return not looks_numeric(first[0]) and set(labels) <= set(first[1:]) and (len(first) > 3 or not first[0])


def _countings(count: int) -> list[list[str]]:
    return [list(map(str, range(start, start + count))) for start in (0, 1)]


def _has_plain_diagonal(rows: list[list[str]], width: int) -> bool:
    """Empty, or constant as in a correlation matrix."""
    shift = width - len(rows)
    diagonal = {(row + [""] * width)[at + shift].casefold() for at, row in enumerate(rows)}
    if all(cell in _NO_VALUE or not cell.strip("0.,e+-") for cell in diagonal):
        return True
    return len(diagonal) == 1 and any(not cell.isdigit() for row in rows for cell in row[shift : shift + 2])


def _is_symmetric(rows: list[list[str]]) -> bool:
    return len(rows) > 2 and list(map(list, zip(*rows, strict=False))) == rows


def read_matrix(table: Table, reading: Reading) -> Listing:
    reading.found |= {"format": "adjacency matrix", "layout": "matrix"}
    rows = table.rows
    width = max(map(len, rows))
    if not table.complete and len(rows[-1]) == width > len(rows[-2:][0]):
        width = max(width, table.line_count + 1)  # a lower triangle keeps growing
    reading.show(table.sample(distinct_names([], min(width, PREVIEW_COLUMNS))))
    header, labelled_rows = _find_labels(table, width, reading)
    body = table.body(header is not None, width, range(labelled_rows, width))
    row_ids = as_text(body[0].to_numpy()) if labelled_rows else None
    values = _values(body.iloc[:, int(labelled_rows) :], table, reading)
    values = _squared(values, None if header is None else len(header))

    if row_ids is not None and len(row_ids) != len(values):
        raise InputError(f"The matrix has {len(row_ids):,} labelled rows and {len(values):,} columns.")
    ids = row_ids or header
    if row_ids is not None and header is not None:
        order = _column_order(row_ids, header)
        values = values[:, order]
    if ids is None:
        return matrix_listing(values, reading.rules, numbered_ids(len(values), reading))
    index = pd.Index(ids, dtype=str)
    if index.has_duplicates or "" in index:
        odd = examples_of(index[index.duplicated() | (index == "")])
        raise InputError(f"Each row and column of a matrix needs its own label, unlike {odd}.")
    return matrix_listing(values, reading.rules, index)


def _find_labels(table: Table, width: int, reading: Reading) -> tuple[list[str] | None, bool]:
    """The column labels, if any, and whether the first column labels the rows."""
    first, rest = table.rows[0], table.rows[1:]
    column = [row[0] for row in rest]
    mirrored = _rows_repeat_header(table.rows)
    labelled_rows = mirrored or not all(map(_is_value, column))
    has_header = reading.header
    if has_header is None:
        has_header = (
            mirrored
            or not all(map(_is_value, first[1:]))
            or (first in _countings(width) and width > 2 and table.line_count > width)
        )
    reading.found["header"] = str(has_header)
    if not has_header:
        return None, labelled_rows
    labelled_rows = labelled_rows or not first[0] or len(first) < width
    has_corner = labelled_rows and (len(first) == width or not first[0] or first[0] not in column[:1])
    return (first[1:] if has_corner and len(first) >= width else first), labelled_rows


def _values(body: pd.DataFrame, table: Table, reading: Reading) -> Weights:
    """NaN marks a blank cell or one that says it is missing."""
    cells = body.to_numpy().ravel()

    def place(index: int) -> str:
        row, column = divmod(index, body.shape[1])
        return f"in line {body.index[row]:,}, column {int(body.columns[column]) + 1}"

    values = parse_numbers(cells, reading.decimal, table.separator, place)
    unread = np.flatnonzero(~np.isfinite(values))
    words = as_text(cells[unread])
    for index, word in zip(unread, words, strict=True):
        if word.casefold() not in _NO_VALUE:
            raise InputError(f"{quoted(word)} {place(int(index))} is not a number. Use 0 for no edge.")
    blank = np.zeros(len(values), bool)
    blank[unread] = [word in ("", "-", "\u2013") for word in words]
    values, blank = values.reshape(body.shape), blank.reshape(body.shape)
    return _aligned(values, blank, table, reading)


def _aligned(values: Weights, blank: np.ndarray, table: Table, reading: Reading) -> Weights:
    """Blank cells are no edge. An upper triangle that was typed flush left moves to the right."""
    filled = (~blank).sum(axis=1)
    values = np.where(blank, 0.0, values)
    steps = set(np.diff(filled).tolist())
    if len(values) > 2 and steps == {-1} and not blank[:, 0].any():
        values = np.array([np.roll(row, shift) for shift, row in enumerate(values)])
    if len(values) > 2 and steps in ({1}, {-1}):
        reading.notes.append("The matrix is a triangle; its other half mirrors it.")
        if filled.min() == 1 and values.shape[1] >= len(values) and np.ptp(np.diagonal(values)) > 0:
            reading.notes.append("The triangle was taken to include the diagonal.")
    elif off_diagonal := int(np.count_nonzero(blank & (np.eye(len(blank), blank.shape[1]) == 0))):
        if table.separator == " ":
            raise InputError(
                f"The rows of the matrix differ in length, from {filled.min()} to {filled.max()}."
            )
        reading.notes.append(f"Took {counted(off_diagonal, 'blank cell')} as no edge.")
    return values[:, : len(values)] if blank[:, len(values) :].all() else values


def _squared(values: Weights, n_labels: int | None) -> Weights:
    n_rows, n_columns = values.shape
    if n_columns == n_rows - 1 and n_labels in (None, n_rows) and not np.triu(values).any():
        values = np.pad(values, ((0, 0), (0, 1)))  # a lower triangle without its diagonal
    elif n_rows != n_columns or n_labels not in (None, n_rows):
        raise InputError(
            f"This looks like a matrix, but it has {n_rows:,} rows and {n_labels or n_columns:,} columns, "
            "and an adjacency matrix is square. For one edge a row, set the option 'layout' to 'edges'."
        )
    return values


def _column_order(row_ids: list[str], header: list[str]) -> list[int]:
    positions = locate(row_ids, header).tolist()
    if sorted(positions) == list(range(len(header))):
        return list(positions)
    # R replaces spaces in column names, and numbers the columns V1, V2, ... if they have none.
    same = all(
        simplified(column) in (simplified(row), "x" + simplified(row))
        for row, column in zip(row_ids, header, strict=True)
    )
    numbered = [re.sub(r"^(?:[VX]|Var)", "", name) for name in header]
    if same or numbered in _countings(len(header)):
        return list(range(len(header)))
    strangers = sorted(set(header) ^ set(row_ids))
    raise InputError(
        f"The matrix's rows and columns must name the same nodes, unlike {examples_of(strangers)}."
    )
