"""Parquet tables, where pyarrow is installed."""

import io

import pandas as pd

from ...errors import InputError
from ..source import check_bytes, parsing


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and b"\0" in data


def load_parquet(data: bytes) -> pd.DataFrame:
    try:
        from pyarrow import parquet
    except ImportError as error:
        raise InputError("Reading Parquet needs pyarrow. Install it, or save the table as CSV.") from error
    with parsing("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(data))
        groups = [file.metadata.row_group(at) for at in range(file.num_row_groups)]
        cells = sum(group.column(at).num_values for group in groups for at in range(group.num_columns))
        check_bytes(max(8 * cells, sum(group.total_byte_size for group in groups)), "The table unpacks to")
        # One long text can stand for millions of cells, so measure while unpacking.
        size = 0
        for batch in file.iter_batches(batch_size=4096):
            size += batch.nbytes
            check_bytes(size, "The table unpacks to")
        frame: pd.DataFrame = file.read().to_pandas()
    return frame
