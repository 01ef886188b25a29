"""Writing the nodes, edges and labels of a workspace, and reading and checking them again."""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ...network import FROM_MATRIX, Network
from ...option_kinds import with_tuples
from ...partition import UNASSIGNED, Partition, TraceStep
from ...settings import Settings
from ..listing import Positions, Weights
from .steering import check_rules, reported_as_damage


def _column_entry(column: pd.Series | pd.Index) -> dict[str, Any]:
    values = [None if pd.isna(value) is True else value for value in column.tolist()]
    return {"name": column.name, "type": str(column.dtype), "values": values}


def nodes_entry(nodes: pd.DataFrame) -> dict[str, Any]:
    """Return the node table in a form that JSON holds, with the pandas type of each column."""
    entry: dict[str, Any] = {
        "ids": _column_entry(nodes.index),
        "columns": [_column_entry(nodes[name]) for name in nodes],
    }
    if nodes.attrs.get(FROM_MATRIX):
        entry[FROM_MATRIX] = True
    return entry


def nodes_from(entry: dict[str, Any]) -> pd.DataFrame:
    """Rebuild the node table that `nodes_entry` describes."""

    def column(entry: dict[str, Any]) -> pd.Series:
        # JSON turns tuples, such as the ids of a grid graph, into lists.
        values = pd.Series(list(map(with_tuples, entry["values"])), dtype=object)
        typed = values.astype(entry["type"])
        # Before pandas 3, a gap would become the text "None".
        return typed.where(values.notna()) if entry["type"] == "str" else typed

    ids = pd.Index(column(entry["ids"]), tupleize_cols=False)
    if ids.empty or ids.has_duplicates:
        raise InputError(
            "The workspace is damaged: its node ids are missing or repeated.", code="damaged-workspace"
        )
    nodes = pd.DataFrame({str(each["name"]): column(each).set_axis(ids) for each in entry["columns"]}, ids)
    if entry.get(FROM_MATRIX):
        nodes.attrs[FROM_MATRIX] = True
    return nodes


def edges_csv(network: Network) -> str:
    """Return a row for each edge: the positions of its two nodes, and any weight."""
    edges = pd.DataFrame({"source": network.internals.sources, "target": network.internals.targets})
    if network.weighted:
        edges["weight"] = network.internals.weights
    return edges.to_csv(index=False, lineterminator="\n")


def network_from(nodes: pd.DataFrame, edges: pd.DataFrame, notes: list[str]) -> Network:
    """Rebuild a network from the table that `edges_csv` wrote."""
    sources, targets = edges["source"].to_numpy(np.int64), edges["target"].to_numpy(np.int64)
    weights = edges["weight"].to_numpy(np.float64) if "weight" in edges.columns else None
    return checked_network(nodes, sources, targets, weights, notes)


def checked_network(
    nodes: pd.DataFrame, sources: Positions, targets: Positions, weights: Weights | None, notes: list[str]
) -> Network:
    """Make a network of stored edges, after checking them. The compiled searches do not check indices."""
    has_valid_ends = ((sources >= 0) & (sources <= targets) & (targets < len(nodes))).all()
    has_valid_weights = weights is None or (np.isfinite(weights) & (weights != 0)).all()
    if not (has_valid_ends and has_valid_weights):
        raise InputError(
            "The workspace is damaged: an edge has an unknown node or an unusable weight.",
            code="damaged-workspace",
        )
    return Network(nodes, sources, targets, weights, notes)


def labels_csv(partition: Partition) -> str:
    """Return a row for each node: its community, and then its community at each step of the search."""
    steps = {f"step_{index}": step.labels for index, step in enumerate(partition.internals.steps)}
    return pd.DataFrame({"community": partition.labels, **steps}).to_csv(index=False, lineterminator="\n")


def partition_from(
    network: Network, table: pd.DataFrame, entry: dict[str, Any], notes: list[str]
) -> Partition:
    """Rebuild a partition from the table that `labels_csv` wrote, and its entry in the manifest."""
    labels = table.to_numpy(np.int64)
    in_bounds = len(labels) == network.n_nodes and labels.min() >= UNASSIGNED and labels.max() < len(labels)
    if not in_bounds or labels.max(axis=0).min() == UNASSIGNED:  # Each column must assign some node.
        raise InputError(
            f"The workspace is damaged: {entry['file']} does not label its nodes.", code="damaged-workspace"
        )
    steps = [
        TraceStep(str(step["stage"]), float(step["phi"]), labels[:, at])
        for at, step in enumerate(entry["steps"], 1)
    ]
    settings = None
    if entry["settings"]:
        with reported_as_damage():
            settings = Settings(**{name: with_tuples(value) for name, value in entry["settings"].items()})
            check_rules(settings, network)
    names = entry["names"] and map(str, entry["names"])
    return Partition(network, labels[:, 0], settings, steps, names, notes)
