"""The names, numbers and colours of communities, which come back whenever their communities do.

Every search labels its communities anew, so a name cannot belong to a label. It belongs to the nodes that
it was given to. In each new partition it goes to the community that matches those nodes, if there is one.
A colour that the user has picked does the same.

A community that continues one of the start has that one's number and colour, however many nodes have moved.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.overlaps import overlaps
from leidenscope.partition import Labels
from leidenscope.plotting.colors import Coloring, Identity, is_color
from leidenscope.plotting.contrast import UNCHOSEN

from .dataset import Dataset, digest
from .examples import EXAMPLES
from .result import SearchResult
from .start import Succession, start_key, succession_of

_MAX_NAME_LENGTH = 200
_MAX_COLORINGS = 60

Result = TypeVar("Result", bound=SearchResult)


class NameAssignment(NamedTuple):
    """A name, and the nodes that it was given to.

    Attributes:
        text: The name. An empty text takes a name away.
        members: The positions of the nodes.
        identity: The number and the automatic colour that their community had when it was named.
        is_typed: Whether the user typed it. Otherwise it is a group of a reference, and any communities
            that resemble this group are called after it.
    """

    text: str
    members: NDArray[np.intp]
    identity: Identity = Identity(0, 0)
    is_typed: bool = True


class ColorPick(NamedTuple):
    """A colour such as "#0a7cbf" that the user has picked, and the positions of the nodes that got it."""

    color: str
    members: NDArray[np.intp]


class KeptColoring(NamedTuple):
    """The slots and the automatic colours that a partition had when it was on show."""

    slots: Labels
    palette_indices: Labels


class ExampleGroups(NamedTuple):
    """The node column after whose groups an example calls its communities, and those groups."""

    column: str = ""
    groups: tuple[NameAssignment, ...] = ()

    @staticmethod
    def of(dataset: Dataset, column: str = "") -> "ExampleGroups":
        """Return those of a dataset that is an example, or else those in `column` if there is such a one."""
        if dataset.origin.kind == "example" and EXAMPLES[dataset.origin.name].names_communities:
            column = EXAMPLES[dataset.origin.name].reference or ""
        if column not in dataset.reference_columns:
            return ExampleGroups()
        return ExampleGroups(column, _groups_of(dataset.groups_in(column)))


@dataclass(frozen=True, eq=False)
class CommunityNames:
    """All the names and colours that a user gave on one network, and how the last partitions were shown.

    Attributes:
        assignments: The names, oldest first.
        colorings: The numbers and colours of each recent partition, by a digest of its labels, oldest first.
            Those of a start are under its `start_key`.
        picks: The picked colours, oldest first.
        example: The groups that name the communities until the user takes names from a reference. They are
            not the user's work.
        ranks_names_by_size: Whether "Visual 1" is larger than "Visual 2", whatever their numbers. That is so
            in work that releases up to 0.2.0 saved, until the user takes names from a reference again.
    """

    assignments: tuple[NameAssignment, ...] = ()
    colorings: Mapping[str, KeptColoring] = field(default_factory=dict)
    picks: tuple[ColorPick, ...] = ()
    example: ExampleGroups = field(default_factory=ExampleGroups)
    ranks_names_by_size: bool = False

    def with_name(self, coloring: Coloring, community: int, text: str) -> "CommunityNames":
        """Return a copy with a typed name for a community. It replaces one for the very same nodes."""
        members = np.flatnonzero(coloring.partition.labels == community)
        name = NameAssignment(text.strip()[:_MAX_NAME_LENGTH], members, coloring.identity_of(community))
        others = (
            other
            for other in self.assignments
            if not (other.is_typed and np.array_equal(other.members, members))
        )
        return replace(self, assignments=(*others, name))

    def with_names_from(self, reference: ls.Partition) -> "CommunityNames":
        """Return a copy that calls communities without a typed name after the groups of this reference."""
        typed = (name for name in self.assignments if name.is_typed and name.text)
        return replace(self, assignments=(*typed, *_groups_of(reference)), ranks_names_by_size=False)

    def with_color(self, partition: ls.Partition, community: int, color: str) -> "CommunityNames":
        """Return a copy with a picked colour for a community. An empty text brings back the automatic one.

        Raises:
            InputError: The colour is not written as "#rrggbb".
        """
        if not color:
            fits = _fits(partition, [pick.members for pick in self.picks])
            dropped = {index for index, fitting in fits if fitting == community}
            return replace(self, picks=tuple(pick for at, pick in enumerate(self.picks) if at not in dropped))
        if not is_color(color):
            raise ls.InputError("Write a colour as #rrggbb, such as #0a7cbf.")
        members = np.flatnonzero(partition.labels == community)
        others = (other for other in self.picks if not np.array_equal(other.members, members))
        return replace(self, picks=(*others, ColorPick(color.lower(), members)))

    def only_typed(self) -> "CommunityNames":
        """Return a copy without the names that came from a reference."""
        return replace(self, assignments=tuple(name for name in self.assignments if name.is_typed))

    def with_coloring(self, coloring: Coloring) -> "CommunityNames":
        """Return a copy that remembers the colours of this partition, in place of the oldest if need be."""
        latest: dict[str, Coloring | KeptColoring] = {}
        if (succession := succession_of(coloring.partition)) is not None:
            # A start keeps what its first result gave it, and stays recent for as long as it is in use.
            latest[succession.key] = self._kept_for(succession) or succession.coloring_beside(coloring)
        return self._keeping(latest | {digest(coloring.partition.labels): coloring})

    def with_start(self, start: Coloring) -> "CommunityNames":
        """Return a copy in which the communities that continue this start get its numbers and colours."""
        return self._keeping({start_key(start.partition): start})

    def _keeping(self, latest: Mapping[str, Coloring | KeptColoring]) -> "CommunityNames":
        others = [(key, kept) for key, kept in self.colorings.items() if key not in latest]
        added = [(key, KeptColoring(each.slots, each.palette_indices)) for key, each in latest.items()]
        return replace(self, colorings=dict([*others, *added][-_MAX_COLORINGS:]))

    def applied_to(self, result: Result) -> Result:
        """Return a result with these names and picked colours, which is the same object if it has them."""
        partition, slots = result.partition, result.coloring.slots
        if (picked := self._picked_colors(partition)) != result.coloring.picked:
            result = result.with_coloring(result.coloring.with_picked(picked))
        names = self.by_community(partition, slots)
        example_names = {}
        if all(name.is_typed for name in self.assignments):
            example_names = _names_after(self.example.groups, partition, slots, names)
        if (names, example_names) == (result.names, result.example_names):
            return result
        return replace(result, names=names, example_names=example_names)

    def by_community(self, partition: ls.Partition, slots: Labels | None = None) -> dict[int, str]:
        """Return the user's name for each community of this partition that has one. Typed names go first."""
        texts = {community: name.text for community, name in self._match_typed_names(partition).items()}
        groups = [name for name in self.assignments if not name.is_typed]
        texts |= _names_after(groups, partition, None if self.ranks_names_by_size else slots, texts)
        return {community: text for community, text in texts.items() if text}

    def coloring_for(
        self, partition: ls.Partition, earlier: Coloring | None, settled: Coloring | None = None
    ) -> Coloring:
        """Choose the numbers and colours of a partition. One that was on show recently gets the same again.

        Otherwise a named community gets those that it had when it was named, and the rest follow the
        `earlier` coloring. If that belongs to a passing result, which may have lacked a community, `settled`
        is the final one before it. A community that is much the same there gets its identity from there.
        Before all of that, a community that continues one of the start has that one's number and colour.
        """
        kept, picked = self.colorings.get(digest(partition.labels)), self._picked_colors(partition)
        recent = None
        if kept is not None and kept.slots.shape == partition.sizes.shape:
            earlier = recent = Coloring(partition, kept.slots, kept.palette_indices, picked)
        inherited = self._identities_from_start(partition, earlier)
        if recent is not None and all(recent.identity_of(at) == each for at, each in inherited.items()):
            return recent
        named = {community: name.identity for community, name in self._match_typed_names(partition).items()}
        lasting = {} if settled is None else settled.lasting_identities(partition)
        fixed: dict[int, Identity] = {}  # of two communities that ask for one number, the first gets it
        for community, identity in (*inherited.items(), *named.items(), *lasting.items()):
            fixed.setdefault(community, identity)
        return replace(Coloring.for_partition(partition, earlier, fixed), picked=picked)

    def _kept_for(self, succession: Succession) -> KeptColoring | None:
        kept = self.colorings.get(succession.key)
        return kept if kept is not None and kept.slots.shape == succession.successors.shape else None

    def _identities_from_start(
        self, partition: ls.Partition, earlier: Coloring | None
    ) -> dict[int, Identity]:
        """Return the number and colour of each community that has them from the start.

        A start that has not been shown yet has none, unless it calls its communities by low numbers. These
        are then their numbers, with the colours that they have in the `earlier` coloring.
        """
        if (succession := succession_of(partition)) is None:
            return {}
        if (kept := self._kept_for(succession)) is not None:
            return {
                later: Identity(int(kept.slots[start]), int(kept.palette_indices[start]))
                for start, later in succession.pairs()
            }
        color_of = {}
        if earlier is not None:
            color_of = dict(zip(earlier.slots.tolist(), earlier.palette_indices.tolist(), strict=True))
        return {
            later: Identity(int(name), color_of.get(int(name), UNCHOSEN))
            for start, later in succession.pairs()
            if succession.is_low_number(name := succession.start.names[start])
        }

    def _match_typed_names(self, partition: ls.Partition) -> dict[int, NameAssignment]:
        """Return the typed name of each community that has one."""
        typed = [name for name in self.assignments if name.is_typed]
        fits = _fits(partition, [name.members for name in typed])
        return {community: typed[index] for index, community in fits}

    def _picked_colors(self, partition: ls.Partition) -> dict[int, str]:
        """Return the picked colour of each community that has one."""
        fits = _fits(partition, [pick.members for pick in self.picks])
        return {community: self.picks[index].color for index, community in fits}


