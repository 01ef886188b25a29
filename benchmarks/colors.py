"""How different the colours of neighbouring communities are, beside colours that are given in order of size.

A community's neighbours are the three to which it has most edges. For a network with coordinates, a second
row takes the three with which it has the longest border, counted among each node's four nearest nodes.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.spatial import KDTree
from tests.color_differences import ALIKE, closest_pairs, differences

import leidenscope as ls
from leidenscope.plotting.colors import Coloring, palette
from leidenscope.plotting.node_info import NodeInfo

from .measuring import BenchmarkRun
from .networks import data_folder_networks, ends_of

COUNTS = (7, 20, 50)  # about how many communities to ask for
MIN_MEAN_SIZE, MAX_EDGES = 4, 100_000
DRAG = (1.5, 1.4, 1.3, 1.2, 1.1, 1)  # the sizes at each step of a drag, as multiples of the last


def measure(run: BenchmarkRun) -> None:
    rows = []
    for name, network in (("brain", ls.load_example("brain")), *data_folder_networks(run)):
        for count in COUNTS:
            if network.n_nodes >= MIN_MEAN_SIZE * count and network.n_edges <= MAX_EDGES:
                rows += [{"network": name, **row} for row in _rows(network, network.n_nodes / count)]
    run.report("colors", rows)


def _rows(network: ls.Network, mean_size: float) -> Iterator[dict[str, Any]]:
    """Compare three colourings of one partition: by size, as a first result, and at the end of a drag."""
    dragged = None
    for factor in DRAG:
        limits = {"min_size": round(0.7 * factor * mean_size), "max_size": round(1.3 * factor * mean_size)}
        partition = ls.detect(network, **limits, effort="quick")
        dragged = Coloring.for_partition(partition, dragged)
    colorings = {
        "by_size": np.resize(palette(), len(partition.sizes)),
        "first": Coloring.for_partition(partition).colors,
        "dragged": dragged.colors,
    }
    node_pairs = {"edges": ends_of(network)}
    if (points := NodeInfo(network.nodes).points) is not None and not np.isnan(points).any():
        nearest = KDTree(points).query(points, 5)[1]
        node_pairs["border"] = np.column_stack((np.repeat(np.arange(len(points)), 5), nearest.ravel()))
    for kind, ends in node_pairs.items():
        pairs = closest_pairs(partition.labels, ends)
        row = {"communities": len(partition.sizes), "neighbours": kind, "pairs": len(pairs)}
        for title, colors in colorings.items():
            found = differences(colors, pairs)
            row |= {f"{title}_least": round(found.min(), 1), f"{title}_alike": int((found < ALIKE).sum())}
        yield row
