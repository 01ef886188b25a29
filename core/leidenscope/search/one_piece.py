"""The search for communities that are in range and each in one piece."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..leiden.aggregation import aggregate
from ..leiden.graph import Indices, subgraph
from ..leiden.pieces import connected_pieces
from ..leiden.rng import Generator
from ..partition import count_cut_off
from .obstacles import Survey, component_counts, strays_of
from .penalty import leiden
from .problem import Candidate, Grouping, Problem, Stage
from .strays import place_strays

Search = Callable[[Problem, Grouping, Generator], Candidate | None]


def comes_for_free(problem: Problem) -> bool:
    """Whether any piece may stand alone, so that the usual search ends with connected communities."""
    limits = problem.limits
    return (
        not problem.signed and limits.smallest <= problem.graph.size.min() and limits.most == problem.n_nodes
    )


def in_one_piece(problem: Problem, found: Survey, search: Search, generator: Generator) -> Candidate | None:
    """A partition within the limits, with as few nodes cut off as were found to be needed.

    Only unequal sizes can give None.
    """
    plain = leiden(problem, generator)
    if problem.allows(plain) and not problem.signed:  # unfolded, so that a loose range changes nothing
        return search(problem._replace(whole=True), plain, generator)
    stray = strays_of(problem, found)
    grouping, history = Grouping(np.zeros(problem.n_nodes, np.uint32), 0), [Stage("leiden", plain.labels)]
    if not stray.all():
        grouping, stages = _search_folded(problem, found, stray, plain, search, generator)
        if not np.array_equal(stages[0].labels, plain.labels):
            history.append(stages[0]._replace(name="fold"))
        history += stages[1:]
    if not stray.any() and problem.allows(grouping):
        return problem.rate(grouping, tuple(history))
    placed = place_strays(problem, *grouping, generator)
    return placed and problem.rate(placed, (*history, Stage("place", placed.labels)))


def cut_off(problem: Problem, candidate: Candidate) -> int:
    labels = candidate.grouping.labels
    return int(count_cut_off(labels, connected_pieces(problem.graph, labels)[0]).sum())


def least_broken(problem: Problem, candidates: list[Candidate]) -> Candidate:
    """The best, net of the fine, of those that cut off no more nodes than the last."""
    losses = [cut_off(problem, candidate) for candidate in candidates]
    eligible = [index for index, loss in enumerate(losses) if loss <= losses[-1]]
    return candidates[max(eligible, key=lambda at: candidates[at].quality - problem.fine * losses[at])]


def _search_folded(
    problem: Problem,
    found: Survey,
    stray: NDArray[np.bool_],
    plain: Grouping,
    search: Search,
    generator: Generator,
) -> tuple[Grouping, list[Stage]]:
    """Connected communities as near to the range as was possible; strays have the next label."""
    # Folding would add negative edges to the positive ones that hold communities together.
    anchors = (np.arange(problem.n_nodes) if problem.signed else found.anchor)[~stray]
    groups = _numbered(anchors)
    core, kept = _core(problem, found, stray, groups), np.unique(anchors)
    if problem.head_start is not None:
        core = core._replace(head_start=_numbered(problem.head_start[kept]).labels)
    best = search(core, Grouping(*connected_pieces(core.graph, plain.labels[kept])), generator)
    assert best is not None, "a search for connected communities returns its nearest miss"

    def unfolded(labels: Indices) -> Indices:
        everyone = np.full(problem.n_nodes, labels.max() + 1, np.uint32)
        everyone[~stray] = labels[groups.labels]
        return everyone

    stages = [stage._replace(labels=unfolded(stage.labels)) for stage in best.history]
    return Grouping(unfolded(best.grouping.labels), best.grouping.n_communities), stages


def _numbered(labels: NDArray[np.integer[Any]]) -> Grouping:
    distinct, numbers = np.unique(labels, return_inverse=True)
    return Grouping(numbers.astype(np.uint32), len(distinct))


def _core(problem: Problem, found: Survey, stray: NDArray[np.bool_], groups: Grouping) -> Problem:
    """The problem without its strays, and with a node for each group."""
    graph, limits = problem.graph, problem.limits
    if stray.any():
        graph = subgraph(graph, np.flatnonzero(~stray).astype(np.uint32))
    sizes = np.bincount(_numbered(found.root[~stray]).labels, graph.size).astype(float)
    fewest, most = component_counts(sizes, limits)
    total, left_out = float(sizes.sum()), float(problem.graph.size[stray].sum())

    # Strays may form some of the communities, and a component that no count fits has two near ones.
    by_strays = int(left_out / limits.smallest) if limits.smallest else int(stray.sum())
    at_most = int(min(limits.most, np.maximum(fewest, most).sum(), groups.n_communities))
    at_least = int(min(max(limits.fewest - by_strays, np.minimum(fewest, most).sum(), len(sizes)), at_most))
    misfits = np.minimum(fewest * limits.smallest - sizes, sizes - (fewest - 1) * limits.largest)
    unavoidable = max(
        float(np.maximum(misfits, 0).sum()),
        at_least * limits.smallest - total,
        total - at_most * limits.largest,
    )
    return problem._replace(
        graph=aggregate(graph, *groups) if groups.n_communities < len(graph.size) else graph,
        limits=limits._replace(fewest=at_least, most=at_most),
        whole=True,
        unavoidable=unavoidable,
    )
