"""The layouts that go by community: groups of nodes, plain discs, and the sorted adjacency matrix.

All three order the communities by their slots, and not by their sizes, so that each keeps its place from one
result to the next. The unassigned nodes form a last group.
"""

import numpy as np
from numpy.typing import NDArray

from .places import GOLDEN_TURN, Places, as_points, place_discs
from .scene import Groups, Scene
from .ties import Ties

COMMUNITY_LAYOUTS = ("grouped", "discs", "matrix")

_MAX_FRAMED_BLOCKS = 500
# A group's radius is the square root of its number of nodes. This is added, for the dots on its rim.
_GROUP_PADDING = 0.6
_SCENE_RADIUS = 2.2  # as a multiple of the radius of one group of all nodes. It becomes 1 in the scene
_MIN_NODES_FOR_A_CENTRE = 6  # a smaller group is a single ring
_DISC_SHRINKAGE = 0.68  # a plain disc has this share of its group's radius, which leaves room for the ties


def grouped_scene(
    labels: NDArray[np.int64], slots: NDArray[np.int64], degrees: NDArray[np.int64], shown: NDArray[np.bool_]
) -> Scene:
    """Lay out each community as a round group, with its best-connected nodes in the middle."""
    order, classes, counts = _sort_by_community(labels, slots, degrees, shown)
    radii = np.sqrt(counts) + _GROUP_PADDING
    centres, unit = _centres(classes, slots, radii), _SCENE_RADIUS * np.sqrt(len(order))
    points = np.full((len(labels), 2), np.nan)
    points[order] = as_points(np.repeat(centres, counts) + _seats_on_rings(order, counts)) / unit
    groups = Groups(labels, classes, counts.astype(float), as_points(centres) / unit, radii / unit)
    return Scene("grouped", points, groups=groups)


def disc_scene(
    labels: NDArray[np.int64], slots: NDArray[np.int64], sizes: NDArray[np.float64] | None, ties: Ties
) -> Scene:
    """Lay out each community as one disc, where its group is in the layout "grouped".

    A disc's area follows its entry in `sizes`, or else its number of nodes. Each node's point is the centre
    of its disc.
    """
    in_order = np.append(np.argsort(slots), -1)
    counts = np.bincount(labels % len(in_order), minlength=len(in_order)).astype(float)
    classes = in_order[counts[in_order] > 0]
    # Sizes in any unit are scaled so that they add up to the number of nodes.
    areas, stated = counts.copy(), counts.copy()
    if sizes is not None and sizes.sum() > 0:
        areas[:-1], stated[:-1] = sizes * counts[:-1].sum() / sizes.sum(), sizes
    radii, unit = np.sqrt(areas[classes]), _SCENE_RADIUS * np.sqrt(len(labels))
    centres = np.full((len(in_order), 2), np.nan)
    centres[classes] = as_points(_centres(classes, slots, radii + _GROUP_PADDING)) / unit
    groups = Groups(labels, classes, stated[classes], centres[classes], _DISC_SHRINKAGE * radii / unit)
    return Scene("discs", centres[labels], groups=groups, ties=ties)


def matrix_scene(
    labels: NDArray[np.int64], slots: NDArray[np.int64], degrees: NDArray[np.int64], shown: NDArray[np.bool_]
) -> Scene:
    """Lay out the nodes along the diagonal of a matrix, with a frame around it and around each community."""
    order, classes, counts = _sort_by_community(labels, slots, degrees, shown)
    starts = np.cumsum(counts) - counts
    points = np.full((len(labels), 2), np.nan)
    points[order] = (np.arange(len(order))[:, None] + 0.5) * [1, -1]  # a cell is 1 wide, and rows run down
    unit_square = np.array([(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)])
    largest = np.argsort(-counts, kind="stable")[:_MAX_FRAMED_BLOCKS]
    blocks = [(0, len(order)), *zip(starts[largest], counts[largest], strict=True)]
    frames = [(start + size * unit_square) * [1.0, -1.0] for start, size in blocks]
    centres = (starts + counts / 2)[:, None] * [1, -1]
    groups = Groups(labels, classes, counts.astype(float), centres, counts / 2)
    return Scene(f"matrix {len(order)}", points, frames, is_matrix=True, groups=groups)


def _sort_by_community(
    labels: NDArray[np.int64], slots: NDArray[np.int64], degrees: NDArray[np.int64], shown: NDArray[np.bool_]
) -> tuple[NDArray[np.intp], NDArray[np.int64], NDArray[np.intp]]:
    """Return the shown nodes by slot and falling degree, and the label and the size of each run of them."""
    slot_of_node = np.append(slots, slots.max(initial=0) + 1)[labels]
    order = np.lexsort((-degrees, slot_of_node))
    order = order[shown[order]]
    _, starts, counts = np.unique(slot_of_node[order], return_index=True, return_counts=True)
    return order, labels[order[starts]], counts


def _centres(classes: NDArray[np.int64], slots: NDArray[np.int64], radii: NDArray[np.float64]) -> Places:
    """Return the centre of each group. The unassigned nodes take the direction that a slot of -1 would."""
    return place_discs(np.append(slots, -1)[classes], radii) if len(classes) else np.zeros(0, complex)


def _seats_on_rings(nodes: NDArray[np.intp], counts: NDArray[np.intp]) -> Places:
    """Return each node's offset from the centre of its group. `nodes` holds one group after the other.

    The nodes of a group fill rings from the inside out. Each node has a fixed direction of its own, and takes
    the seat on its ring that keeps the order of these directions. So when a node joins or leaves, the others
    move by about one seat. On a spiral, all later nodes would jump to the other side.
    """
    group, size = np.repeat(np.arange(len(counts)), counts), np.repeat(counts, counts)
    n_central = ((size == 1) | (size >= _MIN_NODES_FOR_A_CENTRE)).astype(int)
    rank = np.arange(len(nodes)) - np.repeat(np.cumsum(counts) - counts, counts) - n_central
    # Ring k has about 2πk seats, so the first k rings have πk(k + 1). Both lines below solve that for k.
    n_rings = np.maximum(np.round(np.sqrt(size / np.pi + 0.25) - 0.5), 1)
    share_inside = np.maximum(rank + 0.5, 0) / np.maximum(size - n_central, 1)
    ring = np.ceil(np.sqrt(share_inside * n_rings * (n_rings + 1) + 0.25) - 0.5)

    direction = nodes * GOLDEN_TURN % 1
    starts_ring = (np.diff(ring, prepend=-1) != 0) | (np.diff(group, prepend=-1) != 0)
    ring_index = np.cumsum(starts_ring) - 1
    n_seats = np.bincount(ring_index)
    seat = np.empty(len(nodes))
    seat[np.argsort(ring_index + direction)] = np.arange(len(nodes)) - np.flatnonzero(starts_ring)[ring_index]
    turn = seat / n_seats[ring_index]
    # Turn each ring as a whole, so that its nodes are in their own directions on average.
    turn += (np.bincount(ring_index, direction - turn) / n_seats)[ring_index]
    return np.asarray(np.sqrt(size) * ring / (n_rings + 0.3) * np.exp(2j * np.pi * turn))
