"""The integer programs, on CP-SAT. Each looks for a partition better than a known one."""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from .clock import Clock
from .objective import Instance
from .relaxation import Bound, pairs_together
from .standing import Standing

Labels = NDArray[np.int64]


class Program(NamedTuple):
    model: Any
    objective: Any  # the sum of the gains
    read_labels: Callable[[Any], Labels]
    wide: bool = False  # few constraints on many variables


def assignment_program(instance: Instance, known: Labels, clock: Clock) -> Program | None:
    """The paper's model: x_ic puts node i in community c. None if time ran out while building it."""
    n_nodes, model = instance.n_nodes, cp_model.CpModel()
    # Symmetry breaking: communities are numbered by their first node, in an order that starts with
    # the nodes that matter most.
    influence = np.abs(instance.gains)[instance.pair_numbers()].sum(axis=1)
    order = np.argsort(-influence, kind="stable").tolist()
    member = [[model.new_bool_var("") for _ in range(instance.most)] for _ in range(n_nodes)]
    for rank, node in enumerate(order):
        model.add_exactly_one(member[node])
        for community in range(1, instance.most):
            opened = [member[earlier][community - 1] for earlier in order[:rank]]
            model.add_bool_or([~member[node][community], *opened])
    for community in range(instance.most):
        members = [member[node][community] for node in range(n_nodes)]
        used = model.new_bool_var("")
        model.add_max_equality(used, members)
        model.add(sum(members) >= instance.smallest * used)
        model.add(sum(members) <= instance.largest)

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
    for node, community in itertools.product(range(n_nodes), range(instance.most)):
        model.add_hint(member[node][community], renamed[known[node]] == community)

    def read_labels(solver: Any) -> Labels:
        return np.array([[solver.value(place) for place in places].index(1) for places in member])

    return Program(model, cp_model.LinearExpr.weighted_sum(together, instance.gains.tolist()), read_labels)


def pair_program(instance: Instance, known: Labels, bound: Bound | None, clock: Clock) -> Program | None:
    """Only f_ij, with transitivity. None if time ran out while building it."""
    n_nodes, model, numbers = instance.n_nodes, cp_model.CpModel(), instance.pair_numbers()
    fixed = settled_pairs(instance, known, bound)
    together = [model.new_bool_var("") for _ in instance.gains]
    for pair in np.flatnonzero(fixed):
        model.add(together[pair] == int(fixed[pair] > 0))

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
        model.add_linear_constraint(companions, instance.smallest - 1, instance.largest - 1)
    model.add_linear_constraint(sum(together), *pairs_together(instance))
    if instance.most < n_nodes // instance.smallest:
        # Count each community at its first node.
        firsts = [model.new_bool_var("") for _ in range(n_nodes)]
        for node, is_first in enumerate(firsts):
            model.add_bool_or([is_first, *(together[pair] for pair in numbers[node, :node])])
        model.add(sum(firsts) <= instance.most)

    def read_labels(solver: Any) -> Labels:
        linked = np.array([solver.boolean_value(pair) for pair in together])[numbers]
        np.fill_diagonal(linked, True)
        return np.asarray(linked.argmax(axis=1), np.int64)

    return Program(model, cp_model.LinearExpr.weighted_sum(together, instance.gains.tolist()), read_labels)


def settled_pairs(instance: Instance, known: Labels, bound: Bound | None) -> NDArray[np.int64]:
    """1 for pairs that are together in every better partition, -1 for those apart, else 0."""
    if bound is None:
        return np.zeros(len(instance.gains), np.int64)
    room = bound.value - (instance.value(known) + 1)
    return np.where(np.abs(bound.reduced) > room, np.sign(bound.reduced), 0).astype(np.int64)


def selection_program(instance: Instance, members: NDArray[np.bool_], clock: Clock) -> Program | None:
    """Choose some of these communities, so that each node is in one. None if time ran out."""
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
    model.add_linear_constraint(cp_model.LinearExpr.sum(used), instance.fewest, instance.most)

    def read_labels(solver: Any) -> Labels:
        return np.asarray(members[[solver.boolean_value(one) for one in used]].argmax(axis=0), np.int64)

    return Program(model, cp_model.LinearExpr.weighted_sum(used, values), read_labels, wide=True)


def search(program: Program, standing: Standing, clock: Clock) -> float:
    """Offer the best solution found to `standing`, and return a bound on all of them."""
    model, floor = program.model, standing.floor
    model.add(program.objective > floor)
    model.maximize(program.objective)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.cut_level = int(program.wide)  # elsewhere cuts slow every node and rarely close the gap
    solver.parameters.random_seed = standing.partition.settings["seed"] % 2**31
    solver.parameters.absolute_gap_limit = floor - standing.value
    solver.parameters.cp_model_presolve = not program.wide
    solver.parameters.catch_sigint_signal = False
    bounds = [math.inf]
    solver.best_bound_callback = bounds.append
    status = clock.watch(lambda: solver.solve(model), solver.stop_search)
    if status == cp_model.INFEASIBLE:
        return floor
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        standing.offer(program.read_labels(solver))
        bounds = [solver.best_objective_bound]
    return max(min(bounds), floor)
