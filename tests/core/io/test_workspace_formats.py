import io
import json
import zipfile
from pathlib import Path

import networkx as nx
import pytest

import leidenscope as ls
from oracles import pair_gains, signed_graph, sum_within

STORED = Path(__file__).parents[2] / "stored"


def saved(workspace):
    """The manifest, and the workspace opened again."""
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
    manifest, after = saved(ls.Workspace(network, settings=result.settings, results={"r": result}))
    assert manifest["format_version"] == version
    assert after.settings == after.results["r"].settings == result.settings
    assert (after.results["r"].modularity, after.results["r"].notes) == (result.modularity, result.notes)
    assert saved(ls.Workspace(network, settings=options))[0]["format_version"] == version


def test_format_1_names_only_the_options_that_its_release_knows(karate):
    result = ls.detect(karate, effort="quick")
    manifest, _ = saved(ls.Workspace(karate, settings=result.settings, results={"r": result}))
    with zipfile.ZipFile(STORED / "version-1.leidenscope") as archive:
        known = json.loads(archive.read("leidenscope.json"))["results"][0]["settings"].keys()
    assert manifest["settings"].keys() == manifest["results"][0]["settings"].keys() == known


def test_the_stored_version_2_file_opens_whole():
    workspace = ls.Workspace.open(STORED / "version-2.leidenscope")
    network, current = workspace.network, workspace.results["current"]
    assert sorted(network.edges["weight"]) == [-1.5, -0.25, 0.1, 0.5, 1, 1, 2, 3]
    assert current.communities == [{"a", "b", "c"}, {"d", "e", "f"}]
    assert current.settings == workspace.settings
    assert (current.settings["pieces"], current.settings["signed"]) == ("forbid", "symmetric")
    gains = pair_gains(nx.from_scipy_sparse_array(network.adjacency()), signed="symmetric")
    assert current.modularity == pytest.approx(sum_within(gains, [range(3), range(3, 6)]))


def test_the_stored_adjustable_file_opens_whole():
    """Of two subjects, whose cells are 1 to 6 with alternating signs, and ten times that."""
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
