"""Which numbers of communities a size range allows, and why it allows none."""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import InfeasibleError, counted
from .settings import Settings

# Sums of fractional sizes are compared with the range to this relative precision.
ROUNDING = 1e-11


class Counts(NamedTuple):
    fewest: int
    most: int


def amount(value: float) -> str:
    return f"{value:,.10g}"


def asked_counts(settings: Settings, n_nodes: int) -> Counts:
    if settings.n_communities is not None:
        return Counts(settings.n_communities, settings.n_communities)
    return Counts(1, min(settings.max_communities or n_nodes, n_nodes))


def describe_limits(settings: Settings) -> str:
    """For example "at most 4 communities of 10 to 20"."""
    kind = "connected " if settings.pieces == "forbid" else ""
    one, count = f"{kind}community", f"{kind}communities"
    if settings.n_communities is not None:
        count = counted(settings.n_communities, one, count)
    elif settings.max_communities is not None:
        count = "at most " + counted(settings.max_communities, one, count)
    if settings.max_size is None:
        return f"{count} of at least {amount(settings.min_size)}"
    return f"{count} of {amount(settings.min_size)} to {amount(settings.max_size)}"


def possible_counts(settings: Settings, n_nodes: int, sizes: NDArray[np.float64] | None) -> Counts:
    """The numbers of communities that cannot be ruled out; raises `InfeasibleError` if none is left.

    With unit sizes each of them is attained. With `sizes` the problem is bin packing, and these
    are necessary conditions only.
    """
    asked = asked_counts(settings, n_nodes)
    total = float(n_nodes if sizes is None else sizes.sum())
    smallest = settings.min_size
    largest = max(total, smallest) if settings.max_size is None else settings.max_size
    heaviest = 1.0 if sizes is None else float(sizes.max())

    if asked.fewest > n_nodes:
        raise InfeasibleError(
            f"{counted(n_nodes, 'node')} cannot form {asked.fewest:,} communities. Ask for fewer.",
            code="infeasible",
        )
    if largest == 0:  # which leidenalg takes to mean that there is no limit
        reason = "a maximum of 0 leaves no room. For no upper limit, leave out max_size"
    elif smallest > largest:
        reason = "the minimum is above the maximum"
    elif heaviest > largest * (1 + ROUNDING):
        reason = f"one node alone has size {amount(heaviest)}"
    elif smallest > total * (1 + ROUNDING):
        reason = f"all nodes together only reach {amount(total)}"
    else:
        fewest = max(math.ceil(total / largest * (1 - ROUNDING)), 1)
        most = math.floor(min(total / smallest * (1 + ROUNDING), n_nodes)) if smallest else n_nodes
        if max(fewest, asked.fewest) > min(most, asked.most):
            reason = _arithmetic_reason(Counts(fewest, most), asked, smallest, largest)
        else:
            counts = Counts(max(fewest, asked.fewest), min(most, asked.most))
            packed = counts if sizes is None else _packing_bounds(sizes, smallest, largest, counts)
            if packed.fewest <= packed.most:
                return packed
            reason = (
                f"as nodes cannot be divided, the maximum needs at least {packed.fewest:,} "
                f"communities, and there can be at most {packed.most:,}"
            )
    raise refusal(settings, n_nodes, sizes, reason)


def _arithmetic_reason(by_size: Counts, asked: Counts, smallest: float, largest: float) -> str:
    def holds(count: int) -> str:
        return f"{count:,} can hold at most {amount(count * largest)}"

    def needs(count: int) -> str:
        return f"{count:,} would need {amount(count * smallest)}"

    if by_size.fewest > by_size.most:
        return f"{holds(by_size.most)} and {needs(by_size.fewest)}"
    return holds(asked.most) if by_size.fewest > asked.most else needs(asked.fewest)


