"""Loads a node file of any format as one table of text."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError, counted, quoted
from ..context import ReadContext
from ..formats.entry import start_without_comments
from ..formats.graph_text import read_graph_text
from ..formats.json_graphs import frame_from_json, load_json, read_json
from ..formats.matlab import is_matlab, load_matlab
from ..formats.numpy_files import is_npy, is_npz, load_npy, load_npz
from ..formats.pajek import PajekFile
from ..formats.parquet import is_parquet, load_parquet
from ..formats.variables import vector_texts
from ..formats.xml_graphs import declared_encoding
from ..layouts.arrays import describe_shape
from ..listing import BuildOptions, Listing
from ..source import Archive, Source, gunzip, is_zip
from ..tables.columns import UNNAMED_FIRST_COLUMN, check_columns, distinct_names, simplify_name
from ..tables.encoding import as_utf8
from ..tables.footer import without_footer
from ..tables.grid import cell_texts, quick_texts, skipped_titles
from ..tables.header import has_header
from ..tables.header_words import is_node_column_name
from ..tables.lines import SPACES
from ..tables.numbers import looks_numeric
from ..tables.text_table import TextTable
from ..tables.workbook import Workbook, is_workbook
from .first_row import check_first_row
from .hemispheres import expand_hemispheres
from .plain_text import community_lines, infomap_modules, join_label_pairs, join_spaced_names, label_lines
from .sheets import choose_node_sheet

_BRAINNET_COLUMNS = ["x", "y", "z", "color", "size", "label"]
# A table has a column for each node if it has at most so many rows, and there are clearly more nodes.
_MAX_TRANSPOSED_ROWS, _MIN_TRANSPOSED_NODES = 4, 6
_MAX_VARIABLES_LISTED = 8  # in a message


class NodeFile(NamedTuple):
    """The content of a node table or a reference, before its rows are matched to the nodes.

    Attributes:
        cells: The cells as text, indexed by line number.
        is_headed: Whether the file names the columns.
        separator: What stood between the cells, which hints at the decimal mark.
        in_order: Whether the format has one row for each node, and no ids.
    """

    cells: pd.DataFrame
    is_headed: bool
    separator: str = ","
    in_order: bool = False


def load_node_file(
    source: Source, nodes: pd.DataFrame, context: ReadContext, column: str | None = None
) -> NodeFile:
    """Read a file that describes these nodes. `column` is a name that its header is known to hold."""
    source = gunzip(source)
    if is_workbook(source):
        book = Workbook(source)
        sheet = context.choose_part("sheet", book.names, [choose_node_sheet(book, nodes.index)])
        return node_file_from_table(book.table(sheet, context), nodes, context, column)
    if is_zip(source):
        archive = Archive(source)
        if is_npz(archive):
            return _from_variables(load_npz(archive), len(nodes), context)
        if len(archive.names) != 1:
            raise InputError(
                f"The zip holds {counted(len(archive.names), 'file')}. Unpack the one to read.",
                code="unsupported-format",
            )
        source = gunzip(archive.read(archive.names[0]))
    if is_npy(source.data):
        return _from_variables({"": load_npy(source.data)}, len(nodes), context)
    if is_matlab(source):
        return _from_variables(load_matlab(source.data), len(nodes), context)
    if is_parquet(source.data):
        frame = load_parquet(source.data)
        has_default_index = frame.index.names == [None] and frame.index.dtype.kind == "i"
        if not has_default_index:
            frame = frame.reset_index()
        return _from_columns(
            {str(name): cell_texts(cells.tolist()) for name, cells in frame.items()}, context
        )
    return _from_text(
        as_utf8(source.data, context, declared_encoding(source.data)), source.suffix, nodes, context, column
    )


def _from_text(
    text: bytes, suffix: str, nodes: pd.DataFrame, context: ReadContext, column: str | None
) -> NodeFile:
    """Read a text file. The formats that can be recognised are tried first, and a delimited table last."""
    start = start_without_comments(text)
    if re.match(rb"(?i)\*(?:network|partition|vector)\b", start):
        columns = {
            name: cells
            for name, cells in PajekFile(text, context).columns().items()
            if len(cells) == len(nodes)
        }
        if not columns:
            raise InputError(
                f"The Pajek file has no partition of {counted(len(nodes), 'node')}.", code="wrong-count"
            )
        return _from_columns(columns, context, in_order=True)
    if re.match(rb'\{\s*"|\[\s*["{\d]', start):
        content = load_json(text)
        if _is_nested_graph(content):
            return _from_graph(read_json(text, _graph_context(context)), context)
        return _from_json(content, context)
    # A Pajek partition starts like a Pajek network, and has no edges.
    is_partition = re.match(rb"(?i)\*vertices", start) and not re.search(
        rb"(?im)^\*(?:edges|arcs|matrix)", text
    )
    if not is_partition and (graph := read_graph_text(text, suffix, _graph_context(context))) is not None:
        return _from_graph(graph, context)
    if (columns_of_modules := infomap_modules(text, nodes)) is not None:
        return _from_columns(columns_of_modules, context)
    text = join_label_pairs(text)
    if suffix != ".node" and (labels := label_lines(text, nodes)) is not None:
        return _from_labels(labels, len(nodes), context, column)
    table = TextTable(text, context)
    if suffix == ".node":
        cells = _text_cells(table, False).iloc[:, : len(_BRAINNET_COLUMNS)]
        cells = cells.set_axis(_BRAINNET_COLUMNS[: cells.shape[1]], axis=1)
        return NodeFile(cells, is_headed=True, separator=table.separator, in_order=True)
    if table.separator == SPACES and (joined := join_spaced_names(table, nodes.index)) is not None:
        table = TextTable(joined, context, separator="\t", is_sheet=True)
    return node_file_from_table(table, nodes, context, column)


def _graph_context(context: ReadContext) -> ReadContext:
    """Return the `ReadContext` for a graph file of which only the nodes are wanted.

    It ignores the weights, and keeps the notes on the edges to itself.
    """
    return ReadContext(BuildOptions(weight=None), monitor=context.monitor)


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


def _from_graph(graph: Listing, context: ReadContext) -> NodeFile:
    nodes = graph.nodes.rename(columns={"node": "node_original"})
    if nodes.columns.empty:
        raise InputError(
            "This is a graph file whose nodes have no columns, so it says nothing about them.",
            code="no-such-column",
        )
    columns = {str(name): cell_texts(cells.tolist()) for name, cells in nodes.items()}
    return _from_columns({"node": cell_texts(nodes.index.tolist()), **columns}, context)


def node_file_from_table(
    table: TextTable, nodes: pd.DataFrame, context: ReadContext, column: str | None = None
) -> NodeFile:
    """Read a delimited table or a sheet that describes these nodes.

    It may have a row for each node, a column for each node, or a row for each community.
    """
    if (communities := community_lines(table, nodes.index)) is not None:
        context.note("Each row lists the nodes of one community.", code="community-rows")
        return _from_columns(communities, context)
    context.notes += skipped_titles(table)
    if table.line_count == 1 and len(table.rows[0]) - len(nodes) in (0, 1) and len(nodes) > 2:
        return _from_labels(table.rows[0], len(nodes), context, column)
    widths = set(map(len, table.rows))
    if (
        table.line_count <= _MAX_TRANSPOSED_ROWS
        and len(nodes) >= _MIN_TRANSPOSED_NODES
        and widths in ({len(nodes)}, {len(nodes) + 1})
        and not any(is_node_column_name(cell) for cell in table.rows[0][1:])
    ):
        context.note("The table has one column a node.", code="turned-table")
        transposed = "\n".join(
            "\t".join(cell.replace('"', "") for cell in row) for row in zip(*table.rows, strict=True)
        )
        table = TextTable(transposed.encode(), context, separator="\t", is_sheet=True)
    names_column = column is not None and simplify_name(column) in map(simplify_name, table.rows[0])
    is_headed = names_column or bool(has_header(table, "node", nodes.index))
    cells = without_footer(_text_cells(table, is_headed), context.notes, ids=nodes.index)
    if is_headed:
        cells = expand_hemispheres(cells, len(nodes), context)
    context.show(cells)
    if cells.empty:
        raise InputError("The table has a header and no rows.", code="empty-file")
    if cells.shape[1] == 1 and len(cells) < len(nodes) == cells.index[-1] - cells.index[0] + 1:
        cells = cells.reindex(range(cells.index[0], cells.index[-1] + 1), fill_value="")  # blank labels
    if not is_headed and len(cells) == len(nodes) and not cells.iloc[0].isin(nodes.index).any():
        check_first_row(cells.to_numpy().T.tolist(), context)
    return NodeFile(cells, is_headed, table.separator)


def _from_columns(
    columns: Mapping[str, list[str]], context: ReadContext, *, is_headed: bool = True, in_order: bool = False
) -> NodeFile:
    cells = pd.DataFrame(dict(columns), dtype=object)
    if cells.empty:
        raise InputError("The table has no rows.", code="empty-file")
    context.show(cells)
    return NodeFile(cells.set_axis(cells.index + 1), is_headed, in_order=in_order)


def _from_labels(labels: list[str], n_nodes: int, context: ReadContext, column: str | None) -> NodeFile:
    """Make a table of one label for each node. A first label that is one too many is the header."""
    first = labels[0] if labels else ""
    wanted = simplify_name(column or "")
    is_wanted_column = wanted != "" and simplify_name(first) == wanted
    is_name = is_wanted_column or is_node_column_name(first)
    one_more = len(labels) == n_nodes + 1 and (first == "0" or not looks_numeric(first))  # 0 is from pandas
    if labels and first not in labels[1:] and (one_more or (is_name and len(labels) != n_nodes)):
        if not is_name:
            context.note(f"Took the first label, {quoted(first)}, as a header.", code="first-row-as-header")
        return _from_columns({first or UNNAMED_FIRST_COLUMN: labels[1:]}, context)
    if len(labels) == n_nodes:
        check_first_row([labels], context)
    return _from_columns({UNNAMED_FIRST_COLUMN: labels}, context, is_headed=False)


def _from_json(content: Any, context: ReadContext) -> NodeFile:
    """Read a JSON list of labels or of records, or an object that gives each node its label."""
    if isinstance(content, dict) and not any(isinstance(value, dict | list) for value in content.values()):
        return _from_columns(
            {"node": list(content), "community": cell_texts(list(content.values()))}, context
        )
    frame = frame_from_json(content["nodes"] if isinstance(content, dict) and "nodes" in content else content)
    is_headed = not isinstance(frame.columns, pd.RangeIndex)
    names = distinct_names(list(map(str, frame.columns)) if is_headed else [], frame.shape[1])
    return _from_columns(
        {name: cell_texts(frame.iloc[:, at].tolist()) for at, name in enumerate(names)},
        context,
        is_headed=is_headed,
    )


def _from_variables(variables: dict[str, Any], n_nodes: int, context: ReadContext) -> NodeFile:
    """Make a column of each vector with one entry for each node, and of each column of a narrow array."""
    columns, others = {}, []
    for name, value in variables.items():
        array = value.squeeze() if isinstance(value, np.ndarray) else np.empty(0)
        if array.ndim == 2 and array.shape[1] == n_nodes and len(array) != n_nodes:
            array = array.T
        if array.shape == (n_nodes,):
            columns[name or UNNAMED_FIRST_COLUMN] = vector_texts(array)
        elif array.ndim == 2 and len(array) == n_nodes and array.shape[1] != n_nodes:
            columns |= {
                f"{name or 'column'} {at + 1}": vector_texts(cells) for at, cells in enumerate(array.T)
            }
        else:
            others.append(name)
    if not columns:
        shapes = ", ".join(
            f"{quoted(name) if name else 'the array'} is {describe_shape(variables[name])}"
            for name in others[:_MAX_VARIABLES_LISTED]
        )
        raise InputError(
            f"Nothing in the file has one label for each of the {n_nodes:,} nodes: "
            f"{shapes or 'it is empty'}.",
            code="wrong-count",
        )
    context.note_unused("variable", others)
    # Two columns may be nodes and their communities.
    is_pairs = len(variables) == 1 and len(columns) == 2
    return _from_columns(columns, context, is_headed="" not in variables, in_order=not is_pairs)


def _text_cells(table: TextTable, is_headed: bool) -> pd.DataFrame:
    """Return all cells as trimmed text, under the header's names or numbered ones."""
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
        {name: quick_texts(body[at].to_numpy()) for at, name in enumerate(names)}, body.index, dtype=object
    )
