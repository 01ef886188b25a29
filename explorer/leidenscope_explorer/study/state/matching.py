"""Telling whether two networks are versions of one another.

They are if most nodes of each are in the other. Ids such as 0 to 99, or V1 to V100, are shared by any two
networks of that size. With such ids, the edges must agree too.
"""

import math
import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.alignment import Positions
from leidenscope.ids import id_text

_NUMBERED_ID = re.compile(r"(\D*)(\d{1,18})(\D*)")
_MAX_NUMBERS_PER_NODE = 10  # numbers that are spread more thinly, as customers' are, identify their nodes
_MIN_CORRELATION = 1 / 3
_MIN_STANDARD_ERRORS = 3  # by which the correlation exceeds 0, which matters for a handful of nodes


def may_share_most(n_nodes: int, n_other_nodes: int) -> bool:
    """Whether networks of these sizes could each have most of their nodes in the other."""
    return 2 * min(n_nodes, n_other_nodes) > max(n_nodes, n_other_nodes)


def shares_most(positions: Positions, n_nodes: int) -> bool:
    """Whether over half of each version's nodes are in the other.

    `positions` has the place of each earlier node among the `n_nodes` later ones, or -1 if it has left.
    """
    return 2 * int(np.count_nonzero(positions >= 0)) > max(len(positions), n_nodes)


def are_mere_numbers(ids: pd.Index) -> bool:
    """Whether these ids only count the nodes, perhaps after a word, and so do not say who they are."""
    surroundings, numbers = set(), []
    for node in ids:
        if (match := _NUMBERED_ID.fullmatch(id_text(node))) is None:
            return False
        surroundings.add((match[1], match[3]))
        numbers.append(int(match[2]))
    return len(surroundings) == 1 and max(numbers) - min(numbers) < _MAX_NUMBERS_PER_NODE * len(numbers)


def have_related_edges(earlier: ls.Network, later: ls.Network, positions: Positions) -> bool:
    """Whether the edges or their weights correlate, over all pairs of the nodes that both networks have."""
    remaining = np.flatnonzero(positions >= 0)
    n_pairs = math.comb(len(remaining), 2)
    pairs, weights = _edges_among(earlier, remaining)
    later_pairs, later_weights = _edges_among(later, positions[remaining])
    _, here, there = np.intersect1d(pairs, later_pairs, return_indices=True)

    def is_correlated(first: NDArray[np.float64], second: NDArray[np.float64]) -> bool:
        """Apply Pearson's formula to values for the edges. Every other pair of nodes has 0."""
        covariance = n_pairs * (first[here] @ second[there]) - first.sum() * second.sum()
        variances = [n_pairs * (each @ each) - each.sum() ** 2 for each in (first, second)]
        needed = max(_MIN_CORRELATION, _MIN_STANDARD_ERRORS / math.sqrt(n_pairs))
        return bool(min(variances) > 0 and covariance >= needed * math.sqrt(math.prod(variances)))

    if len(here) == 0:
        return False
    # The weights decide between full matrices, in which every pair has an edge.
    return is_correlated(np.ones(len(pairs)), np.ones(len(later_pairs))) or is_correlated(
        weights / np.abs(weights).max(), later_weights / np.abs(later_weights).max()
    )


def _edges_among(network: ls.Network, nodes: Positions) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Return the edges among these nodes, each as a number made of two places in `nodes`, and weights."""
    place, internals = np.full(network.n_nodes, -1, np.int64), network.internals
    place[nodes] = np.arange(len(nodes))
    low, high = np.sort([place[internals.sources], place[internals.targets]], axis=0)
    is_among = (low >= 0) & (low < high)
    return (low * len(nodes) + high)[is_among], internals.weights_or_ones()[is_among]
