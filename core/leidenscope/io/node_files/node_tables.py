"""Joins a node table to a network, matching its rows to the nodes by id, by number or by order."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ...ids import LARGEST_EXACT_FLOAT, counting_from
from ..context import ReadContext
from ..listing import Listing
from ..tables.columns import (
    ID_NAMES,
    KEY_NAMES,
    PLAIN_ID_NAMES,
    UNNAMED_FIRST_COLUMN,
    find_column,
    simplify_name,
)
from ..tables.matching import locate
from ..tables.numbers import MISSING, looks_numeric, parse_numbers
from .loading import NodeFile
from .numbering import (
    MIN_DISTINCT_SHARE,
    as_ids,
    find_number_column,
    infer_first_number,
    parse_whole_numbers,
    select_node_rows,
)

_COLOR_COLUMNS = ("red", "green", "blue", "alpha")
_NAME_COLUMNS = ("label", "name")  # these stay text even if they hold numbers
# A number with a leading zero or with 16 digits is a code, which a float would change. So is a telephone's.
_CODE = re.compile(r"0\d|\d{16}|\+\d{10,}$")
# Programs write an exponent with a sign or after a decimal point, so a column of mostly these holds codes.
_CODE_WITH_E = re.compile(r"\d+E\d+")
_MAX_WORD_SHARE = 0.25  # of the distinct cells; a column with no more words than this was meant to be numbers


def join_node_table(listing: Listing, table: NodeFile, context: ReadContext, numbered: bool) -> Listing:
    """Return the listing with the table's columns added to its nodes.

    `numbered` says that the network's file gave no ids, so that its nodes are known only by their positions.
    """
    ids, cells = listing.nodes.index, table.cells
    if table.in_order:
        return _join_by_order(listing, table, context, numbered)
    numbering = None
    if counting_from(ids) is not None:
        numbering = find_number_column(cells, table.is_headed, anywhere=not listing.is_matrix)
    if numbered:
        joined = None if numbering is None else _join_by_number(listing, table, numbering, context)
        return joined or _join_by_order(listing, table, context, numbered)
    id_column = _find_id_column(cells, ids, listing.is_matrix)
    if numbering is not None and id_column in (None, numbering):
        cells, from_one = select_node_rows(cells, numbering, len(ids), context)
        numbers = parse_whole_numbers(cells[numbering].tolist()) or [0]
        by_position = listing.is_matrix and ids[0] == "0"
        start = 1 if from_one else infer_first_number(numbers, numbering, ids, by_position, context)
        if start is not None and len(cells):
            cells = cells.assign(**{numbering: as_ids(numbers, start, ids, "node table", context)})
            id_column = numbering
    if id_column is None:
        return _join_by_order(listing, table, context, numbered)
    return _join_by_id(listing, table._replace(cells=cells), id_column, context)


def join_columns_only(listing: Listing, table: NodeFile, context: ReadContext) -> Listing | None:
    """Add the table's columns, and leave the nodes and their order as they are. None if it adds nothing.

    This is for a sheet that was found beside the edges, and that the user did not ask for.
    """
    ids, cells = listing.nodes.index, table.cells
    if not table.is_headed or (id_column := _find_id_column(cells, ids, listing.is_matrix)) is None:
        return None
    is_node = locate(cells[id_column].tolist(), ids) >= 0
    if others := cells[id_column][~is_node & ~_lack_ids(cells[id_column], ids)].tolist():
        context.note(
            f"Left out {counted(len(others), 'row')} of the node table without edges: {examples_of(others)}.",
            code="rows-without-edges",
            advice="To add them as nodes, give the workbook as the node table too.",
            count=len(others),
        )
    joined = _join_by_id(listing, table._replace(cells=cells[is_node]), id_column, context)
    return None if joined.nodes.columns.empty else replace(listing, nodes=joined.nodes.reindex(ids))


def _join_by_id(listing: Listing, table: NodeFile, id_column: str, context: ReadContext) -> Listing:
    """Match the rows by their ids. The table sets the node order, and may add isolated nodes."""
    ids, cells = listing.nodes.index, table.cells.drop_duplicates()
    if (lacks_id := _lack_ids(cells[id_column], ids)).any():
        lines = examples_of(cells.index[lacks_id]).replace("'", "")
        context.note(
            f"Skipped {counted(int(lacks_id.sum()), 'row')} of the node table without an id: lines {lines}.",
            code="skipped-rows",
        )
        cells = cells[~lacks_id]
    listed, cells = cells[id_column], cells.drop(columns=id_column)
    _check_distinct(listed)
    found = locate(listed.tolist(), ids)
    unlisted = np.setdiff1d(np.arange(len(ids)), found)
    _note_unlisted(ids[unlisted], context)
    if added := listed[found < 0].tolist():
        context.note(
            f"The node table adds {counted(len(added), 'node')} without edges: {examples_of(added)}.",
            code="added-nodes",
        )
    all_ids = pd.Index([*np.where(found >= 0, ids[found], listed), *ids[unlisted]], dtype=str)
    _check_distinct(pd.Series(all_ids[: len(cells)], cells.index))
    columns = _convert_types(table._replace(cells=cells), context).set_axis(all_ids[: len(cells)])
    nodes = _merge_columns(listing.nodes.reindex(all_ids), columns.reindex(all_ids))
    position = all_ids.get_indexer(ids)
    sources, targets = position[listing.sources], position[listing.targets]
    return replace(listing, nodes=nodes, sources=sources, targets=targets, in_order=False)


def _lack_ids(cells: pd.Series, ids: pd.Index) -> pd.Series:
    """Return for each cell whether it is a gap. A cell such as `NA` is none if a node has that id."""
    absent = [cell for cell in cells.unique() if cell.casefold() in MISSING and cell not in ids]
    return cells.isin(absent)


def _check_distinct(listed: pd.Series) -> None:
    if len(repeated := listed[listed.duplicated()]):
        raise InputError(
            f"Line {repeated.index[0]:,} repeats the id {quoted(repeated.iloc[0])}. "
            "Each node needs one row and one id.",
            code="repeated-id",
        )


def _note_unlisted(ids: pd.Index, context: ReadContext) -> None:
    if len(ids):
        context.note(
            f"The node table lacks {counted(len(ids), 'node')}: {examples_of(ids)}.", code="unlisted-nodes"
        )


def _find_id_column(cells: pd.DataFrame, ids: pd.Index, is_matrix: bool) -> str | None:
    """Return the column that names most nodes. Ties go to the usual names, and then to the left.

    None means that the rows can be matched by their order. If they cannot, this raises an error.
    """
    usual_column = find_column(cells.columns, ID_NAMES)
    best, most_matches = None, 0
    for name in dict.fromkeys([str(usual_column or cells.columns[0]), *cells.columns]):
        given = cells[name][~_lack_ids(cells[name], ids)]
        # Without the name of an id, a column of repeated codes only matches by accident.
        if name == usual_column or given.nunique() > MIN_DISTINCT_SHARE * len(given):
            matches = int((locate(given.unique().tolist(), ids) >= 0).sum())
            # Row numbers from R or pandas do not beat a column of ids by a single match.
            is_row_numbers = name == UNNAMED_FIRST_COLUMN and best is not None and best == usual_column
            to_beat = most_matches + 1 if is_row_numbers else most_matches
            if matches > to_beat and (name == usual_column or matches > min(len(ids), len(cells)) / 2):
                best, most_matches = name, matches
        if most_matches == len(ids):
            break
    has_ids = (
        usual_column is not None
        and simplify_name(usual_column) in PLAIN_ID_NAMES
        and not (is_matrix and counting_from(cells[usual_column]) is not None)
    )
    if best is None and (has_ids or len(cells) != len(ids)):
        raise InputError(
            f"No column of the node table holds the network's ids. It has "
            f"{examples_of(cells[usual_column or cells.columns[0]].tolist())}, "
            f"and the network has {examples_of(ids)}.",
            code="no-ids-match",
        )
    return best


def _join_by_number(listing: Listing, table: NodeFile, column: str, context: ReadContext) -> Listing | None:
    """Match a table that numbers the rows of a matrix. Its numbers become the ids.

    Returns None if the numbers are something else, such as coordinates or an atlas's own codes.
    """
    nodes, count = listing.nodes, len(listing.nodes)
    holds_coordinates = (
        not table.is_headed and all(map(looks_numeric, table.cells.iloc[0])) and len(table.cells) == count
    )
    if holds_coordinates and counting_from(table.cells[column]) is None:
        return None
    cells, from_one = select_node_rows(table.cells, column, count, context)
    numbers = pd.Series(parse_whole_numbers(cells[column].tolist()), cells.index, dtype=int)
    if numbers.empty or (numbers.max() > count and (from_one or len(cells) == count)):
        return _join_by_order(listing, table._replace(cells=cells), context, True)
    if numbers.max() > count and context.count_from is None:
        return None
    if (is_repeat := numbers.duplicated()).any():
        if table.is_headed:
            _check_distinct(cells.drop_duplicates()[column])
        context.note(
            f"Kept the first row of each number that repeats: {examples_of(numbers[is_repeat].tolist())}.",
            code="repeated-id",
        )
        cells, numbers = cells[~is_repeat], numbers[~is_repeat]
    start = 1 if from_one else infer_first_number(numbers.tolist(), column, nodes.index, True, context)
    if start is None:
        return None
    ids = pd.RangeIndex(start, start + count)
    if out_of_range := numbers[~numbers.isin(ids)].tolist():
        context.note(
            f"Ignored {counted(len(out_of_range), 'row')} of the node table beyond the matrix: "
            f"{examples_of(out_of_range)}.",
            code="unknown-ids",
        )
    context.note(
        f"Matched the node table by {quoted(column)}, which counts the nodes from {start}.",
        code="matched-by-column",
    )
    _note_unlisted(ids[~ids.isin(numbers)], context)
    columns = _convert_types(table._replace(cells=cells.drop(columns=column)), context).set_axis(
        numbers.tolist()
    )
    return replace(
        listing, nodes=_merge_columns(nodes.set_axis(ids), columns.reindex(ids)).set_axis(ids.astype(str))
    )


def _join_by_order(listing: Listing, table: NodeFile, context: ReadContext, numbered: bool) -> Listing:
    """Give each node the row at its position. A column of ids names the nodes if they had none."""
    nodes, cells = listing.nodes, table.cells
    if len(cells) != len(nodes):
        raise InputError(
            f"The node table has {counted(len(cells), 'row')} and the network {counted(len(nodes), 'node')}. "
            "Without ids to match, it needs one row a node, in order.",
            code="wrong-count",
        )
    id_column = str(find_column(cells.columns, KEY_NAMES) or cells.columns[0])
    if (
        numbered
        and simplify_name(id_column) in ID_NAMES
        and cells[id_column].is_unique
        and all(cells[id_column])
    ):
        nodes, cells = nodes.set_axis(pd.Index(cells[id_column], dtype=str)), cells.drop(columns=id_column)
    elif listing.is_matrix and not numbered and not table.in_order and _counts_rows(table):
        cells = cells.iloc[np.argsort(cells.iloc[:, 0].astype(int).to_numpy())]
    elif not numbered and counting_from(nodes.index) is not None:
        # The rows follow the numbers of the nodes, which an edge list may have in any order.
        cells = cells.iloc[np.argsort(np.argsort(nodes.index.astype(int)))]
    context.note(
        f"Matched the node table's {counted(len(cells), 'row')} to the nodes by their order.",
        code="matched-by-order",
    )
    return replace(
        listing,
        nodes=_merge_columns(
            nodes, _convert_types(table._replace(cells=cells), context).set_axis(nodes.index)
        ),
    )


def _counts_rows(table: NodeFile) -> bool:
    """Whether the table's first column numbers its rows from 0 or 1, in any order."""
    first = table.cells.columns[0]
    return (
        find_number_column(table.cells, table.is_headed, anywhere=False) == first
        and counting_from(table.cells[first]) is not None
    )


