"""Knowing an atlas by the vertices of its parcels, as a CIFTI file lists them."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .catalogue import LEAST_SHARE, plausible_atlases

_VERTICES = 32_492  # of a hemisphere of the 32k fs_LR mesh
_FIRST_VERTEX = {"CIFTI_STRUCTURE_CORTEX_LEFT": 0, "CIFTI_STRUCTURE_CORTEX_RIGHT": _VERTICES}
_LEAST_OVERLAP = 0.8  # on average. The editions of one atlas differ along the borders


def parcel_numbers(
    vertices: Sequence[Mapping[str, NDArray[np.intp]]], mesh_sizes: Mapping[str, int]
) -> dict[str, pd.Series]:
    """The column that says which parcel of a bundled atlas each one is; or nothing."""
    firsts = {part: first for part, first in _FIRST_VERTEX.items() if mesh_sizes.get(part) == _VERTICES}
    own = {
        node: np.concatenate(
            [np.clip(listed, 0, _VERTICES - 1) + firsts[part] for part, listed in parts.items()]
        )
        for node, parts in enumerate(vertices)
        if parts and parts.keys() <= firsts.keys() and all(map(len, parts.values()))
    }
    for atlas in plausible_atlases(len(own)):
        of_vertex = atlas.on_vertices()
        sizes = np.bincount(of_vertex)
        counts = [np.bincount(of_vertex[listed]) for listed in own.values()]
        numbers = [int(each.argmax()) for each in counts]
        overlap = np.mean([2 * each.max() / (each.sum() + sizes[each.argmax()]) for each in counts])
        column = pd.Series(numbers, list(own), dtype=float)
        column = column[(column > 0) & ~column.duplicated(keep=False)]
        if overlap >= _LEAST_OVERLAP and len(column) >= LEAST_SHARE * atlas.size:
            column = column.reindex(range(len(vertices)))
            return {atlas.column: column if column.hasnans else column.astype(int)}
    return {}
