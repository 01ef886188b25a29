"""Moving names, colours and references to another version of a network.

Throughout, `positions` has the place of each earlier node in the new network, or -1 if the node has left.
"""

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

import leidenscope as ls
from leidenscope.alignment import Positions, matching_positions

from .names import CommunityNames
from .origin import Upload


def positions_in(network: ls.Network, earlier: ls.Network) -> Positions:
    """Return the position that each node of `earlier` has in `network`, or -1."""
    return matching_positions(network.internals.nodes.index, earlier.internals.nodes.index)


def migrated_names(names: CommunityNames, positions: Positions) -> CommunityNames:
    """Return the typed names and the picked colours of which any node remains."""

    def migrated(members: Positions) -> Positions:
        moved = np.sort(positions[members])
        return moved[moved >= 0]

    typed = (name._replace(members=migrated(name.members)) for name in names.only_typed().assignments)
    picks = (pick._replace(members=migrated(pick.members)) for pick in names.picks)
    return CommunityNames(
        tuple(name for name in typed if len(name.members)),
        picks=tuple(pick for pick in picks if len(pick.members)),
    )


def merged_names(own: CommunityNames, carried: CommunityNames) -> CommunityNames:
    """Add carried names and colours to a version's own, which win where both are for the very same nodes.

    The numbers with which its partitions were shown so far are forgotten, in favour of the carried ones.
    """
    named = {name.members.tobytes() for name in own.only_typed().assignments}
    picked = {pick.members.tobytes() for pick in own.picks}
    names = (name for name in carried.assignments if name.members.tobytes() not in named)
    picks = (pick for pick in carried.picks if pick.members.tobytes() not in picked)
    return replace(
        own,
        assignments=(*names, *own.assignments),
        picks=(*picks, *own.picks),
        colorings={},
    )


def migrated_references(
    references: Mapping[str, ls.Partition], positions: Positions, network: ls.Network
) -> dict[str, ls.Partition]:
    """Return the same groups on the new network, for each reference of which any node remains."""
    migrated, remains = {}, positions >= 0
    for name, reference in references.items():
        group_names = np.array([*reference.names, ""], object)  # the label -1, for no group, picks the last
        labels = np.full(network.n_nodes, "", object)
        labels[positions[remains]] = group_names[reference.labels[remains]]
        file = Upload("labels.json", json.dumps(labels.tolist()).encode())
        with suppress(ls.InputError):  # none of its nodes is left
            migrated[name] = ls.read_partition(file.open(), network)
    return migrated
