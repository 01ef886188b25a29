"""Ways to disturb a partition, so that annealing it again may lead to a better local optimum."""

from collections.abc import Callable

import numpy as np

from ..leiden.rng import Generator, random_below, uniform
from .penalty import first_useful_phi, penalty_schedule
from .plain_leiden import leiden_iteration, plain_leiden
from .problem import Grouping, Problem
from .regrouping import merge, regroup, regroup_to_count, split

# Returns a grouping with an allowed number of communities, or None where it does not apply.
Perturbation = Callable[[Problem, Grouping, Generator], Grouping | None]

_PENALTY_STEPS = 3


def keep_unchanged(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    return grouping


def add_community(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Split one community in two, if the limits allow one more."""
    if grouping.n_communities >= problem.limits.max_count:
        return None
    return _split_one(problem, grouping, generator)


def remove_community(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Merge the smallest community into the one that suits it best, if the limits allow one fewer."""
    fewer = grouping.n_communities - 1
    if fewer < problem.limits.min_count:
        return None
    return merge(problem, grouping, problem.limits._replace(min_count=fewer, max_count=fewer))


def merge_and_split(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Merge a random community away and split another, which moves a community elsewhere."""
    fewer = grouping.n_communities - 1
    if fewer == 0:
        return None
    merged = merge(problem, grouping, problem.limits._replace(min_count=fewer, max_count=fewer), generator)
    return regroup(problem, _split_one(problem, merged, generator), generator)


def restart(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Start again from a new run of plain Leiden."""
    return regroup(problem, plain_leiden(problem, generator), generator)


def restart_with_penalty(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Start again from a new run of plain Leiden, followed by a few steps of the penalty."""
    grouping = plain_leiden(problem, generator)
    steps = list(penalty_schedule(problem, grouping, first_useful_phi(problem), _PENALTY_STEPS, 1, generator))
    if steps:
        grouping, _ = steps[-1]
    return regroup(problem, grouping, generator)


def restart_finer(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Start again at up to nine times the resolution, and merge down to about as many communities."""
    # The resolution goes with the square of the masses.
    graph = problem.graph._replace(mass=problem.graph.mass * (1 + 2 * uniform(generator)))
    count = grouping.n_communities + int(random_below(generator, 3)) - 1  # one fewer, as many, or one more
    return regroup_to_count(problem, plain_leiden(problem._replace(graph=graph), generator), count, generator)


def continue_plain_leiden(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Let plain Leiden go on from here, and then force the count back."""
    return regroup(problem, leiden_iteration(problem, grouping.labels, 0.0, generator), generator)


def _split_one(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping:
    """Split a random community, favouring the large ones."""
    odds = np.cumsum(problem.sizes(grouping) ** 3)
    chosen = np.searchsorted(odds, uniform(generator) * odds[-1])
    return split(problem, grouping, np.array([chosen], np.uint32), generator)
