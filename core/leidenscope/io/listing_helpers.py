"""Helpers with which readers make a `Listing` from a matrix or from a table of edge attributes."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError, counted, examples_of, quoted
from ..messages import Message
from .context import ReadContext, unused_notes
from .listing import BuildOptions, Listing, Positions, Weights, check_node_count
from .tables.columns import find_weight_column, may_name_weights, require_column

# How far the halves of a symmetric matrix may differ: after it was rounded and saved, and as computed.
_ROUNDING_TOLERANCE, _FLOAT_TOLERANCE = 1e-3, 1e-12
_ROWS_PER_BAND = 64  # So many rows of a matrix stay in the processor's cache together.


def numbered_ids(count: int, context: ReadContext, first: int = 0) -> pd.Index:
    """Return ids that count up from `first`, and record that the input gave none of its own."""
    check_node_count(count)
    context.numbered = True
    return pd.RangeIndex(first, first + count).astype(str)


def labelled_ids(labels: Sequence[str], what: str) -> pd.Index:
    """Return the labels as ids, unless one is empty or repeated. `what` is the message's word for a node."""
    index = pd.Index(labels, dtype=str)
    if index.has_duplicates or "" in index:
        offenders = examples_of(index[index.duplicated() | (index == "")])
        raise InputError(f"Each {what} needs its own label, unlike {offenders}.", code="repeated-id")
    return index


def check_cells_are_weights(matrix: Any, options: BuildOptions) -> None:
    """Refuse a matrix that holds no real numbers, or for which the user named a column of weights."""
    if options.weight not in ("auto", None):
        raise InputError(
            f"A matrix has no column {quoted(options.weight)}: its cells are the weights.",
            code="no-such-column",
        )
    if matrix.dtype.kind not in "biuf":
        raise InputError(
            f"An adjacency matrix must hold real numbers, not {matrix.dtype}.", code="not-a-number"
        )


def nonzero_cells(matrix: Any) -> tuple[Positions, Positions, Weights]:
    """Return the rows, columns and values of a dense or sparse matrix where it is not 0."""
    if isinstance(matrix, np.ndarray):
        filled = matrix != 0
        rows, columns = np.nonzero(filled)
        return rows, columns, matrix[filled].astype(np.float64, copy=False)
    # SciPy adds up the entries that a matrix has for one cell. Small integer types would overflow.
    cells = matrix.tocoo(copy=True)
    cells.data = cells.data.astype(bool if matrix.dtype == bool else np.float64)
    cells.sum_duplicates()
    stored = cells.data != 0
    return cells.row[stored], cells.col[stored], cells.data[stored].astype(np.float64)


def is_symmetric(values: Weights, tolerance: float = _ROUNDING_TOLERANCE) -> bool:
    """Tell whether the matrix is symmetric. The default tolerance allows for rounding before it was saved."""
    # Bands of rows stay in the cache, and let an asymmetric matrix fail early.
    for start in range(0, len(values), _ROWS_PER_BAND):
        rows = slice(start, start + _ROWS_PER_BAND)
        band, mirror = values[rows, start:], values[start:, rows].T
        if not ((band == mirror).all() or np.allclose(band, mirror, rtol=tolerance, atol=0, equal_nan=True)):
            return False
    return True


def matrix_listing(matrix: Any, options: BuildOptions, ids: pd.Index, *, masked: bool = False) -> Listing:
    """Return the edges of a square matrix, dense or sparse. `masked` says that its NaNs are deliberate."""
    check_cells_are_weights(matrix, options)
    notes: list[str] = []
    mirrored = False
    if isinstance(matrix, np.ndarray):
        if matrix.dtype.kind == "f" and not np.isfinite(matrix).all():
            matrix = _without_gaps(matrix, ids, notes, masked)
        mirrored = is_symmetric(matrix, _FLOAT_TOLERANCE)
        if mirrored:
            # The transpose is the same matrix, so take whichever has its rows together in memory.
            is_by_column = matrix.strides[0] < matrix.strides[1]
            matrix = np.triu(matrix.T if is_by_column else matrix)
    cells = nonzero_cells(matrix)
    return Listing(
        pd.DataFrame(index=ids), *cells, is_matrix=True, notes=notes, mirrored=mirrored, in_order=mirrored
    )


def _without_gaps(matrix: Weights, ids: pd.Index, notes: list[str], masked: bool) -> Weights:
    """Return the matrix with a number for each NaN that has a meaning.

    These are the NaNs on the diagonal, in a whole triangle, in both cells of a pair, and in one node's whole
    row or column. Any other stays, and `build_network` then refuses it.
    """
    matrix = np.array(matrix)
    if undefined := np.flatnonzero(~np.isfinite(np.diagonal(matrix))).tolist():
        statement = f"Ignored {counted(len(undefined), 'cell')} without a finite value on the diagonal."
        notes.append(Message(statement, code="missing-diagonal"))
        matrix[undefined, undefined] = 0
    gaps = np.isnan(matrix)
    if not gaps.any():
        return matrix
    unknown_pairs, above = gaps & gaps.T, ~np.tri(len(matrix), dtype=bool)
    # One half of a symmetric matrix is often filled with NaN to say "see the other half".
    is_triangle = len(matrix) > 2 and (gaps[above].all() or gaps[above.T].all())
    matrix[gaps if is_triangle else unknown_pairs] = 0
    missing = unknown_pairs.sum(axis=1) == len(matrix) - 1
    notes += missing_node_notes(ids[missing])
    if pairs := int(np.count_nonzero(unknown_pairs[~missing][:, ~missing])) // 2:
        notes.append(
            Message(f"Took {counted(pairs, 'pair')} without a value as no edge.", code="missing-cells")
        )
    if not is_triangle:
        _fill_from_other_side(matrix, gaps, ids, notes, masked)
    return matrix


