import networkx as nx
import numpy as np

import leidenscope as ls
from leidenscope_explorer.drawing.colors import Colored
from leidenscope_explorer.study.names import Names


def groups(letters):
    graph = nx.path_graph(len(letters))
    nx.set_node_attributes(graph, dict(enumerate(letters)), "group")
    return ls.read_partition("group", ls.as_network(graph))


FOUND = Colored.like(groups("aaaaabbbbcccdd"))
REFERENCE = groups([*["Default"] * 8, *["Visual"] * 4, *["7"] * 2])


def texts(names, partition=FOUND.partition):
    return [text for _, text in sorted(names.texts(partition).items())]


def test_communities_are_named_after_the_group_that_they_overlap_most():
    assert texts(Names().after(FOUND, REFERENCE)) == ["Default 1", "Default 2", "Visual", "Group 7"]


def test_typed_names_stay_and_are_not_given_twice():
    names = Names().naming(FOUND, 0, "Mine").naming(FOUND, 3, "Visual").after(FOUND, REFERENCE)
    assert texts(names) == ["Mine", "Default 1", "Visual 1", "Visual"]
    assert texts(names.after(FOUND, FOUND.partition)) == ["Mine", "b", "c", "Visual"]
    cleared = names.naming(FOUND, 1, "")
    assert 1 not in cleared.texts(FOUND.partition) and texts(cleared.after(FOUND, REFERENCE)) == texts(names)


def test_a_typed_name_wins_where_two_communities_merge():
    names = Names().naming(FOUND, 1, "Mine").after(FOUND, REFERENCE)
    merged = groups("aaaaaaaaacccdd")
    assert np.bincount(merged.labels)[0] == 9 and texts(names, merged)[0] == "Mine"
