"""Working out which parcel of an atlas each node is.

Files list the parcels of one atlas in different orders, and a bare matrix does not state its own. The `_by_`
functions each look for one kind of evidence, and without any the standard order is assumed. The `_check_`
functions then refuse an order that the nodes' names or coordinates contradict.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError, quoted
from ..network import FROM_MATRIX
from .catalogue import MIN_PARCEL_SHARE, RIGHT_FIRST, Atlas, ParcelRows, coordinates_of
from .mni import is_in_mni_space, match_to_parcels
from .names import (
    are_in_17_network_order,
    glasser_area_in_name,
    hemisphere_in_name,
    is_17_network_name,
    is_schaefer_name,
    numbers_after_one_stem,
    stems_and_numbers,
    yeo_network_in_name,
)

_MAX_MEDIAN_DISTANCE = 15  # millimetres between the nodes' own coordinates and the centroids of their parcels
# Sources differ on the Yeo network of some parcels, so only this share of the nodes must agree with ours.
_MIN_AGREEMENT = 0.75


class ParcelOrder(NamedTuple):
    """Which parcel each node is.

    Attributes:
        parcels: For each node, its parcel's row in the atlas's table, or -1 if it is no parcel.
        reason: A sentence for the user that says how this is known, or what was assumed.
        is_settled: Whether there is evidence for it. If not, it is only the standard order.
    """

    parcels: ParcelRows
    reason: str
    is_settled: bool


def find_parcel_order(nodes: pd.DataFrame, atlas: Atlas, right_first: bool) -> ParcelOrder:
    """Return which parcel each node is. `right_first` matters only if the order has to be assumed.

    Raises:
        InputError: The nodes do not fit the atlas.
    """
    order = _by_column(nodes, atlas) or _by_area_names(nodes, atlas) or _by_7_network_numbers(nodes, atlas)
    if order is None and atlas.family == "Schaefer" and len(nodes) > atlas.size:
        is_parcel = has_schaefer_name(nodes)
        if is_parcel.sum() == atlas.size:  # and the other nodes lie outside the cortex
            cortical = find_parcel_order(nodes[is_parcel], atlas, right_first)
            parcels = np.full(len(nodes), -1)
            parcels[is_parcel] = cortical.parcels
            return cortical._replace(parcels=parcels)
    if order is None:
        if len(nodes) != atlas.size:
            raise _mismatch_error(
                f"{atlas.title} has {atlas.size:,} parcels, and the network has {len(nodes):,} nodes.",
                atlas,
                coordinates_would_help=False,
            )
        assumed = _by_convention(nodes, atlas, right_first)
        order = _by_coordinates(nodes, atlas, assumed) or assumed
    _check_hemispheres(nodes, atlas, order, right_first)
    _check_coordinates(nodes, atlas, order)
    if atlas.family == "Schaefer":
        _check_yeo_networks(nodes, atlas, order)
    if not (order.is_settled or _has_own_order(nodes)):
        raise _mismatch_error("The nodes are neither numbered nor the rows of a matrix.", atlas)
    return order


def _has_own_order(nodes: pd.DataFrame) -> bool:
    """Whether the nodes have an order to go by. Those of an edge list merely come as they are mentioned."""
    return (
        bool(nodes.attrs.get(FROM_MATRIX))
        or _ranks_from_ids(nodes) is not None
        or bool(has_schaefer_name(nodes).all())
    )


def has_schaefer_name(nodes: pd.DataFrame) -> NDArray[np.bool_]:
    """Return for each node whether its id or its label is like the name of one of Schaefer's parcels."""
    return np.asarray(np.any([list(map(is_schaefer_name, names)) for names in _name_lists(nodes)], axis=0))


def _standard_order(atlas: Atlas) -> str:
    return "7-network order" if atlas.family == "Schaefer" else "the atlas's order"


def _mismatch_error(statement: str, atlas: Atlas, coordinates_would_help: bool = True) -> InputError:
    """Return the error for nodes that cannot be placed, with advice on what would place them."""
    column = f"a column {atlas.column!r} of parcel numbers in {_standard_order(atlas)}"
    return InputError(
        statement,
        code="atlas-does-not-fit",
        advice="Add a node table with {columns}, or {leave_out:atlas}.",
        columns=f"MNI coordinates or {column}" if coordinates_would_help else column,
    )


def _name_lists(nodes: pd.DataFrame) -> list[list[str]]:
    """Return the nodes' ids as text, and then their labels if they have any."""
    labels = [nodes["label"]] if "label" in nodes.columns else []
    return [[str(name) for name in names] for names in (nodes.index, *labels)]


