"""No limit, second server or passing error loses a user's names, on disk or in memory."""

import errno
import io
import json
import os
import zipfile
from contextlib import contextmanager
from dataclasses import replace
from queue import SimpleQueue

import pytest

import leidenscope as ls
from headless_page import HeadlessPage, uploaded
from leidenscope_explorer.study.storage import autosave as autosave_module
from leidenscope_explorer.study.storage import store as store_module
from leidenscope_explorer.study.storage.autosave import Autosave
from leidenscope_explorer.study.storage.store import Stores
from random_user import FILES

CAVES = FILES["caves.csv"]
TIMEOUT = 120


def numbered_file(number):
    """Return a snapshot of the same small network, uploaded under the name NUMBER.csv."""
    return uploaded(f"{number}.csv", CAVES)


def with_a_name(snapshot, text):
    """Return the snapshot as a page leaves it after the user has named one community."""
    page = HeadlessPage(Stores().of(), start=snapshot).settled()
    page.rename(0, text)
    return page.controller.snapshot


class Saver:
    """The autosave of one running server, driven one save at a time."""

    def __init__(self, folder):
        self.autosave, self.errors, self._clock = Autosave(folder), SimpleQueue(), 0
        self.autosave.on_attempt = lambda snapshot, error: self.errors.put(error)

    def save(self, snapshot):
        """Wait for one attempt to save. Return why it failed, or an empty string."""
        self._clock += 1
        self.autosave.save(snapshot, self._clock, urgent=True)
        return self.errors.get(timeout=TIMEOUT)


def saved_in(folder):
    """Return each saved file's title and names, as the next start finds them."""
    autosave = Autosave(folder)
    saved = [(entry.title, autosave.read(entry)) for entry in autosave.entries()]
    return sorted((title, *(name.text for name in snapshot.names.assignments)) for title, snapshot in saved)


