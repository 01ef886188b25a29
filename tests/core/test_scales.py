"""`suggest_ranges`, on networks whose structure is planted or known to be absent."""

import itertools
import threading
from concurrent.futures import CancelledError

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls
from leidenscope.analysis.block_null_model import rewired_within
from leidenscope.monitor import Monitor

COLUMNS = ["min_size", "max_size", "resolution", "communities", "stability"]


def symmetric(matrix):
    return np.triu(matrix, 1) + np.triu(matrix, 1).T


def together(labels):
    return labels[:, None] == labels


def two_levels(n_coarse, n_within, size):
    """Return the labels of the fine groups, and of the coarse ones that each hold `n_within` of them."""
    fine = np.arange(n_coarse * n_within * size) // size
    return fine, fine // n_within


def planted(fine, coarse, chances, seed=0):
    """Return a network with these chances of an edge within a fine group, a coarse one, and neither."""
    chance = np.select([together(fine), together(coarse)], chances[:2], chances[2])
    return ls.as_network(symmetric(np.random.default_rng(seed).random(chance.shape) < chance).astype(float))


def with_weights(graph, draw):
    nx.set_edge_attributes(graph, {edge: draw() for edge in graph.edges}, "weight")
    return ls.as_network(graph, negative="keep")


def options_of(row):
    return {"min_size": row.min_size, "max_size": row.max_size, "resolution": row.resolution}


def assert_finds(network, *levels):
    """Check that there is one row for each level, and that a search with it recovers that level."""
    table = ls.suggest_ranges(network).sort_values("communities", ascending=False)
    assert len(table) == len(levels)
    for row, level in zip(table.itertuples(), levels, strict=True):
        found, sizes = ls.detect(network, **options_of(row), effort="quick"), np.bincount(level)
        assert adjusted_mutual_info_score(level, found.labels) > 0.9
        assert row.communities == len(found.sizes)
        assert row.min_size < sizes.min() and sizes.max() < row.max_size


@pytest.mark.parametrize(
    ("shape", "chances"),
    [((4, 4, 16), (0.8, 0.1, 0.01)), ((2, 6, 12), (0.7, 0.08, 0.01)), ((5, 2, 15), (0.8, 0.25, 0.02))],
)
def test_two_nested_levels_are_both_found_and_nothing_between_them(shape, chances):
    levels = two_levels(*shape)
    assert_finds(planted(*levels, chances), *levels)


@pytest.mark.parametrize(("count", "size", "inside", "outside"), [(4, 32, 0.4, 0.04), (25, 10, 0.7, 0.005)])
def test_one_level_gives_one_row(count, size, inside, outside):
    groups, _ = two_levels(count, 1, size)
    assert_finds(planted(groups, groups, (inside, 0, outside)), groups)


@pytest.mark.parametrize(("base", "step", "noise"), [(1, 0.12, 0.04), (-0.2, 0.5, 0.2)])
def test_complete_and_signed_networks_have_their_levels_in_the_weights(base, step, noise):
    fine, coarse = two_levels(3, 3, 10)
    weights = base + step * together(fine) + step * together(coarse)
    weights += np.random.default_rng(0).normal(0, noise, weights.shape)
    assert_finds(ls.as_network(symmetric(weights), negative="keep"), fine, coarse)


def heavy_tailed(random):
    degrees = 2 * np.minimum(random.zipf(2.3, 200), 20)
    return nx.Graph(nx.configuration_model(degrees, seed=1))


WITHOUT_STRUCTURE = {
    "sparse": lambda _: nx.gnm_random_graph(200, 200, seed=1),
    "dense": lambda _: nx.gnp_random_graph(60, 0.5, seed=1),
    "regular": lambda _: nx.random_regular_graph(4, 100, seed=1),
    "heavy tails": heavy_tailed,
    "tree": lambda _: nx.barabasi_albert_graph(100, 1, seed=1),
    "weights": lambda random: with_weights(nx.gnm_random_graph(100, 400, seed=1), random.lognormal),
    "signs": lambda random: with_weights(nx.complete_graph(40), random.normal),
    "negative": lambda random: with_weights(nx.complete_graph(20), lambda: -random.random()),
    "clique": lambda _: nx.complete_graph(12),
    "one edge": lambda _: nx.path_graph(2),
    "loops": lambda _: nx.Graph([(0, 0), (1, 1)]),
    "no edges": lambda _: nx.empty_graph(5),
}


