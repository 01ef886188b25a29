"""The commands that need no page: what they print and save, and how they refuse bad input."""

import io
import json
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest
from PIL import Image
from sklearn.metrics import adjusted_mutual_info_score

import leidenscope as ls
from leidenscope_explorer.cli import main
from oracles import cut_off, pair_gains, signed_graph, sum_within

# The ids have leading zeros, which must survive as text.
GRAPH = nx.relabel_nodes(nx.Graph(nx.karate_club_graph().edges), lambda node: f"{node:03}")
CLUBS = {f"{node:03}": club for node, club in nx.karate_club_graph().nodes(data="club")}
RANGE = ["--min-size", "8", "--max-size", "9"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run a command in a folder that holds club.csv and sides.csv, and return what it printed."""
    monkeypatch.chdir(tmp_path)
    nx.to_pandas_edgelist(GRAPH).to_csv("club.csv", index=False)
    pd.Series(CLUBS, name="side").to_csv("sides.csv", index_label="node")

    def run(*arguments):
        main(arguments)
        return capsys.readouterr()

    return run


def test_info_counts_and_keeps_notes_off_standard_output(run, tmp_path):
    (tmp_path / "small.txt").write_text("a b 2\nb c 1\nc c 1\n")
    out, err = run("info", "small.txt", "--json")
    described = json.loads(out)
    assert (described["nodes"], described["edges"], described["weighted"]) == (3, 2, True)
    assert "Dropped 1 self-loop." in described["notes"] and "self-loop" in err
    assert run("info", "small.txt", "--weight", "none").out == "3 nodes, 2 unweighted edges\n"


def test_detect_prints_csv_or_json_that_networkx_agrees_with(run):
    table = pd.read_csv(io.StringIO(run("detect", "club.csv", *RANGE).out), dtype={"node": str})
    found = json.loads(run("detect", "club.csv", *RANGE, "--reference", "sides.csv", "--json").out)
    assert found["membership"] == dict(table.itertuples(index=False))
    assert found["sizes"] == [9, 9, 8, 8]
    communities = table.groupby("community")["node"].agg(set)
    assert found["modularity"] == pytest.approx(nx.community.modularity(GRAPH, communities))
    assert found["ami"] == pytest.approx(
        adjusted_mutual_info_score(table["node"].map(CLUBS), table["community"])
    )


@pytest.mark.parametrize(
    "options",
    [
        {"n_communities": 5, "seed": 3, "effort": "quick"},
        {"max_communities": 2, "quality": "cpm", "resolution": 2.0},
        {"min_size": 15, "method": "penalty", "small_components": "unassigned"},
        {"min_size": 3, "max_size": 5, "pieces": "forbid", "signed": "symmetric"},
    ],
)
def test_flags_reach_the_search(run, karate, options):
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in options.items()]
    found, expected = json.loads(run("detect", "karate", "--json", *flags).out), ls.detect(karate, **options)
    assert found["settings"] == expected.settings
    assert list(found["membership"].values()) == expected.labels.tolist()


@pytest.mark.slow
def test_the_ending_of_the_outputs_name_chooses_its_format(run):
    for ending in ("xlsx", "gexf", "png", "leidenscope"):
        assert run("detect", "club.csv", *RANGE, "--output", f"out.{ending}").out == ""
    saved = ls.Workspace.open("out.leidenscope").results["current"]
    assert pd.read_excel("out.xlsx", engine="openpyxl")["community"].tolist() == saved.labels.tolist()
    assert [label for _, label in nx.read_gexf("out.gexf").nodes(data="community")] == saved.labels.tolist()
    assert '"max_size": 9' in Image.open("out.png").info["Description"]


def test_negative_weights_reach_the_search_and_the_exports(run):
    graph = signed_graph(12, 0.6, 0)
    nx.to_pandas_edgelist(graph).to_csv("signed.csv", index=False)
    assert "signed edges" in run("info", "signed.csv", "--negative", "keep").out
    flags = ["--negative", "keep", "--signed", "symmetric", "--max-size", "4", "--json"]
    found = json.loads(run("detect", "signed.csv", *flags, "--output", "out.graphml").out)
    communities = pd.Series(found["membership"]).rename(int).reset_index().groupby(0)["index"].agg(list)
    assert found["modularity"] == pytest.approx(sum_within(pair_gains(graph, 1, "symmetric"), communities))
    assert found["cut_off"] == cut_off(graph, communities)
    assert nx.read_graphml("out.graphml").size("weight") == pytest.approx(graph.size("weight"))


def test_exact_proves_the_optimum(run):
    out, err = run("exact", "club.csv", *RANGE, "--json")
    assert json.loads(out)["upper_bound"] == pytest.approx(0.384287, abs=1e-6) and "Proven optimal" in err


def test_sweep_prints_a_row_for_each_setting_and_seed(run):
    table = pd.read_csv(io.StringIO(run("sweep", "club.csv", "--resolutions", "0.5:2:3", "--seeds", "2").out))
    assert table["resolution"].tolist() == [0.5, 0.5, 1, 1, 2, 2]
    rows = json.loads(run("sweep", "club.csv", "--ranges", "12:16", "--json").out)
    assert (rows[0]["feasible"], rows[0]["modularity"]) == (False, None)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("detect missing.csv", "Cannot open 'missing.csv'"),
        ("detect club.csv --min-size 12 --max-size 16", "Try 11 to 16, or 12 to 17"),
        ("detect club.csv --min-size 2 --max-size 2 --pieces forbid", "connected communities of 2 to 2"),
        ("detect club.csv --pieces never", "avoid"),
        ("detect club.csv --min-size many", "many"),
        ("detect club.csv --min-size 2.5", "whole number"),
        ("detect club.csv --colour red", "--colour"),
        ("detect club.csv --reference nothing", "neither a file nor a node column"),
        ("detect club.csv --output club.csv", "the network itself"),
        ("detect club.csv --output out.doc", "Use one of"),
        ("detect club.csv --output no/out.csv", "no such folder"),
        ("detect karate --sheet 2", "is for files"),
        ("sweep club.csv --ranges 5", "10:20,15:40"),
        ("sweep club.csv --resolutions 0:1:5", "0.1:10:21"),
        ("club.csv --port 70000", "up to 65535"),
        ("club.csv --allow-origin *", "HOST:PORT"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, capsys, arguments, message):
    with pytest.raises(SystemExit) as stop:
        run(*arguments.split())
    out, err = capsys.readouterr()
    assert (stop.value.code, out) == (2, "")
    assert message in err and err.count("Error:") == 1


@pytest.mark.slow
def test_commands_without_a_page_do_not_import_the_libraries_of_the_page():
    script = """
import sys
from leidenscope_explorer.cli import main
for command in ("info", "detect", "sweep"):
    main([command, "karate"])
print({"panel", "bokeh", "holoviews", "datashader", "numba"} & set(sys.modules))
"""
    printed = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout
    assert printed.endswith("{'numba'}\n")


def test_chance_prints_what_the_library_finds(run):
    partition = ls.detect(ls.read_network("club.csv"), min_size=8, max_size=9, effort="quick", seed=3)
    answer = ls.against_chance(partition, nulls=19, seed=3)
    command = ("chance", "club.csv", *RANGE, "--effort", "quick", "--seed", "3", "--nulls")
    printed = json.loads(run(*command, "19", "--json").out)
    assert (printed["nulls"], printed["z"], printed["p"]) == (answer.nulls.tolist(), answer.z, 0.05)
    assert run(*command, "19").out.endswith(f"in 19 rewirings: z = {answer.z:.1f}, p = 0.05\n")
    assert json.loads(run(*command, "1", "--json").out)["z"] is None
