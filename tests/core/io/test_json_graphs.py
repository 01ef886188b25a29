"""The dialects of JSON. Ids stay what they were, and no attribute takes the place of an id or an end."""

import json

import networkx as nx
import pytest

import leidenscope as ls
from oracles import edges_of, named_file
from reading import read

NAMES = ["ash", "elm", "fir"]
LONG_IDS = [1234567890123456789 + step for step in range(4)]


def read_json(content, **options):
    return read(json.dumps(content), "graph.json", **options)


def assert_same_graph(network, graph):
    assert sorted(network.nodes.index) == sorted(map(str, graph))
    assert set(edges_of(network)) == {"-".join(sorted(map(str, pair))) for pair in graph.edges}


@pytest.mark.parametrize("first_id", [10, LONG_IDS[0], 2**64])
@pytest.mark.parametrize("gap", [{"target": None}, {"target": float("nan")}, {}])
def test_a_missing_end_changes_no_other_id(first_id, gap):
    graph = nx.complete_graph(range(first_id, first_id + 4))
    records = [{"source": source, "target": target} for source, target in graph.edges]
    assert_same_graph(read_json([*records, {"source": first_id, **gap}]), graph)


def test_a_missing_end_in_rows_changes_no_other_id():
    graph = nx.complete_graph(LONG_IDS)
    assert_same_graph(read_json([*graph.edges, [LONG_IDS[0], None]], layout="edges"), graph)


def test_a_number_and_its_text_are_one_node():
    pairs = [(1, "2"), (2, 3), ("3", "02"), ("02", 1)]
    network = read_json([{"source": source, "target": target} for source, target in pairs])
    assert_same_graph(network, nx.cycle_graph(["1", "2", "3", "02"]))


def test_edges_may_spell_a_listed_id_as_text_or_as_a_float():
    links = [{"source": "5", "target": 6.0}, {"source": 6, "target": 7.0}]
    network = read_json({"nodes": [{"id": 5}, {"id": 6}, {"id": 7}], "links": links})
    assert_same_graph(network, nx.path_graph([5, 6, 7]))


def test_a_node_column_of_long_numbers_keeps_its_digits_beside_a_gap():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, dict(enumerate(LONG_IDS[:2])), "account")
    assert read_json(nx.node_link_data(graph)).nodes["account"].tolist() == [*LONG_IDS[:2], None]


def test_a_node_table_without_one_id_still_matches_the_others():
    edges = [{"source": source, "target": target} for source, target in nx.path_graph(LONG_IDS).edges]
    rows = [{"id": id, "team": team} for id, team in zip([*LONG_IDS[::-1], None], "abcde", strict=True)]
    network = read_json(edges, nodes=named_file("nodes.json", json.dumps(rows)))
    assert network.nodes["team"].to_dict() == dict(zip(map(str, LONG_IDS), "dcba", strict=True))


@pytest.mark.parametrize("wrapper", ["data", "attributes", "properties"])
@pytest.mark.parametrize("write", [nx.node_link_data, nx.adjacency_data, nx.cytoscape_data])
def test_attributes_do_not_replace_ids_or_ends(write, wrapper):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {node: {"id": node + 1} for node in graph}, wrapper)
    nx.set_edge_attributes(graph, {edge: {"source": "survey", "target": 0} for edge in graph.edges}, wrapper)
    assert_same_graph(read_json(write(graph)), graph)


@pytest.mark.parametrize("keys", ["abc", "012"])
def test_graphology_keys_come_before_an_attribute_named_id(keys):
    nodes = [{"key": key, "attributes": {"id": at + 1, "label": "ABC"[at]}} for at, key in enumerate(keys)]
    graph = nx.path_graph(keys)
    network = read_json({"nodes": nodes, "edges": [{"source": a, "target": b} for a, b in graph.edges]})
    assert_same_graph(network, graph)
    assert network.nodes["label"].to_dict() == dict(zip(keys, "ABC", strict=True))
    assert network.nodes["id"].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("kind", "marks", "is_directed"),
    [
        ("directed", {}, True),
        ("undirected", {}, False),
        ("mixed", {}, True),
        ("mixed", {"undirected": True}, False),
    ],
)
def test_graphology_directions_get_a_note(kind, marks, is_directed):
    edges = [{"source": source, "target": target, **marks} for source, target in ("ab", "ba", "bc")]
    network = read_json({"options": {"type": kind}, "nodes": [{"key": key} for key in "abc"], "edges": edges})
    assert ("Directions were ignored on 3 edges." in network.notes) == is_directed


def test_a_list_of_edges_whose_attributes_are_under_data():
    records = [{"source": a, "target": b, "data": {"weight": 2, "source": "survey"}} for a, b in ("ab", "bc")]
    assert edges_of(read_json(records)) == {"a-b": 2, "b-c": 2}


def test_a_node_without_an_id_is_named():
    with pytest.raises(ls.InputError, match="Node number 2 has no id") as error:
        read_json({"nodes": [{"id": "a"}, {"size": 1}], "links": [{"source": "a", "target": "b"}]})
    assert error.value.message.code == "malformed-file"


@pytest.mark.parametrize(
    "content",
    [
        {
            "nodes": [{"name": name} for name in NAMES],
            "links": [{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 3}],
        },
        {
            "nodes": [{"id": name} for name in NAMES],
            "links": [{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 3}],
        },
        {
            "nodes": [{"name": name} for name in NAMES],
            "edges": [
                {"from": "ash", "to": "elm", "weight": 2},
                {"from": {"name": "elm"}, "to": "fir", "weight": "3"},
            ],
        },
        {
            "network": {
                "items": [{"id": name} for name in NAMES],
                "links": [
                    {"source_id": "ash", "target_id": "elm", "strength": 2},
                    {"source_id": "elm", "target_id": "fir", "strength": 3},
                ],
            }
        },
        {
            "elements": [
                {"data": {"id": "ash"}},
                {"data": {"source": "ash", "target": "elm", "weight": 2}},
                {"data": {"source": "elm", "target": "fir", "weight": 3}},
            ]
        },
        {
            "graph": {
                "nodes": {name: {} for name in NAMES},
                "edges": [["ash", "elm", 2], ["elm", "fir", {"weight": 3}]],
            }
        },
    ],
)
def test_every_dialect_gives_the_same_path(content):
    assert edges_of(read(json.dumps(content))) == {"ash-elm": 2, "elm-fir": 3}
