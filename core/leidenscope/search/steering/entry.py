"""The entry to the search under rules, which either meets all of them or raises `InfeasibleError`."""

import math
from collections.abc import Callable

import numpy as np

from ...alignment import Positions
from ...leiden.aggregation import labels_of_groups
from ...leiden.rng import Generator, new_generator
from ...monitor import Monitor
from ...network import Network
from ...partition import TraceStep
from ...rule_kinds import FEWEST
from ...rules.resolving import NEW, Rules, rules_of
from ...settings import Effort, Settings, sizes_of_nodes
from ..budget import budget_for
from ..plain_leiden import plain_leiden
from ..preparation import PreparedProblem, labels_in_network, prepare_problem
from ..problem import Candidate, Problem, StageResult
from ..workers import workers_for
from . import seeds
from .arithmetic import Analysis, ConflictError, Demands, analyse
from .problem import SteeredProblem, embedding_of, meets_rules, steered_problem
from .refusals import conflict_error, none_found_error
from .searching import Beginnings, quick_search, thorough_search
from .solver import solve

# The search without rules, at some effort. It may raise `InfeasibleError`.
UnsteeredSearch = Callable[[Problem, Effort], Candidate]

_SOLVER_WORK = {"quick": 0.5, "thorough": 2.0}


def search_steered(
    network: Network, settings: Settings, threads: int, monitor: Monitor, unsteered: UnsteeredSearch
) -> list[TraceStep]:
    """Search under the start and the rules of these settings, and return the partition after each stage."""
    rules = rules_of(network, settings)
    prepared = prepare_problem(network, settings, monitor, _nodes_to_place(rules))
    is_placed = np.ones(network.n_nodes, bool)
    if prepared.nodes is not None:
        is_placed = np.isin(np.arange(network.n_nodes), prepared.nodes)
    sizes = sizes_of_nodes(network, settings)
    demands = Demands(
        network, settings, rules, np.ones(network.n_nodes) if sizes is None else sizes, is_placed
    )
    try:
        return _Search(prepared, demands, analyse(demands), threads, unsteered).run()
    except ConflictError as conflict:
        raise conflict_error(demands, conflict) from None


def _nodes_to_place(rules: Rules) -> Positions:
    """Return the nodes that a rule holds in a community, and that can therefore not be set aside."""
    starting = np.flatnonzero(rules.start != NEW) if rules.max_moves is not None else rules.fixed_nodes
    return np.concatenate([starting, rules.fixed_nodes, *rules.together, *rules.locked])