@pytest.mark.parametrize("kind", WITHOUT_STRUCTURE)
def test_a_network_without_structure_gets_no_rows(kind):
    table = ls.suggest_ranges(WITHOUT_STRUCTURE[kind](np.random.default_rng(0)))
    assert table.empty and list(table.columns) == COLUMNS


def test_components_are_a_scale_unless_they_are_strays():
    triangles = [nx.complete_graph(3)] * 20
    assert ls.suggest_ranges(nx.disjoint_union_all(triangles))["communities"].tolist() == [20]
    groups = nx.planted_partition_graph(4, 25, 0.5, 0.03, seed=1)
    network = ls.as_network(nx.disjoint_union_all([groups, *triangles, nx.empty_graph(200)]))
    [row] = ls.suggest_ranges(network).itertuples()
    labels = ls.detect(network, **options_of(row), effort="quick").labels
    assert 15 < row.min_size < 25 < row.max_size < 40
    assert adjusted_mutual_info_score(np.arange(100) // 25, labels[:100]) > 0.95


def test_the_table_depends_on_neither_threads_nor_the_unit_of_weight():
    matrix = ls.load_example("les_miserables").adjacency()
    table = ls.suggest_ranges(matrix, threads=1)
    assert not table.empty
    pd.testing.assert_frame_equal(ls.suggest_ranges(matrix * 3.7e-9, threads=3), table)


def test_stability_is_the_mean_ami_between_seeds_as_in_a_sweep():
    fine, _ = two_levels(4, 1, 32)
    network = planted(fine, fine, (0.29, 0, 0.073))
    row = next(ls.suggest_ranges(network, seed=2).itertuples())
    results = [
        ls.detect(network, **options_of(row), effort="quick", seed=seed).labels for seed in range(2, 7)
    ]
    agreements = list(itertools.starmap(adjusted_mutual_info_score, itertools.combinations(results, 2)))
    sweep = ls.sweep_ranges(network, [row[1:3]], resolution=row.resolution, seed=2, seeds=5)
    assert row.stability < 1
    assert row.stability == pytest.approx(np.mean(agreements)) == sweep["stability"].mean()


def test_ranges_are_in_the_unit_of_the_node_sizes():
    ring = ls.as_network(nx.ring_of_cliques(8, 5))
    sizes = np.random.default_rng(0).uniform(0.001, 0.003, 40)
    [row] = ls.suggest_ranges(ring, node_sizes=sizes).itertuples()
    sums = sizes.reshape(8, 5).sum(axis=1)
    assert sums.min() / 1.5 < row.min_size < sums.min() and sums.max() < row.max_size < sums.max() * 1.5


@pytest.mark.parametrize(
    "options", [{"node_sizes": "club"}, {"quality": "best"}, {"threads": 0}, {"seed": -1}]
)
def test_unusable_options_are_refused(options):
    with pytest.raises(ls.InputError):
        ls.suggest_ranges(ls.load_example("karate"), **options)


def test_progress_rises_to_one_and_the_work_can_be_cancelled():
    network, shares, stop = ls.load_example("karate"), [], threading.Event()
    ls.suggest_ranges(network, progress=shares.append)
    assert len(shares) > 3 and shares == sorted(shares) and shares[-1] == 1
    with pytest.raises(CancelledError):
        ls.suggest_ranges(network, progress=lambda _: stop.set(), cancel=stop)


def test_a_rewiring_keeps_each_nodes_degree_and_the_weights_in_every_block():
    fine, coarse = two_levels(2, 3, 15)
    edges = planted(fine, coarse, (0.4, 0.1, 0.03)).adjacency().toarray()
    before = symmetric(edges * np.random.default_rng(1).lognormal(size=edges.shape))
    null = rewired_within(ls.as_network(before), [fine, coarse], np.random.default_rng(0), Monitor())
    after = null.adjacency().toarray()
    for block in (together(fine), together(coarse) & ~together(fine), ~together(coarse)):
        old, new = before * block, after * block
        assert np.array_equal(np.count_nonzero(old, axis=1), np.count_nonzero(new, axis=1))
        assert np.array_equal(np.sort(old, axis=None), np.sort(new, axis=None))
        assert np.count_nonzero(old * new) < 0.6 * np.count_nonzero(old)
