"""Building DataFrames in which the ids of a file stay what they were.

pandas stores a column of integers as floats as soon as one value is missing. A float holds about
16 digits, so the 18-digit ids of social networks would be rounded, and different nodes would merge.
"""

from typing import Any

import pandas as pd

# From this size on, a 64-bit float cannot tell an integer from the next one.
FIRST_INEXACT_INTEGER = 2**53


def frame_with_exact_integers(content: Any) -> pd.DataFrame:
    """Make a DataFrame of records, rows or columns, without rounding any integer.

    A column that pandas would round holds Python objects instead, with None for a missing value.
    """
    try:
        frame = pd.DataFrame(content)
    except OverflowError:  # an integer of hundreds of digits
        return pd.DataFrame(content, dtype=object)
    floats = frame.select_dtypes("float")
    suspects = floats.columns[(floats.abs() >= FIRST_INEXACT_INTEGER).any().to_numpy(bool)]
    if suspects.empty:
        return frame
    originals = pd.DataFrame(content, dtype=object)
    for name in suspects:
        cells = originals[name]
        if any(isinstance(cell, int) and abs(cell) >= FIRST_INEXACT_INTEGER for cell in cells):
            frame[name] = cells.where(cells.notna(), None)
    return frame


def with_one_type_per_id(frame: pd.DataFrame) -> pd.DataFrame:
    """Replace a text such as "2" by the integer 2 if the table also holds that integer.

    Ids from a file end up as text, so the two name one node. "02" is another id, and stays as it is.
    """
    columns = [frame.iloc[:, at] for at in range(frame.shape[1])]
    texts = {at: column for at, column in enumerate(columns) if column.dtype.kind == "O"}
    if not any(map(_has_digit_text, texts.values())):
        return frame
    integers = {str(number): number for column in columns for number in _integers_in(column)}
    if not integers:
        return frame
    for at, column in texts.items():
        cells = [integers.get(cell, cell) if isinstance(cell, str) else cell for cell in column.tolist()]
        columns[at] = pd.Series(cells, frame.index, dtype=object)
    return pd.concat(columns, axis=1).set_axis(frame.columns, axis=1)


def _has_digit_text(column: pd.Series) -> bool:
    return any(isinstance(cell, str) and cell.removeprefix("-").isdecimal() for cell in column)


def _integers_in(column: pd.Series) -> set[int]:
    """Return the integers in a column, including those that a missing value has made floats."""
    if isinstance(column.dtype, pd.StringDtype):
        return set()
    if column.dtype.kind in "iuf":  # this leaves few values to look at one by one
        column = column[column == column.round()].drop_duplicates()
    return {
        int(cell)
        for cell in column.tolist()
        if type(cell) is int or (type(cell) is float and cell.is_integer())
    }
