from urllib.parse import parse_qsl

import pytest

import leidenscope as ls
from leidenscope_explorer.study.address import query_of, read_query
from leidenscope_explorer.study.document import Document
from leidenscope_explorer.study.origin import Origin
from leidenscope_explorer.study.state import State


def test_a_link_holds_an_examples_settings_and_nothing_of_a_users_file(karate):
    state, origin = State(), Origin("example", "ring_of_cliques", {"cliques": 7})
    changes = {"min_size": 3, "max_size": 9, "resolution": 2.5, "method": "penalty", "tab": "Range map"}
    state.open(Document.open(origin), changes)
    assert read_query(dict(parse_qsl(query_of(state)[1:]))) == (origin, changes)
    state.open(Document.of_network(karate, Origin("file", "private.csv")))
    assert query_of(state) == ""


@pytest.mark.parametrize(
    "query",
    [
        "example=README.md",
        "example=netzschleuder:karate",
        "example=karate&min_size=-1",
        "example=karate&resolution=nan",
        "example=karate&layout=other",
        "example=ring_of_cliques&example_cliques=nan",
    ],
)
def test_a_link_can_only_name_examples_and_usable_values(query):
    with pytest.raises(ls.InputError, match="link"):
        read_query(dict(parse_qsl(query)))
