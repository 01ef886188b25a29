"""What the exports say about summed sizes and about nodes that were set aside."""

import io
import json
import re

import networkx as nx
import pandas as pd
import pytest

import leidenscope as ls
from leidenscope_explorer.page.report.writing import report_file
from leidenscope_explorer.study.document import Document
from leidenscope_explorer.study.exporting import result_file
from leidenscope_explorer.study.origin import Origin
from leidenscope_explorer.study.picture import look_of
from leidenscope_explorer.study.shelf import Shelves
from leidenscope_explorer.study.work import Work
from visiting import Tab


@pytest.fixture(scope="module")
def state():
    graph = nx.disjoint_union(nx.barbell_graph(5, 0), nx.path_graph(2))
    nx.set_node_attributes(graph, 1000.0, "revenue")
    origin = Origin("file", "private/sales.csv", {"nodes": "private/customers.csv"})
    work = Work.on(Document(ls.as_network(graph), origin))
    tab = Tab(Shelves().of(), start=work)
    tab.set(node_sizes="revenue", min_size=4000, max_size=6000, small_components="unassigned")
    tab.rename(0, "Key accounts")
    return tab.state


def test_the_web_page_has_each_sum_and_its_unit(state):
    scene = state.document.geometry.scene("grouped", "both", state.result.partition.labels, None)
    page = report_file(state.document, {"Current": state.result.bare()}, None, scene, look_of(state)).decode()
    (result,) = json.loads(re.search('application/json">(.*?)</script>', page)[1])["results"]
    assert (result["unit"], result["sums"]) == ("Sum of revenue", ["5,000", "5,000", "2,000"])
    assert result["figures"]["Smallest to largest, sum of revenue"] == "5,000 to 5,000"


def test_the_workbook_names_the_unassigned_and_its_source(state):
    book = pd.read_excel(io.BytesIO(result_file(state.result, "", "xlsx")), None, engine="openpyxl")
    assert book["membership"][["community", "community_name"]].to_numpy()[-1].tolist() == [-1, "Unassigned"]
    said = dict(book["settings"].to_numpy())
    assert (said["source"], said["node_table"]) == ("sales.csv", "customers.csv")


def test_a_withheld_column_is_not_in_the_web_page(state):
    scene = state.document.geometry.scene("grouped", "both", state.result.partition.labels, None)
    shown = (state.document, {"Current": state.result.bare()}, None, scene, look_of(state))
    assert b'"1000.0"' in report_file(*shown) and b'"1000.0"' not in report_file(*shown, withheld={"revenue"})
