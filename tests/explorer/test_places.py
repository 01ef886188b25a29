"""Communities keep their places in the page, after a reload, and in the exported web page."""

import json
import re

import numpy as np
import pytest

from headless_page import HeadlessPage
from leidenscope_explorer.study.display.appearance import appearance_of, node_colors_of, scene_of
from leidenscope_explorer.study.display.report.writing import report_file
from leidenscope_explorer.study.storage.store import Stores


def scene_in(page):
    return scene_of(page.state, node_colors_of(page.state)[1])


def web_page_result(page):
    state = page.state
    html = report_file(
        state.data.dataset, {"": state.current.without_measures()}, None, scene_in(page), appearance_of(state)
    )
    return json.loads(re.search(r'id="data"[^>]*>(.*?)</script>', html.decode(), re.S)[1])["results"][0]


def test_a_reload_and_the_web_page_show_the_same_places():
    store = Stores().of()
    page = (
        HeadlessPage(store, "?example=les_miserables&layout=grouped").settled().set(min_size=3, max_size=24)
    )
    slots, grouped = page.state.current.coloring.slots, scene_in(page)
    assert (np.diff(slots) < 0).any()  # or places by size would pass too
    assert np.array_equal(scene_in(HeadlessPage(store, page.address).settled()).points, grouped.points)

    # The web page has no discs, and shows the groups that stand in their places.
    assert scene_in(page.set(layout="discs")).groups.centres == pytest.approx(grouped.groups.centres)
    exported = web_page_result(page)
    assert np.array(exported["points"]) == pytest.approx(grouped.points, abs=1e-6)
    assert sorted(community for community, _, _ in exported["anchors"]) == list(range(len(slots)))

    assert web_page_result(page.set(community_names="hide"))["anchors"] == []
    display = HeadlessPage(Stores().of(), page.address).settled().state.display
    assert (display.layout, display.community_names) == ("discs", "hide")
