"""Bring communities that are in pieces into one piece, without moving the nodes that rules hold in place.

A *stray* is a node outside the main piece of its community. Most strays simply join a neighbour. One that is
held, because it must share a community with a distant node, gets a path to the main piece instead.
"""

import numpy as np
from numpy.typing import NDArray

from .compiler import kernel
from .graph import Graph, Indices, community_totals
from .pieces import connected_pieces

_MAX_NODES_SEARCHED = 5000  # for one path


@kernel
def _mark_main_pieces(
    graph: Graph, labels: Indices, count: int, is_held: NDArray[np.uint8]
) -> NDArray[np.uint8]:
    """Mark the nodes of each community's largest piece. A piece with a held node goes before all without."""
    pieces, n_pieces = connected_pieces(graph, labels)
    rank, main = np.zeros(n_pieces), np.zeros(count, np.uint32)
    n_members = community_totals(graph, pieces, n_pieces).nodes
    for node in range(len(labels)):
        rank[pieces[node]] = max(rank[pieces[node]], n_members[pieces[node]] + len(labels) * is_held[node])
        main[labels[node]] = pieces[node]
    for node in range(len(labels)):
        if rank[pieces[node]] > rank[main[labels[node]]]:
            main[labels[node]] = pieces[node]
    is_main = np.zeros(len(labels), np.uint8)
    for node in range(len(labels)):
        is_main[node] = pieces[node] == main[labels[node]]
    return is_main


@kernel
def bridge_held_strays(graph: Graph, labels: Indices, count: int, is_held: NDArray[np.uint8]) -> None:
    """Join each held stray to its community's main piece by a shortest path, in place.

    The nodes of the path change community. They are marked in `is_held`, so that no later path takes them.
    """
    n_nodes, is_main = len(labels), _mark_main_pieces(graph, labels, count, is_held)
    queue, parent, seen = (
        np.zeros(n_nodes, np.uint32),
        np.zeros(n_nodes, np.uint32),
        np.zeros(n_nodes, np.uint32),
    )
    for stray in range(n_nodes):
        if is_main[stray] or not is_held[stray]:
            continue
        home, head, filled = labels[stray], 0, 1
        queue[0], parent[stray], seen[stray] = stray, stray, stray + 1
        while head < min(filled, _MAX_NODES_SEARCHED) and not (
            is_main[queue[head]] and labels[queue[head]] == home
        ):
            node = queue[head]
            head += 1
            for edge in range(graph.offsets[node], graph.offsets[node + 1]):
                other = graph.neighbours[edge]
                is_free = labels[other] == home or not is_held[other]
                if is_free and seen[other] != stray + 1 and graph.weights[edge] > 0:
                    queue[filled], parent[other], seen[other] = other, node, stray + 1
                    filled += 1
        if head < min(filled, _MAX_NODES_SEARCHED):
            node = queue[head]
            while node != stray:
                labels[node], is_main[node], is_held[node] = home, 1, 1
                node = parent[node]
            is_main[stray] = 1


@kernel
def absorb_strays(graph: Graph, labels: Indices, count: int, is_held: NDArray[np.uint8]) -> None:
    """Put each stray that is not held into the community of a neighbour that is no stray, in place.

    The main pieces grow outwards, so a stray that can reach none stays where it is.
    """
    is_settled, queue, filled = (
        _mark_main_pieces(graph, labels, count, is_held),
        np.zeros(len(labels), np.uint32),
        0,
    )
    for node in range(len(labels)):
        queue[filled] = node
        filled += is_settled[node]
    head = 0
    while head < filled < len(labels):
        node = queue[head]
        head += 1
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            other = graph.neighbours[edge]
            if not is_settled[other] and not is_held[other] and graph.weights[edge] > 0:
                labels[other], is_settled[other], queue[filled] = labels[node], 1, other
                filled += 1
