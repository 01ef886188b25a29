"""Size ranges: the steps of the slider, the first range, and conversion between nodes and sums."""

import io
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from leidenscope_explorer.study.state import ranges
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.groups import MeasuredRange
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.page_state import State
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.storage.workspaces import snapshot_of, workspace_of
from oracles import named_file


def test_the_atlas_rule_gives_the_papers_range():
    assert ranges.range_from_shares(np.ones(1015), *ranges.ATLAS_SHARES) == (43, 187)


def test_the_slider_has_every_size_of_a_small_network_and_few_steps_on_a_large_one():
    assert ranges.size_steps(np.ones(34)).tolist() == list(range(1, 35))
    steps = ranges.size_steps(np.ones(100_000))
    assert (steps[0], steps[-1]) == (1, 100_000) and len(steps) <= 150


@pytest.mark.parametrize("n_nodes", [*range(1, 40), 1000])
def test_the_initial_range_can_be_met(n_nodes):
    dataset = Dataset(ls.as_network(np.zeros((n_nodes, n_nodes))), NetworkOrigin("memory", ""))
    smallest, largest = dataset.initial_setup["min_size"], dataset.initial_setup["max_size"]
    assert any(count * smallest <= n_nodes <= count * largest for count in range(1, n_nodes + 1))


@pytest.mark.parametrize(
    ("revenue_per_node", "counts", "sums"),
    [
        (34238.11, (30, 80), (1_020_000, 2_740_000)),
        (34238.11, (300, 500), (10_200_000, 17_200_000)),
        (0.1, (3, 7), (0.3, 0.7)),
        (3, (5, 9), (15, 27)),
    ],
)
def test_a_range_turns_into_round_sums_that_include_it_and_back(revenue_per_node, counts, sums):
    graph = nx.path_graph(1000)
    nx.set_node_attributes(graph, revenue_per_node, "revenue")
    network = ls.as_network(graph)
    counted = {"node_sizes": None, "min_size": counts[0], "max_size": counts[1]}
    summed = ranges.convert_range(network, counted, "revenue")
    assert summed == {"node_sizes": "revenue", "min_size": sums[0], "max_size": sums[1]}
    assert ranges.convert_range(network, summed, None) == counted


@pytest.fixture(scope="module")
def customers():
    graph = nx.path_graph(2000)
    for node, columns in graph.nodes.items():
        columns.update(revenue=34238.11 + node, staff=node % 3, share=0.0007)
    return Snapshot.initial(Dataset(ls.as_network(graph), NetworkOrigin("memory", "")))


def range_after_measuring_by(state, *columns):
    """Switch the measure to each column in turn, where None counts nodes, and return the last range."""
    for column in columns:
        state.update(**ranges.changes_for_measure(state, column))
    return state.options.min_size, state.options.max_size


@pytest.mark.parametrize("detour", [["revenue"], ["staff", "share"], ["share", None, "revenue"]])
@pytest.mark.parametrize("chosen", [(None, 0, 1237), (None, 333, 1001), ("revenue", 12345.6, 7654321)])
def test_a_range_returns_with_its_measure(customers, chosen, detour):
    state = State(dataset=customers.dataset, **MeasuredRange(*chosen)._asdict())
    assert range_after_measuring_by(state, *detour, chosen[0]) == chosen[1:]


def test_each_measure_keeps_the_range_typed_for_it_and_others_follow_the_latest(customers):
    state = State(dataset=customers.dataset, min_size=10, max_size=20)
    range_after_measuring_by(state, "share", None)
    state.update(min_size=100, max_size=200)
    assert range_after_measuring_by(state, "share") == (0.07, 0.14)
    state.update(min_size=0.01234, max_size=0.5)
    assert range_after_measuring_by(state, None) == (100, 200)

    saved = io.BytesIO()
    workspace_of(replace(customers, setup=customers.setup | state.values("other_ranges"))).save(saved)
    reopened = snapshot_of(
        ls.Workspace.open(named_file("saved", saved.getvalue())), NetworkOrigin("memory", "")
    )
    state = State(dataset=reopened.dataset, **reopened.setup)
    assert range_after_measuring_by(state, "share") == (0.01234, 0.5)
