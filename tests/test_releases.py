"""What each release promised, as recorded from that release, still holds."""

import doctest
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.storage.loading import load_snapshot
from leidenscope_explorer.study.storage.store import Stores
from promises import promises

STORED = Path(__file__).parent / "stored"
RELEASES = sorted(path.parent.name for path in STORED.glob("*/promises.txt"))
# Promises that still hold in effect, although the signature reads differently. The default for `negative` is
# None, which drops negative weights from all but a signed `Network`. That release had no such network.
KEPT_IN_EFFECT = ["as_network(negative) is 'drop' by default"]
each_release = pytest.mark.parametrize("release", RELEASES)


def read_stored(release, name):
    return (STORED / release / name).read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def current_promises():
    return {*promises(), *KEPT_IN_EFFECT}


@each_release
def test_names_arguments_columns_and_flags_stay(release, current_promises):
    assert sorted(set(read_stored(release, "promises.txt").splitlines()) - current_promises) == []


@each_release
def test_its_program_prints_the_same(release, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    program = doctest.DocTestParser().get_doctest(read_stored(release, "program.txt"), {}, release, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(program)
    assert attempted and not failed


@each_release
def test_its_addresses_open_with_what_they_say(release):
    for address in read_stored(release, "addresses.txt").splitlines():
        page, asked = HeadlessPage(Stores().of(), address), dict(parse_qsl(address[1:]))
        state = page.until(lambda page=page: page.state.outcome.result or page.state.outcome.refusal).state
        page.controller.close()
        assert (state.outcome.message, state.outcome.refusal) == ("", None), address
        assert state.data.dataset.origin.name == asked.pop("example")
        if "reference" in asked:
            assert (state.data.reference_name or "none") == asked.pop("reference")
        asked = {name: text for name, text in asked.items() if not name.startswith("example_")}
        assert {name: str(state.value(name)) for name in asked} == asked, address


@pytest.mark.parametrize("path", sorted(STORED.glob("**/*.leidenscope")), ids=lambda path: path.name)
def test_every_stored_workspace_opens_in_the_page_with_all_its_results(path):
    snapshot, workspace = load_snapshot(NetworkOrigin("file", str(path))), ls.Workspace.open(path)
    shown = [result.partition for result in (*snapshot.results, *snapshot.pins.values())]
    shown += snapshot.references.values()
    assert snapshot.dataset.network.edges.equals(workspace.network.edges) and workspace.results
    for partition in workspace.results.values():
        assert any(partition.labels.tolist() == other.labels.tolist() for other in shown)
