"""The anneal stage, on several levels: first whole groups of nodes move, and at last single nodes."""

import math
from typing import NamedTuple

import numpy as np

from ..leiden.aggregation import aggregate, labels_of_groups
from ..leiden.annealing import AnnealingSchedule, anneal
from ..leiden.graph import Floats, Graph, Indices, renumber
from ..leiden.quality import noise_scale
from ..leiden.refinement import refine
from ..leiden.rng import Generator
from .problem import Grouping, Problem
from .regrouping import make_connected

# Temperatures, then stiffnesses, in units of `noise_scale`: at the start, after cooling, and after freezing.
_HOT, _COLD, _FROZEN = 0.22, 0.035, 0.012
_SOFT, _FIRM, _RIGID = 0.42, 1.3, 2.0
# A heavy edge between two groups overstates the noise, so coarse levels run cooler.
_COARSE_HEAT = 0.25
_COARSE_SWEEPS, _FREEZING_SWEEPS = 0.6, 0.2  # as shares of the sweeps that cool single nodes
_MIN_FREEZING_SWEEPS = 4
# Coarsening ends at this many groups for each community, or when a level keeps over this share of its nodes.
_GROUPS_PER_COMMUNITY = 6
_MAX_SHARE_KEPT = 0.8


class Level(NamedTuple):
    """A graph, and for each of its nodes the node of the next coarser graph that it is part of."""

    graph: Graph
    groups: Indices


def anneal_multilevel(
    problem: Problem,
    grouping: Grouping,
    sweeps: int,
    heat: float,
    generator: Generator,
    boundaries: Indices | None = None,
) -> tuple[Grouping, Floats]:
    """Anneal a grouping. Return one that is close to the range, and the prices that hold it there.

    `heat` multiplies the first temperature. `boundaries` are labels that divide the communities further: no
    group that moves as one crosses them.
    """
    limits, rules, count = problem.limits, problem.move_rules(), grouping.n_communities
    graph, labels, finer_levels = coarsen(problem.graph, grouping, limits.max_size, generator, boundaries)
    prices = np.zeros((count, 2))
    while finer_levels:
        problem.monitor.check()
        anneal(graph, labels, prices, limits, coarse_schedule(graph, count, sweeps, heat), rules, generator)
        graph, groups = finer_levels.pop()
        labels = labels[groups]
    if problem.require_connected and problem.signed:
        # Between groups, negative edges can hide the positive one that held a community together.
        before = labels.copy()
        labels, _ = make_connected(problem, Grouping(labels, renumber(labels)))
        prices[labels] = prices[before]
    for schedule in annealing_schedules(graph, count, sweeps, heat):
        problem.monitor.check()
        anneal(graph, labels, prices, limits, schedule, rules, generator)
    before = labels.copy()
    count = renumber(labels)
    prices[labels] = prices[before]
    return Grouping(labels, count), prices[:count]


def coarsen(
    graph: Graph, grouping: Grouping, max_size: float, generator: Generator, boundaries: Indices | None
) -> tuple[Graph, Indices, list[Level]]:
    """Merge nodes into ever larger groups within their communities.

    Returns the coarsest graph, a copy of the labels for its nodes, and the finer levels from the finest on.
    """
    labels, count = grouping.labels.copy(), grouping.n_communities
    max_group_size = min(max_size / 2, float(graph.size.sum()) / count)
    finer_levels = []
    while len(labels) > _GROUPS_PER_COMMUNITY * count:
        groups, n_groups = refine(
            graph, labels if boundaries is None else boundaries, max_group_size, False, generator
        )
        if n_groups > _MAX_SHARE_KEPT * len(labels):
            break
        finer_levels.append(Level(graph, groups))
        labels = labels_of_groups(labels, groups, n_groups)
        boundaries = None if boundaries is None else labels_of_groups(boundaries, groups, n_groups)
        graph = aggregate(graph, groups, n_groups)
    return graph, labels, finer_levels


def coarse_schedule(graph: Graph, count: int, sweeps: int, heat: float) -> AnnealingSchedule:
    """Return the schedule for a level whose nodes are groups."""
    return annealing_schedules(graph, count, round(_COARSE_SWEEPS * sweeps), _COARSE_HEAT * heat)[0]


def annealing_schedules(
    graph: Graph, count: int, sweeps: int, heat: float
) -> tuple[AnnealingSchedule, AnnealingSchedule]:
    """Return the schedules for cooling, in which sizes swing around their limits, and then for freezing."""
    noise = noise_scale(graph)
    square_size = float(np.square(graph.size).mean()) or 1.0
    rigid = noise / square_size
    # A community of s nodes may swing by about √s.
    swing = math.sqrt(max(float(graph.size.sum()) / count / math.sqrt(square_size), 1.0))
    hot, firm = _HOT * heat * noise, _FIRM * rigid / swing
    cold = min(hot, _COLD * noise)
    freezing_sweeps = max(round(_FREEZING_SWEEPS * sweeps), _MIN_FREEZING_SWEEPS)
    return (
        AnnealingSchedule(sweeps, hot, cold, _SOFT * rigid / swing, firm, price_rate=0.5),
        AnnealingSchedule(freezing_sweeps, cold, _FROZEN * noise, firm, _RIGID * rigid, price_rate=0.25),
    )
