"""A workspace in the first format still brings back the whole page."""

from pathlib import Path

from headless_page import HeadlessPage
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.storage.loading import load_snapshot
from leidenscope_explorer.study.storage.store import Stores

STORED = Path(__file__).parents[1] / "stored"


def test_the_stored_version_1_file_brings_back_the_page():
    snapshot = load_snapshot(NetworkOrigin("file", str(STORED / "version-1.leidenscope")))
    state = HeadlessPage(Stores().of(), start=snapshot).settled().state
    assert (state.options.min_size, state.options.max_size, state.data.reference_name) == (3, 4, "team")
    assert (state.display.layout, state.display.tab) == ("coronal", "Communities")
    assert state.options.pieces == "allow" and state.current and state.outcome.result.ami == 1
    assert state.outcome.result.community_names() == ["Community 0", "South & co"]
    assert state.data.pins["3 to 4, resolution 1"].coloring.slots.tolist() == [1, 0]
