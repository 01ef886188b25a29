"""The types that the whole search shares: the problem to solve, and the partitions that it tries."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..leiden.graph import Floats, Graph, Indices, community_totals, is_signed, subgraph
from ..leiden.quality import TOLERANCE, Limits, quality, violation
from ..leiden.rule_arrays import MoveRules, Origins
from ..monitor import Monitor
from .move_rules import plain_rules

# In mean degrees. That is more than a usual node adds to quality, yet too little to give up a good partition.
_DISCONNECTION_PENALTY = 3.0
# Every stage keeps its labels, in memory and in workspaces. Beyond this many, a new one replaces the last.
_MAX_HISTORY = 32


class Grouping(NamedTuple):
    """A bare partition, whose labels run from 0 to `n_communities` - 1 and are all in use."""

    labels: Indices
    n_communities: int


class Candidate(NamedTuple):
    """A grouping with its quality, and the stages that led to it.

    `feasible` says whether it is as near to the range as the problem allows. It can only be False where
    communities must be connected. In such a problem, `quality` includes a penalty for the distance to the
    range.

    `flaws` go before both, and fewer are better. Only a search under rules has any, such as broken rules.
    """

    grouping: Grouping
    quality: float
    feasible: bool
    history: tuple["StageResult", ...]
    flaws: tuple[float, ...] = ()

    def beats(self, other: "Candidate") -> bool:
        """Whether this one is better: a feasible one always is, and otherwise the higher quality decides."""
        if self.flaws != other.flaws:
            return self.flaws < other.flaws
        if self.feasible != other.feasible:
            return self.feasible
        return self.quality > other.quality + TOLERANCE * (1 + abs(other.quality))

    def keep_better(self, rival: "Candidate | None") -> "Candidate":
        """Return the rival if it is better, recorded as an "improve" stage after this one's, or else this."""
        if rival is not None and rival.beats(self):
            return self.followed_by(rival, "improve")
        return self

    def followed_by(self, rival: "Candidate", stage: str) -> "Candidate":
        """Return the rival, with this one's history and one more stage of the given name."""
        earlier = self.history[: _MAX_HISTORY - 1]
        return rival._replace(history=(*earlier, StageResult(stage, rival.grouping.labels)))


def rank_candidates(candidates: Iterable[Candidate]) -> tuple[list[Candidate], list[Candidate]]:
    """Sort candidates, best first, into two lists: distinct ones, and those that tie with one of them.

    Ties keep their order.
    """
    distinct: list[Candidate] = []
    repeats: list[Candidate] = []
    for candidate in sorted(candidates, key=lambda each: (each.flaws, not each.feasible, -each.quality)):
        if distinct and not distinct[-1].beats(candidate):
            repeats.append(candidate)
        else:
            distinct.append(candidate)
    return distinct, repeats


def best_candidate(candidates: Iterable[Candidate]) -> Candidate:
    distinct, _ = rank_candidates(candidates)
    return distinct[0]


class StageResult(NamedTuple):
    """The labels after one stage of the search. It becomes a row of `Partition.trace`."""

    name: str
    labels: Indices
    phi: float = 0.0  # the weight of the penalty on sizes, in units of mean edge weight


class Problem(NamedTuple):
    """A graph and the limits on its partitions, in the form that the kernels take.

    Attributes:
        graph: The network. Its node sizes and edge weights both have a mean of 1 over the whole network.
        limits: The allowed sizes and number of communities.
        monitor: Reports progress, and raises if the search is cancelled.
        given_sizes: The user's own node sizes, or None if every node counts as 1.
        size_unit: What a size of 1 in `graph` and `limits` is in the user's numbers.
        initial_labels: Where plain Leiden begins, if not with each node alone.
        require_connected: Whether every community must be connected.
        min_violation: The distance to the range that connected communities cannot get below.
    """

    graph: Graph
    limits: Limits
    monitor: Monitor
    given_sizes: Floats | None = None
    size_unit: float = 1.0
    initial_labels: Indices | None = None
    require_connected: bool = False
    min_violation: float = 0.0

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
        size, (min_size, max_size, min_count, max_count) = self.graph.size, self.limits
        return bool(
            min_size > size.min() or max_size < size.sum() or min_count > 1 or max_count < self.n_nodes
        )

    @property
    def disconnection_penalty(self) -> float:
        """What it is worth, in quality, that one node fewer be cut off.

        Connected communities pay it for each unit of distance to the range, as that many nodes may have to be
        cut off to meet it.
        """
        return _DISCONNECTION_PENALTY * max(2 * self.n_edges / self.n_nodes, 1.0)

    @property
    def cutting_cost(self) -> float:
        """What a move pays for leaving a node without an edge in its community. See `leiden/rules.py`."""
        return math.inf if self.require_connected else 0.0

    def move_rules(self, origins: Origins | None = None) -> MoveRules | None:
        """Return the rules for annealing, or None if there are none. They also suit any aggregated graph."""
        if not self.require_connected and origins is None:
            return None
        return plain_rules(self.n_nodes, self.cutting_cost, self.cutting_cost, origins)

    def sizes(self, grouping: Grouping) -> Floats:
        return community_totals(self.graph, *grouping).size

    def out_of_range(self, grouping: Grouping) -> NDArray[np.bool_]:
        """Mark the communities whose size is outside the range."""
        sizes = self.sizes(grouping)
        return (sizes < self.limits.min_size) | (sizes > self.limits.max_size)

    def allows(self, grouping: Grouping) -> bool:
        """Whether a grouping meets the limits on sizes and number. Connectedness is not checked."""
        return (
            self.limits.min_count <= grouping.n_communities <= self.limits.max_count
            and violation(self.graph, *grouping, self.limits) == 0.0
        )

    def evaluate(self, grouping: Grouping, history: tuple[StageResult, ...] = ()) -> Candidate:
        """Score a grouping. Unless communities must be connected, it is taken to be within the limits."""
        distance = violation(self.graph, *grouping, self.limits) if self.require_connected else 0.0
        value = quality(self.graph, *grouping) - self.disconnection_penalty * distance
        return Candidate(grouping, value, distance <= self.min_violation, history)

    def split_unless_worse(self, split: Grouping, grouping: Grouping) -> Grouping:
        """Return `split`, in which pieces of `grouping` stand alone, unless that loses quality.

        It can only lose on a signed graph, where nodes with negative edges to the same others gain by being
        together.
        """
        if self.require_connected or not self.signed or split.n_communities == grouping.n_communities:
            return split
        return grouping if self.evaluate(grouping).beats(self.evaluate(split)) else split

    def subproblem(self, nodes: Indices, count: int, others: int) -> "Problem":
        """Return the problem on `nodes` alone, which form `count` communities beside `others` that stay."""
        graph = subgraph(self.graph, nodes)
        total, (min_size, max_size, min_count, max_count) = float(graph.size.sum()), self.limits
        min_count = max(min_count - others, min(math.ceil(total / max_size), count), 1)
        max_by_size = max(math.floor(total / min_size), count) if min_size else max_count
        max_count = min(max_count - others, len(nodes), max_by_size)
        limits = Limits(min_size, max_size, min_count, max_count)
        return self._replace(graph=graph, limits=limits, initial_labels=None, min_violation=0.0)
