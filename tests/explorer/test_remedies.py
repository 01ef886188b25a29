"""Ways out of settings that have no result."""

import networkx as nx
import pandas as pd
import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope_explorer.study.display.remedies import remedies
from leidenscope_explorer.study.state import ranges
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.storage.store import Stores
from oracles import named_file

EDGES = nx.to_pandas_edgelist(nx.connected_caveman_graph(6, 6)).to_csv(index=False)
CUSTOMERS = pd.DataFrame(
    {"revenue": [1000.37 * (1 + node % 5) for node in range(36)], "region": [*"NS"] * 18}
)
WITH_GAPS = CUSTOMERS.assign(revenue=CUSTOMERS["revenue"][2:])


def customers(table):
    nodes = named_file("customers.csv", table.to_csv(index_label="id"))
    network = ls.read_network(named_file("sales.csv", EDGES), nodes=nodes)
    return Snapshot.initial(Dataset(network, NetworkOrigin("file", "sales.csv")))


def page_refused_for_gaps(store):
    """Return a page that had a result for 5 to 12 nodes, and then switched to a column with gaps."""
    page = HeadlessPage(store, start=customers(WITH_GAPS)).set(min_size=5, max_size=12)
    page.set(**ranges.convert_range(page.state.data.dataset.network, page.state.settings(), "revenue"))
    assert "no value" in page.state.outcome.refusal.message
    return page


def groups_by_name(reference):
    return dict(zip(reference.names, reference.communities, strict=True))


def test_going_back_restores_every_setting():
    page = page_refused_for_gaps(Stores().of())
    working = page.state.outcome.result.settings
    page.set(seed=3).set(**dict(remedies(page.state))["Back to 5 to 12"])
    assert page.until(lambda: not page.state.outcome.refusal).state.settings() == working
    page.set(n_communities=30).set(**dict(remedies(page.state))["Back to the last result"])
    assert page.until(lambda: not page.state.outcome.refusal).state.settings() == working


def test_counting_nodes_again_needs_no_earlier_result():
    store = Stores().of()
    page = HeadlessPage(store, page_refused_for_gaps(store).address).settled()
    remedy = ("Count nodes", {"node_sizes": None, "min_size": 5, "max_size": 12})
    assert remedy in remedies(page.state) and remedy in remedies(page.set(min_size=5, max_size=12).state)


def test_missing_sizes_can_count_as_zero():
    page = page_refused_for_gaps(Stores().of())
    assert page.state.outcome.refusal.message.endswith("Fill the gaps, or count them as 0.")
    page.set(**dict(remedies(page.state))["Count them as 0"]).until(lambda: page.state.current)
    partition = page.state.current.partition
    assert partition.sizes.sum() == pytest.approx(WITH_GAPS["revenue"].sum()) and partition.in_range


def test_a_corrected_node_table_keeps_what_still_applies():
    page = page_refused_for_gaps(Stores().of()).set(small_components="unassigned")
    state, settings = page.state, page.state.settings()
    page.controller.choose_reference("region")
    page.controller.opener.open(customers(CUSTOMERS))
    assert page.settled().state.settings() == settings
    assert state.data.reference_name == "region"
    assert state.current

    groups = "node,team\n" + "".join(f"{node},{node // 12 + 1}\n" for node in range(30))
    teams = ls.read_partition(named_file("teams.csv", groups), state.data.dataset.network)
    page.controller.add_reference(teams, "teams.csv")
    page.controller.opener.open(customers(CUSTOMERS[["region"]].reindex(range(36, -1, -1))))
    assert page.settled().state.data.dataset.network.n_nodes == 37
    assert (state.options.node_sizes, state.options.min_size, state.options.max_size) == (None, 5, 12)
    assert state.data.reference_name == "teams.csv"
    assert state.data.reference.network is state.data.dataset.network
    assert groups_by_name(state.data.reference) == groups_by_name(teams)


def test_a_maximum_of_zero_is_answered_with_a_range_and_not_with_an_option_of_the_library():
    page = HeadlessPage(Stores().of(), "?example=karate").settled().set(min_size=5, max_size=0)
    assert "max_size" not in page.state.outcome.refusal.message
    assert page.state.outcome.refusal.suggestions == ((5, 34),)