def _ranks_from_ids(nodes: pd.DataFrame) -> ParcelRows | None:
    """Return each node's rank if the ids count from 0 or 1, as "7" or "ROI_7" do, and otherwise None."""
    if (listed := numbers_after_one_stem(nodes.index)) is None:
        return None
    numbers = np.array(listed)
    first = numbers.min()
    counts_up = first <= 1 and (np.sort(numbers) - first == np.arange(len(nodes))).all()
    return numbers - first if counts_up else None


def _by_column(nodes: pd.DataFrame, atlas: Atlas) -> ParcelOrder | None:
    """Take the order from the node column that gives each node's parcel number, if there is one."""
    if atlas.column not in nodes.columns:
        return None
    numbers = pd.to_numeric(nodes[atlas.column], errors="coerce").to_numpy(float, na_value=np.nan)
    given = numbers[nodes[atlas.column].notna().to_numpy()]
    if len(np.intersect1d(given, np.arange(1, atlas.size + 1))) < len(given):
        raise InputError(
            f"The column {atlas.column!r} must hold numbers from 1 to {atlas.size}, each once.",
            code="atlas-does-not-fit",
        )
    if len(given) < MIN_PARCEL_SHARE * atlas.size:
        raise InputError(
            f"The column {atlas.column!r} names only {len(given)} of {atlas.size} parcels.",
            code="atlas-does-not-fit",
        )
    return ParcelOrder(
        np.nan_to_num(numbers).astype(np.intp) - 1,
        "The file says which parcel each node is.",
        is_settled=True,
    )


def _by_area_names(nodes: pd.DataFrame, atlas: Atlas) -> ParcelOrder | None:
    """Take the order from the names of Glasser's areas, if enough nodes have one."""
    if atlas.family != "Glasser":
        return None
    rows = {glasser_area_in_name(label): row for row, label in enumerate(atlas.table["label"])}
    for names in _name_lists(nodes):
        parcels = np.array([rows.get(glasser_area_in_name(name), -1) for name in names])
        found = parcels[parcels >= 0]
        if len(np.unique(found)) == len(found) >= MIN_PARCEL_SHARE * atlas.size:
            return ParcelOrder(parcels, "The names of the areas settle their order.", is_settled=True)
    return None


def _by_7_network_numbers(nodes: pd.DataFrame, atlas: Atlas) -> ParcelOrder | None:
    """Take the order of nodes with 17-network names from a column of their 7-network numbers.

    An atlas's own table may have such a column under any name. It is trusted if another column has the
    7-network names that go with those numbers.
    """
    if len(nodes) != atlas.size or not any(is_17_network_name(names[0]) for names in _name_lists(nodes)):
        return None
    networks = [
        [yeo_network_in_name(str(name)) for name in nodes[column]]
        for column in nodes.select_dtypes(exclude="number")
    ]
    for _, column in nodes.select_dtypes("number").items():
        parcels = np.nan_to_num(column.to_numpy(float, na_value=np.nan)).astype(np.intp) - 1
        if (
            np.array_equal(np.sort(parcels), np.arange(atlas.size))
            and list(atlas.table["yeo7"].iloc[parcels]) in networks
        ):
            return ParcelOrder(
                parcels, "The node table gives each parcel's 7-network number.", is_settled=True
            )
    return None


