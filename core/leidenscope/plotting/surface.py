"""The inflated cortex in four views: flat shapes for the parcels, under an image of the shading."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..atlases.catalogue import Atlas, Parcels, brain_asset
from .scene import Bounds, Points, Scene

WALL_COLOR = "#d3d6da"  # where there is no parcel
BORDER_COLOR = "#00000040"
_UNIT = 0.01  # millimetres
_MIDDLES = {
    "left-lateral": (-94, 65),
    "right-lateral": (94, 65),
    "left-medial": (-94, -65),
    "right-medial": (94, -65),
}
_MARKS = {"left": (-172, 118), "right": (172, 118)}


@dataclass(frozen=True, eq=False)
class Surface:
    """`shapes` are in drawing order, and `nodes` says whose each one is. Shadings are PNG files."""

    shapes: Sequence[Points]
    nodes: NDArray[np.intp]
    shadings: Sequence[tuple[Bounds, bytes]]

    def node_at(self, x: float, y: float) -> int | None:
        is_near = ((self._boxes[:, 0] <= (x, y)) & (self._boxes[:, 1] >= (x, y))).all(axis=1)
        hits = [at for at in np.flatnonzero(is_near).tolist() if _encloses(self.shapes[at] - (x, y))]
        return int(self.nodes[hits[-1]]) if hits else None

    @cached_property
    def _boxes(self) -> NDArray[np.float64]:
        return np.reshape([(shape.min(axis=0), shape.max(axis=0)) for shape in self.shapes], (-1, 2, 2))


def as_address(png: bytes) -> str:
    return f"data:image/png;base64,{b64encode(png).decode()}"


def _encloses(shape: Points) -> bool:
    """Whether it winds around the origin."""
    corners = shape @ (1, 1j)
    return bool(abs(np.angle(np.roll(corners, 1) * corners.conj()).sum()) > np.pi)


@cache
def _stored(atlas: Atlas, view: str) -> dict[str, Any]:
    with brain_asset("surface.npz") as stream, brain_asset(f"{view}.png") as image:
        arrays = np.load(stream)
        own = {
            part: arrays[f"{view} {atlas.name} {part}"] for part in ("steps", "lengths", "parcels", "anchors")
        }
        return own | {
            "outline": arrays[f"{view} outline"],
            "extent": arrays["extent"],
            "shading": image.read(),
        }


def surface_scene(atlas: Atlas, parcels: Parcels, hemisphere: str) -> Scene:
    """A node's point lies where its parcel has the most room."""
    node_of = np.full(atlas.size, -1)
    node_of[parcels[parcels >= 0]] = np.flatnonzero(parcels >= 0)
    sides = list(_MARKS) if hemisphere == "both" else [hemisphere]
    points, room = np.full((len(parcels), 2), np.nan), np.zeros(len(parcels))
    shapes, nodes, outlines, shadings = [], [], [], []
    for view, middle in _MIDDLES.items():
        if not view.startswith(tuple(sides)):
            continue
        stored = _stored(atlas, view)
        borders = np.split(_UNIT * stored["steps"].cumsum(axis=0) + middle, stored["lengths"].cumsum()[:-1])
        for border, parcel in zip(borders, stored["parcels"], strict=True):
            if (node := node_of[parcel]) >= 0:
                shapes.append(border)
                nodes.append(node)
                *anchor, radius = _UNIT * stored["anchors"][parcel]
                if radius > room[node]:
                    points[node], room[node] = np.add(anchor, middle), radius
        outlines.append(_UNIT * np.vstack([stored["outline"], stored["outline"][:1]]) + middle)
        (left, right), (bottom, top) = (np.outer(stored["extent"], (-_UNIT / 2, _UNIT / 2)).T + middle).T
        shadings.append((Bounds(left, right, bottom, top), stored["shading"]))
    return Scene(
        f"surface {hemisphere}",
        points,
        outlines,
        "".join(side[0].upper() for side in sides),
        mark_points=np.array([_MARKS[side] for side in sides], float),
        surface=Surface(shapes, np.array(nodes, np.intp), shadings),
    )
