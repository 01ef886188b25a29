"""The stored workspace with a start and rules opens whole, in the library and in the page.

It holds four cliques in a ring, a0 to a4 up to d0 to d3. The work was carried over from a file that also had
d4, and that result was pinned. A further rule then put a3 and b3 together, and b2 was moved by hand.
"""

from pathlib import Path

import networkx as nx
import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.storage.loading import load_snapshot
from leidenscope_explorer.study.storage.store import Stores

PATH = Path(__file__).parents[1] / "stored" / "version-3-steered.leidenscope"
TEAMS = {"a": "Zoë's team", "b": "South", "c": "East", "d": "West"}
NODES = [f"{clique}{number}" for clique in "abcd" for number in range(5)][:-1]
STEERING = {
    "start": tuple(TEAMS[node[0]] for node in NODES),
    "max_moves": 3,
    "fixed": ("a1", ("c1", "East"), ("b2", "East"), ("c2", "East"), ("c3", "East"), ("b0", "South")),
    "locked": (("d0", "d1", "d2", "d3"),),
    "together": (("b1", "b4"), ("a3", "b3")),
    "apart": (("a2", "b2"),),
    "bounds": (("role", "Lead", 1, 1), ("hours", None, None, 200)),
}


def test_the_library_opens_it_whole():
    workspace = ls.Workspace.open(PATH)
    current, pinned = workspace.results.values()
    assert workspace.network.nodes.index.tolist() == NODES
    assert STEERING.items() <= workspace.settings.items() and STEERING.items() <= current.settings.items()
    assert (pinned.settings["max_moves"], pinned.settings["together"]) == ("fewest", (("b1", "b4"),))
    assert tuple(pinned.names[label] for label in pinned.labels) == STEERING["start"] and pinned.moves.empty
    team_of = {node: current.names[label] for node, label in zip(NODES, current.labels, strict=True)}
    moves = [[node, TEAMS[node[0]], team] for node, team in team_of.items() if team != TEAMS[node[0]]]
    assert team_of["a3"] == team_of["b3"] and team_of["b2"] == "East"
    assert current.moves.to_numpy().tolist() == moves
    assert current.broken_rules == pinned.broken_rules == ()
    graph = nx.Graph(workspace.network.edges[["source", "target"]].to_numpy().tolist())
    assert current.modularity == pytest.approx(nx.community.modularity(graph, current.communities))


def test_the_page_opens_it_whole():
    page = HeadlessPage(Stores().of(), start=load_snapshot(NetworkOrigin("file", str(PATH)))).settled()
    result, [pin] = page.state.current, page.state.data.pins.values()
    assert page.state.values(*STEERING) == STEERING and result.found_by == "edited" and result.is_by_hand
    assert result.partition.communities == ls.Workspace.open(PATH).results["current"].communities
    for each in (result, pin):
        labels = dict(zip(NODES, each.partition.labels, strict=True))
        assert (each.names[labels["a0"]], each.coloring.colors[labels["c0"]]) == ("Zoë's team", "#123456")
    assert page.controller.snapshot.carried.left == (("d4", "West"),)
