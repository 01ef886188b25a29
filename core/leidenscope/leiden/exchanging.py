"""Improve a partition that meets all rules, by moves after which it still does.

Under tight rules few single moves are allowed. A good move that is blocked is therefore made anyway, and kept
if a second move mends what it broke for less than it gained. The second may be a swap, a node that makes
room by going to a third community, or a node that returns to where it started and so frees a move.
"""

import numpy as np

from .compiler import inline, kernel
from .graph import (
    CommunityLinks,
    Floats,
    Graph,
    Indices,
    Totals,
    as_int,
    clear_links,
    community_totals,
    gather_links,
    list_members,
    mark_candidate,
    move_node,
    new_links,
)
from .quality import Limits, expected_weight, joining_gain, leaving_loss
from .rng import Generator, random_permutation
from .rule_accounts import breach, count_clashes, excess_moves, list_needy, open_accounts, record_move
from .rule_arrays import MoveRules
from .rules import count_movers, is_held, weigh_moves

_MIN_GAIN = 1e-6  # The price of a move can be large, and its rounding must not pass for a gain.
_MAX_RETURNS_TRIED = 12
_SEARCH_PER_EDGE = 6  # bounds the search for second moves, so that a round stays linear in the edges
_MIN_SEARCH = 20_000


@inline
def make_move(
    rules: MoveRules, graph: Graph, labels: Indices, totals: Totals, node: int, target: int
) -> None:
    """Move a node, and keep the totals and the rules' accounts."""
    record_move(rules, node, labels[node], target)
    move_node(graph, labels, totals, node, target)


@kernel
def _best_moves(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    limits: Limits,
    rules: MoveRules,
    links: CommunityLinks,
    node: int,
    earlier: int,
    vacated: int,
    min_gain: float,
    n_communities: int,
    generator: Generator,
) -> tuple[int, float, int, float]:
    """Return the node's best move that meets all rules, and its best move at all, each with its gain.

    The first must gain more than `min_gain`, or else it is to stay. It must also mend what the node `earlier`
    broke by leaving the community `vacated`, which is always tried. If no move came before, `earlier` is the
    node itself and `vacated` is an empty community. `n_communities` counts those that are not empty.
    """
    home = labels[node]
    found = mark_candidate(links, gather_links(graph, labels, node, links, 0), vacated)
    found = weigh_moves(rules, graph, labels, totals, links, found, node, 0.0, generator)
    staying = leaving_loss(graph, totals, links, node, home)
    allowed, allowed_gain, wished, wished_gain = home, min_gain, home, -np.inf
    for position in range(found):
        target = links.touched[position]
        gain = joining_gain(graph, totals, links, node, target) - staying
        if target == home:
            continue
        if gain > wished_gain:
            wished, wished_gain = target, gain
        if gain <= allowed_gain:
            continue
        count = n_communities + (totals.nodes[target] == 0) - (totals.nodes[home] == 1)
        make_move(rules, graph, labels, totals, node, target)
        meets_rules = limits.min_count <= count <= limits.max_count and excess_moves(rules) == 0
        for community in (vacated, as_int(labels[earlier]), as_int(home), as_int(target)):
            meets_rules = meets_rules and breach(rules.steering, totals, limits, community) == 0
        for mover in (node, earlier):
            meets_rules = meets_rules and count_clashes(rules.steering, labels, mover) == 0
        make_move(rules, graph, labels, totals, node, home)
        if meets_rules:
            allowed, allowed_gain = target, gain
    clear_links(links, found)
    if allowed != home and count_movers(rules, graph, labels, node) != 1:
        allowed = home
    return allowed, allowed_gain, wished, wished_gain


@inline
def _count_in_use(totals: Totals) -> tuple[int, int]:
    """Return the number of communities that are not empty, and the last that is, or else any."""
    n_in_use, empty = 0, 0
    for community in range(len(totals.nodes)):
        n_in_use += totals.nodes[community] > 0
        empty = community if totals.nodes[community] == 0 else empty
    return n_in_use, empty


def exchange(
    graph: Graph,
    labels: Indices,
    count: int,
    limits: Limits,
    rules: MoveRules,
    rounds: int,
    generator: Generator,
) -> None:
    """Improve `labels` in place. They must meet all rules, and some of the `count` communities may be empty.

    This loop is no kernel, as one that calls others takes as long to compile as they do together.
    """
    links, wishes, wish_gains = new_links(count + 4), labels.copy(), np.zeros(len(labels))
    for _ in range(rounds):
        arguments = (
            graph,
            labels,
            community_totals(graph, labels, count),
            limits,
            rules,
            links,
            wishes,
            wish_gains,
            generator,
        )
        if not _make_single_moves(*arguments) | _make_pairs_of_moves(*arguments):
            return


