import networkx as nx
import numpy as np

import leidenscope as ls
from leidenscope.plotting.colors import Coloring
from leidenscope_explorer.study.state.names import Names


def groups(letters):
    graph = nx.path_graph(len(letters))
    nx.set_node_attributes(graph, dict(enumerate(letters)), "group")
    return ls.read_partition("group", ls.as_network(graph))


FOUND = Coloring.like(groups("aaaaabbbbcccdd"))
REFERENCE = groups([*["Default"] * 8, *["Visual"] * 4, *["7"] * 2])


def texts(names, partition=FOUND.partition):
    return [text for _, text in sorted(names.texts(partition).items())]


def test_communities_are_named_after_the_group_that_they_overlap_most():
    assert texts(Names().after(REFERENCE)) == ["Default 1", "Default 2", "Visual", "Group 7"]


def test_typed_names_stay_and_are_not_given_twice():
    names = Names().naming(FOUND, 0, "Mine").naming(FOUND, 3, "Visual").after(REFERENCE)
    assert texts(names) == ["Mine", "Default 1", "Visual 1", "Visual"]
    assert texts(names.after(FOUND.partition)) == ["Mine", "b", "c", "Visual"]
    cleared = names.naming(FOUND, 1, "")
    assert 1 not in cleared.texts(FOUND.partition) and texts(cleared.after(REFERENCE)) == texts(names)


def test_a_typed_name_wins_where_two_communities_merge():
    names = Names().naming(FOUND, 1, "Mine").after(REFERENCE)
    merged = groups("aaaaaaaaacccdd")
    assert np.bincount(merged.labels)[0] == 9 and texts(names, merged)[0] == "Mine"


def test_names_from_a_reference_follow_each_result_and_own_up_to_a_mixture():
    names = Names().after(REFERENCE)
    assert texts(names, groups("aaaaaabbbbbbbb")) == ["Visual + Default", "Default"]
    assert texts(names, groups("aaabbbbbbbbccc"))[0] == "Default + Visual"  # five of eight
    assert texts(names, groups("aaaabbbbbcccbd"))[0] == "Default 1"  # four of six, and two strays
    graph = nx.path_graph(9)
    graph.add_nodes_from(range(9, 14))
    thinned = ls.detect(graph, min_size=5, max_size=9, n_communities=2, resolution=0.01, effort="quick")
    assert np.bincount(thinned.labels).tolist() == [9, 5] and texts(names, thinned) == ["Default", "Isolated"]
