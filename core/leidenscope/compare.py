"""Adjusted mutual information.

scikit-learn's gives the same values, but it visits every pair of communities: with a thousand on
each side that takes seconds, too long for a slider. Here communities of equal size share one term.
"""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from .errors import InputError
from .partition import UNASSIGNED, Partition

Labels = NDArray[np.int64]

# Overlaps this many standard deviations from their mean have no probability that a float can hold.
_REACH = 12


def ami(labels_a: Partition | ArrayLike, labels_b: Partition | ArrayLike) -> float:
    """How much two partitions agree: 1 for the same, and about 0 for no more than chance.

    Takes partitions, or sequences of labels of any kind in the same node order. Nodes whose label
    is missing, blank or -1 on either side are left out. Normalised by the mean of both entropies.

    >>> ami([0, 0, 1, 1], ["b", "b", "a", "a"])
    1.0
    """
    first, second = codes_of(labels_a), codes_of(labels_b)
    if len(first) != len(second):
        raise InputError(f"Cannot compare {len(first):,} labels with {len(second):,}: both need one a node.")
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


def codes_of(labels: Partition | Any) -> NDArray[np.int64]:
    """Labels as integers from 0, with -1 for those that are missing."""
    if isinstance(labels, Partition):
        return labels.labels
    if (
        isinstance(labels, str | dict | set)
        or not hasattr(labels, "__len__")
        or getattr(labels, "ndim", 1) != 1
    ):
        raise InputError("Labels must be a Partition, or a sequence with one label for each node.")
    try:
        codes, distinct = pd.factorize(pd.Series(labels))
    except TypeError as error:
        raise InputError("Give one label for each node, not a list of communities.") from error
    blank = [code for code, label in enumerate(distinct) if label in ("", UNASSIGNED)]
    return np.where(np.isin(codes, blank), UNASSIGNED, codes).astype(np.int64)


def overlaps(first: Labels, second: Labels) -> tuple[Labels, Labels, Labels]:
    """The pairs of communities that share nodes, and how many, most first."""
    both, width = (first >= 0) & (second >= 0), int(second.max()) + 1
    pairs, counts = np.unique(first[both] * width + second[both], return_counts=True)
    order = np.argsort(-counts, kind="stable")
    return pairs[order] // width, pairs[order] % width, counts[order]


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
