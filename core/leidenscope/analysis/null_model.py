"""Random networks with the degrees, and nearly the strengths, of a given one."""

import numpy as np
from numpy.typing import NDArray

from ..leiden.rng import Generator, new_generator
from ..leiden.swapping import Pairs, swap_ends, swap_weights
from ..monitor import Monitor
from ..network import Network

_ROUNDS = 4  # between which the work can be cancelled
# Attempts in a round. Strengths are harder to meet where nodes have few edges.
_SWAPS_A_PAIR = 3
_EXCHANGES_AN_EDGE, _EXCHANGES_A_NODE = 3, 50


def rewired(network: Network, random: np.random.Generator, monitor: Monitor) -> Network:
    """Every node keeps its loop, and its numbers of positive and of negative edges.

    The weights of each sign are dealt out at random among the edges of that sign.
    """
    n_nodes, weights = network.n_nodes, network.internals.weights_or_ones()
    pairs = network.internals.sources.astype(np.int64) * n_nodes + network.internals.targets
    commoner, rarer = sorted(_signs(network), key=np.count_nonzero, reverse=True)

    # Swaps need room. The commonest kind of pair provides it, which in a dense network is a kind of edge.
    if n_nodes * (n_nodes - 1) // 2 - np.count_nonzero(commoner | rarer) >= np.count_nonzero(commoner):
        pairs[commoner], pairs[rarer] = _swapped(pairs[commoner], pairs[rarer], n_nodes, random, monitor)
    else:
        gaps, pairs[rarer] = _swapped(_all_but(pairs, n_nodes), pairs[rarer], n_nodes, random, monitor)
        pairs[commoner] = _all_but(np.concatenate([gaps, pairs[rarer]]), n_nodes)

    for sign in (commoner, rarer):
        pairs[sign] = random.permutation(pairs[sign])
    order = np.argsort(pairs)
    sources, targets = np.divmod(pairs[order], n_nodes)
    return Network(network.internals.nodes, sources, targets, weights[order] if network.weighted else None)


def reweighted(network: Network, like: Network, random: np.random.Generator, monitor: Monitor) -> Network:
    """Moves the weights of a rewiring of `like`, so that each node nears its strengths there, by sign."""
    if not network.weighted:
        return network
    weights, generator = network.internals.weights_or_ones().copy(), _generator(random)
    for sign, here, there in zip((1, -1), _signs(network), _signs(like), strict=True):
        if not here.any():
            continue
        ends = np.concatenate([like.internals.sources[there], like.internals.targets[there]])
        wanted = np.bincount(
            ends, np.tile(sign * like.internals.weights_or_ones()[there], 2), like.n_nodes
        ).astype(float)
        sources, targets, moved = (
            network.internals.sources[here],
            network.internals.targets[here],
            sign * weights[here],
        )
        attempts = _EXCHANGES_AN_EDGE * len(moved) + _EXCHANGES_A_NODE * np.count_nonzero(wanted)
        for _ in range(_ROUNDS):
            monitor.check()
            swap_weights(sources, targets, moved, wanted, int(attempts), generator)
        weights[here] = sign * moved
    return Network(network.internals.nodes, network.internals.sources, network.internals.targets, weights)


def _signs(network: Network) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The positive and the negative edges, without loops."""
    is_link, weights = (
        network.internals.sources != network.internals.targets,
        network.internals.weights_or_ones(),
    )
    return is_link & (weights > 0), is_link & (weights < 0)


def _generator(random: np.random.Generator) -> Generator:
    return new_generator(int(random.integers(2**63)))


def _swapped(
    first: Pairs, second: Pairs, n_nodes: int, random: np.random.Generator, monitor: Monitor
) -> tuple[Pairs, Pairs]:
    pairs, generator = np.concatenate([first, second]), _generator(random)
    for _ in range(_ROUNDS):
        monitor.check()
        swap_ends(pairs, len(first), n_nodes, _SWAPS_A_PAIR * len(pairs), generator)
    return pairs[: len(first)], pairs[len(first) :]


def _all_but(pairs: Pairs, n_nodes: int) -> Pairs:
    is_left = ~np.tri(n_nodes, dtype=bool).ravel()
    is_left[pairs] = False
    return np.flatnonzero(is_left)
