"""Workspaces open as they were saved, in the oldest format that holds them."""

import io
import json
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import leidenscope as ls
from oracles import named_file, pair_gains, signed_graph, sum_within

STORED = Path(__file__).parents[2] / "stored"


def manifest_and_reopened(workspace):
    stream = io.BytesIO()
    workspace.save(stream)
    manifest = json.loads(zipfile.ZipFile(stream).read("leidenscope.json"))
    return manifest, ls.Workspace.open(io.BytesIO(stream.getvalue()))


@pytest.mark.parametrize(
    ("negative", "options", "version"),
    [
        ("drop", {}, 1),
        ("drop", {"pieces": "avoid"}, 2),
        ("drop", {"signed": "symmetric"}, 2),
        ("keep", {}, 2),
    ],
)
def test_the_oldest_format_that_holds_the_work_is_written(negative, options, version):
    network = ls.as_network(signed_graph(20, 0.4, 0), negative=negative)
    result = ls.detect(network, min_size=4, max_size=6, effort="quick", **options)
    manifest, after = manifest_and_reopened(
        ls.Workspace(network, settings=result.settings, results={"r": result})
    )
    assert manifest["format_version"] == version
    assert after.settings == after.results["r"].settings == result.settings
    assert (after.results["r"].modularity, after.results["r"].notes) == (result.modularity, result.notes)
    assert manifest_and_reopened(ls.Workspace(network, settings=options))[0]["format_version"] == version


def test_format_1_names_only_the_options_that_its_release_knows(karate):
    result = ls.detect(karate, effort="quick")
    manifest, _ = manifest_and_reopened(ls.Workspace(karate, settings=result.settings, results={"r": result}))
    with zipfile.ZipFile(STORED / "version-1.leidenscope") as archive:
        known = json.loads(archive.read("leidenscope.json"))["results"][0]["settings"].keys()
    assert manifest["settings"].keys() == manifest["results"][0]["settings"].keys() == known


def test_the_stored_version_2_file_opens_in_full():
    workspace = ls.Workspace.open(STORED / "version-2.leidenscope")
    network, current = workspace.network, workspace.results["current"]
    assert sorted(network.edges["weight"]) == [-1.5, -0.25, 0.1, 0.5, 1, 1, 2, 3]
    assert current.communities == [{"a", "b", "c"}, {"d", "e", "f"}]
    assert current.settings == workspace.settings
    assert (current.settings["pieces"], current.settings["signed"]) == ("forbid", "symmetric")
    gains = pair_gains(nx.from_scipy_sparse_array(network.adjacency()), signed="symmetric")
    assert current.modularity == pytest.approx(sum_within(gains, [range(3), range(3, 6)]))


def test_auto_takes_format_3_and_the_stored_file_opens_in_full(karate):
    assert (
        manifest_and_reopened(ls.Workspace(karate, settings={"resolution": "auto"}))[0]["format_version"] == 3
    )
    workspace = ls.Workspace.open(STORED / "version-3.leidenscope")
    assert workspace.settings == {"max_size": 9, "resolution": "auto"}
    fitted = workspace.results["fitted"]
    assert fitted.communities == [set(range(first, first + 4)) for first in range(0, 96, 4)]
    assert fitted.resolution == fitted.settings["resolution"] > 1
    # A partition has the number that was chosen, so it needs no newer format.
    assert (
        manifest_and_reopened(ls.Workspace(workspace.network, results={"r": fitted}))[0]["format_version"]
        == 1
    )


def test_the_stored_adjustable_file_opens_in_full():
    """It has two subjects. The cells of one are 1 to 6 with alternating signs, the other's 10 to 60."""
    workspace = ls.Workspace.open(STORED / "version-2-adjustable.leidenscope")
    assert workspace.network.edges["weight"].tolist() == [-40, 50, -60]
    assert workspace.results["pinned"].network.edges["weight"].tolist() == [1, 3, 5]
    assert workspace.adjusted(negative="absolute").edges["weight"].tolist() == [5.5 * n for n in range(1, 7)]


def test_a_gap_in_a_column_of_text_stays_one_whichever_pandas_saved_it():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: "north", 2: "south"}, "site")
    stream, again = io.BytesIO(), io.BytesIO()
    ls.Workspace(ls.as_network(graph)).save(stream)
    with zipfile.ZipFile(stream) as saved_file, zipfile.ZipFile(again, "w") as as_by_pandas_3:
        for name in saved_file.namelist():
            as_by_pandas_3.writestr(name, saved_file.read(name).replace(b'"object"', b'"str"'))
    for each in (stream, again):
        sites = ls.Workspace.open(io.BytesIO(each.getvalue())).network.nodes["site"]
        assert sites.dropna().to_dict() == {0: "north", 2: "south"}


