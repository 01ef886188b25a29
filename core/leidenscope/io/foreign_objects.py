"""Converting polars and Arrow tables to pandas, and lists of matrices to one NumPy array.

The objects are recognised by their methods, so that none of those libraries has to be imported or installed.
"""

import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ..errors import InputError, examples_of
from .formats.parquet import frame_from_arrow
from .source import check_bytes

# A method that an object may have, and what to do with such an object.
_CONVERSIONS = (
    ("to_networkx", "Convert it with .to_networkx()."),
    ("toPandas", "Convert it with .toPandas()."),
    ("collect", "Compute it first, with .collect()."),
    ("compute", "Compute it first, with .compute()."),
    ("unstack", "If its index holds the two ends of each edge, convert it with .reset_index()."),
    ("numpy", "Convert it with .numpy()."),
    ("__array__", "Convert it with np.asarray(...)."),
    ("to_pandas", "Convert it with .to_pandas()."),
)


def to_pandas_frame(table: Any) -> pd.DataFrame | None:
    """Return a polars DataFrame or an Arrow table as a pandas DataFrame. For anything else, return None."""
    if hasattr(table, "get_columns") and hasattr(table, "height"):
        return pd.DataFrame({column.name: _from_polars(column) for column in table.get_columns()})
    if hasattr(table, "column_names") and hasattr(table, "schema") and hasattr(table, "to_pandas"):
        return frame_from_arrow(table)
    return None


def _from_polars(column: Any) -> Any:
    """Convert a column. polars' own conversion needs pyarrow, and turns integers with a gap into floats."""
    if column.dtype.is_nested():
        return pd.Series(column.to_list(), dtype=object)
    if column.dtype.is_integer() and column.null_count():
        return pd.array(column.to_list())
    return column.to_numpy()


def is_list_of_matrices(value: Any) -> bool:
    """Tell whether this is a list or a tuple of two-dimensional arrays or DataFrames."""
    return (
        isinstance(value, list | tuple)
        and bool(value)
        and all(getattr(each, "ndim", 0) == 2 for each in value)
    )


def stack_matrices(matrices: Sequence[Any]) -> tuple[Any, pd.Index | None]:
    """Return the matrices of several subjects as one array, with their labels if they have any.

    Labelled matrices are matched by their labels, as each may list the nodes in its own order.
    """
    shapes = {each.shape for each in matrices}
    height, width = matrices[0].shape
    if len(shapes) > 1 or height != width:
        listed = examples_of([" × ".join(map(str, shape)) for shape in sorted(shapes)])
        raise InputError(
            f"The matrices of a list must be square and of one size, and these are {listed}.",
            code="not-square",
        )
    check_bytes(len(matrices) * height * width * np.dtype(float).itemsize, "The matrices take")
    labelled = [each for each in matrices if isinstance(each, pd.DataFrame)]
    ids = labelled[0].columns if labelled else None
    arrays = [_as_array(each, ids, number) for number, each in enumerate(matrices, 1)]
    stack = np.ma.stack(arrays) if any(map(np.ma.isMaskedArray, arrays)) else np.stack(arrays)
    return stack, ids


def _as_array(matrix: Any, ids: pd.Index | None, number: int) -> Any:
    """Return one matrix as a dense array. A DataFrame's rows and columns are put in the order of `ids`."""
    if not isinstance(matrix, pd.DataFrame):
        return matrix.toarray() if hasattr(matrix, "toarray") else np.asanyarray(matrix)
    assert ids is not None
    if matrix.index.equals(pd.RangeIndex(len(matrix))):  # rows without labels follow the columns
        matrix = matrix.set_axis(matrix.columns)
    for labels in (matrix.columns, matrix.index):
        if labels.has_duplicates or set(labels) != set(ids):
            offenders = examples_of(list(set(labels) ^ set(ids)) or labels[labels.duplicated()])
            raise InputError(
                f"The rows and columns of all matrices must name the same nodes once each. Matrix {number} "
                f"differs in {offenders}.",
                code="labels-differ",
            )
    return matrix.reindex(index=ids, columns=ids).to_numpy()


def not_a_network_error(value: Any) -> InputError:
    """Return the error for an object that cannot be read, which says how to convert it."""
    library = type(value).__module__.partition(".")[0]
    name = type(value).__name__ if library == "builtins" else f"{library} {type(value).__name__}"
    if isinstance(value, str | os.PathLike) or hasattr(value, "read"):
        how = "To open a file, use read_network."
    elif isinstance(value, Mapping):
        how = "Convert neighbours by node with nx.Graph(...), and columns of edges with pd.DataFrame(...)."
    elif isinstance(value, Sequence | set) or hasattr(value, "__next__"):
        how = "Convert a list of edges with pd.DataFrame(...), and the rows of a matrix with np.array(...)."
    else:
        general = "Export its edges as a pandas DataFrame, or save it as GraphML and use read_network."
        how = next((advice for method, advice in _CONVERSIONS if hasattr(value, method)), general)
    return InputError(
        f"A {name} is not a network. Give a networkx or igraph graph, a square matrix or a table "
        f"of edges. {how}",
        code="not-a-network",
    )
