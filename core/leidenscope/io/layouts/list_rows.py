"""Tables whose rows are lists of any length, as those of neighbours and of baskets are."""

import re

from ..tables.grid import Cells

LIST_MARK = re.compile(r" *[,;|\t] *")


def split_list(cell: str) -> list[str]:
    """Return the names in a cell such as `ash; elm`, `['ash', 'elm']` or `{ash,elm}`."""
    if cell[:1] + cell[-1:] in ("[]", "{}"):
        return [name.strip("'\"") for name in LIST_MARK.split(cell[1:-1])]
    return LIST_MARK.split(cell)


def with_short_first_rows(table: Cells, rows: list[list[str]]) -> list[list[str]]:
    """Put back the first rows of a table without a header, which were short enough to pass for titles.

    No title is a single word, or names a node.
    """
    known = {cell for row in rows for cell in row}
    is_list = [
        bool(known.intersection(title) or re.fullmatch(r"\S+", " ".join(title))) for title in table.titles
    ]
    first = is_list.index(True) if any(is_list) else len(is_list)
    restored, table.titles[:] = table.titles[first:], table.titles[:first]
    return restored + rows
