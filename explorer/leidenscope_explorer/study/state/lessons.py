"""The lessons in `assets/lessons`. Their texts name figures, and the page computes them."""

import tomllib
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

from leidenscope.option_kinds import with_tuples

from ..numbers import number, score
from .groups import SETTINGS, defaults
from .origin import Origin
from .page_state import State
from .result import MeasuredResult

IN_A_LESSON = {"pieces": "allow"}  # they teach the paper's problem
_CHANGED = (
    "With your changes the number of communities is {communities}, sizes run from {smallest} to {largest}, "
    "and modularity is {modularity}."
)


class LessonStep(NamedTuple):
    """`text` is about the step's own screen. `then` takes its place once the user has changed that."""

    text: str
    then: str
    origin: Origin
    changes: Mapping[str, Any]

    def is_on_show(self, state: State) -> bool:
        names = (*SETTINGS, "color_by")
        wanted = defaults(*names) | {name: value for name, value in self.changes.items() if name in names}
        is_searched = state.current is None or state.current.found_by != "exact"
        return is_searched and state.data.dataset.origin == self.origin and state.values(*names) == wanted

    def text_for(self, state: State) -> str:
        """Its figures are those of the result on show, as in the headline."""
        if state.outcome.refusal:
            return "These settings have no result."
        is_on_show = self.is_on_show(state)
        result = state.current if is_on_show else state.outcome.result
        figures = defaultdict(lambda: "…", figures_of(result) if result else {})
        return (self.text if is_on_show else self.then).format_map(figures)


class Lesson(NamedTuple):
    title: str
    steps: tuple[LessonStep, ...]


@cache
def lessons() -> dict[str, Lesson]:
    files = sorted((resources.files("leidenscope_assets") / "lessons").iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(".toml"): _lesson(tomllib.loads(file.read_text(encoding="utf-8")))
        for file in files
        if file.name.endswith(".toml")
    }


def _lesson(content: dict[str, Any]) -> Lesson:
    steps = (
        LessonStep(
            " ".join(step["text"].split()),
            " ".join(step.get("then", _CHANGED).split()),
            Origin.of_example(content["example"], step.get("parameters", {})),
            IN_A_LESSON | {name: with_tuples(value) for name, value in step["set"].items()},
        )
        for step in content["step"]
    )
    return Lesson(content["title"], tuple(steps))


def figures_of(result: MeasuredResult) -> dict[str, str]:
    """What a lesson's text may name in braces."""
    network = result.partition.network
    degree = 2 * network.n_edges / network.n_nodes
    figures = {
        "nodes": number(network.n_nodes),
        "edges": number(network.n_edges),
        "degree": f"{degree:.1f}",
        "cost": f"{result.cost or 0:.1%}",
        **{name: number(result.settings[name]) for name in ("min_size", "max_size", "resolution")},
    }
    for prefix, coloring, ami in (
        ("", result.coloring, result.ami),
        ("plain_", result.plain, result.plain_ami),
    ):
        partition, cells = coloring.partition, network.adjacency().tocoo()
        inside = (
            cells.data[partition.labels[cells.row] == partition.labels[cells.col]].sum() / cells.data.sum()
        )
        figures |= {
            f"{prefix}communities": number(len(partition.sizes)),
            f"{prefix}smallest": number(partition.sizes.min()),
            f"{prefix}largest": number(partition.sizes.max()),
            f"{prefix}mean": f"{partition.sizes.mean():.0f}",
            f"{prefix}modularity": score(partition.modularity),
            f"{prefix}inside": f"{inside:.0%}",
            f"{prefix}expected": f"{inside - partition.modularity:.0%}",
            f"{prefix}ami": "unknown" if ami is None else score(ami),
        }
    if result.reference is not None:
        planted = result.reference.partition
        count = len(planted.sizes)
        figures |= {
            "reference_groups": number(count),
            "reference_modularity": f"{planted.modularity:.3f}",
            # The mixing beyond which equal planted groups cannot be told from chance.
            "detectability_limit": f"{(1 - 1 / count) * (1 - degree**-0.5):.2f}",
        }
    return figures
