"""The search for communities that are in range and each in one piece."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..leiden.aggregation import aggregate
from ..leiden.chance import Generator
from ..leiden.graph import Indices, subgraph
from ..leiden.pieces import connected_pieces
from .obstacles import Survey, component_counts, numbered, strays_of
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
    """A partition within the limits, with as few nodes cut off as were found to be needed."""
    stray = strays_of(problem, found)
    if stray.all():
        return None
    # Folding would add negative edges to the positive ones that hold communities together.
    anchors = (np.arange(problem.n_nodes) if problem.signed else found.anchor)[~stray]
    groups, n_groups = numbered(anchors)
    core = _core(problem, found, stray, Grouping(groups, n_groups))

    def folded(labels: Indices) -> Indices:
        return numbered(labels[np.unique(anchors)])[0]

    if problem.head_start is not None:
        core = core._replace(head_start=folded(problem.head_start))
    plain = leiden(problem, generator)
    best = search(core, Grouping(*connected_pieces(core.graph, folded(plain.labels))), generator)
    assert best is not None, "a search for connected communities returns its nearest miss"

    def unfolded(labels: Indices) -> Indices:
        everyone = np.full(problem.n_nodes, labels.max() + 1, np.uint32)
        everyone[~stray] = labels[groups]
        return everyone

    grouping = Grouping(unfolded(best.grouping.labels), best.grouping.n_communities)
    history = [stage._replace(labels=unfolded(stage.labels)) for stage in best.history]
    if not np.array_equal(history[0].labels, plain.labels):
        history[:1] = [Stage("leiden", plain.labels), Stage("fold", history[0].labels)]
    if not stray.any() and problem.allows(grouping):
        return problem.rate(grouping, tuple(history))
    placed = place_strays(problem, *grouping, generator)
    return placed and problem.rate(placed, (*history, Stage("place", placed.labels)))


def _core(problem: Problem, found: Survey, stray: NDArray[np.bool_], groups: Grouping) -> Problem:
    """The problem without its strays, and with a node for each group."""
    graph, limits = problem.graph, problem.limits
    if stray.any():
        graph = subgraph(graph, np.flatnonzero(~stray).astype(np.uint32))
    sizes = np.bincount(numbered(found.root[~stray])[0], graph.size).astype(float)
    fewest, most = component_counts(sizes, limits)
    misfit = np.minimum(fewest * limits.smallest - sizes, sizes - (fewest - 1) * limits.largest)
    unavoidable = float(np.maximum(misfit, 0).sum())

    left_out = float(problem.graph.size[stray].sum())
    bundles = int(left_out / limits.smallest) if limits.smallest else np.count_nonzero(stray)
    at_most = min(limits.most, int(min(np.maximum(fewest, most).sum(), groups.n_communities)))
    at_least = min(
        max(limits.fewest - int(bundles), int(np.minimum(fewest, most).sum()), len(sizes)), at_most
    )
    total = float(sizes.sum())
    unavoidable = max(unavoidable, at_least * limits.smallest - total, total - at_most * limits.largest)

    return problem._replace(
        graph=aggregate(graph, *groups) if groups.n_communities < len(graph.size) else graph,
        limits=limits._replace(fewest=at_least, most=at_most),
        whole=True,
        unavoidable=unavoidable,
    )
