"""Passing the numbers, colours and typed names of communities through an edit.

Between two searches these go by overlap. An edit knows better: a community that loses most of its members by
hand is still the same community.
"""

from collections.abc import Mapping

import numpy as np

import leidenscope as ls
from leidenscope.partition import Labels
from leidenscope.plotting.colors import Coloring

from ..state.names import CommunityNames
from ..state.result import SearchResult


def predecessors_in(partition: ls.Partition, labels: Labels, n_earlier: int) -> dict[int, int]:
    """Return which of `labels` each community of the partition has. Those from `n_earlier` on are new."""
    communities, first_nodes = np.unique(partition.labels, return_index=True)
    pairs = zip(communities.tolist(), labels[first_nodes].tolist(), strict=True)
    return {community: label for community, label in pairs if 0 <= label < n_earlier}


def coloring_after(earlier: Coloring, partition: ls.Partition, predecessors: Mapping[int, int]) -> Coloring:
    """Give each community the number and the colour of its predecessor, and any other new ones."""
    identities = {community: earlier.identity_of(old) for community, old in predecessors.items()}
    return Coloring.for_partition(partition, earlier, identities)


def names_after(
    names: CommunityNames, earlier: SearchResult, edited: SearchResult, predecessors: Mapping[int, int]
) -> CommunityNames:
    """Return names with which each community has the typed name and the picked colour of its predecessor.

    Earlier assignments stay, so that undoing the edit brings back the names as they were.
    """
    typed = names.only_typed()
    before, by_overlap = typed.by_community(earlier.partition), typed.by_community(edited.partition)
    wanted = {community: before[old] for community, old in predecessors.items() if old in before}
    strays = {community: "" for community, text in by_overlap.items() if text in wanted.values()}
    for community, text in (strays | wanted).items():
        if by_overlap.get(community) != text:
            names = names.with_name(edited.coloring, community, text)
    picked = names.applied_to(edited).coloring.picked
    for community, old in predecessors.items():
        if (color := earlier.coloring.picked.get(old)) not in (None, picked.get(community)):
            names = names.with_color(edited.partition, community, str(color))
    return names
