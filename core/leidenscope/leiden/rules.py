"""The one place that says whether a move is allowed, and what it costs, beside the size range.

A kernel gathers a node's weight to each community, and `weigh_moves` then changes those weights: it takes off
what the rules charge for the node being there, and bars a community with minus infinity. The kernel chooses
as it would without rules, and reports the move to `record_move`. A kernel that is given None for its
`MoveRules`, or for their `steering`, is compiled apart, so a search pays nothing for rules that it lacks.

Apart from connectedness, rules are not hard limits. Like the size range in `annealing.py`, each has a penalty
and a price that rises while it is broken. `exchanging.py` makes only moves that keep all of them.
`rule_arrays.py` has the rules' data, and `rule_accounts.py` keeps their sums and prices.
"""

import math

from .branches import find_branch, move_tracked
from .compiler import inline
from .graph import CommunityLinks, Floats, Graph, Indices, Totals, mark_candidate
from .rng import Generator, random_below
from .rule_accounts import record_move
from .rule_arrays import (
    CHARGE,
    MOVE_PRICE,
    N_MOVED,
    REWARD,
    Connectedness,
    MoveRules,
    Origins,
    Steering,
    clashes_in_list,
    count_from,
    entries_of,
)

# Whether a move is allowed.


@inline
def is_held(steering: Steering | None, node: int) -> bool:
    if steering is None:
        return False
    return bool(steering.is_held[node])


@inline
def keeps_connected(weight: float) -> bool:
    """Whether a community stays in one piece when it is joined by a node that has this weight to it."""
    return weight > 0


@inline
def joining_cost(cutting_cost: float, weight: float) -> float:
    """Return what connectedness charges for joining a community to which one has this weight."""
    return 0.0 if keeps_connected(weight) else cutting_cost


@inline
def count_movers(rules: MoveRules, graph: Graph, labels: Indices, node: int) -> int:
    """Return how many nodes move if this one does, or 0 if it cannot. Several are listed as its branch."""
    cutting_cost, _, scratch = rules.connectedness
    if is_held(rules.steering, node):
        return 0
    if cutting_cost == 0.0:
        return 1
    length = find_branch(graph, labels, node, scratch)
    for position in range(1, length):
        if is_held(rules.steering, scratch.branch[position]):
            return 0
    return length


@inline
def may_take_branch(
    steering: Steering | None, labels: Indices, branch: Indices, length: int, target: int
) -> bool:
    """Whether the first `length` nodes of `branch` can move without a clash or a bound getting worse."""
    if steering is None:
        return True
    sums, apart = steering.sums, steering.apart
    for bound in range(len(sums.least)):
        value, home_sum, target_sum = 0.0, sums.sums[labels[branch[0]], bound], sums.sums[target, bound]
        for position in range(length):
            value += sums.values[branch[position], bound]
        for after, change in ((home_sum - value, -value), (target_sum + value, value)):
            if (change > 0 and after > sums.most[bound]) or (change < 0 and after < sums.least[bound]):
                return False
    for position in range(length):
        first, end = entries_of(apart.offsets, branch[position])
        for entry in range(first, end):
            if clashes_in_list(apart, labels, apart.lists[entry], branch[position], target) > 0:
                return False
    return True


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
    home, origins = labels[node], rules.origins
    first, end = entries_of(origins.offsets, node)
    found = mark_candidate(links, found, home)
    found = _add_needy(rules.steering, totals, links, found, generator)
    for entry in range(first, end):
        if totals.nodes[origins.community[entry]] > 0:
            found = mark_candidate(links, found, origins.community[entry])

    _charge_for_missing_edges(rules.connectedness, totals, links, found, home)
    for position in range(found if stiffness > 0.0 and _has_penalties(rules.steering) else 0):
        community = links.touched[position]
        links.weight[community] -= _penalty_in(rules.steering, labels, node, community, stiffness)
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
    origins, (cutting_cost, _, scratch), gain = rules.origins, rules.connectedness, 0.0
    if length > 0 and cutting_cost < math.inf:
        gain -= length * joining_cost(cutting_cost, _strongest_edge(graph, labels, scratch.branch[0], target))
    for position in range(length):
        node = scratch.branch[position]
        home = labels[node]
        gain += _penalty_in(rules.steering, labels, node, home, stiffness)
        gain -= _penalty_in(rules.steering, labels, node, target, stiffness)
        first, end = entries_of(origins.offsets, node)
        for entry in range(first, end):
            sign = int(origins.community[entry] == target) - int(origins.community[entry] == home)
            gain += sign * _pull(origins, node, home, entry, stiffness)
        record_move(rules, node, home, target)
        gain += move_tracked(graph, labels, totals, inside, node, target)
    return gain


