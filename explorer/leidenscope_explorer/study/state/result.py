"""The result of one search, and the measures of it that the page shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from itertools import pairwise
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.io.adjusting import Adjustments
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.node_colors import NodeColors, community_names
from leidenscope.settings import OPTIONS

from ..numbers import format_number, format_score
from .dataset import Dataset
from .search_options import title_parts
from .start import inherited_names

FoundBy = Literal["preview", "quick", "thorough", "exact", "edited"]
AMI_TITLE = "AMI with reference"
SIZES_TITLE = "Smallest to largest"
_CENTRAL_NODES = 3  # how many describe a community in a table
_NEGLIGIBLE_QUALITY = 1e-9


@dataclass(frozen=True, eq=False)
class SearchResult:
    """A partition, and how it came about. This much is kept of a pin or of a recent result.

    Attributes:
        found_by: The effort of the search, or "exact" for the exact solver. A "preview" continues from the
            partition before it, so its settings do not give it again. It is never kept or exported.
            An "edited" result was changed by hand, or kept from earlier settings. It alone may break rules.
        settings: The arguments of `detect`, without the effort.
        coloring: The partition with its numbers and colours.
        names: The names that the user gave, by community.
        adjustments: The adjustments of the edges that it was found on. The atlas is left out.
        example_names: The names that an example gives to the other communities.
        is_by_hand: Whether an edited result has nodes that the user has moved, and was not merely kept.
    """

    found_by: FoundBy
    settings: Mapping[str, Any]
    coloring: Coloring
    names: Mapping[int, str] = field(default_factory=dict)
    adjustments: Adjustments = field(default_factory=Adjustments)
    example_names: Mapping[int, str] = field(default_factory=dict)
    is_by_hand: bool = False

    @property
    def partition(self) -> ls.Partition:
        return self.coloring.partition

    @property
    def default_names(self) -> dict[int, str]:
        """The names that communities have from the start, or else from an example. None is used twice."""
        taken = set(self.names.values())
        inherited = {at: name for at, name in inherited_names(self.coloring).items() if name not in taken}
        taken |= set(inherited.values())
        return {at: name for at, name in self.example_names.items() if name not in taken} | inherited

    @property
    def shown_names(self) -> dict[int, str]:
        """The name of each community that has one. The user's names go first."""
        return {**self.default_names, **self.names}

    @property
    def is_final(self) -> bool:
        """Whether the settings end in this result, and no longer search is still to replace it."""
        return self.found_by in ("thorough", "exact", "edited")

    def without_measures(self) -> "SearchResult":
        """Return a copy for keeping, without the dataset and the measures that a `MeasuredResult` adds."""
        return SearchResult(**{each.name: getattr(self, each.name) for each in fields(SearchResult)})

    def with_coloring(self, coloring: Coloring) -> Self:
        """Return a copy that has other numbers or colours for the same partition."""
        return replace(self, coloring=coloring)

    def beside(self, other: Coloring) -> Self:
        """Return a copy in which a number or a colour stands for the same community as it does in `other`."""
        return self.with_coloring(other.counterpart(self.partition, self.coloring))

    def is_same(self, other: "SearchResult") -> bool:
        """Whether the two have the same settings, adjustments and communities."""
        has_same_settings = self.is_for(other.settings, other.adjustments)
        return has_same_settings and np.array_equal(self.partition.labels, other.partition.labels)

    def is_for(self, settings: Mapping[str, Any], adjustments: Adjustments) -> bool:
        """Whether it was found with these settings and adjustments. The atlas makes no difference."""
        return self.settings == settings and self.adjustments == adjustments.without_atlas

    def community_names(self) -> list[str]:
        """Return a name for every community: the one that it has, or else one such as "Community 3"."""
        return community_names(self.coloring, "Community", self.shown_names)

    def describe(self) -> str:
        """Return a title that states the settings, such as "17 to 74, resolution 1"."""
        settings = dict(self.settings)
        if self.adjustments.negative != "keep":  # a choice of how negative weights count has no effect then
            settings["signed"] = OPTIONS["signed"].default
        parts = title_parts(settings) + describe_adjustments(self.adjustments)
        if self.found_by == "exact":
            parts.append("exact")
        elif self.found_by == "edited":
            parts.append("edited" if self.is_by_hand else "kept")
        return ", ".join(parts)


