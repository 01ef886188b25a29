"""The pricing problem: find communities whose value exceeds the prices of their nodes.

The difference is a community's profit. The tabu search finds such communities quickly, and `Enumeration`
finds all of them.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..instance import Instance
from .branching import BoundScratch, SearchStack, SharedEdges, advance_search
from .master import factorise
from .tabu import improve_communities

Floats = NDArray[np.float64]
Members = NDArray[np.bool_]  # community × node

_WORK_PER_SLICE = 1_000_000  # some hundredths of a second
_FOUND_PER_SLICE = 128
_TABU_STEPS = 100


class PricingProblem(NamedTuple):
    """An instance in the form in which single communities are searched.

    Attributes:
        gains: The gain of each pair of nodes, as a symmetric matrix.
        masses: The node masses for the bound in `branching.py`.
        sizes: The least and the greatest size of a community.
        unit: What a gain of 1 here is in the instance. It makes a node's price about 1.
    """

    gains: Floats
    masses: Floats
    sizes: tuple[int, int]
    unit: float

    @property
    def rounding(self) -> float:
        """An amount that exceeds the rounding error of any one profit, or of a bound on it."""
        return 1e-12 * len(self.masses)

    def values(self, members: Members) -> Floats:
        """Return the value of each community, which is the sum of the gains of its pairs."""
        return np.asarray(((sparse.csr_array(members) @ self.gains) * members).sum(axis=1) / 2)

    def improve_by_tabu_search(self, starts: Members, prices: Floats) -> Members:
        """Return, for each community in `starts`, a profitable one near it, if that is in range."""
        members = starts.copy()
        improve_communities(members, self.gains, prices, *self.sizes, _TABU_STEPS)
        sizes = members.sum(axis=1)
        return np.asarray(members[(self.sizes[0] <= sizes) & (sizes <= self.sizes[1])])


def pricing_problem_of(instance: Instance) -> PricingProblem:
    """Build the pricing problem, with the masses that give the tightest bound."""
    n_nodes = instance.n_nodes
    unit = float(np.abs(instance.gains).sum()) / (2 * n_nodes) or 1.0
    gains = instance.gains[instance.pair_numbers()] / unit
    np.fill_diagonal(gains, 0)
    # With the null model's masses, the bound has only the network's own edges, which suits a sparse network.
    # A dense one does better with lighter masses. Take those that best bound an evenly spread community.
    masses, spread = instance.masses / np.sqrt(unit), min(instance.max_size / n_nodes, 1 / 2)
    products = masses[instance.first] * masses[instance.second]

    def spread_bound(factor: float) -> float:
        edges = np.maximum(instance.gains / unit + factor * products, 0)
        return float(edges.sum() - spread * factor * products.sum())

    factor = min(np.linspace(0, 1, 11), key=spread_bound)
    # A little lighter still, or the rounding of the gains would turn most other pairs into edges.
    masses = masses * np.sqrt(factor * (1 - 1e-4))
    return PricingProblem(gains, masses, (instance.min_size, instance.max_size), unit)


class Enumeration:
    """An exhaustive search for the communities with a profit above `threshold`.

    The caller may raise `threshold` while iterating. With `mirrored`, only one of a community and its
    complement is listed.
    """

    def __init__(
        self, pricing_problem: PricingProblem, prices: Floats, threshold: float, mirrored: bool = False
    ) -> None:
        self.threshold = threshold
        self._pricing_problem, self._prices, self._mirrored = pricing_problem, prices, mirrored

    def __iter__(self) -> Iterator[tuple[Members, Floats]]:
        """Yield communities and their profits, often none, after each short slice of work."""
        gains, masses, sizes, _ = self._pricing_problem
        n_nodes, level = len(masses), 0
        edges = _shared_edges(gains, masses)
        stack = _new_stack(self._prices, len(edges.weights), sizes[1], masses.mean() * sum(sizes) / 2)
        scratch = BoundScratch(np.zeros(n_nodes, bool), np.zeros(n_nodes), np.zeros(n_nodes))
        search = (gains, masses, edges, stack, scratch, sizes, self._mirrored)
        while level >= 0:
            found, profits = np.zeros((_FOUND_PER_SLICE, n_nodes), bool), np.zeros(_FOUND_PER_SLICE)
            level, count = advance_search(
                *search, float(self.threshold), level, _WORK_PER_SLICE, found, profits
            )
            yield found[:count], profits[:count]


def load_kernels() -> None:
    """Compile the community model's kernels or read them from the cache, by calling each on a tiny input."""
    pricing_problem, prices = PricingProblem(np.zeros((1, 1)), np.zeros(1), (1, 1), 1.0), np.zeros(1)
    pricing_problem.improve_by_tabu_search(np.ones((1, 1), bool), prices)
    list(Enumeration(pricing_problem, prices, 0.0))
    factorise(np.eye(1), np.zeros(1, np.uint32), np.zeros(0, np.uint32), np.zeros(0), np.zeros(0))


def _shared_edges(gains: Floats, masses: Floats) -> SharedEdges:
    """Return the pairs whose gain is positive once the masses' product is added back, shared evenly."""
    matrix = np.triu(gains + np.outer(masses, masses), 1)
    first, second = np.nonzero(matrix > 0)
    # In node order each update would have to wait for the one before.
    order = np.random.default_rng(0).permutation(len(first))
    first, second = first[order], second[order]
    weights = matrix[first, second]
    return SharedEdges(first.astype(np.uint32), second.astype(np.uint32), weights, weights / 2)


def _new_stack(prices: Floats, n_edges: int, max_size: int, tangent: float) -> SearchStack:
    n_nodes, depth = len(prices), max_size + 1
    return SearchStack(
        chosen=np.zeros(depth, np.uint32),
        profits=np.zeros(depth),
        margins=np.tile(-prices, (depth, 1)),
        open_nodes=np.tile(np.arange(n_nodes, dtype=np.uint32), (depth, 1)),
        n_open=np.full(depth, n_nodes, np.int64),
        n_edges=np.full(depth, n_edges, np.int64),
        tangents=np.full(depth, tangent),
    )
