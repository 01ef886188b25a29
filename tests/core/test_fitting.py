"""`resolution="auto"`, the evidence behind it, and what a result says about its range."""

import itertools
import math
import threading
from concurrent.futures import CancelledError

import networkx as nx
import numpy as np
import pytest
from scipy import integrate, stats

import leidenscope as ls
from leidenscope.analysis.same_count import plain_with_count
from leidenscope.messages import find_message
from leidenscope.search.evidence import PlantedPartitionModel

SIZES = [12, 14, 16, 18, 20, 22] * 4
GROUPS = np.repeat(np.arange(len(SIZES)), SIZES)
TOGETHER = GROUPS[:, None] == GROUPS
PAIRED = GROUPS[:, None] // 2 == GROUPS // 2  # two groups at a time are related, which misleads resolution 1


def planted(kind, unit=1.0):
    random = np.random.default_rng(4)
    is_edge = random.random(TOGETHER.shape) < np.where(TOGETHER, 0.7, np.where(PAIRED, 0.08, 0.015))
    matrix = {
        "unweighted": is_edge * 1.0,
        "weighted": is_edge * random.lognormal(0, 0.5, is_edge.shape),
        "dense": 1 + 0.3 * TOGETHER + 0.04 * PAIRED + random.uniform(-0.15, 0.15, is_edge.shape),
        "signed": is_edge - 1.0 * (~PAIRED & ~is_edge & (random.random(is_edge.shape) < 0.02)),
    }[kind]
    upper = np.triu(matrix, 1) * unit
    return ls.as_network(upper + upper.T, negative="keep")


@pytest.mark.parametrize("kind", ["unweighted", "weighted", "dense", "signed"])
def test_it_finds_the_planted_groups_that_resolution_1_merges_in_any_unit_of_weight(kind):
    options = {"min_size": 8, "max_size": 45, "effort": "quick"}
    network = planted(kind)
    fitted = ls.detect(network, resolution="auto", **options)
    assert ls.ami(ls.detect(network, **options), GROUPS) < 0.92
    assert ls.ami(fitted, GROUPS) > 0.97
    for unit in (1e-9, 3e7):
        assert ls.detect(planted(kind, unit), resolution="auto", **options).resolution == fitted.resolution


def test_it_finds_a_window_of_resolutions_that_is_narrower_than_its_steps():
    noise = np.random.default_rng(1).uniform(-0.05, 0.05, TOGETHER.shape)
    upper = np.triu(1 + 0.1 * TOGETHER + noise, 1)
    for options in ({}, {"min_size": 8, "max_size": 45}):
        partition = ls.detect(upper + upper.T, resolution="auto", effort="quick", **options)
        assert 1 < partition.resolution < 1.1 and ls.ami(partition, GROUPS) > 0.99


