"""`against_chance` searches fair rewirings, and reports what follows from them."""

import itertools
import math
import threading
from collections import Counter
from concurrent.futures import CancelledError

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import leidenscope as ls
from leidenscope.analysis import significance
from leidenscope.detection import detect_with


@pytest.fixture
def run_and_record(monkeypatch):
    """A function that runs `against_chance`, and returns its result and the partition of each rewiring."""

    def run_and_record(partition, **options):
        searched = []

        def detect(*arguments, **given):
            searched.append(detect_with(*arguments, **given))
            return searched[-1]

        with monkeypatch.context() as patch:
            patch.setattr(significance, "detect_with", detect)
            result = ls.against_chance(partition, threads=1, **options)
        return result, [each for each in searched if each.network is not partition.network]

    return run_and_record


def detect_quickly(graph, **options):
    return ls.detect(graph, effort="quick", **options)


def symmetric(matrix):
    return np.triu(matrix) + np.triu(matrix, 1).T


def test_each_null_is_the_same_search_and_the_figures_follow_from_them(karate, run_and_record):
    sizes = np.random.default_rng(0).integers(1, 4, 34)
    partition = ls.detect(karate, max_size=20, node_sizes=sizes, resolution=1.3, seed=5, pieces="avoid")
    result, searched = run_and_record(partition, nulls=9)
    assert all(each.settings == partition.settings for each in searched)
    scores = [
        nx.community.modularity(nx.from_pandas_edgelist(each.network.edges), each.communities, resolution=1.3)
        for each in searched
    ]
    assert result.nulls == pytest.approx(scores) and len(set(scores)) == 9
    assert (result.observed, result.p, result.notes) == (partition.modularity, 0.1, ())
    assert result.z == pytest.approx(stats.zmap(result.observed, scores, ddof=1))
    potts = detect_quickly(karate, quality="cpm")
    assert ls.against_chance(potts, nulls=1).observed == potts.quality != potts.modularity


@pytest.mark.parametrize("density", [0.15, 0.6, 0.97, 1])
@pytest.mark.parametrize("negative_share", [0, 0.3, 0.8])
def test_rewirings_keep_degrees_loops_and_weights_and_nearly_strengths(
    run_and_record, density, negative_share
):
    random, shape = np.random.default_rng(0), (40, 40)
    hubs = random.lognormal(0, 0.7, 40)
    weights = np.outer(hubs, hubs) * random.lognormal(0, 0.3, shape) * (random.random(shape) < density)
    matrix = symmetric(np.where(random.random(shape) < negative_share, -weights, weights))
    _, searched = run_and_record(
        detect_quickly(ls.as_network(matrix, negative="keep", self_loops="keep")), nulls=2
    )
    assert len(searched) == 2 and matrix.diagonal().any()
    for null in (each.network.adjacency().toarray() for each in searched):
        assert (null.diagonal() == matrix.diagonal()).all()
        assert (np.sort(null, axis=None) == np.sort(matrix, axis=None)).all()
        for sign in (1, -1) if negative_share else (1,):
            ours, theirs = np.maximum(sign * null, 0), np.maximum(sign * matrix, 0)
            assert (np.count_nonzero(ours, axis=0) == np.count_nonzero(theirs, axis=0)).all()
            assert np.corrcoef(ours.sum(axis=0), theirs.sum(axis=0))[0, 1] > 0.9
        for kind in {-1, 0, 1}.intersection(np.sign(matrix).flat):
            was = np.triu(np.sign(matrix) == kind, 1)
            # The rare kinds of pair must have moved, among them the gaps of a nearly complete network.
            if 0 < was.sum() < 200:
                assert (np.sign(null) == kind)[was].mean() < 0.5
        assert (null == matrix)[matrix != 0].mean() < 0.3


