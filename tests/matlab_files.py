"""Writing MATLAB's HDF5 files, which SciPy cannot."""

import io
import itertools

import h5py
import numpy as np
from scipy import sparse


def version_7_3(variables):
    """Lay the variables out as MATLAB does: arrays transposed, structs as groups and cells as references."""
    numbers = itertools.count()

    def write(group, name, value):
        """Add a value to an HDF5 group, and return the item that holds it."""
        if isinstance(value, dict):
            item = group.create_group(name)
            for field, inner in value.items():
                write(item, field, inner)
        elif sparse.issparse(value):
            item = write(group, name, {"data": value.data, "ir": value.indices, "jc": value.indptr})
            item.attrs["MATLAB_sparse"] = value.shape[0]
        elif isinstance(value, str):
            item = write(group, name, np.array(list(map(ord, value)), "u2"))
            item.attrs["MATLAB_class"] = np.bytes_("char")
        elif callable(value):  # for what MATLAB itself would never write
            item = value(group, name)
        elif np.asarray(value).dtype == object:
            item = group.create_dataset(name, value.T.shape, h5py.ref_dtype)
            for place, cell in np.ndenumerate(value.T):
                item[place] = write(group.file.require_group("#refs#"), str(next(numbers)), cell).ref
        else:
            item = group.create_dataset(name, data=np.atleast_2d(value).T)
        return item

    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        for name, value in variables.items():
            write(file, name, value)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + stream.getvalue()[128:]
