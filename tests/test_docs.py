"""The manual's examples run, its links lead somewhere, and everything public is documented."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import leidenscope as ls
from leidenscope_explorer import explore
from leidenscope_explorer.cli import main

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
PUBLIC = {name: getattr(ls, name) for name in ls.__all__}
FUNCTIONS = {name: value for name, value in PUBLIC.items() if inspect.isfunction(value)} | {
    "explore": explore
}
METHODS = {
    f"{class_name}.{name}": method
    for class_name, cls in PUBLIC.items()
    if inspect.isclass(cls)
    for name in vars(cls)
    if not name.startswith("_")
    and (inspect.isfunction(method := getattr(cls, name)) or inspect.ismethod(method))
}


def text_of(page):
    return page.read_text(encoding="utf-8")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text_of(page))


def prose(page):
    return re.sub(r"(?ms)^ *```.*?^ *```", "", text_of(page))


def anchors(page):
    """Return the anchors that GitHub and the built site give to the page's headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def sections(function):
    """Return the text of each section of a Google-style docstring, by its title."""
    return dict(re.findall(r"(?m)^(\w+):\n((?:    .*\n|\n)+)", f"{inspect.getdoc(function)}\n"))


def documented_parameters(function):
    """Return the description of each parameter that has an entry of its own under Args."""
    entries = re.findall(r"(?m)^    \*{0,2}(\w+):(.*\n(?:     .*\n|\n)*)", sections(function).get("Args", ""))
    return {name: " ".join(description.split()) for name, description in entries}


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=name_of)


@pytest.fixture
def in_a_folder_with_the_data(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(DOCS / "data", tmp_path / "data"))


@pages_with("pycon")
def test_python_examples_print_what_they_show(page, in_a_folder_with_the_data):
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert attempted and not failed


@pages_with("python")
def test_python_scripts_run_and_print(page, in_a_folder_with_the_data, capsys):
    exec("\n".join(blocks(page, "python")), {})
    assert capsys.readouterr().out


@pages_with("console")
def test_commands_print_what_they_show(page, in_a_folder_with_the_data):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    commands = re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", "".join(blocks(page, "console")))
    assert commands
    for command, shown in commands:
        run = subprocess.run(f"({command}) 2>&1", shell=True, env=environment, capture_output=True)
        # Whether a command reports its progress depends on the machine's speed.
        printed = re.sub(r"(?m)^[A-Z]\w+: \d+%\n", "", run.stdout.decode())
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_a_file_and_a_heading(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_manual_names_everything_public(capsys):
    manual = "".join(map(text_of, PAGES)).replace("-", "_")
    for command in ([], ["info"], ["suggest"], ["detect"], ["evaluate"], ["sweep"], ["exact"], ["chance"]):
        main([*command, "--help"])
    flags = {flag.replace("-", "_") for flag in re.findall(r"--([a-z-]+)", capsys.readouterr().out)}
    names = {*ls.__all__, *inspect.signature(ls.detect).parameters, *flags}
    # The API reference shows the docstring of `detect`, so its options count as named in the manual.
    named = {*re.findall(r"\w+", manual.replace("__", " ")), *documented_parameters(ls.detect)}
    assert sorted(names - named) == []


def test_the_api_reference_lists_exactly_the_public_names():
    listed = re.findall(r"(?m)^::: (\S+)", text_of(DOCS / "reference" / "api.md"))
    public = [*(f"leidenscope.{name}" for name in ls.__all__), "leidenscope_explorer.explore"]
    assert sorted(listed) == sorted(public)


@pytest.mark.parametrize("name", [*FUNCTIONS, *METHODS])
def test_a_public_docstring_is_complete(name):
    function = (FUNCTIONS | METHODS)[name]
    signature, described = inspect.signature(function), documented_parameters(function)
    assert set(described) == set(signature.parameters) - {"self"}
    # Each parameter is described by itself, and does not just send the reader to another function.
    assert [each for each, text in described.items() if re.match(r"(?i)$|(as in|as for|see) `", text)] == []

    required = {"Examples"}
    if signature.return_annotation not in (None, "None"):
        required.add("Returns")
    if name in FUNCTIONS:
        required.add("Raises")
    assert required - set(sections(function)) == set()
    assert ">>> " in sections(function)["Examples"]
