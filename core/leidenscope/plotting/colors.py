"""The palette, and the way in which communities keep their colours as a partition changes.

A community's *slot* is the position of its colour in the palette. Its label cannot serve for that, because
labels are numbered by size: two communities would exchange colours whenever one outgrew the other.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..partition import Labels, Partition, overlaps

UNASSIGNED_COLOR = "#9aa0a6"
SIGN_COLORS = {"Positive": "#d6372e", "Negative": "#2166e0"}
# Okabe and Ito's set, with its yellow darkened to show on white, and then three of Paul Tol's.
_FIRST_COLORS = (
    "#0a7cbf", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#cfc02a",
    "#aa4499", "#999933", "#44aa99",
)  # fmt: skip
_LUMA_WEIGHTS = (0.3, 0.59, 0.11)  # how much red, green and blue add to the brightness that the eye sees
_MIN_BRIGHTNESS, _MAX_BRIGHTNESS = 80, 190  # out of 255
_RAMP_STEPS = slice(40, 248)  # the 256 steps of viridis without the darkest and the lightest


@cache
def palette() -> NDArray[np.str_]:
    """Return the colour of each slot: ten chosen ones, then those of Glasbey that show on white and black."""
    import colorcet

    glasbey = np.array(colorcet.b_glasbey_bw_minc_20)
    brightness = to_rgb(glasbey) @ _LUMA_WEIGHTS
    is_legible = (brightness > _MIN_BRIGHTNESS) & (brightness < _MAX_BRIGHTNESS)
    return np.array([*_FIRST_COLORS, *glasbey[is_legible]])


def to_rgb(colors: NDArray[np.str_]) -> NDArray[np.uint8]:
    """Turn colours such as "#0a7cbf" into rows of red, green and blue, each from 0 to 255."""
    return np.frombuffer(bytes.fromhex("".join(colors).replace("#", "")), np.uint8).reshape(-1, 3)


@cache
def _viridis() -> NDArray[np.str_]:
    from matplotlib import colormaps

    steps = colormaps["viridis"](np.arange(256), bytes=True)
    return np.array([f"#{bytes(rgba[:3]).hex()}" for rgba in steps])


def color_ramp(shares: NDArray[np.float64]) -> NDArray[np.str_]:
    """Return a colour for each value, from dark blue for 0 to yellow for 1."""
    steps = _viridis()[_RAMP_STEPS]
    return steps.take(np.round(np.clip(np.nan_to_num(shares), 0, 1) * (len(steps) - 1)).astype(int))


@dataclass(frozen=True, eq=False)
class Coloring:
    """A partition with a colour for each of its communities.

    Attributes:
        partition: The partition.
        slots: For each community, the position of its colour in the palette. No two communities share a
            slot, so a slot also identifies a community from one result to the next.
    """

    partition: Partition
    slots: Labels

    @staticmethod
    def for_partition(
        partition: Partition, earlier: "Coloring | None" = None, fixed: Mapping[int, int] | None = None
    ) -> "Coloring":
        """Colour a partition so that it looks as much like the `earlier` colouring as it can.

        A community takes the slot that `fixed` has for it, or else that of the earlier community that it
        overlaps most, or else the first free one. So when a blue community splits, its larger part stays blue
        and the smaller one gets a new colour.
        """
        n_communities = len(partition.sizes)
        slots, taken = np.full(n_communities, -1), set()
        for community, slot in (fixed or {}).items():
            if slot not in taken:
                slots[community] = slot
                taken.add(slot)
        if earlier is not None:
            new, old, _ = overlaps(partition.labels, earlier.partition.labels)
            for community, slot in zip(new.tolist(), earlier.slots[old].tolist(), strict=True):
                # A slot far down the palette is given up once the first colours are enough.
                is_worth_keeping = slot < len(_FIRST_COLORS) or n_communities > len(_FIRST_COLORS)
                if slot not in taken and slots[community] < 0 and is_worth_keeping:
                    slots[community] = slot
                    taken.add(slot)
        free_slots = np.setdiff1d(np.arange(2 * n_communities), slots)
        slots[slots < 0] = free_slots[: np.count_nonzero(slots < 0)]
        return Coloring(partition, slots)

    @property
    def colors(self) -> NDArray[np.str_]:
        """The colour of each community. Colours repeat once the palette runs out."""
        return palette()[self.slots % len(palette())]

    @cached_property
    def roles(self) -> pd.DataFrame:
        """The table of `Partition.roles`, which is computed only once."""
        return self.partition.roles()
