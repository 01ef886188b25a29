"""The colour of every node."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .colors import UNASSIGNED_COLOR, Colored, ramp

_STABILITY_LEVELS = 21


@dataclass(frozen=True, eq=False)
class Painting:
    """Nodes fall into classes, each with a colour and a name; class -1, the last, is "none".

    `record` says how the result came about, for figures to carry along.
    """

    classes: NDArray[np.int64]
    colors: NDArray[np.str_]
    names: Sequence[str]
    is_scale: bool = False
    record: Mapping[str, Any] = field(default_factory=dict)

    @staticmethod
    def of(colored: Colored, names: Sequence[str]) -> "Painting":
        partition = colored.partition
        colors = np.append(colored.colors, UNASSIGNED_COLOR)
        return Painting(partition.labels, colors, [*names, "Unassigned"], record=partition.settings)

    @staticmethod
    def numbered(colored: Colored, word: str) -> "Painting":
        return Painting.of(colored, [f"{word} {label}" for label in range(len(colored.slots))])

    @staticmethod
    def of_stability(values: NDArray[np.float64], record: Mapping[str, Any]) -> "Painting":
        levels = np.linspace(0, 1, _STABILITY_LEVELS)
        classes = np.round(values * (_STABILITY_LEVELS - 1)).astype(np.int64)
        # Reversed, so that the uncertain nodes are the bright ones.
        return Painting(
            classes, ramp(1 - levels), [f"Stability {level:.2f}" for level in levels], True, record
        )

    @staticmethod
    def blank(n_nodes: int) -> "Painting":
        return Painting(np.full(n_nodes, -1), np.array([UNASSIGNED_COLOR]), [""])

    def edge_classes(self, ends: NDArray[np.int32], selected: NDArray[np.bool_] | None) -> NDArray[np.int32]:
        """The class that an edge lies within, or -1 for one between classes or outside the selection."""
        classes = self.classes.astype(np.int32)
        if self.is_scale:
            classes[:] = -1
        elif selected is not None:
            classes[~selected] = -1
        first = classes[ends[:, 0]]
        return np.where(first == classes[ends[:, 1]], first, -1)
