"""What GraphML and GEXF share: one pass over the XML, without entities and within the limits."""

from collections import Counter
from xml.parsers import expat

from ...errors import InputError
from ..building import Listing
from ..reading import Reading
from ..source import MOST_NESTING, parsing
from .graph_records import TOO_DEEP, GraphRecords, Record

Attributes = dict[str, str]
_CHUNK = 2**20


def _parser() -> expat.XMLParserType:
    def refuse_entity(*_: object) -> None:
        raise InputError("The file declares XML entities, which are not safe to expand. Remove its DOCTYPE.")

    parser = expat.ParserCreate("utf-8")
    parser.EntityDeclHandler, parser.buffer_text = refuse_entity, True
    return parser


def root_of(text: bytes) -> str:
    """The name of the outermost element."""
    parser, tags = _parser(), []
    parser.StartElementHandler = lambda tag, _: tags.append(tag)
    with parsing("XML file"):
        for start in range(0, len(text), 256):
            parser.Parse(text[start : start + 256], False)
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
        self.notes: list[str] = []
        self._depth = self._graphs = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        raise NotImplementedError

    def end(self, tag: str) -> None:
        raise NotImplementedError

    def shortened(self, text: bytes) -> bytes:
        """The text that is left for the parser, if a format has a quicker way with some of it."""
        return text

    def finish(self) -> None:
        """Add what `shortened` took out."""

    def read(self, text: bytes, reading: Reading) -> Listing:
        reading.found["format"] = self.name
        reading.report(0)
        text, parser = self.shortened(text), _parser()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.text.append
        with parsing(f"{self.name} file"):
            for start in range(0, len(text), _CHUNK):
                parser.Parse(text[start : start + _CHUNK], False)
                reading.report(0.8 * min((start + _CHUNK) / len(text), 1))
            parser.Parse(b"", True)
        if not self._graphs:
            raise InputError(f"The {self.name} file has no <graph>.")
        if self._graphs > 1:
            reading.notes.append(f"Read the first of {self._graphs:,} graphs.")
        self.finish()
        reading.report(1)
        reading.notes += self.notes
        reading.notes += [f"Did not use the {what} ({count:,})." for what, count in self.ignored.items()]
        return self.graph.listing(reading)

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._depth += 1
        if self._depth > MOST_NESTING:
            raise InputError(TOO_DEEP)
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if self._depth == 2 and tag == "graph":
            self._graphs += 1
        self.text.clear()
        if self._graphs < 2:
            self.start(tag, attributes)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if self._graphs < 2:
            self.end(tag.rpartition(":")[2] if ":" in tag else tag)
