"""Exported files read back, open in other programs, and are safe in a spreadsheet."""

import csv
import io
import json
import os

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import leidenscope as ls

# Ids that a spreadsheet, a CSV reader or an XML parser could take for something else.
AWKWARD_IDS = ["=1+1", "'=1+1", "@SUM(A1)", "+x", "-5", "007", "a;=2", 'q"uote', "<b>&", "# note", "Zoë"]


@pytest.fixture(scope="module")
def partition():
    graph = nx.relabel_nodes(nx.barbell_graph(5, 1), dict(enumerate(AWKWARD_IDS)))
    nx.set_edge_attributes(graph, 0.1, "weight")
    for at, node in enumerate(graph):
        graph.nodes[node].update(x=at, y=-at, z=0.5, community="old")
    return ls.detect(graph, min_size=5, max_size=6, seed=7)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "clu"])
def test_membership_reads_back(partition, suffix, tmp_path):
    ls.write_partition(partition, tmp_path / f"out.{suffix}", names=["=cmd", "plain"])
    again = ls.read_partition(tmp_path / f"out.{suffix}", partition.network)
    assert again.communities == partition.communities


def test_no_cell_can_run_as_a_formula(partition, tmp_path):
    for suffix in ("csv", "xlsx"):
        ls.write_partition(partition, tmp_path / f"out.{suffix}", names=["=cmd", "plain"])
    cells = [cell for row in csv.reader((tmp_path / "out.csv").read_text().splitlines()) for cell in row]
    assert [cell for cell in cells if cell[0] in "=+-@"] == ["-5"]
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert [cell.value for cell in book["membership"]["A"]][1:] == partition.network.nodes.index.tolist()
    assert {cell.data_type for row in book["membership"] for cell in row} == {"s", "n"}
    recorded = dict(book["settings"].values)
    assert (recorded["seed"], recorded["max_size"], recorded["leidenscope"]) == (7, 6, ls.__version__)


def test_graphml_and_gexf_open_in_other_tools(partition, tmp_path):
    for suffix in ("graphml", "gexf"):
        ls.write_partition(partition, tmp_path / f"out.{suffix}", colors=["#ff0000", "#0000ff"])
        assert ls.read_network(tmp_path / f"out.{suffix}").edges.equals(partition.network.edges)
    graph = igraph.Graph.Read_GraphML(str(tmp_path / "out.graphml"))
    assert graph.vs["community"] == partition.labels.tolist()
    assert graph.vs["r"] == [255 if label == 0 else 0 for label in partition.labels]
    assert graph.vs["y"] == partition.network.nodes["y"].tolist()
    assert json.loads(graph["leidenscope"])["seed"] == 7
    node = nx.read_gexf(tmp_path / "out.gexf").nodes["Zoë"]
    assert node["viz"]["position"] == partition.network.nodes.loc["Zoë", ["x", "y", "z"]].to_dict()
    assert (node["community"], node["community_original"]) == (
        partition.to_frame().set_index("node")["community"]["Zoë"],
        "old",
    )
    assert '"seed": 7' in (tmp_path / "out.gexf").read_text()


def test_brainnet_gets_coordinates_and_communities_and_needs_the_coordinates(brain, karate, tmp_path):
    partition = ls.detect(brain, effort="quick")
    ls.write_partition(partition, tmp_path / "out.node")
    table = pd.read_csv(tmp_path / "out.node", sep=r"\s+", comment="#", header=None)
    assert np.array_equal(table[[0, 1, 2]], brain.nodes[["x", "y", "z"]])
    assert np.array_equal(table[3], partition.labels + 1)
    with pytest.raises(ls.InputError, match="needs x, y and z"):
        ls.write_partition(ls.detect(karate), tmp_path / "out.node")


def test_a_failed_save_leaves_the_old_file(partition, tmp_path, monkeypatch):
    def disk_full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "work.leidenscope").write_text("old")
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(ls.InputError, match="No space"):
        ls.Workspace(partition.network).save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("suffix", ["gexf", "graphml"])
def test_a_column_of_mixed_types_reopens(suffix, tmp_path):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 7, 1: "high", 2: 2.5}, "rank")
    nx.set_node_attributes(graph, {0: 1, 1: 2.5}, "size")
    path = tmp_path / f"out.{suffix}"
    ls.write_partition(ls.detect(graph), path)
    assert ls.read_network(path).nodes["rank"].tolist() == ["7", "high", "2.5"]
    assert getattr(nx, f"read_{suffix}")(path).nodes["1"]["size"] == 2.5


