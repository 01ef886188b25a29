"""Rows of a node followed by its neighbours."""

import re
from collections import Counter
from collections.abc import Iterable
from copy import copy

import pandas as pd

from ...errors import InputError, counted, examples_of
from ..building import Listing
from ..listings import graph_listing
from ..reading import PREVIEW_ROWS, Reading
from ..tables.columns import MOST_LEADING, are_dates, distinct_names, leading_bookkeeping, padded, simplified
from ..tables.grid import Cells
from ..tables.lines import is_value
from ..tables.numbers import looks_numeric
from .edge_fit import declares_edges
from .fit import Evidence, Fit
from .headers import has_familiar_header, header_question, heads_dates
from .lookalikes import with_lookalikes_settled

_LIST_MARK = re.compile(r" *[,;|\t] *")
_AFTER_NODE = re.compile(r":(?:[\s,;|]+|$)")


def fit(table: Cells, reading: Reading) -> Fit:
    table, _ = _without_dates(table)
    rows = table.rows
    if _lists_in_one_cell(rows):
        return Fit(Evidence.CERTAIN, "its second column holds lists of nodes")
    if declares_edges(table) or len(rows) < 2:
        return Fit(Evidence.AGAINST, "")
    if _colons_follow_nodes(rows):
        return Fit(Evidence.LIKELY, "a colon follows the first node of each row")
    if _lists_choices(rows):
        return Fit(Evidence.LIKELY, "its numbered columns name the nodes of the first")
    lists = [[cell for cell in row if cell] for row in rows[_has_header(table) is True :]]
    heads = {row[0] for row in lists if row}
    later = [cell for row in lists for cell in row[2:]]
    if any(looks_numeric(cell) and not cell.isdecimal() for cell in later) or not all(
        row[0] for row in rows[1:]
    ):
        return Fit(Evidence.AGAINST, "")
    if any(len(set(row[1:])) < len(row) - 1 for row in lists) or (not later and min(map(len, lists)) > 1):
        return Fit(Evidence.AGAINST, "")
    one_row_each, ragged = len(heads) == len(lists), len(set(map(len, lists))) > 1
    seconds = {row[1] for row in lists if len(row) > 1}
    if all(map(str.isdecimal, heads)) and not ragged and not any(map(is_value, seconds)):
        return Fit(Evidence.AGAINST, "")  # the numbers count the rows
    if all(map(is_value, later)):
        numbered = all(cell.isdecimal() for cell in heads | seconds)
        likely = one_row_each and (numbered or not later) and (ragged or _is_regular(lists, heads))
    else:
        named = sum(cell in heads or cell in seconds for cell in later)
        likely = one_row_each and named > 0.3 * len(later) and bool(seconds & {*heads, *later})
        likely = likely and (ragged or bool(heads & {*seconds, *later}))  # or else they number the rows
        likely = likely or (one_row_each and len(set(map(len, lists))) > 2 and not _has_header(table))
    if likely and (later or 4 * sum(len(row) == 1 for row in lists) >= len(lists) > 3):
        return Fit(
            Evidence.LIKELY, "cells after the second name nodes too" if later else "some rows name one node"
        )
    return Fit(Evidence.POSSIBLE, "its rows differ in length") if ragged else Fit(Evidence.AGAINST, "")


def _without_dates(table: Cells) -> tuple[Cells, list[str]]:
    """The table from its column of nodes on, and the names of the columns that a form puts before that."""
    first, *rest = (row[:MOST_LEADING] for row in table.rows)
    headed = heads_dates(first, rest)
    body = rest if headed else [first, *rest]
    names = distinct_names(first if headed else [], max(map(len, [first, *rest])))
    dated = [at for at in range(len(names)) if are_dates(row[at] for row in body if at < len(row))]
    count = leading_bookkeeping(padded(body, names)) if dated else 0
    if not dated or dated[-1] >= count:
        return table, []
    rows = [row[count:] or [""] for row in table.rows]
    heads = [row[0] for row in rows[headed:]]
    # The dates are nodes themselves where each starts a list of those who were present.
    is_roll = len(set(heads)) >= 0.8 * len(heads) and not all(map(is_value, heads))
    is_form = is_roll or simplified(names[0]) == "timestamp" or _lists_choices(rows)
    if not is_form or (headed and _are_numbered(rows[0][:2])):
        return table, []
    shorter = copy(table)
    shorter.rows, shorter.named = rows, table.named or headed
    return shorter, names[:count]


def _are_numbered(names: list[str]) -> bool:
    """As `Friend 1` and `Friend 2` are."""
    stems = {re.sub(r"\d+", "0", simplified(name)) for name in names}
    return len(set(names)) > 1 and len(stems) == 1 and not any(map(looks_numeric, names))


def _lists_choices(rows: list[list[str]]) -> bool:
    """A survey's header tells what its rows may not, as people answer twice or repeat a name."""
    first = rows[0]
    if not _are_numbered(first[1:3]) or _are_numbered(first[:2]):
        return False
    heads = {row[0] for row in rows[1:]}
    chosen = [cell for row in rows[1:] for cell in row[2:3] if cell]
    known = sum(cell in heads and not is_value(cell) for cell in chosen)
    return 2 * known > len(chosen) and {*heads, *chosen}.isdisjoint(first[:3])


