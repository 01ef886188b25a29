"""Groups of neighbouring communities."""

import numpy as np

from ..leiden.aggregation import aggregate
from ..leiden.graph import Graph, Indices, renumber
from ..leiden.refinement import refine
from ..leiden.rng import Generator
from .problem import Grouping, Problem


def regions_of(problem: Problem, grouping: Grouping, region_size: int, generator: Generator) -> Indices:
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
