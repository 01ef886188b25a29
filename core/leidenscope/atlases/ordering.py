"""Which parcel each node is. A matrix does not reveal that, so whatever else is known has its say."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError, quoted
from ..network import FROM_MATRIX
from .catalogue import LEAST_SHARE, RIGHT_FIRST, Atlas, Parcels, coordinates_of
from .mni import is_in_mni_space, matched
from .names import (
    area_in,
    follow_17_networks,
    is_of_17_networks,
    is_schaefers,
    network_in,
    numbers_after_one_stem,
    side_in,
    stems_and_numbers,
)

_MOST_MISS = 15  # millimetres, as a median, between coordinates and parcels that were settled otherwise
_LEAST_AGREEMENT = 0.75  # between two ways of giving parcels to Yeo's networks


class Order(NamedTuple):
    parcels: Parcels
    reason: str
    is_settled: bool


def order_of(nodes: pd.DataFrame, atlas: Atlas, right_first: bool) -> Order:
    order = _by_column(nodes, atlas) or _by_areas(nodes, atlas) or _by_both_namings(nodes, atlas)
    if (
        order is None
        and atlas.family == "Schaefer"
        and len(nodes) > atlas.size == (is_parcel := named_as_schaefers(nodes)).sum()
    ):
        order, parcels = order_of(nodes[is_parcel], atlas, right_first), np.full(len(nodes), -1)
        parcels[is_parcel] = order.parcels
        return order._replace(parcels=parcels)
    if order is None and len(nodes) != atlas.size:
        raise _misfit(
            f"{atlas.title} has {atlas.size:,} parcels, and the network has {len(nodes):,} nodes.",
            atlas,
            coordinates=False,
        )
    if order is None:
        assumed = _by_custom(nodes, atlas, right_first)
        order = _by_coordinates(nodes, atlas, assumed) or assumed
    _check_sides(nodes, atlas, order, right_first)
    _check_places(nodes, atlas, order)
    if atlas.family == "Schaefer":
        _check_networks(nodes, atlas, order)
    if not (order.is_settled or has_an_order(nodes)):
        raise _misfit("The nodes are neither numbered nor the rows of a matrix.", atlas)
    return order


def has_an_order(nodes: pd.DataFrame) -> bool:
    """An edge list has none of its own: its nodes come as they are first mentioned."""
    return (
        bool(nodes.attrs.get(FROM_MATRIX))
        or _counted(nodes) is not None
        or bool(named_as_schaefers(nodes).all())
    )


def named_as_schaefers(nodes: pd.DataFrame) -> NDArray[np.bool_]:
    return np.asarray(np.any([list(map(is_schaefers, names)) for names in _names(nodes)], axis=0))


def _usual_order(atlas: Atlas) -> str:
    return "7-network order" if atlas.family == "Schaefer" else "the atlas's order"


def _misfit(statement: str, atlas: Atlas, coordinates: bool = True) -> InputError:
    """Return the error for nodes that cannot be placed, with advice on what would place them."""
    column = f"a column {atlas.column!r} of parcel numbers in {_usual_order(atlas)}"
    return InputError(
        statement,
        code="atlas-does-not-fit",
        advice="Add a node table with {columns}, or {leave_out:atlas}.",
        columns=f"MNI coordinates or {column}" if coordinates else column,
    )


def _names(nodes: pd.DataFrame) -> list[list[str]]:
    labels = [nodes["label"]] if "label" in nodes.columns else []
    return [[str(name) for name in names] for names in (nodes.index, *labels)]


def _counted(nodes: pd.DataFrame) -> Parcels | None:
    """Each node's rank, where the ids count from 0 or 1, as '7' or 'ROI_7' do."""
    if (listed := numbers_after_one_stem(nodes.index)) is None:
        return None
    numbers = np.array(listed)
    first = numbers.min()
    return (
        numbers - first if first <= 1 and (np.sort(numbers) - first == np.arange(len(nodes))).all() else None
    )


def _by_column(nodes: pd.DataFrame, atlas: Atlas) -> Order | None:
    if atlas.column not in nodes.columns:
        return None
    numbers = pd.to_numeric(nodes[atlas.column], errors="coerce").to_numpy(float, na_value=np.nan)
    given = numbers[nodes[atlas.column].notna().to_numpy()]
    if len(np.intersect1d(given, np.arange(1, atlas.size + 1))) < len(given):
        raise InputError(
            f"The column {atlas.column!r} must hold numbers from 1 to {atlas.size}, each once.",
            code="atlas-does-not-fit",
        )
    if len(given) < LEAST_SHARE * atlas.size:
        raise InputError(
            f"The column {atlas.column!r} names only {len(given)} of {atlas.size} parcels.",
            code="atlas-does-not-fit",
        )
    return Order(np.nan_to_num(numbers).astype(np.intp) - 1, "The file says which parcel each node is.", True)


def _by_areas(nodes: pd.DataFrame, atlas: Atlas) -> Order | None:
    if atlas.family != "Glasser":
        return None
    rows = {area_in(label): row for row, label in enumerate(atlas.table["label"])}
    for names in _names(nodes):
        parcels = np.array([rows.get(area_in(name), -1) for name in names])
        found = parcels[parcels >= 0]
        if len(np.unique(found)) == len(found) >= LEAST_SHARE * atlas.size:
            return Order(parcels, "The names of the areas settle their order.", True)
    return None


