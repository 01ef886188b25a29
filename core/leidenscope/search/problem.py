"""A request in the kernels' terms, and a partition on its way to becoming the answer."""

import math
from typing import NamedTuple

import numpy as np

from ..errors import InfeasibleError
from ..feasibility import ROUNDING, amount, possible_counts
from ..leiden.graph import Floats, Graph, Indices, community_totals, subgraph
from ..leiden.pieces import connected_pieces
from ..leiden.quality import TOLERANCE, Limits, quality, violation
from ..monitor import Monitor
from ..network import Network
from ..settings import Settings, sizes_of_nodes


class Grouping(NamedTuple):
    """Labels from 0 to `n_communities` - 1, all of them in use."""

    labels: Indices
    n_communities: int


class Candidate(NamedTuple):
    """A grouping within the limits, its quality, and the stages that led to it."""

    grouping: Grouping
    quality: float
    history: tuple["Stage", ...]

    def beats(self, other: "Candidate | None") -> bool:
        return other is None or self.quality > other.quality + TOLERANCE * (1 + abs(other.quality))


class Stage(NamedTuple):
    name: str
    labels: Indices
    phi: float = 0.0  # in units of mean edge weight


class Problem(NamedTuple):
    """Node sizes and edge weights both have a mean of 1 over the whole network."""

    graph: Graph
    limits: Limits
    unit_sizes: bool
    monitor: Monitor
    head_start: Indices | None = None  # where plain Leiden begins, if not with single nodes

    @property
    def n_nodes(self) -> int:
        return len(self.graph.mass)

    def sizes(self, grouping: Grouping) -> Floats:
        return community_totals(self.graph, *grouping).size

    def allows(self, grouping: Grouping) -> bool:
        return (
            self.limits.fewest <= grouping.n_communities <= self.limits.most
            and violation(self.graph, *grouping, self.limits) == 0.0
        )

    def rate(self, grouping: Grouping, history: tuple[Stage, ...] = ()) -> Candidate:
        return Candidate(grouping, quality(self.graph, *grouping), history)

    def part(self, nodes: Indices, fewest: int, most: int) -> "Problem":
        """The same problem on some whole communities, which may become `fewest` to `most`."""
        graph = subgraph(self.graph, nodes)
        total, (smallest, largest, _, _) = float(graph.size.sum()), self.limits
        fewest = max(fewest, math.ceil(total / largest), 1)
        most = min(most, len(nodes), math.floor(total / smallest) if smallest else most)
        return Problem(graph, Limits(smallest, largest, fewest, most), self.unit_sizes, self.monitor)


def pose(
    network: Network, settings: Settings, monitor: Monitor
) -> tuple[Problem, Indices | None, Floats | None]:
    """Return the problem, the nodes it covers (None for all), and their sizes as given."""
    n_nodes, sizes, kept = network.n_nodes, sizes_of_nodes(network, settings.node_sizes), None
    if settings.small_components == "unassigned":
        kept = _nodes_of_large_components(network, settings, sizes)
        n_nodes, sizes = len(kept), None if sizes is None else sizes[kept]
    counts = possible_counts(settings, n_nodes, sizes)

    graph = Graph(*network._rows, _masses(network, settings), np.ones(network.n_nodes))
    if kept is not None:
        graph = subgraph(graph, kept)
    unit, slack = 1.0, 0.0
    if sizes is not None:
        unit, slack = float(sizes.mean()), ROUNDING
        graph = graph._replace(size=sizes / unit)
    smallest = settings.min_size / unit * (1 - slack)
    largest = min((settings.max_size or math.inf) / unit, n_nodes) * (1 + slack)
    limits = Limits(smallest, float(largest), *counts)
    return Problem(graph, limits, sizes is None, monitor), kept, sizes


def _masses(network: Network, settings: Settings) -> Floats:
    """Scaled so that two nodes' product is the weight that the null model expects between them."""
    n_nodes, twice_weight = network.n_nodes, 2 * network.n_edges
    if settings.quality == "cpm":
        density = twice_weight / max(n_nodes * (n_nodes - 1), 1)
        return np.full(n_nodes, math.sqrt(settings.resolution * density))
    return network._strengths * math.sqrt(settings.resolution / max(twice_weight, 1))


def _nodes_of_large_components(network: Network, settings: Settings, sizes: Floats | None) -> Indices:
    graph = Graph(*network._rows, network._strengths, network._strengths)
    components, _ = connected_pieces(graph, np.zeros(network.n_nodes, np.uint32))
    component_sizes = np.bincount(components, sizes)
    kept = np.flatnonzero(component_sizes[components] >= settings.min_size * (1 - ROUNDING))
    if len(kept) == 0:
        raise InfeasibleError(
            f"Every component is smaller than the minimum of {amount(settings.min_size)}: the largest "
            f"has size {amount(component_sizes.max())}. Lower the minimum, or place every node."
        )
    return kept.astype(np.uint32)
