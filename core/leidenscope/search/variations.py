"""Ways to shake a partition, so that settling it again may find a better one."""

from collections.abc import Callable

import numpy as np

from ..leiden.rng import Generator, below, uniform
from .counts import merge, recount, regroup, split
from .penalty import leiden, leiden_iteration, penalty_schedule
from .problem import Grouping, Problem

# Returns a grouping with an allowed number of communities, or None where it does not apply.
Variation = Callable[[Problem, Grouping, Generator], Grouping | None]

# The first penalty worth trying, as a share of the mean degree. Smaller ones move almost nothing.
_FIRST_USEFUL_PHI = 0.3


def first_useful_phi(problem: Problem) -> float:
    return _FIRST_USEFUL_PHI * max(len(problem.graph.weights) / problem.n_nodes, 1.0)


def unchanged(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    return grouping


def one_more(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    if grouping.n_communities >= problem.limits.most:
        return None
    return _split_one(problem, grouping, generator)


def one_fewer(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Merge the smallest community into the one that suits it best."""
    fewer = grouping.n_communities - 1
    if fewer < problem.limits.fewest:
        return None
    return merge(problem, grouping, problem.limits._replace(fewest=fewer, most=fewer))


def reshuffled(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Merge a random community away and split another, which moves a community elsewhere."""
    fewer = grouping.n_communities - 1
    if fewer == 0:
        return None
    merged = merge(problem, grouping, problem.limits._replace(fewest=fewer, most=fewer), generator)
    return regroup(problem, _split_one(problem, merged, generator), generator)


def afresh(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    return regroup(problem, leiden(problem, generator), generator)


def afresh_with_penalty(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    grouping = leiden(problem, generator)
    steps = list(penalty_schedule(problem, grouping, first_useful_phi(problem), 3, 1, generator))
    return regroup(problem, steps[-1][0] if steps else grouping, generator)


def finer(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Start again at up to nine times the resolution, and merge down to about as many communities."""
    graph = problem.graph._replace(mass=problem.graph.mass * (1 + 2 * uniform(generator)))
    count = grouping.n_communities + int(below(generator, 3)) - 1
    return recount(problem, leiden(problem._replace(graph=graph), generator), count, generator)


def released(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Let plain Leiden go on from here, and then force the count back."""
    return regroup(problem, leiden_iteration(problem, grouping.labels, 0.0, generator), generator)


def _split_one(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Split a random community, favouring the large ones."""
    odds = np.cumsum(problem.sizes(grouping) ** 3)
    chosen = np.searchsorted(odds, uniform(generator) * odds[-1])
    return split(problem, grouping, np.array([chosen], np.uint32), generator)