def _by_both_namings(nodes: pd.DataFrame, atlas: Atlas) -> Order | None:
    """An atlas's table may give 17-network parcels their 7-network names and numbers too."""
    if len(nodes) != atlas.size or not any(is_of_17_networks(names[0]) for names in _names(nodes)):
        return None
    networks = [
        [network_in(str(name)) for name in nodes[column]] for column in nodes.select_dtypes(exclude="number")
    ]
    for _, column in nodes.select_dtypes("number").items():
        parcels = np.nan_to_num(column.to_numpy(float, na_value=np.nan)).astype(np.intp) - 1
        if (
            np.array_equal(np.sort(parcels), np.arange(atlas.size))
            and list(atlas.table["yeo7"].iloc[parcels]) in networks
        ):
            return Order(parcels, "The node table gives each parcel's 7-network number.", True)
    return None


def _by_custom(nodes: pd.DataFrame, atlas: Atlas, right_first: bool) -> Order:
    ranks = _counted(nodes)
    parcels = (np.arange(atlas.size) if ranks is None else ranks) + right_first * atlas.size // 2
    kind = _usual_order(atlas) + ", not the 17-network one" * (atlas.family == "Schaefer")
    reason = f"Assumes {kind}, with the {'right' if right_first else 'left'} hemisphere first."
    return Order(parcels % atlas.size, reason, False)


def _by_coordinates(nodes: pd.DataFrame, atlas: Atlas, assumed: Order) -> Order | None:
    points = coordinates_of(nodes)
    if points is None or not np.isfinite(points).all() or not is_in_mni_space(points):
        return None
    return Order(matched(points, atlas, assumed.parcels), "The coordinates settle the parcels' order.", True)


def _check_places(nodes: pd.DataFrame, atlas: Atlas, order: Order) -> None:
    if (points := coordinates_of(nodes)) is None or not is_in_mni_space(points):
        return
    misses = np.linalg.norm(points - atlas.centroids[order.parcels], axis=1)[order.parcels >= 0]
    if np.isfinite(misses).any() and (miss := np.nanmedian(misses)) > _MOST_MISS:
        raise InputError(
            f"The coordinates lie a median {miss:.0f} mm from the parcels of {atlas.title} that the nodes "
            "would be.",
            code="atlas-does-not-fit",
            advice="Correct them, or {leave_out:atlas}.",
        )


def _disagreeing(names: list[str], read: Callable[[str], str | None], truth: list[str | None]) -> list[int]:
    """The nodes whose name says otherwise. Nothing counts unless most names say something."""
    said = [read(name) for name in names]
    if 2 * said.count(None) > len(said):
        return []
    return [
        at for at, (one, other) in enumerate(zip(said, truth, strict=True)) if one and other and one != other
    ]


def _truth(atlas: Atlas, order: Order, column: str) -> list[str | None]:
    values = [*atlas.table[column], None]
    return [values[parcel] for parcel in order.parcels]


def _check_sides(nodes: pd.DataFrame, atlas: Atlas, order: Order, right_first: bool) -> None:
    truth = _truth(atlas, order, "hemisphere")
    columns = [list(map(str, nodes[name])) for name in nodes.columns if "hemi" in name.lower()]
    for names in (*_names(nodes), *columns):
        if wrong := _disagreeing(names, side_in, truth):
            is_other_way = atlas.family == "Glasser" and not order.is_settled and len(wrong) == len(nodes)
            other = atlas.name + RIGHT_FIRST * (not right_first)
            statement = (
                f"The node {quoted(_names(nodes)[-1][wrong[0]])} is not in the {truth[wrong[0]]} hemisphere, "
                f"where {atlas.title} would put it ({len(wrong):,} such in all)."
            )
            if not is_other_way:
                raise _misfit(statement, atlas)
            raise InputError(
                statement,
                code="atlas-does-not-fit",
                advice="Set {option:atlas} to {other}.",
                other=repr(other),
            )


def _check_networks(nodes: pd.DataFrame, atlas: Atlas, order: Order) -> None:
    truth, in_order = _truth(atlas, order, "yeo7"), np.argsort(order.parcels)
    own = _names(nodes)
    others = [list(map(str, nodes[name])) for name in nodes.select_dtypes(exclude="number").columns]
    for names in (*own, *others):
        is_strict = names in own and not order.is_settled
        is_17 = is_strict or follow_17_networks([names[at] for at in in_order if order.parcels[at] >= 0])
        if is_17 and (name := next(filter(is_of_17_networks, names), None)):
            raise _misfit(
                f"Names such as {quoted(name)} are of Schaefer's 17-network order, which puts the parcels "
                "elsewhere.",
                atlas,
            )
        wrong = _disagreeing(names, network_in, truth)
        if is_strict and not wrong and network_in(names[0]):
            parts = stems_and_numbers(names[at] for at in in_order) or []
            falls = (one[0] == other[0] and one[1] >= other[1] for one, other in pairwise(parts))
            wrong = [in_order[at] for at, is_fall in enumerate(falls) if is_fall]  # as sorting by name does
        if len(wrong) > (0 if is_strict else (1 - _LEAST_AGREEMENT) * len(nodes)):
            raise _misfit(
                f"The nodes are not in the order of {atlas.title}: {quoted(names[wrong[0]])} stands where it "
                f"has {quoted(atlas.table['label'].iloc[order.parcels[wrong[0]]])}.",
                atlas,
            )