def test_a_csv_for_excel_starts_with_a_byte_order_mark(tmp_path):
    partition = ls.detect(nx.Graph([("Zoë", "José")]))
    ls.write_partition(partition, tmp_path / "plain.csv")
    ls.write_partition(partition, tmp_path / "excel.csv", bom=True)
    assert (tmp_path / "plain.csv").read_bytes().startswith(b"node,")
    assert (tmp_path / "excel.csv").read_bytes() == b"\xef\xbb\xbf" + (tmp_path / "plain.csv").read_bytes()
    assert ls.read_partition(tmp_path / "excel.csv", partition.network).labels.tolist() == [0, 0]


def test_a_workbook_sets_nodes_and_communities_beside_the_reference(karate):
    partition, stream = ls.detect(karate, min_size=8, max_size=9), io.BytesIO()
    ls.write_partition(
        partition, stream, format="xlsx", details=True, reference=ls.read_partition("club", karate)
    )
    book = pd.read_excel(stream, None, engine="openpyxl")
    assert book["membership"]["reference"].tolist() == karate.nodes["club"].tolist()
    shares = pd.crosstab(partition.labels, karate.nodes["club"], normalize="index")
    assert book["communities"]["reference_match"].tolist() == shares.idxmax(axis=1).tolist()
    assert book["communities"]["share_in_match"].tolist() == pytest.approx(shares.max(axis=1).tolist())


@pytest.mark.parametrize("text", ["<r>R&D</r>", "<r><t>x</t></r>", "_x0041_", "{=1+1}"])
def test_text_that_looks_like_a_workbooks_markup_survives(text, tmp_path):
    partition = ls.detect(nx.Graph([(text, "other")]))
    ls.write_partition(partition, tmp_path / "out.xlsx", names=[text])
    table = pd.read_excel(tmp_path / "out.xlsx", engine="calamine")
    assert table.loc[0, ["node", "community_name"]].tolist() == [text, text]


# The node attributes that Gephi's GraphML importer turns into a node's looks, and not into a column.
GEPHI_PROPERTIES = ["nodelabel", "x", "y", "z", "xpos", "ypos", "zpos", "size", "r", "g", "b", "color"]


@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
@pytest.mark.parametrize("name", [*GEPHI_PROPERTIES, "Size", "Color", "community"])
def test_gephi_keeps_a_column_whatever_its_name(name, suffix, tmp_path):
    graph, values, path = nx.path_graph(3), [1001, 1002, 1003], tmp_path / f"out.{suffix}"
    nx.set_node_attributes(graph, dict(enumerate(values)), name)
    ls.write_partition(ls.detect(graph), path, positions=np.eye(3))
    written = pd.DataFrame(getattr(nx, f"read_{suffix}")(path).nodes.values())
    kept = [each for each in written if suffix == "gexf" or each.lower() not in GEPHI_PROPERTIES]
    assert values in [written[each].tolist() for each in kept]
    assert values in ls.read_network(path).nodes.T.to_numpy().tolist()


@pytest.mark.parametrize("suffix", ["graphml", "gexf"])
def test_columns_survive_being_exported_again_and_again(suffix, tmp_path):
    network, path = nx.path_graph(2), tmp_path / f"out.{suffix}"
    nx.set_node_attributes(network, {0: 10, 1: 20}, "size")
    nx.set_node_attributes(network, "mine", "community")
    for _ in range(3):
        ls.write_partition(ls.detect(network), path)
        network = ls.read_network(path)
    assert network.nodes["size"].tolist() == [10, 20]
    assert network.nodes["community_original"].tolist() == ["mine", "mine"]
    assert "size_original_original" not in network.nodes


def test_no_label_starts_a_comment_for_brainnet(tmp_path):
    graph = nx.relabel_nodes(nx.path_graph(4), dict(enumerate(["#1", "area#2", "# 3", "plain"])))
    for at, node in enumerate(graph):
        graph.nodes[node].update(x=at, y=-at, z=0.5)
    partition, path = ls.detect(graph), tmp_path / "out.node"
    ls.write_partition(partition, path)
    table = pd.read_csv(path, sep=r"\s+", comment="#", header=None)
    assert table[5].tolist() == ["_1", "area_2", "_3", "plain"]
    assert ls.read_partition(path, partition.network, column="color").communities == partition.communities
    (tmp_path / "matrix.edge").write_text("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n")
    assert ls.read_network(tmp_path / "matrix.edge", nodes=path).nodes["x"].tolist() == [0, 1, 2, 3]
