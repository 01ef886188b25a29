"""Reading GDF, from GUESS and Gephi: a table of nodes and a table of edges in one text."""

import re

from ...errors import InputError
from ..context import LINES_BETWEEN_REPORTS, ReadContext
from ..listing import Listing
from ..source import Source
from .entry import start_without_comments
from .graph_records import INTEGER_TYPES, REAL_TYPES, GraphRecords, Record, typed_value

# The name and the type of each column of a table.
_Columns = list[tuple[str, str]]

_CELL = re.compile(
    r"""\s*+(?:
        '((?:\\.|[^'\\]|'(?!\s*+(?:,|$)))*+)'   # in single quotes
      | "((?:\\.|""|[^"\\])*+)"                 # in double quotes, with those within it escaped or doubled
      | "((?:[^"]|"(?!\s*+(?:,|$)))*+)"         # in double quotes, with those within it bare, as from Gephi
      | ([^,]*+)                                # without quotes
    )\s*+(?:,|$)""",
    re.VERBOSE,
)
_KNOWN_TYPES = INTEGER_TYPES | REAL_TYPES | {"boolean"}


def is_gdf(source: Source) -> bool:
    """Tell whether a text starts with the header of a GDF table."""
    return re.match(rb"(?i)(?:node|edge)def>", start_without_comments(source.data)) is not None


def read_gdf(source: Source, context: ReadContext) -> Listing:
    """Read a GDF file, in which a line that starts with `nodedef>` or `edgedef>` heads each table."""
    graph, section = GraphRecords(), ""
    columns: _Columns = []
    lines = source.data.decode().split("\n")
    for number, line in enumerate(lines, 1):
        if definition := re.match(r"(?i)\s*(node|edge)def>", line):
            section = definition[1].lower()
            defaults = graph.node_defaults if section == "node" else graph.edge_defaults
            columns = [_column(cell, defaults) for cell in line[definition.end() :].split(",")]
        elif section and line.strip():
            cells = _cells(line)
            if any(cells[len(columns) :]):
                raise InputError(
                    f"Line {number:,} has more cells than the {len(columns)} that its header names.",
                    code="malformed-file",
                )
            _add_row(graph, section, cells, columns)
        if not number % LINES_BETWEEN_REPORTS:
            context.report(number / len(lines))
    return graph.listing(context)


def _add_row(graph: GraphRecords, section: str, cells: list[str], columns: _Columns) -> None:
    """Add a node, whose first cell is its id, or an edge, whose first two cells are its ends."""
    first, second = (cell or None for cell in [*cells, "", ""][:2])
    if section == "node":
        graph.add_node(first, _attributes(cells[1:], columns[1:]))
    else:
        attributes = _attributes(cells[2:], columns[2:])
        graph.directed |= attributes.pop("directed", None) in (True, "true")
        graph.add_edge(first, second, attributes)


def _attributes(cells: list[str], columns: _Columns) -> Record:
    return {name: typed_value(cell, kind) for (name, kind), cell in zip(columns, cells, strict=False) if cell}


def _column(definition: str, defaults: Record) -> tuple[str, str]:
    """Return the name and type in a definition such as `weight DOUBLE default 1`, and keep its default."""
    declared, *default = re.split(r"(?i) default ", " ".join(definition.split()), maxsplit=1)
    name, _, kind = declared.rpartition(" ")
    if not name or not (kind.lower() in _KNOWN_TYPES or kind.lower().startswith("varchar") or kind.isupper()):
        name, kind = declared, ""
    name, kind = name.strip("'\""), kind.lower()
    if default:
        defaults[name] = typed_value(default[0].strip("'\""), kind)
    return name, kind


def _cells(line: str) -> list[str]:
    """Split a line at the commas outside quotes, and remove the quotes and their escapes."""
    if "'" not in line and '"' not in line:
        return [cell.strip() for cell in line.split(",")]
    return [
        re.sub(r"""\\(['"\\])""", r"\1", single or double.replace('""', '"')) or unescaped or bare.strip()
        for single, double, unescaped, bare in _CELL.findall(line)
    ]
