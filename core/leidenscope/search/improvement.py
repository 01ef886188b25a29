"""Improve a partition by shaking and settling it, as a whole or a few communities at a time."""

import numpy as np

from ..leiden.graph import Indices, list_members, renumber
from ..leiden.rng import Generator, below
from . import variations
from .connecting import bid_into_range
from .problem import Candidate, Grouping, Problem
from .regions import regions_of
from .settling import settle
from .trees import recut
from .variations import Variation
from .workers import ALONE, Workers

_VARIATIONS: tuple[Variation, ...] = (
    variations.one_more,
    variations.one_fewer,
    variations.reshuffled,
    variations.unchanged,
    variations.afresh,
    variations.reshuffled,
    variations.afresh_with_penalty,
    variations.released,
    variations.finer,
    variations.finer,
)
_HEATS = (1.0, 1.0, 1.5, 2.2)
# Communities in a region. Shaking a small region gains or loses for one reason, which can be
# judged; shaking hundreds of communities at once only averages good and bad luck.
_REGION_SIZES = (8, 5, 16)
_MOST_REGIONS = 128
_TREE_LIKE = 2  # edges a node
_FEW_OUTSIDE, _GOOD_PROGRESS = 4, 0.75


def vary(
    problem: Problem, best: Candidate, variation: Variation, sweeps: int, heat: float, generator: Generator
) -> Candidate | None:
    """The better of `best` and its variation; None if the variation does not apply."""
    shaken = variation(problem, best.grouping, generator)
    if shaken is None:
        return None
    return best.or_improved(settle(problem, shaken, sweeps, heat, generator))


def improve(
    problem: Problem,
    best: Candidate,
    sweeps: int,
    generator: Generator,
    workers: Workers = ALONE,
    everywhere: bool = True,
) -> Candidate:
    """Settle every node once more, or without `everywhere` those near communities out of range."""
    count, region_size = best.grouping.n_communities, _REGION_SIZES[below(generator, len(_REGION_SIZES))]
    if count <= 1.5 * region_size:
        return _vary_at_random(problem, best, sweeps, generator)
    regions = regions_of(problem, best.grouping, max(region_size, count // _MOST_REGIONS), generator)
    chosen = np.unique(regions[problem.outside(best.grouping) | everywhere])
    starts, members = list_members(regions[best.grouping.labels], int(regions.max()) + 1)
    parts = [members[starts[region] : starts[region + 1]] for region in chosen]
    best = best.or_improved(
        problem.rate(_improve_parts(problem, best.grouping, parts, sweeps, generator, workers))
    )
    if best.fits:
        return best
    # A region may hold too much or too little for any number of communities.
    return best.or_improved(bid_into_range(problem, best.grouping, None, generator))


def rescue(problem: Problem, best: Candidate, rounds: int, sweeps: int, generator: Generator) -> Candidate:
    """Work on connected communities that are still out of range, for as long as there is hope."""
    best = _recut(problem, best, generator)
    before = 2 * problem.n_nodes
    for _ in range(rounds):
        if best.fits:
            break
        outside = np.count_nonzero(problem.outside(best.grouping))
        if outside > max(_FEW_OUTSIDE, _GOOD_PROGRESS * before):
            break
        best, before = improve(problem, best, sweeps, generator, everywhere=False), int(outside)
    return best


def _recut(problem: Problem, best: Candidate, generator: Generator) -> Candidate:
    if best.fits or problem.n_edges > _TREE_LIKE * problem.n_nodes:
        return best
    cut = recut(problem, best.grouping, generator)
    return best.or_improved(cut and bid_into_range(problem, cut, None, generator))


def _vary_at_random(problem: Problem, best: Candidate, sweeps: int, generator: Generator) -> Candidate:
    best = _recut(problem, best, generator)
    while True:
        variation = _VARIATIONS[below(generator, len(_VARIATIONS))]
        heat = _HEATS[below(generator, len(_HEATS))]
        if (result := vary(problem, best, variation, sweeps, heat, generator)) is not None:
            return result


def _improve_parts(
    problem: Problem,
    grouping: Grouping,
    parts: list[Indices],
    sweeps: int,
    generator: Generator,
    workers: Workers,
) -> Grouping:
    """Quality is a sum over communities, so each part, a set of whole ones, is a problem of its own."""

    def improved(nodes: Indices, generator: Generator) -> tuple[Grouping, Grouping]:
        inner = grouping.labels[nodes]
        before = Grouping(inner, renumber(inner))
        part = problem.part(nodes, before.n_communities, grouping.n_communities - before.n_communities)
        if part.n_edges == 0 or not (problem.whole or part.allows(before)):
            return before, before
        return before, _vary_at_random(part, part.rate(before), sweeps, generator).grouping

    labels, count = grouping.labels.copy(), grouping.n_communities
    unused_label = count
    for nodes, (before, after) in zip(parts, workers.each(improved, parts, generator), strict=True):
        new_count = count - before.n_communities + after.n_communities
        if problem.limits.fewest <= new_count <= problem.limits.most:
            labels[nodes], count = after.labels + unused_label, new_count
            unused_label += after.n_communities
    return Grouping(labels, renumber(labels))
