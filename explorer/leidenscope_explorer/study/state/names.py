"""The names and colours of communities, which come back whenever their communities do.

Every search numbers its communities anew, so a name cannot belong to a number. It belongs to the nodes that
it was given to. In each new partition it goes to the community that matches those nodes, if there is one.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.partition import Labels, overlaps
from leidenscope.plotting.colors import Coloring

from .dataset import digest

_MAX_NAME_LENGTH = 200
_MAX_COLORINGS = 60


class NameAssignment(NamedTuple):
    """A name, and the nodes that it was given to.

    Attributes:
        text: The name. An empty text takes a name away.
        members: The positions of the nodes.
        slot: The place in the palette that their community had when it was named.
        is_typed: Whether the user typed it. Otherwise it is a group of a reference, and any communities
            that resemble this group are called after it.
    """

    text: str
    members: NDArray[np.intp]
    slot: int
    is_typed: bool = True


@dataclass(frozen=True, eq=False)
class CommunityNames:
    """All the names that a user gave on one network, and the colours of the last partitions on show.

    Attributes:
        assignments: The names, oldest first.
        colorings: The palette slots of each recent partition, by a digest of its labels, oldest first.
    """

    assignments: tuple[NameAssignment, ...] = ()
    colorings: Mapping[str, Labels] = field(default_factory=dict)

    def with_name(self, coloring: Coloring, community: int, text: str) -> "CommunityNames":
        """Return a copy with a typed name for a community. It replaces one for the very same nodes."""
        members = np.flatnonzero(coloring.partition.labels == community)
        name = NameAssignment(text.strip()[:_MAX_NAME_LENGTH], members, int(coloring.slots[community]))
        others = (
            other
            for other in self.assignments
            if not (other.is_typed and np.array_equal(other.members, members))
        )
        return replace(self, assignments=(*others, name))

    def with_names_from(self, reference: ls.Partition) -> "CommunityNames":
        """Return a copy that calls communities without a typed name after the groups of this reference."""
        by_group = np.argsort(reference.labels, kind="stable")
        group_ends = np.cumsum(np.bincount(reference.labels + 1))
        _unassigned, *members = np.split(by_group, group_ends[:-1])
        groups = (
            NameAssignment(text[:_MAX_NAME_LENGTH], nodes, slot=0, is_typed=False)
            for text, nodes in zip(reference.names, members, strict=True)
        )
        typed = (name for name in self.assignments if name.is_typed and name.text)
        return replace(self, assignments=(*typed, *groups))

    def only_typed(self) -> "CommunityNames":
        """Return a copy without the names that came from a reference."""
        return replace(self, assignments=tuple(name for name in self.assignments if name.is_typed))

    def with_coloring(self, coloring: Coloring) -> "CommunityNames":
        """Return a copy that remembers the colours of this partition, in place of the oldest if need be."""
        key = digest(coloring.partition.labels)
        others = [(other, slots) for other, slots in self.colorings.items() if other != key]
        return replace(self, colorings=dict([*others, (key, coloring.slots)][-_MAX_COLORINGS:]))

    def by_community(self, partition: ls.Partition) -> dict[int, str]:
        """Return the name of each community of this partition that has one.

        Typed names go first. Communities that resemble the same group of a reference are numbered, as in
        "Visual 1" and "Visual 2".
        """
        texts = {community: name.text for community, name in self._match_typed_names(partition).items()}
        stems = _names_from_groups(partition, [name for name in self.assignments if not name.is_typed])
        taken, uses = set(texts.values()), Counter(stems.values())
        candidates = {stem: _numbered_names(stem, is_shared=times > 1) for stem, times in uses.items()}
        for community in sorted(stems.keys() - texts.keys()):  # the largest first
            texts[community] = next(text for text in candidates[stems[community]] if text not in taken)
            taken.add(texts[community])
        return {community: text for community, text in texts.items() if text}

    def coloring_for(self, partition: ls.Partition, earlier: Coloring | None) -> Coloring:
        """Choose the colours of a partition. One that was on show recently gets the same colours again.

        Otherwise a named community gets the colour that it had when it was named, and the rest follow the
        `earlier` coloring.
        """
        slots = self.colorings.get(digest(partition.labels))
        if slots is not None and slots.shape == partition.sizes.shape:
            return Coloring(partition, slots)
        named = {community: name.slot for community, name in self._match_typed_names(partition).items()}
        return Coloring.for_partition(partition, earlier, named)

    def _match_typed_names(self, partition: ls.Partition) -> dict[int, NameAssignment]:
        """Return the typed name of each community that has one.

        A name fits a community that holds over half of the name's nodes, if these make up over a third of
        the community. Of several that fit, the one with the highest Jaccard index wins, and then the newest.
        """
        if not self.assignments:
            return {}
        shifted = partition.labels + 1  # so that 0 stands for the unassigned nodes
        n_members, fits = np.bincount(shifted), []
        for index, name in enumerate(self.assignments):
            if not name.is_typed:
                continue
            labels, counts = np.unique(shifted[name.members], return_counts=True)
            label, shared = int(labels[counts.argmax()]), int(counts.max())
            if label > 0 and 2 * shared > len(name.members) and 3 * shared > n_members[label]:
                jaccard = shared / (len(name.members) + n_members[label] - shared)
                fits.append((jaccard, index, label - 1))
        # The best fit comes last, and so overwrites the others.
        return {community: self.assignments[index] for _, index, community in sorted(fits)}


def _names_from_groups(partition: ls.Partition, groups: Sequence[NameAssignment]) -> dict[int, str]:
    """Call each community after the group that it overlaps most, or a mixture after two, as in "A + B"."""
    if not groups:
        return {}
    labels, group_of_node = partition.labels, np.full(len(partition.labels), -1)
    for index, group in enumerate(groups):
        group_of_node[group.members] = index
    # For each community, the number of nodes that it shares with a group and that group's name.
    shared_with: dict[int, list[tuple[int, str]]] = {}
    communities, indices, counts = (column.tolist() for column in overlaps(labels, group_of_node))
    for community, index, shared in zip(communities, indices, counts, strict=True):
        text = groups[index].text
        shared_with.setdefault(community, []).append((shared, f"Group {text}" if text.isdecimal() else text))
    names = {}
    for community, largest_first in shared_with.items():
        n_named = 2 if _is_mixture([shared for shared, _ in largest_first]) else 1
        names[community] = " + ".join(text for _, text in largest_first[:n_named])
    if partition.cut_off:  # nodes without edges are put together only to meet the range
        names |= dict.fromkeys(_mostly_isolated(partition), "Isolated")
    return names


def _mostly_isolated(partition: ls.Partition) -> list[int]:
    """Return the communities in which over half of the nodes have no edge."""
    is_isolated = np.diff(partition.network.adjacency().indptr) == 0
    n_isolated = np.bincount(partition.labels + 1, is_isolated)[1:]
    n_members = np.bincount(partition.labels + 1)[1:]
    return [int(community) for community in np.flatnonzero(2 * n_isolated > n_members)]


def _is_mixture(counts: Sequence[int]) -> bool:
    """Whether no group has over half of a community's nodes, or a second has a third. `counts` descend."""
    total = sum(counts)
    second = counts[1] if len(counts) > 1 else 0
    return 2 * counts[0] <= total or 3 * second >= total


def _numbered_names(stem: str, is_shared: bool) -> Iterator[str]:
    """Yield "Visual", "Visual 1", "Visual 2" and so on. If several share the stem, all get a number."""
    if not is_shared:
        yield stem
    for index in count(1):
        yield f"{stem} ({index})" if stem[-1:].isdecimal() else f"{stem} {index}"
