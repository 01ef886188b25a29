"""Column generation, and the choice among the few communities that a better partition could use.

Whatever the prices, a partition's value is their sum plus the profits of its communities. So the
highest profit gives a bound, and only that search has to be exact.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..clock import Clock
from ..standing import Standing
from .master import central_prices
from .pricing import Enumeration, Floats, Market, Members, market_of

_ACCURACY = 1e-7
_MOST_STARTS = 256  # of each kind, for the tabu search
_POOL_A_NODE = 12
_SHORTLISTS = (1_000, 4_000, 16_000, 64_000)


class Shortlist(NamedTuple):
    """All communities with a profit above `threshold`, best first. None exceeds `highest`."""

    members: Members
    threshold: float
    highest: float


class Pool:
    """The communities met so far, and the prices that they lead to."""

    def __init__(self, market: Market, labels: NDArray[np.int64], counts: tuple[int, int]) -> None:
        self.market, self.counts = market, counts
        self.members = np.unique(labels)[:, None] == labels
        self.values = market.values(self.members)
        self.prices: Floats = (market.gains * (labels[:, None] == labels)).sum(axis=1) / 2

    def profits(self) -> Floats:
        return np.asarray(self.values - sparse.csr_array(self.members) @ self.prices)

    def bound(self, highest: float, last: float | None = None) -> float:
        """The value of a partition whose profits are all `highest`, or all but the `last`."""
        last = highest if last is None else last
        return float(self.prices.sum()) + last + max((count - 1) * highest for count in self.counts)

    def add(self, members: Members) -> None:
        kept = np.argsort(-self.profits())[: _POOL_A_NODE * len(self.prices)]
        known = {community.tobytes() for community in self.members[kept]}
        fresh = {community.tobytes(): row for row, community in enumerate(members)}
        members = members[[row for key, row in fresh.items() if key not in known]]
        self.members = np.vstack([self.members[kept], members])
        self.values = np.append(self.values[kept], self.market.values(members))

    def reprice(self, accuracy: float, clock: Clock) -> None:
        members = sparse.csr_array(self.members)
        self.prices = central_prices(members, self.values, self.counts, self.prices, accuracy, clock)


def generate_communities(standing: Standing, clock: Clock) -> Iterator[None]:
    """Improve `standing`, yielding after each short step."""
    instance, market = standing.instance, market_of(standing.instance)
    pool = Pool(market, standing.partition.labels, (instance.fewest, instance.most))
    random = np.random.default_rng(standing.partition.settings["seed"])
    for length in _SHORTLISTS:
        wanted = (standing.floor + 0.5) / market.unit
        while True:
            yield from _settle_prices(pool, wanted, random, clock)
            known = float(pool.profits().max())
            # Communities that would barely move the bound are not worth another round.
            tolerated = known + max(_ACCURACY, 0.02 * (pool.bound(known) - wanted) / instance.most)
            needed = wanted - pool.bound(tolerated + market.rounding, market.rounding)
            shortlist = yield from _shortlist(pool, min(needed, known), length)
            standing.cap(pool.bound(shortlist.highest) * market.unit, "community")
            yield
            if shortlist.highest <= tolerated + market.rounding:
                break
            pool.add(shortlist.members[:_MOST_STARTS])

        with_others = pool.bound(shortlist.highest, shortlist.threshold) * market.unit
        yield from _choose_among(shortlist.members, with_others, standing, clock)


def _choose_among(members: Members, with_others: float, standing: Standing, clock: Clock) -> Iterator[None]:
    """`with_others` bounds the partitions that use any other community."""
    from .. import programs

    finished = False
    while not finished:  # CP-SAT cannot resume, so a new turn starts it again
        if program := programs.selection_program(standing.instance, members, clock):
            standing.cap(max(programs.search(program, standing, clock), with_others), "community")
        finished = not clock.is_set()
        yield


def _settle_prices(pool: Pool, wanted: float, random: np.random.Generator, clock: Clock) -> Iterator[None]:
    """Reprice until the tabu search finds nothing more profitable than the pool has."""
    singles, accuracy, previous = np.eye(len(pool.prices), dtype=bool), 0.25, np.inf
    while True:
        profits = pool.profits()
        best = pool.members[np.argsort(-profits)[:_MOST_STARTS]]
        starts = np.vstack([best, random.permutation(singles)[:_MOST_STARTS]])
        pool.add(pool.market.improved(starts, pool.prices))
        bound = pool.bound(pool.profits().max())
        unsettled = max(bound - pool.bound(profits.max()), abs(previous - bound))
        if max(accuracy, unsettled) < max(10 * _ACCURACY, 0.02 * (bound - wanted)):
            return
        yield
        # Rough solutions lie further inside, and so swing less.
        accuracy, previous = max(min(2 * accuracy, unsettled / 10, 0.25), _ACCURACY), bound
        pool.reprice(accuracy, clock)
        yield


def _shortlist(pool: Pool, threshold: float, length: int) -> Generator[None, None, Shortlist]:
    """The communities above `threshold`, which rises if there are more than `length` of them."""
    rounding, search = pool.market.rounding, Enumeration(pool.market, pool.prices, threshold)
    members, profits = pool.members[:0], np.zeros(0)
    for more_members, more_profits in search:
        if len(more_profits):
            members, profits = np.vstack([members, more_members]), np.append(profits, more_profits)
        if len(profits) > length:
            kept = np.argsort(-profits)[: length * 4 // 5]
            members, profits = members[kept], profits[kept]
            # Past any ties, of which a symmetric network has too many to visit.
            search.threshold = max(search.threshold, profits[-1] + rounding)
        yield
    highest = float(profits.max(initial=search.threshold))
    return Shortlist(members[np.argsort(-profits)], search.threshold + rounding, highest + rounding)
