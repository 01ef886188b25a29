"""Annealing in which sizes are held by prices rather than by walls.

A full community charges a price for entry, and one that is too small pays a reward. Prices follow
the violation (an augmented Lagrangian), so they settle at what a place is worth. A node may then
enter a full community and a weaker one leaves: swaps and long chains of moves happen by
themselves, with no table of nodes against communities.
"""

from typing import NamedTuple

import numpy as np

from .branches import Scout, find_branch, move_branch
from .compiler import inline, kernel
from .graph import (
    Floats,
    Graph,
    Indices,
    Totals,
    clear_links,
    community_totals,
    gather_links,
    move_node,
    new_links,
    offer,
)
from .prefetching import look_ahead
from .quality import Limits, attachment, attraction
from .rng import Generator, below, visiting_order

# Adding Gumbel noise and taking the largest draws from the Boltzmann distribution, with no exp.
_NOISE_LENGTH = 2048
_NOISE = -np.log(-np.log((np.random.RandomState(0).permutation(_NOISE_LENGTH) + 0.5) / _NOISE_LENGTH))
_MARGIN_PER_REST = 4.5  # in temperatures
_LONGEST_REST = 6
_REST_OF_A_BRANCH = 2


class Schedule(NamedTuple):
    """Temperature and stiffness each go geometrically from their first value to their last."""

    sweeps: int
    first_temperature: float
    last_temperature: float
    first_stiffness: float
    last_stiffness: float
    price_rate: float


@inline
def strain(size: float, floor: float, ceiling: float) -> float:
    return max(size - ceiling, 0.0) ** 2 + max(floor - size, 0.0) ** 2


@inline
def _strains(totals: Totals, floor: Floats, ceiling: Floats, one: int, other: int) -> float:
    first = strain(totals.size[one], floor[one], ceiling[one])
    return first + strain(totals.size[other], floor[other], ceiling[other])


@kernel
def anneal(
    graph: Graph,
    labels: Indices,
    prices: Floats,
    limits: Limits,
    schedule: Schedule,
    scout: Scout | None,
    generator: Generator,
) -> None:
    """Anneal `labels` in place. The result is close to the range but need not be inside it.

    `prices` has a row for each community, the charge and the reward, and is updated so that a
    finer level can go on from it. Communities never appear, and vanish only while there are more
    than `limits.fewest`. Given a `scout`, communities that are connected stay so.
    """
    count = len(prices)
    totals = community_totals(graph, labels, count)
    links = new_links(count + 1)
    floor, ceiling = np.zeros(count), np.zeros(count)
    alive = np.zeros(count, np.uint32)
    next_visit = np.zeros(len(labels), np.uint32)
    order = visiting_order(len(labels), generator)
    due = order.copy()
    unused = np.zeros(len(labels))

    for sweep in range(schedule.sweeps):
        progress = sweep / max(schedule.sweeps - 1, 1)
        cooling = schedule.last_temperature / schedule.first_temperature
        temperature = schedule.first_temperature * cooling**progress
        stiffening = schedule.last_stiffness / schedule.first_stiffness
        stiffness = schedule.first_stiffness * stiffening**progress
        n_listed = 0
        for community in range(count):
            ceiling[community] = limits.largest - prices[community, 0] / stiffness
            floor[community] = limits.smallest + prices[community, 1] / stiffness
            alive[n_listed] = community
            n_listed += totals.nodes[community] > 0
        n_alive = n_listed

        n_due = 0
        for node in order:
            due[n_due] = node
            n_due += next_visit[node] <= sweep

        for turn in range(n_due):
            look_ahead(graph, labels, due, turn, links.weight, totals.mass)
            node = due[turn]
            home, size = labels[node], graph.size[node]
            if totals.nodes[home] == 1 and n_alive <= limits.fewest:
                continue
            found = gather_links(graph, labels, node, links, 0)
            stranger = alive[below(generator, n_listed)]
            if totals.nodes[stranger] > 0:
                found = offer(links, found, stranger)
            now = totals.size[home]
            staying = attachment(graph, totals, links, node, home) - stiffness / 2 * (
                strain(now, floor[home], ceiling[home]) - strain(now - size, floor[home], ceiling[home])
            )
            draw = below(generator, _NOISE_LENGTH)
            best, best_value = home, staying + temperature * _NOISE[draw]
            rival, luck = -np.inf, 0.0
            for position in range(found):
                community = links.touched[position]
                now, low, high = totals.size[community], floor[community], ceiling[community]
                value = attraction(graph, totals, links, node, community) - stiffness / 2 * (
                    strain(now + size, low, high) - strain(now, low, high)
                )
                if community == home or (scout is not None and links.weight[community] <= 0):
                    value = -np.inf
                rival = max(rival, value)
                noise = temperature * _NOISE[(draw + position + 1) & (_NOISE_LENGTH - 1)]
                if value + noise > best_value:
                    best, best_value, luck = community, value + noise, noise
            clear_links(links, found)
            if scout is not None and best != home:
                length = find_branch(graph, labels, node, scout)
                if length != 1:
                    # The move was judged for the node alone, so it is tried and judged again.
                    gain = luck - temperature * _NOISE[draw]
                    gain += stiffness / 2 * _strains(totals, floor, ceiling, home, best)
                    gain += move_branch(graph, labels, totals, unused, scout, length, best)
                    gain -= stiffness / 2 * _strains(totals, floor, ceiling, home, best)
                    if gain <= 0.0:
                        move_branch(graph, labels, totals, unused, scout, length, home)
                    next_visit[node] = sweep + _REST_OF_A_BRANCH
                    continue
            if best != home:
                move_node(graph, labels, totals, node, best)
                n_alive -= totals.nodes[home] == 0
            else:
                # A node that is firmly at home sits out a few sweeps.
                firmness = (staying - rival) / (_MARGIN_PER_REST * temperature)
                next_visit[node] = sweep + 1 + int(min(max(firmness, 0.0), _LONGEST_REST))

        for community in range(count):
            step, size = schedule.price_rate * stiffness, totals.size[community]
            prices[community, 0] = max(prices[community, 0] + step * (size - limits.largest), 0.0)
            prices[community, 1] = max(prices[community, 1] + step * (limits.smallest - size), 0.0)
