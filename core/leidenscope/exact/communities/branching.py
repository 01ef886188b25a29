"""Branch and bound over single communities, which lists all those whose profit exceeds a threshold.

The search adds one node at a time. A node is open while it may still be added, and closed once it may not.

The bound works as follows. A pair's gain is at most its edge's weight less the product of the two masses.
Give each edge's weight to its two ends, in any shares, and replace the square of the total mass by any
tangent. What is left is a sum with one term for each node, which the best nodes bound. Shares and tangent are
then adjusted to lower that bound, and it holds at every step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...leiden.compiler import inline, kernel

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]

_MAX_SWEEPS = 6  # of adjusting the shares and the tangent, for one bound
_TANGENT_STEP = 0.3  # the share of the way that the tangent moves towards the mass of the best nodes
_TERM_WEIGHT = 4.0  # how much a node's term counts beside its strength, in choosing where to branch


class SharedEdges(NamedTuple):
    """The edges of the bound, each with its weight shared between its two ends.

    They are reordered during the search, so that those between a level's open nodes come first.
    """

    first: Indices
    second: Indices
    weights: Floats
    shares: Floats  # of the weight, that the first node holds


class SearchStack(NamedTuple):
    """The search's stack. At level d, the first d of `chosen` are in the community."""

    chosen: Indices
    profits: Floats
    margins: Floats  # level × node: what the node would add to the profit
    open_nodes: Indices  # level × position: the undecided nodes, best first
    n_open: NDArray[np.int64]
    n_edges: NDArray[np.int64]
    tangents: Floats  # the mass that the rest of the community is expected to have


class BoundScratch(NamedTuple):
    """Scratch space for computing one bound, with one entry for each node."""

    is_open: NDArray[np.bool_]
    terms: Floats  # a node's term in the bound
    strengths: Floats  # of its edges to open nodes


@kernel
def advance_search(
    gains: Floats,
    masses: Floats,
    edges: SharedEdges,
    stack: SearchStack,
    scratch: BoundScratch,
    sizes: tuple[int, int],
    mirrored: bool,
    threshold: float,
    level: int,
    work: int,
    found: NDArray[np.bool_],
    profits: Floats,
) -> tuple[int, int]:
    """Go on searching from `level` until `work` is spent or `found` is full.

    Communities are written to the rows of `found`, and their profits to `profits`. Returns the level to
    resume from, which is -1 at the end, and how many were found. If `mirrored`, a community stands for its
    complement too, and only one of the two is visited.
    """
    count = 0
    while level >= 0 and work > 0 and count < len(profits):
        min_added, max_added = max(sizes[0] - level, 1), min(sizes[1] - level, stack.n_open[level])
        work -= 1 + len(masses) + stack.n_edges[level]
        needed = threshold - stack.profits[level]
        if max_added < min_added or not _may_gain(
            needed, min_added, max_added, masses, edges, stack, scratch, level
        ):
            level -= 1
            continue
        _branch(gains, masses, stack, scratch, level)
        if mirrored and level == 0:
            stack.n_open[0] = 0
        level += 1
        if level >= sizes[0] and stack.profits[level] > threshold:
            for position in range(level):
                found[count, stack.chosen[position]] = True
            profits[count] = stack.profits[level]
            count += 1
    return level, count


