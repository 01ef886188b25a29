"""Reading lines of a node and its neighbours: Cytoscape's SIF, and networkx's `.adjlist`."""

from collections.abc import Iterator

from ...errors import InputError, counted, examples_of
from ..context import ReadContext
from ..layouts.neighbours import neighbour_listing
from ..listing import Listing
from ..source import Source


def read_adjacency_list(source: Source, context: ReadContext) -> Listing:
    """Read a text in which each line names a node and then its neighbours."""
    return neighbour_listing([cells for _, cells in _lines(source, context, comment="#")], context)


def read_sif(source: Source, context: ReadContext) -> Listing:
    """Read a text in which each line names a node, a kind of relation, and then the node's neighbours."""
    rows = []
    relations: dict[str, None] = {}  # Unlike a set, this keeps them in the file's order.
    for number, cells in _lines(source, context, comment="# "):
        if len(cells) == 2:
            raise InputError(
                f"Line {number:,} has two cells. SIF needs a node, a relation and a node.",
                code="malformed-file",
            )
        if len(cells) > 2:
            relations[cells.pop(1)] = None
        rows.append(cells)
    if len(relations) > 1:
        context.note(
            f"Merged {counted(len(relations), 'relation')}: {examples_of(relations)}.",
            code="merged-relations",
        )
    return neighbour_listing(rows, context)


def _lines(source: Source, context: ReadContext, comment: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the number and the cells of each line. Names may hold spaces if tabs separate the cells."""
    separator = context.separator or ("\t" if b"\t" in source.data else " ")
    for number, line in enumerate(source.data.decode().split("\n"), 1):
        parts = line.split() if separator == " " else line.split(separator)
        cells = [part.strip() for part in parts if part.strip()]
        if cells and not line.startswith(comment):
            yield number, cells