def _fits(partition: ls.Partition, node_sets: Sequence[NDArray[np.intp]]) -> list[tuple[int, int]]:
    """Return the index of each set of nodes that fits a community, with that community. The best comes last.

    A set fits a community that holds over half of its nodes, if these make up over a third of the community.
    The better of two fits has the higher Jaccard index, or else the later set.
    """
    if not node_sets:
        return []
    shifted = partition.labels + 1  # so that 0 stands for the unassigned nodes
    n_members, fits = np.bincount(shifted), []
    for index, nodes in enumerate(node_sets):
        labels, counts = np.unique(shifted[nodes], return_counts=True)
        label, shared = int(labels[counts.argmax()]), int(counts.max())
        if label > 0 and 2 * shared > len(nodes) and 3 * shared > n_members[label]:
            jaccard = shared / (len(nodes) + n_members[label] - shared)
            fits.append((jaccard, index, label - 1))
    return [(index, community) for _, index, community in sorted(fits)]


def _groups_of(reference: ls.Partition) -> tuple[NameAssignment, ...]:
    """Return the name and the nodes of each group of a reference."""
    by_group = np.argsort(reference.labels, kind="stable")
    group_ends = np.cumsum(np.bincount(reference.labels + 1))
    _unassigned, *members = np.split(by_group, group_ends[:-1])
    return tuple(
        NameAssignment(text[:_MAX_NAME_LENGTH], nodes, is_typed=False)
        for text, nodes in zip(reference.names, members, strict=True)
    )


def _names_after(
    groups: Sequence[NameAssignment], partition: ls.Partition, slots: Labels | None, typed: Mapping[int, str]
) -> dict[int, str]:
    """Name the communities that have no `typed` name after these groups, and give no name twice.

    Communities that resemble the same group are numbered, as in "Visual 1" and "Visual 2". That goes by their
    `slots`, so that they do not swap names as sizes change, or else from the largest.
    """
    stems, texts = _names_from_groups(partition, groups), {}
    taken, uses = set(typed.values()), Counter(stems.values())
    candidates = {stem: _numbered_names(stem, is_shared=times > 1) for stem, times in uses.items()}
    for community in sorted(stems.keys() - typed.keys(), key=None if slots is None else slots.__getitem__):
        texts[community] = next(text for text in candidates[stems[community]] if text not in taken)
        taken.add(texts[community])
    return texts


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
