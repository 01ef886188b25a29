"""Reading graphs in JSON, as networkx, d3, Cytoscape, graphology, VOSviewer and their like write them."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, examples_of, quoted
from ..context import ReadContext
from ..layouts.choosing import read_stored_frame
from ..listing import Listing
from ..source import Source, check_bytes, wrap_parse_errors
from ..tables.printed import is_printed_array
from .entry import start_with_comments
from .exact_ids import frame_with_exact_integers
from .graph_records import GraphRecords, Record, named_by_label, note_first_graph
from .limits import BYTES_PER_NUMBER, check_nesting, nesting_error

_NODE_KEYS = ("nodes", "items", "vertices")
_EDGE_KEYS = ("links", "edges", "adjacency")
_ID_KEYS = ("id", "key")
_NAME_KEYS = ("name", "label")
_END_KEYS = (("source", "target"), ("source_id", "target_id"), ("from", "to"))
# These objects only group the attributes of a node or an edge.
_WRAPPERS = ("data", "attributes", "metadata", "properties", "position", "weights", "scores")
_KEYS_SHOWN = 6  # enough for a user to recognise the file by


def is_json(source: Source) -> bool:
    """Tell whether a text starts as a JSON object or a list of them or of rows, and is no printed array."""
    starts_as_json = re.match(rb'\{\s*["}]|\[\s*[{\[]', start_with_comments(source.data)) is not None
    return starts_as_json and not is_printed_array(source.data)


def load_json(text: bytes) -> Any:
    """Parse a JSON text, within the limit on nesting."""
    with wrap_parse_errors("JSON file"):
        try:
            content = json.loads(text)
        except RecursionError as error:
            raise nesting_error() from error
        if re.search(rb"\\u[dD][89a-fA-F]", text):  # half of a character cannot be stored or shown
            content = json.loads(json.dumps(content, ensure_ascii=False).encode(errors="replace"))
    # Removing the strings and all other characters leaves only the brackets.
    brackets = np.frombuffer(re.sub(rb'"(?:[^"\\]++|\\.)*+"|[^\[\]{}"]++', b"", text), np.uint8)
    depths = np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1))
    check_nesting(int(depths.max(initial=0)))
    return content


def frame_from_json(content: Any) -> pd.DataFrame:
    """Make a table from records, from columns, or from rows that may differ in length."""
    with wrap_parse_errors("table"):
        if _is_list_of(content, list):
            width = max(map(len, content))
            check_bytes(BYTES_PER_NUMBER * width * len(content), "The table takes")
            content = [row + [None] * (width - len(row)) for row in content]
        elif _is_list_of(content, dict):
            check_bytes(BYTES_PER_NUMBER * len(set().union(*content)) * len(content), "The table takes")
        return frame_with_exact_integers(content)


def read_json_file(source: Source, context: ReadContext) -> Listing:
    return read_json(source.data, context)


def read_json(text: bytes, context: ReadContext) -> Listing:
    """Read a JSON text that holds either lists of nodes and edges, or the rows of a table."""
    context.found["format"] = "JSON"
    content = load_json(text)
    context.report(0.5)
    content = _innermost_graph(content, context)
    if _is_list_of(content, dict) and all(isinstance(item.get("data"), dict) for item in content):
        content = _nodes_and_edges_of_elements(content)
    if _is_list_of(content, dict) or _is_list_of(content, list):
        return read_stored_frame(frame_from_json(content), context)
    if not isinstance(content, dict) or not any(key in content for key in (*_NODE_KEYS, *_EDGE_KEYS)):
        raise _no_graph_error(
            "This JSON has no 'nodes' and 'links' or 'edges', and is no list of edges.", content
        )
    return _read_graph(content, context)


def _is_list_of(content: Any, kind: type) -> bool:
    return isinstance(content, list) and bool(content) and all(isinstance(item, kind) for item in content)


def _no_graph_error(statement: str, content: Any) -> InputError:
    if isinstance(content, dict) and content:
        statement = f"{statement} Its keys are {examples_of(content, _KEYS_SHOWN)}."
    return InputError(statement, code="no-network")


def _innermost_graph(content: Any, context: ReadContext) -> Any:
    """Remove the objects that some programs put around the graph."""
    if isinstance(content, dict) and isinstance(graphs := content.get("graphs"), list) and graphs:
        note_first_graph(len(graphs), context)
        content = graphs[0]
    for key in ("network", "graph", "elements"):
        if isinstance(content, dict) and key in content and not any(name in content for name in _EDGE_KEYS):
            content = content[key]
    return content


def _nodes_and_edges_of_elements(elements: list[Record]) -> Record:
    """Separate the nodes from the edges, which Cytoscape may keep in one list."""
    graph: Record = {"nodes": [], "edges": []}
    for element in elements:
        has_ends = _end_keys(element) or {"source", "target"} <= element["data"].keys()
        is_edge = has_ends and element.get("group") != "nodes"
        graph["edges" if is_edge else "nodes"].append(element)
    return graph


def _read_graph(content: Record, context: ReadContext) -> Listing:
    """Read lists of nodes and edges. An edge may name its nodes by id or, as in d3, by position."""
    nodes, links = _nodes_and_links(content, context)
    edges = [_edge(link, number) for number, link in enumerate(links, 1)]
    ends = [end for source, target, _ in edges for end in (source, target)]
    end_ids = set(map(_id, ends))
    could_be_positions = bool(nodes) and all(type(end) is int and 0 <= end < len(nodes) for end in ends)

    ids = _pop_ids(nodes, end_ids, could_be_positions)
    has_ids = ids is not None
    if ids is None:
        ids = [str(at) for at in range(len(nodes))]
    by_position = could_be_positions and not end_ids <= set(ids)
    if by_position:
        context.note("The links name nodes by their position in the list, from 0.", code="ends-by-position")

    graph = GraphRecords(directed=_is_directed(content, links))
    for id, node in zip(ids, nodes, strict=True):
        graph.add_node(id, _plain(_unwrapped(node)))
    for *pair, attributes in edges:
        source, target = (ids[end] if by_position else _end_id(end, graph) for end in pair)
        graph.add_edge(source, target, _plain(attributes))
    listing = graph.listing(context)
    if not has_ids:
        listing.nodes = named_by_label(listing.nodes)
    return listing


def _nodes_and_links(content: Record, context: ReadContext) -> tuple[list[Record], list[Any]]:
    """Find the list of nodes and the list of edges, under whichever keys the program uses."""
    node_key = next((key for key in _NODE_KEYS if key in content), "")
    edge_key = next((key for key in _EDGE_KEYS if key in content), "")
    lists = [key for key, value in content.items() if isinstance(value, list) and value]
    context.note_unused("list", (key for key in lists if key not in (node_key, edge_key)))
    listed, links = content.get(node_key, []), content.get(edge_key, [])
    if isinstance(listed, dict):
        listed = [{**node, "id": id} if isinstance(node, dict) else id for id, node in listed.items()]
    if not isinstance(listed, list) or not isinstance(links, list):
        raise InputError(
            f"In this JSON, {node_key or 'nodes'!r} and {edge_key or 'links'!r} must be lists.",
            code="malformed-file",
        )
    if not edge_key and lists != [node_key]:
        raise _no_graph_error("This JSON has no 'links' or 'edges'.", content)
    nodes = [node if isinstance(node, dict) else {"id": node} for node in listed]
    return nodes, _links_of_neighbours(nodes, links) if edge_key == "adjacency" else links


def _links_of_neighbours(nodes: list[Record], lists: list[Any]) -> list[Record]:
    """Make edges of networkx's `adjacency_data`, which has a list of neighbours for each node."""
    with wrap_parse_errors("adjacency list"):
        return [
            {**link, "source": node["id"], "target": link["id"]}
            for node, links in zip(nodes, lists, strict=True)
            for link in links
        ]


