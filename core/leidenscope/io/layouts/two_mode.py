"""Reads two-mode (bipartite) networks, such as people and events: one kind in rows, the other in columns."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from ...errors import counted, quoted
from ..context import ReadContext
from ..listing import Listing, check_node_count
from ..listing_helpers import check_cells_are_weights, labelled_ids, nonzero_cells
from ..tables.columns import find_end_columns, simplify_name
from ..tables.grid import TableLike
from ..tables.numbers import looks_numeric
from .edge_columns import EdgeColumns
from .fit import NO_FIT, Evidence, LayoutFit
from .number_block import holds_numbers, labelled_block, read_block

_IDS_SAMPLED = 9  # enough to show whether the ids are numbers
_STEM_LETTERS = 3  # names that start with so many equal letters mean the same, as in `caller` and `called`


def assess(table: TableLike, context: ReadContext) -> LayoutFit:
    """Say how well the table fits the two-mode layout, which any rectangle of numbers allows."""
    if len(table.rows) < 2 or not holds_numbers(table):
        return NO_FIT
    return assess_shape(labelled_block(table, context.header).values.shape)


def assess_shape(shape: tuple[int, ...]) -> LayoutFit:
    return LayoutFit(
        Evidence.POSSIBLE,
        f"its {counted(shape[0], 'row')} and {counted(shape[1], 'column')} can be two kinds of node",
    )


def read(table: TableLike, context: ReadContext) -> Listing:
    block = read_block(table, context)
    return table_listing(block.values, context, block.rows, block.columns)


def table_listing(
    matrix: Any, context: ReadContext, rows: list[str] | None = None, columns: list[str] | None = None
) -> Listing:
    """Return an edge from each row to each column where the matrix has a value other than 0."""
    check_cells_are_weights(matrix, context.build_options)
    height, width = matrix.shape
    check_node_count(height + width)
    sources, targets, values = nonzero_cells(matrix)
    known = ~np.isnan(values)
    if not known.all():
        context.note(
            f"Took {counted(int((~known).sum()), 'cell')} without a value as no edge.", code="missing-cells"
        )
    nodes = _two_kinds(
        labelled_ids(rows or [f"row {at + 1}" for at in range(height)], "row"),
        labelled_ids(columns or [f"column {at + 1}" for at in range(width)], "column"),
        ("row", "column"),
        context,
    )
    values = values[known]
    return Listing(nodes, sources[known], targets[known] + height, None if (values == 1).all() else values)


def _two_kinds(
    first: pd.Index, second: pd.Index, kinds: tuple[str, str], context: ReadContext
) -> pd.DataFrame:
    """Return the nodes of both kinds, with the kind in the column `mode`."""
    context.found |= {"format": "two-mode table", "layout": "two-mode"}
    context.note(
        f"Two kinds of node: {len(first):,} of {kinds[0]!r} and {len(second):,} of {kinds[1]!r}.",
        code="two-kinds",
    )
    ids = [*first, *second]
    modes = [kinds[0]] * len(first) + [kinds[1]] * len(second)
    if len(set(ids)) < len(ids):
        ids = [f"{mode} {id}" for mode, id in zip(modes, ids, strict=True)]
        labelled_ids(ids, "node")
        context.note(
            f"Both kinds use the same ids, so each starts with its kind, as in {ids[0]!r}.",
            code="prefixed-ids",
        )
    return pd.DataFrame({"mode": modes}, index=pd.Index(ids, tupleize_cols=False))


def handle_two_kinds(listing: Listing, table: EdgeColumns, context: ReadContext) -> Listing:
    """Keep an edge list's sources and targets apart as two kinds of node, if the user asked for that.

    Otherwise, add a note where the header suggests that the user should.
    """
    ids, columns = listing.nodes.index, (str(table.source), str(table.target))
    if context.layout == "two-mode":
        (sources, first), (targets, second) = pd.factorize(listing.sources), pd.factorize(listing.targets)
        listing.nodes = _two_kinds(ids[first], ids[second], columns, context)
        listing.sources, listing.targets = sources, targets + len(first)
    elif (
        table.is_headed
        and context.layout is None
        and _name_two_kinds(*columns)
        and all(looks_numeric(str(id)) for id in ids[:_IDS_SAMPLED])
    ):
        as_source, as_target = (
            np.bincount(side, minlength=len(ids)) > 0 for side in (listing.sources, listing.targets)
        )
        if shared := int(np.count_nonzero(as_source & as_target)):
            context.note(
                f"{quoted(columns[0])} and {quoted(columns[1])} share {counted(shared, 'id')}, taken as "
                "the same nodes.",
                code="may-be-two-kinds",
                advice="If they number two kinds of node, set {option:layout} to {choice:layout=two-mode}.",
            )
    return listing


def _name_two_kinds(source: Hashable, target: Hashable) -> bool:
    """Whether the names mean different things, as `userId` and `movieId` do, and not `caller`, `called`."""
    names = [simplify_name(source), simplify_name(target)]
    stems = [re.sub(r"^id|id$|\d+", "", name) for name in names]
    related = (
        stems[0][:_STEM_LETTERS] == stems[1][:_STEM_LETTERS] or stems[0] in stems[1] or stems[1] in stems[0]
    )
    return find_end_columns([source, target]) is None and not related
