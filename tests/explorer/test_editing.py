"""Edits by hand, their repair, undo and redo, and the offer to keep the previous result."""

import io
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope_explorer.study.display import editing
from leidenscope_explorer.study.display.marks import marks_of
from leidenscope_explorer.study.state.dataset import Dataset
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.snapshot import Snapshot
from leidenscope_explorer.study.storage.autosave import Autosave
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.study.storage.workspaces import snapshot_of, workspace_of
from random_user import unmet_rules, what_is_shown

# Four cliques of five in a ring: 0 to 4 are team A, 5 to 9 team B, and so on. Each team's second is its lead.
RING = nx.ring_of_cliques(4, 5)
nx.set_node_attributes(RING, {node: "ABCD"[node // 5] for node in RING}, "team")
nx.set_node_attributes(RING, {node: "Lead" if node % 5 == 1 else "Member" for node in RING}, "role")
TEAMS = [set(range(first, first + 5)) for first in range(0, 20, 5)]


class Page(HeadlessPage):
    def __init__(self, store=None, query="", **setup):
        dataset = Dataset(ls.as_network(RING), NetworkOrigin("file", "ring"))
        start = Snapshot.initial(dataset, **{"min_size": 4, "max_size": 6} | setup)
        super().__init__(store or Stores().of(), query, start)
        self.editor = self.controller.editor
        self.settled()

    @property
    def result(self):
        return self.settled().state.current

    @property
    def report(self):
        return editing.report_on_show(self.settled().state)

    def community(self, node):
        return int(self.result.partition.labels[node])

    def members(self, node):
        return self.result.partition.communities[self.community(node)]

    def identity(self, node):
        return self.result.coloring.identity_of(self.community(node))

    def move(self, nodes, beside):
        self.editor.move(nodes, self.community(beside))


def test_a_move_shows_at_once_with_its_cost_and_later_searches_keep_it():
    page = Page(pieces="allow")
    target, before = page.identity(7), nx.community.modularity(RING, TEAMS)
    page.move([3], beside=7)
    result = page.state.current  # without waiting
    assert result.found_by == "edited" and page.members(3) == {3, *TEAMS[1]} and page.identity(3) == target
    cost = before - nx.community.modularity(RING, result.partition.communities)
    assert f"costs {cost:.3f} in modularity" in page.report.text
    # With its lock alone, the node could go home and take the name along.
    assert page.set(seed=5).result.found_by == "thorough" and page.members(3) == {3, *TEAMS[1]}


def test_a_broken_result_is_marked_and_repaired_around_the_edit():
    page = Page(min_size=5, max_size=5, start="team", max_moves="fewest", pieces="allow")
    page.move([3], beside=7)
    assert unmet_rules(page.result) == ["range"]
    assert set(marks_of(page.result).offending) == {page.community(3), page.community(0)}
    page.editor.repair()
    moves = page.result.partition.moves
    assert unmet_rules(page.result) == [] and len(moves) == 2
    assert moves.set_index("node").loc[3].tolist() == ["A", "B"]


def test_the_anchor_is_never_what_makes_a_repair_impossible():
    page = Page(bounds=(("role", "Lead", 1, 1),), pieces="allow")
    page.move([1], beside=7)  # The most central members of team B include its lead.
    assert unmet_rules(page.result) == ["bounds"]
    page.editor.repair()
    assert unmet_rules(page.result) == [] and page.members(1) == TEAMS[1] - {6} | {1}


def test_a_repair_beyond_the_limit_on_moves_offers_a_limit_that_works():
    page = Page(min_size=5, max_size=5, start="team", max_moves=1)
    page.move([3], beside=7)
    page.editor.repair()
    assert page.report.remedies["Allow 2 moves"] == {"max_moves": 2} and not page.result.partition.in_range
    page.editor.relax("Allow 2 moves", max_moves=2)
    assert unmet_rules(page.result) == [] and page.result.partition.names[page.community(3)] == "B"


def test_a_merge_keeps_the_larger_identity_and_a_split_finds_the_weakest_ties():
    page = Page(max_size=11)
    page.move([12], beside=7)
    larger = page.identity(7)
    page.rename(page.community(7), "Large")
    page.rename(page.community(0), "Small")
    page.editor.merge(page.community(0), page.community(7))
    assert page.members(0) == {12, *TEAMS[0], *TEAMS[1]} and page.identity(0) == larger
    assert page.result.names == {page.community(0): "Large"}
    page.editor.split(page.community(0))
    assert page.members(2) - {12} == TEAMS[0] and page.members(7) - {12} == TEAMS[1]


def test_a_repair_does_not_take_back_a_merge_or_a_split():
    page = Page(max_size=7)
    page.editor.merge(page.community(0), page.community(7))
    page.editor.repair()
    assert unmet_rules(page.result) == []
    assert any(each & TEAMS[0] and each & TEAMS[1] for each in page.result.partition.communities)
    page = Page()
    page.editor.split(page.community(0))
    page.settled().editor.repair()
    assert unmet_rules(page.result) == [] and len({page.community(node) for node in TEAMS[0]}) > 1


def test_a_name_and_a_colour_stay_with_a_community_that_loses_most_of_its_members():
    page = Page(min_size=1)
    identity = page.identity(0)
    page.rename(page.community(0), "First")
    page.controller.pick_color(page.result, page.community(0), "#123456")
    page.editor.move([1, 2, 3, 4], None)
    assert page.identity(0) == identity and page.result.names == {page.community(0): "First"}
    assert page.result.coloring.colors[page.community(0)] == "#123456"
    page.editor.undo()
    assert page.members(0) == TEAMS[0] and page.result.names == {page.community(0): "First"}


def test_a_rule_that_is_met_moves_nobody_and_one_that_is_not_moves_the_fewest_in_one_step():
    page = Page()
    page.move([3], beside=7)
    edited = page.result.partition.labels
    page.editor.change_rules("Add", apart=[[0, 19]])
    assert np.array_equal(page.result.partition.labels, edited)
    page.editor.keep_together([12, 17])
    assert page.community(12) == page.community(17) and "Moved 1 node" in page.report.text
    page.editor.undo()
    assert np.array_equal(page.result.partition.labels, edited) and page.state.value("together") is None


def test_with_a_limit_on_moves_a_new_rule_is_left_to_the_search():
    page = Page(start="team", max_moves="fewest")
    page.editor.lock_community(page.community(0))
    page.editor.keep_apart([12, 13])
    assert page.result.found_by == "thorough" and len(page.result.partition.moves) == 1
    assert page.report.text.startswith("Kept apart: nodes 12 and 13. That costs")


def test_an_edit_updates_the_rules_that_it_contradicts_or_says_why_not():
    page = Page(min_size=1, max_size=10, together=((2, 3),), apart=((2, 7),))
    page.editor.lock_community(page.community(7))
    with pytest.raises(ls.InputError, match="Unlock it first"):
        page.editor.keep_together([8, 12])
    page.move([3], beside=7)
    assert [set(ids) for ids in page.state.value("locked")] == [page.members(7)] == [{2, 3, *TEAMS[1]}]
    assert page.state.value("apart") is None and unmet_rules(page.result) == []
    assert "Moved along" in page.report.text and "No longer kept apart" in page.report.text
    page.editor.unlock_community(page.community(7))
    page.editor.keep_apart([2, 3])
    assert page.state.value("together") is None and unmet_rules(page.result) == []


def test_locking_and_unlocking_leaves_the_result_of_the_search():
    page = Page()
    page.editor.lock_community(0)
    assert marks_of(page.result).in_locked.tolist() == (page.result.partition.labels == 0).tolist()
    page.editor.unlock_community(0)
    assert page.result.found_by == "thorough" and not page.controller.snapshot.setup["locked"]


def test_the_rest_can_be_regrouped_freely_around_a_locked_community():
    mixed = tuple("AAAAB" + "BBBBA" + "CCCDD" + "DDDCC")
    page = Page(start=mixed, max_moves="fewest", pieces="allow")
    page.editor.lock_community(page.community(0))
    page.editor.search_again("Regroup", max_moves=None)
    assert page.result.found_by == "thorough" and page.members(0) == {0, 1, 2, 3, 9}
    assert page.members(15) == TEAMS[3]


def test_a_move_needs_no_other_lock_until_the_search_for_the_fewest_moves_is_left():
    page = Page(start="team", max_moves="fewest", pieces="allow")
    page.move([3], beside=7)
    assert page.state.value("fixed") == ((3, "B"),)
    page.editor.change_rules("No limit", max_moves=None)
    assert page.members(3) == {3, *TEAMS[1]} and page.report.text.startswith("Also locked")


def test_locked_nodes_keep_their_community_under_a_new_start_and_without_one():
    page = Page()
    page.move([3], beside=7)
    page.editor.change_rules("Start", start="team", max_moves="fewest")
    assert page.result.partition.moves.values.tolist() == [[3, "A", "B"]]
    page.editor.change_rules("Lock", fixed=[*page.state.value("fixed"), 12])
    page.settled().editor.change_rules("No start", start=None, max_moves=None)
    assert (12, "C") in page.state.value("fixed") and unmet_rules(page.result) == []


def test_one_drag_of_the_limit_on_moves_is_one_step():
    page = Page(start="team")
    page.state.update(dragging=True)
    for limit in (1, 2, 3):
        page.editor.change_rules("Move at most", max_moves=limit)
    page.state.update(dragging=False)
    page.editor.undo()
    assert page.state.value("max_moves") is None and page.state.outcome.undo_labels == ("", "Move at most")


def test_an_edited_result_outlasts_other_ranges_a_restart_and_the_workspace(tmp_path):
    stores = Stores(autosave=Autosave(tmp_path))
    page = Page(stores.of())
    page.move([3, 4], beside=7)
    edited = what_is_shown(page)
    assert page.controller.snapshot.has_user_data
    for largest in range(8, 16):
        page.set(max_size=largest)
    stores.close()
    page = Page(Stores(autosave=Autosave(tmp_path)).of(), page.address)
    assert what_is_shown(page.set(max_size=6)) == edited and not page.state.data.pins
    file = io.BytesIO()
    workspace_of(page.controller.as_shown()).save(file)
    saved = snapshot_of(ls.Workspace.open(io.BytesIO(file.getvalue())), NetworkOrigin("file", "saved"))
    assert what_is_shown(HeadlessPage(Stores().of(), start=saved)) == edited


def test_a_second_page_follows_an_edit_of_its_result_and_does_not_overwrite_it():
    store = Stores().of()
    first = Page(store)
    first.move([3, 4], beside=7)
    second = Page(store, first.address)
    first.editor.repair()
    repaired = what_is_shown(first)
    second.state.update(dragging=True)  # Letting go of a slider records the result on show.
    second.state.update(dragging=False)
    assert what_is_shown(second) == what_is_shown(first) == repaired
    second.move([12], beside=17)
    assert what_is_shown(second) != what_is_shown(first) == repaired
    assert what_is_shown(Page(store, first.address)) == repaired


def test_a_better_previous_result_is_offered_only_if_it_still_fits(monkeypatch):
    worse = ls.evaluate(RING, [node // 10 for node in RING]).labels
    search = Dataset.search

    def search_badly(dataset, options, task, remember=True):
        found = search(dataset, options, task, remember)
        is_wide = options.get("max_size", 0) >= 10
        return ls.Partition(found.network, worse, *found.internals) if is_wide else found

    monkeypatch.setattr(Dataset, "search", search_badly)
    page = Page()
    assert editing.offer_on_show(page.set(max_size=7).state) is None
    assert editing.offer_on_show(page.set(min_size=6, max_size=10).state) is None
    page.set(min_size=4, max_size=7).set(max_size=10).set(min_size=3)
    assert page.members(0) != TEAMS[0] and editing.offer_on_show(page.state) is not None
    page.editor.keep_previous()
    assert page.members(0) == TEAMS[0] and (page.result.found_by, page.result.is_by_hand) == ("edited", False)


def test_widening_the_range_in_two_steps_offers_the_edit_that_broke_it():
    page = Page()
    page.editor.merge(page.community(0), page.community(7))
    assert editing.offer_on_show(page.set(min_size=3).state) is None
    page.set(max_size=10).editor.keep_previous()
    assert (
        page.members(0) == TEAMS[0] | TEAMS[1] and page.result.is_by_hand and unmet_rules(page.result) == []
    )


@pytest.mark.parametrize("employee", ["E020", "E028", "E062"])
def test_teams_keep_their_names_when_a_free_search_follows_a_move_to_strangers(employee):
    staff = ls.read_network(Path(__file__).parents[2] / "docs/data/staff-march.xlsx", weight="Times")
    setup = {"min_size": 8, "max_size": 12, "resolution": 2, "start": "Team", "max_moves": "fewest"}
    start = Snapshot.initial(Dataset(staff, NetworkOrigin("file", "staff")), **setup)
    page = HeadlessPage(Stores().of(), start=start).settled()
    node, teams = staff.nodes.index.get_loc(employee), staff.nodes["Team"]
    page.controller.editor.move([node], page.state.current.partition.names.index("Data"))
    page.controller.editor.change_rules("No limit", max_moves=None)
    page.until(lambda: page.state.current and page.state.current.found_by == "thorough")
    result = page.state.current.partition
    assert result.names[result.labels[node]] == "Data"
    for name in ("Data", teams[employee]):
        assert teams[result.labels == result.names.index(name)].mode()[0] == name
