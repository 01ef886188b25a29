"""Any file that describes nodes, as one table of text."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError, counted, quoted
from ..building import Listing, Rules
from ..formats.graph_text import declared_encoding, read_graph_text, start_of
from ..formats.matlab import is_matlab, load_matlab
from ..formats.node_link import frame_of, load_json, read_json
from ..formats.numpy_files import is_npy, is_npz, load_npy, load_npz
from ..formats.pajek import Project
from ..formats.parquet import is_parquet, load_parquet
from ..formats.variables import vector_texts
from ..layouts.arrays import shape_of
from ..reading import Reading
from ..source import Archive, Source, gunzipped, is_zip
from ..tables.columns import check_columns, distinct_names, simplified
from ..tables.footer import without_footer
from ..tables.grid import as_text, skipped_titles, texts
from ..tables.header import has_header
from ..tables.header_words import names_a_node_column
from ..tables.lines import SPACES
from ..tables.numbers import looks_numeric
from ..tables.table import Table
from ..tables.text import as_utf8
from ..tables.workbook import Workbook, is_workbook
from .first_row import check_first_row
from .hemispheres import with_a_row_for_each_side
from .plain_text import (
    community_lines,
    infomap_modules,
    label_lines,
    with_label_pairs_joined,
    with_names_joined,
)
from .sheets import companion_sheet

_BRAINNET_COLUMNS = ["x", "y", "z", "color", "size", "label"]
# A table is turned on its side if it has at most so many rows, for clearly more nodes than that.
_MOST_TURNED_ROWS, _FEWEST_TURNED_NODES = 4, 6


class Companion(NamedTuple):
    cells: pd.DataFrame  # text, indexed by line number
    named: bool  # whether the file names the columns
    separator: str = ","
    in_order: bool = False  # whether the format has one row a node, and no ids


def open_companion(
    source: Source, nodes: pd.DataFrame, reading: Reading, column: str | None = None
) -> Companion:
    """Read a file that describes these nodes. `column` is a name that its header is known to hold."""
    source = gunzipped(source)
    if is_workbook(source):
        book = Workbook(source)
        sheet = reading.choose_part("sheet", book.names, [companion_sheet(book, nodes.index)])
        return companion_of(book.table(sheet, reading), nodes, reading, column)
    if is_zip(source):
        archive = Archive(source)
        if is_npz(archive):
            return _of_variables(load_npz(archive), len(nodes), reading)
        if len(archive.names) != 1:
            raise InputError(
                f"The zip holds {counted(len(archive.names), 'file')}. Unpack the one to read.",
                code="unsupported-format",
            )
        source = gunzipped(archive.read(archive.names[0]))
    if is_npy(source.data):
        return _of_variables({"": load_npy(source.data)}, len(nodes), reading)
    if is_matlab(source):
        return _of_variables(load_matlab(source.data), len(nodes), reading)
    if is_parquet(source.data):
        frame = load_parquet(source.data)
        frame = (
            frame if frame.index.names == [None] and frame.index.dtype.kind == "i" else frame.reset_index()
        )
        return _of_columns({str(name): texts(cells.tolist()) for name, cells in frame.items()}, reading)
    return _of_text(
        as_utf8(source.data, reading, declared_encoding(source.data)), source.suffix, nodes, reading, column
    )


def _of_text(
    text: bytes, suffix: str, nodes: pd.DataFrame, reading: Reading, column: str | None
) -> Companion:
    start = start_of(text)
    if re.match(rb"(?i)\*(?:network|partition|vector)\b", start):
        columns = {
            name: cells
            for name, cells in Project(text, reading).columns().items()
            if len(cells) == len(nodes)
        }
        if not columns:
            raise InputError(
                f"The Pajek file has no partition of {counted(len(nodes), 'node')}.", code="wrong-count"
            )
        return _of_columns(columns, reading, in_order=True)
    if re.match(rb'\{\s*"|\[\s*["{\d]', start):
        content = load_json(text)
        if _is_nested_graph(content):
            return _of_graph(read_json(text, _graph_reading(reading)), reading)
        return _of_json(content, reading)
    # A Pajek partition starts like a Pajek network, and has no edges.
    is_partition = re.match(rb"(?i)\*vertices", start) and not re.search(
        rb"(?im)^\*(?:edges|arcs|matrix)", text
    )
    if not is_partition and (graph := read_graph_text(text, suffix, _graph_reading(reading))) is not None:
        return _of_graph(graph, reading)
    if (columns_of_modules := infomap_modules(text, nodes)) is not None:
        return _of_columns(columns_of_modules, reading)
    text = with_label_pairs_joined(text)
    if suffix != ".node" and (labels := label_lines(text, nodes)) is not None:
        return _of_labels(labels, len(nodes), reading, column)
    table = Table(text, reading)
    if suffix == ".node":
        cells = _cells_of(table, False).iloc[:, : len(_BRAINNET_COLUMNS)]
        return Companion(
            cells.set_axis(_BRAINNET_COLUMNS[: cells.shape[1]], axis=1), True, table.separator, True
        )
    if table.separator == SPACES and (joined := with_names_joined(table, nodes.index)) is not None:
        table = Table(joined, reading, separator="\t", is_sheet=True)
    return companion_of(table, nodes, reading, column)


def _graph_reading(reading: Reading) -> Reading:
    """Only the nodes of a graph file are wanted, so its weights and the notes on its edges are not."""
    return Reading(Rules(weight=None), monitor=reading.monitor)


def _is_nested_graph(content: Any) -> bool:
    """Whether JSON is a graph whose nodes keep their columns one level down, as Cytoscape's does."""
    if not isinstance(content, dict):
        return False
    nodes = content.get("nodes")
    first = nodes[0] if isinstance(nodes, list) and nodes else None
    is_nested = isinstance(first, dict) and any(
        isinstance(first.get(key), dict) for key in ("data", "attributes")
    )
    return is_nested or any(isinstance(content.get(key), dict | list) for key in ("elements", "network"))