def _merge_columns(existing: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    """Return the columns of both tables. Where they share a name, the added one wins."""
    return pd.concat([existing.drop(columns=existing.columns.intersection(added.columns)), added], axis=1)


def _convert_types(table: NodeFile, context: ReadContext) -> pd.DataFrame:
    """Return the table with numbers where a whole column is numbers, and text otherwise.

    Blank cells become missing values, and empty columns are left out.
    """
    cells = table.cells
    columns: dict[str, pd.Series] = {}
    for name, column in cells.items():
        distinct = [cell for cell in column.unique() if cell.casefold() not in MISSING]
        words = [cell for cell in distinct if not looks_numeric(cell)]
        holds_names = simplify_name(name) in _NAME_COLUMNS
        if distinct and not words and not holds_names and not _are_codes(distinct):
            values = parse_numbers(
                column.to_numpy(), context.decimal, table.separator, lambda at: f"in line {cells.index[at]:,}"
            )
            is_whole = (values == values.round()) & (abs(values) < LARGEST_EXACT_FLOAT)
            columns[str(name)] = pd.Series(values).astype(
                "Int64" if (is_whole | np.isnan(values)).all() else float
            )
        elif any(column):
            if 0 < len(words) <= _MAX_WORD_SHARE * len(distinct) and not holds_names:
                context.note(
                    f"The column {quoted(name)} is read as text, as it has {examples_of(words)} among its "
                    "numbers. Leave such cells empty to have numbers.",
                    code="numbers-as-text",
                )
            columns[str(name)] = pd.Series(column.to_numpy(), dtype=str).replace("", None)
    typed = pd.DataFrame(columns, index=range(len(cells)))
    return typed if table.is_headed else typed.rename(columns=_names_by_content(typed))


def _names_by_content(typed: pd.DataFrame) -> dict[str, str]:
    """Return names for the columns of a table without a header, by what they hold.

    Distinct text is the label, three numbers are coordinates, and four bytes are a lookup table's colour.
    """
    numeric = list(typed.select_dtypes("number").columns)
    text_columns = [name for name in typed.columns if name not in numeric and typed[name].is_unique]
    names = dict.fromkeys(text_columns[:1], "label")
    if (
        len(numeric) == len(_COLOR_COLUMNS)
        and text_columns
        and typed[numeric].isin(range(256)).to_numpy().all()
    ):
        return names | dict(zip(numeric, _COLOR_COLUMNS, strict=True))
    return names | (dict(zip(numeric, "xyz", strict=True)) if len(numeric) == len("xyz") else {})


def _are_codes(cells: list[str]) -> bool:
    """Whether cells that could be read as numbers are codes, such as 0012, 12E3 or +442079460000."""
    return any(map(_CODE.match, cells)) or 2 * sum(map(bool, map(_CODE_WITH_E.fullmatch, cells))) > len(cells)
