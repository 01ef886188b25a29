"""Lines of a node and its neighbours: Cytoscape's SIF, and networkx's `.adjlist`."""

from ...errors import InputError, counted, examples_of
from ..building import Listing
from ..layouts.neighbours import neighbour_listing
from ..reading import Reading


def read_neighbour_lines(text: bytes, reading: Reading, *, sif: bool) -> Listing:
    """Read a text in which each line names a node and then its neighbours.

    In SIF the second cell of a line names the relation. Names may hold spaces if tabs separate the cells.
    """
    reading.found["format"] = "SIF" if sif else "adjacency list"
    separator = reading.separator or ("\t" if b"\t" in text else " ")
    rows = []
    relations: dict[str, None] = {}
    for number, line in enumerate(text.decode().split("\n"), 1):
        cells = [cell.strip() for cell in line.split(separator.strip(" ") or None) if cell.strip()]
        if not cells or line.startswith("# " if sif else "#"):
            continue
        if sif and len(cells) > 1:
            relations[cells.pop(1)] = None
            if len(cells) == 1:
                raise InputError(
                    f"Line {number:,} has two cells. SIF needs a node, a relation and a node.",
                    code="malformed-file",
                )
        rows.append(cells)
    if len(relations) > 1:
        reading.note(
            f"Merged {counted(len(relations), 'relation')}: {examples_of(relations)}.",
            code="merged-relations",
        )
    return neighbour_listing(rows, reading)
