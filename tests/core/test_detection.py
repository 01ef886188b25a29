"""`detect`: the quality of its results, the limits that they meet, its refusals and its options."""

import inspect
import pickle
import random
import subprocess
import sys
import threading
from concurrent.futures import CancelledError

import igraph
import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import leidenscope as ls
from leidenscope.settings import OPTIONS
from oracles import all_partitions, best_modularity, graphs, random_graph


@pytest.mark.parametrize("resolution", [0.0, 0.4, 1.0, 3.0])
@pytest.mark.parametrize("weight", [None, "weight"])
def test_modularity_agrees_with_networkx(resolution, weight):
    graph = nx.les_miserables_graph()
    graph.add_edge("Valjean", "Valjean", weight=9)
    network = ls.as_network(graph, weight=weight, self_loops=True)
    partition = ls.detect(network, min_size=5, max_size=20, resolution=resolution, effort="quick")
    expected = nx.community.modularity(graph, partition.communities, weight, resolution)
    assert partition.modularity == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "limits", [{}, {"min_size": 2, "max_size": 3}, {"min_size": 4, "max_size": 4}, {"max_communities": 2}]
)
def test_thorough_finds_the_optimum_of_tiny_graphs(seed, limits):
    graph = random_graph(8, 0.35, seed, weighted=seed % 2)
    assert ls.detect(graph, **limits).modularity == pytest.approx(best_modularity(graph, **limits))


@settings(max_examples=600)
@given(graphs(), st.data())
@pytest.mark.slow
def test_every_result_is_in_range_or_rightly_refused(graph, data):
    n_nodes = len(graph)
    min_size = data.draw(st.integers(1, n_nodes + 1))
    max_size = min_size + data.draw(st.sampled_from([0, 0, 1, 2, 5, 40]))
    count = data.draw(
        st.sampled_from([{}, {}, {"max_communities": 3}, {"n_communities": 2}, {"n_communities": 5}])
    )
    options = {
        "resolution": data.draw(st.sampled_from([0, 1, 1, 30])),
        "effort": data.draw(st.sampled_from(["quick", "quick", "thorough"])),
        "quality": data.draw(st.sampled_from(["modularity", "cpm"])),
        **count,
    }
    if "n_communities" in count:
        allowed = [count["n_communities"]]
    else:
        allowed = range(1, count.get("max_communities", n_nodes) + 1)
    if any(k * min_size <= n_nodes <= k * max_size for k in allowed):
        partition = ls.detect(graph, min_size=min_size, max_size=max_size, **options)
        assert nx.community.is_partition(graph, partition.communities)
        assert all(min_size <= len(nodes) <= max_size for nodes in partition.communities)
        assert len(partition.communities) in allowed
    else:
        with pytest.raises(ls.InfeasibleError) as refusal:
            ls.detect(graph, min_size=min_size, max_size=max_size, **options)
        assert refusal.value.suggestions or min(allowed) > n_nodes
        for low, high in refusal.value.suggestions:
            assert ls.detect(graph, min_size=low, max_size=high, **options).in_range


@pytest.mark.slow
@settings(max_examples=300)
@given(st.lists(st.sampled_from([0, 0.1, 0.2, 1, 2, 3, 5, 8]), min_size=2, max_size=7).filter(any), st.data())
def test_summed_sizes_are_in_range_or_rightly_refused(sizes, data):
    min_size = data.draw(st.sampled_from([0, 0.3, 2, 4, 5, 7, 9]))
    max_size = min_size + data.draw(st.sampled_from([0, 1, 2, 6]))
    max_communities = data.draw(st.sampled_from([None, 2, 3]))

    def fits(communities):
        sums = [round(sum(sizes[node] for node in nodes), 9) for nodes in communities]
        return all(min_size <= total <= max_size for total in sums) and len(sums) <= (
            max_communities or len(sizes)
        )

    graph = nx.cycle_graph(len(sizes))
    options = {"node_sizes": sizes, "max_communities": max_communities, "effort": "quick"}
    if any(map(fits, all_partitions(list(graph)))):
        assert fits(ls.detect(graph, min_size=min_size, max_size=max_size, **options).communities)
    else:
        with pytest.raises(ls.InfeasibleError) as refusal:
            ls.detect(graph, min_size=min_size, max_size=max_size, **options)
        assert refusal.value.proven
        for low, high in refusal.value.suggestions:
            assert ls.detect(graph, min_size=low, max_size=high, **options).in_range


