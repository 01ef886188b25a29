"""The two integer programs, on CP-SAT. Each looks for a partition better than a known one."""

import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from .clock import Clock
from .objective import PRECISION, Instance
from .relaxation import Bound, pairs_together

Labels = NDArray[np.int64]


class Program(NamedTuple):
    model: Any
    together: list[Any]  # the paper's f, one for each pair
    read_labels: Callable[[Any], Labels]


class Outcome(NamedTuple):
    labels: Labels | None
    bound: float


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

    return Program(model, together, read_labels)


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

    return Program(model, together, read_labels)


def settled_pairs(instance: Instance, known: Labels, bound: Bound | None) -> NDArray[np.int64]:
    """1 for pairs that are together in every better partition, -1 for those apart, else 0."""
    if bound is None:
        return np.zeros(len(instance.gains), np.int64)
    room = bound.value - (instance.value(known) + 1)
    return np.where(np.abs(bound.reduced) > room, np.sign(bound.reduced), 0).astype(np.int64)


def search(
    program: Program, instance: Instance, known: Labels, gap: float, seed: int, clock: Clock
) -> Outcome:
    model, floor = program.model, instance.value(known)
    objective = cp_model.LinearExpr.weighted_sum(program.together, instance.gains.tolist())
    # Only what beats the known partition by more than `gap` is worth finding.
    margin = max(gap * abs(instance.modularity(floor)), PRECISION / 4) * instance.scale
    floor += math.floor(min(margin, float(np.abs(instance.gains).sum()) * 2))
    model.add(objective > floor)
    model.maximize(objective)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.cut_level = 0  # general cuts slow every node and rarely close this gap
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.absolute_gap_limit = margin
    solver.parameters.catch_sigint_signal = False
    bounds = [math.inf]
    solver.best_bound_callback = bounds.append
    status = clock.watch(lambda: solver.solve(model), solver.stop_search)
    if status == cp_model.INFEASIBLE:
        return Outcome(None, floor)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Outcome(program.read_labels(solver), max(solver.best_objective_bound, floor))
    return Outcome(None, max(min(bounds), floor))
