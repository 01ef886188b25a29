"""Measuring what a Parquet file unpacks to, without unpacking it.

The footer of the file gives the number of values and the size of each column after decompression.
That is not the whole size of a column of text, because two encodings store repeated text only once.
A dictionary lists each distinct text, and the delta encoding leaves out what a text shares with the
one before it. With either, a file of a few kilobytes can stand for gigabytes.
"""

import io
from collections.abc import Iterator
from typing import Any

from .limits import BYTES_PER_NUMBER, SizeEstimate

# A value within a list becomes a Python object of about 32 bytes, to which the list holds a pointer.
_BYTES_PER_LIST_ITEM = 40
# Measuring may take this much memory at a time, which is small beside the limit on a file.
_BYTES_PER_BATCH = 2**27


def check_unpacked_size(data: bytes) -> None:
    """Refuse a Parquet file whose table would be larger than the limit."""
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(data))
    columns = [file.schema.column(at) for at in range(file.metadata.num_columns)]
    groups = [file.metadata.row_group(at) for at in range(file.num_row_groups)]
    size = SizeEstimate("The table unpacks to")
    for group in groups:
        for at, column in enumerate(columns):
            size.add(_declared_bytes(column, group.column(at)))

    text_columns = {
        at: column.path for at, column in enumerate(columns) if column.physical_type == "BYTE_ARRAY"
    }
    still_encoded = parquet.ParquetFile(io.BytesIO(data), read_dictionary=list(text_columns.values()))
    for number, group in enumerate(groups):
        for at in text_columns:
            for batch in _text_batches(file, still_encoded, number, group.column(at)):
                size.add(sum(map(_text_bytes, batch.columns)))


def _declared_bytes(column: Any, chunk: Any) -> int:
    """Return the size that the footer shows for a chunk, which is one column of one group of rows."""
    per_value = _BYTES_PER_LIST_ITEM if column.max_repetition_level else BYTES_PER_NUMBER
    if column.physical_type == "FIXED_LEN_BYTE_ARRAY":
        per_value = max(per_value, column.length)
    return int(max(chunk.num_values * per_value, chunk.total_uncompressed_size))


def _text_batches(file: Any, still_encoded: Any, row_group: int, chunk: Any) -> Iterator[Any]:
    """Read a chunk of text in batches that are safe to hold, if its encoding can hide its size."""
    where = {"row_groups": [row_group], "columns": [chunk.path_in_schema], "use_threads": False}
    if "DELTA_BYTE_ARRAY" in chunk.encodings:
        # pyarrow can only read this encoding in full. No text is longer than the chunk that holds it.
        n_rows = max(_BYTES_PER_BATCH // max(chunk.total_uncompressed_size, 1), 1)
        yield from file.iter_batches(n_rows, **where)
    elif {"PLAIN_DICTIONARY", "RLE_DICTIONARY"} & set(chunk.encodings):
        yield from still_encoded.iter_batches(_BYTES_PER_BATCH // _BYTES_PER_LIST_ITEM, **where)


def _text_bytes(array: Any) -> int:
    """Return the length of all the text in an Arrow array, as if every repeat were written out."""
    import pyarrow
    from pyarrow import compute, types

    if isinstance(array, pyarrow.ExtensionArray):
        return _text_bytes(array.storage)
    if types.is_dictionary(array.type):
        lengths = compute.binary_length(array.dictionary).take(array.indices)
        return int(compute.sum(lengths).as_py() or 0)
    if types.is_struct(array.type):
        return sum(map(_text_bytes, array.flatten()))
    if types.is_nested(array.type):
        return _text_bytes(array.values)
    return int(array.nbytes)
