"""What the page exports of a steered result: code that gives it again, the lists, and the web page."""

import csv
import io
import json
import re
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope.plotting.colors import Coloring
from leidenscope.settings import plain_value
from leidenscope_explorer.study.display.appearance import appearance_of
from leidenscope_explorer.study.display.exporting import list_file, snippet
from leidenscope_explorer.study.display.report.writing import report_file
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.result import MeasuredResult, SearchResult
from leidenscope_explorer.study.storage.loading import load_snapshot
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.study.storage.workspaces import workspace_of

DATA = Path(__file__).parents[2] / "docs" / "data"


def steered_page(path, **options):
    snapshot = replace(load_snapshot(NetworkOrigin("file", str(path))), wants_scale=False)
    plain = {name: plain_value(name, options, snapshot.dataset.network) for name in options}
    return HeadlessPage(Stores().of(), start=snapshot).set(**plain)


@pytest.fixture(scope="module")
def page():
    teams = ls.read_network(DATA / "staff-march.xlsx").nodes["Team"]
    return steered_page(
        DATA / "staff-april.xlsx",
        min_size=8,
        max_size=12,
        start=teams.replace("Web", 'O\'Web \\ "1"').to_dict(),
        max_moves=12,
        fixed={"E010": "Data"},
        locked=[teams.index[teams == "Legal"]],
        together=[["E001", "E002"]],
        apart=[["E003", "E004"]],
        bounds={"Role": {"Lead": (1, 1)}, "Hours": (None, 480)},
    )


def edited(result):
    """Return the result with one node moved by hand, so that it breaks the rule to keep two together."""
    partition, network = result.partition, result.dataset.network
    labels = {
        node: name
        for name, nodes in zip(partition.names, partition.communities, strict=True)
        for node in nodes
    }
    labels[network.nodes.index[0]] = "By hand"
    changed = ls.evaluate(network, labels, **result.settings)
    found = SearchResult("edited", result.settings, Coloring.for_partition(changed))
    return MeasuredResult.of(result.dataset, found, plain=changed, reference=None)


def assert_gives_again(result):
    code, variables = snippet(result), {}
    exec(code, variables)
    found, partition = variables["partition"], result.partition
    assert (found.labels.tolist(), found.names) == (partition.labels.tolist(), partition.names)
    assert found.moves.equals(partition.moves) and found.broken_rules == partition.broken_rules
    return code


def test_the_snippet_gives_a_steered_result_again_and_can_be_read(page, monkeypatch):
    monkeypatch.chdir(DATA)
    code = assert_gives_again(page.state.outcome.result)
    assert "bounds={'Role': {'Lead': (1, 1)}, 'Hours': (None, 480)}," in code
    assert "fixed={'E010': 'Data'}," in code and "'Legal': [" in code
    assert "Workspace" not in code and max(map(len, code.splitlines())) <= 100


def test_the_snippet_scores_an_edited_result(page, monkeypatch):
    monkeypatch.chdir(DATA)
    code = assert_gives_again(edited(page.state.outcome.result))
    assert "ls.evaluate(" in code and "ls.detect" not in code


def test_long_values_come_from_the_workspace(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.ring_of_cliques(8, 40), "ring.txt", data=False)
    start = {str(node): f"Part {(node + 1) % 320 // 40}" for node in range(320)}
    page = steered_page("ring.txt", min_size=30, max_size=50, start=start, max_moves=3)
    workspace_of(page.controller.as_shown()).save("ring_30-50.leidenscope")
    code = assert_gives_again(page.state.outcome.result)
    assert "start=saved['start']," in code and len(code) < 1000
    assert "partition = ls.Workspace.open(" in snippet(edited(page.state.outcome.result))


def test_the_moves_have_the_names_of_the_page(page):
    result = page.state.outcome.result
    renamed = replace(result, names={at: name.upper() for at, name in enumerate(result.partition.names)})
    rows = csv.DictReader(io.StringIO(list_file(renamed, "moves", "csv").decode("utf-8-sig")))
    listed = {(row["node"], row["from"], row["to"]) for row in rows if row["change"] == "move"}
    moves = result.partition.moves.itertuples(index=False)
    assert listed == {(node, origin.upper(), to.upper()) for node, origin, to in moves} != set()


def test_the_web_page_states_the_rules_and_keeps_columns_private(page):
    result = edited(page.state.outcome.result)

    def data(*shared):
        html = report_file(
            result.dataset,
            {"Edited": result.without_measures()},
            None,
            None,
            appearance_of(page.state),
            shared,
        )
        return json.loads(re.search(b'application/json">(.*?)</script>', html)[1])["results"][0]

    rules = data("Role")["rules"]
    assert {"Not met: 'E001' and 'E002' together.", "'E003' and 'E004' apart."} <= set(rules)
    assert any("'Role: Lead'" in rule for rule in rules) and rules[0].startswith("Started from given")
    assert not re.search(
        "Hours|Role|Lead|480", json.dumps([data()[key] for key in ("rules", "notes", "settings")])
    )


def test_the_list_of_moves_ends_with_those_who_have_left(page):
    content = list_file(page.state.current, "moves", "csv", [("E013", "Sales")])
    *_, last = csv.DictReader(io.StringIO(content.decode("utf-8-sig")))
    assert last == {"node": "E013", "from": "Sales", "to": "", "change": "left"}
