"""The example networks in the page's menu, and the settings that each one opens with."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class ExampleParameter(NamedTuple):
    """A number that the user can choose for a generated example.

    The bounds also hold for addresses, so that no visitor can ask for an enormous network.
    """

    label: str
    default: float
    minimum: float
    maximum: float
    step: float
    explanation: str


@dataclass(frozen=True)
class Example:
    """How the page presents one example.

    Attributes:
        title: Its name in the menu.
        size_range: Takes the values of the parameters, and returns the range that it opens with.
        reference: The node column that holds its known groups.
        parameters: The arguments of `load_example` that the user can change, by name.
        download: What to pass to `read_network`, if the example does not come with the library.
        display: Values for fields of the state's `Display`, where the automatic choice does not suit it.
        names_communities: Whether communities are called after the known groups from the start. That suits
            groups with telling names. Numbered ones would be mistaken for the communities' own numbers.
    """

    title: str
    size_range: Callable[[Mapping[str, Any]], tuple[int, int]]
    reference: str | None = None
    parameters: Mapping[str, ExampleParameter] = field(default_factory=dict)
    download: str | None = None
    display: Mapping[str, str] = field(default_factory=dict)
    names_communities: bool = False

    def defaults(self) -> dict[str, float]:
        """Return the default value of each parameter, by name."""
        return {name: parameter.default for name, parameter in self.parameters.items()}


def _range_around_planted_size(chosen: Mapping[str, Any]) -> tuple[int, int]:
    """Return the range within 10% of the planted size, as in the paper. It always includes that size."""
    size = chosen["n_nodes"] / chosen["groups"]
    return min(round(0.9 * size), math.floor(size)), max(round(1.1 * size), math.ceil(size))


_PLAIN_DOTS = {"labels": "none", "size_by": "same"}  # for generated networks, whose nodes have no names
EXAMPLES = {
    "brain": Example(
        "Brain, 400 regions",
        lambda _: (17, 74),
        "yeo7",
        display={"edges": "all", "labels": "none"},
        names_communities=True,
    ),
    "subject": Example(
        "One person's brain, signed",
        lambda _: (13, 55),
        "yeo7",
        display={"labels": "none"},
        names_communities=True,
    ),
    "karate": Example("Karate club", lambda _: (15, 19), "club", names_communities=True),
    "les_miserables": Example("Les Misérables", lambda _: (8, 16)),
    "ring_of_cliques": Example(
        "Ring of cliques",
        lambda chosen: (2, round(1.6 * chosen["clique_size"])),  # room for one clique, but not for two
        "clique",
        {
            "cliques": ExampleParameter("Cliques", 50, 3, 500, 1, "How many cliques form the ring."),
            "clique_size": ExampleParameter("Clique size", 5, 3, 30, 1, "How many nodes each clique has."),
        },
        display=_PLAIN_DOTS,
    ),
    "planted_partition": Example(
        "Planted partition",
        _range_around_planted_size,
        "group",
        {
            "n_nodes": ExampleParameter("Nodes", 128, 16, 10_000, 16, "How many nodes to generate."),
            "groups": ExampleParameter("Groups", 2, 2, 300, 1, "How many equal groups to plant."),
            "degree": ExampleParameter("Degree", 8, 1, 30, 1, "A node's mean number of edges."),
            "mixing": ExampleParameter("Mixing", 0.1, 0, 1, 0.05, "The share of edges between groups."),
            "seed": ExampleParameter("Draw", 0, 0, 10**6, 1, "Another number gives another random network."),
        },
        display=_PLAIN_DOTS,
    ),
    "budapest": Example(
        "Budapest connectome (download)",
        lambda _: (43, 187),
        download="netzschleuder:budapest_connectome/male_20k",
    ),
}
