import os
import subprocess
import sys
from urllib.parse import parse_qsl

import numpy as np
import pytest

import leidenscope as ls
from leidenscope_explorer.study import autosave as autosaving
from leidenscope_explorer.study import shelf as shelving
from leidenscope_explorer.study.autosave import Autosave
from leidenscope_explorer.study.opening import open_work
from leidenscope_explorer.study.origin import Origin
from leidenscope_explorer.study.ranges import range_for_variant
from leidenscope_explorer.study.saving import workspace_of
from leidenscope_explorer.study.shelf import Shelves
from playing import FILES, RANGES, Player, best
from visiting import Tab, uploaded

KARATE, CAVES = "?example=karate", ("caves.csv", FILES["caves.csv"])


class Computer:
    """One's own, with one tab. It also is the page that `Player` asks for."""

    def __init__(self, folder, query=KARATE):
        self.folder, self.shelves = folder, Shelves(autosave=Autosave(folder))
        self.tab = Tab(self.shelves.of(), query).settled()

    def open(self, name, content):
        self.tab.visit.open(uploaded(name, content))

    def switch(self, title):
        keys = {entry.title: entry.key for entry in self.shelves.of().entries()}
        if title in keys:
            self.tab.visit.resume(keys[title])
        else:
            self.tab.visit.open_example(
                Origin("example", "karate" if "Karate" in title else "les_miserables")
            )

    def drag(self, smallest, largest):
        for on_the_way in RANGES[:3]:
            self.tab.state.param.update(min_size=on_the_way[0], max_size=on_the_way[1], dragging=True)
            self.tab.deliver()
        self.tab.state.param.update(min_size=smallest, max_size=largest, dragging=False)

    def rename(self, community, text):
        self.tab.rename(community, text)

    def pin(self):
        self.tab.visit.pin()

    def reload(self):
        earlier, self.tab = self.tab, Tab(self.shelves.of(), self.tab.address)
        earlier.visit.close()

    def restart(self):
        self.shelves.close()
        self.shelves = Shelves(autosave=Autosave(self.folder))
        self.reload()

    def look_away_and_go_back(self):
        address = self.tab.address
        self.tab.visit.open_example(Origin("example", "ring_of_cliques", {"cliques": 4}))
        self.tab.settled().visit.go_to(dict(parse_qsl(address[1:])))
        assert self.tab.settled().address == address

    def check(self, size_range, partition, names, pins):
        state = self.tab.settled().state
        assert (state.min_size, state.max_size) == size_range and not state.message
        assert np.array_equal(state.result.partition.labels, partition.labels)
        assert names.items() <= state.result.names.items()
        assert list(state.pins) == pins
        return state.result.found.colors.tolist()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_nothing_is_lost_and_nothing_is_stale_whatever_a_user_does(seed, tmp_path):
    actions = ["open", "switch", "drag", "drag", "rename", "rename", "pin", "reload", "restart"]
    Player(Computer(tmp_path), seed).play(8 * [*actions, "look_away_and_go_back"])


