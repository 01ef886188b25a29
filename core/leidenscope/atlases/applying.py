"""Giving a network an atlas, and finding those that it could have."""

from typing import NamedTuple

from ..errors import InputError, counted
from ..messages import Message, find_message
from ..network import FROM_MATRIX, Network
from .catalogue import ATLASES, AXES, RIGHT_FIRST, Atlas, coordinates_of, placed_on, plausible_atlases
from .mni import is_in_mni_space
from .names import numbers_after_one_stem
from .ordering import named_as_schaefers, order_of


class AtlasMatch(NamedTuple):
    """`name` is a value of `atlas`. `order` says what it would assume, or else why it does not fit."""

    name: str
    title: str
    order: str
    is_settled: bool
    fits: bool = True


def with_atlas(network: Network, name: str) -> Network:
    """Ids and node order stay. So do the nodes' own columns, coordinates under another name."""
    atlas, nodes = ATLASES[name.removesuffix(RIGHT_FIRST)], network.nodes
    if (placed := placed_on(nodes)) is not None and placed[0] == atlas:
        return network
    order = order_of(nodes, atlas, name.endswith(RIGHT_FIRST))
    added = atlas.table.reindex(order.parcels + 1).set_axis(nodes.index)
    note = f"Coordinates, hemispheres and Yeo networks are those of {atlas.title}. {order.reason}"
    if (others := order.parcels < 0).any():
        note += f" It has no parcel for {counted(int(others.sum()), 'node')}."
        if (points := coordinates_of(nodes)) is not None and is_in_mni_space(points):
            added.loc[others, AXES] = points[others]
    if numbers_after_one_stem(nodes.index) is None:
        added = added.drop(columns="label")
    nodes = nodes.rename(columns={axis: f"{axis}_given" for axis in AXES})
    nodes = nodes.loc[:, ~nodes.columns.duplicated()]
    nodes = nodes.assign(**{column: added[column] for column in added.columns if column not in nodes.columns})
    message = Message(note, code="atlas" if order.is_settled else "assumed-parcel-order", atlas=atlas.title)
    return Network(
        nodes,
        network.internals.sources,
        network.internals.targets,
        network.internals.weights,
        [*network.notes, message],
    )


def has_assumed_order(network: Network, atlas: Atlas) -> bool:
    """Whether nothing confirmed the order of the parcels. A workspace keeps the note that says so."""
    note = find_message(network.notes, "assumed-parcel-order")
    return note is not None and note.values["atlas"] == atlas.title


def matching_atlases(network: Network) -> list[AtlasMatch]:
    """None for a network that has its atlas. A count alone suggests one only for weights or a matrix."""
    nodes, found = network.nodes, []
    if not plausible_atlases(len(nodes)) or placed_on(nodes) is not None:
        return []
    named = named_as_schaefers(nodes).sum()
    is_like_a_connectome = network.weighted or nodes.attrs.get(FROM_MATRIX) or named
    for atlas in plausible_atlases(len(nodes)):
        for right_first in (False, True)[: 1 + (atlas.family == "Glasser")]:
            name = atlas.name + RIGHT_FIRST * right_first
            try:
                order = order_of(nodes, atlas, right_first)
            except InputError as error:
                if atlas.family == "Schaefer" and atlas.size == named:
                    found.append(AtlasMatch(name, atlas.title, error.message, is_settled=False, fits=False))
                continue
            if order.is_settled:
                return [AtlasMatch(name, atlas.title, order.reason, is_settled=True)]
            if is_like_a_connectome:
                found.append(
                    AtlasMatch(name, atlas.title + ", right first" * right_first, order.reason, False)
                )
    return found
