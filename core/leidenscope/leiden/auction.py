"""Bring communities into range without disconnecting any, by passing a surplus from one to the next.

A community outside the range (the bidder) makes the moves that cost least. That cost includes what its
neighbours charge for being pushed out of range in turn. It then raises its own charge to match. A surplus
therefore travels along the cheapest chain of communities to one with room, and does not come straight back.
"""

import heapq
import math
from typing import Any

import numpy as np

from .branches import move_branch
from .compiler import inline, kernel
from .graph import (
    CommunityLinks,
    Floats,
    Graph,
    Indices,
    Totals,
    clear_links,
    community_totals,
    gather_links,
    list_members,
    new_links,
)
from .quality import TOLERANCE, Limits, distance_to_range, expected_weight, inner_weights, joining_gain
from .rule_accounts import open_accounts, record_move
from .rule_arrays import CHARGE, REWARD, MoveRules
from .rules import count_movers, keeps_connected, may_take_branch

_INCREMENT_GROWTH = 1.12  # the minimum increment of a price is multiplied by this in each round
_MAX_PRICE = 1e30


@inline
def _cost_of_size(prices: Floats, community: int, size: float, limits: Limits) -> float:
    """Return what a community charges, at its present prices, for having this size."""
    over, under = max(size - limits.max_size, 0.0), max(limits.min_size - size, 0.0)
    return float(prices[community, CHARGE] * over + prices[community, REWARD] * under)


@inline
def _bid(
    totals: Totals, prices: Floats, limits: Limits, bidder: int, other: int, change: float, gain: float
) -> float:
    """Return the price at which it pays the bidder to grow by `change` at the other's expense."""
    own, theirs = totals.size[bidder], totals.size[other]
    distance = distance_to_range(own, limits)
    relief = min(abs(change), distance)
    if relief <= 0.0:
        return math.inf
    cost = (
        _cost_of_size(prices, other, theirs - change, limits)
        - _cost_of_size(prices, other, theirs, limits)
        - gain
    )
    if abs(change) > distance:  # it may overshoot the range
        cost += _cost_of_size(prices, bidder, own + change, limits)
    return float(cost / relief)


@inline
def _total_distance(totals: Totals, count: int, limits: Limits) -> float:
    """Return the summed distance of all `count` communities to the range."""
    distance = 0.0
    for community in range(count):
        distance += distance_to_range(totals.size[community], limits)
    return distance


@inline
def _cheapest_exit(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    prices: Floats,
    limits: Limits,
    inside: Floats,
    links: CommunityLinks,
    node: int,
    targets: Indices,
) -> float:
    """Return the lowest bid for passing `node` to a neighbouring community, or infinity if there is none.

    That community is written to `targets[node]`. `links` is scratch space.
    """
    bidder, mass, lowest = labels[node], graph.mass[node], math.inf
    staying = inside[node] - expected_weight(mass, totals.mass[bidder] - mass)
    found = gather_links(graph, labels, node, links, 0)
    for index in range(found):
        other = links.touched[index]
        if other != bidder and keeps_connected(links.weight[other]):
            gain = joining_gain(graph, totals, links, node, other) - staying
            bid = _bid(totals, prices, limits, bidder, other, -graph.size[node], gain)
            if bid < lowest:
                lowest, targets[node] = bid, other
    clear_links(links, found)
    return lowest


@kernel
def _accept_bids(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    prices: Floats,
    limits: Limits,
    inside: Floats,
    rules: MoveRules,
    bidder: int,
    bids: list[tuple[float, np.int64]],
    targets: Indices,
    corrected: Floats,
    min_increment: float,
    total_gain: float,
    turn: int,
) -> tuple[float, int]:
    """Make the bidder's cheapest moves until it is in range, and raise its price to match.

    `bids` is a heap of (bid, node), and `targets` says where each node would go. Each bid is for a node
    alone. When it comes up, it is corrected for the branch that has to move with the node, and
    `corrected` records in which turn that happened. Every move starts a new turn.

    Returns `total_gain` and `turn` as they are after the moves.
    """
    side = CHARGE if totals.size[bidder] > limits.max_size else REWARD
    price, moved, scratch = prices[bidder, side], False, rules.connectedness.scratch
    while bids and (
        totals.size[bidder] > limits.max_size if side == CHARGE else totals.size[bidder] < limits.min_size
    ):
        node: Any = np.uint32(heapq.heappop(bids)[1])  # unsigned, like every other index of a node
        home, target = labels[node], targets[node]
        if home == target or (side == CHARGE and home != bidder):
            continue
        length = count_movers(rules, graph, labels, node)
        if length == 0 or length == totals.nodes[home]:
            continue
        if not may_take_branch(rules.steering, labels, scratch.branch, length, target):
            continue
        other = target if side == CHARGE else home
        own, theirs = totals.size[bidder], totals.size[other]
        gain = move_branch(graph, labels, totals, inside, scratch, length, target)
        change = totals.size[bidder] - own
        move_branch(graph, labels, totals, inside, scratch, length, home)
        totals.size[bidder], totals.size[other] = own, theirs  # free of rounding
        bid = _bid(totals, prices, limits, bidder, other, change, gain)
        if corrected[node] != turn and bids and bid > bids[0][0] + min_increment / 2:
            corrected[node] = turn
            heapq.heappush(bids, (bid, np.int64(node)))
        elif moved and bid > price + min_increment:
            break  # the moves just made may have opened cheaper ones
        elif bid < math.inf:
            for position in range(length):
                record_move(rules, scratch.branch[position], home, target)
            total_gain += move_branch(graph, labels, totals, inside, scratch, length, target)
            price, moved, turn = max(price, bid), True, turn + 1
    prices[bidder, side] = min(price + min_increment, _MAX_PRICE)
    return total_gain, turn