@pytest.mark.parametrize("options", [{}, {"max_size": 12}, {"quality": "cpm"}])
def test_it_reaches_a_peak_that_lies_beyond_a_long_plateau(options):
    ring = nx.ring_of_cliques(600, 5)
    partition = ls.detect(ring, resolution="auto", effort="quick", **options)
    assert ls.ami(partition, np.arange(3000) // 5) == 1


@pytest.mark.parametrize(
    "options",
    [
        {"effort": "thorough", "pieces": "forbid"},
        {"n_communities": 3, "seed": 5},
        {"max_communities": 3, "quality": "cpm"},
        {"method": "penalty"},
        {"node_sizes": [0.5, 1.5] * 18, "small_components": "unassigned"},
    ],
)
def test_the_result_is_that_of_the_chosen_number_with_any_option_and_any_threads(options):
    graph = nx.karate_club_graph()
    graph.add_edge(34, 35)
    if "small_components" not in options:
        graph.add_edge(0, 34)
    options = {"min_size": 5, "max_size": 18, "effort": "quick"} | options
    shares = []
    fitted = ls.detect(graph, resolution="auto", threads=1, progress=shares.append, **options)
    assert shares == sorted(shares) and shares[-1] == 1 and len(shares) > 3
    assert fitted.settings["resolution"] == fitted.resolution
    for again in (fitted.settings, options | {"resolution": "auto", "threads": 3}):
        assert ls.detect(graph, **again).labels.tolist() == fitted.labels.tolist()
    groups = [*fitted.communities, {34, 35}] if "small_components" in options else fitted.communities
    expected = nx.community.modularity(graph, groups, resolution=fitted.resolution)
    assert "quality" in options or fitted.modularity == pytest.approx(expected)


@pytest.mark.parametrize(
    "graph",
    [
        nx.gnm_random_graph(300, 1500, 1),
        nx.complete_graph(12),
        nx.empty_graph(5),
        nx.empty_graph(1),
        nx.star_graph(9),
    ],
)
def test_without_structure_it_stays_at_1_and_says_so(graph):
    partition = ls.detect(graph, resolution="auto", effort="quick")
    assert partition.resolution == 1
    assert find_message(partition.notes, "no-evidence")


def test_it_prefers_groups_that_fit_the_range_to_larger_ones_cut_to_size():
    partition = ls.detect(ls.load_example("brain"), min_size=17, max_size=74, resolution="auto")
    assert np.count_nonzero(partition.sizes == 74) <= 2
    assert ls.ami(partition, "yeo7") > 0.63


@pytest.mark.parametrize("size_range", [(1, 32), (32, 96)])
def test_groups_that_are_exactly_at_a_limit_are_still_chosen(size_range):
    graph = nx.planted_partition_graph(4, 32, 0.33, 0.05, seed=2)
    partition = ls.detect(graph, min_size=size_range[0], max_size=size_range[1], resolution="auto")
    assert partition.sizes.tolist() == [32] * 4


def test_errors_and_cancelling_are_as_without_it(karate):
    with pytest.raises(ls.InfeasibleError, match="11 to 16"):
        ls.detect(karate, min_size=12, max_size=16, resolution="auto")
    with pytest.raises(ls.InputError, match="resolution must be a number or 'auto', not 'best'"):
        ls.detect(karate, resolution="best")
    stop = threading.Event()
    with pytest.raises(CancelledError):
        ls.detect(karate, resolution="auto", cancel=stop, progress=lambda _: stop.set())


def test_sweeps_and_the_exact_solver_report_the_chosen_number():
    ring = nx.ring_of_cliques(24, 4)
    chosen = ls.detect(ring, min_size=3, max_size=9, resolution="auto").resolution
    table = ls.sweep_ranges(ring, [(3, 9), (50, 51)], resolution="auto")
    assert table["resolution"][0] == chosen > 1 and math.isnan(table["resolution"][1])
    assert ls.sweep_resolution(ring, [1, "auto"], min_size=3, max_size=9)["resolution"].tolist() == [
        1,
        chosen,
    ]
    proof = ls.solve_exact(ring, min_size=3, max_size=9, resolution="auto", time_limit=0)
    assert proof.partition.resolution == chosen and proof.upper_bound >= proof.partition.modularity


def test_the_evidence_is_the_integral_that_defines_it():
    """The model is written out here pair by pair, and its affinities are integrated numerically."""
    graph = nx.barbell_graph(4, 1)
    nx.set_edge_attributes(graph, {edge: 1.0 + at % 3 for at, edge in enumerate(graph.edges)}, "weight")
    labels = np.array([0, 0, 0, 0, 0, 1, 1, 1, 1])
    pairs = np.array(list(itertools.combinations(range(9), 2))).T
    matrix = nx.to_numpy_array(graph, range(9))
    weights, expected = matrix[*pairs], matrix.sum(0)[pairs].prod(0)
    expected *= weights.sum() / expected.sum()
    dispersion = np.square(weights - expected).sum() / weights.sum()
    counts, expected = weights / dispersion, expected / dispersion
    block = np.where(labels[pairs[0]] == labels[pairs[1]], labels[pairs[0]], -1)
    mean_inside = (counts[block >= 0].sum() + 1) / (expected[block >= 0].sum() + 1)

    def ratio_to_no_communities(affinity, chosen, mean):
        likelihood = np.prod(affinity ** counts[chosen] * np.exp((1 - affinity) * expected[chosen]))
        return likelihood * stats.expon.pdf(affinity, scale=mean)

    factors = [
        integrate.quad(ratio_to_no_communities, 0, 30, (block == each, mean))[0]
        for each, mean in ((0, mean_inside), (1, mean_inside), (-1, 1))
    ]
    prior = 2 / (8 * math.comb(9, 4))  # two numberings, of 8 pairs of sizes, each filled in so many ways
    evidence = PlantedPartitionModel(ls.as_network(matrix)).weigh(labels).evidence
    assert evidence == pytest.approx(math.log(math.prod(factors) * prior))


def test_a_note_counts_the_communities_that_the_range_holds_at_a_limit():
    brain = ls.load_example("brain")
    partition = ls.detect(brain, min_size=17, max_size=74, pieces="avoid")
    assert partition.sizes.tolist() == [74] * 5 + [30]
    assert partition.notes == ("5 of 6 communities are at your maximum, so their sizes come from the range.",)
    small = ls.detect(brain, min_size=20, resolution=30, effort="quick")
    count = f"{np.count_nonzero(small.sizes == 20)} of {len(small.sizes)} communities"
    assert find_message(small.notes, "at-limits").startswith(f"{count} are at your minimum")
    summed = ls.detect(brain, min_size=0, max_size=7.45, node_sizes=np.full(400, 0.1), effort="quick")
    assert "at your maximum" in find_message(summed.notes, "at-limits")


@pytest.mark.parametrize("options", [{"max_size": 6}, {"min_size": 6}, {"min_size": 4, "max_size": 4}, {}])
def test_no_note_blames_a_range_that_the_groups_only_touch_or_that_has_one_size(options):
    partition = ls.detect(nx.ring_of_cliques(6, 6), effort="quick", **options)
    assert find_message(partition.notes, "at-limits") is None


@pytest.mark.parametrize("count", [2, 6, 25])
def test_plain_leiden_is_brought_to_the_same_number_of_communities(count):
    brain = ls.load_example("brain")
    result = ls.detect(brain, n_communities=count, effort="quick")
    plain, reached = plain_with_count(result, ls.detect(brain, effort="quick"), result.internals.settings)
    assert len(plain.sizes) == reached == count
    without_limits = ls.detect(brain, resolution=plain.resolution, effort=plain.settings["effort"])
    assert plain.labels.tolist() == without_limits.labels.tolist()


def test_plain_leiden_comes_as_near_as_components_allow():
    triangles = nx.disjoint_union_all([nx.complete_graph(3)] * 8)
    result = ls.detect(triangles, min_size=12, effort="quick")
    plain = ls.detect(triangles, effort="quick")
    assert plain_with_count(result, plain, result.internals.settings) == (plain, 8)


def test_isolated_nodes_do_not_use_up_plain_leidens_communities():
    graph = nx.ring_of_cliques(4, 8)
    graph.add_nodes_from(range(32, 37))
    result, plain = ls.detect(graph, min_size=6, effort="quick"), ls.detect(graph, effort="quick")
    assert (len(result.sizes), len(plain.sizes)) == (4, 9)
    assert plain_with_count(result, plain, result.internals.settings) == (plain, 4)


def test_a_range_around_the_teams_comes_nearer_to_them_although_their_departments_are_clearer():
    teams = np.repeat(np.arange(16), [10, 12, 14, 11, 9, 13, 15, 12, 10, 12, 14, 8, 11, 13, 12, 16])
    chances = np.where(teams[:, None] == teams, 0.7, np.where(teams[:, None] // 4 == teams // 4, 0.16, 0.008))
    gains = []
    for seed in range(3):
        upper = np.triu(np.random.default_rng(seed).random(chances.shape) < chances, 1) * 1.0
        at_one, fitted = (
            ls.detect(upper + upper.T, min_size=6, max_size=20, resolution=each) for each in (1, "auto")
        )
        gains.append(ls.ami(fitted, teams) - ls.ami(at_one, teams))
    assert min(gains) > 0 and np.mean(gains) > 0.05