def test_a_packing_too_large_to_decide_is_refused_without_proof():
    # Even sizes never add up to 101, which only arithmetic that we do not attempt would show.
    sizes = np.random.default_rng(0).choice([2, 4, 6], 1000)
    sizes = np.append(sizes, [2] * (-sizes.sum() % 202 // 2))  # so that the total is a multiple of 101
    with pytest.raises(ls.InfeasibleError, match="None found") as refusal:
        ls.detect(nx.path_graph(len(sizes)), node_sizes=sizes, min_size=101, max_size=101, effort="quick")
    assert not refusal.value.proven


def test_a_node_column_gives_the_sizes():
    graph = nx.les_miserables_graph()
    nx.set_node_attributes(graph, dict(graph.degree), "customers")
    partition = ls.detect(graph, node_sizes="customers", min_size=60, max_size=66)
    sums = [sum(graph.degree[node] for node in nodes) for nodes in partition.communities]
    assert sums == partition.sizes.tolist() == sorted(sums, reverse=True)
    assert min(sums) >= 60 and max(sums) <= 66


@pytest.mark.slow
@settings(max_examples=150)
@given(graphs(), st.sampled_from(["quick", "thorough"]), st.sampled_from([None, 4]))
def test_without_a_minimum_every_community_is_connected(graph, effort, max_size):
    partition = ls.detect(graph, max_size=max_size, effort=effort)
    assert all(nx.is_connected(graph.subgraph(nodes)) for nodes in partition.communities)
    assert partition.disconnected == ()


@pytest.mark.slow
@settings(max_examples=150)
@given(graphs(), st.integers(2, 6))
def test_pieces_are_split_off_where_allowed_and_otherwise_reported(graph, min_size):
    # With no maximum, all nodes can form one community. So a refusal is right only if they are too few.
    if len(graph) < min_size:
        with pytest.raises(ls.InfeasibleError, match=f"only reach {len(graph)}") as refusal:
            ls.detect(graph, min_size=min_size, effort="quick")
        assert refusal.value.proven
        return
    partition = ls.detect(graph, min_size=min_size, effort="quick")
    assert nx.community.is_partition(graph, partition.communities)
    for label, nodes in enumerate(partition.communities):
        assert len(nodes) >= min_size
        pieces = [len(piece) for piece in nx.connected_components(graph.subgraph(nodes))]
        assert (len(pieces) > 1) == (label in partition.disconnected)
        assert not any(min_size <= piece <= len(nodes) - min_size for piece in pieces)


@pytest.mark.parametrize("options", [{"effort": "quick"}, {}, {"method": "penalty"}])
def test_the_ring_gives_its_fifty_cliques(options):
    partition = ls.detect(nx.ring_of_cliques(50, 5), min_size=2, max_size=8, **options)
    assert sorted(map(sorted, partition.communities)) == np.arange(250).reshape(50, 5).tolist()


def test_plain_leiden_is_as_good_as_igraphs():
    graph = nx.powerlaw_cluster_graph(2000, 4, 0.5, seed=1)
    peer = igraph.Graph.from_networkx(graph)
    theirs = np.mean([peer.community_leiden("modularity", n_iterations=2).modularity for _ in range(20)])
    ours = np.mean([ls.detect(graph, effort="quick", seed=seed).modularity for seed in range(20)])
    assert ours > theirs - 0.005


@pytest.mark.slow
def test_thorough_without_a_range_beats_igraph_run_to_convergence():
    graph = nx.powerlaw_cluster_graph(2000, 2, 0.5, seed=1)
    peer = igraph.Graph.from_networkx(graph)
    random.seed(0)
    theirs = max(peer.community_leiden("modularity", n_iterations=-1).modularity for _ in range(5))
    free = ls.detect(graph)
    assert free.modularity > theirs
    for pieces in ("allow", "avoid"):
        assert ls.detect(graph, min_size=2, max_size=1000, pieces=pieces).communities == free.communities


@pytest.mark.slow
def test_the_result_ignores_threads_and_earlier_calls_but_not_the_seed(brain):
    def labels(**options):
        return ls.detect(brain, min_size=5, max_size=12, **options).labels.tolist()

    first = labels(threads=1)
    assert labels(seed=1) != first
    assert labels(threads=2) == labels(threads=5) == first


@pytest.mark.parametrize("seed", range(4))
def test_thorough_is_never_worse_than_quick(seed):
    graph = random_graph(150, 0.04, seed)
    quick, thorough = (
        ls.detect(graph, max_size=12, seed=seed, effort=effort) for effort in ("quick", "thorough")
    )
    assert thorough.modularity >= quick.modularity


def test_cpm_is_optimal_at_a_threshold_relative_to_density():
    graph = random_graph(8, 0.4, 3)
    threshold = 1.5 * nx.density(graph)

    def cpm(communities):
        return sum(
            graph.subgraph(nodes).size() - threshold * len(nodes) * (len(nodes) - 1) / 2
            for nodes in communities
        )

    partition = ls.detect(graph, quality="cpm", resolution=1.5)
    assert cpm(partition.communities) == pytest.approx(max(map(cpm, all_partitions(list(graph)))))
    assert partition.quality == pytest.approx(cpm(partition.communities) / graph.size())


def test_small_components_are_placed_or_set_aside():
    graph = nx.disjoint_union_all([nx.barbell_graph(5, 0), nx.path_graph(2), nx.empty_graph(1)])
    assert ls.detect(graph, min_size=5).labels.min() == 0
    aside = ls.detect(graph, min_size=5, small_components="unassigned")
    assert aside.labels.tolist() == [0] * 5 + [1] * 5 + [-1] * 3
    assert aside.modularity == pytest.approx(
        nx.community.modularity(graph, [*aside.communities, {10, 11}, {12}])
    )
    assert "3 nodes" in aside.notes[0]
    with pytest.raises(ls.InfeasibleError, match="largest has size 10"):
        ls.detect(graph, min_size=11, small_components="unassigned")


def test_the_penalty_method_doubles_phi_until_first_in_range(karate):
    trace = ls.detect(karate, min_size=15, max_size=30, method="penalty").trace
    assert trace["phi"].tolist() == pytest.approx([0, *(1e-4 * 2**step for step in range(len(trace) - 1))])
    assert (trace["violation"] == 0).tolist() == [False] * (len(trace) - 1) + [True]


def test_the_penalty_method_says_when_it_ends_out_of_range():
    graph = nx.disjoint_union(nx.complete_graph(6), nx.empty_graph(1))
    partition = ls.detect(graph, min_size=3, method="penalty")
    assert not partition.in_range
    assert partition.notes[0].startswith("Out of range: 1 of 2")


def test_the_trace_describes_the_partition_at_each_step():
    graph = nx.les_miserables_graph()
    partition = ls.detect(graph, min_size=9, max_size=11)
    assert partition.trace["stage"].iloc[:2].tolist() == ["leiden", "penalty"]
    for step, row in partition.trace.iterrows():
        communities = partition.at_step(step).communities
        assert row["quality"] == pytest.approx(nx.community.modularity(graph, communities))
        assert row["violation"] == sum(max(9 - len(nodes), len(nodes) - 11, 0) for nodes in communities)
    assert partition.at_step(-1).communities == partition.communities


def test_a_refusal_gives_the_reason_and_the_nearest_ranges(karate):
    with pytest.raises(ls.InfeasibleError) as refusal:
        ls.detect(karate, min_size=12, max_size=16)
    assert str(refusal.value) == (
        "34 nodes cannot be split into communities of 12 to 16: 2 can hold at most 32 and 3 would need 36. "
        "Try 11 to 16, or 12 to 17."
    )
    assert pickle.loads(pickle.dumps(refusal.value)).suggestions == ((11, 16), (12, 17))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_size": 2.5}, "min_size must be a whole number"),
        ({"min_size": 9, "max_size": 3}, "minimum is above the maximum"),
        ({"max_size": 0}, "leave out max_size"),
        ({"resolution": float("nan")}, "resolution must be a number"),
        ({"effort": "fast"}, "'quick' or 'thorough'"),
        ({"threads": 0}, "threads must be"),
        ({"node_sizes": "age"}, "no node column 'age'"),
        ({"node_sizes": "club"}, "node '0' has 'Mr. Hi'"),
        ({"node_sizes": [1, 2]}, "each of the 34 nodes"),
        ({"n_communities": 3, "max_communities": 2}, "Give one of the two"),
        ({"n_communities": 3, "method": "penalty"}, "knows sizes only"),
    ],
)
def test_bad_options_are_named(karate, options, message):
    with pytest.raises(ls.InputError, match=message):
        ls.detect(karate, **options)


