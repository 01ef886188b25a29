"""From a rough grouping to a good one within the limits: anneal, repair, polish."""

import numpy as np

from ..leiden.graph import Indices
from ..leiden.polishing import polish
from ..leiden.quality import violation
from ..leiden.repair import repair, trade
from ..leiden.rng import Generator
from .connecting import bid_into_range
from .cooling import cool
from .counts import make_whole, merge, split, split_off_pieces
from .problem import Candidate, Grouping, Problem, Stage

_SWEEPS_PER_POLISH = 12
_RECOUNTS = 6
_NEARLY_IN_RANGE = 0.05  # of the total size


def settle(
    problem: Problem,
    grouping: Grouping,
    sweeps: int,
    heat: float,
    generator: Generator,
    seams: Indices | None = None,
) -> Candidate | None:
    """`grouping` must have an allowed number of communities. Only unequal sizes can give None.

    `seams` is as in `cool`.
    """
    if problem.whole:
        grouping = make_whole(problem, grouping)
    annealed, prices = cool(problem, grouping, sweeps, heat, generator, seams)
    if problem.whole:
        best = bid_into_range(problem, annealed, prices, generator)
        return best._replace(history=(Stage("anneal", annealed.labels), *best.history))
    repaired = force_into_range(problem, annealed, generator)
    if repaired is None:
        return None
    history = (Stage("anneal", annealed.labels), Stage("repair", repaired.labels))
    return finish(problem, repaired, max(sweeps // _SWEEPS_PER_POLISH, 1), history)


def mend(problem: Problem, grouping: Grouping, annealed: Candidate, generator: Generator) -> Candidate | None:
    """Repair alone, if the grouping is nearly in range and that beats what annealing made of it.

    Heat fuses large communities that are barely worth keeping apart, and cooling cannot part them.
    """
    if violation(problem.graph, *grouping, problem.limits) > _NEARLY_IN_RANGE * problem.n_nodes:
        return None
    if problem.whole:
        mended = bid_into_range(problem, grouping, None, generator)
        return mended if mended.beats(annealed) else None
    repaired = force_into_range(problem, grouping, generator)
    if repaired is None or not problem.rate(repaired).beats(annealed):
        return None
    return finish(problem, repaired, 1, (Stage("repair", repaired.labels),))


def finish(problem: Problem, grouping: Grouping, rounds: int, history: tuple[Stage, ...]) -> Candidate:
    """Polish a grouping that is within the limits, and split off loose pieces."""
    polished = Grouping(grouping.labels.copy(), grouping.n_communities)
    polish(problem.graph, *polished, problem.limits, rounds)
    polished = split_off_pieces(problem, polished)
    return problem.rate(polished, (*history, Stage("polish", polished.labels)))


def force_into_range(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    graph, limits = problem.graph, problem.limits
    grouping = Grouping(grouping.labels.copy(), grouping.n_communities)
    for _ in range(_RECOUNTS):
        repair(graph, *grouping, limits)
        if problem.given_sizes is not None:
            trade(graph, *grouping, limits, generator)
        if problem.allows(grouping):
            return grouping
        # Unequal sizes may not pack into this many communities.
        sizes, count = problem.sizes(grouping), grouping.n_communities
        too_large = np.flatnonzero(sizes > limits.largest).astype(np.uint32)
        too_small = int(np.count_nonzero(sizes < limits.smallest))
        if len(too_large) > too_small and count < limits.most:
            chosen = too_large[: min((len(too_large) + 1) // 2, limits.most - count)]
            grouping = split(problem, grouping, chosen, generator)
        elif too_small and count > limits.fewest:
            fewer = max(count - (too_small + 1) // 2, limits.fewest)
            grouping = merge(problem, grouping, limits._replace(most=fewer))
        else:
            break
    return None