def _of_graph(graph: Listing, reading: Reading) -> Companion:
    nodes = graph.nodes.rename(columns={"node": "node_original"})
    if nodes.columns.empty:
        raise InputError(
            "This is a graph file whose nodes have no columns, so it says nothing about them.",
            code="no-such-column",
        )
    columns = {str(name): texts(cells.tolist()) for name, cells in nodes.items()}
    return _of_columns({"node": texts(nodes.index.tolist()), **columns}, reading)


def companion_of(table: Table, nodes: pd.DataFrame, reading: Reading, column: str | None = None) -> Companion:
    if (communities := community_lines(table, nodes.index)) is not None:
        reading.note("Each row lists the nodes of one community.", code="community-rows")
        return _of_columns(communities, reading)
    reading.notes += skipped_titles(table)
    if table.line_count == 1 and len(table.rows[0]) - len(nodes) in (0, 1) and len(nodes) > 2:
        return _of_labels(table.rows[0], len(nodes), reading, column)
    widths = set(map(len, table.rows))
    if (
        table.line_count <= _MOST_TURNED_ROWS
        and len(nodes) >= _FEWEST_TURNED_NODES
        and widths in ({len(nodes)}, {len(nodes) + 1})
        and not any(names_a_node_column(cell) for cell in table.rows[0][1:])
    ):
        reading.note("The table has one column a node.", code="turned-table")
        turned = "\n".join(
            "\t".join(cell.replace('"', "") for cell in row) for row in zip(*table.rows, strict=True)
        )
        table = Table(turned.encode(), reading, separator="\t", is_sheet=True)
    names_column = column is not None and simplified(column) in map(simplified, table.rows[0])
    is_headed = names_column or bool(has_header(table, "node", nodes.index))
    cells = without_footer(_cells_of(table, is_headed), reading.notes, ids=nodes.index)
    if is_headed:
        cells = with_a_row_for_each_side(cells, len(nodes), reading)
    reading.show(cells)
    if cells.empty:
        raise InputError("The table has a header and no rows.", code="empty-file")
    if cells.shape[1] == 1 and len(cells) < len(nodes) == cells.index[-1] - cells.index[0] + 1:
        cells = cells.reindex(range(cells.index[0], cells.index[-1] + 1), fill_value="")  # blank labels
    if not is_headed and len(cells) == len(nodes) and not cells.iloc[0].isin(nodes.index).any():
        check_first_row(cells.to_numpy().T.tolist(), reading)
    return Companion(cells, is_headed, table.separator)


