"""At most two communities: one decides the other, so a single search over communities is the proof."""

from collections.abc import Iterator

import numpy as np

from ..standing import Standing
from .pricing import Enumeration, market_of
from .spectral import spectral_bound

_PATIENCE = 10  # slices of the search, before a bound is worth having meanwhile


def split_in_two(standing: Standing) -> Iterator[None]:
    """Improve `standing`, yielding after each short step."""
    instance, n_nodes = standing.instance, standing.instance.n_nodes
    if instance.fewest == 1:
        standing.offer(np.zeros(n_nodes, np.int64))
    smallest = max(instance.smallest, n_nodes - instance.largest, 1)
    market = market_of(instance)._replace(sizes=(smallest, n_nodes - smallest))
    # At half of each node's gains as its price, a community's profit is half of what the cut loses.
    prices, uncut = market.gains.sum(axis=1) / 2, int(instance.gains.sum())

    def threshold() -> float:
        return (standing.floor + 0.5 - uncut) / (2 * market.unit) - market.rounding

    search = Enumeration(market, prices, threshold(), mirrored=True)
    for done, (members, profits) in enumerate(search):
        if len(profits):
            standing.offer(members[profits.argmax()].astype(np.int64))
            search.threshold = max(search.threshold, threshold(), profits.max())
        if done == _PATIENCE:
            bound = yield from spectral_bound(market.gains)
            standing.cap(bound * market.unit, "community")
        yield
    best_cut = uncut + 2 * (search.threshold + market.rounding) * market.unit
    standing.cap(max(best_cut, uncut) if instance.fewest == 1 else best_cut, "community")
