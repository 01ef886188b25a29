"""Branch and bound over single communities, for all those whose profit exceeds a threshold.

A pair's gain is at most its link's weight less the product of the two masses. Give each link's
weight to its two ends, in any shares, and replace the square of the total mass by any tangent:
what is left is a sum over nodes, which the best nodes bound. Shares and tangent are then adjusted
to lower that bound, and it holds at every step.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...leiden.compiler import inline, kernel

Floats = NDArray[np.float64]
Indices = NDArray[np.uint32]

_MOST_SWEEPS = 6
_TANGENT_STEP = 0.3
_WORTH_IN_BRANCHING = 4.0


class Links(NamedTuple):
    """Reordered during the search, so that those between a level's open nodes come first."""

    first: Indices
    second: Indices
    weights: Floats
    shares: Floats  # of the weight, that the first node holds


class Levels(NamedTuple):
    """The search's stack. At level d, the first d of `chosen` are in the community."""

    chosen: Indices
    profits: Floats
    margins: Floats  # level × node: what the node would add to the profit
    open_nodes: Indices  # level × position: the undecided nodes, best first
    n_open: NDArray[np.int64]
    n_links: NDArray[np.int64]
    tangents: Floats  # the mass that the rest of the community is expected to have


class Scratch(NamedTuple):
    is_open: NDArray[np.bool_]
    worths: Floats  # a node's term in the bound
    strengths: Floats  # of its links to open nodes


@kernel
def advance(
    gains: Floats,
    masses: Floats,
    links: Links,
    levels: Levels,
    scratch: Scratch,
    sizes: tuple[int, int],
    mirrored: bool,
    threshold: float,
    level: int,
    work: int,
    found: NDArray[np.bool_],
    profits: Floats,
) -> tuple[int, int]:
    """Search on until `work` is spent or `found` is full. Return the level, -1 at the end, and the count.

    If `mirrored`, a community stands for its complement too, and only one of the two is visited.
    """
    count = 0
    while level >= 0 and work > 0 and count < len(profits):
        fewest, most = max(sizes[0] - level, 1), min(sizes[1] - level, levels.n_open[level])
        work -= 1 + len(masses) + levels.n_links[level]
        needed = threshold - levels.profits[level]
        if most < fewest or not _may_gain(needed, fewest, most, masses, links, levels, scratch, level):
            level -= 1
            continue
        _branch(gains, masses, levels, scratch, level)
        if mirrored and level == 0:
            levels.n_open[0] = 0
        level += 1
        if level >= sizes[0] and levels.profits[level] > threshold:
            for position in range(level):
                found[count, levels.chosen[position]] = True
            profits[count] = levels.profits[level]
            count += 1
    return level, count


@inline
def _may_gain(
    needed: float,
    fewest: int,
    most: int,
    masses: Floats,
    links: Links,
    levels: Levels,
    scratch: Scratch,
    level: int,
) -> bool:
    """Whether `fewest` to `most` open nodes might add more than `needed`. Closes those that cannot help."""
    nodes, n_open, worths = levels.open_nodes[level], levels.n_open[level], scratch.worths
    _gather(masses, links, levels, scratch, level)
    bound, taken = np.inf, 0
    for sweep in range(_MOST_SWEEPS):
        _even_out(links, levels.n_links[level], worths)
        _sort(nodes, n_open, worths)
        previous, bound, mass, taken = bound, levels.tangents[level] ** 2 / 2, 0.0, 0
        while taken < most and (taken < fewest or worths[nodes[taken]] > 0):
            bound, mass, taken = bound + worths[nodes[taken]], mass + masses[nodes[taken]], taken + 1
        if bound <= needed:
            return False
        sweeps_left = _MOST_SWEEPS - 1 - sweep
        if sweeps_left == 0 or bound - needed > sweeps_left * (previous - bound):
            break
        step = _TANGENT_STEP * (mass - levels.tangents[level])
        levels.tangents[level] += step
        for position in range(n_open):
            worths[nodes[position]] -= step * masses[nodes[position]]

    # Any other node takes the place of the last one taken, or joins it if there is room.
    last = worths[nodes[taken - 1]]
    displaced = last if taken == most else min(last, 0.0)
    while n_open > taken and bound - displaced + worths[nodes[n_open - 1]] <= needed:
        n_open -= 1
    levels.n_open[level] = n_open
    return True


@inline
def _gather(masses: Floats, links: Links, levels: Levels, scratch: Scratch, level: int) -> None:
    """Put aside the links of closed nodes, and sum up the open nodes' worths and strengths."""
    is_open, worths, strengths = scratch
    for node in range(len(masses)):
        is_open[node], strengths[node] = False, 0.0
        worths[node] = levels.margins[level, node] + masses[node] * (
            masses[node] / 2 - levels.tangents[level]
        )
    for position in range(levels.n_open[level]):
        is_open[levels.open_nodes[level, position]] = True
    first, second, weights, shares = links
    kept = 0
    for link in range(levels.n_links[level]):
        one, other, weight, share = first[link], second[link], weights[link], shares[link]
        if is_open[one] and is_open[other]:
            first[link], second[link] = first[kept], second[kept]
            weights[link], shares[link] = weights[kept], shares[kept]
            first[kept], second[kept], weights[kept], shares[kept] = one, other, weight, share
            kept += 1
            worths[one] += share
            worths[other] += weight - share
            strengths[one] += weight
            strengths[other] += weight
    levels.n_links[level] = kept


@inline
def _even_out(links: Links, n_links: int, worths: Floats) -> None:
    """Shift each link's weight towards its poorer end, which can only lower the sum of the best nodes."""
    for link in range(n_links):
        one, other, share = links.first[link], links.second[link], links.shares[link]
        even = min(max(share + (worths[other] - worths[one]) / 2, 0.0), links.weights[link])
        links.shares[link] = even
        worths[one] += even - share
        worths[other] -= even - share


@inline
def _sort(nodes: Indices, count: int, worths: Floats) -> None:
    """By insertion, as they are nearly in order."""
    for position in range(1, count):
        node, place = nodes[position], position
        while place > 0 and worths[nodes[place - 1]] < worths[node]:
            nodes[place] = nodes[place - 1]
            place -= 1
        nodes[place] = node


@inline
def _branch(gains: Floats, masses: Floats, levels: Levels, scratch: Scratch, level: int) -> None:
    """Choose a node for the next level, and close it on this one. Hubs first: they blur the bound most."""
    nodes, n_open = levels.open_nodes[level], levels.n_open[level] - 1
    best, highest = 0, -np.inf
    for position in range(n_open + 1):
        score = scratch.strengths[nodes[position]] + _WORTH_IN_BRANCHING * scratch.worths[nodes[position]]
        if score > highest:
            best, highest = position, score
    chosen = levels.chosen[level] = nodes[best]
    for position in range(best, n_open):
        nodes[position] = nodes[position + 1]
    for position in range(n_open):
        node = levels.open_nodes[level + 1, position] = nodes[position]
        levels.margins[level + 1, node] = levels.margins[level, node] + gains[chosen, node]
    levels.n_open[level] = levels.n_open[level + 1] = n_open
    levels.n_links[level + 1] = levels.n_links[level]
    levels.profits[level + 1] = levels.profits[level] + levels.margins[level, chosen]
    levels.tangents[level + 1] = max(levels.tangents[level] - masses[chosen], 0.0)
