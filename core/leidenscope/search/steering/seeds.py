"""The groupings from which a search under rules sets out, and its own ways to perturb one."""

import numpy as np

from ...leiden.aggregation import aggregate, labels_of_groups
from ...leiden.graph import renumber
from ...leiden.rng import Generator, random_below, random_permutation
from ...rules.resolving import NEW
from ..budget import Budget
from ..obstacles import analyse_connectivity
from ..one_piece import is_connected_anyway, search_connected
from ..penalty import first_useful_phi, penalty_schedule
from ..problem import Candidate, Grouping, Problem
from ..quick import quick_search
from ..regrouping import regroup, regroup_to_count
from .problem import SteeredProblem


def from_plain_leiden(problem: SteeredProblem, plain: Grouping, steps: int, generator: Generator) -> Grouping:
    """Take plain Leiden's result through some steps of the penalty on sizes, and regroup it."""
    base, groups, grouping = problem.base, problem.groups, plain
    if groups is not None:
        base = base._replace(graph=aggregate(base.graph, *groups))
        labels = labels_of_groups(plain.labels, *groups)
        grouping = Grouping(labels, renumber(labels))
    for reached, _ in penalty_schedule(base, grouping, first_useful_phi(base), steps, 1, generator):
        grouping = reached
    grouping = regroup(base, grouping, generator)
    return grouping if groups is None else grouping._replace(labels=grouping.labels[groups.labels])


def connected_without_rules(problem: SteeredProblem, budget: Budget, generator: Generator) -> Grouping | None:
    """Return what the quick search finds within the limits alone, if pieces matter.

    That search knows more ways to keep communities in one piece, and a few rules change little of its result.
    """
    base = problem.base
    if problem.pieces == "allow" or is_connected_anyway(base):
        return None

    def search(folded: Problem, plain: Grouping, generator: Generator) -> Candidate | None:
        return quick_search(folded, plain, budget, generator)

    found = search_connected(base, analyse_connectivity(base), search, generator)
    return None if found is None else found.grouping


def start_of(problem: SteeredProblem) -> Grouping:
    """Return the start, with each fixed node in its community and each new node alone."""
    rules = problem.embedding.rules
    labels = rules.start.copy()
    labels[rules.fixed_nodes] = rules.fixed_in
    return problem.grouping_of(labels)


def from_start(problem: SteeredProblem, count: int, generator: Generator) -> Grouping:
    """Regroup the start to this many communities. The smallest are merged, or the largest are split."""
    return regroup_to_count(problem.base, start_of(problem), count, generator)


def at_random(problem: SteeredProblem, grouping: Grouping, generator: Generator) -> Grouping:
    """Deal the nodes out at random, to about as many communities."""
    limits = problem.base.limits
    count = grouping.n_communities + int(random_below(generator, 5)) - 2
    count = min(max(count, limits.min_count), limits.max_count)
    return Grouping(random_permutation(problem.base.n_nodes, generator) % np.uint32(count), count)


def revive(problem: SteeredProblem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Form again one community of the start that is gone, if there is one."""
    embedding = problem.embedding
    start = embedding.rules.start[embedding.nodes]
    successors, _ = embedding.successors(grouping.labels)
    gone = np.flatnonzero((start != NEW) & (successors[start] < 0))
    if len(gone) == 0:
        return None
    chosen = start[gone[random_below(generator, len(gone))]]  # larger ones are likelier
    labels = np.where(start == chosen, grouping.n_communities, grouping.labels).astype(np.uint32)
    return Grouping(labels, renumber(labels))


def dissolve(problem: SteeredProblem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Merge one of the smaller communities into the one that suits it best, if the limits allow one fewer."""
    count = grouping.n_communities
    if count <= problem.base.limits.min_count:
        return None
    by_size = np.argsort(problem.base.sizes(grouping), kind="stable")
    chosen = by_size[min(random_below(generator, count), random_below(generator, count))]
    communities = aggregate(problem.base.graph, *grouping)
    edges = slice(communities.offsets[chosen], communities.offsets[chosen + 1])
    gains = -(communities.mass[chosen] * communities.mass).real
    gains[communities.neighbours[edges]] += communities.weights[edges]
    gains[chosen] = -np.inf
    labels = np.where(grouping.labels == chosen, gains.argmax(), grouping.labels).astype(np.uint32)
    return Grouping(labels, renumber(labels))
