"""The entry to the search. It chooses what to run from the options `method`, `effort` and `pieces`."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from ..errors import InfeasibleError
from ..feasibility import infeasible_error
from ..leiden.rng import Generator, new_generator
from ..monitor import Monitor
from ..network import Network
from ..partition import Partition, TraceStep
from ..settings import Settings
from .budget import budget_for
from .obstacles import analyse_connectivity, note_on_pieces, obstacle_in
from .one_piece import best_with_few_cut_off, count_nodes_cut_off, is_connected_anyway, search_connected
from .packing import ImpossiblePackingError
from .penalty import penalty_schedule
from .plain_leiden import plain_leiden, renumber_for_locality
from .preparation import PreparedProblem, labels_in_network, prepare_problem
from .problem import Candidate, Grouping, Problem, StageResult
from .quick import quick_search
from .steering.entry import search_steered
from .steering.refusals import explained
from .thorough import thorough_search
from .trees import cut_in_two
from .widening import suggestions_may_fail, with_working_range

# The schedule of Silva and others, for method="penalty".
_PAPERS_FIRST_PHI = 1e-4
_PAPERS_STEPS, _PAPERS_ITERATIONS = 40, 2
_MIN_NODES_TO_RENUMBER = 50_000  # from here on, renumbering the nodes for the processor's cache pays


class SearchOutput(NamedTuple):
    """What `detect` needs to make a `Partition`."""

    steps: list[TraceStep]  # the last holds the answer
    notes: tuple[str, ...]


def search(
    network: Network, settings: Settings, threads: int, monitor: Monitor, explains: bool = True
) -> SearchOutput:
    """Search the network, and return the partition after each stage, with any notes on the result.

    Raises `InfeasibleError` if no partition meets the limits, or none was found. The ranges that it suggests
    work. Trying them takes further searches, which a caller that does not read the error saves with
    `explains=False`.
    """
    try:
        output = search_as_asked(network, settings, threads, monitor)
    except InfeasibleError as error:
        if not (explains and (settings.is_steered or suggestions_may_fail(error, network, settings))):
            raise
        refusal = error
    else:
        monitor.finish()
        return output
    # Raised out here, it has no context. Dask would send that along, with all of the failed search.
    explain = explained if settings.is_steered else with_working_range
    raise explain(refusal, network, settings, partial(_attempt, network, monitor))


def _attempt(network: Network, monitor: Monitor, settings: Settings) -> Partition:
    """Search with settings that a refusal might suggest, without reporting progress."""
    steps, _ = search_as_asked(network, settings, 1, Monitor(cancel=monitor))
    return Partition(network, steps[-1].labels, settings)


def search_as_asked(network: Network, settings: Settings, threads: int, monitor: Monitor) -> SearchOutput:
    """Run the search on the kernels' form of the network, and translate its stages back to the network.

    Unlike `search`, it does not try out the ranges that a refusal suggests.
    """
    monitor.check()
    if settings.is_steered:
        return SearchOutput(*search_steered(network, settings, threads, monitor))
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

    steps = [
        TraceStep(name, phi / total_weight, labels_in_network(labels, nodes, network.n_nodes))
        for name, labels, phi in history
    ]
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
    problem = prepared.problem
    connectivity = analyse_connectivity(problem)
    reason = obstacle_in(network, prepared, connectivity)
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
            return _with_tightest_split(problem, candidate, settings, threads, generator).history, ()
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
    return best.history, (note_on_pieces(reason),)


def _with_tightest_split(
    problem: Problem, connected: Candidate, settings: Settings, threads: int, generator: Generator
) -> Candidate:
    """Return `connected`, or a better connected partition whose unequal node sizes add up more exactly.

    The most communities that the minimum has room for may need nearly exact sums. Those are reached by swaps,
    which connected searches lack, so they stop one community short. A search that allows pieces has swaps,
    and its result is often connected anyway.
    """
    if problem.given_sizes is None or problem.limits.min_size == 0:
        return connected
    most = min(int(problem.n_nodes / problem.limits.min_size), problem.limits.max_count)
    is_one_short = connected.grouping.n_communities == most - 1
    # A thorough search tries all that the quick one might have tried, so that it is never worse.
    if not is_one_short and settings.effort == "quick":
        return connected
    best = connected
    for effort in dict.fromkeys(("quick", settings.effort if is_one_short else "quick")):
        with suppress(InfeasibleError):
            rival = _search_allowing_pieces(
                problem, replace(settings, effort=effort), threads, generator.copy()
            )
            if rival.beats(best) and count_nodes_cut_off(problem, rival) == 0:
                best = rival
    return best.keep_better(cut_in_two(problem, generator)) if most == 2 else best
