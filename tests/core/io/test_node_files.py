"""Node tables and references are matched to the right nodes, whatever form they come in."""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io

import leidenscope as ls
from oracles import edges_of, named_file
from reading import labels_of, outcomes, read, saved_bytes

EDGES = "source,target\nb,a\na,c\nc,d\n"
BARE_MATRIX = "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n"


def read_with_nodes(edges, nodes):
    return ls.read_network(named_file("edges.csv", edges), nodes=named_file("nodes.csv", nodes))


def read_reference(content, edges=EDGES, **options):
    """Return the label that a reference gives each node, and its notes."""
    network = ls.read_network(named_file("edges.csv", edges))
    partition = ls.read_partition(named_file("reference.csv", content), network, **options)
    return labels_of(partition), partition.notes


def test_a_node_table_sets_the_order_and_adds_isolated_nodes():
    network = read_with_nodes(EDGES, "Label,Id,zip,size\nAnn,a,01234,3\nBo,b,99999,\nEve,e,5,1\nCy,c,7,2\n")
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
    assert read_with_nodes(EDGES, f"id,{header}\n{rows}").nodes.loc["c"].to_dict() == {
        "x": 2,
        "y": 2.5,
        "z": -2,
    }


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
    network = read_with_nodes(BARE_MATRIX, nodes)
    assert network.nodes.index.tolist() == ids
    assert network.nodes["x"].tolist() == [1, 2, 3, 7]


@pytest.mark.parametrize(
    ("edges", "nodes", "message"),
    [
        (EDGES, "id,x\n1,1\n2,2\n3,3\n4,4\n", "'1', '2', '3', ..., and the network has 'b', 'a'"),
        (EDGES, "id,x\na,1\na,2\n", "Line 3 repeats the id 'a'"),
        (BARE_MATRIX, "x,y\n1,2\n", "1 row and the network 4 nodes"),
    ],
)
def test_a_node_table_that_does_not_fit_is_refused(edges, nodes, message):
    with pytest.raises(ls.InputError, match=f"^nodes.csv: .*{message}"):
        read_with_nodes(edges, nodes)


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
    assert read_reference(content)[0] == ["north", "north", "south", "far south"]


def test_clu_and_numbers_in_node_order():
    for content in ("*Vertices 4\n2\n2\n1\n7\n", "2 2 1 7\n", "2\n2\n1\n7\n\n"):
        assert read_reference(content) == (["2", "2", "1", "7"], ())


def test_blank_labels_and_unknown_ids_are_counted():
    labels, notes = read_reference("node,community\na,x\nb,\nc,y\nzed,y\n")
    assert labels == [None, "x", "y", None]
    assert notes == (
        "Ignored 1 id that the network does not have: 'zed'.",
        "The reference covers 2 of 4 nodes. AMI leaves out the 2 without a label: 'b', 'd'.",
    )
    assert read_reference("x\n\ny\ny\n")[0] == ["x", None, "y", "y"]


def test_counting_from_one_against_a_matrix_is_not_off_by_one():
    labels, notes = read_reference("node,module\n1,x\n2,x\n3,y\n4,z\n", BARE_MATRIX)
    assert labels == ["x", "x", "y", "z"]
    assert "shifted" in notes[0]


def test_labels_in_order_warn_when_node_order_is_not_numerical():
    assert "not numerical" in read_reference("x\ny\ny\n", "3,1\n1,2\n")[1][0]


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
        read_reference(content)


def test_a_node_column_as_reference(karate):
    assert ls.read_partition("club", karate).names == ("Mr. Hi", "Officer")
    with pytest.raises(ls.InputError, match=r"neither a file nor a node column.*'club'"):
        ls.read_partition("clubs", karate)


TEAMS = ["red", "red", "blue", "red", "blue", "grey", "grey", "blue", "red"]
RING = nx.to_numpy_array(nx.cycle_graph(len(TEAMS)))
ATLAS_WRITERS = {
    "commas": lambda frame: frame.to_csv(index=False),
    "row numbers": lambda frame: frame.reset_index(drop=True).to_csv(),
    "shuffled": lambda frame: frame.sample(frac=1, random_state=1).to_csv(index=False, sep="\t"),
    "spaces": lambda frame: frame.assign(name=frame["name"].str.replace(" ", "_")).to_csv(
        index=False, sep=" "
    ),
    "printed": lambda frame: frame.to_string(index=False, col_space=16),
    "floats": lambda frame: frame.astype({"index": float}).to_csv(index=False),
    "footnote": lambda frame: frame.to_csv(index=False) + "Note: regions in the left hemisphere\n",
    "units": lambda frame: frame.to_csv(index=False).replace("\n", "\n,(text),-\n", 1),
    "totals": lambda frame: frame.to_csv(index=False) + "Total,,9\n",
    "sheet": lambda frame: saved_bytes(frame.to_excel, index=False),
    "Parquet": lambda frame: saved_bytes(frame.to_parquet, index=False),
}


