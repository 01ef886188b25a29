"""Small files of the kinds that are easily misread, each with the graph that it holds."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from oracles import edges_of
from reading import has_note, is_graph, labels_of

SAMPLES = Path(__file__).parents[2] / "stored/samples"
SIX_NODES = np.loadtxt(SAMPLES / "six.txt")
TREES = ["ash", "elm", "fir", "oak", "yew", "box"]
PATH = {"ash-elm": 1, "elm-fir": 1}
PAIRS = {"ash-elm": 1, "fir-oak": 1}


@pytest.mark.parametrize(
    ("name", "n_nodes", "edges", "note"),
    [
        ("backslash-quotes.csv", 3, {'The "Old", Oak-elm': 1, "elm-fir": 1}, None),
        ("cytoscape-edge-table.csv", 4, {"ash-elm": 2, "elm-fir": 3, "fir-oak": 1}, "Cytoscape"),
        ("dynamic-weight.gexf", 3, {"ash-elm": 45.5, "elm-fir": 5}, "took its mean"),
        ("edges-with-totals.csv", 3, {"ash-elm": 2, "elm-fir": 3}, "line 4, a row of totals"),
        ("exponent.gml", 3, {"ash-elm": 1e-5, "elm-fir": 0.5}, None),
        ("fortran-exponent.mtx", 3, {"1-2": 150, "2-3": 2}, None),
        ("guess.gdf", 3, {"s1-s2": 1, "s2-s3": 1}, None),
        ("hard-space.csv", 4, {"Red\xa0Oak-elm": 1, "Red Oak-fir": 1, "elm-fir": 1}, "looks alike"),
        ("infinite-attribute.gml", 3, {"ash-elm": 1.5e-5, "elm-fir": 0.5}, None),
        ("links-section.net", 3, {"ash-elm": 1, "elm-fir": 2}, None),
        ("matrix-frame.csv", 4, {"1-2": 0.9, "1-3": 0.1, "2-4": 0.2, "3-4": 0.8}, None),
        (
            "matrix-with-totals.csv",
            4,
            {"ash-elm": 2.5, "ash-fir": 1.5, "elm-fir": 3, "fir-oak": 0.5},
            "totals",
        ),
        ("metis-ring.graph", 6, dict.fromkeys(["1-2", "2-3", "3-4", "4-5", "5-6", "1-6"], 1), None),
        ("missing-parcel-relmat.tsv", 4, {"ash-elm": 0.5, "ash-oak": 0.2, "elm-oak": 0.4}, "edges: 'fir'"),
        ("node-link.json", 3, PATH, None),
        ("nodexl.xlsx", 3, {**PATH, "ash-fir": 1}, None),
        ("partition-first.paj", 4, PAIRS, None),
        ("r-missing-end.csv", 4, PAIRS, "bare NA"),
        ("relation-prefix.net", 4, {"a-b": 1, "c-d": 1}, "Merged 2 relations"),
        ("two-networks.paj", 4, PAIRS, "'trees', one of 2"),
        ("two-relations.net", 4, {**PAIRS, "elm-fir": 1}, "'likes', 'dislikes'"),
        ("underscore-key.gml", 2, {"0-1": 1}, "Coordinates"),
        ("vector-type.graphml", 2, {"a-b": 1.5}, "Coordinates"),
    ],
)
def test_a_sample_gives_its_graph_without_a_question(name, n_nodes, edges, note):
    network = ls.read_network(SAMPLES / name)
    assert (network.n_nodes, edges_of(network)) == (n_nodes, edges)
    assert note is None or has_note(network, note)


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("conn.mat", "did not use the other 1"),
        ("stack-and-affine.mat", "'fc'"),
        ("subject-stack.npy", "mean of 3"),
    ],
)
def test_the_matrix_is_found_among_other_arrays(name, note):
    network = ls.read_network(SAMPLES / name)
    assert np.array_equal(network.adjacency().toarray() > 0, SIX_NODES > 0)
    assert has_note(network, note)


def test_a_missing_diagonal_costs_no_region():
    expected = np.nan_to_num(np.loadtxt(SAMPLES / "nan-diagonal.csv", delimiter=","))
    assert is_graph(ls.read_network(SAMPLES / "nan-diagonal.csv"), expected, range(5))


@pytest.mark.parametrize(
    ("name", "layout", "n_nodes", "n_edges"),
    [
        ("adjacency-list.csv", "neighbours", 5, 6),
        ("two-mode.csv", "two-mode", 9, 11),
        ("time-series.tsv", "time-series", 4, 6),
    ],
)
def test_other_layouts_are_offered(name, layout, n_nodes, n_edges):
    preview = ls.preview_network(SAMPLES / name)
    assert f"'{layout}'" in preview.error and "option 'layout'" in preview.error
    answer = next(answer for answer in preview.answers.values() if answer["layout"] == layout)
    for options in (answer, {"layout": layout}):
        network = ls.read_network(SAMPLES / name, negative="keep", **options)
        assert (network.n_nodes, network.n_edges) == (n_nodes, n_edges)


def test_two_columns_that_number_two_kinds_of_node():
    assert has_note(ls.read_network(SAMPLES / "user-item.csv"), "share 3 ids")
    network = ls.read_network(SAMPLES / "user-item.csv", layout="two-mode", weight="rating")
    assert (network.n_nodes, network.n_edges) == (6, 5)
    assert edges_of(network)["movieId 1-userId 1"] == 4


@pytest.mark.parametrize(("name", "format"), [("plain.dot", "DOT"), ("two-matrices.dl", "UCINET DL")])
def test_an_unsupported_format_is_refused_by_name(name, format):
    with pytest.raises(ls.InputError, match=format):
        ls.read_network(SAMPLES / name)


def test_the_parts_of_a_pajek_project_can_be_chosen():
    assert edges_of(ls.read_network(SAMPLES / "two-networks.paj", sheet="fish")) == {
        "cod-gar": 1,
        "eel-ray": 1,
    }
    assert edges_of(ls.read_network(SAMPLES / "two-relations.net", sheet="dislikes")) == {"elm-fir": 1}
    project = ls.read_network(SAMPLES / "partition-first.paj")
    for reference in ("kind", SAMPLES / "partition-first.paj"):
        assert labels_of(ls.read_partition(reference, project)) == ["1", "1", "2", "2"]


def test_the_samples_give_the_same_graphs_as_objects_in_memory():
    frame = ls.as_network(pd.read_csv(SAMPLES / "matrix-frame.csv", index_col=0))
    assert frame.edges.values.tolist() == [[1, 2, 0.9], [1, 3, 0.1], [2, 4, 0.2], [3, 4, 0.8]]
    graph = nx.MultiGraph(pd.read_csv(SAMPLES / "multigraph.csv").values.tolist())
    counts = {"-".join(sorted(pair)): graph.number_of_edges(*pair) for pair in graph.edges()}
    assert edges_of(ls.as_network(graph, repeats="count")) == counts
    assert edges_of(ls.read_network(SAMPLES / "multigraph.csv", repeats="count")) == counts
    stack = np.load(SAMPLES / "subject-stack.npy")
    assert is_graph(ls.as_network(stack[:1]), stack[0])
    assert is_graph(ls.as_network(stack, subject=3), stack[2])


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("footnote.xlsx", TREES),
        ("labels-in-a-row.csv", TREES),
        ("lookup-table.txt", TREES),
        ("names-with-spaces.txt", (SAMPLES / "names-with-spaces.txt").read_text().splitlines()),
    ],
)
def test_node_tables_name_the_rows_of_a_matrix(name, labels):
    network = ls.read_network(SAMPLES / "six.txt", nodes=SAMPLES / name)
    assert network.nodes["label"].tolist() == labels
    assert ("x" in network.nodes) == (name == "footnote.xlsx")
    assert is_graph(network, SIX_NODES)


def test_nodexl_gives_coordinates():
    assert ls.read_network(SAMPLES / "nodexl.xlsx").nodes.loc["fir"].to_dict() == {"x": 5, "y": 7}


def test_rows_without_an_id_are_skipped():
    network = ls.read_network(SAMPLES / "trio.csv", nodes=SAMPLES / "some-ids-missing.tsv")
    assert network.nodes["party"].to_dict() == {"ash": "red", "elm": "blue", "fir": "red"}
    assert has_note(network, "2 rows of the node table without an id")
    reference = ls.read_partition(SAMPLES / "some-ids-missing.tsv", network, column="party")
    assert labels_of(reference) == ["red", "blue", "red"]


@pytest.mark.parametrize(
    ("name", "column", "labels"),
    [
        ("labels.mat", None, list("111222")),
        ("partial-from-one.csv", None, ["red", None, "red", "blue", "blue", "blue"]),
        ("space-reference.txt", "system", ["red"] * 3 + ["blue"] * 3),
        ("space-reference.txt", None, ["red"] * 3 + ["blue"] * 3),
    ],
)
def test_references_for_a_matrix(name, column, labels):
    for network in (ls.read_network(SAMPLES / "six.txt"), ls.as_network(SIX_NODES)):
        assert labels_of(ls.read_partition(SAMPLES / name, network, column=column)) == labels
