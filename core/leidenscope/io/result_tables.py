"""The detailed tables of an export: one with a row for each node, and one with a row for each community."""

from collections.abc import Collection, Hashable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..overlaps import overlaps
from ..partition import Partition

_LEADING_MEMBERS_SHOWN = 5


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
    """Add the node columns to a table of membership, then each node's reference group, then its role.

    The label comes first among the node columns. One whose name is taken gets "_original" after it.
    """
    nodes = partition.network.internals.nodes.reset_index(drop=True)
    nodes = nodes[sorted(nodes.columns, key=lambda name: name != "label")]
    extras = []
    if reference is not None:
        group_names = np.array([*reference.names, None])  # The label -1 of an unassigned node picks the None.
        extras.append(pd.DataFrame({"reference": group_names[reference.labels]}))
    if roles:
        extras.append(partition.roles().reset_index(drop=True))
    taken = {name for table in (membership, *extras) for name in table.columns}
    return pd.concat([membership, with_free_names(nodes, taken), *extras], axis=1)


def community_table(
    partition: Partition, names: Sequence[str] | None, reference: Partition | None
) -> pd.DataFrame:
    """Return a row for each community, with its size, its cohesion, its main members and its best match."""
    roles, count = partition.roles(), len(partition.sizes)
    columns: dict[str, Any] = {"community": np.arange(count)}
    if names is not None:
        columns["community_name"] = list(names)
    columns |= {
        "nodes": _sum_by_community(partition.labels, None, count),
        "size": partition.sizes,
        "share_inside": _share_inside(partition, roles["strength"]),
        "one_piece": ~np.isin(np.arange(count), partition.disconnected),
        "leading_members": _leading_members(partition, roles),
    }
    if reference is not None:
        columns |= best_matches(partition, reference)
    return pd.DataFrame(columns)


def best_matches(partition: Partition, reference: Partition) -> dict[str, NDArray[Any]]:
    """Find for each community the reference's group that holds most of its nodes.

    Returns two columns: the name of that group or None, and the share of the community's nodes in it.
    """
    labels, count = partition.labels, len(partition.sizes)
    # Reversed, a community's largest overlap comes last, and so overwrites its others below.
    communities, groups, n_shared = (column[::-1] for column in overlaps(labels, reference.labels))
    match, n_in_match = np.full(count, None), np.zeros(count)
    match[communities] = np.array(reference.names, object)[groups]
    n_in_match[communities] = n_shared
    return {"reference_match": match, "share_in_match": n_in_match / _sum_by_community(labels, None, count)}


def _sum_by_community(labels: NDArray[Any], values: Any, n_communities: int) -> NDArray[Any]:
    """Add up the values for each label, or count the labels if `values` is None. The label -1 is left out."""
    return np.bincount(labels + 1, values, n_communities + 1)[1:]


def _share_inside(partition: Partition, node_strengths: pd.Series) -> NDArray[np.float64]:
    """Return the share of each community's positive strength that comes from edges inside it."""
    network, labels, count = partition.network.internals, partition.labels, len(partition.sizes)
    is_inside = labels[network.sources] == labels[network.targets]
    weights_inside = np.where(is_inside, np.maximum(network.weights_or_ones(), 0), 0.0)
    inside = _sum_by_community(labels[network.sources], weights_inside, count)
    strength = _sum_by_community(labels, node_strengths, count)
    # An edge inside adds to the strength at both its ends.
    share: NDArray[np.float64] = np.divide(2 * inside, strength, out=np.zeros(count), where=strength > 0)
    return share


def _leading_members(partition: Partition, roles: pd.DataFrame) -> NDArray[Any]:
    """Name each community's members of the highest within-module z-score, with ties settled by strength."""
    nodes = partition.network.internals.nodes
    node_names = pd.Series(list(map(str, nodes.index)), nodes.index)
    if "label" in nodes.columns:
        node_names = nodes["label"].astype(object).where(nodes["label"].notna(), node_names).map(str)
    order = np.lexsort((-roles["strength"], -roles["within_module_z"]))
    by_community = node_names.iloc[order].groupby(partition.labels[order])
    leaders = by_community.agg(lambda members: ", ".join(members.iloc[:_LEADING_MEMBERS_SHOWN]))
    return leaders.loc[0:].to_numpy()  # This leaves out the unassigned nodes, whose label is -1.
