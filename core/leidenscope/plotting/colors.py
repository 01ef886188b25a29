"""Colours that stay with their communities as a partition changes."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..partition import Partition, overlaps

Labels = NDArray[np.int64]

UNASSIGNED_COLOR = "#9aa0a6"
SIGN_COLORS = {"Positive": "#d6372e", "Negative": "#2166e0"}
# Okabe and Ito's set, with its yellow darkened to show on white, and then three of Paul Tol's.
_FIRST_COLORS = (
    "#0a7cbf", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#cfc02a",
    "#aa4499", "#999933", "#44aa99",
)  # fmt: skip


@cache
def palette() -> NDArray[np.str_]:
    """After the first colours, those of Glasbey's that show on both white and black."""
    import colorcet

    more = np.array(colorcet.b_glasbey_bw_minc_20)
    brightness = to_rgb(more) @ [0.3, 0.59, 0.11]
    return np.array([*_FIRST_COLORS, *more[(brightness > 80) & (brightness < 190)]])


def to_rgb(colors: NDArray[np.str_]) -> NDArray[np.uint8]:
    return np.frombuffer(bytes.fromhex("".join(colors).replace("#", "")), np.uint8).reshape(-1, 3)


@cache
def _viridis() -> NDArray[np.str_]:
    from matplotlib import colormaps

    return np.array(
        [f"#{bytes(rgba[:3]).hex()}" for rgba in colormaps["viridis"](np.arange(256), bytes=True)]
    )


def ramp(shares: NDArray[np.float64]) -> NDArray[np.str_]:
    """Colours for values from 0 to 1, from dark blue to yellow."""
    steps = _viridis()[40:248]
    return steps.take(np.round(np.clip(np.nan_to_num(shares), 0, 1) * (len(steps) - 1)).astype(int))


@dataclass(frozen=True, eq=False)
class Coloring:
    """A partition whose communities each hold a `slot`: their place in the palette."""

    partition: Partition
    slots: Labels

    @staticmethod
    def like(
        partition: Partition, earlier: "Coloring | None" = None, fixed: Mapping[int, int] | None = None
    ) -> "Coloring":
        """Each community takes its `fixed` slot, that of the earlier one it overlaps most, or a free one."""
        slots, taken = np.full(len(partition.sizes), -1), set()
        for community, slot in (fixed or {}).items():
            if slot not in taken:
                slots[community] = slot
                taken.add(slot)
        if earlier is not None:
            new, old, _ = overlaps(partition.labels, earlier.partition.labels)
            for community, slot in zip(new.tolist(), earlier.slots[old].tolist(), strict=True):
                # A slot far down the palette is given up once the first colours are enough.
                wanted = slot < max(len(slots), len(_FIRST_COLORS)) or len(slots) > len(_FIRST_COLORS)
                if slot not in taken and slots[community] < 0 and wanted:
                    slots[community] = slot
                    taken.add(slot)
        slots[slots < 0] = np.setdiff1d(np.arange(2 * len(slots)), slots)[: np.count_nonzero(slots < 0)]
        return Coloring(partition, slots)

    @property
    def colors(self) -> NDArray[np.str_]:
        return palette()[self.slots % len(palette())]

    @cached_property
    def roles(self) -> pd.DataFrame:
        return self.partition.roles()
