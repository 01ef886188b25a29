"""Reading GraphML, as networkx, igraph, graph-tool, Gephi and yEd write it."""

import re
from itertools import chain
from typing import NamedTuple

import pandas as pd

from ...errors import InputError, quoted
from ..context import ReadContext
from ..listing import Listing
from ..source import Source
from .graph_records import typed_value
from .xml_graphs import Attributes, XmlGraphReader

# An edge as programs write them, with nothing that needs an XML parser: no entities and no nesting.
_PLAIN_EDGE = re.compile(
    r'<edge(?: +[a-z]+="[^"<&]*")+ *(?:/>|>(?:\s*<data key="[^"<&]*">[^<&]*</data>)*\s*</edge>)'
)
# The parts of such an edge that differ from one to the next: its ends, its id and the text of its data.
_VALUE = re.compile(r'(?<=source=")[^"]*|(?<=target=")[^"]*|(?<= id=")[^"]*|(?<=">)[^<]*(?=</data>)')
_MIN_UNIFORM_EDGES = 1000  # with fewer edges than this, the XML parser is quick enough


def read_graphml(source: Source, context: ReadContext) -> Listing:
    """Read the first graph of a GraphML file."""
    return _GraphMLReader().read(source.data, context)


class _Key(NamedTuple):
    """The declaration of an attribute: its name, its type, and whether nodes, edges or all have it."""

    name: str
    kind: str
    owner: str


class _GraphMLReader(XmlGraphReader):
    """Collects the nodes and edges of a GraphML file."""

    name = "GraphML"

    def __init__(self) -> None:
        super().__init__()
        self._keys: dict[str, _Key] = {}
        self._key: _Key | None = None  # of the <key> or <data> that is open
        self._in_edge = False
        # The columns of the edges that were extracted, under their data key or as `source="` and `target="`.
        self._bulk_columns: dict[str, list[str]] = {}

    def extract_bulk_edges(self, text: bytes) -> bytes:
        """Take out the edges that are written just like the first plain one.

        That edge serves as a template for a regular expression, which is far quicker than the XML parser.
        """
        xml = text.decode()
        body = xml.find("<graph ")
        first = _PLAIN_EDGE.search(xml, max(body, 0))
        # In a comment or a second graph, an edge is not what it seems.
        if (
            first is None
            or body < 0
            or xml.count("<graph ") > 1
            or re.search(r"<(?:[!?]|graph[>\n\t])", xml[body:])
        ):
            return text
        pattern, names = _pattern_of_edges_like(first[0])
        if len(set(names)) < len(names) or not {'source="', 'target="'} <= set(names):
            return text
        # The first edge stays, so that the parser sees its keys and its direction.
        parts = re.split(pattern, xml[first.end() :])
        step = len(names) + 1  # Each edge gives the text before it, and then its values.
        if len(parts) < _MIN_UNIFORM_EDGES * step:
            return text
        self._bulk_columns = {name: parts[at::step] for at, name in enumerate(names, 1) if name != 'id="'}
        return (xml[: first.end()] + "".join(parts[::step])).encode()

    def add_bulk_edges(self) -> None:
        if self._bulk_columns:
            ends = zip(self._bulk_columns.pop('source="'), self._bulk_columns.pop('target="'), strict=True)
            self.graph.ends += chain.from_iterable(ends)
            columns = {
                self._keys[key].name: [cell.rstrip() or None for cell in cells]
                for key, cells in self._bulk_columns.items()
            }
            self.graph.bulk_edges = pd.DataFrame(columns, dtype=object)

    def start(self, tag: str, attributes: Attributes) -> None:
        get = attributes.get
        if tag == "data":
            self._key = self._keys.get(get("key", ""))
            if self._key is None:
                raise InputError(
                    f"No <key> declares the attribute {quoted(get('key', ''))}.", code="malformed-file"
                )
        elif tag == "edge":
            self.open_records.append(self.graph.add_edge(get("source"), get("target"), {}))
            self._in_edge = True
            if get("directed") == "true":
                self.graph.directed = True
        elif tag == "node":  # The nodes within a group become nodes of the one graph.
            known = self.graph.nodes.get(get("id", ""))
            self.open_records.append(self.graph.add_node(get("id"), {}) if known is None else known)
        elif tag == "key":
            id = get("id", "")
            self._key = self._keys[id] = _Key(get("attr.name", id), get("attr.type", ""), get("for", "all"))
        elif tag == "graph":
            self.graph.directed |= get("edgedefault", "undirected") != "undirected"
        elif tag == "hyperedge":
            self.ignored["hyperedges"] += 1
        elif tag == "Geometry" and self.open_records:  # This is where yEd keeps a position.
            self.open_records[-1] |= {
                axis: typed_value(attributes[axis], "float") for axis in "xy" if axis in attributes
            }
            self._key = None

    def end(self, tag: str) -> None:
        key = self._key
        if tag == "data":
            if key is not None and self.open_records and (text := "".join(self.text).strip()):
                # An edge's values become numbers later, a whole column at a time.
                self.open_records[-1][key.name] = text if self._in_edge else typed_value(text, key.kind)
        elif tag in ("edge", "node"):
            self.open_records.pop()
            self._in_edge = False
        elif tag == "default" and key is not None and (text := "".join(self.text).strip()):
            if key.owner in ("node", "all"):
                self.graph.node_defaults[key.name] = typed_value(text, key.kind)
            if key.owner in ("edge", "all"):
                self.graph.edge_defaults[key.name] = text
        elif tag == "NodeLabel" and self.open_records and (text := "".join(self.text).strip()):
            self.open_records[-1].setdefault("label", text)
        self.text.clear()


def _pattern_of_edges_like(edge: str) -> tuple[str, list[str]]:
    """Return a pattern for the edges that differ from this one only in their values, and those values' names.

    For `<edge source="a" target="b"/>`, the pattern has two groups, named `source="` and `target="`.
    """
    *before_values, ending = _VALUE.split(edge)
    pattern, names = "", []
    for markup in before_values:
        key = re.search(r'<data key="([^"]*)">$', markup)
        names.append(key[1] if key else markup.rpartition(" ")[2])
        pattern += re.escape(markup) + (r"\s*+([^<&]*+)" if key else r'([^"<&\t\n]*+)')
    return pattern + re.escape(ending) + r"\s*+", names
