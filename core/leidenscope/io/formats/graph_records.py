"""Collecting the nodes and edges of a graph file, each with a record of its attributes, into a `Listing`."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ..context import PREVIEW_ROWS, ReadContext
from ..listing import Listing, check_node_count
from ..listing_helpers import graph_listing
from .exact_ids import frame_with_exact_integers

Record = dict[str, Any]  # The attributes of one node or edge, by name.

# The names that GraphML, GEXF and GDF give to the types of attributes.
INTEGER_TYPES = frozenset(
    {"int", "integer", "long", "short", "byte", "tinyint", "smallint", "bigint", "biginteger"}
)
REAL_TYPES = frozenset({"float", "double", "bigdecimal"})
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


@dataclass
class GraphRecords:
    """Collects the nodes and edges that a reader finds. Ids are kept as text, apart from the attributes."""

    nodes: dict[str, Record] = field(default_factory=dict)
    ends: list[str] = field(default_factory=list)  # each edge's source, then its target
    edges: list[Record] = field(default_factory=list)
    bulk_edges: pd.DataFrame | None = None  # the attributes of further edges, read all at once
    node_defaults: Record = field(default_factory=dict)
    edge_defaults: Record = field(default_factory=dict)
    directed: bool = False

    def add_node(self, id: object, record: Record) -> Record:
        """Add a node, and return its record, to which the reader may still add attributes."""
        if id is None:
            raise InputError(f"Node number {len(self.nodes) + 1:,} has no id.", code="malformed-file")
        if str(id) in self.nodes:
            raise InputError(f"Two nodes have the id {quoted(id)}.", code="repeated-id")
        self.nodes[str(id)] = record
        return record

    def add_edge(self, source: object, target: object, record: Record) -> Record:
        """Add an edge, and return its record, to which the reader may still add attributes."""
        if source is None or target is None:
            raise InputError(
                f"Edge number {len(self.edges) + 1:,} has no source or no target.", code="malformed-file"
            )
        self.ends += (str(source), str(target))
        self.edges.append(record)
        return record

    def listing(self, context: ReadContext) -> Listing:
        """Turn all that was collected into a listing, and show its first edges in the preview."""
        positions, ids = pd.factorize(np.array([*self.nodes, *self.ends], object))
        check_node_count(len(ids))
        if self.nodes and (added := ids[len(self.nodes) :].tolist()):
            context.note(
                f"Edges name {counted(len(added), 'node')} that the file does not list: "
                f"{examples_of(added)}.",
                code="unlisted-nodes",
            )
        records = [self.nodes.get(id, {}) for id in ids]
        nodes = _table(records, self.node_defaults).set_axis(pd.Index(ids, dtype=str))
        if "z" in nodes.columns and (nodes["z"] == 0).all():  # Gephi writes it for flat drawings too
            nodes = nodes.drop(columns="z")
        attributes = self._edge_attributes()
        context.choices["weight"] = tuple(map(str, attributes.columns))
        first_ends = [_with_label(id, self.nodes.get(id, {})) for id in self.ends[: 2 * PREVIEW_ROWS]]
        sample = pd.DataFrame({"source": first_ends[0::2], "target": first_ends[1::2]})
        context.show(sample.join(attributes.drop(columns=sample.columns, errors="ignore")))
        return graph_listing(
            nodes, positions[len(self.nodes) :], attributes, self.directed, context.build_options
        )

    def _edge_attributes(self) -> pd.DataFrame:
        """Return a row for each edge, without the edges' own ids, which could pass for weights."""
        attributes = _table(self.edges, self.edge_defaults)
        if self.bulk_edges is not None:
            attributes = pd.concat([attributes.astype(object), self.bulk_edges], ignore_index=True)
            attributes = attributes.reindex(range(len(self.ends) // 2)).fillna(self.edge_defaults)
        attributes = attributes.drop(columns=["id", "key", "networkx_key"], errors="ignore")
        for name in attributes.columns:
            attributes[name] = _as_numbers(attributes[name])
        return attributes


def note_first_graph(n_graphs: int, context: ReadContext) -> None:
    """Say that only the first graph of a file was read, if the file has several."""
    if n_graphs > 1:
        context.note(f"Read the first of {n_graphs:,} graphs.", code="first-of-several-graphs")


def _with_label(id: str, record: Record) -> str:
    label = str(record.get("label", id))
    return id if label == id else f"{id} ({label})"


def _table(records: list[Record], defaults: Record) -> pd.DataFrame:
    if defaults:
        records = [defaults | record for record in records]
    if not any(records):
        return pd.DataFrame(index=range(len(records)))
    return frame_with_exact_integers(records)


def _as_numbers(column: pd.Series) -> pd.Series:
    """Convert a column to numbers if every cell is one, and otherwise return it as it is."""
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
    """Parse a number, which may be hexadecimal: graph-tool writes them so in order to lose no digit."""
    try:
        return float.fromhex(text) if "0x" in text else float(text)
    except OverflowError as error:
        raise ValueError(text) from error


def typed_value(text: str, kind: str) -> object:
    """Convert the text of an attribute to the type that the file declares for it.

    The text stays as it is if the type is neither a number nor a boolean, or if it does not fit.
    """
    if kind == "boolean":
        return _BOOLEANS.get(text.lower(), text)
    try:
        if kind in INTEGER_TYPES:
            return int(text)
        if kind in REAL_TYPES:
            return real_number(text)
        if kind.startswith("vector_") and "0x" in text:
            return ", ".join(str(real_number(part)) for part in text.split(","))
    except ValueError:
        return text
    return text


def named_by_label(nodes: pd.DataFrame) -> pd.DataFrame:
    """Make the labels the ids if they are all distinct, for formats whose own ids only number the nodes."""
    for column in ("label", "name"):
        if column in nodes.columns and nodes[column].notna().all():
            labels = pd.Index([str(label) for label in nodes[column]], dtype=str)
            if labels.is_unique and "" not in labels:
                return nodes.drop(columns=column).assign(id=nodes.index).set_axis(labels)
    return nodes
