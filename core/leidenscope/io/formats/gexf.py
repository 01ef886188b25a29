"""GEXF of any version. A dynamic graph is read as all that it ever holds."""

from statistics import fmean

from ...errors import InputError, quoted
from .graph_records import Record, real_number, typed
from .xml_graphs import Attributes, XmlGraph

_TIMES = frozenset({"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"})


class Gexf(XmlGraph):
    name = "GEXF"

    def __init__(self) -> None:
        super().__init__()
        self._declared: dict[tuple[str, str], tuple[str, str]] = {("edge", "weight"): ("weight", "double")}
        self._class = "node"  # of the declarations, or the element, being read
        self._attribute = ("", "")
        self._values: dict[str, list[object]] = {}

    def start(self, tag: str, attributes: Attributes) -> None:
        get = attributes.get
        if tag in ("spell", "slice") or (tag in ("node", "edge") and not _TIMES.isdisjoint(attributes)):
            self.ignored["times at which nodes and edges exist"] += 1
        if tag == "edge":
            record: Record = {name: attributes[name] for name in ("weight", "label", "kind") if get(name)}
            self.owners.append(self.graph.add_edge(get("source"), get("target"), record))
            self.graph.directed |= get("type") == "directed"
            self._class = tag
        elif tag == "node":
            record = {name: attributes[name] for name in ("label", "pid") if name in attributes}
            self.owners.append(self.graph.add_node(get("id"), record))
            self._class = tag
        elif tag == "attvalue" and get("value"):
            id = get("for", get("id", ""))
            if (self._class, id) not in self._declared:
                raise InputError(f"No <attribute> declares {quoted(id)}.")
            title, kind = self._declared[self._class, id]
            self._values.setdefault(title, []).append(typed(attributes["value"], kind))
        elif tag == "position" and self.owners:
            self.owners[-1] |= {
                axis: typed(attributes[axis], "float") for axis in "xyz" if axis in attributes
            }
        elif tag == "attributes":
            self._class = get("class", "node")
        elif tag == "attribute":
            id = get("id", "")
            title = "weight" if (self._class, id) == ("edge", "weight") else get("title", id)
            self._attribute = self._declared[self._class, id] = (title, get("type", ""))
        elif tag == "graph":
            self.graph.directed |= get("defaultedgetype", "undirected") != "undirected"

    def end(self, tag: str) -> None:
        if tag == "attvalues":
            if self.owners:
                self.owners[-1] |= {
                    title: self._one_of(title, values) for title, values in self._values.items()
                }
            self._values = {}
        elif tag in ("node", "edge"):
            self.owners.pop()
        elif tag == "default" and (text := "".join(self.text).strip()):
            defaults = self.graph.edge_defaults if self._class == "edge" else self.graph.node_defaults
            defaults[self._attribute[0]] = typed(text, self._attribute[1])

    def _one_of(self, title: str, values: list[object]) -> object:
        if len(values) == 1:
            return values[0]
        rule, value = "last value", values[-1]
        if self._class == "edge" and not any(isinstance(value, str | bool) for value in values):
            rule, value = "mean", fmean(real_number(str(value)) for value in values)
        if (note := f"Where {quoted(title)} changes over time, took its {rule}.") not in self.notes:
            self.notes.append(note)
        return value
