"""The place stage: where connected communities cannot meet the range, meet it by cutting off few nodes.

A leftover is a node that is in no connected community.
"""

import heapq
import math

import numpy as np

from ..leiden.branches import new_branch_scratch
from ..leiden.eviction import evict_nodes
from ..leiden.graph import Floats, Indices, community_totals, renumber
from ..leiden.pieces import connected_pieces
from ..leiden.quality import inner_weights
from ..leiden.rng import Generator
from .local_search import force_into_range
from .problem import Grouping, Problem
from .regrouping import regroup


def place_leftovers(problem: Problem, labels: Indices, count: int, generator: Generator) -> Grouping | None:
    """Put the leftover nodes into communities, so that the partition meets the limits.

    `labels` has `count` connected communities, and the label `count` for the leftovers. Communities that are
    too large first add their least attached nodes to those. Returns None if unequal node sizes could not be
    brought into range.
    """
    graph, limits, labels = problem.graph, problem.limits, labels.copy()

    def sizes() -> Floats:
        return community_totals(graph, labels, count + 1).size

    def evict(spare: Floats, wanted: float) -> None:
        if wanted > 0 and (spare > 0).any():
            least_attached_first = np.argsort(inner_weights(graph, labels), kind="stable").astype(np.uint32)
            scratch = new_branch_scratch(problem.n_nodes)
            evict_nodes(graph, labels, least_attached_first, spare, wanted, scratch)

    evict(sizes()[:count] - limits.max_size, math.inf)
    # What remains of the leftovers once they have filled the communities that are too small.
    surplus = sizes()[count] - np.maximum(limits.min_size - sizes()[:count], 0).sum()
    # Leftovers also form communities of their own, in which the largest piece is not cut off. One more
    # is worth it while that piece is larger than what others must give up to fill it.
    _, piece_sizes, leftover_pieces = _leftover_pieces(problem, labels, count)
    lacking = limits.min_size * np.arange(1, len(leftover_pieces) + 1) - surplus
    n_new = int(np.count_nonzero(piece_sizes[leftover_pieces] > np.minimum(lacking, limits.min_size)))
    n_new = max(min(n_new, limits.max_count - count), limits.min_count - count, 0)
    evict(sizes()[:count] - limits.min_size, n_new * limits.min_size - surplus)

    loads = sizes()[:count].tolist() + [0.0] * n_new
    _distribute(problem, labels, count, loads)
    grouping = Grouping(labels, renumber(labels))
    if grouping.n_communities < limits.min_count:
        grouping = regroup(problem, grouping, generator)
    return grouping if problem.allows(grouping) else force_into_range(problem, grouping, generator)


def _leftover_pieces(
    problem: Problem, labels: Indices, leftover_label: int
) -> tuple[Indices, Floats, Indices]:
    """Return each node's piece, each piece's size, and the pieces of leftovers from the largest."""
    pieces = Grouping(*connected_pieces(problem.graph, labels))
    sizes, leftover_pieces = problem.sizes(pieces), np.unique(pieces.labels[labels == leftover_label])
    return pieces.labels, sizes, leftover_pieces[np.argsort(-sizes[leftover_pieces], kind="stable")]


def _distribute(problem: Problem, labels: Indices, leftover_label: int, loads: list[float]) -> None:
    """Give each piece of leftovers, largest first, to the community whose load is the smallest so far."""
    pieces, sizes, leftover_pieces = _leftover_pieces(problem, labels, leftover_label)
    owners = np.zeros(len(sizes), np.uint32)
    owners[pieces] = labels
    heap = sorted((load, community) for community, load in enumerate(loads))
    for piece in leftover_pieces.tolist():
        load, owners[piece] = heap[0]
        heapq.heapreplace(heap, (load + sizes[piece], heap[0][1]))
    labels[:] = owners[pieces]
