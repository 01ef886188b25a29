"""`ami`: the adjusted mutual information of two partitions.

scikit-learn's function gives the same values, but it loops over every pair of communities. With a thousand on
each side that takes seconds, which is too long for a slider. Here communities of equal size share one term.
"""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..alignment import align, is_list_of_communities, nodes_named_by, plain_sequence
from ..errors import InputError
from ..partition import UNASSIGNED, Labels, Partition

# Overlaps this many standard deviations from their mean have no probability that a float can hold.
_MAX_DEVIATIONS = 12


def ami(labels_a: Partition | ArrayLike | Any, labels_b: Partition | ArrayLike | Any) -> float:
    """Return the adjusted mutual information (AMI) of two partitions, which says how alike they are.

    It is 1 if they group the nodes in the same way, whatever they call the groups. It is about 0 if they
    agree no more than chance would, and can fall below that:

    ```text
    AMI = (I − E[I]) / ((H_a + H_b) / 2 − E[I])
    ```

    `I` is the mutual information of the two partitions, and `H_a` and `H_b` are their entropies. `E[I]` is
    the mean of `I` over all ways of shuffling the nodes among communities of the same sizes. Normalising by
    the arithmetic mean of the entropies is also scikit-learn's default.

    Nodes are matched by id where both sides have ids. Those whose label is missing, blank or -1 on either
    side are left out.

    Args:
        labels_a: The first partition. A `Partition`, a dict from node id to label, and a Series indexed by id
            have ids. A plain sequence of labels, or a Series with a default index, goes by position.
        labels_b: The second partition, in any of those forms. If either side has ids, the other may also be
            a list of communities. Beside a `Partition`, it may be the name of a node column.

    Returns:
        The AMI, which is at most 1. It is NaN if no node has a label on both sides.

    Raises:
        InputError: The two sides cannot be matched, for example because their lengths differ.

    Examples:
        >>> import leidenscope as ls
        >>> ls.ami([0, 0, 1, 1], ["b", "b", "a", "a"])
        1.0
        >>> ls.ami({"ash": 0, "elm": 0, "fir": 1}, {"fir": "north", "ash": "south", "elm": "south"})
        1.0
        >>> round(ls.ami([0, 0, 0, 1, 1, 1], [0, 0, 1, 1, 2, 2]), 2)
        0.3

    References:
        Vinh, Epps and Bailey (2010). Information theoretic measures for clusterings comparison: variants,
        properties, normalization and correction for chance. Journal of Machine Learning Research 11,
        2837–2854.
    """
    first, second = _paired_codes(labels_a, labels_b)
    both = (first != UNASSIGNED) & (second != UNASSIGNED)
    first, second = first[both], second[both]
    if len(first) == 0:
        return math.nan
    overlaps = np.unique(first * (second.max() + 1) + second, return_counts=True)[1]
    sizes_a, sizes_b = (sizes[sizes > 0] for sizes in (np.bincount(first), np.bincount(second)))
    if len(overlaps) == len(sizes_a) == len(sizes_b):  # the partitions are the same
        return 1.0
    entropies = _entropy(sizes_a) + _entropy(sizes_b)
    expected = _expected_information(sizes_a, sizes_b)
    mutual_information = entropies - _entropy(overlaps)
    return (mutual_information - expected) / (entropies / 2 - expected)


def aligned_codes(labels: Any, nodes: pd.DataFrame) -> Labels:
    """Return each node's label as an integer from 0, or -1 if it has none. It takes what `align` takes."""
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
    """Number the distinct labels from 0, and give -1 to those that are missing, blank or -1."""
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
    """Return the mean mutual information over all shuffles of the nodes, for communities of these sizes.

    In a shuffle, the overlap of a community of size `a` with one of size `b` is hypergeometric. For each `a`,
    the arrays below have an entry for every distinct `b` and every overlap that is not negligible.
    """
    from scipy.special import gammaln

    total = int(sizes_a.sum())
    log_factorial = gammaln(np.arange(total + 1) + 1.0)
    distinct_b, repeats_b = np.unique(sizes_b, return_counts=True)
    expected = 0.0
    for a, repeats in zip(*np.unique(sizes_a, return_counts=True), strict=True):
        mean = a * distinct_b / total
        reach = _MAX_DEVIATIONS * (np.sqrt(mean) + 2)
        lowest = np.maximum(np.maximum(a + distinct_b - total, 1), mean - reach).astype(np.int64)
        n_overlaps = np.minimum(np.minimum(a, distinct_b), mean + reach).astype(np.int64) - lowest + 1
        b = np.repeat(distinct_b, n_overlaps)
        overlap = np.arange(len(b)) + np.repeat(lowest - (np.cumsum(n_overlaps) - n_overlaps), n_overlaps)
        # The 2 × 2 table of being in either community or not has these margins and these cells.
        margins = log_factorial[a] + log_factorial[total - a] + log_factorial[b] + log_factorial[total - b]
        cells = sum(
            log_factorial[cell] for cell in (overlap, a - overlap, b - overlap, total - a - b + overlap)
        )
        probability = np.exp(margins - cells - log_factorial[total])
        information = overlap / total * np.log(total * overlap / (a * b))
        expected += repeats * float((np.repeat(repeats_b, n_overlaps) * probability * information).sum())
    return float(expected)
