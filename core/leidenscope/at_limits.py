"""Telling when the size range, and not the network, has decided the sizes of the communities."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .feasibility import SIZE_TOLERANCE
from .messages import Message
from .settings import Settings

# "Many" communities are at least this share of them, or hold at least this share of the network.
_MANY = 0.5


def note_on_limits(
    labels: NDArray[np.int64], sizes: NDArray[Any], plain_sizes: NDArray[Any], settings: Settings
) -> Message | None:
    """Return a note that many communities are at the minimum or the maximum, or None if they are not.

    A community is at a limit if one more average node, or one fewer, would take it out of range. A limit
    counts only if plain Leiden goes beyond it.

    Args:
        labels: The result's community for each node, or -1.
        sizes: The sizes of its communities, which are all in range.
        plain_sizes: The sizes that plain Leiden found at the start of the same search.
        settings: The options of the search.
    """
    smallest, largest = settings.min_size, settings.max_size or math.inf
    node_size = float(sizes.sum()) / int(np.count_nonzero(labels >= 0))
    margin = node_size * (1 - SIZE_TOLERANCE)
    if largest - smallest < margin:  # whoever asks for one size knows where it comes from
        return None
    at_maximum = (largest - sizes < margin) & (plain_sizes.max() > largest)
    at_minimum = (sizes - smallest < margin) & (plain_sizes.min() < smallest) & ~at_maximum
    held = sizes[at_maximum | at_minimum]
    if len(held) < 2 or (len(held) < _MANY * len(sizes) and held.sum() < _MANY * sizes.sum()):
        return None
    n_at_maximum, n_at_minimum = int(np.count_nonzero(at_maximum)), int(np.count_nonzero(at_minimum))
    first, limit = (n_at_maximum, "maximum") if n_at_maximum else (n_at_minimum, "minimum")
    where = f"{first:,} of {len(sizes):,} communities {'is' if first == 1 else 'are'} at your {limit}"
    if n_at_maximum and n_at_minimum:
        where += f" and {n_at_minimum:,} at your minimum"
    return Message(f"{where}, so their sizes come from the range.", code="at-limits")


def are_sizes_forced(plain_sizes: NDArray[Any], n_nodes: int, settings: Settings) -> bool:
    """Whether much of the network is in communities of plain Leiden that are clearly outside the range.

    The range then has to cut those up or glue them together. By chance alone a count of s nodes is off by
    about √s, so a community that is nearer than that to a limit only needs trimming.
    """
    node_size = float(plain_sizes.sum()) / n_nodes
    smallest, largest = settings.min_size, settings.max_size or math.inf
    is_too_large = plain_sizes > largest + math.sqrt(largest * node_size)
    is_too_small = plain_sizes < smallest - math.sqrt(smallest * node_size)
    return bool(plain_sizes[is_too_large | is_too_small].sum() >= _MANY * plain_sizes.sum())
