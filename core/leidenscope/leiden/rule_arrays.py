"""The rules on moves, as the arrays that kernels take. `rules.py` applies them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .branches import BranchScratch
from .compiler import inline
from .graph import Floats, Indices

CHARGE, REWARD = 0, 1  # the two prices of a range: for being above it, and for being below
N_MOVED, MOVE_PRICE = 0, 1  # the entries of `Origins.account`


class Connectedness(NamedTuple):
    """The rule that communities stay in one piece.

    A *stray* has no edge in its community. `cutting_cost` is the charge for a move that makes one, and
    `stray_cost` is what a node that is one already pays wherever it has no edge. Each is infinite if that is
    barred, and 0 if pieces are allowed. Otherwise a node that leaves takes its branch along (`branches.py`).
    """

    cutting_cost: float
    stray_cost: float
    scratch: BranchScratch


class Origins(NamedTuple):
    """Where the nodes were in an earlier partition, and what it costs that they be elsewhere.

    A node may stand for several of the network's, so it has the entries `offsets[node]:offsets[node + 1]`.
    Each says that `n_nodes` of them were in `community`. `offsets` is empty without an earlier partition.

    `account` holds the number of moves, and the price of one. With an infinite `max_moves` that price is
    constant. `stiffness`, here and below, is the weight of the penalty as a multiple of that on sizes.
    """

    offsets: Indices
    community: Indices
    n_nodes: Floats
    max_moves: float
    stiffness: float
    account: Floats


class Sums(NamedTuple):
    """Bounds on each community's sum of some values. The second axis of `values` and `sums` is the bound."""

    values: Floats  # by node
    least: Floats
    most: Floats
    stiffness: Floats
    sums: Floats  # by community
    prices: Floats  # by community, bound, and CHARGE or REWARD


class Separation(NamedTuple):
    """Lists of nodes of which no two share a community. Two that do are a *clash*.

    A node is in `lists[offsets[node]:offsets[node + 1]]`, and a list holds
    `members[starts[list]:starts[list + 1]]`. `prices` has the price of a clash for each list.
    """

    offsets: Indices
    lists: Indices
    starts: Indices
    members: Indices
    stiffness: float
    prices: Floats


class Steering(NamedTuple):
    """The rules that only a steered search has. The arrays of one that is not in use are empty.

    Attributes:
        sums: The bounds on sums.
        apart: The nodes that are kept apart.
        is_held: Marks the nodes that may not move.
        needy: Scratch space for a list of communities that need nodes or have room. Its first entry is
            their number. A node may move to one of them without an edge.
    """

    sums: Sums
    apart: Separation
    is_held: NDArray[np.uint8]
    needy: Indices


class MoveRules(NamedTuple):
    """All rules on the moves of one graph's nodes.

    Numba leaves out the code for a None only where that is an argument. So helpers take `steering` by itself.
    """

    connectedness: Connectedness
    origins: Origins
    steering: Steering | None


@inline
def entries_of(offsets: Indices, node: int) -> tuple[np.uint32, np.uint32]:
    """Return where the node's entries begin and end. It has none if `offsets` is empty."""
    if len(offsets) == 0:
        return np.uint32(0), np.uint32(0)
    return offsets[node], offsets[node + 1]


@inline
def count_from(origins: Origins, node: int, community: int) -> float:
    """Return how many of the nodes that this one stands for were in a community."""
    count, (first, end) = 0.0, entries_of(origins.offsets, node)
    for entry in range(first, end):
        count += origins.n_nodes[entry] * (origins.community[entry] == community)
    return count


@inline
def clashes_in_list(apart: Separation, labels: Indices, index: int, node: int, community: int) -> int:
    """Return how many other nodes of one list are in a community."""
    clashes = 0
    for position in range(apart.starts[index], apart.starts[index + 1]):
        other = apart.members[position]
        clashes += (labels[other] == community) & (other != node)
    return clashes
