"""The thorough search. It begins with the quick one, and so is never worse."""

from ..leiden.rng import Generator
from .budget import Budget
from .chains import recut_chains
from .ensemble import best_unconstrained
from .evolution import evolve, operators_within_limits
from .problem import Candidate, Grouping, Problem
from .quick import quick_search
from .workers import workers_for


def thorough_search(
    problem: Problem, plain: Grouping, budget: Budget, threads: int, generator: Generator
) -> Candidate | None:
    """Improve the quick result by evolving a population of partitions.

    If `plain`, the result of plain Leiden, meets the limits, a search that ignores them is tried first, and
    its result is used if that meets them too. At the end, chains of communities are cut anew.
    Returns None if no packing of unequal node sizes was found.
    """
    first = quick_search(problem, plain, budget, generator)
    if first is None:
        return None
    progress_share = 1.0
    with workers_for(threads, problem.monitor) as workers:
        if problem.allows(plain):
            # A limit may yet bind, and then half of the work is still to come.
            progress_share = 0.5 if problem.is_limited else 1.0
            unconstrained = best_unconstrained(problem, plain, budget, workers, progress_share, generator)
            if problem.allows(unconstrained):
                return recut_chains(problem, first.keep_better(problem.evaluate(unconstrained)))
        operators = operators_within_limits(problem, first, budget)
        return recut_chains(
            problem, evolve(problem, operators, first, budget, workers, progress_share, generator)
        )
