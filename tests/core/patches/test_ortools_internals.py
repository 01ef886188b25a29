"""MathOpt's undocumented binding still takes the same arguments, and still obeys an interrupter."""

import pytest
from ortools.math_opt import parameters_pb2, result_pb2
from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from leidenscope.patches.ortools_internals import solve_with_pdlp


def solve(interrupter):
    """Maximise 3x + 2y with x + y ≤ 1.5, for x and y from 0 to 1."""
    model = mathopt.Model()
    x, y = model.add_variable(lb=0, ub=1), model.add_variable(lb=0, ub=1)
    model.add_linear_constraint(x + y <= 1.5)
    model.maximize(3 * x + 2 * y)
    return solve_with_pdlp(model.export_model(), parameters_pb2.SolveParametersProto(threads=1), interrupter)


def test_a_linear_program_gives_its_solution_and_its_duals():
    (solution,) = solve(SolveInterrupter()).solutions
    assert list(solution.primal_solution.variable_values.values) == pytest.approx([1, 0.5], abs=1e-4)
    assert list(solution.dual_solution.dual_values.values) == pytest.approx([2], abs=1e-4)


def test_the_interrupter_stops_the_solver():
    interrupter = SolveInterrupter()
    interrupter.interrupt()
    assert solve(interrupter).termination.limit == result_pb2.LIMIT_INTERRUPTED
