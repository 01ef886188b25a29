import numpy as np

import leidenscope as ls
from leidenscope_explorer.drawing.colors import Colored
from oracles import named_file


def colored(letters, earlier=None):
    network = ls.as_network(np.zeros((len(letters), len(letters))))
    result = Colored.like(ls.read_partition(named_file("labels", "\n".join(letters)), network), earlier)
    return result, result.colors[result.partition.labels].tolist()


def test_colours_stay_when_the_order_by_size_changes_and_a_split_gets_a_new_one():
    first, before = colored("aaaaaabbbb")
    second, after = colored("aaaabbbbbb", first)
    assert (after[0], after[-1]) == (before[0], before[-1])
    _, split = colored("aaaaccbbbb", second)
    assert (split[0], split[-1]) == (before[0], before[-1])
    assert split[4] not in before


def test_a_hundred_communities_get_a_hundred_colours():
    assert len(set(colored([f"group{at}" for at in range(100)])[1])) == 100
