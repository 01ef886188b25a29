"""Loading MATLAB files of version 7.3, which are HDF5. `matlab.py` describes the values that result.

An array is a dataset with its axes in reverse order. A struct or a sparse matrix is a group, and a
cell array is a dataset of references to other datasets and groups.
"""

import io
import math
from typing import Any

import numpy as np

from ...errors import InputError
from ..listing import check_node_count
from .limits import BYTES_PER_NUMBER, SizeEstimate, check_nesting
from .matlab_classic import cell_array
from .sparse_matrices import checked_sparse

# Opening a dataset or a group is slow. Counting each as this many bytes limits how many a file may have.
_BYTES_PER_ITEM = 4096
# Each row of a character matrix passes through a Python string, which takes this much when it is short.
_BYTES_PER_LINE = 64


def load_hdf5(data: bytes) -> dict[str, Any]:
    """Load every variable, unless together they would be larger than the limit."""
    import h5py

    with h5py.File(io.BytesIO(data), "r") as file:
        _measure(file, SizeEstimate("The variables take"), depth=0)
        return {name: _value_of(item) for name, item in _members(file).items()}


def _measure(item: Any, size: SizeEstimate, depth: int) -> None:
    """Add the size of an item and of all within it, and check that it is safe to load."""
    check_nesting(depth)
    if _is_group(item):
        inner = _members(item)
        size.add(_BYTES_PER_ITEM * len(inner))
        for member in inner.values():
            _measure(member, size, depth + 1)
        return
    if item.external or item.is_virtual:
        raise InputError(
            "The MATLAB file refers to other files, which are not safe to open.", code="unsafe-content"
        )
    # HDF5 unpacks a whole chunk at a time, and a chunk may be larger than its dataset.
    n_values = max(item.size or 0, math.prod(item.chunks or ()))
    size.add(n_values * max(item.dtype.itemsize, BYTES_PER_NUMBER))
    if _holds_references(item):
        size.add(_BYTES_PER_ITEM * item.size)
        for reference in np.ravel(item[()]):
            _measure(item.file[reference], size, depth + 1)
    elif _class_of(item) == "char" and item.ndim:
        size.add(_BYTES_PER_LINE * item.shape[-1])


def _value_of(item: Any) -> Any:
    """Load a dataset or a group as the Python value that stands for it."""
    attributes = item.attrs
    if attributes.get("MATLAB_empty") or "MATLAB_object_decode" in attributes:
        return ""
    if "MATLAB_sparse" in attributes:
        return _sparse_matrix(item)
    if _is_group(item):
        return {name: _value_of(member) for name, member in _members(item).items()}
    if item.dtype.hasobject and not _holds_references(item):
        return ""  # MATLAB writes no values of variable length, and their size cannot be known in advance
    values = np.asarray(item[()]).T
    if _class_of(item) == "char":
        lines = [row.astype("<u2").tobytes().decode("utf-16-le", "replace") for row in np.atleast_2d(values)]
        return lines[0] if len(lines) == 1 else np.array(lines)
    if _holds_references(item):
        values = cell_array([_value_of(item.file[reference]) for reference in values.flat], values.shape)
    if not values.size:
        return ""
    return values.item() if values.size == 1 else values.squeeze()


def _sparse_matrix(group: Any) -> Any:
    """Build a matrix from its compressed columns. One without entries has only the starts of its columns."""
    from scipy.sparse import csc_array

    n_rows = int(group.attrs["MATLAB_sparse"])
    check_node_count(n_rows)
    parts = {name: np.ravel(part[()]) for name, part in _members(group).items() if not part.dtype.hasobject}
    starts = parts["jc"].astype(np.int64)
    values, rows = (parts.get(name, np.empty(0)) for name in ("data", "ir"))
    if values.dtype.names:  # complex numbers, which are no weights
        return ""
    return checked_sparse(csc_array((values, rows.astype(np.int64), starts), shape=(n_rows, len(starts) - 1)))


def _members(group: Any) -> dict[str, Any]:
    """Return what a group holds, without MATLAB's own bookkeeping and without links to other places."""
    import h5py

    return {
        name: group[name]
        for name in group
        if not name.startswith("#") and isinstance(group.get(name, getlink=True), h5py.HardLink)
    }


def _is_group(item: Any) -> bool:
    import h5py

    return isinstance(item, h5py.Group)


def _holds_references(dataset: Any) -> bool:
    import h5py

    return h5py.check_ref_dtype(dataset.dtype) is not None


def _class_of(item: Any) -> str:
    """Return the MATLAB class of an item, such as "double" or "char"."""
    name = item.attrs.get("MATLAB_class", "")
    return name.decode() if isinstance(name, bytes) else str(name)
