"""The thorough search within limits: a population that is shaken and crossed while it shrinks."""

from functools import partial

import numpy as np

from ..leiden.rng import Generator, below
from . import variations
from .budget import Budget
from .crossing import agreement, graft, ranked
from .improvement import improve
from .penalty import leiden
from .problem import Candidate, Problem
from .quick import quick
from .settling import settle
from .workers import Workers

# With more communities than this, gains add up region by region, so one long line of descent
# gets further than several short ones.
_MANY_COMMUNITIES = 24
_SHARED_GENERATIONS = 2
_UNANIMOUS = 2 / 3
_FINALISTS = 2
_PENALTY_STEPS = 3
# How a child is made, drawn evenly.
_BIRTHS = ("shake", "shake", "graft", "cross", "cross gently")
_GENTLE_HEAT = 0.35


def evolve(
    problem: Problem, first: Candidate, budget: Budget, workers: Workers, share: float, generator: Generator
) -> Candidate:
    """Never worse than `first`. Reports `share` of the whole progress."""
    size, generations = budget.in_range
    breeders = np.geomspace(size, _FINALISTS, generations).round().astype(int).tolist()
    advance = partial(problem.monitor.advance, share / (size + sum(breeders)))
    sweeps = budget.thorough_sweeps

    def start(index: int, generator: Generator) -> Candidate | None:
        advance()
        if index % 2:
            finer = variations.finer(problem, first.grouping, generator)
            settled = settle(problem, finer, sweeps, 1.0, generator)
            return settled and first.followed_by(settled, "restart")
        once = budget._replace(sweeps=sweeps, variations=0, rescues=0, penalty_steps=index % _PENALTY_STEPS)
        return quick(problem, leiden(problem, generator), once, generator)

    def child(rank: int, generator: Generator) -> Candidate:
        advance()
        mate = population[(rank + 1 + below(generator, max(len(population) - 1, 1))) % len(population)]
        return _bred(problem, population[rank], mate, sweeps, generator)

    population = [first, *filter(None, workers.each(start, range(1, size), generator))]
    for generation, count in enumerate(breeders):
        distinct, repeats = ranked(population)
        population, best = distinct + repeats, distinct[0]
        if generation >= _SHARED_GENERATIONS:
            if best.fits and sum(not best.beats(each) for each in population) >= _UNANIMOUS * size:
                break
            if best.grouping.n_communities > _MANY_COMMUNITIES:
                for _ in range(sum(breeders[generation:])):
                    advance()
                    best = improve(problem, best, sweeps, generator, workers)
                return best
        population[:count] = workers.each(child, range(min(count, len(population))), generator)
    return ranked(population)[0][0]


def _bred(
    problem: Problem, parent: Candidate, mate: Candidate, sweeps: int, generator: Generator
) -> Candidate:
    """The better of the parent and its child."""
    birth = _BIRTHS[below(generator, len(_BIRTHS))]
    alike = not (parent.beats(mate) or mate.beats(parent))
    if birth == "shake" or (alike and birth != "cross gently"):
        return improve(problem, parent, sweeps, generator)
    if birth == "graft":
        grafted = graft(problem, parent.grouping, mate.grouping, generator)
        return parent.or_improved(settle(problem, grafted, sweeps, 1.0, generator))
    # Where the two differ, whole groups can then change sides.
    seams = agreement(problem, [parent.grouping, mate.grouping]).labels
    heat = 1.0 if birth == "cross" else _GENTLE_HEAT
    return parent.or_improved(settle(problem, parent.grouping, sweeps, heat, generator, seams))
