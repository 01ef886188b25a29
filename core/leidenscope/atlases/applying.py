"""Giving a network an atlas, and finding the atlases that it could have."""

from typing import NamedTuple

from ..errors import InputError, counted
from ..messages import Message, find_message
from ..network import FROM_MATRIX, Network
from .catalogue import ATLASES, AXES, RIGHT_FIRST, Atlas, atlas_and_parcels, coordinates_of, plausible_atlases
from .mni import is_in_mni_space
from .names import numbers_after_one_stem
from .ordering import find_parcel_order, has_schaefer_name


class AtlasMatch(NamedTuple):
    """An atlas that a network may have, for the page to suggest.

    Attributes:
        name: The value of the option `atlas` that applies it.
        title: Its name for people, such as "Schaefer 200".
        order: A sentence that says how the order of the parcels is known or assumed, or why it does not fit.
        is_settled: Whether the network's own data confirm that order.
        fits: False if the nodes are named after this atlas, and yet it cannot be applied.
    """

    name: str
    title: str
    order: str
    is_settled: bool
    fits: bool = True


def with_atlas(network: Network, name: str) -> Network:
    """Return the network with its parcels' coordinates, hemispheres and Yeo networks in the node table.

    The ids, the order of the nodes and their own columns stay. Their own coordinates become `x_given` and so
    on. Nodes that only have numbers also get their parcels' labels.

    Raises:
        InputError: The nodes do not fit the atlas.
    """
    atlas, nodes = ATLASES[name.removesuffix(RIGHT_FIRST)], network.nodes
    current = atlas_and_parcels(nodes)
    if current is not None and current[0] == atlas:
        return network
    order = find_parcel_order(nodes, atlas, right_first=name.endswith(RIGHT_FIRST))
    added = atlas.table.reindex(order.parcels + 1).set_axis(nodes.index)
    note = f"Coordinates, hemispheres and Yeo networks are those of {atlas.title}. {order.reason}"
    has_no_parcel = order.parcels < 0
    if has_no_parcel.any():
        note += f" It has no parcel for {counted(int(has_no_parcel.sum()), 'node')}."
        points = coordinates_of(nodes)
        if points is not None and is_in_mni_space(points):
            added.loc[has_no_parcel, AXES] = points[has_no_parcel]
    if numbers_after_one_stem(nodes.index) is None:
        added = added.drop(columns="label")
    nodes = nodes.rename(columns={axis: f"{axis}_given" for axis in AXES})
    nodes = nodes.loc[:, ~nodes.columns.duplicated()]
    nodes = nodes.assign(**{column: added[column] for column in added.columns if column not in nodes.columns})
    message = Message(note, code="atlas" if order.is_settled else "assumed-parcel-order", atlas=atlas.title)
    internals = network.internals
    return Network(nodes, internals.sources, internals.targets, internals.weights, [*network.notes, message])


def has_assumed_order(network: Network, atlas: Atlas) -> bool:
    """Whether nothing confirmed the order of the parcels. A workspace keeps the note that says so."""
    note = find_message(network.notes, "assumed-parcel-order")
    return note is not None and note.values["atlas"] == atlas.title


def matching_atlases(network: Network) -> list[AtlasMatch]:
    """Return the atlases to suggest for a network. The list is empty if the network has one already.

    An atlas that the network's data confirm is the only suggestion. The number of nodes alone suggests one
    only if the network looks like a brain's: it has weights, came from a matrix, or has Schaefer's names.
    """
    nodes = network.nodes
    if not plausible_atlases(len(nodes)) or atlas_and_parcels(nodes) is not None:
        return []
    n_schaefer_names = has_schaefer_name(nodes).sum()
    may_be_a_brain = network.weighted or nodes.attrs.get(FROM_MATRIX) or n_schaefer_names > 0
    matches = []
    for atlas in plausible_atlases(len(nodes)):
        variants = [(atlas.name, atlas.title)]
        if atlas.family == "Glasser":  # which is in use with either hemisphere first
            variants.append((atlas.name + RIGHT_FIRST, f"{atlas.title}, right first"))
        for name, title in variants:
            try:
                order = find_parcel_order(nodes, atlas, right_first=name.endswith(RIGHT_FIRST))
            except InputError as error:
                if atlas.family == "Schaefer" and atlas.size == n_schaefer_names:
                    matches.append(AtlasMatch(name, title, error.message, is_settled=False, fits=False))
                continue
            if order.is_settled:
                return [AtlasMatch(name, atlas.title, order.reason, is_settled=True)]
            if may_be_a_brain:
                matches.append(AtlasMatch(name, title, order.reason, is_settled=False))
    return matches
