"""`Export`, which holds all that a writer may put in its file."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...partition import UNASSIGNED, Labels, Partition
from ...settings import for_readers
from ..result_tables import community_table, with_node_columns
from ..roster import Roster, has_own_names, has_start, is_evaluated


@dataclass(frozen=True, kw_only=True)
class Export:
    """A partition with the arguments of `write_partition`, checked and in node order.

    Attributes:
        partition: What to save.
        names: A name for each community.
        colors: A "#rrggbb" for each community.
        positions: A row of two or three coordinates for each node. A node without any has NaN.
        bom: Whether a text should start with a byte-order mark.
        details: Whether a table should have more than the ids and the communities.
        reference: A partition of the same network to compare with.
        extra_record: What the caller adds to `record`.
        numbers: The number to write for each community. None means its label.
        left: The id of each node that has left the network since the start, with its former community.
    """

    partition: Partition
    names: Sequence[str] | None = None
    colors: Sequence[str] | None = None
    positions: NDArray[np.float64] | None = None
    bom: bool = False
    details: bool = False
    reference: Partition | None = None
    extra_record: Mapping[str, str | float] = field(default_factory=dict)
    numbers: Labels | None = None
    left: Sequence[tuple[str, str]] = ()

    @cached_property
    def roster(self) -> Roster:
        """The members by community. Without `names`, a community is called as in "Community 3"."""
        partition, names = self.partition, self.names
        if names is None:
            numbers = range(len(partition.sizes)) if self.numbers is None else self.numbers.tolist()
            names = partition.internals.names or [f"Community {number}" for number in numbers]
        return Roster(partition, names)

    def numbers_by_node(self) -> Labels:
        """Return the number of each node's community, or -1 for a node that is in none."""
        labels = self.partition.labels
        return labels if self.numbers is None else np.append(self.numbers, UNASSIGNED)[labels]

    def community_table(self) -> pd.DataFrame:
        """Return a row for each community, in the order of their numbers."""
        table = community_table(self.partition, self.names, self.reference)
        return (
            table if self.numbers is None else table.assign(community=self.numbers).sort_values("community")
        )

    def membership(self) -> pd.DataFrame:
        """Return a row for each node: its id `node` as text, its `community`, and any `community_name`."""
        table = self.partition.to_frame().assign(community=self.numbers_by_node())
        table["node"] = [str(node) for node in table["node"]]
        if self.names is None:
            return table
        return table.assign(community_name=self.by_node(self.names, "Unassigned"))

    def node_table(self, *, roles: bool) -> pd.DataFrame:
        """Return the membership. With `details` it also has the node columns, and the roles if asked for."""
        if not self.details:
            return self.membership()
        return with_node_columns(self.membership(), self.partition, self.reference, roles)

    def by_node(self, by_community: Sequence[str], unassigned: str) -> list[str]:
        """Give each node the value of its community, or `unassigned` if it is in none."""
        return [unassigned if label == UNASSIGNED else by_community[label] for label in self.partition.labels]

    def record(self) -> dict[str, Any]:
        """Return how the result came about: the release, the settings, the modularity and any extras."""
        return {
            "leidenscope": version("leidenscope"),
            **for_readers(self.partition.settings),
            "modularity": self.partition.modularity,
            **self._record_of_steering(),
            **self.extra_record,
        }

    def _record_of_steering(self) -> dict[str, Any]:
        partition = self.partition
        record: dict[str, Any] = {"moves": len(partition.moves)} if has_start(partition) else {}
        if is_evaluated(partition):
            record["result"] = "given or edited, and not what a search with these settings found"
            if partition.broken_rules:
                record["broken_rules"] = " ".join(partition.broken_rules)
        return record


def default_names(partition: Partition) -> Sequence[str] | None:
    """Return the names from a start or from `evaluate`, which an export has unless it is given others."""
    return partition.names if has_own_names(partition) else None


def plain_rows(table: pd.DataFrame) -> list[tuple[Any, ...]]:
    """Return a table's header and rows, in which each cell is None, a finite number, a boolean or text."""

    def plain(value: Any) -> Any:
        if pd.isna(value) is True:  # For a cell that holds a list, `isna` gives an array.
            return None
        return value if isinstance(value, int | float) and math.isfinite(value) else str(value)

    columns = [[plain(value) for value in column.tolist()] for _, column in table.items()]
    return [tuple(table.columns), *zip(*columns, strict=True)]
