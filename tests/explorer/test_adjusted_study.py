"""Adjusting an open network, by subject, threshold, sign or atlas, keeps the work that was done on it."""

import io
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls
from headless_page import HeadlessPage, uploaded
from leidenscope_explorer.study.display.exporting import result_file, snippet
from leidenscope_explorer.study.state.origin import NetworkOrigin
from leidenscope_explorer.study.state.thresholds import share_for_min_weight, weakest_weight
from leidenscope_explorer.study.storage.autosave import Autosave
from leidenscope_explorer.study.storage.loading import load_snapshot
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.study.storage.workspaces import workspace_of
from oracles import named_file

N_NODES = 24
GROUPS = np.arange(N_NODES) // 6


@pytest.fixture
def stack(tmp_path, monkeypatch):
    """Three subjects with the same four groups, in the current folder."""
    monkeypatch.chdir(tmp_path)
    noise = np.random.default_rng(0).normal(0, 0.15, (3, N_NODES, N_NODES))
    array = noise + noise.transpose(0, 2, 1) + (GROUPS[:, None] == GROUPS)
    np.save("stack.npy", array)
    (tmp_path / "regions.csv").write_text(
        "label,lobe\n" + "".join(f"r{at},{'ab'[at % 2]}\n" for at in range(N_NODES))
    )
    return array


def open_stack(stores=None, query="", **options):
    """Return a page that was started on the stack, with these options of the command line."""
    start = load_snapshot(NetworkOrigin("file", "stack.npy", {"nodes": "regions.csv", **options}))
    return HeadlessPage((stores or Stores()).of(), query, start).settled()


def assert_snippet_reproduces(page):
    variables, result = {}, page.state.current
    exec(snippet(result), variables)
    assert variables["network"].edges.equals(page.state.data.dataset.network.edges)
    assert np.array_equal(variables["partition"].labels, result.partition.labels)


@pytest.mark.slow
def test_adjusting_loses_nothing_and_outlasts_a_restart(stack, tmp_path):
    stores = Stores(autosave=Autosave(tmp_path / "kept"))
    page = open_stack(stores, keep_strongest=30).set(min_size=5, max_size=7, layout="grouped")
    state = page.state
    assert state.adjusting.keep_strongest == 30
    reference = ls.read_partition(
        named_file("r.txt", "\n".join(map(str, GROUPS))), state.data.dataset.network
    )
    page.controller.add_reference(reference, "planted")
    page.rename(0, "First")
    page.controller.pin()
    pinned = state.outcome.result.partition
    colors = state.outcome.result.coloring.colors[pinned.labels]

    page.set(subject=2, negative="keep", keep_strongest=80)
    assert_snippet_reproduces(page)
    stores.close()
    restarted = HeadlessPage(Stores(autosave=Autosave(tmp_path / "kept")).of(), page.address).settled()
    for state in (page.state, restarted.state):
        weights, result = state.data.dataset.network.adjacency().toarray(), state.current
        assert (weights < 0).any() and np.array_equal(weights[weights != 0], stack[1][weights != 0])
        assert (state.options.min_size, state.display.layout) == (5, "grouped")
        assert state.data.reference_name == "planted"
        assert list(result.names.values()) == ["First"] and "lobe" in state.data.references
        assert np.array_equal(result.coloring.colors[result.partition.labels], colors)
        [(title, pin)] = state.data.pins.items()
        assert "strongest 30%" in title and pin.partition.modularity == pinned.modularity
    assert_snippet_reproduces(restarted.set(subject=3, keep_strongest=None))


def test_a_downloaded_workspace_stays_adjustable_and_its_snippet_holds(stack):
    workspace_of(open_stack(subject=1, keep_strongest=10).controller.as_shown()).save("work.leidenscope")
    page = HeadlessPage(
        Stores().of(), start=load_snapshot(NetworkOrigin("file", "work.leidenscope"))
    ).settled()
    assert (page.state.adjusting.subject, page.state.adjusting.keep_strongest) == (1, 10)
    page.set(subject=3, keep_strongest=None, negative="absolute")
    assert np.array_equal(
        np.triu(page.state.data.dataset.network.adjacency().toarray()), np.triu(abs(stack[2]), 1)
    )
    assert_snippet_reproduces(page)


