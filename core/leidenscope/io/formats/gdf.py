"""GDF, from GUESS and Gephi: a table of nodes and a table of edges in one text."""

import re

from ...errors import InputError
from ..building import Listing
from ..reading import LINES_BETWEEN_REPORTS, Reading
from .graph_records import GraphRecords, Record, typed

_CELL = re.compile(
    r"""\s*+(?:'((?:\\.|[^'\\]|'(?!\s*+(?:,|$)))*+)'|"((?:\\.|""|[^"\\])*+)"|([^,]*+))\s*+(?:,|$)"""
)
_TYPES = {
    "int": "int",
    "integer": "int",
    "tinyint": "int",
    "double": "float",
    "float": "float",
    "boolean": "boolean",
}


def read_gdf(text: bytes, reading: Reading) -> Listing:
    reading.found["format"] = "GDF"
    graph, section = GraphRecords(), ""
    columns: list[tuple[str, str]] = []
    lines = text.decode().split("\n")
    for number, line in enumerate(lines, 1):
        if definition := re.match(r"(?i)\s*(node|edge)def>", line):
            section = definition[1].lower()
            defaults = graph.node_defaults if section == "node" else graph.edge_defaults
            columns = [_column(cell, defaults) for cell in line[definition.end() :].split(",")]
        elif section and line.strip():
            cells = _cells(line)
            if any(cells[len(columns) :]):
                raise InputError(
                    f"Line {number:,} has more cells than the {len(columns)} that its header names."
                )
            ids = 1 if section == "node" else 2
            first, second = (cell or None for cell in [*cells, "", ""][:2])
            record = {
                name: typed(cell, kind)
                for (name, kind), cell in zip(columns[ids:], cells[ids:], strict=False)
                if cell
            }
            if section == "node":
                graph.add_node(first, record)
            else:
                graph.directed |= record.pop("directed", None) in (True, "true")
                graph.add_edge(first, second, record)
        if not number % LINES_BETWEEN_REPORTS:
            reading.report(number / len(lines))
    return graph.listing(reading)


def _column(definition: str, defaults: Record) -> tuple[str, str]:
    """The name and type in, for example, `weight DOUBLE default 1`."""
    declared, *default = re.split(r"(?i) default ", " ".join(definition.split()), maxsplit=1)
    name, _, kind = declared.rpartition(" ")
    if not name or not (kind.lower() in _TYPES or kind.lower().startswith("varchar") or kind.isupper()):
        name, kind = declared, ""
    name, kind = name.strip("'\""), _TYPES.get(kind.lower(), "")
    if default:
        defaults[name] = typed(default[0].strip("'\""), kind)
    return name, kind


def _cells(line: str) -> list[str]:
    if "'" not in line and '"' not in line:
        return [cell.strip() for cell in line.split(",")]
    return [
        re.sub(r"""\\(['"\\])""", r"\1", single or double.replace('""', '"')) or bare.strip()
        for single, double, bare in _CELL.findall(line)
    ]