@pytest.mark.parametrize(
    "options", [{"subject": 1}, {"subject": 2}, {"layout": "time-series"}, {"nodes_in": "rows"}]
)
def test_reading_a_workspace_refuses_options_that_would_have_no_effect(options, tmp_path):
    ls.Workspace(ls.load_example("karate")).save(path := tmp_path / "saved.leidenscope")
    with pytest.raises(ls.InputError, match=f"option '{next(iter(options))}'"):
        ls.read_network(path, **options)


def test_reading_a_workspace_reports_that_it_is_done(tmp_path):
    ls.Workspace(ls.load_example("karate")).save(path := tmp_path / "saved.leidenscope")
    shares = []
    ls.read_network(path, progress=shares.append)
    assert shares[-1:] == [1.0]


def bytes_and_reopened(workspace):
    stream = io.BytesIO()
    workspace.save(stream)
    return stream.getvalue(), ls.Workspace.open(named_file("w", stream.getvalue()))


@pytest.mark.parametrize(
    "relabel", [str, lambda node: node, lambda node: (node, "x"), lambda node: node or "zero"]
)
def test_a_workspace_opens_with_all_that_was_saved(relabel):
    graph = nx.relabel_nodes(nx.karate_club_graph(), relabel)
    nx.set_edge_attributes(graph, {edge: 1 / (3 + at) for at, edge in enumerate(graph.edges)}, "weight")
    nx.set_node_attributes(graph, {relabel(3): 0.1, relabel(4): float("inf")}, "score")
    graph.add_node("alone")
    network = ls.as_network(graph)
    result = ls.detect(
        network, min_size=8, max_size=30, node_sizes=np.linspace(1, 2, 35), small_components="unassigned"
    )
    before = ls.Workspace(
        network,
        reference=ls.read_partition("club", network),
        settings={"seed": 3},
        results={"=one": result},
        view={"a": [1]},
    )
    _, after = bytes_and_reopened(before)
    pd.testing.assert_frame_equal(after.network.nodes, network.nodes, check_index_type="equiv")
    pd.testing.assert_frame_equal(after.network.edges, network.edges, check_exact=True)
    pd.testing.assert_frame_equal(after.results["=one"].trace, result.trace, check_exact=True)
    assert (after.settings, after.view, after.network.notes) == ({"seed": 3}, {"a": [1]}, network.notes)
    assert (after.reference.names, after.reference.notes) == (before.reference.names, before.reference.notes)
    assert ls.detect(after.network, **after.results["=one"].settings).communities == result.communities


def test_the_stored_version_1_file_opens_in_full():
    workspace = ls.Workspace.open(STORED / "version-1.leidenscope")
    network, (current, pinned) = workspace.network, workspace.results.values()
    assert network.nodes.index.tolist() == ["007", "Zoë", "=1+1", "d", "e", "f", "alone"]
    assert network.nodes.loc["007"].to_dict() == {"x": -3, "y": 1, "z": 0.5, "team": "north", "staff": 2}
    assert network.edges["weight"].tolist() == [2, 1, 0.25, 1.5, 3, 1, 0.1]
    assert network.edges.iloc[2].tolist() == ["007", "d", 0.25]
    assert network.notes[-1] == "Kept 1 isolated node."
    assert workspace.reference.names == ("north", "south")
    assert workspace.reference.labels.tolist() == [0, 0, 0, 1, 1, -1, 1]
    assert list(workspace.results) == ["current", "3 to 4, resolution 1"]
    assert current.labels.tolist() == [0, 0, 0, 1, 1, 1, -1]
    assert current.settings == {**workspace.settings, "effort": "thorough"}
    assert (workspace.settings["max_size"], workspace.settings["small_components"]) == (4, "unassigned")
    assert pinned.labels.tolist() == [1, 1, 1, 0, 0, 0, 0]
    assert pinned.trace["communities"].tolist() == [3, 3, 2, 2, 2, 2]
    assert workspace.view["layout"] == "coronal"


@pytest.mark.parametrize(
    ("member", "old", "new", "message"),
    [
        ("leidenscope.json", b'"format_version": 1', b'"format_version": 99', "Upgrade"),
        ("leidenscope.json", b'"results"', b'"other"', "'results' is missing"),
        ("edges.csv", b"\n0,1\n", b"\n0,34\n", "damaged"),
        ("results/0.csv", b"\n", b"\n-7,0\n", "workspace"),
    ],
)
def test_a_damaged_or_newer_workspace_is_refused(karate, member, old, new, message):
    content, _ = bytes_and_reopened(ls.Workspace(karate, results={"r": ls.detect(karate, effort="quick")}))
    changed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as original, zipfile.ZipFile(changed, "w") as archive:
        for name in original.namelist():
            data = original.read(name)
            archive.writestr(name, data.replace(old, new, 1) if name == member else data)
    with pytest.raises(ls.InputError, match=message):
        ls.Workspace.open(named_file("w", changed.getvalue()))
