"""Moves that keep communities in one piece: a node takes along whatever its leaving would cut off.

The node and what it takes along are its branch. If the path a–b–c–d–e is a community, the branch of b is b
and a.
"""

from typing import NamedTuple

import numpy as np

from .compiler import inline
from .graph import Floats, Graph, Indices, Totals, move_node
from .quality import expected_weight

# A node whose neighbours have not met after this many steps is taken to hold its community together.
_MAX_SEARCH_STEPS = 1000


class BranchScratch(NamedTuple):
    """Scratch space for `find_branch`, with one entry for each node."""

    branch: Indices  # the search's queue, and then its result
    front: Indices  # the search that reached a node; all zero between uses
    joined: Indices  # the search that another has met, or itself
    waiting: Indices  # how many nodes a search has in the queue


def new_branch_scratch(n_nodes: int) -> BranchScratch:
    return BranchScratch(*np.zeros((4, n_nodes), np.uint32))


@inline
def _find_root(joined: Indices, front: np.uint32) -> np.uint32:
    """Return the search that stands for all those that `front` has met, as in a union-find structure."""
    while joined[front] != front:
        joined[front] = joined[joined[front]]
        front = joined[front]
    return front


@inline
def find_branch(graph: Graph, labels: Indices, node: int, scratch: BranchScratch) -> int:
    """List the node's branch in `scratch.branch` and return its length, or 0 if finding it took too long.

    A breadth-first search starts at each neighbour in the community. They end once all but one have met or
    run out, so the cost follows the size of the branch and not that of the community.
    """
    queue, front, joined, waiting = scratch
    home, queue[0], filled = labels[node], node, 1
    for edge in range(graph.offsets[node], graph.offsets[node + 1]):
        neighbour = graph.neighbours[edge]
        if labels[neighbour] == home and graph.weights[edge] > 0:
            queue[filled], front[neighbour], joined[filled], waiting[filled] = neighbour, filled, filled, 1
            filled += 1

    n_open, head, last = filled - 1, 1, filled + _MAX_SEARCH_STEPS
    while n_open > 1 and head < last:
        current = queue[head]
        own = _find_root(joined, front[current])
        head += 1
        for edge in range(graph.offsets[current], graph.offsets[current + 1]):
            neighbour = graph.neighbours[edge]
            if labels[neighbour] != home or neighbour == node or graph.weights[edge] <= 0:
                continue
            if front[neighbour] == 0:
                queue[filled], front[neighbour] = neighbour, own
                filled += 1
                waiting[own] += 1
                continue
            other = _find_root(joined, front[neighbour])
            if other != own:
                joined[other] = own
                waiting[own] += waiting[other]
                n_open -= 1
                if n_open == 1:
                    break
        if n_open > 1:
            waiting[own] -= 1
            n_open -= waiting[own] == 0

    count = 1
    for position in range(1, filled):
        current = queue[count] = queue[position]
        count += waiting[_find_root(joined, front[current])] == 0
        front[current] = 0
    return count if n_open <= 1 else 0


@inline
def move_branch(
    graph: Graph,
    labels: Indices,
    totals: Totals,
    inside: Floats,
    scratch: BranchScratch,
    count: int,
    target: int,
) -> float:
    """Move the first `count` nodes of `scratch.branch` to `target`, and return the gain in quality.

    `inside`, each node's weight to its own community, is kept up to date.
    """
    gain = 0.0
    for position in range(count):
        gain += move_tracked(graph, labels, totals, inside, scratch.branch[position], target)
    return gain


@inline
def move_tracked(
    graph: Graph, labels: Indices, totals: Totals, inside: Floats, node: int, target: int
) -> float:
    """Move one node as `move_branch` does, and return the gain in quality."""
    home, mass = labels[node], graph.mass[node]
    gain = expected_weight(mass, totals.mass[home] - mass - totals.mass[target])
    for edge in range(graph.offsets[node], graph.offsets[node + 1]):
        neighbour = graph.neighbours[edge]
        change = graph.weights[edge] * (int(labels[neighbour] == target) - int(labels[neighbour] == home))
        gain += change
        inside[node] += change
        inside[neighbour] += change
    move_node(graph, labels, totals, node, target)
    return gain
