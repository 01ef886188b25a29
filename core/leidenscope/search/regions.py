"""Divide a partition into regions, which are sets of neighbouring communities."""

import numpy as np

from ..leiden.aggregation import aggregate
from ..leiden.graph import Indices, renumber
from ..leiden.refinement import refine
from ..leiden.rng import Generator
from .problem import Grouping, Problem


def regions_of(problem: Problem, grouping: Grouping, region_size: int, generator: Generator) -> Indices:
    """Return each community's region. A region holds about `region_size` strongly linked communities."""
    count = grouping.n_communities
    communities = aggregate(problem.graph, *grouping)
    # With no mass, refinement joins whatever is linked most strongly. Sizes count communities.
    graph = communities._replace(mass=np.zeros_like(communities.mass), size=np.ones(count))
    regions = np.arange(count, dtype=np.uint32)
    while True:
        all_one = np.zeros(len(graph.size), np.uint32)
        groups, n_groups = refine(graph, all_one, float(region_size), False, generator)
        if n_groups == len(graph.size):
            break
        regions, graph = groups[regions], aggregate(graph, groups, n_groups)
    # Regions that stayed small are bundled, linked or not.
    small = graph.size <= region_size / 2
    bundles = n_groups + (np.cumsum(graph.size * small) // region_size).astype(np.int64)
    regions = np.where(small, bundles, np.arange(n_groups)).astype(np.uint32)[regions]
    renumber(regions)
    return regions
