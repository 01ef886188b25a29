"""The entry to the search. It chooses what to run from the options `method`, `effort` and `pieces`."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..errors import InfeasibleError, quoted
from ..feasibility import infeasible_error
from ..leiden.rng import Generator, new_generator
from ..messages import Message
from ..monitor import Monitor
from ..network import Network
from ..partition import UNASSIGNED, TraceStep
from ..settings import Settings
from .budget import budget_for
from .obstacles import analyse_connectivity, find_obstacle
from .one_piece import best_with_few_cut_off, count_nodes_cut_off, is_connected_anyway, search_connected
from .packing import ImpossiblePackingError
from .penalty import penalty_schedule
from .plain_leiden import plain_leiden, renumber_for_locality
from .preparation import PreparedProblem, prepare_problem
from .problem import Candidate, Grouping, Problem, StageResult
from .quick import quick_search
from .thorough import thorough_search
from .widening import suggestions_may_fail, with_working_range

# The schedule of Silva and others, for method="penalty".
_PAPERS_FIRST_PHI = 1e-4
_PAPERS_STEPS, _PAPERS_ITERATIONS = 40, 2
_MIN_NODES_TO_RENUMBER = 50_000  # from here on, renumbering the nodes for the processor's cache pays
_NONE_FOUND = "No way to keep every community in one piece was found, but one may exist."


class SearchOutput(NamedTuple):
    """What `detect` needs to make a `Partition`."""

    steps: list[TraceStep]  # the last holds the answer
    notes: tuple[str, ...]


def search(network: Network, settings: Settings, threads: int, monitor: Monitor) -> SearchOutput:
    """Search the network, and return the partition after each stage, with any notes on the result.

    Raises `InfeasibleError` if no partition meets the limits, or none was found. The ranges that it suggests
    work.
    """
    try:
        output = search_as_asked(network, settings, threads, monitor)
    except InfeasibleError as error:
        if not suggestions_may_fail(error, network, settings):
            raise
        attempt = partial(search_as_asked, network, threads=1, monitor=Monitor(cancel=monitor))
        raise with_working_range(error, network, settings, attempt) from None
    monitor.finish()
    return output


def search_as_asked(network: Network, settings: Settings, threads: int, monitor: Monitor) -> SearchOutput:
    """Run the search on the kernels' form of the network, and translate its stages back to the network.

    Unlike `search`, it does not try out the ranges that a refusal suggests.
    """
    monitor.check()
    problem, nodes = prepare_problem(network, settings, monitor)
    total_weight = max(network.n_edges, 1)
    generator = new_generator(settings.seed)
    if problem.n_nodes >= _MIN_NODES_TO_RENUMBER:
        problem, order = renumber_for_locality(problem, generator)
        nodes = order if nodes is None else nodes[order]

    notes: tuple[str, ...] = ()
    if settings.method == "penalty":
        history = _published_penalty_method(problem, _PAPERS_FIRST_PHI * total_weight, generator)
    elif settings.pieces == "allow" or is_connected_anyway(problem):
        history = _search_allowing_pieces(problem, settings, threads, generator).history
    else:
        prepared = PreparedProblem(problem, nodes)
        history, notes = _search_avoiding_pieces(network, prepared, settings, threads, generator)

    steps = []
    for name, labels, phi in history:
        all_labels = labels.view(np.int32)
        if nodes is not None:
            all_labels = np.full(network.n_nodes, UNASSIGNED, np.int32)
            all_labels[nodes] = labels
        steps.append(TraceStep(name, phi / total_weight, all_labels))
    return SearchOutput(steps, notes)


def _published_penalty_method(
    problem: Problem, first_phi: float, generator: Generator
) -> tuple[StageResult, ...]:
    """Run plain Leiden and then only the doubling penalty. The result may be out of range."""
    plain = plain_leiden(problem, generator)
    history = [StageResult("leiden", plain.labels)]
    for _, stage in penalty_schedule(problem, plain, first_phi, _PAPERS_STEPS, _PAPERS_ITERATIONS, generator):
        history.append(stage)
        problem.monitor.advance(1 / _PAPERS_STEPS)
    return tuple(history)


def _search_with_effort(
    settings: Settings, threads: int, problem: Problem, plain: Grouping, generator: Generator
) -> Candidate | None:
    if settings.effort == "quick":
        return quick_search(problem, plain, budget_for(problem), generator)
    return thorough_search(problem, plain, budget_for(problem), threads, generator)


def _search_allowing_pieces(
    problem: Problem, settings: Settings, threads: int, generator: Generator
) -> Candidate:
    """Return the best partition found within the limits, connected or not, or raise `InfeasibleError`."""
    try:
        best = _search_with_effort(settings, threads, problem, plain_leiden(problem, generator), generator)
    except ImpossiblePackingError:
        reason = "no way of packing these node sizes fits"
        raise infeasible_error(settings, problem.n_nodes, problem.given_sizes, reason) from None
    if best is None:
        raise infeasible_error(settings, problem.n_nodes, problem.given_sizes, None)
    return best


def _search_avoiding_pieces(
    network: Network, prepared: PreparedProblem, settings: Settings, threads: int, generator: Generator
) -> tuple[tuple[StageResult, ...], tuple[str, ...]]:
    """Search for connected communities. Return the stages, and a note on why nodes are cut off if any are.

    With `pieces="forbid"`, it raises `InfeasibleError` in place of cutting nodes off.
    """
    problem, nodes = prepared

    def name_of(node: int) -> str:
        return quoted(network.internals.nodes.index[node if nodes is None else nodes[node]])

    connectivity = analyse_connectivity(problem)
    reason = find_obstacle(problem, connectivity, name_of)
    if reason is not None and settings.pieces == "forbid":
        raise infeasible_error(settings, problem.n_nodes, problem.given_sizes, reason)

    # Quick searches are tried too, so that neither more effort nor avoiding pieces cuts off more.
    quick_settings = replace(settings, effort="quick")
    attempts = [settings, quick_settings] if settings.effort == "thorough" else [settings]
    tried = []
    for attempt in attempts:
        inner_search = partial(_search_with_effort, attempt, threads)
        candidate = search_connected(problem, connectivity, inner_search, generator.copy())
        if candidate is None:
            continue
        if count_nodes_cut_off(problem, candidate) == 0:
            return candidate.history, ()
        tried.append(candidate)
    try:
        tried.append(_search_allowing_pieces(problem, quick_settings, threads, generator))
    except InfeasibleError:
        if not tried:
            raise
    best = best_with_few_cut_off(problem, tried)
    if count_nodes_cut_off(problem, best) == 0:
        return best.history, ()
    if settings.pieces == "forbid":
        raise infeasible_error(settings, problem.n_nodes, problem.given_sizes, None)
    statement = f"Not every community can be in one piece: {reason}." if reason else _NONE_FOUND
    return best.history, (Message(statement, code="why-in-pieces"),)
