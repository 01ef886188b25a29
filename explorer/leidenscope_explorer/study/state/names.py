"""Names and colours, which return whenever their communities do."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.partition import overlaps
from leidenscope.plotting.colors import Coloring, Labels

from .dataset import digest

_LONGEST_NAME = 200
_MOST_COLORINGS = 60


class Name(NamedTuple):
    """Given to these nodes, when they had this colour. An empty text takes a name away.

    One that was not typed is a group of a reference, and lends its text to the communities that resemble it.
    """

    text: str
    members: NDArray[np.intp]
    slot: int
    is_typed: bool = True


@dataclass(frozen=True, eq=False)
class Names:
    """All that the user named on one network, oldest first, and the colours of the last partitions seen."""

    given: tuple[Name, ...] = ()
    colorings: Mapping[str, Labels] = field(default_factory=dict)

    def naming(self, coloring: Coloring, community: int, text: str) -> "Names":
        members = np.flatnonzero(coloring.partition.labels == community)
        name = Name(text.strip()[:_LONGEST_NAME], members, int(coloring.slots[community]))
        others = (
            other for other in self.given if not (other.is_typed and np.array_equal(other.members, members))
        )
        return replace(self, given=(*others, name))

    def after(self, reference: ls.Partition) -> "Names":
        """From now on, call a community without a typed name after the group that it overlaps most."""
        order = np.argsort(reference.labels, kind="stable")
        members = np.split(order, np.cumsum(np.bincount(reference.labels + 1))[:-1])[1:]
        groups = (
            Name(text[:_LONGEST_NAME], nodes, 0, is_typed=False)
            for text, nodes in zip(reference.names, members, strict=True)
        )
        return replace(self, given=(*(name for name in self.typed.given if name.text), *groups))

    @property
    def typed(self) -> "Names":
        return replace(self, given=tuple(name for name in self.given if name.is_typed))

    def seeing(self, coloring: Coloring) -> "Names":
        key = digest(coloring.partition.labels)
        others = [(other, slots) for other, slots in self.colorings.items() if other != key]
        return replace(self, colorings=dict([*others[1 - _MOST_COLORINGS :], (key, coloring.slots)]))

    def texts(self, partition: ls.Partition) -> dict[int, str]:
        texts = {community: name.text for community, name in self._matches(partition).items()}
        stems = _resemblances(partition, [name for name in self.given if not name.is_typed])
        taken, uses = set(texts.values()), Counter(stems.values())
        spellings = {stem: _spellings(stem, is_shared=times > 1) for stem, times in uses.items()}
        for community in sorted(stems.keys() - texts.keys()):  # the largest first
            texts[community] = next(text for text in spellings[stems[community]] if text not in taken)
            taken.add(texts[community])
        return {community: text for community, text in texts.items() if text}

    def color(self, partition: ls.Partition, earlier: Coloring | None) -> Coloring:
        """As when it was last seen; else named communities as when named, and the rest like `earlier`."""
        slots = self.colorings.get(digest(partition.labels))
        if slots is not None and slots.shape == partition.sizes.shape:
            return Coloring(partition, slots)
        named = {community: name.slot for community, name in self._matches(partition).items()}
        return Coloring.like(partition, earlier, named)

    def _matches(self, partition: ls.Partition) -> dict[int, Name]:
        """A name goes to the community with most of its nodes and little else; of several, the closest."""
        if not self.given:
            return {}
        labels = partition.labels
        members, fits = np.bincount(labels + 1), []
        for age, name in enumerate(self.given):
            if not name.is_typed:
                continue
            slots, counts = np.unique(labels[name.members] + 1, return_counts=True)
            slot, shared = int(slots[counts.argmax()]), int(counts.max())
            if slot and 2 * shared > len(name.members) and 3 * shared > members[slot]:
                fits.append((shared / (len(name.members) + members[slot] - shared), age, slot - 1))
        return {community: self.given[age] for _, age, community in sorted(fits)}


def _resemblances(partition: ls.Partition, groups: Sequence[Name]) -> dict[int, str]:
    """The group with most of each community's nodes, or the two largest of a mixture."""
    if not groups:
        return {}
    labels, of_node = partition.labels, np.full(len(partition.labels), -1)
    for at, group in enumerate(groups):
        of_node[group.members] = at
    shares: dict[int, list[tuple[int, str]]] = {}
    for community, at, shared in zip(*(side.tolist() for side in overlaps(labels, of_node)), strict=True):
        text = groups[at].text
        shares.setdefault(community, []).append((shared, f"Group {text}" if text.isdecimal() else text))
    stems = {
        community: " + ".join(text for _, text in own[: 1 + _is_mixture([n for n, _ in own])])
        for community, own in shares.items()
    }
    if partition.cut_off:  # nodes without edges are put together only to meet the range
        alone = np.bincount(labels + 1, np.diff(partition.network.adjacency().indptr) == 0)[1:]
        stems |= dict.fromkeys(np.flatnonzero(2 * alone > np.bincount(labels + 1)[1:]).tolist(), "Isolated")
    return stems


def _is_mixture(shares: Sequence[int]) -> bool:
    """No group has most of the nodes, or a second has a third of them. `shares` descend."""
    return 2 * shares[0] <= sum(shares) or 3 * sum(shares[1:2]) >= sum(shares)


def _spellings(stem: str, is_shared: bool) -> Iterator[str]:
    yield from [stem] * (not is_shared)
    yield from (f"{stem} ({copy})" if stem[-1:].isdecimal() else f"{stem} {copy}" for copy in count(1))
