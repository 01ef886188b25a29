"""Negative weights, against the formulas written out as matrices."""

import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from oracles import all_partitions, best_modularity, cut_off, pair_gains, signed_graph, sum_within

for_both_forms = pytest.mark.parametrize("signed", ["asymmetric", "symmetric"])


def signed_network(graph):
    return ls.as_network(graph, negative="keep", self_loops=True)


@for_both_forms
@pytest.mark.parametrize("resolution", [0.0, 1.0, 1.7])
@pytest.mark.parametrize("seed", [0, 1])
def test_modularity_agrees_with_the_formula(signed, resolution, seed):
    graph = signed_graph(60, 0.2, seed)
    graph.add_weighted_edges_from([(3, 3, -2.0), (4, 4, 1.5)])
    partition = ls.detect(
        signed_network(graph), min_size=8, max_size=14, resolution=resolution, signed=signed
    )
    expected = sum_within(pair_gains(graph, resolution, signed), partition.communities)
    assert partition.modularity == pytest.approx(expected, abs=1e-12)
    assert all(8 <= len(nodes) <= 14 for nodes in partition.communities)


@pytest.mark.slow
@for_both_forms
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("limits", [{}, {"min_size": 2, "max_size": 3}, {"max_communities": 2}])
def test_thorough_finds_the_optimum_of_tiny_graphs(signed, seed, limits):
    graph = signed_graph(8, 0.3 + 0.1 * seed, seed)
    found = ls.detect(signed_network(graph), signed=signed, **limits)
    assert found.modularity == pytest.approx(best_modularity(graph, signed=signed, **limits))


@pytest.mark.parametrize("seed", range(4))
def test_only_positive_edges_hold_a_community_together(seed):
    graph = signed_graph(8, 0.8, seed)
    found = ls.detect(signed_network(graph), min_size=2, max_size=4, pieces="forbid")
    assert cut_off(graph, found.communities) == 0
    assert found.modularity == pytest.approx(best_modularity(graph, 2, 4, connected=True))


@for_both_forms
def test_a_network_of_only_negative_edges_is_split_into_its_sides(signed):
    graph = nx.complete_bipartite_graph(4, 5)
    nx.set_edge_attributes(graph, -1, "weight")
    found = ls.detect(signed_network(graph), signed=signed)
    assert found.communities == [{4, 5, 6, 7, 8}, {0, 1, 2, 3}]
    assert found.modularity == pytest.approx(0.5)


def test_cpm_takes_its_threshold_from_the_positive_weights():
    graph = signed_graph(8, 0.6, 2)
    matrix = nx.to_numpy_array(graph)
    gains = (matrix - 0.5 * matrix[matrix > 0].sum() / 56 * (1 - np.eye(8))) / np.abs(matrix).sum()
    found = ls.detect(signed_network(graph), quality="cpm", resolution=0.5)
    assert found.quality == pytest.approx(sum_within(gains, found.communities))
    assert found.quality == pytest.approx(max(sum_within(gains, each) for each in all_partitions([*graph])))


def test_the_form_changes_nothing_without_negative_weights(karate):
    one, other = (ls.detect(karate, max_size=9, signed=form) for form in ("asymmetric", "symmetric"))
    assert not karate.signed and signed_network(signed_graph(5, 0.5, 0)).signed
    assert (one.communities, one.modularity) == (other.communities, other.modularity)


def test_a_sweep_scores_by_the_chosen_form():
    graph = signed_graph(8, 0.6, 0)
    table = ls.sweep_resolution(signed_network(graph), [0.5, 2], signed="symmetric", effort="thorough")
    best = [best_modularity(graph, resolution=value, signed="symmetric") for value in (0.5, 2)]
    assert table["modularity"].tolist() == pytest.approx(best)
