"""Python files among a user's data are never run, by the command or by any process that it starts."""

import os
import subprocess
import sys

import pytest

from leidenscope_explorer.cli import main
from leidenscope_explorer.serving import compiling

pytestmark = pytest.mark.slow


@pytest.fixture
def modules_run(tmp_path, monkeypatch):
    """Go to a folder whose files are named like modules. Returns a function that lists those that ran."""
    for name in ("random", "typing", "dataclasses", "numpy", "leidenscope", "multiprocessing"):
        (tmp_path / f"{name}.py").write_text(f"open('{name}.ran', 'w').close()")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONSAFEPATH", "")
    return lambda: [path.stem for path in tmp_path.glob("*.ran")]


def test_the_first_compilation_ignores_the_current_folder(modules_run, monkeypatch):
    monkeypatch.setattr(compiling, "awaits_caching", lambda kernel: True)
    reported = []
    with compiling.compile_in_background(reported.append):
        assert reported == ["Preparing the solver..."]
    assert modules_run() == []


def test_running_the_package_as_a_module_ignores_the_current_folder(modules_run, tmp_path):
    (tmp_path / "edges.csv").write_text("source,target\na,b\nb,c\nc,d\n")
    command = [sys.executable, "-m", "leidenscope_explorer", "exact", "edges.csv", "--max-size", "2"]
    finished = subprocess.run(command, capture_output=True, text=True)
    assert modules_run() == []
    assert finished.returncode == 0, finished.stderr


def test_a_python_that_a_library_starts_ignores_the_current_folder(modules_run):
    main(["info", "karate"])
    subprocess.run([sys.executable, "-c", "import multiprocessing"], env=os.environ, check=True)
    assert modules_run() == []
