"""Reading the lessons in `assets/lessons`, and filling in their texts.

A lesson is a series of steps. Each opens an example with certain settings, and explains what is then on show.
Its text has placeholders such as {modularity}, so that it always quotes the result that the user sees.
"""

import tomllib
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from importlib import resources
from typing import Any, NamedTuple

from leidenscope.option_kinds import with_tuples

from ..numbers import format_number, format_score
from .groups import SETTINGS, defaults
from .origin import NetworkOrigin
from .page_state import State
from .result import MeasuredResult

IN_A_LESSON = {"pieces": "allow"}  # lessons teach the paper's problem, in which pieces are allowed
_DEFAULT_TEXT_AFTER_CHANGES = (
    "With your changes the number of communities is {communities}, sizes run from {smallest} to {largest}, "
    "and modularity is {modularity}."
)


class LessonStep(NamedTuple):
    """One step of a lesson.

    Attributes:
        text: What it says about its own example and settings.
        text_after_changes: What it says once the user has changed those. Its key in the file is "then".
        origin: The example that it opens.
        changes: The values that it gives to fields of the state.
    """

    text: str
    text_after_changes: str
    origin: NetworkOrigin
    changes: Mapping[str, Any]

    def is_on_show(self, state: State) -> bool:
        """Whether the page still has this step's example, settings and colours, and a search's result."""
        names = (*SETTINGS, "color_by")
        wanted = defaults(*names) | {name: value for name, value in self.changes.items() if name in names}
        is_exact = state.current is not None and state.current.found_by == "exact"
        return not is_exact and state.data.dataset.origin == self.origin and state.values(*names) == wanted

    def text_for(self, state: State) -> str:
        """Return the text with the numbers of the result on show. Those not yet known appear as "…"."""
        if state.outcome.refusal:
            return "These settings have no result."
        if self.is_on_show(state):
            template, result = self.text, state.current
        else:
            template, result = self.text_after_changes, state.outcome.result
        return template.format_map(defaultdict(lambda: "…", placeholder_values(result) if result else {}))


class Lesson(NamedTuple):
    """A title for the menu, and the steps in their order."""

    title: str
    steps: tuple[LessonStep, ...]


@cache
def lessons() -> dict[str, Lesson]:
    """Return all lessons in the order of the menu, by the name of their file without its ending."""
    files = sorted((resources.files("leidenscope_assets") / "lessons").iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(".toml"): _parse_lesson(tomllib.loads(file.read_text(encoding="utf-8")))
        for file in files
        if file.name.endswith(".toml")
    }


def _parse_lesson(content: dict[str, Any]) -> Lesson:
    steps = (
        LessonStep(
            " ".join(step["text"].split()),
            " ".join(step.get("then", _DEFAULT_TEXT_AFTER_CHANGES).split()),
            NetworkOrigin.of_example(content["example"], step.get("parameters", {})),
            IN_A_LESSON | {name: with_tuples(value) for name, value in step["set"].items()},
        )
        for step in content["step"]
    )
    return Lesson(content["title"], tuple(steps))


def placeholder_values(result: MeasuredResult) -> dict[str, str]:
    """Return the text for each name that a lesson may put in braces.

    The names with "plain_" in front are about plain Leiden's partition. "inside" is the share of the edge
    weight that lies within communities, and "expected" is the share that would by chance.
    """
    network = result.partition.network
    degree = 2 * network.n_edges / network.n_nodes
    values = {
        "nodes": format_number(network.n_nodes),
        "edges": format_number(network.n_edges),
        "degree": f"{degree:.1f}",
        "cost": f"{result.cost or 0:.1%}",
        **{name: format_number(result.settings[name]) for name in ("min_size", "max_size", "resolution")},
    }
    matrix = network.adjacency().tocoo()
    for prefix, partition, ami in (
        ("", result.partition, result.ami),
        ("plain_", result.plain.partition, result.plain_ami),
    ):
        is_inside = partition.labels[matrix.row] == partition.labels[matrix.col]
        inside = matrix.data[is_inside].sum() / matrix.data.sum()
        values |= {
            f"{prefix}communities": format_number(len(partition.sizes)),
            f"{prefix}smallest": format_number(partition.sizes.min()),
            f"{prefix}largest": format_number(partition.sizes.max()),
            f"{prefix}mean": f"{partition.sizes.mean():.0f}",
            f"{prefix}modularity": format_score(partition.modularity),
            f"{prefix}inside": f"{inside:.0%}",
            f"{prefix}expected": f"{inside - partition.modularity:.0%}",
            f"{prefix}ami": "unknown" if ami is None else format_score(ami),
        }
    if result.reference is not None:
        reference = result.reference.partition
        n_groups = len(reference.sizes)
        values |= {
            "reference_groups": format_number(n_groups),
            "reference_modularity": f"{reference.modularity:.3f}",
            # The mixing beyond which equal planted groups cannot be told from chance.
            "detectability_limit": f"{(1 - 1 / n_groups) * (1 - degree**-0.5):.2f}",
        }
    return values