@kernel
def _make_single_moves(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    limits: Limits,
    rules: MoveRules,
    links: CommunityLinks,
    wishes: Indices,
    wish_gains: Floats,
    generator: Generator,
) -> bool:
    """Make each node's best move that keeps all rules, and return whether any was made.

    For a node that stays, `wishes` gets the community to which it would best move, and `wish_gains` the gain.
    """
    open_accounts(rules.steering, labels)
    list_needy(rules.steering, totals, limits)
    (n_in_use, empty), has_gained = _count_in_use(totals), False
    for node in range(len(labels)):
        home, wishes[node], wish_gains[node] = labels[node], labels[node], -np.inf
        if is_held(rules.steering, node):
            continue
        target, _, wished, wished_gain = _best_moves(
            graph, labels, totals, limits, rules, links, node, node, empty, _MIN_GAIN, n_in_use, generator
        )
        if target == home:
            wishes[node], wish_gains[node] = wished, wished_gain
            continue
        make_move(rules, graph, labels, totals, node, target)
        has_gained = True
        if totals.nodes[home] == 0 or totals.nodes[target] == 1:
            n_in_use, empty = _count_in_use(totals)
    return has_gained


@kernel
def _make_pairs_of_moves(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    limits: Limits,
    rules: MoveRules,
    links: CommunityLinks,
    wishes: Indices,
    wish_gains: Floats,
    generator: Generator,
) -> bool:
    """Try each wish that gains together with a second move, and return whether any pair was kept."""
    n_slots = len(totals.nodes)
    starts, members = list_members(labels, n_slots)
    wish_starts, wishers = list_members(wishes, n_slots)
    returners = _cheapest_returns(graph, labels, totals, rules, links, generator)
    n_in_use, _ = _count_in_use(totals)
    budget, has_gained = max(_SEARCH_PER_EDGE * len(graph.weights), _MIN_SEARCH), False
    for node in random_permutation(len(labels), generator):
        home, target = labels[node], wishes[node]
        if wish_gains[node] <= _MIN_GAIN or target == home or budget < 0:
            continue
        gain = gain_of_move(graph, labels, totals, rules, links, as_int(node), as_int(target), generator)
        if gain <= _MIN_GAIN or count_movers(rules, graph, labels, node) != 1:
            continue
        count = n_in_use + (totals.nodes[target] == 0) - (totals.nodes[home] == 1)
        make_move(rules, graph, labels, totals, node, target)
        second, second_target, second_gain = as_int(node), as_int(home), _MIN_GAIN - gain
        is_target_fine = (
            breach(rules.steering, totals, limits, target) == 0
            and count_clashes(rules.steering, labels, node) == 0
        )
        needs_return = is_target_fine and breach(rules.steering, totals, limits, home) == 0
        # One of the target's members makes room. If there is room, a node from elsewhere may help instead.
        others = returners if needs_return else wishers[wish_starts[home] : wish_starts[home + 1]]
        for candidates in (
            members[starts[target] : starts[target + 1]],
            others[: len(others) * is_target_fine],
        ):
            for other in candidates:
                budget -= 1
                # The first move changes what the second gains by no more than this, edges aside.
                margin = 2 * abs(expected_weight(graph.mass[node], graph.mass[other]))
                if other == node or wish_gains[other] + margin <= second_gain:
                    continue
                budget -= graph.offsets[other + 1] - graph.offsets[other]
                allowed, allowed_gain, _wished, _wished_gain = _best_moves(
                    graph, labels, totals, limits, rules, links, as_int(other), as_int(node),
                    as_int(home), second_gain, count, generator,
                )  # fmt: skip
                if allowed != labels[other]:
                    second, second_target, second_gain = as_int(other), as_int(allowed), allowed_gain
        if second != node:
            has_gained = True
            count += (totals.nodes[second_target] == 0) - (totals.nodes[labels[second]] == 1)
            n_in_use, wish_gains[second] = count, -np.inf
        make_move(rules, graph, labels, totals, second, second_target)  # or the first move is taken back
    return has_gained


@kernel
def gain_of_move(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    rules: MoveRules,
    links: CommunityLinks,
    node: int,
    target: int,
    generator: Generator,
) -> float:
    """Return what a move gains, less what connectedness and a constant price of moves charge."""
    found = mark_candidate(links, gather_links(graph, labels, node, links, 0), target)
    found = weigh_moves(rules, graph, labels, totals, links, found, node, 0.0, generator)
    gain = joining_gain(graph, totals, links, node, target) - leaving_loss(
        graph, totals, links, node, labels[node]
    )
    clear_links(links, found)
    return gain


@kernel
def _cheapest_returns(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    rules: MoveRules,
    links: CommunityLinks,
    generator: Generator,
) -> Indices:
    """Return the few moved nodes that would lose least by going back to where they started."""
    origins = rules.origins
    nodes, gains = np.zeros(_MAX_RETURNS_TRIED, np.uint32), np.zeros(_MAX_RETURNS_TRIED)
    n_listed = 0
    for node in range(len(origins.offsets) - 1):
        for entry in range(origins.offsets[node], origins.offsets[node + 1]):
            origin = origins.community[entry]
            if origin == labels[node] or is_held(rules.steering, node):
                continue
            gain = gain_of_move(graph, labels, totals, rules, links, node, as_int(origin), generator)
            place = n_listed if n_listed < len(nodes) else np.argmin(gains)
            if n_listed < len(nodes) or gain > gains[place]:
                nodes[place], gains[place], n_listed = node, gain, min(n_listed + 1, len(nodes))
    return nodes[:n_listed]
