"""Leiden, and the paper's schedule of doubling penalties on top of it."""

from collections.abc import Iterator

import numpy as np

from ..leiden.aggregation import aggregate, labels_of_groups
from ..leiden.graph import Indices, list_members, subgraph
from ..leiden.moving import move_nodes
from ..leiden.refinement import refine
from ..leiden.rng import Generator
from .counts import parted
from .problem import Grouping, Problem, Stage

# Where merging groups added less than this share of the total weight, single moves have done the
# work, and refining a second time finds next to nothing.
_WORTH_REFINING_AGAIN = 0.04


def leiden_iteration(problem: Problem, start: Indices, phi: float, generator: Generator) -> Grouping:
    """Move, refine and aggregate until the graph shrinks no further; `start` is left as it is."""
    return _iterate(problem, start, phi, generator)[0]


def _iterate(problem: Problem, start: Indices, phi: float, generator: Generator) -> tuple[Grouping, float]:
    """Also returns what the aggregated levels gained."""
    graph, labels, coarse_gain = problem.graph, start.copy(), 0.0
    # Under a penalty, a group above the maximum could never be taken apart again.
    largest_group = problem.limits.largest if phi > 0 else np.inf
    descent: list[Indices] = []
    while True:
        problem.monitor.check()
        count, gain = move_nodes(graph, labels, problem.limits, phi, generator)
        coarse_gain += gain if descent else 0.0
        if count == len(labels):
            break
        groups, n_groups = refine(graph, labels, largest_group, True, generator)
        if n_groups == len(labels):
            break
        labels = labels_of_groups(labels, groups, n_groups)
        graph = aggregate(graph, groups, n_groups)
        descent.append(groups)
    for groups in reversed(descent):
        labels = labels[groups]
    return Grouping(labels, count), coarse_gain


def leiden(problem: Problem, generator: Generator) -> Grouping:
    """Two iterations of plain Leiden from single nodes, blind to the limits."""
    start = np.arange(problem.n_nodes, dtype=np.uint32) if problem.head_start is None else problem.head_start
    grouping, coarse_gain = _iterate(problem, start, 0.0, generator)
    if coarse_gain > _WORTH_REFINING_AGAIN * problem.n_edges:
        grouping = leiden_iteration(problem, grouping.labels, 0.0, generator)
    else:
        count, _ = move_nodes(problem.graph, grouping.labels, problem.limits, 0.0, generator)
        grouping = Grouping(grouping.labels, count)
    # Refinement rules out nearly all disconnected communities; this rules out the rest.
    return parted(problem, grouping)


def localised(problem: Problem, generator: Generator) -> tuple[Problem, Indices]:
    """Do Leiden's first local moving, and renumber the nodes by community; also return their order.

    Most edges then join nodes that are close in memory, which on a large graph speeds up all the rest.
    """
    labels = np.arange(problem.n_nodes, dtype=np.uint32)
    count, _ = move_nodes(problem.graph, labels, problem.limits, 0.0, generator)
    _, order = list_members(labels, count)
    sizes = None if problem.given_sizes is None else problem.given_sizes[order]
    graph = subgraph(problem.graph, order)
    return problem._replace(graph=graph, given_sizes=sizes, head_start=labels[order]), order


def penalty_schedule(
    problem: Problem, grouping: Grouping, phi: float, steps: int, iterations: int, generator: Generator
) -> Iterator[tuple[Grouping, Stage]]:
    """Double `phi`, starting each step from the last, until the sizes are in range."""
    sizes_only = problem._replace(limits=problem.limits._replace(fewest=1, most=problem.n_nodes))
    for _ in range(steps):
        if sizes_only.allows(grouping):
            return
        for _ in range(iterations):
            grouping = leiden_iteration(problem, grouping.labels, phi, generator)
        yield grouping, Stage("penalty", grouping.labels, phi)
        phi *= 2
