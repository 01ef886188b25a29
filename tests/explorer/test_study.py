"""Whole sessions in a page without a browser: opening, naming, pinning, reloading and restarting."""

import errno
import os
import subprocess
import sys
from dataclasses import replace
from urllib.parse import parse_qsl

import numpy as np
import pytest

import leidenscope as ls
from headless_page import HeadlessPage, uploaded
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.ranges import range_for_variant
from leidenscope_explorer.study.storage import autosave as autosave_module
from leidenscope_explorer.study.storage import store as store_module
from leidenscope_explorer.study.storage.autosave import Autosave
from leidenscope_explorer.study.storage.loading import load_snapshot
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.study.storage.workspaces import workspace_of
from random_user import FILES, RANGES, RandomUser, SteeringUser, expected_partition

KARATE, CAVES = "?example=karate", ("caves.csv", FILES["caves.csv"])


class Computer:
    """A server on one's own computer, with autosave and one open page. `RandomUser` can act on it."""

    def __init__(self, folder, query=KARATE):
        self.folder, self.stores = folder, Stores(autosave=Autosave(folder))
        self.page = HeadlessPage(self.stores.of(), query).settled()

    def open(self, name, content):
        self.page.controller.opener.open(replace(uploaded(name, content), wants_scale=True))

    def switch(self, title):
        keys = {entry.title: entry.key for entry in self.stores.of().entries()}
        if title in keys:
            self.page.controller.opener.resume(keys[title])
        else:
            self.page.controller.opener.open_example(
                NetworkOrigin("example", "karate" if "Karate" in title else "les_miserables")
            )

    def drag(self, smallest, largest):
        for on_the_way in RANGES[:3]:
            self.page.state.update(min_size=on_the_way[0], max_size=on_the_way[1], dragging=True)
            self.page.run_pending()
        self.page.state.update(min_size=smallest, max_size=largest, dragging=False)

    def rename(self, community, text):
        self.page.rename(community, text)

    def pin(self):
        self.page.controller.pin()

    def reload(self):
        earlier, self.page = self.page, HeadlessPage(self.stores.of(), self.page.address)
        earlier.controller.close()

    def restart(self):
        self.stores.close()
        self.stores = Stores(autosave=Autosave(self.folder))
        self.reload()

    def open_another_and_go_back(self):
        address = self.page.address
        self.page.controller.opener.open_example(NetworkOrigin("example", "ring_of_cliques", {"cliques": 4}))
        self.page.settled().controller.opener.go_to(dict(parse_qsl(address[1:])))
        assert self.page.settled().address == address

    def check(self, size_range, partition, names, pins):
        state = self.page.settled().state
        assert (state.options.min_size, state.options.max_size) == size_range and not state.outcome.message
        assert np.array_equal(state.outcome.result.partition.labels, partition.labels)
        assert names.items() <= state.outcome.result.names.items()
        assert list(state.data.pins) == pins
        return state.outcome.result.coloring.colors.tolist()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_nothing_is_lost_and_nothing_is_stale_whatever_a_user_does(seed, tmp_path):
    actions = ["open", "switch", "drag", "drag", "rename", "rename", "pin", "reload", "restart"]
    RandomUser(Computer(tmp_path), seed).perform(8 * [*actions, "open_another_and_go_back"])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.slow
def test_rules_hold_and_edits_come_back_however_a_user_steers(seed, tmp_path):
    user = SteeringUser(Computer(tmp_path, f"{KARATE}&min_size=4&max_size=12"), seed)
    user.perform(2 * SteeringUser.ACTIONS)
    assert user.seen["edited"] and user.seen["broken"] and user.seen["thorough"]


