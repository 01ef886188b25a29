"""The whole search, for each method and effort."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from ..feasibility import refusal
from ..leiden.chance import Generator, new_generator, spawn
from ..leiden.graph import Floats
from ..monitor import Monitor
from ..network import Network
from ..partition import UNASSIGNED, Step
from ..settings import Settings
from . import variations
from .counts import regroup
from .improvement import improve, vary
from .packing import ImpossiblePackingError, pack
from .penalty import leiden, localised, penalty_schedule
from .problem import Candidate, Problem, Stage, pose
from .settling import finish, mend, settle

_PAPERS_FIRST_PHI = 1e-4
_PAPERS_STEPS, _PAPERS_ITERATIONS = 40, 2
_FAR_APART = 50_000  # nodes, from which renumbering them for the cache pays
_STARTS, _FINALISTS = 4, 2


class Budget(NamedTuple):
    """Amounts of work. They follow the size of the graph, never the clock."""

    sweeps: int
    variations: int
    thorough_sweeps: int
    early_rounds: int
    late_rounds: int
    penalty_steps: int = 1


def budget_for(n_edges: int) -> Budget:
    if n_edges <= 100_000:
        return Budget(sweeps=20, variations=1, thorough_sweeps=56, early_rounds=6, late_rounds=18)
    if n_edges <= 400_000:
        return Budget(sweeps=20, variations=1, thorough_sweeps=48, early_rounds=2, late_rounds=6)
    if n_edges <= 3_000_000:
        return Budget(sweeps=20, variations=0, thorough_sweeps=40, early_rounds=1, late_rounds=3)
    return Budget(sweeps=12, variations=0, thorough_sweeps=24, early_rounds=1, late_rounds=1)


def search(network: Network, settings: Settings, threads: int, monitor: Monitor) -> list[Step]:
    """Return the steps taken; the last holds the answer."""
    monitor.check()
    problem, kept, sizes = pose(network, settings, monitor)
    total_weight = max(network.n_edges, 1)
    generator = new_generator(settings.seed)
    if problem.n_nodes >= _FAR_APART:
        problem, order = localised(problem, generator)
        kept = order if kept is None else kept[order]
        sizes = None if sizes is None else sizes[order]
    if settings.method == "penalty":
        history = _as_published(problem, _PAPERS_FIRST_PHI * total_weight, generator)
    else:
        try:
            best = _best_found(problem, sizes, settings, threads, generator)
        except ImpossiblePackingError:
            reason = "no way of packing these node sizes fits"
            raise refusal(settings, problem.n_nodes, sizes, reason) from None
        if best is None:
            raise refusal(settings, problem.n_nodes, sizes, None)
        history = best.history

    steps = []
    for name, labels, phi in history:
        everyone = labels.view(np.int32)
        if kept is not None:
            everyone = np.full(network.n_nodes, UNASSIGNED, np.int32)
            everyone[kept] = labels
        steps.append(Step(name, phi / total_weight, everyone))
    monitor.finish()
    return steps


def _as_published(problem: Problem, first_phi: float, generator: Generator) -> tuple[Stage, ...]:
    plain = leiden(problem, generator)
    history = [Stage("leiden", plain.labels)]
    for _, stage in penalty_schedule(problem, plain, first_phi, _PAPERS_STEPS, _PAPERS_ITERATIONS, generator):
        history.append(stage)
        problem.monitor.advance(1 / _PAPERS_STEPS)
    return tuple(history)


def _best_found(
    problem: Problem, sizes: Floats | None, settings: Settings, threads: int, generator: Generator
) -> Candidate | None:
    budget = budget_for(len(problem.graph.weights) // 2)
    if settings.effort == "quick":
        return _quick(problem, sizes, budget, generator)

    share = 1 / (_STARTS * budget.early_rounds + _FINALISTS * budget.late_rounds)

    def improved(best: Candidate, rounds: int, generator: Generator) -> Candidate:
        for candidate in improve(problem, best, rounds, budget.thorough_sweeps, generator):
            best = candidate
            problem.monitor.advance(share)
        return best

    def start(budget: Budget, generator: Generator) -> Candidate | None:
        best = _quick(problem, sizes, budget, generator)
        return best and improved(best, budget.early_rounds, generator)

    # The first start is the quick search itself, so that thorough is never worse than quick.
    starts = [partial(start, budget, generator.copy())]
    for index in range(1, _STARTS):
        longer = budget._replace(sweeps=2 * budget.thorough_sweeps, variations=0, penalty_steps=index - 1)
        starts.append(partial(start, longer, spawn(generator)))
    leaders = _ranked(starts, threads, problem.monitor)[:_FINALISTS]
    finals = [partial(improved, leader, budget.late_rounds, spawn(generator)) for leader in leaders]
    return next(iter(_ranked(finals, threads, problem.monitor)), None)


def _ranked(
    tasks: Sequence[Callable[[], Candidate | None]], threads: int, monitor: Monitor
) -> list[Candidate]:
    """Run the tasks and sort their results, best first; ties keep the order of the tasks."""
    if threads == 1:
        results = [task() for task in tasks]
    else:
        with ThreadPoolExecutor(threads, "leidenscope") as pool:
            try:
                results = list(pool.map(lambda task: task(), tasks))
            except BaseException:
                monitor.abort()
                raise
    return sorted(filter(None, results), key=lambda candidate: -candidate.quality)


def _quick(problem: Problem, sizes: Floats | None, budget: Budget, generator: Generator) -> Candidate | None:
    grouping = leiden(problem, generator)
    history = [Stage("leiden", grouping.labels)]
    if problem.allows(grouping):
        return problem.rate(grouping, tuple(history))

    phi = variations.first_useful_phi(problem)
    for reached, stage in penalty_schedule(problem, grouping, phi, budget.penalty_steps, 1, generator):
        grouping = reached
        history.append(stage)
    grouping = regroup(problem, grouping, generator)
    history.append(Stage("regroup", grouping.labels))
    best = settle(problem, grouping, budget.sweeps, 1.0, generator)
    if best is None:
        assert sizes is not None, "the repair cannot fail with unit sizes"
        if (packed := pack(problem, sizes, generator)) is None:
            return None
        best = finish(problem, packed, budget.sweeps, (Stage("repair", packed.labels),))
    if (mended := mend(problem, grouping, best, generator)) is not None:
        best = mended
    best = best._replace(history=(*history, *best.history))

    tried = 0
    for variation in (variations.one_more, variations.one_fewer, variations.afresh, variations.reshuffled):
        if tried < budget.variations and (
            result := vary(problem, best, variation, budget.sweeps, 1.0, generator)
        ):
            best, tried = result, tried + 1
    return best
