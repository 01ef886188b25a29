"""Cut a spanning forest into parts in range, by dynamic programming.

On a forest that is exact. On a graph with few cycles it finds chains of changes too long for the
auction. A set of sizes is a Python integer with one bit for each, so sizes must be whole numbers.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..leiden.graph import Indices, renumber, rows_from_edges
from ..leiden.rng import Generator, next_bits
from ..leiden.spanning import depth_first
from .problem import Grouping, Problem

_MOST_NODES, _MOST_BITS = 200_000, 10**9


class _Whole(NamedTuple):
    sizes: list[int]
    smallest: int
    largest: int


def recut(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Connected communities within the limits and close to `grouping`, if one random forest has any."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    if (whole := _in_whole_numbers(problem)) is None:
        return None
    graph, labels, n_nodes = problem.graph, grouping.labels, problem.n_nodes
    sources = np.repeat(np.arange(n_nodes), np.diff(graph.offsets))
    once = (sources < graph.neighbours) & (graph.weights > 0)
    sources, targets = sources[once], graph.neighbours[once]
    # Edges inside communities come first, so that each community starts as a subtree.
    costs = 1 + np.random.default_rng(int(next_bits(generator))).random(len(sources))
    costs += labels[sources] != labels[targets]
    ends = (sources.astype(np.int32), targets.astype(np.int32))  # older SciPy takes no others
    tree = minimum_spanning_tree(coo_array((costs, ends), shape=(n_nodes, n_nodes))).tocoo()
    rows = rows_from_edges(
        n_nodes, tree.row.astype(np.uint32), tree.col.astype(np.uint32), np.ones(tree.nnz, np.float32)
    )
    spanning = graph._replace(offsets=rows[0], neighbours=rows[1], weights=rows[2])
    parts = _cut(problem._replace(graph=spanning), whole, labels)
    found = None if parts is None else Grouping(parts, renumber(parts))
    return found if found and problem.allows(found) else None


def is_uncuttable_forest(problem: Problem, n_components: int) -> bool:
    is_forest = np.count_nonzero(problem.graph.weights > 0) // 2 == problem.n_nodes - n_components
    whole = _in_whole_numbers(problem) if is_forest else None
    return whole is not None and _cut(problem, whole, np.zeros(problem.n_nodes, np.uint32)) is None


def _in_whole_numbers(problem: Problem) -> _Whole | None:
    """None also where the sets would take too much memory."""
    sizes, limits = problem.graph.size * problem.unit, problem.limits
    largest = min(limits.largest * problem.unit, sizes.sum() + 0.5)
    too_large = problem.n_nodes > _MOST_NODES or problem.n_nodes * max(largest, sizes.max()) > _MOST_BITS
    if too_large or not np.allclose(sizes, sizes.round(), rtol=1e-12, atol=0):
        return None
    return _Whole(sizes.round().astype(int).tolist(), math.ceil(limits.smallest * problem.unit), int(largest))


def _members(sizes: int) -> Iterator[int]:
    while sizes:
        size = sizes.bit_length() - 1
        yield size
        sizes ^= 1 << size


def _sums(one: int, other: int) -> int:
    few, many = (one, other) if one.bit_count() < other.bit_count() else (other, one)
    sums = 0
    for size in _members(few):
        sums |= many << size
    return sums


def _cut(forest: Problem, whole: _Whole, like: Indices) -> Indices | None:
    """Each node's part, named by its top node. Where there is a choice, it follows `like`."""
    searched = depth_first(forest.graph, np.arange(forest.n_nodes, dtype=np.uint32))
    order, parents, old = np.argsort(searched.rank).tolist(), searched.parent.tolist(), like.tolist()
    small_enough = (2 << whole.largest) - 1
    in_range = small_enough >> whole.smallest << whole.smallest

    # Upwards: the sizes that a node's part can have within its subtree, all others there being in range.
    possible = [1 << size & small_enough for size in whole.sizes]
    without, usual = [0] * len(order), whole.sizes.copy()
    for node in reversed(order):
        parent, can_end = parents[node], bool(possible[node] & in_range)
        if parent != node:
            without[node] = possible[parent]
            possible[parent] = _sums(without[node], possible[node] | can_end) & small_enough
            usual[parent] += usual[node] * (old[node] == old[parent])
        elif not can_end:
            return None

    # Downwards, meeting each node's children in the opposite order.
    parts, needed = list(range(len(order))), [0] * len(order)
    for node in order:
        parent, endings = parents[node], possible[node] & in_range
        shares = [
            size
            for size in _members(possible[node] if parent != node else 0)
            if size <= needed[parent] and without[node] >> needed[parent] - size & 1
        ]
        wants_out = old[node] != old[parent] and endings and without[node] >> needed[parent] & 1
        joins = bool(shares) and not wants_out
        _, needed[node] = min(
            (abs(size - usual[node]), size) for size in (shares if joins else _members(endings))
        )
        if joins:
            parts[node] = parts[parent]
            needed[parent] -= needed[node]
    return np.array(parts, np.uint32)
