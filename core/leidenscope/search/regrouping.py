"""The regroup stage: split and merge communities until the limits allow their number."""

import numpy as np

from ..leiden.aggregation import aggregate
from ..leiden.graph import Indices, community_totals
from ..leiden.pieces import connected_pieces, detach_pieces
from ..leiden.quality import Limits, noise_scale
from ..leiden.regrouping import bisect, merge_round
from ..leiden.rng import Generator, random_permutation
from .problem import Grouping, Problem

# Up to this multiple of the maximum, a community gives up nodes and is not cut in two.
_SPLIT_ABOVE = 1.4
# About how much quality is lost when one node is forced to move, in units of `noise_scale`.
_COST_OF_A_FORCED_MOVE = 0.55


def regroup(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Return a grouping with an allowed number of communities, whose sizes may still be out of range.

    Communities that are far too large are split, and so are the largest while there are too few. One that is
    too small is merged where that beats growing it.
    """
    limits = problem.limits
    while True:
        totals = community_totals(problem.graph, *grouping)
        divisible = totals.nodes > 1
        chosen = np.flatnonzero(divisible & (totals.size > _SPLIT_ABOVE * limits.max_size))
        if len(chosen) == 0:
            by_size = np.argsort(-totals.size, kind="stable")
            chosen = by_size[divisible[by_size]][: max(limits.min_count - grouping.n_communities, 0)]
        if len(chosen) == 0:
            break
        grouping = split(problem, grouping, chosen.astype(np.uint32), generator)
    return merge(problem, make_connected(problem, grouping), limits)


def needs_regrouping(problem: Problem, grouping: Grouping) -> bool:
    """Whether `regroup` may split or merge any of these communities, if they are connected."""
    sizes, limits = problem.sizes(grouping), problem.limits
    has_allowed_count = limits.min_count <= grouping.n_communities <= limits.max_count
    return (
        not has_allowed_count or sizes.max() > _SPLIT_ABOVE * limits.max_size or sizes.min() < limits.min_size
    )


def regroup_to_count(problem: Problem, grouping: Grouping, count: int, generator: Generator) -> Grouping:
    """Regroup to this many communities, or to the nearest number that is allowed."""
    count = min(max(count, problem.limits.min_count), problem.limits.max_count)
    limits = problem.limits._replace(min_count=count, max_count=count)
    return regroup(problem._replace(limits=limits), grouping, generator)


def split(problem: Problem, grouping: Grouping, chosen: Indices, generator: Generator) -> Grouping:
    """Cut each of the chosen communities in half."""
    labels = grouping.labels.copy()
    return Grouping(labels, bisect(problem.graph, labels, grouping.n_communities, chosen, generator))


def merge(
    problem: Problem, grouping: Grouping, limits: Limits, generator: Generator | None = None
) -> Grouping:
    """Merge communities that are too small, and others until there are at most `limits.max_count`.

    The smallest go first. If a generator is given, they go in random order.
    """
    labels, count = grouping
    if count <= limits.max_count and problem.sizes(grouping).min() >= limits.min_size:
        return grouping
    graph, price = problem.graph, _COST_OF_A_FORCED_MOVE * noise_scale(problem.graph)
    if problem.require_connected and problem.signed:  # negative edges would hide that two communities touch
        graph = graph._replace(weights=np.maximum(graph.weights, np.float32(0)))
    communities = aggregate(graph, labels, count)
    while True:
        order = np.argsort(communities.size, kind="stable").astype(np.uint32)
        if generator is not None:
            order = random_permutation(count, generator)
        merged, remaining = merge_round(communities, order, limits, price, problem.cutting_cost)
        if remaining == count:
            return Grouping(labels, count)
        labels, count = merged[labels], remaining
        communities = aggregate(communities, merged, count)


def make_connected(problem: Problem, grouping: Grouping) -> Grouping:
    """Merge pieces with their neighbours, smallest first, until there are as many as communities.

    Where pieces are allowed, the grouping is returned as it is.
    """
    if not problem.require_connected:
        return grouping
    count = grouping.n_communities
    pieces = Grouping(*connected_pieces(problem.graph, grouping.labels))
    if pieces.n_communities == count:
        return grouping
    return merge(problem, pieces, problem.limits._replace(min_count=count, max_count=count))


def split_into_pieces(problem: Problem, grouping: Grouping) -> Grouping:
    """Make each piece a community, whatever the limits. On a signed graph, do so only if nothing is lost."""
    return problem.split_unless_worse(Grouping(*connected_pieces(problem.graph, grouping.labels)), grouping)


def split_off_pieces(problem: Problem, grouping: Grouping) -> Grouping:
    """Split communities that are in pieces, as far as the limits allow."""
    pieces = Grouping(*connected_pieces(problem.graph, grouping.labels))
    if pieces.n_communities == grouping.n_communities:
        return grouping
    largest_first = np.argsort(-problem.sizes(pieces), kind="stable").astype(np.uint32)
    labels = grouping.labels.copy()
    count = detach_pieces(
        problem.graph, labels, grouping.n_communities, pieces.labels, largest_first, problem.limits
    )
    return problem.split_unless_worse(Grouping(labels, count), grouping)
