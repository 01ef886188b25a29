"""`as_network` gives the same network for every kind of graph, and reports what it merges or drops."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import leidenscope as ls
from oracles import edges_of

MATRIX = np.array([[0, 2, 0], [2, 0, 0.5], [0, 0.5, 0]])


@pytest.mark.parametrize(
    "graph",
    [
        MATRIX,
        np.triu(MATRIX),
        np.where(np.tri(3, dtype=bool), MATRIX, np.nan),
        MATRIX + np.diag([np.inf] * 3),
        sparse.csr_array(MATRIX),
        sparse.lil_matrix(MATRIX),
        nx.from_numpy_array(MATRIX),
        nx.from_numpy_array(MATRIX, create_using=nx.DiGraph),
        nx.MultiGraph([(0, 1, {"weight": 1.5}), (0, 1, {"weight": 0.5}), (1, 2, {"weight": 0.5})]),
        igraph.Graph.Weighted_Adjacency(MATRIX, mode="undirected"),
        pd.DataFrame(MATRIX),
        pd.DataFrame({"Weight": [2, 0.5], "From": [0, 1], "To": [1, 2]}),
    ],
)
def test_every_kind_of_graph_gives_the_same_network(graph):
    network = ls.as_network(graph)
    assert network.nodes.index.tolist() == [0, 1, 2]
    assert np.array_equal(network.adjacency().toarray(), MATRIX)
    assert not ls.as_network(graph, weight=None).weighted


def test_ids_order_and_positions_are_kept():
    graph = nx.Graph([("z", (1, 2)), ((1, 2), 7), (7, 7.5)])
    nx.set_node_attributes(graph, {node: (at, -at) for at, node in enumerate(graph)}, "pos")
    network = ls.as_network(graph)
    assert network.nodes.index.tolist() == ["z", (1, 2), 7, 7.5]
    assert network.nodes["y"].tolist() == [0, -1, -2, -3]
    assert set().union(*ls.detect(network).communities) == set(graph)
    assert ls.as_network(nx.grid_2d_graph(2, 2)).nodes.index.tolist() == [(0, 0), (0, 1), (1, 0), (1, 1)]


def test_each_dropped_or_merged_edge_is_counted_in_a_note():
    edges = pd.DataFrame(
        [("a", "b", 1), ("b", "a", 2), ("a", "a", 5), ("b", "c", -3), ("c", "d", 0), ("a", "c", 4)],
        columns=["source", "target", "weight"],
    )
    network = ls.as_network(edges)
    assert edges_of(network) == {"a-b": 3, "a-c": 4}
    assert network.notes == (
        "Weights come from 'weight'.",
        "Dropped 1 self-loop.",
        "Dropped 1 edge with a negative weight.",
        "Dropped 1 edge with a weight of 0.",
        "Added up the weights of 1 repeated or reversed edge.",
        "Kept 1 isolated node.",
    )
    kept = ls.as_network(edges, negative="absolute", self_loops=True)
    assert edges_of(kept) == {"a-a": 5, "a-b": 3, "a-c": 4, "b-c": 3}
    assert ls.as_network(edges, weight=None).n_edges == 4


@pytest.mark.parametrize("weight", ["auto", None])
def test_keep_strongest_is_a_share_of_all_pairs(weight):
    correlations = np.corrcoef(np.random.default_rng(0).normal(size=(40, 30)))
    network = ls.as_network(correlations, keep_strongest=10, weight=weight)
    pairs = correlations[np.triu_indices(40, 1)]
    threshold = np.sort(pairs)[-len(pairs) // 10]
    assert np.array_equal(
        network.adjacency().toarray() > 0, (correlations >= threshold - 1e-12) & (np.eye(40) == 0)
    )


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        ("edges.csv", {}, "use read_network"),
        (np.ones((2, 3)), {}, "2 × 3"),
        (np.array([[0, np.nan], [1, 0]]), {}, "row 1, column 2"),
        (nx.Graph(), {}, "no nodes"),
        (nx.Graph([(0, 1, {"weight": "heavy"})]), {}, "'heavy' in row 1"),
        (nx.Graph([(0, 1, {"cost": 2})]), {"weight": "length"}, "There are: 'cost'"),
        (pd.DataFrame({"source": ["a", None], "target": ["b", "c"]}), {}, "Row 2"),
        (nx.path_graph(3), {"keep_strongest": 10}, "needs weights"),
    ],
)
def test_the_error_for_a_bad_graph_names_the_cause(graph, options, message):
    with pytest.raises(ls.InputError, match=message):
        ls.as_network(graph, **options)


def test_a_frame_of_edges_may_start_with_dates():
    frame = pd.DataFrame({"day": pd.date_range("2026-01-05", periods=2), "caller": [1, 2], "called": [2, 3]})
    assert ls.as_network(frame).nodes.index.tolist() == [1, 2, 3]


def test_negative_weights_can_be_kept():
    rows = [("a", "b", 2), ("b", "c", -3), ("c", "d", 1), ("d", "c", -1), ("a", "d", 0.5)]
    edges = pd.DataFrame(rows, columns=["source", "target", "weight"])
    signed = ls.as_network(edges, negative="keep")
    assert signed.edges.values.tolist() == [["a", "b", 2], ["a", "d", 0.5], ["b", "c", -3]]
    assert "Dropped 1 pair whose weights add up to 0." in signed.notes
    assert "Kept 1 edge with a negative weight." in signed.notes
    assert ls.as_network(signed) is signed
    assert ls.as_network(signed, keep_strongest=17).edges["weight"].tolist() == [-3]
    assert ls.as_network(signed, negative="drop").edges["weight"].tolist() == [2, 0.5]
    assert ls.as_network(signed, weight=None).edges["weight"].tolist() == [1, 1, -1]
    assert ls.as_network(-np.ones((3, 3)), negative="keep").edges["weight"].tolist() == [-1, -1, -1]


def test_negative_cells_of_a_symmetric_matrix_are_also_counted_as_pairs():
    network = ls.as_network(np.array([[0, 1, -1], [1, 0, -2], [-1, -2, 0]]))
    assert "Dropped 4 matrix cells with a negative weight (2 pairs of nodes)." in network.notes