def _of_columns(
    columns: Mapping[str, list[str]], reading: Reading, *, named: bool = True, in_order: bool = False
) -> Companion:
    cells = pd.DataFrame(dict(columns), dtype=object)
    if cells.empty:
        raise InputError("The table has no rows.", code="empty-file")
    reading.show(cells)
    return Companion(cells.set_axis(cells.index + 1), named, in_order=in_order)


def _of_labels(labels: list[str], n_nodes: int, reading: Reading, column: str | None) -> Companion:
    first = labels[0] if labels else ""
    is_name = simplified(first) == simplified(column or "") != "" or names_a_node_column(first)
    one_more = len(labels) == n_nodes + 1 and (first == "0" or not looks_numeric(first))  # 0 is from pandas
    if labels and first not in labels[1:] and (one_more or (is_name and len(labels) != n_nodes)):
        if not is_name:
            reading.note(f"Took the first label, {quoted(first)}, as a header.", code="first-row-as-header")
        return _of_columns({first or "column 1": labels[1:]}, reading)
    if len(labels) == n_nodes:
        check_first_row([labels], reading)
    return _of_columns({"column 1": labels}, reading, named=False)


def _of_json(content: Any, reading: Reading) -> Companion:
    """A list of labels or of records, or an object that gives each node its label."""
    if isinstance(content, dict) and not any(isinstance(value, dict | list) for value in content.values()):
        return _of_columns({"node": list(content), "community": texts(list(content.values()))}, reading)
    frame = frame_of(content["nodes"] if isinstance(content, dict) and "nodes" in content else content)
    named = not isinstance(frame.columns, pd.RangeIndex)
    names = distinct_names(list(map(str, frame.columns)) if named else [], frame.shape[1])
    return _of_columns(
        {name: texts(frame.iloc[:, at].tolist()) for at, name in enumerate(names)}, reading, named=named
    )


def _of_variables(variables: dict[str, Any], n_nodes: int, reading: Reading) -> Companion:
    """Each vector with one entry a node is a column, as is each column of a narrow array."""
    columns, others = {}, []
    for name, value in variables.items():
        array = value.squeeze() if isinstance(value, np.ndarray) else np.empty(0)
        array = array.T if array.shape[1:] == (n_nodes,) != array.shape[:1] else array
        if array.shape == (n_nodes,):
            columns[name or "column 1"] = vector_texts(array)
        elif array.ndim == 2 and len(array) == n_nodes != array.shape[1]:
            columns |= {
                f"{name or 'column'} {at + 1}": vector_texts(cells) for at, cells in enumerate(array.T)
            }
        else:
            others.append(name)
    if not columns:
        shapes = ", ".join(
            f"{quoted(name) if name else 'the array'} is {shape_of(variables[name])}" for name in others[:8]
        )
        raise InputError(
            f"Nothing in the file has one label for each of the {n_nodes:,} nodes: "
            f"{shapes or 'it is empty'}.",
            code="wrong-count",
        )
    reading.note_unused("variable", others)
    # Two columns may be nodes and their communities.
    is_pairs = len(variables) == 1 and len(columns) == 2
    return _of_columns(columns, reading, named="" not in variables, in_order=not is_pairs)


def _cells_of(table: Table, is_headed: bool) -> pd.DataFrame:
    """All cells as trimmed text, under the header's names or numbered ones."""
    first, rest = table.rows[0], table.rows[1:]
    width = max(map(len, table.rows))
    check_columns(width)
    if is_headed and rest and all(len(row) == len(first) + 1 for row in rest):
        first = ["", *first]  # R's write.table leaves the row names unnamed
    elif is_headed:
        width = len(first)
    body = table.body(is_headed, width)
    names = distinct_names(first if is_headed else [], width)
    return pd.DataFrame(
        {name: as_text(body[at].to_numpy()) for at, name in enumerate(names)}, body.index, dtype=object
    )
