from pathlib import Path

from leidenscope_explorer.study.document import Document
from leidenscope_explorer.study.origin import Origin
from leidenscope_explorer.study.saving import restore
from leidenscope_explorer.study.state import State

STORED = Path(__file__).parents[1] / "stored"


def test_the_stored_version_1_file_brings_back_the_page():
    document, state = Document.open(Origin("file", str(STORED / "version-1.leidenscope"))), State()
    state.open(document)
    state.result, pins = restore(document, state.settings())
    assert (state.min_size, state.max_size, state.reference_name) == (3, 4, "team")
    assert (state.layout, state.tab) == ("coronal", "Communities")
    assert state.is_current and state.result.ami == 1
    assert state.result.community_names() == ["Community 0", "South & co"]
    assert pins["3 to 4, resolution 1"].found.slots.tolist() == [1, 0]
