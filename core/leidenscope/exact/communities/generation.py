"""Column generation, followed by a choice among the few communities that a better partition could use.

Whatever the prices, a partition's value is their sum plus the profits of its communities. So the highest
profit gives a bound, and only the search for that has to be exact.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..clock import Clock
from ..incumbent import Incumbent
from .master import central_prices
from .pricing import Enumeration, Floats, Members, PricingProblem, pricing_problem_of

_ACCURACY = 1e-7  # the finest to which prices are computed
_ROUGH_ACCURACY = 0.25  # and the roughest, with which they begin
_NEGLIGIBLE_SHARE = 0.02  # of the gap that is left; a smaller change to the bound is not worth a round
_MAX_STARTS = 256  # of each kind, for the tabu search
_POOL_SIZE_PER_NODE = 12  # how many of its most profitable communities the pool keeps, for each node
# The longest shortlist in each round. A round that does not close the gap is followed by the next.
_SHORTLIST_LENGTHS = (1_000, 4_000, 16_000, 64_000)


class Shortlist(NamedTuple):
    """All the communities with a profit above `threshold`, best first. No profit exceeds `highest`."""

    members: Members
    threshold: float
    highest: float


class ColumnPool:
    """The communities met so far, which are the master problem's columns, and the prices they lead to."""

    def __init__(
        self, pricing_problem: PricingProblem, labels: NDArray[np.int64], counts: tuple[int, int]
    ) -> None:
        self.pricing_problem, self.counts = pricing_problem, counts
        self.members = np.unique(labels)[:, None] == labels
        self.values = pricing_problem.values(self.members)
        self.prices: Floats = (pricing_problem.gains * (labels[:, None] == labels)).sum(axis=1) / 2

    def profits(self) -> Floats:
        return np.asarray(self.values - sparse.csr_array(self.members) @ self.prices)

    def bound(self, highest: float, last: float | None = None) -> float:
        """Return the highest value of a partition whose profits are all `highest`, or all but the `last`."""
        last = highest if last is None else last
        return float(self.prices.sum()) + last + max((count - 1) * highest for count in self.counts)

    def add(self, members: Members) -> None:
        """Add the communities that are new, and drop the least profitable if the pool is full."""
        kept = np.argsort(-self.profits())[: _POOL_SIZE_PER_NODE * len(self.prices)]
        known = {community.tobytes() for community in self.members[kept]}
        fresh = {community.tobytes(): row for row, community in enumerate(members)}
        members = members[[row for key, row in fresh.items() if key not in known]]
        self.members = np.vstack([self.members[kept], members])
        self.values = np.append(self.values[kept], self.pricing_problem.values(members))

    def reprice(self, accuracy: float, clock: Clock) -> None:
        members = sparse.csr_array(self.members)
        self.prices = central_prices(members, self.values, self.counts, self.prices, accuracy, clock)


def generate_communities(incumbent: Incumbent, clock: Clock) -> Iterator[None]:
    """Improve the incumbent and its bound with the community model, and yield after each short step."""
    instance, pricing_problem = incumbent.instance, pricing_problem_of(incumbent.instance)
    pool = ColumnPool(pricing_problem, incumbent.partition.labels, (instance.min_count, instance.max_count))
    random = np.random.default_rng(incumbent.partition.settings["seed"])
    for length in _SHORTLIST_LENGTHS:
        # Values are integers, so a bound of half a unit above the cutoff is low enough.
        target_bound = (incumbent.cutoff + 0.5) / pricing_problem.unit
        while True:
            yield from _converge_prices(pool, target_bound, random, clock)
            known = float(pool.profits().max())
            # Communities that would barely move the bound are not worth another round.
            negligible = _NEGLIGIBLE_SHARE * (pool.bound(known) - target_bound) / instance.max_count
            tolerated = known + max(_ACCURACY, negligible)
            # The least profit that a community of a better partition can have.
            needed = target_bound - pool.bound(tolerated + pricing_problem.rounding, pricing_problem.rounding)
            shortlist = yield from _build_shortlist(pool, min(needed, known), length)
            incumbent.update_bound(pool.bound(shortlist.highest) * pricing_problem.unit, "community")
            yield
            if shortlist.highest <= tolerated + pricing_problem.rounding:
                break
            pool.add(shortlist.members[:_MAX_STARTS])

        with_others = pool.bound(shortlist.highest, shortlist.threshold) * pricing_problem.unit
        yield from _choose_among(shortlist.members, with_others, incumbent, clock)


def _choose_among(members: Members, with_others: float, incumbent: Incumbent, clock: Clock) -> Iterator[None]:
    """Let CP-SAT find the best partition into these communities, and update the incumbent and its bound.

    `with_others` bounds the partitions that use any other community.
    """
    from .. import programs

    finished = False
    while not finished:  # CP-SAT cannot resume, so a new turn starts it again
        program = programs.selection_program(incumbent.instance, members, clock)
        if program is not None:
            with_these = programs.solve_program(program, incumbent, clock)
            incumbent.update_bound(max(with_these, with_others), "community")
        finished = not clock.is_set()
        yield


def _converge_prices(
    pool: ColumnPool, target_bound: float, random: np.random.Generator, clock: Clock
) -> Iterator[None]:
    """Reprice until the tabu search finds nothing more profitable than the pool has."""
    singles, accuracy, previous = np.eye(len(pool.prices), dtype=bool), _ROUGH_ACCURACY, np.inf
    while True:
        profits = pool.profits()
        best = pool.members[np.argsort(-profits)[:_MAX_STARTS]]
        starts = np.vstack([best, random.permutation(singles)[:_MAX_STARTS]])
        pool.add(pool.pricing_problem.improve_by_tabu_search(starts, pool.prices))
        bound = pool.bound(pool.profits().max())
        change = max(bound - pool.bound(profits.max()), abs(previous - bound))
        if max(accuracy, change) < max(10 * _ACCURACY, _NEGLIGIBLE_SHARE * (bound - target_bound)):
            return
        yield
        # Rough solutions lie further inside, and so swing less.
        accuracy, previous = max(min(2 * accuracy, change / 10, _ROUGH_ACCURACY), _ACCURACY), bound
        pool.reprice(accuracy, clock)
        yield


def _build_shortlist(pool: ColumnPool, threshold: float, length: int) -> Generator[None, None, Shortlist]:
    """List the communities whose profit is above `threshold`, which rises if more than `length` are."""
    rounding = pool.pricing_problem.rounding
    search = Enumeration(pool.pricing_problem, pool.prices, threshold)
    members, profits = pool.members[:0], np.zeros(0)
    for more_members, more_profits in search:
        if len(more_profits):
            members, profits = np.vstack([members, more_members]), np.append(profits, more_profits)
        if len(profits) > length:
            kept = np.argsort(-profits)[: length * 4 // 5]  # with room to spare, so that this is seldom done
            members, profits = members[kept], profits[kept]
            # Past any ties, of which a symmetric network has too many to visit.
            search.threshold = max(search.threshold, profits[-1] + rounding)
        yield
    highest = float(profits.max(initial=search.threshold))
    return Shortlist(members[np.argsort(-profits)], search.threshold + rounding, highest + rounding)