@inline
def _charge_for_missing_edges(
    connectedness: Connectedness, totals: Totals, links: CommunityLinks, found: int, home: int
) -> None:
    """Charge for each listed community where the node would be a stray. It may always stay, or be alone."""
    inside = links.weight[home]
    cost = connectedness.cutting_cost if keeps_connected(inside) else connectedness.stray_cost
    if cost == 0.0:
        return
    for position in range(found):
        community = links.touched[position]
        if not keeps_connected(links.weight[community]) and totals.nodes[community] > 0:
            links.weight[community] -= cost
    if cost == math.inf or totals.nodes[home] == 1:
        links.weight[home] = inside


@inline
def _add_needy(
    steering: Steering | None, totals: Totals, links: CommunityLinks, found: int, generator: Generator
) -> int:
    """List a random one of the needy communities in `links`, and return how many it lists now."""
    if steering is None:
        return found
    n_needy = steering.needy[0]
    needy = steering.needy[1 + random_below(generator, n_needy)]
    return mark_candidate(links, found, needy) if n_needy > 0 and totals.nodes[needy] > 0 else found


@inline
def _has_penalties(steering: Steering | None) -> bool:
    if steering is None:
        return False
    return len(steering.sums.least) > 0 or len(steering.apart.lists) > 0


@inline
def _strongest_edge(graph: Graph, labels: Indices, node: int, community: int) -> float:
    strongest = 0.0
    for edge in range(graph.offsets[node], graph.offsets[node + 1]):
        strongest = max(strongest, graph.weights[edge] * (labels[graph.neighbours[edge]] == community))
    return strongest


@inline
def _penalty(excess: float, price: float, stiffness: float) -> float:
    """Return the augmented Lagrangian's penalty for an amount that lies `excess` beyond its limit."""
    return max(price + stiffness * excess, 0.0) ** 2 / (2 * stiffness)


@inline
def _penalty_in(
    steering: Steering | None, labels: Indices, node: int, community: int, stiffness: float
) -> float:
    """Return what sums and clashes charge for the node being in a community, against its being in none."""
    if steering is None:
        return 0.0
    sums, apart, is_member, cost = steering.sums, steering.apart, labels[node] == community, 0.0
    for bound in range(len(sums.least)):
        value, firmness = sums.values[node, bound], stiffness * sums.stiffness[bound]
        others = sums.sums[community, bound] - value * is_member
        charge, reward = sums.prices[community, bound, CHARGE], sums.prices[community, bound, REWARD]
        if value != 0.0:
            cost += _penalty(others + value - sums.most[bound], charge, firmness)
            cost -= _penalty(others - sums.most[bound], charge, firmness)
            cost += _penalty(sums.least[bound] - others - value, reward, firmness)
            cost -= _penalty(sums.least[bound] - others, reward, firmness)
    first, end = entries_of(apart.offsets, node)
    for entry in range(first, end):
        price = apart.prices[apart.lists[entry]] + stiffness * apart.stiffness
        cost += price * clashes_in_list(apart, labels, apart.lists[entry], node, community)
    return cost


@inline
def _pull(origins: Origins, node: int, home: int, entry: int, stiffness: float) -> float:
    """Return what it is worth that the node be in the earlier community of one of its entries."""
    price, firmness = origins.account[MOVE_PRICE], stiffness * origins.stiffness
    if origins.max_moves == math.inf or firmness == 0.0:
        return float(price * origins.n_nodes[entry])
    excess = origins.account[N_MOVED] + count_from(origins, node, home) - origins.max_moves
    return _penalty(excess, price, firmness) - _penalty(excess - origins.n_nodes[entry], price, firmness)
