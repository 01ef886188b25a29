"""`NodeColors`: the colour of every node, and what a legend says about it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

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
        top_members: A function that returns the names of a class's most important nodes. It returns none for
            a class that the user has named.
        communities: The community of each node, if the classes are something else.
        provenance: The options that gave the result, which an exported figure stores in its metadata.
    """

    classes: NDArray[np.int64]
    colors: NDArray[np.str_]
    names: Sequence[str]
    title: str = "Community"
    scale: tuple[str, str] | None = None
    top_members: Callable[[int], Sequence[str]] = field(default=lambda _: ())
    communities: NDArray[np.int64] | None = None
    provenance: Mapping[str, Any] = field(default_factory=dict)

    @staticmethod
    def from_coloring(
        coloring: Coloring, names: Sequence[str], title: str = "Community", rest: str = "Unassigned"
    ) -> "NodeColors":
        """Colour nodes by community. `names` are those of the communities, and `rest` that of class -1."""
        partition = coloring.partition
        colors = np.append(coloring.colors, UNASSIGNED_COLOR)
        return NodeColors(partition.labels, colors, [*names, rest], title, provenance=partition.settings)

    @staticmethod
    def numbered(coloring: Coloring, word: str) -> "NodeColors":
        """Colour nodes by community, and name each by a word and its label, as in "Community 3"."""
        return NodeColors.from_coloring(coloring, [f"{word} {label}" for label in range(len(coloring.slots))])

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

    def caption(self, index: int, max_members: int = 2) -> str:
        """Return what to call a class: its name, or its number and top members, as in "3 · Ann, Bo…"."""
        members = self.top_members(int(index)) if 0 <= index < len(self.names) - 1 else ()
        if not members:
            return self.names[index]
        separator = "; " if any("," in name for name in members) else ", "
        listed = separator.join(members[:max_members])
        if members[0].isdecimal():  # "3 · 12, 7" would not say what the numbers are
            noun = "nodes" if min(max_members, len(members)) > 1 else "node"
            listed = f"{noun} {listed}"
        if len(members) > max_members:
            listed += "…"
        return f"{index} · {listed}"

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
