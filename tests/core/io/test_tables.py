"""Edge lists and matrices in text and workbooks are read alike, however they were typed or saved."""

import io
from functools import partial

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import leidenscope as ls
from oracles import edges_of, named_file
from reading import has_note, is_graph, outcomes, read

EDGES = {"José-Zoë": 1.5, "Ann-Zoë": 2.0, "Ann-José": 1250.5}
TEXT = "source,target,weight\nJosé,Zoë,1.5\nZoë,Ann,2\nAnn,José,1250.5\n"
MATRIX = np.array([[0, 2, 0, 1.5], [2, 0, 3, 0], [0, 3, 0, 4], [1.5, 0, 4, 0]])
FRAME = pd.DataFrame(MATRIX, list("abcd"), list("abcd"))


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman")),
        *(TEXT.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n", ",,\n", "\n,,\n")),
        *(TEXT.replace(",", separator) for separator in ("\t", ";", "|", " ", "   ", " , ")),
        TEXT.replace(",", ";").replace(".", ","),
        TEXT.replace(",", " ").replace(".", ","),
        TEXT.replace("1250.5", '"1,250.5"'),
        "sep=;\n" + TEXT.replace(",", ";"),
        "Who knows whom\n\n" + TEXT,
        "Survey, spring term,,\n" + TEXT,
        "# made by hand\n# " + TEXT,
        TEXT + "# the end\n",
        TEXT.replace("source,target,weight", "FROM,To,Weight"),
        TEXT.replace("source,target,weight", "Quelle,Ziel,edge weight"),
        TEXT.split("\n", 1)[1],
        pd.read_csv(io.StringIO(TEXT)).to_csv(),
        pd.read_csv(io.StringIO(TEXT))[["weight", "source", "target"]].to_csv(index=False, quoting=1),
        '"from" "to" "weight"\n"1" "José" "Zoë" 1.5\n"2" "Zoë" "Ann" 2\n"3" "Ann" "José" 1250.5\n',
        "José Zoë {'weight': 1.5}\nZoë Ann {'weight': 2}\nAnn José {'weight': np.float64(1250.5)}\n",
    ],
)
def test_the_way_an_edge_list_is_saved_makes_no_difference(content):
    network = read(content)
    assert edges_of(network) == EDGES
    assert network.nodes.index.tolist() == ["José", "Zoë", "Ann"]


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        ("7,007\n007,10\n", ["7", "007", "10"]),
        ("1,1.0\n1.0,1e3\n", ["1", "1.0", "1e3"]),
        ("3 +3\n3 -0\n", ["3", "+3", "-0"]),
        ("source,target\nNA,null\nnan,True\n", ["NA", "null", "nan", "True"]),
        ("source,target\n#metoo,#vote\n#vote,50%\n", ["#metoo", "#vote", "50%"]),
        ('source,target\n"Pound, Ezra","say ""hi"""\n', ["Pound, Ezra", 'say "hi"']),
        ("New York,Los Angeles\nLos Angeles,San Jose\n", ["New York", "Los Angeles", "San Jose"]),
        ("a,b\nc,d\n", ["a", "b", "c", "d"]),
        ("u v\nv w\n", ["u", "v", "w"]),
        ("5,99999999999999999999\n", ["5", "99999999999999999999"]),
        ("1 2 1\n2 3 1\n1 3 1\n", ["1", "2", "3"]),
        ("% bip unweighted\n1 1\n2 1\n", ["a1", "b1", "a2"]),
    ],
)
def test_ids_stay_as_typed(content, ids):
    assert read(content).nodes.index.tolist() == ids


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("# Directed graph: x\n# Nodes: 3\n# FromNodeId\tToNodeId\n1\t2\n2\t1\n2\t3\n", {"1-2": 1, "2-3": 1}),
        ("% sym posweighted\n% 2 3 3\n1 2 4\n2 3 8\n", {"1-2": 4, "2-3": 8}),
        ("% asym unweighted\n1 2 1 99\n1 2 1 100\n", {"1-2": 1}),
        ("1 2 1500000000\n2 3 1500000009\n", {"1-2": 1, "2-3": 1}),
        ("#node1\tnode2\thomology\tcombined_score\nA\tB\t0\t0.9\nB\tA\t0\t0.9\n", {"A-B": 0.9}),
        ("id node1;id node2;name node1;name node2;edge weight(med nof)\n1;2;x;y;2.50\n", {"1-2": 2.5}),
        ("Source,Target,Type,Id,Weight\na,b,Directed,0,2\nb,a,Directed,1,3\n", {"a-b": 5}),
        ("source,target,year\na,b,1999\n", {"a-b": 1}),
    ],
)
def test_the_conventions_of_snap_konect_string_budapest_and_gephi(content, edges):
    assert edges_of(read(content)) == edges