class _Search:
    """One search: which problems are posed, in which order, and what is done when one fails."""

    def __init__(
        self,
        prepared: PreparedProblem,
        demands: Demands,
        analysis: Analysis,
        threads: int,
        unsteered: UnsteeredSearch,
    ) -> None:
        self._prepared, self._demands, self._analysis = prepared, demands, analysis
        self._threads, self._unsteered, self._settings = threads, unsteered, demands.settings
        self._embedding = embedding_of(demands, analysis)
        plain = plain_leiden(prepared.problem, self._generator())
        self._plain = labels_in_network(plain.labels, prepared.nodes, demands.network.n_nodes)

    def run(self) -> list[TraceStep]:
        first, embedding = TraceStep("leiden", 0.0, self._plain), self._embedding
        if len(embedding.nodes) == 0:  # every community is locked
            if embedding.successors(embedding.nodes)[1] > self._max_moves():
                raise ConflictError("the locked communities alone take more moves")
            return [first, TraceStep("start", 0.0, embedding.other_labels)]
        problem = steered_problem(self._prepared, self._demands, self._analysis, embedding)
        best = self._best_within(problem)
        return [
            first,
            *(TraceStep(stage.name, 0.0, embedding.in_network(stage.labels)) for stage in best.history),
        ]

    def _generator(self) -> Generator:
        """Return the seed's generator. Each phase takes a new one, so that it does not depend on those before."""
        return new_generator(self._settings.seed)

    def _max_moves(self) -> float:
        return self._settings.max_moves if isinstance(self._settings.max_moves, int) else math.inf

    def _best_within(self, problem: SteeredProblem) -> Candidate:
        """Return the best partition that is found, or raise if none meets the rules."""
        known = self._start_as_it_is(problem)
        if known and meets_rules(known[0]):
            problem = problem._replace(
                min_quality=problem._replace(pieces="allow").evaluate(known[0].grouping).quality
            )
        if self._settings.max_moves != FEWEST:
            best = self._search(problem, known + self._found_without_rules(problem), 1.0)
            if meets_rules(best):
                return best
        if self._settings.max_moves is None:
            return self._from_solver(problem, self._demands, best)

        # A limit on moves that the search above missed is still met if the fewest moves are within it.
        fewest = self._with_fewest_moves(problem, known)
        n_moves = self._embedding.successors(fewest.grouping.labels)[1]
        if n_moves > problem.max_moves:
            return self._from_solver(problem, self._demands, fewest)
        return self._search(
            problem._replace(
                max_moves=min(problem.max_moves, n_moves)
                if self._settings.max_moves == FEWEST
                else problem.max_moves
            ),
            [fewest],
            0.5,
        )

    def _start_as_it_is(self, problem: SteeredProblem) -> list[Candidate]:
        """Return a list with the start, or an empty one if there is none or it parts nodes that belong together."""
        if self._settings.start is None:
            return []
        grouping, groups = seeds.start_of(problem), problem.groups
        if groups is not None and not np.array_equal(
            labels_of_groups(grouping.labels, *groups)[groups.labels], grouping.labels
        ):
            return []
        return [problem.evaluate(grouping, (StageResult("start", grouping.labels),))]

    def _found_without_rules(self, problem: SteeredProblem) -> list[Candidate]:
        return []

    def _with_fewest_moves(self, problem: SteeredProblem, known: list[Candidate]) -> Candidate:
        """Return a partition that meets all other rules with as few moves as were found."""
        demands = self._demands._replace(rules=self._demands.rules._replace(max_moves=FEWEST))
        analysis = analyse(demands)
        fewest, most = analysis.counts
        problem = problem._replace(
            base=problem.base._replace(limits=problem.base.limits._replace(min_count=fewest, max_count=most)),
            pieces="forbid" if problem.pieces == "forbid" else "allow",
            max_moves=math.inf,
            wants_few_moves=True,
        )
        best = self._search(problem, known, 0.5, analysis.fewest_moves)
        return best if meets_rules(best) else self._from_solver(problem, demands, best)

    def _search(
        self, problem: SteeredProblem, known: list[Candidate], progress_share: float, fewest_moves: int = -1
    ) -> Candidate:
        """Search with the effort that was asked for. It ends early once there are only `fewest_moves`."""
        generator, budget = self._generator(), budget_for(problem.base)
        known = [problem.evaluate(each.grouping, each.history) for each in known]
        beginnings = Beginnings(
            problem.grouping_of(self._plain), self._analysis.likely_counts[:8].tolist(), known
        )
        best = quick_search(problem, beginnings, budget, generator)
        if self._settings.effort == "quick" or (meets_rules(best) and best.flaws[-1] == fewest_moves):
            return best
        with workers_for(self._threads, problem.base.monitor) as workers:
            return thorough_search(problem, beginnings, best, budget, workers, progress_share, generator)

    def _from_solver(self, problem: SteeredProblem, demands: Demands, nearest: Candidate) -> Candidate:
        """Return a partition from CP-SAT, improved as far as that keeps the rules, or raise if it has none."""
        problem.base.monitor.check()
        labels = solve(demands, analyse(demands), _SOLVER_WORK[self._settings.effort])
        if labels is not None:
            grouping = problem.grouping_of(labels)
            solved = nearest.followed_by(problem.evaluate(grouping), "solve")
            best = self._search(problem, [solved], 0.0)
            if meets_rules(best):
                return best
        raise none_found_error(self._demands)
