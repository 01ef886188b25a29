"""A null model that keeps known communities: random networks that share them, and no other structure.

The edges fall into *blocks*. With one partition to keep, each community's inside is a block, and all edges
between communities form one more. With several, two edges share a block if they do so in every partition.
Edges and weights are shuffled within their blocks only. With one community for all nodes, this is an ordinary
rewiring.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..leiden.compiler import inline, kernel
from ..leiden.graph import Floats
from ..leiden.rewiring import swap_weights
from ..leiden.rng import Generator, new_generator, random_below
from ..monitor import Monitor
from ..network import Network
from ..partition import Labels

Integers = NDArray[np.int64]

_ROUNDS = 3  # the work can be cancelled between rounds
_SWAPS_PER_EDGE = 2  # that a round attempts
_EXCHANGES_PER_EDGE, _EXCHANGES_PER_NODE = 6, 40  # of weights, in all


def rewired_within(
    network: Network, kept: Sequence[Labels], random: np.random.Generator, monitor: Monitor
) -> Network:
    """Return the network with its edges shuffled by double edge swaps, each within its block.

    Every node keeps its loop, its degree in each block, and nearly its strength there. `kept` has the labels
    of at least one partition.
    """
    internals, partitions = network.internals, np.array(kept, np.int64)
    edges = np.flatnonzero(internals.sources != internals.targets)
    blocks = _blocks(internals.sources[edges], internals.targets[edges], partitions)
    edges = edges[np.argsort(blocks, kind="stable")]
    starts = np.concatenate([[0], np.cumsum(np.bincount(blocks))])
    old_ends = np.column_stack([internals.sources[edges], internals.targets[edges]]).astype(np.int64)

    ends, generator = old_ends.copy(), new_generator(int(random.integers(2**63)))
    for _ in range(_ROUNDS):
        monitor.check()
        _swap_ends_within(ends, starts, partitions, _SWAPS_PER_EDGE, generator)
    sources, targets = internals.sources.copy(), internals.targets.copy()
    sources[edges], targets[edges] = ends.min(axis=1), ends.max(axis=1)

    order = np.lexsort((targets, sources))
    if internals.weights is None:
        return Network(internals.nodes, sources[order], targets[order], None)
    weights = internals.weights.copy()
    for block in map(slice, starts[:-1], starts[1:]):
        monitor.check()
        weights[edges[block]] = _dealt(weights[edges[block]], old_ends[block], ends[block], random, generator)
    return Network(internals.nodes, sources[order], targets[order], weights[order])


def _blocks(sources: NDArray[np.uint32], targets: NDArray[np.uint32], partitions: Integers) -> Integers:
    """Return the number of each edge's block. They count up from 0."""
    blocks = np.zeros(len(sources), np.int64)
    for labels in partitions:
        own = np.where(labels[sources] == labels[targets], labels[sources] + 1, 0)
        blocks = np.unique(blocks * (labels.max() + 2) + own, return_inverse=True)[1]
    return blocks


def _dealt(
    weights: Floats, old_ends: Integers, ends: Integers, random: np.random.Generator, generator: Generator
) -> Floats:
    """Deal out one block's weights at random, and then exchange them until nodes near their old strengths."""
    dealt = random.permutation(weights)
    if weights.min() == weights.max() or weights.min() < 0:
        # With both signs, a node has not kept its number of each, and so cannot regain its two strengths.
        return dealt
    nodes, old_places = np.unique(old_ends.ravel(), return_inverse=True)
    strengths = np.bincount(old_places, np.repeat(weights, 2)).astype(float)
    sources, targets = np.ascontiguousarray(np.searchsorted(nodes, ends).T, np.uint32)
    attempts = _EXCHANGES_PER_EDGE * len(weights) + _EXCHANGES_PER_NODE * len(nodes)
    swap_weights(sources, targets, dealt, strengths, attempts, generator)
    return dealt


@inline
def _pair(one: int, other: int, n_nodes: int) -> int:
    return min(one, other) * n_nodes + max(one, other)


@inline
def _is_alike(partitions: Integers, a: int, b: int, c: int, d: int) -> bool:
    """Whether each partition has either both or neither of the pairs a–b and c–d inside a community."""
    for row in range(len(partitions)):
        if (partitions[row, a] == partitions[row, b]) != (partitions[row, c] == partitions[row, d]):
            return False
    return True


@kernel
def _swap_ends_within(
    ends: Integers, starts: Integers, partitions: Integers, attempts_per_edge: int, generator: Generator
) -> None:
    """Turn the edges a–b and c–d of one block into a–d and c–b, again and again, in place.

    `ends` has a row for each edge, sorted by block, and `starts` says where each block begins.
    """
    n_nodes = partitions.shape[1]
    for block in range(len(starts) - 1):
        start, count = starts[block], starts[block + 1] - starts[block]
        taken = {_pair(ends[edge, 0], ends[edge, 1], n_nodes): True for edge in range(start, start + count)}
        for _ in range(attempts_per_edge * count):
            first, second = start + random_below(generator, count), start + random_below(generator, count)
            a, b, c, d = ends[first, 0], ends[first, 1], ends[second, 0], ends[second, 1]
            if random_below(generator, 2):
                c, d = d, c
            if a in (c, d) or b in (c, d):
                continue
            ad, cb = _pair(a, d, n_nodes), _pair(c, b, n_nodes)
            if ad in taken or cb in taken:
                continue
            if _is_alike(partitions, a, b, a, d) and _is_alike(partitions, a, b, c, b):
                del taken[_pair(a, b, n_nodes)], taken[_pair(c, d, n_nodes)]
                taken[ad] = taken[cb] = True
                ends[first, 1], ends[second, 0], ends[second, 1] = d, c, b
