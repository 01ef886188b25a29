"""Every format is recognised and read, and a damaged, unsafe or oversized file is refused."""

import gzip
import io
import json
import pickle
import random
import threading
import zipfile
from concurrent.futures import CancelledError

import igraph
import networkx as nx
import numpy as np
import pytest
from nibabel import cifti2
from scipy import io as scipy_io
from scipy import sparse

import leidenscope as ls
from leidenscope.io import source
from oracles import edges_of, named_file, random_graph
from reading import is_graph, mutate, read, saved_bytes

MATRIX = np.array([[0, 2, 0, 1.5], [2, 0, 3, 0], [0, 3, 0, 4], [1.5, 0, 4, 0]])
NAMES = ["ash", "elm", "fir", "Zoë"]
PAJEK = """% a comment
*Vertices 5
1 "Ann Lee" 0.1 0.2 0.5
2 Bo 0.3 0.4 0.5 ic Red
*Arcs
1 2 2.5
2 1 1 c Blue
*Edgeslist
3 1 4
"""
GML = """Creator "x"
graph [ directed 1
  node [ id 1 label "José" source "list" graphics [ x 1.5 y 2 ] ]
  node [ id 2 label "Bo" graphics [ x 3 y 4 ] ] node [ id 3 label "alone" graphics [ x 0 y 0 ] ]
  edge [ source 1 target 2 value 2 ] edge [ source 1 target 2 value 3 ]
]"""
GEXF = """<?xml version="1.0"?>
<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
<graph defaultedgetype="undirected">
<attributes class="node"><attribute id="0" title="team" type="short"/></attributes>
<nodes><node id="a" label="Ann"><attvalues><attvalue for="0" value="4"/></attvalues>
<viz:color hex="#ff0000"/><viz:position x="1" y="2"/></node><node id="b"/><node id="c"/></nodes>
<edges><edge source="a" target="b" weight="2"/><edge source="c" target="b" type="directed"/></edges>
</graph></gexf>"""
GRAPHML = """<graphml><key id="d0" for="edge" attr.name="number_of_fibers" attr.type="double"/>
<key id="d1" for="node" attr.name="dn_position_x" attr.type="double"/>
<key id="d2" for="node" attr.name="dn_position_y" attr.type="double"/>
<key id="d3" for="node" attr.name="dn_position_y" attr.type="int"/><graph edgedefault="undirected">
<node id="01"><data key="d1">1</data><data key="d2">2</data></node><node id="1"><data key="d1"> </data></node>
<edge id="e" source="01" target="1"><data key="d0">3</data></edge>
<edge id="e" source="01" target="1"><data key="d0">4</data></edge></graph></graphml>"""
SIF = "a gene\tpp\tb\tc\nb\tpd\ta gene\nalone\n"


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    "pack", [bytes, gzip.compress, lambda data: zipped({"folder/graph": data, "__MACOSX/._graph": "x"})]
)
@pytest.mark.parametrize(
    "write",
    [
        nx.write_graphml,
        nx.write_gexf,
        nx.write_gml,
        nx.write_pajek,
        nx.write_edgelist,
        nx.write_weighted_edgelist,
    ],
)
def test_what_networkx_writes_reads_back_by_content_alone(write, pack):
    graph = nx.relabel_nodes(random_graph(25, 0.3, 1, weighted=True), "n{}".format)
    content = pack(saved_bytes(lambda stream: write(graph, stream)))
    expected = {"-".join(sorted(ends)): weight for *ends, weight in graph.edges(data="weight")}
    assert edges_of(read(content, "download")) == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["graphml", "gml", "pajek", "ncol"])
