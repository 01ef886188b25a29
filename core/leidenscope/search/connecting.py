"""Repair and polish for communities that must stay in one piece."""

import numpy as np

from ..leiden.annealing import Schedule, anneal
from ..leiden.auction import auction
from ..leiden.branches import new_scout
from ..leiden.graph import Floats, renumber
from ..leiden.quality import field_noise
from ..leiden.rng import Generator
from .problem import Candidate, Grouping, Problem, Stage

_FIRST_RAISE = 0.03  # in units of `field_noise`
_PATIENCE = 40
_WALLS = Schedule(3, 1e-9, 1e-9, first_stiffness=1e15, last_stiffness=1e15, price_rate=0.0)


def bid_into_range(
    problem: Problem, grouping: Grouping, prices: Floats | None, generator: Generator
) -> Candidate:
    """The result is connected like `grouping`, and as near to the range as the auction got."""
    graph, limits, count = problem.graph, problem.limits, grouping.n_communities
    scout, least_raise = new_scout(problem.n_nodes), _FIRST_RAISE * field_noise(graph)
    prices = least_raise + (np.zeros((count, 2)) if prices is None else prices)
    problem.monitor.check()
    labels = auction(
        graph,
        grouping.labels.copy(),
        prices,
        limits,
        scout,
        least_raise,
        _PATIENCE,
        problem.unavoidable,
        problem.fine,
    )
    repaired = problem.rate(Grouping(labels, count), (Stage("repair", labels),))
    labels = labels.copy()
    anneal(graph, labels, np.zeros((count, 2)), limits, _WALLS, scout, generator)
    polished = problem.rate(Grouping(labels, renumber(labels)), (*repaired.history, Stage("polish", labels)))
    return polished if polished.beats(repaired) else repaired
