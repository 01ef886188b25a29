"""Recognising an atlas by the mesh vertices of its parcels, which a CIFTI file lists."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .catalogue import MIN_PARCEL_SHARE, plausible_atlases

_VERTICES = 32_492  # of a hemisphere of the 32k fs_LR mesh
_FIRST_VERTEX = {"CIFTI_STRUCTURE_CORTEX_LEFT": 0, "CIFTI_STRUCTURE_CORTEX_RIGHT": _VERTICES}
# The mean Dice coefficient between nodes and their parcels. Editions of one atlas differ along the borders.
_MIN_OVERLAP = 0.8


def parcel_numbers(
    vertices: Sequence[Mapping[str, NDArray[np.intp]]], mesh_sizes: Mapping[str, int]
) -> dict[str, pd.Series]:
    """Return a node column that gives each node's parcel in a bundled atlas, or nothing if none matches.

    Args:
        vertices: For each node, its vertices in each brain structure that it covers.
        mesh_sizes: For each brain structure, the number of vertices of its mesh.

    Returns:
        The column under its name, which is `Atlas.column`, or an empty dict.
    """
    first_vertex = {
        structure: first
        for structure, first in _FIRST_VERTEX.items()
        if mesh_sizes.get(structure) == _VERTICES
    }
    cortical_nodes = {
        node: np.concatenate(
            [
                np.clip(listed, 0, _VERTICES - 1) + first_vertex[structure]
                for structure, listed in structures.items()
            ]
        )
        for node, structures in enumerate(vertices)
        if structures and structures.keys() <= first_vertex.keys() and all(map(len, structures.values()))
    }
    for atlas in plausible_atlases(len(cortical_nodes)):
        parcel_of_vertex = atlas.on_vertices()
        parcel_sizes = np.bincount(parcel_of_vertex)
        # Each node is taken for the parcel that has most of its vertices.
        counts = [np.bincount(parcel_of_vertex[listed]) for listed in cortical_nodes.values()]
        numbers = [int(each.argmax()) for each in counts]
        overlap = np.mean([2 * each.max() / (each.sum() + parcel_sizes[each.argmax()]) for each in counts])
        column = pd.Series(numbers, list(cortical_nodes), dtype=float)
        column = column[(column > 0) & ~column.duplicated(keep=False)]
        if overlap >= _MIN_OVERLAP and len(column) >= MIN_PARCEL_SHARE * atlas.size:
            column = column.reindex(range(len(vertices)))
            return {atlas.column: column if column.hasnans else column.astype(int)}
    return {}
