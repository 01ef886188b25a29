"""Reads cells that say yes or no, in the many ways that people and programs write them."""

import numpy as np
from numpy.typing import NDArray

from .cells import is_gap
from .grid import TICK, kind_of_word

_YES = frozenset({"yes", "y", "true", "t", "present", "ja", "wahr", "oui", "vrai", "si", "sí", "sim"})
_NO = frozenset({"no", "n", "false", "f", "absent", "nein", "nee", "falsch", "non", "faux", "não"})


def tick_value(cell: str) -> float | None:
    """Return 1 for a tick or a yes, 0 for a no or a gap, and None for any other cell."""
    if cell.casefold() in _YES or kind_of_word(cell) == TICK:
        return 1.0
    return 0.0 if cell.casefold() in _NO or is_gap(cell) else None


def weights_of_ticks(cells: list[str]) -> NDArray[np.float64] | None:
    """Return 1 and 0 for a column of yes and no, or of ticks and blanks. For any other, return None."""
    values = {cell: tick_value(cell) for cell in set(cells)}
    if None in values.values() or not any(values.values()):
        return None
    return np.array([values[cell] for cell in cells], np.float64)
