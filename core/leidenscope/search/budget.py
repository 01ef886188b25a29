"""How much work a search may do. That follows the size of the graph, and never the clock."""

from typing import NamedTuple

from .problem import Problem


class PopulationBudget(NamedTuple):
    size: int
    generations: int


class Budget(NamedTuple):
    """The amount of work for each part of a search.

    Attributes:
        sweeps: The passes over the nodes in each annealing of the quick search.
        perturbations: How many perturbations the quick search tries.
        fixing_rounds: The rounds that are spent on connected communities that are still out of range.
        thorough_sweeps: The passes over the nodes in each annealing of `evolve`.
        constrained: The population of the thorough search where a limit binds.
        unconstrained: The population of the thorough search where no limit binds.
        penalty_steps: How many values of φ the penalty stage tries.
    """

    sweeps: int
    perturbations: int
    fixing_rounds: int
    thorough_sweeps: int
    constrained: PopulationBudget
    unconstrained: PopulationBudget
    penalty_steps: int = 1


_SMALL_GRAPH = 3_000  # edges
# Each budget is for graphs with up to this many edges.
_BUDGETS = {
    _SMALL_GRAPH: Budget(20, 1, 24, 28, PopulationBudget(12, 20), PopulationBudget(10, 4)),
    100_000: Budget(20, 1, 16, 28, PopulationBudget(12, 20), PopulationBudget(12, 4)),
    400_000: Budget(20, 1, 8, 32, PopulationBudget(6, 8), PopulationBudget(5, 2)),
    3_000_000: Budget(20, 0, 6, 36, PopulationBudget(4, 4), PopulationBudget(3, 1)),
}
_MIN_BUDGET = Budget(12, 0, 3, 24, PopulationBudget(3, 2), PopulationBudget(2, 1))


def budget_for(problem: Problem) -> Budget:
    budget = next(
        (budget for max_edges, budget in _BUDGETS.items() if problem.n_edges <= max_edges), _MIN_BUDGET
    )
    if problem.require_connected and problem.n_edges <= _SMALL_GRAPH:
        # Connected communities get stuck more easily, and on a small graph one stuck move counts.
        return budget._replace(perturbations=3)
    return budget


class ContinuationBudget(NamedTuple):
    """The work of a search that continues from an earlier partition.

    `heat` multiplies the first temperature: a short annealing has no time to cool from a high one. The other
    fields are those of `Budget`.
    """

    sweeps: int
    heat: float
    perturbations: int
    fixing_rounds: int


_CONTINUATION_BUDGETS = {
    50_000: ContinuationBudget(48, 1.0, 2, 4),
    400_000: ContinuationBudget(16, 0.7, 2, 2),
}
_MIN_CONTINUATION_BUDGET = ContinuationBudget(5, 0.35, 0, 2)


def continuation_budget_for(problem: Problem) -> ContinuationBudget:
    fitting = (budget for max_edges, budget in _CONTINUATION_BUDGETS.items() if problem.n_edges <= max_edges)
    return next(fitting, _MIN_CONTINUATION_BUDGET)
