import io
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls
from leidenscope_explorer.study.display.exporting import result_file, snippet
from leidenscope_explorer.study.state.origin import Origin
from leidenscope_explorer.study.state.thresholds import share_from, weakest_weight
from leidenscope_explorer.study.storage.autosave import Autosave
from leidenscope_explorer.study.storage.opening import open_snapshot
from leidenscope_explorer.study.storage.store import Stores
from leidenscope_explorer.study.storage.workspaces import workspace_of
from oracles import named_file
from visiting import Tab, uploaded

N = 24
GROUPS = np.arange(N) // 6


@pytest.fixture
def stack(tmp_path, monkeypatch):
    """Three subjects with the same four groups, in the current folder."""
    monkeypatch.chdir(tmp_path)
    noise = np.random.default_rng(0).normal(0, 0.15, (3, N, N))
    array = noise + noise.transpose(0, 2, 1) + (GROUPS[:, None] == GROUPS)
    np.save("stack.npy", array)
    (tmp_path / "regions.csv").write_text(
        "label,lobe\n" + "".join(f"r{at},{'ab'[at % 2]}\n" for at in range(N))
    )
    return array


def open_count(stores=None, query="", **options):
    start = open_snapshot(Origin("file", "stack.npy", {"nodes": "regions.csv", **options}))
    return Tab((stores or Stores()).of(), query, start).settled()


def assert_snippet_reproduces(tab):
    names, result = {}, tab.state.current
    exec(snippet(result), names)
    assert names["network"].edges.equals(tab.state.data.dataset.network.edges)
    assert np.array_equal(names["partition"].labels, result.partition.labels)


@pytest.mark.slow
def test_adjusting_loses_nothing_and_outlasts_a_restart(stack, tmp_path):
    stores = Stores(autosave=Autosave(tmp_path / "kept"))
    tab = open_count(stores, keep_strongest=30).set(min_size=5, max_size=7, layout="grouped")
    state = tab.state
    assert state.adjusting.keep_strongest == 30
    reference = ls.read_partition(
        named_file("r.txt", "\n".join(map(str, GROUPS))), state.data.dataset.network
    )
    tab.controller.add_reference(reference, "planted")
    tab.rename(0, "First")
    tab.controller.pin()
    pinned, colors = (
        state.outcome.result.partition,
        state.outcome.result.coloring.colors[state.outcome.result.partition.labels],
    )

    tab.set(subject=2, negative="keep", keep_strongest=80)
    assert_snippet_reproduces(tab)
    stores.close()
    again = Tab(Stores(autosave=Autosave(tmp_path / "kept")).of(), tab.address).settled()
    for state in (tab.state, again.state):
        weights, result = state.data.dataset.network.adjacency().toarray(), state.current
        assert (weights < 0).any() and np.array_equal(weights[weights != 0], stack[1][weights != 0])
        assert (state.options.min_size, state.display.layout, state.data.reference_name) == (
            5,
            "grouped",
            "planted",
        )
        assert list(result.names.values()) == ["First"] and "lobe" in state.data.references
        assert np.array_equal(result.coloring.colors[result.partition.labels], colors)
        [(title, pin)] = state.data.pins.items()
        assert "strongest 30%" in title and pin.partition.modularity == pinned.modularity
    assert_snippet_reproduces(again.set(subject=3, keep_strongest=None))


def test_a_downloaded_workspace_stays_adjustable_and_its_snippet_holds(stack):
    workspace_of(open_count(subject=1, keep_strongest=10).controller.as_shown()).save("work.leidenscope")
    tab = Tab(Stores().of(), start=open_snapshot(Origin("file", "work.leidenscope"))).settled()
    assert (tab.state.adjusting.subject, tab.state.adjusting.keep_strongest) == (1, 10)
    tab.set(subject=3, keep_strongest=None, negative="absolute")
    assert np.array_equal(
        np.triu(tab.state.data.dataset.network.adjacency().toarray()), np.triu(abs(stack[2]), 1)
    )
    assert_snippet_reproduces(tab)


