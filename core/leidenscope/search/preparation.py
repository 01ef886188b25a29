"""Turn a network and its settings into a `Problem`, which is the form that the search works on."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..alignment import Positions
from ..errors import InfeasibleError
from ..feasibility import SIZE_TOLERANCE, format_size, possible_counts
from ..leiden.graph import Floats, Graph, Indices, subgraph
from ..leiden.quality import Limits
from ..monitor import Monitor
from ..network import Network
from ..objective import objective_of
from ..partition import UNASSIGNED
from ..settings import Settings, sizes_of_nodes
from .problem import Problem


class PreparedProblem(NamedTuple):
    """A problem, and how its nodes map back to those of the network."""

    problem: Problem
    nodes: Indices | None  # the network's node for each of the problem's; None if they are the same


def prepare_problem(
    network: Network, settings: Settings, monitor: Monitor, must_be_placed: Positions | None = None
) -> PreparedProblem:
    """Build the problem, without the nodes that are left unassigned.

    A component is never left unassigned if it has one of the nodes that `must_be_placed`.

    Raises `InfeasibleError` if arithmetic shows that no partition meets the limits.
    """
    n_nodes, sizes, kept = network.n_nodes, sizes_of_nodes(network, settings), None
    if settings.small_components == "unassigned":
        kept = _nodes_of_large_components(network, settings, sizes, must_be_placed)
        n_nodes = len(kept)
        if sizes is not None:
            sizes = sizes[kept]
    counts = possible_counts(settings, n_nodes, sizes)

    graph = _kernel_graph(network, settings)
    if kept is not None:
        graph = subgraph(graph, kept)
    # Sizes are scaled to a mean of 1. The range is widened a little, as their sums are rounded.
    size_unit, slack = 1.0, 0.0
    if sizes is not None:
        size_unit, slack = float(sizes.mean()) or 1.0, SIZE_TOLERANCE
        graph = graph._replace(size=sizes / size_unit)
    min_size = settings.min_size / size_unit * (1 - slack)
    max_size = min((settings.max_size or math.inf) / size_unit, n_nodes) * (1 + slack)
    limits = Limits(min_size, float(max_size), *counts)
    return PreparedProblem(Problem(graph, limits, monitor, sizes, size_unit), kept)


def labels_in_network(labels: Indices, nodes: Indices | None, n_nodes: int) -> NDArray[np.int32]:
    """Return a label for each node of the network. `nodes` are those of a `PreparedProblem`."""
    if nodes is None:
        return labels.view(np.int32)
    all_labels = np.full(n_nodes, UNASSIGNED, np.int32)
    all_labels[nodes] = labels
    return all_labels


def _kernel_graph(network: Network, settings: Settings) -> Graph:
    objective = objective_of(network, settings)
    offsets, neighbours, weights = network.internals.csr
    if objective.negative_share != 1:
        weights = np.where(weights < 0, weights * np.float32(objective.negative_share), weights)
    return Graph(offsets, neighbours, weights, objective.masses, np.ones(network.n_nodes))


def in_large_components(
    network: Network, min_size: float, sizes: Floats | None, also: Positions | None = None
) -> NDArray[np.bool_]:
    """Mark the nodes whose component reaches the minimum size, or holds one of the nodes in `also`."""
    components = network.internals.pieces(np.zeros(network.n_nodes, np.uint32))
    is_large = np.bincount(components, sizes) >= min_size * (1 - SIZE_TOLERANCE)
    if also is not None:
        is_large[components[also]] = True
    return np.asarray(is_large[components])


def _nodes_of_large_components(
    network: Network, settings: Settings, sizes: Floats | None, must_be_placed: Positions | None
) -> Indices:
    """Return the nodes that are not set aside, or raise `InfeasibleError` if there are none."""
    kept = np.flatnonzero(in_large_components(network, settings.min_size, sizes, must_be_placed))
    if len(kept) == 0:
        largest = np.bincount(network.internals.pieces(np.zeros(network.n_nodes, np.uint32)), sizes).max()
        raise InfeasibleError(
            f"Every component is smaller than the minimum of {format_size(settings.min_size)}: the largest "
            f"has size {format_size(largest)}. Lower the minimum, or place every node.",
            code="infeasible",
        )
    return kept.astype(np.uint32)
