"""Which community of a result continues which one of the start, and so which nodes have moved.

Communities are paired one to one. If team A is split, only one half goes on as A, and the nodes of the other
half have moved. Of all pairings that leave the fixed nodes in their communities, the one with the fewest
moves counts.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .resolving import NEW, Rules

GONE = -2  # in place of the successor of a community that has none. It is no label, not even "unassigned"
_MAX_CELLS = 100_000  # up to here, a full table of the overlaps is the faster way to pair them

Integers = NDArray[np.integer[Any]]


def successors_in(labels: Integers, rules: Rules, names: Sequence[str] | None = None) -> NDArray[np.int64]:
    """Return, for each community in `rules.names`, the label of the one that continues it, or `GONE`.

    `names` are those that the communities of `labels` already have. One that has the name of a community of
    the start continues it, whatever its members.
    """
    labels, n_nodes = labels.astype(np.int64), len(labels)
    # Each kind of evidence outweighs all of the kinds before it together.
    earlier, later = [rules.start, rules.fixed_in], [labels, labels[rules.fixed_nodes]]
    weights = [np.ones(n_nodes), np.full(len(rules.fixed_in), n_nodes + 1.0)]
    if names is not None:
        label_of = {name: label for label, name in enumerate(rules.names)}
        earlier.append(np.array([label_of.get(name, NEW) for name in names], np.int64))
        later.append(np.arange(len(names)))
        weights.append(np.full(len(names), (n_nodes + 1.0) * (len(rules.fixed_in) + 1)))
    return _best_pairing(
        np.concatenate(earlier), np.concatenate(later), np.concatenate(weights), len(rules.names)
    )


def _best_pairing(
    earlier: Integers, later: Integers, weights: NDArray[np.float64], n_earlier: int
) -> NDArray[np.int64]:
    """Pair labels one to one so that the pairs' weights add up to the most. Negative labels are left out."""
    from scipy.optimize import linear_sum_assignment

    both, width = (earlier >= 0) & (later >= 0), max(int(later.max()) + 1, 1)
    cells = earlier[both] * width + later[both]
    if n_earlier * width > _MAX_CELLS:
        return _best_sparse_pairing(cells, weights[both], n_earlier, width)
    shared = np.bincount(cells, weights[both], n_earlier * width).reshape(n_earlier, width)
    rows, columns = linear_sum_assignment(shared, maximize=True)
    successors = np.full(n_earlier, GONE, np.int64)
    successors[rows] = np.where(shared[rows, columns] > 0, columns, GONE)
    return successors


def _best_sparse_pairing(
    cells: Integers, weights: NDArray[np.float64], n_earlier: int, width: int
) -> NDArray[np.int64]:
    """Do the same without a full table. A cell is the earlier label times `width`, plus the later one."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import min_weight_full_bipartite_matching

    pairs, pair_of = np.unique(cells, return_inverse=True)
    rows, columns, shared = pairs // width, pairs % width, np.bincount(pair_of, weights)
    # The solver must pair every row, so each gets a column of its own that stands for having no successor.
    alone = np.arange(n_earlier)
    places = (np.append(rows, alone).astype(np.int32), np.append(columns, width + alone).astype(np.int32))
    matrix = csr_array((np.append(shared + 1, np.ones(n_earlier)), places))
    _, chosen = min_weight_full_bipartite_matching(matrix, maximize=True)
    return np.where(chosen < width, chosen, GONE).astype(np.int64)


def moved_nodes(labels: Integers, rules: Rules, successors: NDArray[np.int64]) -> NDArray[np.intp]:
    """Return the positions of the nodes that have left their community of the start."""
    starting = np.flatnonzero(rules.start != NEW)
    return np.extract(successors[rules.start[starting]] != labels[starting], starting)


def passed_on_names(n_communities: int, rules: Rules, successors: NDArray[np.int64]) -> tuple[str, ...]:
    """Return a name for each community: that of the one which it continues, or else a name that is free.

    If the start has only numbers, new communities get the next ones. Otherwise they are "New 1" and so on.
    """
    inherited = dict(zip(successors.tolist(), rules.names, strict=True))
    candidates: Iterator[str] = map("New {}".format, count(1))
    if all(name.isdecimal() for name in rules.names):
        candidates = map(str, count(max(map(int, rules.names)) + 1))
    taken = set(rules.names)
    unused = (name for name in candidates if name not in taken)
    return tuple(inherited[label] if label in inherited else next(unused) for label in range(n_communities))
