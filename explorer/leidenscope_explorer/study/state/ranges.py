"""Arithmetic on size ranges: the slider's steps, ranges to suggest, and conversion between measures.

A community's size is its number of nodes, or the sum of a node column such as revenue. That choice is called
the measure here. `sizes` always holds what each node counts for under it.
"""

import math
from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import leidenscope as ls

from ..numbers import clean_number, round_significant
from .examples import EXAMPLES
from .groups import HIGHEST_NUMBER, MeasuredRange
from .origin import NetworkOrigin
from .page_state import State

# A value of the option `node_sizes`: a column's name, a size for each node, or None to count nodes.
Measure = str | tuple[float, ...] | None

_SLIDER_STEPS = 150
_CONVERTED_DIGITS = 3  # the significant digits of a range that was converted to a column's unit
_TOLERANCE = 1e-9  # so that rounding error does not push a whole number to the next one
# The shares of all nodes that the smallest and the largest functional network have, averaged over the
# Brainnetome atlas (246 regions) and Schaefer's (200). They are from Appendix B of the paper.
ATLAS_SHARES = ((6 / 246 + 12 / 200) / 2, (34 / 246 + 46 / 200) / 2)


def node_sizes(state: State) -> NDArray[np.float64]:
    """Return what each node counts for under the page's measure."""
    return sizes_by(state.data.dataset.network, state.options.node_sizes)


def sizes_by(network: ls.Network, measure: Measure) -> NDArray[np.float64]:
    """Return what each node counts for under a measure.

    This never fails, because it is for the search to report unusable values. They count as 0 here. If no
    value is usable, every node counts as 1.
    """
    if measure is None:
        return np.ones(network.n_nodes)
    values = network.nodes.get(measure, pd.Series([0.0])) if isinstance(measure, str) else pd.Series(measure)
    sizes = pd.to_numeric(values, errors="coerce").to_numpy(float, na_value=0.0)
    usable: NDArray[np.float64] = np.where(np.isfinite(sizes) & (sizes > 0), sizes, 0.0)
    return usable if usable.any() else np.ones(network.n_nodes)


def _are_whole(sizes: NDArray[np.float64]) -> bool:
    return bool((sizes == sizes.round()).all())


def size_steps(sizes: NDArray[np.float64], count: int = _SLIDER_STEPS) -> NDArray[np.float64]:
    """Return the slider's steps, from one node to all. Their log scale suits 34 nodes as well as 100,000."""
    total = float(sizes.sum())
    exact = np.geomspace(min(float(sizes.mean()), total / 2), total, count)
    steps = np.array([float(f"{step:.3g}") for step in exact[:-1]] + [total])
    return np.unique(np.maximum(steps.round(), 1) if _are_whole(sizes) else steps)


def stranded_nodes(components: NDArray[np.int32], sizes: NDArray[np.float64], min_size: float) -> int:
    """Count the nodes in connected components below the minimum. Return 0 if all components are below it."""
    too_small = np.bincount(components, sizes) < min_size
    return 0 if too_small.all() else int(np.count_nonzero(too_small[components]))


def range_from_shares(sizes: NDArray[np.float64], min_share: float, max_share: float) -> tuple[float, float]:
    """Return the range whose ends are these shares of the whole network's size."""
    total = float(sizes.sum())
    if _are_whole(sizes):
        return max(round(min_share * total), 1), max(round(max_share * total), 1)
    return clean_number(min_share * total), clean_number(max_share * total)


def range_of_reference(sizes: NDArray[np.float64], reference: ls.Partition) -> tuple[float, float]:
    """Return the range from a reference's smallest group to its largest, scaled up if it leaves nodes out."""
    sums = np.bincount(reference.labels + 1, sizes)[1:]
    sums = sums * sizes.sum() / (sums.sum() or 1)
    if _are_whole(sizes):
        return max(math.floor(sums.min() + _TOLERANCE), 1), math.ceil(sums.max() - _TOLERANCE)
    return float(sums.min()), float(sums.max())


def convert_range(network: ls.Network, setup: Mapping[str, Any], measure: Measure) -> dict[str, Any]:
    """Return the settings that state a setup's range in another measure, as the same shares of the whole.

    Sums are rounded outwards. If each node has a revenue of 34,238.11, then 30 to 80 nodes become a revenue
    of 1,020,000 to 2,740,000, and that becomes 30 to 80 nodes again.
    """
    sizes = sizes_by(network, measure)
    scale = float(sizes.sum() / sizes_by(network, setup["node_sizes"]).sum())

    def convert(size: float, outwards: str) -> float:
        scaled = min(size * scale, HIGHEST_NUMBER)
        if measure is None:
            # Prefer the roundest count that would be converted to this very size.
            for digits in range(1, _CONVERTED_DIGITS + 1):
                count = round(round_significant(scaled, digits, ROUND_HALF_EVEN))
                if round_significant(count / scale, _CONVERTED_DIGITS, outwards) == size:
                    return max(count, 1)
            return max(round(scaled), 1)
        converted = round_significant(scaled, _CONVERTED_DIGITS, outwards)
        if not _are_whole(sizes):
            return converted
        return math.floor(converted) if outwards == ROUND_FLOOR else math.ceil(converted)

    return {
        "node_sizes": measure,
        "min_size": convert(setup["min_size"], ROUND_FLOOR),
        "max_size": convert(setup["max_size"], ROUND_CEILING),
    }


def changes_for_measure(state: State, measure: Measure) -> dict[str, Any]:
    """Return the changes to the state that switch to another measure, with a range to go with it.

    Converting a range rounds it, so converting it back would not always give the same numbers. Each range
    that the user chose is therefore remembered, and returns with its measure. A measure without such a
    range gets the latest one, converted.
    """
    network, chosen = state.data.dataset.network, list(state.details.other_ranges)
    shown = MeasuredRange(state.options.node_sizes, state.options.min_size, state.options.max_size)
    # The user chose the range on show, unless it is just what the last switch converted.
    if not chosen or convert_range(network, chosen[-1]._asdict(), shown.node_sizes) != shown._asdict():
        chosen = [*(each for each in chosen if each.node_sizes != shown.node_sizes), shown]
    own = next((each for each in chosen if each.node_sizes == measure), None)
    settings = convert_range(network, chosen[-1]._asdict(), measure) if own is None else own._asdict()
    return settings | {"other_ranges": tuple(each for each in chosen if each is not own)}


def range_for_variant(state: State, origin: NetworkOrigin) -> dict[str, float | None]:
    """Return the range to carry over when the example on show is generated with other parameters.

    The range is kept unless the parameters change the size of the example's groups, or size is the sum of
    a column. An empty dict leaves the new network its initial range. A range without limits stays so.
    """
    dataset, options, example = state.data.dataset, state.options, EXAMPLES[origin.name]
    if options.node_sizes is not None:
        return {}
    if options.min_size <= 1 and options.max_size >= dataset.network.n_nodes:
        return {"min_size": options.min_size, "max_size": None}
    before = example.size_range({**example.defaults(), **dataset.origin.options})
    after = example.size_range({**example.defaults(), **origin.options})
    return state.values("min_size", "max_size") if before == after else {}
