"""No limit, second server or passing error loses a user's names, on disk or in memory."""

import io
import json
import os
import zipfile
from contextlib import contextmanager
from dataclasses import replace
from queue import SimpleQueue

import pytest

import leidenscope as ls
from leidenscope_explorer.study.storage import autosave as autosaving
from leidenscope_explorer.study.storage import store as shelving
from leidenscope_explorer.study.storage.autosave import Autosave
from leidenscope_explorer.study.storage.store import Stores
from playing import FILES
from visiting import Tab, uploaded

CAVES = FILES["caves.csv"]
PATIENCE = 120


def network(number):
    return uploaded(f"{number}.csv", CAVES)


def named(snapshot, text):
    """The work with one name, as a page would leave it."""
    tab = Tab(Stores().of(), start=snapshot).settled()
    tab.rename(0, text)
    return tab.controller.snapshot


class Saver:
    """The autosave of one running server, driven one save at a time."""

    def __init__(self, folder):
        self.autosave, self.reports, self._clock = Autosave(folder), SimpleQueue(), 0
        self.autosave.report = lambda snapshot, failure: self.reports.put(failure)

    def save(self, snapshot):
        self._clock += 1
        self.autosave.save(snapshot, self._clock, soon=True)
        return self.reports.get(timeout=PATIENCE)


def kept_in(folder):
    """Each saved file's title and names, as the next start finds them."""
    autosave = Autosave(folder)
    works = [(entry.title, autosave.read(entry)) for entry in autosave.entries()]
    return sorted((title, *(name.text for name in snapshot.names.given)) for title, snapshot in works)


@contextmanager
def unreadable(folder, monkeypatch):
    """The saved files cannot be opened for a while, as when a virus scanner holds them."""
    opening = io.open

    def refusing(file, *arguments, **options):
        if str(file).startswith(str(folder)) and str(file).endswith(".leidenscope"):
            raise PermissionError(13, os.strerror(13))
        return opening(file, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(io, "open", refusing)
        yield


@pytest.mark.parametrize("servers", [2, 3])
def test_several_servers_keep_one_version_each_and_remove_nothing_else(servers, tmp_path, monkeypatch):
    monkeypatch.setattr(autosaving, "MOST_FILES", 2)
    savers, shared = [Saver(tmp_path) for _ in range(servers)], network(0)
    savers[0].save(named(network(1), "Earlier"))
    savers[0].save(network(2))
    for turn in range(4):
        for at, saver in enumerate(savers):
            assert saver.save(named(shared, f"Server {at}, turn {turn}")) == ""
    latest = [("0.csv", f"Server {at}, turn 3") for at in range(servers)]
    assert kept_in(tmp_path) == [*latest, ("1.csv", "Earlier"), ("2.csv",)]


def test_servers_that_differ_only_in_settings_make_no_copy(tmp_path, karate):
    tab = Tab(Stores().of(), "?example=karate").settled()
    tab.rename(0, "Same")
    tab.controller.pin()
    tab.controller.add_reference(ls.read_partition("club", karate), "mine.csv")
    snapshot = tab.controller.snapshot
    for seed in range(3):
        Saver(tmp_path).save(replace(snapshot, setup=snapshot.setup | {"seed": seed}))
    assert len(kept_in(tmp_path)) == 1


def as_release_0_2_saved_it(path):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["leidenscope.json"])
    del manifest["view"]["has_user_data"], manifest["view"]["other_ranges"]
    fields = {"key", "origin", "changed", "names", "pins", "precious", "touched", "adjustments"}
    assert manifest["view"]["autosave"].keys() == fields
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"leidenscope.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)


@pytest.mark.parametrize("limit", ["MOST_FILES", "MOST_BYTES"])
@pytest.mark.parametrize("is_older", [False, True])
def test_no_limit_on_the_folder_removes_names_pins_or_references(limit, is_older, tmp_path, monkeypatch):
    saver, pinning = Saver(tmp_path), Tab(Stores().of(), start=network(1)).settled()
    pinning.controller.pin()
    compared = network(2).with_reference(ls.detect(network(2).dataset.network), "groups.csv")
    for snapshot in (named(network(0), "Mine"), pinning.controller.snapshot, compared, network(3)):
        saver.save(snapshot)
    if is_older:
        for path in tmp_path.iterdir():
            as_release_0_2_saved_it(path)
    assert not saver.autosave.is_overfull()
    monkeypatch.setattr(autosaving, limit, 1)
    saver.save(network(4))
    assert kept_in(tmp_path) == [("0.csv", "Mine"), ("1.csv",), ("2.csv",), ("4.csv",)]
    assert saver.autosave.is_overfull()


