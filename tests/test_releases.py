"""What each release promised, as recorded from that release, still holds."""

import doctest
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

import leidenscope as ls
from leidenscope_explorer.study.state.origin import Origin
from leidenscope_explorer.study.storage.opening import open_snapshot
from leidenscope_explorer.study.storage.store import Stores
from promises import promises
from visiting import Tab

STORED = Path(__file__).parent / "stored"
RELEASES = sorted(path.parent.name for path in STORED.glob("*/promises.txt"))
# The default is None, which drops them from all but a signed `Network`. That release had no such network.
SAID_OTHERWISE = ["as_network(negative) is 'drop' by default"]
each_release = pytest.mark.parametrize("release", RELEASES)


def stored(release, name):
    return (STORED / release / name).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def kept():
    return {*promises(), *SAID_OTHERWISE}


@each_release
def test_names_arguments_columns_and_flags_stay(release, kept):
    assert sorted(set(stored(release, "promises.txt").splitlines()) - kept) == []


@each_release
def test_its_program_prints_the_same(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program = doctest.DocTestParser().get_doctest(stored(release, "program.txt"), {}, release, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(program)
    assert attempted and not failed


@each_release
def test_its_addresses_open_with_what_they_say(release):
    for address in stored(release, "addresses.txt").splitlines():
        tab, asked = Tab(Stores().of(), address), dict(parse_qsl(address[1:]))
        state = tab.until(lambda tab=tab: tab.state.outcome.result or tab.state.outcome.refusal).state
        tab.controller.close()
        assert (state.outcome.message, state.outcome.refusal) == ("", None), address
        assert state.data.dataset.origin.name == asked.pop("example")
        if "reference" in asked:
            assert (state.data.reference_name or "none") == asked.pop("reference")
        asked = {name: text for name, text in asked.items() if not name.startswith("example_")}
        assert {name: str(state.value(name)) for name in asked} == asked, address


@pytest.mark.parametrize("path", sorted(STORED.glob("**/*.leidenscope")), ids=lambda path: path.name)
def test_every_stored_workspace_opens_in_the_page_with_all_its_results(path):
    snapshot, workspace = open_snapshot(Origin("file", str(path))), ls.Workspace.open(path)
    shown = [found.partition for found in (*snapshot.results, *snapshot.pins.values())] + [
        *snapshot.references.values()
    ]
    assert snapshot.dataset.network.edges.equals(workspace.network.edges) and workspace.results
    for partition in workspace.results.values():
        assert any(partition.labels.tolist() == other.labels.tolist() for other in shown)
