"""The example networks are what their descriptions say."""

import networkx as nx
import pytest

import leidenscope as ls


def test_the_brain_is_connected_and_has_yeos_networks(brain):
    assert (brain.n_nodes, brain.n_edges) == (400, 8016)
    assert nx.is_connected(nx.from_pandas_edgelist(brain.edges))
    assert brain.nodes["yeo7"].value_counts().tolist() == [90, 79, 62, 49, 47, 46, 27]
    posterior = brain.nodes.groupby("yeo7")["y"].mean().idxmin()
    assert posterior == "Visual"


@pytest.mark.parametrize("mixing", [0, 0.3, 1])
def test_the_planted_partition_has_the_degree_and_mixing_asked_for(mixing):
    network = ls.load_example("planted_partition", n_nodes=5000, groups=7, degree=10, mixing=mixing)
    group, edges = network.nodes["group"].to_numpy(), network.edges
    assert 2 * network.n_edges / 5000 == pytest.approx(10, rel=0.03)
    assert (group[edges["source"]] != group[edges["target"]]).mean() == pytest.approx(mixing, abs=0.015)


def test_unknown_names_and_impossible_parameters_are_refused():
    with pytest.raises(ls.InputError, match="'karate'"):
        ls.load_example("judo")
    with pytest.raises(ls.InputError, match="It has: cliques, clique_size"):
        ls.load_example("ring_of_cliques", size=3)
    with pytest.raises(ls.InputError, match="no room"):
        ls.load_example("planted_partition", n_nodes=16, degree=12)