def test_spare_copies_go_before_an_older_network(tmp_path, monkeypatch):
    monkeypatch.setattr(autosaving, "MOST_FILES", 3)
    saver, copied = Saver(tmp_path), network(1)
    saver.save(network(0))
    for number in range(2, 7):
        saver.save(replace(copied, key=f"{copied.key}-{number}"))
    assert kept_in(tmp_path) == [("0.csv",), ("1.csv",), ("1.csv",)]


@pytest.mark.parametrize("retry_after", [0.01, 3600], ids=["by itself", "on closing"])
def test_a_failed_save_is_tried_again(retry_after, tmp_path, monkeypatch):
    monkeypatch.setattr(autosaving, "_FIRST_RETRY", retry_after)
    (folder := tmp_path / "work").touch()
    saver = Saver(folder)
    assert "Cannot write" in saver.save(named(network(0), "Mine"))
    folder.unlink()
    if retry_after > PATIENCE:
        saver.autosave.close()
    while saver.reports.get(timeout=PATIENCE):
        continue
    assert kept_in(folder) == [("0.csv", "Mine")]


def test_a_file_is_listed_again_after_a_read_error(tmp_path, monkeypatch):
    Saver(tmp_path).save(snapshot := named(network(0), "Mine"))
    autosave = Autosave(tmp_path)
    with unreadable(tmp_path, monkeypatch):
        assert autosave.unreadable() == {snapshot.key}
    assert [entry.names for entry in autosave.entries()] == [1]


@pytest.mark.parametrize("how", ["file", "workspace", "file that was read before"])
def test_opening_a_network_during_a_read_error_does_not_replace_its_saved_work(how, tmp_path, monkeypatch):
    Saver(tmp_path).save(named(network(0), "Mine"))
    stores = Stores(autosave=Autosave(tmp_path))
    store, snapshot = stores.of(), network(0)
    if how == "file that was read before":
        store.reader(snapshot.key)()
    with unreadable(tmp_path, monkeypatch):
        store.take(store.start_with(store.apart(snapshot) if how == "workspace" else snapshot, {}))
        stores.close()
    assert ("0.csv", "Mine") in kept_in(tmp_path)


def titles_on(store):
    return sorted(entry.title for entry in store.entries() if entry.precious)


@pytest.mark.parametrize("saving", ["off", "failing", "too large"])
def test_on_ones_own_computer_memory_keeps_the_names_that_are_not_on_disk(saving, tmp_path, monkeypatch):
    monkeypatch.setattr(shelving, "_ALL_BYTES", 1.5 * network(0).bytes())
    if saving == "too large":
        monkeypatch.setattr(autosaving, "_LARGEST", 1)
    (tmp_path / "blocked").touch()
    stores = Stores(autosave=None if saving == "off" else Autosave(tmp_path / "blocked"))
    tab = Tab(stores.of(), start=network(0)).settled()
    tab.rename(0, "Mine")
    for number in (1, 2, 3):
        tab.controller.open(network(number))
    stores.close()
    assert titles_on(stores.of()) == ["0.csv", "3.csv"]


def test_a_shared_server_removes_names_last_and_only_after_a_warning(monkeypatch):
    monkeypatch.setattr(shelving, "_VISITOR_BYTES", 2.9 * network(0).bytes())
    store = Stores(is_shared=True).of("visitor")
    tab = Tab(store, start=named(network(0), "First"))

    def turn_to(snapshot):
        tab.controller.open(snapshot)
        tab.settled()
        return titles_on(store), [entry.title for entry in store.about_to_drop()]

    assert turn_to(network(1)) == (["0.csv", "1.csv"], [])
    assert turn_to(named(network(2), "Second")) == (["0.csv", "2.csv"], [])
    assert turn_to(network(3)) == (["0.csv", "2.csv", "3.csv"], ["0.csv"])
    tab.rename(0, "Third")
    assert "0.csv" in titles_on(store)
    assert turn_to(network(4)) == (["2.csv", "3.csv", "4.csv"], ["2.csv"])
