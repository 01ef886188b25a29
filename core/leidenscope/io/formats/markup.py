"""GraphML, GEXF and GML, through networkx, after checks and repairs that it does not make."""

import io
import re
import warnings
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat

import numpy as np
import pandas as pd

from ...conversion import graph_listing
from ...errors import InputError
from ..building import Listing
from ..reading import Reading
from ..source import MOST_NESTING, parsing

_GRAPHML, _GEXF = "http://graphml.graphdrawing.org/xmlns", "http://www.gexf.net/1.2draft"
_GEXF_TYPES = {"integer", "long", "float", "double", "boolean", "string"}
_TOO_DEEP = f"The file is nested deeper than the limit of {MOST_NESTING} levels."


def read_xml(text: bytes, reading: Reading) -> Listing:
    import networkx as nx

    root = _parse_safely(text)
    if root.tag not in ("graphml", "gexf"):
        raise InputError(f"This XML file is <{root.tag[:40]}>. Only GraphML and GEXF can be read.")
    kind = reading.found["format"] = "GraphML" if root.tag == "graphml" else "GEXF"
    if len(graphs := root.findall("graph")) > 1:
        reading.notes.append(f"Read the first of {len(graphs):,} graphs.")
    if not graphs:
        raise InputError(f"The {kind} file has no <graph>.")
    directed = graphs[0].get("edgedefault", graphs[0].get("defaultedgetype", "undirected")) != "undirected"
    graphs[0].attrib |= {"edgedefault": "directed", "defaultedgetype": "directed", "mode": "static"}
    for number, edge in enumerate(root.iter("edge")):
        # networkx refuses mixed directions, and lets an edge replace another of the same id.
        directed |= edge.attrib.pop("type", "") == "directed" or edge.attrib.pop("directed", "") == "true"
        edge.set("id", str(number))
        if not {"source", "target"} <= edge.attrib.keys():
            raise InputError(f"Edge number {number + 1:,} has no source or no target.")
    with parsing(f"{kind} file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if kind == "GraphML":
            graph = nx.read_graphml(_prepared_graphml(root), force_multigraph=True)
        else:
            graph = nx.read_gexf(_prepared_gexf(root), version="1.2draft")
    return _listing(graph, directed, reading)


def _parse_safely(text: bytes) -> ElementTree.Element:
    """A tree without namespaces, from a parser that refuses entities and deep nesting."""
    builder, parser = ElementTree.TreeBuilder(), expat.ParserCreate("utf-8")
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MOST_NESTING:
            raise InputError(_TOO_DEEP)
        plain = {name: value for name, value in attributes.items() if ":" not in name and name != "xmlns"}
        builder.start(tag.rpartition(":")[2], plain)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_entity(*_: object) -> None:
        raise InputError("The file declares XML entities, which are not safe to expand. Remove its DOCTYPE.")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    with parsing("XML file"):
        parser.Parse(text.lstrip(), True)
        return builder.close()


def _prepared_graphml(root: ElementTree.Element) -> io.BytesIO:
    for key in root.iter("key"):
        key.attrib.setdefault("attr.name", key.get("id", ""))
        if key.get("for") == "edge":  # so that a bad weight gets our message, with its row
            key.set("attr.type", "string")
    for owner in (*root.iter("node"), *root.iter("edge")):
        for data in owner.findall("data"):
            if (geometry := data.find(".//Geometry")) is not None:  # yEd
                _add_graphml_values(
                    root, owner, x=geometry.get("x"), y=geometry.get("y"), label=data.findtext(".//NodeLabel")
                )
            data.text = (data.text or "").strip()
            if not data.text:
                owner.remove(data)
    graph = root.find("graph")
    assert graph is not None
    for inner in graph.findall(".//graph"):  # groups are flattened
        graph.extend(inner.findall("node") + inner.findall("edge"))
        inner.clear()
    root.set("xmlns", _GRAPHML)
    return io.BytesIO(ElementTree.tostring(root))


def _add_graphml_values(root: ElementTree.Element, node: ElementTree.Element, **values: str | None) -> None:
    for name, value in values.items():
        if root.find(f"key[@id='yed_{name}']") is None:
            root.insert(
                0, ElementTree.Element("key", {"id": f"yed_{name}", "for": "node", "attr.name": name})
            )
        ElementTree.SubElement(node, "data", key=f"yed_{name}").text = (value or "").strip() or None


def _prepared_gexf(root: ElementTree.Element) -> io.BytesIO:
    """Every version, as the 1.2 that networkx reads, with positions and without other styling."""
    for parent in list(root.iter()):
        for timing in ("start", "end"):
            parent.attrib.pop(timing, None)
        for child in list(parent):
            if child.tag in ("spells", "slices", "meta") or (
                child.tag == "attvalue" and not child.get("value")
            ):
                parent.remove(child)
            elif child.tag == "position":
                child.tag = "viz:position"
            elif child.tag == "attributes":
                child.set("mode", "static")
            elif child.tag == "attribute" and child.get("type") not in _GEXF_TYPES:
                child.set("type", "string")
            elif child.tag == "attvalue":
                child.attrib.setdefault("for", child.get("id", ""))
    root.attrib |= {"xmlns": _GEXF, "xmlns:viz": f"{_GEXF}/viz", "version": "1.2"}
    return io.BytesIO(ElementTree.tostring(root))


def read_gml(text: bytes, reading: Reading) -> Listing:
    import networkx as nx

    reading.found["format"] = "GML"
    brackets = np.frombuffer(re.sub(rb'"[^"]*"|[^\[\]"]+|"', b"", text), np.uint8)
    if np.cumsum(np.where(brackets == ord("["), 1, -1)).max(initial=0) > MOST_NESTING:
        raise InputError(_TOO_DEEP)
    # networkx refuses repeated edges unless the file announces them.
    declared = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text.decode(), count=1)
    with parsing("GML file"):
        graph = nx.parse_gml(declared.split("\n"), label=None)
    listing = _listing(graph, graph.is_directed(), reading)
    listing.nodes = named_by_label(listing.nodes)
    return listing


