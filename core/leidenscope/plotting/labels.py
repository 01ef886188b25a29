"""Which nodes get a label, and where, so that no two overlap. All lengths are in pixels of the screen."""

import unicodedata
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .scene import Bounds, Points

FONT_SIZE = 11
_HEIGHT, _PADDING = 15, 3
_LONGEST = 26  # characters
_TRIES = 12  # nodes for each label that is wanted


class Labels(NamedTuple):
    """`places` are the middles of the texts, in the scene's units."""

    texts: list[str]
    places: Points


NO_LABELS = Labels([], np.zeros((0, 2)))


def shortened(text: str, longest: int = _LONGEST) -> str:
    text = "".join(letter if letter.isprintable() else " " for letter in text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def text_width(text: str) -> float:
    """No less than in any of the fonts that browsers and figures use."""

    def ems(letter: str) -> float:
        if letter in "iljtfr.,:;|!'() I-":
            return 0.42
        if letter in "mwMW@%…" or unicodedata.east_asian_width(letter) in "WF":
            return 1.05
        return 0.8 if letter.isupper() or not letter.isalnum() else 0.65

    return FONT_SIZE * sum(map(ems, text))


def place_labels(
    points: Points,
    names: NDArray[np.object_],
    ranked: NDArray[np.intp],
    radii: NDArray[np.float64],
    view: Bounds,
    pixel: float,
    most: int,
) -> Labels:
    """`ranked` are the nodes that may get one, the most important first. Labels go above or below."""
    on_screen = (points - (view.left, view.bottom)) / pixel
    width, height = (view.right - view.left) / pixel, (view.top - view.bottom) / pixel
    in_view = np.asarray(((on_screen >= 0) & (on_screen <= (width, height))).all(axis=1))
    texts: list[str] = []
    boxes: list[tuple[float, float, float]] = []  # the middle, and half the width
    dots: list[tuple[float, ...]] = []  # of the labelled nodes, which stay in sight
    for node in ranked[in_view[ranked]][: _TRIES * most].tolist():
        if any(
            abs(on_screen[node, 0] - a) < other and abs(on_screen[node, 1] - b) < _HEIGHT / 2
            for a, b, other in boxes
        ):
            continue  # a label covers it
        text = shortened(names[node])
        half = text_width(text) / 2 + _PADDING
        x = min(max(on_screen[node, 0], half), width - half)
        for side in (1, -1):
            y = on_screen[node, 1] + side * (radii[node] + _HEIGHT / 2)
            is_free = all(abs(x - a) >= half + other or abs(y - b) >= _HEIGHT for a, b, other in boxes)
            is_free &= all(
                abs(x - a) >= half + size or abs(y - b) >= _HEIGHT / 2 + size for a, b, size in dots
            )
            if is_free and _HEIGHT / 2 <= y <= height - _HEIGHT / 2 and 2 * half <= width:
                texts.append(text)
                boxes.append((x, y, half))
                dots.append((*on_screen[node], radii[node]))
                break
        if len(texts) == most:
            break
    return Labels(texts, np.reshape(boxes, (-1, 3))[:, :2] * pixel + (view.left, view.bottom))
