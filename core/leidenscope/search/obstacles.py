"""What keeps communities from being in range and in one piece, as far as it is cheap to see.

A part below the minimum that hangs on a single node must share that node's community. Such parts
are folded into their node before the search, and a node that they overload is a proof.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..feasibility import amount
from ..leiden.graph import Floats
from ..leiden.quality import Limits
from ..leiden.spanning import Forest, depth_first
from .problem import Problem
from .trees import is_uncuttable_forest

Positions = NDArray[np.intp]


class Survey(NamedTuple):
    """All by node."""

    root: Positions  # names its component
    anchor: Positions  # the node that it must stay with, or itself
    part: Floats  # the size of the largest small part that holds it, or 0
    load: Floats  # its size, with all that must stay with it
    forest: Forest


def survey(problem: Problem) -> Survey:
    graph, smallest, n_nodes = problem.graph, problem.limits.smallest, problem.n_nodes
    # A hub is the least likely to lie in a small part, which would then escape folding.
    hubs_first = np.argsort(-np.diff(graph.offsets).astype(np.int64), kind="stable").astype(np.uint32)
    forest = depth_first(graph, hubs_first)
    rank, parent = forest.rank.astype(np.intp) - 1, forest.parent.astype(np.intp)
    itself, by_rank = np.arange(n_nodes), np.argsort(rank)

    def latest(marked: NDArray[np.bool_]) -> Positions:
        """For each node, the marked one that the search reached last before it."""
        return by_rank[np.maximum.accumulate(itself * marked[by_rank])[rank]]

    root = latest(parent == itself)
    hangs = (parent != itself) & (forest.reach >= forest.rank[parent])
    small = hangs & (forest.size < smallest)
    ended = np.bincount(forest.end[small] - 1, minlength=n_nodes + 1)[:n_nodes]
    depth = np.cumsum(small[by_rank] - ended)[rank]  # how many small parts hold the node
    top = latest(small & (depth == 1))
    anchor, part = np.where(depth > 0, parent[top], itself), forest.size[top] * (depth > 0)

    above = forest.size[root] - graph.size - np.bincount(parent, forest.size * hangs, n_nodes)
    load = graph.size + np.bincount(parent, forest.size * small, n_nodes) + above * (above < smallest)
    return Survey(root, anchor, part, load, forest)


def component_counts(sizes: Floats, limits: Limits) -> tuple[Floats, Floats]:
    """The fewest and the most communities that components of these sizes can form."""
    fewest = np.maximum(np.ceil(sizes / limits.largest), 1)
    return fewest, np.floor(sizes / limits.smallest) if limits.smallest else np.full(len(sizes), np.inf)


def obstacle(problem: Problem, found: Survey, name: Callable[[int], str]) -> str | None:
    """Why no partition is both in range and connected, if that is plain. `name` names a node."""
    limits, unit = problem.limits, problem.unit
    roots, members = np.unique(found.root, return_counts=True)
    sizes = found.forest.size[roots]
    fewest, most = component_counts(sizes, limits)
    most = np.minimum(most, members)

    def component(index: int) -> str:
        node, size = f"node {name(roots[index])}", amount(sizes[index] * unit)
        if problem.given_sizes is not None:
            return f"the component of {node} has size {size}"
        if members[index] == 1:
            return f"{node} has no {'positive ' * problem.signed}edge"
        return f"the component of {node} has {size} nodes"

    if n_small := int(np.count_nonzero(most == 0)):
        smallest = component(int(sizes.argmin()))
        if n_small == 1:
            return f"{smallest}, so it cannot reach the minimum (it can be left unassigned)"
        return (
            f"{n_small:,} components are below the minimum (they can be left unassigned); for one, {smallest}"
        )
    if (fewest > most).any():
        index = int((fewest > most).argmax())
        return f"{component(index)}, which no number of communities in the range adds up to"
    if fewest.sum() > limits.most:
        return f"the {len(roots):,} components need at least {fewest.sum():,.0f} communities"
    if most.sum() < limits.fewest:
        return f"the {len(roots):,} components can form no more than {most.sum():,.0f}"
    if found.load.max() > limits.largest:
        hub = int(found.load.argmax())
        return (
            f"node {name(hub)} is the only link to parts below the minimum, and with them has size "
            f"{amount(found.load[hub] * unit)}"
        )
    if is_uncuttable_forest(problem, len(roots)):
        return "the network has no cycles, and no choice of edges to cut gives these sizes"
    return None


def strays_of(problem: Problem, found: Survey) -> NDArray[np.bool_]:
    """The nodes that no connected community in range can take: those to place last, wherever they fit."""
    limits, size = problem.limits, problem.graph.size
    roots = np.unique(found.root)
    roots = roots[np.argsort(-found.forest.size[roots], kind="stable")][: limits.most]
    stray = ~np.isin(found.root, roots[found.forest.size[roots] >= limits.smallest])
    if found.load.max() > limits.largest:
        # The largest parts go, as each can be the main piece of another community. Within a part
        # the order is that of the search, so that what stays is connected.
        order = np.lexsort((found.forest.rank, found.part, found.anchor))
        filled = np.cumsum(size[order])
        first = np.searchsorted(found.anchor[order], found.anchor[order])
        stray[order] |= (filled - filled[first] + size[order][first] > limits.largest) & (
            order != order[first]
        )
    return stray
