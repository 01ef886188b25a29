"""Node tables and references."""

import pytest

import leidenscope as ls
from oracles import edges_of, named_file

EDGES = "source,target\nb,a\na,c\nc,d\n"
BARE = "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n"


def with_nodes(edges, nodes):
    return ls.read_network(named_file("edges.csv", edges), nodes=named_file("nodes.csv", nodes))


def reference(content, edges=EDGES, **options):
    network = ls.read_network(named_file("edges.csv", edges))
    partition = ls.read_partition(named_file("reference.csv", content), network, **options)
    return [partition.names[label] if label >= 0 else None for label in partition.labels], partition.notes


def test_a_node_table_sets_the_order_and_adds_isolated_nodes():
    network = with_nodes(EDGES, "Label,Id,zip,size\nAnn,a,01234,3\nBo,b,99999,\nEve,e,5,1\nCy,c,7,2\n")
    assert network.nodes.index.tolist() == ["a", "b", "e", "c", "d"]
    assert edges_of(network) == {"a-b": 1, "a-c": 1, "c-d": 1}
    assert network.nodes.loc["a"].tolist() == ["Ann", "01234", 3]
    assert network.notes == (
        "The node table lacks 1 node: 'd'.",
        "The node table adds 1 node without edges: 'e'.",
        "Kept 1 isolated node.",
    )


@pytest.mark.parametrize(
    "header", ["x,y,z", "X,Y,Z", "R,A,S", "dn_position_x,dn_position_y,dn_position_z", "MNI X,MNI Y,MNI Z"]
)
def test_coordinates_are_recognised(header):
    rows = "".join(f"{node},{at},{at + 0.5},-{at}\n" for at, node in enumerate("abcd"))
    assert with_nodes(EDGES, f"id,{header}\n{rows}").nodes.loc["c"].to_dict() == {"x": 2, "y": 2.5, "z": -2}


@pytest.mark.parametrize(
    ("nodes", "ids"),
    [
        ("1 5 9\n2 5 9\n3 5 9\n7 5 9\n", ["0", "1", "2", "3"]),
        ("ROI Label,R,A,S\n2,2,5,9\n1,1,5,9\n3,3,5,9\n4,7,5,9\n", ["1", "2", "3", "4"]),
        ("name,x,y\np,1,0\nq,2,0\nr,3,0\ns,7,0\n", ["p", "q", "r", "s"]),
        ("x,y,z\n1,0,0\n2,0,0\n3,0,0\n7,0,0\n", ["0", "1", "2", "3"]),
    ],
)
def test_a_bare_matrix_takes_its_node_table_in_order(nodes, ids):
    network = with_nodes(BARE, nodes)
    assert network.nodes.index.tolist() == ids
    assert network.nodes["x"].tolist() == [1, 2, 3, 7]


@pytest.mark.parametrize(
    ("edges", "nodes", "message"),
    [
        (EDGES, "id,x\n1,1\n2,2\n3,3\n4,4\n", "'1', '2', '3', ..., and the network has 'b', 'a'"),
        (EDGES, "id,x\na,1\na,2\n", "Line 3 repeats the id 'a'"),
        (BARE, "x,y\n1,2\n", "1 row and the network 4 nodes"),
    ],
)
def test_a_node_table_that_does_not_fit_is_refused(edges, nodes, message):
    with pytest.raises(ls.InputError, match=f"^nodes.csv: .*{message}"):
        with_nodes(edges, nodes)


@pytest.mark.parametrize(
    "content",
    [
        "node,community\na,north\nb,north\nc,south\nd,far south\n",
        "Community;Node\nnorth;a\nnorth;b\nsouth;c\nfar south;d\n",
        'a north\nb north\nc south\nd "far south"\n',
        ",id,age,cluster\n0,A,5,north\n1,B,6,north\n2,C,7,south\n3,D,8,far south\n",
        "north\nNORTH\nsouth\nfar south\n",
        "region\r\nnorth\r\nnorth\r\nsouth\r\nfar south",
    ],
)
def test_references_in_every_shape(content):
    assert reference(content)[0] == ["north", "north", "south", "far south"]


def test_clu_and_numbers_in_node_order():
    for content in ("*Vertices 4\n2\n2\n1\n7\n", "2 2 1 7\n", "2\n2\n1\n7\n\n"):
        assert reference(content) == (["2", "2", "1", "7"], ())


def test_blanks_and_strangers_are_counted():
    labels, notes = reference("node,community\na,x\nb,\nc,y\nzed,y\n")
    assert labels == [None, "x", "y", None]
    assert notes == (
        "Ignored 1 id that the network does not have: 'zed'.",
        "The reference covers 2 of 4 nodes. AMI leaves out the 2 without a label: 'b', 'd'.",
    )
    assert reference("x\n\ny\ny\n")[0] == ["x", None, "y", "y"]


def test_counting_from_one_against_a_matrix_is_not_off_by_one():
    labels, notes = reference("node,module\n1,x\n2,x\n3,y\n4,z\n", BARE)
    assert labels == ["x", "x", "y", "z"]
    assert "shifted" in notes[0]


def test_labels_in_order_warn_when_node_order_is_not_numerical():
    assert "not numerical" in reference("x\ny\ny\n", "3,1\n1,2\n")[1][0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1\n1\n2\n", "3 labels .* and 4 nodes"),
        ("node,community\n1,x\n2,y\n", "The file has '1', '2', and the network has 'b', 'a', 'c'"),
        ("node,community\na,x\nb,x\na,y\n", "Line 4 puts 'a' in 'y'"),
        ("id,sex,town\na,f,p\nb,f,q\nc,m,p\nd,m,q\n", "option 'column'"),
    ],
)
def test_references_that_do_not_fit_are_refused(content, message):
    with pytest.raises(ls.InputError, match=message):
        reference(content)


def test_a_node_column_as_reference(karate):
    assert ls.read_partition("club", karate).names == ("Mr. Hi", "Officer")
    with pytest.raises(ls.InputError, match=r"neither a file nor a node column.*'club'"):
        ls.read_partition("clubs", karate)
