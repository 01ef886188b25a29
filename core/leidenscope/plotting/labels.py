"""Choosing which nodes get a text label, and where, so that no two labels overlap.

Lengths are in screen pixels, unless they are said to be in the scene's units.
"""

import unicodedata
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .scene import Bounds, Points

FONT_SIZE = 11
_HEIGHT, _PADDING = 15, 3
_MAX_CHARACTERS = 26
_CANDIDATES_PER_LABEL = 12  # how many nodes are tried for each label that is wanted
_ABOVE, _BELOW = 1, -1

Boxes = NDArray[np.float64]  # a row for each box: the x and y of its middle, and half its width and height
NO_BOXES: Boxes = np.zeros((0, 4))


class PlacedLabels(NamedTuple):
    """The labels of a picture: their texts, and the middle of each text in the scene's units."""

    texts: list[str]
    positions: Points


NO_LABELS = PlacedLabels([], np.zeros((0, 2)))


def shortened(text: str, longest: int = _MAX_CHARACTERS) -> str:
    """Return the text on one line, cut off with "…" if it has more than `longest` characters."""
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def text_width(text: str) -> float:
    """Return a width that the text does not exceed in any of the fonts that browsers and figures use."""

    def width_in_ems(letter: str) -> float:
        if letter in "iljtfr.,:;|!'() I-":
            return 0.42
        if letter in "mwMW@%…" or unicodedata.east_asian_width(letter) in "WF":
            return 1.05
        return 0.8 if letter.isupper() or not letter.isalnum() else 0.65

    return FONT_SIZE * sum(map(width_in_ems, text))


def room_for_label(name: str, point: Points, radius: float, view: Bounds, pixel_size: float) -> Boxes:
    """Return a box that holds a node's dot and its label, on whichever side of the dot that goes."""
    x, y = (point - (view.left, view.bottom)) / pixel_size
    half_width = text_width(shortened(name)) / 2 + _PADDING
    x = min(max(x, half_width), view.width / pixel_size - half_width)
    return np.array([(x, y, half_width, radius + _HEIGHT + 1)])


def place_labels(
    points: Points,
    names: NDArray[np.object_],
    ranked: NDArray[np.intp],
    radii: NDArray[np.float64],
    view: Bounds,
    pixel_size: float,
    max_labels: int,
    taken: Boxes = NO_BOXES,
) -> PlacedLabels:
    """Label the most important nodes in view, each above its dot or else below it.

    A node is passed over if its label would cover another label, or the dot of a node that has one.

    Args:
        points: The point of each node, in the scene's units.
        names: The name of each node.
        ranked: The nodes that may get a label, the most important first.
        radii: The radius of each node's dot.
        view: The part of the scene that is in view.
        pixel_size: The width of a pixel, in the scene's units.
        max_labels: How many labels to place, if there is room.
        taken: Boxes that no label may cover, measured from the lower left corner of the view.
    """
    on_screen = (points - (view.left, view.bottom)) / pixel_size
    width, height = (view.right - view.left) / pixel_size, (view.top - view.bottom) / pixel_size
    in_view = np.asarray(((on_screen >= 0) & (on_screen <= (width, height))).all(axis=1))
    texts: list[str] = []
    boxes: list[tuple[float, float, float]] = []  # the x and y of each label's middle, and half its width
    dots: list[tuple[float, float, float]] = []  # the x, y and radius of each labelled node

    taken_boxes = taken.tolist()

    def meets_taken_box(x: float, y: float, half_width: float, half_height: float) -> bool:
        return any(
            abs(x - box_x) < half_width + across and abs(y - box_y) < half_height + up
            for box_x, box_y, across, up in taken_boxes
        )

    def is_under_a_label(x: float, y: float) -> bool:
        return meets_taken_box(x, y, 0, 0) or any(
            abs(x - box_x) < half and abs(y - box_y) < _HEIGHT / 2 for box_x, box_y, half in boxes
        )

    def has_room(x: float, y: float, half_width: float) -> bool:
        is_on_screen = _HEIGHT / 2 <= y <= height - _HEIGHT / 2 and 2 * half_width <= width
        avoids_labels = all(
            abs(x - box_x) >= half_width + half or abs(y - box_y) >= _HEIGHT for box_x, box_y, half in boxes
        )
        avoids_dots = all(
            abs(x - dot_x) >= half_width + radius or abs(y - dot_y) >= _HEIGHT / 2 + radius
            for dot_x, dot_y, radius in dots
        )
        return (
            is_on_screen
            and avoids_labels
            and avoids_dots
            and not meets_taken_box(x, y, half_width, _HEIGHT / 2)
        )

    for node in ranked[in_view[ranked]][: _CANDIDATES_PER_LABEL * max_labels].tolist():
        node_x, node_y = on_screen[node].tolist()
        if is_under_a_label(node_x, node_y):
            continue
        text = shortened(names[node])
        half_width = text_width(text) / 2 + _PADDING
        x = min(max(node_x, half_width), width - half_width)  # near a border, the label slides inwards
        for side in (_ABOVE, _BELOW):
            y = node_y + side * (radii[node] + _HEIGHT / 2)
            if has_room(x, y, half_width):
                texts.append(text)
                boxes.append((x, y, half_width))
                dots.append((node_x, node_y, radii[node]))
                break
        if len(texts) == max_labels:
            break
    return PlacedLabels(texts, np.reshape(boxes, (-1, 3))[:, :2] * pixel_size + (view.left, view.bottom))
