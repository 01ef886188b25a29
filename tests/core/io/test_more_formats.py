"""JSON, MATLAB 7.3, CIFTI, METIS, GDF and Parquet, and the dialects of the graph files."""

import gzip
import json
import random
import sys
import threading
from concurrent.futures import CancelledError

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from nibabel import cifti2
from scipy import io as scipy_io
from scipy import sparse

import leidenscope as ls
from leidenscope.io import source
from matlab_files import version_7_3
from oracles import edges_of, named_file
from reading import is_graph, mutated, noted, read, saved

MATRIX = np.array([[0, 2, 0, 1.5], [2, 0, 3, 0], [0, 3, 0, 4], [1.5, 0, 4, 0]])
NAMES = ["ash", "elm", "fir", "Zoë"]
PATH = {"ash-elm": 2, "elm-fir": 3}


@pytest.mark.parametrize(
    "content",
    [
        {
            "nodes": [{"name": name} for name in NAMES[:3]],
            "links": [{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 3}],
        },
        {
            "nodes": [{"id": name} for name in NAMES[:3]],
            "links": [{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 3}],
        },
        {
            "nodes": [{"name": name} for name in NAMES[:3]],
            "edges": [
                {"from": "ash", "to": "elm", "weight": 2},
                {"from": {"name": "elm"}, "to": "fir", "weight": "3"},
            ],
        },
        {
            "network": {
                "items": [{"id": name} for name in NAMES[:3]],
                "links": [
                    {"source_id": "ash", "target_id": "elm", "strength": 2},
                    {"source_id": "elm", "target_id": "fir", "strength": 3},
                ],
            }
        },
        {
            "elements": [
                {"data": {"id": "ash"}},
                {"data": {"source": "ash", "target": "elm", "weight": 2}},
                {"data": {"source": "elm", "target": "fir", "weight": 3}},
            ]
        },
        {
            "graph": {
                "nodes": {name: {} for name in NAMES[:3]},
                "edges": [["ash", "elm", 2], ["elm", "fir", {"weight": 3}]],
            }
        },
    ],
)
def test_dialects_of_json(content):
    assert edges_of(read(json.dumps(content))) == PATH


def matlab_73(**variables):
    """A list becomes a cell array of one row."""

    def with_cells(value):
        if isinstance(value, dict):
            return {field: with_cells(inner) for field, inner in value.items()}
        if not isinstance(value, list):
            return value
        cells = np.empty((1, len(value)), object)
        for at, cell in enumerate(value):
            cells[0, at] = with_cells(cell)
        return cells

    return version_7_3(with_cells(variables))


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        sparse.csc_array(MATRIX),
        {"W": MATRIX},
        np.dstack([MATRIX * 0.5, MATRIX * 1.5]),
        [MATRIX, MATRIX],
    ],
)
def test_matlab_7_3(matrix):
    points = np.arange(12.0).reshape(4, 3)
    network = read(matlab_73(fc=matrix, names=NAMES, xyz=points, study="pilot"), "m.mat")
    assert is_graph(network, MATRIX)
    assert network.nodes["label"].tolist() == NAMES
    assert np.array_equal(network.nodes[["x", "y", "z"]], points)
    assert noted(network, "Did not use 1 variable: 'study'")
    assert noted(network, "', one of 4.")


@pytest.mark.parametrize(
    ("create", "message"),
    [
        (
            lambda group, name: group.create_dataset(name, (10**6, 10**6), float, chunks=(9, 9)),
            "limit of 1 GB",
        ),
        (
            lambda group, name: group.create_dataset(name, (4, 4), float, external=[("other", 0, 128)]),
            "other files",
        ),
    ],
)
def test_matlab_7_3_within_the_limits(create, message):
    with pytest.raises(ls.InputError, match=message):
        read(matlab_73(W=create), "m.mat")


def test_one_subject_of_conn():
    stack = np.dstack([np.c_[MATRIX * scale + np.diag([np.nan] * 4), [9] * 4] for scale in (1, 2, 6)])
    content = saved(scipy_io.savemat, {"Z": stack, "names": np.array(NAMES, object)})
    assert is_graph(read(content, "m.mat"), 3 * MATRIX)
    preview = ls.preview_network(named_file("m.mat", content), subject="2")
    assert is_graph(preview.network, 2 * MATRIX)
    assert (preview.found["subject"], preview.choices["subject"]) == ("2", ("1", "2", "3"))
    with pytest.raises(ls.InputError, match="1 to 3"):
        read(content, "m.mat", subject=4)


