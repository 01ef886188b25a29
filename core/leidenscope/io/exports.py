"""The checks that come before any writer in `writers/`, for `write_partition` and for the explorer alike."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..alignment import align
from ..errors import InputError
from ..ids import node_index
from .writers.export import Export
from .writers.output_formats import OutputFormat


def file_content(export: Export, output_format: OutputFormat) -> bytes:
    """Return the bytes of an export in this format, unless that needs coordinates which are missing."""
    points = export.positions
    has_coordinates = points is not None and points.shape[1] == 3 and np.isfinite(points).all()
    if output_format.needs_coordinates and not has_coordinates:
        raise InputError(
            f"{output_format.name} needs x, y and z for every node. Add a node table that has them.",
            code="no-coordinates",
        )
    return output_format.writer(export)


def positions_in_node_order(positions: Any, nodes: pd.DataFrame) -> NDArray[np.float64] | None:
    """Return the given coordinates, or else the node table's, or None if there are neither.

    A DataFrame, and a dict as networkx gives it, are matched to the nodes by id.
    """
    if positions is None:
        numeric = nodes.select_dtypes("number").columns
        if "x" not in numeric or "y" not in numeric:
            return None
        positions = nodes[[axis for axis in "xyz" if axis in numeric]]
    if isinstance(positions, Mapping):
        positions = pd.DataFrame(list(positions.values()), node_index(positions)).rename_axis("node")
    points = np.asarray(positions, dtype=float)
    if isinstance(positions, pd.DataFrame):
        rows = align(pd.Series(np.arange(len(positions)), positions.index), nodes, "The positions")
        points = points[rows.dropna().to_numpy(int)]
    if points.shape not in ((len(nodes), 2), (len(nodes), 3)):
        raise InputError(
            f"positions needs two or three numbers for each of the {len(nodes):,} nodes.", code="wrong-count"
        )
    return points
