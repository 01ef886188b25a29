"""Solve a linear program with OR-Tools' MathOpt, without its modelling layer.

It relies on `ortools.math_opt.core.python.solver.solve`, the undocumented binding behind `mathopt.solve`, and
on the `pybind_interrupter` that it takes. The public function makes a Python object for every variable and
constraint, even if the model comes from `Model.from_model_proto`. For the pair model of 1,000 nodes, that
adds over four seconds to a solve of one second.

Pinned to: OR-Tools 9.15.

Remove when: MathOpt has a public way to pass a model and read its solution in bulk, as arrays or as protocol
buffers.
"""

from ortools.math_opt import callback_pb2, model_parameters_pb2, model_pb2, parameters_pb2, result_pb2
from ortools.math_opt.core.python import solver
from ortools.util.python.solve_interrupter import SolveInterrupter


def solve_with_pdlp(
    model: model_pb2.ModelProto,
    parameters: parameters_pb2.SolveParametersProto,
    interrupter: SolveInterrupter,
) -> result_pb2.SolveResultProto:
    """Solve a linear program with the solver PDLP. Another thread can stop it through `interrupter`."""
    message_callback = solve_callback = None
    result: result_pb2.SolveResultProto = solver.solve(
        model,
        parameters_pb2.SOLVER_TYPE_PDLP,
        parameters_pb2.SolverInitializerProto(),
        parameters,
        model_parameters_pb2.ModelSolveParametersProto(),
        message_callback,
        callback_pb2.CallbackRegistrationProto(),
        solve_callback,
        interrupter.pybind_interrupter,
    )
    return result
