"""The examples that the page offers, and how each one opens."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Parameter(NamedTuple):
    """The bounds also hold for links, so that no visitor can ask for an enormous network."""

    label: str
    default: float
    least: float
    most: float
    step: float
    explanation: str


@dataclass(frozen=True)
class Example:
    title: str
    size_range: Callable[[Mapping[str, Any]], tuple[int, int]]
    reference: str | None = None
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    address: str | None = None
    display: Mapping[str, str] = field(default_factory=dict)

    def defaults(self) -> dict[str, float]:
        return {name: parameter.default for name, parameter in self.parameters.items()}


def _around_the_groups(chosen: Mapping[str, Any]) -> tuple[int, int]:
    """Within 10% of the planted size, as in the paper."""
    size = chosen["n_nodes"] / chosen["groups"]
    return min(round(0.9 * size), int(size)), max(round(1.1 * size), -int(-size // 1))


_UNNAMED = {"labels": "none", "size_by": "same"}  # for generated networks
EXAMPLES = {
    "brain": Example(
        "Brain, 400 regions", lambda _: (17, 74), "yeo7", display={"edges": "all", "labels": "none"}
    ),
    "subject": Example("One person's brain, signed", lambda _: (13, 55), "yeo7", display={"labels": "none"}),
    "karate": Example("Karate club", lambda _: (15, 19), "club"),
    "les_miserables": Example("Les Misérables", lambda _: (8, 16)),
    "ring_of_cliques": Example(
        "Ring of cliques",
        lambda chosen: (2, round(1.6 * chosen["clique_size"])),
        "clique",
        {
            "cliques": Parameter("Cliques", 50, 3, 500, 1, "How many cliques form the ring."),
            "clique_size": Parameter("Clique size", 5, 3, 30, 1, "How many nodes each clique has."),
        },
        display=_UNNAMED,
    ),
    "planted_partition": Example(
        "Planted partition",
        _around_the_groups,
        "group",
        {
            "n_nodes": Parameter("Nodes", 128, 16, 10_000, 16, "How many nodes to generate."),
            "groups": Parameter("Groups", 2, 2, 300, 1, "How many equal groups to plant."),
            "degree": Parameter("Degree", 8, 1, 30, 1, "A node's mean number of edges."),
            "mixing": Parameter("Mixing", 0.1, 0, 1, 0.05, "The share of edges between groups."),
            "seed": Parameter("Draw", 0, 0, 10**6, 1, "Another number gives another random network."),
        },
        display=_UNNAMED,
    ),
    "budapest": Example(
        "Budapest connectome (download)",
        lambda _: (43, 187),
        address="netzschleuder:budapest_connectome/male_20k",
    ),
}
