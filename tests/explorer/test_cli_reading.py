"""The commands' flags for reading, and the questions that they answer."""

import json
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest


def run(*arguments):
    """Run a command in a process of its own."""
    command = [sys.executable, "-m", "leidenscope_explorer", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False)


@pytest.mark.slow
def test_a_matrix_without_a_diagonal_is_compared_with_a_partial_atlas(tmp_path):
    from sklearn.metrics import adjusted_mutual_info_score

    random, systems = np.random.default_rng(0), np.arange(30) % 3
    matrix = np.corrcoef(random.normal(size=(3, 200))[systems] + random.normal(size=(30, 200)))
    np.fill_diagonal(matrix, np.nan)
    np.savetxt(tmp_path / "fc.csv", matrix, delimiter=",")
    # The atlas counts from 1, disagrees about some of the first four nodes, and lacks two others.
    atlas = pd.DataFrame({"index": range(1, 31), "network": np.where(np.arange(30) < 4, 0, systems)})
    atlas = atlas.drop([7, 20])
    atlas.to_csv(tmp_path / "atlas.tsv", sep="\t", index=False)
    result = json.loads(
        run("detect", tmp_path / "fc.csv", "--reference", tmp_path / "atlas.tsv", "--json").stdout
    )
    assert result["sizes"] == [10, 10, 10]
    assert result["ami"] == pytest.approx(adjusted_mutual_info_score(atlas["network"], systems[atlas.index]))


@pytest.mark.slow
def test_a_question_prints_the_flags_that_answer_it(tmp_path):
    series = np.random.default_rng(0).normal(size=(50, 6))
    np.savetxt(tmp_path / "bold.txt", series)
    asked = run("info", tmp_path / "bold.txt")
    assert asked.returncode == 2
    flags = next(line for line in asked.stderr.splitlines() if "6 nodes in columns:" in line).split(": ")[1]
    answered = json.loads(run("info", tmp_path / "bold.txt", "--json", *shlex.split(flags)).stdout)
    assert (answered["nodes"], answered["edges"]) == (6, (np.triu(np.corrcoef(series.T), 1) > 0).sum())
