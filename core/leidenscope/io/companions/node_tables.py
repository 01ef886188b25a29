"""Node tables: reading one, and joining it to a network."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ..building import Listing
from ..reading import Reading
from ..source import Archive, Source, gunzipped, is_zip
from ..tables.columns import ID_NAMES, find_column, simplified
from ..tables.numbers import MISSING, looks_numeric, parse_numbers
from ..tables.table import Table, as_text, distinct_names
from ..tables.text import as_utf8
from ..tables.workbook import Workbook, is_workbook
from .matching import counting_from, locate

_BRAINNET_COLUMNS = ["x", "y", "z", "color", "size", "label"]
_HEADER_WORDS = re.compile(
    r"(node|roi|region|vertex)?(id|name|label|index|node)s?\d?|[xyz]|"
    r".*(community|cluster|group|class|module|membership|partition|category|network)(id|label)?"
)


def open_table(source: Source, reading: Reading) -> Table:
    """The one table in a text file or workbook, packed or not."""
    source = gunzipped(source)
    if is_workbook(source):
        book = Workbook(source)
        return book.table(book.first_table(), reading)
    if is_zip(source):
        archive = Archive(source)
        name = reading.choose_part("packed file", archive.names, archive.names)
        source = gunzipped(archive.read(name))
    return Table(as_utf8(source.data, reading), reading)


def cells_of(table: Table, reading: Reading, has_header: bool) -> pd.DataFrame:
    """All cells as trimmed text, under the header's names or numbered ones."""
    first, rest = table.rows[0], table.rows[1:]
    width = max(map(len, table.rows))
    if has_header and rest and all(len(row) == len(first) + 1 for row in rest):
        first = ["", *first]  # R's write.table leaves the row names unnamed
    elif has_header:
        width = len(first)
    body = table.body(has_header, width)
    names = distinct_names(first if has_header else [], width)
    return pd.DataFrame(
        {name: as_text(body[at].to_numpy()) for at, name in enumerate(names)}, body.index, dtype=object
    )


def starts_with_header(table: Table, ids: pd.Index) -> bool:
    first, rest = table.rows[0], table.rows[1:]
    if table.named or not first[0]:
        return True
    if locate(first[:1], ids)[0] >= 0 and not _HEADER_WORDS.fullmatch(simplified(first[-1])):
        return False
    if any(_HEADER_WORDS.fullmatch(simplified(cell)) for cell in first):
        return True
    for position, cell in enumerate(first):
        below = [row[position] for row in rest if position < len(row) and row[position]]
        if (
            below
            and all(map(looks_numeric, below))
            and cell.casefold() not in MISSING
            and not looks_numeric(cell)
        ):
            return True
    return table.line_count == len(ids) + 1 and not all(map(looks_numeric, first))


def join_node_table(
    listing: Listing, table: Table, brainnet: bool, reading: Reading, numbered: bool
) -> Listing:
    """Add the table's columns and its isolated nodes; the table's order becomes the node order."""
    ids = listing.nodes.index
    has_header = not brainnet and starts_with_header(table, ids)
    cells = cells_of(table, reading, has_header)
    if brainnet:
        cells = cells.iloc[:, :6].set_axis(_BRAINNET_COLUMNS[: cells.shape[1]], axis=1)
    if cells.empty:
        raise InputError("The node table has no rows.")
    id_column = None if brainnet or numbered else _id_column(cells, ids)
    if id_column is None:
        return _join_by_order(listing, cells, table, reading, numbered, has_header or brainnet)

    cells = cells.drop_duplicates()
    listed = cells.pop(id_column)
    if len(odd := listed[listed.duplicated() | (listed == "")]):
        problem = f"repeats the id {quoted(odd.iloc[0])}" if odd.iloc[0] else "has no id"
        raise InputError(f"Line {odd.index[0]:,} {problem}. Each node needs one row and one id.")
    found = locate(listed.tolist(), ids)
    unlisted = np.setdiff1d(np.arange(len(ids)), found)
    if len(unlisted):
        reading.notes.append(
            f"The node table lacks {counted(len(unlisted), 'node')}: {examples_of(ids[unlisted])}."
        )
    if added := listed[found < 0].tolist():
        reading.notes.append(
            f"The node table adds {counted(len(added), 'node')} without edges: {examples_of(added)}."
        )
    all_ids = pd.Index([*np.where(found >= 0, ids[found], listed), *ids[unlisted]], dtype=str)
    columns = _typed(cells, table, reading, has_header).set_axis(all_ids[: len(cells)])
    nodes = _merged(listing.nodes.reindex(all_ids), columns.reindex(all_ids))
    position = all_ids.get_indexer(ids)
    return replace(listing, nodes=nodes, sources=position[listing.sources], targets=position[listing.targets])


