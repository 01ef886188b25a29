"""A community has one number, name and colour: from result to result, in saved work and in every export."""

import io
import json
import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from headless_page import HeadlessPage, uploaded
from leidenscope.partition import Partition
from leidenscope.plotting.colors import Coloring, palette
from leidenscope.plotting.node_colors import NodeColors
from leidenscope_explorer.study.display.appearance import appearance_of
from leidenscope_explorer.study.display.communities import community_table
from leidenscope_explorer.study.display.exporting import result_file, snippet
from leidenscope_explorer.study.display.members import moves_table
from leidenscope_explorer.study.display.report.writing import report_file
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.storage.autosave import Autosave
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.study.storage.workspaces import snapshot_of, workspace_of

PICKED = "#123456"
# Cliques of 8, 6 and 5 nodes in a row. A maximum of 6 splits the first, so that the second is the largest.
CLIQUES = nx.disjoint_union_all(map(nx.complete_graph, (8, 6, 5)))
CLIQUES.add_edges_from([(7, 8), (13, 14)])
EDGES = nx.to_pandas_edgelist(CLIQUES).to_csv(index=False)
WHOLE, SPLIT = {"min_size": 3, "max_size": 10}, {"min_size": 3, "max_size": 6}
IN_SECOND, IN_THIRD = 10, 18


def cliques_page(stores=None):
    return HeadlessPage((stores or Stores()).of(), start=uploaded("cliques.csv", EDGES)).set(**WHOLE)


def by_node(result):
    """Return the number and the colour of each node's community."""
    labels = result.partition.labels
    return list(zip(result.coloring.slots[labels].tolist(), result.coloring.colors[labels], strict=True))


def pick(page, node, color):
    result = page.state.outcome.result
    page.controller.pick_color(result, int(result.partition.labels[node]), color)


def reopened(snapshot, **view):
    """Return a page on the exported workspace, in which these entries of the view are replaced."""
    stream = io.BytesIO()
    workspace_of(snapshot, **view).save(stream)
    start = snapshot_of(ls.Workspace.open(io.BytesIO(stream.getvalue())), NetworkOrigin("workspace", "w"))
    return HeadlessPage(Stores().of(), start=start).settled()


def test_every_export_has_the_numbers_and_colours_of_the_page():
    graph = CLIQUES.copy()
    nx.set_node_attributes(graph, {node: {"x": node, "y": node % 3, "z": node % 2} for node in graph})
    start = Snapshot.initial(Dataset(ls.as_network(graph), NetworkOrigin("memory", "cliques")), **WHOLE)
    page = HeadlessPage(Stores().of(), start=start).settled()
    assert "The library numbers" not in snippet(page.state.outcome.result)
    pick(page, IN_SECOND, PICKED)
    result = page.set(**SPLIT).state.outcome.result
    numbers, colors = map(list, zip(*by_node(result), strict=True))
    assert (result.partition.labels[IN_SECOND], numbers[IN_SECOND], colors[IN_SECOND]) == (0, 1, PICKED)
    assert community_table(result).loc[0, ["number", "default_name"]].tolist() == [1, "Community 1"]

    def exported(format):
        return io.BytesIO(result_file(result, "", format))

    assert pd.read_csv(exported("csv"))["community"].tolist() == numbers
    book = pd.read_excel(exported("xlsx"), None, engine="openpyxl")
    assert book["membership"]["community"].tolist() == numbers
    assert book["communities"]["nodes"].tolist() == np.bincount(numbers).tolist()
    assert (np.loadtxt(exported("clu"), skiprows=1) - 1).tolist() == numbers
    assert (np.loadtxt(exported("node"), usecols=3) - 1).tolist() == numbers
    for nodes in (nx.read_graphml(exported("graphml")).nodes, nx.read_gexf(exported("gexf")).nodes):
        assert [(each["community"], each["color"]) for each in nodes.values()] == by_node(result)
    assert f"from the largest are {', '.join(map(str, result.coloring.slots))}." in snippet(result)


def test_a_pin_has_the_same_numbers_and_colours_in_the_web_page():
    page = cliques_page()
    page.controller.pin()
    pick(page.set(**SPLIT), IN_THIRD, PICKED)
    state = page.state
    results = {"Current": state.outcome.result.without_measures(), **state.data.pins}
    html = report_file(state.data.dataset, results, None, None, appearance_of(state)).decode()
    for shown in json.loads(re.search('application/json">(.*?)</script>', html)[1])["results"]:
        community = shown["labels"][IN_THIRD]
        assert (shown["names"][community], shown["colors"][community]) == ("Community 2", PICKED)


def test_numbers_and_picked_colours_survive_a_restart_and_a_workspace(tmp_path):
    stores = Stores(autosave=Autosave(tmp_path))
    page = cliques_page(stores)
    whole = by_node(page.state.outcome.result)
    pick(page.set(**SPLIT), IN_SECOND, PICKED)
    split = by_node(page.state.outcome.result)
    assert page.controller.snapshot.has_user_data and split[IN_SECOND] == (1, PICKED)
    stores.close()
    stores = Stores(autosave=Autosave(tmp_path))
    for later in (HeadlessPage(stores.of(), page.address).settled(), reopened(page.controller.as_shown())):
        assert by_node(later.state.outcome.result) == split
        assert by_node(later.set(**WHOLE).state.outcome.result)[IN_SECOND] == (1, PICKED)
        pick(later, IN_SECOND, "")
        assert by_node(later.state.outcome.result) == whole and not later.controller.snapshot.has_user_data
    stores.close()


