"""A range to suggest when communities must be connected: one in which the search has succeeded."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from ..errors import InfeasibleError
from ..feasibility import advice, rounded_outwards
from ..network import Network
from ..settings import Settings, sizes_of_nodes

_FIRST_STEP = 0.05  # of the maximum; it doubles with each attempt


def with_working_range(
    error: InfeasibleError, network: Network, settings: Settings, attempt: Callable[[Settings], object]
) -> InfeasibleError:
    """The same refusal, whose suggestions so far only fit by arithmetic.

    A range is tried with the quick search, and the thorough one begins with that.
    """
    message = str(error).removesuffix(advice(error.suggestions))
    for low, high in dict.fromkeys(_wider_ranges(network, settings, error.suggestions[0])):
        try:
            attempt(replace(settings, min_size=low, max_size=high, effort="quick"))
        except InfeasibleError:
            continue
        return InfeasibleError(message + advice([(low, high)]), [(low, high)], error.proven)
    return InfeasibleError(f"{message} Allow another number of communities, or pieces.", (), error.proven)


def _wider_ranges(
    network: Network, settings: Settings, nearest: tuple[float, float]
) -> Iterator[tuple[float, float]]:
    sizes = sizes_of_nodes(network, settings)
    components = np.bincount(network._pieces(np.zeros(network.n_nodes, np.uint32)), sizes)
    low, high = nearest
    if settings.small_components == "place":
        low = min(low, float(components.min()))
    total, step = float(components.sum()), _FIRST_STEP

    def rounded(low: float, high: float) -> tuple[float, float]:
        high = min(high, total)
        return (max(math.floor(low), 1), math.ceil(high)) if sizes is None else rounded_outwards(low, high)

    yield rounded(low, high)
    while high * (1 + step) < total or step < 1:
        yield rounded(low / (1 + step), high * (1 + step))
        step *= 2
    yield rounded(low, total)
    yield rounded(0, total)
