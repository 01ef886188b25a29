"""The flags for a start and rules, the lists to hand over, and the command `evaluate`."""

import json
import shlex
import shutil
from pathlib import Path

import networkx as nx
import openpyxl
import pandas as pd
import pytest

from leidenscope_explorer.cli import main

DATA = Path(__file__).parents[2] / "docs" / "data"
TEAMS = "--min-size 8 --max-size 12 --effort quick"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command in a folder with march.xlsx and april.xlsx, check its status, and return its output."""
    monkeypatch.chdir(tmp_path)
    for month in ("march", "april"):
        shutil.copy(DATA / f"staff-{month}.xlsx", f"{month}.xlsx")

    def run(command, status=0):
        try:
            main(shlex.split(command))
        except SystemExit as stop:
            assert stop.code == status, capsys.readouterr().err
        else:
            assert status == 0
        return capsys.readouterr()

    return run


def staff(month):
    return pd.read_excel(f"{month}.xlsx", "Nodes", index_col=0, engine="openpyxl")


def settings_of(run, flags):
    return json.loads(run(f"evaluate march.xlsx Team --json --max-size 3 {flags}", 1).out)["settings"]


def test_one_month_follows_on_from_the_last(run):
    rules = "--max-moves fewest --bounds Role=Lead:1:1 --together E001,E002 --apart E003,E004 --locked Sales"
    err = run(f"detect march.xlsx {TEAMS} --start Team {rules} --output teams.xlsx --roster roster.svg").err
    march, before = (
        pd.read_excel("teams.xlsx", index_col=0, engine="openpyxl")["community_name"],
        staff("march"),
    )
    assert f"{(march[before.index] != before['Team']).sum()} nodes moved" in err
    assert march["E001"] == march["E002"] and march["E003"] != march["E004"]
    assert march[before.index[before["Role"] == "Lead"]].is_unique and "Platform" in Path(
        "roster.svg"
    ).read_text("utf-8")

    again = f"detect april.xlsx {TEAMS} --start teams.xlsx --rules teams.xlsx --moves moves.csv --json"
    assert "--missing-nodes skip" in run(again, 2).err
    out, err = run(f"{again} --missing-nodes skip")
    found, listed = json.loads(out), pd.read_csv("moves.csv", index_col=0)
    april = {node: found["names"][label] for node, label in found["membership"].items()}
    assert listed["to"].to_dict() == {node: team for node, team in april.items() if march.get(node) != team}
    assert set(listed.index[listed["change"] == "new"]) == april.keys() - set(march.index)
    assert len(found["moves"]) == (listed["change"] == "move").sum() and "1 missing node" in err


@pytest.mark.parametrize(
    ("flags", "option", "expected"),
    [
        ("--together e001,E002 --together 'E003 E004'", "together", [["E001", "E002"], ["E003", "E004"]]),
        (
            """--apart '[["E001", "E002"]]' --apart '["E003", "E004"]'""",
            "apart",
            [["E001", "E002"], ["E003", "E004"]],
        ),
        (
            "--start team --fixed E001 --fixed E002,E003=web",
            "fixed",
            ["E001", ["E002", "Web"], ["E003", "Web"]],
        ),
        ("""--fixed '{"E001": "X"}'""", "fixed", [["E001", "X"]]),
        (
            "--bounds Hours::400.5 --bounds role=Lead:1:",
            "bounds",
            [["Hours", None, None, 400.5], ["Role", "Lead", 1, None]],
        ),
        ("""--bounds '{"Hours": [1, null]}'""", "bounds", [["Hours", None, 1, None]]),
        ("--start Team --max-moves 0", "max_moves", 0),
    ],
)
def test_flags_are_written_for_a_shell_or_as_json(run, flags, option, expected):
    assert settings_of(run, flags)[option] == expected


def test_flags_add_to_the_workbooks_own_rules_and_win_over_them(run):
    book = openpyxl.load_workbook("march.xlsx")
    sheet = book.create_sheet("Our rules")
    for row in (["start", "Team"], ["max moves", 3], ["apart", "E001", "E002"], ["bound", "Hours", 1, 2]):
        sheet.append(row)
    book.save("march.xlsx")
    assert "add --rules-sheet 'Our rules'" in run("info march.xlsx").err
    found = settings_of(
        run, "--rules-sheet 'our rules' --max-moves 9 --apart E003,E004 --bounds Hours:5:6 --locked Web,Data"
    )
    assert (found["start"], found["max_moves"], found["bounds"]) == ("Team", 9, [["Hours", None, 5, 6]])
    assert found["apart"] == [["E001", "E002"], ["E003", "E004"]]
    teams = staff("march").groupby("Team").groups
    assert list(map(set, found["locked"])) == [set(teams["Web"]), set(teams["Data"])]


def test_evaluate_scores_and_says_by_its_status_whether_rules_are_met(run):
    graph = nx.Graph(pd.read_excel("march.xlsx", engine="openpyxl").iloc[:, :2].to_numpy().tolist())
    modularity = nx.community.modularity(graph, staff("march").groupby("Team").groups.values())
    out = run("evaluate march.xlsx Team --output today.leidenscope").out
    assert f"modularity {modularity:.6f}" in out and "Every limit and rule is met." in out
    out = run(
        "evaluate march.xlsx today.leidenscope --max-size 12 --together E001,E002 --together E003,E004", 1
    ).out
    assert out.splitlines()[1:] == [
        "Out of range: 2 of 15 communities. Sizes run from 6 to 15.",
        "Not met: 'E001' and 'E002' together.",
        "Not met: 'E003' and 'E004' together.",
    ]


def test_a_sweep_and_the_test_against_chance_take_the_rules(run):
    (row,) = json.loads(run("sweep karate --resolutions 1 --start club --max-moves 0 --json").out)
    assert (row["communities"], row["size_max"]) == (2, 17)
    answer = json.loads(run("chance karate --nulls 2 --effort quick --together 0,33 --json").out)
    assert answer["settings"]["together"] == [[0, 33]]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--max-moves 2", "Give one with --start, or leave out --max-moves."),
        ("--fixed E001", "leave out --fixed"),
        ("--start Team --max-moves few", "--max-moves must be a whole number"),
        (f"{TEAMS} --start Team --max-moves 1", "Try: --max-moves "),
        ("--start Teem", "The columns are: 'Team'"),
        ("--start april.xlsx", "--start-column Team"),
        ("--start-column Team", "with --start"),
        ("--apart E001", "--apart E001: Keeping nodes apart takes two"),
        ("--apart E001,E999", "no node 'E999'"),
        ("--apart '[E001'", "In JSON, write it as"),
        ("--apart E001,E002 --together E002,E001", "cannot all be met"),
        ("--bounds Hours:400", "COLUMN:LEAST:MOST"),
        ("""--bounds '{"Role": [1, 2]}'""", "COLUMN=VALUE:LEAST:MOST"),
        ("--rules-sheet Rules", "no sheet 'Rules'"),
        ("--rules april.xlsx --output april.xlsx", "holds the rules"),
        ("--method penalty --start Team", "Leave out --method"),
        ("--moves moves.csv", "Give one with --start"),
        ("--start Team --moves moves.png", "xlsx, csv"),
        ("--roster march.xlsx", "the network itself"),
        ("--roster a.csv --output a.csv", "a file of its own"),
    ],
)
def test_a_refusal_names_flags_and_not_python(run, flags, words):
    out, err = run(f"detect march.xlsx {flags}", 2)
    message = err[err.index("Error: ") :]
    assert words in message and not out
    assert "the option" not in message and "max_moves" not in message and "None" not in message
