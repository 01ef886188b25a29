"""The thorough search. It begins with the quick one, and so is never worse."""

from ..leiden.rng import Generator
from .budget import Budget
from .ensemble import best_unbounded
from .evolution import evolve
from .problem import Candidate, Grouping, Problem
from .quick import quick
from .workers import workers_for


def thorough(
    problem: Problem, plain: Grouping, budget: Budget, threads: int, generator: Generator
) -> Candidate | None:
    """Only unequal node sizes can give None."""
    if (first := quick(problem, plain, budget, generator)) is None:
        return None
    share = 1.0
    with workers_for(threads, problem.monitor) as workers:
        if problem.allows(plain):
            # A limit may yet bind, and then half of the work is still to come.
            share = 0.5 if problem.is_limited else 1.0
            unbounded = best_unbounded(problem, plain, budget, workers, share, generator)
            if problem.allows(unbounded):
                return first.or_improved(problem.rate(unbounded))
        return evolve(problem, first, budget, workers, share, generator)
