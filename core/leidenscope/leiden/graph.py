"""The graph and the sums by community that every kernel works on, with their basic operations."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload
from numpy.typing import NDArray

from .compiler import INLINED, inline, kernel

# Unsigned, so that Numba leaves out its test for negative indices.
Indices = NDArray[np.uint32]
Floats = NDArray[np.float64]
Masses = NDArray[Any]  # real, or complex on a signed graph

# Stands for a sum of zero where weights cancel, as zero itself means that there is no edge.
_CANCELLED = -1e-300


class Graph(NamedTuple):
    """An undirected graph in CSR form, each edge in both rows, with no loops.

    The quality of a partition is its internal weight minus half the sum of each community's
    squared `mass`. Resolution and the choice between modularity and CPM are folded into `mass`,
    so an aggregated graph or a subgraph poses the same problem with no further parameters.
    `size` is what the size range counts.

    Weights are positive unless `mass` is complex. Its imaginary part then stands for the negative
    weights: squaring turns its sign, as signed modularity demands, and only the real part of a
    product counts. Kernels are compiled apart for the two, so unsigned graphs pay nothing for it.
    Only positive edges hold a community together.
    """

    offsets: Indices
    neighbours: Indices
    weights: NDArray[np.float32]
    mass: Masses
    size: Floats


class Totals(NamedTuple):
    """Sums over the nodes of each community."""

    mass: Masses
    size: Floats
    nodes: Indices


class CommunityLinks(NamedTuple):
    """Scratch space for one node's weight to each community.

    `weight` is indexed by community, and is all zero between uses. `touched` lists the communities whose
    entry is in use, so that only those need to be read and cleared.
    """

    weight: Floats
    touched: Indices


def is_signed(graph: Graph) -> bool:
    return graph.mass.dtype.kind == "c"


def _compile_is_signed(graph: Graph) -> Callable[[Graph], bool]:
    """Give Numba its version of `is_signed`. In a kernel the answer is a constant, and costs nothing."""
    fields: Any = graph
    signed = isinstance(fields[Graph._fields.index("mass")].dtype, types.Complex)

    def constant(graph: Graph) -> bool:
        return signed

    return constant


overload(is_signed, jit_options=INLINED)(_compile_is_signed)


@inline
def as_int(index: Any) -> int:
    """Return an index as a signed integer. A kernel is compiled again for each type that it is given."""
    return int(np.int64(index))


@kernel
def rows_from_edges(
    n_nodes: int, sources: Indices, targets: Indices, weights: NDArray[np.float32]
) -> tuple[Indices, Indices, NDArray[np.float32]]:
    """Return the CSR arrays for a list that holds each edge once. Loops are left out."""
    offsets = np.zeros(n_nodes + 2, np.uint32)
    for edge in range(len(sources)):
        if sources[edge] != targets[edge]:
            offsets[sources[edge] + 2] += 1
            offsets[targets[edge] + 2] += 1
    for node in range(n_nodes):
        offsets[node + 2] += offsets[node + 1]
    neighbours, both_ways = np.empty(offsets[-1], np.uint32), np.empty(offsets[-1], np.float32)
    for edge in range(len(sources)):
        if sources[edge] != targets[edge]:
            for node, other in ((sources[edge], targets[edge]), (targets[edge], sources[edge])):
                neighbours[offsets[node + 1]], both_ways[offsets[node + 1]] = other, weights[edge]
                offsets[node + 1] += 1
    return offsets[: n_nodes + 1], neighbours, both_ways


@kernel
def community_totals(graph: Graph, labels: Indices, count: int) -> Totals:
    totals = Totals(np.zeros(count, graph.mass.dtype), np.zeros(count), np.zeros(count, np.uint32))
    for node in range(len(labels)):
        totals.mass[labels[node]] += graph.mass[node]
        totals.size[labels[node]] += graph.size[node]
        totals.nodes[labels[node]] += 1
    return totals


@inline
def move_node(graph: Graph, labels: Indices, totals: Totals, node: int, target: int) -> None:
    """Move a node to the community `target`, and update `totals`. No limit is checked."""
    source = labels[node]
    totals.mass[source] -= graph.mass[node]
    totals.size[source] -= graph.size[node]
    totals.nodes[source] -= 1
    totals.mass[target] += graph.mass[node]
    totals.size[target] += graph.size[node]
    totals.nodes[target] += 1
    labels[node] = target


@kernel
def new_links(count: int) -> CommunityLinks:
    return CommunityLinks(np.zeros(count), np.zeros(count + 2, np.uint32))


@inline
def gather_links(graph: Graph, labels: Indices, node: int, links: CommunityLinks, found: int) -> int:
    """Add the node's edges to `links`, which lists `found` communities; return how many it lists now."""
    weight, touched = links
    for edge in range(graph.offsets[node], graph.offsets[node + 1]):
        community = labels[graph.neighbours[edge]]
        # Always written, sometimes kept: a branch here is mispredicted half of the time.
        touched[np.uint32(found)] = community
        found += weight[community] == 0.0
        weight[community] += graph.weights[edge]
        if is_signed(graph) and weight[community] == 0.0:
            weight[community] = _CANCELLED
    return found


