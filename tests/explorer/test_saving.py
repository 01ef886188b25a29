from pathlib import Path

from leidenscope_explorer.study.opening import open_work
from leidenscope_explorer.study.origin import Origin
from leidenscope_explorer.study.shelf import Shelves
from visiting import Tab

STORED = Path(__file__).parents[1] / "stored"


def test_the_stored_version_1_file_brings_back_the_page():
    work = open_work(Origin("file", str(STORED / "version-1.leidenscope")))
    state = Tab(Shelves().of(), start=work).settled().state
    assert (state.min_size, state.max_size, state.reference_name) == (3, 4, "team")
    assert (state.layout, state.tab) == ("coronal", "Communities")
    assert state.pieces == "allow" and state.current and state.result.ami == 1
    assert state.result.community_names() == ["Community 0", "South & co"]
    assert state.pins["3 to 4, resolution 1"].found.slots.tolist() == [1, 0]
