"""Node sizes: what each node counts for when the size range bounds a sum, such as customers or area."""

import math
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .alignment import align
from .errors import InputError, quoted
from .network import Network


def given_sizes(network: Network, node_sizes: Any) -> pd.Series:
    """Return the size of each node as the user gave it, in node order."""
    # Sizes that were computed with pandas for nodes 0 to n - 1 have an index that looks like the default.
    return align(node_sizes, network.internals.nodes, "The node sizes", always_by_id=True)


def checked_sizes(network: Network, node_sizes: Any, missing_sizes: str) -> NDArray[np.float64] | None:
    """Return the size of each node as a checked number, or None if every node counts as 1.

    `node_sizes` and `missing_sizes` are the options of `detect`.
    """
    if node_sizes is None:
        return None
    values = given_sizes(network, node_sizes)
    sizes = pd.to_numeric(values, errors="coerce").to_numpy(np.float64, na_value=np.nan, copy=True)
    if missing_sizes == "zero":
        sizes[values.isna().to_numpy()] = 0
    unusable = np.flatnonzero(~(np.isfinite(sizes) & (sizes >= 0)))
    if len(unusable):
        value = values.iloc[unusable[0]]
        is_missing = pd.isna(value) is True
        raise InputError(
            f"Node sizes must be numbers of at least 0, but node {quoted(values.index[unusable[0]])} "
            f"has {'no value' if is_missing else quoted(value)} ({len(unusable):,} such in all).",
            code="missing-sizes" if is_missing else "not-a-number",
            advice="Fill the gaps, or set {option:missing_sizes} to {choice:missing_sizes=zero}."
            if is_missing
            else "",
        )
    if not 0 < sizes.sum() < math.inf:
        raise InputError(
            "Node sizes must add up to a finite number above 0. Choose another column.", code="not-a-number"
        )
    return sizes
