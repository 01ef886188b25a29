"""Checking by arithmetic whether a size range can be met, and suggesting ranges if it cannot.

For example, 34 nodes cannot form communities of 12 to 16: two hold at most 32, and three need 36.

Throughout, `sizes` holds the size of each node, and is None if every node counts as 1.
"""

import heapq
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .errors import InfeasibleError, counted
from .settings import Settings

# Sums of fractional sizes are compared with the range to this relative precision.
SIZE_TOLERANCE = 1e-11


class CountRange(NamedTuple):
    """The numbers of communities from `fewest` to `most`, both included."""

    fewest: int
    most: int


def format_size(value: float) -> str:
    """Write a size for a message, with commas and at most ten significant digits."""
    return f"{value:,.10g}"


def asked_counts(settings: Settings, n_nodes: int) -> CountRange:
    """Return the numbers of communities that the options `n_communities` and `max_communities` allow."""
    if settings.n_communities is not None:
        return CountRange(settings.n_communities, settings.n_communities)
    return CountRange(1, min(settings.max_communities or n_nodes, n_nodes))


def describe_limits(settings: Settings) -> str:
    """Return the limits in words, such as "at most 4 communities of 10 to 20"."""
    kind = "connected " if settings.pieces == "forbid" else ""
    singular, plural = f"{kind}community", f"{kind}communities"
    count = plural
    if settings.n_communities is not None:
        count = counted(settings.n_communities, singular, plural)
    elif settings.max_communities is not None:
        count = "at most " + counted(settings.max_communities, singular, plural)
    if settings.max_size is None:
        return f"{count} of at least {format_size(settings.min_size)}"
    return f"{count} of {format_size(settings.min_size)} to {format_size(settings.max_size)}"