def test_the_signatures_follow_the_declared_options():
    def defaults(function):
        return {name: each.default for name, each in inspect.signature(function).parameters.items()}

    declared = {name: option.default for name, option in OPTIONS.items()}
    assert defaults(ls.detect).keys() - declared.keys() == {"network", "threads", "progress", "cancel"}
    assert declared.items() <= defaults(ls.detect).items()
    shared = dict(declared.items() & defaults(ls.solve_exact).items())
    assert shared.keys() == {name for name, option in OPTIONS.items() if option.exact == "takes"}


def test_progress_rises_to_one_and_a_call_can_be_cancelled(karate):
    shares = []
    ls.detect(karate, max_size=9, progress=shares.append)
    assert shares == sorted(shares) and len(shares) > 5 and shares[-1] == 1
    stop = threading.Event()
    with pytest.raises(CancelledError):
        ls.detect(karate, max_size=9, progress=lambda _: stop.set(), cancel=stop)


def test_networks_and_partitions_cannot_be_changed(karate):
    partition = ls.detect(karate, effort="quick")
    with pytest.raises(ValueError, match="read-only"):
        partition.labels[0] = 3
    table = karate.nodes
    table.loc[0, "club"] = "changed"
    assert karate.nodes.loc[0, "club"] == "Mr. Hi"


