"""The Leiden algorithm, put together from the kernels for its three phases."""

import numpy as np

from ..leiden.aggregation import aggregate, labels_of_groups
from ..leiden.graph import Indices, list_members, subgraph
from ..leiden.moving import move_nodes
from ..leiden.refinement import refine
from ..leiden.rng import Generator
from .problem import Grouping, Problem
from .regrouping import split_into_pieces

# Where merging groups added less than this share of the total weight, single moves have done the
# work, and refining a second time finds next to nothing.
_MIN_GAIN_TO_REFINE_AGAIN = 0.04


def leiden_iteration(problem: Problem, start: Indices, phi: float, generator: Generator) -> Grouping:
    """Run one iteration of Leiden: move, refine and aggregate until the graph shrinks no further.

    It begins with the labels `start`, which it does not change. `phi` is the weight of the penalty on sizes,
    and with 0 the limits are ignored.
    """
    return _iterate(problem, start, phi, generator)[0]


def _iterate(problem: Problem, start: Indices, phi: float, generator: Generator) -> tuple[Grouping, float]:
    """Run one iteration, and return its result with the quality that was gained on the aggregated levels."""
    graph, labels, coarse_gain = problem.graph, start.copy(), 0.0
    # Under a penalty, a group above the maximum could never be taken apart again.
    max_group_size = problem.limits.max_size if phi > 0 else np.inf
    levels: list[Indices] = []
    while True:
        problem.monitor.check()
        count, gain = move_nodes(graph, labels, problem.limits, phi, generator)
        if levels:
            coarse_gain += gain
        if count == len(labels):
            break
        groups, n_groups = refine(graph, labels, max_group_size, True, generator)
        if n_groups == len(labels):
            break
        labels = labels_of_groups(labels, groups, n_groups)
        graph = aggregate(graph, groups, n_groups)
        levels.append(groups)
    for groups in reversed(levels):
        labels = labels[groups]
    return Grouping(labels, count), coarse_gain


def plain_leiden(problem: Problem, generator: Generator) -> Grouping:
    """Run two iterations of Leiden that ignore the limits.

    It begins with each node alone, or with the problem's `initial_labels` if it has any.
    """
    start = problem.initial_labels
    if start is None:
        start = np.arange(problem.n_nodes, dtype=np.uint32)
    grouping, coarse_gain = _iterate(problem, start, 0.0, generator)
    if coarse_gain > _MIN_GAIN_TO_REFINE_AGAIN * problem.n_edges:
        grouping = leiden_iteration(problem, grouping.labels, 0.0, generator)
    else:
        count, _ = move_nodes(problem.graph, grouping.labels, problem.limits, 0.0, generator)
        grouping = Grouping(grouping.labels, count)
    # Refinement rules out nearly all disconnected communities; this rules out the rest.
    return split_into_pieces(problem, grouping)


def renumber_for_locality(problem: Problem, generator: Generator) -> tuple[Problem, Indices]:
    """Do Leiden's first local moving, and renumber the nodes by community.

    Most edges then join nodes that are close in memory, which on a large graph speeds up all the rest.
    Returns the renumbered problem, and the old number of each of its nodes.
    """
    labels = np.arange(problem.n_nodes, dtype=np.uint32)
    count, _ = move_nodes(problem.graph, labels, problem.limits, 0.0, generator)
    _, order = list_members(labels, count)
    sizes = None if problem.given_sizes is None else problem.given_sizes[order]
    graph = subgraph(problem.graph, order)
    return problem._replace(graph=graph, given_sizes=sizes, initial_labels=labels[order]), order
