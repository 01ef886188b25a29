"""The pair model's linear relaxation, which gives an upper bound early.

The variable f_ij says whether nodes i and j are together, and here it may be a fraction. Triangle
inequalities make being together transitive. There are too many to list, so they are added as they are
violated.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.math_opt import model_pb2, parameters_pb2
from ortools.util.python.solve_interrupter import SolveInterrupter
from scipy import sparse

from ..leiden.compiler import kernel
from ..patches.ortools_internals import solve_with_pdlp
from .clock import Clock
from .instance import Instance

Floats = NDArray[np.float64]
Triangles = NDArray[np.int32]  # rows of pairs (ij, jk, ik), for f_ij + f_jk - f_ik ≤ 1

# The solver's tolerance moves on to the next of these whenever the bound stops falling.
_TOLERANCES = (1e-2, 1e-3, 1e-4, 1e-6)
_MAX_SLACK = 0.3  # a triangle with more slack, and no dual value, is dropped from the model
_MIN_VIOLATION = 1e-4  # of a triangle that is added


class RelaxationBound(NamedTuple):
    """What one round of the relaxation proves.

    No partition's value exceeds `value`. Each pair has a `reduced` gain. A partition that splits a pair whose
    reduced gain is positive, or joins one whose is negative, stays below `value` by at least that gain's
    magnitude.
    """

    value: float
    reduced: Floats


def relax(instance: Instance, clock: Clock) -> Iterator[RelaxationBound]:
    """Yield a bound for each round of cuts. Every one is valid, however roughly the round was solved."""
    unit = float(np.abs(instance.gains).mean()) or 1.0
    gains, numbers = instance.gains / unit, instance.pair_numbers()
    size_rows, size_low, size_high = _size_constraints(instance)
    triangles = np.zeros((0, 3), np.int32)
    tolerances, previous = list(_TOLERANCES), np.inf
    while tolerances and not clock.is_set():
        rows = sparse.vstack([size_rows, _triangle_rows(triangles, len(gains))], format="csr")
        low = np.concatenate([size_low, np.full(len(triangles), -np.inf)])
        high = np.concatenate([size_high, np.ones(len(triangles))])
        solution = _solve(gains, rows, low, high, tolerances[0], clock)
        if solution is None:
            return
        together, duals = solution
        # Weak duality: any multipliers give a bound, so the solver's accuracy need not be trusted.
        duals = np.where(np.isinf(low), np.maximum(duals, 0), duals)
        reduced = gains - rows.T @ duals
        value = np.maximum(reduced, 0).sum() + (duals * np.where(duals >= 0, high, low)).sum()
        slack = 1 - (rows @ together)[len(size_low) :]
        triangles = triangles[(duals[len(size_low) :] > 0) | (slack < _MAX_SLACK)]
        # The small additions allow for rounding.
        yield RelaxationBound(float(value * (1 + 1e-12) + 1e-9) * unit, reduced * unit)

        if clock.is_set():
            return
        # Each of a triangle's three variables may be off by the tolerance.
        violated = _violated_triangles(together[numbers], numbers, max(3 * tolerances[0], _MIN_VIOLATION))
        n_before = len(triangles)
        triangles = np.unique(np.vstack([triangles, violated]), axis=0)
        has_stalled = 0 <= previous - value < 2 * tolerances[0] * abs(value)
        if len(triangles) == n_before or has_stalled:
            tolerances.pop(0)
        previous = value


def pairs_together(instance: Instance) -> tuple[int, int]:
    """Return the fewest and the most pairs that can share a community, over all allowed sizes."""

    def pairs(size: int) -> int:
        return size * (size - 1) // 2

    n_nodes, min_size, max_size = instance.n_nodes, instance.min_size, instance.max_size
    size, larger = divmod(n_nodes, instance.max_count)
    even = larger * pairs(size + 1) + (instance.max_count - larger) * pairs(size)
    spare, uneven = n_nodes - instance.min_count * min_size, 0
    for _ in range(instance.min_count):
        extra = min(spare, max_size - min_size)
        spare, uneven = spare - extra, uneven + pairs(min_size + extra)
    return even, uneven


def _size_constraints(instance: Instance) -> tuple[Any, Floats, Floats]:
    """Return rows and their limits: one for each node's number of companions, and one for all pairs."""
    n_nodes, n_pairs = instance.n_nodes, len(instance.gains)
    rows = np.concatenate([instance.first, instance.second, np.full(n_pairs, n_nodes)])
    matrix = sparse.csr_array((np.ones(3 * n_pairs), (rows, np.tile(np.arange(n_pairs), 3))))
    fewest_pairs, most_pairs = pairs_together(instance)
    low = np.append(np.full(n_nodes, instance.min_size - 1.0), fewest_pairs)
    return matrix, low, np.append(np.full(n_nodes, instance.max_size - 1.0), most_pairs)


