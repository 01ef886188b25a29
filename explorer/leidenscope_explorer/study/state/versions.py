"""What a snapshot knows about its place among the versions of one network, such as each month's file."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class EarlierWork(NamedTuple):
    """Work on another version, which the page offers to carry over.

    Attributes:
        key: Its key in the store.
        n_new: How many nodes it lacks.
        n_left: How many of its nodes this version lacks.
    """

    key: str
    n_new: int
    n_left: int


class Version(NamedTuple):
    """When a network was first opened, and which other work is on versions of it.

    Attributes:
        opened_at: When the visitor first opened it, by `time.time`. The store sets this once.
        family: The same text for all versions of one network. It is empty until they have been looked for.
        offer: The work that is offered, until the user has answered.
    """

    opened_at: float | None = None
    family: str = ""
    offer: EarlierWork | None = None

    @staticmethod
    def from_json(stored: Any) -> "Version":
        """Rebuild a version from the lists that JSON makes of it."""
        opened_at, family, offer = stored
        earlier = None if offer is None else EarlierWork(str(offer[0]), int(offer[1]), int(offer[2]))
        return Version(None if opened_at is None else float(opened_at), str(family), earlier)


class CarriedOver(NamedTuple):
    """The record of work that was carried over from another version.

    Attributes:
        title: That version's name, with its date.
        left: For each node that has left, its id as text, and the name of its community in that version's
            result. The name is empty if it was in none.
        start: The digest of the start that was carried over. The record holds while that is in use.
        start_column: The node column from which that work once started, or an empty text.
        summary: A sentence that says what was carried over. It is empty once the user has closed it.
        notes: A sentence for each rule or setting that had to be changed or dropped.
    """

    title: str
    left: tuple[tuple[str, str], ...]
    start: str
    start_column: str
    summary: str
    notes: tuple[str, ...]

    @staticmethod
    def from_json(stored: Mapping[str, Any]) -> "CarriedOver":
        """Rebuild a record from what JSON makes of its `_asdict()`."""
        return CarriedOver(
            left=tuple((str(node), str(community)) for node, community in stored["left"]),
            notes=tuple(map(str, stored["notes"])),
            **{name: str(stored[name]) for name in ("title", "start", "start_column", "summary")},
        )
