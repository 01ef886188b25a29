"""Defines what a layout says about a table: how well it fits, and why."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

from ...errors import InputError
from ...messages import Answers, Message
from ..listing import Listing


class Evidence(IntEnum):
    """How strongly a table points to a layout."""

    AGAINST = 0  # the table cannot have this layout
    POSSIBLE = 1  # the shape allows it
    LIKELY = 2  # the cells point to it
    CERTAIN = 3  # chance would not give such a table


class LayoutFit(NamedTuple):
    """How well a table fits one layout.

    Attributes:
        evidence: How sure the layout is.
        reason: A clause that speaks for the layout, such as "it is square".
        objection: A message that speaks against it.
        answers: What to offer for this layout in a question, if its name is not enough.
        read: Finishes the reading, where judging has already done most of the work.
    """

    evidence: Evidence
    reason: str = ""
    objection: Message | None = None
    answers: Answers | None = None
    read: Callable[[], Listing] | None = None


NO_FIT = LayoutFit(Evidence.AGAINST)


class WrongLayoutError(InputError):
    """The table does not have this layout, though it may have another."""
