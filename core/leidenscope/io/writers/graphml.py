"""A GraphML file with the network, its communities, and colours and positions that Gephi draws with."""

import io
import json

import pandas as pd

from ..result_tables import unused_name
from .export import Export
from .networkx_graph import node_points, rgb_channels, to_networkx

# Gephi draws with the GraphML attributes of these names, and keeps no column for them. Some of its versions
# ignore case. It does the same with "label", but shows that in a column of its own.
_DRAWN_BY_GEPHI = {"size", "color", "r", "g", "b", "x", "y", "z", "xpos", "ypos", "zpos", "nodelabel"}


def graphml_bytes(export: Export) -> bytes:
    """Return the file. The graph's attribute `leidenscope` holds the settings as JSON."""
    import networkx as nx

    graph = to_networkx(export, edit_columns=_with_copies_for_gephi)
    for attributes, point in zip(graph.nodes.values(), node_points(export), strict=True):
        attributes |= point | rgb_channels(attributes["color"])
    graph.graph["leidenscope"] = json.dumps(export.record())
    stream = io.BytesIO()
    nx.write_graphml_xml(graph, stream, infer_numeric_types=True)
    return stream.getvalue()


def _with_copies_for_gephi(columns: pd.DataFrame) -> pd.DataFrame:
    """Repeat each column that Gephi would use up for drawing, such as "size", under a name that it keeps.

    The column also stays under its own name, where every other program looks for it.
    """
    for name in [name for name in columns.columns if name.strip().lower() in _DRAWN_BY_GEPHI]:
        # A network that was read from such a file has the copy already.
        copy = f"{name}_original"
        if copy not in columns or not columns[name].equals(columns[copy]):
            columns = columns.assign(**{unused_name(name, columns.columns): columns[name]})
    return columns