def _by_convention(nodes: pd.DataFrame, atlas: Atlas, right_first: bool) -> ParcelOrder:
    """Assume that the nodes are in the atlas's standard order, by their numbers or else as they come."""
    ranks = _ranks_from_ids(nodes)
    parcels = np.arange(atlas.size) if ranks is None else ranks
    if right_first:
        parcels = (parcels + atlas.size // 2) % atlas.size
    kind = _standard_order(atlas)
    if atlas.family == "Schaefer":
        kind += ", not the 17-network one"
    reason = f"Assumes {kind}, with the {'right' if right_first else 'left'} hemisphere first."
    return ParcelOrder(parcels, reason, is_settled=False)


def _by_coordinates(nodes: pd.DataFrame, atlas: Atlas, assumed: ParcelOrder) -> ParcelOrder | None:
    """Take the order from the nodes' coordinates, if all nodes have them in MNI space."""
    points = coordinates_of(nodes)
    if points is None or not np.isfinite(points).all() or not is_in_mni_space(points):
        return None
    return ParcelOrder(
        match_to_parcels(points, atlas, assumed.parcels),
        "The coordinates settle the parcels' order.",
        is_settled=True,
    )


def _check_coordinates(nodes: pd.DataFrame, atlas: Atlas, order: ParcelOrder) -> None:
    """Refuse an order that puts the nodes far from their own coordinates."""
    if (points := coordinates_of(nodes)) is None or not is_in_mni_space(points):
        return
    distances = np.linalg.norm(points - atlas.centroids[order.parcels], axis=1)[order.parcels >= 0]
    if np.isfinite(distances).any() and (median := np.nanmedian(distances)) > _MAX_MEDIAN_DISTANCE:
        raise InputError(
            f"The coordinates lie a median {median:.0f} mm from the parcels of {atlas.title} that the nodes "
            "would be.",
            code="atlas-does-not-fit",
            advice="Correct them, or {leave_out:atlas}.",
        )


def _disagreeing(
    names: list[str], read: Callable[[str], str | None], expected: list[str | None]
) -> list[int]:
    """Return the nodes whose name, as `read` understands it, contradicts what is `expected`.

    There are none unless at least half of the names state something.
    """
    stated = [read(name) for name in names]
    if 2 * stated.count(None) > len(stated):
        return []
    return [
        node
        for node, (theirs, ours) in enumerate(zip(stated, expected, strict=True))
        if theirs and ours and theirs != ours
    ]


def _atlas_values(atlas: Atlas, order: ParcelOrder, column: str) -> list[str | None]:
    """Return the value that a column of the atlas's table has for each node, or None without a parcel."""
    values = [*atlas.table[column], None]
    return [values[parcel] for parcel in order.parcels]


def _check_hemispheres(nodes: pd.DataFrame, atlas: Atlas, order: ParcelOrder, right_first: bool) -> None:
    """Refuse an order that puts a node in another hemisphere than its name or a column states."""
    expected = _atlas_values(atlas, order, "hemisphere")
    columns = [list(map(str, nodes[name])) for name in nodes.columns if "hemi" in name.lower()]
    for names in (*_name_lists(nodes), *columns):
        if wrong := _disagreeing(names, hemisphere_in_name, expected):
            is_mirrored = atlas.family == "Glasser" and not order.is_settled and len(wrong) == len(nodes)
            other = atlas.name if right_first else atlas.name + RIGHT_FIRST
            statement = (
                f"The node {quoted(_name_lists(nodes)[-1][wrong[0]])} is not in the "
                f"{expected[wrong[0]]} hemisphere, "
                f"where {atlas.title} would put it ({len(wrong):,} such in all)."
            )
            if not is_mirrored:
                raise _mismatch_error(statement, atlas)
            raise InputError(
                statement,
                code="atlas-does-not-fit",
                advice="Set {option:atlas} to {other}.",
                other=repr(other),
            )


def _check_yeo_networks(nodes: pd.DataFrame, atlas: Atlas, order: ParcelOrder) -> None:
    """Refuse an order that the Yeo networks in the nodes' names, or in a text column, contradict.

    If the order is only assumed, the nodes' own names must agree with it in full. Otherwise most must.
    """
    expected, in_order = _atlas_values(atlas, order, "yeo7"), np.argsort(order.parcels)
    own_names = _name_lists(nodes)
    columns = [list(map(str, nodes[name])) for name in nodes.select_dtypes(exclude="number").columns]
    for names in (*own_names, *columns):
        is_strict = names in own_names and not order.is_settled
        # 17-network names are harmless only once something has moved their nodes into the 7-network order.
        names_by_parcel = [names[node] for node in in_order if order.parcels[node] >= 0]
        if is_strict or are_in_17_network_order(names_by_parcel):
            example = next(filter(is_17_network_name, names), None)
            if example is not None:
                raise _mismatch_error(
                    f"Names such as {quoted(example)} are of Schaefer's 17-network order, which puts the "
                    "parcels elsewhere.",
                    atlas,
                )
        wrong = _disagreeing(names, yeo_network_in_name, expected)
        if is_strict and not wrong and yeo_network_in_name(names[0]):
            wrong = _out_of_sequence(names, in_order)
        tolerated = 0 if is_strict else (1 - _MIN_AGREEMENT) * len(nodes)
        if len(wrong) > tolerated:
            raise _mismatch_error(
                f"The nodes are not in the order of {atlas.title}: {quoted(names[wrong[0]])} stands where it "
                f"has {quoted(atlas.table['label'].iloc[order.parcels[wrong[0]]])}.",
                atlas,
            )


def _out_of_sequence(names: list[str], in_order: NDArray[np.intp]) -> list[int]:
    """Return the nodes after which the numbers in the names fail to rise.

    That happens when the names were sorted as text, which puts "Vis_14" before "Vis_2".
    """
    parts = stems_and_numbers(names[node] for node in in_order) or []
    return [
        in_order[rank]
        for rank, ((stem, number), (next_stem, next_number)) in enumerate(pairwise(parts))
        if stem == next_stem and number >= next_number
    ]
