"""Communities in one piece, against networkx and brute force."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import leidenscope as ls
from oracles import all_partitions, best_modularity, cut_off, graphs, partitions_within, random_graph

SIGNED_WEIGHTS = (1.0, 1.0, -1.0, 0.3, -2.5)


@st.composite
def requests(draw, max_nodes):
    """Draw a graph, and options whose range the number of nodes allows."""
    graph = draw(graphs(max_nodes) | graphs(max_nodes, SIGNED_WEIGHTS))
    count = draw(st.integers(1, len(graph)))
    options = {
        "min_size": max(len(graph) // count - draw(st.sampled_from([0, 0, 1, 3])), 1),
        "max_size": -(-len(graph) // count) + draw(st.sampled_from([0, 0, 1, 5])),
        **draw(st.sampled_from([{}, {}, {"max_communities": count}, {"n_communities": count}])),
        "quality": draw(st.sampled_from(["modularity", "cpm"])),
        "resolution": draw(st.sampled_from([0, 1, 1, 30])),
        "effort": draw(st.sampled_from(["quick"] * 5 + ["thorough"])),
    }
    return graph, options


def meets_limits(communities, min_size, max_size, max_communities=None, n_communities=None, **_):
    return (
        all(min_size <= len(nodes) <= max_size for nodes in communities)
        and len(communities) <= (max_communities or len(communities))
        and len(communities) == (n_communities or len(communities))
    )


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("limits", [(2, 3), (3, 5), (4, 4), (1, 8, 2)])
def test_thorough_finds_the_connected_optimum_of_tiny_graphs(seed, limits):
    graph = random_graph(8, 0.35, seed, weighted=seed % 2)
    options = dict(zip(("min_size", "max_size", "max_communities"), limits, strict=False))
    best = best_modularity(graph, **options, connected=True)
    if best is None:
        with pytest.raises(ls.InfeasibleError):
            ls.detect(graph, **options, pieces="forbid")
    else:
        assert ls.detect(graph, **options, pieces="forbid").modularity == pytest.approx(best)


@settings(max_examples=300)
@given(requests(40))
@pytest.mark.slow
def test_avoid_is_always_in_range_and_counts_what_is_cut_off(request):
    graph, options = request
    network = ls.as_network(graph, negative="keep")
    partition = ls.detect(network, **options, pieces="avoid")
    assert partition.cut_off <= ls.detect(network, **options | {"effort": "quick"}).cut_off
    assert nx.community.is_partition(graph, partition.communities)
    assert meets_limits(partition.communities, **options)
    assert partition.cut_off == cut_off(graph, partition.communities)
    about_pieces = [note for note in partition.notes if note.code != "at-limits"]
    assert len(about_pieces) == (2 if partition.cut_off else 0)
    assert partition.at_step(-1).communities == partition.communities


@pytest.mark.slow
@settings(max_examples=250)
@given(requests(7))
def test_forbid_is_connected_or_refuses_rightly_with_a_range_that_works(request):
    graph, options = request
    network = ls.as_network(graph, negative="keep")
    exists = any(meets_limits(blocks, **options) for blocks in partitions_within(graph, connected=True))
    if exists:
        communities = ls.detect(network, **options, pieces="forbid").communities
        assert meets_limits(communities, **options) and cut_off(graph, communities) == 0
        return
    with pytest.raises(ls.InfeasibleError) as refusal:
        ls.detect(network, **options, pieces="forbid")
    assert refusal.value.suggestions or options.keys() & {"max_communities", "n_communities"}
    for low, high in refusal.value.suggestions:
        wider = options | {"min_size": low, "max_size": high}
        assert cut_off(graph, ls.detect(network, **wider, pieces="forbid").communities) == 0


@pytest.mark.slow
@settings(max_examples=150)
@given(graphs(7), st.data())
def test_with_node_sizes_a_proven_refusal_is_true(graph, data):
    size = st.sampled_from([0, 0.1, 0.2, 1, 2, 3])
    sizes = data.draw(st.lists(size, min_size=len(graph), max_size=len(graph)).filter(any))
    low = data.draw(st.sampled_from([0, 0.3, 2, 3]))
    high = low + data.draw(st.sampled_from([0, 1, 3]))

    def fits(communities):
        sums = [round(sum(sizes[node] for node in nodes), 9) for nodes in communities]
        return all(low <= total <= high for total in sums)

    options = {"node_sizes": sizes, "min_size": low, "max_size": high, "effort": "quick"}
    if any(map(fits, all_partitions(list(graph)))):
        assert fits(ls.detect(graph, **options, pieces="avoid").communities)
    try:
        communities = ls.detect(graph, **options, pieces="forbid").communities
    except ls.InfeasibleError as refusal:
        assert not (refusal.proven and any(map(fits, partitions_within(graph, connected=True))))
    else:
        assert fits(communities) and cut_off(graph, communities) == 0


@pytest.mark.parametrize(
    ("graph", "options", "reason", "fewest_cut_off"),
    [
        (nx.star_graph(11), {"min_size": 4, "max_size": 8}, "node '0' is the only link .* size 12", 3),
        (nx.disjoint_union(nx.path_graph(7), nx.empty_graph(1)), {"min_size": 4}, "node '7' has no edge", 1),
        (
            nx.disjoint_union(nx.cycle_graph(7), nx.cycle_graph(5)),
            {"min_size": 4, "max_size": 6},
            "component of node '0' has 7 nodes",
            1,
        ),
        (nx.caveman_graph(3, 4), {"max_communities": 2}, "3 components need at least 3", 4),
    ],
)
def test_the_obstacle_to_connected_communities_is_named(graph, options, reason, fewest_cut_off):
    with pytest.raises(ls.InfeasibleError, match=reason) as refusal:
        ls.detect(graph, **options, pieces="forbid")
    assert refusal.value.proven
    avoided = ls.detect(graph, **options, pieces="avoid")
    assert avoided.cut_off == fewest_cut_off
    assert f"with {fewest_cut_off} node" in avoided.notes[0]
    assert avoided.notes[1].split(": ")[1] in str(refusal.value)


@pytest.mark.parametrize("seed", range(10))
def test_fractional_sizes_end_in_range_where_communities_cannot_be_connected(seed):
    graph, sizes = random_graph(80, 0.03, seed), np.random.default_rng(seed).uniform(0, 2, 80)
    found = ls.detect(graph, node_sizes=sizes, min_size=3, max_size=4, pieces="avoid", effort="quick")
    assert all(3 <= sizes[list(nodes)].sum() <= 4 for nodes in found.communities)


def test_a_refusal_without_proof_says_so():
    # Pairs would be a perfect matching, which sides of 3 and 5 rule out.
    graph = nx.complete_bipartite_graph(3, 5)
    with pytest.raises(ls.InfeasibleError, match="None found") as refusal:
        ls.detect(graph, min_size=2, max_size=2, pieces="forbid")
    assert not refusal.value.proven
    assert "may exist" in ls.detect(graph, min_size=2, max_size=2, pieces="avoid").notes[1]


@pytest.mark.parametrize(
    ("graph", "size"),
    [(nx.grid_2d_graph(30, 30), 36), (nx.path_graph(600), 20), (nx.ring_of_cliques(12, 5), 4)],
)
def test_equal_sizes_are_reached_in_one_piece(graph, size):
    partition = ls.detect(graph, min_size=size, max_size=size, pieces="forbid", effort="quick")
    assert all(len(nodes) == size for nodes in partition.communities)
    assert cut_off(graph, partition.communities) == 0


def planted_tree(parts, size, seed):
    """Return a random tree that is known to fall into parts of this size."""
    tree, random = nx.Graph(), np.random.default_rng(seed)
    for first in range(0, parts * size, size):
        tree.add_edges_from((first + node, first + int(random.integers(node))) for node in range(1, size))
        if first:
            tree.add_edge(first + int(random.integers(size)), int(random.integers(first)))
    return tree


@pytest.mark.parametrize("limits", [(6, 6), (5, 7)])
def test_a_large_tree_is_cut_whenever_it_can_be(limits):
    tree = planted_tree(150, 6, seed=0)
    found = ls.detect(tree, min_size=limits[0], max_size=limits[1], pieces="forbid", effort="quick")
    assert meets_limits(found.communities, *limits) and cut_off(tree, found.communities) == 0


@pytest.mark.parametrize("seed", range(8))
def test_on_a_tree_every_refusal_is_proven(seed):
    tree = nx.random_labeled_tree(9, seed=seed)
    for low, high in [(2, 3), (3, 3), (4, 5)]:
        exists = any(True for _ in partitions_within(tree, low, high, connected=True))
        try:
            ls.detect(tree, min_size=low, max_size=high, pieces="forbid", effort="quick")
        except ls.InfeasibleError as refusal:
            assert refusal.proven and not exists
        else:
            assert exists


def test_a_part_near_the_minimum_becomes_the_main_piece_of_a_community():
    # A hub with a tail of 9 and 10 leaves: the tail lacks one node, and no other choice cuts off fewer.
    graph = nx.star_graph(10)
    nx.add_path(graph, [0, *range(11, 20)])
    assert ls.detect(graph, min_size=10, max_size=11, pieces="avoid").cut_off == 1


@pytest.mark.slow
@pytest.mark.parametrize("limits", [{}, {"min_size": 5, "max_size": 12}])
def test_threads_do_not_change_a_connected_result(limits):
    graph = nx.powerlaw_cluster_graph(300, 2, 0.3, seed=0)
    one, three = (ls.detect(graph, **limits, pieces="avoid", threads=count) for count in (1, 3))
    assert one.communities == three.communities


def test_one_piece_costs_the_brain_little(brain):
    options = {"min_size": 17, "max_size": 74, "effort": "quick"}
    allowed, avoided = ls.detect(brain, **options), ls.detect(brain, **options, pieces="avoid")
    assert allowed.cut_off > 0 and avoided.cut_off == 0
    assert avoided.modularity > 0.97 * allowed.modularity
    assert np.array_equal(avoided.at_step(0).labels, allowed.at_step(0).labels)


def test_unassigned_components_are_no_obstacle():
    graph = nx.disjoint_union(nx.cycle_graph(12), nx.empty_graph(2))
    partition = ls.detect(graph, min_size=4, max_size=4, pieces="forbid", small_components="unassigned")
    assert partition.sizes.tolist() == [4, 4, 4] and cut_off(graph, partition.communities) == 0


def test_a_sweep_marks_ranges_that_allow_no_connected_communities():
    table = ls.sweep_ranges(nx.star_graph(11), [(4, 8), (4, 12)], pieces="forbid")
    assert table["feasible"].tolist() == [False, True]


@pytest.mark.parametrize(("seed", "effort"), [(0, "quick"), (1, "thorough")])
def test_a_range_that_needs_an_exact_split_of_node_sizes_gets_a_connected_one(seed, effort):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(6, 6))
    sizes = np.random.default_rng(seed).multinomial(1080 - 36, np.full(36, 1 / 36)) + 1
    found = ls.detect(graph, node_sizes=sizes, min_size=540, max_size=1080, pieces="avoid", effort=effort)
    assert found.sizes.tolist() == [540, 540] and cut_off(graph, found.communities) == 0
