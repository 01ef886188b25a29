"""The thorough search where a limit binds: an evolutionary algorithm on a population of partitions."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..leiden.graph import Indices
from ..leiden.rng import Generator, random_below
from . import perturbations
from .budget import Budget
from .crossover import consensus_groups, transplant
from .improvement import improve
from .local_search import anneal_and_repair
from .plain_leiden import plain_leiden
from .problem import Candidate, Grouping, Problem, best_candidate, rank_candidates
from .quick import quick_search
from .workers import SERIAL, Workers

# With more communities than this, gains add up region by region, so one long line of descent
# gets further than several short ones.
_MANY_COMMUNITIES = 24
_MIN_GENERATIONS = 2  # before the search may end, or follow its best member alone
_CONVERGED_SHARE = 2 / 3  # the search ends once this share of the population equals the best
_FINALISTS = 2  # the members that still have a child in the last generation
_PENALTY_STEPS = 3  # the first members take fewer penalty steps than this, each a different number in turn
# The ways to make a child, of which one is drawn evenly.
_OPERATORS = ("perturb", "perturb", "transplant", "cross", "cross gently")
_GENTLE_HEAT = 0.35


class Operators(NamedTuple):
    """The ways in which partitions are made. A search under rules has its own.

    Attributes:
        new_member: Makes a member of the first generation, given its index. It may fail, and return None.
        perturb: Perturbs a candidate, and returns the better of the old and the new.
        settle: Anneals and repairs a grouping, given the heat and any boundaries for `anneal_multilevel`.
    """

    new_member: Callable[[int, Generator], Candidate | None]
    perturb: Callable[[Candidate, Generator, Workers], Candidate]
    settle: Callable[[Grouping, float, Generator, Indices | None], Candidate | None]


def operators_within_limits(problem: Problem, first: Candidate, budget: Budget) -> Operators:
    """Return the operators for a problem that has only its limits. `first` is the quick result."""
    sweeps = budget.thorough_sweeps

    def new_member(index: int, generator: Generator) -> Candidate | None:
        """Make every other member from a higher resolution, and the rest by a quick search."""
        if index % 2 == 1:
            restarted = perturbations.restart_finer(problem, first.grouping, generator)
            annealed = anneal_and_repair(problem, restarted, sweeps, 1.0, generator)
            return None if annealed is None else first.followed_by(annealed, "restart")
        one_pass = budget._replace(
            sweeps=sweeps, perturbations=0, fixing_rounds=0, penalty_steps=index % _PENALTY_STEPS
        )
        return quick_search(problem, plain_leiden(problem, generator), one_pass, generator)

    def perturb(candidate: Candidate, generator: Generator, workers: Workers) -> Candidate:
        return improve(problem, candidate, sweeps, generator, workers)

    def settle(
        grouping: Grouping, heat: float, generator: Generator, boundaries: Indices | None
    ) -> Candidate | None:
        return anneal_and_repair(problem, grouping, sweeps, heat, generator, boundaries)

    return Operators(new_member, perturb, settle)


def evolve(
    problem: Problem,
    operators: Operators,
    first: Candidate,
    budget: Budget,
    workers: Workers,
    progress_share: float,
    generator: Generator,
) -> Candidate:
    """Improve on `first`, the quick result, by evolving a population. The result is never worse.

    In each generation the best members each have one child, which replaces its parent if it is better. Fewer
    members have a child as the generations go on. This step reports `progress_share` of the whole search's
    progress.
    """
    size, generations = budget.constrained
    parent_counts = np.geomspace(size, _FINALISTS, generations).round().astype(int).tolist()
    advance = partial(problem.monitor.advance, progress_share / (size + sum(parent_counts)))

    def make_member(index: int, generator: Generator) -> Candidate | None:
        advance()
        return operators.new_member(index, generator)

    def make_child(rank: int, generator: Generator) -> Candidate:
        advance()
        offset = 1 + random_below(generator, max(len(population) - 1, 1))  # to any other member
        mate = population[(rank + offset) % len(population)]
        return _breed(problem, operators, population[rank], mate, generator)

    population = [first, *filter(None, workers.map(make_member, range(1, size), generator))]
    for generation, n_parents in enumerate(parent_counts):
        distinct, repeats = rank_candidates(population)
        population, best = distinct + repeats, distinct[0]
        if generation >= _MIN_GENERATIONS:
            n_as_good = sum(not best.beats(each) for each in population)
            if best.feasible and n_as_good >= _CONVERGED_SHARE * size:
                break
            if best.grouping.n_communities > _MANY_COMMUNITIES:
                for _ in range(sum(parent_counts[generation:])):
                    advance()
                    best = operators.perturb(best, generator, workers)
                return best
        population[:n_parents] = workers.map(make_child, range(min(n_parents, len(population))), generator)
    return best_candidate(population)


def _breed(
    problem: Problem, operators: Operators, parent: Candidate, mate: Candidate, generator: Generator
) -> Candidate:
    """Make a child in a random way, and return the better of it and the parent."""
    operator = _OPERATORS[random_below(generator, len(_OPERATORS))]
    alike = not (parent.beats(mate) or mate.beats(parent))
    if operator == "perturb" or (alike and operator != "cross gently"):
        return operators.perturb(parent, generator, SERIAL)
    if operator == "transplant":
        combined = transplant(problem, parent.grouping, mate.grouping, generator)
        return parent.keep_better(operators.settle(combined, 1.0, generator, None))
    # Anneal the parent in groups that respect the mate too. Where the two differ, whole groups can then
    # change sides.
    boundaries = consensus_groups(problem, [parent.grouping, mate.grouping]).labels
    heat = 1.0 if operator == "cross" else _GENTLE_HEAT
    return parent.keep_better(operators.settle(parent.grouping, heat, generator, boundaries))
