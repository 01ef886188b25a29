"""Loading MATLAB files up to version 7, through SciPy. `matlab.py` describes the values that result."""

import io
from typing import Any

import numpy as np

from .matlab_size import check_unpacked_size
from .sparse_matrices import checked_sparse


def load_classic(data: bytes) -> dict[str, Any]:
    """Load every variable, unless together they would be larger than the limit."""
    from scipy.io.matlab import loadmat, matfile_version

    # SciPy calls version 4 "0". It has neither compression nor cells, so it is as large as it looks.
    if matfile_version(io.BytesIO(data))[0] > 0:
        check_unpacked_size(data)
    loaded = loadmat(io.BytesIO(data), squeeze_me=True, struct_as_record=False)
    return {name: _plain(value) for name, value in loaded.items() if not name.startswith("__")}


def cell_array(cells: list[Any], shape: tuple[int, ...]) -> Any:
    """Make an array of objects. Unlike `np.array`, this never joins cells that are arrays themselves."""
    return np.fromiter(cells, object, len(cells)).reshape(shape)


def _plain(value: Any) -> Any:
    """Replace SciPy's own types by dicts and arrays, at every depth."""
    from scipy.io import matlab

    if isinstance(value, np.ndarray):
        if not value.size or isinstance(value, matlab.MatlabFunction | matlab.MatlabOpaque):
            return ""
        if value.dtype != object:
            return value if value.ndim else value.item()
        cells = [_plain(cell) for cell in value.flat]
        return cell_array(cells, value.shape) if value.ndim else cells[0]
    if isinstance(value, matlab.mat_struct):
        # Its attributes are the struct's fields, and SciPy's own list of their names.
        return {field: _plain(cell) for field, cell in vars(value).items() if field != "_fieldnames"}
    return checked_sparse(value) if hasattr(value, "tocoo") else value
