"""An Excel workbook with the membership, the settings and, with details, a sheet of communities."""

import io
from typing import Any

from ...errors import InputError
from .export import Export, plain_rows

_MAX_ROWS = 1_048_575  # Excel's limit, less the header.
_COLUMN_WIDTH = 22  # In characters.


def excel_bytes(export: Export) -> bytes:
    """Return the workbook as an .xlsx file."""
    import xlsxwriter

    table = export.node_table(roles=True)
    if len(table) > _MAX_ROWS:
        raise InputError(
            f"A sheet holds at most {_MAX_ROWS:,} nodes. Save as CSV instead.", code="limit-exceeded"
        )
    sheets: dict[str, list[tuple[Any, ...]]] = {
        "membership": plain_rows(table),
        "settings": [("setting", "value"), *export.record().items()],
    }
    if export.details:
        sheets["communities"] = plain_rows(export.community_table())
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for title, rows in sheets.items():
            _fill(book.add_worksheet(title), rows)
    return stream.getvalue()


def _fill(sheet: Any, rows: list[tuple[Any, ...]]) -> None:
    sheet.set_column(0, len(rows[0]) - 1, _COLUMN_WIDTH)
    sheet.freeze_panes(1, 0)
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                sheet.write_string(row, column, cell)  # `write` would guess at formulas and links.
            else:
                sheet.write(row, column, cell)
