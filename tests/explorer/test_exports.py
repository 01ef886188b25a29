"""What exports say about summed sizes and unassigned nodes, and that the web page keeps columns private."""

import io
import json
import re

import networkx as nx
import pandas as pd
import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope_explorer.study.display.appearance import appearance_of, scene_of
from leidenscope_explorer.study.display.exporting import result_file
from leidenscope_explorer.study.display.report.writing import COORDINATES, report_file
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.storage.store import Stores


@pytest.fixture(scope="module")
def state():
    """Two cliques and a stray pair of nodes, which stays unassigned. Size is the sum of revenue."""
    graph = nx.disjoint_union(nx.barbell_graph(5, 0), nx.path_graph(2))
    nx.set_node_attributes(graph, 1000.0, "revenue")
    origin = NetworkOrigin("file", "private/sales.csv", {"nodes": "private/customers.csv"})
    snapshot = Snapshot.initial(Dataset(ls.as_network(graph), origin))
    page = HeadlessPage(Stores().of(), start=snapshot)
    page.set(node_sizes="revenue", min_size=4000, max_size=6000, small_components="unassigned")
    page.rename(0, "Key accounts")
    return page.state


def web_page(state, *shared):
    """Return the exported web page, with these node columns added to it."""
    dataset, result = state.data.dataset, state.outcome.result
    scene, results = scene_of(state, result.node_colors()), {"Current": result.without_measures()}
    return report_file(dataset, results, state.data.reference, scene, appearance_of(state), shared).decode()


def test_the_web_page_has_each_sum_and_its_unit(state):
    html = web_page(state, "revenue")
    (result,) = json.loads(re.search('application/json">(.*?)</script>', html)[1])["results"]
    assert (result["unit"], result["sums"]) == ("Sum of revenue", ["5,000", "5,000", "2,000"])
    assert result["figures"]["Smallest to largest, sum of revenue"] == "5,000 to 5,000"


def test_the_workbook_names_the_unassigned_and_its_source(state):
    book = pd.read_excel(io.BytesIO(result_file(state.outcome.result, "", "xlsx")), None, engine="openpyxl")
    assert book["membership"][["community", "community_name"]].to_numpy()[-1].tolist() == [-1, "Unassigned"]
    recorded = dict(book["settings"].to_numpy())
    assert (recorded["source"], recorded["node_table"]) == ("sales.csv", "customers.csv")


def staff_state(secret):
    """Two teams and a loner, whose salaries, homes and grades all depend on `secret`."""
    graph = nx.disjoint_union(nx.barbell_graph(5, 0), nx.empty_graph(1))
    for node, columns in graph.nodes.items():
        value = node * secret % 11
        salary = (1100 if node < 5 else 1000) + value  # so that the first team is always the larger
        columns.update(label=f"Person {node}", salary=salary, x=value, y=node, grade=f"G{value % 2}")
    page = HeadlessPage(
        Stores().of(),
        start=Snapshot.initial(Dataset(ls.as_network(graph), NetworkOrigin("file", "staff.csv"))),
    )
    display = {"size_by": "column:salary", "color_by": "column:grade", "layout": "given"}
    return page.set(node_sizes="salary", min_size=0, max_size=6000, **display).state


@pytest.fixture(scope="module")
def two_states():
    return staff_state(3), staff_state(7)


def test_the_web_page_does_not_depend_on_columns_that_were_not_added(two_states):
    first, second = map(web_page, two_states)
    assert first == second
    assert "Person 3" in first and "salary" not in first and "grade" not in first


@pytest.mark.parametrize("column", ["salary", "grade", COORDINATES])
def test_a_column_that_was_added_is_in_the_web_page(two_states, column):
    first, second = (web_page(state, column) for state in two_states)
    assert first != second
    assert ("salary" in first) == (column == "salary")
