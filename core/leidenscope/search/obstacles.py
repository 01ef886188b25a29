"""Find what keeps communities from being in range and in one piece, as far as that is cheap to see.

A small part is a set of nodes that is below the minimum size and hangs on a single node, like a leaf of a
star. It must share that node's community, so it is folded into the node before the search. If a node and its
small parts together exceed the maximum, that proves the limits impossible.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import quoted
from ..feasibility import format_size
from ..leiden.graph import Floats
from ..leiden.quality import Limits
from ..leiden.spanning import Forest, depth_first_forest
from ..messages import Message
from ..network import Network
from .preparation import PreparedProblem
from .problem import Problem
from .trees import is_uncuttable_forest

Positions = NDArray[np.intp]

_NONE_FOUND = "No way to keep every community in one piece was found, but one may exist."


class Connectivity(NamedTuple):
    """The components and the small parts of a graph, as arrays by node.

    Attributes:
        root: The node that stands for its component.
        anchor: The node that it must stay with, or itself.
        part_size: The size of the largest small part that holds it, or 0.
        load: Its size, with all that must stay with it.
        forest: The depth-first search from which these follow.
    """

    root: Positions
    anchor: Positions
    part_size: Floats
    load: Floats
    forest: Forest


def analyse_connectivity(problem: Problem) -> Connectivity:
    """Find the components and the small parts, with one depth-first search."""
    graph, min_size, n_nodes = problem.graph, problem.limits.min_size, problem.n_nodes
    # A hub is the least likely to lie in a small part, which would then escape folding.
    hubs_first = np.argsort(-np.diff(graph.offsets).astype(np.int64), kind="stable").astype(np.uint32)
    forest = depth_first_forest(graph, hubs_first)
    rank, parent = forest.rank.astype(np.intp) - 1, forest.parent.astype(np.intp)
    itself, by_rank = np.arange(n_nodes), np.argsort(rank)

    def latest(marked: NDArray[np.bool_]) -> Positions:
        """Return, for each node, the marked one that the search reached last before it."""
        return by_rank[np.maximum.accumulate(itself * marked[by_rank])[rank]]

    root = latest(parent == itself)
    # A subtree hangs on its parent if it has no edge to anything above that.
    hangs = (parent != itself) & (forest.low_link >= forest.rank[parent])
    small = hangs & (forest.size < min_size)
    ended = np.bincount(forest.end[small] - 1, minlength=n_nodes + 1)[:n_nodes]
    depth = np.cumsum(small[by_rank] - ended)[rank]  # how many small parts hold the node
    top = latest(small & (depth == 1))
    anchor = np.where(depth > 0, parent[top], itself)
    part_size = np.where(depth > 0, forest.size[top], 0.0)

    # The rest of the component, above a node, must also stay with it if that is too small to stand alone.
    above = forest.size[root] - graph.size - np.bincount(parent, forest.size * hangs, n_nodes)
    load = graph.size + np.bincount(parent, forest.size * small, n_nodes) + above * (above < min_size)
    return Connectivity(root, anchor, part_size, load, forest)


def component_counts(sizes: Floats, limits: Limits) -> tuple[Floats, Floats]:
    """Return the fewest and the most communities that components of these sizes can each form."""
    min_count = np.maximum(np.ceil(sizes / limits.max_size), 1)
    if limits.min_size == 0:
        return min_count, np.full(len(sizes), np.inf)
    return min_count, np.floor(sizes / limits.min_size)


def find_obstacle(problem: Problem, connectivity: Connectivity, name_of: Callable[[int], str]) -> str | None:
    """Return the reason why no partition is both in range and connected, or None if none is evident.

    `name_of` gives the text by which the reason names a node.
    """
    limits, size_unit = problem.limits, problem.size_unit
    roots, members = np.unique(connectivity.root, return_counts=True)
    sizes = connectivity.forest.size[roots]
    min_count, max_count = component_counts(sizes, limits)
    max_count = np.minimum(max_count, members)

    def describe_component(index: int) -> str:
        node, size = f"node {name_of(roots[index])}", format_size(sizes[index] * size_unit)
        if problem.given_sizes is not None:
            return f"the component of {node} has size {size}"
        if members[index] == 1:
            return f"{node} has no positive edge" if problem.signed else f"{node} has no edge"
        return f"the component of {node} has {size} nodes"

    n_small = int(np.count_nonzero(max_count == 0))
    if n_small:
        example = describe_component(int(sizes.argmin()))
        if n_small == 1:
            return f"{example}, so it cannot reach the minimum (it can be left unassigned)"
        return (
            f"{n_small:,} components are below the minimum (they can be left unassigned); for one, {example}"
        )
    if (min_count > max_count).any():
        index = int((min_count > max_count).argmax())
        return f"{describe_component(index)}, which no number of communities in the range adds up to"
    if min_count.sum() > limits.max_count:
        return f"the {len(roots):,} components need at least {min_count.sum():,.0f} communities"
    if max_count.sum() < limits.min_count:
        return f"the {len(roots):,} components can form no more than {max_count.sum():,.0f}"
    if connectivity.load.max() > limits.max_size:
        hub = int(connectivity.load.argmax())
        return (
            f"node {name_of(hub)} is the only link to parts below the minimum, and with them has size "
            f"{format_size(connectivity.load[hub] * size_unit)}"
        )
    if is_uncuttable_forest(problem, len(roots)):
        return "the network has no cycles, and no choice of edges to cut gives these sizes"
    return None


def obstacle_in(network: Network, prepared: PreparedProblem, connectivity: Connectivity) -> str | None:
    """Return what `find_obstacle` says, with nodes named by their ids in the network."""
    problem, nodes = prepared

    def name_of(node: int) -> str:
        return quoted(network.internals.nodes.index[node if nodes is None else nodes[node]])

    return find_obstacle(problem, connectivity, name_of)


def note_on_pieces(reason: str | None) -> str:
    """Return the note for a result that has nodes cut off. `reason` is the obstacle, if one is known."""
    statement = f"Not every community can be in one piece: {reason}." if reason else _NONE_FOUND
    return Message(statement, code="why-in-pieces")


def find_leftovers(problem: Problem, connectivity: Connectivity) -> NDArray[np.bool_]:
    """Mark the nodes that no connected community in range can take. They are placed last, where they fit."""
    limits, size = problem.limits, problem.graph.size
    roots = np.unique(connectivity.root)
    roots = roots[np.argsort(-connectivity.forest.size[roots], kind="stable")][: limits.max_count]
    leftover = ~np.isin(connectivity.root, roots[connectivity.forest.size[roots] >= limits.min_size])
    if connectivity.load.max() > limits.max_size:
        # The largest parts go, as each can be the main piece of another community. Within a part
        # the order is that of the search, so that what stays is connected.
        order = np.lexsort((connectivity.forest.rank, connectivity.part_size, connectivity.anchor))
        filled = np.cumsum(size[order])
        first = np.searchsorted(connectivity.anchor[order], connectivity.anchor[order])
        overflows = filled - filled[first] + size[order][first] > limits.max_size
        is_anchor = order == order[first]
        leftover[order] |= overflows & ~is_anchor
    return leftover
