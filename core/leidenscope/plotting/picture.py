"""A network as it is seen: what the page draws, and what a figure repeats."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..network import Network
from .geometry import Geometry
from .labels import Labels, place_labels
from .node_colors import NodeColors
from .scene import Bounds, Points, Scene

USUAL_PIXELS = 600  # across a picture that is on no screen
MOST_DOTS = 4000  # in sight; beyond that nodes are pixels of an image
FEW_LABELS = 16
_MOST_ZOOM = 3  # up to which zooming in adds labels


@dataclass(frozen=True, eq=False)
class Appearance:
    """How a painting is drawn.

    Attributes:
        sizes: Each node's diameter, as a multiple of the usual one; `size_title` says what it shows.
        edges: "all", "strongest", "within" or "none".
        labels: How many, on a picture of the usual size.
        selected: The nodes that stand out.
        marked: A node that gets a label in any case.
        size_column: The node column that `sizes` come from, if they come from one.
    """

    sizes: NDArray[np.float64] | None = None
    size_title: str = ""
    edges: str = "all"
    labels: int = 0
    selected: NDArray[np.bool_] | None = None
    marked: int | None = None
    size_column: str | None = None

    def remarks(self, layout: str, network: Network) -> str:
        """What a reader could not tell from the picture."""
        if layout == "surface":
            return ""
        if layout == "matrix":
            return "Weak edges are fainter." * network.weighted
        edges = {"strongest": "Each node's strongest edges.", "within": "Edges within communities."}
        parts = [f"Size: {self.size_title}." * (self.sizes is not None), edges.get(self.edges, "")]
        parts += ["Negative edges are not drawn."] * (network.signed and self.edges != "none")
        return " ".join(filter(None, parts))


def usual_spacing(points: Points) -> float:
    """The median distance from a node to its nearest neighbour."""
    from scipy.spatial import KDTree

    if len(points) > MOST_DOTS:
        return 0.0
    return float(np.median(KDTree(points).query(points, k=2)[0][:, 1])) if len(points) > 1 else np.inf


def dot_size(scene: Scene, spacing: float, pixel: float) -> int:
    """As large as the room between neighbours allows, so dots grow as the user zooms in."""
    room: float = min(max(0.75 * spacing / pixel + 2.5, 4 if spacing else 2), 16)
    return round(room * (0.6 if scene.is_matrix else 1))


@dataclass(frozen=True, eq=False)
class Picture:
    """`view` is the part in sight, `pixel` a pixel in its units, and `dot` the usual diameter in pixels."""

    geometry: Geometry
    scene: Scene
    node_colors: NodeColors
    appearance: Appearance
    view: Bounds
    pixel: float
    dot: float

    @staticmethod
    def whole(geometry: Geometry, scene: Scene, node_colors: NodeColors, appearance: Appearance) -> "Picture":
        view = scene.bounds
        pixel = max(view.right - view.left, view.top - view.bottom) / USUAL_PIXELS
        dot = dot_size(scene, usual_spacing(scene.points[scene.visible]), pixel)
        return Picture(geometry, scene, node_colors, appearance, view, pixel, dot)

    @cached_property
    def diameters(self) -> NDArray[np.float64]:
        sizes = self.appearance.sizes
        return (
            np.full(len(self.scene.points), self.dot)
            if sizes is None or self.scene.is_matrix or self.scene.surface
            else self.dot * sizes
        )

    @cached_property
    def labels(self) -> Labels:
        """Of the largest nodes, or else the strongest; within the selection, if there is one."""
        appearance, geometry = self.appearance, self.geometry
        ranked = geometry.by_strength
        if appearance.sizes is not None:
            ranked = ranked[np.argsort(-appearance.sizes[ranked], kind="stable")]
        if appearance.selected is not None:
            ranked = ranked[appearance.selected[ranked]]
        whole = self.scene.bounds
        across = max(whole.right - whole.left, whole.top - whole.bottom) / self.pixel
        most = round(appearance.labels * min(across / USUAL_PIXELS, _MOST_ZOOM))
        if self.scene.surface and appearance.labels <= FEW_LABELS:  # the whole cortex is clearer without
            most *= bool(self.view.right - self.view.left < 0.9 * (whole.right - whole.left))
        if appearance.marked is not None:
            ranked, most = (
                np.append(appearance.marked, ranked[ranked != appearance.marked] if most else ranked[:0]),
                most + 1,
            )
        radii = self.diameters / 2
        return place_labels(
            self.scene.points, geometry.places.names, ranked, radii, self.view, self.pixel, most
        )

    def node_opacities(self, nodes: NDArray[np.intp]) -> NDArray[np.float64]:
        selected = self.appearance.selected
        return np.ones(len(nodes)) if selected is None else np.where(selected[nodes], 1.0, 0.16)

    def edge_styles(self, ends: NDArray[np.int32]) -> tuple[NDArray[np.str_], NDArray[np.float64]]:
        """Colours and opacities for edges that are drawn as lines."""
        within = self.node_colors.edge_classes(ends, self.appearance.selected)
        between = 0.55 if self.appearance.selected is None else 0.2
        strength = min(12 / np.sqrt(max(len(ends), 1)), 0.7)
        opacities = strength * np.where(within < 0, between, 1)
        if self.appearance.edges == "within":
            opacities[self.node_colors.crossing(ends)] = 0
        return self.node_colors.colors[within], opacities
