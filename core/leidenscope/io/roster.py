"""`Roster`: each community with its members, and who has moved, in the order in which people look them up."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError
from ..ids import id_text
from ..messages import Message
from ..partition import UNASSIGNED, Partition
from ..rules.resolving import NEW, Rule, Rules, rules_of
from ..settings import Settings, sizes_of_nodes

_UNASSIGNED_NAME = "Unassigned"


class Summed(NamedTuple):
    """A node column whose sum is limited, by a bound or by the range.

    Attributes:
        title: The column's name, or "Role: Lead" for a category.
        values: What each node adds.
        category: The category that is counted, or None for a sum.
    """

    title: str
    values: NDArray[np.float64]
    category: str | None


class Group(NamedTuple):
    """One community of a roster, or the unassigned nodes.

    Attributes:
        label: Its label in the partition.
        name: What it is called.
        members: The positions of its nodes, in the order of their names.
        sums: Its sum of each of the roster's `summed` columns.
    """

    label: int
    name: str
    members: list[int]
    sums: list[float]


def has_start(partition: Partition) -> bool:
    """Whether the partition continues from a start, so that it can have moves."""
    return partition.settings.get("start") is not None


def has_own_names(partition: Partition) -> bool:
    """Whether a start, `fixed` or the labels given to `evaluate` have named the communities."""
    settings = partition.internals.settings
    if settings is None:
        return False
    return partition.internals.names is not None or settings.start is not None or settings.fixed is not None


def is_evaluated(partition: Partition) -> bool:
    """Whether its communities were given and only scored, so that its settings do not lead to it."""
    settings, steps, names, _ = partition.internals
    return settings is not None and not steps and (names is not None or settings.is_steered)


def broken_rules_of(partition: Partition) -> list[Rule]:
    """Return each single rule that a partition breaks."""
    return [rule for sentence in partition.broken_rules for rule in _rules_in(sentence)]


def broken_one_by_one(partition: Partition) -> list[str]:
    """Return `broken_rules` with a sentence for each rule, where that sums up several of one kind."""
    sentences: list[str] = []
    for sentence in partition.broken_rules:
        if len(broken := _rules_in(sentence)) > 1:
            rules = Roster(partition, partition.names).rules
            sentences += [f"Not met: {rules.describe(rule)}." for rule in broken]
        else:
            sentences.append(sentence)
    return sentences


def _rules_in(sentence: str) -> Sequence[Rule]:
    return sentence.values.get("rules", ()) if isinstance(sentence, Message) else ()


class Roster:
    """The members of a partition's communities, under these names for the communities.

    Attributes:
        partition: The partition.
        ids: Each node's id, as text.
        node_names: Each node's label, or its id where it has none.
    """

    def __init__(self, partition: Partition, names: Sequence[str]) -> None:
        self.partition = partition
        self._names = [*names, _UNASSIGNED_NAME]  # so that the label -1 picks the last
        self._settings = partition.internals.settings or Settings()
        nodes = partition.network.internals.nodes
        self.ids = self.node_names = list(map(str, nodes.index))
        if "label" in nodes.columns:
            labels = map(id_text, nodes["label"].tolist())
            self.node_names = [label or node for label, node in zip(labels, self.ids, strict=True)]

    @cached_property
    def rules(self) -> Rules:
        return rules_of(self.partition.network, self._settings)

    @cached_property
    def has_labels(self) -> bool:
        """Whether any node is shown by something other than its id."""
        return self.node_names != self.ids

    @cached_property
    def summed(self) -> list[Summed]:
        """The node sizes, if there are any, and then each bounded column once."""
        settings, columns = self._settings, {}
        if (sizes := sizes_of_nodes(self.partition.network, settings)) is not None:
            title = settings.node_sizes if isinstance(settings.node_sizes, str) else "size"
            columns[title] = Summed(title, sizes, None)
        for bound, (_, category, _, _) in zip(self.rules.bounds, settings.bounds or (), strict=True):
            columns[bound.title] = Summed(bound.title, bound.values, category)
        return list(columns.values())

    @cached_property
    def groups(self) -> list[Group]:
        """The communities in the order of their names, and then any unassigned nodes."""
        members: dict[int, list[int]] = {}
        labels = self.partition.labels.tolist()
        for node in self._by_name:
            members.setdefault(labels[node], []).append(node)
        order = sorted(
            members, key=lambda label: (label == UNASSIGNED, _in_reading_order(self._names[label]))
        )
        return [
            Group(
                label,
                self._names[label],
                members[label],
                [float(column.values[members[label]].sum()) for column in self.summed],
            )
            for label in order
        ]

    @cached_property
    def origins(self) -> dict[int, str]:
        """For each node that has moved, by position, the name of the community that it has left.

        A community that goes on is called as it is now, which may be a name that the user has given it since.
        """
        moves, renamed = self.partition.moves, dict(zip(self.partition.names, self._names, strict=False))
        in_use = set(self._names)
        positions = self.rules.ids.get_indexer(pd.Index(moves["node"], tupleize_cols=False)).tolist()
        return {
            node: renamed.get(name) or (f"{name} (before)" if name in in_use else name)
            for node, name in zip(positions, moves["from"], strict=True)
        }

    @cached_property
    def new_nodes(self) -> frozenset[int]:
        """The positions of the nodes that the start lacks. Without a start, no node is new."""
        is_new = (self.rules.start == NEW) & has_start(self.partition)
        return frozenset(np.flatnonzero(is_new).tolist())

    def change_of(self, node: int) -> str:
        """Return "from Sales" for a node that has moved, "new" for a new one, and nothing for any other."""
        if node in self.origins:
            return f"from {self.origins[node]}"
        return "new" if node in self.new_nodes else ""

    def changes(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Return the moves and the new nodes, with the columns `node`, any `label`, `from` and `to`.

        Raises:
            InputError: There is no start.
        """
        if not has_start(self.partition):
            raise InputError(
                "Moves are counted from a start, and this partition has none.",
                code="moves-without-start",
                advice="Give one with {option:start}.",
            )
        labels = self.partition.labels
        changed = [node for node in self._by_name if node in self.origins or node in self.new_nodes]
        changed.sort(key=lambda node: _in_reading_order(self.origins.get(node) or self._names[labels[node]]))
        rows = [
            (self.ids[node], self.node_names[node], self.origins.get(node), self._names[labels[node]])
            for node in changed
        ]
        table = pd.DataFrame(rows, columns=["node", "label", "from", "to"], dtype=object)
        if not self.has_labels:
            table = table.drop(columns="label")
        return table[table["from"].notna()], table[table["from"].isna()]

    @cached_property
    def _by_name(self) -> list[int]:
        return sorted(range(len(self.ids)), key=lambda node: _in_reading_order(self.node_names[node]))


def _in_reading_order(name: str) -> list[Any]:
    """Return a key that sorts "Team 2" before "team 10"."""
    parts = re.split(r"(\d{1,18})", name.casefold())
    return [int(part) if at % 2 else part for at, part in enumerate(parts)]