def test_what_igraph_writes_reads_back(kind, tmp_path):
    graph = igraph.Graph.Famous("Zachary")
    graph.vs["name"], graph.es["weight"] = [f"v{at}" for at in range(34)], list(range(1, 79))
    graph.write(str(tmp_path / "graph"), kind)
    network = ls.read_network(tmp_path / "graph")
    assert network.n_nodes == 34
    assert sorted(network.edges["weight"]) == list(range(1, 79))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("m.npy", saved_bytes(np.save, MATRIX)),
        ("m.npz", saved_bytes(np.savez, connectivity=MATRIX, note=np.arange(3))),
        ("m.npz", saved_bytes(sparse.save_npz, sparse.csr_array(MATRIX))),
        ("m.mat", saved_bytes(scipy_io.savemat, {"W": sparse.csc_array(MATRIX)})),
        ("m.mat", saved_bytes(scipy_io.savemat, {"study": {"W": MATRIX, "n": 4}}, do_compression=True)),
        ("m.mtx", saved_bytes(scipy_io.mmwrite, sparse.coo_array(MATRIX))),
        ("m.mtx", saved_bytes(scipy_io.mmwrite, MATRIX)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_saved_matrix_reads_back(name, content):
    assert np.array_equal(read(content, name).adjacency().toarray(), MATRIX)


def test_pajek_with_unlisted_vertices_and_mixed_sections():
    network = read(PAJEK, "g.net")
    assert edges_of(network) == {"1-2": 3.5, "1-3": 1, "3-4": 1}
    assert network.n_nodes == 5
    assert network.nodes.loc["1"].to_dict() == {"label": "Ann Lee", "x": 0.1, "y": 0.2}
    assert edges_of(read("*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n", "g.net")) == {"1-2": 1, "2-3": 1}


def test_gml_with_repeated_edges_and_accents():
    network = read(GML, "g.gml")
    assert edges_of(network) == {"Bo-José": 5}
    assert network.nodes["x"].tolist() == [1.5, 3, 0]


def test_gexf_1_3_with_mixed_directions():
    network = read(GEXF, "g.gexf")
    assert edges_of(network) == {"a-b": 2, "b-c": 1}
    assert network.nodes.loc["a", ["label", "team", "x", "y"]].tolist() == ["Ann", 4, 1, 2]


def test_graphml_as_braingraph_writes_it():
    network = read(GRAPHML, "g.graphml")
    assert edges_of(network) == {"01-1": 7}
    assert network.nodes.loc["01"].to_dict() == {"x": 1, "y": 2}


def test_sif_with_spaces_in_names_and_a_node_without_edges():
    network = read(SIF, "g.sif")
    assert edges_of(network) == {"a gene-b": 1, "a gene-c": 1}
    assert network.nodes.index.tolist() == ["a gene", "b", "c", "alone"]


def test_a_folder_or_zip_brings_its_node_table(tmp_path):
    files = {"g.edge": "0 1\n1 0\n", "g.node": "#atlas\n-1 2 3 1 1 Pre.L\n1 2 3 2 1 Pre.R\n", "README": "x"}
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    for network in (ls.read_network(tmp_path), read(zipped(files), "g.zip")):
        assert network.nodes[["label", "x"]].to_numpy().tolist() == [["Pre.L", -1], ["Pre.R", 1]]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("g.net", "*Vertices 1000000000\n", "limit is 20,000,000"),
        ("g.net", "*Vertices 2\n*Edges\n1 3\n", "Line 3: '3' is not a vertex"),
        ("g.net", "*Vertices 2\n*Edges\n1 2 x\n", "Line 3: 'x' is not a number"),
        ("g.mtx", "%%MatrixMarket matrix coordinate real general\n2000000000 2000000000 0\n", "limit"),
        ("g.mtx", "%%MatrixMarket matrix array real general\n90000 90000\n1\n", "cut short"),
        (
            "g.npy",
            saved_bytes(np.save, MATRIX).replace(b"(4, 4), }          ", b"(400000, 400000), }"),
            "cut short",
        ),
        ("g.npy", saved_bytes(np.save, np.array([{}, {}])), "not safe"),
        ("g.pkl", pickle.dumps(nx.path_graph(2)), "not safe"),
        ("g.mat", b"MATLAB 7.3 MAT-file".ljust(126) + b"IM", "not a readable MATLAB file"),
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "aaaa">]><graphml>&a;</graphml>', "entities"),
        ("g.graphml", "<graphml>" + "<a>" * 5000, "limit of 100 levels"),
        ("g.graphml", GRAPHML.replace(">3<", ">many<"), "'many' in row 1"),
        ("g.gml", "graph [" + "a [ " * 5000, "limit of 100 levels"),
        ("g.gz", gzip.compress(gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a b"))))), "layers"),
        ("g.zip", zipped({"a.csv": "a,b", "b.csv": "a,b"}), "option 'sheet'"),
        ("g.json", '{"nodes": []}', "no 'links' or 'edges'"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_unsafe_or_oversized_files_are_refused(name, content, message):
    with pytest.raises(ls.InputError, match=message):
        read(content, name)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped({"edges.csv": data})])
def test_the_limit_on_bytes_holds_for_what_is_unpacked(monkeypatch, pack):
    monkeypatch.setattr(source, "MAX_BYTES", 5000)
    with pytest.raises(ls.InputError, match="more than the limit"):
        read(pack(b"a,b\n" * 2000), "g")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(ls.InputError, match=r"gone\.csv.*No such file"):
        ls.read_network(tmp_path / "gone.csv")


SAMPLES = {
    "edges.csv": 'source,target,weight\na,b,1.5\n"c, d",a,2\nb,e,3\n',
    "edges.txt": "% sym\n1 2 3\n2 3 4\n3 1 5\n4 1 2\n",
    "dictionaries.txt": "1 2 {'weight': 3}\n2 3 {}\n",
    "labelled.csv": ",a,b,c\na,0,1,2\nb,1,0,3\nc,2,3,0\n",
    "bare.txt": "0 1 0 2\n1 0 1 0\n0 1 0 1\n2 0 1 0\n",
    "triangle.txt": "0\n1 0\n2 3 0\n4 5 6 0\n",
    "g.net": PAJEK,
    "g.gml": GML,
    "g.gexf": GEXF,
    "g.graphml": GRAPHML,
    "g.sif": SIF,
    "g.npy": saved_bytes(np.save, MATRIX),
    "g.zip": zipped({"edges.csv": "a,b\nb,c\n", "nodes.csv": "id,x\na,1\n"}),
}
NODE_FILES = {
    "nodes.csv": "id,label,x,y,group\n1,One,1.5,2,g\n2,Two,3,4,g\n3,,5,6,h\n",
    "nodes.node": "1 2 3 1 1 a\n4 5 6 1 1 b\n7 8 9 2 1 c\n",
    "reference.csv": "node,community\n1,x\n2,x\n3,y\n",
    "reference.clu": "*Vertices 3\n1\n1\n2\n",
    "reference.txt": "red\n\nblue\n",
}


@pytest.mark.parametrize("name", [*SAMPLES, *NODE_FILES])
@pytest.mark.slow
def test_a_damaged_network_node_table_or_reference_is_read_or_refused(name):
    generator, outcomes = random.Random(name), set()
    triangle = "1,2\n2,3\n3,1\n"
    network = read(triangle, "g.csv")
    for _ in range(150):
        file = named_file(name, mutate({**SAMPLES, **NODE_FILES}[name], generator))
        try:
            if name.startswith("reference"):
                assert len(ls.read_partition(file, network).labels) == 3
            else:
                result = read(triangle, "g.csv", nodes=file) if name in NODE_FILES else ls.read_network(file)
                assert result.nodes.index.is_unique
                assert (result.adjacency().data > 0).all()
            outcomes.add("read")
        except ls.InputError:
            outcomes.add("refused")
        except Exception as error:
            pytest.fail(f"{error!r} from {file.getvalue()!r}")
    assert "refused" in outcomes


def cifti(values, row_axis=None):
    """Return a CIFTI file whose columns are four parcels, as are its rows unless another axis is given."""
    surfaces = [
        cifti2.BrainModelAxis.from_surface([at], 10, "CortexLeft" if at < 2 else "CortexRight")
        for at in range(4)
    ]
    parcels = cifti2.ParcelsAxis.from_brain_models(list(zip(NAMES, surfaces, strict=True)))
    return cifti2.Cifti2Image(values, (row_axis or parcels, parcels)).to_bytes()


def test_cifti_gives_named_parcels_from_a_connectome_or_a_time_series():
    network = read(gzip.compress(cifti(MATRIX)), "a.pconn.nii.gz")
    assert is_graph(network, MATRIX, NAMES)
    assert network.nodes["hemisphere"].tolist() == ["left", "left", "right", "right"]
    series = np.random.default_rng(0).normal(size=(3, 4))  # fewer time points than parcels
    network = read(cifti(series, cifti2.SeriesAxis(0, 0.72, 3)), "a.ptseries.nii", negative="keep")
    assert is_graph(network, np.corrcoef(series.T) * (1 - np.eye(4)), NAMES)
    with pytest.raises(ls.InputError, match="Only parcellated"):
        read(cifti(series, cifti2.ScalarAxis(list("abc"))), "a.pscalar.nii")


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
    graph = nx.relabel_nodes(nx.path_graph(16_000), "a_rather_long_name_{}".format)
    content, shares = saved_bytes(lambda stream: write(graph, stream)), []
    assert read(content, progress=shares.append).n_edges == 15_999
    assert shares == sorted(shares) and shares[-1] == 1 and any(0 < share < 0.8 for share in shares)
    cancel = threading.Event()
    with pytest.raises(CancelledError):
        read(content, progress=lambda share: cancel.set(), cancel=cancel)


@pytest.mark.slow
@pytest.mark.parametrize(
    "content",
    [
        cifti(MATRIX),
        json.dumps(nx.cytoscape_data(nx.path_graph(3))),
        json.dumps(nx.adjacency_data(nx.path_graph(3))),
        json.dumps([{"from": 1, "to": 2.5, "weight": [1]}, {"from": None, "to": {}}]),
        "3 2 11\n7 2 5\n8 1 5 3 6\n9 2 6\n",
        saved_bytes(np.savez, fc=np.array([MATRIX, MATRIX]), names=np.array(NAMES)),
    ],
    ids=["CIFTI", "Cytoscape", "adjacency", "records", "METIS", "npz"],
)
def test_a_damaged_cifti_json_metis_or_npz_file_is_read_or_refused(content):
    generator, refused = random.Random(0), 0
    for _ in range(150):
        try:
            assert read(mutate(content, generator), "g.graph").nodes.index.is_unique
        except ls.InputError:
            refused += 1
    assert refused
