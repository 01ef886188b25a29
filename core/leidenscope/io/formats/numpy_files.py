"""Reading arrays saved by NumPy, and sparse matrices saved by SciPy."""

import io
import math
import warnings
import zipfile
from typing import IO, Any

import numpy as np

from ...errors import InputError
from ..context import ReadContext
from ..layouts.arrays import read_array
from ..listing import Listing, check_node_count
from ..source import Archive, Source, is_zip, wrap_parse_errors
from .limits import SizeEstimate, cut_short_error
from .sparse_matrices import checked_sparse
from .variables import Variables, read_variables

# Reading a matrix takes a few working copies and masks, so a cell of one byte costs about this much.
_MIN_BYTES_PER_CELL = 4


def is_npy(data: bytes) -> bool:
    """Tell whether a file holds one NumPy array."""
    return data.startswith(b"\x93NUMPY")


def is_npy_file(source: Source) -> bool:
    return is_npy(source.data)


def is_npz_file(source: Source) -> bool:
    return is_zip(source) and is_npz(Archive(source))


def is_npz(archive: Archive) -> bool:
    """Tell whether a zip holds nothing but NumPy arrays."""
    return bool(archive.names) and all(name.endswith(".npy") for name in archive.names)


def load_npy(data: bytes) -> Any:
    """Load one array, after checking that the file is long enough for the shape that it claims."""
    with wrap_parse_errors("NumPy array"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about files from Python 2
        shape, dtype = _read_header(io.BytesIO(data))
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data):
            raise cut_short_error(shape)
        return np.load(io.BytesIO(data), allow_pickle=False)


def load_npz(archive: Archive) -> Variables:
    """Load the arrays of an `.npz` file by name."""
    _check_headers(archive)
    return {name.removesuffix(".npy"): load_npy(archive.read(name).data) for name in archive.names}


def read_npy(source: Source, context: ReadContext) -> Listing:
    """Read the network in an `.npy` file, which holds one array."""
    return read_array(load_npy(source.data), context)


def read_npz(source: Source, context: ReadContext) -> Listing:
    """Read the network in an `.npz` file, which holds either named arrays or one sparse matrix."""
    from scipy import sparse

    archive = Archive(source)
    if not {"format.npy", "shape.npy", "data.npy"} <= set(archive.names):
        return read_variables(load_npz(archive), context)
    _check_headers(archive)
    with wrap_parse_errors("SciPy sparse matrix"):
        check_node_count(int(load_npy(archive.read("shape.npy").data).max()))
        matrix = checked_sparse(sparse.load_npz(io.BytesIO(archive.data)))
    return read_array(matrix, context)


def _check_headers(archive: Archive) -> None:
    """Refuse an archive whose arrays are too large, without unpacking more than their headers."""
    size = SizeEstimate("The arrays take")
    with (
        wrap_parse_errors("NumPy array"),
        warnings.catch_warnings(),
        zipfile.ZipFile(io.BytesIO(archive.data)) as files,
    ):
        warnings.simplefilter("ignore")  # about files from Python 2
        for name in archive.names:
            with files.open(name) as stream:
                shape, dtype = _read_header(stream)
            if math.prod(shape) * dtype.itemsize > files.getinfo(name).file_size:
                raise cut_short_error(shape)
            size.add(math.prod(shape) * max(dtype.itemsize, _MIN_BYTES_PER_CELL))


def _read_header(stream: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    """Return the shape and the type of an array, and refuse one that could run code when it is loaded."""
    major, _ = np.lib.format.read_magic(stream)
    read = np.lib.format.read_array_header_1_0 if major == 1 else np.lib.format.read_array_header_2_0
    shape, _, dtype = read(stream)
    if dtype.hasobject:
        raise InputError(
            "The array holds Python objects, which are not safe to load.",
            code="unsafe-content",
            advice="Save plain numbers.",
        )
    return shape, dtype
