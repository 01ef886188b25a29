"""Any file that describes nodes, as one table of text."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...errors import InputError, counted, quoted
from ..formats.matlab import is_matlab, load_matlab
from ..formats.node_link import frame_of, load_json
from ..formats.numpy_files import is_npy, is_npz, load_npy, load_npz
from ..formats.pajek import Project
from ..formats.parquet import is_parquet, load_parquet
from ..formats.variables import vector_texts
from ..layouts.arrays import shape_of
from ..layouts.borders import reads_as_footnote
from ..reading import Reading
from ..source import Archive, Source, gunzipped, is_zip
from ..tables.columns import check_columns, distinct_names, simplified
from ..tables.grid import as_text, skipped_titles, texts
from ..tables.lines import SPACES
from ..tables.numbers import looks_numeric
from ..tables.table import Table
from ..tables.text import as_utf8
from ..tables.workbook import Workbook, is_workbook
from .headers import check_first_row, is_header_word, starts_with_header
from .plain_text import (
    community_lines,
    infomap_modules,
    label_lines,
    with_label_pairs_joined,
    with_names_joined,
)
from .sheets import companion_sheet

_BRAINNET_COLUMNS = ["x", "y", "z", "color", "size", "label"]


class Companion(NamedTuple):
    cells: pd.DataFrame  # text, indexed by line number
    named: bool  # whether the file names the columns
    separator: str = ","
    in_order: bool = False  # whether the format has one row a node, and no ids


def open_companion(
    source: Source, nodes: pd.DataFrame, reading: Reading, column: str | None = None
) -> Companion:
    """`column` is a name that the header is known to hold."""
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
            raise InputError(f"The zip holds {counted(len(archive.names), 'file')}. Unpack the one to read.")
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
    return _of_text(as_utf8(source.data, reading), source.suffix, nodes, reading, column)


def _of_text(
    text: bytes, suffix: str, nodes: pd.DataFrame, reading: Reading, column: str | None
) -> Companion:
    start = re.sub(rb"(?m)^[#%].*\n", b"", text[:8192]).lstrip()
    if re.match(rb"(?i)\*(?:network|partition|vector)\b", start):
        columns = {
            name: cells
            for name, cells in Project(text, reading).columns().items()
            if len(cells) == len(nodes)
        }
        if not columns:
            raise InputError(f"The Pajek file has no partition of {counted(len(nodes), 'node')}.")
        return _of_columns(columns, reading, in_order=True)
    if re.match(rb'\{\s*"|\[\s*["{\d]', start):
        return _of_json(load_json(text), reading)
    if (columns_of_modules := infomap_modules(text, nodes)) is not None:
        return _of_columns(columns_of_modules, reading)
    text = with_label_pairs_joined(text)
    if suffix != ".node" and (labels := label_lines(text, nodes)) is not None:
        return _of_labels(labels, len(nodes), reading, column)
    table = Table(text, reading)
    if suffix == ".node":
        cells = _cells_of(table, False).iloc[:, :6]
        return Companion(
            cells.set_axis(_BRAINNET_COLUMNS[: cells.shape[1]], axis=1), True, table.separator, True
        )
    if table.separator == SPACES and (joined := with_names_joined(table, nodes.index)) is not None:
        table = Table(joined, reading, separator="\t", is_sheet=True)
    return companion_of(table, nodes, reading, column)


def companion_of(table: Table, nodes: pd.DataFrame, reading: Reading, column: str | None = None) -> Companion:
    if (communities := community_lines(table, nodes.index)) is not None:
        reading.notes.append("Each row lists the nodes of one community.")
        return _of_columns(communities, reading)
    reading.notes += skipped_titles(table)
    if table.line_count == 1 and len(table.rows[0]) - len(nodes) in (0, 1) and len(nodes) > 2:
        return _of_labels(table.rows[0], len(nodes), reading, column)
    widths = set(map(len, table.rows))
    if (
        table.line_count <= 4
        and len(nodes) > 5
        and widths in ({len(nodes)}, {len(nodes) + 1})
        and not any(is_header_word(cell) for cell in table.rows[0][1:])
    ):
        reading.notes.append("The table has one column a node.")
        turned = "\n".join(
            "\t".join(cell.replace('"', "") for cell in row) for row in zip(*table.rows, strict=True)
        )
        table = Table(turned.encode(), reading, separator="\t", is_sheet=True)
    names_column = column is not None and simplified(column) in map(simplified, table.rows[0])
    has_header = names_column or starts_with_header(table, nodes.index)
    cells = _without_footnotes(_cells_of(table, has_header), nodes.index, reading)
    reading.show(cells)
    if cells.empty:
        raise InputError("The table has a header and no rows.")
    if cells.shape[1] == 1 and len(cells) < len(nodes) == cells.index[-1] - cells.index[0] + 1:
        cells = cells.reindex(range(cells.index[0], cells.index[-1] + 1), fill_value="")  # blank labels
    if not has_header and len(cells) == len(nodes) and not cells.iloc[0].isin(nodes.index).any():
        check_first_row(cells.to_numpy().T.tolist(), reading)
    return Companion(cells, has_header, table.separator)


def _of_columns(
    columns: Mapping[str, list[str]], reading: Reading, *, named: bool = True, in_order: bool = False
) -> Companion:
    cells = pd.DataFrame(dict(columns), dtype=object)
    if cells.empty:
        raise InputError("The table has no rows.")
    reading.show(cells)
    return Companion(cells.set_axis(cells.index + 1), named, in_order=in_order)


def _of_labels(labels: list[str], n_nodes: int, reading: Reading, column: str | None) -> Companion:
    first = labels[0] if labels else ""
    is_name = simplified(first) == simplified(column or "") != "" or is_header_word(first)
    one_more = len(labels) == n_nodes + 1 and (first == "0" or not looks_numeric(first))  # 0 is from pandas
    if labels and first not in labels[1:] and (one_more or (is_name and len(labels) != n_nodes)):
        if not is_name:
            reading.notes.append(f"Took the first label, {quoted(first)}, as a header.")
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
            f"Nothing in the file has one label for each of the {n_nodes:,} nodes: {shapes or 'it is empty'}."
        )
    reading.note_unused("variable", others)
    # Two columns may be nodes and their communities.
    is_pairs = len(variables) == 1 and len(columns) == 2
    return _of_columns(columns, reading, named="" not in variables, in_order=not is_pairs)


def _cells_of(table: Table, has_header: bool) -> pd.DataFrame:
    """All cells as trimmed text, under the header's names or numbered ones."""
    first, rest = table.rows[0], table.rows[1:]
    width = max(map(len, table.rows))
    check_columns(width)
    if has_header and rest and all(len(row) == len(first) + 1 for row in rest):
        first = ["", *first]  # R's write.table leaves the row names unnamed
    elif has_header:
        width = len(first)
    body = table.body(has_header, width)
    names = distinct_names(first if has_header else [], width)
    return pd.DataFrame(
        {name: as_text(body[at].to_numpy()) for at, name in enumerate(names)}, body.index, dtype=object
    )


def _without_footnotes(cells: pd.DataFrame, ids: pd.Index, reading: Reading) -> pd.DataFrame:
    """Text below the table fills one cell of its row, or spills over a few."""
    count = len(cells)
    while count > 1 and cells.shape[1] > 1 and len(cells) - count < 20:
        filled = [cell for cell in cells.iloc[count - 1] if cell]
        above = [cell for cell in cells.iloc[: min(count - 1, 5), 0] if cell]
        among_numbers = bool(above) and all(map(looks_numeric, above)) and len(filled) == 1
        if not filled or filled[0] in ids:
            break
        is_text = not any(map(looks_numeric, filled)) and len(filled) < cells.shape[1]
        is_sum = simplified(filled[0]) in ("total", "sum") and all(map(looks_numeric, filled[1:]))
        if not (is_sum or (is_text and (among_numbers or reads_as_footnote(filled[0])))):
            break
        count -= 1
    if count < len(cells):
        first = next(cell for cell in cells.iloc[count] if cell)
        reading.notes.append(
            f"Skipped {counted(len(cells) - count, 'line')} below the table, from {quoted(first)}."
        )
    return cells.iloc[:count]
