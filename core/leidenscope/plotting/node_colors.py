"""`NodeColors`: the colour of every node, and what a legend says about it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import counted
from ..feasibility import format_size
from ..partition import Partition
from .colors import UNASSIGNED_COLOR, Coloring, color_ramp

_SCALE_LEVELS = 41  # a numeric measure is rounded to this many colours


@dataclass(frozen=True, eq=False)
class NodeColors:
    """The nodes sorted into *classes*, each of which has a colour and a name.

    A class is a community, a known group, or one level of a numeric measure. Nodes that are in none have the
    class -1, which picks the last colour and the last name. So `colors[classes]` is every node's colour.

    Attributes:
        classes: The class of each node.
        colors: The colour of each class.
        names: The name of each class.
        title: What the classes are, for the heading of a legend.
        scale: If the classes are the levels of a measure, its values at the two ends as text.
        communities: The community of each node, if the classes are something else.
        provenance: The options that gave the result, which an exported figure stores in its metadata.
        coloring: The partition with its slots, if the classes are its communities or groups.
        given_names: If communities go by their numbers, the names of those that have one. It is None for
            classes that all go by name, such as the groups of a reference.
    """

    classes: NDArray[np.int64]
    colors: NDArray[np.str_]
    names: Sequence[str]
    title: str = "Community"
    scale: tuple[str, str] | None = None
    communities: NDArray[np.int64] | None = None
    provenance: Mapping[str, Any] = field(default_factory=dict)
    coloring: Coloring | None = None
    given_names: Mapping[int, str] | None = None

    @staticmethod
    def from_coloring(
        coloring: Coloring, names: Sequence[str], title: str = "Community", rest: str = "Unassigned"
    ) -> "NodeColors":
        """Colour nodes by community. `names` are those of the communities, and `rest` that of class -1."""
        partition = coloring.partition
        colors = np.append(coloring.colors, UNASSIGNED_COLOR)
        return NodeColors(
            partition.labels, colors, [*names, rest], title, provenance=partition.settings, coloring=coloring
        )

    @staticmethod
    def numbered(coloring: Coloring, word: str, given_names: Mapping[int, str] | None = None) -> "NodeColors":
        """Colour nodes by community. One without a given name is called by a word and its number."""
        given_names = given_names or {}
        node_colors = NodeColors.from_coloring(coloring, community_names(coloring, word, given_names))
        return replace(node_colors, given_names=given_names)

    @staticmethod
    def from_scale(
        shares: NDArray[np.float64],
        title: str,
        value_at: Callable[[float], str],
        provenance: Mapping[str, Any],
    ) -> "NodeColors":
        """Colour nodes by a numeric measure.

        Args:
            shares: Each node's place on the scale, from 0 to 1, or NaN if it has no value.
            title: The name of the measure.
            value_at: A function that returns, as text, the measure's value at a place on the scale.
            provenance: The options that gave the result.
        """
        levels = np.linspace(0, 1, _SCALE_LEVELS)
        classes = np.nan_to_num(np.round(shares * (_SCALE_LEVELS - 1)), nan=-1).astype(np.int64)
        names = [*(f"{title}: about {value_at(level)}" for level in levels.tolist()), "No value"]
        colors = np.append(color_ramp(levels), UNASSIGNED_COLOR)
        return NodeColors(classes, colors, names, title, (value_at(0), value_at(1)), provenance=provenance)

    @staticmethod
    def blank(n_nodes: int) -> "NodeColors":
        """Colour all nodes grey, for when there is nothing to show yet."""
        return NodeColors(np.full(n_nodes, -1), np.array([UNASSIGNED_COLOR]), [""])

    def with_communities_of(self, result: "NodeColors") -> "NodeColors":
        """Return a copy that has the classes of `result` as its `communities`, and that one's provenance."""
        return replace(self, communities=result.classes, provenance=result.provenance)

    def short_name(self, index: int) -> str:
        """Return what to write on a class in a picture: its name if it has one, and otherwise its number."""
        if self.coloring is None or not self._goes_by_number(index):
            return self.names[index]
        return str(self.coloring.slots[index])

    def caption(self, index: int) -> str:
        """Return what a legend calls a class: its name, or else its number and size, as in "3 · 74 nodes"."""
        if self.coloring is None or not self._goes_by_number(index):
            return self.names[index]
        return f"{self.short_name(index)} · {_describe_size(self.coloring.partition, index)}"

    def in_legend_order(self, indices: Iterable[int]) -> list[int]:
        """Sort communities by their numbers, so that a legend stays as it is when one outgrows another."""
        if self.coloring is None or self.given_names is None:
            return list(indices)
        return sorted(indices, key=self.coloring.slots.__getitem__)

    def _goes_by_number(self, index: int) -> bool:
        is_community = 0 <= index < len(self.names) - 1
        return is_community and self.given_names is not None and index not in self.given_names

    def is_between_communities(self, ends: NDArray[np.int32]) -> NDArray[np.bool_]:
        """Return for each edge whether its two nodes are in different communities."""
        groups = self.classes if self.communities is None else self.communities
        return np.asarray(groups[ends[:, 0]] != groups[ends[:, 1]])

    def edge_classes(self, ends: NDArray[np.int32], selected: NDArray[np.bool_] | None) -> NDArray[np.int32]:
        """Return the class whose colour each edge takes, which is the one that both its nodes are in.

        An edge gets -1 if it runs between classes, lies outside the selection, or the classes are a scale.
        """
        classes = self.classes.astype(np.int32)
        if self.scale is not None:
            classes[:] = -1
        elif selected is not None:
            classes[~selected] = -1
        first = classes[ends[:, 0]]
        return np.where(first == classes[ends[:, 1]], first, -1)


def community_names(coloring: Coloring, word: str, given_names: Mapping[int, str]) -> list[str]:
    """Return each community's given name, or else a word and its number, as in "Community 3"."""
    return [given_names.get(label, f"{word} {slot}") for label, slot in enumerate(coloring.slots.tolist())]


def _describe_size(partition: Partition, community: int) -> str:
    """Return the size that the range bounds: "74 nodes", or for the sum of a column, "revenue 5,000"."""
    size, settings = partition.sizes[community], partition.internals.settings
    if settings is None or settings.node_sizes is None:
        return counted(int(size), "node")
    return f"{settings.node_sizes if isinstance(settings.node_sizes, str) else 'size'} {format_size(size)}"
