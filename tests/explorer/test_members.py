"""What the page says about single nodes: members, matches of the Find box, and moves between partitions."""

import networkx as nx
import numpy as np

import leidenscope as ls
from leidenscope.plotting.plot_data import PlotData
from leidenscope_explorer.study.display import members
from leidenscope_explorer.study.display.exporting import file_stem
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.toolkit.charts.flow import _nodes_to_draw


def test_what_sets_a_community_apart_leaves_out_noise_and_gaps():
    graph = nx.path_graph(40)
    for node, columns in graph.nodes.items():
        age = None if node == 0 else (60 if node < 10 else 30) + node % 2 / 2
        columns.update(age=age, team=7 if node < 8 else node % 3, coin="ht"[node % 2], empty=None)
    dataset = Dataset(ls.as_network(graph), NetworkOrigin("memory", ""))
    assert members.describe_differences(dataset, np.arange(40) < 10) == [
        "age averages 60.28, against 30.25",
        "team is 7 for 80%, against 0%",
    ]


def test_among_a_hundred_communities_the_few_that_changed_are_found_and_drawn():
    left = np.arange(1000) // 10
    right = left.copy()
    right[[5, 6, 995]] = 40, 40, 3
    right = np.random.default_rng(0).permutation(100)[right]
    assert np.flatnonzero(members.moved_nodes(left, right)).tolist() == [5, 6, 995]
    assert set(left[_nodes_to_draw(left, right)]) == {0, 3, 40, 99}


def test_the_strongest_edges_are_each_nodes_three():
    graph, rng = nx.gnp_random_graph(30, 0.6, seed=1), np.random.default_rng(0)
    for edge in graph.edges.values():
        edge["weight"] = rng.random()
    strongest = {
        frozenset((node, other))
        for node in graph
        for other in sorted(graph[node], key=lambda other: graph[node][other]["weight"])[-3:]
    }
    assert set(map(frozenset, PlotData(ls.as_network(graph)).backbone.tolist())) == strongest


def test_files_are_named_after_the_network_and_the_range(karate):
    names = {"Zoë's calls.csv.gz": "Zoë_s_calls", "calls_3-9.leidenscope": "calls", "..": "network"}
    settings = {"min_size": 5, "max_size": 20.5}
    for name, stem in names.items():
        assert file_stem(Dataset(karate, NetworkOrigin("file", name)), settings) == f"{stem}_5-20.5"


def test_find_ignores_case_and_accents():
    names = ["Zoë", "Łódź", "STRASSE", "Zed", "한글"]
    plot_data = Dataset(ls.as_network(nx.path_graph(names)), NetworkOrigin("memory", "")).plot_data
    for text, name in (
        ("zoe", "Zoë"),
        ("ZOË", "Zoë"),
        ("lodz", "Łódź"),
        ("straße", "STRASSE"),
        ("한", "한글"),
    ):
        assert plot_data.node_info.names[plot_data.find(text)].tolist() == [name]


def test_teams_inside_departments_do_not_count_as_moved():
    teams = np.arange(60) // 4
    departments = teams // 3
    departments[[0, 59]] = 2, -1
    assert np.flatnonzero(members.in_minority(teams, departments)).tolist() == [0]
    assert _nodes_to_draw(teams, departments).all()
