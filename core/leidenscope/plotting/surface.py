"""The layout "surface": the parcels of an atlas on the inflated cortex.

Each hemisphere is seen from the outside (lateral) and from the inside (medial). `assets/building` has traced
the parcels of these four views as flat polygons, and has made an image of each view's shading. Nothing is
rendered in three dimensions here, so a new partition only changes the colours of the polygons.
"""

from base64 import b64encode
from functools import cache
from typing import Any

import numpy as np

from ..atlases.catalogue import Atlas, ParcelRows, open_brain_asset
from .scene import Bounds, Scene, Surface

WALL_COLOR = "#d3d6da"  # of the medial wall, and wherever else there is no parcel
BORDER_COLOR = "#00000040"
_STORED_UNIT = 0.01  # the stored lengths are whole hundredths of a millimetre
# Where the middle of each view goes in the scene, and each hemisphere's letter, in millimetres.
_VIEW_CENTRES = {
    "left-lateral": (-94, 65),
    "right-lateral": (94, 65),
    "left-medial": (-94, -65),
    "right-medial": (94, -65),
}
_LETTER_POSITIONS = {"left": (-172, 118), "right": (172, 118)}


def png_data_url(png: bytes) -> str:
    """Return a URL that holds the image itself, so that a page can show it without a request."""
    return f"data:image/png;base64,{b64encode(png).decode()}"


@cache
def _load_view(atlas: Atlas, view: str) -> dict[str, Any]:
    """Return what is stored for one view of an atlas.

    - "steps": the corners of all polygons in a row, each as its difference from the one before.
    - "lengths" and "parcels": each polygon's number of corners, and its parcel.
    - "anchors": for each parcel, the centre and the radius of the largest circle inside it.
    - "outline": the border of the hemisphere.
    - "shading" and "extent": a PNG image, and its width and height.
    """
    with open_brain_asset("surface.npz") as stream, open_brain_asset(f"{view}.png") as image:
        arrays = np.load(stream)
        of_atlas = {
            part: arrays[f"{view} {atlas.name} {part}"] for part in ("steps", "lengths", "parcels", "anchors")
        }
        return of_atlas | {
            "outline": arrays[f"{view} outline"],
            "extent": arrays["extent"],
            "shading": image.read(),
        }


def surface_scene(atlas: Atlas, parcels: ParcelRows, hemisphere: str) -> Scene:
    """Return the scene in which each node is drawn as its parcel of the atlas.

    A node's point, where its label goes, lies where its parcel has the most room in any of the views.
    """
    node_of_parcel = np.full(atlas.size, -1)
    node_of_parcel[parcels[parcels >= 0]] = np.flatnonzero(parcels >= 0)
    sides = ["left", "right"] if hemisphere == "both" else [hemisphere]
    points, largest_radius = np.full((len(parcels), 2), np.nan), np.zeros(len(parcels))
    shapes, nodes, outlines, shadings = [], [], [], []
    for view, centre in _VIEW_CENTRES.items():
        if not view.startswith(tuple(sides)):
            continue
        stored = _load_view(atlas, view)
        corners = _STORED_UNIT * stored["steps"].cumsum(axis=0) + centre
        polygons = np.split(corners, stored["lengths"].cumsum()[:-1])
        for polygon, parcel in zip(polygons, stored["parcels"], strict=True):
            if (node := node_of_parcel[parcel]) >= 0:
                shapes.append(polygon)
                nodes.append(node)
                *anchor, radius = _STORED_UNIT * stored["anchors"][parcel]
                if radius > largest_radius[node]:
                    points[node], largest_radius[node] = np.add(anchor, centre), radius
        closed_outline = np.vstack([stored["outline"], stored["outline"][:1]])
        outlines.append(_STORED_UNIT * closed_outline + centre)
        half_extent = stored["extent"] * (_STORED_UNIT / 2)
        (left, bottom), (right, top) = centre - half_extent, centre + half_extent
        shadings.append((Bounds(left, right, bottom, top), stored["shading"]))
    return Scene(
        f"surface {hemisphere}",
        points,
        outlines,
        direction_letters="".join(side[0].upper() for side in sides),
        fixed_letter_positions=np.array([_LETTER_POSITIONS[side] for side in sides], float),
        surface=Surface(shapes, np.array(nodes, np.intp), shadings),
    )
