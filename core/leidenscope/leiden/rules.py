"""The one place that says whether a move is allowed, and what it costs, beside the size range.

A kernel gathers a node's weight to each community, and `weigh_moves` then changes those weights: it takes off
what the rules charge for the node being there, and bars a community with minus infinity. The kernel chooses
as it would without rules, and reports the move to `record_move`. A kernel that is given None for its
`MoveRules` is compiled apart, so searches without rules pay nothing.

Apart from connectedness, rules are not hard limits. Like the size range in `annealing.py`, each has a penalty
and a price that rises while it is broken. `exchanging.py` makes only moves that keep all of them.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .branches import BranchScratch, find_branch, move_tracked
from .compiler import inline
from .graph import CommunityLinks, Floats, Graph, Indices, Totals, clear_links, mark_candidate
from .quality import Limits, distance_to_range
from .rng import Generator, random_below

CHARGE, REWARD = 0, 1  # the two prices of a range: for being above it, and for being below
N_MOVED, MOVE_PRICE = 0, 1  # the entries of `Origins.account`
_APART_PRICE_GROWTH = 1.3  # in each sweep that ends with two nodes of the list in one community


class Connectedness(NamedTuple):
    """The rule that communities stay in one piece.

    `stray_cost` is the charge for a node that has no edge in its community. It is infinite if that is barred,
    and 0 if pieces are allowed. Unless it is 0, a node that leaves takes its branch along (`branches.py`).
    """

    stray_cost: float
    scratch: BranchScratch


class Origins(NamedTuple):
    """Where the nodes were in an earlier partition, and what it costs that they be elsewhere.

    A node may stand for several of the network's, so it has the entries `offsets[node]:offsets[node + 1]`.
    Each says that `count` of them were in `community`. `offsets` is empty without an earlier partition.

    `account` holds the number of moves, and the price of one. With an infinite `max_moves` that price is
    constant. `stiffness`, here and below, is the weight of the penalty as a multiple of that on sizes.
    """

    offsets: Indices
    community: Indices
    count: Floats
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


class MoveRules(NamedTuple):
    """All rules on the moves of one graph's nodes. The arrays of a rule that is not in use are empty.

    Attributes:
        connectedness: That communities stay in one piece.
        origins: The cost of leaving an earlier community.
        sums: The bounds on sums.
        apart: The nodes that are kept apart.
        is_held: Marks the nodes that may not move.
        needy: Scratch space for a list of communities that need nodes or have room. Its first entry is
            their number. A node may move to one of them without an edge.
    """

    connectedness: Connectedness
    origins: Origins
    sums: Sums
    apart: Separation
    is_held: NDArray[np.uint8]
    needy: Indices


# Whether a move is allowed.


@inline
def is_held(rules: MoveRules, node: int) -> bool:
    return len(rules.is_held) > 0 and rules.is_held[node] != 0


@inline
def keeps_connected(weight: float) -> bool:
    """Whether a community stays in one piece when it is joined by a node that has this weight to it."""
    return weight > 0


@inline
def joining_cost(stray_cost: float, weight: float) -> float:
    """Return what connectedness charges a node that has this weight to its community."""
    return 0.0 if keeps_connected(weight) else stray_cost


@inline
def count_movers(rules: MoveRules, graph: Graph, labels: Indices, node: int) -> int:
    """Return how many nodes move if this one does, or 0 if it cannot. Several are listed as its branch."""
    stray_cost, scratch = rules.connectedness
    if stray_cost == 0.0:
        return 1
    length = find_branch(graph, labels, node, scratch)
    for position in range(1, length):
        if is_held(rules, scratch.branch[position]):
            return 0
    return length


# What a move costs.


@inline
def weigh_moves(
    rules: MoveRules,
    graph: Graph,
    labels: Indices,
    totals: Totals,
    links: CommunityLinks,
    found: int,
    node: int,
    stiffness: float,
    generator: Generator,
) -> int:
    """Take what the rules charge off the node's weight to each community; return how many `links` lists now.

    Its home, its earlier communities and one that is needy are listed too. With a `stiffness` of 0, nothing
    is charged for sums or clashes.
    """
    home, origins, stray_cost = labels[node], rules.origins, rules.connectedness.stray_cost
    first, end = _entries(origins.offsets, node)
    found = mark_candidate(links, found, home)
    if len(rules.needy) > 0 and rules.needy[0] > 0:
        needy = rules.needy[1 + random_below(generator, rules.needy[0])]
        found = mark_candidate(links, found, needy) if totals.nodes[needy] > 0 else found
    for entry in range(first, end):
        if totals.nodes[origins.community[entry]] > 0:
            found = mark_candidate(links, found, origins.community[entry])

    has_penalty = stiffness > 0.0 and (len(rules.sums.least) > 0 or len(rules.apart.lists) > 0)
    for position in range(found if has_penalty or stray_cost > 0.0 else 0):
        community = links.touched[position]
        cost = joining_cost(stray_cost, links.weight[community])
        is_alone = totals.nodes[community] == (community == home)
        if is_alone or (community == home and cost == math.inf):  # staying is always allowed
            cost = 0.0
        if has_penalty:
            cost += _penalty_in(rules, labels, totals, node, community, stiffness)
        links.weight[community] -= cost
    for entry in range(first, end):
        if totals.nodes[origins.community[entry]] > 0:
            links.weight[origins.community[entry]] += _pull(origins, node, home, entry, stiffness)
    return found


@inline
def move_with_branch(
    rules: MoveRules,
    graph: Graph,
    labels: Indices,
    totals: Totals,
    inside: Floats,
    length: int,
    target: int,
    stiffness: float,
) -> float:
    """Move the `length` nodes that `count_movers` has listed, and return the gain less what rules charge."""
    origins, (stray_cost, scratch), gain = rules.origins, rules.connectedness, 0.0
    if length > 0 and stray_cost < math.inf:
        gain -= length * joining_cost(stray_cost, _strongest_edge(graph, labels, scratch.branch[0], target))
    for position in range(length):
        node = scratch.branch[position]
        home = labels[node]
        gain += _penalty_in(rules, labels, totals, node, home, stiffness)
        gain -= _penalty_in(rules, labels, totals, node, target, stiffness)
        first, end = _entries(origins.offsets, node)
        for entry in range(first, end):
            sign = int(origins.community[entry] == target) - int(origins.community[entry] == home)
            gain += sign * _pull(origins, node, home, entry, stiffness)
        record_move(rules, node, home, target)
        gain += move_tracked(graph, labels, totals, inside, node, target)
    return gain


@inline
def _strongest_edge(graph: Graph, labels: Indices, node: int, community: int) -> float:
    strongest = 0.0
    for edge in range(graph.offsets[node], graph.offsets[node + 1]):
        strongest = max(strongest, graph.weights[edge] * (labels[graph.neighbours[edge]] == community))
    return strongest


@inline
def _entries(offsets: Indices, node: int) -> tuple[np.uint32, np.uint32]:
    """Return where the node's entries begin and end. It has none if `offsets` is empty."""
    if len(offsets) == 0:
        return np.uint32(0), np.uint32(0)
    return offsets[node], offsets[node + 1]