def _packing_bounds(sizes: NDArray[np.float64], smallest: float, largest: float, counts: Counts) -> Counts:
    descending = np.sort(sizes[sizes > 0])[::-1]
    # If only j of the i largest nodes fit together, they alone need i / j communities.
    fit = np.floor(largest * (1 + ROUNDING) / descending)
    fewest = int(np.ceil(np.arange(1, len(descending) + 1) / fit).max())
    most = counts.most
    if smallest > 0:
        # What a node has beyond the minimum fills no other community.
        most = min(most, math.floor(np.minimum(sizes, smallest).sum() / smallest * (1 + ROUNDING)))
    return Counts(max(fewest, counts.fewest), most)


def refusal(
    settings: Settings, n_nodes: int, sizes: NDArray[np.float64] | None, reason: str | None
) -> InfeasibleError:
    """The error for limits that are impossible for `reason`, or for which nothing was found."""
    ranges = _nearest_ranges(settings, n_nodes, sizes)
    subject = counted(n_nodes, "node")
    if sizes is not None:
        subject += f" of total size {amount(sizes.sum())}"
    if reason is None:
        message = f"None found: {subject} may or may not split into {describe_limits(settings)}."
    else:
        message = f"{subject} cannot be split into {describe_limits(settings)}: {reason}."
    return suggesting(message, ranges, proven=reason is not None)


def suggesting(statement: str, ranges: Sequence[tuple[float, float]], proven: bool) -> InfeasibleError:
    """Return the refusal that says what is wrong, and then which ranges to try."""
    listed = ", or ".join(f"{_in_full(low)} to {_in_full(high)}" for low, high in ranges)
    return InfeasibleError(
        statement, ranges, proven, code="infeasible", advice="Try {ranges}.", ranges=listed
    )


def _in_full(value: float) -> str:
    """Write a number with all its digits, because a range that is rounded may no longer work."""
    return amount(value) if float(f"{value:.10g}") == value else f"{value:,}".removesuffix(".0")


def pack_evenly(sizes: NDArray[np.float64], count: int) -> NDArray[np.uint32]:
    """Deal the nodes out, largest first, each to the community that is smallest so far."""
    labels = np.zeros(len(sizes), np.uint32)
    loads = [(0.0, 0, community) for community in range(count)]
    for node in np.argsort(-sizes, kind="stable").tolist():
        load, members, labels[node] = loads[0]
        heapq.heapreplace(loads, (load + sizes[node], members + 1, loads[0][2]))
    return labels


def rounded_outwards(low: float, high: float) -> tuple[float, float]:
    """A range of summed sizes, to four digits."""
    step = 10.0 ** min(0, math.floor(math.log10(high)) - 3)
    return round(math.floor(low / step + 1e-9) * step, 12), round(math.ceil(high / step - 1e-9) * step, 12)


def _nearest_ranges(
    settings: Settings, n_nodes: int, sizes: NDArray[np.float64] | None
) -> list[tuple[float, float]]:
    """Widen the range just enough for an even split into the two nearest numbers of communities."""
    total = n_nodes if sizes is None else float(sizes.sum())
    everything = total if sizes is None else rounded_outwards(total, total)[1]
    largest = settings.max_size or everything
    smallest, largest = sorted((settings.min_size, largest))
    asked = asked_counts(settings, n_nodes)
    wanted = (
        math.ceil(min(total / largest, n_nodes)) if largest else n_nodes,
        math.floor(min(total / smallest, n_nodes)) if smallest else n_nodes,
    )
    ranges: list[tuple[float, float]] = []
    for count in (min(max(count, asked.fewest), asked.most) for count in wanted):
        low: float = n_nodes // count
        high: float = -(-n_nodes // count)
        if sizes is not None:
            loads = np.bincount(pack_evenly(sizes, count), sizes, count)
            low, high = rounded_outwards(loads.min(), loads.max())
        ranges.append((min(smallest, low), max(min(largest, everything), high)))
    # A range that contains the other one is no nearer.
    first, second = ranges
    if first[0] >= second[0] and first[1] <= second[1]:
        return [first]
    return [second] if second[0] >= first[0] and second[1] <= first[1] else ranges