@inline
def add_candidate(links: CommunityLinks, found: int, community: int) -> int:
    """List a community in `links` although the node may have no edge to it; return how many are listed."""
    links.touched[found] = community
    return found + int(links.weight[community] == 0.0)


@inline
def mark_candidate(links: CommunityLinks, found: int, community: int) -> int:
    """Do what `add_candidate` does, and mark the community so that it is never listed again."""
    if links.weight[community] != 0.0:
        return found
    links.touched[found], links.weight[community] = community, _CANCELLED
    return found + 1


@inline
def clear_links(links: CommunityLinks, found: int) -> None:
    for position in range(found):
        links.weight[links.touched[position]] = 0.0


@kernel
def renumber(labels: Indices) -> int:
    """Number the communities from 0 in order of first appearance, in place; return their count."""
    highest = 0
    for label in labels:
        highest = max(highest, label)
    new_label = np.zeros(highest + 1, np.uint32)
    count = 0
    for node in range(len(labels)):
        if new_label[labels[node]] == 0:
            count += 1
            new_label[labels[node]] = count
        labels[node] = new_label[labels[node]] - 1
    return count


@kernel
def list_members(labels: Indices, count: int) -> tuple[Indices, Indices]:
    """Return `starts` and `members`: community c holds `members[starts[c]:starts[c + 1]]`."""
    starts = np.zeros(count + 2, np.uint32)
    for label in labels:
        starts[label + 2] += 1
    for community in range(count):
        starts[community + 2] += starts[community + 1]
    members = np.zeros(len(labels), np.uint32)
    for node in range(len(labels)):
        members[starts[labels[node] + 1]] = node
        starts[labels[node] + 1] += 1
    return starts[: count + 1], members


@kernel
def subgraph(graph: Graph, nodes: Indices) -> Graph:
    """Return the graph induced by `nodes`, which are numbered in the order given."""
    place = np.zeros(len(graph.mass), np.uint32)
    mass, size = np.zeros(len(nodes), graph.mass.dtype), np.zeros(len(nodes))
    capacity = 0
    for position, node in enumerate(nodes):
        place[node] = position + 1
        mass[position], size[position] = graph.mass[node], graph.size[node]
        capacity += graph.offsets[node + 1] - graph.offsets[node]
    offsets = np.zeros(len(nodes) + 1, np.uint32)
    neighbours, weights = np.empty(capacity, np.uint32), np.empty(capacity, np.float32)
    filled = 0
    for position, node in enumerate(nodes):
        for edge in range(graph.offsets[node], graph.offsets[node + 1]):
            other = place[graph.neighbours[edge]]
            if other > 0:
                neighbours[filled], weights[filled] = other - 1, graph.weights[edge]
                filled += 1
        offsets[position + 1] = filled
    return Graph(offsets, neighbours[:filled], weights[:filled], mass, size)
