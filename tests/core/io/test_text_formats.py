"""The dialects of METIS, Pajek, GDF, GraphML, GEXF, GML and Matrix Market, and damaged METIS files."""

import io

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

import leidenscope as ls
from leidenscope.messages import find_message
from oracles import edges_of
from reading import has_note, is_graph, read, saved_bytes

PATH = {"ash-elm": 2, "elm-fir": 3}


def metis_lines(graph):
    neighbours = [" ".join(str(other + 1) for other in graph[node]) for node in graph]
    return [f"{len(graph)} {graph.number_of_edges()}", *neighbours]


def test_a_dimacs_multigraph():
    content = "4 5 100\n2 2 3\n1 1 3\n1 2 4\n3\n"
    assert edges_of(read(content, "g.graph")) == {"1-2": 1, "1-3": 1, "2-3": 1, "3-4": 1}
    assert edges_of(read(content, "g.graph", repeats="count")) == {"1-2": 2, "1-3": 1, "2-3": 1, "3-4": 1}


def test_the_same_code_in_metis_gives_node_sizes():
    network = read("3 2 100\n7 2\n8 1 3\n9 2\n", "g.graph")
    assert edges_of(network) == {"1-2": 1, "2-3": 1}
    assert network.nodes["size"].tolist() == [7, 8, 9]


def test_metis_takes_no_node_weights_to_mean_one():
    network = read("4 4 010 0\n5 2 3\n6 1 3\n7 1 2 4\n8 3\n", "g.graph")
    assert set(edges_of(network)) == {"1-2", "1-3", "2-3", "3-4"}
    assert network.nodes["weight"].tolist() == [5, 6, 7, 8]


@pytest.mark.parametrize("name", ["g.graph", "g.txt"])
@pytest.mark.parametrize("graph", [nx.cycle_graph(12), nx.petersen_graph()], ids=["ring", "Petersen"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda lines: lines[:-2],
        lambda lines: [*lines, lines[-1]],
        lambda lines: [lines[0] + "0", *lines[1:]],
        lambda lines: ["20000001 12", *lines[1:]],
        lambda lines: [*lines[:-1], "99 1"],
    ],
    ids=["cut short", "extra line", "edge count", "node count", "stray node"],
)
def test_a_damaged_metis_file_is_not_read_as_an_edge_list(name, graph, damage):
    assert is_graph(read("\n".join(metis_lines(graph)), name), nx.to_numpy_array(graph))
    with pytest.raises(ls.InputError, match=r"claims|names the node") as error:
        read("\n".join(damage(metis_lines(graph))), name)
    assert error.value.message.options == ("layout",)


def test_the_layout_makes_a_damaged_metis_file_an_edge_list():
    content = "6 6\n2 6\n1 3\n2 4\n3 5\n4 6\n"
    assert set(edges_of(read(content, "g.graph", layout="edges"))) == {"2-6", "1-3", "2-4", "3-5", "4-6"}


@pytest.mark.parametrize("seed", range(10))
def test_an_edge_list_named_like_metis_is_read_with_a_note(seed):
    edges = list(nx.gnm_random_graph(8, 14, seed).edges)[::-1]
    network = read("".join(f"{b + 1} {a + 1}\n" for a, b in edges), "g.graph")
    assert set(edges_of(network)) == {f"{a + 1}-{b + 1}" for a, b in edges}
    assert find_message(network.notes, "not-metis")


def test_pajek_labels_as_igraph_escapes_them(tmp_path):
    names = ['O"Neil', "R&D; &amp", "Zoë", "C:\\"]
    graph = igraph.Graph.Ring(4)
    graph.vs["id"] = graph.vs["name"] = names
    graph.write_pajek(str(tmp_path / "g.net"))
    assert ls.read_network(tmp_path / "g.net").nodes.index.tolist() == names


def test_pajek_labels_as_older_igraph_escaped_them():
    network = read('*Vertices 2\n1 "say \\"hi\\" twice" 0.1 0.2\n2 "b"\n*Edges\n1 2\n')
    assert network.nodes.index.tolist() == ['say "hi" twice', "b"]


def test_infomap_links_between_long_numbers():
    assert edges_of(read(f"*Links\n{10**18 + 1} {10**18 + 2} 2\n")) == {f"{10**18 + 1}-{10**18 + 2}": 2}


