"""Size ranges: the steps of the slider, and ranges worth suggesting."""

import math
from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

import leidenscope as ls

from ..numbers import rounded, tidy
from .examples import EXAMPLES
from .groups import HIGHEST_NUMBER, MeasuredRange
from .origin import Origin
from .page_state import State

_SLIDER_STEPS = 150
_DIGITS = 3  # of a range that was converted to a column's unit
# Appendix B of the paper: the smallest and largest network of the Brainnetome and Schaefer atlases.
ATLAS_SHARES = ((6 / 246 + 12 / 200) / 2, (34 / 246 + 46 / 200) / 2)


def node_sizes(state: State) -> NDArray[np.float64]:
    return sizes_by(state.data.dataset.network, state.options.node_sizes)


def sizes_by(network: ls.Network, chosen: str | tuple[float, ...] | None) -> NDArray[np.float64]:
    """What each node counts for. Unusable values count as 0 here, and the search names them."""
    if chosen is None:
        return np.ones(network.n_nodes)
    values = network.nodes.get(chosen, pd.Series([0.0])) if isinstance(chosen, str) else pd.Series(chosen)
    sizes = pd.to_numeric(values, errors="coerce").to_numpy(float, na_value=0.0)
    usable: NDArray[np.float64] = np.where(np.isfinite(sizes) & (sizes > 0), sizes, 0.0)
    return usable if usable.any() else np.ones(network.n_nodes)


def size_steps(sizes: NDArray[np.float64], count: int = _SLIDER_STEPS) -> NDArray[np.float64]:
    """From one node to all of them on a log scale, which suits 34 nodes as well as 100,000."""
    total, whole = float(sizes.sum()), bool((sizes == sizes.round()).all())
    steps = np.geomspace(min(float(sizes.mean()), total / 2), total, count)
    short = np.array([float(f"{step:.3g}") for step in steps[:-1]] + [total])
    return np.unique(np.maximum(short.round(), 1) if whole else short)


def map_axes(sizes: NDArray[np.float64], count: int) -> tuple[list[float], list[float]]:
    """Round minima up to half of everything, and maxima up to all of it."""
    total, mean, whole = float(sizes.sum()), float(sizes.mean()), bool((sizes == sizes.round()).all())

    def axis(first: float, last: float) -> list[float]:
        steps = [float(f"{step:.2g}") for step in np.geomspace(min(first, last), last, count)[:-1]] + [last]
        return sorted({max(int(step), 1) if whole else tidy(step) for step in steps if step <= last})

    return axis(mean, total / 2), axis(max(3 * mean, total / 1000), total)


def stranded_nodes(components: NDArray[np.int32], sizes: NDArray[np.float64], smallest: float) -> int:
    """How many nodes are in components below the minimum, provided that some others are not."""
    too_small = np.bincount(components, sizes) < smallest
    return 0 if too_small.all() else int(np.count_nonzero(too_small[components]))


def of_shares(sizes: NDArray[np.float64], smallest: float, largest: float) -> tuple[float, float]:
    total = float(sizes.sum())
    if (sizes == sizes.round()).all():
        return max(round(smallest * total), 1), max(round(largest * total), 1)
    return tidy(smallest * total), tidy(largest * total)


def converted(
    network: ls.Network, setup: Mapping[str, Any], column: str | tuple[float, ...] | None
) -> dict[str, Any]:
    """The settings that measure by `column`, with a range that keeps its shares of the whole."""
    sizes = sizes_by(network, column)
    scale = float(sizes.sum() / sizes_by(network, setup["node_sizes"]).sum())
    is_whole = bool((sizes == sizes.round()).all())

    def bound(size: float, outwards: str) -> float:
        scaled = min(size * scale, HIGHEST_NUMBER)
        if column is not None:
            end = rounded(scaled, _DIGITS, outwards)
            return (math.floor if outwards == ROUND_FLOOR else math.ceil)(end) if is_whole else end
        # A round count that led to this very size returns as it was.
        counts = (round(rounded(scaled, digits, ROUND_HALF_EVEN)) for digits in range(1, _DIGITS + 1))
        origins = (count for count in counts if rounded(count / scale, _DIGITS, outwards) == size)
        return max(next(origins, round(scaled)), 1)

    return {
        "node_sizes": column,
        "min_size": bound(setup["min_size"], ROUND_FLOOR),
        "max_size": bound(setup["max_size"], ROUND_CEILING),
    }


def measuring_by(state: State, column: str | tuple[float, ...] | None) -> dict[str, Any]:
    """The changes to the state that make size mean the sum of `column`, or with None the number of nodes.

    Converting a range rounds it, so converting it back would not give the same numbers. Each range that
    the user chose is therefore remembered, and returns with its measure. A measure without such a range
    gets the latest one, converted.
    """
    network, chosen = state.data.dataset.network, list(state.details.other_ranges)
    shown = MeasuredRange(state.options.node_sizes, state.options.min_size, state.options.max_size)
    if not chosen or converted(network, chosen[-1]._asdict(), shown.node_sizes) != shown._asdict():
        chosen = [*(each for each in chosen if each.node_sizes != shown.node_sizes), shown]
    own = next((each for each in chosen if each.node_sizes == column), None)
    settings = converted(network, chosen[-1]._asdict(), column) if own is None else own._asdict()
    return settings | {"other_ranges": tuple(each for each in chosen if each is not own)}


def of_reference(sizes: NDArray[np.float64], reference: ls.Partition) -> tuple[float, float]:
    """Its smallest and largest group, scaled up where it leaves nodes out."""
    sums = np.bincount(reference.labels + 1, sizes)[1:]
    sums = sums * sizes.sum() / (sums.sum() or 1)
    if (sizes == sizes.round()).all():
        return max(math.floor(sums.min() + 1e-9), 1), math.ceil(sums.max() - 1e-9)
    return float(sums.min()), float(sums.max())


def range_for_variant(state: State, variant: Origin) -> dict[str, float | None]:
    """An example with other parameters keeps the range, unless they change the size of its groups."""
    shown, example = state.data.dataset.origin, EXAMPLES[variant.name]
    if state.options.node_sizes is not None:
        return {}
    if state.options.min_size <= 1 and state.options.max_size >= state.data.dataset.network.n_nodes:
        return {"min_size": state.options.min_size, "max_size": None}
    before, after = (example.size_range({**example.defaults(), **each.options}) for each in (shown, variant))
    return state.values("min_size", "max_size") if before == after else {}
