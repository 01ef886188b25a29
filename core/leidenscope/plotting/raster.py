"""Drawing very many edges as one image.

Datashader runs once for a viewport, and records for each pixel its *owner*: the one edge or node whose colour
the pixel shows. A new colouring then only needs a colour for each owner, which is quick enough for a slider.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .colors import SIGN_COLORS, to_rgb
from .node_colors import NodeColors
from .picture import Appearance
from .plot_data import PlotData
from .scene import Bounds, Scene

_GREY = (135, 142, 150)  # for the edges that take no class's colour. It shows on white and on black
_GREY_OPACITY = 0.42
_MATRIX_GREY_BOOST = 1.6  # grey cells of a matrix are this much more opaque than grey lines
_FADED_OPACITY = 0.15  # of whatever lies outside a selection
# A packed colour is one 32-bit integer, with red in its lowest byte and the opacity in its highest.
_RGB_BITS, _ALPHA_SHIFT = 0xFFFFFF, 24
_FADING_MASK = _RGB_BITS | int(255 * _FADED_OPACITY) << _ALPHA_SHIFT
_OWNER_SHIFT = 8  # a pixel of a raster has its opacity in its lowest byte, and its owner above that

# A pixel's opacity, out of 255, runs from the first value to the second as more edges cross it.
_LINE_OPACITIES, _LINE_OPACITIES_UNDER_NODES, _CELL_OPACITIES = (10, 165), (10, 120), (150, 255)
_FULL_OPACITY_QUANTILE = 0.99  # pixels that more edges cross than this quantile all get the second value
# In a weighted matrix the opacity follows the weight instead, from this value up to 255.
_MIN_WEIGHT_OPACITY, _MIN_SIGNED_WEIGHT_OPACITY = 90, 20
# Long edges are thinned out at random once all edges together would cover the image this many times.
_MAX_COVERAGE = 60
_SHORT_EDGES_ACROSS = 20  # an edge is short, and always kept, if this many would fit across the image
_MIN_PIXELS = 2  # of an image's width and height


@dataclass(frozen=True, eq=False)
class Raster:
    """An image of edges and nodes that has no colours yet: each pixel names its owner.

    Owners are numbered from 0: first the edges in `ends`, and after them the `nodes`.

    Attributes:
        bounds: The part of the scene that the image covers.
        pixels: Rows from the bottom up. Each pixel holds its owner's number above 8 bits of opacity.
        ends: The edges that own a pixel.
        nodes: The nodes that own a pixel.
        is_matrix: Whether the edges are the cells of a matrix, and not lines.
        is_negative: In the matrix of a signed network, whether each of the edges is negative.
    """

    bounds: Bounds
    pixels: NDArray[np.uint32]
    ends: NDArray[np.int32]
    nodes: NDArray[np.intp]
    is_matrix: bool
    is_negative: NDArray[np.bool_] | None = None

    def colors(self, node_colors: NodeColors, appearance: Appearance) -> NDArray[np.uint32]:
        """Return the colour of each owner, as RGBA packed into one integer."""
        selected = appearance.selected
        grey_opacity = _GREY_OPACITY if selected is None else _FADED_OPACITY
        if self.is_matrix:
            grey_opacity *= _MATRIX_GREY_BOOST
        # The grey comes last, where the edges of class -1 find it.
        colors = _packed(np.vstack([to_rgb(node_colors.colors), _GREY]))
        colors[-1] = colors[-1] & _RGB_BITS | int(255 * grey_opacity) << _ALPHA_SHIFT

        of_nodes = colors[:-1][node_colors.classes[self.nodes]]
        if selected is not None:
            of_nodes[~selected[self.nodes]] &= _FADING_MASK
        if self.is_negative is None:
            of_edges = colors[node_colors.edge_classes(self.ends, selected)]
            if appearance.edges == "within" and not self.is_matrix:
                of_edges[node_colors.is_between_communities(self.ends)] = 0
        else:
            positive_and_negative = _packed(to_rgb(np.array(list(SIGN_COLORS.values()))))
            of_edges = positive_and_negative[self.is_negative.astype(int)]
            if selected is not None:
                of_edges[~selected[self.ends].any(axis=1)] &= _FADING_MASK
        return np.concatenate([of_edges, of_nodes])

    def image(self, node_colors: NodeColors, appearance: Appearance) -> NDArray[np.uint8]:
        """Return the coloured image as rows of RGBA, for a figure. In the page, the browser does this."""
        colors = np.append(self.colors(node_colors, appearance), np.uint32(0))  # in case there are no owners
        owners, opacities = self.pixels >> _OWNER_SHIFT, self.pixels & 255
        image: NDArray[np.uint8] = colors[owners].view(np.uint8).reshape(*self.pixels.shape, 4)
        image[..., 3] = image[..., 3] * opacities // 255
        return image


def _packed(colors: NDArray[np.uint8]) -> NDArray[np.uint32]:
    """Pack rows of red, green and blue into opaque colours of one integer each."""
    red, green, blue = colors.astype(np.uint32).T
    return np.asarray(red | green << 8 | blue << 16 | 255 << _ALPHA_SHIFT)


def rasterise(
    plot_data: PlotData,
    scene: Scene,
    ends: NDArray[np.int32],
    bounds: Bounds,
    width: int,
    height: int,
    with_nodes: bool,
) -> Raster:
    """Draw these edges of the scene, and on request its nodes, into a `Raster`.

    `bounds` is the part of the scene that is in view, and `width` and `height` are its size in pixels.
    The raster leaves out empty margins, so it has bounds and a size of its own.
    """
    ends = ends[scene.visible[ends[:, 0]] & scene.visible[ends[:, 1]]]
    bounds, width, height = _crop_to_content(bounds, width, height, scene.bounds)
    weights = None
    if scene.is_matrix:
        bounds, width, height = _snap_to_cells(bounds, width, height)
        ends = np.vstack([ends, ends[:, ::-1]])  # a cell on each side of the diagonal
        weights = plot_data.relative_weights(ends)
        if weights is not None:  # the strongest edge comes last, and so owns the pixel
            order = np.argsort(np.abs(weights), kind="stable")
            ends, weights = ends[order], weights[order]
    else:
        ends = _longest_first(scene, ends, bounds, width, height)

    last_edge, edge_count = _aggregate_edges(scene, ends, bounds, width, height)
    crossed = np.flatnonzero(edge_count)
    owners, edges = pd.factorize(last_edge[crossed].astype(int))
    is_negative = None
    if weights is None:
        opacities = _opacities_by_count(edge_count[crossed], scene.is_matrix, with_nodes)
    else:
        faintest = _MIN_WEIGHT_OPACITY
        if plot_data.network.signed:
            is_negative, faintest = weights[edges] < 0, _MIN_SIGNED_WEIGHT_OPACITY
        opacities = (faintest + (255 - faintest) * np.abs(weights[edges][owners])).astype(np.uint8)
    pixels = np.zeros(width * height, np.uint32)
    pixels[crossed] = owners << _OWNER_SHIFT | opacities

    nodes = np.zeros(0, np.intp)
    if with_nodes:
        covered, node_at_pixel = _node_pixels(scene, bounds, width, height)
        owners, nodes = pd.factorize(node_at_pixel)
        pixels[covered] = (len(edges) + owners) << _OWNER_SHIFT | 255
    return Raster(bounds, pixels.reshape(height, width), ends[edges], nodes, scene.is_matrix, is_negative)


def _aggregate_edges(
    scene: Scene, ends: NDArray[np.int32], bounds: Bounds, width: int, height: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return for each pixel the last row of `ends` that crosses it, or NaN, and the number that cross it."""
    import datashader

    if not len(ends):
        return np.full(width * height, np.nan), np.zeros(width * height)
    canvas = datashader.Canvas(width, height, x_range=bounds[:2], y_range=bounds[2:])
    summary = datashader.summary(owner=datashader.max("edge"), count=datashader.count())
    edge = np.arange(len(ends), dtype=float)
    if scene.is_matrix:
        x, y = scene.points[ends[:, 0], 0], scene.points[ends[:, 1], 1]
        result = canvas.points(pd.DataFrame({"x": x, "y": y, "edge": edge}), "x", "y", summary)
    else:
        x, y = scene.points[ends, 0], scene.points[ends, 1]
        table = pd.DataFrame({"x0": x[:, 0], "x1": x[:, 1], "y0": y[:, 0], "y1": y[:, 1], "edge": edge})
        result = canvas.line(table, ["x0", "x1"], ["y0", "y1"], summary, axis=1)
    return result["owner"].to_numpy().ravel(), result["count"].to_numpy().ravel()


