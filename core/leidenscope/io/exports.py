"""`write_partition`: results for spreadsheets, Gephi, Pajek and BrainNet."""

import codecs
import csv
import io
import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..alignment import align
from ..errors import InputError, quoted
from ..ids import node_index
from ..partition import UNASSIGNED, Partition, aligned_partition
from ..settings import for_readers
from .result_tables import community_rows, unused_name, with_free_names, with_node_columns
from .source import File, save
from .tables.matching import defused

_UNASSIGNED_COLOR = "#999999"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MOST_EXCEL_ROWS = 1_048_575
# Gephi draws with the GraphML attributes of these names, and keeps no column for them. Some of its versions
# ignore case. It does the same with "label", but shows that in a column of its own.
_DRAWN_BY_GEPHI = {"size", "color", "r", "g", "b", "x", "y", "z", "xpos", "ypos", "zpos", "nodelabel"}


def write_partition(
    partition: Partition,
    path: File,
    *,
    format: str | None = None,
    names: Sequence[str] | None = None,
    colors: Sequence[str] | None = None,
    positions: ArrayLike | None = None,
    bom: bool = False,
    details: bool = False,
    reference: Partition | None = None,
    record: Mapping[str, str | float] | None = None,
) -> None:
    """Save a partition. A file that exists is replaced only once the new one is complete.

    Args:
        partition: What to save.
        path: A file name or an open binary file.
        format: "csv", "xlsx", "graphml", "gexf", "clu" or "node"; by default the name's ending.
        names: A name for each community, written beside its number. Nodes in none get "Unassigned".
        colors: A "#rrggbb" for each community, for GraphML and GEXF.
        positions: Two or three coordinates for each node, in order or by id. By default the node columns
            x, y and z.
        bom: Start a CSV with a byte-order mark, without which Excel garbles accents.
        details: Add the node columns to a CSV or a workbook, and to the latter also the roles and a
            sheet with one row a community.
        reference: With `details`, adds each node's group in it, and each community's best match.
        record: More to note beside the settings, such as how the network was read.
    """
    name = path if isinstance(path, str | PurePath) else getattr(path, "name", "")
    format = (format or PurePath(str(name)).suffix).lower().lstrip(".")
    if format not in _WRITERS:
        raise InputError(
            f"Cannot write the format {quoted(format)}. Use one of: {', '.join(_WRITERS)}.",
            code="unsupported-format",
        )
    count, nodes = len(partition.sizes), partition.network.internals.nodes
    for what, values in (("names", names), ("colors", colors)):
        if values is not None and len(values) != count:
            raise InputError(
                f"There are {len(values):,} {what} for {count:,} communities.", code="wrong-count"
            )
    if colors is not None and not all(re.fullmatch("#[0-9a-fA-F]{6}", color) for color in colors):
        raise InputError("Write colors as #rrggbb.", code="invalid-option")
    if positions is None and {"x", "y"} <= set(nodes.select_dtypes("number").columns):
        positions = nodes[[axis for axis in "xyz" if axis in nodes.select_dtypes("number").columns]]
    points = None if positions is None else _positions_in_node_order(positions, nodes)
    if reference is not None:
        if not isinstance(reference, Partition):
            raise InputError("reference must be a partition, as from read_partition.", code="invalid-option")
        reference = aligned_partition(reference, partition.network)
    export = _Export(partition, names, colors, points, details, reference, record or {})
    mark = codecs.BOM_UTF8 if bom and format == "csv" else b""
    save(path, mark + _WRITERS[format](export))


def _positions_in_node_order(positions: Any, nodes: pd.DataFrame) -> NDArray[np.float64]:
    """Return the coordinates in node order. A DataFrame, and a dict as networkx gives it, go by id."""
    if isinstance(positions, Mapping):
        positions = pd.DataFrame(list(positions.values()), node_index(positions)).rename_axis("node")
    points = np.asarray(positions, dtype=float)
    if isinstance(positions, pd.DataFrame):
        rows = align(pd.Series(np.arange(len(positions)), positions.index), nodes, "The positions")
        points = points[rows.dropna().to_numpy(int)]
    if points.shape not in ((len(nodes), 2), (len(nodes), 3)):
        raise InputError(
            f"positions needs two or three numbers for each of the {len(nodes):,} nodes.", code="wrong-count"
        )
    return points


