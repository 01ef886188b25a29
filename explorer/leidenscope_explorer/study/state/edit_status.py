"""What the editor tells the page about the user's edits."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import leidenscope as ls


class EditReport(NamedTuple):
    """What the last edit did. It is shown for as long as its partition is.

    Attributes:
        partition: The partition that came of it.
        text: Sentences that say what it changed and what that cost, or why it cannot be repaired.
        remedies: After a repair has failed, changes of the options with which it works, by their labels.
            None if no repair has failed.
    """

    partition: ls.Partition
    text: str
    remedies: Mapping[str, Mapping[str, Any]] | None = None


class SearchReport(NamedTuple):
    """What an edit did that left the result to a search. It is shown for as long as its settings are.

    Attributes:
        settings: The settings that came of it.
        text: Sentences that say which rules it changed.
        quality_before: The quality of the result before it.
    """

    settings: Mapping[str, Any]
    text: str
    quality_before: float


class KeepOffer(NamedTuple):
    """The result from before a change of the range, which still fits and may be preferred to the new one.

    Attributes:
        instead_of: The new partition. The offer stands for as long as that is on show.
        partition: The earlier communities, scored with the new settings.
        is_by_hand: Whether the user had edited them.
    """

    instead_of: ls.Partition
    partition: ls.Partition
    is_by_hand: bool


class UndoLabels(NamedTuple):
    """The steps that Undo and Redo would take back and take again. An empty text means that there is none."""

    undo: str = ""
    redo: str = ""
