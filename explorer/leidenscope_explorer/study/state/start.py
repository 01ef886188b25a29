"""How a result relates to its start: which communities go on, under which names, and who has moved."""

import re
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

import leidenscope as ls
from leidenscope.alignment import Positions
from leidenscope.partition import Labels
from leidenscope.plotting.colors import Coloring
from leidenscope.plotting.contrast import UNCHOSEN
from leidenscope.rules.resolving import NEW, rules_of
from leidenscope.rules.succession import moved_nodes, successors_in

from .dataset import digest

_NUMBERED = re.compile(r"(Community )?\d+")  # how a community without a name is referred to
_LOW_NUMBERS = 10  # at least this many numbers are low enough to be a community's, however few there are


class Succession(NamedTuple):
    """A partition's start, and what has become of it.

    Attributes:
        start: The communities of the start, with their names.
        key: A digest of those, under which their numbers and colours are kept.
        successors: For each of them, the community of the partition that continues it, or a negative number.
        moved: The nodes that have left their community of the start.
        new: The nodes that the start lacks.
    """

    start: ls.Partition
    key: str
    successors: Labels
    moved: Positions
    new: Positions

    def pairs(self) -> list[tuple[int, int]]:
        """Return each community of the start that goes on, with the one that continues it."""
        return [(earlier, later) for earlier, later in enumerate(self.successors.tolist()) if later >= 0]

    def is_low_number(self, name: str) -> bool:
        """Whether a name is a number by which a community can be shown. A cost centre's 4711 is too high."""
        return name.isdecimal() and int(name) < max(2 * len(self.successors), _LOW_NUMBERS)

    def coloring_beside(self, later: Coloring) -> Coloring:
        """Return the start with the numbers and colours of its successors, and others for those with none."""
        goes_on = self.successors >= 0
        successors = np.where(goes_on, self.successors, 0)
        slots = later.slots[successors]
        free = np.setdiff1d(np.arange(len(slots) + len(later.slots)), later.slots).tolist()
        for community in np.flatnonzero(~goes_on).tolist():
            name = self.start.names[community]
            slots[community] = free.pop(
                free.index(int(name)) if name.isdecimal() and int(name) in free else 0
            )
        colors = np.where(goes_on, later.palette_indices[successors], UNCHOSEN)
        picked = {earlier: later.picked[label] for earlier, label in self.pairs() if label in later.picked}
        return Coloring(self.start, slots, colors, picked, tuple(set(later.palette_indices.tolist())))

    def titles(self, later: Coloring, later_names: list[str]) -> list[str]:
        """Return what to call each community of the start. One that goes on is called as its successor is."""
        numbers = self.coloring_beside(later).slots.tolist()
        return [
            later_names[successor] if successor >= 0 else _title(name, number)
            for name, number, successor in zip(
                self.start.names, numbers, self.successors.tolist(), strict=True
            )
        ]


_successions: WeakKeyDictionary[ls.Partition, Succession] = WeakKeyDictionary()


def succession_of(partition: ls.Partition) -> Succession | None:
    """Return what has become of a partition's start, or None if it has none."""
    settings = partition.internals.settings
    if settings is None or settings.start is None:
        return None
    if partition not in _successions:
        rules = rules_of(partition.network, settings)
        successors = successors_in(partition.labels, rules, partition.internals.names)
        start = ls.Partition(partition.network, rules.start, names=rules.names)
        successor_of = dict(zip(rules.names, successors.tolist(), strict=True))
        _successions[partition] = Succession(
            start,
            start_key(start),
            np.array([successor_of[name] for name in start.names], np.int64),
            moved_nodes(partition.labels, rules, successors),
            np.flatnonzero(rules.start == NEW),
        )
    return _successions[partition]


def start_key(start: ls.Partition) -> str:
    return digest("start", start.labels, start.names)


def inherited_names(coloring: Coloring) -> dict[int, str]:
    """Return the names that communities have from the start, or from nodes that are locked in them.

    A mere number is no name. Only one that is too high to be the community's number stays, as "Group 4711".
    """
    partition = coloring.partition
    settings = partition.internals.settings
    if settings is None or (settings.start is None and settings.fixed is None):
        return {}
    names = dict(enumerate(partition.names))
    if (succession := succession_of(partition)) is None:
        given = {entry[1] for entry in settings.fixed if isinstance(entry, tuple) and len(entry) == 2}
        return {
            label: name for label, name in names.items() if name in given and not _NUMBERED.fullmatch(name)
        }
    of_start = set(succession.start.names)
    return {
        label: _title(name, int(coloring.slots[label]))
        for label, name in names.items()
        if not name.isdecimal()
        or (name in of_start and not succession.is_low_number(name) and int(name) != coloring.slots[label])
    }


def _title(name: str, number: int) -> str:
    """Return what to call a community that has this name in the start, and is shown with this number."""
    if not name.isdecimal():
        return name
    return f"Community {number}" if int(name) == number else f"Group {name}"
