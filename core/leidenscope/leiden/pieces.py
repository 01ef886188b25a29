"""Find the connected pieces of communities, and make them communities of their own."""

import numpy as np

from .compiler import kernel
from .graph import Graph, Indices, community_totals
from .quality import Limits


@kernel
def connected_pieces(graph: Graph, labels: Indices) -> tuple[Indices, int]:
    """Return each node's connected piece of its community, and the number of pieces."""
    unvisited = len(labels)
    pieces = np.zeros(len(labels), np.uint32)
    pieces[:] = unvisited
    stack = np.zeros(len(labels), np.uint32)
    count = 0
    for first in range(len(labels)):
        if pieces[first] != unvisited:
            continue
        pieces[first], stack[0], height = count, first, 1
        while height > 0:
            height -= 1
            node = stack[height]
            for edge in range(graph.offsets[node], graph.offsets[node + 1]):
                neighbour = graph.neighbours[edge]
                is_new = (pieces[neighbour] == unvisited) & (labels[neighbour] == labels[first])
                if is_new and graph.weights[edge] > 0:
                    pieces[neighbour], stack[height] = count, neighbour
                    height += 1
        count += 1
    return pieces, count


@kernel
def detach_pieces(
    graph: Graph, labels: Indices, count: int, pieces: Indices, order: Indices, limits: Limits
) -> int:
    """Make pieces communities of their own where the limits allow, in place; return the new count.

    Pieces are taken in `order`, largest first, and those below the minimum are bundled until they
    reach it. No positive edge is cut, so on an unsigned graph quality cannot fall.
    """
    left = community_totals(graph, labels, count)
    piece = community_totals(graph, pieces, len(order))
    owner = np.zeros(len(order), np.uint32)
    for node in range(len(labels)):
        owner[pieces[node]] = labels[node]
    bundle_size, bundle_nodes = np.zeros(count), np.zeros(count, np.uint32)
    earlier = np.zeros(len(order), np.uint32)  # links each bundle's pieces, last to first
    latest = np.zeros(count, np.uint32)
    for current in order:
        community = owner[current]
        size = bundle_size[community] + piece.size[current]
        nodes = bundle_nodes[community] + piece.nodes[current]
        rest_is_large_enough = max(left.size[community] - size, 0.0) >= limits.min_size
        if count >= limits.max_count or nodes == left.nodes[community] or not rest_is_large_enough:
            continue
        earlier[current] = latest[community] if bundle_nodes[community] > 0 else current
        latest[community], bundle_size[community], bundle_nodes[community] = current, size, nodes
        if size >= limits.min_size:
            member = current
            while owner[member] != count:
                owner[member] = count
                member = earlier[member]
            count += 1
            left.size[community] -= size
            left.nodes[community] -= nodes
            bundle_size[community], bundle_nodes[community] = 0.0, 0
    for node in range(len(labels)):
        labels[node] = owner[pieces[node]]
    return count
