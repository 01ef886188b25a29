"""Graphs in JSON, as networkx, d3, Cytoscape, VOSviewer and their like write them."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, examples_of, quoted
from ..building import Listing
from ..layouts.choosing import read_stored_frame
from ..reading import Reading
from ..source import MOST_NESTING, check_bytes, parsing
from .graph_records import TOO_DEEP, GraphRecords, Record, named_by_label

_NODE_KEYS = ("nodes", "items", "vertices")
_EDGE_KEYS = ("links", "edges", "adjacency")
_END_KEYS = (("source", "target"), ("source_id", "target_id"), ("from", "to"))
# Objects that only group a node's or an edge's values.
_WRAPPERS = ("data", "attributes", "metadata", "properties", "position", "weights", "scores")


def load_json(text: bytes) -> Any:
    with parsing("JSON file"):
        try:
            content = json.loads(text)
        except RecursionError as error:
            raise InputError(TOO_DEEP) from error
        if re.search(rb"\\u[dD][89a-fA-F]", text):  # half of a character cannot be stored or shown
            content = json.loads(json.dumps(content, ensure_ascii=False).encode(errors="replace"))
    brackets = np.frombuffer(re.sub(rb'"(?:[^"\\]++|\\.)*+"|[^\[\]{}"]++', b"", text), np.uint8)
    if np.cumsum(np.where(np.isin(brackets, list(b"[{")), 1, -1)).max(initial=0) > MOST_NESTING:
        raise InputError(TOO_DEEP)
    return content


def frame_of(content: Any) -> pd.DataFrame:
    """A table from records, from columns, or from rows that may differ in length."""
    with parsing("table"):
        if isinstance(content, list) and content and all(isinstance(row, list) for row in content):
            width = max(map(len, content))
            check_bytes(8 * width * len(content), "The table takes")
            content = [row + [None] * (width - len(row)) for row in content]
        return pd.DataFrame(content)


def read_json(text: bytes, reading: Reading) -> Listing:
    reading.found["format"] = "JSON"
    content = load_json(text)
    reading.report(0.5)
    if isinstance(content, dict) and isinstance(graphs := content.get("graphs"), list) and graphs:
        reading.notes += [f"Read the first of {len(graphs):,} graphs."] * (len(graphs) > 1)
        content = graphs[0]
    for key in ("network", "graph", "elements"):
        if isinstance(content, dict) and key in content and not any(name in content for name in _EDGE_KEYS):
            content = content[key]
    if isinstance(content, list):
        if content and all(isinstance(item, dict) and isinstance(item.get("data"), dict) for item in content):
            edges = [item for item in content if "source" in item["data"] and "target" in item["data"]]
            nodes = [item for item in content if "source" not in item["data"] or "target" not in item["data"]]
            content = {"nodes": nodes, "edges": edges}
        elif content and len(kinds := set(map(type, content))) == 1 and kinds <= {list, dict}:
            return read_stored_frame(frame_of(content), reading)
    if not isinstance(content, dict) or not any(key in content for key in (*_NODE_KEYS, *_EDGE_KEYS)):
        keys = f" Its keys are {examples_of(content, 6)}." if isinstance(content, dict) and content else ""
        raise InputError(f"This JSON has no 'nodes' and 'links' or 'edges', and is no list of edges.{keys}")
    return _read_graph(content, reading)


def _read_graph(content: Record, reading: Reading) -> Listing:
    node_key, edge_key = (
        next((key for key in keys if key in content), "") for keys in (_NODE_KEYS, _EDGE_KEYS)
    )
    others = [key for key, value in content.items() if isinstance(value, list) and value]
    reading.note_unused("list", (key for key in others if key not in (node_key, edge_key)))
    listed, links = content.get(node_key, []), content.get(edge_key, [])
    if isinstance(listed, dict):
        listed = [{**node, "id": id} if isinstance(node, dict) else id for id, node in listed.items()]
    if not isinstance(listed, list) or not isinstance(links, list):
        raise InputError(f"In this JSON, {node_key or 'nodes'!r} and {edge_key or 'links'!r} must be lists.")
    if not edge_key and others != [node_key]:
        raise InputError(f"This JSON has no 'links' or 'edges'. Its keys are {examples_of(content, 6)}.")
    nodes = [_flat(node) if isinstance(node, dict) else {"id": node} for node in listed]
    id_key = next((key for key in ("id", "key") if nodes and all(key in node for node in nodes)), None)
    if edge_key == "adjacency":
        links = _links_of_neighbours(nodes, links)
    edges = [_edge(link, number) for number, link in enumerate(links, 1)]
    ends = [end for source, target, _ in edges for end in (source, target)]

    by_position = bool(nodes) and all(type(end) is int and 0 <= end < len(nodes) for end in ends)
    if id_key is None and not by_position and nodes:
        id_key = next((key for key in ("name", "label") if all(key in node for node in nodes)), "id")
    ids = [_id(node.pop(id_key, None)) if id_key else str(at) for at, node in enumerate(nodes)]
    if id_key and by_position:
        by_position = not set(map(str, ends)) <= set(ids)
        reading.notes += ["The links name nodes by their position in the list, from 0."] * by_position
    graph = GraphRecords(directed=content.get("directed") is True)
    for id, node in zip(ids, nodes, strict=True):
        graph.add_node(id, _plain(node))
    for source, target, record in edges:
        source, target = (ids[end] if by_position else _id(end) for end in (source, target))
        graph.add_edge(source, target, _plain(record))
    listing = graph.listing(reading)
    if id_key is None:
        listing.nodes = named_by_label(listing.nodes)
    return listing


def _links_of_neighbours(nodes: list[Record], lists: list[Any]) -> list[Record]:
    """networkx's `adjacency_data` has a list of neighbours for each node."""
    with parsing("adjacency list"):
        return [
            {**link, "source": node["id"], "target": link["id"]}
            for node, links in zip(nodes, lists, strict=True)
            for link in links
        ]


def _edge(link: Any, number: int) -> tuple[Any, Any, Record]:
    if isinstance(link, list) and len(link) in (2, 3):
        extra = link[2] if link[2:] else {}
        return link[0], link[1], extra if isinstance(extra, dict) else {"weight": extra}
    record = _flat(link) if isinstance(link, dict) else {}
    for source, target in _END_KEYS:
        if source in record and target in record:
            return record.pop(source), record.pop(target), record
    raise InputError(f"Edge number {number:,}, {quoted(link)}, has no source or no target.")


def _flat(record: Record) -> Record:
    for wrapper in _WRAPPERS:
        if isinstance(inner := record.get(wrapper), dict):
            del record[wrapper]
            record = record | inner if wrapper == "data" else inner | record
    return record


def _id(value: Any) -> str | None:
    if isinstance(value, dict):  # after a layout, d3 has put the node itself here
        value = value.get("id", value.get("name", value.get("index")))
    # JSON has no tuples, which networkx allows as ids.
    return None if value is None else str(tuple(value) if isinstance(value, list) else value)


def _plain(record: Record) -> Record:
    """Lists and objects as text, so that a position such as [1, 2] is still found."""
    return {
        name: json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value
        for name, value in record.items()
    }