@dataclass(frozen=True)
class _Export:
    partition: Partition
    names: Sequence[str] | None
    colors: Sequence[str] | None
    positions: NDArray[np.float64] | None
    details: bool
    reference: Partition | None
    more: Mapping[str, str | float]

    def membership(self) -> pd.DataFrame:
        table = self.partition.to_frame()
        table["node"] = [str(node) for node in table["node"]]
        if self.names is None:
            return table
        return table.assign(community_name=self.by_node(self.names, "Unassigned"))

    def table(self, roles: bool) -> pd.DataFrame:
        if not self.details:
            return self.membership()
        return with_node_columns(self.membership(), self.partition, self.reference, roles)

    def by_node(self, values: Sequence[str], unassigned: str) -> list[str]:
        return [unassigned if label == UNASSIGNED else values[label] for label in self.partition.labels]

    def record(self) -> dict[str, Any]:
        """How the result came about."""
        settings, modularity = for_readers(self.partition.settings), self.partition.modularity
        return {"leidenscope": version("leidenscope"), **settings, "modularity": modularity, **self.more}


def _rows(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    """Each cell is None, a finite number, a truth value or text."""

    def cell(value: Any) -> Any:
        if pd.isna(value) is True:
            return None
        return value if isinstance(value, int | float) and math.isfinite(value) else str(value)

    columns = ([*map(cell, table.iloc[:, at].tolist())] for at in range(table.shape[1]))
    return [tuple(table.columns), *zip(*columns, strict=True)]


def _csv(export: _Export) -> bytes:
    text = io.StringIO()
    for row in _rows(export.table(roles=False)):
        cells = [
            defused(cell) if isinstance(cell, str) else "" if cell is None else str(cell) for cell in row
        ]
        # Where spreadsheets split at semicolons or tabs, an unquoted one would start a new cell.
        needs_quotes = any(re.search(r"[;\t\r]|^[\s#%/]", cell) for cell in cells)
        quoting = csv.QUOTE_ALL if needs_quotes else csv.QUOTE_MINIMAL
        csv.writer(text, lineterminator="\n", quoting=quoting).writerow(cells)  # type: ignore[arg-type]
    return text.getvalue().encode()


def _xlsx(export: _Export) -> bytes:
    import xlsxwriter

    table = export.table(roles=True)
    if len(table) > _MOST_EXCEL_ROWS:
        raise InputError(
            f"A sheet holds at most {_MOST_EXCEL_ROWS:,} nodes. Save as CSV instead.", code="limit-exceeded"
        )
    record = [("setting", "value"), *export.record().items()]
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for title, rows in (
            ("membership", _rows(table)),
            ("settings", record),
            *(
                [("communities", _rows(community_rows(export.partition, export.names, export.reference)))]
                if export.details
                else []
            ),
        ):
            sheet = book.add_worksheet(title)
            sheet.set_column(0, len(rows[0]) - 1, 22)
            sheet.freeze_panes(1, 0)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    # `write` would guess at formulas and links.
                    (sheet.write_string if isinstance(cell, str) else sheet.write)(row, column, cell)
    return stream.getvalue()


def _xml_text(value: object) -> str:
    return _NOT_XML.sub("\ufffd", str(value))


def _of_one_type(column: pd.Series) -> pd.Series:
    """A column declares one type, which every reader then holds its values to."""
    if column.dtype != object:
        return column
    kind = pd.api.types.infer_dtype(column)
    if kind in ("integer", "boolean"):
        return column
    if kind in ("floating", "mixed-integer-float"):
        return column.astype(float)
    return column.map(str, na_action="ignore").astype(object)


def _node_columns(export: _Export, result_columns: Iterable[str]) -> pd.DataFrame:
    """The network's node columns for a graph file, under names that the file does not need otherwise.

    A column x, y or z that holds the exported positions is left out, as it is written with them.
    """
    columns = export.partition.network.internals.nodes.rename(columns=_xml_text)
    taken = {*result_columns, "id", "r", "g", "b", "viz", "pid", "parents", "spells", "start", "end"}
    if export.positions is not None:
        taken |= {"x", "y", "z"}
        numbers = columns.select_dtypes("number")
        for axis, values in zip("xyz", export.positions.T, strict=False):
            if axis in numbers and np.array_equal(numbers[axis].astype(float), values, equal_nan=True):
                columns = columns.drop(columns=axis)
    return with_free_names(columns, taken)


def _with_copies_for_gephi(columns: pd.DataFrame) -> pd.DataFrame:
    """Repeat each column that Gephi would use up for drawing, such as "size", under a name that it keeps.

    The column also stays under its own name, where every other program looks for it.
    """
    for name in [name for name in columns.columns if name.strip().lower() in _DRAWN_BY_GEPHI]:
        # A network that was read from such a file has the copy already.
        copy = f"{name}_original"
        if copy not in columns or not columns[name].equals(columns[copy]):
            columns = columns.assign(**{unused_name(name, columns.columns): columns[name]})
    return columns


def _graph(export: _Export, for_graphml: bool = False) -> tuple[Any, list[tuple[int, int, int]]]:
    """A networkx graph with all node columns and the result, and each node's colour."""
    import colorcet
    import networkx as nx

    network = export.partition.network
    palette = colorcet.b_glasbey_category10
    colors = export.colors or [palette[label % len(palette)] for label in range(len(export.partition.sizes))]
    result = export.membership().drop(columns="node").assign(color=export.by_node(colors, _UNASSIGNED_COLOR))
    columns = _node_columns(export, result.columns)
    if for_graphml:
        columns = _with_copies_for_gephi(columns)
    table = pd.concat([columns.reset_index(drop=True), result], axis=1).apply(_of_one_type)

    graph = nx.Graph()
    ids = [_xml_text(node) for node in network.internals.nodes.index]
    if len(set(ids)) < len(ids):
        raise InputError(
            "Some node ids are the same when written as text. Rename them first.", code="repeated-id"
        )
    for node, row in zip(ids, table.to_dict("records"), strict=True):
        known = {name: value for name, value in row.items() if pd.isna(value) is not True}
        graph.add_node(node)
        graph.nodes[node].update(
            {
                name: value if isinstance(value, int | float) else _xml_text(value)
                for name, value in known.items()
            }
        )
    ends = [
        (ids[source], ids[target])
        for source, target in zip(
            network.internals.sources.tolist(), network.internals.targets.tolist(), strict=True
        )
    ]
    if network.internals.weights is None:
        graph.add_edges_from(ends)
    else:
        graph.add_weighted_edges_from(
            (*pair, weight) for pair, weight in zip(ends, network.internals.weights.tolist(), strict=True)
        )
    return graph, [
        (int(color[1:3], 16), int(color[3:5], 16), int(color[5:], 16)) for color in result["color"]
    ]


def _points(export: _Export) -> list[dict[str, float]]:
    if export.positions is None:
        return [{}] * export.partition.network.n_nodes
    return [
        dict(zip("xyz", point.tolist(), strict=False)) if np.isfinite(point).all() else {}
        for point in export.positions
    ]


def _graphml(export: _Export) -> bytes:
    import networkx as nx

    graph, colors = _graph(export, for_graphml=True)
    for data, color, point in zip(graph.nodes.values(), colors, _points(export), strict=True):
        data.update(point, **dict(zip("rgb", color, strict=True)))  # the names that Gephi draws with
    graph.graph["leidenscope"] = json.dumps(export.record())
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream, infer_numeric_types=True)
    return stream.getvalue()