@pytest.mark.parametrize("form", ATLAS_WRITERS)
@pytest.mark.parametrize("start", [0, 1])
@pytest.mark.parametrize("absent", [[], [3], [0], [8], [0, 4, 8]])
@pytest.mark.slow
def test_an_atlas_is_never_off_by_one(form, start, absent):
    """Only the first or the last number shows where the counting starts, and else there is a question."""
    frame = pd.DataFrame(
        {"index": np.arange(9) + start, "name": [f"Area {c}" for c in "abcdefghi"], "team": TEAMS}
    )
    content = ATLAS_WRITERS[form](frame.drop(index=absent))
    expected = [None if at in absent else team for at, team in enumerate(TEAMS)]
    shows_start = (8 if start else 0) not in absent

    def as_reference(matrix, **options):
        return labels_of(
            ls.read_partition(named_file("atlas", content), read(matrix), column="team", **options)
        )

    def as_node_table(matrix, **options):
        network = read(matrix, nodes=named_file("atlas", content), **options)
        return labels_of(ls.read_partition("team", network))

    bare = saved_bytes(np.savetxt, RING)
    for attempt, matrix in (
        (as_reference, bare),
        (as_node_table, bare),
        (as_reference, pd.DataFrame(RING).to_csv()),
    ):
        results = outcomes(partial(attempt, matrix))
        if shows_start:
            assert results == [expected]
        else:
            assert expected in results and len(results) == 2


def test_a_question_about_a_node_table_shows_its_rows():
    preview = ls.preview_network(
        named_file("m.txt", BARE_MATRIX), nodes=named_file("n.csv", "id,team\n1,x\n2,y\n")
    )
    assert list(preview.answers.values()) == [{"count_from": 1}, {"count_from": 0}]
    assert preview.sample.to_dict("list") == {"id": ["1", "2"], "team": ["x", "y"]}


def test_the_numbers_of_an_edge_list_are_its_ids():
    assert read_reference("node,team\n1,x\n2,y\n", "0 1\n1 2\n2 3\n")[0] == [None, "x", "y", None]
    network = read_with_nodes("0 1\n1 2\n2 3\n", "id,team\n1,w\n2,x\n3,y\n4,z\n")
    assert network.nodes["team"].to_dict() == {"0": "w", "1": "x", "2": "y", "3": "z"}


@pytest.mark.parametrize(
    "content",
    [
        "# LUT\n0 ??? 0 0 0 0\n\n1 Left Ash 1 2 3 255\n2 Elm 1 2 3 255\n"
        "2 Old Elm 1 2 3 255\n3 Red Fir 4 5 6 255\n4 Oak 7 8 9 255\n",
        "Left Ash\n1 9 9 9 255\nElm\n2 9 9 9 255\nRed Fir\n3 9 9 9 255\nOak\n4 9 9 9 255\n",
        "1 Left Ash\n2 Elm\n3 Red Fir\n4 Oak\n",
        "id name x y z\n1 Left Ash 1 2 3\n2 Elm 1 2 3\n3 Red Fir 4 5 6\n4 Oak 7 8 9\n",
        "index,label\n0,Background\n1001,Left Ash\n1002,Elm\n2001,Red Fir\n2002,Oak\n",
        "regions\nLeft Ash\nElm\nRed Fir\nOak\n",
        "Left Ash\tElm\tRed Fir\tOak",
        saved_bytes(np.save, np.array(["Left Ash", "Elm", "Red Fir", "Oak"])),
        saved_bytes(scipy_io.savemat, {"names": np.array(["Left Ash", "Elm", "Red Fir", "Oak"], object)}),
        '["Left Ash", "Elm", "Red Fir", "Oak"]',
    ],
    ids=range(10),
)
def test_names_for_the_rows_of_a_matrix(content):
    assert read_with_nodes(BARE_MATRIX, content).nodes["label"].tolist() == [
        "Left Ash",
        "Elm",
        "Red Fir",
        "Oak",
    ]


@pytest.mark.parametrize(
    "content",
    [
        '# v2.7\n# path flow name node_id\n2:1 0.3 "c" 3\n2:2 0.2 "d" 4\n'
        '1:1:1 0.3 "a" 2\n1:2:1 0.2 "b" 1\n*Links root\n1 2 0.1\n',
        "# v2.7\n# module level 1\n# node_id module flow\n3 2 0.3\n4 2 0.2\n2 1 0.3\n1 1 0.2\n",
        '{"a": 1, "b": 1, "c": 2, "d": 2}',
        saved_bytes(np.save, np.array([[1.0, 1, 2, 2]])),
        saved_bytes(np.savez, found=np.array([1, 1, 2, 2]), gamma=np.ones(1)),
    ],
    ids=range(5),
)
def test_references_from_other_programs(content):
    pajek = '*Vertices 4\n1 "b"\n2 "a"\n3 "c"\n4 "d"\n*Edges\n1 2\n2 3\n3 4\n'
    assert read_reference(content, pajek)[0] == ["1", "1", "2", "2"]