def named_by_label(nodes: pd.DataFrame) -> pd.DataFrame:
    """Where ids are only the format's numbering, distinct labels make the better ids."""
    for column in ("label", "name"):
        if column in nodes.columns and nodes[column].notna().all():
            labels = pd.Index([str(label) for label in nodes[column]], dtype=str)
            if labels.is_unique and "" not in labels:
                return nodes.drop(columns=column).assign(id=nodes.index).set_axis(labels)
    return nodes


def _listing(graph: Any, directed: bool, reading: Reading) -> Listing:
    ids = pd.Index([str(node) for node in graph], dtype=str)
    if ids.has_duplicates:
        raise InputError(f"Two nodes have the id {ids[ids.duplicated()][0]!r}.")
    node_default, edge_default = (
        default if isinstance(default := graph.graph.get(key), dict) else {}
        for key in ("node_default", "edge_default")
    )
    nodes = pd.DataFrame([_flat({**node_default, **data}) for _, data in graph.nodes(data=True)], index=ids)
    if "z" in nodes.columns and (nodes["z"] == 0).all():
        nodes = nodes.drop(columns="z")
    position = {node: index for index, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    attributes = pd.DataFrame([_flat({**edge_default, **data}) for _, _, data in edges])
    attributes = attributes.drop(columns=["id", "networkx_key"], errors="ignore")
    for name in attributes.columns:
        numbers = pd.to_numeric(attributes[name], errors="coerce")
        if numbers.count() == attributes[name].count():
            attributes[name] = numbers
    reading.choices["weight"] = tuple(map(str, attributes.columns))
    ends = [(position[source], position[target]) for source, target, _ in edges]
    sample = pd.DataFrame([edge[:2] for edge in edges[:8]], columns=["source", "target"])
    reading.show(sample.join(attributes.drop(columns=sample.columns, errors="ignore")))
    return graph_listing(nodes, ends, attributes, directed, reading.rules)


def _flat(data: dict[str, Any]) -> dict[str, Any]:
    """Plain values only, with positions lifted out of GEXF's `viz` and GML's `graphics`."""
    viz = data.get("viz")
    drawing = viz.get("position") if isinstance(viz, dict) else data.get("graphics")
    axes = {axis: drawing[axis] for axis in "xyz" if axis in drawing} if isinstance(drawing, dict) else {}
    return {name: value for name, value in (axes | data).items() if not isinstance(value, dict | list)}
