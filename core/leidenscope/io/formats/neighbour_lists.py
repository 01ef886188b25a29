"""Lines of a node and its neighbours: Cytoscape's SIF, and networkx's adjacency lists."""

import pandas as pd

from ...conversion import graph_listing
from ...errors import InputError
from ..building import Listing
from ..reading import Reading


def read_neighbour_lists(text: bytes, reading: Reading, *, sif: bool) -> Listing:
    """In SIF the second cell names the relation, and names may hold spaces if tabs separate."""
    reading.found["format"] = "SIF" if sif else "adjacency list"
    separator = "\t" if b"\t" in text else None
    positions: dict[str, int] = {}
    ends = []
    for number, line in enumerate(text.decode().split("\n"), 1):
        cells = [cell.strip() for cell in line.split(separator) if cell.strip()]
        if not cells or line.startswith("# " if sif else "#"):
            continue
        if sif and len(cells) == 2:
            raise InputError(f"Line {number:,} has two cells. SIF needs a node, a relation and a node.")
        node = positions.setdefault(cells[0], len(positions))
        ends += [(node, positions.setdefault(cell, len(positions))) for cell in cells[1 + sif :]]
    ids = pd.Index(list(positions), dtype=str)
    reading.show(pd.DataFrame([(ids[a], ids[b]) for a, b in ends[:8]], columns=["source", "target"]))
    return graph_listing(pd.DataFrame(index=ids), ends, pd.DataFrame(), False, reading.rules)
