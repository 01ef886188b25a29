"""A small random generator (SplitMix64) whose state is passed in, so threads share nothing."""

import numpy as np
from numpy.typing import NDArray

from .compiler import inline, kernel
from .graph import Indices

Generator = NDArray[np.uint64]

_BLOCK = 256  # consecutive nodes that a large graph visits together
# Up to here a graph fits in the processor's cache, and is shuffled node by node.
_MAX_SHUFFLED_NODES = 1 << 14


def new_generator(seed: int) -> Generator:
    return np.array([seed % 2**64], dtype=np.uint64)


@kernel
def next_bits(generator: Generator) -> np.uint64:
    generator[0] += np.uint64(0x9E3779B97F4A7C15)
    bits: np.uint64 = generator[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


def spawn(generator: Generator) -> Generator:
    """Return an independent generator, for work that may run on another thread."""
    return new_generator(int(next_bits(generator)))


def uniform(generator: Generator) -> float:
    """Return a random number from 0 to 1."""
    return int(next_bits(generator)) / 2**64


@inline
def random_below(generator: Generator, limit: int) -> int:
    """Return a random integer from 0 to `limit` - 1."""
    scaled = (next_bits(generator) >> np.uint64(32)) * np.uint64(limit)
    return np.int64(scaled >> np.uint64(32))  # type: ignore[return-value]


@kernel
def random_permutation(count: int, generator: Generator) -> Indices:
    order = np.zeros(count, np.uint32)
    for position in range(count):
        other = random_below(generator, position + 1)
        order[position] = order[other]
        order[other] = position
    return order


@kernel
def visiting_order(count: int, generator: Generator) -> Indices:
    """Return the nodes in random order. Large graphs shuffle whole blocks, so edges stream from memory."""
    if count <= _MAX_SHUFFLED_NODES:
        return random_permutation(count, generator)
    order = np.zeros(count, np.uint32)
    filled = 0
    for block in random_permutation((count + _BLOCK - 1) // _BLOCK, generator):
        for node in range(block * _BLOCK, min(count, (block + 1) * _BLOCK)):
            order[filled] = node
            filled += 1
    return order