def _pop_ids(
    nodes: list[Record], end_ids: set[str | None], could_be_positions: bool
) -> list[str | None] | None:
    """Remove the id from each node and return the ids, or None if nodes are known by position only.

    A node's own "id" or "key" comes before one among its attributes, and both come before a name.
    A later choice is taken only if the edges use it and not an earlier one.
    """
    unwrapped = [_unwrapped(node) for node in nodes]
    places = [(nodes, _ID_KEYS), (unwrapped, _ID_KEYS)]
    if not could_be_positions:
        places.append((unwrapped, _NAME_KEYS))
    choices = []
    for records, keys in places:
        if shared := _shared_key(records, keys):
            choices.append((records, shared))
    if not choices and could_be_positions:
        return None
    used = ((records, key) for records, key in choices if end_ids <= {_id(node[key]) for node in records})
    # Without any choice some node lacks an id, and the error about that will say which.
    records, key = next(used, choices[0] if choices else (unwrapped, "id"))
    nodes[:] = records
    return [_id(node.pop(key, None)) for node in nodes]


def _shared_key(records: list[Record], keys: tuple[str, ...]) -> str | None:
    """Return the first of the keys that every record has."""
    return next((key for key in keys if all(key in record for record in records)), None)


def _is_directed(content: Record, links: list[Any]) -> bool:
    """Tell whether any edge is directed.

    networkx has a flag for this. graphology has a type, and marks the undirected edges of a mixed graph.
    """
    options = content.get("options")
    kind = options.get("type") if isinstance(options, dict) else None
    if kind == "mixed":
        return any(isinstance(link, dict) and not link.get("undirected") for link in links)
    return kind == "directed" or content.get("directed") is True


