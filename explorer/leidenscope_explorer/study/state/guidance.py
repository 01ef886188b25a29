"""What the page works out beside a result, to help the user judge the settings."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import leidenscope as ls
from leidenscope.io.adjusting import Adjustments

if TYPE_CHECKING:  # it loads Numba
    from leidenscope.search.fitting import ResolutionFit


class FitInputs(NamedTuple):
    """All that a fitted resolution depends on, within one study."""

    settings: Mapping[str, Any]  # without the options that the fit ignores
    adjustments: Adjustments


class KnownFit(NamedTuple):
    """A fitted resolution, and what it was fitted for."""

    inputs: FitInputs
    fit: "ResolutionFit"


class SameCount(NamedTuple):
    """Plain Leiden with as many communities as a result has, or as nearly as it can.

    Attributes:
        beside: The partition of that result.
        partition: Plain Leiden's partition.
        quality: Its quality at the result's resolution, and not at its own, so that the two can be compared.
        reference: The reference with which `ami` compares it.
        ami: Its adjusted mutual information with that reference, or None without one.
    """

    beside: ls.Partition
    partition: ls.Partition
    quality: float
    reference: ls.Partition | None
    ami: float | None

    @property
    def title(self) -> str:
        """A few words for it, such as "Plain with 6"."""
        return f"Plain with {len(self.partition.sizes):,}"