@inline
def _penalty(excess: float, price: float, stiffness: float) -> float:
    """Return the augmented Lagrangian's penalty for an amount that lies `excess` beyond its limit."""
    return max(price + stiffness * excess, 0.0) ** 2 / (2 * stiffness)


@inline
def _penalty_in(
    rules: MoveRules, labels: Indices, totals: Totals, node: int, community: int, stiffness: float
) -> float:
    """Return what sums and clashes charge for the node being in a community, against its being in none."""
    sums, apart, is_member, cost = rules.sums, rules.apart, labels[node] == community, 0.0
    for bound in range(len(sums.least)):
        value, firmness = sums.values[node, bound], stiffness * sums.stiffness[bound]
        others = sums.sums[community, bound] - value * is_member
        charge, reward = sums.prices[community, bound, CHARGE], sums.prices[community, bound, REWARD]
        if value != 0.0:
            cost += _penalty(others + value - sums.most[bound], charge, firmness)
            cost -= _penalty(others - sums.most[bound], charge, firmness)
            cost += _penalty(sums.least[bound] - others - value, reward, firmness)
            cost -= _penalty(sums.least[bound] - others, reward, firmness)
    first, end = _entries(apart.offsets, node)
    for entry in range(first, end):
        price = apart.prices[apart.lists[entry]] + stiffness * apart.stiffness
        cost += price * _clashes_in_list(apart, labels, apart.lists[entry], node, community)
    return cost


@inline
def _pull(origins: Origins, node: int, home: int, entry: int, stiffness: float) -> float:
    """Return what it is worth that the node be in the earlier community of one of its entries."""
    price, firmness = origins.account[MOVE_PRICE], stiffness * origins.stiffness
    if origins.max_moves == math.inf or firmness == 0.0:
        return float(price * origins.count[entry])
    excess = origins.account[N_MOVED] + _count_from(origins, node, home) - origins.max_moves
    return _penalty(excess, price, firmness) - _penalty(excess - origins.count[entry], price, firmness)


@inline
def _count_from(origins: Origins, node: int, community: int) -> float:
    """Return how many of the nodes that this one stands for were in a community."""
    count, (first, end) = 0.0, _entries(origins.offsets, node)
    for entry in range(first, end):
        count += origins.count[entry] * (origins.community[entry] == community)
    return count


