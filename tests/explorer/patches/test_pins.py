"""Every patch says which versions it was checked with and when it can go."""

import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
PATCHES = ROOT / "explorer/leidenscope_explorer/patches"
FILES = sorted({*PATCHES.rglob("*.py"), *PATCHES.rglob("*.js")} - {PATCHES / "__init__.py"})


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.relative_to(PATCHES).as_posix())
def test_a_patch_names_the_projects_pin_and_a_condition_for_each_reliance(path):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    text = path.read_text(encoding="utf-8")
    (pin,) = re.findall(r"Pin: (\S+)", text)
    assert pin in [*project["dependencies"], *project["optional-dependencies"]["desktop"]]
    assert re.search(r",<\d+\.\d+$", pin), "Internals may change in any minor release."
    assert text.count("Relies on:") == text.count("Remove when:") > 0
