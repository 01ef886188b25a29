"""Communities keep their colours as a partition changes."""

import numpy as np

import leidenscope as ls
from leidenscope.plotting.colors import Coloring
from oracles import named_file


def color_groups(letters, earlier=None):
    """Colour the partition that has a letter for each node. Return the colouring and each node's colour."""
    network = ls.as_network(np.zeros((len(letters), len(letters))))
    result = Coloring.for_partition(
        ls.read_partition(named_file("labels", "\n".join(letters)), network), earlier
    )
    return result, result.colors[result.partition.labels].tolist()


def test_colours_stay_when_the_order_by_size_changes_and_a_split_gets_a_new_one():
    first, before = color_groups("aaaaaabbbb")
    second, after = color_groups("aaaabbbbbb", first)
    assert (after[0], after[-1]) == (before[0], before[-1])
    _, split = color_groups("aaaaccbbbb", second)
    assert (split[0], split[-1]) == (before[0], before[-1])
    assert split[4] not in before


def test_a_hundred_communities_get_a_hundred_colours():
    assert len(set(color_groups([f"group{at}" for at in range(100)])[1])) == 100
