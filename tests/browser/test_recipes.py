"""The recipes in docs/architecture.md work: a copy of the source gets new options and a new tab."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

import leidenscope as ls
from driving import serving
from leidenscope.io.workspace.versions import NEWEST_VERSION

ROOT = Path(__file__).parents[2]
# Beside the recipe's list of nodes, an option of each other kind: its kind and its default.
MORE_OPTIONS = {
    "flavour": ('Choice({"plain": "Plain", "spicy": "Spicy"})', "plain"),
    "eager": ("Switch()", False),
    "patience": ("Integer(least=1)", None),
    "pairs": ("NodeIdLists()", None),
    "draft": ("NodeValues()", None),
}


def follow_recipe(title, folder):
    """Apply the recipe's diffs to the copy in this folder, and return the files that they change."""
    manual = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    recipe = re.search(rf"(?ms)^### {title}\n(.*?)(?=^##)", manual)[1]
    changed = set()
    for name, diff in re.findall(r"(?ms)^```diff\n--- (\S+)\n(.*?)^```", recipe):
        path = folder / name
        for hunk in diff.split("@@\n"):
            lines = [line.ljust(1) for line in hunk.splitlines()]
            before, after = (
                "".join(f"{line[1:]}\n" for line in lines if line[0] != other) for other in ("+", "-")
            )
            replace_once(path, before, after)
        changed.add(name)
    return changed


def replace_once(path, before, after):
    text = path.read_text(encoding="utf-8") if path.exists() else ""
    assert text.count(before) == 1, (path.name, before)
    path.write_text(text.replace(before, after), encoding="utf-8")


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    """The environment of a process that runs the changed copy."""
    folder = tmp_path_factory.mktemp("source")
    for part in ("core", "explorer"):
        shutil.copytree(ROOT / part, folder / part)  # with the compiled kernels
    assert len(follow_recipe("Add an option", folder)) == 3
    assert len(follow_recipe("Add a tab", folder)) == 2
    library = folder / "core/leidenscope"
    replace_once(library / "settings.py", "\nEffort = ", "\nfrom .option_kinds import *\n\nEffort = ")
    for name, (kind, default) in MORE_OPTIONS.items():
        field = (
            f"{name}: Any = _option({default!r}, {kind}, label={name.title()!r}, help='A test.', format=3)"
        )
        replace_once(library / "settings.py", "    def __post_init__", f"    {field}\n    def __post_init__")
        last = "    cancel: Cancel | None = None,\n"
        replace_once(library / "detection.py", last, f"{last}    {name}={default!r},\n")
    # As after a release, when the new options need a format that this version cannot read.
    settings = library / "settings.py"
    settings.write_text(
        settings.read_text("utf-8").replace("format=3", f"format={NEWEST_VERSION + 1}"), "utf-8"
    )
    return os.environ | {"PYTHONPATH": os.pathsep.join(str(folder / part) for part in ("core", "explorer"))}


def python(environment, *arguments):
    run = subprocess.run(
        [sys.executable, *map(str, arguments)], env=environment, capture_output=True, text=True
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


def test_new_options_and_a_new_tab_reach_every_part_of_the_page(environment, new_visitor, tmp_path):
    with serving(env=environment) as server:
        visitor = new_visitor().open(server.url, "?example=karate&min_size=5&max_size=12")
        visitor.unfold("Advanced")
        visitor.type("Leave out", '["0", "nobody"]')
        expect(visitor.part("view-error")).to_contain_text("the network lacks: 'nobody'")
        visitor.type("Leave out", '["0", 33]')
        expect(visitor.part("notice")).to_contain_text("Left unassigned: 2 nodes")
        visitor.click("How good is this?")
        expect(visitor.page.get_by_text("The exact solver does not handle “Leave out”")).to_be_visible()

        visitor.choose("Flavour", "Spicy")
        visitor.page.get_by_label("Eager").check()
        visitor.type("Patience", 7)
        visitor.type("Pairs", '[["1", "2"]]')
        visitor.choose("Draft", "club")
        visitor.tab("Summary")
        visitor.page.wait_for_url(re.compile("draft=club.*tab=Summary"))
        address = dict(parse_qsl(urlsplit(visitor.page.url).query))
        assert json.loads(address["leave_out"]) == [0, 33]

        visitor.page.reload()
        visitor.settled().click("Pin")
        title = "leave out: 2 nodes, flavour: spicy, eager: on, patience: 7, "
        title += "pairs: 2 nodes in 1 list, draft: club"
        expect(visitor.part("summary")).to_contain_text(title)
        visitor.click("Export")
        expect(visitor.part("snippet")).to_contain_text("draft='club'")
        code = visitor.part("snippet").locator("pre").text_content()
        assert visitor.download("Excel") and visitor.download("GraphML") and visitor.download("Web page")
        (tmp_path / "list.leidenscope").write_bytes(visitor.download("Workspace"))

        # The exported code finds what the workspace holds. It then saves a partition as an option.
        check = f"""{code}
saved = ls.Workspace.open({str(tmp_path / "list.leidenscope")!r})
assert list(saved.results) == ["current", "5 to 12, resolution 1, {title}"]
assert saved.results["current"].settings == partition.settings
assert saved.results["current"].labels.tolist() == partition.labels.tolist()
assert (partition.labels < 0).nonzero()[0].tolist() == [0, 33]
settings = dict(max_size=9, draft=partition)
results = dict(current=ls.detect(network, **settings))
ls.Workspace(network, settings=settings, results=results).save({str(tmp_path / "partition.leidenscope")!r})
from leidenscope_explorer.cli import main
main(["detect", "karate", "--json", "--leave-out", "[5]", "--eager", "--pairs", "[[1, 2]]"])
"""
        printed = python(environment, "-c", check)
        settings = json.loads(printed[printed.index("{") :])["settings"]
        assert (settings["leave_out"], settings["eager"], settings["pairs"]) == ([5], True, [[1, 2]])
        with pytest.raises(ls.InputError, match="Upgrade to open it"):  # as this version lacks the options
            ls.Workspace.open(tmp_path / "list.leidenscope")

        # An address has no room for a partition, which comes back from the visitor's own work.
        visitor.close_dialog()
        visitor.open_file("partition.leidenscope", (tmp_path / "partition.leidenscope").read_bytes())
        visitor.page.wait_for_url(re.compile("saved_draft="))
        visitor.page.reload()
        visitor.settled().tab("Summary")
        expect(visitor.part("summary")).to_contain_text("draft: given for each node")
        visitor.open(server.url, "?example=karate&saved_draft=0123")
        expect(visitor.part("notice")).to_contain_text(
            "The link sets “Draft” to values that are not kept here"
        )
