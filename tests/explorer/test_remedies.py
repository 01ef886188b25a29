"""Ways out of settings that have no result."""

import networkx as nx
import pandas as pd
import pytest

import leidenscope as ls
from leidenscope_explorer.study.display.remedies import remedies
from leidenscope_explorer.study.state import ranges
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.origin import Origin
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.storage.store import Stores
from oracles import named_file
from visiting import Tab

EDGES = nx.to_pandas_edgelist(nx.connected_caveman_graph(6, 6)).to_csv(index=False)
CUSTOMERS = pd.DataFrame(
    {"revenue": [1000.37 * (1 + node % 5) for node in range(36)], "region": [*"NS"] * 18}
)
WITH_GAPS = CUSTOMERS.assign(revenue=CUSTOMERS["revenue"][2:])


def customers(table):
    nodes = named_file("customers.csv", table.to_csv(index_label="id"))
    network = ls.read_network(named_file("sales.csv", EDGES), nodes=nodes)
    return Snapshot.on(Dataset(network, Origin("file", "sales.csv")))


def by_revenue_with_gaps(store):
    tab = Tab(store, start=customers(WITH_GAPS)).set(min_size=5, max_size=12)
    tab.set(**ranges.converted(tab.state.data.dataset.network, tab.state.settings(), "revenue"))
    assert "no value" in tab.state.outcome.refusal.message
    return tab


def test_going_back_restores_every_setting():
    tab = by_revenue_with_gaps(Stores().of())
    working = tab.state.outcome.result.settings
    tab.set(seed=3).set(**dict(remedies(tab.state))["Back to 5 to 12"])
    assert tab.until(lambda: not tab.state.outcome.refusal).state.settings() == working
    tab.set(n_communities=30).set(**dict(remedies(tab.state))["Back to the last result"])
    assert tab.until(lambda: not tab.state.outcome.refusal).state.settings() == working


def test_counting_nodes_again_needs_no_earlier_result():
    store = Stores().of()
    tab = Tab(store, by_revenue_with_gaps(store).address).settled()
    offer = ("Count nodes", {"node_sizes": None, "min_size": 5, "max_size": 12})
    assert offer in remedies(tab.state) and offer in remedies(tab.set(min_size=5, max_size=12).state)


def test_missing_sizes_can_count_as_zero():
    tab = by_revenue_with_gaps(Stores().of())
    assert tab.state.outcome.refusal.message.endswith("Fill the gaps, or count them as 0.")
    tab.set(**dict(remedies(tab.state))["Count them as 0"]).until(lambda: tab.state.current)
    partition = tab.state.current.partition
    assert partition.sizes.sum() == pytest.approx(WITH_GAPS["revenue"].sum()) and partition.in_range


def test_a_corrected_node_table_keeps_what_still_applies():
    tab = by_revenue_with_gaps(Stores().of()).set(small_components="unassigned")
    state, settings = tab.state, tab.state.settings()
    tab.controller.choose_reference("region")
    tab.controller.open(customers(CUSTOMERS))
    assert (
        tab.settled().state.settings() == settings and state.data.reference_name == "region" and state.current
    )

    groups = "node,team\n" + "".join(f"{node},{node // 12 + 1}\n" for node in range(30))
    teams = ls.read_partition(named_file("teams.csv", groups), state.data.dataset.network)
    tab.controller.add_reference(teams, "teams.csv")
    tab.controller.open(customers(CUSTOMERS[["region"]].reindex(range(36, -1, -1))))
    assert tab.settled().state.data.dataset.network.n_nodes == 37
    assert (state.options.node_sizes, state.options.min_size, state.options.max_size) == (None, 5, 12)
    assert (
        state.data.reference_name == "teams.csv"
        and state.data.reference.network is state.data.dataset.network
    )
    assert dict(zip(state.data.reference.names, state.data.reference.communities, strict=True)) == dict(
        zip(teams.names, teams.communities, strict=True)
    )


def test_a_maximum_of_zero_is_answered_with_a_range_and_not_with_an_option_of_the_library():
    tab = Tab(Stores().of(), "?example=karate").settled().set(min_size=5, max_size=0)
    assert "max_size" not in tab.state.outcome.refusal.message
    assert tab.state.outcome.refusal.suggestions == ((5, 34),)
