"""Writing the example networks `brain` and `subject`."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse.csgraph import minimum_spanning_tree

from .atlases import parcel_table, with_names
from .source_data import SourceData

STRONGEST_SHARE = 0.1


def strongest_edges(connectivity: NDArray[np.float64]) -> pd.DataFrame:
    """Return the strongest pairs as edges, with a maximum spanning tree to keep the network connected."""
    upper = ~np.tri(len(connectivity), dtype=bool)
    strong = upper & (connectivity >= np.quantile(connectivity[upper], 1 - STRONGEST_SHARE))
    tree = minimum_spanning_tree(np.where(upper, connectivity.max() + 1 - connectivity, 0))
    return pd.DataFrame(np.argwhere(strong | (tree.toarray() > 0)) + 1, columns=["source", "target"])


def write_examples(source_data: SourceData, folder: Path) -> None:
    """Write `edges.csv` and `nodes.csv` for `brain`, and `subject.npy`."""
    edges = strongest_edges(source_data.matrix("main_group/schaefer_400_mean_connectivity_matrix"))
    edges.to_csv(folder / "edges.csv", index=False)
    with_names(parcel_table(source_data, source_data.parcels["schaefer400"])).to_csv(folder / "nodes.csv")
    subject = source_data.matrix("individual/HCP_124624_maximum_schaefer_300")
    thousandths = np.round(1000 * subject[np.triu_indices(len(subject), 1)])
    np.save(folder / "subject.npy", thousandths.astype(np.int16))
