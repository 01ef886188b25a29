"""Reads edge lists whose cells have types already, as in a DataFrame. The ids keep their types."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted, examples_of, quoted
from ...ids import LARGEST_EXACT_FLOAT, id_text, node_index
from ..context import ReadContext
from ..listing import Listing, Positions
from ..listing_helpers import attribute_weights, weight_attribute
from ..tables.columns import find_end_columns, lone_weight_column
from ..tables.grid import cell_texts, quick_texts
from ..tables.header_words import cytoscape_column
from ..tables.ticks import weights_of_ticks
from .edge_columns import EdgeColumns
from .ends import find_ends
from .incomplete_rows import skip_without_ends, skip_without_weight
from .lookalikes import handle_lookalikes

_LARGEST_EXACT_FLOAT32 = 2**24  # the whole numbers that a 32-bit float holds exactly
_ROWS_SAMPLED = 100  # enough to show which columns are dates or record numbers


def frame_listing(
    frame: pd.DataFrame, is_headed: bool, context: ReadContext, from_file: bool = True
) -> tuple[Listing, EdgeColumns]:
    """Return the edges of a DataFrame, and the columns that they came from.

    `is_headed` says that the columns have names. Without `from_file`, messages do not offer the options that
    only `read_network` has.
    """
    frame = _with_ends_from_index(frame, context)
    if len(frame.columns) < 2 or not frame.columns.is_unique:
        raise InputError(
            "A DataFrame of edges needs distinct columns for source and target.", code="no-such-column"
        )
    first_rows = [list(frame.columns), *frame.head(1).to_numpy().tolist()]
    if context.source is None and (column := cytoscape_column(first_rows)) is not None:
        frame = _with_cytoscape_ends(frame, column, context)
    context.choices |= dict.fromkeys(("source", "target", "weight"), tuple(map(str, frame.columns)))
    ends = find_ends(frame.head(_ROWS_SAMPLED), ["index"], is_headed, context)
    context.found |= {"source": str(ends[0]), "target": str(ends[1])}
    others = frame.drop(columns=list(ends))
    sources, targets, ids = _number_nodes(frame[ends[0]], frame[ends[1]], context)
    rows: pd.Index = pd.RangeIndex(1, len(frame) + 1, name="row")
    if (gaps := (sources < 0) | (targets < 0)).any():
        skip_without_ends(gaps, rows, context, from_file=from_file)
        others, rows, sources, targets = others[~gaps], rows[~gaps], sources[~gaps], targets[~gaps]
    build_options, lone_column = context.build_options, lone_weight_column(others)
    if (
        is_headed
        and build_options.weight == "auto"
        and lone_column is not None
        and others[lone_column].dtype.kind in "iuf"
    ):
        build_options = replace(build_options, weight=str(lone_column))
    weight_column = weight_attribute(list(others.columns), build_options)
    if weight_column is not None:
        holds_objects = others[weight_column].dtype.kind == "O"
        ticks = weights_of_ticks(cell_texts(others[weight_column].tolist())) if holds_objects else None
        if ticks is not None:
            others = others.copy()
            others[weight_column] = ticks
        if (gaps := others[weight_column].isna().to_numpy()).any():
            skip_without_weight(gaps, rows, str(weight_column), context)
            others, rows, sources, targets = others[~gaps], rows[~gaps], sources[~gaps], targets[~gaps]
    weights, weight = attribute_weights(
        others.set_axis(rows), build_options, context.notes, blank_is_one=False
    )
    listing = Listing(pd.DataFrame(index=ids), sources, targets, weights, weight_column=weight)
    return handle_lookalikes(listing, context, from_file), EdgeColumns(frame, *ends, weight_column, is_headed)


def _with_ends_from_index(frame: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    """Make columns of an index that holds an end, as one does after `groupby` or `set_index`."""
    levels = [name for name in frame.index.names if name not in frame.columns]
    columns = list(frame.columns)
    asked = {context.source, context.target} - {None}
    if len(levels) < frame.index.nlevels or (asked and asked.isdisjoint(levels)):
        return frame
    if not asked and find_end_columns(columns) is not None:
        return frame
    is_named = find_end_columns([*levels, *columns]) is not None
    holds_nodes = len(levels) == 2 and not _may_be_nodes(frame)
    return frame.reset_index() if asked or is_named or holds_nodes else frame


def _may_be_nodes(frame: pd.DataFrame) -> bool:
    """Whether the first two columns can be the ends themselves: they have a cell in common."""
    first_two = [set(cell_texts(frame.iloc[:, at].tolist())) for at in range(min(frame.shape[1], 2))]
    are_numbers = all(dtype.kind in "iuf" for dtype in frame.dtypes.iloc[:2])
    return len(first_two) == 2 and not are_numbers and not first_two[0].isdisjoint(first_two[1])


def _number_nodes(
    first: pd.Series, second: pd.Series, context: ReadContext
) -> tuple[Positions, Positions, pd.Index]:
    """Return the positions of the sources and the targets, -1 for a gap, and the ids in order."""
    are_floats = all(column.dtype.kind == "f" and not column.hasnans for column in (first, second))
    sources, targets = (_exact_ids(column, keep_floats=are_floats) for column in (first, second))
    both = np.empty(2 * len(sources), sources.dtype if sources.dtype == targets.dtype else object)
    both[0::2], both[1::2] = sources, targets
    positions: Positions
    try:
        positions, ids = pd.factorize(both)
    except TypeError as error:
        raise InputError(
            f"The columns {examples_of([first.name, second.name])} hold lists, which cannot be ids.",
            code="lists-as-ids",
            advice="Set {option:layout} to {choice:layout=neighbours} or {choice:layout=baskets}.",
            answers={
                "Lists of neighbours": {"layout": "neighbours"},
                "Baskets of items": {"layout": "baskets"},
            },
        ) from error
    if ids.dtype == object and len(set(map(type, ids))) > 1:
        positions, ids = _with_numbers_and_text_merged(positions, ids, context)
    return positions[0::2], positions[1::2], node_index(ids) if ids.dtype == object else pd.Index(ids)


def _exact_ids(column: pd.Series, keep_floats: bool) -> NDArray[Any]:
    """Return a column's cells, with whole numbers as integers even where some are missing."""
    if column.dtype.kind in "iu" and column.hasnans:
        return np.where(column.isna(), np.array(None), column.astype(object))
    if column.dtype.kind != "f":
        return column.to_numpy()
    cells = column.to_numpy(np.float64, na_value=np.nan)
    known = cells[~np.isnan(cells)]
    if not (np.isfinite(known) & (known == known.round())).all():
        return cells
    largest = _LARGEST_EXACT_FLOAT32 if str(column.dtype).lower() == "float32" else LARGEST_EXACT_FLOAT
    if abs(known).max(initial=0) > largest:
        raise InputError(
            f"The column {quoted(column.name)} holds ids such as {abs(known).max():.0f} as "
            "floats, which have "
            "lost their last digits. One missing value makes pandas do that. Read the column as text or as "
            "integers, for example with dtype_backend='numpy_nullable'.",
            code="ids-lost-digits",
        )
    if keep_floats:
        return cells
    whole = np.full(len(cells), None, object)
    whole[~np.isnan(cells)] = known.astype(np.int64).tolist()
    return whole


