"""The stops of the slider that keeps the strongest edges, as percentages of all node pairs."""

import math

from leidenscope.adjusting import Adjustable

_IN_A_DECADE = (10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 25, 28, 30, 35, 40, 45, 50, 60, 70, 80, 90)
_LEAST = 1e-6


def share_steps(adjustable: Adjustable) -> list[float]:
    """Round numbers, from about one edge a node up to all edges. The last is 100, which keeps them all."""
    listing = adjustable.listing
    pairs = max(math.comb(len(listing.nodes), 2), 1)
    highest = 100.0 if listing.stack else min(100 * len(listing.sources) / pairs, 100)
    lowest = max(min(100 * len(listing.nodes) / pairs, highest / 10), _LEAST)
    decades = range(math.floor(math.log10(lowest)), 2)
    steps = (float(f"{digits}e{decade - 1}") for decade in decades for digits in _IN_A_DECADE)
    return [*(step for step in steps if lowest <= step < highest), 100.0]
