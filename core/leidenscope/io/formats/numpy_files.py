"""Arrays saved by NumPy, and sparse matrices saved by SciPy."""

import io
import math
import warnings
from typing import Any

import numpy as np

from ...errors import InputError
from ..building import Listing, check_node_count
from ..layouts.arrays import read_array
from ..reading import Reading
from ..source import Archive, parsing
from .variables import Variables, read_variables


def is_npy(data: bytes) -> bool:
    return data.startswith(b"\x93NUMPY")


def is_npz(archive: Archive) -> bool:
    return bool(archive.names) and all(name.endswith(".npy") for name in archive.names)


def load_npy(data: bytes) -> Any:
    with parsing("NumPy array"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about files from Python 2
        stream = io.BytesIO(data)
        major, _ = np.lib.format.read_magic(stream)
        read_header = (
            np.lib.format.read_array_header_1_0 if major == 1 else np.lib.format.read_array_header_2_0
        )
        shape, _, dtype = read_header(stream)
        if dtype.hasobject:
            raise InputError(
                "The array holds Python objects, which are not safe to load. Save plain numbers."
            )
        if math.prod(shape) * max(dtype.itemsize, 1) > len(data):
            raise InputError(f"The file is cut short: it cannot hold an array of shape {shape}.")
        return np.load(io.BytesIO(data), allow_pickle=False)


def load_npz(archive: Archive) -> Variables:
    return {name.removesuffix(".npy"): load_npy(archive.read(name).data) for name in archive.names}


def read_npz(archive: Archive, reading: Reading) -> Listing:
    reading.found["format"] = "NumPy archive"
    arrays = load_npz(archive)
    if not {"format", "shape", "data"} <= arrays.keys():
        return read_variables(arrays, reading)
    from scipy import sparse

    with parsing("SciPy sparse matrix"):
        check_node_count(int(arrays["shape"].max()))
        matrix = sparse.load_npz(io.BytesIO(archive.data))
        if hasattr(matrix, "check_format"):
            matrix.check_format()
    return read_array(matrix, reading)