def _with_numbers_and_text_merged(
    positions: Positions, ids: NDArray[Any], context: ReadContext
) -> tuple[Positions, NDArray[Any]]:
    """Make one node of 2 and "2". A single word turns a whole column of numbers into text."""
    keys = np.empty(len(ids), object)
    keys[:] = [id_text(each) if isinstance(each, int | float | np.number) else each for each in ids]
    groups, distinct = pd.factorize(keys)
    if len(distinct) == len(ids):
        return positions, ids
    twice = distinct[np.bincount(groups) > 1]
    context.note(
        f"{counted(len(twice), 'id')} stood both as a number and as text, such as {quoted(twice[0])}. "
        "Each is one node, and all ids are text.",
        code="merged-numbers-and-text",
    )
    return np.append(groups, -1)[positions], distinct


def _with_cytoscape_ends(frame: pd.DataFrame, column: Hashable, context: ReadContext) -> pd.DataFrame:
    """Replace Cytoscape's column of `source (interaction) target` by a source and a target column."""
    ends = []
    for name, interaction in zip(quick_texts(frame[column].to_numpy()), frame["interaction"], strict=True):
        ends.append(name.split(f" ({interaction}) "))
        if len(ends[-1]) != 2:
            raise InputError(
                f"In Cytoscape's edge table, {quoted(name)} should read 'source ({interaction}) target'.",
                code="malformed-file",
                advice="For another table, set {option:source,target}.",
            )
    context.note(f"Sources and targets come from Cytoscape's column {quoted(column)}.", code="chosen-ends")
    return frame.drop(columns=[column]).assign(
        source=[end[0] for end in ends], target=[end[1] for end in ends]
    )
