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
    clashes_in_list,
    count_from,
    entries_of,
)

_APART_PRICE_GROWTH = 1.3  # in each sweep that ends with two nodes of the list in one community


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
    origins.account[N_MOVED] += count_from(origins, node, home) - count_from(origins, node, target)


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


@inline
def breach(rules: MoveRules, totals: Totals, limits: Limits, community: int) -> float:
    """Return about how many nodes a community is from the size range and its bounds. An empty one has 0."""
    sums, distance = rules.sums, distance_to_range(totals.size[community], limits)
    for bound in range(len(sums.least)):
        total = sums.sums[community, bound]
        distance += max(sums.least[bound] - total, total - sums.most[bound], 0.0) * math.sqrt(
            sums.stiffness[bound]
        )
    return distance if totals.nodes[community] > 0 else 0.0


@inline
def count_clashes(rules: MoveRules, labels: Indices, node: int) -> int:
    """Return with how many nodes this one shares its community, although it is to be kept apart from them."""
    clashes, (first, end) = 0, entries_of(rules.apart.offsets, node)
    for entry in range(first, end):
        clashes += clashes_in_list(rules.apart, labels, rules.apart.lists[entry], node, labels[node])
    return clashes


@inline
def excess_moves(rules: MoveRules) -> float:
    """Return by how many the moves exceed their limit."""
    return float(max(rules.origins.account[N_MOVED] - rules.origins.max_moves, 0.0))
