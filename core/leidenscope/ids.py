"""Node ids: keeping them as they were given, and comparing those that come from different sources."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import pandas as pd

# Up to here, a float holds every whole number exactly. Larger ids lose their last digits in one.
LARGEST_EXACT_FLOAT = 2**53
# From here on, Python and spreadsheets write a float with an exponent.
_FIRST_WITH_EXPONENT = 1e16


def node_index(ids: Iterable[Hashable]) -> pd.Index:
    """Return an index that leaves the ids as they are: tuples stay whole, and 1 does not become 1.0."""
    listed = list(ids)
    uniform = len(set(map(type, listed))) == 1
    return pd.Index(listed, dtype=None if uniform else object, tupleize_cols=False)


def id_text(value: Any) -> str:
    """Return an id, or any cell, as a person would type it: 7 for 7.0, and nothing for a missing value."""
    if isinstance(value, float | np.floating):
        if value != value:  # NaN
            return ""
        is_whole = value.is_integer() and abs(float(value)) < _FIRST_WITH_EXPONENT
        return str(int(value)) if is_whole else str(value)
    return "" if value is None or value is pd.NA or value is pd.NaT else str(value).strip()


def counting_from(ids: Iterable[object]) -> int | None:
    """Return 0 or 1 if the ids count up from there without a gap, in any order, and otherwise None.

    >>> counting_from(["2", "1", "3"]), counting_from([0, 1, 3])
    (1, None)
    """
    texts = [str(each) for each in ids]
    distinct = set(texts)
    for start in (0, 1):
        if str(start) in distinct and distinct == set(map(str, range(start, start + len(texts)))):
            return start
    return None
