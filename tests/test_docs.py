import doctest
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import leidenscope as ls
from leidenscope_explorer.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"))


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@pages_with("pycon")
def test_python_examples_print_what_they_show(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert attempted and not failed


@pages_with("python")
def test_python_scripts_run_and_print(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


@pages_with("console")
def test_commands_print_what_they_show(page, tmp_path):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for command, shown in re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks(page, "console"))):
        run = subprocess.run(
            f"({command}) 2>&1", shell=True, cwd=tmp_path, env=environment, capture_output=True
        )
        # Whether a command reports its progress depends on the machine's speed.
        printed = re.sub(r"(?m)^[A-Z]\w+: \d+%\n", "", run.stdout.decode())
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_manual_names_everything_public(capsys):
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    for command in ([], ["info"], ["detect"], ["sweep"], ["exact"], ["chance"]):
        main([*command, "--help"])
    flags = set(re.findall(r"--([a-z-]+)", capsys.readouterr().out))
    names = {
        *ls.__all__,
        *inspect.signature(ls.detect).parameters,
        *(flag.replace("-", "_") for flag in flags),
    }
    assert [name for name in sorted(names) if name not in manual.replace("-", "_")] == []
