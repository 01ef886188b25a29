"""Settling: turning any grouping into a good one that meets the rules.

This file chooses the graphs to work on, and `annealer.py` does the work on each.
"""

import numpy as np
from numpy.typing import NDArray

from ...leiden.aggregation import aggregate, labels_of_groups
from ...leiden.graph import renumber
from ...leiden.reconnecting import absorb_strays, bridge_held_strays
from ...leiden.rng import Generator, random_permutation
from ...rules.resolving import NEW
from ..multilevel_annealing import coarse_schedule, coarsen
from ..problem import Candidate, Grouping, StageResult
from ..regrouping import regroup_to_count, split
from .annealer import Annealer, Treatment
from .node_rules import NodeRules
from .problem import SteeredProblem, meets_rules

_MAX_RECOUNTS = 4  # how often the number of communities is changed in order to meet the rules
_RECONNECTING_HEAT = 0.4


def settle(
    problem: SteeredProblem, grouping: Grouping, treatment: Treatment, generator: Generator
) -> Candidate:
    """Anneal, repair and polish a grouping. If the rules could not be met, the result's flaws say so."""
    minds_pieces = problem.pieces != "allow" and not treatment.ignores_pieces
    best = _settle_groups(problem, grouping, treatment, minds_pieces, generator)
    for _ in range(0 if problem.counts_moves else _MAX_RECOUNTS):
        recounted = None if meets_rules(best) else _with_better_count(problem, best.grouping, generator)
        if recounted is None:
            break
        rival = _settle_groups(problem, recounted, treatment._replace(boundaries=None), False, generator)
        if not rival.beats(best):
            break
        best = rival
    if problem.pieces != "allow" and not best.feasible:
        best = best.keep_better(_reconnected(problem, best.grouping, treatment.sweeps, generator))
    return best


