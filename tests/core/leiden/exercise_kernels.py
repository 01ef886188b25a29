"""Run every kernel on awkward input. A test starts this script with Numba's bounds checking on."""

import contextlib
import gc
import itertools

import networkx as nx
import numba
import numpy as np

import leidenscope as ls
from leidenscope.leiden import prefetching
from rule_oracles import random_request


def main():
    assert numba.config.BOUNDSCHECK
    gc.disable()  # which shortens the compiling
    # So that a network of modest size is renumbered and prefetched. Kernels copy this when they are imported.
    prefetching.LARGE_GRAPH_NODES = 10_000
    from leidenscope.leiden import moving
    from leidenscope.search import pipeline, previews
    from leidenscope.settings import settings_for

    pipeline._MIN_NODES_TO_RENUMBER = moving.LARGE_GRAPH_NODES
    assert moving.LARGE_GRAPH_NODES == 10_000
    graphs = [
        nx.empty_graph(1),
        nx.empty_graph(7),
        nx.star_graph(11),
        nx.complete_graph(6),
        nx.gnp_random_graph(60, 0.03, seed=1),
        nx.les_miserables_graph(),
    ]
    limits = [{}, {"max_size": 3}, {"min_size": 3, "max_size": 4}, {"min_size": 5}, {"n_communities": 3}]
    signed = nx.gnp_random_graph(30, 0.2, seed=2)
    nx.set_edge_attributes(signed, {edge: (-1) ** sum(edge) for edge in signed.edges}, "weight")
    for graph, options, has_sizes, pieces in itertools.product(
        [*graphs, signed], limits, (False, True), ("allow", "avoid")
    ):
        network = ls.as_network(graph, negative="keep")
        sizes = np.random.default_rng(0).uniform(0, 2, len(graph)) if has_sizes else None
        effort = "quick" if has_sizes else "thorough"
        with contextlib.suppress(ls.InfeasibleError):
            found = ls.detect(network, node_sizes=sizes, pieces=pieces, effort=effort, **options)
            assert found.in_range
            tighter = found.settings | {"min_size": 2, "max_size": 5, "effort": "quick"}
            assert previews.preview(found, settings_for(network, **tighter)).in_range
    for seed in range(150):
        graph, options = random_request(seed, max_nodes=8 if seed % 3 else 40)
        with contextlib.suppress(ls.InfeasibleError):
            effort = "quick" if seed % 10 else "thorough"
            assert ls.detect(ls.as_network(graph, negative="keep"), **options, effort=effort).in_range
    ls.detect(nx.disjoint_union(nx.cycle_graph(90), nx.path_graph(60)))
    ls.detect(graphs[4], min_size=4, max_size=9, method="penalty", small_components="unassigned")
    for graph in (*graphs, signed, nx.path_graph(2), nx.complement(graphs[4])):
        ls.against_chance(ls.detect(ls.as_network(graph, negative="keep"), effort="quick"), nulls=2)
    ls.solve_exact(nx.cycle_graph(9), max_size=4, model="pair")
    for options in ({"max_size": 4}, {"min_size": 3}, {"max_communities": 2}):
        assert ls.solve_exact(nx.wheel_graph(11), **options, model="community", time_limit=3600).optimal
    large = ls.load_example("planted_partition", n_nodes=20_000, groups=50, degree=4)
    for pieces in ("allow", "avoid"):
        assert ls.detect(large, min_size=100, max_size=300, effort="quick", pieces=pieces).in_range


if __name__ == "__main__":
    main()
