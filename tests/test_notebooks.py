"""Each notebook runs from start to end, with smaller values added to its cell of parameters."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
SMALL_EXPERIMENT = """
MIXINGS, GRAPHS, SECONDS = [0.05, 0.4], 1, 0.5
GRID_MIXINGS, GRID_GRAPHS, GRID_SECONDS, NODES, DEGREES = [0.1, 0.4], 1, 0.2, [32, 48], [5]
"""
# By notebook: the code that sets its smaller parameters, and a pattern that its output must match.
RUNS = {
    "1-first-tour": ("SEEDS = 2", r'(?s)77 nodes cannot be split.*<iframe src="http://127\.0\.0\.1:'),
    "2-planted-partitions": (SMALL_EXPERIMENT, r"The exact solver proved \d+%"),
    "3-ring-of-cliques": (
        "RESOLUTIONS, RING_LENGTHS = 30, (10, 20)",
        r"(?s)from 2\.\d to \d\d\..*50 communities of 5 to 5.*AMI 1\.00",
    ),
    "4-brain-connectome": (
        "RESOLUTIONS, NULLS = 6, 9",
        r"(?s)'min_size': 43, 'max_size': 187.*in range at 6 of 6.*subject <Chance.*p = 0.1>.*<iframe",
    ),
}


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_at_a_reduced_size(path, tmp_path):
    smaller_parameters, expected = RUNS[path.stem]
    notebook = nbformat.read(path, as_version=4)
    (parameters,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    parameters.source += "\n" + smaller_parameters
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    texts = [output.get("text") or output["data"].get("text/html", "") for output in outputs]
    assert not any("javascript" in kind for output in outputs for kind in output.get("data", ()))
    assert re.search(expected, "".join(texts))
