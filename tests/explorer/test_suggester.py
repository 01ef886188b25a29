"""The scales in the page: where a new network starts, what may not be overridden, and the map's grid."""

import io
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls
from headless_page import HeadlessPage
from leidenscope_explorer.cli import main
from leidenscope_explorer.study.state.map_grid import MapGrid
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.storage.loading import load_snapshot
from leidenscope_explorer.study.storage.store import Stores

RULE_OF_THUMB = (4, 30, 1)  # for 60 nodes


def written(graph, path):
    nx.to_pandas_edgelist(graph).to_csv(path, index=False)
    return str(path)


@pytest.fixture
def ring(tmp_path):
    return written(nx.ring_of_cliques(12, 5), tmp_path / "ring.csv")


@pytest.fixture
def noise(tmp_path):
    return written(nx.random_regular_graph(6, 60, seed=1), tmp_path / "noise.csv")


def opened(path, store=None, query=""):
    return HeadlessPage(store or Stores().of(), query, load_snapshot(NetworkOrigin("file", path)))


def chosen(page):
    return tuple(page.state.values("min_size", "max_size", "resolution").values())


def best_of(path):
    return tuple(ls.suggest_ranges(ls.read_network(path)).iloc[0, :3])


def test_a_new_file_is_shown_at_once_and_then_moves_to_its_best_scale(ring):
    page = opened(ring)
    page.until(lambda: page.state.outcome.result)
    assert chosen(page) == RULE_OF_THUMB and "Looking" in page.state.outcome.start_note
    assert chosen(page.settled()) == best_of(ring)
    assert page.state.current.partition.sizes.tolist() == [5] * 12
    assert page.state.outcome.start_note.startswith("Started at 4 to 7")
    assert not page.controller.snapshot.is_modified
    assert chosen(opened(ring, page.controller.store, page.address).settled()) == best_of(ring)
    assert page.set(max_size=9).state.outcome.start_note == ""


def test_a_file_without_structure_keeps_the_rule_of_thumb_and_says_so(noise):
    page = opened(noise).settled()
    assert chosen(page) == RULE_OF_THUMB and page.state.outcome.scales == ()
    assert "stands out from chance" in page.state.outcome.start_note and "min_size=4" in page.address


def test_a_choice_made_meanwhile_stays_also_when_the_file_is_opened_again(ring):
    page = opened(ring)
    page.controller.suggester.request()
    page.set(max_size=20).until(lambda: page.state.outcome.scales)
    assert chosen(page) == (4, 20, 1) and page.state.outcome.start_note == ""
    assert chosen(opened(ring, page.controller.store).settled()) == (4, 20, 1)


def test_an_address_keeps_its_range_and_means_resolution_one(ring):
    key = load_snapshot(NetworkOrigin("file", ring)).key
    assert chosen(opened(ring, query=f"?work={key}&min_size=4&max_size=30").settled()) == RULE_OF_THUMB


def test_a_reload_during_the_wait_goes_on_waiting(ring):
    first = opened(ring)
    first.controller.close()
    assert chosen(opened(ring, first.controller.store, first.address).settled()) == best_of(ring)


def test_an_example_keeps_its_range_and_its_scales_follow_the_network_on_show():
    page = HeadlessPage(Stores().of(), "?example=les_miserables").settled()
    state, before = page.state, chosen(page)
    assert state.outcome.scales is None
    page.controller.suggester.request()
    whole = page.until(lambda: state.outcome.scales).state.outcome.scales
    assert chosen(page) == before
    page.set(keep_strongest=4).until(lambda: state.outcome.scales is not None)
    expected = ls.suggest_ranges(state.data.dataset.network)
    assert whole != state.outcome.scales == tuple(expected.itertuples(index=False))
    state.update(node_sizes=(1000.0,) * 77)
    assert state.outcome.scales is None
    page.until(lambda: state.outcome.scales)
    assert state.outcome.scales[0].min_size > 1000


def test_the_stability_of_the_result_on_show_is_its_mean_ami_with_other_seeds(noise):
    page = opened(noise).settled().set(color_by="stability")
    _, stability = page.until(lambda: page.state.outcome.stability).state.outcome.stability
    partition, settings = page.state.current.partition, page.state.settings()
    others = (
        ls.detect(partition.network, **settings | {"seed": seed}, effort="quick") for seed in range(1, 9)
    )
    expected = np.mean([adjusted_mutual_info_score(partition.labels, other.labels) for other in others])
    assert expected < 0.9 and stability.overall == pytest.approx(expected)
    assert f"{expected:.2f}" in stability.describe()


def test_the_command_prints_the_table_or_says_that_there_is_none(ring, noise, capsysbinary):
    main(["suggest", ring])
    output, notes = capsysbinary.readouterr()
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(output)), ls.suggest_ranges(ls.read_network(ring)))
    assert b"--min-size 4 --max-size 7" in notes
    main(["suggest", noise, "--json", "--quality", "cpm"])
    output, notes = capsysbinary.readouterr()
    assert json.loads(output) == [] and b"No structure" in notes


@pytest.mark.parametrize("sizes", [np.ones(2), np.ones(34), np.ones(100_000), np.full(400, 0.0137)])
def test_zooming_the_map_narrows_it_around_the_range_until_no_step_is_finer(sizes):
    centre = (max(sizes.sum() / 17, sizes[0]), max(sizes.sum() / 3, 2 * sizes[0]))
    grid = MapGrid.around(centre, sizes, 11, 0)
    assert grid.maxima[-1] == pytest.approx(sizes.sum())
    while grid.can_zoom_in:
        finer = MapGrid.around(centre, sizes, 11, grid.zoom + 1)
        assert finer.maxima[-1] / finer.maxima[0] < grid.maxima[-1] / grid.maxima[0]
        assert finer.holds(centre)
        grid = finer


def test_the_numbers_of_the_first_scale_go_by_size_and_outlast_the_next_range():
    groceries = Path(__file__).parents[2] / "docs/data/groceries.xlsx"
    start = load_snapshot(NetworkOrigin("file", str(groceries), {"weight": "Times"}))
    page = HeadlessPage(Stores().of("me"), start=start).settled()
    first = page.state.current
    assert first.coloring.slots.tolist() == list(range(7))
    second = page.set(min_size=6).state.current  # in which only the two smallest join
    stays = first.partition.labels < 5
    assert (
        second.coloring.slots[second.partition.labels][stays].tolist()
        == first.partition.labels[stays].tolist()
    )
