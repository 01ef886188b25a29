"""How much work a search may do. It follows the size of the graph, never the clock."""

from typing import NamedTuple

from .problem import Problem


class Population(NamedTuple):
    size: int
    generations: int


class Budget(NamedTuple):
    sweeps: int  # of each annealing in the quick search
    variations: int  # that the quick search tries
    rescues: int  # rounds spent on connected communities that are still out of range
    thorough_sweeps: int
    in_range: Population
    unbounded: Population
    penalty_steps: int = 1


_SMALL = 3_000
# By the most edges that each is for.
_BUDGETS = {
    _SMALL: Budget(20, 1, 24, 28, Population(12, 20), Population(10, 4)),
    100_000: Budget(20, 1, 16, 28, Population(12, 20), Population(12, 4)),
    400_000: Budget(20, 1, 8, 32, Population(6, 8), Population(5, 2)),
    3_000_000: Budget(20, 0, 6, 36, Population(4, 4), Population(3, 1)),
}
_LEAST = Budget(12, 0, 3, 24, Population(3, 2), Population(2, 1))


def budget_for(problem: Problem) -> Budget:
    budget = next((budget for most, budget in _BUDGETS.items() if problem.n_edges <= most), _LEAST)
    # Connected communities get stuck more easily, and on a small graph one stuck move counts.
    return budget._replace(variations=3) if problem.whole and problem.n_edges <= _SMALL else budget