def test_the_latest_adjustment_wins_and_back_undoes_it(stack):
    tab = open_count()
    state, address, edges = tab.state, tab.address, tab.state.data.dataset.network.n_edges
    for share in (50, 40, 30, 20):
        state.update(keep_strongest=share, dragging=True)
        assert state.current is None
    assert tab.set(dragging=False).state.current.partition.network.n_edges == round(0.2 * N * (N - 1) / 2)
    tab.controller.go_to(dict(parse_qsl(address[1:])))
    assert tab.settled().address == address and state.current.partition.network.n_edges == edges


def test_a_subject_that_cannot_be_used_leaves_the_work_as_it_was(stack):
    stack[2, 0, 1] = stack[2, 1, 0] = np.inf
    np.save("stack.npy", stack)
    stores = Stores()
    tab = open_count(stores, subject=1).set(subject=3)
    assert "not a finite number" in tab.state.outcome.refusal.message and tab.state.current is None
    reloaded = Tab(stores.of(), tab.address).settled().state
    assert reloaded.adjusting.subject == 1 and "not a finite number" in reloaded.outcome.message


def test_a_link_to_a_weighted_example_holds_its_share():
    tab = Tab(Stores().of(), "?example=les_miserables").settled().set(keep_strongest=3)
    assert tab.address.startswith("?example=les_miserables")
    linked = Tab(Stores().of(), tab.address).settled()
    assert linked.state.data.dataset.network.n_edges < ls.load_example("les_miserables").n_edges
    assert_snippet_reproduces(linked)


def test_the_shelf_counts_all_subjects_and_the_networks_of_pins(stack):
    tab = open_count(subject=1)
    before = tab.controller.snapshot.bytes()
    assert tab.controller.snapshot.shareable()[tab.state.data.dataset.adjustable] > stack.nbytes
    tab.controller.pin()
    pinned = tab.state.data.dataset.network
    assert (
        pinned in tab.set(subject=2).controller.snapshot.shareable()
        and tab.controller.snapshot.bytes() > before
    )


def test_the_workbook_states_the_adjustments_and_the_reference(stack):
    tab = open_count(subject=2, keep_strongest=25)
    tab.controller.choose_reference("lobe")
    result = tab.until(lambda: tab.state.outcome.result.ami is not None).state.outcome.result
    book = io.BytesIO(result_file(result, "lobe", "xlsx"))
    said = pd.read_excel(book, "settings", index_col=0, engine="openpyxl")["value"]
    assert said[["subject", "keep_strongest", "reference"]].tolist() == [2, 25, "lobe"]
    assert said["ami"] == pytest.approx(adjusted_mutual_info_score(result.partition.labels, np.arange(N) % 2))


def test_flags_go_over_the_kept_adjustments_and_leave_the_others(stack):
    store = Stores().of()
    Tab(store, start=open_snapshot(Origin("file", "stack.npy"))).settled().set(subject=2, keep_strongest=30)
    start = store.start_with(open_snapshot(Origin("file", "stack.npy", {"subject": 3})), {}, subject=3)
    state = Tab(store, start=start).state
    assert (state.adjusting.subject, state.adjusting.keep_strongest) == (3, 30)


def test_an_atlas_that_the_names_contradict_changes_nothing():
    sides = [f"{'RL'[at >= 50]}_region_{at}" for at in range(100)]
    matrix = pd.DataFrame(np.eye(100, k=1) + np.eye(100, k=-1), sides, sides)
    tab = Tab(Stores().of(), start=uploaded("fc.csv", matrix.to_csv()))
    state, address = tab.state, tab.address
    tab.controller.choose_atlas("schaefer100")
    tab.until(lambda: not state.outcome.activity)
    assert (
        "not in the left hemisphere" in state.outcome.message
        and "go on without this atlas" in state.outcome.message
    )
    assert tab.address == address and "x" not in state.data.dataset.network.nodes
    tab.controller.close()


@pytest.mark.parametrize("least", [0, 1, 2, 2.5, 7, 31])
def test_a_least_weight_becomes_the_share_that_keeps_just_those_edges(least):
    whole = ls.load_example("les_miserables")
    thinned = ls.as_network(whole, keep_strongest=share_from(least, whole))
    expected = whole.edges.query("weight >= @least").reset_index(drop=True)
    assert thinned.edges.equals(expected) and weakest_weight(thinned) == expected["weight"].min()
    with pytest.raises(ls.InputError, match="highest weight is 31"):
        share_from(32, whole)
