"""Ties between two kinds of node, such as people and events: one kind in rows, the other in columns."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import counted
from ..building import Listing, check_node_count
from ..listings import check_cells_are_weights, filled_cells, labelled_ids
from ..reading import Reading
from ..tables.grid import Cells
from .borders import holds_numbers, labelled_block, read_block
from .fit import Evidence, Fit


def fit(table: Cells, reading: Reading) -> Fit:
    if len(table.rows) < 2 or not holds_numbers(table):
        return Fit(Evidence.AGAINST, "")
    return fit_of(labelled_block(table, reading.header).values.shape)


def fit_of(shape: tuple[int, ...]) -> Fit:
    return Fit(
        Evidence.POSSIBLE,
        f"its {counted(shape[0], 'row')} and {counted(shape[1], 'column')} can be two kinds of node",
    )


def read(table: Cells, reading: Reading) -> Listing:
    block = read_block(table, reading)
    return table_listing(block.values, reading, block.rows, block.columns)


def table_listing(
    matrix: Any, reading: Reading, rows: list[str] | None = None, columns: list[str] | None = None
) -> Listing:
    check_cells_are_weights(matrix, reading.rules)
    height, width = matrix.shape
    check_node_count(height + width)
    sources, targets, values = filled_cells(matrix)
    known = ~np.isnan(values)
    if not known.all():
        reading.notes.append(f"Took {counted(int((~known).sum()), 'cell')} without a value as no edge.")
    nodes = two_kinds(
        labelled_ids(rows or [f"row {at + 1}" for at in range(height)], "row"),
        labelled_ids(columns or [f"column {at + 1}" for at in range(width)], "column"),
        ("row", "column"),
        reading,
    )
    values = values[known]
    return Listing(nodes, sources[known], targets[known] + height, None if (values == 1).all() else values)


def two_kinds(first: pd.Index, second: pd.Index, kinds: tuple[str, str], reading: Reading) -> pd.DataFrame:
    """The nodes of both kinds, with the kind in the column `mode`, and in the id if ids would clash."""
    reading.found |= {"format": "two-mode table", "layout": "two-mode"}
    reading.notes.append(
        f"Two kinds of node: {len(first):,} of {kinds[0]!r} and {len(second):,} of {kinds[1]!r}."
    )
    ids = [*first, *second]
    modes = [kinds[0]] * len(first) + [kinds[1]] * len(second)
    if len(set(ids)) < len(ids):
        ids = [f"{mode} {id}" for mode, id in zip(modes, ids, strict=True)]
        labelled_ids(ids, "node")
        reading.notes.append(f"Both kinds use the same ids, so each starts with its kind, as in {ids[0]!r}.")
    return pd.DataFrame({"mode": modes}, index=pd.Index(ids, tupleize_cols=False))
