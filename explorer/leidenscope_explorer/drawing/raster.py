"""Many edges as one image.

Datashader runs once for a viewport and records which edge owns each pixel. A new colouring is
then a lookup in that record, quick enough to follow a slider.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..colors import to_rgb
from .painting import Painting
from .scene import Bounds, Scene

_BETWEEN = (135, 142, 150)  # a grey that shows on white and on black
_BETWEEN_STRENGTH = 0.42
_FADED_STRENGTH = 0.15
# Longer edges are thinned out at random once all together would cover the image this many times.
_MOST_COVERAGE = 60


@dataclass(frozen=True, eq=False)
class Raster:
    """For each pixel that an edge crosses: the edge's two nodes, and how dense the edges are there."""

    scene: Scene
    bounds: Bounds
    shape: tuple[int, int]
    edge_pixels: NDArray[np.intp]
    ends: NDArray[np.int32]
    opacity: NDArray[np.uint8]
    node_pixels: NDArray[np.intp]
    nodes: NDArray[np.intp]

    def image(self, painting: Painting, selected: NDArray[np.bool_] | None) -> NDArray[np.uint32]:
        """Packed RGBA, with its first row at the bottom."""
        channels = np.vstack([to_rgb(painting.colors), _BETWEEN]).astype(np.uint32)
        colors = channels[:, 0] | channels[:, 1] << 8 | channels[:, 2] << 16
        classes = painting.edge_classes(self.ends, selected)
        between = _BETWEEN_STRENGTH if selected is None else _FADED_STRENGTH
        strength = np.where(
            classes < 0, np.uint32(256 * (1.6 * between if self.scene.is_matrix else between)), np.uint32(256)
        )
        image = np.zeros(self.shape[0] * self.shape[1], np.uint32)
        image[self.edge_pixels] = colors[classes] | (self.opacity * strength) >> 8 << 24
        opacity = (
            np.uint32(255) if selected is None else np.where(selected[self.nodes], 255, 40).astype(np.uint32)
        )
        image[self.node_pixels] = colors[:-1][painting.classes[self.nodes]] | opacity << 24
        return image.reshape(self.shape)


def rasterise(
    scene: Scene, ends: NDArray[np.int32], bounds: Bounds, width: int, height: int, with_nodes: bool
) -> Raster:
    import datashader

    ends = ends[scene.visible[ends[:, 0]] & scene.visible[ends[:, 1]]]
    bounds, width, height = _cropped(bounds, width, height, scene.bounds)
    if scene.is_matrix:
        bounds, width, height = _on_whole_cells(bounds, width, height)
    canvas = datashader.Canvas(width, height, x_range=bounds[:2], y_range=bounds[2:])
    if scene.is_matrix:
        ends = np.vstack([ends, ends[:, ::-1]])
        x, y = scene.points[ends[:, 0], 0], scene.points[ends[:, 1], 1]
    else:
        ends = _longest_first(scene, ends, bounds, width, height)
        x, y = scene.points[ends, 0], scene.points[ends, 1]

    owner, count = np.full(width * height, np.nan), np.zeros(width * height)
    if len(ends):
        summary = datashader.summary(owner=datashader.max("edge"), count=datashader.count())
        edge = np.arange(len(ends), dtype=float)
        if scene.is_matrix:
            found = canvas.points(pd.DataFrame({"x": x, "y": y, "edge": edge}), "x", "y", summary)
        else:
            table = pd.DataFrame({"x0": x[:, 0], "x1": x[:, 1], "y0": y[:, 0], "y1": y[:, 1], "edge": edge})
            found = canvas.line(table, ["x0", "x1"], ["y0", "y1"], summary, axis=1)
        owner, count = found["owner"].to_numpy().ravel(), found["count"].to_numpy().ravel()
    pixels = np.flatnonzero(count)
    density = np.log1p(count[pixels]) / np.log1p(np.quantile(count[pixels], 0.99) if len(pixels) else 1)
    faintest, strongest = (150, 255) if scene.is_matrix else (10, 120 if with_nodes else 165)
    opacity = (faintest + (strongest - faintest) * np.minimum(density, 1) ** 1.3).astype(np.uint8)
    nodes = _node_pixels(scene, bounds, width, height) if with_nodes else (pixels[:0], pixels[:0])
    return Raster(scene, bounds, (height, width), pixels, ends[owner[pixels].astype(int)], opacity, *nodes)


def _cropped(view: Bounds, width: int, height: int, content: Bounds) -> tuple[Bounds, int, int]:
    """Leave out the empty margins, which would be sent to the browser with every colouring."""
    pixel = (view.right - view.left) / width, (view.top - view.bottom) / height
    left, right = np.clip(
        np.round((np.array(content[:2]) - view.left) / pixel[0]), (0, 2), (width - 2, width)
    )
    bottom, top = np.clip(
        np.round((np.array(content[2:]) - view.bottom) / pixel[1]), (0, 2), (height - 2, height)
    )
    right, top = max(right, left + 2), max(top, bottom + 2)
    across, up = (
        view.left + np.array([left, right]) * pixel[0],
        view.bottom + np.array([bottom, top]) * pixel[1],
    )
    return Bounds(*across.tolist(), *up.tolist()), int(right - left), int(top - bottom)


def _longest_first(
    scene: Scene, ends: NDArray[np.int32], bounds: Bounds, width: int, height: int
) -> NDArray[np.int32]:
    """The edges in view. The last one drawn owns a pixel, and short edges say most about a place."""
    x, y = scene.points[ends, 0], scene.points[ends, 1]
    outside = (x < bounds.left).all(axis=1) | (x > bounds.right).all(axis=1)
    outside |= (y < bounds.bottom).all(axis=1) | (y > bounds.top).all(axis=1)
    ends, x, y = ends[~outside], x[~outside], y[~outside]
    pixels = np.minimum(
        np.hypot(x[:, 0] - x[:, 1], y[:, 0] - y[:, 1]) * width / (bounds.right - bounds.left), width
    )
    order = np.argsort(-pixels.astype(np.int16), kind="stable")
    if (excess := pixels.sum() / (_MOST_COVERAGE * width * height)) > 1:
        lucky = np.random.default_rng(0).random(len(order)) * excess < 1
        order = order[lucky | (pixels[order] < width / 20)]
    return np.asarray(ends.take(order, axis=0))


def _on_whole_cells(bounds: Bounds, width: int, height: int) -> tuple[Bounds, int, int]:
    """Give each pixel a whole number of matrix cells, or stripes would appear."""
    cells = int(np.ceil((bounds.right - bounds.left) / width))
    left, bottom = np.floor(bounds.left / cells) * cells, np.floor(bounds.bottom / cells) * cells
    width, height = int(np.ceil((bounds.right - left) / cells)), int(np.ceil((bounds.top - bottom) / cells))
    return Bounds(left, left + width * cells, bottom, bottom + height * cells), width, height


def _node_pixels(
    scene: Scene, bounds: Bounds, width: int, height: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Each node as a dot of two by two pixels."""
    column = (scene.points[:, 0] - bounds.left) / (bounds.right - bounds.left) * width
    row = (scene.points[:, 1] - bounds.bottom) / (bounds.top - bounds.bottom) * height
    nodes = np.flatnonzero((column >= 0) & (column < width - 1) & (row >= 0) & (row < height - 1))
    corner = row[nodes].astype(np.intp) * width + column[nodes].astype(np.intp)
    owner = np.full(width * height, -1)
    for offset in (0, 1, width, width + 1):
        owner[corner + offset] = nodes
    pixels = np.flatnonzero(owner >= 0)
    return pixels, owner[pixels]
