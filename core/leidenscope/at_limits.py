"""Telling when the size range, and not the network, has decided the sizes of the communities."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .feasibility import SIZE_TOLERANCE
from .messages import Message
from .settings import Settings

# "Many" communities are at least this share of them, or hold at least this share of the network.
_MANY = 0.5


class SizesAtLimits(NamedTuple):
    """The many communities of a result that are at the minimum or at the maximum.

    Attributes:
        n_at_maximum: How many are at the maximum.
        n_at_minimum: How many are at the minimum.
        n_communities: How many the result has in all.
        is_forced: Whether plain Leiden's communities were far beyond those limits. If they were not, the
            range has only trimmed groups that the network really has at about that size.
    """

    n_at_maximum: int
    n_at_minimum: int
    n_communities: int
    is_forced: bool

    def note(self) -> Message:
        """Return the sentence that tells the user."""
        first, limit = (self.n_at_maximum, "maximum") if self.n_at_maximum else (self.n_at_minimum, "minimum")
        where = (
            f"{first:,} of {self.n_communities:,} communities {'is' if first == 1 else 'are'} at your {limit}"
        )
        if self.n_at_maximum and self.n_at_minimum:
            where += f" and {self.n_at_minimum:,} at your minimum"
        return Message(f"{where}, so their sizes come from the range.", code="at-limits")


def sizes_at_limits(
    labels: NDArray[np.int64], sizes: NDArray[Any], plain_sizes: NDArray[Any], settings: Settings
) -> SizesAtLimits | None:
    """Count the communities that are at the minimum or the maximum. Return None unless they are many.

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

    # A community that is too large must shed its excess. One that is too small must grow or be dissolved.
    excess = np.maximum(plain_sizes - largest, 0).sum()
    shortfall = np.clip(smallest - plain_sizes, 0, plain_sizes).sum()
    # By chance alone, a count of s nodes is off by about √s.
    by_chance = np.sqrt(held * node_size).sum()
    counts = int(np.count_nonzero(at_maximum)), int(np.count_nonzero(at_minimum)), len(sizes)
    return SizesAtLimits(*counts, is_forced=bool(excess + shortfall > by_chance))
