"""The thorough search where no limit binds: contract what good partitions agree on, and search again.

The contracted graph is small, so many runs on it are cheap, and each of its moves shifts a whole
group that single moves could not.
"""

from ..leiden.aggregation import aggregate
from ..leiden.quality import Limits
from ..leiden.rng import Generator, below, shuffled
from . import variations
from .budget import Budget
from .cooling import cool
from .counts import parted
from .crossing import agreement, ranked
from .penalty import leiden, leiden_iteration
from .problem import Candidate, Grouping, Problem
from .workers import Workers

_PARENTS, _RUNS_PER_LEVEL, _LEVELS = 4, 3, 6
_WORTH_CONTRACTING = 0.9  # of the nodes remain, at most
_AGREED = 0.6  # of a generation, equal to the best so far, ends the search
_SHAKES = (variations.one_more, variations.one_fewer, variations.reshuffled, variations.unchanged)


def best_unbounded(
    problem: Problem, plain: Grouping, budget: Budget, workers: Workers, share: float, generator: Generator
) -> Grouping:
    """Blind to the limits, and never worse than `plain`. Reports `share` of the whole progress."""
    limits = Limits(0.0, 2.0 * problem.graph.size.sum() + 1, 1, problem.n_nodes)
    # Without negative edges every result is connected anyway.
    problem = problem._replace(limits=limits, whole=problem.whole and problem.signed, unavoidable=0.0)
    size, generations = budget.unbounded
    population: list[Candidate] = [problem.rate(plain)]

    def child(parents: list[Candidate], generator: Generator) -> Candidate:
        if len(parents) < 2:
            grouping = leiden(problem, generator)
        else:
            chosen = [parents[index].grouping for index in shuffled(len(parents), generator)[:_PARENTS]]
            grouping = _search_contracted(problem, agreement(problem, chosen), _LEVELS, generator)
        best = _iterated(problem, grouping, generator)
        shaken = _SHAKES[below(generator, len(_SHAKES))](problem, best.grouping, generator) or best.grouping
        shaken = parted(problem, shaken) if problem.whole else shaken
        rival = _iterated(problem, cool(problem, shaken, budget.sweeps, 1.0, generator)[0], generator)
        problem.monitor.advance(share / size / (generations + 1))
        return rival if rival.beats(best) else best

    for _ in range(generations + 1):
        children = workers.each(child, [population] * size, generator)
        population = ranked([*population, *children])[0][:size]
        if sum(not population[0].beats(each) for each in children) >= _AGREED * size:
            break
    return population[0].grouping


def _iterated(problem: Problem, grouping: Grouping, generator: Generator) -> Candidate:
    return problem.rate(parted(problem, leiden_iteration(problem, grouping.labels, 0.0, generator)))


def _search_contracted(problem: Problem, groups: Grouping, levels: int, generator: Generator) -> Grouping:
    """The best of several runs on the graph of the groups, and of contracting what those agree on."""
    contracted = problem._replace(graph=aggregate(problem.graph, *groups), head_start=None)
    runs = [leiden(contracted, generator) for _ in range(_RUNS_PER_LEVEL)]
    candidates, shared = [contracted.rate(run) for run in runs], agreement(contracted, runs)
    if levels > 1 and runs[0].n_communities < shared.n_communities <= _WORTH_CONTRACTING * contracted.n_nodes:
        deeper = _search_contracted(contracted, shared, levels - 1, generator)
        candidates.append(_iterated(contracted, deeper, generator))
    labels, count = ranked(candidates)[0][0].grouping
    return Grouping(labels[groups.labels], count)
