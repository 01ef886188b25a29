"""Share the time among the exact models: which one runs when, and for how long."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .clock import Clock
from .communities.bipartition import split_in_two
from .communities.generation import generate_communities
from .communities.pricing import load_kernels
from .incumbent import Incumbent

if TYPE_CHECKING:
    from .relaxation import RelaxationBound

MAX_ASSIGNMENT_LINKS = 1_000_000  # node pairs × communities, in the assignment model
MAX_TRIANGLES = 1_000_000  # beyond which the pair model stops at its relaxation
_FEW_COMMUNITIES, _FEW_NODES = 3, 60  # within both, CP-SAT gets the assignment model
_FEW_EDGES = 4_000  # beyond which the community model seldom finishes, and so comes last
# The community model's first turn is at most this share of the time, and this many seconds for each node,
# as CP-SAT is quick on small networks with many ties.
_FIRST_TURN_SHARE, _FIRST_TURN_SECONDS_PER_NODE = 0.15, 0.05


def count_assignment_links(n_nodes: int, max_count: int) -> int:
    """Return the size of the assignment model, which links each pair of nodes with each community."""
    return n_nodes * (n_nodes - 1) // 2 * max_count


def run_models(incumbent: Incumbent, model: str, clock: Clock) -> None:
    """Improve the incumbent and its bound until the gap is closed or time is up.

    `model` names the one to use, or is "auto" to let them take turns.
    """
    if model == "assignment":
        _search_assignments(incumbent, clock)
    elif model == "pair":
        _search_pairs(incumbent, _relax(incumbent, clock), clock)
    elif model == "community":
        _resume(_community_steps(incumbent, clock), incumbent, clock)
    else:
        _take_turns(incumbent, clock)


def _take_turns(incumbent: Incumbent, clock: Clock) -> None:
    """Run the models in turn, for `model="auto"`.

    The community model proves the most, but has no bound until late. The relaxation soon has one.
    """
    network, steps = incumbent.partition.network, _community_steps(incumbent, clock)
    promising = network.n_edges <= _FEW_EDGES
    if promising:
        seconds = min(_FIRST_TURN_SHARE * clock.remaining, _FIRST_TURN_SECONDS_PER_NODE * network.n_nodes)
        with clock.turn(seconds):
            _resume(steps, incumbent, clock)
    bound = _relax(incumbent, clock)
    with clock.turn(clock.remaining / 2 if promising else clock.remaining):
        if incumbent.instance.max_count <= _FEW_COMMUNITIES and network.n_nodes <= _FEW_NODES:
            _search_assignments(incumbent, clock)
        else:
            _search_pairs(incumbent, bound, clock)
    _resume(steps, incumbent, clock)


def _is_over(incumbent: Incumbent, clock: Clock) -> bool:
    return incumbent.gap_closed or clock.is_set()


def _community_steps(incumbent: Incumbent, clock: Clock) -> Iterator[None]:
    """Run the community model, and yield after each short step so that it can be paused."""
    with clock.paused():
        load_kernels()
    if incumbent.instance.max_count == 2:
        yield from split_in_two(incumbent)
    else:
        yield from generate_communities(incumbent, clock)


def _resume(steps: Iterator[None], incumbent: Incumbent, clock: Clock) -> None:
    """Go on with these steps until they end, the gap is closed, or the turn is over."""
    if not _is_over(incumbent, clock):
        for _ in steps:
            clock.report()
            if _is_over(incumbent, clock):
                return


def _relax(incumbent: Incumbent, clock: Clock) -> "RelaxationBound | None":
    """Lower the bound with the pair model's relaxation, and return the best round's result."""
    if _is_over(incumbent, clock):
        return None
    from .relaxation import relax

    # Once it has had half of the time, it gives way to a model that is ahead.
    best, half_time = None, clock.remaining / 2
    for bound in relax(incumbent.instance, clock):
        if best is None or bound.value < best.value:
            best = bound
        incumbent.update_bound(bound.value, "pair")
        if incumbent.gap_closed or (incumbent.model == "community" and clock.remaining < half_time):
            break
    return best


def _search_pairs(incumbent: Incumbent, bound: "RelaxationBound | None", clock: Clock) -> None:
    """Solve the pair model with CP-SAT, unless too many of its triangles are still open."""
    if _is_over(incumbent, clock):
        return
    from . import programs

    instance, known = incumbent.instance, incumbent.partition.labels
    open_pairs = (programs.fixed_pairs(instance, known, bound) >= 0)[instance.pair_numbers()]
    if np.square(open_pairs.sum(axis=1)).sum() / 2 > MAX_TRIANGLES:
        return
    program = programs.pair_program(instance, known, bound, clock)
    if program is not None:
        incumbent.update_bound(programs.solve_program(program, incumbent, clock), "pair")


def _search_assignments(incumbent: Incumbent, clock: Clock) -> None:
    if _is_over(incumbent, clock):
        return
    from . import programs

    program = programs.assignment_program(incumbent.instance, incumbent.partition.labels, clock)
    if program is not None:
        incumbent.update_bound(programs.solve_program(program, incumbent, clock), "assignment")
