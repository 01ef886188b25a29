"""The roster, the list of moves and the sheet of rules, of communities that are given and so known."""

import csv
import io
import json
from xml.etree import ElementTree

import networkx as nx
import openpyxl
import pytest
from PIL import Image

import leidenscope as ls
from leidenscope.settings import STEERING

FORMULA, DOLLARS = "=1+1", "<r>$a$ & b</r>"
START = {"n1": "North", "n2": "North", "n10": "North", "#4": FORMULA, "n5": FORMULA, "n6": "Gone"}
LABELS = START | {"n10": FORMULA, "n6": "North", "n7": "North"}


@pytest.fixture(scope="module")
def network():
    graph = nx.cycle_graph(list(LABELS))
    for number, (node, columns) in enumerate(graph.nodes.items()):
        columns.update(hours=10.5 * number, role="#Lead" if node in ("n1", "n5") else "Member")
    nx.set_node_attributes(graph, {"n10": DOLLARS, "n7": "@new"}, "label")
    return ls.as_network(graph)


@pytest.fixture(scope="module")
def partition(network):
    bounds = {"hours": (None, 200), "role": {"#Lead": (1, 1)}}
    return ls.evaluate(network, LABELS, start=START, bounds=bounds, apart=[["n1", "n5"], ["n1", "n2"]])


def written(partition, format, **options):
    file = io.BytesIO()
    ls.write_partition(partition, file, format=format, **options)
    return io.BytesIO(file.getvalue())


def csv_rows(partition, **options):
    return list(csv.reader(io.TextIOWrapper(written(partition, "csv", **options), "utf-8")))


def warning(width):
    """Return the rows with which a sheet of the partition above ends."""
    lines = (None, "This result breaks a limit or a rule.", "Not met: 'n1' and 'n2' apart.")
    return [(line, *[None] * (width - 1)) for line in lines]


def sheets(partition, **options):
    book = openpyxl.load_workbook(written(partition, "xlsx", **options))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_names_of_the_start_are_written_and_read_again(partition, network):
    for format in ("csv", "xlsx", "graphml"):
        column = "community_name" if format == "graphml" else None
        read = ls.read_partition(written(partition, format), network, column=column)
        assert dict(zip(network.nodes.index, (read.names[at] for at in read.labels), strict=True)) == LABELS


def test_a_result_without_steering_is_written_as_before(karate):
    result = ls.detect(karate, effort="quick")
    book = sheets(result)
    assert list(book) == ["membership", "settings"] and book["membership"][0] == ("node", "community")
    assert dict(book["settings"]).keys().isdisjoint(STEERING)
    assert csv_rows(ls.read_partition("club", karate))[0] == ["node", "community"]
    assert csv_rows(result, content="roster")[1] == ["Community 0", "", str(result.sizes[0])]


def test_the_roster_has_head_counts_sums_and_members(partition):
    expected = [
        ("community", "member", "node", "change", "head count", "hours", "role: #Lead"),
        (FORMULA, None, None, None, 3, 94.5, 1),
        (FORMULA, "#4", "#4", None, None, 31.5, None),
        (FORMULA, DOLLARS, "n10", "from North", None, 21, None),
        (FORMULA, "n5", "n5", None, None, 42, 1),
        ("North", None, None, None, 4, 126, 1),
        ("North", "@new", "n7", "new", None, 63, None),
        ("North", "n1", "n1", None, None, None, 1),
        ("North", "n2", "n2", None, None, 10.5, None),
        ("North", "n6", "n6", "from Gone", None, 52.5, None),
        *warning(7),
    ]
    assert sheets(partition, content="roster") == {"Roster": expected}
    assert sheets(partition)["Roster"] == expected
    assert csv_rows(partition, content="roster")[1][0] == "'=1+1"


def test_new_nodes_are_listed_apart_from_the_moves(partition):
    assert sheets(partition, content="moves")["Moves"] == [
        ("node", "label", "from", "to"),
        ("n6", "n6", "Gone", "North"),
        ("n10", DOLLARS, "North", FORMULA),
        (None, None, None, None),
        ("new node", "label", None, "to"),
        ("n7", "@new", None, "North"),
        *warning(4),
    ]
    assert csv_rows(partition, content="moves", names=["Gone", "South"])[1:] == [
        ["n10", DOLLARS, "Gone", "South", "move"],
        ["n6", "n6", "Gone (before)", "Gone", "move"],
        ["n7", "'@new", "", "Gone", "new"],
    ]


