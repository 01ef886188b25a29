"""Joining a node table to a network."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ...ids import LARGEST_EXACT_FLOAT, counting_from
from ..building import Listing
from ..reading import Reading
from ..tables.columns import ID_NAMES, KEY_NAMES, PLAIN_ID_NAMES, find_column, simplified
from ..tables.matching import locate
from ..tables.numbers import MISSING, looks_numeric, parse_numbers
from .counting import MOSTLY_DISTINCT, as_ids, first_number, number_column, numbered_rows, numbers_of
from .opening import Companion

_COLOUR_COLUMNS = ("red", "green", "blue", "alpha")
_FEW_WORDS = 0.25  # of the distinct cells; a column with no more words than this was meant to be numbers


def join_node_table(listing: Listing, table: Companion, reading: Reading, numbered: bool) -> Listing:
    """Add the table's columns. `numbered` says that the network has no ids but positions."""
    ids, cells = listing.nodes.index, table.cells
    if table.in_order:
        return _join_by_order(listing, table, reading, numbered)
    numbering = (
        number_column(cells, table.named, anywhere=not listing.is_matrix)
        if counting_from(ids) is not None
        else None
    )
    if numbered:
        joined = None if numbering is None else _join_by_number(listing, table, numbering, reading)
        return joined or _join_by_order(listing, table, reading, numbered)
    id_column = _id_column(cells, ids, listing.is_matrix)
    if numbering is not None and id_column in (None, numbering):
        cells, from_one = numbered_rows(cells, numbering, len(ids), reading)
        numbers = numbers_of(cells[numbering].tolist()) or [0]
        start = (
            1
            if from_one
            else first_number(numbers, numbering, ids, listing.is_matrix and ids[0] == "0", reading)
        )
        if start is not None and len(cells):
            cells = cells.assign(**{numbering: as_ids(numbers, start, ids, "node table", reading)})
            id_column = numbering
    if id_column is None:
        return _join_by_order(listing, table, reading, numbered)
    return _join_by_id(listing, table._replace(cells=cells), id_column, reading)


def join_columns_only(listing: Listing, table: Companion, reading: Reading) -> Listing | None:
    """For a table that nobody asked for, and that must leave the nodes and their order as they are."""
    ids, cells = listing.nodes.index, table.cells
    if not table.named or (id_column := _id_column(cells, ids, listing.is_matrix)) is None:
        return None
    is_node = locate(cells[id_column].tolist(), ids) >= 0
    if others := cells[id_column][~is_node & ~_lack_ids(cells[id_column], ids)].tolist():
        reading.note(
            f"Left out {counted(len(others), 'row')} of the node table without edges: {examples_of(others)}.",
            code="rows-without-edges",
            advice="To add them as nodes, give the workbook as the node table too.",
            count=len(others),
        )
    joined = _join_by_id(listing, table._replace(cells=cells[is_node]), id_column, reading)
    return None if joined.nodes.columns.empty else replace(listing, nodes=joined.nodes.reindex(ids))


def _join_by_id(listing: Listing, table: Companion, id_column: str, reading: Reading) -> Listing:
    """The table's order becomes the node order, and it may add isolated nodes."""
    ids, cells = listing.nodes.index, table.cells.drop_duplicates()
    if (nameless := _lack_ids(cells[id_column], ids)).any():
        lines = examples_of(cells.index[nameless]).replace("'", "")
        reading.note(
            f"Skipped {counted(int(nameless.sum()), 'row')} of the node table without an id: lines {lines}.",
            code="skipped-rows",
        )
        cells = cells[~nameless]
    listed, cells = cells[id_column], cells.drop(columns=id_column)
    _check_distinct(listed)
    found = locate(listed.tolist(), ids)
    unlisted = np.setdiff1d(np.arange(len(ids)), found)
    _note_unlisted(ids[unlisted], reading)
    if added := listed[found < 0].tolist():
        reading.note(
            f"The node table adds {counted(len(added), 'node')} without edges: {examples_of(added)}.",
            code="added-nodes",
        )
    all_ids = pd.Index([*np.where(found >= 0, ids[found], listed), *ids[unlisted]], dtype=str)
    _check_distinct(pd.Series(all_ids[: len(cells)], cells.index))
    columns = _typed(table._replace(cells=cells), reading).set_axis(all_ids[: len(cells)])
    nodes = _merged(listing.nodes.reindex(all_ids), columns.reindex(all_ids))
    position = all_ids.get_indexer(ids)
    sources, targets = position[listing.sources], position[listing.targets]
    return replace(listing, nodes=nodes, sources=sources, targets=targets, in_order=False)


