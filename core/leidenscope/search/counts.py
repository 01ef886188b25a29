"""Reach a number of communities that the limits allow, by splitting and merging."""

import numpy as np

from ..leiden.aggregation import aggregate
from ..leiden.graph import Indices, community_totals
from ..leiden.pieces import connected_pieces, detach_pieces
from ..leiden.quality import Limits, field_noise
from ..leiden.regrouping import bisect, merge_round
from ..leiden.rng import Generator, shuffled
from .problem import Grouping, Problem

# Up to this multiple of the maximum, a community sheds nodes rather than being cut in two.
_SPLIT_ABOVE = 1.4
# What it costs, about, to move one node against its will; in units of `field_noise`.
_PRICE_OF_A_NODE = 0.55


def regroup(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Split what is far too large, and merge what is too small where that beats growing it."""
    limits = problem.limits
    while True:
        totals = community_totals(problem.graph, *grouping)
        divisible = totals.nodes > 1
        chosen = np.flatnonzero(divisible & (totals.size > _SPLIT_ABOVE * limits.largest))
        if len(chosen) == 0:
            by_size = np.argsort(-totals.size, kind="stable")
            chosen = by_size[divisible[by_size]][: max(limits.fewest - grouping.n_communities, 0)]
        if len(chosen) == 0:
            return merge(problem, make_whole(problem, grouping) if problem.whole else grouping, limits)
        grouping = split(problem, grouping, chosen.astype(np.uint32), generator)


def recount(problem: Problem, grouping: Grouping, count: int, generator: Generator) -> Grouping:
    """Regroup to this many communities, or to the nearest number that is allowed."""
    count = min(max(count, problem.limits.fewest), problem.limits.most)
    limits = problem.limits._replace(fewest=count, most=count)
    return regroup(problem._replace(limits=limits), grouping, generator)


def split(problem: Problem, grouping: Grouping, chosen: Indices, generator: Generator) -> Grouping:
    labels = grouping.labels.copy()
    return Grouping(labels, bisect(problem.graph, labels, grouping.n_communities, chosen, generator))


def merge(
    problem: Problem, grouping: Grouping, limits: Limits, generator: Generator | None = None
) -> Grouping:
    """Merge down to `limits.most` or below: the smallest first, or with a generator at random."""
    labels, count = grouping
    if count <= limits.most and problem.sizes(grouping).min() >= limits.smallest:
        return grouping
    graph, price = problem.graph, _PRICE_OF_A_NODE * field_noise(problem.graph)
    if problem.whole and problem.signed:  # negative edges would hide that two communities touch
        graph = graph._replace(weights=np.maximum(graph.weights, np.float32(0)))
    communities = aggregate(graph, labels, count)
    while True:
        order = np.argsort(communities.size, kind="stable").astype(np.uint32)
        if generator is not None:
            order = shuffled(count, generator)
        merged, remaining = merge_round(communities, order, limits, price, problem.whole)
        if remaining == count:
            return Grouping(labels, count)
        labels, count = merged[labels], remaining
        communities = aggregate(communities, merged, count)


def make_whole(problem: Problem, grouping: Grouping) -> Grouping:
    """Give loose pieces to their neighbours, smallest first, until there are as many as communities."""
    count = grouping.n_communities
    pieces = Grouping(*connected_pieces(problem.graph, grouping.labels))
    if pieces.n_communities == count:
        return grouping
    return merge(problem, pieces, problem.limits._replace(fewest=count, most=count))


def parted(problem: Problem, grouping: Grouping) -> Grouping:
    """Make each piece a community, whatever the limits."""
    return problem.unless_worse(Grouping(*connected_pieces(problem.graph, grouping.labels)), grouping)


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
    return problem.unless_worse(Grouping(labels, count), grouping)
