"""The case of at most two communities. One decides the other, so a single search over them is the proof."""

from collections.abc import Iterator

import numpy as np

from ..incumbent import Incumbent
from .pricing import Enumeration, pricing_problem_of
from .spectral import spectral_bound

# If the search takes more slices than this, the spectral bound is computed, to have a bound meanwhile.
_SLICES_BEFORE_BOUND = 10


def split_in_two(incumbent: Incumbent) -> Iterator[None]:
    """Find and prove the best split into at most two communities, and yield after each short step."""
    instance, n_nodes = incumbent.instance, incumbent.instance.n_nodes
    if instance.min_count == 1:
        incumbent.update_partition(np.zeros(n_nodes, np.int64))
    min_size = max(instance.min_size, n_nodes - instance.max_size, 1)
    pricing_problem = pricing_problem_of(instance)._replace(sizes=(min_size, n_nodes - min_size))
    # At half of each node's gains as its price, a community's profit is half of what the cut loses.
    prices, uncut = pricing_problem.gains.sum(axis=1) / 2, int(instance.gains.sum())

    def threshold() -> float:
        return (incumbent.cutoff + 0.5 - uncut) / (2 * pricing_problem.unit) - pricing_problem.rounding

    search = Enumeration(pricing_problem, prices, threshold(), mirrored=True)
    for done, (members, profits) in enumerate(search):
        if len(profits):
            incumbent.update_partition(members[profits.argmax()].astype(np.int64))
            search.threshold = max(search.threshold, threshold(), profits.max())
        if done == _SLICES_BEFORE_BOUND:
            bound = yield from spectral_bound(pricing_problem.gains)
            incumbent.update_bound(bound * pricing_problem.unit, "community")
        yield
    best_cut = uncut + 2 * (search.threshold + pricing_problem.rounding) * pricing_problem.unit
    incumbent.update_bound(max(best_cut, uncut) if instance.min_count == 1 else best_cut, "community")