def _lack_ids(cells: pd.Series, ids: pd.Index) -> pd.Series:
    absent = [cell for cell in cells.unique() if cell.casefold() in MISSING and cell not in ids]
    return cells.isin(absent)


def _check_distinct(listed: pd.Series) -> None:
    if len(odd := listed[listed.duplicated()]):
        raise InputError(
            f"Line {odd.index[0]:,} repeats the id {quoted(odd.iloc[0])}. Each node needs one "
            "row and one id.",
            code="repeated-id",
        )


def _note_unlisted(ids: pd.Index, reading: Reading) -> None:
    if len(ids):
        reading.note(
            f"The node table lacks {counted(len(ids), 'node')}: {examples_of(ids)}.", code="unlisted-nodes"
        )


def _id_column(cells: pd.DataFrame, ids: pd.Index, is_matrix: bool) -> str | None:
    """The column that names most nodes; ties go to the usual names, and then to the left."""
    usual = find_column(cells.columns, ID_NAMES)
    best, most = None, 0
    for name in dict.fromkeys([str(usual or cells.columns[0]), *cells.columns]):
        given = cells[name][~_lack_ids(cells[name], ids)]
        # Without the name of an id, a column of repeated codes only matches by accident.
        if name == usual or given.nunique() > MOSTLY_DISTINCT * len(given):
            found = locate(given.unique().tolist(), ids)
            is_row_numbers = name == "column 1" and best is not None and best == usual
            if (
                (matches := int((found >= 0).sum())) > most
                and not (is_row_numbers and matches <= most + 1)
                and (name == usual or 2 * matches > min(len(ids), len(cells)))
            ):
                best, most = name, matches
        if most == len(ids):
            break
    has_ids = (
        usual is not None
        and simplified(usual) in PLAIN_ID_NAMES
        and not (is_matrix and counting_from(cells[usual]) is not None)
    )
    if best is None and (has_ids or len(cells) != len(ids)):
        raise InputError(
            f"No column of the node table holds the network's ids. It has "
            f"{examples_of(cells[usual or cells.columns[0]].tolist())}, "
            f"and the network has {examples_of(ids)}.",
            code="no-ids-match",
        )
    return best


def _join_by_number(listing: Listing, table: Companion, column: str, reading: Reading) -> Listing | None:
    """The table numbers the rows of the matrix, and its numbers become the ids. None if they are others."""
    nodes, count = listing.nodes, len(listing.nodes)
    is_points = not table.named and all(map(looks_numeric, table.cells.iloc[0])) and len(table.cells) == count
    if is_points and counting_from(table.cells[column]) is None:
        return None
    cells, from_one = numbered_rows(table.cells, column, count, reading)
    numbers = pd.Series(numbers_of(cells[column].tolist()), cells.index, dtype=int)
    if numbers.empty or (numbers.max() > count and (from_one or len(cells) == count)):
        return _join_by_order(listing, table._replace(cells=cells), reading, True)
    if numbers.max() > count and reading.count_from is None:
        return None
    if (again := numbers.duplicated()).any():
        if table.named:
            _check_distinct(cells.drop_duplicates()[column])
        reading.note(
            f"Kept the first row of each number that repeats: {examples_of(numbers[again].tolist())}.",
            code="repeated-id",
        )
        cells, numbers = cells[~again], numbers[~again]
    start = 1 if from_one else first_number(numbers.tolist(), column, nodes.index, True, reading)
    if start is None:
        return None
    ids = pd.RangeIndex(start, start + count)
    if strangers := numbers[~numbers.isin(ids)].tolist():
        reading.note(
            f"Ignored {counted(len(strangers), 'row')} of the node table beyond the matrix: "
            f"{examples_of(strangers)}.",
            code="unknown-ids",
        )
    reading.note(
        f"Matched the node table by {quoted(column)}, which counts the nodes from {start}.",
        code="matched-by-column",
    )
    _note_unlisted(ids[~ids.isin(numbers)], reading)
    columns = _typed(table._replace(cells=cells.drop(columns=column)), reading).set_axis(numbers.tolist())
    return replace(
        listing, nodes=_merged(nodes.set_axis(ids), columns.reindex(ids)).set_axis(ids.astype(str))
    )


