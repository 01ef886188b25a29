"""The repair and polish stages for communities that must stay in one piece."""

import numpy as np

from ..leiden.annealing import AnnealingSchedule, anneal
from ..leiden.auction import auction
from ..leiden.graph import Floats, Indices, renumber
from ..leiden.quality import noise_scale
from ..leiden.rng import Generator
from ..leiden.rule_arrays import MoveRules, Origins
from .problem import Candidate, Grouping, Problem, StageResult

_FIRST_INCREMENT = 0.03  # in units of `noise_scale`
_PATIENCE = 40  # rounds of the auction without progress
# Annealing with no heat and a huge stiffness makes only those moves that gain and keep to the range.
GREEDY_SCHEDULE = AnnealingSchedule(3, 1e-9, 1e-9, first_stiffness=1e15, last_stiffness=1e15, price_rate=0.0)


def repair_connected(
    problem: Problem,
    grouping: Grouping,
    prices: Floats | None,
    generator: Generator,
    origins: Origins | None = None,
) -> Candidate:
    """Bring connected communities as near to the range as the auction can, and polish them.

    They stay connected. `prices` are those with which an annealing ended, if one came before. With
    `origins`, polishing moves a node from its earlier community only for a gain above its pull.
    """
    graph, limits, count = problem.graph, problem.limits, grouping.n_communities
    rules = problem.move_rules(origins)
    assert rules is not None, "connectedness is a rule"
    labels = run_auction(problem, grouping.labels, np.zeros((count, 2)) if prices is None else prices, rules)
    repaired = problem.evaluate(Grouping(labels, count), (StageResult("repair", labels),))
    labels = labels.copy()
    anneal(graph, labels, np.zeros((count, 2)), limits, GREEDY_SCHEDULE, rules, generator)
    polished = problem.evaluate(
        Grouping(labels, renumber(labels)), (*repaired.history, StageResult("polish", labels))
    )
    return polished if polished.beats(repaired) else repaired


def run_auction(problem: Problem, labels: Indices, prices: Floats, rules: MoveRules) -> Indices:
    """Return the labels that the auction reaches from these, beginning at these prices."""
    problem.monitor.check()
    min_increment = _FIRST_INCREMENT * noise_scale(problem.graph)
    return auction(
        problem.graph,
        labels.copy(),
        min_increment + prices,
        problem.limits,
        rules,
        min_increment,
        _PATIENCE,
        problem.min_violation,
        problem.disconnection_penalty,
    )
