"""Reading GML, in which a graph is a tree of keys and values.

networkx's reader refuses or misreads the exponents, infinities and keys that other programs write.
"""

import html
import re

from ...errors import InputError, quoted
from ..context import ReadContext
from ..listing import Listing
from ..source import Source
from .entry import start_without_comments
from .graph_records import GraphRecords, Record, named_by_label, note_first_graph, real_number
from .limits import check_nesting

# A key with its value, or else the end of a list, a comment or a stray character.
_ITEM = re.compile(r'\s*+(?:([^\s\[\]"#]++)\s*+(\[|"[^"]*+"|[^\s\[\]"]++)|(\])|#[^\n]*+|(\S))')
_ENTITY = re.compile(r"&#?\w{1,30};")  # the names of HTML's entities are about this long at most
_ITEMS_BETWEEN_REPORTS = 50_000  # some tens of milliseconds, so that cancelling feels immediate
# Joining a repeated key's values copies the text each time, which would be slow without an end to it.
_MAX_JOINED_LENGTH = 1000
_STRUCTURAL_KEYS = {"node": ("id",), "edge": ("source", "target")}
_BYTES_SEARCHED = 1000  # Further on, `graph [` could be a cell of a table.


def is_gml(source: Source) -> bool:
    """Tell whether a text is named like GML, or opens a graph near its start."""
    if source.suffix == ".gml":
        return True
    return (
        re.search(rb"(?m)^[ \t]*graph\s*\[", start_without_comments(source.data)[:_BYTES_SEARCHED])
        is not None
    )


def read_gml(source: Source, context: ReadContext) -> Listing:
    """Read the first graph of a GML file."""
    parser = _Parser()
    parser.parse(source.data.decode().rstrip(), context)
    note_first_graph(parser.n_graphs, context)
    graph = parser.graph
    if unknown := next((end for end in graph.ends if end not in graph.nodes), None):
        raise InputError(
            f"An edge names the node {quoted(unknown)}, which the file does not list.", code="malformed-file"
        )
    listing = graph.listing(context)
    listing.nodes = named_by_label(listing.nodes)
    return listing


class _Parser:
    """Collects the first graph of a GML text.

    The text is a list of keys and values, in which a value may be another such list in square brackets.
    """

    def __init__(self) -> None:
        self.graph = GraphRecords()
        self.n_graphs = 0
        self._current: Record = {}  # the values of the innermost open list
        self._open: list[tuple[str, Record]] = []  # each open list's key, and the values around that list

    def parse(self, text: str, context: ReadContext) -> None:
        for number, item in enumerate(_ITEM.finditer(text)):
            key, value, closing, stray = item.groups()
            if value == "[":
                self._open.append((key, self._current))
                self._current = {}
                check_nesting(len(self._open))
            elif key in self._current:
                self._join_repeat(key, value)
            elif key:
                self._current[key] = value
            elif closing and self._open:
                self._close_list()
            elif closing or stray:
                line = text.count("\n", 0, item.end()) + 1
                raise _unreadable_error(f"line {line:,} has a stray {quoted(item[0].strip())}")
            if not number % _ITEMS_BETWEEN_REPORTS:
                context.report(item.start() / len(text))
        if self._open:
            raise _unreadable_error("it is cut short")
        if not self.n_graphs:
            raise _unreadable_error("it has no graph")

    def _join_repeat(self, key: str, value: str) -> None:
        """Join the values of a key that comes again, which is how networkx writes a position."""
        if self._open and key in _STRUCTURAL_KEYS.get(self._open[-1][0], ()):
            return  # an attribute that shares its name with the id or an end, which are written first
        joined = ", ".join(part.strip('"') for part in (self._current[key], value))
        self._current[key] = f'"{joined[:_MAX_JOINED_LENGTH]}"'

    def _close_list(self) -> None:
        """Use the list that ends here, if it is a node or an edge, a position, or a whole graph."""
        inner = self._current
        key, self._current = self._open.pop()
        if len(self._open) == 1 and not self.n_graphs and self._open[0][0] == "graph":
            _add_to_graph(key, inner, self.graph)
        elif key == "graphics":
            for axis in "xyz":
                if axis in inner:
                    self._current.setdefault(axis, inner[axis])
        elif key == "graph" and not self._open:
            if not self.n_graphs and inner.get("directed") == "1":
                self.graph.directed = True
            self.n_graphs += 1


def _unreadable_error(reason: str) -> InputError:
    return InputError(f"This is not a readable GML file: {reason}.", code="malformed-file")


def _add_to_graph(key: str, record: Record, graph: GraphRecords) -> None:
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
    """Return an id so that 07 and 7 are one node. Most are plain numbers, which need no conversion."""
    return value if value is None or "1" <= value[0] <= "9" else _value(value)


def _text(value: str) -> str:
    text = value.strip('"')
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text


def _value(value: str) -> object:
    """Convert a value to a number, unless it is in quotes or is a word."""
    if value[0] == '"':
        return _text(value)
    try:
        return int(value) if value.lstrip("+-").isdecimal() else real_number(value)
    except ValueError:
        return value
