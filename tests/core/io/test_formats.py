import gzip
import io
import pickle
import random
import zipfile

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

import leidenscope as ls
from leidenscope.io import source
from oracles import edges_of, named_file, random_graph
from reading import mutated, saved

MATRIX = np.array([[0, 2, 0, 1.5], [2, 0, 3, 0], [0, 3, 0, 4], [1.5, 0, 4, 0]])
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


def read(name, content, **options):
    return ls.read_network(named_file(name, content), **options)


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
    content = pack(saved(lambda stream: write(graph, stream)))
    expected = {"-".join(sorted(ends)): weight for *ends, weight in graph.edges(data="weight")}
    assert edges_of(read("download", content)) == pytest.approx(expected)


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
        ("m.npy", saved(np.save, MATRIX)),
        ("m.npz", saved(np.savez, connectivity=MATRIX, note=np.arange(3))),
        ("m.npz", saved(sparse.save_npz, sparse.csr_array(MATRIX))),
        ("m.mat", saved(scipy_io.savemat, {"W": sparse.csc_array(MATRIX)})),
        ("m.mat", saved(scipy_io.savemat, {"study": {"W": MATRIX, "n": 4}}, do_compression=True)),
        ("m.mtx", saved(scipy_io.mmwrite, sparse.coo_array(MATRIX))),
        ("m.mtx", saved(scipy_io.mmwrite, MATRIX)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_binary_matrices(name, content):
    assert np.array_equal(read(name, content).adjacency().toarray(), MATRIX)


def test_matlab_variables_give_names_coordinates_and_a_choice():
    points = np.arange(12.0).reshape(4, 3)
    variables = {"A": MATRIX, "B": 2 * MATRIX, "Names": np.array(list("wxyz"), object), "Coord": points}
    content = saved(scipy_io.savemat, variables)
    with pytest.raises(ls.InputError, match=r"'A', 'B'.*option 'sheet'"):
        read("m.mat", content)
    network = read("m.mat", content, sheet="B")
    assert network.edges["weight"].max() == 8
    assert network.nodes["label"].tolist() == list("wxyz")
    assert np.array_equal(network.nodes[["x", "y", "z"]], points)


def test_pajek_with_unlisted_vertices_and_mixed_sections():
    network = read("g.net", PAJEK)
    assert edges_of(network) == {"1-2": 3.5, "1-3": 1, "3-4": 1}
    assert network.n_nodes == 5
    assert network.nodes.loc["1"].to_dict() == {"label": "Ann Lee", "x": 0.1, "y": 0.2}
    assert edges_of(read("g.net", "*Vertices 3\n*Matrix\n0 1 0\n1 0 1\n0 1 0\n")) == {"1-2": 1, "2-3": 1}


def test_gml_with_repeated_edges_and_accents():
    network = read("g.gml", GML)
    assert edges_of(network) == {"Bo-José": 5}
    assert network.nodes["x"].tolist() == [1.5, 3, 0]


def test_gexf_1_3_with_mixed_directions():
    network = read("g.gexf", GEXF)
    assert edges_of(network) == {"a-b": 2, "b-c": 1}
    assert network.nodes.loc["a", ["label", "team", "x", "y"]].tolist() == ["Ann", 4, 1, 2]


def test_graphml_as_braingraph_writes_it():
    network = read("g.graphml", GRAPHML)
    assert edges_of(network) == {"01-1": 7}
    assert network.nodes.loc["01"].to_dict() == {"x": 1, "y": 2}


def test_sif():
    network = read("g.sif", SIF)
    assert edges_of(network) == {"a gene-b": 1, "a gene-c": 1}
    assert network.nodes.index.tolist() == ["a gene", "b", "c", "alone"]


def test_a_folder_or_zip_brings_its_node_table(tmp_path):
    files = {"g.edge": "0 1\n1 0\n", "g.node": "#atlas\n-1 2 3 1 1 Pre.L\n1 2 3 2 1 Pre.R\n", "README": "x"}
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    for network in (ls.read_network(tmp_path), read("g.zip", zipped(files))):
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
            saved(np.save, MATRIX).replace(b"(4, 4), }          ", b"(400000, 400000), }"),
            "cut short",
        ),
        ("g.npy", saved(np.save, np.array([{}, {}])), "not safe"),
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
        read(name, content)


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda data: zipped({"edges.csv": data})])
def test_the_limit_on_bytes_holds_for_what_is_unpacked(monkeypatch, pack):
    monkeypatch.setattr(source, "MOST_BYTES", 5000)
    with pytest.raises(ls.InputError, match="more than the limit"):
        read("g", pack(b"a,b\n" * 2000))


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
    "g.npy": saved(np.save, MATRIX),
    "g.zip": zipped({"edges.csv": "a,b\nb,c\n", "nodes.csv": "id,x\na,1\n"}),
}
COMPANIONS = {
    "nodes.csv": "id,label,x,y,group\n1,One,1.5,2,g\n2,Two,3,4,g\n3,,5,6,h\n",
    "nodes.node": "1 2 3 1 1 a\n4 5 6 1 1 b\n7 8 9 2 1 c\n",
    "reference.csv": "node,community\n1,x\n2,x\n3,y\n",
    "reference.clu": "*Vertices 3\n1\n1\n2\n",
    "reference.txt": "red\n\nblue\n",
}


@pytest.mark.parametrize("name", [*SAMPLES, *COMPANIONS])
@pytest.mark.slow
def test_a_damaged_file_gives_a_result_or_an_input_error(name):
    generator, outcomes = random.Random(name), set()
    triangle = "1,2\n2,3\n3,1\n"
    network = read("g.csv", triangle)
    for _ in range(150):
        file = named_file(name, mutated({**SAMPLES, **COMPANIONS}[name], generator))
        try:
            if name.startswith("reference"):
                assert len(ls.read_partition(file, network).labels) == 3
            else:
                result = read("g.csv", triangle, nodes=file) if name in COMPANIONS else ls.read_network(file)
                assert result.nodes.index.is_unique
                assert (result.adjacency().data > 0).all()
            outcomes.add("read")
        except ls.InputError:
            outcomes.add("refused")
        except Exception as error:
            pytest.fail(f"{error!r} from {file.getvalue()!r}")
    assert "refused" in outcomes
