"""Names and colours, which return whenever their communities do."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls

from ..drawing.colors import Colored, Labels, overlaps
from .document import digest

_LONGEST_NAME = 200
_MOST_COLORINGS = 60


class Name(NamedTuple):
    """Given to these nodes, when they had this colour. An empty text takes a name away."""

    text: str
    members: NDArray[np.intp]
    slot: int
    is_typed: bool = True


@dataclass(frozen=True, eq=False)
class Names:
    """All that the user named on one network, oldest first, and the colours of the last partitions seen."""

    given: tuple[Name, ...] = ()
    colorings: Mapping[str, Labels] = field(default_factory=dict)

    def naming(self, colored: Colored, community: int, text: str) -> "Names":
        members = np.flatnonzero(colored.partition.labels == community)
        name = Name(text.strip()[:_LONGEST_NAME], members, int(colored.slots[community]))
        others = (other for other in self.given if not np.array_equal(other.members, members))
        return replace(self, given=(*others, name))

    def after(self, colored: Colored, reference: ls.Partition) -> "Names":
        """Name each community after the group that it overlaps most. Of earlier names, the typed stay."""
        labels, typed = (
            colored.partition.labels,
            replace(self, given=tuple(n for n in self.given if n.is_typed)),
        )
        own = typed.texts(colored.partition)
        groups: dict[int, str] = {}
        for community, group, _ in zip(
            *(side.tolist() for side in overlaps(labels, reference.labels)), strict=True
        ):
            groups.setdefault(community, reference.names[group][:_LONGEST_NAME])
        taken, uses, added = set(own.values()), Counter(groups.values()), []
        for community in sorted(groups.keys() - own.keys()):  # the largest first
            text = _free_name(groups[community], uses[groups[community]] > 1, taken)
            taken.add(text)
            added.append(
                Name(text, np.flatnonzero(labels == community), int(colored.slots[community]), False)
            )
        return replace(self, given=(*typed.given, *added))

    def seeing(self, colored: Colored) -> "Names":
        key = digest(colored.partition.labels)
        others = [(other, slots) for other, slots in self.colorings.items() if other != key]
        return replace(self, colorings=dict([*others[1 - _MOST_COLORINGS :], (key, colored.slots)]))

    def texts(self, partition: ls.Partition) -> dict[int, str]:
        return {community: name.text for community, name in self._matches(partition).items() if name.text}

    def color(self, partition: ls.Partition, earlier: Colored | None) -> Colored:
        """As when it was last seen; else named communities as when named, and the rest like `earlier`."""
        slots = self.colorings.get(digest(partition.labels))
        if slots is not None and slots.shape == partition.sizes.shape:
            return Colored(partition, slots)
        named = {community: name.slot for community, name in self._matches(partition).items()}
        return Colored.like(partition, earlier, named)

    def _matches(self, partition: ls.Partition) -> dict[int, Name]:
        """A name goes to the community with most of its nodes and little else; of several, the closest."""
        if not self.given:
            return {}
        labels = partition.labels
        members, fits = np.bincount(labels + 1), []
        for age, name in enumerate(self.given):
            slots, counts = np.unique(labels[name.members] + 1, return_counts=True)
            slot, shared = int(slots[counts.argmax()]), int(counts.max())
            if slot and 2 * shared > len(name.members) and 3 * shared > members[slot]:
                fits.append((shared / (len(name.members) + members[slot] - shared), age, slot - 1))
        ages = {community: age for _, age, community in sorted(fits) if not self.given[age].is_typed}
        typed = {community: age for _, age, community in sorted(fits) if self.given[age].is_typed}
        # What was typed goes before a reference's name, unless it only took an earlier name away.
        ages |= {at: age for at, age in typed.items() if self.given[age].text or age > ages.get(at, -1)}
        return {community: self.given[age] for community, age in ages.items()}


def _free_name(group: str, is_shared: bool, taken: set[str]) -> str:
    stem = f"Group {group}" if group.isdecimal() else group
    if not is_shared and stem not in taken:
        return stem
    texts = (f"{stem} ({copy})" if stem[-1:].isdecimal() else f"{stem} {copy}" for copy in count(1))
    return next(text for text in texts if text not in taken)
