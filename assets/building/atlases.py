"""Writing each atlas's table of parcels, and the parcel of every vertex."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .source_data import SourceData

YEO_NETWORKS = (
    "Visual",
    "Somatomotor",
    "Dorsal attention",
    "Ventral attention",
    "Limbic",
    "Frontoparietal",
    "Default",
)
# How many parcels each network has, left and then right, in the tables of Schaefer et al.
SCHAEFER_PARCEL_COUNTS = {
    "schaefer100": (9, 6, 8, 7, 3, 4, 13, 8, 8, 7, 5, 2, 9, 11),
    "schaefer200": (14, 16, 13, 11, 6, 13, 27, 15, 19, 13, 11, 6, 17, 19),
    "schaefer300": (24, 29, 16, 16, 10, 17, 38, 23, 28, 18, 18, 10, 23, 30),
    "schaefer400": (31, 37, 23, 22, 13, 22, 52, 30, 40, 23, 25, 13, 30, 39),
    "schaefer1000": (81, 91, 61, 55, 29, 57, 126, 81, 103, 61, 66, 31, 70, 86),
}
# The finest atlas ends with two frontoparietal parcels, and one parcel has no vertex on this mesh.
LAST_OF_1000 = ["Frontoparietal"] * 2
OFF_THE_MESH = {"schaefer1000": {533: (5.0, -62.0, 6.0)}}


def parcel_table(source_data: SourceData, parcels: NDArray[np.int64]) -> pd.DataFrame:
    """Return each parcel's centroid, and the Yeo network that covers most of it."""
    vertices = pd.DataFrame(source_data.points, columns=list("xyz")).assign(id=parcels, yeo=source_data.yeo)
    vertices = vertices.query("id > 0")
    table = vertices.groupby("id")[list("xyz")].mean().round(1)
    majority = vertices.query("yeo > 0").groupby("id")["yeo"].agg(lambda labels: labels.mode()[0])
    table.insert(0, "yeo7", majority.map(lambda label: YEO_NETWORKS[label - 1]))
    return table


def with_names(table: pd.DataFrame) -> pd.DataFrame:
    """Add the columns `hemisphere` and `label` to a table of parcels. A label is like "L Visual 3"."""
    table.insert(1, "hemisphere", np.where(table["x"] < 0, "left", "right"))
    number = table.groupby(["hemisphere", "yeo7"]).cumcount() + 1
    side = table["hemisphere"].str[0].str.upper()
    table.insert(0, "label", side + " " + table["yeo7"] + " " + number.astype(str))
    return table


def write_atlases(source_data: SourceData, folder: Path) -> None:
    """Write a CSV file for each atlas, and `vertices.npz`."""
    for name, parcels in source_data.parcels.items():
        table = parcel_table(source_data, parcels)
        for parcel, centroid in OFF_THE_MESH.get(name, {}).items():
            table.loc[parcel] = (None, *centroid)
        table = table.sort_index()
        if name in SCHAEFER_PARCEL_COUNTS:
            published = [*np.repeat(YEO_NETWORKS * 2, SCHAEFER_PARCEL_COUNTS[name])]
            if name == "schaefer1000":
                published += LAST_OF_1000
            assert (table["yeo7"] == published).mean() > 0.9, f"{name} is not in 7-network order"
            table = with_names(table.assign(yeo7=published))
        else:
            table = with_names(table).assign(label=source_data.glasser_names)
        table.to_csv(folder / f"{name}.csv")
    vertices = {name: parcels.astype(np.uint16) for name, parcels in source_data.parcels.items()}
    np.savez_compressed(folder / "vertices.npz", **vertices)