def test_the_workbook_says_which_rule_is_broken(partition):
    book = sheets(partition)
    assert book["Rules"][0][0] == "# Not met: 'n1' and 'n2' apart."
    assert [row[1] for row in book["Rules"] if row[0] in ("bound", "apart")] == ["yes", "yes", "yes", "NO"]
    record = dict(book["settings"])
    assert (record["moves"], record["bounds"]) == (2, "2 bounds") and "edited" in record["result"]
    assert "together" not in record and "apart" in record["broken_rules"]


@pytest.mark.parametrize(
    "options",
    [
        {"start": START, "max_moves": 0, "fixed": ["#4", ("n7", "'=West"), "n1"]},
        {"start": "role", "max_moves": "fewest", "locked": [["#4"], ["n1", "n2"]]},
        {"bounds": {"hours": (0, 1.234), "role": {"#Lead": (None, 1), "Member": (None, None)}}},
        {"together": [["n10", "#4"], ["n1", "n7", "n2"]], "fixed": {"n5": "7"}},
    ],
)
def test_the_sheet_of_rules_gives_the_same_settings(network, options):
    given = ls.evaluate(network, LABELS, **options)
    rules = ls.read_rules(written(given, "xlsx"), network)
    assert ls.evaluate(network, LABELS, **rules).settings == given.settings


def test_long_lists_and_ids_that_are_pairs_come_back_too():
    network = ls.as_network(nx.grid_2d_graph(25, 25))
    ids, halves = list(network.nodes.index), [0] * 450 + [1] * 175
    given = ls.evaluate(network, halves, start=[1] * 449 + [2] * 176, locked=[ids[:450]], fixed=ids[:2])
    rules = ls.read_rules(written(given, "xlsx"), network)
    assert ls.evaluate(network, halves, **rules).settings == given.settings
    assert [row[0] for row in csv_rows(given, content="moves")[1:]] == [str(ids[449])]


def test_the_figure_has_users_text_as_text_and_the_colours(partition):
    svg = written(partition, "svg", content="roster", colors=["#123456", "#abcdef"]).read().decode()
    texts = [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]
    assert {FORMULA, DOLLARS, "from Gone", "new", "hours 94.5", "Not met: 'n1' and 'n2' apart."} <= set(texts)
    assert texts.count("→") == 2 and "#123456" in svg and "#abcdef" in svg
    recorded = json.loads(Image.open(written(partition, "png", content="roster")).info["Description"])
    assert recorded["start"] == "given communities" and "fixed" not in recorded


@pytest.mark.parametrize(
    ("n_nodes", "format", "content", "code"),
    [
        (9, "csv", "moves", "moves-without-start"),
        (9, "png", "moves", "unsupported-format"),
        (9, "gexf", "roster", "unsupported-format"),
        (9, "csv", "teams", "invalid-option"),
        (1501, "png", "roster", "limit-exceeded"),
    ],
)
def test_what_cannot_be_written_is_refused(n_nodes, format, content, code):
    with pytest.raises(ls.InputError) as caught:
        written(ls.evaluate(nx.path_graph(n_nodes), [0] * n_nodes), format, content=content)
    assert caught.value.message.code == code


def test_a_workspace_gives_its_result_with_the_names(partition, network):
    def saved(**results):
        file = io.BytesIO()
        ls.Workspace(network, results=results).save(file)
        return io.BytesIO(file.getvalue())

    other = ls.evaluate(network, "role")
    read = ls.read_partition(saved(pin=other, current=partition), network)
    assert (read.names, read.communities) == (partition.names, partition.communities)
    with pytest.raises(ls.InputError) as caught:
        ls.read_partition(saved(a=other, b=partition), network)
    assert (
        ls.read_partition(saved(a=other, b=partition), network, **caught.value.answers["a"]).names
        == other.names
    )
    with pytest.raises(ls.InputError, match="no result"):
        ls.read_partition(saved(), network)


@pytest.mark.parametrize("content", ["roster", "moves"])
@pytest.mark.parametrize("max_size", [3, 7])
def test_a_sheet_says_if_its_result_breaks_a_limit(network, content, max_size):
    file = io.BytesIO()
    partition = ls.evaluate(network, LABELS, start=START, max_size=max_size)
    ls.write_partition(partition, file, format="xlsx", content=content)
    *_, last = openpyxl.load_workbook(file).active.values
    assert str(last[0]).startswith("Out of range: 1 of 2") == (max_size == 3)


def test_a_column_of_full_names_labels_the_roster():
    graph, file = nx.path_graph(2), io.BytesIO()
    nx.set_node_attributes(graph, {0: "Ash", 1: "Elm"}, "Full name")
    ls.write_partition(ls.detect(graph), file, format="csv", content="roster")
    assert [row["member"] for row in csv.DictReader(io.StringIO(file.getvalue().decode()))][1:] == [
        "Ash",
        "Elm",
    ]