def _edge(link: Any, number: int) -> tuple[Any, Any, Record]:
    """Return the source, the target and the attributes of an edge."""
    match link:
        case [source, target]:
            return source, target, {}
        case [source, target, extra]:
            return source, target, extra if isinstance(extra, dict) else {"weight": extra}
        case dict():
            # The edge's own ends come first, so that an attribute named "source" cannot replace one.
            record = dict(link) if _end_keys(link) else _unwrapped(link)
            if keys := _end_keys(record):
                return record.pop(keys[0]), record.pop(keys[1]), _unwrapped(record)
    raise InputError(
        f"Edge number {number:,}, {quoted(link)}, has no source or no target.", code="malformed-file"
    )


def _end_keys(record: Record) -> tuple[str, str] | None:
    for source, target in _END_KEYS:
        if source in record and target in record:
            return source, target
    return None


def _unwrapped(record: Record) -> Record:
    """Return a copy in which the attributes within "data", "attributes" and so on stand beside the others."""
    record = dict(record)
    for wrapper in _WRAPPERS:
        if isinstance(inner := record.get(wrapper), dict):
            del record[wrapper]
            # In Cytoscape "data" holds the user's values, and what stands beside it is about the drawing.
            record = record | inner if wrapper == "data" else inner | record
    return record


def _id(value: Any) -> str | None:
    """Return an id as text, so that 2 and "2" are one node."""
    if isinstance(value, dict):  # after a layout, d3 has put the node itself here
        value = value.get("id", value.get("name", value.get("index")))
    # JSON has no tuples, which networkx allows as ids.
    return None if value is None else str(tuple(value) if isinstance(value, list) else value)


def _end_id(end: Any, graph: GraphRecords) -> str | None:
    """Return the id that an edge names. Edges that went through a table may say 2.0 for the node 2."""
    id = _id(end)
    if id not in graph.nodes and isinstance(end, float) and end.is_integer() and str(int(end)) in graph.nodes:
        return str(int(end))
    return id


def _plain(record: Record) -> Record:
    """Write lists and objects as text, in which a position such as [1, 2] can still be found."""
    return {
        name: json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
        for name, value in record.items()
    }