def possible_counts(settings: Settings, n_nodes: int, sizes: NDArray[np.float64] | None) -> CountRange:
    """Return the numbers of communities that arithmetic cannot rule out.

    If every node counts as 1, each of these numbers can be reached. With `sizes` the question is one of bin
    packing, and only necessary conditions are checked.

    Raises:
        InfeasibleError: Every number is ruled out.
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
    elif heaviest > largest * (1 + SIZE_TOLERANCE):
        reason = f"one node alone has size {format_size(heaviest)}"
    elif smallest > total * (1 + SIZE_TOLERANCE):
        reason = f"all nodes together only reach {format_size(total)}"
    else:
        fewest = max(math.ceil(total / largest * (1 - SIZE_TOLERANCE)), 1)
        most = math.floor(min(total / smallest * (1 + SIZE_TOLERANCE), n_nodes)) if smallest else n_nodes
        if max(fewest, asked.fewest) > min(most, asked.most):
            reason = _why_no_count_fits(CountRange(fewest, most), asked, smallest, largest)
        else:
            counts = CountRange(max(fewest, asked.fewest), min(most, asked.most))
            packed = counts if sizes is None else packing_bounds(sizes, smallest, largest, counts)
            if packed.fewest <= packed.most:
                return packed
            reason = (
                f"as nodes cannot be divided, the maximum needs at least {packed.fewest:,} "
                f"communities, and there can be at most {packed.most:,}"
            )
    raise infeasible_error(settings, n_nodes, sizes, reason)


def _why_no_count_fits(by_size: CountRange, asked: CountRange, smallest: float, largest: float) -> str:
    """Explain why no number of communities is both allowed by the size range and asked for."""

    def holds(count: int) -> str:
        return f"{count:,} can hold at most {format_size(count * largest)}"

    def needs(count: int) -> str:
        return f"{count:,} would need {format_size(count * smallest)}"

    if by_size.fewest > by_size.most:
        return f"{holds(by_size.most)} and {needs(by_size.fewest)}"
    return holds(asked.most) if by_size.fewest > asked.most else needs(asked.fewest)


def packing_bounds(
    sizes: NDArray[np.float64], smallest: float, largest: float, counts: CountRange
) -> CountRange:
    """Narrow the numbers of communities by the fact that a node cannot be divided."""
    descending = np.sort(sizes[sizes > 0])[::-1]
    # If only j of the i largest nodes fit together, they alone need i / j communities.
    fit = np.floor(largest * (1 + SIZE_TOLERANCE) / descending)
    fewest = int(np.ceil(np.arange(1, len(descending) + 1) / fit).max())
    most = counts.most
    if smallest > 0:
        # The part of a node's size that exceeds the minimum cannot help to fill another community.
        most = min(most, math.floor(np.minimum(sizes, smallest).sum() / smallest * (1 + SIZE_TOLERANCE)))
    return CountRange(max(fewest, counts.fewest), most)


def infeasible_error(
    settings: Settings, n_nodes: int, sizes: NDArray[np.float64] | None, reason: str | None
) -> InfeasibleError:
    """Return the error for limits that were not met, with the nearest ranges that work.

    `reason` says why they are impossible. It is None if they may be possible, but no partition was found.
    """
    ranges = _nearest_ranges(settings, n_nodes, sizes)
    subject = counted(n_nodes, "node")
    if sizes is not None:
        subject += f" of total size {format_size(sizes.sum())}"
    if reason is None:
        message = f"None found: {subject} may or may not split into {describe_limits(settings)}."
    else:
        message = f"{subject} cannot be split into {describe_limits(settings)}: {reason}."
    return error_with_suggestions(message, ranges, proven=reason is not None)


def error_with_suggestions(
    statement: str, ranges: Sequence[tuple[float, float]], proven: bool
) -> InfeasibleError:
    """Return an error that says what is wrong, and then which ranges to try."""
    listed = ", or ".join(f"{format_exactly(low)} to {format_exactly(high)}" for low, high in ranges)
    return InfeasibleError(
        statement, ranges, proven, code="infeasible", advice="Try {ranges}.", ranges=listed
    )


def format_exactly(value: float) -> str:
    """Write a number with all its digits, because a range that is rounded may no longer work."""
    return format_size(value) if float(f"{value:.10g}") == value else f"{value:,}".removesuffix(".0")


def pack_evenly(sizes: NDArray[np.float64], count: int) -> NDArray[np.uint32]:
    """Return labels for `count` communities of about equal total size, without regard to edges.

    The nodes are dealt out from the largest down, each to the community that is smallest so far.
    """
    labels = np.zeros(len(sizes), np.uint32)
    # A heap of each community's total size, its number of members and its label.
    totals = [(0.0, 0, community) for community in range(count)]
    for node in np.argsort(-sizes, kind="stable").tolist():
        total, members, community = totals[0]
        labels[node] = community
        heapq.heapreplace(totals, (total + sizes[node], members + 1, community))
    return labels


def rounded_outwards(low: float, high: float) -> tuple[float, float]:
    """Widen a range to short numbers, whose last digit is the fourth of `high` or else the units.

    >>> rounded_outwards(1.23456, 7.65432)
    (1.234, 7.655)
    """
    step = 10.0 ** min(0, math.floor(math.log10(high)) - 3)
    # The 1e-9 keeps a short number from moving a step, and `round` drops the noise of floats.
    return round(math.floor(low / step + 1e-9) * step, 12), round(math.ceil(high / step - 1e-9) * step, 12)


def _nearest_ranges(
    settings: Settings, n_nodes: int, sizes: NDArray[np.float64] | None
) -> list[tuple[float, float]]:
    """Return one or two ranges that work, and are near the one that was asked for.

    Each is that range, widened just enough for an even split into one of the two nearest numbers of
    communities.
    """
    total = n_nodes if sizes is None else float(sizes.sum())
    rounded_total = total if sizes is None else rounded_outwards(total, total)[1]
    largest = settings.max_size or rounded_total
    smallest, largest = sorted((settings.min_size, largest))
    asked = asked_counts(settings, n_nodes)
    # The fewest communities that the maximum allows, and the most that the minimum allows.
    nearest_counts = (
        math.ceil(min(total / largest, n_nodes)) if largest else n_nodes,
        math.floor(min(total / smallest, n_nodes)) if smallest else n_nodes,
    )
    ranges: list[tuple[float, float]] = []
    for nearest in nearest_counts:
        count = min(max(nearest, asked.fewest), asked.most)
        low: float = n_nodes // count
        high: float = math.ceil(n_nodes / count)
        if sizes is not None:
            totals = np.bincount(pack_evenly(sizes, count), sizes, count)
            low, high = rounded_outwards(totals.min(), totals.max())
        ranges.append((min(smallest, low), max(min(largest, rounded_total), high)))
    # A range that contains the other one is no nearer.
    first, second = ranges
    if first[0] >= second[0] and first[1] <= second[1]:
        return [first]
    if second[0] >= first[0] and second[1] <= first[1]:
        return [second]
    return ranges
