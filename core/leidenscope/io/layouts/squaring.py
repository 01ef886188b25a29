"""Makes a square matrix of a block of numbers that is a triangle, has blank nodes or has extra columns."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted
from ...messages import Message
from ..context import ReadContext
from ..listing import Weights
from ..listing_helpers import is_symmetric, missing_node_notes
from ..tables.grid import BLANK
from .fit import WrongLayoutError
from .number_block import NumberBlock

_MIN_ROWS = 4  # a smaller table is symmetric, or within the bounds of a covariance, by chance
# The rows that a triangle needs. Without labels, two rows are an edge list with a gap.
_MIN_LABELLED_TRIANGLE_ROWS, _MIN_BARE_TRIANGLE_ROWS = 2, 3


def has_extra_columns(values: Weights) -> bool:
    """Whether a symmetric matrix without a diagonal is followed by more columns, as CONN writes it."""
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


def make_square(block: NumberBlock, context: ReadContext, *, ragged_is_error: bool) -> NumberBlock:
    """Make the block square. Blank cells become zeros, and cells that say they are missing stay NaN.

    `ragged_is_error` is for text that spaces separate, where a short row does not show which cell it lacks.
    """
    values, blank = block.values, block.kinds == BLANK
    labels = block.rows or block.columns
    # Under a header, a lower triangle may simply lack its empty first row.
    is_staircase = block.columns is not None and np.array_equal(~blank, np.tri(*blank.shape, dtype=bool))
    if block.rows is None and not is_staircase:
        values, blank = _with_blank_lines(block, values, blank, context)
    height, width = values.shape
    if (
        triangle := _square_from_triangle(values, blank, len(labels) if labels else None, block, context)
    ) is not None:
        block.values, block.is_triangle = triangle, True
        block.notes.append(Message("The matrix is a triangle; its other half mirrors it.", code="triangle"))
        return block
    # Spaces do not show an empty cell, so a blank diagonal makes each row one cell short.
    may_lack_diagonal = height == width + 1 and height >= _MIN_ROWS and not blank.any()
    if may_lack_diagonal and is_symmetric(whole := _with_diagonal(values)):
        values, blank = whole, np.zeros(whole.shape, bool)
    elif width > height and blank[:, height:].all() and not block.columns:
        values, blank = values[:, :height], blank[:, :height]
    elif block.rows is None and block.columns is None and has_extra_columns(values):
        block.notes.append(extra_columns_note(height, width))
        values, blank = values[:, :height], blank[:, :height]
    if values.shape[0] != values.shape[1] or (labels and len(labels) != len(values)):
        raise WrongLayoutError(
            f"It has {counted(height, 'row')} and {counted(width, 'column')} of numbers, "
            "and a matrix is square.",
            code="not-square",
        )
    if blank.any():
        values = np.where(blank, 0.0, values)
        _note_blanks(blank, labels, block.notes, ragged_is_error)
    block.values = values
    return block


def _note_blanks(
    blank: NDArray[np.bool_], labels: list[str] | None, notes: list[str], ragged_is_error: bool
) -> None:
    """Add the notes on nodes that have no values, and on other blank cells off the diagonal."""
    size = len(blank)
    off_diagonal = blank & ~np.eye(size, dtype=bool)
    if not off_diagonal.any():
        return
    if ragged_is_error and blank[:, -1].any() and not blank[:, :-1].all(axis=0).any():
        filled = (~blank).sum(axis=1)
        if not np.array_equal(blank, blank.T):
            raise WrongLayoutError(
                f"Its rows differ in length, from {filled.min()} to {filled.max()}.", code="not-square"
            )
    missing = (off_diagonal & off_diagonal.T).sum(axis=1) == size - 1
    notes += missing_node_notes(pd.Index(labels or range(size))[missing])
    if count := int(np.count_nonzero(off_diagonal[~missing][:, ~missing])):
        notes.append(Message(f"Took {counted(count, 'blank cell')} as no edge.", code="missing-cells"))


def _with_diagonal(values: Weights) -> Weights:
    """Return the square that results from putting a 0 into each row at the diagonal."""
    whole = np.zeros((len(values), len(values)))
    whole[~np.eye(len(values), dtype=bool)] = values.ravel()
    return whole


def _with_blank_lines(
    block: NumberBlock, values: Weights, blank: NDArray[np.bool_], context: ReadContext
) -> tuple[Weights, NDArray[np.bool_]]:
    """Put back the empty rows and columns that are nodes, where counting them makes the table square.

    The parser skips empty rows, so the line numbers show where they stood. Returns the values and their
    blanks.
    """
    grid, (height, width) = block.grid, values.shape
    lines = grid.lines[block.row_numbers]
    if block.columns is not None:
        offsets, left, size = lines - grid.lines[0] - 1, 0, width
    elif values.shape == grid.values.shape:
        above, left, below, right = grid.margins
        offsets, other_variances = lines - lines[0], int(lines[-1] - lines[0]) + 1
        if above == left > 0 and other_variances == width and not _starts_with_blank_nodes(block, context):
            return values, blank
        if above + other_variances + below == left + width + right:
            offsets, size = offsets + above, left + width + right
        elif above == left > 0 and other_variances == width:
            offsets, size = offsets + above, left + width
        else:
            left, size = 0, width
    else:
        return values, blank
    max_size = 2 * height + 1  # at most about half of the nodes may be blank
    if not height < size <= max_size or offsets[0] < 0 or offsets[-1] >= size:
        return values, blank
    whole, whole_blank = np.full((size, size), np.nan), np.ones((size, size), bool)
    whole[offsets, left : left + width], whole_blank[offsets, left : left + width] = values, blank
    added = np.setdiff1d(np.arange(size), offsets)
    is_triangle = whole_blank[np.triu_indices(size)].all() or whole_blank[np.tril_indices(size)].all()
    return (whole, whole_blank) if is_triangle or whole_blank[:, added].all() else (values, blank)


def _starts_with_blank_nodes(block: NumberBlock, context: ReadContext) -> bool:
    """Whether the empty rows and columns at the start are nodes. Raise a question if that is unclear.

    A matrix that starts at a sheet's cell B2 looks just like one whose first node has no values.
    """
    if context.header is not None:
        return not context.header
    empty = counted(block.grid.margins.above, "empty row and column", "empty rows and columns")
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


def _square_from_triangle(
    values: Weights, blank: NDArray[np.bool_], size: int | None, block: NumberBlock, context: ReadContext
) -> Weights | None:
    """If the rows grow or shrink by one cell each, return the square of which they are a half.

    `size` is the number of nodes, where labels give it.
    """
    height, width = values.shape
    filled = (~blank).sum(axis=1)
    steps = set(np.diff(filled).tolist())
    min_height = _MIN_LABELLED_TRIANGLE_ROWS if size else _MIN_BARE_TRIANGLE_ROWS
    if height < min_height or size == 2 or steps not in ({1}, {-1}) or filled.min() > 1:
        return None
    growing, left_aligned = steps == {1}, np.arange(width) < filled[:, None]
    if not (
        np.array_equal(~blank, left_aligned)
        or (not growing and np.array_equal(~blank, left_aligned[:, ::-1]))
    ):
        return None
    rows = [row[~gaps] for row, gaps in zip(values, blank, strict=True) if not gaps.all()]
    hypotenuse = np.array([row[-1 if growing else 0] for row in rows])
    if size is None:
        has_row_per_node = filled.min() == 0 or _includes_diagonal(rows, hypotenuse, growing, block, context)
        size = height if has_row_per_node else height + 1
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
    rows: list[Weights], hypotenuse: Weights, growing: bool, block: NumberBlock, context: ReadContext
) -> bool:
    """Whether a triangle without labels has its diagonal. Raise a question if its values do not show that.

    `hypotenuse` has the cell of each row that would lie on the diagonal.
    """
    if context.diagonal is not None:
        return context.diagonal
    if not np.isfinite(hypotenuse).any() or (hypotenuse == hypotenuse[0]).all():
        return True
    # No covariance is larger than its two variances allow.
    spans = [hypotenuse[: at + 1] if growing else hypotenuse[at:] for at in range(len(rows))]
    if context.build_options.self_loops or (
        len(rows) >= _MIN_ROWS
        and all(
            (row**2 <= variance * other_variances).all()
            for row, variance, other_variances in zip(rows, hypotenuse, spans, strict=True)
        )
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
