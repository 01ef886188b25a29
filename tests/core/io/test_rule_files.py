"""Reading rules from tables and JSON, and networks from workbooks that also hold rules."""

import io
import json

import pandas as pd
import pytest
import xlsxwriter

import leidenscope as ls

EDGES = [
    ("From", "To"),
    *((f"E{n + 1:03}", f"E{(n + step) % 8 + 1:03}") for step in (1, 2) for n in range(8)),
]
TREES = ["Ash", "Elm", "Fir", "Oak", "Red oak", "Yew", "Érable", "Yew"]
NODES = [
    ("Id", "Label", "Team", "Role", "Hours"),
    *(
        (f"E{n + 1:03}", tree, "North" if n < 4 else "South", "Member" if n % 4 else "Lead", 10 * n)
        for n, tree in enumerate(TREES)
    ),
]
NORTH, SOUTH = ["E001", "E002", "E003", "E004"], ["E005", "E006", "E007", "E008"]


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return io.BytesIO(file.getvalue())


@pytest.fixture(scope="module")
def staff():
    return ls.read_network(workbook(Edges=EDGES, Nodes=NODES))


def rules_in(text, network, encoding="utf-8", **options):
    return ls.read_rules(io.BytesIO(text.encode(encoding)), network, **options)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "together,E001,E002\napart,E003,E004,E005",
            {"together": [NORTH[:2]], "apart": [["E003", "E004", "E005"]]},
        ),
        (
            "Our rules\n\nRule;A;B;Comment\n\n Keep Apart ;e001;elm;they asked, twice\n",
            {"apart": [NORTH[:2]]},
        ),
        ("Regel,Wer,Wer\n# old\ntogether,Red oak,Oak,# why not", {"together": [["E005", "E004"]]}),
        ("sep=;\nNo;Rule;Who\n1;together;Ash, Elm and Fir", {"together": [NORTH[:3]]}),
        ("Id,Who,Rule,Who\n1,E001,apart,E002", {"apart": [NORTH[:2]]}),
        ("Most,Category,Column,Rule\n2,Lead,Role,bound", {"bounds": {"Role": {"Lead": (None, 2)}}}),
        ("#,Rule,Who\n1,apart,E001,E002", {"apart": [NORTH[:2]]}),
        ("together E001 E002\n", {"together": [NORTH[:2]]}),
        ("together: E001, E002\n", {"together": [NORTH[:2]]}),
        (",,\n,together,E001\n,and,E002", {"together": [NORTH[:2]]}),
        ("apart,role = lead", {"apart": [["E001", "E005"]]}),
        ("locked,E001,E002", {"locked": [NORTH[:2]]}),
        ("locked,Team=South", {"locked": [SOUTH]}),
        ("lock,north,South\nstart,team", {"start": "Team", "locked": [NORTH, SOUTH]}),
        ("fixed,E001,E002", {"fixed": NORTH[:2]}),
        ("fixed in,West,E001,Elm", {"fixed": {"E001": "West", "E002": "West"}}),
        ("start,Team\nfixed,E001,south", {"start": "Team", "fixed": {"E001": "South"}}),
        ("Rule,Node,Team\nfixed,E001,West\nfixed,E002,", {"fixed": [("E001", "West"), "E002"]}),
        (
            "start,A,E001,E999\nstart,B,E002\nmax moves,3",
            {"start": {"E001": "A", "E002": "B"}, "max_moves": 3},
        ),
        ("Move at most,Fewest", {"max_moves": "fewest"}),
        ("bound,hours,20,200", {"bounds": {"Hours": (20, 200)}}),
        ("bound,Hours,,,200", {"bounds": {"Hours": (None, 200)}}),
        ("bound;Hours;;2,5;1.200", {"bounds": {"Hours": (2.5, 1200)}}),
        ("bound,Hours,at most 200", {"bounds": {"Hours": (None, 200)}}),
        ("bound,Hours,20-200", {"bounds": {"Hours": (20, 200)}}),
        ("bound,Hours,10,,1", {"bounds": {"Hours": {"10": (None, 1)}}}),
        ("bound,Role,Lead,1,2", {"bounds": {"Role": {"Lead": (1, 2)}}}),
        ("count,Role=Lead,exactly 1", {"bounds": {"Role": {"Lead": (1, 1)}}}),
        ("Rule,Column,Category,Min,Max\nbound,Hours,,20", {"bounds": {"Hours": (20, None)}}),
        (
            "bound,Hours,1,-\nbound,Hours,-,9",
            {"bounds": [("Hours", None, 1, None), ("Hours", None, None, 9)]},
        ),
        ("Rule,Node,Node\n", {}),
    ],
)
def test_a_table_is_read_as_people_type_it(staff, text, expected):
    assert rules_in(text, staff) == expected


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_any_encoding_is_read(staff, encoding):
    assert rules_in("apart\tÉrable\tAsh\r\n", staff, encoding) == {"apart": [["E007", "E001"]]}


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        ("togther,E001,E002", "invalid-rule", "Did you mean 'together'"),
        ("bund,Type,A,1,2", "invalid-rule", "Did you mean 'bound'"),
        ("friends,E001,E002", "invalid-rule", "'friends' is no kind of rule"),
        (",E001,E002", "invalid-rule", "'E001' is no kind of rule"),
        ("apart,E001,E099", "no-such-node", "'E099'"),
        ('apart,"E001, E099"', "no-such-node", "no node 'E099'"),
        ("apart,Ash,Elmm", "no-such-node", "Did you mean 'Elm'"),
        ("apart,Ash,Yew", "ambiguous-node", "'E006', 'E008'"),
        ("apart,Ash,E001", "invalid-rule", "only 'E001'"),
        ("locked,North", "no-such-node", "Team=North"),
        ("locked,Team=West", "no-such-category", "'North', 'South'"),
        ("fixed,E001,West", "no-such-node", "'fixed in'"),
        ("bound,Pay,1,2", "no-such-column", "'Hours'"),
        ("bound,Role,1,2", "not-a-number", "Role=VALUE"),
        ("bound,Role,Boss,1,2", "no-such-category", "'Lead'"),
        ("bound,Hours,,200", "invalid-rule", "'at most 200'"),
        ("bound,Hours,9,2", "invalid-rule", "above the most"),
        ("bound,Hours,1,many", "invalid-rule", "'many'"),
        ("bound,Hours", "invalid-rule", "no limit"),
        ("max moves,2.5", "invalid-rule", "whole number"),
        ("start,Unit", "no-such-column", "'Team'"),
    ],
)
@pytest.mark.parametrize("above", ["\n\n", "Rule,Node\ntogether,E001,E002\n"])
def test_an_error_names_the_row_and_the_cause(staff, above, row, code, words):
    with pytest.raises(ls.InputError, match="Row 3: ") as caught:
        rules_in(above + row, staff)
    assert caught.value.message.code == code and words in str(caught.value)


