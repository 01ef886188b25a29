"""The quick and the thorough search under rules. Both settle groupings, and keep the best."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...leiden.graph import Indices
from ...leiden.rng import Generator, random_below
from .. import perturbations
from ..budget import Budget
from ..evolution import Operators, evolve
from ..improvement import HEATS, PERTURBATIONS, draw_regions, improve_regions
from ..perturbations import Perturbation
from ..plain_leiden import plain_leiden
from ..problem import Candidate, Grouping, StageResult, best_candidate
from ..workers import Workers
from . import seeds
from .annealer import Treatment
from .problem import SteeredProblem, meets_rules
from .settling import settle

# Where moves count, beginning afresh would only take too many.
_NEARBY_PERTURBATIONS: tuple[Perturbation, ...] = (
    perturbations.add_community,
    perturbations.remove_community,
    perturbations.merge_and_split,
    perturbations.keep_unchanged,
    perturbations.keep_unchanged,
)
_GENTLE_HEAT = 0.35
_MAX_RETRIES = 8  # further perturbations of a quick search, while the rules are not met
_LIKELY_COUNTS = 3  # how many numbers of communities the first members try
_FEW_NODES = 40  # up to here, random groupings are among the perturbations
_RANDOM_RESTARTS = 80  # and a thorough search ends with this many of them
_SHARE_OF_MOVES = 0.5  # a fresh grouping is tried if this share of the moves that it takes is allowed
_PENALTY_STEPS = 3  # the first members take fewer penalty steps than this, each a different number in turn


class Beginnings(NamedTuple):
    """What a search can set out from, beside the start.

    Attributes:
        plain: Plain Leiden's result.
        likely_counts: Numbers of communities, from the one that is likely to need the fewest moves.
        known: Good groupings that may break rules. The result is no worse than any that meets them.
    """

    plain: Grouping
    likely_counts: NDArray[np.int64]
    known: Sequence[Candidate] = ()


def quick_search(
    problem: SteeredProblem, beginnings: Beginnings, budget: Budget, generator: Generator
) -> Candidate:
    """Settle a few groupings, try another number of communities on the best, and perturb it if need be."""
    treatment, found = Treatment(budget.sweeps), list(beginnings.known)

    def settle_seed(stage: str, grouping: Grouping, treatment: Treatment) -> None:
        settled = settle(problem, grouping, treatment, generator)
        found.append(settled._replace(history=(StageResult(stage, grouping.labels), *settled.history)))

    for known in beginnings.known:
        settle_seed(known.history[-1].name, known.grouping, treatment._replace(heat=_GENTLE_HEAT))
    if problem.counts_moves and not any(map(meets_rules, found)):
        settle_seed(
            "regroup", seeds.from_start(problem, int(beginnings.likely_counts[0]), generator), treatment
        )
    if _is_within_reach(problem, beginnings.plain):
        if (connected := seeds.connected_without_rules(problem, budget, generator)) is not None:
            settle_seed("regroup", connected, Treatment(0))
        fresh = seeds.from_plain_leiden(problem, beginnings.plain, budget.penalty_steps, generator)
        settle_seed("regroup", fresh, treatment)
    best = best_candidate(found)

    n_left = 1 + budget.perturbations - (len(found) - len(beginnings.known))
    for perturbation in (perturbations.add_community, perturbations.remove_community):
        if n_left > 0 and (perturbed := perturbation(problem.base, best.grouping, generator)) is not None:
            best, n_left = best.keep_better(settle(problem, perturbed, treatment, generator)), n_left - 1
    for _ in range(min(_MAX_RETRIES, budget.fixing_rounds)):
        if meets_rules(best):
            break
        best = _try_random_perturbation(problem, best, budget.sweeps, generator)
    return best


def _is_within_reach(problem: SteeredProblem, grouping: Grouping) -> bool:
    """Whether enough moves are allowed for a grouping that knows nothing of the start to be of any use."""
    if not problem.counts_moves:
        return True
    n_moves = problem.embedding.successors(grouping.labels)[1]
    return not problem.wants_few_moves and problem.max_moves >= _SHARE_OF_MOVES * n_moves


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
        """Make a member afresh, or where moves count, at least two in three from the start."""
        if problem.counts_moves and (index % 3 != 0 or not _is_within_reach(problem, beginnings.plain)):
            counts = beginnings.likely_counts[:_LIKELY_COUNTS].tolist()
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
            settle(problem, grouping, _draw_treatment(sweeps, 1.0, generator), generator), "restart"
        )

    def perturb(candidate: Candidate, generator: Generator, workers: Workers) -> Candidate:
        return _improve(problem, candidate, sweeps, generator, workers)

    def settle_child(
        grouping: Grouping, heat: float, generator: Generator, boundaries: Indices | None
    ) -> Candidate:
        return settle(
            problem,
            grouping,
            _draw_treatment(sweeps, heat, generator)._replace(boundaries=boundaries),
            generator,
        )

    operators = Operators(new_member, perturb, settle_child)
    best = evolve(problem.base, operators, first, budget, workers, progress_share, generator)
    # Tight rules leave a few nodes only scattered partitions, between which no gentle move leads.
    for index in range(_RANDOM_RESTARTS if problem.base.n_nodes <= _FEW_NODES else 0):
        treatment = Treatment(sweeps * (index % 2), ignores_pieces=index % 4 < 2)
        best = best.keep_better(
            settle(problem, seeds.at_random(problem, best.grouping, generator), treatment, generator)
        )
    return best


def _draw_treatment(sweeps: int, heat: float, generator: Generator) -> Treatment:
    """Return a treatment that ignores pieces at first one time in three, as that reaches other partitions."""
    return Treatment(sweeps, heat, ignores_pieces=random_below(generator, 3) == 0)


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
    own, common = [seeds.dissolve], PERTURBATIONS
    if problem.counts_moves:
        own, common = [seeds.dissolve, seeds.revive], _NEARBY_PERTURBATIONS
    if problem.base.n_nodes <= _FEW_NODES:
        own += [seeds.at_random] * 3
    perturbed = None
    while perturbed is None:
        drawn = random_below(generator, len(own) + len(common))
        if drawn < len(own):
            perturbed = own[drawn](problem, best.grouping, generator)
        else:
            perturbed = common[drawn - len(own)](problem.base, best.grouping, generator)
    treatment = _draw_treatment(sweeps, HEATS[random_below(generator, len(HEATS))], generator)
    return best.keep_better(settle(problem, perturbed, treatment, generator))
