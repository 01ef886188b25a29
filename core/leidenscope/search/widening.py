"""Find a range to suggest in a refusal where arithmetic cannot tell: widen it until a search succeeds."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..errors import InfeasibleError
from ..feasibility import SIZE_TOLERANCE, error_with_suggestions, rounded_outwards
from ..network import Network
from ..settings import Settings, sizes_of_nodes

_FIRST_STEP = 0.05  # the share by which both ends of the range first widen; it doubles with each attempt


def suggestions_may_fail(error: InfeasibleError, network: Network, settings: Settings) -> bool:
    """Whether the ranges that a refusal suggests might fail, although the sizes add up.

    That is so when communities must be connected, and when a lower minimum would bring back components
    that were set aside.
    """
    if not error.suggestions:
        return False
    if settings.pieces == "forbid":
        return True
    if settings.small_components == "place":
        return False
    lowest = min(low for low, _ in error.suggestions)
    components = _component_sizes(network, settings) / (1 - SIZE_TOLERANCE)
    return bool(((lowest <= components) & (components < settings.min_size)).any())


def _component_sizes(network: Network, settings: Settings) -> NDArray[np.float64]:
    components = network.internals.pieces(np.zeros(network.n_nodes, np.uint32))
    return np.bincount(components, sizes_of_nodes(network, settings)).astype(np.float64)


def with_working_range(
    error: InfeasibleError, network: Network, settings: Settings, attempt: Callable[[Settings], object]
) -> InfeasibleError:
    """Return the same refusal with a range in which `attempt` has succeeded, or with none if all fail.

    The suggestions of `error` only fit by arithmetic. Ranges are tried with the quick search. That is enough,
    because the thorough one begins with it.
    """
    statement = error.message.statement
    for low, high in dict.fromkeys(_wider_ranges(network, settings, error.suggestions[0])):
        try:
            attempt(replace(settings, min_size=low, max_size=high, effort="quick"))
        except InfeasibleError:
            continue
        return error_with_suggestions(statement, [(low, high)], error.proven)
    or_pieces = ", or pieces" if settings.pieces == "forbid" else ""
    return InfeasibleError(
        f"{statement} Allow another number of communities{or_pieces}.", (), error.proven, code="infeasible"
    )


def ranges_around(
    network: Network, settings: Settings, suggestions: Sequence[tuple[float, float]]
) -> Iterator[tuple[float, float]]:
    """Yield ranges that are wider than the one asked for: any `suggestions`, and then ever wider ones."""
    sizes = sizes_of_nodes(network, settings)
    total = network.n_nodes if sizes is None else float(sizes.sum())
    low, high = suggestions[0] if suggestions else (settings.min_size, settings.max_size or total)
    ranges, step = list(suggestions), _FIRST_STEP
    while step < 1 or high * (1 + step) < total:
        lower, higher = low / (1 + step), min(high * (1 + step), total)
        lower, higher = (
            (max(math.floor(lower), 1), math.ceil(higher))
            if sizes is None
            else rounded_outwards(lower, higher)
        )
        ranges += (
            [(low, higher), (lower, high), (lower, higher)] if step == _FIRST_STEP else [(lower, higher)]
        )
        step *= 3
    yield from (
        each for each in dict.fromkeys(ranges) if each != (settings.min_size, settings.max_size or total)
    )


def _wider_ranges(
    network: Network, settings: Settings, nearest: tuple[float, float]
) -> Iterator[tuple[float, float]]:
    """Yield ever wider ranges around `nearest`, ending with one that allows any size."""
    components = _component_sizes(network, settings)
    low, high = nearest
    if settings.small_components == "place":
        low = min(low, float(components.min()))
    total, step = float(components.sum()), _FIRST_STEP

    def rounded(low: float, high: float) -> tuple[float, float]:
        high = min(high, total)
        if settings.node_sizes is None:
            return max(math.floor(low), 1), math.ceil(high)
        return rounded_outwards(low, high)

    yield rounded(low, high)
    while high * (1 + step) < total or step < 1:
        yield rounded(low / (1 + step), high * (1 + step))
        step *= 2
    yield rounded(low, total)
    yield rounded(0, total)
