"""The last resort on a small problem: CP-SAT finds a partition that meets the rules, or proves there is none.

It pays no heed to quality. The model has a variable for each group of nodes and each *slot*, which is a
community that may stay empty. The first slots are those of the communities that have a name.
"""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...partition import UNASSIGNED
from ...rules.resolving import NEW, Bound
from .arithmetic import Analysis, ConflictError, Demands, exact_limits

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

_MAX_VARIABLES = 8000  # groups × slots
_MAX_EDGES_TO_CONNECT = 600  # beyond this the model allows pieces, so that it can only prove a refusal
_SCALE = 10**9  # CP-SAT needs integers, so fractions are scaled until their absolute sum is this
_UNEXPLAINED = "a search of all possibilities found none"


def solve(demands: Demands, analysis: Analysis, work: float) -> NDArray[np.int64] | None:
    """Return a label for each node of the network, or None if the problem is too large or `work` runs out.

    If moves are limited, the partition has as few as were found. `work` is in CP-SAT's deterministic seconds,
    which do not depend on the clock.

    Raises:
        ConflictError: No partition meets the demands.
    """
    rules, placed = demands.rules, np.flatnonzero(demands.is_placed)
    groups = np.full(len(demands.is_placed), UNASSIGNED)
    distinct, groups[placed] = np.unique(analysis.groups.labels[placed], return_inverse=True)
    locked = {int(groups[nodes[0]]) for nodes in rules.locked}
    n_groups, (fewest, most) = len(distinct), (count + len(locked) for count in analysis.counts)
    named = np.unique(rules.fixed_in) if rules.max_moves is None else np.arange(len(rules.names))
    n_unnamed = most - len(np.unique(rules.fixed_in))
    if isinstance(rules.max_moves, int):  # each further community takes a move or a new node
        n_unnamed = min(n_unnamed, rules.max_moves + int(np.count_nonzero(rules.start[placed] == NEW)))
    n_slots = len(named) + n_unnamed
    if n_groups * n_slots > _MAX_VARIABLES:
        return None
    from ortools.sat.python import cp_model

    model, weighted_sum = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
    places = [[model.new_bool_var("") for _ in range(n_slots)] for _ in range(n_groups)]
    members = [list(column) for column in zip(*places, strict=True)]
    in_use = [model.new_bool_var("") for _ in range(n_slots)]
    for choices in places:
        model.add_exactly_one(choices)
    for slot in range(n_slots):
        model.add_max_equality(in_use[slot], members[slot])
        if slot > len(named):  # slots without a name are alike, so they are used in order
            model.add_implication(in_use[slot], in_use[slot - 1])
        for group in locked:
            model.add(sum(members[slot]) == 1).only_enforce_if(places[group][slot])
        for nodes in rules.apart:
            model.add_at_most_one(places[group][slot] for group in groups[nodes] if group >= 0)
    model.add_linear_constraint(sum(in_use), fewest, most)
    for bound in demands.bounds():
        amounts, least, highest = _in_integers(bound, groups[placed], placed)
        for slot in range(n_slots):
            model.add(weighted_sum(members[slot], amounts) >= least * in_use[slot])
            model.add(weighted_sum(members[slot], amounts) <= highest * in_use[slot])
    for node, community in zip(rules.fixed_nodes, rules.fixed_in, strict=True):
        model.add(places[groups[node]][np.searchsorted(named, community)] == 1)
    if rules.max_moves is not None:
        starting = np.flatnonzero(rules.start != NEW)
        n_moved = len(starting) - sum(places[groups[node]][rules.start[node]] for node in starting)
        model.add_linear_constraint(
            n_moved,
            analysis.fewest_moves,
            len(starting) if isinstance(rules.max_moves, str) else rules.max_moves,
        )
        model.minimize(n_moved)
    if demands.settings.pieces == "forbid" and demands.network.n_edges <= _MAX_EDGES_TO_CONNECT:
        _require_one_piece(model, demands, groups, places, in_use)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = work
    solver.parameters.catch_sigint_signal = False
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        raise ConflictError(_UNEXPLAINED)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    slots = [[solver.value(place) for place in choices].index(1) for choices in places]
    return np.take(np.array([*slots, UNASSIGNED], np.int64), groups)


def _in_integers(
    bound: Bound, groups: NDArray[np.int64], nodes: NDArray[np.intp]
) -> tuple[list[int], int, int]:
    """Return each group's sum and the limits as integers. Rounding only widens them, so that proofs hold."""
    sums, (least, most) = np.bincount(groups, bound.values[nodes]), exact_limits(bound)
    total = float(np.abs(sums).sum())
    is_exact = total == 0 or (bound.is_whole and total <= _SCALE)
    scale, slack = (1.0, 0) if is_exact else (_SCALE / total, len(sums))
    reach = total + 1 / scale  # which no sum attains
    least, most = (min(max(limit, -reach), reach) * scale for limit in (least, most))
    return np.round(sums * scale).astype(int).tolist(), math.floor(least) - slack, math.ceil(most) + slack


def _require_one_piece(
    model: "CpModel", demands: Demands, groups: NDArray[np.int64], places: list[list[Any]], in_use: list[Any]
) -> None:
    """Require a spanning forest with one tree for each community.

    Each node is a root, or has a parent: a neighbour in its community that is nearer to the root.
    """
    offsets, neighbours, weights = demands.network.internals.csr
    slot_of = [model.new_int_var(0, len(in_use) - 1, "") for _ in places]
    for slot, choices in zip(slot_of, places, strict=True):
        model.add(slot == sum(index * place for index, place in enumerate(choices)))
    depth = {node: model.new_int_var(0, len(groups), "") for node in np.flatnonzero(groups >= 0).tolist()}
    roots = []
    for node in depth:
        edges = slice(offsets[node], offsets[node + 1])
        choices = [model.new_bool_var("")]
        roots.append(choices[0])
        for other in neighbours[edges][weights[edges] > 0].tolist():
            choices.append(model.new_bool_var(""))
            model.add(slot_of[groups[node]] == slot_of[groups[other]]).only_enforce_if(choices[-1])
            model.add(depth[node] > depth[other]).only_enforce_if(choices[-1])
        model.add_exactly_one(choices)
    model.add(sum(roots) == sum(in_use))