@contextmanager
def unreadable(folder, monkeypatch):
    """The saved files cannot be opened for a while, as when a virus scanner holds them."""
    real_open = io.open

    def refusing_open(file, *arguments, **options):
        if str(file).startswith(str(folder)) and str(file).endswith(".leidenscope"):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        return real_open(file, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(io, "open", refusing_open)
        yield


@pytest.mark.parametrize("servers", [2, 3])
def test_several_servers_keep_one_version_each_and_remove_nothing_else(servers, tmp_path, monkeypatch):
    monkeypatch.setattr(autosave_module, "MAX_FILES", 2)
    savers, shared = [Saver(tmp_path) for _ in range(servers)], numbered_file(0)
    savers[0].save(with_a_name(numbered_file(1), "Earlier"))
    savers[0].save(numbered_file(2))
    for turn in range(4):
        for at, saver in enumerate(savers):
            assert saver.save(with_a_name(shared, f"Server {at}, turn {turn}")) == ""
    latest = [("0.csv", f"Server {at}, turn 3") for at in range(servers)]
    assert saved_in(tmp_path) == [*latest, ("1.csv", "Earlier"), ("2.csv",)]


def test_servers_that_differ_only_in_settings_make_no_copy(tmp_path, karate):
    page = HeadlessPage(Stores().of(), "?example=karate").settled()
    page.rename(0, "Same")
    page.controller.pin()
    page.controller.add_reference(ls.read_partition("club", karate), "mine.csv")
    snapshot = page.controller.snapshot
    for seed in range(3):
        Saver(tmp_path).save(replace(snapshot, setup=snapshot.setup | {"seed": seed}))
    assert len(saved_in(tmp_path)) == 1


def test_the_keys_in_a_saved_view_are_those_that_were_released(tmp_path):
    """Releases share the autosave folder and exchange workspaces, so no key may be renamed or go."""
    Saver(tmp_path).save(with_a_name(numbered_file(0), "Mine"))
    [path] = tmp_path.iterdir()
    with zipfile.ZipFile(path) as archive:
        view = json.loads(archive.read("leidenscope.json"))["view"]
    assert view.keys() == {
        *("layout", "hemisphere", "color_by", "size_by", "edges", "labels", "tab", "enlarged"),
        *("chance_effort", "chance_nulls", "selected_slot", "found_node", "sought", "zoom", "rotation"),
        *("compared_left", "compared_right", "map_measure", "other_ranges", "reference_name"),
        *("resolution_from", "resolution_chart"),
        *("results", "references", "names", "colorings", "has_user_data", "autosave"),
        *("palette_indices", "picked_colors", "named_after", "ranks_names_by_size"),
        *("community_names", "carried", "listing", "earlier_values"),
    }
    entry_keys = {"key", "origin", "changed", "names", "pins", "precious", "touched", "adjustments"}
    assert view["autosave"].keys() == entry_keys
    assert view["autosave"]["origin"] == {"kind": "file", "name": "0.csv", "options": {}}
    assert view["results"]["current"].keys() == {"stage", "settings", "slots", "palette_indices", "names"}
    assert view["names"][0].keys() == {"text", "members", "slot", "palette_index", "is_typed"}


def rewrite_as_release_0_2(path):
    """Remove from a saved file the keys that release 0.2.0 did not write."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["leidenscope.json"])
    del manifest["view"]["has_user_data"], manifest["view"]["other_ranges"], manifest["view"]["listing"]
    fields = {"key", "origin", "changed", "names", "pins", "precious", "touched", "adjustments"}
    assert manifest["view"]["autosave"].keys() == fields
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (members | {"leidenscope.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)


@pytest.mark.parametrize("limit", ["MAX_FILES", "MAX_BYTES"])
@pytest.mark.parametrize("is_older", [False, True])
def test_no_limit_on_the_folder_removes_names_pins_or_references(limit, is_older, tmp_path, monkeypatch):
    saver, pinning = Saver(tmp_path), HeadlessPage(Stores().of(), start=numbered_file(1)).settled()
    pinning.controller.pin()
    compared = numbered_file(2).with_reference(ls.detect(numbered_file(2).dataset.network), "groups.csv")
    for snapshot in (
        with_a_name(numbered_file(0), "Mine"),
        pinning.controller.snapshot,
        compared,
        numbered_file(3),
    ):
        saver.save(snapshot)
    if is_older:
        for path in tmp_path.iterdir():
            rewrite_as_release_0_2(path)
    assert not saver.autosave.is_overfull()
    monkeypatch.setattr(autosave_module, limit, 1)
    saver.save(numbered_file(4))
    assert saved_in(tmp_path) == [("0.csv", "Mine"), ("1.csv",), ("2.csv",), ("4.csv",)]
    assert saver.autosave.is_overfull()


def test_spare_copies_go_before_an_older_network(tmp_path, monkeypatch):
    monkeypatch.setattr(autosave_module, "MAX_FILES", 3)
    saver, copied = Saver(tmp_path), numbered_file(1)
    saver.save(numbered_file(0))
    for number in range(2, 7):
        saver.save(replace(copied, key=f"{copied.key}-{number}"))
    assert saved_in(tmp_path) == [("0.csv",), ("1.csv",), ("1.csv",)]


@pytest.mark.parametrize("retry_after", [0.01, 3600], ids=["by itself", "on closing"])
def test_a_failed_save_is_tried_again(retry_after, tmp_path, monkeypatch):
    monkeypatch.setattr(autosave_module, "_FIRST_RETRY", retry_after)
    (folder := tmp_path / "work").touch()
    saver = Saver(folder)
    assert "Cannot write" in saver.save(with_a_name(numbered_file(0), "Mine"))
    folder.unlink()
    if retry_after > TIMEOUT:
        saver.autosave.close()
    while saver.errors.get(timeout=TIMEOUT):
        continue
    assert saved_in(folder) == [("0.csv", "Mine")]


def test_a_file_is_listed_again_after_a_read_error(tmp_path, monkeypatch):
    Saver(tmp_path).save(snapshot := with_a_name(numbered_file(0), "Mine"))
    autosave = Autosave(tmp_path)
    with unreadable(tmp_path, monkeypatch):
        assert autosave.unreadable() == {snapshot.key}
    assert [entry.n_names for entry in autosave.entries()] == [1]


@pytest.mark.parametrize("how", ["file", "workspace", "file that was read before"])
def test_opening_a_network_during_a_read_error_does_not_replace_its_saved_work(how, tmp_path, monkeypatch):
    Saver(tmp_path).save(with_a_name(numbered_file(0), "Mine"))
    stores = Stores(autosave=Autosave(tmp_path))
    store, snapshot = stores.of(), numbered_file(0)
    if how == "file that was read before":
        store.loader_for(snapshot.key)()
    with unreadable(tmp_path, monkeypatch):
        store.acquire(
            store.start_with(store.assign_unused_key(snapshot) if how == "workspace" else snapshot, {})
        )
        stores.close()
    assert ("0.csv", "Mine") in saved_in(tmp_path)


def titles_in_store(store):
    return sorted(entry.title for entry in store.entries() if entry.has_user_data_or_network)


@pytest.mark.parametrize("saving", ["off", "failing", "too large"])
def test_on_ones_own_computer_memory_keeps_the_names_that_are_not_on_disk(saving, tmp_path, monkeypatch):
    monkeypatch.setattr(store_module, "_MAX_TOTAL_BYTES", 1.5 * numbered_file(0).estimate_bytes())
    if saving == "too large":
        monkeypatch.setattr(autosave_module, "_MAX_SNAPSHOT_BYTES", 1)
    (tmp_path / "blocked").touch()
    stores = Stores(autosave=None if saving == "off" else Autosave(tmp_path / "blocked"))
    page = HeadlessPage(stores.of(), start=numbered_file(0)).settled()
    page.rename(0, "Mine")
    for number in (1, 2, 3):
        page.controller.opener.open(numbered_file(number))
    stores.close()
    assert titles_in_store(stores.of()) == ["0.csv", "3.csv"]


def test_a_shared_server_removes_names_last_and_only_after_a_warning(monkeypatch):
    monkeypatch.setattr(store_module, "_MAX_BYTES_PER_VISITOR", 2.9 * numbered_file(0).estimate_bytes())
    store = Stores(is_shared=True).of("visitor")
    page = HeadlessPage(store, start=with_a_name(numbered_file(0), "First"))

    def open_and_list(snapshot):
        """Open a network. Return the titles that are kept, and those that the visitor is warned about."""
        page.controller.opener.open(snapshot)
        page.settled()
        return titles_in_store(store), [entry.title for entry in store.about_to_drop()]

    assert open_and_list(numbered_file(1)) == (["0.csv", "1.csv"], [])
    assert open_and_list(with_a_name(numbered_file(2), "Second")) == (["0.csv", "2.csv"], [])
    assert open_and_list(numbered_file(3)) == (["0.csv", "2.csv", "3.csv"], ["0.csv"])
    page.rename(0, "Third")
    assert "0.csv" in titles_in_store(store)
    assert open_and_list(numbered_file(4)) == (["2.csv", "3.csv", "4.csv"], ["2.csv"])
