"""`NetworkPicture`: everything that is seen of a network. The page draws it, and a figure repeats it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..network import Network
from .colors import UNASSIGNED_COLOR
from .community_names import NO_NAMES, NameWriter, PlacedNames
from .discs import Discs
from .labels import NO_BOXES, PlacedLabels, place_labels, room_for_label, shortened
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
        community_names: Whether to write the names of the communities on the picture.
        about_selected: A sentence for the caption that says which nodes stand out, if they are no community.
    """

    sizes: NDArray[np.float64] | None = None
    size_title: str = ""
    edges: str = "all"
    labels: int = 0
    selected: NDArray[np.bool_] | None = None
    always_labelled: int | None = None
    size_column: str | None = None
    community_names: bool = False
    about_selected: str = ""

    def remarks(self, layout: str, network: Network) -> str:
        """Return the sentences of a caption that say what a reader could not tell from the picture."""
        if layout in ("surface", "discs"):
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
        grouping: The communities, for when the colours show something else, such as a measure.
    """

    plot_data: PlotData
    scene: Scene
    node_colors: NodeColors
    appearance: Appearance
    view: Bounds
    pixel_size: float
    dot_diameter: float
    grouping: NodeColors | None = None

    @staticmethod
    def of_whole_scene(
        plot_data: PlotData,
        scene: Scene,
        node_colors: NodeColors,
        appearance: Appearance,
        grouping: NodeColors | None = None,
    ) -> "NetworkPicture":
        """Return the picture that has all of the scene in view, at the default size."""
        view = scene.bounds
        pixel_size = view.longer_side / DEFAULT_PIXELS
        dot_diameter = dot_size(scene, median_spacing(scene.points[scene.visible]), pixel_size)
        return NetworkPicture(
            plot_data, scene, node_colors, appearance, view, pixel_size, dot_diameter, grouping
        )

    @cached_property
    def diameters(self) -> NDArray[np.float64]:
        """The diameter of each node's dot, in pixels."""
        sizes = self.appearance.sizes
        if sizes is None or self.scene.is_matrix or self.scene.surface:
            return np.full(len(self.scene.points), self.dot_diameter)
        return self.dot_diameter * sizes

    @cached_property
    def discs(self) -> Discs | None:
        """What is drawn instead of nodes and edges in the layout "discs", and None in any other."""
        groups, ties = self.scene.groups, self.scene.ties
        if groups is None or ties is None:
            return None
        return Discs(groups, ties, self.node_colors, self.appearance.selected, self.plot_data.network.signed)

    @property
    def named(self) -> NodeColors:
        """The classes whose names go on the picture.

        They are those that the colours show. They are the communities instead if the colours are a scale, or
        show a node column within the groups of a layout that goes by community.
        """
        colors = self.node_colors
        is_within_groups = self.scene.groups is not None and colors.communities is not None
        if self.grouping is not None and (colors.coloring is None or is_within_groups):
            return self.grouping
        return colors

    @cached_property
    def names(self) -> PlacedNames:
        """The names of the communities that have room. They go before all labels but a found node's."""
        scene, appearance = self.scene, self.appearance
        if not appearance.community_names or self.named.scale is not None:
            return NO_NAMES
        taken = NO_BOXES
        if (node := appearance.always_labelled) is not None and scene.visible[node]:
            name, radius = self.plot_data.node_info.names[node], self.diameters[node] / 2
            taken = room_for_label(name, scene.points[node], radius, self.view, self.pixel_size)
        names = NameWriter(scene, self.named, self.view, self.pixel_size, appearance.selected).place(taken)
        if self.named is self.node_colors:
            return names
        # The colours mean something else here, so a frame in a community's colour would mislead.
        return names._replace(colors=[UNASSIGNED_COLOR] * len(names.texts))

    def name_anchors(self) -> list[tuple[int, str, list[float]]]:
        """Return communities with their names and the points for these, for a page that finds room itself."""
        if not self.appearance.community_names:
            return []
        anchors = NameWriter(self.scene, self.named, self.view, self.pixel_size).anchors()
        return [(each, shortened(self.named.short_name(each)), point.tolist()) for each, point in anchors]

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
        return place_labels(
            self.scene.points, names, ranked, radii, self.view, self.pixel_size, max_labels, self.names.boxes
        )

    def _max_labels(self) -> int:
        wanted, bounds = self.appearance.labels, self.scene.bounds
        if self.scene.ties:
            return 0  # discs show no nodes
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