def _gexf(export: _Export) -> bytes:
    from networkx.readwrite.gexf import GEXFWriter

    graph, colors = _graph(export)
    for data, color, point in zip(graph.nodes.values(), colors, _points(export), strict=True):
        data["viz"] = {"color": {**dict(zip("rgb", color, strict=True)), "a": 1.0}}
        if point:
            data["viz"]["position"] = {"z": 0.0, **point}
    writer: Any = GEXFWriter(graph)
    meta = writer.xml.find("meta")
    meta.append(meta.makeelement("description", {}))
    meta[-1].text = json.dumps(export.record())
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue()


def _clu(export: _Export) -> bytes:
    """Pajek counts from 1, which leaves 0 for the unassigned. igraph and others refuse comments."""
    labels = export.partition.labels + 1
    return "\r\n".join([f"*Vertices {len(labels)}", *map(str, labels.tolist()), ""]).encode()


def _brainnet(export: _Export) -> bytes:
    points, nodes = export.positions, export.partition.network.internals.nodes
    if points is None or points.shape[1] != 3 or not np.isfinite(points).all():
        raise InputError(
            "BrainNet needs x, y and z for every node. Add a node table that has them.", code="no-coordinates"
        )
    labels = (
        nodes["label"].where(nodes["label"].notna(), nodes.index) if "label" in nodes.columns else nodes.index
    )
    lines = [f"# {json.dumps(export.record())}"]
    for point, community, label in zip(points, export.partition.labels + 1, labels, strict=True):
        # BrainNet Viewer splits a line at white space, and takes "#" for the start of a comment.
        one_word = defused(re.sub(r'[\s"#]+', "_", str(label))) or "-"
        lines.append("\t".join([*(f"{value:.10g}" for value in point), str(community), "1", one_word]))
    return "\n".join([*lines, ""]).encode()


_WRITERS: dict[str, Callable[[_Export], bytes]] = {
    "csv": _csv,
    "xlsx": _xlsx,
    "graphml": _graphml,
    "gexf": _gexf,
    "clu": _clu,
    "node": _brainnet,
}
