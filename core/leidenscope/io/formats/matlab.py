"""MATLAB files: through SciPy up to version 7, and through h5py for 7.3."""

import io
import math
import warnings
from typing import Any

import numpy as np

from ...errors import InputError
from ..building import check_node_count
from ..source import Source, check_bytes, parsing
from .variables import Variables

_DEEPEST = 4  # structs and cells within each other
_BYTES_A_CELL = 4096  # what opening one entry of a cell array costs, in the terms of the limit


def is_matlab(source: Source) -> bool:
    data = source.data
    return (data.startswith(b"MATLAB") and data[126:128] in (b"IM", b"MI")) or (
        source.suffix == ".mat" and b"\0\0" in data[:20]
    )


def load_matlab(data: bytes) -> Variables:
    """The arrays by name. Those in a struct are named `struct.field`."""
    with parsing("MATLAB file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return _flattened(_load_hdf5(data) if data.startswith(b"MATLAB 7.3") else _load_classic(data))


def _load_classic(data: bytes) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    cells = sum(
        max(shape, default=0) if kind in ("sparse", "logical") else math.prod(shape)
        for _, shape, kind in whosmat(io.BytesIO(data))
    )
    check_bytes(8 * cells, "The variables take")
    loaded = loadmat(io.BytesIO(data), simplify_cells=True)
    return {name: value for name, value in loaded.items() if not name.startswith("__")}


def _flattened(struct: dict[str, Any], prefix: str = "") -> Variables:
    variables: Variables = {}
    for name, value in struct.items():
        if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
            value = {field: _cell_array([item.get(field) for item in value]) for field in value[0]}
        if isinstance(value, dict):
            variables |= _flattened(value, f"{prefix}{name}.")
            continue
        value = (
            value if hasattr(value, "shape") else _cell_array(value if isinstance(value, list) else [value])
        )
        if hasattr(value, "check_format"):
            value.check_format()
        elif value.dtype == object and value.size:
            cells = value.ravel().tolist()
            # A cell array of equal arrays is a stack of subjects, or a list of coordinates.
            if all(isinstance(cell, np.ndarray) and cell.dtype.kind in "biuf" for cell in cells):
                value = np.array(cells) if len({cell.shape for cell in cells}) == 1 else value
        variables[prefix + name] = value
    return variables


def _cell_array(cells: list[Any]) -> Any:
    return np.fromiter(cells, object, len(cells))


def _load_hdf5(data: bytes) -> dict[str, Any]:
    import h5py

    size = 0

    def array(dataset: Any) -> Any:
        nonlocal size
        if dataset.external or dataset.is_virtual:
            raise InputError("The MATLAB file refers to other files, which are not safe to open.")
        size += max(dataset.size * max(dataset.dtype.itemsize, 8), _BYTES_A_CELL)
        check_bytes(size, "The variables take")
        return np.asarray(dataset[()]).T  # MATLAB stores columns first

    def members(group: Any) -> dict[str, Any]:
        own = (name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink))
        return {name: group[name] for name in own if not name.startswith("#")}

    def value_of(item: Any, depth: int) -> Any:
        nonlocal size
        size += _BYTES_A_CELL
        check_bytes(size, "The variables take")
        if depth > _DEEPEST or item.attrs.get("MATLAB_empty") or "MATLAB_object_decode" in item.attrs:
            return ""
        if "MATLAB_sparse" in item.attrs:
            return _sparse(
                int(item.attrs["MATLAB_sparse"]), {n: array(part) for n, part in members(item).items()}
            )
        if isinstance(item, h5py.Group):
            return {name: value_of(member, depth + 1) for name, member in members(item).items()}
        values = array(item)
        if item.attrs.get("MATLAB_class") in (b"char", "char"):
            lines = [
                row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in np.atleast_2d(values)
            ]
            return lines[0] if len(lines) == 1 else np.array(lines)
        if h5py.check_ref_dtype(values.dtype):
            return _cell_array([value_of(item.file[reference], depth + 1) for reference in values.ravel()])
        return values.squeeze()

    with h5py.File(io.BytesIO(data), "r") as file:
        return dict(value_of(file, 0))


def _sparse(n_rows: int, parts: dict[str, Any]) -> Any:
    from scipy.sparse import csc_array

    check_node_count(n_rows)
    starts = parts["jc"].ravel().astype(np.int64)
    values, rows = (np.ravel(parts.get(name, [])) for name in ("data", "ir"))
    return csc_array((values, rows.astype(np.int64), starts), shape=(n_rows, len(starts) - 1))
