"""Reading MATLAB files of every version, which are loaded as a flat collection of named arrays.

Up to version 7 MATLAB has a format of its own, and version 7.3 is HDF5. The loaders of both give
the same Python values, so that a file means the same whichever way it was saved:

| in MATLAB | in Python |
|---|---|
| A struct | A dict |
| A cell array | An array of objects, in MATLAB's shape |
| A numeric or logical array | An array, or a SciPy matrix if it is sparse |
| One number, or one line of text | A number or a string |
| Something empty, an object or a function | The empty string |

Axes of length 1 are left out. An array of structs is a cell array of dicts or a dict of cell arrays.
"""

import math
import warnings
from typing import Any

import numpy as np

from ..context import ReadContext
from ..listing import Listing
from ..source import MAX_BYTES, Source, check_bytes, wrap_parse_errors
from .limits import BYTES_PER_NUMBER
from .matlab_classic import cell_array, load_classic
from .matlab_hdf5 import load_hdf5
from .variables import Variables, read_variables

# From version 5 on, the header of 128 bytes ends with two letters that show the byte order.
_BYTE_ORDER_MARK = slice(126, 128)
# Version 4 has no signature. It starts with five small 32-bit integers, which text never does.
_VERSION_4_HEADER = slice(0, 20)


def is_matlab(source: Source) -> bool:
    """Tell whether a file was saved by MATLAB, or by a program that writes its format."""
    data = source.data
    if data.startswith(b"MATLAB") and data[_BYTE_ORDER_MARK] in (b"IM", b"MI"):
        return True
    return source.suffix == ".mat" and b"\0\0" in data[_VERSION_4_HEADER]


def read_matlab(source: Source, context: ReadContext) -> Listing:
    """Read one variable as the network, with those that describe its nodes."""
    return read_variables(load_matlab(source.data), context)


def load_matlab(data: bytes) -> Variables:
    """Load the arrays of a MATLAB file by name. A field of a struct is named `struct.field`."""
    with wrap_parse_errors("MATLAB file"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        content = load_hdf5(data) if data.startswith(b"MATLAB 7.3") else load_classic(data)
        return _with_stacks(_flattened(content))


def _flattened(struct: dict[str, Any], prefix: str = "") -> Variables:
    """Make a variable of each field of a struct, and of the structs within it."""
    variables: Variables = {}
    for name, value in struct.items():
        if _is_cell_array(value) and all(isinstance(cell, dict) for cell in value.flat):
            value = _fields_of(value)
        if isinstance(value, dict):
            variables |= _flattened(value, f"{prefix}{name}.")
        else:
            variables[prefix + name] = value if hasattr(value, "shape") else cell_array([value], (1,))
    return variables


def _fields_of(structs: Any) -> dict[str, Any]:
    """Turn an array of structs, such as one for each subject, into one cell array for each field."""
    fields = dict.fromkeys(field for struct in structs.flat for field in struct)
    # Structs that share no fields would make a table that is nearly all gaps.
    check_bytes(BYTES_PER_NUMBER * len(fields) * structs.size, "The variables take")
    return {
        field: cell_array([struct.get(field, "") for struct in structs.flat], structs.shape)
        for field in fields
    }


def _with_stacks(variables: Variables) -> Variables:
    """Stack the cells of each cell array whose arrays have one shape: subjects' matrices, or coordinates."""
    from scipy.sparse import issparse

    result: Variables = {}
    bytes_left = MAX_BYTES  # for the zeros that a stack of sparse matrices has to spell out
    for name, value in variables.items():
        # MATLAB counts cells down the columns, so that C{2} is C{2,1}.
        cells = value.ravel(order="F").tolist() if _is_cell_array(value) else []
        if not _can_be_stacked(cells):
            result[name] = value
        elif not any(map(issparse, cells)):
            result[name] = np.array(cells)
        elif (n_bytes := BYTES_PER_NUMBER * len(cells) * math.prod(cells[0].shape)) <= bytes_left:
            bytes_left -= n_bytes
            result[name] = _dense_stack(cells)
        else:  # too large for a stack, but each matrix can still be chosen by itself
            result |= {f"{name}{{{number}}}": cell for number, cell in enumerate(cells, 1)}
    return result


def _is_cell_array(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype == object


def _can_be_stacked(cells: list[Any]) -> bool:
    """Tell whether there are cells, and all hold real numbers in one and the same shape."""
    are_numeric = all(hasattr(cell, "shape") and cell.dtype.kind in "biuf" for cell in cells)
    return are_numeric and len({cell.shape for cell in cells}) == 1


def _dense_stack(matrices: list[Any]) -> Any:
    stack = np.zeros((len(matrices), *matrices[0].shape))
    for layer, matrix in zip(stack, matrices, strict=True):
        if isinstance(matrix, np.ndarray):
            layer[:] = matrix
        else:
            entries = matrix.tocoo()
            layer[entries.row, entries.col] = entries.data
    return stack