def _opacities_by_count(counts: NDArray[np.float64], is_matrix: bool, with_nodes: bool) -> NDArray[np.uint8]:
    """Return the opacity of the pixels that these numbers of edges cross, on a nearly logarithmic scale."""
    if is_matrix:
        faintest, strongest = _CELL_OPACITIES
    elif with_nodes:
        faintest, strongest = _LINE_OPACITIES_UNDER_NODES
    else:
        faintest, strongest = _LINE_OPACITIES
    full_count = np.quantile(counts, _FULL_OPACITY_QUANTILE) if len(counts) else 1
    density = np.minimum(np.log1p(counts) / np.log1p(full_count), 1)
    return np.asarray(faintest + (strongest - faintest) * density**1.3).astype(np.uint8)


def _crop_to_content(view: Bounds, width: int, height: int, content: Bounds) -> tuple[Bounds, int, int]:
    """Leave out the empty margins, which the browser would receive and colour for nothing."""
    left, right, width = _crop_axis(view.left, view.right, width, content[:2])
    bottom, top, height = _crop_axis(view.bottom, view.top, height, content[2:])
    return Bounds(left, right, bottom, top), width, height


def _crop_axis(low: float, high: float, pixels: int, content: tuple[float, ...]) -> tuple[float, float, int]:
    """Return the two ends of the whole pixels that hold the content along one axis, and their number."""
    pixel_size = (high - low) / pixels
    in_pixels = np.round((np.array(content) - low) / pixel_size)
    first, last = np.clip(in_pixels, (0, _MIN_PIXELS), (pixels - _MIN_PIXELS, pixels))
    last = max(last, first + _MIN_PIXELS)
    return float(low + first * pixel_size), float(low + last * pixel_size), int(last - first)