@pytest.mark.slow
@pytest.mark.parametrize("degrees", [(3, 2, 2, 1, 1, 1), (4, 4, 4, 3, 3, 2)], ids=["sparse", "dense"])
def test_every_graph_with_these_degrees_is_as_likely(run_and_record, degrees):
    possible = [
        edges
        for edges in itertools.combinations(itertools.combinations(range(6), 2), sum(degrees) // 2)
        if tuple(np.bincount(np.ravel(edges), minlength=6)) == degrees
    ]
    graph = nx.empty_graph(6)
    graph.add_edges_from(possible[0])
    _, searched = run_and_record(detect_quickly(graph), nulls=400)
    drawn = Counter(
        tuple(zip(each.network.internals.sources, each.network.internals.targets, strict=True))
        for each in searched
    )
    assert drawn.keys() == set(possible) and len(possible) > 10
    assert stats.chisquare(list(drawn.values())).pvalue > 0.01


@pytest.mark.parametrize(("density", "weighted"), [(0.15, False), (0.9, False), (0.15, True), (1, True)])
@pytest.mark.slow
def test_p_is_uniform_on_random_graphs(density, weighted):
    random, ranks = np.random.default_rng(0), []
    for seed in range(80):
        weights = random.random((24, 24)) if weighted else 1
        matrix = symmetric(np.triu(weights * (random.random((24, 24)) < density), 1))
        result = ls.against_chance(detect_quickly(matrix, max_size=12), nulls=4, seed=seed, threads=1)
        # Ties count against the network, which only a draw among them can undo.
        ties = np.isclose(result.nulls, result.observed, rtol=0, atol=1e-9).sum()
        ranks.append(round(5 * result.p) - random.integers(ties + 1))
    assert stats.chisquare([ranks.count(rank) for rank in range(1, 6)]).pvalue > 0.01


def test_planted_groups_beat_chance_and_so_do_the_correlations_of_noise():
    planted = ls.against_chance(
        detect_quickly(nx.planted_partition_graph(3, 15, 0.5, 0.05, seed=0)), nulls=19
    )
    assert planted.p == 0.05 and planted.z > 5 and planted.notes == ()
    noise = np.corrcoef(np.random.default_rng(0).normal(size=(50, 30)))
    result = ls.against_chance(detect_quickly(ls.as_network(noise, negative="keep")), nulls=19)
    assert result.p == 0.05 and "correlations" in result.notes[0]


@pytest.mark.parametrize(
    "graph", [nx.complete_graph(8), nx.star_graph(7), nx.empty_graph(4), nx.path_graph(2)]
)
def test_a_network_that_cannot_be_rewired_ties_with_its_nulls(graph):
    result = ls.against_chance(detect_quickly(graph, max_size=4), nulls=5)
    assert result.p == 1 and math.isnan(result.z) and "network itself" in result.notes[0]


def test_rewirings_that_fall_apart_still_count_where_pieces_are_forbidden(run_and_record):
    ring, limits = nx.cycle_graph(24), {"min_size": 6, "max_size": 6}
    result, searched = run_and_record(detect_quickly(ring, **limits, pieces="forbid"), nulls=19)
    broken = sum(
        any(len(part) % 6 for part in nx.connected_components(nx.from_pandas_edgelist(each.network.edges)))
        for each in searched
    )
    assert broken and len(result.nulls) == 19 and f"In {broken} of 19" in result.notes[0]


def test_rewirings_that_cannot_meet_the_limits_are_left_out():
    partition = detect_quickly(nx.cycle_graph(24), min_size=6, max_size=6, small_components="unassigned")
    result = ls.against_chance(partition, nulls=19)
    assert 0 < len(result.nulls) < 19 and f"Left out: {19 - len(result.nulls)} of 19" in result.notes[0]
    chain = detect_quickly(
        nx.disjoint_union_all([nx.path_graph(30), *[nx.path_graph(2)] * 30]),
        min_size=30,
        small_components="unassigned",
    )
    with pytest.raises(ls.InputError, match="No rewiring could be split"):
        ls.against_chance(chain, nulls=3)


def test_only_what_the_search_itself_finds_is_tested(karate):
    partition = detect_quickly(karate, min_size=8, max_size=9)
    out_of_range = partition.at_step(0)
    result = ls.against_chance(out_of_range, nulls=3)
    assert result.observed == partition.modularity < out_of_range.modularity
    assert "its search alone" in result.notes[0]


def test_the_seed_alone_chooses_the_nulls(karate):
    partition = detect_quickly(karate)
    nulls = ls.against_chance(partition, nulls=8, threads=1).nulls.tolist()
    assert ls.against_chance(partition, nulls=12, threads=2).nulls.tolist()[:8] == nulls
    assert ls.against_chance(partition, nulls=8, seed=1).nulls.tolist() != nulls


def test_progress_cancelling_and_bad_input(karate):
    partition, shares, stop = detect_quickly(karate), [], threading.Event()
    ls.against_chance(partition, nulls=3, progress=shares.append)
    assert shares == [0.25, 0.5, 0.75, 1]
    with pytest.raises(CancelledError):
        ls.against_chance(partition, progress=lambda _: stop.set(), cancel=stop)
    for given, options, cause in (
        (ls.read_partition("club", karate), {}, "read, not found"),
        (karate, {}, "takes a partition"),
        (partition, {"nulls": 0}, "nulls must be"),
        (partition, {"seed": -1}, "seed must be"),
        (partition, {"executor": 4}, "executor must be"),
    ):
        with pytest.raises(ls.InputError, match=cause):
            ls.against_chance(given, **options)
