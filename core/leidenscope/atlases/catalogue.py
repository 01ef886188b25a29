"""The bundled atlases, and how to recognise one in a node table."""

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
ParcelRows = NDArray[np.intp]  # for each node, its parcel's row in `Atlas.table` counted from 0, or -1

RIGHT_FIRST = "-right-first"  # ends an atlas's name if the right hemisphere's nodes come first
AXES = ["x", "y", "z"]
# A network must have this share of an atlas's parcels, so one hemisphere is enough.
MIN_PARCEL_SHARE = 0.45
_MAX_NODES_PER_PARCEL = 3


def open_brain_asset(name: str) -> IO[bytes]:
    """Open one of the files of `assets/brain`, which are installed with the library."""
    return (resources.files("leidenscope_assets") / "brain" / name).open("rb")


@dataclass(frozen=True)
class Atlas:
    """A bundled atlas, known by its family and its number of parcels. Its data load on first use."""

    family: Literal["Schaefer", "Glasser"]
    size: int

    @property
    def name(self) -> str:
        """Its name as a value of the option `atlas`, such as "schaefer200"."""
        return f"{self.family.lower()}{self.size}"

    @property
    def title(self) -> str:
        """Its name for people, such as "Schaefer 200"."""
        return f"{self.family} {self.size}"

    @property
    def column(self) -> str:
        """The name of the node column in which a user can give each node's parcel number."""
        return f"{self.name}_parcel"

    @cached_property
    def table(self) -> pd.DataFrame:
        """Each parcel's label, yeo7, hemisphere, x, y and z, by its number from 1. Left comes first."""
        with open_brain_asset(f"{self.name}.csv") as stream:
            return pd.read_csv(stream, index_col="id")

    @cached_property
    def centroids(self) -> NDArray[np.float64]:
        """The middle of each parcel, in MNI millimetres."""
        return self.table[AXES].to_numpy(float)

    def on_vertices(self) -> NDArray[np.uint16]:
        """Return the parcel number of each vertex of the 32k fs_LR mesh, which is 0 on the medial wall."""
        with open_brain_asset("vertices.npz") as stream:
            return np.asarray(np.load(stream)[self.name])


_BUNDLED = (*(Atlas("Schaefer", size) for size in (100, 200, 300, 400, 1000)), Atlas("Glasser", 360))
ATLASES = {atlas.name: atlas for atlas in _BUNDLED}


def plausible_atlases(n_nodes: int) -> list[Atlas]:
    """Return the atlases that a network of this size could have.

    It may lack some of an atlas's parcels, or have subcortical nodes besides.
    """
    return [
        atlas
        for atlas in _BUNDLED
        if MIN_PARCEL_SHARE * atlas.size <= n_nodes <= _MAX_NODES_PER_PARCEL * atlas.size
    ]


def coordinates_of(nodes: pd.DataFrame) -> NDArray[np.float64] | None:
    """Return the numeric columns x, y and z of a node table, or None if it lacks any of them."""
    numbers = nodes.select_dtypes("number")
    return numbers[AXES].to_numpy(float, na_value=np.nan) if set(AXES) <= set(numbers.columns) else None


def atlas_and_parcels(nodes: pd.DataFrame) -> tuple[Atlas, ParcelRows] | None:
    """Return the atlas whose exact centroids these nodes have, and each node's parcel, or else None.

    Coordinates survive every export and workspace, so no other mark of an atlas is needed.
    """
    if (points := coordinates_of(nodes)) is None:
        return None
    for atlas in plausible_atlases(len(nodes)):
        rows = {tuple(point): row for row, point in enumerate(atlas.centroids.round(2).tolist())}
        parcels = np.array([rows.get(tuple(point), -1) for point in points.round(2).tolist()])
        found = parcels[parcels >= 0]
        if len(np.unique(found)) == len(found) >= MIN_PARCEL_SHARE * atlas.size:
            return atlas, parcels
    return None
