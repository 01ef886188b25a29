"""GML. networkx refuses or misreads the exponents, infinities and keys that other programs write."""

import html
import re

from ...errors import InputError, quoted
from ..building import Listing
from ..reading import Reading
from .graph_records import GraphRecords, Record, named_by_label, note_first_graph, real_number
from .limits import check_nesting

# A key with its value, or else the end of a list, a comment or a stray character.
_ITEM = re.compile(r'\s*+(?:([^\s\[\]"#]++)\s*+(\[|"[^"]*+"|[^\s\[\]"]++)|(\])|#[^\n]*+|(\S))')
_ENTITY = re.compile(r"&#?\w{1,30};")  # the names of HTML's entities are about this long at most
_ITEMS_BETWEEN_REPORTS = 50_000  # some tens of milliseconds, so that cancelling feels immediate
# Joining a repeated key's values copies the text each time, which would be slow without an end to it.
_LONGEST_JOINED_TEXT = 1000
_STRUCTURAL_KEYS = {"node": ("id",), "edge": ("source", "target")}


def read_gml(text: bytes, reading: Reading) -> Listing:
    """Read the first graph of a GML file."""
    reading.found["format"] = "GML"
    parser = _Parser()
    parser.parse(text.decode().rstrip(), reading)
    note_first_graph(parser.n_graphs, reading)
    graph = parser.graph
    if unknown := next((end for end in graph.ends if end not in graph.nodes), None):
        raise InputError(
            f"An edge names the node {quoted(unknown)}, which the file does not list.", code="malformed-file"
        )
    listing = graph.listing(reading)
    listing.nodes = named_by_label(listing.nodes)
    return listing


class _Parser:
    """GML is a series of keys and values, in which a value may be another such list in square brackets."""

    def __init__(self) -> None:
        self.graph = GraphRecords()
        self.n_graphs = 0
        self._current: Record = {}  # the values of the innermost open list
        self._open: list[tuple[str, Record]] = []  # each open list's key, and the values around that list

    def parse(self, source: str, reading: Reading) -> None:
        for number, item in enumerate(_ITEM.finditer(source)):
            key, value, closing, stray = item.groups()
            if value == "[":
                self._open.append((key, self._current))
                self._current = {}
                check_nesting(len(self._open))
            elif key in self._current:
                self._repeat(key, value)
            elif key:
                self._current[key] = value
            elif closing and self._open:
                self._close_list()
            elif closing or stray:
                line = source.count("\n", 0, item.end()) + 1
                raise _unreadable(f"line {line:,} has a stray {quoted(item[0].strip())}")
            if not number % _ITEMS_BETWEEN_REPORTS:
                reading.report(item.start() / len(source))
        if self._open:
            raise _unreadable("it is cut short")
        if not self.n_graphs:
            raise _unreadable("it has no graph")

    def _repeat(self, key: str, value: str) -> None:
        """Join the values of a key that comes again, which is how networkx writes a position."""
        if self._open and key in _STRUCTURAL_KEYS.get(self._open[-1][0], ()):
            return  # an attribute that shares its name with the id or an end, which are written first
        joined = ", ".join(part.strip('"') for part in (self._current[key], value))
        self._current[key] = f'"{joined[:_LONGEST_JOINED_TEXT]}"'

    def _close_list(self) -> None:
        inner = self._current
        key, self._current = self._open.pop()
        if len(self._open) == 1 and not self.n_graphs and self._open[0][0] == "graph":
            _take(key, inner, self.graph)
        elif key == "graphics":
            for axis in "xyz":
                if axis in inner:
                    self._current.setdefault(axis, inner[axis])
        elif key == "graph" and not self._open:
            self.graph.directed |= not self.n_graphs and inner.get("directed") == "1"
            self.n_graphs += 1


def _unreadable(reason: str) -> InputError:
    return InputError(f"This is not a readable GML file: {reason}.", code="malformed-file")


def _take(key: str, record: Record, graph: GraphRecords) -> None:
    """Add a list to the graph if it is a node or an edge."""
    if key == "edge":
        source, target = record.pop("source", None), record.pop("target", None)
        for name, value in record.items():  # numbers are converted later, a whole column at a time
            if value[0] == '"':
                record[name] = _text(value) or None
        graph.add_edge(_id(source), _id(target), record)
    elif key == "node":
        id = _id(record.pop("id", None))
        graph.add_node(id, {name: _value(value) for name, value in record.items()})


def _id(value: str | None) -> object:
    """Return an id in its usual spelling. Most are plain numbers, which need no conversion."""
    return value if value is None or "1" <= value[0] <= "9" else _value(value)


def _text(value: str) -> str:
    text = value.strip('"')
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text


def _value(value: str) -> object:
    if value[0] == '"':
        return _text(value)
    try:
        return int(value) if value.lstrip("+-").isdecimal() else real_number(value)
    except ValueError:
        return value
