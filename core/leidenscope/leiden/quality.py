"""What is optimised: the quality of a partition, and the paper's penalty on sizes."""

import math
from typing import NamedTuple

import numpy as np

from .compiler import inline, kernel
from .graph import Floats, Graph, Indices, Links, Totals, community_totals

# Smaller gains are rounding noise. Weights are scaled to a mean of 1.
TOLERANCE = 1e-9


class Limits(NamedTuple):
    """The allowed size of each community, and the allowed number of them."""

    smallest: float
    largest: float
    fewest: int
    most: int


@inline
def distance_to_range(size: float, limits: Limits) -> float:
    return max(limits.smallest - size, size - limits.largest, 0.0)


@inline
def size_penalty(size: float, nodes: int, limits: Limits) -> float:
    """The paper's θ: the square root of the distance to the range. Empty communities are free."""
    return math.sqrt(distance_to_range(size, limits)) if nodes > 0 else 0.0


@inline
def expected(mass: complex, other: complex) -> float:
    """The weight that the null model expects between two masses."""
    return (mass * other).real


@inline
def attraction(graph: Graph, totals: Totals, links: Links, node: int, community: int) -> float:
    """The quality won when a node that stands alone joins a community."""
    return float(links.weight[community] - expected(graph.mass[node], totals.mass[community]))


@inline
def attachment(graph: Graph, totals: Totals, links: Links, node: int, home: int) -> float:
    """The quality lost when a node leaves its community to stand alone."""
    return attraction(graph, totals, links, node, home) + expected(graph.mass[node], graph.mass[node])


@kernel
def inner_weights(graph: Graph, labels: Indices) -> Floats:
    """Each node's weight to its own community."""
    inside = np.zeros(len(labels))
    for node in range(len(labels)):
        home, total = labels[node], 0.0
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            total += graph.weights[edge] * (labels[graph.neighbours[edge]] == home)
        inside[node] = total
    return inside


@kernel
def quality(graph: Graph, labels: Indices, count: int) -> float:
    """In units of edge weight, and without the constant that loops would add."""
    twice = 0.0
    for weight in inner_weights(graph, labels):
        twice += weight
    for mass in community_totals(graph, labels, count).mass:
        twice -= expected(mass, mass)
    return twice / 2


@kernel
def violation(graph: Graph, labels: Indices, count: int, limits: Limits) -> float:
    """The summed distance of all communities to the range."""
    totals = community_totals(graph, labels, count)
    distance = 0.0
    for community in range(count):
        if totals.nodes[community] > 0:
            distance += distance_to_range(totals.size[community], limits)
    return distance


@kernel
def field_noise(graph: Graph) -> float:
    """How much a node's weight to a random community varies: the natural unit of temperature."""
    squares = 0.0
    for weight in graph.weights:
        squares += float(weight) ** 2
    return math.sqrt(squares / len(graph.mass)) if squares > 0.0 else 1.0