@kernel
def auction(
    graph: Graph,
    labels: Indices,
    prices: Floats,
    limits: Limits,
    rules: MoveRules,
    min_increment: float,
    patience: int,
    target_violation: float,
    violation_penalty: float,
) -> Indices:
    """Change `labels` until the summed distance to the range is at most `target_violation`, and return them.

    If the distance has not fallen for `patience` rounds, give up and return the best labels that were met.
    Those are judged by their quality, less `violation_penalty` for each unit of distance.

    `prices` has a row for each community, with its charge for a surplus and its reward for filling a
    shortfall. A bidder raises its price by at least `min_increment`. `rules` must require connectedness.
    No move takes a bound or a clash further from being met.
    """
    n_nodes, count = len(labels), len(prices)
    totals, inside = community_totals(graph, labels, count), inner_weights(graph, labels)
    links, towards = new_links(count), new_links(n_nodes)
    own_labels, targets = np.zeros(n_nodes, np.uint32), np.zeros(n_nodes, np.uint32)
    for node in range(n_nodes):
        own_labels[node] = node
    best, best_value, total_gain, min_distance, idle_rounds = labels, -math.inf, 0.0, math.inf, 0
    # A bid goes back into the heap once between two moves, or rounding could keep it going round.
    corrected, turn = np.zeros(n_nodes), 0
    bids = [(0.0, np.int64(0))]
    open_accounts(rules.steering, labels)
    while True:
        distance = _total_distance(totals, count, limits)
        if distance <= target_violation:
            return labels
        if total_gain - violation_penalty * distance > best_value:
            best, best_value = labels.copy(), total_gain - violation_penalty * distance
        min_distance, idle_rounds = (
            min(min_distance, distance),
            1 if distance < min_distance - TOLERANCE else idle_rounds + 1,
        )
        if idle_rounds > patience:
            return best
        min_increment = min(min_increment * _INCREMENT_GROWTH, _MAX_PRICE)
        starts, members = list_members(labels, count)
        for bidder in range(count):
            if distance_to_range(totals.size[bidder], limits) == 0.0:
                continue
            side = CHARGE if totals.size[bidder] > limits.max_size else REWARD
            bids.clear()
            n_outside = 0
            for position in range(starts[bidder], starts[bidder + 1]):
                node = members[position]
                if labels[node] != bidder:
                    continue
                if side == REWARD:
                    n_outside = gather_links(graph, own_labels, node, towards, n_outside)
                    continue
                lowest = _cheapest_exit(graph, labels, totals, prices, limits, inside, links, node, targets)
                if lowest < math.inf:
                    heapq.heappush(bids, (lowest, np.int64(node)))
            for position in range(n_outside):
                node = towards.touched[position]
                other, mass, targets[node] = labels[node], graph.mass[node], bidder
                if other != bidder and keeps_connected(towards.weight[node]):
                    gain = towards.weight[node] - inside[node]
                    gain += expected_weight(mass, totals.mass[other] - mass - totals.mass[bidder])
                    bid = _bid(totals, prices, limits, bidder, other, graph.size[node], gain)
                    heapq.heappush(bids, (bid, np.int64(node)))
            clear_links(towards, n_outside)

            total_gain, turn = _accept_bids(
                graph, labels, totals, prices, limits, inside, rules, bidder, bids, targets, corrected,
                min_increment, total_gain, turn + 1,
            )  # fmt: skip
