"""How the communities of two partitions of the same nodes overlap, and which of them belong together."""

import numpy as np
from numpy.typing import NDArray

from .partition import Labels


def overlaps(first: Labels, second: Labels) -> tuple[Labels, Labels, Labels]:
    """Return the pairs of communities of two partitions that share nodes, the largest overlap first.

    The three arrays hold the community in `first`, the community in `second`, and the number of nodes.
    """
    both, width = (first >= 0) & (second >= 0), int(second.max()) + 1
    pairs, counts = np.unique(first[both] * width + second[both], return_counts=True)
    order = np.argsort(-counts, kind="stable")
    return pairs[order] // width, pairs[order] % width, counts[order]


def one_to_one(first: Labels, second: Labels) -> NDArray[np.intp]:
    """Go through pairs of communities, and return the positions of those in which both are still single.

    Given the pairs of `overlaps`, this matches communities one to one, the largest overlap first.
    """
    paired_first, paired_second, chosen = set(), set(), []
    for position, (one, other) in enumerate(zip(first.tolist(), second.tolist(), strict=True)):
        if one not in paired_first and other not in paired_second:
            paired_first.add(one)
            paired_second.add(other)
            chosen.append(position)
    return np.array(chosen, np.intp)
