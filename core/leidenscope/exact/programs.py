"""The integer programs for CP-SAT. Each looks for a partition that is better than a known one."""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from .clock import Clock
from .incumbent import Incumbent
from .instance import Instance
from .relaxation import RelaxationBound, pairs_together

LabelArray = NDArray[np.int64]


class Program(NamedTuple):
    """A CP-SAT model with its objective, and the function that reads a partition from its solution."""

    model: Any
    objective: Any  # the sum of the gains
    read_labels: Callable[[Any], LabelArray]
    wide: bool = False  # whether it has few constraints on many variables, which calls for other settings


def assignment_program(instance: Instance, known: LabelArray, clock: Clock) -> Program | None:
    """Build the model of Silva and others, in which a variable says whether node i is in community c.

    The `known` partition is given to the solver as a hint. Returns None if time ran out while building it.
    """
    n_nodes, model = instance.n_nodes, cp_model.CpModel()
    # Symmetry breaking: communities are numbered by their first node, in an order that starts with
    # the nodes that matter most.
    influence = np.abs(instance.gains)[instance.pair_numbers()].sum(axis=1)
    order = np.argsort(-influence, kind="stable").tolist()
    member = [[model.new_bool_var("") for _ in range(instance.max_count)] for _ in range(n_nodes)]
    for rank, node in enumerate(order):
        model.add_exactly_one(member[node])
        for community in range(1, instance.max_count):
            opened = [member[earlier][community - 1] for earlier in order[:rank]]
            model.add_bool_or([~member[node][community], *opened])
    for community in range(instance.max_count):
        members = [member[node][community] for node in range(n_nodes)]
        used = model.new_bool_var("")
        model.add_max_equality(used, members)
        model.add(sum(members) >= instance.min_size * used)
        model.add(sum(members) <= instance.max_size)

    together = [model.new_bool_var("") for _ in instance.gains]
    pairs = zip(
        instance.first.tolist(), instance.second.tolist(), instance.gains.tolist(), together, strict=True
    )
    for one, other, gain, pair in pairs:
        if clock.is_set():
            return None
        for here, there in zip(member[one], member[other], strict=True):
            if gain >= 0:
                model.add_bool_or([~pair, ~here, there])
                model.add_bool_or([~pair, here, ~there])
            else:
                model.add_bool_or([pair, ~here, ~there])

    renamed = {label: number for number, label in enumerate(dict.fromkeys(known[order].tolist()))}
    for node, community in itertools.product(range(n_nodes), range(instance.max_count)):
        model.add_hint(member[node][community], renamed[known[node]] == community)

    def read_labels(solver: Any) -> LabelArray:
        return np.array([[solver.value(place) for place in places].index(1) for places in member])

    return Program(model, cp_model.LinearExpr.weighted_sum(together, instance.gains.tolist()), read_labels)


def pair_program(
    instance: Instance, known: LabelArray, bound: RelaxationBound | None, clock: Clock
) -> Program | None:
    """Build the model whose variables say whether two nodes are together.

    Pairs that the relaxation's `bound` decides are fixed. Returns None if time ran out while building it.
    """
    n_nodes, model, numbers = instance.n_nodes, cp_model.CpModel(), instance.pair_numbers()
    fixed = fixed_pairs(instance, known, bound)
    together = [model.new_bool_var("") for _ in instance.gains]
    for pair in np.flatnonzero(fixed):
        model.add(together[pair] == int(fixed[pair] > 0))

    # Transitivity: two nodes that are both with the apex are with each other.
    for apex in range(n_nodes):
        if clock.is_set():
            return None
        others = np.flatnonzero((fixed[numbers[apex]] >= 0) & (np.arange(n_nodes) != apex))
        for one, other in itertools.combinations(others.tolist(), 2):
            model.add_bool_or(
                [
                    ~together[numbers[apex, one]],
                    ~together[numbers[apex, other]],
                    together[numbers[one, other]],
                ]
            )
    for node in range(n_nodes):
        companions = sum(together[pair] for pair in np.delete(numbers[node], node))
        model.add_linear_constraint(companions, instance.min_size - 1, instance.max_size - 1)
    model.add_linear_constraint(sum(together), *pairs_together(instance))
    if instance.max_count < n_nodes // instance.min_size:
        # Count each community at its first node.
        firsts = [model.new_bool_var("") for _ in range(n_nodes)]
        for node, is_first in enumerate(firsts):
            model.add_bool_or([is_first, *(together[pair] for pair in numbers[node, :node])])
        model.add(sum(firsts) <= instance.max_count)

    def read_labels(solver: Any) -> LabelArray:
        linked = np.array([solver.boolean_value(pair) for pair in together])[numbers]
        np.fill_diagonal(linked, True)
        return np.asarray(linked.argmax(axis=1), np.int64)

    return Program(model, cp_model.LinearExpr.weighted_sum(together, instance.gains.tolist()), read_labels)


def fixed_pairs(instance: Instance, known: LabelArray, bound: RelaxationBound | None) -> NDArray[np.int64]:
    """Return 1 for pairs that are together in every partition better than `known`, -1 if apart, else 0."""
    if bound is None:
        return np.zeros(len(instance.gains), np.int64)
    # A pair is fixed if going against its reduced gain would cost more than a better partition can afford.
    room = bound.value - (instance.value(known) + 1)
    return np.where(np.abs(bound.reduced) > room, np.sign(bound.reduced), 0).astype(np.int64)


def selection_program(instance: Instance, members: NDArray[np.bool_], clock: Clock) -> Program | None:
    """Build the model that chooses some of these communities, so that each node is in exactly one.

    `members` has a row for each community. Returns None if time ran out while building it.
    """
    model, gains = cp_model.CpModel(), instance.gains[instance.pair_numbers()]
    np.fill_diagonal(gains, 0)
    used, values = [], []
    for community in members:
        if clock.is_set():
            return None
        used.append(model.new_bool_var(""))
        values.append(int(gains[community][:, community].sum()) // 2)
    for holders in members.T:
        model.add_exactly_one(used[community] for community in np.flatnonzero(holders))
    model.add_linear_constraint(cp_model.LinearExpr.sum(used), instance.min_count, instance.max_count)

    def read_labels(solver: Any) -> LabelArray:
        return np.asarray(members[[solver.boolean_value(one) for one in used]].argmax(axis=0), np.int64)

    return Program(model, cp_model.LinearExpr.weighted_sum(used, values), read_labels, wide=True)


def solve_program(program: Program, incumbent: Incumbent, clock: Clock) -> float:
    """Solve until done or out of time, and pass the best solution to `incumbent`.

    Returns a bound on the value of all the program's solutions.
    """
    model, cutoff = program.model, incumbent.cutoff
    model.add(program.objective > cutoff)
    model.maximize(program.objective)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.cut_level = int(program.wide)  # elsewhere cuts slow every node and rarely close the gap
    solver.parameters.random_seed = incumbent.partition.settings["seed"] % 2**31
    solver.parameters.absolute_gap_limit = cutoff - incumbent.value
    solver.parameters.cp_model_presolve = not program.wide
    solver.parameters.catch_sigint_signal = False
    bounds = [math.inf]
    solver.best_bound_callback = bounds.append
    status = clock.watch(lambda: solver.solve(model), solver.stop_search)
    if status == cp_model.INFEASIBLE:
        return cutoff
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        incumbent.update_partition(program.read_labels(solver))
        bounds = [solver.best_objective_bound]
    return max(min(bounds), cutoff)