def as_text(lines, separator=" "):
    return "\n".join(separator.join(f"{cell:g}" for cell in line) for line in lines)


@pytest.mark.parametrize(
    ("content", "ids"),
    [
        (as_text(MATRIX), "0123"),
        ("#atlas\n" + as_text(MATRIX, "\t"), "0123"),
        (as_text(np.triu(MATRIX), ","), "0123"),
        (as_text(MATRIX, ";").replace(".", ","), "0123"),
        (as_text(MATRIX).replace(".", ","), "0123"),
        (as_text(row[: at + 1] for at, row in enumerate(MATRIX)), "0123"),
        (as_text(row[at:] for at, row in enumerate(MATRIX)), "0123"),
        (pd.DataFrame(MATRIX).to_csv(), "0123"),
        (pd.DataFrame(MATRIX).to_csv(index=False), "0123"),
        (FRAME.to_csv(), "abcd"),
        ("Connectivity\n" + FRAME.to_csv(index_label="region"), "abcd"),
        (FRAME.to_csv(index=False), "abcd"),
        (FRAME.to_csv(header=False), "abcd"),
        (FRAME.to_csv(index_label=False, sep=" "), "abcd"),
        (FRAME[list("dbca")].to_csv(), "abcd"),
        (FRAME.where(np.tri(4, k=-1) > 0).to_csv(), "abcd"),
        (FRAME.where(np.tri(4) == 0).to_csv(), "abcd"),
        (FRAME.where(np.tri(4) == 0).to_csv(na_rep="NA"), "abcd"),
        (FRAME.replace(0, np.nan).to_csv(), "abcd"),
        (FRAME.set_axis(["V1", "V2", "V3", "V4"], axis=1).to_csv(), "abcd"),
    ],
)
def test_matrices_labelled_or_bare_full_or_triangular(content, ids):
    network = read(content)
    assert network.nodes.index.tolist() == list(ids)
    assert np.array_equal(network.adjacency().toarray(), MATRIX)


@pytest.mark.slow
@pytest.mark.parametrize("size", [2, 3, 5, 9, 40, 420])
@pytest.mark.parametrize("form", ["bare", "labelled", "numbered", "lower"])
def test_random_matrices_round_trip(size, form):
    random = np.random.default_rng(size)
    matrix = np.triu(random.random((size, size)).round(3) + 0.001, 1)
    matrix += matrix.T
    names = [f"r{at}" for at in range(size)]
    content = {
        "bare": as_text(matrix, ","),
        "labelled": pd.DataFrame(matrix, names, names).to_csv(),
        "numbered": pd.DataFrame(matrix, range(1, size + 1), range(1, size + 1)).to_csv(),
        "lower": pd.DataFrame(matrix, names, names).where(np.tri(size) > 0).to_csv(),
    }[form]
    assert np.allclose(read(content).adjacency().toarray(), matrix)


@pytest.mark.parametrize("seed", range(12))
def test_random_edge_lists_round_trip(seed):
    random = np.random.default_rng(seed)
    graph = nx.gnm_random_graph(60, [5, 400, 900][seed % 3], seed=seed)
    id_pattern = ["{}", "0{}", "n {}", 'é,"{}', "#{};", "{}.0"][seed % 6]
    graph = nx.relabel_nodes(graph, id_pattern.format)
    nx.set_edge_attributes(graph, {edge: round(random.uniform(0.1, 9), 2) for edge in graph.edges}, "weight")
    content = nx.to_pandas_edgelist(graph).to_csv(index=False, sep=",;\t|"[seed % 4])
    assert edges_of(read(content)) == {
        "-".join(sorted(ends)): weight for *ends, weight in graph.edges(data="weight")
    }


