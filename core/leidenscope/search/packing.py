"""The last resort for unequal node sizes: any partition in range, whatever its quality."""

import math

import numpy as np

from ..feasibility import pack_evenly
from ..leiden.graph import renumber
from ..leiden.rng import Generator
from .problem import Grouping, Problem
from .settling import force_into_range

_COUNTS_TRIED = 12
_LARGEST_MODEL = 5000  # nodes × communities
_SOLVER_WORK = 5.0  # CP-SAT's deterministic time, which does not depend on the clock
_STEPS = 10**9  # in the integer scale of the maximum


class ImpossiblePackingError(Exception):
    """An exhaustive search showed that no partition is in range."""


def pack(problem: Problem, generator: Generator) -> Grouping | None:
    # The user's own numbers, so that packings agree with the ranges that a refusal suggests.
    sizes = problem.given_sizes
    assert sizes is not None, "the repair cannot fail with unit sizes"
    smallest, largest, fewest, most = problem.limits
    spread = np.geomspace(fewest, most, _COUNTS_TRIED).round().astype(int).tolist()
    by_sum = (math.ceil(problem.n_nodes / largest), int(problem.n_nodes / smallest) if smallest else most)
    for count in sorted({*spread, *(min(max(count, fewest), most) for count in by_sum)}):
        problem.monitor.check()
        even = Grouping(pack_evenly(sizes, count), count)
        if (packed := force_into_range(problem, even, generator)) is not None:
            return packed
    return _pack_exactly(problem) if problem.n_nodes * most <= _LARGEST_MODEL else None


def _pack_exactly(problem: Problem) -> Grouping | None:
    from ortools.sat.python import cp_model

    smallest, largest, fewest, most = problem.limits
    order = np.argsort(-problem.graph.size, kind="stable")
    sizes = np.round(problem.graph.size[order] / largest * _STEPS).astype(int).tolist()
    # Rounding only ever widens the range, so that a proof of impossibility holds.
    floor, ceiling = int(smallest / largest * _STEPS) - len(sizes), _STEPS + len(sizes)
    model = cp_model.CpModel()
    places = [[model.new_bool_var("") for _ in range(min(rank + 1, most))] for rank in range(len(sizes))]
    for choices in places:
        model.add_exactly_one(choices)
    in_use = [model.new_bool_var("") for _ in range(most)]
    for community, used in enumerate(in_use):
        members = [choices[community] for choices in places[community:]]
        load = cp_model.LinearExpr.weighted_sum(members, sizes[community:])
        model.add_max_equality(used, members)
        model.add(load <= ceiling)
        model.add(load >= floor * used)
    model.add(sum(in_use) >= fewest)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_deterministic_time = _SOLVER_WORK
    solver.parameters.catch_sigint_signal = False
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        raise ImpossiblePackingError
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None
    labels = np.zeros(len(sizes), np.uint32)
    labels[order] = [[solver.value(place) for place in choices].index(1) for choices in places]
    grouping = Grouping(labels, renumber(labels))
    return grouping if problem.allows(grouping) else None
