"""Where connected communities cannot meet the range: meet it, and cut off as few nodes as possible."""

import heapq
import math

import numpy as np

from ..leiden.branches import new_scout
from ..leiden.graph import Floats, Indices, community_totals, renumber
from ..leiden.pieces import connected_pieces
from ..leiden.quality import inner_weights
from ..leiden.rng import Generator
from ..leiden.shedding import shed
from .counts import regroup
from .problem import Grouping, Problem
from .settling import force_into_range


def place_strays(problem: Problem, labels: Indices, count: int, generator: Generator) -> Grouping | None:
    """`labels` has `count` connected communities, and the label `count` for the nodes in none.

    Only unequal sizes can give None.
    """
    graph, limits, labels = problem.graph, problem.limits, labels.copy()

    def sizes() -> Floats:
        return community_totals(graph, labels, count + 1).size

    def give_up(spare: Floats, wanted: float) -> None:
        if wanted > 0 and (spare > 0).any():
            loosest_first = np.argsort(inner_weights(graph, labels), kind="stable").astype(np.uint32)
            shed(graph, labels, loosest_first, spare, wanted, new_scout(problem.n_nodes))

    give_up(sizes()[:count] - limits.largest, math.inf)
    left_over = sizes()[count] - np.maximum(limits.smallest - sizes()[:count], 0).sum()
    # Strays also form communities of their own, in which the largest piece is not cut off. One more
    # is worth it while that piece is larger than what others must give up to fill it.
    _, piece_sizes, loose = _loose_pieces(problem, labels, count)
    lacking = limits.smallest * np.arange(1, len(loose) + 1) - left_over
    bundles = int(np.count_nonzero(piece_sizes[loose] > np.minimum(lacking, limits.smallest)))
    bundles = max(min(bundles, limits.most - count), limits.fewest - count, 0)
    give_up(sizes()[:count] - limits.smallest, bundles * limits.smallest - left_over)

    _deal(problem, labels, count, [*sizes()[:count].tolist(), *[0.0] * bundles])
    grouping = Grouping(labels, renumber(labels))
    if grouping.n_communities < limits.fewest:
        grouping = regroup(problem, grouping, generator)
    return grouping if problem.allows(grouping) else force_into_range(problem, grouping, generator)


def _loose_pieces(problem: Problem, labels: Indices, stray: int) -> tuple[Indices, Floats, Indices]:
    """Each node's piece, each piece's size, and the pieces of strays, largest first."""
    pieces = Grouping(*connected_pieces(problem.graph, labels))
    sizes, loose = problem.sizes(pieces), np.unique(pieces.labels[labels == stray])
    return pieces.labels, sizes, loose[np.argsort(-sizes[loose], kind="stable")]


def _deal(problem: Problem, labels: Indices, stray: int, loads: list[float]) -> None:
    """Give each piece of strays, largest first, to the community that is smallest so far."""
    pieces, sizes, loose = _loose_pieces(problem, labels, stray)
    owners = np.zeros(len(sizes), np.uint32)
    owners[pieces] = labels
    heap = sorted((load, community) for community, load in enumerate(loads))
    for piece in loose.tolist():
        load, owners[piece] = heap[0]
        heapq.heapreplace(heap, (load + sizes[piece], heap[0][1]))
    labels[:] = owners[pieces]
