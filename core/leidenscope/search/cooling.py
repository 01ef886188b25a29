"""Annealing on several levels, from groups of nodes down to single ones."""

import math

import numpy as np

from ..leiden.aggregation import aggregate, labels_of_groups
from ..leiden.annealing import Schedule, anneal
from ..leiden.graph import Floats, Graph, Indices, renumber
from ..leiden.quality import field_noise
from ..leiden.refinement import refine
from ..leiden.rng import Generator
from .counts import make_whole
from .problem import Grouping, Problem

# Temperatures and stiffnesses are in units of `field_noise`.
_HOT, _COLD, _FROZEN = 0.22, 0.035, 0.012
_SOFT, _FIRM, _RIGID = 0.42, 1.3, 2.0
# A heavy edge between two groups overstates the noise, so coarse levels run cooler.
_COARSE_HEAT = 0.25
_COARSE_SWEEPS, _FREEZING_SWEEPS = 0.6, 0.2
_GROUPS_PER_COMMUNITY = 6


def cool(
    problem: Problem,
    grouping: Grouping,
    sweeps: int,
    heat: float,
    generator: Generator,
    seams: Indices | None = None,
) -> tuple[Grouping, Floats]:
    """Return a grouping close to the range, and the prices that hold it there.

    `seams` divides the communities further, and no group that is moved as one crosses them.
    """
    graph, limits, scout = problem.graph, problem.limits, problem.scout()
    labels, count = grouping.labels.copy(), grouping.n_communities
    largest_group = min(limits.largest / 2, float(graph.size.sum()) / count)
    finer = []
    while len(labels) > _GROUPS_PER_COMMUNITY * count:
        groups, n_groups = refine(graph, labels if seams is None else seams, largest_group, False, generator)
        if n_groups > 0.8 * len(labels):
            break
        finer.append((graph, groups))
        labels = labels_of_groups(labels, groups, n_groups)
        seams = None if seams is None else labels_of_groups(seams, groups, n_groups)
        graph = aggregate(graph, groups, n_groups)

    prices = np.zeros((count, 2))
    while finer:
        problem.monitor.check()
        cooling, _ = _schedules(graph, count, round(_COARSE_SWEEPS * sweeps), _COARSE_HEAT * heat)
        anneal(graph, labels, prices, limits, cooling, scout, generator)
        graph, groups = finer.pop()
        labels = labels[groups]
    if problem.whole and problem.signed:
        # Between groups, negative edges can hide the positive one that held a community together.
        before = labels.copy()
        labels, _ = make_whole(problem, Grouping(labels, renumber(labels)))
        prices[labels] = prices[before]
    for schedule in _schedules(graph, count, sweeps, heat):
        problem.monitor.check()
        anneal(graph, labels, prices, limits, schedule, scout, generator)
    before = labels.copy()
    count = renumber(labels)
    prices[labels] = prices[before]
    return Grouping(labels, count), prices[:count]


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