@pytest.mark.parametrize(
    ("cell", "label"),
    [
        ('"Robert "Bo" Smith"', 'Robert "Bo" Smith'),
        ('""Bo" Smith, Robert"', '"Bo" Smith, Robert'),
        ('"Robert "Bo""', 'Robert "Bo"'),
        ('"Robert ""Bo"", Jr"', 'Robert "Bo", Jr'),
        ('"Robert \\"Bo\\""', 'Robert "Bo"'),
    ],
)
def test_quotation_marks_within_a_gdf_label(cell, label):
    network = read(
        f"nodedef> name,label VARCHAR,age BIGINT\n1,{cell},40\n2,b,50\nedgedef> node1,node2\n1,2\n"
    )
    assert network.nodes.to_dict("list") == {"label": [label, "b"], "age": [40, 50]}


@pytest.mark.parametrize(
    ("kind", "value"), [("short", 3), ("byte", 3), ("biginteger", 10**18 + 1), ("bigdecimal", 3.5)]
)
def test_every_numeric_type_of_gexf(kind, value):
    network = read(
        f'<gexf><graph><attributes class="node"><attribute id="0" title="n" type="{kind}"/></attributes>'
        f'<nodes><node id="a"><attvalues><attvalue for="0" value="{value}"/></attvalues></node><node id="b"/>'
        '</nodes><edges><edge source="a" target="b"/></edges></graph></gexf>'
    )
    assert network.nodes["n"].tolist()[0] == value


def test_a_gml_attribute_does_not_replace_an_id_or_an_end():
    network = read('graph [ node [ id 1 id "x" ] node [ id 2 ] edge [ source 1 target 2 source "survey" ] ]')
    assert edges_of(network) == {"1-2": 1}


def test_matrix_market_with_plus_signs():
    content = "%%MatrixMarket matrix coordinate real general\n3 3 2\n+1 2 +1.5\n2 3\t+1.0E+01\n"
    assert edges_of(read(content)) == {"1-2": 1.5, "2-3": 10}


@pytest.mark.parametrize("value", [1, 2.5])
@pytest.mark.parametrize(
    ("save", "load"),
    [(scipy_io.mmwrite, scipy_io.mmread), (sparse.save_npz, sparse.load_npz)],
    ids=["mtx", "npz"],
)
def test_repeated_entries_add_up_as_in_scipy(save, load, value):
    rows, columns = [0, 0, 0, 1, 1, 2], [1, 1, 1, 2, 2, 3]
    content = saved_bytes(save, sparse.coo_array((np.full(6, value), (rows, columns)), shape=(4, 4)))
    upper = load(io.BytesIO(content)).toarray()
    assert is_graph(read(content), upper + upper.T)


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
    assert has_note(network, "hyperedges") and has_note(network, "2 nodes that the file does not list")


def test_infomap_numbers_its_vertices_freely():
    assert edges_of(read('# v2\n*Vertices 3\n0 "ash"\n5 "elm"\n9 "fir"\n*Links\n0 5 2\n5 9 3\n')) == PATH
    assert edges_of(read("*Links\n0 5 2\n")) == {"0-5": 2}


@pytest.mark.parametrize("weighted", [False, True])
def test_a_large_graphml_whose_edges_are_not_all_alike(weighted):
    graph = nx.relabel_nodes(nx.gnm_random_graph(300, 2500, seed=1), {7: "R&D", 9: 'say "hi"'})
    for at, (*_, data) in enumerate(graph.edges(data=True)):
        # Most edges are alike. A few lack the weight, and a few have one more attribute.
        if weighted and at % 50 != 9:
            data["weight"] = at / 7 + 1
        if at % 70 == 3:
            data["kind"] = "odd"
    graph.graph["edge_default"] = {"weight": 0.5} if weighted else {}
    content = saved_bytes(lambda stream: nx.write_graphml(graph, stream))
    expected = nx.to_numpy_array(graph)
    for *pair, data in graph.edges(data=True):
        if weighted and "weight" not in data:
            ends = [list(graph).index(end) for end in pair]
            expected[ends, ends[::-1]] = 0.5
    assert is_graph(read(content), expected, list(graph))
    in_comment = content.replace(b"</graph>", b'<!-- <edge source="1" target="x" /> --></graph>')
    assert is_graph(read(in_comment), expected, list(graph))
