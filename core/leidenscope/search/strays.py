"""Where connected communities cannot meet the range: meet it, and cut off as few nodes as possible."""

import heapq
import math

import numpy as np

from ..leiden.branches import new_scout
from ..leiden.chance import Generator
from ..leiden.graph import Indices, community_totals, renumber
from ..leiden.pieces import connected_pieces
from ..leiden.quality import inner_weights
from ..leiden.shedding import shed
from .counts import regroup
from .problem import Grouping, Problem
from .settling import force_into_range


def place_strays(problem: Problem, labels: Indices, count: int, generator: Generator) -> Grouping | None:
    """`labels` has `count` connected communities, and the label `count` for the nodes in none.

    Only unequal sizes can give None.
    """
    graph, limits, labels = problem.graph, problem.limits, labels.copy()

    def sizes() -> np.ndarray:
        return community_totals(graph, labels, count + 1).size

    excess = sizes()[:count] - limits.largest
    lacking = np.maximum(limits.smallest - sizes()[:count], 0).sum()
    if (excess > 0).any() or lacking > sizes()[count]:
        loosest_first = np.argsort(inner_weights(graph, labels), kind="stable").astype(np.uint32)
        scout = new_scout(problem.n_nodes)
        shed(graph, labels, loosest_first, excess, math.inf, scout)
        shed(graph, labels, loosest_first, sizes()[:count] - limits.smallest, lacking - sizes()[count], scout)

    # Strays that are left over form communities of their own, where the largest piece is not cut off.
    bundles = limits.most - count
    if limits.smallest:
        bundles = min(bundles, int((sizes()[count] - lacking) / limits.smallest))
    loads = [*sizes()[:count].tolist(), *[0.0] * max(bundles, limits.fewest - count, 0)]
    _deal(problem, labels, count, loads)
    grouping = Grouping(labels, renumber(labels))
    if grouping.n_communities < limits.fewest:
        grouping = regroup(problem, grouping, generator)
    return grouping if problem.allows(grouping) else force_into_range(problem, grouping, generator)


def _deal(problem: Problem, labels: Indices, stray: int, loads: list[float]) -> None:
    """Give each piece of the strays, largest first, to the community that is smallest so far."""
    pieces = Grouping(*connected_pieces(problem.graph, labels))
    sizes, owners = problem.sizes(pieces), np.zeros(pieces.n_communities, np.uint32)
    owners[pieces.labels] = labels
    loose = np.flatnonzero(owners == stray)
    heap = [(load, community) for community, load in enumerate(loads)]
    heapq.heapify(heap)
    for piece in loose[np.argsort(-sizes[loose], kind="stable")].tolist():
        load, community = heap[0]
        owners[piece] = community
        heapq.heapreplace(heap, (load + sizes[piece], community))
    labels[:] = owners[pieces.labels]
