"""Nodes and edges with attributes, as every kind of graph file lists them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ..building import Listing, check_node_count
from ..listings import graph_listing
from ..reading import PREVIEW_ROWS, Reading
from ..source import MOST_NESTING

Record = dict[str, Any]
TOO_DEEP = f"The file is nested deeper than the limit of {MOST_NESTING} levels."


@dataclass
class GraphRecords:
    nodes: dict[str, Record] = field(default_factory=dict)
    ends: list[str] = field(default_factory=list)  # each edge's source, then its target
    edges: list[Record] = field(default_factory=list)
    further_edges: pd.DataFrame | None = None  # the attributes of edges after those, read in bulk
    node_defaults: Record = field(default_factory=dict)
    edge_defaults: Record = field(default_factory=dict)
    directed: bool = False

    def add_node(self, id: object, record: Record) -> Record:
        if id is None:
            raise InputError(f"Node number {len(self.nodes) + 1:,} has no id.")
        if str(id) in self.nodes:
            raise InputError(f"Two nodes have the id {quoted(id)}.")
        self.nodes[str(id)] = record
        return record

    def add_edge(self, source: object, target: object, record: Record) -> Record:
        if source is None or target is None:
            raise InputError(f"Edge number {len(self.edges) + 1:,} has no source or no target.")
        self.ends += (str(source), str(target))
        self.edges.append(record)
        return record

    def listing(self, reading: Reading) -> Listing:
        positions, ids = pd.factorize(np.array([*self.nodes, *self.ends], object))
        check_node_count(len(ids))
        if self.nodes and (added := ids[len(self.nodes) :].tolist()):
            reading.notes.append(
                f"Edges name {counted(len(added), 'node')} that the file does not list: {examples_of(added)}."
            )
        records = [*self.nodes.values(), *[{}] * (len(ids) - len(self.nodes))]
        nodes = _table(records, self.node_defaults).set_axis(pd.Index(ids, dtype=str))
        if "z" in nodes.columns and (nodes["z"] == 0).all():
            nodes = nodes.drop(columns="z")
        attributes = _table(self.edges, self.edge_defaults)
        if self.further_edges is not None:
            attributes = pd.concat([attributes.astype(object), self.further_edges], ignore_index=True)
            attributes = attributes.reindex(range(len(self.ends) // 2)).fillna(self.edge_defaults)
        attributes = attributes.drop(columns=["id", "key", "networkx_key"], errors="ignore")
        for name in attributes.columns:
            attributes[name] = _as_numbers(attributes[name])
        reading.choices["weight"] = tuple(map(str, attributes.columns))
        first = [_with_label(id, self.nodes.get(id, {})) for id in self.ends[: 2 * PREVIEW_ROWS]]
        sample = pd.DataFrame({"source": first[0::2], "target": first[1::2]})
        reading.show(sample.join(attributes.drop(columns=sample.columns, errors="ignore")))
        return graph_listing(nodes, positions[len(self.nodes) :], attributes, self.directed, reading.rules)


def _with_label(id: str, record: Record) -> str:
    label = str(record.get("label", id))
    return id if label == id else f"{id} ({label})"


def _table(records: list[Record], defaults: Record) -> pd.DataFrame:
    if defaults:
        records = [defaults | record for record in records]
    if not any(records):
        return pd.DataFrame(index=range(len(records)))
    try:
        return pd.DataFrame(records)
    except OverflowError:  # a whole number of hundreds of digits
        return pd.DataFrame(records, dtype=object)


def _as_numbers(column: pd.Series) -> pd.Series:
    """The column as it is, unless all of it is numbers."""
    if column.dtype.kind in "biuf":
        return column
    cells = column.to_numpy(object, na_value=np.nan)
    try:
        return pd.Series(cells.astype(np.float64))
    except (ValueError, TypeError, OverflowError):
        try:
            return pd.Series([real_number(str(cell)) for cell in cells], dtype=float)
        except ValueError:
            return column


def real_number(text: str) -> float:
    """graph-tool writes numbers in hexadecimal, so that no digit is lost."""
    try:
        return float.fromhex(text) if "0x" in text else float(text)
    except OverflowError as error:
        raise ValueError(text) from error


def typed(text: str, kind: str) -> object:
    """The value that a declared type asks for. Under any other type, or against its own, text stays text."""
    try:
        if kind in ("int", "integer", "long"):
            return int(text)
        if kind in ("float", "double"):
            return real_number(text)
        if kind.startswith("vector_") and "0x" in text:
            return ", ".join(str(real_number(part)) for part in text.split(","))
    except ValueError:
        return text
    return (
        {"true": True, "1": True, "false": False, "0": False}.get(text.lower(), text)
        if kind == "boolean"
        else text
    )


def named_by_label(nodes: pd.DataFrame) -> pd.DataFrame:
    """Where ids are only the format's numbering, distinct labels make the better ids."""
    for column in ("label", "name"):
        if column in nodes.columns and nodes[column].notna().all():
            labels = pd.Index([str(label) for label in nodes[column]], dtype=str)
            if labels.is_unique and "" not in labels:
                return nodes.drop(columns=column).assign(id=nodes.index).set_axis(labels)
    return nodes
