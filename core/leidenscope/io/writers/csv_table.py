"""A CSV file with a row for each node, which is safe to open in a spreadsheet."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Sequence

from ..tables.matching import escape_formula
from .export import Export, plain_rows

# Where spreadsheets split at semicolons or tabs, an unquoted one would start a new cell.
# Other readers would trim a leading space, or take the row for a comment.
_NEEDS_QUOTES = re.compile(r"[;\t\r]|^[\s#%/]")


def csv_bytes(export: Export) -> bytes:
    """Return the node table as UTF-8, with no cell that a spreadsheet would run as a formula."""
    return rows_as_csv(plain_rows(export.node_table(roles=False)), export.bom)


def rows_as_csv(rows: Iterable[Sequence[object]], bom: bool) -> bytes:
    """Return any rows in the same way, with a byte-order mark if `bom` is true."""
    text = io.StringIO()
    for row in rows:
        cells = [_cell_text(cell) for cell in row]
        quoting = csv.QUOTE_ALL if any(map(_NEEDS_QUOTES.search, cells)) else csv.QUOTE_MINIMAL
        csv.writer(text, lineterminator="\n", quoting=quoting).writerow(cells)  # type: ignore[arg-type]
    mark = codecs.BOM_UTF8 if bom else b""
    return mark + text.getvalue().encode()


def _cell_text(cell: object) -> str:
    if cell is None:
        return ""
    return escape_formula(cell) if isinstance(cell, str) else str(cell)
