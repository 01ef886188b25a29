"""A request in the kernels' terms, and a partition on its way to becoming the answer."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..leiden.branches import Scout, new_scout
from ..leiden.graph import Floats, Graph, Indices, community_totals, is_signed, subgraph
from ..leiden.quality import TOLERANCE, Limits, quality, violation
from ..monitor import Monitor

# In mean degrees: more than any usual node is worth, yet too little to give up a partition for.
_FINE = 3.0
# Every stage keeps its labels, in memory and in workspaces. Later improvements share the last.
_LONGEST_HISTORY = 32


class Grouping(NamedTuple):
    """Labels from 0 to `n_communities` - 1, all of them in use."""

    labels: Indices
    n_communities: int


class Candidate(NamedTuple):
    """A grouping, its quality, and the stages that led to it.

    Only one that must be connected can fail to fit the range. Its quality is then net of a fine.
    """

    grouping: Grouping
    quality: float
    fits: bool
    history: tuple["Stage", ...]

    def beats(self, other: "Candidate") -> bool:
        if self.fits != other.fits:
            return self.fits
        return self.quality > other.quality + TOLERANCE * (1 + abs(other.quality))

    def or_improved(self, rival: "Candidate | None") -> "Candidate":
        """The rival, as a further stage of this one, if it is better."""
        return self if rival is None or not rival.beats(self) else self.followed_by(rival, "improve")

    def followed_by(self, rival: "Candidate", stage: str) -> "Candidate":
        earlier = self.history[: _LONGEST_HISTORY - 1]
        return rival._replace(history=(*earlier, Stage(stage, rival.grouping.labels)))


class Stage(NamedTuple):
    name: str
    labels: Indices
    phi: float = 0.0  # in units of mean edge weight


class Problem(NamedTuple):
    """Node sizes and edge weights both have a mean of 1 over the whole network."""

    graph: Graph
    limits: Limits
    monitor: Monitor
    given_sizes: Floats | None = None  # the user's node sizes, which `graph.size` is in units of `unit`
    unit: float = 1.0
    head_start: Indices | None = None  # where plain Leiden begins, if not with single nodes
    whole: bool = False  # whether every community must be connected
    unavoidable: float = 0.0  # the distance to the range that connected communities cannot get below

    @property
    def n_nodes(self) -> int:
        return len(self.graph.mass)

    @property
    def n_edges(self) -> int:
        return len(self.graph.weights) // 2

    @property
    def signed(self) -> bool:
        return is_signed(self.graph)

    @property
    def is_limited(self) -> bool:
        """Whether any partition is ruled out."""
        size, (smallest, largest, fewest, most) = self.graph.size, self.limits
        return bool(smallest > size.min() or largest < size.sum() or fewest > 1 or most < self.n_nodes)

    @property
    def fine(self) -> float:
        """What it is worth, in quality, that one node fewer be cut off."""
        return _FINE * max(2 * self.n_edges / self.n_nodes, 1.0)

    def scout(self) -> Scout | None:
        return new_scout(self.n_nodes) if self.whole else None

    def sizes(self, grouping: Grouping) -> Floats:
        return community_totals(self.graph, *grouping).size

    def outside(self, grouping: Grouping) -> NDArray[np.bool_]:
        sizes = self.sizes(grouping)
        return (sizes < self.limits.smallest) | (sizes > self.limits.largest)

    def allows(self, grouping: Grouping) -> bool:
        return (
            self.limits.fewest <= grouping.n_communities <= self.limits.most
            and violation(self.graph, *grouping, self.limits) == 0.0
        )

    def rate(self, grouping: Grouping, history: tuple[Stage, ...] = ()) -> Candidate:
        distance = violation(self.graph, *grouping, self.limits) if self.whole else 0.0
        value = quality(self.graph, *grouping) - self.fine * distance
        return Candidate(grouping, value, distance <= self.unavoidable, history)

    def unless_worse(self, split: Grouping, grouping: Grouping) -> Grouping:
        """Parting pieces can only lose on a signed graph, where nodes with the same foes attract."""
        if self.whole or not self.signed or split.n_communities == grouping.n_communities:
            return split
        return grouping if self.rate(grouping).beats(self.rate(split)) else split

    def part(self, nodes: Indices, count: int, others: int) -> "Problem":
        """The same problem on `count` communities, beside `others` that stay as they are."""
        graph = subgraph(self.graph, nodes)
        total, (smallest, largest, fewest, most) = float(graph.size.sum()), self.limits
        fewest = max(fewest - others, min(math.ceil(total / largest), count), 1)
        most = min(most - others, len(nodes), max(math.floor(total / smallest), count) if smallest else most)
        limits = Limits(smallest, largest, fewest, most)
        return self._replace(graph=graph, limits=limits, head_start=None, unavoidable=0.0)
