"""The quick and the thorough search under rules. Both settle groupings, and keep the best."""

from collections.abc import Sequence
from typing import NamedTuple

from ...leiden.graph import Indices
from ...leiden.rng import Generator, random_below
from .. import perturbations
from ..budget import Budget
from ..evolution import Operators, evolve
from ..improvement import HEATS, PERTURBATIONS, draw_regions, improve_regions
from ..plain_leiden import plain_leiden
from ..problem import Candidate, Grouping, StageResult, best_candidate
from ..workers import Workers
from . import seeds
from .problem import SteeredProblem, meets_rules
from .settling import Effort, settle

_GENTLE_HEAT = 0.35
_MAX_RETRIES = 8  # further perturbations of a quick search, while the rules are not met
_LIKELY_COUNTS = 3  # how many numbers of communities the first members try
_FEW_NODES = 40  # up to here, random groupings are among the perturbations
_PENALTY_STEPS = 3


class Beginnings(NamedTuple):
    """What a search can set out from, beside the start.

    Attributes:
        plain: Plain Leiden's result.
        likely_counts: Numbers of communities, from the one that is likely to need the fewest moves.
        known: Good groupings that may break rules. The result is no worse than any that meets them.
    """

    plain: Grouping
    likely_counts: Sequence[int]
    known: Sequence[Candidate] = ()


def quick_search(
    problem: SteeredProblem, beginnings: Beginnings, budget: Budget, generator: Generator
) -> Candidate:
    """Settle the start, plain Leiden's result or both, and perturb the better until the rules are met."""
    effort, found = Effort(budget.sweeps), list(beginnings.known)

    def try_seed(stage: str, grouping: Grouping, effort: Effort) -> None:
        settled = settle(problem, grouping, effort, generator)
        found.append(settled._replace(history=(StageResult(stage, grouping.labels), *settled.history)))

    for known in beginnings.known:
        try_seed(known.history[-1].name, known.grouping, Effort(budget.sweeps, _GENTLE_HEAT))
    if problem.counts_moves:
        try_seed("regroup", seeds.from_start(problem, beginnings.likely_counts[0], generator), effort)
    if not problem.wants_few_moves:
        try_seed(
            "regroup",
            seeds.from_plain_leiden(problem, beginnings.plain, budget.penalty_steps, generator),
            effort,
        )
    best = best_candidate(found)

    for perturbation in (perturbations.remove_community, perturbations.add_community)[
        : 2 * budget.perturbations
    ]:
        if (perturbed := perturbation(problem.base, best.grouping, generator)) is not None:
            best = best.keep_better(settle(problem, perturbed, effort, generator))
    for _ in range(min(_MAX_RETRIES, budget.fixing_rounds)):
        if meets_rules(best):
            break
        best = _try_random_perturbation(problem, best, budget.sweeps, generator)
    return best


def thorough_search(
    problem: SteeredProblem,
    beginnings: Beginnings,
    first: Candidate,
    budget: Budget,
    workers: Workers,
    progress_share: float,
    generator: Generator,
) -> Candidate:
    """Improve on `first`, the quick result, by evolving a population."""
    sweeps = budget.thorough_sweeps

    def new_member(index: int, generator: Generator) -> Candidate:
        if problem.counts_moves and (problem.wants_few_moves or index % 3 != 0):
            counts = beginnings.likely_counts[:_LIKELY_COUNTS]
            near_first = first.grouping.n_communities + int(random_below(generator, 3)) - 1
            grouping = seeds.from_start(
                problem, counts[index % len(counts)] if index % 2 else near_first, generator
            )
        elif index % 2 == 1:
            grouping = perturbations.restart_finer(problem.base, first.grouping, generator)
        else:
            plain = plain_leiden(problem.base, generator)
            grouping = seeds.from_plain_leiden(problem, plain, index % _PENALTY_STEPS, generator)
        return first.followed_by(
            settle(problem, grouping, _draw_effort(sweeps, 1.0, generator), generator), "restart"
        )

    def perturb(candidate: Candidate, generator: Generator, workers: Workers) -> Candidate:
        return _improve(problem, candidate, sweeps, generator, workers)

    def settle_child(
        grouping: Grouping, heat: float, generator: Generator, boundaries: Indices | None
    ) -> Candidate:
        return settle(
            problem,
            grouping,
            _draw_effort(sweeps, heat, generator)._replace(boundaries=boundaries),
            generator,
        )

    operators = Operators(new_member, perturb, settle_child)
    return evolve(problem.base, operators, first, budget, workers, progress_share, generator)


def _draw_effort(sweeps: int, heat: float, generator: Generator) -> Effort:
    """Return an effort that ignores pieces at first one time in three, as that reaches other partitions."""
    return Effort(sweeps, heat, ignores_pieces=random_below(generator, 3) == 0)


def _improve(
    problem: SteeredProblem, best: Candidate, sweeps: int, generator: Generator, workers: Workers
) -> Candidate:
    """Perturb each region of neighbouring communities by itself, or where that cannot be done, the whole."""
    # Regions would have to share the moves that are allowed, and may have no way to meet a rule alone.
    has_regions = meets_rules(best) and not problem.counts_moves
    region_nodes = draw_regions(problem.base, best.grouping, True, generator) if has_regions else None
    if region_nodes is None:
        return _try_random_perturbation(problem, best, sweeps, generator)

    def improve_region(nodes: Indices, before: Grouping, generator: Generator) -> Grouping:
        n_others = best.grouping.n_communities - before.n_communities
        subproblem = problem.subproblem(nodes, before.n_communities, n_others)
        if subproblem.base.n_edges == 0:
            return before
        return _try_random_perturbation(subproblem, subproblem.evaluate(before), sweeps, generator).grouping

    improved = improve_regions(problem.base, best.grouping, region_nodes, improve_region, generator, workers)
    return best.keep_better(problem.evaluate(improved))


def _try_random_perturbation(
    problem: SteeredProblem, best: Candidate, sweeps: int, generator: Generator
) -> Candidate:
    """Perturb and settle `best`, and return the better of the old and the new partition."""
    own = [seeds.dissolve]
    if problem.counts_moves:
        own += [seeds.revive, seeds.dissolve, seeds.revive]
    if problem.base.n_nodes <= _FEW_NODES:
        own += [seeds.at_random] * 4
    perturbed = None
    while perturbed is None:
        drawn = random_below(generator, len(own) + len(PERTURBATIONS))
        if drawn < len(own):
            perturbed = own[drawn](problem, best.grouping, generator)
        else:
            perturbed = PERTURBATIONS[drawn - len(own)](problem.base, best.grouping, generator)
    effort = _draw_effort(sweeps, HEATS[random_below(generator, len(HEATS))], generator)
    return best.keep_better(settle(problem, perturbed, effort, generator))
