"""Reads adjacency lists: each row has a node, followed by its neighbours."""

import re
import string
from collections import Counter
from collections.abc import Iterable
from copy import copy

import pandas as pd

from ...errors import InputError, counted, examples_of
from ..context import PREVIEW_ROWS, ReadContext
from ..listing import Listing
from ..listing_helpers import graph_listing
from ..tables.cells import are_dates, are_numbered_alike, column_of, counts_rows, is_value, rows_below_header
from ..tables.columns import distinct_names, padded_frame, simplify_name
from ..tables.grid import TableLike
from ..tables.header import has_header, header_question
from ..tables.header_words import (
    MAX_LEADING_COLUMNS,
    WEIGHTED_EDGE_WIDTH,
    is_header_of_dates,
    is_survey_header,
)
from ..tables.numbers import looks_numeric
from .edge_fit import declares_edges
from .ends import count_record_columns
from .fit import NO_FIT, Evidence, LayoutFit
from .list_rows import LIST_MARK, restore_short_first_rows, split_list
from .lookalikes import handle_lookalikes
from .surveys import SurveyColumns, find_survey_columns

_COLON_AFTER_NODE = re.compile(r":(?:[\s,;|]+|$)")
_MIN_NODE_SHARE = 0.3  # of the cells after the second name nodes; attributes of edges do so far less often
_MIN_ROW_SHARE = 0.25  # of the rows must show a pattern, as fewer may be mistakes
_MIN_ROWS = 4  # from which a share of the rows means anything
_MIN_DISTINCT_SHARE = 0.8  # a survey has about one row for each person, though some answer twice
_MOSTLY_NODES = 0.6  # of the words in a cell are nodes if the cell is a list, and not one long name
_MAX_COLUMNS_LISTED = 5  # in a note


def assess(table: TableLike) -> LayoutFit:
    """Say how well the table fits the layout of lists of neighbours."""
    table, _ = _without_dates(table)
    rows = table.rows
    if not declares_edges(table) and _survey_in(table) is not None:
        return LayoutFit(Evidence.LIKELY, "each row names a person, and further columns name others")
    if _lists_in_one_cell(rows):
        return LayoutFit(Evidence.CERTAIN, "its second column holds lists of nodes")
    if declares_edges(table) or len(rows) < 2:
        return NO_FIT
    if _colons_follow_nodes(rows):
        return LayoutFit(Evidence.LIKELY, "a colon follows the first node of each row")
    if is_survey_header(rows):
        return LayoutFit(Evidence.LIKELY, "its numbered columns name the nodes of the first")
    is_headed = has_header(table, "list") is True
    lists = [[cell for cell in row if cell] for row in rows_below_header(rows, is_headed)]
    if not all(row[0] for row in rows[1:]) or not _may_be_lists(lists):
        return NO_FIT
    if _name_nodes_throughout(lists, is_headed):
        if any(len(row) > 2 for row in lists):
            return LayoutFit(Evidence.LIKELY, "cells after the second name nodes too")
        if sum(len(row) == 1 for row in lists) >= _MIN_ROW_SHARE * len(lists) and len(lists) >= _MIN_ROWS:
            return LayoutFit(Evidence.LIKELY, "some rows name one node")
    return LayoutFit(Evidence.POSSIBLE, "its rows differ in length") if _are_ragged(lists) else NO_FIT


def _survey_in(table: TableLike) -> SurveyColumns | None:
    """Return the columns of a survey, if the table is one and has other columns among them."""
    survey = None if table.holds_lists else find_survey_columns(table.rows)
    return survey if survey is not None and has_header(table, "list") is not False else None


def _are_ragged(lists: list[list[str]]) -> bool:
    return len(set(map(len, lists))) > 1


def _may_be_lists(lists: list[list[str]]) -> bool:
    """Whether the rows could be lists of neighbours at all.

    A list holds no fractions and names no neighbour twice, and rows of two cells each are edges.
    """
    later = [cell for row in lists for cell in row[2:]]
    if any(looks_numeric(cell) and not cell.isdecimal() for cell in later):
        return False
    if any(len(set(row[1:])) < len(row) - 1 for row in lists) or (not later and min(map(len, lists)) > 1):
        return False
    are_row_numbers = all(row[0].isdecimal() for row in lists if row) and not _are_ragged(lists)
    return not are_row_numbers or any(map(is_value, column_of(lists, 1)))


