"""Business records, surveys and workbooks, as offices keep them."""

import io
from functools import partial

import pandas as pd
import pytest

import leidenscope as ls
from oracles import edges_of, named_file
from reading import has_note, outcomes, read, saved_bytes

NAMES = ["Ann", "Bo", "Cy", "Di", "Ed"]
PAIRS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (4, 0), (1, 3), (4, 2)]
INVOICES = pd.DataFrame(
    {
        "Invoice": range(1001, 1009),
        "Code": [f"INV-{at:04}" for at in range(1, 9)],
        "Branch": ["north", "south"] * 4,
        "Date": [f"2026-01-{1 + at // 2:02}" for at in range(8)],
        "Due": [f"{1 + at}/2/2026" if at != 3 else None for at in range(8)],
        "Payer": [NAMES[a] for a, _ in PAIRS],
        "Payee": [NAMES[b] for _, b in PAIRS],
        "Amount": [10.5 + at for at in range(8)],
    }
)
TIES = {"-".join(sorted([NAMES[a], NAMES[b]])) for a, b in PAIRS}


@pytest.mark.parametrize(
    "columns",
    [
        "Invoice Date Payer Payee Amount",
        "Code Date Payer Payee",
        "Code Date Due Payer Payee Amount",
        "Date Code Payer Payee",
        "Invoice Code Payer Payee Amount",
        "Branch Date Payer Payee Amount",
        "Payer Date Payee Amount",
        "Code Payer Date Payee Amount",
    ],
)
def test_dates_and_record_numbers_are_no_ends(columns):
    table = INVOICES[columns.split()]
    found = [*outcomes(lambda **options: read(table.to_csv(index=False), **options)), ls.as_network(table)]
    assert [set(edges_of(network)) for network in found] == [TIES, TIES]
    assert has_note(found[0], "Edges run from 'Payer' to 'Payee'")


def test_ends_far_behind_a_record_number_are_asked_about():
    with pytest.raises(ls.InputError, match="could start in 'Invoice', or in 'Payer'") as asked:
        read(INVOICES.to_csv(index=False))
    network = read(INVOICES.to_csv(index=False), **asked.value.answers["From 'Payer' to 'Payee'"])
    assert set(edges_of(network)) == TIES


def test_numbered_customers_after_record_numbers():
    table = INVOICES.assign(Payer=[a for a, _ in PAIRS], Payee=[b for _, b in PAIRS])
    assert read(table[["Code", "Date", "Payer", "Payee"]].to_csv(index=False)).n_nodes == 5
    for columns in (["Code", "Payer", "Payee"], ["Payer", "Date", "Payee"]):
        found = outcomes(partial(read, table[columns].to_csv(index=False)))
        assert any((network.n_nodes, network.n_edges) == (5, 8) for network in found)


def test_dates_are_nodes_where_nothing_else_can_be():
    assert "2026-01-01-Ann" in edges_of(read(INVOICES[["Payer", "Date", "Amount"]].to_csv(index=False)))


SURVEY = """Timestamp,Your name,Friend 1,Friend 2,Friend 3
2026/12/01 10:00:00,Ann,Bo,Cy,
2026/12/01 10:01:00,Bo,Ann,Cy,Di
2026/12/01 10:02:00,Cy,Di,Ann,Cy
2026/12/01 10:03:00,Di,Bo,Cy,Ann
2026/12/01 10:04:00,Ed,,,
"""


@pytest.mark.parametrize("more", ["", "2026/12/01 10:05:00,Ann,Bo,Bo,Cy\n"])
def test_a_survey_is_offered_as_lists_of_neighbours(more):
    with pytest.raises(ls.InputError) as asked:
        read(SURVEY + more)
    assert {"layout": "neighbours"} in asked.value.answers.values()
    network = read(SURVEY + more, layout="neighbours")
    assert network.nodes.index.tolist() == NAMES and network.n_edges == 6
    assert has_note(network, "Left out 1 column of dates or record numbers: 'Timestamp'")


def test_numbered_column_names_are_a_header_unless_nodes_are_named_like_them():
    text = "friend0,friend1,friend2\nAnn,Bo,Cy\nBo,Cy,\nCy,Ann,\n"
    assert read(text, layout="neighbours").nodes.index.tolist() == ["Ann", "Bo", "Cy"]
    with pytest.raises(ls.InputError, match="could be a header"):
        read(text.replace("Ann", "friend7"), layout="neighbours")


