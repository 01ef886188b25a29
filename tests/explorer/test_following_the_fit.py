"""The page follows the fitted resolution, and sets its result against plain Leiden with the same count."""

import json

import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from driving import detect
from headless_page import HeadlessPage
from leidenscope.plotting.colors import Coloring
from leidenscope_explorer.cli import main
from leidenscope_explorer.study.state.names import CommunityNames
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.study.storage.workspaces import snapshot_of, workspace_of

RING = "?example=ring_of_cliques&example_cliques=40&min_size=2&max_size=30"


def test_a_page_that_follows_ends_in_the_result_of_auto_after_each_change():
    page = HeadlessPage(Stores().of("me"), RING).settled()
    state, network = page.state, page.state.data.dataset.network
    page.until(lambda: state.fit is not None)
    assert state.options.resolution == 1 < state.fit.resolution  # it is only marked

    seen = set()
    for changes in ({"resolution_from": "fit"}, {"min_size": 15, "max_size": 60}):
        page.set(**changes)
        expected = detect(network, **state.values("min_size", "max_size"), resolution="auto")
        assert state.options.resolution == expected.resolution
        assert state.current.partition.labels.tolist() == expected.labels.tolist()
        seen.add(expected.resolution)
    assert len(seen) == 2

    state.set_resolution(0.5)
    assert page.set(min_size=2).state.options.resolution == 0.5


def test_the_address_says_auto_so_that_a_fit_adds_no_step_to_the_history():
    store = Stores().of("me")
    page = HeadlessPage(store, RING).settled()
    page.state.update(resolution_from="fit", max_size=12)
    before_the_fit = page.address
    assert "resolution=auto" in before_the_fit and page.settled().address == before_the_fit
    page.state.select(3)
    for each in (store, Stores().of("me")):  # a reload, and another visitor
        again = HeadlessPage(each, page.address).settled().state
        assert again.follows_fit and again.options.resolution == page.state.options.resolution != 1
        assert (again.selected_community is not None) == (each is store)
    page.controller.opener.go_to({"example": "ring_of_cliques", "example_cliques": "40"})
    assert not page.settled().state.follows_fit and page.state.options.resolution == 1


def test_a_workspace_keeps_the_following_and_may_ask_for_it():
    page = HeadlessPage(Stores().of("me"), RING + "&resolution=auto").settled()
    saved = workspace_of(page.controller.as_shown())
    from_a_script = ls.Workspace(
        saved.network, settings={"min_size": 2, "max_size": 30, "resolution": "auto"}
    )
    for workspace in (saved, from_a_script):
        start = snapshot_of(workspace, NetworkOrigin("file", "saved.leidenscope"))
        state = HeadlessPage(Stores().of("me"), start=start).settled().state
        assert state.follows_fit and state.options.resolution == page.state.options.resolution


def test_following_through_a_range_without_a_result_recovers():
    page = HeadlessPage(Stores().of("me"), RING + "&resolution=auto").settled()
    fitted = page.state.options.resolution
    page.state.update(min_size=150, max_size=160)
    page.until(lambda: page.state.outcome.refusal and not page.state.awaits_fit)
    page.state.update(min_size=2, max_size=30)
    page.until(lambda: page.state.outcome.refusal is None).settled()
    assert page.state.options.resolution == fitted


def test_plain_leiden_with_the_same_count_belongs_to_the_result_and_the_reference_on_show():
    page = HeadlessPage(Stores().of("me"), "?example=brain").settled()
    state = page.state
    same = page.until(lambda: state.same_count is not None).state.same_count
    assert len(same.partition.sizes) == len(state.current.partition.sizes) == 6
    assert same.ami == pytest.approx(ls.ami(same.partition, "yeo7")) and same.ami > state.current.ami
    graph = nx.from_pandas_edgelist(same.partition.network.edges)
    assert same.rescored.quality == pytest.approx(nx.community.modularity(graph, same.partition.communities))
    page.controller.choose_reference("hemisphere")
    assert state.same_count is None
    assert page.until(lambda: state.same_count is not None).state.same_count.ami < 0.1
    page.set(max_size=50).until(lambda: state.same_count is not None)
    assert len(state.same_count.partition.sizes) == len(state.current.partition.sizes) > 6


def test_the_command_says_which_resolution_it_chose(capsys):
    main(["detect", "ring_of_cliques", "--resolution", "auto", "--effort", "quick", "--json"])
    printed = capsys.readouterr()
    answer = json.loads(printed.out)
    assert answer["sizes"] == [5] * 50 and answer["resolution"] == answer["settings"]["resolution"] > 1
    assert f"Fitted resolution: {answer['resolution']:g}" in printed.err


def test_a_number_and_a_colour_outlast_a_passing_result_that_lacked_their_community():
    network = ls.as_network(nx.ring_of_cliques(14, 4))
    cliques = np.arange(56) // 4
    settled = Coloring.for_partition(ls.Partition(network, cliques))
    passing = Coloring.for_partition(ls.Partition(network, cliques // 2), settled)
    final = ls.Partition(network, np.where(np.arange(56) == 0, 13, cliques))
    coloring = CommunityNames().coloring_for(final, passing, settled)
    assert coloring.slots[final.labels][1:].tolist() == settled.slots[cliques][1:].tolist()
    assert coloring.colors[final.labels][1:].tolist() == settled.colors[cliques][1:].tolist()
