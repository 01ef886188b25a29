"""A problem with a start and rules, and how its partitions are judged."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...leiden.graph import Floats, Indices, renumber, subgraph
from ...leiden.pieces import connected_pieces
from ...leiden.quality import TOLERANCE, quality
from ...partition import UNASSIGNED, count_cut_off
from ...rules.resolving import NEW, Rules
from ...rules.succession import moved_nodes, successors_in
from ...settings import Pieces
from ..preparation import PreparedProblem
from ..problem import Candidate, Grouping, Problem, StageResult
from .arithmetic import Analysis, Demands, anchors_of, separated_lists
from .node_rules import NO_INDICES, NodeRules


class Embedding(NamedTuple):
    """How a problem's nodes lie in the network, beside the locked communities and the nodes set aside.

    Attributes:
        nodes: The network's node for each of the problem's.
        other_labels: A label for each node of the network: that of its locked community, or else -1.
        n_locked: The number of locked communities. They have the first labels.
        rules: The rules, by the network's nodes.
    """

    nodes: Indices
    other_labels: NDArray[np.int32]
    n_locked: int
    rules: Rules

    def in_network(self, labels: Indices) -> NDArray[np.int32]:
        """Return a label for each node of the network."""
        all_labels = self.other_labels.copy()
        all_labels[self.nodes] = labels + self.n_locked
        return all_labels

    def successors(self, labels: Indices) -> tuple[NDArray[np.int64], int]:
        """Return the label that continues each community of the start, and the number of moves.

        The label is negative if the community is gone, or goes on as a locked one.
        """
        all_labels = self.in_network(labels)
        successors = successors_in(all_labels, self.rules)
        return successors - self.n_locked, len(moved_nodes(all_labels, self.rules, successors))

    def anchors(self) -> tuple[Indices, NDArray[np.intp]]:
        """Return one of the problem's nodes for each community with fixed nodes, and those communities."""
        anchors = anchors_of(self.rules)
        communities = np.flatnonzero((anchors >= 0) & (self.other_labels[anchors] == UNASSIGNED))
        return np.searchsorted(self.nodes, anchors[communities]).astype(np.uint32), communities


class SteeredProblem(NamedTuple):
    """The nodes outside locked communities, with the limits and the rules on their partitions.

    Attributes:
        base: The graph and the limits. It allows pieces.
        pieces: Whether communities may be in pieces, as in `detect`.
        rules: The bounds and the nodes that are kept apart.
        groups: The groups of nodes that move as one, or None if every node is alone in its group.
        embedding: Where the nodes are in the network. A subproblem has that of the whole, and never reads it.
        max_moves: The most moves allowed, which may be infinite.
        wants_few_moves: Whether fewer moves go before a higher quality.
        min_quality: The quality of the start if that meets all rules. No result may be worse.
    """

    base: Problem
    pieces: Pieces
    rules: NodeRules
    groups: Grouping | None
    embedding: Embedding
    max_moves: float = math.inf
    wants_few_moves: bool = False
    min_quality: float = -math.inf

    @property
    def counts_moves(self) -> bool:
        return self.wants_few_moves or self.max_moves < math.inf

    def breaches(self, grouping: Grouping) -> tuple[Floats, Floats]:
        """Return about how many nodes each community has too many, and how many too few."""
        sizes, limits = self.base.sizes(grouping), self.base.limits
        too_many, too_few = self.rules.breaches(*grouping)
        return too_many + np.maximum(sizes - limits.max_size, 0), too_few + np.maximum(
            limits.min_size - sizes, 0
        )

    def evaluate(self, grouping: Grouping, history: tuple[StageResult, ...] = ()) -> Candidate:
        """Score a grouping, which must keep each group in one community.

        Its flaws are how far it is from meeting the rules, whether it is worse than the start, and, if few
        are wanted, its moves. It is `feasible` if it also has no node cut off that `pieces` objects to.
        """
        base, (labels, count) = self.base, grouping
        breach = float(sum(each.sum() for each in self.breaches(grouping)))
        breach += max(base.limits.min_count - count, count - base.limits.max_count, 0)
        n_moved = self.embedding.successors(labels)[1] if self.counts_moves else 0
        breach += max(n_moved - self.max_moves, 0)
        n_cut_off = 0
        if self.pieces != "allow":
            n_cut_off = int(count_cut_off(labels, connected_pieces(base.graph, labels)[0]).sum())
        if self.pieces == "forbid":
            breach += n_cut_off
        value = quality(base.graph, *grouping)
        is_worse = value < self.min_quality - TOLERANCE * (1 + abs(value))
        flaws = (breach, float(is_worse), float(n_moved if self.wants_few_moves else 0))
        value -= base.disconnection_penalty * n_cut_off
        return Candidate(grouping, value, breach == 0 and n_cut_off == 0, history, flaws)

    def subproblem(self, nodes: Indices, count: int, others: int) -> "SteeredProblem":
        """Return the problem on some whole communities, as `Problem.subproblem` does, with any moves."""
        groups = None
        if self.groups is not None:
            labels = self.groups.labels[nodes]
            groups = Grouping(labels, renumber(labels))
        base = self.base.subproblem(nodes, count, others)
        return SteeredProblem(base, self.pieces, self.rules.among(nodes), groups, self.embedding)

    def grouping_of(self, labels: NDArray[np.integer[Any]]) -> Grouping:
        """Return the grouping that labels of the network's nodes give. A node without a label is alone."""
        own = labels[self.embedding.nodes]
        own = np.where(own == NEW, own.max() + 1 + np.arange(len(own)), own).astype(np.uint32)
        return Grouping(own, renumber(own))