def _triangle_rows(triangles: Triangles, n_pairs: int) -> Any:
    signs, starts = np.tile([1.0, 1.0, -1.0], len(triangles)), 3 * np.arange(len(triangles) + 1)
    return sparse.csr_array((signs, triangles.flatten(), starts), shape=(len(triangles), n_pairs))


def _solve(
    gains: Floats, rows: Any, low: Floats, high: Floats, tolerance: float, clock: Clock
) -> tuple[Floats, Floats] | None:
    """Solve one linear program, and return its solution and its dual values, or None if there are none.

    It uses PDLP, a first-order method. That is far quicker than the simplex here, and rough answers will do.
    """
    model = model_pb2.ModelProto()
    n_rows, n_pairs = rows.shape
    model.variables.ids.extend(range(n_pairs))
    model.variables.lower_bounds.extend([0.0] * n_pairs)
    model.variables.upper_bounds.extend([1.0] * n_pairs)
    model.variables.integers.extend([False] * n_pairs)
    model.objective.maximize = True
    model.objective.linear_coefficients.ids.extend(range(n_pairs))
    model.objective.linear_coefficients.values.extend(gains.tolist())
    model.linear_constraints.ids.extend(range(n_rows))
    model.linear_constraints.lower_bounds.extend(low.tolist())
    model.linear_constraints.upper_bounds.extend(high.tolist())
    cells = rows.sorted_indices().tocoo()
    model.linear_constraint_matrix.row_ids.extend(cells.row.tolist())
    model.linear_constraint_matrix.column_ids.extend(cells.col.tolist())
    model.linear_constraint_matrix.coefficients.extend(cells.data.tolist())

    parameters = parameters_pb2.SolveParametersProto(threads=1)
    criteria = parameters.pdlp.termination_criteria.simple_optimality_criteria
    criteria.eps_optimal_relative = criteria.eps_optimal_absolute = tolerance
    interrupter = SolveInterrupter()
    result = clock.watch(lambda: solve_with_pdlp(model, parameters, interrupter), interrupter.interrupt)
    for solution in result.solutions:
        together = np.array(solution.primal_solution.variable_values.values)
        duals = np.array(solution.dual_solution.dual_values.values)
        if (len(duals), len(together)) == rows.shape and np.isfinite(duals).all():
            return together, duals
    return None


@kernel
def _violated_triangles(together: Floats, numbers: NDArray[np.int32], min_violation: float) -> Triangles:
    """Return each pair's most violated triangle, where that is violated by more than `min_violation`."""
    n_nodes = len(together)
    found = np.zeros((n_nodes * n_nodes // 2, 3), np.int32)
    count = 0
    for one in range(n_nodes):
        for other in range(one):
            best, highest = -1, 1 + together[one, other] + min_violation
            for step in range(n_nodes):
                # Start somewhere else for each pair, so that ties spread over the third nodes.
                third = step + one + other
                third -= n_nodes * (int(third >= n_nodes) + int(third >= 2 * n_nodes))
                both = together[one, third] + together[other, third]
                if both > highest and third != one and third != other:
                    best, highest = third, both
            if best >= 0:
                found[count, 0], found[count, 1] = numbers[one, best], numbers[other, best]
                found[count, 2] = numbers[one, other]
                count += 1
    return found[:count]
