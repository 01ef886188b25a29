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