@inline
def _may_gain(
    needed: float,
    min_added: int,
    max_added: int,
    masses: Floats,
    edges: SharedEdges,
    stack: SearchStack,
    scratch: BoundScratch,
    level: int,
) -> bool:
    """Whether adding `min_added` to `max_added` open nodes might gain more than `needed`.

    It also closes the nodes that cannot help.
    """
    nodes, n_open, terms = stack.open_nodes[level], stack.n_open[level], scratch.terms
    _sum_open_nodes(masses, edges, stack, scratch, level)
    bound, taken = np.inf, 0
    for sweep in range(_MAX_SWEEPS):
        _balance_shares(edges, stack.n_edges[level], terms)
        _sort(nodes, n_open, terms)
        previous, bound, mass, taken = bound, stack.tangents[level] ** 2 / 2, 0.0, 0
        while taken < max_added and (taken < min_added or terms[nodes[taken]] > 0):
            bound, mass, taken = bound + terms[nodes[taken]], mass + masses[nodes[taken]], taken + 1
        if bound <= needed:
            return False
        sweeps_left = _MAX_SWEEPS - 1 - sweep
        if sweeps_left == 0 or bound - needed > sweeps_left * (previous - bound):
            break
        step = _TANGENT_STEP * (mass - stack.tangents[level])
        stack.tangents[level] += step
        for position in range(n_open):
            terms[nodes[position]] -= step * masses[nodes[position]]

    # Any other node takes the place of the last one taken, or joins it if there is room.
    last = terms[nodes[taken - 1]]
    displaced = last if taken == max_added else min(last, 0.0)
    while n_open > taken and bound - displaced + terms[nodes[n_open - 1]] <= needed:
        n_open -= 1
    stack.n_open[level] = n_open
    return True


@inline
def _sum_open_nodes(
    masses: Floats, edges: SharedEdges, stack: SearchStack, scratch: BoundScratch, level: int
) -> None:
    """Put aside the edges of closed nodes, and sum up the open nodes' terms and strengths."""
    is_open, terms, strengths = scratch
    for node in range(len(masses)):
        is_open[node], strengths[node] = False, 0.0
        terms[node] = stack.margins[level, node] + masses[node] * (masses[node] / 2 - stack.tangents[level])
    for position in range(stack.n_open[level]):
        is_open[stack.open_nodes[level, position]] = True
    first, second, weights, shares = edges
    kept = 0
    for edge in range(stack.n_edges[level]):
        one, other, weight, share = first[edge], second[edge], weights[edge], shares[edge]
        if is_open[one] and is_open[other]:
            first[edge], second[edge] = first[kept], second[kept]
            weights[edge], shares[edge] = weights[kept], shares[kept]
            first[kept], second[kept], weights[kept], shares[kept] = one, other, weight, share
            kept += 1
            terms[one] += share
            terms[other] += weight - share
            strengths[one] += weight
            strengths[other] += weight
    stack.n_edges[level] = kept


@inline
def _balance_shares(edges: SharedEdges, n_edges: int, terms: Floats) -> None:
    """Shift each edge's weight to the end with the lower term, which cannot raise the best nodes' sum."""
    for edge in range(n_edges):
        one, other, share = edges.first[edge], edges.second[edge], edges.shares[edge]
        even = min(max(share + (terms[other] - terms[one]) / 2, 0.0), edges.weights[edge])
        edges.shares[edge] = even
        terms[one] += even - share
        terms[other] -= even - share


@inline
def _sort(nodes: Indices, count: int, terms: Floats) -> None:
    """Sort the nodes from the highest term, by insertion, as they are nearly in order."""
    for position in range(1, count):
        node, place = nodes[position], position
        while place > 0 and terms[nodes[place - 1]] < terms[node]:
            nodes[place] = nodes[place - 1]
            place -= 1
        nodes[place] = node


@inline
def _branch(gains: Floats, masses: Floats, stack: SearchStack, scratch: BoundScratch, level: int) -> None:
    """Choose a node for the next level, and close it on this one. Hubs go first: they loosen the bound."""
    nodes, n_open = stack.open_nodes[level], stack.n_open[level] - 1
    best, highest = 0, -np.inf
    for position in range(n_open + 1):
        score = scratch.strengths[nodes[position]] + _TERM_WEIGHT * scratch.terms[nodes[position]]
        if score > highest:
            best, highest = position, score
    chosen = stack.chosen[level] = nodes[best]
    for position in range(best, n_open):
        nodes[position] = nodes[position + 1]
    for position in range(n_open):
        node = stack.open_nodes[level + 1, position] = nodes[position]
        stack.margins[level + 1, node] = stack.margins[level, node] + gains[chosen, node]
    stack.n_open[level] = stack.n_open[level + 1] = n_open
    stack.n_edges[level + 1] = stack.n_edges[level]
    stack.profits[level + 1] = stack.profits[level] + stack.margins[level, chosen]
    stack.tangents[level + 1] = max(stack.tangents[level] - masses[chosen], 0.0)