def test_the_latest_adjustment_wins_and_back_undoes_it(stack):
    page = open_stack()
    state, address, edges = page.state, page.address, page.state.data.dataset.network.n_edges
    for share in (50, 40, 30, 20):
        state.update(keep_strongest=share, dragging=True)
        assert state.current is None
    assert page.set(dragging=False).state.current.partition.network.n_edges == round(
        0.2 * N_NODES * (N_NODES - 1) / 2
    )
    page.controller.opener.go_to(dict(parse_qsl(address[1:])))
    assert page.settled().address == address and state.current.partition.network.n_edges == edges


def test_a_subject_that_cannot_be_used_leaves_the_work_as_it_was(stack):
    stack[2, 0, 1] = stack[2, 1, 0] = np.inf
    np.save("stack.npy", stack)
    stores = Stores()
    page = open_stack(stores, subject=1).set(subject=3)
    assert "not a finite number" in page.state.outcome.refusal.message and page.state.current is None
    reloaded = HeadlessPage(stores.of(), page.address).settled().state
    assert reloaded.adjusting.subject == 1 and "not a finite number" in reloaded.outcome.message


def test_a_link_to_a_weighted_example_holds_its_share():
    page = HeadlessPage(Stores().of(), "?example=les_miserables").settled().set(keep_strongest=3)
    assert page.address.startswith("?example=les_miserables")
    linked = HeadlessPage(Stores().of(), page.address).settled()
    assert linked.state.data.dataset.network.n_edges < ls.load_example("les_miserables").n_edges
    assert_snippet_reproduces(linked)


def test_the_estimate_of_memory_counts_all_subjects_and_the_networks_of_pins(stack):
    page = open_stack(subject=1)
    before = page.controller.snapshot.estimate_bytes()
    assert page.controller.snapshot.shared_objects()[page.state.data.dataset.adjustable] > stack.nbytes
    page.controller.pin()
    pinned = page.state.data.dataset.network
    assert pinned in page.set(subject=2).controller.snapshot.shared_objects()
    assert page.controller.snapshot.estimate_bytes() > before


def test_the_workbook_states_the_adjustments_and_the_reference(stack):
    page = open_stack(subject=2, keep_strongest=25)
    page.controller.choose_reference("lobe")
    result = page.until(lambda: page.state.outcome.result.ami is not None).state.outcome.result
    book = io.BytesIO(result_file(result, "lobe", "xlsx"))
    recorded = pd.read_excel(book, "settings", index_col=0, engine="openpyxl")["value"]
    assert recorded[["subject", "keep_strongest", "reference"]].tolist() == [2, 25, "lobe"]
    assert recorded["ami"] == pytest.approx(
        adjusted_mutual_info_score(result.partition.labels, np.arange(N_NODES) % 2)
    )


def test_flags_go_over_the_kept_adjustments_and_leave_the_others(stack):
    store = Stores().of()
    HeadlessPage(store, start=load_snapshot(NetworkOrigin("file", "stack.npy"))).settled().set(
        subject=2, keep_strongest=30
    )
    start = store.start_with(load_snapshot(NetworkOrigin("file", "stack.npy", {"subject": 3})), {}, subject=3)
    state = HeadlessPage(store, start=start).state
    assert (state.adjusting.subject, state.adjusting.keep_strongest) == (3, 30)


def test_an_atlas_that_the_names_contradict_changes_nothing():
    sides = [f"{'RL'[at >= 50]}_region_{at}" for at in range(100)]
    matrix = pd.DataFrame(np.eye(100, k=1) + np.eye(100, k=-1), sides, sides)
    page = HeadlessPage(Stores().of(), start=uploaded("fc.csv", matrix.to_csv()))
    state, address = page.state, page.address
    page.controller.choose_atlas("schaefer100")
    page.until(lambda: not state.outcome.activity)
    assert "not in the left hemisphere" in state.outcome.message
    assert "go on without this atlas" in state.outcome.message
    assert page.address == address and "x" not in state.data.dataset.network.nodes
    page.controller.close()


@pytest.mark.parametrize("min_weight", [0, 1, 2, 2.5, 7, 31])
def test_a_minimum_weight_becomes_the_share_that_keeps_just_those_edges(min_weight):
    whole = ls.load_example("les_miserables")
    thinned = ls.as_network(whole, keep_strongest=share_for_min_weight(min_weight, whole))
    expected = whole.edges.query("weight >= @min_weight").reset_index(drop=True)
    assert thinned.edges.equals(expected) and weakest_weight(thinned) == expected["weight"].min()
    with pytest.raises(ls.InputError, match="highest weight is 31"):
        share_for_min_weight(32, whole)
