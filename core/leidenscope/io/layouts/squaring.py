"""From a block of numbers to the square that it stands for: triangles, blank nodes and extra columns."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted
from ...messages import Message
from ..building import Weights
from ..listings import is_symmetric, missing_nodes
from ..reading import Reading
from ..tables.grid import BLANK
from .borders import Block
from .fit import Misfit

Mask = NDArray[np.bool_]

_FEWEST_ROWS = 4  # a smaller table is symmetric, or within the bounds of a covariance, by chance
_FEWEST_BARE_STEPS = 3  # rows of a triangle without labels; two are an edge list with a gap


def has_extra_columns(values: Weights) -> bool:
    """CONN follows a symmetric matrix, which has no diagonal, with columns for other targets."""
    size = len(values)
    return (
        2 < size < values.shape[1]
        and not np.isfinite(np.diagonal(values)).any()
        and is_symmetric(values[:, :size])
    )


def extra_columns_note(size: int, width: int) -> Message:
    return Message(
        f"The first {size:,} columns are a symmetric matrix; did not use the other {width - size:,}.",
        code="unused-columns",
    )


def squared(block: Block, reading: Reading, *, ragged_is_error: bool) -> Block:
    """Make the block square. Blank cells become zeros, and cells that say they are missing stay NaN."""
    values, blank = block.values, block.kinds == BLANK
    labels = block.rows or block.columns
    # Under a header, a lower triangle may simply lack its empty first row.
    is_staircase = block.columns is not None and np.array_equal(~blank, np.tri(*blank.shape, dtype=bool))
    if block.rows is None and not is_staircase:
        values, blank = _with_blank_lines(block, values, blank, reading)
    height, width = values.shape
    if (triangle := _triangle(values, blank, len(labels) if labels else None, block, reading)) is not None:
        block.values, block.is_triangle = triangle, True
        block.notes.append(Message("The matrix is a triangle; its other half mirrors it.", code="triangle"))
        return block
    if (
        height == width + 1 >= _FEWEST_ROWS
        and not blank.any()
        and is_symmetric(whole := _with_diagonal(values))
    ):
        values, blank = whole, np.zeros(whole.shape, bool)  # spaces do not show an empty cell
    elif width > height and blank[:, height:].all() and not block.columns:
        values, blank = values[:, :height], blank[:, :height]
    elif block.rows is None and block.columns is None and has_extra_columns(values):
        block.notes.append(extra_columns_note(height, width))
        values, blank = values[:, :height], blank[:, :height]
    if values.shape[0] != values.shape[1] or (labels and len(labels) != len(values)):
        raise Misfit(
            f"It has {counted(height, 'row')} and {counted(width, 'column')} of numbers, "
            "and a matrix is square.",
            code="not-square",
        )
    if blank.any():
        values = np.where(blank, 0.0, values)
        _note_blanks(blank, labels, block.notes, ragged_is_error)
    block.values = values
    return block


def _note_blanks(blank: Mask, labels: list[str] | None, notes: list[str], ragged_is_error: bool) -> None:
    size = len(blank)
    outside = blank & ~np.eye(size, dtype=bool)
    if not outside.any():
        return
    if ragged_is_error and blank[:, -1].any() and not blank[:, :-1].all(axis=0).any():
        filled = (~blank).sum(axis=1)
        if not np.array_equal(blank, blank.T):
            raise Misfit(
                f"Its rows differ in length, from {filled.min()} to {filled.max()}.", code="not-square"
            )
    missing = (outside & outside.T).sum(axis=1) == size - 1
    notes += missing_nodes(pd.Index(labels or range(size))[missing])
    if count := int(np.count_nonzero(outside[~missing][:, ~missing])):
        notes.append(Message(f"Took {counted(count, 'blank cell')} as no edge.", code="missing-cells"))


def _with_diagonal(values: Weights) -> Weights:
    whole = np.zeros((len(values), len(values)))
    whole[~np.eye(len(values), dtype=bool)] = values.ravel()
    return whole


def _with_blank_lines(block: Block, values: Weights, blank: Mask, reading: Reading) -> tuple[Weights, Mask]:
    """A row of empty cells is a node too, where counting it makes the table square."""
    grid, (height, width) = block.grid, values.shape
    lines = grid.lines[block.row_numbers]
    if block.columns is not None:
        offsets, left, size = lines - grid.lines[0] - 1, 0, width
    elif values.shape == grid.values.shape:
        above, left, below, right = grid.around
        offsets, span = lines - lines[0], int(lines[-1] - lines[0]) + 1
        if above == left > 0 and span == width and not _starts_with_blank_nodes(block, reading):
            return values, blank
        if above + span + below == left + width + right:
            offsets, size = offsets + above, left + width + right
        elif above == left > 0 and span == width:
            offsets, size = offsets + above, left + width
        else:
            left, size = 0, width
    else:
        return values, blank
    if size <= height or size > 2 * height + 1 or offsets[0] < 0 or offsets[-1] >= size:
        return values, blank
    whole, whole_blank = np.full((size, size), np.nan), np.ones((size, size), bool)
    whole[offsets, left : left + width], whole_blank[offsets, left : left + width] = values, blank
    added = np.setdiff1d(np.arange(size), offsets)
    is_triangle = whole_blank[np.triu_indices(size)].all() or whole_blank[np.tril_indices(size)].all()
    return (whole, whole_blank) if is_triangle or whole_blank[:, added].all() else (values, blank)


def _starts_with_blank_nodes(block: Block, reading: Reading) -> bool:
    """A matrix that starts at a sheet's cell B2 looks just like one whose first node has no values."""
    if reading.header is not None:
        return not reading.header
    empty = counted(block.grid.around.above, "empty row and column", "empty rows and columns")
    if not any("." in cell or "," in cell for cell in block.grid.first):  # a typed matrix of whole numbers
        block.notes.append(
            Message(
                f"Skipped {empty} at the start.",
                code="skipped-margin",
                advice="If these are nodes without values, set {option:header} to {choice:header=false}.",
            )
        )
        return False
    raise InputError(
        f"The matrix starts with {empty}.",
        code="margin-or-nodes",
        advice="For nodes without values, set {option:header} to {choice:header=false}; for a margin, to "
        "{choice:header=true}.",
        answers={"They are nodes without values": {"header": False}, "They are a margin": {"header": True}},
    )


