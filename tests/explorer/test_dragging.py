"""A drag shows previews that are never kept, ends in the usual result, and says how many nodes moved."""

import numpy as np
import pytest

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope.search import previews
from leidenscope_explorer.study.display.appearance import appearance_of
from leidenscope_explorer.study.display.members import moved_nodes
from leidenscope_explorer.study.display.moves import last_moves
from leidenscope_explorer.study.storage.store import Stores


@pytest.fixture
def page():
    page = HeadlessPage(Stores().of(), "?example=brain").settled()
    yield page
    page.controller.close()


def hold_at(page, **values):
    page.state.update(**values, dragging=True)
    return page.until(lambda: page.state.current is not None).state.current


def test_a_drag_goes_from_previews_straight_to_what_detect_finds(page, brain):
    shown = []
    page.state.watch(lambda _: shown.append(page.state.outcome.result.found_by), "result")
    for size in (72, 70):
        assert hold_at(page, max_size=size).partition.sizes.max() <= size
    assert hold_at(page, min_size=35).partition.sizes.min() >= 35
    page.set(max_size=68, dragging=False)  # the last move may come together with the release
    assert set(shown[:-1]) == {"preview"} and shown[-1] == "thorough"
    expected = ls.detect(brain, min_size=35, max_size=68, pieces="avoid")
    assert np.array_equal(page.state.current.partition.labels, expected.labels)


def test_a_preview_is_not_pinned_saved_or_cached(page):
    preview, controller = hold_at(page, max_size=70), page.controller
    page.state.update(dragging=False)  # the thorough result only arrives once the test waits for it
    controller.pin()
    assert page.state.current is preview and page.state.result_to_keep is None and not page.state.data.pins
    for snapshot in (controller.snapshot, controller.as_shown()):
        assert [result.settings["max_size"] for result in snapshot.results] == [74]
    assert preview.dataset.cached_search({**preview.settings, "effort": "quick"}) is None


def test_a_preview_that_lags_gives_way_to_a_fresh_search(page, brain, monkeypatch):
    def in_stripes(earlier, settings, cancel):
        return ls.Partition(earlier.network, np.arange(brain.n_nodes) % 8, settings)

    monkeypatch.setattr(previews, "preview", in_stripes)
    poor = hold_at(page, max_size=70)
    page.until(lambda: page.state.current is not poor)
    fresh = ls.detect(brain, min_size=17, max_size=70, pieces="avoid", effort="quick")
    assert np.array_equal(page.state.current.partition.labels, fresh.labels)


def test_other_sliders_and_the_penalty_method_search_afresh(page):
    assert hold_at(page, resolution=1.5).found_by == "quick"
    page.set(dragging=False, method="penalty")
    assert hold_at(page, max_size=90).found_by == "quick"


def test_a_drag_goes_on_after_an_impossible_range(page):
    page.state.update(min_size=73, dragging=True)
    page.until(lambda: page.state.outcome.refusal)
    assert hold_at(page, min_size=20).found_by == "preview" and page.state.outcome.refusal is None


def test_moves_are_counted_from_the_settled_result_before_the_change(page):
    state, first = page.state, page.state.current.partition.labels
    assert last_moves(state) is None
    for size in (70, 60):
        labels = hold_at(page, max_size=size).partition.labels
        assert np.array_equal(last_moves(state), moved_nodes(first, labels))
    second = page.set(dragging=False).state.current.partition.labels
    assert np.array_equal(last_moves(state), moved_nodes(first, second))
    third = page.set(min_size=20, max_size=45).state.current.partition.labels
    assert np.array_equal(last_moves(state), moved_nodes(second, third))

    assert appearance_of(state).selected is None
    state.update(highlights_moved=True)
    assert np.array_equal(appearance_of(state).selected, moved_nodes(second, third))
    state.toggle_selection(0)
    assert np.array_equal(appearance_of(state).selected, third == 0) and not state.browser.highlights_moved
    page.controller.opener.go_to({"example": "karate"})
    page.until(lambda: state.data.dataset.network.n_nodes == 34).settled()
    assert last_moves(state) is None
