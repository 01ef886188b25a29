"""The section of `INPUT_FORMATS` for the text files in which graph programs save a network.

It stands by itself because these files give their nodes attributes, so they can also serve as node tables.
"""

from ..context import ReadContext
from ..listing import Listing
from ..source import Source
from .entry import InputFormat, starts_like, unsupported
from .gdf import is_gdf, read_gdf
from .gexf import read_gexf
from .gml import is_gml, read_gml
from .graphml import read_graphml
from .pajek import is_pajek, read_pajek
from .xml_graphs import has_xml_root, is_xml, refuse_other_xml

GRAPH_TEXT_FORMATS = (
    InputFormat("GraphML", has_xml_root("graphml"), read_graphml),
    InputFormat("GEXF", has_xml_root("gexf"), read_gexf),
    unsupported(
        "XGMML",
        has_xml_root("graph"),
        "XGMML files cannot be read. Export the network from Cytoscape as GraphML or .cyjs.",
    ),
    InputFormat("other XML", is_xml, refuse_other_xml, records_name=False),
    InputFormat("Pajek", is_pajek, read_pajek),
    InputFormat("GDF", is_gdf, read_gdf),
    unsupported(
        "DOT",
        starts_like(
            rb'(?is)(?:/\*.*?\*/\s*|//[^\n]*\n\s*)*+(?:strict\s+)?(?:di)?graph\b\s*(?:"[^"]*"|[\w.]+)?\s*\{'
        ),
        "Graphviz's DOT files cannot be read. Convert it with gv2gml, or save its edges as CSV.",
    ),
    unsupported(
        "UCINET DL",
        starts_like(rb"(?i)dl[\s,]+(?:n[rcm]?\s*=|n\s+\d+[\s,]+(?:format|labels|data)|format\b)"),
        "UCINET DL files cannot be read. Export the network from UCINET as Pajek or Excel.",
    ),
    unsupported(
        "VNA",
        starts_like(rb"(?i)\*(?:node|tie) data"),
        "NetDraw's VNA files cannot be read. Save the network as Pajek.",
    ),
    unsupported(
        "LEDA or Tulip",
        starts_like(rb"LEDA\.GRAPH|\(tlp "),
        "LEDA's and Tulip's files cannot be read. Save the graph as GraphML or GML.",
    ),
    unsupported(
        "DIMACS",
        starts_like(rb"(?:c\b[^\n]*\n)*+p +[a-z]+ +\d+ +\d+\s+(?:c\b[^\n]*\n)*+[aen] "),
        "DIMACS files of 'e' or 'a' lines cannot be read. Save the graph as METIS, or its edges as CSV.",
    ),
    InputFormat("GML", is_gml, read_gml),
)


def read_graph_text(text: bytes, suffix: str, context: ReadContext) -> Listing | None:
    """Read a UTF-8 text from a file with this ending, or return None if it is in none of these formats."""
    source = Source(f"file{suffix}", text)
    for format in GRAPH_TEXT_FORMATS:
        if (listing := format.try_to_read(source, context)) is not None:
            return listing
    return None
