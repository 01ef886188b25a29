"""An earlier partition that a search continues from, and what it costs to move nodes away from it."""

from typing import NamedTuple

import numpy as np

from ..leiden.graph import Floats, Indices
from ..leiden.rule_arrays import Origins
from ..overlaps import one_to_one, overlaps
from .move_rules import single_origins
from .problem import Candidate, Grouping, Problem


class Start(NamedTuple):
    """An earlier partition of a problem's nodes.

    Attributes:
        grouping: The earlier communities, which need not meet the problem's limits.
        move_cost: The quality that is charged for each node that leaves its community.
        n_nodes: How many of the network's nodes each node stands for, which is more than 1 after folding.
    """

    grouping: Grouping
    move_cost: float
    n_nodes: Floats

    @staticmethod
    def of(problem: Problem, grouping: Grouping, move_cost: float) -> "Start":
        """Return the start for a problem. Where the user gave node sizes, a folded node counts as one."""
        counts_nodes = problem.given_sizes is None
        return Start(grouping, move_cost, problem.graph.size if counts_nodes else np.ones(problem.n_nodes))

    def successors(self, grouping: Grouping) -> Indices:
        """Return the community of `grouping` in which each earlier one lives on.

        They are paired one to one, the largest overlap first. One that is gone gets the first unused label.
        """
        earlier, later, _ = overlaps(self.grouping.labels.astype(np.int64), grouping.labels.astype(np.int64))
        pairs = one_to_one(earlier, later)
        successors = np.full(self.grouping.n_communities, grouping.n_communities, np.uint32)
        successors[earlier[pairs]] = later[pairs]
        return successors

    def origins_in(self, grouping: Grouping) -> Origins:
        """Return the pull on each node towards its earlier community, under the labels of `grouping`."""
        communities = self.successors(grouping)[self.grouping.labels]
        return single_origins(communities, self.n_nodes, grouping.n_communities, self.move_cost)

    def n_moved(self, grouping: Grouping) -> float:
        """Return how many nodes have left their earlier community."""
        return float(self.n_nodes[self.successors(grouping)[self.grouping.labels] != grouping.labels].sum())

    def better(self, best: Candidate, rival: Candidate | None) -> Candidate:
        """Return the rival if it beats `best` once both have paid for their moves, and otherwise `best`."""

        def charged(candidate: Candidate) -> Candidate:
            cost = self.move_cost * self.n_moved(candidate.grouping)
            return candidate._replace(quality=candidate.quality - cost)

        return rival if rival is not None and charged(rival).beats(charged(best)) else best
