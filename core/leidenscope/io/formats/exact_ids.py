"""Building DataFrames in which the ids of a file stay what they were.

pandas stores a column of integers as floats as soon as one value is missing. A float holds about
16 digits, so the 18-digit ids of social networks would be rounded, and different nodes would merge.
"""

from typing import Any

import pandas as pd

from ...ids import LARGEST_EXACT_FLOAT


def frame_with_exact_integers(content: Any) -> pd.DataFrame:
    """Make a DataFrame of records, rows or columns, without rounding any integer.

    A column that pandas would round holds Python objects instead, with None for a missing value.
    """
    try:
        frame = pd.DataFrame(content)
    except OverflowError:  # an integer of hundreds of digits
        return pd.DataFrame(content, dtype=object)
    floats = frame.select_dtypes("float")
    maybe_rounded = floats.columns[(floats.abs() >= LARGEST_EXACT_FLOAT).any().to_numpy(bool)]
    if maybe_rounded.empty:
        return frame
    originals = pd.DataFrame(content, dtype=object)
    for name in maybe_rounded:
        cells = originals[name]
        if any(isinstance(cell, int) and abs(cell) >= LARGEST_EXACT_FLOAT for cell in cells):
            frame[name] = cells.where(cells.notna(), None)
    return frame
