"""What the page shows about one search."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.io.adjusting import Adjustments
from leidenscope.io.result_tables import best_matches
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.node_colors import NodeColors

from ..numbers import number, score
from ..worker import Task
from .dataset import Dataset
from .search_options import title_parts

FoundBy = Literal["quick", "thorough", "exact"]
STABILITY_SEEDS = 8
AGREEMENT = "AMI with reference"
EXTREMES = "Smallest to largest"
_MOST_LEADERS = 4


@dataclass(frozen=True, eq=False)
class SearchResult:
    """A partition, how it came about, and the names that the user gave, by community.

    `adjustments` are those of the edges that it was found on.
    """

    found_by: FoundBy
    settings: Mapping[str, Any]
    coloring: Coloring
    names: Mapping[int, str] = field(default_factory=dict)
    adjustments: Adjustments = field(default_factory=Adjustments)

    @property
    def partition(self) -> ls.Partition:
        return self.coloring.partition

    def bare(self) -> "SearchResult":
        """Without what a `MeasuredResult` adds."""
        return SearchResult(self.found_by, self.settings, self.coloring, self.names, self.adjustments)

    def is_same(self, other: "SearchResult") -> bool:
        return self.is_for(other.settings, other.adjustments) and np.array_equal(
            self.partition.labels, other.partition.labels
        )

    def is_for(self, settings: Mapping[str, Any], adjustments: Adjustments) -> bool:
        return self.settings == settings and self.adjustments == adjustments.of_edges

    def community_names(self) -> list[str]:
        return [self.names.get(label, f"Community {label}") for label in range(len(self.partition.sizes))]

    def describe(self) -> str:
        """For example "17 to 74, resolution 1"."""
        parts = title_parts(self.settings) + in_words(self.adjustments)
        if self.found_by == "exact":
            parts.append("exact")
        return ", ".join(parts)


@dataclass(frozen=True, eq=False, kw_only=True)
class MeasuredResult(SearchResult):
    """A partition beside plain Leiden's, both measured against the reference."""

    dataset: Dataset
    centrality: NDArray[np.float64]  # each node's edge weight inside its community
    ranking: NDArray[np.intp]  # the nodes by community, the most central first
    plain: Coloring
    reference: Coloring | None = None
    ami: float | None = None
    plain_ami: float | None = None

    @staticmethod
    def of(
        dataset: Dataset, found: SearchResult, plain: ls.Partition, reference: ls.Partition | None
    ) -> "MeasuredResult":
        for each in (found.partition, plain):  # computed once, and better here than on the event loop
            _ = each.quality, each.modularity
        _ = found.partition.notes
        labels = found.partition.labels
        matrix, strengths = dataset.geometry.ties, dataset.geometry.strengths
        rows = np.repeat(np.arange(len(labels)), np.diff(matrix.indptr))
        centrality = np.bincount(rows, matrix.data * (labels[rows] == labels[matrix.indices]), len(labels))
        return MeasuredResult(
            **vars(found),
            dataset=dataset,
            centrality=np.asarray(centrality, float),
            ranking=np.lexsort((-strengths, -centrality, labels)),
            plain=Coloring.like(plain, found.coloring),
        ).against(reference)

    def node_colors(self) -> NodeColors:
        ranked_labels = self.partition.labels[self.ranking]

        def leaders(community: int) -> list[str]:
            start, end = np.searchsorted(ranked_labels, (community, community + 1))
            nodes = self.ranking[start : min(end, start + _MOST_LEADERS)]
            return [] if community in self.names else self.dataset.geometry.places.names[nodes].tolist()

        node_colors = NodeColors.of(self.coloring, self.community_names())
        return replace(
            node_colors, leaders=leaders, record={**node_colors.record, **self.dataset.adjustments.chosen()}
        )

    @property
    def quality_name(self) -> str:
        """A quality says little without its resolution."""
        name = "CPM quality" if self.settings["quality"] == "cpm" else "Modularity"
        return (
            name
            if self.settings["resolution"] == 1
            else f"{name} at resolution {self.settings['resolution']:g}"
        )

    def figures(self, partition: ls.Partition) -> dict[str, str]:
        """By title, for its own partition or for plain Leiden's."""
        return {
            "Communities": number(len(partition.sizes)),
            EXTREMES: f"{number(partition.sizes.min())} to {number(partition.sizes.max())}",
            self.quality_name: score(partition.quality),
        }

    def against(self, reference: ls.Partition | None) -> "MeasuredResult":
        if reference is None:
            return replace(self, reference=None, ami=None, plain_ami=None)
        return replace(
            self,
            reference=Coloring.like(reference, self.coloring),
            ami=ls.ami(self.partition, reference),
            plain_ami=ls.ami(self.plain.partition, reference),
        )

    @property
    def cost(self) -> float | None:
        """The share of plain Leiden's quality that the limits cost."""
        free = self.plain.partition.quality
        return max(1 - self.partition.quality / free, 0.0) if free > 1e-9 else None


def in_words(adjustments: Adjustments) -> list[str]:
    """For example "subject 3" and "strongest 10%"."""
    negative, share, subject, _ = adjustments
    words = [f"subject {subject}"] * (subject is not None) + (
        [] if share is None else [f"strongest {share:g}%"]
    )
    return words + {"drop": [], "keep": ["signed"], "absolute": ["absolute weights"]}[negative]


def node_stability(result: MeasuredResult, task: Task) -> NDArray[np.float64]:
    """For each node, how much its community overlaps the one it gets under other seeds (Jaccard)."""
    partition, total = result.partition, np.zeros(result.partition.network.n_nodes)
    here = partition.labels + 1
    for offset in range(1, STABILITY_SEEDS + 1):
        settings = {**result.settings, "seed": result.settings["seed"] + offset}
        there = ls.detect(partition.network, **settings, effort="quick", cancel=task).labels + 1
        _, pair, counts = np.unique(here * (there.max() + 1) + there, return_inverse=True, return_counts=True)
        total += counts[pair] / (np.bincount(here)[here] + np.bincount(there)[there] - counts[pair])
    return total / STABILITY_SEEDS


def community_table(result: MeasuredResult) -> pd.DataFrame:
    """Size, the share of its nodes' weight that stays inside, connectedness and best reference match."""
    partition = result.partition
    labels, count = partition.labels, len(partition.sizes)
    node_colors = replace(result, names={}).node_colors()
    weight = np.bincount(labels + 1, result.dataset.geometry.ties.sum(axis=1), count + 1)[1:]
    inside = np.bincount(labels + 1, result.centrality, count + 1)[1:]
    table = pd.DataFrame(
        {
            "color": result.coloring.colors,
            "name": [result.names.get(community, "") for community in range(count)],
            "usual_name": [node_colors.caption(community, 3) for community in range(count)],
            "size": partition.sizes,
            "internal": np.divide(inside, weight, out=np.zeros(count), where=weight > 0),
            "connected": np.where(np.isin(np.arange(count), partition.disconnected), "no", "yes"),
        }
    )
    if result.reference is not None:
        matches = zip(*best_matches(partition, result.reference.partition).values(), strict=True)
        table["match"] = ["" if group is None else f"{group} ({share:.0%})" for group, share in matches]
    return table