def _id_column(cells: pd.DataFrame, ids: pd.Index) -> str | None:
    """The column that names most nodes; ties go to the usual names, and then to the left."""
    usual = find_column(cells.columns, ID_NAMES)
    best, most = None, 0
    for name in dict.fromkeys([str(usual or cells.columns[0]), *cells.columns]):
        # Without the name of an id, a column of repeated codes only matches by accident.
        if name == usual or cells[name].nunique() > 0.9 * len(cells):
            found = locate(cells[name].unique().tolist(), ids)
            if (matches := int((found >= 0).sum())) > most and (
                name == usual or 2 * matches > min(len(ids), len(cells))
            ):
                best, most = name, matches
        if most == len(ids):
            break
    if best is None and ((usual is not None and simplified(usual) in ID_NAMES[:3]) or len(cells) != len(ids)):
        raise InputError(
            f"No column of the node table holds the network's ids. It has "
            f"{examples_of(cells[usual or cells.columns[0]].tolist())}, "
            f"and the network has {examples_of(ids)}."
        )
    return best


def _join_by_order(
    listing: Listing, cells: pd.DataFrame, table: Table, reading: Reading, numbered: bool, named: bool
) -> Listing:
    nodes = listing.nodes
    if len(cells) != len(nodes):
        raise InputError(
            f"The node table has {counted(len(cells), 'row')} and the network {counted(len(nodes), 'node')}. "
            "Without ids to match, it needs one row a node, in order."
        )
    id_column = str(find_column(cells.columns, ID_NAMES[:6]) or cells.columns[0])
    counting = counting_from(cells[id_column]) is not None
    if numbered and (counting or (simplified(id_column) in ID_NAMES and cells[id_column].is_unique)):
        if counting:
            cells = cells.iloc[np.argsort(cells[id_column].astype(int).to_numpy())]
        nodes = nodes.set_axis(pd.Index(cells.pop(id_column), dtype=str))
    elif not numbered and counting_from(nodes.index) is not None:
        cells = cells.iloc[np.argsort(np.argsort(nodes.index.astype(int)))]
    reading.notes.append(
        f"Matched the node table's {counted(len(cells), 'row')} to the nodes by their order."
    )
    return replace(listing, nodes=_merged(nodes, _typed(cells, table, reading, named).set_axis(nodes.index)))


def _merged(own: pd.DataFrame, added: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([own.drop(columns=own.columns.intersection(added.columns)), added], axis=1)


def _typed(cells: pd.DataFrame, table: Table, reading: Reading, named: bool) -> pd.DataFrame:
    """Numbers where a whole column is numbers, and text otherwise; blank cells are missing."""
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
            whole = bool((np.isnan(values) | ((values == values.round()) & (abs(values) < 2**53))).all())
            columns[str(name)] = pd.Series(values).astype("Int64" if whole else float)
        else:
            columns[str(name)] = pd.Series(column.to_numpy(), dtype=str).replace("", None)
    typed = pd.DataFrame(columns, index=range(len(cells)))
    numeric = list(typed.select_dtypes("number").columns)
    if not named:
        texts = [name for name in typed.columns if name not in numeric and typed[name].is_unique]
        axes = dict(zip(numeric, "xyz", strict=True)) if len(numeric) == 3 else {}
        typed = typed.rename(columns=axes | dict.fromkeys(texts[:1], "label"))
    return typed
