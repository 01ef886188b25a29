"""`Listing`, which every reader returns, and the options with which it becomes a `Network`."""

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..atlases import AtlasName
from ..errors import InputError
from ..option_kinds import check_choice, checked_number

Negative = Literal["drop", "absolute", "keep"]
Repeats = Literal["once", "count"]
Positions = NDArray[np.integer[Any]]  # Nodes, each given as the number of its row in the node table.
Weights = NDArray[np.float64]

# A network of this size fills the memory of a large computer, and its positions still fit in 32 bits.
MAX_NODES = 20_000_000
MAX_EDGES = 500_000_000
_MIN_PERCENTAGE = 1e-6  # Keeping 0% of the pairs would leave no network.


@dataclass(frozen=True)
class BuildOptions:
    """The options that say how a listing becomes a network. `read_network` documents each."""

    weight: str | None = "auto"
    self_loops: bool = False
    negative: Negative = "drop"
    keep_strongest: float | None = None
    repeats: Repeats = "once"
    atlas: AtlasName | None = None

    def __post_init__(self) -> None:
        check_choice("negative", self.negative, *get_args(Negative))
        check_choice("repeats", self.repeats, *get_args(Repeats))
        if self.atlas is not None:
            check_choice("atlas", self.atlas, *get_args(AtlasName))
        if self.keep_strongest is not None:
            checked_number("keep_strongest (a percentage)", self.keep_strongest, _MIN_PERCENTAGE, 100)

    @property
    def needs_weights(self) -> bool:
        """Whether a reader must read weights. Even ignored ones decide which pairs are the strongest."""
        return self.weight is not None or self.keep_strongest is not None


class Stack(NamedTuple):
    """The matrices of several subjects, from which a listing was taken.

    Attributes:
        array: All the matrices, as the input gives them.
        subject: The matrix that the listing holds, counted from 1, or None for the mean of all.
        notes: The listing's notes that hold only for that choice.
    """

    array: NDArray[Any]
    subject: int | None
    notes: list[str]


@dataclass
class Listing:
    """The nodes and edges just as an input lists them, with any repeats, self-loops and negative weights.

    Attributes:
        nodes: The node table, indexed by node id.
        sources: For each edge, the position of its first node.
        targets: For each edge, the position of its second node.
        values: For each edge, its weight, or None without weights. A matrix's cells are here even when
            weights are to be ignored, as they still decide which pairs are edges.
        directed: Whether the input calls its edges directed. That only adds a note.
        is_matrix: Whether the edges are the cells of an adjacency matrix.
        notes: What the reader assumed or left out.
        weight_column: The column or attribute that the weights came from.
        mirrored: Whether these are one half of a symmetric matrix, and stand for both halves.
        in_order: Whether the edges are sorted, with each pair once and its lower position first.
            There is then nothing to merge.
        stack: The matrices of all subjects, if the input has several.
    """

    nodes: pd.DataFrame
    sources: Positions
    targets: Positions
    values: Weights | None = None
    directed: bool = False
    is_matrix: bool = False
    notes: list[str] = field(default_factory=list)
    weight_column: str | None = None
    mirrored: bool = False
    in_order: bool = False
    stack: Stack | None = None


def check_node_count(count: int) -> None:
    """Refuse too many nodes. A reader calls this on a count that a file claims, before it takes memory."""
    if count > MAX_NODES:
        raise InputError(
            f"The network claims {count:,} nodes, and the limit is {MAX_NODES:,}.", code="limit-exceeded"
        )
