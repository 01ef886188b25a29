"""Writing four views of the inflated cortex: a polygon for each parcel, and an image of the shading.

A z-buffer records which triangle each pixel shows. The parcels are smoothed on the mesh, carried to the
pixels through that record, and traced. Stored lengths are in hundredths of a millimetre from a view's middle.
"""

from pathlib import Path
from typing import Any

import contourpy
import numba
import numpy as np
from numpy.typing import NDArray
from PIL import Image
from scipy import ndimage, sparse

from .meshes import normals, smoothed
from .source_data import SIDES, VERTICES, SourceData

PIXEL = 0.15  # millimetres
WIDTH, HEIGHT = 1260, 900
SHADING_REDUCTION = 2  # a pixel of the shading is this many of those wide
TOLERANCE = 0.04  # millimetres between a border and its simplified line
MIN_AREA = 0.5  # square millimetres. Smaller specks are dropped
MAX_DARKNESS = 0.62
LIGHT = np.array([0.0, 0.35, 0.94])  # across, up, towards the viewer


@numba.njit
def z_buffer(points: Any, triangles: Any) -> tuple[Any, Any]:
    """Return for each pixel the vertices of the nearest triangle, and its barycentric weights in that."""
    depth = np.full((HEIGHT, WIDTH), -np.inf)
    corners, shares = np.zeros((HEIGHT, WIDTH, 3), np.int32), np.zeros((HEIGHT, WIDTH, 3))
    for triangle in triangles:
        x, y, z = points[triangle, 0], points[triangle, 1], points[triangle, 2]
        area = (x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])
        for row in range(int(y.min()), int(y.max()) + 1):
            for column in range(int(x.min()), int(x.max()) + 1):
                second = ((column - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (row - y[0])) / area
                third = ((x[1] - x[0]) * (row - y[0]) - (column - x[0]) * (y[1] - y[0])) / area
                first = 1 - second - third
                nearness = first * z[0] + second * z[1] + third * z[2]
                if min(first, second, third) >= -1e-9 and nearness > depth[row, column]:
                    depth[row, column], corners[row, column] = nearness, triangle
                    shares[row, column] = first, second, third
    return corners, shares


def simplified(line: NDArray[np.float64]) -> NDArray[np.float64]:
    """Simplify a line by Douglas and Peucker's method. The last point is left out."""
    chord, offsets = line[-1] - line[0], line - line[0]
    if (length := np.hypot(*chord)) > 0:
        distances = np.abs(offsets @ (chord[1], -chord[0])) / length
    else:
        distances = np.hypot(*offsets.T)
    if distances.max() <= TOLERANCE:
        return line[:1]
    split = distances.argmax()
    return np.vstack([simplified(line[: split + 1]), simplified(line[split:])])


def trace_borders(
    mask: NDArray[np.bool_], window: tuple[slice, ...]
) -> list[tuple[float, NDArray[np.float64]]]:
    """Return the area and the outer border of each part of a mask, which fills this window of a view."""
    padding = 6
    field = ndimage.gaussian_filter(np.pad(ndimage.binary_fill_holes(mask), padding).astype(float), 1.3)
    corner = np.array([window[1].start - WIDTH / 2, window[0].start - HEIGHT / 2]) - padding
    lines = [(line + corner) * PIXEL for line in contourpy.contour_generator(z=field).lines(0.48)]
    areas = [abs(line[:-1, 0] @ line[1:, 1] - line[1:, 0] @ line[:-1, 1]) / 2 for line in lines]
    return [(area, simplified(line)) for area, line in zip(areas, lines, strict=True) if area > MIN_AREA]


def hundredths(points: NDArray[np.float64]) -> NDArray[np.int16]:
    return np.round(100 * points).astype(np.int16)


def parcel_polygons(image: NDArray[np.int64]) -> dict[str, NDArray[Any]]:
    """Return the polygons of an image of parcel numbers, as the arrays that `plotting/surface.py` loads.

    The largest come first, so that a parcel that lies within another stays in sight. A parcel's anchor is its
    point that is furthest from its border, with that distance.
    """
    found, anchors = [], np.zeros((image.max(), 3))
    for parcel, window in enumerate(ndimage.find_objects(image)):
        if window is None:  # the parcel is not in this view
            continue
        mask = image[window] == parcel + 1
        if parts := trace_borders(mask, window):
            found += [(area, parcel, line) for area, line in parts]
            room = ndimage.distance_transform_edt(np.pad(mask, 1))[1:-1, 1:-1]
            row, column = np.unravel_index(room.argmax(), room.shape)
            place = column + window[1].start - WIDTH / 2, row + window[0].start - HEIGHT / 2
            anchors[parcel] = np.multiply((*place, room.max()), PIXEL)
    found.sort(key=lambda shape: -shape[0])
    points = hundredths(np.vstack([line for _, _, line in found]))
    return {
        "steps": np.diff(points, axis=0, prepend=np.zeros((1, 2), np.int16)),  # differences compress better
        "lengths": np.array([len(line) for _, _, line in found], np.int16),
        "parcels": np.array([parcel for _, parcel, _ in found], np.int16),
        "anchors": hundredths(anchors),
    }


def shading(facing: NDArray[np.float64], covered: NDArray[np.bool_]) -> Image.Image:
    """Return a black image whose opacity is the shade at each pixel, given the normals in `facing`.

    It is clear where the surface faces the light, so that colours there match their legend.
    """
    darkness = MAX_DARKNESS * (1 - np.clip(facing @ LIGHT, 0, 1)) ** 0.95 * covered
    alpha = Image.fromarray(np.round(255 * darkness[::-1]).astype(np.uint8)).reduce(SHADING_REDUCTION)
    return Image.merge("LA", [Image.new("L", alpha.size), alpha])


def write_surfaces(source_data: SourceData, folder: Path) -> None:
    """Write `surface.npz`, and a PNG file of each view's shading."""
    arrays = {"extent": hundredths(PIXEL * np.array([WIDTH, HEIGHT]))}
    for half, side in enumerate(SIDES):
        points, triangles = mesh = source_data.average(side, "inflated_MSMAll")
        points = points - (points.min(axis=0) + points.max(axis=0)) / 2
        for aspect in ("lateral", "medial"):
            view = f"{side}-{aspect}"
            # A viewer on the right of the head has its front on their right.
            viewer = 1 if (side == "right") == (aspect == "lateral") else -1
            axes = np.array([(0, viewer, 0), (0, 0, 1), (viewer, 0, 0)]).T
            corners, shares = z_buffer(points @ axes / PIXEL + (WIDTH / 2, HEIGHT / 2, 0), triangles)
            covered, pixels = shares.any(axis=2), np.arange(WIDTH * HEIGHT).repeat(3)
            # This matrix interpolates any values on the vertices at the pixels that the cortex covers.
            vertex_weights = sparse.csr_array(
                (shares.ravel(), (pixels, corners.ravel())), (covered.size, VERTICES)
            )
            vertex_weights = vertex_weights[covered.ravel()]
            facing = np.zeros((HEIGHT, WIDTH, 3))
            facing[covered] = vertex_weights @ smoothed(normals(mesh), triangles, 1) @ axes
            shading(facing, covered).save(folder / f"{view}.png", optimize=True)
            whole = max(trace_borders(covered, np.s_[0:HEIGHT, 0:WIDTH]), key=lambda part: part[0])
            arrays[f"{view} outline"] = hundredths(whole[1])
            for name, parcels in source_data.parcels.items():
                of_side = parcels[half * VERTICES :][:VERTICES]
                membership = sparse.csr_array((np.ones(VERTICES), (np.arange(VERTICES), of_side)))
                image = np.zeros((HEIGHT, WIDTH), np.int64)
                image[covered] = row_argmax(vertex_weights @ smoothed(membership, triangles, 4))
                arrays |= {f"{view} {name} {part}": values for part, values in parcel_polygons(image).items()}
    np.savez_compressed(folder / "surface.npz", **arrays)


def row_argmax(rows: Any) -> NDArray[np.int32]:
    """Return the column of each row's largest value in a sparse matrix. SciPy's `argmax` loops in Python."""
    strongest = np.maximum.reduceat(rows.data, rows.indptr[:-1]).repeat(np.diff(rows.indptr))
    return np.maximum.reduceat(np.where(rows.data == strongest, rows.indices, 0), rows.indptr[:-1])
