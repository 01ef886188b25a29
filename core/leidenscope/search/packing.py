"""The last resort for unequal node sizes: find any partition in range, whatever its quality."""

import math

import numpy as np

from ..feasibility import pack_evenly
from ..leiden.graph import renumber
from ..leiden.rng import Generator
from .local_search import force_into_range
from .problem import Grouping, Problem

_COUNTS_TRIED = 12
_MAX_VARIABLES = 5000  # nodes × communities
_SOLVER_WORK = 5.0  # CP-SAT's deterministic time, which does not depend on the clock
_SCALE = 10**9  # CP-SAT needs integers, so sizes are scaled until the maximum is this


class ImpossiblePackingError(Exception):
    """An exhaustive search showed that no partition is in range."""


def pack(problem: Problem, generator: Generator) -> Grouping | None:
    """Return a partition within the limits, or None if none was found.

    It repairs an even packing for each of several numbers of communities, and then gives a small problem to
    CP-SAT. Raises `ImpossiblePackingError` if that proves that there is none.
    """
    # The user's own numbers, so that packings agree with the ranges that a refusal suggests.
    sizes = problem.given_sizes
    assert sizes is not None, "the repair cannot fail with unit sizes"
    min_size, max_size, min_count, max_count = problem.limits
    spread = np.geomspace(min_count, max_count, _COUNTS_TRIED).round().astype(int).tolist()
    by_sum = (
        math.ceil(problem.n_nodes / max_size),
        int(problem.n_nodes / min_size) if min_size else max_count,
    )
    for count in sorted({*spread, *(min(max(count, min_count), max_count) for count in by_sum)}):
        problem.monitor.check()
        even = Grouping(pack_evenly(sizes, count), count)
        packed = force_into_range(problem, even, generator)
        if packed is not None:
            return packed
    if problem.n_nodes * max_count > _MAX_VARIABLES:
        return None
    return _pack_exactly(problem)


def _pack_exactly(problem: Problem) -> Grouping | None:
    """Solve the bin packing problem with CP-SAT, or return None if a fixed amount of work does not."""
    from ortools.sat.python import cp_model

    min_size, max_size, min_count, max_count = problem.limits
    order = np.argsort(-problem.graph.size, kind="stable")
    sizes = np.round(problem.graph.size[order] / max_size * _SCALE).astype(int).tolist()
    # Rounding only ever widens the range, so that a proof of impossibility holds.
    min_load, max_load = int(min_size / max_size * _SCALE) - len(sizes), _SCALE + len(sizes)
    model = cp_model.CpModel()
    # The node of rank r may only join the first r + 1 communities, which breaks their symmetry.
    places = [[model.new_bool_var("") for _ in range(min(rank + 1, max_count))] for rank in range(len(sizes))]
    for choices in places:
        model.add_exactly_one(choices)
    in_use = [model.new_bool_var("") for _ in range(max_count)]
    for community, used in enumerate(in_use):
        members = [choices[community] for choices in places[community:]]
        load = cp_model.LinearExpr.weighted_sum(members, sizes[community:])
        model.add_max_equality(used, members)
        model.add(load <= max_load)
        model.add(load >= min_load * used)
    model.add(sum(in_use) >= min_count)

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
