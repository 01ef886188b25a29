"""Which model runs when, and for how long."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .clock import Clock
from .communities.generation import generate_communities
from .communities.halves import split_in_two
from .communities.pricing import load_kernels
from .standing import Standing

if TYPE_CHECKING:
    from .relaxation import Bound

MOST_LINKS = 1_000_000  # node pairs × communities, in the assignment model
MOST_TRIANGLES = 1_000_000  # beyond which the pair model stops at its relaxation
_FEW_COMMUNITIES, _FEW_NODES = 3, 60  # within both, CP-SAT gets the assignment model
_FEW_EDGES = 4_000  # beyond which the community model seldom finishes, and so comes last
_FIRST_TURN = 0.15  # of the time at most
_FIRST_TURN_A_NODE = 0.05  # seconds at most, as CP-SAT is quick on small networks with many ties


def links_of(n_nodes: int, most: int) -> int:
    return n_nodes * (n_nodes - 1) // 2 * most


def prove(standing: Standing, model: str, clock: Clock) -> None:
    if model == "assignment":
        _search_assignments(standing, clock)
    elif model == "pair":
        _search_pairs(standing, _relax(standing, clock), clock)
    elif model == "community":
        _resume(_community_steps(standing, clock), standing, clock)
    else:
        _take_turns(standing, clock)


def _take_turns(standing: Standing, clock: Clock) -> None:
    """The community model proves the most, but has no bound until late. The relaxation soon has one."""
    network, steps = standing.partition.network, _community_steps(standing, clock)
    promising = network.n_edges <= _FEW_EDGES
    if promising:
        with clock.turn(min(_FIRST_TURN * clock.remaining, _FIRST_TURN_A_NODE * network.n_nodes)):
            _resume(steps, standing, clock)
    bound = _relax(standing, clock)
    with clock.turn(clock.remaining / 2 if promising else clock.remaining):
        if standing.instance.most <= _FEW_COMMUNITIES and network.n_nodes <= _FEW_NODES:
            _search_assignments(standing, clock)
        else:
            _search_pairs(standing, bound, clock)
    _resume(steps, standing, clock)


def _is_over(standing: Standing, clock: Clock) -> bool:
    return standing.settled or clock.is_set()


def _community_steps(standing: Standing, clock: Clock) -> Iterator[None]:
    with clock.paused():
        load_kernels()
    if standing.instance.most == 2:
        yield from split_in_two(standing)
    else:
        yield from generate_communities(standing, clock)


def _resume(steps: Iterator[None], standing: Standing, clock: Clock) -> None:
    if not _is_over(standing, clock):
        for _ in steps:
            clock.report()
            if _is_over(standing, clock):
                return


def _relax(standing: Standing, clock: Clock) -> "Bound | None":
    if _is_over(standing, clock):
        return None
    from .relaxation import relax

    # Once it has had half of the time, it gives way to a model that is ahead.
    best, half_time = None, clock.remaining / 2
    for bound in relax(standing.instance, clock):
        best = bound if best is None or bound.value < best.value else best
        standing.cap(bound.value, "pair")
        if standing.settled or (standing.model == "community" and clock.remaining < half_time):
            break
    return best


def _search_pairs(standing: Standing, bound: "Bound | None", clock: Clock) -> None:
    if _is_over(standing, clock):
        return
    from . import programs

    instance, known = standing.instance, standing.partition.labels
    open_pairs = (programs.settled_pairs(instance, known, bound) >= 0)[instance.pair_numbers()]
    if np.square(open_pairs.sum(axis=1)).sum() / 2 > MOST_TRIANGLES:
        return
    if program := programs.pair_program(instance, known, bound, clock):
        standing.cap(programs.search(program, standing, clock), "pair")


def _search_assignments(standing: Standing, clock: Clock) -> None:
    if _is_over(standing, clock):
        return
    from . import programs

    if program := programs.assignment_program(standing.instance, standing.partition.labels, clock):
        standing.cap(programs.search(program, standing, clock), "assignment")
