"""Ids and codes that look like numbers stay as they were typed, in every file that names nodes."""

import io

import networkx as nx
import pytest
import xlsxwriter

import leidenscope as ls
from oracles import named_file

PATTERNS = ["E00{}", "e{}", "D00{}", "{}E5", "12E{}", "{}E345", "001{}", "+44770090000{}", "+44 770 090 00{}"]


@pytest.fixture(params=PATTERNS)
def ids(request):
    return [request.param.format(number) for number in range(1, 9)]


def pairs_of(ids):
    return [(ids[at], ids[(at + step) % len(ids)]) for step in (1, 2) for at in range(len(ids))]


def csv_of(*rows):
    return named_file("table.csv", "".join(",".join(row) + "\n" for row in rows).encode())


def edges_of(network):
    ids, edges = network.nodes.index, network.adjacency().nonzero()
    return {frozenset((ids[one], ids[other])) for one, other in zip(*edges, strict=True)}


def test_edges_keep_their_ids(ids):
    pairs = pairs_of(ids)
    matrix = nx.to_pandas_adjacency(nx.Graph(pairs), dtype=int).to_csv().encode()
    for file in (
        csv_of(*pairs),
        csv_of(("Employee", "Met with", "Times"), *((*pair, "2") for pair in pairs)),
        named_file("matrix.csv", matrix),
    ):
        assert edges_of(ls.read_network(file)) == set(map(frozenset, pairs))


def test_a_node_column_keeps_its_codes(ids):
    nodes = csv_of(("id", "reports_to"), *pairs_of(ids)[: len(ids)])
    network = ls.read_network(csv_of(("source", "target"), *pairs_of(ids)), nodes=nodes)
    assert network.nodes["reports_to"].to_dict() == dict(pairs_of(ids)[: len(ids)])


def test_a_column_of_numbers_may_have_exponents():
    nodes = csv_of(("id", "mass"), ("a", "1E5"), ("b", "2.5E+3"), ("c", "+7"))
    network = ls.read_network(csv_of(("source", "target"), ("a", "b"), ("b", "c")), nodes=nodes)
    assert network.nodes["mass"].tolist() == [100_000, 2500, 7]


@pytest.mark.parametrize(
    ("pattern", "as_number"), [("001{}", int), ("+44770090000{}", int), ("{}E5", float), ("E00{}", str.lower)]
)
def test_a_start_and_rules_find_ids_that_a_spreadsheet_has_changed(pattern, as_number):
    ids = [pattern.format(number) for number in range(1, 9)]
    network, file = ls.as_network(nx.Graph(pairs_of(ids))), io.BytesIO()
    teams = {node: "North" if at < 3 else "South" for at, node in enumerate(ids)}
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Teams")
        sheet.write_column(0, 0, ["id", *map(as_number, ids[::-1])])
        sheet.write_column(0, 1, ["team", *map(teams.get, ids[::-1])])
        book.add_worksheet("Rules").write_row(0, 0, ["apart", *map(as_number, ids[:2])])
    start = ls.read_partition(io.BytesIO(file.getvalue()), network)
    assert dict(zip(network.nodes.index, (start.names[at] for at in start.labels), strict=True)) == teams
    assert ls.read_rules(io.BytesIO(file.getvalue()), network) == {"apart": [ids[:2]]}
