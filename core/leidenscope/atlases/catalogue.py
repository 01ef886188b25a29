"""The atlases that are bundled."""

from dataclasses import dataclass
from functools import cached_property
from importlib import resources
from typing import IO, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

AtlasName = Literal[
    "schaefer100", "schaefer200", "schaefer300", "schaefer400", "schaefer1000",
    "glasser360", "glasser360-right-first",
]  # fmt: skip
Parcels = NDArray[np.intp]  # each node's row in an atlas, or -1

RIGHT_FIRST = "-right-first"
AXES = ["x", "y", "z"]
LEAST_SHARE = 0.45  # of an atlas's parcels, so that one hemisphere is enough


def brain_asset(name: str) -> IO[bytes]:
    return (resources.files("leidenscope_assets") / "brain" / name).open("rb")


@dataclass(frozen=True)
class Atlas:
    family: Literal["Schaefer", "Glasser"]
    size: int

    @property
    def name(self) -> str:
        return f"{self.family.lower()}{self.size}"

    @property
    def title(self) -> str:
        return f"{self.family} {self.size}"

    @property
    def column(self) -> str:
        """The node column that gives each node's parcel by its number."""
        return f"{self.name}_parcel"

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each parcel's label, yeo7, hemisphere and centroid, the left hemisphere first."""
        with brain_asset(f"{self.name}.csv") as stream:
            return pd.read_csv(stream, index_col="id")

    @cached_property
    def centroids(self) -> NDArray[np.float64]:
        return self.table[AXES].to_numpy(float)

    def on_vertices(self) -> NDArray[np.uint16]:
        """The parcel number of each vertex of the 32k fs_LR mesh; 0 on the medial wall."""
        with brain_asset("vertices.npz") as stream:
            return np.asarray(np.load(stream)[self.name])


_ALL = (*(Atlas("Schaefer", size) for size in (100, 200, 300, 400, 1000)), Atlas("Glasser", 360))
ATLASES = {atlas.name: atlas for atlas in _ALL}


def plausible_atlases(n_nodes: int) -> list[Atlas]:
    """A network may lack some of an atlas's parcels, or have subcortical ones besides."""
    return [atlas for atlas in _ALL if LEAST_SHARE * atlas.size <= n_nodes <= 3 * atlas.size]


def coordinates_of(nodes: pd.DataFrame) -> NDArray[np.float64] | None:
    numbers = nodes.select_dtypes("number")
    return numbers[AXES].to_numpy(float, na_value=np.nan) if set(AXES) <= set(numbers.columns) else None


def placed_on(nodes: pd.DataFrame) -> tuple[Atlas, Parcels] | None:
    """The atlas whose very centroids these nodes have.

    Coordinates survive every export and workspace, so no other mark of an atlas is needed.
    """
    if (points := coordinates_of(nodes)) is None:
        return None
    for atlas in plausible_atlases(len(nodes)):
        rows = {tuple(point): row for row, point in enumerate(atlas.centroids.round(2).tolist())}
        parcels = np.array([rows.get(tuple(point), -1) for point in points.round(2).tolist()])
        found = parcels[parcels >= 0]
        if len(np.unique(found)) == len(found) >= LEAST_SHARE * atlas.size:
            return atlas, parcels
    return None
