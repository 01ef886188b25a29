"""From a rough grouping to a good one within the limits: anneal, repair, polish."""

import math

import numpy as np

from ..leiden.aggregation import aggregate, labels_of_groups
from ..leiden.annealing import Schedule, anneal
from ..leiden.chance import Generator
from ..leiden.graph import Graph, renumber
from ..leiden.polishing import polish
from ..leiden.quality import field_noise, violation
from ..leiden.refinement import refine
from ..leiden.repair import repair, trade
from .counts import connect, merge, split
from .problem import Candidate, Grouping, Problem, Stage

# Temperatures and stiffnesses are in units of `field_noise`.
_HOT, _COLD, _FROZEN = 0.22, 0.035, 0.012
_SOFT, _FIRM, _RIGID = 0.42, 1.3, 2.0
# A heavy edge between two groups overstates the noise, so coarse levels run cooler.
_COARSE_HEAT = 0.25
_COARSE_SWEEPS, _FREEZING_SWEEPS = 0.6, 0.2
_GROUPS_PER_COMMUNITY = 6
_SWEEPS_PER_POLISH = 12
_RECOUNTS = 6
_NEARLY_IN_RANGE = 0.05  # of the total size


def settle(
    problem: Problem, grouping: Grouping, sweeps: int, heat: float, generator: Generator
) -> Candidate | None:
    """`grouping` must have an allowed number of communities. Only unequal sizes can give None."""
    annealed = _anneal_levels(problem, grouping, sweeps, heat, generator)
    repaired = force_into_range(problem, annealed, generator)
    if repaired is None:
        return None
    history = (Stage("anneal", annealed.labels), Stage("repair", repaired.labels))
    return finish(problem, repaired, max(sweeps // _SWEEPS_PER_POLISH, 1), history)


def mend(problem: Problem, grouping: Grouping, annealed: Candidate, generator: Generator) -> Candidate | None:
    """Repair alone, if the grouping is nearly in range and that beats what annealing made of it.

    Heat fuses large communities that are barely worth keeping apart, and cooling cannot part them.
    """
    if violation(problem.graph, *grouping, problem.limits) > _NEARLY_IN_RANGE * problem.n_nodes:
        return None
    repaired = force_into_range(problem, grouping, generator)
    if repaired is None or not problem.rate(repaired).beats(annealed):
        return None
    return finish(problem, repaired, 1, (Stage("repair", repaired.labels),))


def finish(problem: Problem, grouping: Grouping, rounds: int, history: tuple[Stage, ...]) -> Candidate:
    """Polish a grouping that is within the limits, and split off loose pieces."""
    polished = Grouping(grouping.labels.copy(), grouping.n_communities)
    polish(problem.graph, *polished, problem.limits, rounds)
    polished = connect(problem, polished)
    return problem.rate(polished, (*history, Stage("polish", polished.labels)))


def force_into_range(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    graph, limits = problem.graph, problem.limits
    grouping = Grouping(grouping.labels.copy(), grouping.n_communities)
    for _ in range(_RECOUNTS):
        repair(graph, *grouping, limits)
        if not problem.unit_sizes:
            trade(graph, *grouping, limits, generator)
        if problem.allows(grouping):
            return grouping
        # Unequal sizes may not pack into this many communities.
        sizes, count = problem.sizes(grouping), grouping.n_communities
        too_large = np.flatnonzero(sizes > limits.largest).astype(np.uint32)
        too_small = int(np.count_nonzero(sizes < limits.smallest))
        if len(too_large) > too_small and count < limits.most:
            chosen = too_large[: min((len(too_large) + 1) // 2, limits.most - count)]
            grouping = split(problem, grouping, chosen, generator)
        elif too_small and count > limits.fewest:
            fewer = max(count - (too_small + 1) // 2, limits.fewest)
            grouping = merge(problem, grouping, limits._replace(most=fewer))
        else:
            break
    return None


def _anneal_levels(
    problem: Problem, grouping: Grouping, sweeps: int, heat: float, generator: Generator
) -> Grouping:
    """Anneal groups of nodes, from the coarsest down to single nodes, handing prices on."""
    graph, limits = problem.graph, problem.limits
    labels, count = grouping.labels.copy(), grouping.n_communities
    largest_group = min(limits.largest / 2, float(graph.size.sum()) / count)
    finer = []
    while len(labels) > _GROUPS_PER_COMMUNITY * count:
        groups, n_groups = refine(graph, labels, largest_group, False, generator)
        if n_groups > 0.8 * len(labels):
            break
        finer.append((graph, groups))
        labels = labels_of_groups(labels, groups, n_groups)
        graph = aggregate(graph, groups, n_groups)

    prices = np.zeros((count, 2))
    while finer:
        problem.monitor.check()
        cooling, _ = _schedules(graph, count, round(_COARSE_SWEEPS * sweeps), _COARSE_HEAT * heat)
        anneal(graph, labels, prices, limits, cooling, generator)
        graph, groups = finer.pop()
        labels = labels[groups]
    for schedule in _schedules(graph, count, sweeps, heat):
        problem.monitor.check()
        anneal(graph, labels, prices, limits, schedule, generator)
    return Grouping(labels, renumber(labels))


def _schedules(graph: Graph, count: int, sweeps: int, heat: float) -> tuple[Schedule, Schedule]:
    """Cooling, in which sizes swing around their bounds, then freezing, which pins them there."""
    noise = field_noise(graph)
    square_size = float(np.square(graph.size).mean()) or 1.0
    rigid = noise / square_size
    # A community of s nodes may swing by about √s.
    swing = math.sqrt(max(float(graph.size.sum()) / count / math.sqrt(square_size), 1.0))
    hot, firm = _HOT * heat * noise, _FIRM * rigid / swing
    cold = min(hot, _COLD * noise)
    freezing_sweeps = max(round(_FREEZING_SWEEPS * sweeps), 4)
    return (
        Schedule(sweeps, hot, cold, _SOFT * rigid / swing, firm, price_rate=0.5),
        Schedule(freezing_sweeps, cold, _FROZEN * noise, firm, _RIGID * rigid, price_rate=0.25),
    )