def _longest_first(
    scene: Scene, ends: NDArray[np.int32], bounds: Bounds, width: int, height: int
) -> NDArray[np.int32]:
    """Return the edges that may cross the view, the longest first, and thinned out if they are too many.

    The last edge that is drawn on a pixel owns it, and short edges say the most about a place.
    """
    x, y = scene.points[ends, 0], scene.points[ends, 1]
    outside = (x < bounds.left).all(axis=1) | (x > bounds.right).all(axis=1)
    outside |= (y < bounds.bottom).all(axis=1) | (y > bounds.top).all(axis=1)
    ends, x, y = ends[~outside], x[~outside], y[~outside]
    lengths = np.minimum(np.hypot(x[:, 0] - x[:, 1], y[:, 0] - y[:, 1]) * width / bounds.width, width)
    order = np.argsort(-lengths.astype(np.int16), kind="stable")  # NumPy sorts short integers in linear time
    excess = lengths.sum() / (_MAX_COVERAGE * width * height)
    if excess > 1:
        is_sampled = np.random.default_rng(0).random(len(order)) * excess < 1
        order = order[is_sampled | (lengths[order] < width / _SHORT_EDGES_ACROSS)]
    return np.asarray(ends.take(order, axis=0))


def _snap_to_cells(bounds: Bounds, width: int, height: int) -> tuple[Bounds, int, int]:
    """Give each pixel a whole number of matrix cells, or stripes would appear."""
    cells = int(np.ceil(bounds.width / width))
    left, bottom = np.floor(bounds.left / cells) * cells, np.floor(bounds.bottom / cells) * cells
    width, height = int(np.ceil((bounds.right - left) / cells)), int(np.ceil((bounds.top - bottom) / cells))
    return Bounds(left, left + width * cells, bottom, bottom + height * cells), width, height


def _node_pixels(
    scene: Scene, bounds: Bounds, width: int, height: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Draw each node as a dot of two by two pixels. Return the pixels that are covered, and their nodes."""
    column = (scene.points[:, 0] - bounds.left) / bounds.width * width
    row = (scene.points[:, 1] - bounds.bottom) / bounds.height * height
    nodes = np.flatnonzero((column >= 0) & (column < width - 1) & (row >= 0) & (row < height - 1))
    corner = row[nodes].astype(np.intp) * width + column[nodes].astype(np.intp)
    node_at_pixel = np.full(width * height, -1)
    for offset in (0, 1, width, width + 1):
        node_at_pixel[corner + offset] = nodes
    covered = np.flatnonzero(node_at_pixel >= 0)
    return covered, node_at_pixel[covered]
