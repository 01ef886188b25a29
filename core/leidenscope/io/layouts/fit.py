"""What a layout says about a table."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from ...errors import InputError
from ...messages import Answers
from ..building import Listing


class Evidence(IntEnum):
    AGAINST = 0
    POSSIBLE = 1  # the shape allows it
    LIKELY = 2  # the cells point to it
    CERTAIN = 3  # chance would not give such a table


class Fit(NamedTuple):
    """`why` is a clause that speaks for the layout, or a whole sentence that speaks against it.

    `answers` replaces the layout's usual one.
    """

    evidence: Evidence
    why: str
    answers: Answers | None = None
    read: Callable[[], Listing] | None = None  # where judging has already done most of the work


class Misfit(InputError):
    """The table does not have this layout, though it may have another."""
