"""The entry to the search under rules, which either meets all of them or raises `InfeasibleError`."""

import math
from contextlib import suppress

import numpy as np

from ...errors import InfeasibleError
from ...leiden.aggregation import labels_of_groups
from ...leiden.quality import quality
from ...leiden.rng import Generator, new_generator
from ...messages import Message
from ...monitor import Monitor
from ...network import Network
from ...partition import TraceStep
from ...rule_kinds import FEWEST
from ...rules.checking import broken_rules
from ...rules.resolving import NEW, rules_of
from ...rules.succession import successors_in
from ...settings import Settings, sizes_of_nodes
from ..budget import budget_for
from ..obstacles import analyse_connectivity, note_on_pieces, obstacle_in
from ..plain_leiden import plain_leiden
from ..preparation import PreparedProblem, labels_in_network, prepare_problem
from ..problem import Candidate, StageResult
from ..workers import workers_for
from . import seeds
from .arithmetic import ConflictError, Demands, analyse
from .problem import SteeredProblem, embedding_of, meets_rules, steered_problem
from .refusals import UnexplainedRefusal
from .searching import Beginnings, quick_search, thorough_search
from .solver import solve

_SOLVER_WORK = {"quick": 0.5, "thorough": 2.0}
_MORE_MOVES_MAY_HELP = "More moves may bring them into one piece."


def search_steered(
    network: Network, settings: Settings, threads: int, monitor: Monitor
) -> tuple[list[TraceStep], tuple[str, ...]]:
    """Search under the start and the rules. Return the partition after each stage, and any notes."""
    prepared, demands = pose(network, settings, monitor)
    try:
        if settings.pieces == "forbid" and (obstacle := _obstacle(network, prepared)):
            raise ConflictError(obstacle)
        steps, is_in_pieces = _Search(prepared, demands, threads).run()
    except ConflictError as conflict:
        raise UnexplainedRefusal(demands, str(conflict)) from None
    labels = steps[-1].labels.astype(np.int64)
    if any(broken_rules(labels, demands.rules, successors_in(labels, demands.rules))):
        raise UnexplainedRefusal(demands, None)  # only rounding could bring the two checks to differ
    if not is_in_pieces or settings.pieces == "allow":
        return steps, ()
    if (obstacle := _obstacle(network, prepared)) is None and settings.max_moves is not None:
        return steps, (Message(_MORE_MOVES_MAY_HELP, code="why-in-pieces"),)
    return steps, (note_on_pieces(obstacle),)


def pose(network: Network, settings: Settings, monitor: Monitor) -> tuple[PreparedProblem, Demands]:
    """Return the problem without its rules, and all that a partition must meet."""
    rules = rules_of(network, settings)
    # A node that a rule holds in a community cannot be set aside.
    held = [rules.fixed_nodes, *rules.together, *rules.locked]
    if rules.max_moves is not None:
        held.append(np.flatnonzero(rules.start != NEW))
    prepared = prepare_problem(network, settings, monitor, np.concatenate(held))
    is_placed = np.full(network.n_nodes, prepared.nodes is None)
    if prepared.nodes is not None:
        is_placed[prepared.nodes] = True
    sizes = sizes_of_nodes(network, settings)
    return prepared, Demands(
        network, settings, rules, np.ones(network.n_nodes) if sizes is None else sizes, is_placed
    )


def _obstacle(network: Network, prepared: PreparedProblem) -> str | None:
    return obstacle_in(network, prepared, analyse_connectivity(prepared.problem))


