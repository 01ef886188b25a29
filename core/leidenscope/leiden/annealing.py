"""Simulated annealing in which prices, and not hard limits, keep the sizes near the range.

A full community charges a price for entry, and one that is too small pays a reward. After each sweep over the
nodes, the prices follow the violation (an augmented Lagrangian), so they settle at what a place is worth. A
node may then enter a full community, and a weaker one leaves. Swaps and long chains of moves happen by
themselves, with no table of nodes against communities.
"""

from typing import NamedTuple

import numpy as np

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
    mark_candidate,
    move_node,
    new_links,
)
from .prefetching import look_ahead
from .quality import Limits, distance_to_range, joining_gain, leaving_loss
from .rng import Generator, random_below, visiting_order
from .rule_accounts import list_needy, open_accounts, record_move, update_prices
from .rule_arrays import CHARGE, REWARD, MoveRules
from .rules import count_movers, move_with_branch, weigh_moves

# Adding Gumbel noise and taking the largest draws from the Boltzmann distribution, with no exp.
_NOISE_LENGTH = 2048
_NOISE = -np.log(-np.log((np.random.RandomState(0).permutation(_NOISE_LENGTH) + 0.5) / _NOISE_LENGTH))
# A node skips one sweep for each lead of this many temperatures that its community has over the next best.
_LEAD_PER_SKIPPED_SWEEP = 4.5
_MAX_SKIPPED_SWEEPS = 6
_BRANCH_DELAY = 2  # sweeps until a node that has a branch is visited again, as moving one is slow


class AnnealingSchedule(NamedTuple):
    """How long one annealing runs, and how it cools.

    The temperature and the stiffness each go geometrically from their first value to their last. Stiffness is
    the weight of the quadratic penalty on sizes. `price_rate` says how quickly prices follow the violation.
    With `ends_when_met`, the annealing ends after the first sweep that leaves all limits and rules met.
    """

    sweeps: int
    first_temperature: float
    last_temperature: float
    first_stiffness: float
    last_stiffness: float
    price_rate: float
    ends_when_met: bool = False

    def times(self, factor: float) -> "AnnealingSchedule":
        """Return the schedule for a problem whose gains are this many times as large."""
        return self._replace(
            first_temperature=factor * self.first_temperature,
            last_temperature=factor * self.last_temperature,
            first_stiffness=factor * self.first_stiffness,
            last_stiffness=factor * self.last_stiffness,
        )


@inline
def squared_violation(size: float, lower: float, upper: float) -> float:
    return max(size - upper, 0.0) ** 2 + max(lower - size, 0.0) ** 2


@inline
def _squared_violations(totals: Totals, lower: Floats, upper: Floats, one: int, other: int) -> float:
    first = squared_violation(totals.size[one], lower[one], upper[one])
    return first + squared_violation(totals.size[other], lower[other], upper[other])


@inline
def _begin_sweep(
    totals: Totals,
    prices: Floats,
    limits: Limits,
    stiffness: float,
    lower: Floats,
    upper: Floats,
    nonempty: Indices,
) -> int:
    """Narrow each community's range by its prices, list those that are not empty, and return their number."""
    n_listed = 0
    for community in range(len(prices)):
        upper[community] = limits.max_size - prices[community, CHARGE] / stiffness
        lower[community] = limits.min_size + prices[community, REWARD] / stiffness
        nonempty[n_listed] = community
        n_listed += totals.nodes[community] > 0
    return n_listed


@inline
def _draw_move(
    graph: Graph,
    totals: Totals,
    links: CommunityLinks,
    found: int,
    node: int,
    home: int,
    lower: Floats,
    upper: Floats,
    stiffness: float,
    temperature: float,
    generator: Generator,
) -> tuple[int, float, float]:
    """Draw the node's next community from its home and the `found` in `links`, which is then cleared.

    Also returns the lead of its home over the next best, and how much the noise favoured the one drawn.
    """
    size, current = graph.size[node], totals.size[home]
    staying = leaving_loss(graph, totals, links, node, home) - stiffness / 2 * (
        squared_violation(current, lower[home], upper[home])
        - squared_violation(current - size, lower[home], upper[home])
    )
    draw = random_below(generator, _NOISE_LENGTH)
    best, best_value = home, staying + temperature * _NOISE[draw]
    best_elsewhere, best_noise = -np.inf, 0.0
    for position in range(found):
        community = links.touched[position]
        current, low, high = totals.size[community], lower[community], upper[community]
        value = joining_gain(graph, totals, links, node, community) - stiffness / 2 * (
            squared_violation(current + size, low, high) - squared_violation(current, low, high)
        )
        if community == home:
            value = -np.inf
        best_elsewhere = max(best_elsewhere, value)
        noise = temperature * _NOISE[(draw + position + 1) & (_NOISE_LENGTH - 1)]
        if value + noise > best_value:
            best, best_value, best_noise = community, value + noise, noise
    clear_links(links, found)
    return best, staying - best_elsewhere, best_noise - temperature * _NOISE[draw]


