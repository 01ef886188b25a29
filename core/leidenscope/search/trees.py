"""Cut a spanning forest into parts that are in range, by dynamic programming.

On a forest that is exact. On a graph with few cycles, it finds chains of changes that are too long for the
auction. A set of sizes is a Python integer with one bit for each, so 0b10100 is {2, 4}. Sizes must therefore
be whole numbers.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..feasibility import SIZE_TOLERANCE
from ..leiden.graph import Indices, renumber, rows_from_edges
from ..leiden.rng import Generator, next_bits
from ..leiden.spanning import depth_first_forest
from .problem import Candidate, Grouping, Problem, best_candidate

_MAX_NODES, _MAX_BITS = 200_000, 10**9  # beyond these, the sets of sizes take too much memory
_MAX_NODES_TO_CUT_IN_TWO, _TREES_TO_CUT_IN_TWO = 300, 200


class _IntegerSizes(NamedTuple):
    """The node sizes and the range, in the user's own whole numbers."""

    sizes: list[int]
    min_size: int
    max_size: int


def cut_spanning_forest(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Cut a random spanning forest into communities that meet the limits and are close to `grouping`.

    Returns None if this forest has no such cut, or if the sizes do not suit the method.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import minimum_spanning_tree

    integers = _integer_sizes(problem)
    if integers is None:
        return None
    graph, labels, n_nodes = problem.graph, grouping.labels, problem.n_nodes
    sources = np.repeat(np.arange(n_nodes), np.diff(graph.offsets))
    once = (sources < graph.neighbours) & (graph.weights > 0)
    sources, targets = sources[once], graph.neighbours[once]
    # Edges inside communities come first, so that each community starts as a subtree.
    costs = 1 + np.random.default_rng(int(next_bits(generator))).random(len(sources))
    costs[labels[sources] != labels[targets]] += 1
    ends = (sources.astype(np.int32), targets.astype(np.int32))  # older SciPy takes no others
    tree = minimum_spanning_tree(coo_array((costs, ends), shape=(n_nodes, n_nodes))).tocoo()
    rows = rows_from_edges(
        n_nodes, tree.row.astype(np.uint32), tree.col.astype(np.uint32), np.ones(tree.nnz, np.float32)
    )
    spanning = graph._replace(offsets=rows[0], neighbours=rows[1], weights=rows[2])
    parts = _cut(problem._replace(graph=spanning), integers, labels)
    if parts is None:
        return None
    found = Grouping(parts, renumber(parts))
    return found if problem.allows(found) else None


def cut_in_two(problem: Problem, generator: Generator) -> Candidate | None:
    """Cut many random spanning trees of a small graph in two parts in range, and return the best, if any."""
    if problem.n_nodes > _MAX_NODES_TO_CUT_IN_TWO:
        return None
    limits = problem.limits
    # The smaller maximum rules out the whole graph as one part. Sums of sizes are rounded.
    max_size = min(limits.max_size, (problem.n_nodes - limits.min_size) * (1 + SIZE_TOLERANCE))
    halved = problem._replace(limits=limits._replace(max_size=max_size))
    whole = Grouping(np.zeros(problem.n_nodes, np.uint32), 1)
    cuts = (cut_spanning_forest(halved, whole, generator) for _ in range(_TREES_TO_CUT_IN_TWO))
    candidates = [problem.evaluate(cut) for cut in cuts if cut is not None]
    return best_candidate(candidates) if candidates else None


def is_uncuttable_forest(problem: Problem, n_components: int) -> bool:
    """Whether the graph has no cycles, and provably cannot be cut into connected parts in range."""
    is_forest = np.count_nonzero(problem.graph.weights > 0) // 2 == problem.n_nodes - n_components
    if not is_forest:
        return False
    integers = _integer_sizes(problem)
    return integers is not None and _cut(problem, integers, np.zeros(problem.n_nodes, np.uint32)) is None


def _integer_sizes(problem: Problem) -> _IntegerSizes | None:
    """Return the sizes as integers, or None if they are fractions or their sets would be too large."""
    sizes, limits = problem.graph.size * problem.size_unit, problem.limits
    max_size = min(limits.max_size * problem.size_unit, sizes.sum() + 0.5)
    too_large = problem.n_nodes > _MAX_NODES or problem.n_nodes * max(max_size, sizes.max()) > _MAX_BITS
    if too_large or not np.allclose(sizes, sizes.round(), rtol=1e-12, atol=0):
        return None
    return _IntegerSizes(
        sizes.round().astype(int).tolist(), math.ceil(limits.min_size * problem.size_unit), int(max_size)
    )


def _members(sizes: int) -> Iterator[int]:
    """Yield the sizes in a set, from the largest."""
    while sizes:
        size = sizes.bit_length() - 1
        yield size
        sizes ^= 1 << size


def _contains(sizes: int, size: int) -> bool:
    return bool((sizes >> size) & 1)


def _sums(one: int, other: int) -> int:
    """Return the set of all sums of a size from one set and a size from the other."""
    few, many = (one, other) if one.bit_count() < other.bit_count() else (other, one)
    sums = 0
    for size in _members(few):
        sums |= many << size
    return sums


def _cut(forest: Problem, integers: _IntegerSizes, old_labels: Indices) -> Indices | None:
    """Return each node's part, named by its top node, or None if the forest has no cut in range.

    Where there is a choice, it follows `old_labels`.
    """
    searched = depth_first_forest(forest.graph, np.arange(forest.n_nodes, dtype=np.uint32))
    order, parents, old = np.argsort(searched.rank).tolist(), searched.parent.tolist(), old_labels.tolist()
    small_enough = (2 << integers.max_size) - 1  # the set of all sizes up to the maximum
    in_range = (small_enough >> integers.min_size) << integers.min_size

    # Upwards: the sizes that a node's part can have within its subtree, all others there being in range.
    possible = [(1 << size) & small_enough for size in integers.sizes]
    without = [0] * len(order)  # the sizes that were possible for a node's parent before it was added
    old_size = integers.sizes.copy()  # how much of a node's subtree is joined to it under the old labels
    for node in reversed(order):
        parent, can_end = parents[node], bool(possible[node] & in_range)
        if parent != node:
            without[node] = possible[parent]
            added = possible[node]
            if can_end:
                added |= 1  # the size 0, as the edge to the parent may be cut
            possible[parent] = _sums(without[node], added) & small_enough
            if old[node] == old[parent]:
                old_size[parent] += old_size[node]
        elif not can_end:
            return None

    # Downwards, meeting each node's children in the opposite order.
    parts, needed = list(range(len(order))), [0] * len(order)
    for node in order:
        parent, endings = parents[node], possible[node] & in_range
        shares = []  # the sizes that the node can contribute to its parent's part
        if parent != node:
            shares = [
                size
                for size in _members(possible[node])
                if size <= needed[parent] and _contains(without[node], needed[parent] - size)
            ]
        stays_apart = old[node] != old[parent] and endings and _contains(without[node], needed[parent])
        joins = bool(shares) and not stays_apart
        choices = shares if joins else _members(endings)
        _, needed[node] = min((abs(size - old_size[node]), size) for size in choices)
        if joins:
            parts[node] = parts[parent]
            needed[parent] -= needed[node]
    return np.array(parts, np.uint32)