@pytest.mark.parametrize(
    ("content", "message", "option", "edges"),
    [
        ("Hund,Katze\nAna,Bo\nBo,Cyril\nCyril,Ana\n", "option 'header'", {"header": True}, 3),
        ('source,target,weight\na,b,"1,250"\n', "'1,250' in line 2.*'decimal'", {"decimal": ","}, 1),
        ("source,target,weight\na,b,1\n\nb,c,high\n", "'high' in line 4", {"weight": None}, 2),
        ("a,b,NA\nb,c,1\nc,a,2\n", "without a weight in 'column 3': line 1", {"weight": None}, 3),
        ("a:b\nb:c\n", "option 'separator'", {"separator": ":"}, 2),
        (as_text(np.arange(30).reshape(3, 10)), "3 rows and 10 columns", {"layout": "edges"}, 3),
    ],
)
def test_what_is_ambiguous_names_the_option_that_settles_it(content, message, option, edges):
    with pytest.raises(ls.InputError, match=message):
        read(content)
    assert read(content, **option).n_edges == edges


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("source,target\n", "no edges"),
        ("source,target\na,b\nc,\n", "1 of 2 rows without a source or a target: line 3"),
        ("source,target\na,b\nSmith, J,c\na,c\n", "Line 3 has 3 cells"),
        ('source,target\na,b\n"c,d\n', "Line 3 opens a quotation mark"),
        (FRAME.set_axis(list("abcx"), axis=1).to_csv(), "same nodes, unlike 'd', 'x'"),
        (FRAME.to_csv().replace("3.0", "x", 1), "'x' in line 3, column 4"),
        ("target,weight\na,1\n", "source or target column is missing"),
        (TEXT.encode().replace(b"Ann", b"A\xffn", 1), "stray byte in line 3"),
        pytest.param("a;b;" * 6000, "limit for edges or nodes is 10,000", id="wide"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_bad_tables_name_the_cause(content, message):
    with pytest.raises(ls.InputError, match=f"^network.csv: .*{message}"):
        read(content)


def test_another_script_is_detected_or_can_be_named():
    content = "source,target\nМосква,Казань\nКазань,Новосибирск\nНовосибирск,Владивосток\n".encode("cp1251")
    assert "option 'encoding'" in read(content).notes[0]
    assert read(content, encoding="cp1251").nodes.index[0] == "Москва"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def test_a_workbook_with_a_cover_a_title_and_a_node_sheet():
    content = workbook(
        About=[["Exported on Monday"]],
        Q1=[["Orders"], [], [None, "From", "To", "Weight"], [None, 1, 2, 0.5], [None, 2, "007", 3]],
        Nodes=[["Id", "Region"], [2, "north"], [1, "south"], ["007", None], [9, "east"]],
    )
    network = read(content, "book.xlsx")
    assert edges_of(network) == {"1-2": 0.5, "007-2": 3}
    assert network.nodes["Region"].dropna().to_dict() == {"2": "north", "1": "south", "9": "east"}


def test_the_preview_offers_sheets_and_columns_even_when_reading_fails():
    content = workbook(May=[["from", "to"], ["a", "b"]], June=[["from", "to", "calls"], ["a", "c", 4]])
    failed = ls.preview_network(named_file("book.xlsx", content))
    assert failed.network is None and "option 'sheet'" in failed.error
    assert failed.choices["sheet"] == ("May", "June")
    chosen = ls.preview_network(named_file("book.xlsx", content), sheet="june", weight="Calls")
    assert edges_of(chosen.network) == {"a-c": 4}
    assert chosen.sample.to_dict("list") == {"from": ["a"], "to": ["c"], "calls": ["4"]}
    assert (chosen.found["source"], chosen.found["weight"]) == ("from", "calls")


def test_a_stray_cell_far_away_is_refused_before_it_is_allocated():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1000000"] = "x"
    book.save(stream)
    with pytest.raises(ls.InputError, match="limit of 50,000,000 cells"):
        read(stream.getvalue(), "book.xlsx")


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("When,Customer,Referred by\n2026-01-05,1,2\n2026-01-06,2,3\n", {"1-2", "2-3"}),
        ("Year,#,Customer,Referred by\n2025,1,1,2\n2026,2,2,3\n", {"1-2", "2-3"}),
        ("Invoice,Seller,Buyer,Sum\nI-1,a,b,9.5\nI-2,b,c,3\n", {"a-b", "b-c"}),
        ("05.01.2026 10:30;a;b\n06.01.2026 11:00;b;c\n", {"a-b", "b-c"}),
        ("Person,Film,Stars\na,1,2\nb,2,1\n", {"1-a", "2-b"}),
        ("Year,Topic,Count\n2025,a,2\n2026,a,1\n", {"2025-a", "2026-a"}),
    ],
)
def test_dates_and_record_numbers_are_not_taken_for_nodes(content, edges):
    assert edges_of(read(content)).keys() == edges


