"""The null model of `against_chance`: random networks with the degrees, and nearly the strengths, of one.

`rewired` moves the edges, and `reweighted` then moves their weights. A pair of nodes is coded here as one
integer, `lower × n_nodes + higher`, and is of one of three kinds: a positive edge, a negative edge or a gap.
"""

import numpy as np
from numpy.typing import NDArray

from ..leiden.rewiring import Pairs, swap_ends, swap_weights
from ..leiden.rng import Generator, new_generator
from ..monitor import Monitor
from ..network import Network

_ROUNDS = 4  # the work can be cancelled between rounds
# How many swaps of ends and exchanges of weights a round attempts. Strengths are harder to meet where nodes
# have few edges, so exchanges are also counted by node.
_SWAPS_PER_PAIR = 3
_EXCHANGES_PER_EDGE, _EXCHANGES_PER_NODE = 3, 50


def rewired(network: Network, random: np.random.Generator, monitor: Monitor) -> Network:
    """Return the network with its edges shuffled by double edge swaps.

    Every node keeps its loop, and its numbers of positive and of negative edges.
    The weights of each sign are dealt out at random among the edges of that sign.
    """
    n_nodes, weights = network.n_nodes, network.internals.weights_or_ones()
    pairs = network.internals.sources.astype(np.int64) * n_nodes + network.internals.targets
    commoner, rarer = sorted(_signs(network), key=np.count_nonzero, reverse=True)

    # Swaps need room, so the two rarer kinds of pair move through the commonest. In a sparse network that is
    # the gaps. In a dense one the gaps move instead, and the commoner edges fill what is left.
    n_gaps = n_nodes * (n_nodes - 1) // 2 - np.count_nonzero(commoner | rarer)
    if n_gaps >= np.count_nonzero(commoner):
        pairs[commoner], pairs[rarer] = _swapped(pairs[commoner], pairs[rarer], n_nodes, random, monitor)
    else:
        gaps, pairs[rarer] = _swapped(_all_but(pairs, n_nodes), pairs[rarer], n_nodes, random, monitor)
        pairs[commoner] = _all_but(np.concatenate([gaps, pairs[rarer]]), n_nodes)

    for sign in (commoner, rarer):
        pairs[sign] = random.permutation(pairs[sign])
    order = np.argsort(pairs)
    sources, targets = np.divmod(pairs[order], n_nodes)
    return Network(network.internals.nodes, sources, targets, weights[order] if network.weighted else None)


def reweighted(network: Network, original: Network, random: np.random.Generator, monitor: Monitor) -> Network:
    """Exchange weights among the edges of a rewired network, so that each node nears its original strength.

    Positive and negative weights are treated apart.
    """
    if not network.weighted:
        return network
    new, old = network.internals, original.internals
    weights, generator = new.weights_or_ones().copy(), _generator(random)
    for sign, in_new, in_old in zip((1, -1), _signs(network), _signs(original), strict=True):
        if not in_new.any():
            continue
        old_ends = np.concatenate([old.sources[in_old], old.targets[in_old]])
        old_magnitudes = np.tile(sign * old.weights_or_ones()[in_old], 2)
        strengths = np.bincount(old_ends, old_magnitudes, original.n_nodes).astype(float)
        sources, targets, magnitudes = new.sources[in_new], new.targets[in_new], sign * weights[in_new]
        attempts = _EXCHANGES_PER_EDGE * len(magnitudes) + _EXCHANGES_PER_NODE * np.count_nonzero(strengths)
        for _ in range(_ROUNDS):
            monitor.check()
            swap_weights(sources, targets, magnitudes, strengths, int(attempts), generator)
        weights[in_new] = sign * magnitudes
    return Network(new.nodes, new.sources, new.targets, weights)


def _signs(network: Network) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return which edges are positive and which are negative. Loops are neither."""
    internals = network.internals
    is_loop, weights = internals.sources == internals.targets, internals.weights_or_ones()
    return ~is_loop & (weights > 0), ~is_loop & (weights < 0)


def _generator(random: np.random.Generator) -> Generator:
    """Return a generator of the kind that compiled kernels use, seeded from NumPy's."""
    return new_generator(int(random.integers(2**63)))


def _swapped(
    first: Pairs, second: Pairs, n_nodes: int, random: np.random.Generator, monitor: Monitor
) -> tuple[Pairs, Pairs]:
    """Shuffle the pairs of two kinds, so that every node keeps its number of each kind."""
    pairs, generator = np.concatenate([first, second]), _generator(random)
    for _ in range(_ROUNDS):
        monitor.check()
        swap_ends(pairs, len(first), n_nodes, _SWAPS_PER_PAIR * len(pairs), generator)
    return pairs[: len(first)], pairs[len(first) :]


def _all_but(pairs: Pairs, n_nodes: int) -> Pairs:
    """Return all pairs of distinct nodes other than these."""
    is_other = ~np.tri(n_nodes, dtype=bool).ravel()
    is_other[pairs] = False
    return np.flatnonzero(is_other)
