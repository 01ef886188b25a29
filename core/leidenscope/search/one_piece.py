"""The search for communities that are in range and each in one piece.

It sets aside the nodes that no such community can take, folds small parts into the nodes that they hang on
(see `obstacles.py`), and runs the usual search on what remains, with moves that keep communities connected.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..leiden.aggregation import aggregate
from ..leiden.graph import Indices, subgraph
from ..leiden.pieces import connected_pieces
from ..leiden.rng import Generator
from ..partition import count_cut_off
from .leftovers import place_leftovers
from .obstacles import Connectivity, component_counts, find_leftovers
from .plain_leiden import plain_leiden
from .problem import Candidate, Grouping, Problem, StageResult

# The quick or the thorough search, which goes on from plain Leiden's result.
SearchFunction = Callable[[Problem, Grouping, Generator], Candidate | None]


def is_connected_anyway(problem: Problem) -> bool:
    """Whether any piece may stand alone, so that the usual search ends with connected communities."""
    limits = problem.limits
    return (
        not problem.signed
        and limits.min_size <= problem.graph.size.min()
        and limits.max_count == problem.n_nodes
    )


def search_connected(
    problem: Problem, connectivity: Connectivity, search: SearchFunction, generator: Generator
) -> Candidate | None:
    """Return a partition within the limits that has as few nodes cut off as the search can manage.

    Returns None if no packing of unequal node sizes was found.
    """
    plain = plain_leiden(problem, generator)
    if problem.allows(plain) and not problem.signed:  # unfolded, so that a loose range changes nothing
        return search(problem._replace(require_connected=True), plain, generator)
    leftover = find_leftovers(problem, connectivity)
    grouping = Grouping(np.zeros(problem.n_nodes, np.uint32), 0)  # no community yet: every node is left over
    history = [StageResult("leiden", plain.labels)]
    if not leftover.all():
        grouping, stages = search_folded(problem, connectivity, leftover, plain, search, generator)
        if not np.array_equal(stages[0].labels, plain.labels):
            history.append(stages[0]._replace(name="fold"))
        history += stages[1:]
    if not leftover.any() and problem.allows(grouping):
        return problem.evaluate(grouping, tuple(history))
    placed = place_leftovers(problem, *grouping, generator)
    if placed is None:
        return None
    return problem.evaluate(placed, (*history, StageResult("place", placed.labels)))


def count_nodes_cut_off(problem: Problem, candidate: Candidate) -> int:
    """Return how many nodes lie outside the largest piece of their community."""
    labels = candidate.grouping.labels
    return int(count_cut_off(labels, connected_pieces(problem.graph, labels)[0]).sum())


def best_with_few_cut_off(problem: Problem, candidates: list[Candidate]) -> Candidate:
    """Return the best of the candidates that cut off no more nodes than the last one does.

    They are judged by their quality, less the disconnection penalty for each node that is cut off.
    """
    n_cut_off = [count_nodes_cut_off(problem, candidate) for candidate in candidates]
    eligible = [index for index, count in enumerate(n_cut_off) if count <= n_cut_off[-1]]

    def net_quality(index: int) -> float:
        return candidates[index].quality - problem.disconnection_penalty * n_cut_off[index]

    return candidates[max(eligible, key=net_quality)]


def search_folded(
    problem: Problem,
    connectivity: Connectivity,
    leftover: NDArray[np.bool_],
    plain: Grouping,
    search: SearchFunction,
    generator: Generator,
) -> tuple[Grouping, list[StageResult]]:
    """Search the folded problem, and return its result and stages in terms of the original nodes.

    The communities are connected, and as near to the range as was possible. The leftover nodes all have the
    first label that no community has.
    """
    # Folding would add negative edges to the positive ones that hold communities together.
    all_anchors = np.arange(problem.n_nodes) if problem.signed else connectivity.anchor
    anchors = all_anchors[~leftover]
    groups = _renumbered(anchors)
    folded, kept = _folded_problem(problem, connectivity, leftover, groups), np.unique(anchors)
    if problem.initial_labels is not None:
        folded = folded._replace(initial_labels=_renumbered(problem.initial_labels[kept]).labels)
    best = search(folded, Grouping(*connected_pieces(folded.graph, plain.labels[kept])), generator)
    assert best is not None, "a search for connected communities returns its nearest miss"

    def unfold(labels: Indices) -> Indices:
        all_labels = np.full(problem.n_nodes, labels.max() + 1, np.uint32)
        all_labels[~leftover] = labels[groups.labels]
        return all_labels

    stages = [stage._replace(labels=unfold(stage.labels)) for stage in best.history]
    return Grouping(unfold(best.grouping.labels), best.grouping.n_communities), stages


def _renumbered(labels: NDArray[np.integer[Any]]) -> Grouping:
    distinct, numbers = np.unique(labels, return_inverse=True)
    return Grouping(numbers.astype(np.uint32), len(distinct))


def _folded_problem(
    problem: Problem, connectivity: Connectivity, leftover: NDArray[np.bool_], groups: Grouping
) -> Problem:
    """Return the problem without its leftover nodes, and with one node for each group."""
    graph, limits = problem.graph, problem.limits
    if leftover.any():
        graph = subgraph(graph, np.flatnonzero(~leftover).astype(np.uint32))
    sizes = np.bincount(_renumbered(connectivity.root[~leftover]).labels, graph.size).astype(float)
    min_count, max_count = component_counts(sizes, limits)
    total, left_out = float(sizes.sum()), float(problem.graph.size[leftover].sum())

    # Leftovers may form some of the communities, and a component that no count fits has two near ones.
    of_leftovers = int(left_out / limits.min_size) if limits.min_size else int(leftover.sum())
    at_most = int(min(limits.max_count, np.maximum(min_count, max_count).sum(), groups.n_communities))
    needed = max(limits.min_count - of_leftovers, np.minimum(min_count, max_count).sum(), len(sizes))
    at_least = int(min(needed, at_most))
    # How far each component is from a size that some number of communities adds up to.
    misfits = np.minimum(min_count * limits.min_size - sizes, sizes - (min_count - 1) * limits.max_size)
    min_violation = max(
        float(np.maximum(misfits, 0).sum()),
        at_least * limits.min_size - total,
        total - at_most * limits.max_size,
    )
    return problem._replace(
        graph=aggregate(graph, *groups) if groups.n_communities < len(graph.size) else graph,
        limits=limits._replace(min_count=at_least, max_count=at_most),
        require_connected=True,
        min_violation=min_violation,
    )
