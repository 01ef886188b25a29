"""Keeping the strongest edges, as a percentage of all node pairs: the slider's stops, and least weights."""

import math

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.io.adjusting import Adjustable

from ..numbers import number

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


def _magnitudes(network: ls.Network) -> NDArray[np.float64]:
    """Without the loops, which no threshold drops."""
    return np.asarray(
        np.abs(network.internals.weights_or_ones()[network.internals.sources != network.internals.targets])
    )


def weakest_weight(network: ls.Network) -> float:
    magnitudes = _magnitudes(network)
    return float(magnitudes.min()) if len(magnitudes) else 0.0


def share_from(weight: float, whole: ls.Network) -> float:
    """The roundest percentage that keeps just the edges of at least this absolute weight."""
    magnitudes, pairs = _magnitudes(whole), math.comb(whole.n_nodes, 2)
    count = int(np.count_nonzero(magnitudes >= weight * (1 - 1e-12)))
    if count == len(magnitudes):
        return 100
    if count == 0:
        raise ls.InputError(f"No edge is that strong. The highest weight is {number(magnitudes.max())}.")
    shares = (float(f"{100 * count / pairs:.{digits}g}") for digits in range(1, 18))
    return max(next(share for share in shares if round(share / 100 * pairs) == count), _LEAST)
