"""The whole search, for each method, effort and rule on pieces."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..errors import InfeasibleError, quoted
from ..feasibility import refusal
from ..leiden.rng import Generator, new_generator
from ..messages import Message
from ..monitor import Monitor
from ..network import Network
from ..partition import UNASSIGNED, TraceStep
from ..settings import Settings
from .budget import budget_for
from .obstacles import obstacle, survey
from .one_piece import comes_for_free, cut_off, in_one_piece, least_broken
from .packing import ImpossiblePackingError
from .penalty import leiden, localised, penalty_schedule
from .posing import Posed, pose
from .problem import Candidate, Grouping, Problem, Stage
from .quick import quick
from .thorough import thorough
from .widening import needs_trial, with_working_range

_PAPERS_FIRST_PHI = 1e-4
_PAPERS_STEPS, _PAPERS_ITERATIONS = 40, 2
_FAR_APART = 50_000  # nodes, from which renumbering them for the cache pays
_NONE_FOUND = "No way to keep every community in one piece was found, but one may exist."


class Outcome(NamedTuple):
    steps: list[TraceStep]  # the last holds the answer
    notes: tuple[str, ...]


def search(network: Network, settings: Settings, threads: int, monitor: Monitor) -> Outcome:
    try:
        outcome = _search(network, settings, threads, monitor)
    except InfeasibleError as error:
        if not needs_trial(error, network, settings):
            raise
        attempt = partial(_search, network, threads=1, monitor=Monitor(cancel=monitor))
        raise with_working_range(error, network, settings, attempt) from None
    monitor.finish()
    return outcome


def _search(network: Network, settings: Settings, threads: int, monitor: Monitor) -> Outcome:
    monitor.check()
    problem, nodes = pose(network, settings, monitor)
    total_weight = max(network.n_edges, 1)
    generator = new_generator(settings.seed)
    if problem.n_nodes >= _FAR_APART:
        problem, order = localised(problem, generator)
        nodes = order if nodes is None else nodes[order]

    notes: tuple[str, ...] = ()
    if settings.method == "penalty":
        history = _as_published(problem, _PAPERS_FIRST_PHI * total_weight, generator)
    elif settings.pieces == "allow" or comes_for_free(problem):
        history = _in_range(problem, settings, threads, generator).history
    else:
        history, notes = _connected(network, Posed(problem, nodes), settings, threads, generator)

    steps = []
    for name, labels, phi in history:
        everyone = labels.view(np.int32)
        if nodes is not None:
            everyone = np.full(network.n_nodes, UNASSIGNED, np.int32)
            everyone[nodes] = labels
        steps.append(TraceStep(name, phi / total_weight, everyone))
    return Outcome(steps, notes)


def _as_published(problem: Problem, first_phi: float, generator: Generator) -> tuple[Stage, ...]:
    plain = leiden(problem, generator)
    history = [Stage("leiden", plain.labels)]
    for _, stage in penalty_schedule(problem, plain, first_phi, _PAPERS_STEPS, _PAPERS_ITERATIONS, generator):
        history.append(stage)
        problem.monitor.advance(1 / _PAPERS_STEPS)
    return tuple(history)


def _best_found(
    settings: Settings, threads: int, problem: Problem, plain: Grouping, generator: Generator
) -> Candidate | None:
    if settings.effort == "quick":
        return quick(problem, plain, budget_for(problem), generator)
    return thorough(problem, plain, budget_for(problem), threads, generator)


def _in_range(problem: Problem, settings: Settings, threads: int, generator: Generator) -> Candidate:
    try:
        best = _best_found(settings, threads, problem, leiden(problem, generator), generator)
    except ImpossiblePackingError:
        reason = "no way of packing these node sizes fits"
        raise refusal(settings, problem.n_nodes, problem.given_sizes, reason) from None
    if best is None:
        raise refusal(settings, problem.n_nodes, problem.given_sizes, None)
    return best


def _connected(
    network: Network, posed: Posed, settings: Settings, threads: int, generator: Generator
) -> tuple[tuple[Stage, ...], tuple[str, ...]]:
    """The stages, and why nodes are cut off if any are."""
    problem, nodes = posed
    found, ids = survey(problem), network.internals.nodes.index
    reason = obstacle(problem, found, lambda node: quoted(ids[node if nodes is None else nodes[node]]))
    if reason is not None and settings.pieces == "forbid":
        raise refusal(settings, problem.n_nodes, problem.given_sizes, reason)

    # Quick searches are tried too, so that neither more effort nor avoiding pieces cuts off more.
    quickly, tried = replace(settings, effort="quick"), []
    for each in (settings, quickly) if settings.effort == "thorough" else (settings,):
        tried.append(in_one_piece(problem, found, partial(_best_found, each, threads), generator.copy()))
        if tried[-1] and cut_off(problem, tried[-1]) == 0:
            return tried[-1].history, ()
    try:
        tried.append(_in_range(problem, quickly, threads, generator))
    except InfeasibleError:
        if not any(tried):
            raise
    best = least_broken(problem, list(filter(None, tried)))
    if cut_off(problem, best) == 0:
        return best.history, ()
    if settings.pieces == "forbid":
        raise refusal(settings, problem.n_nodes, problem.given_sizes, None)
    statement = f"Not every community can be in one piece: {reason}." if reason else _NONE_FOUND
    return best.history, (Message(statement, code="why-in-pieces"),)
