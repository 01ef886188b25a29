"""Writing the "glass brain" that is drawn around MNI coordinates: outlines in three planes, and a mesh."""

import json
from pathlib import Path

import contourpy
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import ConvexHull, KDTree

from .meshes import normals, smoothed
from .source_data import SIDES, Mesh, SourceData

VIEWS = {"axial": [0, 1], "coronal": [0, 2], "sagittal": [1, 2]}
PIXEL = 0.5  # millimetres
MARGIN = 20  # pixels around a silhouette, which leave room to blur it
COARSE_VERTICES = 1500  # of one hemisphere


def silhouette(points: NDArray[np.float64]) -> list[list[float]]:
    """Return the outer contour of a surface's vertices, which have been projected on a plane."""
    corner = points.min(axis=0) - MARGIN * PIXEL
    pixels = np.round((points - corner) / PIXEL).astype(int)
    image = np.zeros(pixels.max(axis=0) + MARGIN, bool)
    image[tuple(pixels.T)] = True
    # Close the gaps between the vertices, blur the shape, and keep every fourth point of its longest contour.
    solid = ndimage.binary_fill_holes(ndimage.binary_dilation(image, iterations=3))
    smooth = ndimage.gaussian_filter(solid.astype(float), 2.5)
    contour = max(contourpy.contour_generator(z=smooth.T).lines(0.6), key=len)
    outline: list[list[float]] = (np.asarray(contour)[::4] * PIXEL + corner).round(1).tolist()
    return outline


def coarse_mesh(source_data: SourceData, side: str) -> Mesh:
    """Return evenly spread vertices of the outer surface, joined where they are neighbours on the sphere."""
    sphere = source_data.average(side, "sphere")[0]
    sphere /= np.linalg.norm(sphere, axis=1, keepdims=True)
    # A Fibonacci spiral covers the sphere evenly. Keep the vertex that is nearest to each of its points.
    rank = np.arange(COARSE_VERTICES) + 0.5
    height, turn = 1 - 2 * rank / COARSE_VERTICES, np.pi * (3 - np.sqrt(5)) * rank
    ring = np.sqrt(1 - height**2)
    kept = KDTree(sphere).query(np.column_stack([ring * np.cos(turn), ring * np.sin(turn), height]))[1]
    triangles = ConvexHull(sphere[kept]).simplices
    is_reversed = np.linalg.det(sphere[kept][triangles]) < 0
    triangles[is_reversed] = triangles[is_reversed, ::-1]
    pial, fine_triangles = source_data.average(side, "pial_MSMAll")
    points = smoothed(pial, fine_triangles, 40)
    points += 1.5 * normals((points, fine_triangles))  # smoothing shrinks it
    return points[kept], triangles


def write_glass(source_data: SourceData, folder: Path) -> None:
    """Write `outline.json` and `glass.npz`."""
    outline = {
        view: {side: silhouette(source_data.conte69(side)[0][:, axes]) for side in SIDES}
        for view, axes in VIEWS.items()
    }
    (folder / "outline.json").write_text(json.dumps(outline, separators=(",", ":")) + "\n", encoding="utf-8")
    arrays = {}
    for side in SIDES:
        points, triangles = mesh = coarse_mesh(source_data, side)
        arrays[f"{side} points"] = points.astype(np.float16)
        arrays[f"{side} normals"] = normals(mesh).astype(np.float16)
        arrays[f"{side} triangles"] = triangles.astype(np.uint16)
    np.savez_compressed(folder / "glass.npz", **arrays)
