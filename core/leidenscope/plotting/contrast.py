"""Choosing colours from a palette so that neighbouring communities are easy to tell apart.

Distances between colours are measured in Oklab, a colour space in which equal distances look about equally
large. Black is at 1 from white.
"""

from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..partition import Labels

UNCHOSEN = -1  # in place of a colour's position in the palette

# Oklab's two matrices: from linear RGB to the responses of the eye's cones, and from their cube roots to Lab.
_TO_CONES = (
    (0.4122214708, 0.5363325363, 0.0514459929),
    (0.2119034982, 0.6806995451, 0.1073969566),
    (0.0883024619, 0.2817188376, 0.6299787005),
)
_TO_LAB = (
    (0.2104542553, 0.7936177850, -0.0040720468),
    (1.9779984951, -2.4285922050, 0.4505937099),
    (0.0259040371, 0.7827717662, -0.8086757660),
)
_TO_LUMINANCE = (0.2126, 0.7152, 0.0722)  # from linear RGB
_MAX_LUMINANCE = 0.52  # a contrast of 1.8 to 1 with white, which the yellow of the first colours just has
_CLEAR_DISTANCE = 0.22  # from here on, two colours do not clash at all. Sky blue is about this far from pink
# What a likeness to any other community's colour costs, beside 1 for a likeness to the closest neighbour's.
_COST_OF_DISTANT_LIKENESS = 0.05
_COST_OF_LATER_COLOR = 0.03  # for a colour that is not among the preferred ones
_TIE_BREAK = 1e-6  # for each position in the palette
MAX_WITH_OWN_COLOR = 100  # more communities may share a colour, which leaves a choice for the last of them
_MAX_CHOSEN_WITH_CARE = 2000  # smaller communities than these are specks, and take the colours in turn


def color_distances(first: NDArray[np.uint8], second: NDArray[np.uint8]) -> NDArray[np.float64]:
    """Return the distance of each colour in `first` from each in `second`. Both have rows of RGB."""
    return np.asarray(np.linalg.norm(_to_oklab(first)[:, None] - _to_oklab(second), axis=2))


def _to_linear(rgb: NDArray[np.uint8]) -> NDArray[np.float64]:
    """Undo sRGB's curve, which gives the amounts of red, green and blue light from 0 to 1."""
    shares = rgb / 255
    return np.where(shares <= 0.04045, shares / 12.92, ((shares + 0.055) / 1.055) ** 2.4)


def _to_oklab(rgb: NDArray[np.uint8]) -> NDArray[np.float64]:
    return np.asarray(np.cbrt(_to_linear(rgb) @ np.transpose(_TO_CONES)) @ np.transpose(_TO_LAB))


class PaletteLooks(NamedTuple):
    """How the colours of a palette look.

    Attributes:
        likeness: How alike each two of them are: 1 if the same, and 0 if clearly different.
        is_pale: Whether each is hard to see on white. Such a colour is never chosen. It stays in the palette
            because saved work refers to colours by their positions.
    """

    likeness: NDArray[np.float64]
    is_pale: NDArray[np.bool_]

    @staticmethod
    def of(rgb: NDArray[np.uint8]) -> "PaletteLooks":
        likeness = np.square(np.maximum(1 - color_distances(rgb, rgb) / _CLEAR_DISTANCE, 0))
        return PaletteLooks(likeness, _to_linear(rgb) @ _TO_LUMINANCE > _MAX_LUMINANCE)


def choose_colors(
    given: Labels, closeness: Any, looks: PaletteLooks, n_preferred: int, avoided: Labels
) -> Labels:
    """Give a colour to each community that has none, the largest first, and return the colours of all.

    Each takes the colour that looks least like those of its neighbours so far. Colours are positions in the
    palette.

    Args:
        given: Each community's colour, or `UNCHOSEN`. The given ones do not change.
        closeness: The sparse matrix of how close each two communities are.
        looks: How the colours of the palette look.
        n_preferred: How many of the first colours are preferred. If they are enough, no others are used.
        avoided: Colours that stand for something else, and so count as being in use.
    """
    colors, new = given.copy(), np.flatnonzero(given == UNCHOSEN)
    likeness, positions = looks.likeness, np.arange(len(looks.likeness))
    in_use = np.isin(positions, [*given, *avoided])
    base_costs = np.where(looks.is_pale, np.inf, _TIE_BREAK * positions)
    are_preferred_enough = len(new) <= np.count_nonzero(~in_use[:n_preferred])
    is_few = are_preferred_enough and len(given) <= n_preferred
    base_costs[n_preferred:] += np.inf if is_few else _COST_OF_LATER_COLOR
    must_differ = len(new) + np.count_nonzero(in_use) <= MAX_WITH_OWN_COLOR
    likeness_to_used = likeness[in_use].max(axis=0, initial=0)
    n_uses = np.bincount(given[given != UNCHOSEN], minlength=len(positions)) + in_use

    for community in new[:_MAX_CHOSEN_WITH_CARE].tolist():
        row = slice(closeness.indptr[community], closeness.indptr[community + 1])
        around = colors[closeness.indices[row]]
        is_colored = around != UNCHOSEN
        costs = closeness.data[row][is_colored] @ likeness[around[is_colored]] + base_costs
        if not is_few:
            costs += _COST_OF_DISTANT_LIKENESS * (likeness_to_used + n_uses / (n_uses.max() + 1))
        if must_differ:
            costs[n_uses > 0] = np.inf
        colors[community] = color = costs.argmin()
        n_uses[color] += 1
        likeness_to_used = np.maximum(likeness_to_used, likeness[color])
    specks = new[_MAX_CHOSEN_WITH_CARE:]
    colors[specks] = np.resize(positions[~looks.is_pale], len(specks))
    if is_few:
        _swap_while_better(colors, new, closeness.toarray(), likeness)
    return colors


def _swap_while_better(
    colors: Labels, movable: NDArray[np.intp], closeness: NDArray[np.float64], likeness: NDArray[np.float64]
) -> None:
    """Let pairs of communities exchange colours for as long as that helps.

    Among few colours, the last community to choose has to take what is left, however badly it fits.
    """

    def clash(chosen: Labels) -> float:
        return float((closeness * likeness[np.ix_(chosen, chosen)]).sum())

    has_improved = True
    while has_improved:
        has_improved = False
        for first, second in combinations(movable.tolist(), 2):
            swapped = colors.copy()
            swapped[[first, second]] = colors[[second, first]]
            if clash(swapped) < clash(colors) - _TIE_BREAK:
                colors[:], has_improved = swapped, True
