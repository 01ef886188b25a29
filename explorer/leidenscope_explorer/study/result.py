"""What the page shows about one search."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import leidenscope as ls

from ..drawing.colors import Colored, overlaps
from .worker import Task

Stage = Literal["quick", "thorough", "exact"]
STABILITY_SEEDS = 8


@dataclass(frozen=True, eq=False)
class Result:
    """A partition beside plain Leiden's, both measured against the reference.

    `names` holds the names that the user gave, by community.
    """

    stage: Stage
    settings: Mapping[str, Any]
    found: Colored
    plain: Colored
    reference: Colored | None = None
    ami: float | None = None
    plain_ami: float | None = None
    names: Mapping[int, str] = field(default_factory=dict)

    @staticmethod
    def of(
        stage: Stage,
        settings: Mapping[str, Any],
        partition: ls.Partition,
        plain: ls.Partition,
        reference: ls.Partition | None,
        earlier: "Result | None",
    ) -> "Result":
        found = Colored.like(partition, earlier.found if earlier else None)
        for each in (partition, plain):  # computed once, and better here than on the event loop
            _ = each.quality, each.modularity
        _ = partition.notes
        return Result(stage, settings, found, Colored.like(plain, found)).against(reference)

    def against(self, reference: ls.Partition | None) -> "Result":
        if reference is None:
            return replace(self, reference=None, ami=None, plain_ami=None)
        return replace(
            self,
            reference=Colored.like(reference, self.found),
            ami=ls.ami(self.partition, reference),
            plain_ami=ls.ami(self.plain.partition, reference),
        )

    def named_like(self, earlier: "Result | None") -> "Result":
        """A name passes to the community that holds most of its nodes and little else."""
        if earlier is None or not earlier.names:
            return self
        labels, old_labels = self.partition.labels, earlier.partition.labels
        members, old_members = np.bincount(labels + 1)[1:], np.bincount(old_labels + 1)[1:]
        names = {
            int(new): earlier.names[old]
            for new, old, shared in zip(*overlaps(labels, old_labels), strict=True)
            if old in earlier.names and 2 * shared > old_members[old] and 3 * shared > members[new]
        }
        return replace(self, names=names)

    @property
    def partition(self) -> ls.Partition:
        return self.found.partition

    @property
    def cost(self) -> float | None:
        """The share of plain Leiden's quality that the limits cost."""
        free = self.plain.partition.quality
        return max(1 - self.partition.quality / free, 0.0) if free > 1e-9 else None

    def community_names(self) -> list[str]:
        return [self.names.get(label, f"Community {label}") for label in range(len(self.partition.sizes))]

    def describe(self) -> str:
        """For example "17 to 74, resolution 1"."""
        settings = self.settings
        parts = [
            f"{number(settings['min_size'])} to {number(settings['max_size'])}",
            f"resolution {settings['resolution']:g}",
        ]
        parts += [f"seed {settings['seed']}"] * bool(settings["seed"])
        parts += ["CPM"] * (settings["quality"] == "cpm") + ["penalty only"] * (
            settings["method"] == "penalty"
        )
        return ", ".join(parts + ["exact"] * (self.stage == "exact"))


def number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 or value == int(value) else f"{value:.4g}"


def without_limits(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The options of the plain Leiden run to compare with."""
    return {
        "min_size": 0,
        **{name: settings[name] for name in ("resolution", "seed", "quality", "node_sizes")},
    }


def node_stability(result: Result, task: Task) -> NDArray[np.float64]:
    """For each node, how much its community overlaps the one it gets under other seeds (Jaccard)."""
    partition, total = result.partition, np.zeros(result.partition.network.n_nodes)
    here = partition.labels + 1
    for offset in range(1, STABILITY_SEEDS + 1):
        settings = {**result.settings, "seed": result.settings["seed"] + offset}
        there = ls.detect(partition.network, **settings, effort="quick", cancel=task).labels + 1
        _, pair, counts = np.unique(here * (there.max() + 1) + there, return_inverse=True, return_counts=True)
        total += counts[pair] / (np.bincount(here)[here] + np.bincount(there)[there] - counts[pair])
    return total / STABILITY_SEEDS


def community_table(result: Result) -> pd.DataFrame:
    """Size, the share of its nodes' weight that stays inside, connectedness and best reference match."""
    partition = result.partition
    labels, count = partition.labels, len(partition.sizes)
    cells = partition.network.adjacency().tocoo()
    owner = labels[cells.row] + 1
    weight = np.bincount(owner, cells.data, count + 1)[1:]
    inside = np.bincount(owner, cells.data * (owner == labels[cells.col] + 1), count + 1)[1:]
    table = pd.DataFrame(
        {
            "color": result.found.colors,
            "name": result.community_names(),
            "size": partition.sizes,
            "internal": np.divide(inside, weight, out=np.zeros(count), where=weight > 0),
            "connected": np.where(np.isin(np.arange(count), partition.disconnected), "no", "yes"),
        }
    )
    if result.reference is not None:
        reference, members = result.reference.partition, np.bincount(labels + 1)[1:]
        names, matches = reference.names, [""] * count
        for ours, theirs, shared in zip(
            *(side[::-1] for side in overlaps(labels, reference.labels)), strict=True
        ):
            matches[ours] = f"{names[theirs]} ({shared / members[ours]:.0%})"
        table["match"] = matches
    return table
