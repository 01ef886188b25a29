"""What is optimised: the quality of a partition, and the penalty on sizes of Silva and others."""

import math
from typing import NamedTuple

import numpy as np

from .compiler import inline, kernel
from .graph import CommunityLinks, Floats, Graph, Indices, Totals, community_totals

# Smaller gains are rounding noise. Weights are scaled to a mean of 1.
TOLERANCE = 1e-9


class Limits(NamedTuple):
    """The allowed size of each community, and the allowed number of them."""

    min_size: float
    max_size: float
    min_count: int
    max_count: int


@inline
def distance_to_range(size: float, limits: Limits) -> float:
    return max(limits.min_size - size, size - limits.max_size, 0.0)


@inline
def size_penalty(size: float, nodes: int, limits: Limits) -> float:
    """Return the paper's θ: the square root of the distance to the range. Empty communities are free."""
    return math.sqrt(distance_to_range(size, limits)) if nodes > 0 else 0.0


@inline
def expected_weight(mass: complex, other: complex) -> float:
    """Return the weight that the null model expects between two masses."""
    return (mass * other).real


@inline
def joining_gain(graph: Graph, totals: Totals, links: CommunityLinks, node: int, community: int) -> float:
    """Return the quality that is won when a node that stands alone joins a community."""
    return float(links.weight[community] - expected_weight(graph.mass[node], totals.mass[community]))


@inline
def leaving_loss(graph: Graph, totals: Totals, links: CommunityLinks, node: int, home: int) -> float:
    """Return the quality that is lost when a node leaves its community to stand alone."""
    return joining_gain(graph, totals, links, node, home) + expected_weight(
        graph.mass[node], graph.mass[node]
    )


@kernel
def inner_weights(graph: Graph, labels: Indices) -> Floats:
    """Return each node's weight to its own community."""
    inside = np.zeros(len(labels))
    for node in range(len(labels)):
        home, total = labels[node], 0.0
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            total += graph.weights[edge] * (labels[graph.neighbours[edge]] == home)
        inside[node] = total
    return inside


@kernel
def quality(graph: Graph, labels: Indices, count: int) -> float:
    """Return the quality of a partition in units of edge weight, without the constant that loops add."""
    twice = 0.0
    for weight in inner_weights(graph, labels):
        twice += weight
    for mass in community_totals(graph, labels, count).mass:
        twice -= expected_weight(mass, mass)
    return twice / 2


@kernel
def violation(graph: Graph, labels: Indices, count: int, limits: Limits) -> float:
    """Return the summed distance of all communities to the range."""
    totals = community_totals(graph, labels, count)
    distance = 0.0
    for community in range(count):
        if totals.nodes[community] > 0:
            distance += distance_to_range(totals.size[community], limits)
    return distance


@kernel
def noise_scale(graph: Graph) -> float:
    """Return how much a node's weight to a random community varies. Temperatures and prices use this unit."""
    squares = 0.0
    for weight in graph.weights:
        squares += float(weight) ** 2
    return math.sqrt(squares / len(graph.mass)) if squares > 0.0 else 1.0