def _is_regular(lists: list[list[str]], heads: set[str]) -> bool:
    """Rows of numbers that are equally long name neighbours only if every number has its own row."""
    pairs = {(row[0], cell) for row in lists for cell in row[1:]}
    if any(cell not in heads or cell == head for head, cell in pairs):
        return False
    return len(lists[0]) > 3 or (len(lists) > 3 and all((cell, head) in pairs for head, cell in pairs))


def _lists_in_one_cell(rows: list[list[str]]) -> bool:
    if max(map(len, rows)) != 2:
        return False
    heads = {row[0] for row in rows}
    lists = [_split(row[1]) for row in rows if len(row) == 2 and row[1] not in heads]
    if any(len(names) > 1 and all(name in heads for name in names) for names in lists):
        return True
    if _lists_by_spaces(rows):
        return True
    # Commas also stand in names, but other marks part a list, whose names then recur.
    marked = {row[1] for row in rows if len(row) == 2 and re.search("[;|]", row[1])}
    recurring = Counter(name for cell in marked for name in _split(cell) if name)
    return 4 * len(marked) > len(rows) and max(recurring.values(), default=0) > 1


def _lists_by_spaces(rows: list[list[str]]) -> bool:
    """Spaces stand in names too, so most words of the second column must have a row of their own."""
    heads = {row[0] for row in rows}
    if any(_LIST_MARK.search(cell) for row in rows for cell in row[1:]):
        return False
    lists = [row[1].split() for row in rows if len(row) == 2 and " " in row[1] and row[1] not in heads]
    words = [word for names in lists for word in names]
    known = sum(word in heads for word in words)
    return len(heads) == len(rows) <= 4 * len(lists) and known > 0.6 * len(words)


def _split(cell: str) -> list[str]:
    if cell[:1] + cell[-1:] == "[]":  # as Python prints a list
        return [name.strip("'\"") for name in _LIST_MARK.split(cell[1:-1])]
    return _LIST_MARK.split(cell)


def _colons_follow_nodes(rows: list[list[str]]) -> bool:
    return all(len(_AFTER_NODE.findall(" ".join(row))) == 1 for row in rows) and any(
        _AFTER_NODE.search(cell) for row in rows for cell in row[:1] + row[1:-1]
    )


def _has_header(table: Cells) -> bool | None:
    """None if the first row's names appear nowhere else, and do not read as a header either."""
    first, counts = table.rows[0], Counter(cell for row in table.rows for cell in row)
    if table.named or not first[0] or _lists_choices(table.rows):
        return True
    if any(counts[cell] > 1 or looks_numeric(cell) for cell in first if cell):
        return False
    if has_familiar_header(table) or all(looks_numeric(row[0]) for row in table.rows[1:]):
        return True
    others_stand_alone = any(all(counts[cell] == 1 for cell in row) for row in table.rows[1:])
    return False if others_stand_alone or len(first) == 1 or _colons_follow_nodes(table.rows) else None


def read(table: Cells, reading: Reading) -> Listing:
    whole = table
    table, dates = _without_dates(whole)
    if dates:
        reading.notes.append(
            f"Left out {counted(len(dates), 'column')} of dates or record numbers: {examples_of(dates, 5)}."
        )
    has_header = _has_header(table) if reading.header is None else reading.header
    if has_header is None:
        raise header_question(table.rows[0], "nodes that appear nowhere else")
    reading.found |= {"format": "list of neighbours", "header": str(has_header)}
    rows = whole.all_rows()[has_header:]
    if dates:
        rows = [row[len(dates) :] or [""] for row in rows]
    elif not has_header:
        # A short first row looks like a title, but no title is one word or names a node.
        known = {cell for row in rows for cell in row}
        while table.titles and (
            known.intersection(title := table.titles[-1]) or re.fullmatch(r"\S+", " ".join(title))
        ):
            rows.insert(0, table.titles.pop())
    if rows and _colons_follow_nodes(rows):
        separator = table.separator if table.separator in (" ", ";", "|", "\t") else ","
        parts = (_AFTER_NODE.split(separator.join(row), maxsplit=1) for row in rows)
        has_marks = any(_LIST_MARK.search(separator.join(row)) for row in rows)
        rows = [[node, *(_split(rest) if has_marks else rest.split())] for node, rest in parts]
    elif _lists_in_one_cell(table.rows):
        split = str.split if _lists_by_spaces(table.rows) else _split
        rows = [[row[0], *(name for cell in row[1:] for name in split(cell))] for row in rows]
    if unnamed := next((row for row in rows if not row[0] and any(row)), None):
        raise InputError(f"The row of {examples_of(list(filter(None, unnamed)))} does not start with a node.")
    return neighbour_listing((list(filter(None, row)) for row in rows if row[0]), reading)


def neighbour_listing(rows: Iterable[list[str]], reading: Reading) -> Listing:
    positions: dict[str, int] = {}
    ends = []
    for first, *neighbours in rows:
        node = positions.setdefault(first, len(positions))
        ends += [(node, positions.setdefault(cell, len(positions))) for cell in neighbours]
    ids = pd.Index(list(positions), dtype=str)
    reading.found["layout"] = "neighbours"
    reading.show(
        pd.DataFrame([(ids[a], ids[b]) for a, b in ends[:PREVIEW_ROWS]], columns=["source", "target"])
    )
    listing = graph_listing(pd.DataFrame(index=ids), ends, pd.DataFrame(), False, reading.rules)
    return with_lookalikes_settled(listing, reading)
