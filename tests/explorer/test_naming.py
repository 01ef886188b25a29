"""How names, typed or taken from a reference, find their communities in each new partition."""

import networkx as nx
import numpy as np

import leidenscope as ls
from leidenscope.plotting.colors import Coloring
from leidenscope_explorer.study.state.names import CommunityNames


def partition_from(letters):
    """Return a partition of a path, given the name of each node's group."""
    graph = nx.path_graph(len(letters))
    nx.set_node_attributes(graph, dict(enumerate(letters)), "group")
    return ls.read_partition("group", ls.as_network(graph))


COLORING = Coloring.for_partition(partition_from("aaaaabbbbcccdd"))
REFERENCE = partition_from([*["Default"] * 8, *["Visual"] * 4, *["7"] * 2])


def texts(names, partition=COLORING.partition):
    """Return the names of a partition's communities, with the largest community first."""
    return [text for _, text in sorted(names.by_community(partition).items())]


def test_communities_are_named_after_the_group_that_they_overlap_most():
    assert texts(CommunityNames().with_names_from(REFERENCE)) == [
        "Default 1",
        "Default 2",
        "Visual",
        "Group 7",
    ]


def test_typed_names_stay_and_are_not_given_twice():
    names = (
        CommunityNames()
        .with_name(COLORING, 0, "Mine")
        .with_name(COLORING, 3, "Visual")
        .with_names_from(REFERENCE)
    )
    assert texts(names) == ["Mine", "Default 1", "Visual 1", "Visual"]
    assert texts(names.with_names_from(COLORING.partition)) == ["Mine", "b", "c", "Visual"]
    cleared = names.with_name(COLORING, 1, "")
    assert 1 not in cleared.by_community(COLORING.partition) and texts(
        cleared.with_names_from(REFERENCE)
    ) == texts(names)


def test_a_typed_name_wins_where_two_communities_merge():
    names = CommunityNames().with_name(COLORING, 1, "Mine").with_names_from(REFERENCE)
    merged = partition_from("aaaaaaaaacccdd")
    assert np.bincount(merged.labels)[0] == 9 and texts(names, merged)[0] == "Mine"


def test_names_from_a_reference_follow_each_result_and_show_a_mixture():
    names = CommunityNames().with_names_from(REFERENCE)
    assert texts(names, partition_from("aaaaaabbbbbbbb")) == ["Visual + Default", "Default"]
    assert texts(names, partition_from("aaabbbbbbbbccc"))[0] == "Default + Visual"  # five of eight
    assert texts(names, partition_from("aaaabbbbbcccbd"))[0] == "Default 1"  # four of six, and two strays
    graph = nx.path_graph(9)
    graph.add_nodes_from(range(9, 14))
    thinned = ls.detect(graph, min_size=5, max_size=9, n_communities=2, resolution=0.01, effort="quick")
    assert np.bincount(thinned.labels).tolist() == [9, 5] and texts(names, thinned) == ["Default", "Isolated"]