def cifti(values, first=None):
    surfaces = [
        cifti2.BrainModelAxis.from_surface([at], 10, "CortexLeft" if at < 2 else "CortexRight")
        for at in range(4)
    ]
    parcels = cifti2.ParcelsAxis.from_brain_models(list(zip(NAMES, surfaces, strict=True)))
    return cifti2.Cifti2Image(values, (first or parcels, parcels)).to_bytes()


def test_cifti():
    network = read(gzip.compress(cifti(MATRIX)), "a.pconn.nii.gz")
    assert is_graph(network, MATRIX, NAMES)
    assert network.nodes["hemisphere"].tolist() == ["left", "left", "right", "right"]
    series = np.random.default_rng(0).normal(size=(3, 4))  # fewer time points than parcels
    network = read(cifti(series, cifti2.SeriesAxis(0, 0.72, 3)), "a.ptseries.nii", negative="keep")
    assert is_graph(network, np.corrcoef(series.T) * (1 - np.eye(4)), NAMES)
    with pytest.raises(ls.InputError, match="Only parcellated"):
        read(cifti(series, cifti2.ScalarAxis(list("abc"))), "a.pscalar.nii")


def test_gdf_as_gephi_writes_it():
    network = read(
        "nodedef> name VARCHAR,label VARCHAR,x DOUBLE,y DOUBLE,team VARCHAR default 'none'\n"
        "ash,'Ash, O'Hara',1,2,red\nelm,\"Elm\",3,4,\nfir,,5,6\n"
        "edgedef> node1,node2,weight DOUBLE,directed BOOLEAN\nash,elm,2.0,true\nelm,fir,3e0,false\n"
    )
    assert edges_of(network) == PATH
    assert network.nodes.loc["ash"].to_dict() == {"team": "red", "label": "Ash, O'Hara", "x": 1, "y": 2}
    assert network.nodes.loc["fir", "team"] == "none"


def test_metis_with_weights_on_nodes():
    network = read("% a path\n3 2 11\n7 2 5\n8 1 5 3 6\n9 2 6\n", "g.graph")
    assert edges_of(network) == {"1-2": 5, "2-3": 6}
    assert network.nodes["weight"].tolist() == [7, 8, 9]
    assert read("1 2\n2 3\n", "edges.graph").n_edges == 2


def test_graphml_defaults_for_all_and_missing_weights():
    network = read(
        '<graphml><key id="w" for="all" attr.name="weight" attr.type="double"><default>2</default></key>'
        '<key id="k" for="node" attr.name="kind" attr.type="python::object"/><graph>'
        '<node id="ash"><data key="k">tree</data></node><edge source="ash" target="elm"/>'
        '<edge source="elm" target="fir"><data key="w">3</data></edge><hyperedge/></graph></graphml>'
    )
    assert edges_of(network) == PATH
    assert network.nodes.loc["ash"].to_dict() == {"weight": 2, "kind": "tree"}
    assert noted(network, "hyperedges") and noted(network, "2 nodes that the file does not list")


def test_infomap_numbers_its_vertices_freely():
    assert edges_of(read('# v2\n*Vertices 3\n0 "ash"\n5 "elm"\n9 "fir"\n*Links\n0 5 2\n5 9 3\n')) == PATH
    assert edges_of(read("*Links\n0 5 2\n")) == {"0-5": 2}


def test_parquet_without_pyarrow(monkeypatch):
    content = saved(pd.DataFrame({"source": [1], "target": [2]}).to_parquet)
    assert read(content).nodes.index.tolist() == ["1", "2"]
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ls.InputError, match="needs pyarrow"):
        read(content)


