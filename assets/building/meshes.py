"""Arithmetic on triangle meshes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .source_data import Mesh


def smoothed(values: Any, triangles: NDArray[np.int32], rounds: int) -> Any:
    """Average each vertex's row of `values` with those of its neighbours, this many times."""
    rows, columns = np.repeat(triangles, 3, axis=1).ravel(), np.tile(triangles, 3).ravel()
    links = sparse.csr_array((np.ones(len(rows)), (rows, columns)))
    mean = sparse.diags_array(1 / links.sum(axis=1)) @ links
    for _ in range(rounds):
        values = mean @ values
    return values


def normals(mesh: Mesh) -> NDArray[np.float64]:
    """Return for each vertex the unit vector that points out of the surface."""
    points, triangles = mesh
    first, second, third = points[triangles.T]
    summed = np.zeros_like(points)
    np.add.at(summed, triangles, np.cross(second - first, third - first)[:, None])
    summed *= np.sign((summed * (points - points.mean(axis=0))).sum())
    return summed / np.linalg.norm(summed, axis=1, keepdims=True)