@pytest.mark.parametrize(
    "content",
    [
        "Red Oak -> elm\nelm -> fir\n",
        "Red Oak -- elm\nelm -- fir\n",
        "('Red Oak', 'elm'),\n('elm', 'fir')",
        "source    target\nRed Oak   elm\nelm       fir\n",
        "| from | to |\n|---|---|\n| Red Oak | elm |\n| elm | fir |\n",
        "source,target\nRed Oak,elm\nelm,fir\nTotal,2\n",
        "subject,predicate,object\nRed Oak,shades,elm\nelm,shades,fir\n",
        "Red Oak: elm\nelm: fir\nfir:\n",
        ",Red Oak,elm,fir\nRed Oak,,x,\nelm,x,,x\nfir,,x,\n",
        ",Red Oak,elm,fir\nRed Oak,no,yes,no\nelm,yes,no,yes\nfir,no,yes,no\n",
        "id,name,Red Oak,elm,fir\n1,Red Oak,0,1,0\n2,elm,1,0,1\n3,fir,0,1,0\n",
        "to,Red Oak,elm,fir\nfrom,,,\nRed Oak,0,1,0\nelm,1,0,1\nfir,0,1,0\n",
        ",elm,fir\nRed Oak,1,0\nelm,0,1\n",
        "Red Oak,elm,fir\n1\n0,1\n",
    ],
)
def test_tables_as_people_type_them(content):
    assert {"Red Oak-elm": 1, "elm-fir": 1} in map(edges_of, outcomes(partial(read, content)))


@pytest.mark.parametrize(
    "content",
    [
        str(MATRIX),
        repr(MATRIX),
        "[0 2 0 1.5; 2 0 3 0; 0 3 0 4; 1.5 0 4 0];",
        "     [,1] [,2] [,3] [,4]\n"
        + "\n".join(f"[{at + 1},] {as_text([row])}" for at, row in enumerate(MATRIX)),
        "2\n0 3\n1.5 0 4\n",
        "4 4\n1 2 2\n2 3 3\n3 4 4\n1 4 1.5\n",
        "4 4 4\n1 2 2\n2 3 3\n3 4 4\n1 4 1.5\n",
    ],
)
def test_matrices_as_programs_print_them(content):
    assert any(is_graph(network, MATRIX) for network in outcomes(partial(read, content)))


def test_what_is_not_used_is_named():
    network = read("source,target,weight,kind\nash,Elm,1,a\nash,elm,2,b\n")
    assert has_note(network, "Did not use 1 column: 'kind'") and has_note(network, "'elm' and 'Elm'")
    with pytest.raises(ls.InputError, match="'Red Oak elm 2' has more"):
        read("Red Oak elm 2\nelm fir 3\n")


def test_a_node_may_be_called_na_in_a_matrix_that_has_gaps():
    assert edges_of(read(",NA,EU,AS\nNA,NA,1,2\nEU,1,NA,0\nAS,2,0,NA\n")) == {"EU-NA": 1, "AS-NA": 2}


def test_a_column_called_interaction_does_not_make_a_cytoscape_table():
    network = read("name,friend,interaction\nash,elm,call\nelm,fir,mail\n")
    assert edges_of(network).keys() == {"ash-elm", "elm-fir"}
