"""The networks `brain` and `subject`."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse.csgraph import minimum_spanning_tree

from .atlases import parcel_table, with_names
from .wheels import Wheels

STRONGEST_SHARE = 0.1


def strongest_edges(connectivity: NDArray[np.float64]) -> pd.DataFrame:
    """The strongest pairs, and a maximum spanning tree to keep the network connected."""
    upper = ~np.tri(len(connectivity), dtype=bool)
    strong = upper & (connectivity >= np.quantile(connectivity[upper], 1 - STRONGEST_SHARE))
    tree = minimum_spanning_tree(np.where(upper, connectivity.max() + 1 - connectivity, 0))
    return pd.DataFrame(np.argwhere(strong | (tree.toarray() > 0)) + 1, columns=["source", "target"])


def write_examples(wheels: Wheels, folder: Path) -> None:
    edges = strongest_edges(wheels.matrix("main_group/schaefer_400_mean_connectivity_matrix"))
    edges.to_csv(folder / "edges.csv", index=False)
    with_names(parcel_table(wheels, wheels.parcels["schaefer400"])).to_csv(folder / "nodes.csv")
    subject = wheels.matrix("individual/HCP_124624_maximum_schaefer_300")
    thousandths = np.round(1000 * subject[np.triu_indices(len(subject), 1)])
    np.save(folder / "subject.npy", thousandths.astype(np.int16))
