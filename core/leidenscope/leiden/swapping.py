"""Mend broken bounds by swapping nodes, where single moves cannot.

If every team must have ten people and about the same hours, any single move breaks the size range, and only a
swap can even out the hours. A community that no swap helps gains *urgency*, so that it may pass its trouble
on to others, which may find a way out.
"""

import numpy as np

from .compiler import inline, kernel
from .exchanging import gain_of_move, make_move
from .graph import Floats, Graph, Indices, Totals, as_int, community_totals, list_members, new_links
from .quality import TOLERANCE, Limits
from .rng import Generator, random_below
from .rule_accounts import breach, count_clashes, excess_moves, open_accounts
from .rule_arrays import MoveRules
from .rules import count_movers, is_held

_PATIENCE = 25  # it gives up after this many rounds that leave no fewer communities broken
_MAX_PAIRS_TRIED = 600  # for one community in one round
_PAIRS_PER_NODE, _MIN_PAIRS = 200, 30_000  # in all rounds together
_URGENCY_STEP = 0.5


@inline
def _trouble(
    rules: MoveRules, labels: Indices, totals: Totals, limits: Limits, urgency: Floats, node: int, other: int
) -> float:
    """Return how much of the rules' violation can change if these two nodes swap."""
    trouble = excess_moves(rules) * urgency[-1]
    for each in (node, other):
        clashes = count_clashes(rules.steering, labels, each)
        trouble += urgency[labels[each]] * (breach(rules.steering, totals, limits, labels[each]) + clashes)
    return float(trouble)


@inline
def _swap(rules: MoveRules, graph: Graph, labels: Indices, totals: Totals, node: int, other: int) -> None:
    home = labels[node]
    make_move(rules, graph, labels, totals, node, labels[other])
    make_move(rules, graph, labels, totals, other, home)


@kernel
def mend_by_swaps(
    graph: Graph, labels: Indices, count: int, limits: Limits, rules: MoveRules, generator: Generator
) -> None:
    """Swap nodes in place until all rules are met, or until that makes no more progress.

    For each broken community, it makes the swap among random ones that loses the least quality for each unit
    of violation that it removes.
    """
    n_nodes = len(labels)
    links, urgency = new_links(count + 4), np.zeros(count + 1) + 1  # the last is that of the limit on moves
    fewest_broken, idle_rounds = count + 1, 0
    budget = max(_PAIRS_PER_NODE * n_nodes, _MIN_PAIRS)
    while budget > 0:
        totals = community_totals(graph, labels, count)
        open_accounts(rules.steering, labels)
        starts, members = list_members(labels, count)
        broken = _broken_communities(labels, totals, limits, rules)
        fewest_broken, idle_rounds = (
            min(fewest_broken, len(broken)),
            (idle_rounds + 1) * (len(broken) >= fewest_broken),
        )
        if len(broken) == 0 or idle_rounds > _PATIENCE:
            return
        urgency[count] += _URGENCY_STEP * (excess_moves(rules) > 0)
        for home in broken:
            n_members = starts[home + 1] - starts[home]
            n_pairs = min(_MAX_PAIRS_TRIED, 2 * n_members * n_nodes)
            budget -= n_pairs
            best_value, leaving, coming = -np.inf, 0, 0
            for _ in range(n_pairs):
                node = as_int(members[starts[home] + random_below(generator, n_members)])
                other = random_below(generator, n_nodes)
                if (
                    labels[node] != home
                    or labels[other] == home
                    or is_held(rules.steering, node)
                    or is_held(rules.steering, other)
                ):
                    continue
                before = _trouble(rules, labels, totals, limits, urgency, node, other)
                _swap(rules, graph, labels, totals, node, other)
                relief = before - _trouble(rules, labels, totals, limits, urgency, node, other)
                _swap(rules, graph, labels, totals, node, other)
                if relief <= TOLERANCE:
                    continue
                gain = gain_of_move(
                    graph, labels, totals, rules, links, node, as_int(labels[other]), generator
                )
                gain += gain_of_move(graph, labels, totals, rules, links, other, as_int(home), generator)
                value = gain / relief if gain < 0 else gain * relief
                if (
                    value > best_value
                    and count_movers(rules, graph, labels, node) * count_movers(rules, graph, labels, other)
                    == 1
                ):
                    best_value, leaving, coming = value, node, other
            if best_value > -np.inf:
                _swap(rules, graph, labels, totals, leaving, coming)
            else:
                urgency[home] += _URGENCY_STEP


@kernel
def _broken_communities(labels: Indices, totals: Totals, limits: Limits, rules: MoveRules) -> Indices:
    """Return the communities that break a limit or a rule. If only too many nodes have moved, return all."""
    count = len(totals.nodes)
    has_clash, broken, n_broken = np.zeros(count, np.uint8), np.zeros(count, np.uint32), 0
    for node in range(len(labels)):
        has_clash[labels[node]] |= count_clashes(rules.steering, labels, node) > 0
    for lists_all in (False, excess_moves(rules) > 0):
        for community in range(count if n_broken == 0 else 0):
            if lists_all or has_clash[community] or breach(rules.steering, totals, limits, community) > 0:
                broken[n_broken] = community
                n_broken += totals.nodes[community] > 0
    return broken[:n_broken]