def _name_nodes_throughout(lists: list[list[str]], is_headed: bool) -> bool:
    """Whether each node has one row, and the cells after the second are nodes and not attributes."""
    row_nodes, seconds = set(column_of(lists, 0)), set(column_of(lists, 1))
    later = [cell for row in lists for cell in row[2:]]
    if len(row_nodes) < len(lists):
        return False
    if all(map(is_value, later)):
        numbered = all(cell.isdecimal() for cell in row_nodes | seconds)
        return (numbered or not later) and (_are_ragged(lists) or _is_regular(lists, row_nodes))
    if len(set(map(len, lists))) > 2 and not is_headed:
        return True
    n_nodes_named = sum(cell in row_nodes or cell in seconds for cell in later)
    # If the first cells are not nodes, they number the rows.
    rows_start_with_nodes = _are_ragged(lists) or bool(row_nodes & {*seconds, *later})
    return (
        n_nodes_named > _MIN_NODE_SHARE * len(later)
        and bool(seconds & {*row_nodes, *later})
        and rows_start_with_nodes
    )


def _without_dates(table: TableLike) -> tuple[TableLike, list[str]]:
    """Return the table from its column of nodes on, and the names of the columns that were cut off.

    Online forms put columns such as a timestamp first. Any other table is returned as it is.
    """
    first, *rest = (row[:MAX_LEADING_COLUMNS] for row in table.rows)
    is_headed = is_header_of_dates(first, rest)
    body = rows_below_header([first, *rest], is_headed)
    names = distinct_names(first if is_headed else [], max(map(len, [first, *rest])))
    dated = [at for at in range(len(names)) if are_dates(column_of(body, at))]
    count = count_record_columns(padded_frame(body, names)) if dated else 0
    if not dated or dated[-1] >= count:
        return table, []
    rows = [row[count:] or [""] for row in table.rows]
    row_nodes = [row[0] for row in rows_below_header(rows, is_headed)]
    # The dates are nodes themselves where each starts a list of those who were present.
    has_row_per_node = len(set(row_nodes)) >= _MIN_DISTINCT_SHARE * len(row_nodes) and not all(
        map(is_value, row_nodes)
    )
    is_form = has_row_per_node or simplify_name(names[0]) == "timestamp" or is_survey_header(rows)
    if not is_form or (is_headed and are_numbered_alike(rows[0][:2])):
        return table, []
    shorter = copy(table)
    shorter.rows, shorter.is_headed = rows, table.is_headed or is_headed
    return shorter, names[:count]


def _is_regular(lists: list[list[str]], row_nodes: set[str]) -> bool:
    """Whether rows of numbers that are equally long are lists of neighbours.

    They are only if every number has a row of its own.
    """
    pairs = {(row[0], cell) for row in lists for cell in row[1:]}
    if any(cell not in row_nodes or cell == head for head, cell in pairs):
        return False
    return len(lists[0]) > WEIGHTED_EDGE_WIDTH or (
        len(lists) >= _MIN_ROWS and all((cell, head) in pairs for head, cell in pairs)
    )


def _lists_in_one_cell(rows: list[list[str]]) -> bool:
    """Whether the table has two columns, and the second holds whole lists, as in `ash,elm; fir`."""
    if max(map(len, rows)) != 2:
        return False
    row_nodes = {row[0] for row in rows}
    lists = [split_list(row[1]) for row in rows if len(row) == 2 and row[1] not in row_nodes]
    if any(len(names) > 1 and all(name in row_nodes for name in names) for names in lists):
        return True
    if _lists_by_spaces(rows):
        return True
    # Commas also stand in names, but other marks part a list, whose names then recur.
    marked = {row[1] for row in rows if len(row) == 2 and re.search("[;|]", row[1])}
    recurring = Counter(name for cell in marked for name in split_list(cell) if name)
    return len(marked) > _MIN_ROW_SHARE * len(rows) and max(recurring.values(), default=0) > 1


def _lists_by_spaces(rows: list[list[str]]) -> bool:
    """Whether spaces part the lists in the second column.

    Spaces stand in names too, so most words of that column must have a row of their own.
    """
    row_nodes = {row[0] for row in rows}
    if any(LIST_MARK.search(cell) for row in rows for cell in row[1:]):
        return False
    lists = [row[1].split() for row in rows if len(row) == 2 and " " in row[1] and row[1] not in row_nodes]
    words = [word for names in lists for word in names]
    known = sum(word in row_nodes for word in words)
    return (
        len(row_nodes) == len(rows)
        and len(lists) >= _MIN_ROW_SHARE * len(rows)
        and known > _MOSTLY_NODES * len(words)
    )