def _fill_from_other_side(
    matrix: Weights, gaps: NDArray[np.bool_], ids: pd.Index, notes: list[str], masked: bool
) -> None:
    """Fill the row of someone who did not answer a survey, whom the others may still have named.

    In a masked array, any cell that is masked on one side only is filled in the same way.
    """
    one_sided, size = gaps & ~gaps.T, len(matrix)
    no_row, no_column = (gaps.sum(axis=axis) == size - 1 for axis in (1, 0))
    # With two nodes, one gap is both a whole row and a whole column, and says nothing about who is meant.
    gave_no_answers = (no_row != no_column) & (size > 2)
    fillable = one_sided
    if not masked:
        fillable = one_sided & ((gave_no_answers & no_row)[:, None] | (gave_no_answers & no_column))
    if not fillable.any():
        return
    # The two directions of a pair are added up, unless the matrix is symmetric and each pair counts once.
    mirrored = np.where(fillable, matrix.T, matrix)
    matrix[fillable] = mirrored[fillable] if is_symmetric(mirrored) else 0
    if gave_no_answers.any():
        statement = (
            f"No answers from {counted(int(gave_no_answers.sum()), 'node')}, whose ties are those "
            "that the others "
            f"gave: {examples_of(ids[gave_no_answers])}."
        )
    else:
        statement = (
            f"Used the other direction of {counted(int(fillable.sum()), 'pair')} with one masked cell."
        )
    notes.append(Message(statement, code="missing-answers"))


def missing_node_notes(ids: pd.Index) -> list[str]:
    """Return the note on nodes that have no values at all, if there are any."""
    if ids.empty:
        return []
    statement = f"No values for {counted(len(ids), 'node')}, kept without edges: {examples_of(ids)}."
    return [Message(statement, code="missing-nodes")]


def weight_column_notes(
    names: Iterable[Hashable],
    weight: Hashable | None,
    numeric: Sequence[Hashable],
    unlikely: Sequence[Hashable] = (),
) -> list[str]:
    """Return the notes on the columns beside the ends: which is the weight, and which are left.

    `numeric` are the columns that could be named as the weight, and `unlikely` those among them whose cells
    speak against it. The note on them has the likely ones as its value `candidates`.
    """
    if weight is not None:
        chosen = Message(f"Weights come from {quoted(weight)}.", code="chosen-weight")
        return [chosen, *unused_notes("column", (name for name in names if name != weight))]
    rest = unused_notes("column", (name for name in names if name not in numeric))
    if not numeric:
        return rest
    candidates = [str(name) for name in numeric if may_name_weights(name) and name not in unlikely]
    statement = f"Unweighted. To use {examples_of(numeric)}, name it as the weight."
    return [Message(statement, code="unused-numbers", candidates=candidates), *rest]


def weight_attribute(names: Sequence[Hashable], options: BuildOptions) -> Hashable | None:
    """Return the name of the column of weights, or None if there is none or weights are not needed."""
    if not options.needs_weights:
        return None
    if options.weight in ("auto", None):
        return find_weight_column(names)
    return require_column(names, options.weight, "weight")


def attribute_weights(
    attributes: pd.DataFrame, options: BuildOptions, notes: list[str], *, blank_is_one: bool
) -> tuple[Weights | None, str | None]:
    """Return the weights in a table of edge attributes and the name of their column, or None for both.

    `blank_is_one` gives an edge without a weight the weight 1. Otherwise such an edge is an error.
    """
    if not options.needs_weights:
        return None, None
    names = list(attributes.columns)
    if (column := weight_attribute(names, options)) is None:
        notes += weight_column_notes(
            names, None, [name for name in names if attributes[name].dtype.kind in "iuf"]
        )
        return None, None
    cells = attributes[column]
    if blank_is_one and (blanks := int(cells.isna().sum())):
        notes.append(
            Message(f"Gave a weight of 1 to {counted(blanks, 'edge')} without one.", code="missing-weights")
        )
        cells = cells.astype(object).where(cells.notna(), 1.0)
    weights = pd.to_numeric(cells, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    if len(unusable := np.flatnonzero(np.isnan(weights))):
        row = cells.index[unusable[0]] if cells.index.name == "row" else unusable[0] + 1
        raise InputError(
            f"The weight {quoted(cells.iloc[unusable[0]])} in row {row:,} of "
            f"{quoted(column)} is not a number. Correct it, or choose another weight or none.",
            code="not-a-number",
        )
    notes += weight_column_notes(names, column, ())
    return weights, str(column)


def graph_listing(
    nodes: pd.DataFrame,
    ends: Sequence[tuple[int, int]] | Positions,
    attributes: pd.DataFrame,
    directed: bool,
    options: BuildOptions,
) -> Listing:
    """Return the listing of a graph whose edges give their ends by position and may lack attributes."""
    notes: list[str] = []
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    weights, column = attribute_weights(attributes, options, notes, blank_is_one=True)
    return Listing(nodes, pairs[:, 0], pairs[:, 1], weights, directed, notes=notes, weight_column=column)