@inline
def _clashes_in_list(apart: Separation, labels: Indices, index: int, node: int, community: int) -> int:
    clashes = 0
    for position in range(apart.starts[index], apart.starts[index + 1]):
        other = apart.members[position]
        clashes += (labels[other] == community) & (other != node)
    return clashes


# Keeping the accounts.


@inline
def open_accounts(rules: MoveRules, labels: Indices) -> None:
    """Work out the sums of all communities, which `record_move` then keeps up to date."""
    sums = rules.sums
    for bound in range(len(sums.least)):
        for community in range(len(sums.sums)):
            sums.sums[community, bound] = 0.0
        for node in range(len(labels)):
            sums.sums[labels[node], bound] += sums.values[node, bound]


@inline
def record_move(rules: MoveRules, node: int, home: int, target: int) -> None:
    """Note that a node goes from `home` to `target`."""
    sums, origins = rules.sums, rules.origins
    for bound in range(len(sums.least)):
        sums.sums[home, bound] -= sums.values[node, bound]
        sums.sums[target, bound] += sums.values[node, bound]
    origins.account[N_MOVED] += _count_from(origins, node, home) - _count_from(origins, node, target)


@inline
def update_prices(
    rules: MoveRules, labels: Indices, totals: Totals, links: CommunityLinks, step: float
) -> bool:
    """Let each price follow its rule's violation, and return whether all of these rules are met.

    `step` is the change of a price on sizes for each unit of violation. `links` is scratch space.
    """
    sums, origins, apart = rules.sums, rules.origins, rules.apart
    are_met = origins.account[N_MOVED] <= origins.max_moves
    if origins.max_moves < math.inf:
        change = step * origins.stiffness * (origins.account[N_MOVED] - origins.max_moves)
        origins.account[MOVE_PRICE] = max(origins.account[MOVE_PRICE] + change, 0.0)
    for bound in range(len(sums.least)):
        for community in range(len(sums.sums)):
            total, rate = sums.sums[community, bound], step * sums.stiffness[bound]
            for side, excess in ((CHARGE, total - sums.most[bound]), (REWARD, sums.least[bound] - total)):
                if totals.nodes[community] > 0 and excess > -math.inf:
                    price = sums.prices[community, bound, side]
                    sums.prices[community, bound, side] = max(price + rate * excess, 0.0)
                    are_met &= excess <= 0.0
    for index in range(len(apart.prices)):
        found = 0
        for position in range(apart.starts[index], apart.starts[index + 1]):
            found = mark_candidate(links, found, labels[apart.members[position]])
        clear_links(links, found)
        if found < apart.starts[index + 1] - apart.starts[index]:
            apart.prices[index] = _APART_PRICE_GROWTH * apart.prices[index] + step * apart.stiffness
            are_met = False
    return bool(are_met)


@inline
def list_needy(rules: MoveRules, totals: Totals, limits: Limits) -> None:
    """List the communities that are below a lower limit, or if there are none, those that have room."""
    sums, needy, n_listed = rules.sums, rules.needy, 0
    if len(needy) == 0:
        return
    for lists_roomy in (False, True):
        for community in range(len(totals.nodes)):
            is_short, has_room = (
                totals.size[community] < limits.min_size,
                totals.size[community] < limits.max_size,
            )
            for bound in range(len(sums.least)):
                is_short |= sums.sums[community, bound] < sums.least[bound]
            if totals.nodes[community] > 0 and (has_room if lists_roomy else is_short):
                n_listed += 1
                needy[n_listed] = community
        if n_listed > 0:
            break
    needy[0] = n_listed


# Whether the rules are met.


@inline
def is_within_limits(rules: MoveRules, totals: Totals, limits: Limits, community: int) -> bool:
    """Whether a community is empty, or else within the size range and all bounds."""
    sums, is_within = rules.sums, distance_to_range(totals.size[community], limits) == 0.0
    for bound in range(len(sums.least)):
        is_within &= sums.least[bound] <= sums.sums[community, bound] <= sums.most[bound]
    return bool(is_within or totals.nodes[community] == 0)


@inline
def has_clash(rules: MoveRules, labels: Indices, node: int) -> bool:
    """Whether the node shares its community with one from which it is to be kept apart."""
    first, end = _entries(rules.apart.offsets, node)
    for entry in range(first, end):
        if _clashes_in_list(rules.apart, labels, rules.apart.lists[entry], node, labels[node]) > 0:
            return True
    return False


@inline
def has_too_many_moves(rules: MoveRules) -> bool:
    return bool(rules.origins.account[N_MOVED] > rules.origins.max_moves)
