"""What GraphML and GEXF share: one pass over the XML, without entities and within the limits."""

from collections import Counter
from xml.parsers import expat

from ...errors import InputError
from ...messages import Message
from ..building import Listing
from ..reading import Reading
from ..source import parsing
from .graph_records import GraphRecords, Record, note_first_graph
from .limits import check_nesting

Attributes = dict[str, str]
_CHUNK = 2**20  # bytes between two reports of progress, which is also when reading can be cancelled
_GRAPH_DEPTH = 2  # directly within the outermost element; a deeper <graph> is a group of nodes
_ROOT_CHUNK = 256  # small, so that finding the outermost element parses little beyond it
_PARSING_SHARE = 0.8  # of the time; building the tables takes the rest


def _parser() -> expat.XMLParserType:
    def refuse_entity(*_: object) -> None:
        raise InputError(
            "The file declares XML entities, which are not safe to expand.",
            code="unsafe-content",
            advice="Remove its DOCTYPE.",
        )

    parser = expat.ParserCreate("utf-8")
    parser.EntityDeclHandler, parser.buffer_text = refuse_entity, True
    return parser


def root_of(text: bytes) -> str:
    """Return the name of the outermost element, which tells the XML formats apart."""
    parser, tags = _parser(), []
    parser.StartElementHandler = lambda tag, _: tags.append(tag)
    with parsing("XML file"):
        for start in range(0, len(text), _ROOT_CHUNK):
            parser.Parse(text[start : start + _ROOT_CHUNK], False)
            if tags:
                break
        else:
            parser.Parse(b"", True)
    return str(tags[0].rpartition(":")[2])


class XmlGraph:
    """Collects the first graph of a file. No tree is built, which would take several times as long."""

    name: str

    def __init__(self) -> None:
        self.graph = GraphRecords()
        self.owners: list[Record] = []  # the nodes and edges that are open, innermost last
        self.text: list[str] = []  # since the last element began
        self.ignored: Counter[str] = Counter()
        self.notes: list[Message] = []
        self._depth = self._graphs = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        """Handle an opening tag, given without its namespace."""
        raise NotImplementedError

    def end(self, tag: str) -> None:
        """Handle a closing tag. The text within the element is in `self.text`."""
        raise NotImplementedError

    def shortened(self, text: bytes) -> bytes:
        """Return the text that is left for the parser, if a format has a quicker way with some of it."""
        return text

    def finish(self) -> None:
        """Add what `shortened` took out."""

    def read(self, text: bytes, reading: Reading) -> Listing:
        """Parse a whole file, and return the listing of its first graph."""
        reading.found["format"] = self.name
        reading.report(0)
        text, parser = self.shortened(text), _parser()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.text.append
        with parsing(f"{self.name} file"):
            for start in range(0, len(text), _CHUNK):
                parser.Parse(text[start : start + _CHUNK], False)
                reading.report(_PARSING_SHARE * min((start + _CHUNK) / len(text), 1))
            parser.Parse(b"", True)
        if not self._graphs:
            raise InputError(f"The {self.name} file has no <graph>.", code="no-network")
        note_first_graph(self._graphs, reading)
        self.finish()
        reading.report(1)
        reading.notes += self.notes
        for what, count in self.ignored.items():
            reading.note(f"Did not use the {what} ({count:,}).", code="unused-content")
        return self.graph.listing(reading)

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._depth += 1
        check_nesting(self._depth)
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if self._depth == _GRAPH_DEPTH and tag == "graph":
            self._graphs += 1
        self.text.clear()
        if self._graphs <= 1:
            self.start(tag, attributes)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if self._graphs <= 1:
            self.end(tag.rpartition(":")[2] if ":" in tag else tag)
