"""GraphML, as networkx, igraph, graph-tool, Gephi and yEd write it."""

import re
from itertools import chain
from typing import NamedTuple

import pandas as pd

from ...errors import InputError, quoted
from .graph_records import typed
from .xml_graphs import Attributes, XmlGraph

# An edge as programs write them, with nothing that needs an XML parser: no entities and no nesting.
_PLAIN_EDGE = re.compile(
    r'<edge(?: +[a-z]+="[^"<&]*")+ *(?:/>|>(?:\s*<data key="[^"<&]*">[^<&]*</data>)*\s*</edge>)'
)
_VALUE = re.compile(r'(?<=source=")[^"]*|(?<=target=")[^"]*|(?<= id=")[^"]*|(?<=">)[^<]*(?=</data>)')
_FEWEST_ALIKE = 1000  # with fewer edges than this, the XML parser is quick enough


class _Key(NamedTuple):
    """The declaration of an attribute: its name, its type, and whether nodes, edges or all have it."""

    name: str
    kind: str
    owner: str


class GraphML(XmlGraph):
    """Collects the nodes and edges of a GraphML file."""

    name = "GraphML"

    def __init__(self) -> None:
        super().__init__()
        self._keys: dict[str, _Key] = {}
        self._key: _Key | None = None  # of the <key> or <data> that is open
        self._in_edge = False
        self._alike: dict[str, list[str]] = {}  # the columns of the edges that `shortened` took out

    def shortened(self, text: bytes) -> bytes:
        """Take out the edges that are written just like the first, which one pattern reads far quicker."""
        source = text.decode()
        body = source.find("<graph ")
        first = _PLAIN_EDGE.search(source, max(body, 0))
        # In a comment or a second graph, an edge is not what it seems.
        if (
            first is None
            or body < 0
            or source.count("<graph ") > 1
            or re.search(r"<(?:[!?]|graph[>\n\t])", source[body:])
        ):
            return text
        fixed, names, pattern = _VALUE.split(first[0]), [], ""
        for part in fixed[:-1]:
            key = re.search(r'<data key="([^"]*)">$', part)
            names.append(key[1] if key else part.rpartition(" ")[2])
            pattern += re.escape(part) + (r"\s*+([^<&]*+)" if key else r'([^"<&\t\n]*+)')
        if len(set(names)) < len(names) or not {'source="', 'target="'} <= set(names):
            return text
        # The first edge stays, so that the parser sees its keys and its direction.
        pieces = re.split(pattern + re.escape(fixed[-1]) + r"\s*+", source[first.end() :])
        step = len(names) + 1
        if len(pieces) < _FEWEST_ALIKE * step:
            return text
        self._alike = {name: pieces[at::step] for at, name in enumerate(names, 1) if name != 'id="'}
        return (source[: first.end()] + "".join(pieces[::step])).encode()

    def finish(self) -> None:
        if self._alike:
            ends = zip(self._alike.pop('source="'), self._alike.pop('target="'), strict=True)
            self.graph.ends += chain.from_iterable(ends)
            columns = {
                self._keys[key].name: [cell.rstrip() or None for cell in cells]
                for key, cells in self._alike.items()
            }
            self.graph.further_edges = pd.DataFrame(columns, dtype=object)

    def start(self, tag: str, attributes: Attributes) -> None:
        get = attributes.get
        if tag == "data":
            self._key = self._keys.get(get("key", ""))
            if self._key is None:
                raise InputError(
                    f"No <key> declares the attribute {quoted(get('key', ''))}.", code="malformed-file"
                )
        elif tag == "edge":
            self.owners.append(self.graph.add_edge(get("source"), get("target"), {}))
            self._in_edge = True
            if get("directed") == "true":
                self.graph.directed = True
        elif tag == "node":  # those of groups are flattened
            known = self.graph.nodes.get(get("id", ""))
            self.owners.append(self.graph.add_node(get("id"), {}) if known is None else known)
        elif tag == "key":
            id = get("id", "")
            self._key = self._keys[id] = _Key(get("attr.name", id), get("attr.type", ""), get("for", "all"))
        elif tag == "graph":
            self.graph.directed |= get("edgedefault", "undirected") != "undirected"
        elif tag == "hyperedge":
            self.ignored["hyperedges"] += 1
        elif tag == "Geometry" and self.owners:  # yEd
            self.owners[-1] |= {axis: typed(attributes[axis], "float") for axis in "xy" if axis in attributes}
            self._key = None

    def end(self, tag: str) -> None:
        key = self._key
        if tag == "data":
            if key is not None and self.owners and (text := "".join(self.text).strip()):
                # An edge's values become numbers later, a whole column at a time.
                self.owners[-1][key.name] = text if self._in_edge else typed(text, key.kind)
        elif tag in ("edge", "node"):
            self.owners.pop()
            self._in_edge = False
        elif tag == "default" and key is not None and (text := "".join(self.text).strip()):
            if key.owner in ("node", "all"):
                self.graph.node_defaults[key.name] = typed(text, key.kind)
            if key.owner in ("edge", "all"):
                self.graph.edge_defaults[key.name] = text
        elif tag == "NodeLabel" and self.owners and (text := "".join(self.text).strip()):
            self.owners[-1].setdefault("label", text)
        self.text.clear()
