"""Reading GEXF of any version. A dynamic graph gives all the nodes and edges that it ever has."""

from statistics import fmean

from ...errors import InputError, quoted
from ...messages import Message
from ..context import ReadContext
from ..listing import Listing
from ..source import Source
from .graph_records import Record, real_number, typed_value
from .xml_graphs import Attributes, XmlGraphReader

_TIME_ATTRIBUTES = frozenset({"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"})


def read_gexf(source: Source, context: ReadContext) -> Listing:
    """Read the first graph of a GEXF file."""
    return _GexfReader().read(source.data, context)


class _GexfReader(XmlGraphReader):
    """Collects the nodes and edges of a GEXF file, which is Gephi's own format."""

    name = "GEXF"

    def __init__(self) -> None:
        super().__init__()
        # For a class ("node" or "edge") and the id of an attribute, its title and its type.
        self._declared: dict[tuple[str, str], tuple[str, str]] = {("edge", "weight"): ("weight", "double")}
        self._class = "node"  # of the declarations, or the element, being read
        self._attribute = ("", "")  # the title and the type that were declared last
        self._values: dict[str, list[object]] = {}  # by title; there are several if they change over time
        self._noted: set[tuple[str, str]] = set()  # each title and summary that has a note already

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in ("spell", "slice") or (
            tag in ("node", "edge") and not _TIME_ATTRIBUTES.isdisjoint(attributes)
        ):
            self.ignored["times at which nodes and edges exist"] += 1
        if tag == "edge":
            self._start_edge(attributes)
        elif tag == "node":
            record: Record = {name: attributes[name] for name in ("label", "pid") if name in attributes}
            self.open_records.append(self.graph.add_node(attributes.get("id"), record))
            self._class = tag
        elif tag == "attvalue" and attributes.get("value"):
            self._add_value(attributes.get("for", attributes.get("id", "")), attributes["value"])
        elif tag == "position" and self.open_records:
            self.open_records[-1] |= {
                axis: typed_value(attributes[axis], "float") for axis in "xyz" if axis in attributes
            }
        elif tag == "attributes":
            self._class = attributes.get("class", "node")
        elif tag == "attribute":
            self._declare(attributes)
        elif tag == "graph":
            self.graph.directed |= attributes.get("defaultedgetype", "undirected") != "undirected"

    def _start_edge(self, attributes: Attributes) -> None:
        get = attributes.get
        record: Record = {name: attributes[name] for name in ("weight", "label", "kind") if get(name)}
        self.open_records.append(self.graph.add_edge(get("source"), get("target"), record))
        self.graph.directed |= get("type") == "directed"
        self._class = "edge"

    def _declare(self, attributes: Attributes) -> None:
        id = attributes.get("id", "")
        title = "weight" if (self._class, id) == ("edge", "weight") else attributes.get("title", id)
        self._attribute = self._declared[self._class, id] = (title, attributes.get("type", "").lower())

    def _add_value(self, id: str, text: str) -> None:
        if (self._class, id) not in self._declared:
            raise InputError(f"No <attribute> declares {quoted(id)}.", code="malformed-file")
        title, kind = self._declared[self._class, id]
        self._values.setdefault(title, []).append(typed_value(text, kind))

    def end(self, tag: str) -> None:
        if tag == "attvalues":
            if self.open_records:
                self.open_records[-1] |= {
                    title: self._single_value(title, values) for title, values in self._values.items()
                }
            self._values = {}
        elif tag in ("node", "edge"):
            self.open_records.pop()
        elif tag == "default" and (text := "".join(self.text).strip()):
            defaults = self.graph.edge_defaults if self._class == "edge" else self.graph.node_defaults
            defaults[self._attribute[0]] = typed_value(text, self._attribute[1])

    def _single_value(self, title: str, values: list[object]) -> object:
        """Reduce an attribute's values over time to one: the mean of an edge's numbers, or else the last."""
        if len(values) == 1:
            return values[0]
        summary, value = "last value", values[-1]
        if self._class == "edge" and not any(isinstance(value, str | bool) for value in values):
            summary, value = "mean", fmean(real_number(str(value)) for value in values)
        if (title, summary) not in self._noted:
            self._noted.add((title, summary))
            statement = f"Where {quoted(title)} changes over time, took its {summary}."
            self.notes.append(Message(statement, code="changes-over-time"))
        return value
