"""A GEXF file for Gephi, with the network, its communities, and their colours and positions."""

import io
import json

from .export import Export
from .networkx_graph import node_points, rgb_channels, to_networkx


def gexf_bytes(export: Export) -> bytes:
    """Return the file. Its description holds the settings as JSON."""
    from xml.sax.saxutils import escape

    import networkx as nx

    graph = to_networkx(export)
    for attributes, point in zip(graph.nodes.values(), node_points(export), strict=True):
        attributes["viz"] = {"color": {**rgb_channels(attributes["color"]), "a": 1.0}}
        if point:
            attributes["viz"]["position"] = {"z": 0.0, **point}
    stream = io.BytesIO()
    nx.write_gexf(graph, stream)
    # networkx has no way to add a description. It escapes users' text, so only its own tag can match.
    description = f"<description>{escape(json.dumps(export.record()))}</description>"
    return stream.getvalue().replace(b"</meta>", f"{description}</meta>".encode(), 1)