def test_one_community_a_row():
    assert read_reference("a\tb\td\nc\n")[0] == ["1", "1", "2", "1"]


@pytest.mark.parametrize(
    "content",
    ["x\nx\ny\ny\n", "team\nx\nx\ny\ny\n", "*Vertices 4\n1\n1\n2\n2\n", saved_bytes(np.save, np.ones(4))],
    ids=range(4),
)
def test_the_option_column_is_never_ignored(content, karate):
    with pytest.raises(ls.InputError, match="no column 'system'"):
        read_reference(content, column="system")
    with pytest.raises(ls.InputError, match="option 'column'"):
        ls.read_partition("club", karate, column="system")


def test_several_vectors_are_a_question():
    content = saved_bytes(
        scipy_io.savemat, {"fine": [1, 2, 3, 3], "coarse": [1, 1, 2, 2], "mid": [1, 1, 1, 2]}
    )
    with pytest.raises(ls.InputError) as question:
        read_reference(content)
    assert read_reference(content, **question.value.answers["fine"])[0] == ["1", "2", "3", "3"]


@pytest.mark.parametrize(
    "content",
    [
        "team,code\n8,6\n8,5\n8,4\n7,3\n7,2\n7,1\n",
        "1,2,3,4,5,6\n7,7,7,8,8,8\n",
        pd.Series([7, 7, 7, 8, 8, 8]).to_csv(index=False),
        pd.Series([7, 7, 7, 8, 8, 8]).to_csv(),
        "volume,team\n300,7\n100,7\n5,7\n60,8\n20,8\n40,8\n",
    ],
)
def test_numbered_communities_for_numbered_nodes(content):
    assert read_reference(content, saved_bytes(np.savetxt, np.ones((6, 6))))[0] == list("777888")


RING_OF_TWELVE = nx.cycle_graph(12)
ELEVEN_LABELS = ["Vis"] * 5 + ["Mot"] * 6


def notes_on(lines):
    """Return the notes on these lines as a reference for twelve nodes."""
    return ls.read_partition(named_file("labels.txt", "\n".join(lines)), ls.as_network(RING_OF_TWELVE)).notes


@pytest.mark.parametrize(
    "lines",
    [
        ["community", *ELEVEN_LABELS],
        ["yeo_network", *"11111222222"],
        [",".join(["module", *ELEVEN_LABELS])],
    ],
)
def test_a_header_above_one_label_too_few_is_refused(lines):
    with pytest.raises(ls.InputError, match=r"looks like a header\. That leaves 11 rows for 12 nodes"):
        notes_on(lines)


@pytest.mark.parametrize("lines", [["Yeo", *ELEVEN_LABELS], ["Yeo", *"11111222223"], list("011111222222")])
def test_a_first_label_that_may_be_a_header_is_noted(lines):
    assert notes_on(lines)[0].startswith(f"The first row, {lines[0]!r}, is unlike the others")


@pytest.mark.parametrize(
    "lines",
    [
        ["Vis", *ELEVEN_LABELS],
        ["Limbic", *ELEVEN_LABELS[1:], "Default"],
        ["Limbic network", *(f"{name} network" for name in ELEVEN_LABELS[1:]), "Default network"],
        list("311111222222"),
    ],
)
def test_an_ordinary_first_label_gets_no_note(lines):
    assert not notes_on(lines)


def test_a_node_table_with_a_header_and_one_row_too_few_is_not_shifted_in_silence():
    ring = "\n".join(" ".join(map(str, row)) for row in nx.to_numpy_array(RING_OF_TWELVE, dtype=int))
    with pytest.raises(ls.InputError, match="11 rows for 12 nodes"):
        read_with_nodes(ring, "\n".join(["name", *(f"area_{letter}" for letter in "abcdefghijk")]))
    table = "\n".join(["Yeo,Side", *(f"{name},{'LR'[at % 2]}" for at, name in enumerate(ELEVEN_LABELS))])
    assert any("'Yeo', 'Side', is unlike" in note for note in read_with_nodes(ring, table).notes)


def test_labels_that_no_two_nodes_share_are_called_out():
    assert "these are not groups" in notes_on([f"area_{letter}" for letter in "abcdefghijkl"])[0]