def meets_rules(candidate: Candidate) -> bool:
    """Whether a candidate of a `SteeredProblem` may be returned."""
    return candidate.flaws[0] == 0


def embedding_of(demands: Demands, analysis: Analysis) -> Embedding:
    """Return where the free nodes lie in the network, and the labels of all others."""
    other_labels = np.full(len(analysis.is_free), UNASSIGNED, np.int32)
    is_locked = demands.is_placed & ~analysis.is_free
    locked, other_labels[is_locked] = np.unique(analysis.groups.labels[is_locked], return_inverse=True)
    return Embedding(
        np.flatnonzero(analysis.is_free).astype(np.uint32), other_labels, len(locked), demands.rules
    )


def steered_problem(
    prepared: PreparedProblem, demands: Demands, analysis: Analysis, embedding: Embedding
) -> SteeredProblem:
    """Build the problem of the free nodes, from that of all nodes that are placed."""
    base, rules, nodes = prepared.problem, demands.rules, embedding.nodes
    if len(nodes) < base.n_nodes:
        among_placed = np.flatnonzero(analysis.is_free[demands.is_placed]).astype(np.uint32)
        given_sizes = None if base.given_sizes is None else base.given_sizes[among_placed]
        base = base._replace(graph=subgraph(base.graph, among_placed), given_sizes=given_sizes)
    fewest, most = analysis.counts
    base = base._replace(limits=base.limits._replace(min_count=fewest, max_count=most))

    lists = [members[analysis.is_free[members]] for members in separated_lists(rules)]
    values = np.zeros((len(nodes), len(rules.bounds)))
    for column, bound in enumerate(rules.bounds):
        values[:, column] = bound.values[nodes]
    node_rules = NodeRules(
        values,
        least=np.array([bound.least - bound.tolerance for bound in rules.bounds], float),
        most=np.array([bound.most + bound.tolerance for bound in rules.bounds], float),
        apart_nodes=np.searchsorted(nodes, np.concatenate([NO_INDICES, *lists])).astype(np.uint32),
        apart_lists=np.repeat(np.arange(len(lists), dtype=np.uint32), [len(members) for members in lists]),
        n_lists=len(lists),
        is_held=np.zeros(len(nodes), np.uint8),
    )
    labels = analysis.groups.labels[nodes]
    groups = Grouping(labels, renumber(labels))
    return SteeredProblem(
        base,
        demands.settings.pieces,
        node_rules,
        groups if groups.n_communities < len(nodes) else None,
        embedding,
        float(rules.max_moves) if isinstance(rules.max_moves, int) else math.inf,
    )