@pytest.mark.slow
def test_the_library_imports_no_page_libraries():
    check = (
        "import sys, leidenscope as ls; ls.detect(ls.load_example('brain'), effort='quick');"
        "print({'panel', 'bokeh', 'holoviews', 'leidenscope_explorer', 'igraph'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "set()"


def test_annealing_does_not_spoil_a_partition_that_was_in_range():
    network = ls.load_example("planted_partition", n_nodes=40_000, groups=100, degree=20, mixing=0.3)
    partition = ls.detect(network, min_size=450, max_size=2000, effort="quick")
    in_range = partition.trace.query("violation == 0")
    assert len(in_range) > 1 and partition.modularity >= in_range["quality"].max()


def test_missing_sizes_are_refused_or_counted_as_zero_with_a_note():
    graph = nx.barbell_graph(4, 0)
    nx.set_node_attributes(graph, dict.fromkeys(range(1, 7), 2.0), "staff")
    with pytest.raises(ls.InputError, match=r"node '0' has no value \(2 such in all\).*'missing_sizes'"):
        ls.detect(graph, node_sizes="staff", max_size=6)
    partition = ls.detect(graph, node_sizes="staff", missing_sizes="zero", max_size=6)
    assert partition.communities == [{0, 1, 2, 3}, {4, 5, 6, 7}] and partition.sizes.tolist() == [6, 6]
    assert partition.notes == ("Counted as 0: 2 nodes with no value in 'staff'.",)
    graph.nodes[0]["staff"] = "many"
    with pytest.raises(ls.InputError, match=r"has 'many' \(1 such in all\).$"):
        ls.detect(graph, node_sizes="staff", missing_sizes="zero")
