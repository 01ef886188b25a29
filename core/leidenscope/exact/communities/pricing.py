"""Which communities are worth more than their nodes cost? The difference is their profit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..objective import Instance
from .branching import Levels, Links, Scratch, advance
from .master import factorise
from .tabu import improve_communities

Floats = NDArray[np.float64]
Members = NDArray[np.bool_]  # community × node

_WORK_A_SLICE = 1_000_000  # some hundredths of a second
_FOUND_A_SLICE = 128
_TABU_STEPS = 100


class Market(NamedTuple):
    """An instance as a matrix, in a `unit` that makes a node's price about 1."""

    gains: Floats
    masses: Floats
    sizes: tuple[int, int]
    unit: float

    @property
    def rounding(self) -> float:
        """More than the rounding error of any one profit or bound on it."""
        return 1e-12 * len(self.masses)

    def values(self, members: Members) -> Floats:
        return np.asarray(((sparse.csr_array(members) @ self.gains) * members).sum(axis=1) / 2)

    def improved(self, starts: Members, prices: Floats) -> Members:
        """For each start, a profitable community near it."""
        members = starts.copy()
        improve_communities(members, self.gains, prices, *self.sizes, _TABU_STEPS)
        sizes = members.sum(axis=1)
        return np.asarray(members[(self.sizes[0] <= sizes) & (sizes <= self.sizes[1])])


def market_of(instance: Instance) -> Market:
    n_nodes = instance.n_nodes
    unit = float(np.abs(instance.gains).sum()) / (2 * n_nodes) or 1.0
    gains = instance.gains[instance.pair_numbers()] / unit
    np.fill_diagonal(gains, 0)
    # The null model's masses leave only the edges as links, which suits a sparse network. A dense one
    # does better with lighter masses. Take those that bound a community spread over all nodes best.
    masses, spread = instance.masses / np.sqrt(unit), min(instance.largest / n_nodes, 1 / 2)
    products = masses[instance.first] * masses[instance.second]

    def spread_bound(part: float) -> float:
        links = np.maximum(instance.gains / unit + part * products, 0)
        return float(links.sum() - spread * part * products.sum())

    part = min(np.linspace(0, 1, 11), key=spread_bound)
    # A little lighter still, or the rounding of the gains would turn most other pairs into links.
    return Market(gains, masses * np.sqrt(part * (1 - 1e-4)), (instance.smallest, instance.largest), unit)


class Enumeration:
    """Every community with a profit above `threshold`, which may be raised along the way."""

    def __init__(self, market: Market, prices: Floats, threshold: float, mirrored: bool = False) -> None:
        self.threshold = threshold
        self._market, self._prices, self._mirrored = market, prices, mirrored

    def __iter__(self) -> Iterator[tuple[Members, Floats]]:
        """Yield communities and their profits, often none, after each short slice of work."""
        gains, masses, sizes, _ = self._market
        n_nodes, level = len(masses), 0
        links = _links(gains, masses)
        levels = _first_level(self._prices, len(links.weights), sizes[1], masses.mean() * sum(sizes) / 2)
        scratch = Scratch(np.zeros(n_nodes, bool), np.zeros(n_nodes), np.zeros(n_nodes))
        search = (gains, masses, links, levels, scratch, sizes, self._mirrored)
        while level >= 0:
            found, profits = np.zeros((_FOUND_A_SLICE, n_nodes), bool), np.zeros(_FOUND_A_SLICE)
            level, count = advance(*search, float(self.threshold), level, _WORK_A_SLICE, found, profits)
            yield found[:count], profits[:count]


def load_kernels() -> None:
    """Compile them, or read them from the cache."""
    market, prices = Market(np.zeros((1, 1)), np.zeros(1), (1, 1), 1.0), np.zeros(1)
    market.improved(np.ones((1, 1), bool), prices)
    list(Enumeration(market, prices, 0.0))
    factorise(np.eye(1), np.zeros(1, np.uint32), np.zeros(0, np.uint32), np.zeros(0), np.zeros(0))


def _links(gains: Floats, masses: Floats) -> Links:
    matrix = np.triu(gains + np.outer(masses, masses), 1)
    first, second = np.nonzero(matrix > 0)
    # In node order each update would have to wait for the one before.
    order = np.random.default_rng(0).permutation(len(first))
    first, second = first[order], second[order]
    weights = matrix[first, second]
    return Links(first.astype(np.uint32), second.astype(np.uint32), weights, weights / 2)


def _first_level(prices: Floats, n_links: int, largest: int, tangent: float) -> Levels:
    n_nodes, depth = len(prices), largest + 1
    return Levels(
        chosen=np.zeros(depth, np.uint32),
        profits=np.zeros(depth),
        margins=np.tile(-prices, (depth, 1)),
        open_nodes=np.tile(np.arange(n_nodes, dtype=np.uint32), (depth, 1)),
        n_open=np.full(depth, n_nodes, np.int64),
        n_links=np.full(depth, n_links, np.int64),
        tangents=np.full(depth, tangent),
    )
