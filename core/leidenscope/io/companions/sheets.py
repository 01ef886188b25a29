"""Which sheet of a workbook describes a network's nodes."""

import pandas as pd

from ..tables.matching import locate
from ..tables.workbook import Workbook
from .counting import MOSTLY_DISTINCT

_MOST_COLUMNS = 30  # searched for the ids, which stand near the left of any real table
_MOST_HEADING_ROWS = 3  # a title, a row of groups and the header
_MOST_NODES = 0.75  # the two ends of an edge list name at least this share of the nodes between them


def companion_sheet(book: Workbook, ids: pd.Index) -> str:
    """Return the sheet to read of a workbook that was given as a node table or a reference."""
    first, *others = book.shown_tables()
    if (named := book.node_sheet()) is not None or not others:
        return named or first
    columns = book.columns(first, _MOST_COLUMNS)
    rows = max(map(len, columns))
    fits = 0 <= rows - len(ids) <= _MOST_HEADING_ROWS or 2 * _listed(columns, ids) > min(len(ids), rows)
    if fits and not _holds_edges(columns, ids):
        return first
    return next(iter(sheets_of_ids(book, others, ids)), first)


def sheets_of_ids(book: Workbook, names: list[str], ids: pd.Index) -> list[str]:
    """Those that give most nodes a row of their own, from the one that lists most."""
    counts = {}
    for name in names:
        columns = book.columns(name, _MOST_COLUMNS)
        if 2 * (count := _listed(columns, ids)) > len(ids) and not _holds_edges(columns, ids):
            counts[name] = count
    return sorted(counts, key=lambda name: -counts[name])


def _listed(columns: list[list[str]], ids: pd.Index) -> int:
    """The most nodes that a column of distinct cells names."""
    return max((len(_found(cells, ids)) for cells in columns if _are_distinct(cells)), default=0)


def _holds_edges(columns: list[list[str]], ids: pd.Index) -> bool:
    """Two columns name nodes again and again, so a third that numbers the rows matches only by chance."""
    repeating = [_found(cells, ids) for cells in columns if not _are_distinct(cells)]
    wide = [found for found in repeating if 2 * len(found) > len(ids)]
    return len(wide) > 1 and len(set().union(*wide)) > _MOST_NODES * len(ids)


def _are_distinct(cells: list[str]) -> bool:
    return len(set(cells)) > MOSTLY_DISTINCT * len(cells)


def _found(cells: list[str], ids: pd.Index) -> set[int]:
    return set(locate(list(set(cells)), ids).tolist()) - {-1}
