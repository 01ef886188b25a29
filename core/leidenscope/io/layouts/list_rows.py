"""Helpers for tables whose rows are lists of any length, as those of neighbours and of baskets are."""

import re

from ..tables.grid import TableLike

LIST_MARK = re.compile(r" *[,;|\t] *")


def is_bracketed(cell: str) -> bool:
    return cell[:1] + cell[-1:] in ("[]", "{}")


def split_list(cell: str) -> list[str]:
    """Return the names in a cell such as `ash; elm`, `['ash', 'elm']` or `{ash,elm}`."""
    if is_bracketed(cell):
        return [name.strip("'\"") for name in LIST_MARK.split(cell[1:-1])]
    return LIST_MARK.split(cell)


def restore_short_first_rows(table: TableLike, rows: list[list[str]]) -> list[list[str]]:
    """Put back the first rows of a table without a header, which were short enough to pass for titles.

    No real title is a single word, or names a node. The rows that are put back are removed from
    `table.titles`.
    """
    known = {cell for row in rows for cell in row}
    is_list = [
        bool(known.intersection(title) or re.fullmatch(r"\S+", " ".join(title))) for title in table.titles
    ]
    first = is_list.index(True) if any(is_list) else len(is_list)
    short_rows, table.titles[:] = table.titles[first:], table.titles[:first]
    return short_rows + rows
