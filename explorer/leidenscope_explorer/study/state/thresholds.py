"""Arithmetic for the control that keeps only the strongest edges.

A share here is a value of the option `keep_strongest`: a percentage of all pairs of nodes, and not of edges.
"""

import math

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.io.adjusting import Adjustable

from ..numbers import format_number

# The first two digits of the slider's steps, which repeat for each power of ten.
_STEP_DIGITS = (10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 25, 28, 30, 35, 40, 45, 50, 60, 70, 80, 90)
_MIN_SHARE = 1e-6
_TOLERANCE = 1e-12  # so that an edge of exactly the typed weight is kept despite rounding error
_FLOAT_DIGITS = 17  # enough to write any float exactly


def share_steps(adjustable: Adjustable) -> list[float]:
    """Return the slider's steps: round shares from about one edge a node up to 100, which keeps all edges."""
    listing = adjustable.listing
    n_pairs = max(math.comb(len(listing.nodes), 2), 1)
    highest = 100.0 if listing.stack else min(100 * len(listing.sources) / n_pairs, 100)
    lowest = max(min(100 * len(listing.nodes) / n_pairs, highest / 10), _MIN_SHARE)
    exponents = range(math.floor(math.log10(lowest)), 2)  # of the powers of ten below 100
    steps = (float(f"{digits}e{exponent - 1}") for exponent in exponents for digits in _STEP_DIGITS)
    return [*(step for step in steps if lowest <= step < highest), 100.0]


def _absolute_weights(network: ls.Network) -> NDArray[np.float64]:
    """Return the edges' absolute weights. Self-loops are left out, because no threshold drops them."""
    internals = network.internals
    return np.asarray(np.abs(internals.weights_or_ones()[internals.sources != internals.targets]))


def weakest_weight(network: ls.Network) -> float:
    """Return the lowest absolute weight of an edge between two nodes, or 0 if there is no such edge."""
    weights = _absolute_weights(network)
    return float(weights.min()) if len(weights) else 0.0


def share_for_min_weight(min_weight: float, network: ls.Network) -> float:
    """Return the roundest share that keeps just the edges of at least this absolute weight.

    `network` must still have all its edges.
    """
    weights, n_pairs = _absolute_weights(network), math.comb(network.n_nodes, 2)
    n_kept = int(np.count_nonzero(weights >= min_weight * (1 - _TOLERANCE)))
    if n_kept == len(weights):
        return 100
    if n_kept == 0:
        raise ls.InputError(f"No edge is that strong. The highest weight is {format_number(weights.max())}.")
    shares = (float(f"{100 * n_kept / n_pairs:.{digits}g}") for digits in range(1, _FLOAT_DIGITS + 1))
    return max(next(share for share in shares if round(share / 100 * n_pairs) == n_kept), _MIN_SHARE)
