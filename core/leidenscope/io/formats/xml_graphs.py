"""What the GraphML and GEXF readers share: recognising XML, and parsing it safely in one pass."""

import re
from collections import Counter
from typing import NoReturn
from xml.parsers import expat

from ...errors import InputError
from ...messages import Message
from ..context import ReadContext
from ..listing import Listing
from ..source import Source, wrap_parse_errors
from .entry import Recogniser, start_with_comments
from .graph_records import GraphRecords, Record, note_first_graph
from .limits import check_nesting

Attributes = dict[str, str]
_CHUNK_BYTES = 2**20  # between two reports of progress, which is also when reading can be cancelled
_GRAPH_DEPTH = 2  # directly within the outermost element; a deeper <graph> is a group of nodes
_ROOT_CHUNK_BYTES = 256  # small, so that finding the outermost element parses little beyond it
_PARSING_SHARE = 0.8  # of the time; building the tables takes the rest
_XML_START = re.compile(rb"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|gexf|graph\s)")
_DECLARED_ENCODING = re.compile(rb"""(?i)<\?xml[^>]*encoding=["'](?!utf-)([\w-]+)""")
_MAX_TAG_SHOWN = 40  # characters, in a message


def declared_encoding(data: bytes) -> str | None:
    """Return the encoding that an XML file names, unless it is a form of Unicode."""
    declared = _DECLARED_ENCODING.match(start_with_comments(data))
    return declared[1].decode() if declared else None


def is_xml(source: Source) -> bool:
    """Tell whether a text starts as the XML files of graph programs do."""
    return _XML_START.match(start_with_comments(source.data)) is not None


def has_xml_root(tag: str) -> Recogniser:
    """Recognise the XML files whose outermost element has this name."""
    return lambda source: is_xml(source) and _root_tag(source.data) == tag


def refuse_other_xml(source: Source, context: ReadContext) -> NoReturn:
    """Refuse an XML file that no format has taken, and say what it is."""
    raise InputError(
        f"This XML file is <{_root_tag(source.data)[:_MAX_TAG_SHOWN]}>. Only GraphML and GEXF can be read.",
        code="unsupported-format",
    )


def _parser() -> expat.XMLParserType:
    """Return a parser that refuses entities, with which a small file could expand without end."""

    def refuse_entity(*_: object) -> None:
        raise InputError(
            "The file declares XML entities, which are not safe to expand.",
            code="unsafe-content",
            advice="Remove its DOCTYPE.",
        )

    parser = expat.ParserCreate("utf-8")
    parser.EntityDeclHandler, parser.buffer_text = refuse_entity, True
    return parser


def _root_tag(text: bytes) -> str:
    """Return the name of the outermost element, which tells the XML formats apart."""
    text, parser, tags = text.lstrip(), _parser(), []
    parser.StartElementHandler = lambda tag, _: tags.append(tag)
    with wrap_parse_errors("XML file"):
        for start in range(0, len(text), _ROOT_CHUNK_BYTES):
            parser.Parse(text[start : start + _ROOT_CHUNK_BYTES], False)
            if tags:
                break
        else:
            parser.Parse(b"", True)
    return str(tags[0].rpartition(":")[2])


class XmlGraphReader:
    """Collects the first graph of an XML file. A format's subclass handles its tags in `start` and `end`.

    No tree of elements is built, which would take several times as long.

    Attributes:
        name: What messages call the format.
        graph: The nodes and edges so far.
        open_records: The attributes of the nodes and edges whose elements are open, innermost last.
        text: The text since the last element began, in parts.
        ignored: How often each kind of content was passed over, for a note.
        notes: Any other notes for the user.
    """

    name: str

    def __init__(self) -> None:
        self.graph = GraphRecords()
        self.open_records: list[Record] = []
        self.text: list[str] = []
        self.ignored: Counter[str] = Counter()
        self.notes: list[Message] = []
        self._depth = self._n_graphs = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        """Handle an opening tag, given without its namespace."""
        raise NotImplementedError

    def end(self, tag: str) -> None:
        """Handle a closing tag. The text within the element is in `self.text`."""
        raise NotImplementedError

    def extract_bulk_edges(self, text: bytes) -> bytes:
        """Take out any edges that the format can read quicker by itself, and return the rest to parse."""
        return text

    def add_bulk_edges(self) -> None:
        """Add the edges that `extract_bulk_edges` took out."""

    def read(self, text: bytes, context: ReadContext) -> Listing:
        """Parse a whole file, and return the listing of its first graph."""
        context.report(0)
        text, parser = self.extract_bulk_edges(text.lstrip()), _parser()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self.text.append
        with wrap_parse_errors(f"{self.name} file"):
            for start in range(0, len(text), _CHUNK_BYTES):
                parser.Parse(text[start : start + _CHUNK_BYTES], False)
                context.report(_PARSING_SHARE * min((start + _CHUNK_BYTES) / len(text), 1))
            parser.Parse(b"", True)
        if not self._n_graphs:
            raise InputError(f"The {self.name} file has no <graph>.", code="no-network")
        note_first_graph(self._n_graphs, context)
        self.add_bulk_edges()
        context.report(1)
        context.notes += self.notes
        for what, count in self.ignored.items():
            context.note(f"Did not use the {what} ({count:,}).", code="unused-content")
        return self.graph.listing(context)

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._depth += 1
        check_nesting(self._depth)
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        if self._depth == _GRAPH_DEPTH and tag == "graph":
            self._n_graphs += 1
        self.text.clear()
        if self._n_graphs <= 1:
            self.start(tag, attributes)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        if self._n_graphs <= 1:
            self.end(tag.rpartition(":")[2] if ":" in tag else tag)
