"""Adjusted mutual information.

scikit-learn's gives the same values, but it visits every pair of communities: with a thousand on
each side that takes seconds, too long for a slider. Here communities of equal size share one term.
"""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..alignment import align, is_list_of_communities, nodes_named_by, plain_sequence
from ..errors import InputError
from ..partition import UNASSIGNED, Partition

Labels = NDArray[np.int64]

# Overlaps this many standard deviations from their mean have no probability that a float can hold.
_REACH = 12


def ami(labels_a: Partition | ArrayLike | Any, labels_b: Partition | ArrayLike | Any) -> float:
    """Return the adjusted mutual information of two partitions: 1 if they agree, about 0 for chance.

    Nodes are matched by id where both sides have ids, as a `Partition`, a dict and a Series indexed by id
    do. Beside one of those, the other side may be a list of communities or the name of a node column. A plain
    sequence, or a Series with a default index, goes by position.

    Nodes whose label is missing, blank or -1 on either side are left out. The result is normalised by the
    mean of both entropies.

    >>> ami([0, 0, 1, 1], ["b", "b", "a", "a"])
    1.0
    >>> ami({"ash": 0, "elm": 0, "fir": 1}, {"fir": "north", "ash": "south", "elm": "south"})
    1.0
    """
    first, second = _paired_codes(labels_a, labels_b)
    both = (first != UNASSIGNED) & (second != UNASSIGNED)
    first, second = first[both], second[both]
    if len(first) == 0:
        return math.nan
    shared = np.unique(first * (second.max() + 1) + second, return_counts=True)[1]
    sizes_a, sizes_b = (sizes[sizes > 0] for sizes in (np.bincount(first), np.bincount(second)))
    if len(shared) == len(sizes_a) == len(sizes_b):
        return 1.0
    entropies = _entropy(sizes_a) + _entropy(sizes_b)
    expected = _expected_information(sizes_a, sizes_b)
    return (entropies - _entropy(shared) - expected) / (entropies / 2 - expected)


def aligned_codes(labels: Any, nodes: pd.DataFrame) -> Labels:
    """Return each node's label as an integer from 0, or -1 if it has none. `align` says what is taken."""
    if isinstance(labels, Partition) and labels.network.internals.nodes.index.equals(nodes.index):
        return labels.labels
    return _codes(align(labels, nodes, "The labels"))


def _paired_codes(labels_a: Any, labels_b: Any) -> tuple[Labels, Labels]:
    """Return the labels of both sides in one node order. A partition's order is the most trustworthy."""
    sides = sorted((labels_a, labels_b), key=lambda side: not isinstance(side, Partition))
    for side in sides:
        if (nodes := nodes_named_by(side)) is not None:
            return aligned_codes(labels_a, nodes), aligned_codes(labels_b, nodes)
    if any(map(is_list_of_communities, sides)):
        raise InputError(
            "Give one label for each node, not a list of communities. A list of communities can be compared "
            "with a Partition, or with a dict from node id to label.",
            code="communities-without-nodes",
        )
    first, second = (_codes(plain_sequence(side, "The labels")) for side in (labels_a, labels_b))
    if len(first) != len(second):
        raise InputError(
            f"Cannot compare {len(first):,} labels with {len(second):,}: both need one for each node.",
            code="wrong-count",
        )
    return first, second


def _codes(labels: pd.Series) -> Labels:
    try:
        codes, distinct = pd.factorize(labels)
    except TypeError as error:
        raise InputError(
            "Give one label for each node, not a list of communities.", code="communities-without-nodes"
        ) from error
    blank = [code for code, label in enumerate(distinct) if label in ("", UNASSIGNED)]
    return np.where(np.isin(codes, blank), UNASSIGNED, codes).astype(np.int64)


def _entropy(sizes: NDArray[np.int64]) -> float:
    shares = sizes / sizes.sum()
    return float(-(shares * np.log(shares)).sum())


def _expected_information(sizes_a: NDArray[np.int64], sizes_b: NDArray[np.int64]) -> float:
    """The mean over all shuffles of the nodes, under which an overlap is hypergeometric."""
    from scipy.special import gammaln

    total = int(sizes_a.sum())
    log_factorial = gammaln(np.arange(total + 1) + 1.0)
    distinct_b, repeats_b = np.unique(sizes_b, return_counts=True)
    expected = 0.0
    for a, repeats in zip(*np.unique(sizes_a, return_counts=True), strict=True):
        mean = a * distinct_b / total
        reach = _REACH * (np.sqrt(mean) + 2)
        lowest = np.maximum(np.maximum(a + distinct_b - total, 1), mean - reach).astype(np.int64)
        spans = np.minimum(np.minimum(a, distinct_b), mean + reach).astype(np.int64) - lowest + 1
        b = np.repeat(distinct_b, spans)
        overlap = np.arange(len(b)) + np.repeat(lowest - (np.cumsum(spans) - spans), spans)
        margins = log_factorial[a] + log_factorial[total - a] + log_factorial[b] + log_factorial[total - b]
        cells = sum(
            log_factorial[cell] for cell in (overlap, a - overlap, b - overlap, total - a - b + overlap)
        )
        chance = np.exp(margins - cells - log_factorial[total])
        information = overlap / total * np.log(total * overlap / (a * b))
        expected += repeats * float((np.repeat(repeats_b, spans) * chance * information).sum())
    return float(expected)
