"""Finds the sheet of a workbook that describes a network's nodes."""

import pandas as pd

from ..tables.matching import locate
from ..tables.workbook import Workbook
from .numbering import MIN_DISTINCT_SHARE

_MAX_COLUMNS = 30  # searched for the ids, which stand near the left of any real table
_MAX_HEADING_ROWS = 3  # a title, a row of groups and the header
_MIN_NODE_SHARE = 0.75  # the two ends of an edge list name at least this share of the nodes between them


def choose_node_sheet(book: Workbook, ids: pd.Index) -> str:
    """Return the sheet to read of a workbook that was given as a node table or a reference."""
    first, *others = book.shown_tables()
    if (node_sheet := book.node_sheet()) is not None or not others:
        return node_sheet or first
    columns = book.columns(first, _MAX_COLUMNS)
    rows = max(map(len, columns))
    fits = (
        0 <= rows - len(ids) <= _MAX_HEADING_ROWS
        or _count_listed_nodes(columns, ids) > min(len(ids), rows) / 2
    )
    if fits and not _holds_edges(columns, ids):
        return first
    return next(iter(find_node_sheets(book, others, ids)), first)


def find_node_sheets(book: Workbook, names: list[str], ids: pd.Index) -> list[str]:
    """Return those of the sheets that give most nodes a row of their own, the most complete one first."""
    counts = {}
    for name in names:
        columns = book.columns(name, _MAX_COLUMNS)
        count = _count_listed_nodes(columns, ids)
        if count > len(ids) / 2 and not _holds_edges(columns, ids):
            counts[name] = count
    return sorted(counts, key=lambda name: -counts[name])


def _count_listed_nodes(columns: list[list[str]], ids: pd.Index) -> int:
    """Return the largest number of nodes that a column of distinct cells names."""
    return max((len(_nodes_named(cells, ids)) for cells in columns if _are_distinct(cells)), default=0)


def _holds_edges(columns: list[list[str]], ids: pd.Index) -> bool:
    """Whether two columns name nodes again and again, as the ends of an edge list do.

    A third column that numbers the rows then matches the ids only by chance.
    """
    repeating = [_nodes_named(cells, ids) for cells in columns if not _are_distinct(cells)]
    ends = [found for found in repeating if len(found) > len(ids) / 2]
    return len(ends) > 1 and len(set().union(*ends)) > _MIN_NODE_SHARE * len(ids)


def _are_distinct(cells: list[str]) -> bool:
    return len(set(cells)) > MIN_DISTINCT_SHARE * len(cells)


def _nodes_named(cells: list[str], ids: pd.Index) -> set[int]:
    return set(locate(list(set(cells)), ids).tolist()) - {-1}