@dataclass(frozen=True, eq=False, kw_only=True)
class MeasuredResult(SearchResult):
    """A result that is ready to show, beside plain Leiden's and measured against the reference.

    Attributes:
        dataset: The dataset that it is shown on.
        centrality: Each node's edge weight inside its own community.
        ranking: The nodes, ordered by community and then with the most central first.
        plain: What plain Leiden finds without any limits, with numbers and colours that match this result's.
        reference: The reference in matching colours, or None if none is chosen.
        ami: The adjusted mutual information of this result and the reference.
        plain_ami: The same for plain Leiden's result.
    """

    dataset: Dataset
    centrality: NDArray[np.float64]
    ranking: NDArray[np.intp]
    plain: Coloring
    reference: Coloring | None = None
    ami: float | None = None
    plain_ami: float | None = None

    @staticmethod
    def of(
        dataset: Dataset, result: SearchResult, plain: ls.Partition, reference: ls.Partition | None
    ) -> "MeasuredResult":
        """Measure a result. This is slow on a large network, so it is best done off the event loop."""
        # A partition caches these on first use, which should not be left to the event loop either.
        for partition in (result.partition, plain):
            _ = partition.quality, partition.modularity
        _ = result.partition.notes, result.coloring.colors, result.default_names
        labels = result.partition.labels
        matrix, strengths = dataset.plot_data.positive_adjacency, dataset.plot_data.strengths
        rows = np.repeat(np.arange(len(labels)), np.diff(matrix.indptr))
        is_inside = labels[rows] == labels[matrix.indices]
        centrality = np.bincount(rows, matrix.data * is_inside, len(labels))
        return MeasuredResult(
            **vars(result),
            dataset=dataset,
            centrality=np.asarray(centrality, float),
            ranking=np.lexsort((-strengths, -centrality, labels)),
            plain=result.coloring.counterpart(plain),
        ).measured_against(reference)

    def measured_against(self, reference: ls.Partition | None) -> "MeasuredResult":
        """Return a copy that is measured against this reference, or against none."""
        if reference is None:
            return replace(self, reference=None, ami=None, plain_ami=None)
        return replace(
            self,
            reference=self.coloring.counterpart(reference),
            ami=ls.ami(self.partition, reference),
            plain_ami=ls.ami(self.plain.partition, reference),
        )

    def with_coloring(self, coloring: Coloring) -> Self:
        """Return a copy with other numbers or colours, which plain Leiden's and the reference's follow."""
        reference = self.reference and coloring.counterpart(self.reference.partition)
        plain = coloring.counterpart(self.plain.partition)
        return replace(self, coloring=coloring, plain=plain, reference=reference)

    def node_colors(self) -> NodeColors:
        """Return the colours and the legend for a picture."""
        node_colors = NodeColors.numbered(self.coloring, "Community", self.shown_names)
        record = {**node_colors.provenance, **self.dataset.adjustments.non_default()}
        return replace(node_colors, provenance=record)

    def central_members(self) -> list[str]:
        """Return for each community a text such as "Ann, Bo, Cy…" that lists its most central nodes.

        The text is empty if those nodes have only numbers, which would tell a reader nothing.
        """
        node_names, texts = self.dataset.plot_data.node_info.names, []
        starts = np.searchsorted(self.partition.labels[self.ranking], range(len(self.partition.sizes) + 1))
        for start, end in pairwise(starts.tolist()):
            listed = node_names[self.ranking[start : min(end, start + _CENTRAL_NODES)]].tolist()
            separator = "; " if any("," in name for name in listed) else ", "
            text = separator.join(listed) + ("…" if end - start > _CENTRAL_NODES else "")
            texts.append("" if all(name.isdecimal() for name in listed) else text)
        return texts

    @property
    def quality_name(self) -> str:
        """The title of the quality. It states any resolution but 1, without which the number says little."""
        name = "CPM quality" if self.settings["quality"] == "cpm" else "Modularity"
        resolution = self.settings["resolution"]
        return name if resolution == 1 else f"{name} at resolution {resolution:g}"

    def main_numbers(self, partition: ls.Partition) -> dict[str, str]:
        """Return the main numbers of this result's partition or of plain Leiden's, as texts by title."""
        return {
            "Communities": format_number(len(partition.sizes)),
            SIZES_TITLE: f"{format_number(partition.sizes.min())} to {format_number(partition.sizes.max())}",
            self.quality_name: format_score(partition.quality),
        }

    @property
    def has_plain_count(self) -> bool:
        """Whether plain Leiden has as many communities at the same resolution."""
        return len(self.partition.sizes) == len(self.plain.partition.sizes)

    @property
    def cost(self) -> float | None:
        """The share of plain Leiden's quality that the limits cost. None unless that quality is positive."""
        plain_quality = self.plain.partition.quality
        if plain_quality > _NEGLIGIBLE_QUALITY:
            return max(1 - self.partition.quality / plain_quality, 0.0)
        return None


def describe_adjustments(adjustments: Adjustments) -> list[str]:
    """Return a phrase for each adjustment of the edges, such as "subject 3" and "strongest 10%"."""
    phrases = []
    if adjustments.subject is not None:
        phrases.append(f"subject {adjustments.subject}")
    if adjustments.keep_strongest is not None:
        phrases.append(f"strongest {adjustments.keep_strongest:g}%")
    if adjustments.negative == "keep":
        phrases.append("signed")
    elif adjustments.negative == "absolute":
        phrases.append("absolute weights")
    return phrases
