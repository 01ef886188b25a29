"""Improve a partition by shaking and settling it, as a whole or a few communities at a time."""

import itertools
from collections.abc import Iterator

import numpy as np

from ..leiden.aggregation import aggregate
from ..leiden.chance import Generator, below
from ..leiden.graph import Graph, Indices, list_members, renumber
from ..leiden.refinement import refine
from . import variations
from .connecting import bid_into_range
from .problem import Candidate, Grouping, Problem
from .settling import settle
from .variations import Variation

_VARIATIONS: tuple[Variation, ...] = (
    variations.one_more,
    variations.one_fewer,
    variations.reshuffled,
    variations.unchanged,
    variations.afresh,
    variations.reshuffled,
    variations.afresh_with_penalty,
    variations.released,
)
_HEATS = (1.0, 1.0, 1.5, 2.2)
# Communities in a region, in turn. Shaking a small region gains or loses for one reason, which
# can be judged; shaking hundreds of communities at once only averages good and bad luck.
_REGION_SIZES = (8, 5, 16)
_MOST_REGIONS = 128


def vary(
    problem: Problem, best: Candidate, variation: Variation, sweeps: int, heat: float, generator: Generator
) -> Candidate | None:
    """The better of `best` and its variation; None if the variation does not apply."""
    shaken = variation(problem, best.grouping, generator)
    if shaken is None:
        return None
    return best.or_improved(settle(problem, shaken, sweeps, heat, generator))


def improve(
    problem: Problem, best: Candidate, rounds: int, sweeps: int, generator: Generator
) -> Iterator[Candidate]:
    """Yield the best so far after each round, in which every node is settled once."""
    for region_size in itertools.islice(itertools.cycle(_REGION_SIZES), rounds):
        best = _round(problem, best, region_size, sweeps, generator, everywhere=True)
        yield best


def rescue(problem: Problem, best: Candidate, rounds: int, sweeps: int, generator: Generator) -> Candidate:
    """Shake the surroundings of connected communities that are out of range, until none is."""
    for region_size in itertools.islice(itertools.cycle(_REGION_SIZES), rounds):
        if best.fits:
            break
        best = _round(problem, best, region_size, sweeps, generator, everywhere=False)
    return best


def _round(
    problem: Problem, best: Candidate, region_size: int, sweeps: int, generator: Generator, everywhere: bool
) -> Candidate:
    count = best.grouping.n_communities
    if count <= 1.5 * region_size:
        return _vary_at_random(problem, best, sweeps, generator)
    regions = _regions(problem, best.grouping, max(region_size, count // _MOST_REGIONS), generator)
    best = _improve_regions(problem, best, regions, sweeps, generator, everywhere)
    if best.fits:
        return best
    # A region may hold too much or too little for any number of communities.
    rival = bid_into_range(problem, best.grouping, np.zeros((best.grouping.n_communities, 2)), generator)
    return best.or_improved(rival)


def _vary_at_random(problem: Problem, best: Candidate, sweeps: int, generator: Generator) -> Candidate:
    while True:
        variation = _VARIATIONS[below(generator, len(_VARIATIONS))]
        heat = _HEATS[below(generator, len(_HEATS))]
        if (result := vary(problem, best, variation, sweeps, heat, generator)) is not None:
            return result


def _regions(problem: Problem, grouping: Grouping, region_size: int, generator: Generator) -> Indices:
    """Each community's region: strongly linked communities go together, and so do stragglers."""
    count = grouping.n_communities
    links = aggregate(problem.graph, *grouping)
    graph = Graph(*links[:3], mass=np.zeros_like(links.mass), size=np.ones(count))
    regions = np.arange(count, dtype=np.uint32)
    while True:
        all_one = np.zeros(len(graph.size), np.uint32)
        groups, n_groups = refine(graph, all_one, float(region_size), False, generator)
        if n_groups == len(graph.size):
            break
        regions, graph = groups[regions], aggregate(graph, groups, n_groups)
    small = graph.size <= region_size / 2
    bundles = n_groups + (np.cumsum(graph.size * small) // region_size).astype(np.int64)
    regions = np.where(small, bundles, np.arange(n_groups)).astype(np.uint32)[regions]
    renumber(regions)
    return regions


def _improve_regions(
    problem: Problem, best: Candidate, regions: Indices, sweeps: int, generator: Generator, everywhere: bool
) -> Candidate:
    """Quality is a sum over communities, so each region is a problem of its own."""
    old_labels, count = best.grouping
    starts, members = list_members(regions[old_labels], int(regions.max()) + 1)
    labels, unused_label = old_labels.copy(), count
    sizes = problem.sizes(best.grouping)
    outside = (sizes < problem.limits.smallest) | (sizes > problem.limits.largest)
    for region in np.unique(regions[outside | everywhere]):
        nodes = members[starts[region] : starts[region + 1]]
        inner = old_labels[nodes]
        before = Grouping(inner, renumber(inner))
        others = count - before.n_communities
        part = problem.part(nodes, before.n_communities, others)
        if part.n_edges == 0 or not (problem.whole or part.allows(before)):
            continue
        after = _vary_at_random(part, part.rate(before), sweeps, generator).grouping
        labels[nodes] = after.labels + unused_label
        unused_label += after.n_communities
        count = others + after.n_communities
    return best.or_improved(problem.rate(Grouping(labels, renumber(labels))))