def _join_by_order(listing: Listing, table: Companion, reading: Reading, numbered: bool) -> Listing:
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
        and simplified(id_column) in ID_NAMES
        and cells[id_column].is_unique
        and all(cells[id_column])
    ):
        nodes, cells = nodes.set_axis(pd.Index(cells[id_column], dtype=str)), cells.drop(columns=id_column)
    elif listing.is_matrix and not numbered and not table.in_order and _counts_rows(table):
        cells = cells.iloc[np.argsort(cells.iloc[:, 0].astype(int).to_numpy())]
    elif not numbered and counting_from(nodes.index) is not None:
        cells = cells.iloc[np.argsort(np.argsort(nodes.index.astype(int)))]
    reading.note(
        f"Matched the node table's {counted(len(cells), 'row')} to the nodes by their order.",
        code="matched-by-order",
    )
    return replace(
        listing, nodes=_merged(nodes, _typed(table._replace(cells=cells), reading).set_axis(nodes.index))
    )


def _counts_rows(table: Companion) -> bool:
    first = table.cells.columns[0]
    return (
        number_column(table.cells, table.named, anywhere=False) == first
        and counting_from(table.cells[first]) is not None
    )


def _merged(own: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([own.drop(columns=own.columns.intersection(added.columns)), added], axis=1)


def _typed(table: Companion, reading: Reading) -> pd.DataFrame:
    """Numbers where a whole column is numbers, and text otherwise; blank cells are missing."""
    cells = table.cells
    columns: dict[str, pd.Series] = {}
    for name, column in cells.items():
        distinct = [cell for cell in column.unique() if cell.casefold() not in MISSING]
        padded = any(re.match(r"0\d|\d{16}", cell) for cell in distinct)
        if (
            distinct
            and not padded
            and simplified(name) not in ("label", "name")
            and all(map(looks_numeric, distinct))
        ):
            values = parse_numbers(
                column.to_numpy(), reading.decimal, table.separator, lambda at: f"in line {cells.index[at]:,}"
            )
            whole = bool(
                (np.isnan(values) | ((values == values.round()) & (abs(values) < LARGEST_EXACT_FLOAT))).all()
            )
            columns[str(name)] = pd.Series(values).astype("Int64" if whole else float)
        elif any(column):
            words = [cell for cell in distinct if not looks_numeric(cell)]
            if 0 < len(words) <= _FEW_WORDS * len(distinct) and simplified(name) not in ("label", "name"):
                reading.note(
                    f"The column {quoted(name)} is read as text, as it has {examples_of(words)} among its "
                    "numbers. Leave such cells empty to have numbers.",
                    code="numbers-as-text",
                )
            columns[str(name)] = pd.Series(column.to_numpy(), dtype=str).replace("", None)
    typed = pd.DataFrame(columns, index=range(len(cells)))
    return typed if table.named else typed.rename(columns=_names_by_content(typed))


def _names_by_content(typed: pd.DataFrame) -> dict[str, str]:
    """Three numbers are coordinates, four bytes a lookup table's colour, and distinct text the label."""
    numeric = list(typed.select_dtypes("number").columns)
    texts = [name for name in typed.columns if name not in numeric and typed[name].is_unique]
    names = dict.fromkeys(texts[:1], "label")
    if len(numeric) == len(_COLOUR_COLUMNS) and texts and typed[numeric].isin(range(256)).to_numpy().all():
        return names | dict(zip(numeric, _COLOUR_COLUMNS, strict=True))
    return names | (dict(zip(numeric, "xyz", strict=True)) if len(numeric) == len("xyz") else {})