def _colons_follow_nodes(rows: list[list[str]]) -> bool:
    """Whether the rows read like `ash: elm, fir`."""
    return all(len(_COLON_AFTER_NODE.findall(" ".join(row))) == 1 for row in rows) and any(
        _COLON_AFTER_NODE.search(cell) for row in rows for cell in row[:1] + row[1:-1]
    )


def read(table: TableLike, context: ReadContext) -> Listing:
    """Return an edge from the node of each row to each of its neighbours."""
    full_table = table
    table, dates = _without_dates(full_table)
    if dates:
        context.note(
            f"Left out {counted(len(dates), 'column')} of dates or record numbers: "
            f"{examples_of(dates, _MAX_COLUMNS_LISTED)}.",
            code="unused-columns",
        )
    survey = None if context.header is False else _survey_in(table)
    is_headed = context.header
    if is_headed is None:
        is_headed = survey is not None or has_header(table, "list")
    if is_headed is None and not _colons_follow_nodes(table.rows):
        if not _has_numbered_column_names(table):
            raise header_question(table.rows[0], "nodes that appear nowhere else")
        is_headed = True
    context.found |= {"format": "list of neighbours", "header": str(bool(is_headed))}
    rows = rows_below_header(full_table.all_rows(), bool(is_headed))
    if dates:
        rows = [row[len(dates) :] or [""] for row in rows]
    elif not is_headed:
        rows = restore_short_first_rows(table, rows)
    if survey is not None:
        used = (survey.respondent, *survey.answers)
        context.note_unused("column", (name for at, name in enumerate(table.rows[0]) if at not in used))
        rows = survey.neighbour_lists(rows)
    elif not table.holds_lists:
        rows = _with_one_node_a_cell(table, rows)
    if unnamed := next((row for row in rows if not row[0] and any(row)), None):
        raise InputError(
            f"The row of {examples_of(list(filter(None, unnamed)))} does not start with a node.",
            code="malformed-file",
        )
    return neighbour_listing((list(filter(None, row)) for row in rows if row[0]), context)


def _has_numbered_column_names(table: TableLike) -> bool:
    """Whether the first row numbers all columns, as in `friend0,friend1,friend2`, unlike any node's name."""
    first = table.rows[0]
    stem = first[0].rstrip(string.digits)
    if not stem or len(first) < max(table.n_columns, WEIGHTED_EDGE_WIDTH):
        return False
    counts_columns = counts_rows([cell.removeprefix(stem) for cell in first]) and are_numbered_alike(first)
    return counts_columns and not any(cell.startswith(stem) for row in table.all_rows()[1:] for cell in row)


def _with_one_node_a_cell(table: TableLike, rows: list[list[str]]) -> list[list[str]]:
    """Split rows such as `ash: elm, fir`, and those whose second cell holds the whole list."""
    if rows and _colons_follow_nodes(rows):
        separator = table.separator if table.separator in (" ", ";", "|", "\t") else ","
        parts = (_COLON_AFTER_NODE.split(separator.join(row), maxsplit=1) for row in rows)
        has_marks = any(LIST_MARK.search(separator.join(row)) for row in rows)
        return [[node, *(split_list(rest) if has_marks else rest.split())] for node, rest in parts]
    if _lists_in_one_cell(table.rows):
        split = str.split if _lists_by_spaces(table.rows) else split_list
        return [[row[0], *(name for cell in row[1:] for name in split(cell))] for row in rows]
    return rows


def neighbour_listing(rows: Iterable[list[str]], context: ReadContext) -> Listing:
    """Return the edges from the first node of each row to all its others."""
    positions: dict[str, int] = {}
    ends = []
    for first, *neighbours in rows:
        node = positions.setdefault(first, len(positions))
        ends += [(node, positions.setdefault(cell, len(positions))) for cell in neighbours]
    ids = pd.Index(list(positions), dtype=str)
    context.found["layout"] = "neighbours"
    context.show(
        pd.DataFrame([(ids[a], ids[b]) for a, b in ends[:PREVIEW_ROWS]], columns=["source", "target"])
    )
    listing = graph_listing(pd.DataFrame(index=ids), ends, pd.DataFrame(), False, context.build_options)
    return handle_lookalikes(listing, context)
