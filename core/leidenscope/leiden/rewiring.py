"""Rewire a network for the null model: swap edges' ends, keeping degrees, and then their weights."""

import numpy as np
from numpy.typing import NDArray

from .compiler import inline, kernel
from .graph import Floats, Indices
from .rng import Generator, random_below

Pairs = NDArray[np.int64]  # of distinct nodes, each as lower × number of nodes + higher

_UNLISTED = -1


@inline
def _pair(one: int, other: int, n_nodes: int) -> int:
    return min(one, other) * n_nodes + max(one, other)


@kernel
def swap_ends(pairs: Pairs, boundary: int, n_nodes: int, attempts: int, generator: Generator) -> None:
    """Turn the edges a–b and c–d into a–d and c–b, again and again, in place.

    The pairs before `boundary` are of one kind (such as positive edges), those from it on of a second, and
    all unlisted ones of a third. Every node keeps its number of each kind. A swap is as likely as its
    reverse, and a refused attempt counts too, so that no arrangement is favoured.
    """
    place = {pairs[index]: index for index in range(len(pairs))}
    for _ in range(attempts):
        first = random_below(generator, len(pairs))
        start, end = (0, boundary) if first < boundary else (boundary, len(pairs))
        second = start + random_below(generator, end - start)
        ab, cd = pairs[first], pairs[second]
        a, b, c, d = ab // n_nodes, ab % n_nodes, cd // n_nodes, cd % n_nodes
        if random_below(generator, 2):
            c, d = d, c
        if a in (c, d) or b in (c, d):
            continue
        ad, cb = _pair(a, d, n_nodes), _pair(c, b, n_nodes)
        third = place[ad] if ad in place else _UNLISTED  # noqa: SIM401, as Numba's `get` may be None
        fourth = place[cb] if cb in place else _UNLISTED  # noqa: SIM401
        if third == fourth == _UNLISTED:
            del place[ab], place[cd]
        elif third == _UNLISTED or fourth == _UNLISTED or start <= third < end or start <= fourth < end:
            continue
        else:
            pairs[third], pairs[fourth] = ab, cd
            place[ab], place[cd] = third, fourth
        pairs[first], pairs[second] = ad, cb
        place[ad], place[cb] = first, second


@kernel
def swap_weights(
    sources: Indices, targets: Indices, weights: Floats, wanted: Floats, attempts: int, generator: Generator
) -> None:
    """Exchange the weights of two edges, in place, whenever that brings strengths nearer to `wanted`.

    The distance is χ², so that the strongest nodes are not served at the expense of all others.
    """
    surplus = -wanted
    for edge in range(len(weights)):
        surplus[sources[edge]] += weights[edge]
        surplus[targets[edge]] += weights[edge]
    for _ in range(attempts):
        first, second = random_below(generator, len(weights)), random_below(generator, len(weights))
        a, b, c, d = sources[first], targets[first], sources[second], targets[second]
        shift = weights[second] - weights[first]
        # In turn, as the edges may share a node.
        change = _add(surplus, wanted, a, shift) + _add(surplus, wanted, b, shift)
        change += _add(surplus, wanted, c, -shift) + _add(surplus, wanted, d, -shift)
        if change < 0:
            weights[first], weights[second] = weights[second], weights[first]
        else:
            surplus[a] -= shift
            surplus[b] -= shift
            surplus[c] += shift
            surplus[d] += shift


@inline
def _add(surplus: Floats, wanted: Floats, node: int, amount: float) -> float:
    """Add `amount` to a node's surplus of strength, and return the change in χ²."""
    change: float = amount / wanted[node] * (2 * surplus[node] + amount)
    surplus[node] += amount
    return change