def test_a_node_that_has_run_into_the_comments_is_not_lost(staff):
    with pytest.raises(ls.InputError, match="Row 2: The node 'E003' is in the column of comments"):
        rules_in("Rule,A,B,Note\ntogether,E001,E002,E003", staff)


@pytest.mark.parametrize(
    "text", ["", "Some words\n", "[1, 2]", '{"min_size": 3}', '{"apart": [["E001", "x"]]}', "{"]
)
def test_a_file_without_usable_rules_is_refused(staff, text):
    with pytest.raises(ls.InputError):
        rules_in(text, staff)


def test_json_has_the_names_of_the_options(staff):
    given = {
        "start": "Team",
        "fixed": {"Ash": "Elm"},
        "apart": [["Elm", "e003"]],
        "bounds": {"Hours": [None, 9]},
    }
    assert rules_in(json.dumps(given), staff) == {
        "start": "Team",
        "fixed": {"E001": "Elm"},
        "apart": [["E002", "E003"]],
        "bounds": {"Hours": (None, 9)},
    }


def test_a_given_start_takes_the_place_of_the_one_in_the_file(staff):
    start = {"E001": "Pair", "E008": "Pair"}
    assert rules_in("start,Gone\nlocked,Pair", staff, start=start) == {"locked": [["E001", "E008"]]}


@pytest.mark.parametrize("ids", [[7, 12, 3], ["7", "12", "3"], ["007", "0012", "003"]])
def test_numbers_in_a_sheet_find_ids_of_any_type(ids):
    network = ls.as_network(pd.DataFrame({"source": ids, "target": ids[1:] + ids[:1]}))
    assert ls.read_rules(workbook(Sheet1=[("apart", 7, "12")]), network) == {"apart": [ids[:2]]}


RULES = [("Rule", "Node 1", "Node 2"), *(("together", one, other) for one, other in EDGES[1:])]


@pytest.mark.parametrize("names", [("Rules", "Meetings", "People"), ("Rules", "Edges", "Nodes")])
def test_a_workbook_with_rules_is_still_its_network(staff, names):
    data = workbook(**dict(zip(names, (RULES, EDGES, NODES), strict=True))).getvalue()
    network = ls.read_network(io.BytesIO(data))
    assert network.n_edges == 16 and network.nodes.equals(staff.nodes)
    assert sum("'Rules' holds rules" in note and "read_rules" in note for note in network.notes) == 1
    assert len(ls.read_rules(io.BytesIO(data), network)["together"]) == 16
    assert ls.read_partition(io.BytesIO(data), network, column="Team").names == ("North", "South")


def test_edges_in_a_sheet_called_rules_stay_edges():
    network = ls.read_network(workbook(About=[("Association rules",)], Rules=EDGES))
    assert network.n_edges == 16 and not any("holds rules" in note for note in network.notes)


def test_the_sheet_is_found_by_its_content_or_asked_for(staff):
    plan = [("apart", "E001", "E002"), ("max moves", 2)]
    assert ls.read_rules(workbook(Edges=EDGES, Plan=plan), staff)["max_moves"] == 2
    with pytest.raises(ls.InputError) as caught:
        ls.read_rules(workbook(A=plan, B=plan[:1] * 2), staff)
    assert caught.value.answers == {"A": {"sheet": "A"}, "B": {"sheet": "B"}}
    assert "max_moves" not in ls.read_rules(workbook(A=plan, B=plan[:1]), staff, sheet="b")
    with pytest.raises(ls.InputError, match="No sheet is called 'Rules'"):
        ls.read_rules(workbook(Edges=EDGES, Nodes=NODES), staff)


@pytest.mark.parametrize(
    "text",
    [
        "together,E001,E099\napart,E002,E003,E099\nlocked,E099\nlocked,E098,E004\nfixed in,A,E099",
        '{"apart": [["E002", "E003", "E099"]], "locked": [["E099"], [98, "E004"]], "fixed": {"E099": "A"}}',
    ],
)
def test_nodes_that_have_left_are_skipped_only_on_request(staff, text):
    with pytest.raises(ls.InputError, match="no node 'E099'") as caught:
        rules_in(text, staff)
    (answer,) = caught.value.answers.values()
    assert rules_in(text, staff, **answer) == {"locked": [["E004"]], "apart": [["E002", "E003"]]}
