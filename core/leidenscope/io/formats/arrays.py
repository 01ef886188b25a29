"""Matrices saved by NumPy, SciPy and MATLAB, and Matrix Market files."""

import io
import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...conversion import matrix_listing
from ...errors import InputError, quoted
from ..building import MOST_EDGES, Listing, check_node_count
from ..layouts.matrix import numbered_ids
from ..reading import Reading
from ..source import Archive, Source, check_bytes, parsing
from ..tables.columns import simplified

_COORDINATE_NAMES = re.compile("coo?r|xyz|pos|centroid|mni|loc")
_LABEL_NAMES = re.compile("name|label")


def load_npy(data: bytes) -> Any:
    with parsing("NumPy array"):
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


def read_npy(source: Source, reading: Reading) -> Listing:
    reading.found["format"] = "NumPy array"
    return _listing(load_npy(source.data), reading)


def read_npz(archive: Archive, reading: Reading) -> Listing:
    reading.found["format"] = "NumPy archive"
    arrays = {name.removesuffix(".npy"): load_npy(archive.read(name).data) for name in archive.names}
    if not {"format", "shape", "data"} <= arrays.keys():
        return _from_variables(arrays, reading)
    from scipy import sparse

    with parsing("SciPy sparse matrix"):
        check_node_count(int(arrays["shape"].max()))
        matrix = sparse.load_npz(io.BytesIO(archive.data))
        if hasattr(matrix, "check_format"):
            matrix.check_format()
    return _listing(matrix, reading)


def read_mat(source: Source, reading: Reading) -> Listing:
    from scipy.io import loadmat, whosmat

    reading.found["format"] = "MATLAB file"
    if source.data.startswith(b"MATLAB 7.3"):
        raise InputError("MATLAB's version 7.3 files cannot be read. Save it again with save(..., '-v7').")
    with parsing("MATLAB file"):
        listed = whosmat(io.BytesIO(source.data))
        cells = sum(
            max(shape, default=0) if kind in ("sparse", "logical") else math.prod(shape)
            for _, shape, kind in listed
        )
        check_bytes(8 * cells, "The variables take")
        loaded = loadmat(io.BytesIO(source.data), simplify_cells=True)
    variables: dict[str, Any] = {}
    for name, value in loaded.items():
        fields = (
            {f"{name}.{field}": inner for field, inner in value.items()}
            if isinstance(value, dict)
            else {name: value}
        )
        variables |= {name: value for name, value in fields.items() if hasattr(value, "shape")}
    return _from_variables(variables, reading)


def read_matrix_market(text: bytes, reading: Reading) -> Listing:
    from scipy.io import mminfo, mmread

    reading.found["format"] = "Matrix Market"
    # The Network Repository writes the banner with a single percent sign.
    text = re.sub(rb"(?i)\A\s*%+MatrixMarket", b"%%MatrixMarket", text).rstrip() + b"\n"
    with parsing("Matrix Market file"):
        n_rows, n_columns, entries, *_ = mminfo(io.BytesIO(text))
        check_node_count(max(n_rows, n_columns))
        if entries > min(len(text), MOST_EDGES):
            raise InputError(f"The file is cut short: it cannot hold the {entries:,} entries it claims.")
        matrix = mmread(io.BytesIO(text))
    return _listing(matrix, reading, first_id=1)


def _listing(matrix: Any, reading: Reading, first_id: int = 0) -> Listing:
    if isinstance(matrix, np.ndarray) and matrix.ndim > 2:
        matrix = matrix.squeeze()
    listing = matrix_listing(matrix, reading.rules)
    corner = matrix[:6, :12] if isinstance(matrix, np.ndarray) else matrix.tocsr()[:6, :12].toarray()
    reading.show(pd.DataFrame(corner).round(4))
    return replace(listing, nodes=pd.DataFrame(index=numbered_ids(len(listing.nodes), reading, first_id)))


def _from_variables(variables: dict[str, Any], reading: Reading) -> Listing:
    """Read the one square matrix, and make node columns of whatever has one entry a node."""
    square = [
        name
        for name, value in variables.items()
        if len(value.shape) == 2 and value.shape[0] == value.shape[1] > 1 and value.dtype.kind in "biuf"
    ]
    largest = max((variables[name].shape[0] for name in square), default=0)
    if not square and variables:
        shapes = ", ".join(f"{quoted(name)} is {value.shape}" for name, value in list(variables.items())[:8])
        raise InputError(f"No variable is a square matrix of numbers: {shapes}.")
    likely = [name for name in square if variables[name].shape[0] == largest]
    chosen = reading.choose_part("variable", square, likely)
    listing = _listing(variables[chosen], reading)

    n_nodes = len(listing.nodes)
    for name, value in variables.items():
        if name in square or not isinstance(value, np.ndarray) or value.dtype.kind not in "biufUO":
            continue
        value = value.T if value.shape[1:] == (n_nodes,) else value
        if value.shape == (n_nodes,):
            is_text = value.dtype.kind in "UO"
            column = "label" if is_text and _LABEL_NAMES.search(simplified(name)) else name
            listing.nodes[column] = [str(cell).strip() for cell in value] if is_text else value.tolist()
        is_points = value.shape in ((n_nodes, 2), (n_nodes, 3)) and value.dtype.kind in "iuf"
        if is_points and _COORDINATE_NAMES.search(simplified(name)):
            listing.nodes[list("xyz"[: value.shape[1]])] = value.astype(float)
            reading.notes.append(f"Coordinates come from the variable {quoted(name)}.")
    return listing
