"""The colour of every node."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .colors import UNASSIGNED_COLOR, Coloring, ramp

_LEVELS = 41


@dataclass(frozen=True, eq=False)
class NodeColors:
    """Nodes fall into classes, each with a colour and a name; class -1, the last, is "none".

    Attributes:
        title: What the classes are.
        scale: Where they are the levels of a measure, its values at the two ends.
        leaders: For a class without a name of the user's, its leading members.
        communities: Each node's, where the classes are something else.
        record: How the result came about, for figures to carry along.
    """

    classes: NDArray[np.int64]
    colors: NDArray[np.str_]
    names: Sequence[str]
    title: str = "Community"
    scale: tuple[str, str] | None = None
    leaders: Callable[[int], Sequence[str]] = field(default=lambda _: ())
    communities: NDArray[np.int64] | None = None
    record: Mapping[str, Any] = field(default_factory=dict)

    @staticmethod
    def of(
        coloring: Coloring, names: Sequence[str], title: str = "Community", rest: str = "Unassigned"
    ) -> "NodeColors":
        partition = coloring.partition
        colors = np.append(coloring.colors, UNASSIGNED_COLOR)
        return NodeColors(partition.labels, colors, [*names, rest], title, record=partition.settings)

    @staticmethod
    def numbered(coloring: Coloring, word: str) -> "NodeColors":
        return NodeColors.of(coloring, [f"{word} {label}" for label in range(len(coloring.slots))])

    @staticmethod
    def of_scale(
        shares: NDArray[np.float64], title: str, value_at: Callable[[float], str], record: Mapping[str, Any]
    ) -> "NodeColors":
        """`shares` run from 0 to 1, and are NaN where there is no value."""
        levels = np.linspace(0, 1, _LEVELS)
        classes = np.nan_to_num(np.round(shares * (_LEVELS - 1)), nan=-1).astype(np.int64)
        names = [*(f"{title}: about {value_at(level)}" for level in levels.tolist()), "No value"]
        colors = np.append(ramp(levels), UNASSIGNED_COLOR)
        return NodeColors(classes, colors, names, title, (value_at(0), value_at(1)), record=record)

    @staticmethod
    def blank(n_nodes: int) -> "NodeColors":
        return NodeColors(np.full(n_nodes, -1), np.array([UNASSIGNED_COLOR]), [""])

    def within(self, found: "NodeColors") -> "NodeColors":
        return replace(self, communities=found.classes, record=found.record)

    def caption(self, at: int, leaders: int = 2) -> str:
        """A class's name, or else its number and its leading members."""
        leading = self.leaders(int(at)) if 0 <= at < len(self.names) - 1 else ()
        if not leading:
            return self.names[at]
        separator = "; " if any("," in name for name in leading) else ", "
        kind = f"node{'s' * (leaders > 1 < len(leading))} " * leading[0].isdecimal()
        return f"{at} · {kind}{separator.join(leading[:leaders])}{'…' * (len(leading) > leaders)}"

    def crossing(self, ends: NDArray[np.int32]) -> NDArray[np.bool_]:
        """Which edges run between communities."""
        groups = self.classes if self.communities is None else self.communities
        return np.asarray(groups[ends[:, 0]] != groups[ends[:, 1]])

    def edge_classes(self, ends: NDArray[np.int32], selected: NDArray[np.bool_] | None) -> NDArray[np.int32]:
        """The class that an edge lies within, or -1 for one between classes or outside the selection."""
        classes = self.classes.astype(np.int32)
        if self.scale is not None:
            classes[:] = -1
        elif selected is not None:
            classes[~selected] = -1
        first = classes[ends[:, 0]]
        return np.where(first == classes[ends[:, 1]], first, -1)