class _Search:
    """One search: which problems are posed, in which order, and what is done when one of them fails."""

    def __init__(self, prepared: PreparedProblem, demands: Demands, threads: int) -> None:
        self._prepared, self._demands, self._threads = prepared, demands, threads
        self._settings, self._analysis = demands.settings, analyse(demands)
        self._embedding = embedding_of(demands, self._analysis)
        plain = plain_leiden(prepared.problem, self._generator())
        self._plain = labels_in_network(plain.labels, prepared.nodes, demands.network.n_nodes)

    def run(self) -> tuple[list[TraceStep], bool]:
        """Return the stages, and whether a community that is not locked is in pieces against the settings."""
        first, embedding, max_moves = (
            TraceStep("leiden", 0.0, self._plain),
            self._embedding,
            self._settings.max_moves,
        )
        if len(embedding.nodes) == 0:  # every community is locked
            if isinstance(max_moves, int) and embedding.successors(embedding.nodes)[1] > max_moves:
                raise ConflictError("the locked communities alone take more moves")
            return [first, TraceStep("start", 0.0, embedding.other_labels)], False
        best = self._best_within(steered_problem(self._prepared, self._demands, self._analysis, embedding))
        stages = (TraceStep(stage.name, 0.0, embedding.in_network(stage.labels)) for stage in best.history)
        return [first, *stages], not best.feasible

    def _generator(self) -> Generator:
        """Return the seed's generator. Each phase takes a new one, so earlier ones do not change it."""
        return new_generator(self._settings.seed)

    def _best_within(self, problem: SteeredProblem) -> Candidate:
        """Return the best partition that is found, or raise if none meets the rules."""
        start = self._start_as_it_is(problem)
        if start and meets_rules(start[0]):
            problem = problem._replace(min_quality=quality(problem.base.graph, *start[0].grouping))
        elif self._settings.max_moves is not None:
            start = []  # the search then regroups it, to the number of communities that takes few moves
        if self._settings.max_moves == FEWEST:
            fewest = self._with_fewest_moves(problem, start)
            return self._search(problem._replace(max_moves=self._count_moves(fewest)), [fewest], 0.5)
        best = self._search(problem, start, 1.0)
        if meets_rules(best):
            return best
        # A refusal suggests the number that the search for the fewest moves finds, so that number must work.
        if problem.counts_moves:
            with suppress(InfeasibleError):
                fewest = self._with_fewest_moves(problem, [])
                if self._count_moves(fewest) <= problem.max_moves:
                    return self._search(problem, [fewest], 0.0)
        return self._from_solver(problem, self._demands)

    def _count_moves(self, candidate: Candidate) -> float:
        return float(self._embedding.successors(candidate.grouping.labels)[1])

    def _start_as_it_is(self, problem: SteeredProblem) -> list[Candidate]:
        """Return a list with the start, or an empty one if there is none or it parts nodes of a group."""
        if self._settings.start is None:
            return []
        grouping, groups = seeds.start_of(problem), problem.groups
        if groups is not None:
            as_groups = labels_of_groups(grouping.labels, *groups)[groups.labels]
            if not np.array_equal(as_groups, grouping.labels):
                return []
        return [problem.evaluate(grouping, (StageResult("start", grouping.labels),))]

    def _with_fewest_moves(self, problem: SteeredProblem, known: list[Candidate]) -> Candidate:
        """Return a partition that meets all other rules with as few moves as were found."""
        demands = self._demands._replace(rules=self._demands.rules._replace(max_moves=FEWEST))
        analysis = self._analysis if self._settings.max_moves == FEWEST else analyse(demands)
        limits = problem.base.limits._replace(
            min_count=analysis.counts.fewest, max_count=analysis.counts.most
        )
        problem = problem._replace(
            base=problem.base._replace(limits=limits),
            pieces="forbid" if problem.pieces == "forbid" else "allow",
            max_moves=math.inf,
            wants_few_moves=True,
        )
        if known and self._count_moves(known[0]) <= analysis.fewest_moves:
            return known[0]
        best = self._search(problem, known, 0.5, analysis.fewest_moves)
        if not meets_rules(best):
            return self._from_solver(problem, demands)
        n_moves = int(self._count_moves(best))
        if self._settings.effort == "thorough" and n_moves > analysis.fewest_moves:
            with suppress(ConflictError, InfeasibleError):  # the solver has proved it the fewest, or given up
                fewer = demands._replace(rules=demands.rules._replace(max_moves=n_moves - 1))
                return self._from_solver(problem, fewer)
        return best

    def _search(
        self, problem: SteeredProblem, known: list[Candidate], progress_share: float, fewest_moves: int = -1
    ) -> Candidate:
        """Search with the effort that was asked for. It ends early once there are only `fewest_moves`."""
        generator, budget = self._generator(), budget_for(problem.base)
        if problem.counts_moves:  # they may have been judged under another limit
            known = [problem.evaluate(each.grouping, each.history) for each in known]
        beginnings = Beginnings(problem.grouping_of(self._plain), self._analysis.likely_counts, known)
        quick = quick_search(problem, beginnings, budget, generator)
        if self._settings.effort == "quick" or (meets_rules(quick) and quick.flaws[-1] == fewest_moves):
            return quick
        with workers_for(self._threads, problem.base.monitor) as workers:
            best = thorough_search(problem, beginnings, quick, budget, workers, progress_share, generator)
        # With no fewer moves, the search goes on as a quick one would, and so cannot end below it.
        return quick if problem.wants_few_moves and best.flaws == quick.flaws else best

    def _from_solver(self, problem: SteeredProblem, demands: Demands) -> Candidate:
        """Return a partition from CP-SAT, improved as far as the rules allow, or raise if it has none."""
        problem.base.monitor.check()
        labels = solve(demands, analyse(demands), _SOLVER_WORK[self._settings.effort])
        if labels is not None:
            grouping = problem.grouping_of(labels)
            solved = problem.evaluate(grouping, (StageResult("solve", grouping.labels),))
            if meets_rules(best := self._search(problem, [solved], 0.0)):
                return best
        raise UnexplainedRefusal(self._demands, None)
