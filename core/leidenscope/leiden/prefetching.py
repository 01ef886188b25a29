"""Ask for memory before it is needed. On a large graph, most of the time goes on waiting for it."""

from ..patches.numba_internals import prefetch
from .compiler import inline
from .graph import Floats, Graph, Indices

# Below this many nodes the arrays fit in the cache, and looking ahead only costs time.
LARGE_GRAPH_NODES = 150_000
_NODES_AHEAD = 2


@inline
def look_ahead(
    graph: Graph, labels: Indices, order: Indices, position: int, first: Floats, second: Floats
) -> None:
    """Prefetch what the nodes that follow `position` in `order` will read.

    That takes four steps: their offsets, their edges, their neighbours' labels, and the entries for those
    labels in `first` and `second`. Each address depends on the step before, so each step works on a nearer
    node.
    """
    if len(labels) < LARGE_GRAPH_NODES or position + 4 * _NODES_AHEAD >= len(order):
        return
    offsets, neighbours = graph.offsets, graph.neighbours
    prefetch(offsets, order[position + 4 * _NODES_AHEAD])
    node = order[position + 3 * _NODES_AHEAD]
    for edge in range(offsets[node], offsets[node + 1] + 15, 16):  # a cache line holds 16 entries
        prefetch(neighbours, edge)
        prefetch(graph.weights, edge)
    node = order[position + 2 * _NODES_AHEAD]
    for edge in range(offsets[node], offsets[node + 1]):
        prefetch(labels, neighbours[edge])
    if len(first) < LARGE_GRAPH_NODES:
        return
    node = order[position + _NODES_AHEAD]
    for edge in range(offsets[node], offsets[node + 1]):
        community = labels[neighbours[edge]]
        prefetch(first, community)
        prefetch(second, community)
