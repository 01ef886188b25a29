"""Imports run one way, down the layers that docs/architecture.md draws."""

import ast
import graphlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LIBRARY, EXPLORER = "leidenscope", "leidenscope_explorer"
# For each package, its parts from the lowest layer up. A part may import only from the layers before its own,
# so the parts on one line know nothing of each other.
LAYERS = {
    LIBRARY: [
        "messages monitor ids patches",
        "errors leiden",
        "network",
        "alignment roles atlases",
        "node_sizes option_kinds",
        "rule_kinds",
        "settings",
        "objective feasibility",
        "at_limits rules",
        "partition",
        "overlaps",
        "io search",
        "detection evaluation",
        "exact analysis plotting",
        "exporting",
        "__init__",
    ],
    EXPLORER: [
        "assets",
        "patches study",
        "toolkit",
        "controls views",
        "app",
        "serving",
        "cli",
        "__init__ __main__",
    ],
    f"{EXPLORER}.study": [
        "__init__ numbers wording worker",
        "state",
        "storage searcher measurer advisor edits edit_jobs",
        "display opener suggester editor comparer carrier",
        "controller",
    ],
}
PAGE_LIBRARIES = {"panel", "panel_material_ui", "bokeh", "holoviews"}

FILES = {
    ".".join(path.relative_to(ROOT / folder).with_suffix("").parts): path
    for folder in ("core", "explorer")
    for path in sorted((ROOT / folder).rglob("*.py"))
}


def imports_of(module):
    """Every module that this one imports, also inside functions and for type checking."""
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parents = module.split(".")[: -node.level] if node.level else []
            base = ".".join(filter(None, [*parents, node.module]))
            for alias in node.names:
                is_module = {f"{base}.{alias.name}", f"{base}.{alias.name}.__init__"} & FILES.keys()
                yield f"{base}.{alias.name}" if is_module else base


IMPORTS = {
    module: {f"{name}.__init__" if f"{name}.__init__" in FILES else name for name in imports_of(module)}
    for module in FILES
}
PACKAGES = [module.removesuffix(".__init__") for module in FILES if module.endswith(".__init__")]


def parts_and_their_imports(package):
    """For each module or folder directly in a package, those of the others that it imports."""

    def part_of(module):
        return module.removeprefix(f"{package}.").partition(".")[0]

    parts = {}
    for module, imported in IMPORTS.items():
        if module.startswith(f"{package}."):
            others = {part_of(name) for name in imported if name.startswith(f"{package}.")}
            parts.setdefault(part_of(module), set()).update(others - {part_of(module)})
    return parts


@pytest.mark.parametrize("package", LAYERS)
def test_every_part_has_a_layer_and_imports_only_from_lower_ones(package):
    height = {part: level for level, line in enumerate(LAYERS[package]) for part in line.split()}
    parts = parts_and_their_imports(package)
    assert parts.keys() == height.keys()
    upwards = [(part, other) for part in parts for other in parts[part] if height[other] >= height[part]]
    assert upwards == []


@pytest.mark.parametrize("package", PACKAGES)
def test_the_modules_and_folders_of_a_package_import_each_other_in_no_circle(package):
    parts = parts_and_their_imports(package)
    assert set(graphlib.TopologicalSorter(parts).static_order()) == parts.keys()  # a circle raises


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [(LIBRARY, {*PAGE_LIBRARIES, EXPLORER}), (f"{EXPLORER}.study", PAGE_LIBRARIES)],
)
def test_the_library_and_the_study_work_without_a_page(package, forbidden):
    modules = [module for module in IMPORTS if module.startswith(f"{package}.")]
    used = [
        (module, name) for module in modules for name in IMPORTS[module] if name.split(".")[0] in forbidden
    ]
    assert modules and used == []


def test_the_product_imports_no_test_tools():
    used = {name.split(".")[0] for imported in IMPORTS.values() for name in imported}
    assert "numpy" in used and not used & {"unittest", "pytest", "mock"}
