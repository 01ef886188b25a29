"""The start and the rules in the page's logic: names, the curve, the list, refusals and the address."""

from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope.settings import STEERING
from leidenscope_explorer.study.display import new_rules
from leidenscope_explorer.study.display.communities import BREACH, bound_columns, community_table
from leidenscope_explorer.study.display.departures import departures_table
from leidenscope_explorer.study.display.exact_partition import under_rules
from leidenscope_explorer.study.display.remedies import remedies
from leidenscope_explorer.study.display.rule_rows import CONFLICT, rule_marks, rule_rows, without_entries
from leidenscope_explorer.study.display.starts import StartChoice, describe_start, start_choices, start_from
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.move_curve import MoveCurve, search_curve
from leidenscope_explorer.study.state.origin import NetworkOrigin, Upload
from leidenscope_explorer.study.state.result import MeasuredResult, SearchResult
from leidenscope_explorer.study.state.search_options import exact_solver_settings
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.state.start import succession_of
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.study.worker import Task

# Four cliques of six. Each team is a clique shifted by two nodes, and the last node is in no team yet.
GRAPH = nx.connected_caveman_graph(4, 6)
TEAMS = ["North", "East", "South", "<b>West</b>"]
STAFF = pd.DataFrame(
    {
        "label": [f"P{node}" for node in GRAPH],
        "team": [TEAMS[(node + 2) % 24 // 6] for node in range(23)] + [None],
        "room": [(3, 1, 7, 4711)[node // 6] for node in GRAPH],
        "role": ["Secret lead" if node % 6 == 2 else "Member" for node in GRAPH],
        "hours": [10.5 + node for node in GRAPH],
    }
)
ONE_LEAD = (("role", "Secret lead", 1, 1),)


def staff_page(store=None):
    graph = GRAPH.copy()
    nx.set_node_attributes(graph, {node: row.dropna().to_dict() for node, row in STAFF.iterrows()})
    dataset = Dataset(ls.as_network(graph), NetworkOrigin("file", "ties.csv"))
    start = Snapshot.initial(dataset, min_size=5, max_size=7, pieces="allow")
    return HeadlessPage(store or Stores().of(), start=start).settled()


def choose(page, kind, name=""):
    options, coloring = start_from(StartChoice(kind, name), page.state, page.controller.snapshot)
    if coloring is not None:
        page.controller.keep_colors_of_start(coloring)
    return page.set(**options)


def mend(page, label):
    page.state.update(**dict(remedies(page.state))[label])
    return page.until(lambda: page.state.current).settled()


def identities(result):
    numbers_and_colors = zip(result.coloring.slots.tolist(), result.coloring.colors.tolist(), strict=True)
    return dict(zip(result.community_names(), numbers_and_colors, strict=True))


def name_by_node(result):
    names = np.array(result.community_names())[result.partition.labels]
    return pd.Series(names, result.partition.network.nodes.index).sort_index()


def listed(page):
    state = page.state
    return rule_rows(state.data.dataset, state.settings(), state.outcome.result, rule_marks(state))


def test_communities_keep_the_names_numbers_and_colours_of_the_start_however_many_nodes_move():
    page = choose(staff_page(), "column", "team")
    first = identities(page.state.current)
    assert set(first) == set(TEAMS) and page.state.value("max_moves") == "fewest"
    for max_moves in (3, None, 6):
        result = page.set(max_moves=max_moves).state.current
        assert identities(result) == first
        now = name_by_node(result)
        expected = {
            (f"P{node}", "(new)" if pd.isna(team) else team, now[node])
            for node, team in STAFF["team"].items()
            if team != now[node]
        }
        table = departures_table(result, succession_of(result.partition))
        assert set(table.itertuples(index=False)) == expected and table["name"].iloc[-1] == "P23"
        assert len(expected) - 1 == len(result.partition.moves) > 0
    page.rename(result.community_names().index("North"), "Arctic")
    assert identities(page.state.current)["Arctic"] == first["North"]
    assert page.state.current.describe().endswith("from team, at most 6 moves")


def test_low_numbers_in_a_start_are_the_numbers_of_communities_and_not_their_names():
    result = choose(staff_page(), "column", "room").state.current
    assert name_by_node(result)[::6].tolist() == ["Community 3", "Community 1", "Community 7", "Group 4711"]


def test_a_pin_passes_on_its_names_numbers_and_colours_and_equal_names_merge_nothing():
    page = staff_page()
    page.rename(0, "Twin")
    page.rename(1, "Twin")
    page.controller.pin()
    ((title, pin),) = page.state.data.pins.items()
    page.set(min_size=2, max_size=3)
    choose(page, "pin", title)
    result = page.set(min_size=5, max_size=7, max_moves=0).state.current
    for before, after in (
        (pin.coloring.slots, result.coloring.slots),
        (pin.coloring.colors, result.coloring.colors),
    ):
        assert np.array_equal(before[pin.partition.labels], after[result.partition.labels])
    assert len(set(page.state.value("start"))) == 4 and "Twin" in page.state.value("start")
    assert start_choices(page.state, page.controller.snapshot)[1] == StartChoice("pin", title)


def test_locks_follow_a_renamed_community_into_the_next_start_and_go_with_the_start():
    page = choose(staff_page(), "column", "team").set(fixed=(0, (1, "North")), apart=((0, 12),))
    page.rename(page.state.current.community_names().index("North"), "Arctic")
    assert [row.text for row in listed(page)] == ["Keep apart: P0 and P12", "Locked in Arctic: P0 and P1"]
    assert len(choose(page, "result").state.current.partition.moves) == 0
    assert page.state.value("fixed") == (0, (1, "Arctic"))
    choose(page, "nothing")
    assert page.state.values(*STEERING) == dict.fromkeys(STEERING) | {"apart": ((0, 12),)}
    assert page.state.current is not None


def test_the_start_is_scored_and_told_what_it_breaks():
    state = staff_page().state
    settings = state.settings() | {"start": "team", "together": ((0, 12),)}
    groups = [set(nodes) for nodes in STAFF.fillna("none").groupby("team").groups.values()]
    assert describe_start(state.data.dataset, settings) == [
        f"The start has 4 communities, with modularity {nx.community.modularity(GRAPH, groups):.3f}.",
        "It lacks 1 node, which may go anywhere.",
        "Not met: P0 and P12 together.",
    ]


def test_the_curve_runs_from_the_start_to_the_cliques_and_never_falls():
    state, task = staff_page().state, Task(lambda _: None, 0)
    settings = state.settings() | {"start": "team"}
    steps = MoveCurve(frozenset(search_curve(state.data.dataset.network, settings, task))).steps()
    cliques = [set(range(first, first + 6)) for first in range(0, 24, 6)]
    assert steps[0].moves == 0 and len(steps) > 3
    assert steps[-1].quality == pytest.approx(nx.community.modularity(GRAPH, cliques))
    assert np.all(np.diff(np.array(steps), axis=0) >= 0)
    impossible = settings | {"together": ((0, 1),), "apart": ((0, 1),)}
    assert list(search_curve(state.data.dataset.network, impossible, task)) == []


def test_a_conflict_is_told_in_the_pages_words_and_marked_and_each_button_works():
    page = staff_page()
    rules = {"bounds": ONE_LEAD, "together": ((6, 7), (0, 1)), "apart": ((0, 1),)}
    for label in ("Drop “P0 and P1 apart”", "Drop “P0 and P1 together”"):
        message = page.set(**rules).state.outcome.refusal.message
        assert "P0 and P1 together" in message and "'0'" not in message
        assert [(row.text, row.mark) for row in listed(page)] == [
            ("Keep together: P0 and P1", CONFLICT),
            ("Keep apart: P0 and P1", CONFLICT),
            ("Each community has exactly 1 of role: Secret lead", ""),
            ("Keep together: P6 and P7", ""),
        ]
        assert mend(page, label).state.current.partition.in_range and len(listed(page)) == 3
    # A refusal stays on show until the next result, but says nothing about other settings.
    page.set(**rules).state.update(together=((0, 1),))
    assert not rule_marks(page.state) and not any("P0" in label for label, _ in remedies(page.state))


def test_the_penalty_method_has_a_way_out_of_rules():
    page = choose(staff_page(), "column", "team").set(method="penalty")
    assert "neither a start nor rules" in page.state.outcome.refusal.message
    assert mend(page, "Use the full method").state.current.settings["start"] == "team"


def test_locked_nodes_are_grouped_and_can_be_removed_singly_or_together():
    page = choose(staff_page(), "column", "team").set(fixed=(0, 1, 2, 3, 12))
    north, south = listed(page)
    assert (north.text, south.text) == ("Locked in North: P0, P1 and 2 more", "Locked in South: P12")
    page.state.update(**without_entries(page.state, "fixed", north.parts[1].entries))
    assert page.state.value("fixed") == (0, 2, 3, 12)
    assert without_entries(page.state, "fixed", north.entries) == {"fixed": (12,)}


def test_the_table_has_head_counts_and_bounded_sums_and_marks_what_breaks_a_limit():
    state = staff_page().state
    dataset, teams = state.data.dataset, STAFF.assign(team=STAFF["team"].fillna("North"))
    limits = {"node_sizes": "hours", "min_size": 80, "max_size": 150, "locked": ((4, 5, 6, 7, 8, 9),)}
    settings = (
        state.settings() | limits | {"start": "team", "bounds": (("hours", None, 110, None), *ONE_LEAD)}
    )
    partition = ls.evaluate(dataset.network, teams["team"].to_dict(), **settings)
    found = SearchResult("thorough", settings, state.current.coloring.for_partition(partition))
    result = MeasuredResult.of(dataset, found, partition, None)
    table, hours = community_table(result).set_index("default_name"), teams.groupby("team")["hours"].sum()
    sums, leads = bound_columns(result)
    assert table["nodes"].to_dict() == Counter(teams["team"]) and set(table[leads]) == {1}
    assert table[sums].to_dict() == pytest.approx(hours.to_dict())
    assert set(table.index[table[BREACH + sums] != ""]) == set(hours.index[hours < 110]) != set()
    assert set(table.index[table[BREACH + "size"] != ""]) == set(hours.index[hours > 150]) != set()
    assert table.index[table["locked"] == "yes"].tolist() == ["East"]


def test_a_file_adds_to_the_rules_in_use_and_one_that_needs_a_start_changes_nothing():
    page = staff_page().set(together=((0, 1),), bounds=ONE_LEAD)
    state = page.state

    def changes_from(text):
        file = Upload("rules.csv", text.encode())
        return new_rules.with_added(
            state, new_rules.read_rule_file(file, state.data.dataset, state.value("start"))
        )

    changes = changes_from("together,P1,P0\ntogether,P6,P7\nbound,role,Secret lead,1,2\n")
    assert changes == {"bounds": (("role", "Secret lead", 1, 2),), "together": ((1, 0), (6, 7))}
    assert new_rules.describe_added(state.settings(), changes).startswith("The file added 1 rule and changed")
    with pytest.raises(ls.InputError, match="need a start"):
        changes_from("fixed,P0\n")
    choose(page, "column", "team")
    assert set(changes_from("locked,East\n")["locked"][0]) == set(range(4, 10))


@pytest.mark.parametrize(
    ("least", "most", "words"),
    [("", " ", "Type a least"), ("3", "2", "above the most"), ("x", "", "At least: "), ("", "1.5", "whole")],
)
def test_the_form_says_what_is_wrong_with_a_bound(least, most, words):
    with pytest.raises(ls.InputError, match=words):
        new_rules.read_bound("role", "Member", least, most)


def test_the_address_names_no_category_and_a_reload_brings_back_the_rules_and_the_colours():
    store = Stores().of()
    page = choose(choose(staff_page(store), "column", "team"), "result").set(bounds=ONE_LEAD, max_moves=5)
    assert "Secret" not in page.address and "North" not in page.address
    again = HeadlessPage(store, page.address).settled()
    assert again.state.settings() == page.state.settings()
    assert identities(again.state.current) == identities(page.state.current)


def test_a_link_whose_start_is_not_kept_here_says_so_and_still_has_a_result():
    page = choose(HeadlessPage(Stores().of(), "?example=karate").settled(), "result")
    page.set(fixed=(0,), max_moves=3, bounds=(("club", "Officer", None, 17),))
    other = HeadlessPage(Stores().of(), page.address)
    assert all(
        f"“{label}”" in other.state.outcome.message
        for label in ("Start from", "Move at most", "Locked nodes")
    )
    assert other.settled().state.current.settings["bounds"] == page.state.value("bounds")


def test_the_exact_solver_leaves_out_the_rules_and_its_partition_is_offered_only_if_it_meets_them():
    page = choose(staff_page(), "column", "team")
    assert not exact_solver_settings(page.state.settings()).keys() & set(STEERING)
    cliques = ls.evaluate(page.state.data.dataset.network, "room")
    assert under_rules(cliques, page.state.current) is None  # it moves more than the fewest
    assert set(under_rules(cliques, page.set(max_moves=20).state.current).names) == set(TEAMS)
    assert under_rules(cliques, page.set(apart=((0, 1),)).state.current) is None
