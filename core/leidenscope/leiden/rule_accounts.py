"""Keeping the sums and the prices of the rules up to date, and measuring how far the rules are broken."""

import math

from .compiler import inline
from .graph import CommunityLinks, Indices, Totals, clear_links, mark_candidate
from .quality import Limits, distance_to_range
from .rule_arrays import (
    CHARGE,
    MOVE_PRICE,
    N_MOVED,
    REWARD,
    MoveRules,
    Origins,
    Steering,
    clashes_in_list,
    count_from,
    entries_of,
)

_APART_PRICE_GROWTH = 1.3  # in each sweep that ends with two nodes of the list in one community


@inline
def open_accounts(steering: Steering | None, labels: Indices) -> None:
    """Work out the sums of all communities, which `record_move` then keeps up to date."""
    if steering is None:
        return
    sums = steering.sums
    for bound in range(len(sums.least)):
        for community in range(len(sums.sums)):
            sums.sums[community, bound] = 0.0
        for node in range(len(labels)):
            sums.sums[labels[node], bound] += sums.values[node, bound]


@inline
def record_move(rules: MoveRules, node: int, home: int, target: int) -> None:
    """Note that a node goes from `home` to `target`."""
    origins = rules.origins
    origins.account[N_MOVED] += count_from(origins, node, home) - count_from(origins, node, target)
    _shift_sums(rules.steering, node, home, target)


@inline
def _shift_sums(steering: Steering | None, node: int, home: int, target: int) -> None:
    if steering is None:
        return
    sums = steering.sums
    for bound in range(len(sums.least)):
        sums.sums[home, bound] -= sums.values[node, bound]
        sums.sums[target, bound] += sums.values[node, bound]


@inline
def update_prices(
    steering: Steering | None,
    origins: Origins,
    labels: Indices,
    totals: Totals,
    links: CommunityLinks,
    step: float,
) -> bool:
    """Let each price follow its rule's violation, and return whether all of these rules are met.

    `step` is the change of a price on sizes for each unit of violation. `links` is scratch space.
    """
    if steering is None:
        return True
    sums, apart = steering.sums, steering.apart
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
def list_needy(steering: Steering | None, totals: Totals, limits: Limits) -> None:
    """List the communities that are below a lower limit, or if there are none, those that have room."""
    if steering is None:
        return
    sums, needy, n_listed = steering.sums, steering.needy, 0
    for lists_roomy in (False, True):
        for community in range(len(totals.nodes)):
            is_short = totals.size[community] < limits.min_size
            has_room = totals.size[community] < limits.max_size
            for bound in range(len(sums.least)):
                is_short |= sums.sums[community, bound] < sums.least[bound]
            if totals.nodes[community] > 0 and (has_room if lists_roomy else is_short):
                n_listed += 1
                needy[n_listed] = community
        if n_listed > 0:
            break
    needy[0] = n_listed


@inline
def breach(steering: Steering | None, totals: Totals, limits: Limits, community: int) -> float:
    """Return about how many nodes a community is from the size range and its bounds. An empty one has 0."""
    if totals.nodes[community] == 0:
        return 0.0
    distance = distance_to_range(totals.size[community], limits)
    if steering is not None:
        sums = steering.sums
        for bound in range(len(sums.least)):
            total, scale = sums.sums[community, bound], math.sqrt(sums.stiffness[bound])
            distance += scale * max(sums.least[bound] - total, total - sums.most[bound], 0.0)
    return distance


@inline
def count_clashes(steering: Steering | None, labels: Indices, node: int) -> int:
    """Return with how many nodes this one shares its community, although it is to be kept apart from them."""
    if steering is None:
        return 0
    clashes, (first, end) = 0, entries_of(steering.apart.offsets, node)
    for entry in range(first, end):
        clashes += clashes_in_list(steering.apart, labels, steering.apart.lists[entry], node, labels[node])
    return clashes


@inline
def excess_moves(rules: MoveRules) -> float:
    """Return by how many the moves exceed their limit."""
    return float(max(rules.origins.account[N_MOVED] - rules.origins.max_moves, 0.0))
