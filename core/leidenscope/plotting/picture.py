"""`NetworkPicture`: everything that is seen of a network. The page draws it, and a figure repeats it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..network import Network
from .labels import PlacedLabels, place_labels
from .node_colors import NodeColors
from .plot_data import PlotData
from .scene import Bounds, Points, Scene

DEFAULT_PIXELS = 600  # the size that is assumed for a picture that is on no screen
MAX_DOTS = 4000  # with more nodes than this in view, they are drawn as the pixels of an image
FEW_LABELS = 16  # the number of labels that the choice "few" stands for

_MAX_LABEL_ZOOM = 3  # zooming in adds labels, up to this factor
_ZOOMED_IN_SHARE = 0.9  # a view counts as zoomed in if it shows less than this share of the scene's width
_MAX_DOT_DIAMETER = 16  # pixels
_MATRIX_DOT_SCALE = 0.6  # dots on the diagonal of a matrix are smaller
_UNSELECTED_NODE_OPACITY = 0.16
_MAX_EDGE_OPACITY = 0.7
# Edges that take no class's colour are this much fainter, without a selection and with one.
_GREY_EDGE_OPACITY, _GREY_EDGE_OPACITY_WITH_SELECTION = 0.55, 0.2
_EDGE_REMARKS = {"strongest": "Each node's strongest edges.", "within": "Edges within communities."}


@dataclass(frozen=True, eq=False)
class Appearance:
    """How a network is drawn, apart from its layout and its colours.

    Attributes:
        sizes: Each node's diameter as a multiple of the standard one, or None to draw all alike.
        size_title: What `sizes` show.
        edges: Which edges to draw: "all", each node's "strongest", those "within" communities, or "none".
        labels: How many nodes to label, in a picture that is `DEFAULT_PIXELS` across.
        selected: For each node whether it stands out, or None if nothing is selected.
        always_labelled: A node that gets a label in any case, such as the one that the user searched for.
        size_column: The node column that `sizes` come from, if they come from one.
    """

    sizes: NDArray[np.float64] | None = None
    size_title: str = ""
    edges: str = "all"
    labels: int = 0
    selected: NDArray[np.bool_] | None = None
    always_labelled: int | None = None
    size_column: str | None = None

    def remarks(self, layout: str, network: Network) -> str:
        """Return the sentences of a caption that say what a reader could not tell from the picture."""
        if layout == "surface":
            return ""
        if layout == "matrix":
            return "Weak edges are fainter." if network.weighted else ""
        sentences = []
        if self.sizes is not None:
            sentences.append(f"Size: {self.size_title}.")
        if self.edges in _EDGE_REMARKS:
            sentences.append(_EDGE_REMARKS[self.edges])
        if network.signed and self.edges != "none":
            sentences.append("Negative edges are not drawn.")
        return " ".join(sentences)


def median_spacing(points: Points) -> float:
    """Return the median distance from a point to the nearest other, or 0 if they are too many for dots."""
    from scipy.spatial import KDTree

    if len(points) > MAX_DOTS:
        return 0.0
    if len(points) <= 1:
        return np.inf
    distances, _ = KDTree(points).query(points, k=2)  # the nearest of all is the point itself
    return float(np.median(distances[:, 1]))


def dot_size(scene: Scene, spacing: float, pixel_size: float) -> int:
    """Return the standard diameter of a node's dot in pixels, given the nodes' `median_spacing`.

    It is as large as the room between neighbours allows, so dots grow as the user zooms in.
    """
    min_diameter = 4 if spacing else 2
    diameter: float = min(max(0.75 * spacing / pixel_size + 2.5, min_diameter), _MAX_DOT_DIAMETER)
    return round(diameter * _MATRIX_DOT_SCALE if scene.is_matrix else diameter)


@dataclass(frozen=True, eq=False)
class NetworkPicture:
    """All that is needed to draw a network once, and the sizes, labels and opacities that follow from it.

    Attributes:
        plot_data: The network's edges and names.
        scene: Where the nodes are.
        node_colors: What colour they have.
        appearance: The remaining choices.
        view: The part of the scene that is in view.
        pixel_size: The width of a screen pixel, in the scene's units.
        dot_diameter: The standard diameter of a node's dot, in pixels.
    """

    plot_data: PlotData
    scene: Scene
    node_colors: NodeColors
    appearance: Appearance
    view: Bounds
    pixel_size: float
    dot_diameter: float

    @staticmethod
    def of_whole_scene(
        plot_data: PlotData, scene: Scene, node_colors: NodeColors, appearance: Appearance
    ) -> "NetworkPicture":
        """Return the picture that has all of the scene in view, at the default size."""
        view = scene.bounds
        pixel_size = view.longer_side / DEFAULT_PIXELS
        dot_diameter = dot_size(scene, median_spacing(scene.points[scene.visible]), pixel_size)
        return NetworkPicture(plot_data, scene, node_colors, appearance, view, pixel_size, dot_diameter)

    @cached_property
    def diameters(self) -> NDArray[np.float64]:
        """The diameter of each node's dot, in pixels."""
        sizes = self.appearance.sizes
        if sizes is None or self.scene.is_matrix or self.scene.surface:
            return np.full(len(self.scene.points), self.dot_diameter)
        return self.dot_diameter * sizes

    @cached_property
    def labels(self) -> PlacedLabels:
        """The labels of the largest nodes, or else of the strongest. With a selection, only its nodes."""
        appearance = self.appearance
        ranked = self.plot_data.by_strength
        if appearance.sizes is not None:
            ranked = ranked[np.argsort(-appearance.sizes[ranked], kind="stable")]
        if appearance.selected is not None:
            ranked = ranked[appearance.selected[ranked]]
        max_labels = self._max_labels()
        if (first := appearance.always_labelled) is not None:
            others = ranked[ranked != first] if max_labels else ranked[:0]
            ranked = np.append(first, others)
            max_labels += 1
        names, radii = self.plot_data.node_info.names, self.diameters / 2
        return place_labels(self.scene.points, names, ranked, radii, self.view, self.pixel_size, max_labels)

    def _max_labels(self) -> int:
        wanted, bounds = self.appearance.labels, self.scene.bounds
        is_zoomed_in = self.view.width < _ZOOMED_IN_SHARE * bounds.width
        if self.scene.surface and wanted <= FEW_LABELS and not is_zoomed_in:
            return 0  # the whole cortex is clearer without
        zoom = bounds.longer_side / self.pixel_size / DEFAULT_PIXELS
        return round(wanted * min(zoom, _MAX_LABEL_ZOOM))

    def node_opacities(self, nodes: NDArray[np.intp]) -> NDArray[np.float64]:
        """Return the opacity of each of these nodes. Those outside a selection are faded."""
        selected = self.appearance.selected
        if selected is None:
            return np.ones(len(nodes))
        return np.where(selected[nodes], 1.0, _UNSELECTED_NODE_OPACITY)

    def edge_styles(self, ends: NDArray[np.int32]) -> tuple[NDArray[np.str_], NDArray[np.float64]]:
        """Return the colour and the opacity of each of these edges, for drawing them as lines."""
        selected = self.appearance.selected
        classes = self.node_colors.edge_classes(ends, selected)
        # The more lines there are, the fainter each must be.
        opacity = min(12 / np.sqrt(max(len(ends), 1)), _MAX_EDGE_OPACITY)
        grey_opacity = _GREY_EDGE_OPACITY if selected is None else _GREY_EDGE_OPACITY_WITH_SELECTION
        opacities = opacity * np.where(classes < 0, grey_opacity, 1)
        if self.appearance.edges == "within":
            opacities[self.node_colors.is_between_communities(ends)] = 0
        return self.node_colors.colors[classes], opacities