def test_a_surveys_header_is_no_edge():
    assert read(SURVEY.replace("Ed,,,", "Ed,Di,,"), layout="edges").n_nodes == 5


def test_dates_that_start_lists_of_guests_stay_nodes():
    text = "Day,Guest 1,Guest 2\n2026-01-01,Ann,Bo\n2026-01-02,Bo,Cy\n2026-01-03,Cy,Ann\n"
    assert "2026-01-02-Cy" in edges_of(read(text, layout="neighbours", header=True))


def test_a_few_incomplete_rows_are_skipped_and_counted():
    table = INVOICES[["Payer", "Payee", "Amount"]].set_axis(["from", "to", "weight"], axis=1)
    gaps = pd.DataFrame([("Flo", None, 1), (None, "Bo", 2), ("Gus", "Ann", None)], columns=table.columns)
    table = pd.concat([gaps, table], ignore_index=True)
    text = read(table.to_csv(index=False))
    assert has_note(text, "Skipped 2 rows without a source or a target: lines 2, 3.")
    assert has_note(text, "Skipped 1 row without a weight in 'weight': line 4.")
    frame = ls.as_network(table)
    assert has_note(frame, "target: rows 1, 2.") and has_note(frame, "'weight': row 3.")
    for network in (text, frame):
        assert set(edges_of(network)) == TIES and set(network.nodes.index) == {*NAMES, "Flo", "Gus"}


@pytest.mark.parametrize("row", ["c,,1\n", "c,a,\n", "c,a,NA\n"])
def test_many_incomplete_rows_are_asked_about(row):
    text = "from,to,weight\na,b,1\n" + 7 * row + "b,c,2\n"
    with pytest.raises(ls.InputError, match=r"7 of 9 rows .* lines 3, 4, 5, 6, 7 and 2 more") as asked:
        read(text)
    network = read(text, **asked.value.answers["Skip these rows"])
    assert edges_of(network) == {"a-b": 1, "b-c": 2} and has_note(network, "Skipped 7 rows")


def test_a_column_that_is_all_gaps_is_never_skipped():
    with pytest.raises(ls.InputError, match="2 of 2 rows without a weight"):
        read("from,to,weight\na,b,\nb,c,\n", weight="weight")


CUSTOMERS = pd.DataFrame({"No.": range(1, 7), "Customer": ["Flo", *NAMES[::-1]], "Region": list("nnssww")})


def workbook_of(**sheets):
    stream = io.BytesIO()
    with pd.ExcelWriter(stream) as writer:
        for name, table in sheets.items():
            table.to_excel(writer, sheet_name=name, index=False)
    return stream.getvalue()


def test_a_sheet_that_holds_the_ids_adds_columns_and_changes_no_node():
    sales = INVOICES[["Invoice", "Date", "Payer", "Payee"]]
    network = read(workbook_of(Sales=sales, Later=sales, Customers=CUSTOMERS), "book.xlsx", sheet="Sales")
    assert network.nodes["Region"].to_dict() == dict(zip(NAMES, "wwssn", strict=True))
    assert network.nodes.index.tolist() == NAMES and has_note(network, "Left out 1 row of the node table")


@pytest.mark.parametrize("numbered", [False, True])
def test_a_workbook_can_be_its_own_node_table_and_reference(numbered):
    sales, customers = INVOICES[["Invoice", "Payer", "Payee"]], CUSTOMERS
    if numbered:  # as the invoices are
        sales = pd.DataFrame([(at + 1, a + 1, b + 1) for at, (a, b) in enumerate(PAIRS)])
        customers = customers.drop(columns="Customer")
    content = workbook_of(Sales=sales.set_axis(["Invoice", "From", "To"], axis=1), Customers=customers)
    network = read(content, "book.xlsx", nodes=named_file("book.xlsx", content))
    assert network.nodes["Region"].tolist() == list("nnssww") and not has_note(network, "Left out")
    assert len(ls.read_partition(named_file("book.xlsx", content), network, column="Region").sizes) == 3


