"""GraphML, as networkx, igraph, graph-tool, Gephi and yEd write it."""

from typing import NamedTuple

from ...errors import InputError, quoted
from .graph_records import typed
from .xml_graphs import Attributes, XmlGraph


class _Key(NamedTuple):
    name: str
    kind: str
    owner: str


class GraphML(XmlGraph):
    name = "GraphML"

    def __init__(self) -> None:
        super().__init__()
        self._keys: dict[str, _Key] = {}
        self._key: _Key | None = None  # of the <key> or <data> that is open
        self._in_edge = False

    def start(self, tag: str, attributes: Attributes) -> None:
        get = attributes.get
        if tag == "data":
            self._key = self._keys.get(get("key", ""))
            if self._key is None:
                raise InputError(f"No <key> declares the attribute {quoted(get('key', ''))}.")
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
