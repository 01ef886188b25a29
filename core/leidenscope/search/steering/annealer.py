"""Annealing, repairing and polishing one grouping under rules.

The stages are those of the search without rules. Annealing, in which every rule has a price, comes near to
meeting them. The repair goes on with ever stiffer penalties, and polishing makes only moves that keep them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...leiden.annealing import AnnealingSchedule, anneal
from ...leiden.exchanging import exchange
from ...leiden.graph import Graph, Indices
from ...leiden.quality import noise_scale, violation
from ...leiden.rng import Generator
from ...leiden.rule_arrays import N_MOVED, MoveRules
from ...leiden.swapping import mend_by_swaps
from ..connected_repair import run_auction
from ..multilevel_annealing import annealing_schedules
from ..problem import StageResult
from .node_rules import NodeRules, Prices
from .problem import SteeredProblem

# For each annealing of the repair, its most sweeps and the factor by which the stiffness grows in them.
_REPAIRS = ((20, 10.0), (40, 100.0))
_POLISH_ROUNDS = 3
_FIRST_CLASH_PRICE = 1.0  # in units of `noise_scale`
# Where few moves are wanted, a move costs this many times what the best move can gain, and a node without an
# edge in its community costs as much as this many moves.
_MOVE_PRICE, _MOVES_PER_STRAY = 2.0, 3


class Treatment(NamedTuple):
    """How one grouping is settled.

    Attributes:
        sweeps: The passes over the nodes while cooling. With 0, the grouping is only repaired and polished.
        heat: Multiplies the first temperature.
        boundaries: Labels that no group of nodes may cross, as in `anneal_multilevel`.
        ignores_pieces: Whether communities may first fall into pieces, and be reconnected afterwards.
    """

    sweeps: int
    heat: float = 1.0
    boundaries: Indices | None = None
    ignores_pieces: bool = False


class Annealer:
    """Works on the labels of one grouping, on any of its levels, and keeps the prices from one to the next.

    Args:
        problem: The problem.
        count: The grouping's number of communities.
        n_moved: Its number of moves.
        minds_pieces: Whether to cut off no node unless the rules cannot be met otherwise.
        generator: The source of randomness.
    """

    def __init__(
        self, problem: SteeredProblem, count: int, n_moved: int, minds_pieces: bool, generator: Generator
    ) -> None:
        self._problem, self._count, self._generator = problem, count, generator
        self._noise = noise_scale(problem.base.graph)
        self._move_price = _MOVE_PRICE * _largest_gain(problem.base.graph) if problem.wants_few_moves else 0.0
        self._cutting_cost, self._stray_cost = 0.0, 0.0
        if minds_pieces:
            self._cutting_cost = math.inf
            self._stray_cost = problem.base.disconnection_penalty + _MOVES_PER_STRAY * self._move_price
        self._prices = self._new_prices(count, n_moved)

    def anneal(self, graph: Graph, labels: Indices, rules: NodeRules, *schedules: AnnealingSchedule) -> None:
        """Anneal `labels` in place. Where few moves are wanted, the price of one is the unit of heat."""
        base, kernel_rules = self._problem.base, self._for_kernels(graph, rules)
        for schedule in schedules:
            base.monitor.check()
            scaled = schedule.times(self._move_price / self._noise) if self._move_price else schedule
            anneal(graph, labels, self._prices.sizes, base.limits, scaled, kernel_rules, self._generator)

    def finish(
        self, graph: Graph, labels: Indices, rules: NodeRules, treatment: Treatment
    ) -> list[StageResult]:
        """Anneal, repair and polish on the finest level, and return the labels after each stage."""
        cooling, freezing = annealing_schedules(graph, self._count, treatment.sweeps, treatment.heat)
        stages = []
        if treatment.sweeps:
            self.anneal(graph, labels, rules, cooling, freezing)
            stages.append(StageResult("anneal", labels.copy()))
        are_met = self._repair(graph, labels, rules, freezing)
        stages.append(StageResult("repair", labels.copy()))
        if are_met:
            # Polishing may open one more community. It charges nothing but the constant price of a move.
            self._prices = self._new_prices(self._count + 1, self._prices.account[N_MOVED])
            limits = self._problem.base.limits
            exchange(
                graph,
                labels,
                self._count + 1,
                limits,
                self._for_kernels(graph, rules),
                _POLISH_ROUNDS,
                self._generator,
            )
            stages.append(StageResult("polish", labels))
        return stages

    def _repair(self, graph: Graph, labels: Indices, rules: NodeRules, freezing: AnnealingSchedule) -> bool:
        """Try to meet all limits and rules, in place, and return whether that has succeeded.

        Where pieces matter, it first cuts off no node, then nodes that can leave alone, and at last any.
        """
        strict, stray_cost, are_met = (
            self._cutting_cost,
            self._stray_cost,
            self._are_met(graph, labels, rules),
        )
        for cutting_cost in dict.fromkeys((strict, stray_cost, 0.0)):
            if are_met:
                break
            self._cutting_cost = cutting_cost
            prices = Prices(*(each.copy() for each in self._prices))
            are_met = any(self._attempts(graph, labels, rules, freezing))
            # The prices of a repair that has failed say nothing about what a place is worth.
            prices.account[N_MOVED] = self._prices.account[N_MOVED]
            self._prices = prices
        self._cutting_cost = strict
        return are_met

    def _attempts(
        self, graph: Graph, labels: Indices, rules: NodeRules, freezing: AnnealingSchedule
    ) -> Iterator[bool]:
        """Try each way of repairing, the gentlest first, and yield after each whether all rules are met."""
        cold, stiffness = freezing.last_temperature, freezing.last_stiffness
        for sweeps, stiffening in _REPAIRS:
            if self._cutting_cost == math.inf:
                self._pass_on_surplus(graph, labels, rules)
                yield self._are_met(graph, labels, rules)
            schedule = AnnealingSchedule(
                sweeps, cold, cold, stiffness, stiffening * stiffness, freezing.price_rate, True
            )
            self.anneal(graph, labels, rules, schedule)
            yield self._are_met(graph, labels, rules)
            mend_by_swaps(
                graph,
                labels,
                self._count,
                self._problem.base.limits,
                self._for_kernels(graph, rules),
                self._generator,
            )
            yield self._are_met(graph, labels, rules)
            stiffness *= stiffening

    def _pass_on_surplus(self, graph: Graph, labels: Indices, rules: NodeRules) -> None:
        """Bring sizes into range along chains of neighbours, unless that takes too many moves."""
        base, account = self._problem.base._replace(graph=graph), self._prices.account
        if violation(graph, labels, self._count, base.limits) == 0 or len(np.unique(labels)) < self._count:
            return
        n_moved = account[N_MOVED] - rules.count_away(labels)
        passed = run_auction(base, labels, self._prices.sizes, self._for_kernels(graph, rules))
        if n_moved + rules.count_away(passed) <= self._problem.max_moves:
            labels[:] = passed
        account[N_MOVED] = n_moved + rules.count_away(labels)

    def _are_met(self, graph: Graph, labels: Indices, rules: NodeRules) -> bool:
        if self._prices.account[N_MOVED] > self._problem.max_moves:
            return False
        if violation(graph, labels, self._count, self._problem.base.limits) > 0:
            return False
        too_many, too_few = rules.breaches(labels, self._count)
        return not (too_many + too_few)[labels].any()

    def _new_prices(self, count: int, n_moved: float) -> Prices:
        rules = self._problem.rules
        clashes = np.full(rules.n_lists, _FIRST_CLASH_PRICE * self._noise + self._move_price)
        account = np.array([n_moved, self._move_price], float)
        return Prices(np.zeros((count, 2)), np.zeros((count, len(rules.least), 2)), clashes, account)

    def _for_kernels(self, graph: Graph, rules: NodeRules) -> MoveRules:
        return rules.for_kernels(
            graph, self._prices, self._cutting_cost, self._stray_cost, self._problem.max_moves
        )


def _largest_gain(graph: Graph) -> float:
    """Return about the most that the move of one node can change the quality."""
    sums = np.append(0.0, np.cumsum(np.abs(graph.weights), dtype=float))[graph.offsets]
    expected = float(np.abs(graph.mass).max() * np.abs(graph.mass).sum())
    return max(float(np.diff(sums).max()), expected, 1.0)
