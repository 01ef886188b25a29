"""Reading Parquet files and Arrow tables as DataFrames. This needs the optional package pyarrow."""

import io
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ..context import ReadContext
from ..layouts.choosing import read_stored_frame
from ..listing import Listing
from ..source import Source, wrap_parse_errors
from ..tables.columns import find_end_columns
from .parquet_size import check_unpacked_size


def is_parquet(data: bytes) -> bool:
    """Tell whether a file is Parquet, and not a text that happens to start with the same letters."""
    return data.startswith(b"PAR1") and b"\0" in data


def is_parquet_file(source: Source) -> bool:
    return is_parquet(source.data)


def read_parquet(source: Source, context: ReadContext) -> Listing:
    """Read the table in a Parquet file, in whichever layout it has."""
    return read_stored_frame(load_parquet(source.data), context)


def load_parquet(data: bytes) -> pd.DataFrame:
    """Load the table in a Parquet file, unless it would unpack to more than the limit."""
    try:
        from pyarrow import parquet
    except ImportError as error:
        raise InputError(
            "Reading Parquet needs pyarrow.",
            code="missing-package",
            advice="Install it, or save the table as CSV.",
        ) from error
    with wrap_parse_errors("Parquet file"):
        check_unpacked_size(data)
        table = parquet.ParquetFile(io.BytesIO(data)).read()
        return frame_from_arrow(table)


def frame_from_arrow(table: Any) -> pd.DataFrame:
    """Convert a pyarrow Table to a DataFrame without changing any id.

    Integers stay integers where some are missing, a cell that holds a list becomes a Python list,
    and binary cells become text. If the table came from pandas, its row labels are the index again,
    except that an index which holds the ends of the edges becomes the first columns.
    """
    stored_index = (table.schema.pandas_metadata or {}).get("index_columns", [])
    index_fields = [field for field in stored_index if field in table.column_names]
    columns = [
        _series_of(column)
        for name, column in zip(table.column_names, table.columns, strict=True)
        if name not in index_fields
    ]
    frame = pd.DataFrame(dict(enumerate(columns)))
    # Arrow's column names are text. Converting no rows lets pyarrow restore the labels that pandas had.
    labels = table.slice(0, 0).to_pandas()
    frame.columns = labels.columns
    if index_fields:
        levels = [
            _series_of(table[field]).rename(name)
            for field, name in zip(index_fields, labels.index.names, strict=True)
        ]
    else:
        levels = _stored_range(stored_index, table.num_rows)
    if not levels:
        return frame
    if _index_holds_ends(levels, frame):
        named = [
            level.rename(f"level_{at}") if level.name is None else level for at, level in enumerate(levels)
        ]
        return pd.concat([*named, frame], axis=1)
    return frame.set_index(levels)


def _stored_range(stored_index: list[Any], n_rows: int) -> list[pd.Series]:
    """Rebuild a RangeIndex, of which pandas stores only the start, the stop and the step."""
    for entry in stored_index:
        if isinstance(entry, dict):
            numbers = range(entry["start"], entry["stop"], entry["step"])
            is_default = entry["name"] is None and numbers == range(n_rows)
            if len(numbers) == n_rows and not is_default:
                return [pd.Series(numbers, name=entry["name"])]
    return []


def _series_of(column: Any) -> pd.Series:
    """Convert one Arrow column."""
    from pyarrow import types

    if types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if types.is_integer(column.type) and column.null_count:
        return _integers_with_gaps(column)
    if types.is_nested(column.type):
        return pd.Series([_with_bytes_as_text(cell) for cell in column.to_pylist()], dtype=object)
    series: pd.Series = column.to_pandas().rename(None)
    if series.dtype == object and pd.api.types.infer_dtype(series) == "bytes":
        return series.map(_with_bytes_as_text)
    return series


def _integers_with_gaps(column: Any) -> pd.Series:
    values = column.fill_null(0).to_numpy()
    missing = np.asarray(column.is_null())
    return pd.Series(pd.arrays.IntegerArray(values, missing.copy()))


def _with_bytes_as_text(cell: Any) -> Any:
    """Decode bytes, also within a list. Bytes that are no text, such as a hash, become hexadecimal."""
    if isinstance(cell, list):
        return [_with_bytes_as_text(item) for item in cell]
    if not isinstance(cell, bytes):
        return cell
    try:
        return cell.decode()
    except UnicodeDecodeError:
        return cell.hex()


def _index_holds_ends(levels: list[pd.Series], frame: pd.DataFrame) -> bool:
    """Tell whether the levels of an index are part of an edge list, as after `set_index` or `groupby`.

    Any other index only labels the rows, as the names in a matrix or the record numbers of edges do.

    The reader of edge lists also takes ends from an index, but for an index of one level it goes only by
    names. This check looks at the values too, and comes before the layout of the table is chosen.
    """
    names = list(frame.columns)
    if frame.columns.nlevels > 1 or find_end_columns(names):
        return False
    if len(levels) > 1:
        return True
    index = levels[0]
    if index.name is None or index.name in names:
        return False
    # An edge list needs a second column, and the labels of rows would not repeat.
    if len(names) <= 1 or not index.is_unique or find_end_columns([index.name, *names]):
        return True
    # Both ends name some of the same nodes. Here the first column shares them with the index alone.
    first, second = (frame.iloc[:, at].astype(str) for at in (0, 1))
    return bool(first.isin(index.astype(str)).any() and not first.isin(second).any())