@pytest.mark.slow
def test_a_study_needs_no_panel():
    code = (
        "import sys, leidenscope_explorer.study.controller\n"
        "assert not {'panel', 'holoviews'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_name_follows_most_of_its_nodes_and_can_be_taken_away():
    page = HeadlessPage(Stores().of(), "?example=karate&min_size=17&max_size=17").settled()
    page.rename(0, "  First ")
    members = page.state.outcome.result.partition.communities[0]
    partition = page.set(min_size=16, max_size=18, resolution=1.1).state.outcome.result.partition
    best_match = max(range(2), key=lambda community: len(partition.communities[community] & members))
    assert page.state.outcome.result.names == {best_match: "First"}
    assert page.set(min_size=1, max_size=5).state.outcome.result.names == {}
    page.set(min_size=17, max_size=17, resolution=1).rename(0, "")
    assert page.state.outcome.result.names == {}


def test_two_pages_keep_their_own_settings_and_share_names_and_pins():
    store = Stores().of()
    first, second = (HeadlessPage(store, KARATE).settled() for _ in range(2))
    first.rename(0, "From the first")
    second.rename(1, "From the second")
    first.controller.pin()
    second.set(min_size=3, max_size=8).controller.pin()
    for page in (first.settled(), HeadlessPage(store, first.address).settled()):
        assert (page.state.options.min_size, page.state.options.max_size) == (15, 19)
        assert page.state.outcome.result.community_names() == ["From the first", "From the second"]
        assert list(page.state.data.pins) == ["15 to 19, resolution 1", "3 to 8, resolution 1"]


def test_a_link_and_a_lesson_open_as_asked_and_a_lesson_leaves_the_settings_alone():
    store = Stores().of()
    page = HeadlessPage(store, KARATE).set(min_size=3, max_size=8, resolution=2, layout="matrix")
    page.controller.opener.open_example(
        NetworkOrigin("example", "karate"), {"min_size": 17, "lesson": "1-modularity"}, from_defaults=True
    )
    assert page.settled().state.values("min_size", "resolution") == {"min_size": 17, "resolution": 1}
    assert HeadlessPage(store).state.values("min_size", "resolution") == {"min_size": 3, "resolution": 2}
    linked = HeadlessPage(store, KARATE + "&min_size=5").state
    assert (linked.options.min_size, linked.options.max_size, linked.options.resolution) == (5, 19, 1)
    assert linked.display.layout == "force"


def test_references_the_view_and_an_exact_result_outlast_a_restart(tmp_path, karate):
    computer = Computer(tmp_path, KARATE + "&min_size=5&max_size=7&method=penalty")
    page, other = computer.page, expected_partition("karate", 5, 7)
    for name, partition in (("private.csv", expected_partition("karate", 3, 8)), ("second.csv", other)):
        page.controller.add_reference(partition, name)
    page.controller.choose_reference("private.csv")
    page.controller.use_exact_partition(other)
    view = {"tab": "Compare", "layout": "grouped", "selected_slot": 1, "compared_left": "Reference"}
    page.set(**view)
    assert "private" not in page.address
    computer.restart()
    state = computer.page.settled().state
    assert state.values(*view) == view and state.data.references == ("club", "private.csv", "second.csv")
    assert state.outcome.result.found_by == "exact"
    assert np.array_equal(state.outcome.result.partition.labels, other.labels)
    assert state.outcome.result.ami == ls.ami(other, expected_partition("karate", 3, 8))


@pytest.mark.slow
def test_the_command_line_decides_what_opens_and_a_workspace_opens_as_saved(tmp_path):
    computer = Computer(tmp_path / "kept")
    computer.open(*CAVES)
    computer.page.settled().rename(0, "Saved")
    origin = NetworkOrigin("file", str(tmp_path / "mine.leidenscope"))
    workspace_of(computer.page.controller.as_shown()).save(origin.name)
    for text in ("Later", "Later still"):
        computer.restart()
        store = computer.stores.of()
        page = HeadlessPage(
            store, start=store.start_with(store.assign_unused_key(load_snapshot(origin)), {})
        ).settled()
        assert page.state.outcome.result.names == {0: "Saved"}
        page.rename(0, text)
    computer.restart()
    store = computer.stores.of()
    kept = [
        store.loader_for(entry.key)().names.assignments[-1].text for entry in store.entries() if entry.n_names
    ]
    assert sorted(kept) == ["Later", "Later still", "Saved"]
    start = store.start_with(uploaded(*CAVES), {"asked.csv": expected_partition("caves.csv", 3, 8)})
    state = HeadlessPage(store, start=start).settled().state
    assert (state.data.reference_name, state.outcome.result.names) == ("asked.csv", {0: "Saved"})
    edited = uploaded("caves.csv", CAVES[1] + "0,20\n")
    assert (
        HeadlessPage(store, start=store.start_with(edited, {})).state.data.dataset.network
        is edited.dataset.network
    )


def test_forgetting_removes_the_file_and_every_page_moves_on(tmp_path):
    computer = Computer(tmp_path)
    computer.open(*CAVES)
    computer.restart()
    address, store = computer.page.address, computer.stores.of()
    assert len(list(tmp_path.glob("*.leidenscope"))) == 1
    store.forget(computer.page.state.data.key)
    computer.page.run_pending()
    assert computer.page.state.data.key == "brain"
    assert "not kept here" in HeadlessPage(store, address).state.outcome.message
    computer.stores.close()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.slow
def test_visitors_see_only_their_own_within_bounded_memory(monkeypatch):
    size = uploaded(*CAVES).estimate_bytes()
    monkeypatch.setattr(store_module, "_MAX_BYTES_PER_VISITOR", 3.5 * size)
    monkeypatch.setattr(store_module, "_MAX_TOTAL_BYTES", 8 * size)
    stores = Stores(is_shared=True)

    def upload_and_leave(visitor, uploads):
        page = HeadlessPage(stores.of(visitor), KARATE)
        for number in range(uploads):
            page.controller.opener.open(uploaded(f"{number}.csv", CAVES[1]))
        page.controller.close()
        return page.address

    address = upload_and_leave("modest", 1)
    # It starts on a small upload, as the brain would nearly fill the memory.
    curious = HeadlessPage(stores.of("curious"), address, uploaded(*CAVES))
    assert "not kept here" in curious.state.outcome.message
    curious.controller.close()
    upload_and_leave("greedy", 12)
    assert [entry.title for entry in stores.of("greedy").entries()] == ["11.csv", "10.csv", "9.csv"]
    assert HeadlessPage(stores.of("modest"), address).state.data.dataset.origin.name == "0.csv"
    for number in range(20):
        upload_and_leave(str(number), 1)
    assert 3 <= sum(len(stores.of(str(number)).entries()) for number in range(20)) <= 8


def test_the_folder_is_bounded_and_a_damaged_or_foreign_file_is_never_overwritten(tmp_path, monkeypatch):
    monkeypatch.setattr(autosave_module, "MAX_FILES", 3)
    computer = Computer(tmp_path)
    for number in range(5):
        computer.open(f"{number}.csv", CAVES[1])
        computer.restart()
    assert [entry.title for entry in computer.stores.of().entries()] == ["4.csv", "3.csv", "2.csv"]
    computer.restart()
    computer.stores.close()
    (tmp_path / f"{computer.page.state.data.key}.leidenscope").write_bytes(b"cut short")
    computer.stores = Stores(autosave=Autosave(tmp_path))
    computer.reload()
    computer.open("4.csv", CAVES[1])
    computer.stores.close()
    assert b"cut short" in [path.read_bytes() for path in tmp_path.iterdir()]


def test_two_running_copies_lose_neither_ones_names(tmp_path):
    computers = [Computer(tmp_path), Computer(tmp_path)]
    for computer, text in zip(computers, ("One", "Other"), strict=True):
        computer.page.rename(0, text)
        computer.stores.close()
    store = Stores(autosave=Autosave(tmp_path)).of()
    assert {store.loader_for(entry.key)().names.assignments[0].text for entry in store.entries()} == {
        "One",
        "Other",
    }


def test_work_that_cannot_be_kept_says_so_until_it_is_exported(tmp_path):
    (tmp_path / "blocked").touch()
    for stores in (Stores(), Stores(autosave=Autosave(tmp_path / "blocked" / "folder"))):
        page, store = HeadlessPage(stores.of(), KARATE).settled(), stores.of()
        assert not stores.is_at_risk()
        page.rename(0, "Mine")
        stores.close()
        assert stores.is_at_risk()
        page.controller.note_exported(page.controller.as_shown())
        assert not stores.is_at_risk()
    reason = store.why_not_kept(page.controller.study)
    assert reason == f"Cannot write in {store.autosave.folder}: {os.strerror(errno.ENOTDIR)}."


def test_a_file_that_is_opened_another_way_keeps_its_range_and_names():
    page = HeadlessPage(Stores().of(), KARATE)
    page.controller.opener.open(uploaded(*CAVES))
    page.set(min_size=4, max_size=12).rename(2, "Mine")
    members, (header, *rows) = page.state.outcome.result.partition.communities[2], CAVES[1].splitlines()
    page.controller.opener.open(uploaded("caves.csv", "\n".join([header, *reversed(rows), "0,new"])))
    result = page.settled().state.outcome.result
    ((community, text),) = result.names.items()
    assert result.partition.network.n_nodes == 37
    assert (page.state.options.min_size, page.state.options.max_size) == (4, 12)
    assert text == "Mine" and result.partition.communities[community] - {"new"} == members


def test_the_selection_follows_the_node_that_was_found():
    page = HeadlessPage(Stores().of(), "?example=karate&min_size=17&max_size=17").settled()
    for node in (5, 24):
        page.set(min_size=17, max_size=17).state.details.found_node = node
        page.state.select(page.state.outcome.result.partition.labels[node])
        assert page.set(min_size=2, max_size=4).state.selected_nodes()[node]


def test_an_exact_partition_can_be_given_up_and_no_link_claims_it(karate):
    page = HeadlessPage(Stores().of(), KARATE).settled()
    by_search = page.state.outcome.result.partition
    page.controller.use_exact_partition(ls.detect(karate, min_size=17, max_size=17))
    assert page.state.outcome.result.found_by == "exact" and "exact solver" in page.controller.describe_link()
    page.controller.discard_exact_partition()
    page.until(lambda: page.state.outcome.result.found_by == "thorough")
    assert np.array_equal(page.state.outcome.result.partition.labels, by_search.labels)
    assert (
        "this computer only" in page.controller.describe_link()
        and "exact" not in page.controller.describe_link()
    )


def test_closing_a_lesson_brings_back_ones_own_settings():
    page = HeadlessPage(Stores().of(), KARATE).set(min_size=3, max_size=8)
    step = {"min_size": 17, "max_size": 17, "lesson": "1-modularity"}
    page.controller.opener.open_example(NetworkOrigin("example", "karate"), step, from_defaults=True)
    page.settled().controller.close_lesson()
    assert page.settled().state.values("min_size", "lesson") == {"min_size": 3, "lesson": ""}


def test_a_corrected_file_says_where_the_earlier_pins_are():
    ring = "".join(f"n{node},n{(node + 1) % 12}\n" for node in range(12))
    page = HeadlessPage(Stores().of(), start=uploaded("ring.csv", ring)).settled()
    page.controller.pin()
    page.controller.opener.open(uploaded("ring.csv", ring + "n0,n5\n"))
    assert "with its 1 pin" in page.settled().state.outcome.message
    assert "Others cannot open it" in page.controller.describe_link()


@pytest.mark.parametrize(
    ("chosen", "parameters", "kept"),
    [
        ((1, 60), {"cliques": 20}, (1, 100)),
        ((4, 11), {"cliques": 20}, (4, 11)),
        ((4, 11), {"clique_size": 10}, (2, 16)),
    ],
)
def test_an_example_with_other_parameters_keeps_the_range_where_it_still_applies(chosen, parameters, kept):
    page = HeadlessPage(
        Stores().of(), "?example=ring_of_cliques&example_cliques=12&min_size={}&max_size={}".format(*chosen)
    )
    variant = NetworkOrigin("example", "ring_of_cliques", parameters)
    page.controller.opener.open_example(variant, range_for_variant(page.state, variant))
    assert (page.settled().state.options.min_size, page.state.options.max_size) == kept