def test_a_picked_colour_reaches_another_tab_and_an_edited_file():
    stores = Stores()
    page = cliques_page(stores)
    other = HeadlessPage(stores.of(), page.address).settled()
    pick(page, IN_THIRD, PICKED)
    other.run_pending()
    result = other.state.outcome.result
    assert by_node(result)[IN_THIRD][1] == PICKED and PICKED in result.plain.colors
    page.controller.opener.open(uploaded("cliques.csv", EDGES + "18,19\n"))
    assert by_node(page.settled().state.outcome.result)[19][1] == PICKED


@pytest.mark.parametrize("color", ["red", "#12345", "#123456\n", "#123456;background:url(x)", 7, None])
def test_what_is_not_plainly_a_colour_is_not_taken(color):
    page = cliques_page()
    stored = [{"color": color, "members": list(range(8))}]
    result = reopened(page.controller.as_shown(), picked_colors=stored).state.outcome.result
    assert by_node(result) == by_node(page.state.outcome.result)
    if color:
        with pytest.raises(ls.InputError, match="#rrggbb"):
            pick(page, 0, color)


@pytest.mark.parametrize("slots", [[0, 0, 1], [0, 1, 2**60], [[0, 1, 2]]])
def test_stored_numbers_that_cannot_be_are_replaced(slots):
    page = reopened(cliques_page().controller.as_shown(), results={"current": {"slots": slots}}, colorings={})
    assert page.state.outcome.result.coloring.slots.tolist() == [0, 1, 2]


def test_in_work_of_earlier_releases_a_slot_still_gives_the_colour():
    snapshot = cliques_page().controller.as_shown()
    name = {"text": "Mine", "members": list(range(8)), "slot": 12}
    older = {"results": {"current": {"slots": [12, 0, 4]}}, "names": [name], "palette_indices": {}}
    state = reopened(snapshot, **older, selected_slot=4).state
    assert state.outcome.result.coloring.colors.tolist() == palette()[[12, 0, 4]].tolist()
    assert state.outcome.result.names == {0: "Mine"} and state.selected_community == 2


def test_communities_of_one_group_do_not_swap_names_except_as_earlier_releases_saved_them():
    page = cliques_page()
    everyone = Partition(page.state.data.dataset.network, np.zeros(len(CLIQUES), int), names=["Team"])
    page.controller.add_reference(everyone, "teams")
    page.controller.name_after_reference()
    assert page.state.outcome.result.names[1] == "Team 2"
    assert page.set(**SPLIT).state.outcome.result.names[0] == "Team 2"  # the same clique, now the largest
    workspace = workspace_of(page.controller.as_shown())
    for expected in ("Team 2", "Team 1"):
        snapshot = snapshot_of(workspace, NetworkOrigin("workspace", "w"))
        assert snapshot.names.applied_to(snapshot.results[0]).names[0] == expected
        view = {key: value for key, value in workspace.view.items() if key != "ranks_names_by_size"}
        workspace = replace(workspace, view=view)


def test_the_first_screen_has_names_that_are_not_the_users_work():
    page = HeadlessPage(Stores().of()).settled()
    result, snapshot = page.state.outcome.result, page.controller.snapshot
    legend = [result.node_colors().caption(community) for community in range(len(result.partition.sizes))]
    assert {"Visual", "Somatomotor"} <= set(legend)
    assert result.coloring.slots.tolist() == list(range(len(legend)))
    assert not (snapshot.has_user_data or snapshot.is_modified)
    assert reopened(page.controller.as_shown()).state.outcome.result.community_names() == legend
    page.rename(legend.index("Visual"), "Sight")
    assert page.state.outcome.result.community_names() == [name.replace("Visual", "Sight") for name in legend]
    page.rename(legend.index("Visual"), "")
    assert page.state.outcome.result.community_names() == legend


def test_the_first_final_result_is_numbered_by_size_unless_the_quick_one_is_in_use():
    page = cliques_page()
    result, fresh = page.state.outcome.result, uploaded("cliques.csv", EDGES)
    result = result.with_coloring(replace(result.coloring, slots=np.array([2, 0, 1])))
    assert fresh.ready_to_show(result).coloring.slots.tolist() == [0, 1, 2]
    selected = replace(fresh, setup={**fresh.setup, "selected_slot": 2})
    for used in (selected, fresh.with_pin(result), page.controller.snapshot):
        assert used.ready_to_show(result).coloring.slots.tolist() == [2, 0, 1]


def test_compare_lists_only_nodes_whose_community_reads_differently():
    network, rng = ls.as_network(nx.path_graph(300)), np.random.default_rng(0)
    labels = np.arange(300) // 10
    left = Coloring.for_partition(Partition(network, labels))
    moved = rng.choice(300, 40, replace=False)
    labels[moved] = (labels[moved] + rng.integers(1, 30, 40)) % 30
    right = left.counterpart(Partition(network, labels))
    dataset = Dataset(network, NetworkOrigin("memory", ""))
    for names in ({}, dict.fromkeys(range(30), "Default")):
        table = moves_table(
            dataset, [NodeColors.numbered(side, "Community", names) for side in (left, right)]
        )
        assert sorted(table.index) == sorted(moved) and (table["from"] != table["to"]).all()
        assert table["to"].str.extract(r"(\d+)")[0].astype(int).tolist() == labels[table.index].tolist()
