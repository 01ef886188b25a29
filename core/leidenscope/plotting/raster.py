"""Many edges as one image.

Datashader runs once for a viewport and records which edge owns each pixel. A new colouring is
then a lookup in that record, quick enough to follow a slider.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .colors import SIGN_COLORS, to_rgb
from .geometry import Geometry
from .node_colors import NodeColors
from .picture import Appearance
from .scene import Bounds, Scene

_BETWEEN = (135, 142, 150)  # a grey that shows on white and on black
_BETWEEN_STRENGTH = 0.42
_FADED_STRENGTH = 0.15
_FADED = 0xFFFFFF | int(255 * _FADED_STRENGTH) << 24
# Longer edges are thinned out at random once all together would cover the image this many times.
_MOST_COVERAGE = 60


@dataclass(frozen=True, eq=False)
class Raster:
    """Each pixel holds its owner's number above 8 bits of opacity; the first row is at the bottom.

    The owners are the edges in `ends`, and after them the `nodes`.
    """

    bounds: Bounds
    pixels: NDArray[np.uint32]
    ends: NDArray[np.int32]
    nodes: NDArray[np.intp]
    is_matrix: bool
    is_negative: NDArray[np.bool_] | None = None  # of each edge, in a signed matrix

    def colors(self, node_colors: NodeColors, appearance: Appearance) -> NDArray[np.uint32]:
        """Each owner's packed RGBA."""
        selected = appearance.selected
        colors = _packed(np.vstack([to_rgb(node_colors.colors), _BETWEEN]))
        strength = (_BETWEEN_STRENGTH if selected is None else _FADED_STRENGTH) * (1 + 0.6 * self.is_matrix)
        colors[-1] = colors[-1] & 0xFFFFFF | int(255 * strength) << 24
        of_nodes = colors[:-1][node_colors.classes[self.nodes]]
        if selected is not None:
            of_nodes[~selected[self.nodes]] &= _FADED
        of_edges = colors[node_colors.edge_classes(self.ends, selected)]
        if appearance.edges == "within" and not self.is_matrix:
            of_edges[node_colors.crossing(self.ends)] = 0
        if self.is_negative is not None:
            of_edges = _packed(to_rgb(np.array(list(SIGN_COLORS.values()))))[self.is_negative.astype(int)]
            if selected is not None:
                of_edges[~selected[self.ends].any(axis=1)] &= _FADED
        return np.concatenate([of_edges, of_nodes])

    def image(self, node_colors: NodeColors, appearance: Appearance) -> NDArray[np.uint8]:
        """Rows of RGBA. In a page, the browser does this lookup."""
        colors = np.append(self.colors(node_colors, appearance), np.uint32(0))  # in case there are no owners
        image: NDArray[np.uint8] = colors[self.pixels >> 8].view(np.uint8).reshape(*self.pixels.shape, 4)
        image[..., 3] = image[..., 3] * (self.pixels & 255) // 255
        return image


def _packed(colors: NDArray[np.uint8]) -> NDArray[np.uint32]:
    red, green, blue = colors.astype(np.uint32).T
    return np.asarray(red | green << 8 | blue << 16 | 255 << 24)


def rasterise(
    geometry: Geometry,
    scene: Scene,
    ends: NDArray[np.int32],
    bounds: Bounds,
    width: int,
    height: int,
    with_nodes: bool,
) -> Raster:
    import datashader

    ends = ends[scene.visible[ends[:, 0]] & scene.visible[ends[:, 1]]]
    bounds, width, height = _cropped(bounds, width, height, scene.bounds)
    if scene.is_matrix:
        bounds, width, height = _on_whole_cells(bounds, width, height)
    canvas = datashader.Canvas(width, height, x_range=bounds[:2], y_range=bounds[2:])
    shares = None
    if scene.is_matrix:
        ends = np.vstack([ends, ends[:, ::-1]])
        if (shares := geometry.shares_of(ends)) is not None:  # the strongest in a pixel owns it
            order = np.argsort(np.abs(shares), kind="stable")
            ends, shares = ends[order], shares[order]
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
    crossed, pixels = np.flatnonzero(count), np.zeros(width * height, np.uint32)
    density = np.log1p(count[crossed]) / np.log1p(np.quantile(count[crossed], 0.99) if len(crossed) else 1)
    faintest, strongest = (150, 255) if scene.is_matrix else (10, 120 if with_nodes else 165)
    opacity = (faintest + (strongest - faintest) * np.minimum(density, 1) ** 1.3).astype(np.uint8)
    numbers, edges = pd.factorize(owner[crossed].astype(int))
    is_negative = shares[edges] < 0 if shares is not None and geometry.network.signed else None
    if shares is not None:
        faintest = 90 if is_negative is None else 20
        opacity = (faintest + (255 - faintest) * np.abs(shares[edges][numbers])).astype(np.uint8)
    pixels[crossed] = numbers << 8 | opacity
    covered, owners = _node_pixels(scene, bounds, width, height) if with_nodes else (crossed[:0], crossed[:0])
    numbers, nodes = pd.factorize(owners)
    pixels[covered] = (len(edges) + numbers) << 8 | 255
    return Raster(bounds, pixels.reshape(height, width), ends[edges], nodes, scene.is_matrix, is_negative)


def _cropped(view: Bounds, width: int, height: int, content: Bounds) -> tuple[Bounds, int, int]:
    """Leave out the empty margins, which the browser would receive and colour for nothing."""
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
