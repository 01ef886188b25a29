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
        n_communities: The number of its communities, without components that are smaller than the minimum.
        rescored: The same communities at the result's resolution, so that the qualities can be compared.
        reference: The reference with which `ami` compares it.
        ami: Its adjusted mutual information with that reference, or None without one.
    """

    beside: ls.Partition
    partition: ls.Partition
    n_communities: int
    rescored: ls.Partition
    reference: ls.Partition | None
    ami: float | None

    @property
    def title(self) -> str:
        """A few words for it, such as "Plain with 6"."""
        return f"Plain with {self.n_communities:,}"

    @property
    def has_own_resolution(self) -> bool:
        """Whether it differs from the plain Leiden that is beside the result anyway."""
        return self.partition.resolution != self.rescored.resolution
