"""A GEXF file for Gephi, with the network, its communities, and their colours and positions."""

import io
import json
from typing import Any

from .export import Export
from .networkx_graph import node_points, rgb_channels, to_networkx


def gexf_bytes(export: Export) -> bytes:
    """Return the file. Its description holds the settings as JSON."""
    from networkx.readwrite.gexf import GEXFWriter

    graph = to_networkx(export)
    for attributes, point in zip(graph.nodes.values(), node_points(export), strict=True):
        attributes["viz"] = {"color": {**rgb_channels(attributes["color"]), "a": 1.0}}
        if point:
            attributes["viz"]["position"] = {"z": 0.0, **point}
    # `nx.write_gexf` has no way to add a description.
    writer: Any = GEXFWriter(graph)
    meta = writer.xml.find("meta")
    description = meta.makeelement("description", {})
    description.text = json.dumps(export.record())
    meta.append(description)
    stream = io.BytesIO()
    writer.write(stream)
    return stream.getvalue()
