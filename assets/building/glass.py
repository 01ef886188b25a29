"""What is drawn around coordinates in MNI space: outlines in three planes, and a coarse mesh."""

import json
from pathlib import Path

import contourpy
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import ConvexHull, KDTree

from .meshes import normals, smoothed
from .wheels import SIDES, Mesh, Wheels

VIEWS = {"axial": [0, 1], "coronal": [0, 2], "sagittal": [1, 2]}
PIXEL = 0.5  # millimetres
CORNERS = 1500  # of a coarse hemisphere


def silhouette(points: NDArray[np.float64]) -> list[list[float]]:
    """The outer contour of a surface's vertices, projected on a plane."""
    corner = points.min(axis=0) - 20 * PIXEL
    pixels = np.round((points - corner) / PIXEL).astype(int)
    image = np.zeros(pixels.max(axis=0) + 20, bool)
    image[tuple(pixels.T)] = True
    solid = ndimage.binary_fill_holes(ndimage.binary_dilation(image, iterations=3))
    smooth = ndimage.gaussian_filter(solid.astype(float), 2.5)
    contour = max(contourpy.contour_generator(z=smooth.T).lines(0.6), key=len)
    outline: list[list[float]] = (np.asarray(contour)[::4] * PIXEL + corner).round(1).tolist()
    return outline


def coarse_mesh(wheels: Wheels, side: str) -> Mesh:
    """Evenly spread vertices of the outer surface, joined as they are neighbours on the sphere."""
    sphere = wheels.average(side, "sphere")[0]
    sphere /= np.linalg.norm(sphere, axis=1, keepdims=True)
    rank = np.arange(CORNERS) + 0.5
    height, turn = 1 - 2 * rank / CORNERS, np.pi * (3 - np.sqrt(5)) * rank
    ring = np.sqrt(1 - height**2)
    kept = KDTree(sphere).query(np.column_stack([ring * np.cos(turn), ring * np.sin(turn), height]))[1]
    triangles = ConvexHull(sphere[kept]).simplices
    is_reversed = np.linalg.det(sphere[kept][triangles]) < 0
    triangles[is_reversed] = triangles[is_reversed, ::-1]
    outer, fine = wheels.average(side, "pial_MSMAll")
    points = smoothed(outer, fine, 40)
    points += 1.5 * normals((points, fine))  # smoothing shrinks it
    return points[kept], triangles


def write_glass(wheels: Wheels, folder: Path) -> None:
    outline = {
        view: {side: silhouette(wheels.conte69(side)[0][:, axes]) for side in SIDES}
        for view, axes in VIEWS.items()
    }
    (folder / "outline.json").write_text(json.dumps(outline, separators=(",", ":")) + "\n", encoding="utf-8")
    arrays = {}
    for side in SIDES:
        points, triangles = mesh = coarse_mesh(wheels, side)
        arrays[f"{side} points"] = points.astype(np.float16)
        arrays[f"{side} normals"] = normals(mesh).astype(np.float16)
        arrays[f"{side} triangles"] = triangles.astype(np.uint16)
    np.savez_compressed(folder / "glass.npz", **arrays)