def test_a_sheet_of_ids_that_cannot_be_joined_does_not_stop_the_reading():
    ring = pd.DataFrame({"from": [f"n{at}" for at in range(20)], "to": [f"n{at + 1}" for at in range(20)]})
    twice = pd.DataFrame({"id": [*ring["from"], "n0"], "age": range(21)})
    network = read(workbook_of(Ties=ring, People=twice), "book.xlsx")
    assert network.nodes.columns.empty and has_note(network, "Did not use the sheet 'People'")


def test_another_matrix_is_no_node_table():
    matrix = pd.DataFrame(1.5, NAMES, NAMES).reset_index(names="")
    content = workbook_of(May=matrix, June=matrix[["", *NAMES[::-1]]])
    assert read(content, "book.xlsx", sheet="May").nodes.columns.empty


def test_a_refund_that_is_not_subtracted_is_pointed_out():
    text = "from,to,weight\nA,B,1000\nB,A,-1000\nB,C,5\nC,A,5\nC,D,-1\n"
    network = read(text)
    assert edges_of(network)["A-B"] == 1000
    assert has_note(network, "not subtracted: 1 pair with positive rows too, such as 'B' and 'A'")
    netted = read(text, negative="keep")
    assert "A-B" not in edges_of(netted) and not has_note(netted, "not subtracted")
    assert not has_note(read(text.replace("B,A,-1000\n", "")), "not subtracted")


def test_keeping_the_strongest_tells_the_threshold_and_what_would_thin_a_sparse_network():
    text = "from,to,weight\n" + "".join(f"n{at},n{at + 1},{1250.5 + at}\n" for at in range(19))
    thinned = read(text, keep_strongest=1)
    assert has_note(thinned, "2 of 19 edges. The weakest weight kept is 1,267.5.")
    assert not has_note(thinned, "of all pairs")
    assert has_note(read(text, keep_strongest=20), "is 1,250.5. The edges are only 10% of all pairs")
    signed = read(text + "n0,n5,-2000\n", keep_strongest=0.5, negative="keep")
    assert has_note(signed, "The weakest absolute weight kept is 2,000.")


@pytest.mark.parametrize(
    "content",
    [
        "from,to\nann lee,Bo\nAnn Lee,Cy\nBo,Cy\nDi,Ann Lee\nANN  LEE,Ed\n",
        "ann lee: Bo\nAnn Lee: Cy, Di\nBo: Cy\nEd: ANN  LEE\n",
    ],
)
def test_ids_that_look_alike_merge_only_when_asked(content):
    options = {"layout": "neighbours"} if ":" in content else {}
    apart, merged = (read(content, lookalikes=choice, **options) for choice in ("apart", "merge"))
    assert apart.n_nodes == 7 and has_note(apart, "set the option 'lookalikes'")
    assert set(edges_of(merged)) == {"Bo-Cy", *(f"Ann Lee-{other}" for other in ("Bo", "Cy", "Di", "Ed"))}
    assert merged.n_nodes == 5 and has_note(merged, "Merged 2 ids")


def test_merging_is_refused_where_it_could_do_nothing():
    assert read("1,2\n2,3\n3,4\n4,2\n5,1\n", lookalikes="merge").n_nodes == 5
    with pytest.raises(ls.InputError, match="Leave out the option 'lookalikes'"):
        read(",a,A\na,0,1\nA,1,0\n", lookalikes="merge")


@pytest.mark.parametrize(
    ("decimal", "last"), [(None, 2.5), (",", 2.5), (None, "2,5"), (",", "2,5"), (None, "2.5"), (".", "2.5")]
)
def test_a_sheets_true_numbers_do_not_depend_on_the_decimal_mark(decimal, last):
    table = pd.DataFrame({"source": list("abc"), "target": list("bcd"), "weight": [1.234, 5.678, last]})
    network = read(saved_bytes(table.to_excel, index=False), "ties.xlsx", decimal=decimal)
    assert edges_of(network) == {"a-b": 1.234, "b-c": 5.678, "c-d": 2.5}


def test_the_answer_for_a_node_table_leaves_the_networks_numbers_alone():
    nodes = named_file("people.tsv", "id\tshare\na\t1,250\nb\t2,500\nc\t3,750\n")
    network = read("source,target,weight\na,b,1.234\nb,c,0.5\n", nodes=nodes, decimal=",")
    assert edges_of(network) == {"a-b": 1.234, "b-c": 0.5}
    assert network.nodes["share"].tolist() == [1.25, 2.5, 3.75]
