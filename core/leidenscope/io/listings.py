"""Listings from matrices and from tables of edge attributes, which many formats come down to."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, counted, examples_of, quoted
from .building import Listing, Positions, Rules, Weights, check_node_count
from .reading import Reading, unused
from .tables.columns import named_column, plain_weight_column


def node_index(ids: Iterable[Hashable]) -> pd.Index:
    """An index that leaves ids as they are: tuples stay whole and 1 does not become 1.0."""
    listed = list(ids)
    uniform = len(set(map(type, listed))) == 1
    return pd.Index(listed, dtype=None if uniform else object, tupleize_cols=False)


def numbered_ids(count: int, reading: Reading, first: int = 0) -> pd.Index:
    check_node_count(count)
    reading.numbered = True
    return pd.RangeIndex(first, first + count).astype(str)


def labelled_ids(labels: Sequence[str], what: str) -> pd.Index:
    index = pd.Index(labels, dtype=str)
    if index.has_duplicates or "" in index:
        odd = examples_of(index[index.duplicated() | (index == "")])
        raise InputError(f"Each {what} needs its own label, unlike {odd}.")
    return index


def check_cells_are_weights(matrix: Any, rules: Rules) -> None:
    if rules.weight not in ("auto", None):
        raise InputError(f"A matrix has no column {quoted(rules.weight)}: its cells are the weights.")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"An adjacency matrix must hold real numbers, not {matrix.dtype}.")


def filled_cells(matrix: Any) -> tuple[Positions, Positions, Weights]:
    """The rows, columns and values of a dense or sparse matrix where it is not 0."""
    if isinstance(matrix, np.ndarray):
        filled = matrix != 0
        rows, columns = np.nonzero(filled)
        return rows, columns, matrix[filled].astype(np.float64, copy=False)
    cells = matrix.tocoo()
    stored = cells.data != 0
    return cells.row[stored], cells.col[stored], cells.data[stored].astype(np.float64)


def is_symmetric(values: Weights, tolerance: float = 1e-3) -> bool:
    """By default wide enough for a matrix that was rounded before it was saved."""
    # Bands of rows stay in the cache, and let an asymmetric matrix fail early.
    for start in range(0, len(values), 64):
        band, mirror = values[start : start + 64, start:], values[start:, start : start + 64].T
        if not ((band == mirror).all() or np.allclose(band, mirror, tolerance, 0, equal_nan=True)):
            return False
    return True


def matrix_listing(matrix: Any, rules: Rules, ids: pd.Index) -> Listing:
    """`matrix` is square, and dense or sparse."""
    check_cells_are_weights(matrix, rules)
    notes: list[str] = []
    mirrored = False
    if isinstance(matrix, np.ndarray):
        if matrix.dtype.kind == "f" and not np.isfinite(matrix).all():
            matrix = _without_gaps(matrix, ids, notes)
        if mirrored := is_symmetric(matrix, 1e-12):
            matrix = np.triu(matrix.T if matrix.strides[0] < matrix.strides[1] else matrix)  # along memory
    cells = filled_cells(matrix)
    return Listing(
        pd.DataFrame(index=ids), *cells, is_matrix=True, notes=notes, mirrored=mirrored, in_order=mirrored
    )


def _without_gaps(matrix: Weights, ids: pd.Index, notes: list[str]) -> Weights:
    """Zeros for the NaNs that have a meaning. One whose mirror cell has a value stays, as an error."""
    matrix = np.array(matrix)
    if undefined := np.flatnonzero(~np.isfinite(np.diagonal(matrix))).tolist():
        notes.append(f"Ignored {counted(len(undefined), 'cell')} without a finite value on the diagonal.")
        matrix[undefined, undefined] = 0
    gaps = np.isnan(matrix)
    if not gaps.any():
        return matrix
    unknown, above = gaps & gaps.T, ~np.tri(len(matrix), dtype=bool)
    # One half of a symmetric matrix is often filled with NaN to say "see the other half".
    is_triangle = len(matrix) > 2 and (gaps[above].all() or gaps[above.T].all())
    matrix[gaps if is_triangle else unknown] = 0
    missing = unknown.sum(axis=1) == len(matrix) - 1
    notes += missing_nodes(ids[missing])
    if pairs := int(np.count_nonzero(unknown[~missing][:, ~missing])) // 2:
        notes.append(f"Took {counted(pairs, 'pair')} without a value as no edge.")
    return matrix


def missing_nodes(ids: pd.Index) -> list[str]:
    if ids.empty:
        return []
    return [f"No values for {counted(len(ids), 'node')}, kept without edges: {examples_of(ids)}."]


def unused_columns(
    names: Iterable[Hashable], weight: Hashable | None, numeric: Sequence[Hashable]
) -> list[str]:
    """The notes on an edge table's columns other than its ends: which is the weight, and what is left."""
    if weight is not None:
        return [f"Weights come from {quoted(weight)}.", *unused("column", (n for n in names if n != weight))]
    offer = [f"Unweighted. To use {examples_of(numeric)}, name it as the weight."] if numeric else []
    return offer + unused("column", (name for name in names if name not in numeric))


def weight_attribute(names: Sequence[Hashable], rules: Rules) -> Hashable | None:
    """The column of weights, if they are wanted and there is one."""
    if rules.weight is None and rules.keep_strongest is None:
        return None
    if rules.weight in ("auto", None):
        return plain_weight_column(names)
    return named_column(names, rules.weight, "weight")


def attribute_weights(
    attributes: pd.DataFrame, rules: Rules, notes: list[str], *, blank_is_one: bool
) -> tuple[Weights | None, str | None]:
    """The weights among a table of edge attributes, as `rules.weight` asks, and their column."""
    if rules.weight is None and rules.keep_strongest is None:
        return None, None
    names = list(attributes.columns)
    if (column := weight_attribute(names, rules)) is None:
        notes += unused_columns(names, None, [name for name in names if attributes[name].dtype.kind in "iuf"])
        return None, None
    cells = attributes[column]
    if blank_is_one and (blanks := int(cells.isna().sum())):
        notes.append(f"Gave a weight of 1 to {counted(blanks, 'edge')} without one.")
        cells = cells.astype(object).where(cells.notna(), 1.0)
    weights = pd.to_numeric(cells, errors="coerce").to_numpy(np.float64, na_value=np.nan)
    if len(unusable := np.flatnonzero(np.isnan(weights))):
        row = cells.index[unusable[0]] if cells.index.name == "row" else unusable[0] + 1
        raise InputError(
            f"The weight {quoted(cells.iloc[unusable[0]])} in row {row:,} of "
            f"{quoted(column)} is not a number. Correct it, or choose another weight or none."
        )
    notes += unused_columns(names, column, ())
    return weights, str(column)


def graph_listing(
    nodes: pd.DataFrame,
    ends: Sequence[tuple[int, int]] | Positions,
    attributes: pd.DataFrame,
    directed: bool,
    rules: Rules,
) -> Listing:
    """For graphs whose edges name their ends by position and may each lack an attribute."""
    notes: list[str] = []
    pairs = np.array(ends, np.int64).reshape(-1, 2)
    weights, column = attribute_weights(attributes, rules, notes, blank_is_one=True)
    return Listing(nodes, pairs[:, 0], pairs[:, 1], weights, directed, notes=notes, weight_column=column)