@pytest.mark.slow
def test_a_study_needs_no_panel():
    code = (
        "import sys, leidenscope_explorer.study.visit; assert not {'panel', 'holoviews'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_name_follows_most_of_its_nodes_and_can_be_taken_away():
    tab = Tab(Shelves().of(), "?example=karate&min_size=17&max_size=17").settled()
    tab.rename(0, "  First ")
    members = tab.state.result.partition.communities[0]
    partition = tab.set(min_size=16, max_size=18, resolution=1.1).state.result.partition
    heir = max(range(2), key=lambda community: len(partition.communities[community] & members))
    assert tab.state.result.names == {heir: "First"}
    assert tab.set(min_size=1, max_size=5).state.result.names == {}
    tab.set(min_size=17, max_size=17, resolution=1).rename(0, "")
    assert tab.state.result.names == {}


def test_two_tabs_keep_their_own_settings_and_share_names_and_pins():
    shelf = Shelves().of()
    first, second = (Tab(shelf, KARATE).settled() for _ in range(2))
    first.rename(0, "From the first")
    second.rename(1, "From the second")
    first.visit.pin()
    second.set(min_size=3, max_size=8).visit.pin()
    for tab in (first.settled(), Tab(shelf, first.address).settled()):
        assert (tab.state.min_size, tab.state.max_size) == (15, 19)
        assert tab.state.result.community_names() == ["From the first", "From the second"]
        assert list(tab.state.pins) == ["15 to 19, resolution 1", "3 to 8, resolution 1"]


def test_a_link_and_a_lesson_open_as_asked_and_a_lesson_leaves_the_settings_alone():
    shelf = Shelves().of()
    tab = Tab(shelf, KARATE).set(min_size=3, max_size=8, resolution=2, layout="matrix")
    tab.visit.open_example(
        Origin("example", "karate"), {"min_size": 17, "lesson": "1-modularity"}, afresh=True
    )
    assert tab.settled().state.values("min_size", "resolution") == {"min_size": 17, "resolution": 1}
    assert Tab(shelf).state.values("min_size", "resolution") == {"min_size": 3, "resolution": 2}
    linked = Tab(shelf, KARATE + "&min_size=5").state
    assert (linked.min_size, linked.max_size, linked.resolution, linked.layout) == (5, 19, 1, "force")


def test_references_the_view_and_an_exact_result_outlast_a_restart(tmp_path, karate):
    computer = Computer(tmp_path, KARATE + "&min_size=5&max_size=7&method=penalty")
    tab, other = computer.tab, best("karate", 5, 7)
    for name, partition in (("private.csv", best("karate", 3, 8)), ("second.csv", other)):
        tab.visit.add_reference(partition, name)
    tab.visit.choose_reference("private.csv")
    tab.visit.adopt(other)
    view = {"tab": "Compare", "layout": "grouped", "selected_slot": 1, "compared_left": "Reference"}
    tab.set(**view)
    assert "private" not in tab.address
    computer.restart()
    state = computer.tab.settled().state
    assert state.values(*view) == view and state.references == ("club", "private.csv", "second.csv")
    assert state.result.stage == "exact" and np.array_equal(state.result.partition.labels, other.labels)
    assert state.result.ami == ls.ami(other, best("karate", 3, 8))


@pytest.mark.slow
def test_the_command_line_decides_what_opens_and_a_workspace_opens_as_saved(tmp_path):
    computer = Computer(tmp_path / "kept")
    computer.open(*CAVES)
    computer.tab.settled().rename(0, "Saved")
    origin = Origin("file", str(tmp_path / "mine.leidenscope"))
    workspace_of(computer.tab.visit.as_shown()).save(origin.name)
    for text in ("Later", "Later still"):
        computer.restart()
        shelf = computer.shelves.of()
        tab = Tab(shelf, start=shelf.start_with(shelf.apart(open_work(origin)), {})).settled()
        assert tab.state.result.names == {0: "Saved"}
        tab.rename(0, text)
    computer.restart()
    shelf = computer.shelves.of()
    kept = [shelf.reader(entry.key)().names.given[-1].text for entry in shelf.entries() if entry.names]
    assert sorted(kept) == ["Later", "Later still", "Saved"]
    start = shelf.start_with(uploaded(*CAVES), {"asked.csv": best("caves.csv", 3, 8)})
    state = Tab(shelf, start=start).settled().state
    assert (state.reference_name, state.result.names) == ("asked.csv", {0: "Saved"})
    edited = uploaded("caves.csv", CAVES[1] + "0,20\n")
    assert Tab(shelf, start=shelf.start_with(edited, {})).state.document.network is edited.document.network


def test_forgetting_removes_the_file_and_every_tab_moves_on(tmp_path):
    computer = Computer(tmp_path)
    computer.open(*CAVES)
    computer.restart()
    address, shelf = computer.tab.address, computer.shelves.of()
    assert len(list(tmp_path.glob("*.leidenscope"))) == 1
    shelf.forget(computer.tab.state.key)
    computer.tab.deliver()
    assert computer.tab.state.key == "brain"
    assert "not kept here" in Tab(shelf, address).state.message
    computer.shelves.close()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_visitors_see_only_their_own_within_bounded_memory(monkeypatch):
    size = uploaded(*CAVES).bytes()
    monkeypatch.setattr(shelving, "_VISITOR_BYTES", 3.5 * size)
    monkeypatch.setattr(shelving, "_ALL_BYTES", 8 * size)
    shelves = Shelves(is_shared=True)

    def visit(visitor, uploads):
        tab = Tab(shelves.of(visitor), KARATE)
        for number in range(uploads):
            tab.visit.open(uploaded(f"{number}.csv", CAVES[1]))
        tab.visit.close()
        return tab.address

    address = visit("modest", 1)
    curious = Tab(shelves.of("curious"), address, uploaded(*CAVES))  # the brain would nearly fill the room
    assert "not kept here" in curious.state.message
    curious.visit.close()
    visit("greedy", 12)
    assert [entry.title for entry in shelves.of("greedy").entries()] == ["11.csv", "10.csv", "9.csv"]
    assert Tab(shelves.of("modest"), address).state.document.origin.name == "0.csv"
    for number in range(20):
        visit(str(number), 1)
    assert 3 <= sum(len(shelves.of(str(number)).entries()) for number in range(20)) <= 8


def test_the_folder_is_bounded_and_a_damaged_or_foreign_file_is_never_overwritten(tmp_path, monkeypatch):
    monkeypatch.setattr(autosaving, "MOST_FILES", 3)
    computer = Computer(tmp_path)
    for number in range(5):
        computer.open(f"{number}.csv", CAVES[1])
        computer.restart()
    assert [entry.title for entry in computer.shelves.of().entries()] == ["4.csv", "3.csv", "2.csv"]
    computer.restart()
    computer.shelves.close()
    (tmp_path / f"{computer.tab.state.key}.leidenscope").write_bytes(b"cut short")
    computer.shelves = Shelves(autosave=Autosave(tmp_path))
    computer.reload()
    computer.open("4.csv", CAVES[1])
    computer.shelves.close()
    assert b"cut short" in [path.read_bytes() for path in tmp_path.iterdir()]


def test_two_running_copies_lose_neither_ones_names(tmp_path):
    computers = [Computer(tmp_path), Computer(tmp_path)]
    for computer, text in zip(computers, ("One", "Other"), strict=True):
        computer.tab.rename(0, text)
        computer.shelves.close()
    shelf = Shelves(autosave=Autosave(tmp_path)).of()
    assert {shelf.reader(entry.key)().names.given[0].text for entry in shelf.entries()} == {"One", "Other"}


def test_work_that_cannot_be_kept_says_so_until_it_is_exported(tmp_path):
    (tmp_path / "blocked").touch()
    for shelves in (Shelves(), Shelves(autosave=Autosave(tmp_path / "blocked" / "folder"))):
        tab, shelf = Tab(shelves.of(), KARATE).settled(), shelves.of()
        assert not shelves.is_at_risk()
        tab.rename(0, "Mine")
        shelves.close()
        assert shelves.is_at_risk()
        tab.visit.note_exported(tab.visit.as_shown())
        assert not shelves.is_at_risk()
    assert shelf.trouble(tab.visit.study) == f"Cannot write in {shelf.autosave.folder}: {os.strerror(20)}."


def test_a_file_that_is_opened_another_way_keeps_its_range_and_names():
    tab = Tab(Shelves().of(), KARATE)
    tab.visit.open(uploaded(*CAVES))
    tab.set(min_size=4, max_size=12).rename(2, "Mine")
    members, (header, *rows) = tab.state.result.partition.communities[2], CAVES[1].splitlines()
    tab.visit.open(uploaded("caves.csv", "\n".join([header, *reversed(rows), "0,new"])))
    result = tab.settled().state.result
    ((community, text),) = result.names.items()
    assert result.partition.network.n_nodes == 37 and (tab.state.min_size, tab.state.max_size) == (4, 12)
    assert text == "Mine" and result.partition.communities[community] - {"new"} == members


def test_the_selection_follows_the_node_that_was_found():
    tab = Tab(Shelves().of(), "?example=karate&min_size=17&max_size=17").settled()
    for node in (5, 24):
        tab.set(min_size=17, max_size=17).state.found_node = node
        tab.state.select(tab.state.result.partition.labels[node])
        assert tab.set(min_size=2, max_size=4).state.selected_nodes()[node]


def test_an_exact_partition_can_be_given_up_and_no_link_claims_it(karate):
    tab = Tab(Shelves().of(), KARATE).settled()
    searched = tab.state.result.partition
    tab.visit.adopt(ls.detect(karate, min_size=17, max_size=17))
    assert tab.state.result.stage == "exact" and "exact solver" in tab.visit.about_link()
    tab.visit.give_up_exact()
    tab.until(lambda: tab.state.result.stage == "thorough")
    assert np.array_equal(tab.state.result.partition.labels, searched.labels)
    assert "this computer only" in tab.visit.about_link() and "exact" not in tab.visit.about_link()


def test_closing_a_lesson_brings_back_ones_own_settings():
    tab = Tab(Shelves().of(), KARATE).set(min_size=3, max_size=8)
    step = {"min_size": 17, "max_size": 17, "lesson": "1-modularity"}
    tab.visit.open_example(Origin("example", "karate"), step, afresh=True)
    tab.settled().visit.close_lesson()
    assert tab.settled().state.values("min_size", "lesson") == {"min_size": 3, "lesson": ""}


def test_a_corrected_file_says_where_the_earlier_pins_are():
    ring = "".join(f"n{node},n{(node + 1) % 12}\n" for node in range(12))
    tab = Tab(Shelves().of(), start=uploaded("ring.csv", ring)).settled()
    tab.visit.pin()
    tab.visit.open(uploaded("ring.csv", ring + "n0,n5\n"))
    assert "with its 1 pin" in tab.settled().state.message
    assert "Others cannot open it" in tab.visit.about_link()


@pytest.mark.parametrize(
    ("chosen", "parameters", "kept"),
    [
        ((1, 60), {"cliques": 20}, (1, 100)),
        ((4, 11), {"cliques": 20}, (4, 11)),
        ((4, 11), {"clique_size": 10}, (2, 16)),
    ],
)
def test_an_example_with_other_parameters_keeps_the_range_where_it_still_applies(chosen, parameters, kept):
    tab = Tab(
        Shelves().of(), "?example=ring_of_cliques&example_cliques=12&min_size={}&max_size={}".format(*chosen)
    )
    variant = Origin("example", "ring_of_cliques", parameters)
    tab.visit.open_example(variant, range_for_variant(tab.state, variant))
    assert (tab.settled().state.min_size, tab.state.max_size) == kept
