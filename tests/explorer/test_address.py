"""What a page's address holds, and what it may not ask for."""

from urllib.parse import parse_qsl

import pytest

import leidenscope as ls
from headless_page import HeadlessPage, uploaded
from leidenscope_explorer.study.storage.address import read_query
from leidenscope_explorer.study.storage.store import Stores


def test_a_link_holds_an_examples_settings_and_nothing_of_a_users_file():
    link = "?example=ring_of_cliques&example_cliques=7&min_size=3&max_size=9&resolution=2.5&method=penalty"
    link += "&tab=Range+map&reference=none"
    page = HeadlessPage(Stores().of(), link)
    changes = {"min_size": 3, "max_size": 9, "resolution": 2.5, "method": "penalty", "tab": "Range map"}
    assert page.state.values(*changes) == changes and page.state.data.reference is None
    assert page.state.data.dataset.network.n_nodes == 35 and page.address == link
    page.controller.opener.open(uploaded("private.csv", "a,b\nb,c\n"))
    assert page.address.startswith("?work=") and "private" not in page.address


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