def _with_better_count(problem: SteeredProblem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Return a grouping with more communities if most that break a rule are too full, and else with fewer."""
    too_many, too_few = (int(np.count_nonzero(each)) for each in problem.breaches(grouping))
    limits, count = problem.base.limits, grouping.n_communities
    wanted = count + (too_many + 1) // 2 if too_many > too_few else count - (too_few + 1) // 2
    wanted = min(max(wanted, limits.min_count), limits.max_count)
    if wanted == count:
        return None
    if wanted > count:  # the communities that break a rule are the ones to divide
        chosen = np.argsort(-problem.breaches(grouping)[0], kind="stable")[: wanted - count]
        grouping = split(problem.base, grouping, chosen.astype(np.uint32), generator)
    return regroup_to_count(problem.base, grouping, wanted, generator)


def _settle_groups(
    problem: SteeredProblem,
    grouping: Grouping,
    treatment: Treatment,
    minds_pieces: bool,
    generator: Generator,
) -> Candidate:
    """Settle on the graph in which the nodes that must share a community are one node."""
    graph, groups, boundaries = problem.base.graph, problem.groups, treatment.boundaries
    grouping = _ready_to_anneal(problem, grouping, generator)
    if minds_pieces and treatment.sweeps and not problem.counts_moves:
        absorb_strays(graph, *grouping, _is_grouped(problem))
    rules, n_moved = _with_origins(problem, grouping)
    labels, count = grouping
    if groups is not None:
        graph, rules, labels = (
            aggregate(graph, *groups),
            rules.merged(*groups),
            labels_of_groups(labels, *groups),
        )
        boundaries = None if boundaries is None else labels_of_groups(boundaries, *groups)
    annealer = Annealer(problem, count, n_moved, minds_pieces, generator)

    if treatment.sweeps:
        max_size = problem.base.limits.max_size
        coarse, labels, levels = coarsen(graph, Grouping(labels, count), max_size, generator, boundaries)
        rules_by_level = [rules]
        for level in levels:
            rules_by_level.append(rules_by_level[-1].merged(level.groups, int(level.groups.max()) + 1))
        while levels:
            schedule = coarse_schedule(coarse, count, treatment.sweeps, treatment.heat)
            annealer.anneal(coarse, labels, rules_by_level.pop(), schedule)
            coarse, members = levels.pop()
            labels = labels[members]
    stages = annealer.finish(graph, labels, rules, treatment)
    if groups is not None:
        stages = [stage._replace(labels=stage.labels[groups.labels]) for stage in stages]
    return _candidate(problem, stages)


def _reconnected(problem: SteeredProblem, grouping: Grouping, sweeps: int, generator: Generator) -> Candidate:
    """Bring communities into one piece, and mend what that breaks. Nodes that share a group stay in place."""
    graph, is_grouped, (labels, count) = problem.base.graph, _is_grouped(problem), grouping
    rules, n_moved = _with_origins(problem, grouping)
    rules = rules._replace(is_held=rules.is_held | is_grouped)
    best = None
    # Under a limit on moves, mending every community at once may be more than can be afforded.
    for mends_all in (True, False):
        mended, is_held = labels.copy(), rules.is_held.copy()
        if mends_all:
            bridge_held_strays(graph, mended, count, is_held)
            absorb_strays(graph, mended, count, is_held)
        n_more = rules.count_away(mended) - rules.count_away(labels)
        annealer = Annealer(problem, count, n_moved + n_more, True, generator)
        rival = _candidate(
            problem, annealer.finish(graph, mended, rules, Treatment(sweeps, _RECONNECTING_HEAT))
        )
        best = rival if best is None else best.keep_better(rival)
        if best.feasible or (meets_rules(best) and not problem.counts_moves):
            break
    assert best is not None
    return best


def _candidate(problem: SteeredProblem, stages: list[StageResult]) -> Candidate:
    """Return the candidate that the last stage has reached, without any empty community."""
    counts = [renumber(stage.labels) for stage in stages]
    return problem.evaluate(Grouping(stages[-1].labels, counts[-1]), tuple(stages))


def _is_grouped(problem: SteeredProblem) -> NDArray[np.uint8]:
    """Mark the nodes that must share a community with another."""
    if problem.groups is None:
        return np.zeros(problem.base.n_nodes, np.uint8)
    return (np.bincount(problem.groups.labels) > 1)[problem.groups.labels].astype(np.uint8)


def _ready_to_anneal(problem: SteeredProblem, grouping: Grouping, generator: Generator) -> Grouping:
    """Return a copy that has each group in one community, and an allowed number of communities."""
    base, groups = problem.base, problem.groups
    labels = grouping.labels.copy()
    if groups is not None:
        # A random member takes its group along.
        order = random_permutation(len(labels), generator)
        labels = labels_of_groups(labels[order], groups.labels[order], groups.n_communities)
    grouping = Grouping(labels, renumber(labels))
    if not base.limits.min_count <= grouping.n_communities <= base.limits.max_count:
        if groups is not None:
            base = base._replace(graph=aggregate(base.graph, *groups))
        grouping = regroup_to_count(base, grouping, grouping.n_communities, generator)
    if groups is not None:
        grouping = grouping._replace(labels=grouping.labels[groups.labels])
    return _with_anchors_apart(problem, grouping) if problem.counts_moves else grouping


def _with_anchors_apart(problem: SteeredProblem, grouping: Grouping) -> Grouping:
    """Give the fixed nodes of each community a community of their own, as they cannot move afterwards.

    They go where most of their fellow members are, or else to any community without fixed nodes.
    """
    (anchors, named), (labels, count) = problem.embedding.anchors(), grouping
    if len(np.unique(labels[anchors])) == len(anchors):
        return grouping
    by_members = problem.embedding._replace(rules=problem.embedding.rules.only([]))
    targets = by_members.successors(labels)[0][named]
    targets[targets < 0] = np.setdiff1d(np.arange(count), targets)[: np.count_nonzero(targets < 0)]
    groups = np.arange(len(labels)) if problem.groups is None else problem.groups.labels
    target_of_group = np.full(len(labels), -1)
    target_of_group[groups[anchors]] = targets
    labels = np.where(target_of_group[groups] < 0, labels, target_of_group[groups]).astype(np.uint32)
    return Grouping(labels, renumber(labels))


def _with_origins(problem: SteeredProblem, grouping: Grouping) -> tuple[NodeRules, int]:
    """Return the rules with each node's community of the start, if moves count, and the number of moves."""
    if not problem.counts_moves:
        return problem.rules, 0
    embedding = problem.embedding
    successors, n_moved = embedding.successors(grouping.labels)
    start = embedding.rules.start[embedding.nodes]
    nodes = np.flatnonzero((start != NEW) & (successors[start] >= 0)).astype(np.uint32)
    # A fixed node that moved would take its community's name along, and the count of moves would be wrong.
    is_held = np.zeros(len(start), np.uint8)
    is_held[embedding.anchors()[0]] = 1
    rules = problem.rules._replace(
        is_held=is_held,
        origin_nodes=nodes,
        origin_communities=successors[start[nodes]].astype(np.uint32),
        origin_counts=np.ones(len(nodes)),
    )
    return rules, n_moved
