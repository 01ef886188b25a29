"""Moves that keep communities in one piece: a node takes along whatever its leaving cuts off."""

from typing import NamedTuple

import numpy as np

from .compiler import inline
from .graph import Floats, Graph, Indices, Totals, move_node
from .quality import expected

# A node whose neighbours have not met after this many steps is taken to hold its community together.
_LONGEST_SEARCH = 1000


class Scout(NamedTuple):
    """Scratch space for `find_branch`, one entry a node."""

    branch: Indices  # the search's queue, and then its result
    front: Indices  # the search that reached a node; all zero between uses
    joined: Indices  # the search that another has met, or itself
    waiting: Indices  # how many nodes a search has in the queue


def new_scout(n_nodes: int) -> Scout:
    return Scout(*np.zeros((4, n_nodes), np.uint32))


@inline
def _leader(joined: Indices, front: np.uint32) -> np.uint32:
    while joined[front] != front:
        joined[front] = joined[joined[front]]
        front = joined[front]
    return front


@inline
def find_branch(graph: Graph, labels: Indices, node: int, scout: Scout) -> int:
    """List the node and all that hangs on it in `scout.branch`; return how many, or 0 if unknown.

    A search starts at each neighbour in the community. They end once all but one have met or run
    out, so the cost follows the branch and not the community.
    """
    queue, front, joined, waiting = scout
    home, queue[0], filled = labels[node], node, 1
    for edge in range(graph.offsets[node], graph.offsets[node + 1]):
        neighbour = graph.neighbours[edge]
        if labels[neighbour] == home and graph.weights[edge] > 0:
            queue[filled], front[neighbour], joined[filled], waiting[filled] = neighbour, filled, filled, 1
            filled += 1

    n_open, head, last = filled - 1, 1, filled + _LONGEST_SEARCH
    while n_open > 1 and head < last:
        current = queue[head]
        own = _leader(joined, front[current])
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
            other = _leader(joined, front[neighbour])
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
        count += waiting[_leader(joined, front[current])] == 0
        front[current] = 0
    return count if n_open <= 1 else 0


@inline
def move_branch(
    graph: Graph, labels: Indices, totals: Totals, inside: Floats, scout: Scout, count: int, target: int
) -> float:
    """Move the branch and return the gain. Keeps each node's weight `inside` its community exact."""
    gain = 0.0
    for position in range(count):
        node = scout.branch[position]
        home, mass = labels[node], graph.mass[node]
        gain += expected(mass, totals.mass[home] - mass - totals.mass[target])
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            neighbour = graph.neighbours[edge]
            change = graph.weights[edge] * (int(labels[neighbour] == target) - int(labels[neighbour] == home))
            gain += change
            inside[node] += change
            inside[neighbour] += change
        move_node(graph, labels, totals, node, target)
    return gain
