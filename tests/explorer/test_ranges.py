import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from leidenscope_explorer.study import ranges
from leidenscope_explorer.study.document import Document
from leidenscope_explorer.study.origin import Origin


def test_the_atlas_rule_gives_the_papers_range():
    assert ranges.of_shares(np.ones(1015), *ranges.ATLAS_SHARES) == (43, 187)


def test_the_slider_has_every_size_of_a_small_network_and_few_steps_on_a_large_one():
    assert ranges.size_steps(np.ones(34)).tolist() == list(range(1, 35))
    steps = ranges.size_steps(np.ones(100_000))
    assert (steps[0], steps[-1]) == (1, 100_000) and len(steps) <= 150


@pytest.mark.parametrize("n_nodes", [*range(1, 40), 1000])
def test_the_opening_range_can_be_met(n_nodes):
    document = Document(ls.as_network(np.zeros((n_nodes, n_nodes))), Origin("memory", ""))
    smallest, largest = document.opening["min_size"], document.opening["max_size"]
    assert any(count * smallest <= n_nodes <= count * largest for count in range(1, n_nodes + 1))


@pytest.mark.parametrize(
    ("each", "counts", "sums"),
    [
        (34238.11, (30, 80), (1_020_000, 2_740_000)),
        (34238.11, (300, 500), (10_200_000, 17_200_000)),
        (0.1, (3, 7), (0.3, 0.7)),
        (3, (5, 9), (15, 27)),
    ],
)
def test_a_range_turns_into_round_sums_that_include_it_and_back(each, counts, sums):
    graph = nx.path_graph(1000)
    nx.set_node_attributes(graph, each, "revenue")
    network, counted = (
        ls.as_network(graph),
        {"node_sizes": None, "min_size": counts[0], "max_size": counts[1]},
    )
    summed = ranges.converted(network, counted, "revenue")
    assert summed == {"node_sizes": "revenue", "min_size": sums[0], "max_size": sums[1]}
    assert ranges.converted(network, summed, None) == counted