def _triangle(
    values: Weights, blank: Mask, size: int | None, block: Block, reading: Reading
) -> Weights | None:
    """If the rows grow or shrink by one cell each, return the square of which they are a half."""
    height, width = values.shape
    filled = (~blank).sum(axis=1)
    steps = set(np.diff(filled).tolist())
    if height < _FEWEST_BARE_STEPS - bool(size) or size == 2 or steps not in ({1}, {-1}) or filled.min() > 1:
        return None
    growing, shape = steps == {1}, np.arange(width) < filled[:, None]
    if not (np.array_equal(~blank, shape) or (not growing and np.array_equal(~blank, shape[:, ::-1]))):
        return None
    rows = [row[~gaps] for row, gaps in zip(values, blank, strict=True) if not gaps.all()]
    edge = np.array([row[-1 if growing else 0] for row in rows])
    if size is None:
        size = (
            height
            if filled.min() == 0
            else height + (not _includes_diagonal(rows, edge, growing, block, reading))
        )
    if size - len(rows) not in (0, 1):
        return None
    square, shift = np.zeros((size, size)), size - len(rows)
    for at, row in enumerate(rows):
        if growing:
            square[at + shift, : len(row)] = row
        else:
            square[at, size - len(row) :] = row
    gaps = np.isnan(square)
    square[gaps.T] = np.nan
    return square


def _includes_diagonal(
    rows: list[Weights], edge: Weights, growing: bool, block: Block, reading: Reading
) -> bool:
    if reading.diagonal is not None:
        return reading.diagonal
    if not np.isfinite(edge).any() or (edge == edge[0]).all():
        return True
    # No covariance is larger than its two variances allow.
    spans = [edge[: at + 1] if growing else edge[at:] for at in range(len(rows))]
    if reading.rules.self_loops or (
        len(rows) >= _FEWEST_ROWS
        and all((row**2 <= own * span).all() for row, own, span in zip(rows, edge, spans, strict=True))
    ):
        block.notes.append(
            Message(
                "The triangle was taken to include the diagonal.",
                code="assumed-diagonal",
                advice="If it does not, set {option:diagonal}.",
            )
        )
        return True
    raise InputError(
        f"This triangle has {len(rows):,} nodes if it includes the diagonal, and {len(rows) + 1:,} if not.",
        code="which-diagonal",
        advice="Set {option:diagonal} to say which.",
        answers={
            f"{len(rows) + 1:,} nodes, without the diagonal": {"diagonal": False},
            f"{len(rows):,} nodes, with the diagonal": {"diagonal": True},
        },
    )
