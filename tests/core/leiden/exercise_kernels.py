"""Runs every kernel on awkward input; a test starts it with Numba's bounds checking on."""

import contextlib
import itertools

import networkx as nx
import numba
import numpy as np

import leidenscope as ls


def main():
    assert numba.config.BOUNDSCHECK
    graphs = [
        nx.empty_graph(1),
        nx.empty_graph(7),
        nx.star_graph(11),
        nx.complete_graph(6),
        nx.gnp_random_graph(60, 0.03, seed=1),
        nx.les_miserables_graph(),
    ]
    limits = [{}, {"max_size": 3}, {"min_size": 3, "max_size": 4}, {"min_size": 5}, {"n_communities": 3}]
    for graph, options, weighed in itertools.product(graphs, limits, (False, True)):
        sizes = np.random.default_rng(0).uniform(0, 2, len(graph)) if weighed else None
        with contextlib.suppress(ls.InfeasibleError):
            assert ls.detect(graph, node_sizes=sizes, **options).in_range
    ls.detect(graphs[4], min_size=4, max_size=9, method="penalty", small_components="unassigned")
    ls.solve_exact(nx.cycle_graph(9), max_size=4, model="pair")
    # Large enough for renumbering and prefetching.
    large = ls.load_example("planted_partition", n_nodes=200_000, groups=500, degree=4)
    assert ls.detect(large, min_size=100, max_size=300, effort="quick").in_range


if __name__ == "__main__":
    main()