def test_parquet_within_the_limits(monkeypatch):
    content = saved(pd.DataFrame({"source": ["a" * 500] * 500, "target": "b"}).to_parquet)
    monkeypatch.setattr(source, "MOST_BYTES", 50_000)
    with pytest.raises(ls.InputError, match="unpacks to more than the limit"):
        read(content)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.xml", '<graph label="x" xmlns="http://www.cs.rpi.edu/XGMML"/>', "XGMML"),
        ("g.txt", '/* mine */ strict digraph "a b" {\na -> b\n}', "DOT"),
        ("g.txt", "dl n=3 format=edgelist1\ndata:\n1 2\n", "UCINET DL"),
        ("g.json", '{"nodes":' + "[" * 200 + "]" * 200 + "}", "limit of 100 levels"),
        ("g.json", "[" * 100_000, "limit of 100 levels"),
        ("g.graph", "30000000 1\n2\n1\n3 4 5\n", "limit is 20,000,000"),
        ("g.graph", "3 2\n2\n1 3\n", "does not list"),
        ("g.net", "*Vertices 2\n*Matrix\n0 1\n1\n", "3 cells"),
        ("g.net", "*Vertices 2\n*Multilayer\n1 1 2 2 1\n", "Multilayer"),
        ("g.mtx", "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1,5\n", "'1,5'"),
        ("g.gml", "graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "node '2'"),
        ("g.gml", "graph [ node [ id 1 ]", "cut short"),
    ],
    ids=lambda value: value[:12],
)
def test_refusals_name_the_cause(name, content, message):
    with pytest.raises(ls.InputError, match=message):
        read(content, name)


@pytest.mark.parametrize("options", [{"subject": 2}, {"layout": "time-series"}, {"nodes_in": "rows"}])
def test_an_option_that_cannot_apply_is_not_ignored(options):
    with pytest.raises(ls.InputError, match=f"option '{next(iter(options))}'"):
        read("*Vertices 2\n*Edges\n1 2\n", **options)


@pytest.mark.slow
@pytest.mark.parametrize(
    "write", [nx.write_graphml, nx.write_gml, nx.write_pajek, nx.write_weighted_edgelist]
)
def test_reading_reports_progress_and_can_be_cancelled(write):
    graph = nx.relabel_nodes(nx.path_graph(16_000), "a rather long name {}".replace(" ", "_").format)
    content, shares = saved(lambda stream: write(graph, stream)), []
    assert read(content, progress=shares.append).n_edges == 15_999
    assert shares == sorted(shares) and shares[-1] == 1 and any(0 < share < 0.8 for share in shares)
    cancel = threading.Event()
    with pytest.raises(CancelledError):
        read(content, progress=lambda share: cancel.set(), cancel=cancel)


@pytest.mark.parametrize("weighted", [False, True])
def test_a_large_graphml_whose_edges_are_not_all_alike(weighted):
    graph = nx.relabel_nodes(nx.gnm_random_graph(300, 2500, seed=1), {7: "R&D", 9: 'say "hi"'})
    for at, (*_, data) in enumerate(graph.edges(data=True)):
        data |= {"weight": at / 7 + 1} if weighted and at % 50 != 9 else {}
        data |= {"kind": "odd"} if at % 70 == 3 else {}
    graph.graph["edge_default"] = {"weight": 0.5} if weighted else {}
    content = saved(lambda stream: nx.write_graphml(graph, stream))
    expected = nx.to_numpy_array(graph)
    for *pair, data in graph.edges(data=True):
        if weighted and "weight" not in data:
            ends = [list(graph).index(end) for end in pair]
            expected[ends, ends[::-1]] = 0.5
    assert is_graph(read(content), expected, list(graph))
    in_comment = content.replace(b"</graph>", b'<!-- <edge source="1" target="x" /> --></graph>')
    assert is_graph(read(in_comment), expected, list(graph))


@pytest.mark.slow
@pytest.mark.parametrize(
    "content",
    [
        cifti(MATRIX),
        json.dumps(nx.cytoscape_data(nx.path_graph(3))),
        json.dumps(nx.adjacency_data(nx.path_graph(3))),
        json.dumps([{"from": 1, "to": 2.5, "weight": [1]}, {"from": None, "to": {}}]),
        "3 2 11\n7 2 5\n8 1 5 3 6\n9 2 6\n",
        saved(np.savez, fc=np.array([MATRIX, MATRIX]), names=np.array(NAMES)),
    ],
    ids=["CIFTI", "Cytoscape", "adjacency", "records", "METIS", "npz"],
)
def test_a_damaged_file_is_read_or_refused(content):
    generator, refused = random.Random(0), 0
    for _ in range(150):
        try:
            assert read(mutated(content, generator), "g.graph").nodes.index.is_unique
        except ls.InputError:
            refused += 1
    assert refused
