"""Compiled kernels are kept on disk, and are never loaded once any of their sources has changed."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import leidenscope as ls

ROOT = Path(__file__).parents[3]
LIBRARY = Path(ls.__file__).parent
PATCH = "patches/numba_internals.py"
HELPER = """
from numba.extending import register_jitable

@register_jitable
def helper():
    return {}
"""
CALLER = """
from package.leiden.compiler import awaits_caching, kernel
from {} import helper

@kernel
def answer():
    return helper()

print(awaits_caching(answer), answer(), len(answer.stats.cache_hits))
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("caller", "helper"),
    [
        ("package.leiden.calling", "package.leiden.helping"),
        ("package.elsewhere", "package.leiden.helping"),
        ("package.leiden.calling", "package.patches.numba_internals"),
    ],
)
def test_a_kernel_is_compiled_again_when_a_helper_in_another_file_changes(caller, helper, tmp_path):
    package = tmp_path / "package"
    for name in ("leiden/compiler.py", "leiden/caching.py", PATCH):
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(LIBRARY / name, package / name)
    helper_file = tmp_path / f"{helper.replace('.', '/')}.py"
    original = helper_file.read_text(encoding="utf-8") if helper_file.exists() else ""
    (tmp_path / f"{caller.replace('.', '/')}.py").write_text(CALLER.format(helper))

    def run(value):
        """Return whether the cache seemed empty, the kernel's result, and how often it was loaded."""
        helper_file.write_text(original + HELPER.format(value), encoding="utf-8")
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        return subprocess.check_output(
            [sys.executable, "-B", "-m", caller], env=environment, text=True
        ).strip()

    assert [run(1), run(1), run(2)] == ["True 1 0", "False 1 1", "True 2 0"]
    assert sorted(path.suffix for path in (tmp_path / "cache").rglob("*.nb[ci]")) == [".nbc", ".nbi"]


def names_in(nodes):
    return {each.id for node in nodes for each in ast.walk(node) if isinstance(each, ast.Name)}


def names_that_kernels_use(module):
    """Return the names in a module's kernels, and in the module's functions and constants that they use."""
    definitions, compiled = {}, set()
    for node in module.body:
        if isinstance(node, ast.FunctionDef):
            definitions[node.name] = node.body
            if names_in(node.decorator_list) & {"kernel", "inline"}:
                compiled.add(node.name)
        elif isinstance(node, ast.Assign):
            definitions |= {name: [node.value] for name in names_in(node.targets)}
    for node in ast.walk(module):
        if isinstance(node, ast.Call) and names_in([node.func]) == {"kernel"}:
            compiled |= names_in(node.args)
    while more := names_in(part for name in compiled for part in definitions.get(name, ())) - compiled:
        compiled |= more
    return compiled


def test_kernels_use_only_sources_that_the_cache_watches():
    watched, unwatched = set(), []
    for path in (*ROOT.glob("core/**/*.py"), *ROOT.glob("explorer/**/*.py")):
        module = ast.parse(path.read_text(encoding="utf-8"))
        used = names_that_kernels_use(module)
        for node in ast.walk(module):
            if not isinstance(node, ast.ImportFrom):
                continue
            parts = (node.module or "").split(".")
            names = used & {alias.asname or alias.name for alias in node.names}
            is_in_leiden = "leiden" in parts or (node.level == 1 and path.parent.name == "leiden")
            if is_in_leiden or parts[-1] == Path(PATCH).stem:
                watched |= names
            elif node.level or parts[0].startswith("leidenscope"):
                unwatched += [f"{path.name} uses {name}" for name in names]
    assert {"gather_links", "prefetch"} <= watched and unwatched == []
