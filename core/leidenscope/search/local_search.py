"""Turn a rough grouping into a good one within the limits: the anneal, repair and polish stages."""

import numpy as np

from ..leiden.graph import Indices
from ..leiden.polishing import polish
from ..leiden.quality import violation
from ..leiden.repair import repair, swap_unequal_nodes
from ..leiden.rng import Generator
from .connected_repair import repair_connected
from .multilevel_annealing import anneal_multilevel
from .problem import Candidate, Grouping, Problem, StageResult
from .regrouping import make_connected, merge, split, split_off_pieces

_SWEEPS_PER_POLISH = 12  # one round of polishing for this many sweeps of annealing
_MAX_REPAIR_ATTEMPTS = 6  # each with another number of communities
_NEARLY_IN_RANGE = 0.05  # the summed distance to the range, as a share of the total size


def anneal_and_repair(
    problem: Problem,
    grouping: Grouping,
    sweeps: int,
    heat: float,
    generator: Generator,
    boundaries: Indices | None = None,
) -> Candidate | None:
    """Anneal a grouping, repair it into the range, and polish it.

    `grouping` must have an allowed number of communities. `heat` and `boundaries` go to `anneal_multilevel`.
    Returns None if unequal node sizes could not be brought into range.
    """
    grouping = make_connected(problem, grouping)
    annealed, prices = anneal_multilevel(problem, grouping, sweeps, heat, generator, boundaries)
    if problem.require_connected:
        best = repair_connected(problem, annealed, prices, generator)
        return best._replace(history=(StageResult("anneal", annealed.labels), *best.history))
    repaired = force_into_range(problem, annealed, generator)
    if repaired is None:
        return None
    history = (StageResult("anneal", annealed.labels), StageResult("repair", repaired.labels))
    return polish_and_split(problem, repaired, max(sweeps // _SWEEPS_PER_POLISH, 1), history)


def repair_without_annealing(
    problem: Problem, grouping: Grouping, annealed: Candidate, generator: Generator
) -> Candidate | None:
    """Repair a grouping that is nearly in range, and return the result if it beats `annealed`, else None.

    Heat fuses large communities that are barely worth keeping apart, and cooling cannot part them again.
    Skipping the annealing is then better.
    """
    if violation(problem.graph, *grouping, problem.limits) > _NEARLY_IN_RANGE * problem.n_nodes:
        return None
    if problem.require_connected:
        candidate = repair_connected(problem, grouping, None, generator)
        return candidate if candidate.beats(annealed) else None
    repaired = force_into_range(problem, grouping, generator)
    if repaired is None or not problem.evaluate(repaired).beats(annealed):
        return None
    return polish_and_split(problem, repaired, 1, (StageResult("repair", repaired.labels),))


def polish_and_split(
    problem: Problem, grouping: Grouping, rounds: int, history: tuple[StageResult, ...]
) -> Candidate:
    """Polish a grouping that is within the limits, and split off its pieces where the limits allow."""
    polished = Grouping(grouping.labels.copy(), grouping.n_communities)
    polish(problem.graph, *polished, problem.limits, rounds)
    polished = split_off_pieces(problem, polished)
    return problem.evaluate(polished, (*history, StageResult("polish", polished.labels)))


def force_into_range(problem: Problem, grouping: Grouping, generator: Generator) -> Grouping | None:
    """Repair a grouping until it meets the limits. Returns None if that fails, as only unequal sizes can."""
    graph, limits = problem.graph, problem.limits
    grouping = Grouping(grouping.labels.copy(), grouping.n_communities)
    for _ in range(_MAX_REPAIR_ATTEMPTS):
        repair(graph, *grouping, limits)
        if problem.given_sizes is not None:
            swap_unequal_nodes(graph, *grouping, limits, generator)
        if problem.allows(grouping):
            return grouping
        # Unequal sizes may not pack into this many communities.
        sizes, count = problem.sizes(grouping), grouping.n_communities
        too_large = np.flatnonzero(sizes > limits.max_size).astype(np.uint32)
        too_small = int(np.count_nonzero(sizes < limits.min_size))
        if len(too_large) > too_small and count < limits.max_count:
            chosen = too_large[: min((len(too_large) + 1) // 2, limits.max_count - count)]
            grouping = split(problem, grouping, chosen, generator)
        elif too_small and count > limits.min_count:
            fewer = max(count - (too_small + 1) // 2, limits.min_count)
            grouping = merge(problem, grouping, limits._replace(max_count=fewer))
        else:
            break
    return None