@inline
def _update_size_prices(totals: Totals, prices: Floats, limits: Limits, step: float) -> bool:
    """Let each community's prices follow its violation, and return whether all are in range."""
    are_in_range = True
    for community in range(len(prices)):
        size = totals.size[community]
        prices[community, CHARGE] = max(prices[community, CHARGE] + step * (size - limits.max_size), 0.0)
        prices[community, REWARD] = max(prices[community, REWARD] + step * (limits.min_size - size), 0.0)
        are_in_range &= totals.nodes[community] == 0 or distance_to_range(size, limits) == 0.0
    return are_in_range


@kernel
def anneal(
    graph: Graph,
    labels: Indices,
    prices: Floats,
    limits: Limits,
    schedule: AnnealingSchedule,
    rules: MoveRules | None,
    generator: Generator,
) -> None:
    """Anneal `labels` in place. The result is close to the range, but need not be inside it.

    `prices` has a row for each community, with its charge and its reward. It is updated, so that a finer
    level can go on from it. No community is created, and one may vanish only while there are more than
    `limits.min_count`. `rules` bar further moves or charge for them, and their prices are updated too.
    """
    count = len(prices)
    totals = community_totals(graph, labels, count)
    links = new_links(count + 4)
    lower, upper = np.zeros(count), np.zeros(count)
    nonempty = np.zeros(count, np.uint32)
    next_visit = np.zeros(len(labels), np.uint32)
    order = visiting_order(len(labels), generator)
    due = order.copy()
    unused = np.zeros(len(labels))
    if rules is not None:
        open_accounts(rules.steering, labels)

    for sweep in range(schedule.sweeps):
        progress = sweep / max(schedule.sweeps - 1, 1)
        cooling = schedule.last_temperature / schedule.first_temperature
        temperature = schedule.first_temperature * cooling**progress
        stiffening = schedule.last_stiffness / schedule.first_stiffness
        stiffness = schedule.first_stiffness * stiffening**progress
        n_nonempty = n_listed = _begin_sweep(totals, prices, limits, stiffness, lower, upper, nonempty)
        if rules is not None:
            list_needy(rules.steering, totals, limits)

        n_due = 0
        for node in order:
            due[n_due] = node
            n_due += next_visit[node] <= sweep

        for turn in range(n_due):
            look_ahead(graph, labels, due, turn, links.weight, totals.mass)
            node = due[turn]
            home = labels[node]
            if totals.nodes[home] == 1 and n_nonempty <= limits.min_count:
                continue
            found = gather_links(graph, labels, node, links, 0)
            random_community = nonempty[random_below(generator, n_listed)]
            if totals.nodes[random_community] > 0:
                found = mark_candidate(links, found, random_community)
            if rules is not None:
                found = weigh_moves(rules, graph, labels, totals, links, found, node, stiffness, generator)
            best, lead, luck = _draw_move(
                graph, totals, links, found, node, home, lower, upper, stiffness, temperature, generator
            )
            if rules is not None and best != home:
                length = count_movers(rules, graph, labels, node)
                if length != 1:
                    # The move was judged for the node alone, so it is tried and judged again.
                    gain = luck + stiffness / 2 * _squared_violations(totals, lower, upper, home, best)
                    gain += move_with_branch(rules, graph, labels, totals, unused, length, best, stiffness)
                    gain -= stiffness / 2 * _squared_violations(totals, lower, upper, home, best)
                    if gain <= 0.0:
                        move_with_branch(rules, graph, labels, totals, unused, length, home, stiffness)
                    next_visit[node] = sweep + _BRANCH_DELAY
                    continue
                record_move(rules, node, home, best)
            if best != home:
                move_node(graph, labels, totals, node, best)
                n_nonempty -= totals.nodes[home] == 0
            else:
                # A node with a large lead is unlikely to move, so it skips a few sweeps.
                n_skipped = lead / (_LEAD_PER_SKIPPED_SWEEP * temperature)
                next_visit[node] = sweep + 1 + int(min(max(n_skipped, 0.0), _MAX_SKIPPED_SWEEPS))

        step = schedule.price_rate * stiffness
        are_met = _update_size_prices(totals, prices, limits, step)
        if rules is not None:
            are_met &= update_prices(rules.steering, rules.origins, labels, totals, links, step)
        if are_met and schedule.ends_when_met:
            return
