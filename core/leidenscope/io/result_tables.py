"""A partition as tables that need no further work: one row a node, and one row a community."""

from collections.abc import Collection, Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..partition import Partition, overlaps

_LEADERS = 5


def unused_name(name: Hashable, used: Collection[Hashable]) -> str:
    """Put "_original" after a column's name, as often as it takes to get a name that is not in `used`."""
    other = f"{name}_original"
    return unused_name(other, used) if other in used else other


def with_free_names(nodes: pd.DataFrame, taken: Collection[Hashable]) -> pd.DataFrame:
    """Rename the node columns whose names an export needs for something else."""
    for name in [name for name in nodes.columns if name in taken]:
        nodes = nodes.rename(columns={name: unused_name(name, {*taken, *nodes.columns})})
    return nodes


def with_node_columns(
    membership: pd.DataFrame, partition: Partition, reference: Partition | None, roles: bool
) -> pd.DataFrame:
    """The label comes first. A column whose name is taken gets "_original" after it."""
    nodes = partition.network.internals.nodes.reset_index(drop=True)
    nodes = nodes[sorted(nodes.columns, key=lambda name: name != "label")]
    parts = [partition.roles().reset_index(drop=True)] if roles else []
    if reference is not None:
        parts.insert(0, pd.DataFrame({"reference": np.array([*reference.names, None])[reference.labels]}))
    taken = {name for part in (membership, *parts) for name in part.columns}
    nodes = with_free_names(nodes, taken)
    return pd.concat([membership, nodes, *parts], axis=1)


def community_rows(
    partition: Partition, names: Sequence[str] | None, reference: Partition | None
) -> pd.DataFrame:
    network, labels, count = partition.network, partition.labels, len(partition.sizes)
    roles, nodes = partition.roles(), network.internals.nodes
    first, second = labels[network.internals.sources] + 1, labels[network.internals.targets] + 1
    inside = np.bincount(
        first, np.maximum(network.internals.weights_or_ones(), 0) * (first == second), count + 1
    )[1:]
    strength = np.bincount(labels + 1, roles["strength"], count + 1)[1:]
    shown = pd.Series(list(map(str, nodes.index)), nodes.index)
    if "label" in nodes.columns:
        shown = nodes["label"].astype(object).where(nodes["label"].notna(), shown).map(str)
    order = np.lexsort((-roles["strength"], -roles["within_module_z"]))
    leaders = shown.iloc[order].groupby(labels[order]).agg(lambda members: ", ".join(members.iloc[:_LEADERS]))
    return pd.DataFrame(
        {
            "community": np.arange(count),
            **({} if names is None else {"community_name": list(names)}),
            "nodes": np.bincount(labels + 1)[1:],
            "size": partition.sizes,
            "share_inside": np.divide(2 * inside, strength, out=np.zeros(count), where=strength > 0),
            "one_piece": ~np.isin(np.arange(count), partition.disconnected),
            "leading_members": leaders.loc[0:].to_numpy(),
            **({} if reference is None else best_matches(partition, reference)),
        }
    )


def best_matches(partition: Partition, reference: Partition) -> dict[str, NDArray[Any]]:
    """For each community, the reference's group with most of its nodes, or None, and that share of them."""
    labels, count = partition.labels, len(partition.sizes)
    ours, theirs, shared = (side[::-1] for side in overlaps(labels, reference.labels))
    groups, members = np.full(count, None), np.zeros(count)
    groups[ours], members[ours] = np.array(reference.names, object)[theirs], shared  # the largest comes last
    return {"reference_match": groups, "share_in_match": members / np.bincount(labels + 1)[1:]}
