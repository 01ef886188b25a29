"""The thorough search: several starts, of which the best are improved further."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from ..leiden.chance import Generator, spawn
from ..monitor import Monitor
from .budget import Budget
from .improvement import improve
from .penalty import leiden
from .problem import Candidate, Grouping, Problem
from .quick import quick

_STARTS, _FINALISTS = 4, 2


def thorough(
    problem: Problem, plain: Grouping, budget: Budget, threads: int, generator: Generator
) -> Candidate | None:
    share = 1 / (_STARTS * budget.early_rounds + _FINALISTS * budget.late_rounds)

    def improved(best: Candidate, rounds: int, generator: Generator) -> Candidate:
        for candidate in improve(problem, best, rounds, budget.thorough_sweeps, generator):
            best = candidate
            problem.monitor.advance(share)
        return best

    def start(plain: Grouping | None, budget: Budget, generator: Generator) -> Candidate | None:
        best = quick(problem, plain or leiden(problem, generator), budget, generator)
        return best and improved(best, budget.early_rounds, generator)

    # The first start is the quick search itself, so that thorough is never worse than quick.
    starts = [partial(start, plain, budget, generator.copy())]
    for index in range(1, _STARTS):
        longer = budget._replace(sweeps=2 * budget.thorough_sweeps, variations=0, penalty_steps=index - 1)
        starts.append(partial(start, None, longer, spawn(generator)))
    leaders = _ranked(starts, threads, problem.monitor)[:_FINALISTS]
    finals = [partial(improved, leader, budget.late_rounds, spawn(generator)) for leader in leaders]
    return next(iter(_ranked(finals, threads, problem.monitor)), None)


def _ranked(
    tasks: Sequence[Callable[[], Candidate | None]], threads: int, monitor: Monitor
) -> list[Candidate]:
    """Run the tasks and sort their results, best first; ties keep the order of the tasks."""
    if threads == 1:
        results = [task() for task in tasks]
    else:
        with ThreadPoolExecutor(threads, "leidenscope") as pool:
            try:
                results = list(pool.map(lambda task: task(), tasks))
            except BaseException:
                monitor.abort()
                raise
    return sorted(filter(None, results), key=lambda candidate: (not candidate.fits, -candidate.quality))
