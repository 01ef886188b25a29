"""Telling apart the formats in which graph programs save a network as text."""

import re

from ...errors import InputError
from ..building import Listing
from ..reading import Reading
from .gdf import read_gdf
from .gexf import Gexf
from .gml import read_gml
from .graphml import GraphML
from .pajek import read_pajek
from .xml_graphs import root_of

START_BYTES = 8192  # bytes, within which a format shows itself even after a licence in comments
_GML_START = 1000  # bytes; further on, `graph [` could be a cell of a table

_UNREADABLE = {
    rb'(?is)(?:/\*.*?\*/\s*|//[^\n]*\n\s*)*+(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.]+)?\s*\{': (
        "Graphviz's DOT files cannot be read. Convert it with gv2gml, or save its edges as CSV."
    ),
    rb"(?i)dl[\s,]+(?:n[rcm]?\s*=|n\s+\d+[\s,]+(?:format|labels|data)|format\b)": (
        "UCINET DL files cannot be read. Export the network from UCINET as Pajek or Excel."
    ),
    rb"(?i)\*(?:node|tie) data": "NetDraw's VNA files cannot be read. Save the network as Pajek.",
    rb"LEDA\.GRAPH|\(tlp ": "LEDA's and Tulip's files cannot be read. Save the graph as GraphML or GML.",
    rb"(?:c\b[^\n]*\n)*+p +[a-z]+ +\d+ +\d+\s+(?:c\b[^\n]*\n)*+[aen] ": (
        "DIMACS files of 'e' or 'a' lines cannot be read. Save the graph as METIS, or its edges as CSV."
    ),
}


def start_of(text: bytes) -> bytes:
    """Return the first few thousand bytes of a text, without its comment lines."""
    return re.sub(rb"(?m)^[#%].*\n", b"", text[:START_BYTES].lstrip()).lstrip()


def declared_encoding(data: bytes) -> str | None:
    """Return the encoding that an XML file names, unless it is a form of Unicode."""
    declared = re.match(
        rb"""\s*<\?xml[^>]*encoding=["'](?!utf-)([\w-]+)""", data[:START_BYTES], re.IGNORECASE
    )
    return declared[1].decode() if declared else None


def read_graph_text(text: bytes, suffix: str, reading: Reading) -> Listing | None:
    """Read GraphML, GEXF, Pajek, GDF or GML. Returns None for a text that is in no graph format."""
    start = start_of(text)
    if re.match(rb"<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml|gexf|graph\s)", text[:START_BYTES].lstrip()):
        return _read_xml(text.lstrip(), reading)
    if re.match(rb"(?i)\*(?:vertices|network|partition|vector|links|edges|arcs)\b", start):
        return read_pajek(text, reading)
    if re.match(rb"(?i)(?:node|edge)def>", start):
        return read_gdf(text, reading)
    for pattern, message in _UNREADABLE.items():
        if re.match(pattern, start):
            raise InputError(message, code="unsupported-format")
    if suffix == ".gml" or re.search(rb"(?m)^[ \t]*graph\s*\[", start[:_GML_START]):
        return read_gml(text, reading)
    return None


def _read_xml(text: bytes, reading: Reading) -> Listing:
    root = root_of(text)
    if root == "graph":
        raise InputError(
            "XGMML files cannot be read. Export the network from Cytoscape as GraphML or .cyjs.",
            code="unsupported-format",
        )
    if root not in ("graphml", "gexf"):
        raise InputError(
            f"This XML file is <{root[:40]}>. Only GraphML and GEXF can be read.", code="unsupported-format"
        )
    return (GraphML() if root == "graphml" else Gexf()).read(text, reading)
