"""Excel workbooks: the one with the membership and the settings, and those of other sheets."""

import io
from collections.abc import Mapping
from typing import Any

from ...errors import InputError
from ..roster import has_start, is_evaluated
from .export import Export, plain_rows
from .sheets import Sheet, moves_sheet, roster_sheet, rules_sheet, with_warning

_MAX_ROWS = 1_048_575  # Excel's limit, less the header.
_COLUMN_WIDTH = 22  # In characters.
_TINT = 0.25  # How much of a community's colour its row gets, so that black text stays legible.


def excel_bytes(export: Export) -> bytes:
    """Return the workbook as an .xlsx file. A steered result also has its roster, moves and rules."""
    partition = export.partition
    _check_length(partition.network.n_nodes)
    sheets = {
        "membership": Sheet(plain_rows(export.node_table(roles=True))),
        "settings": Sheet([("setting", "value"), *export.record().items()]),
    }
    if export.details:
        sheets["communities"] = Sheet(plain_rows(export.community_table()))
    is_steered = partition.internals.settings is not None and partition.internals.settings.is_steered
    if is_steered or is_evaluated(partition):
        sheets["Roster"] = with_warning(roster_sheet(export), export)
    if has_start(partition):
        sheets["Moves"] = with_warning(moves_sheet(export), export)
    if is_steered:
        sheets["Rules"] = rules_sheet(export)
    return workbook_bytes(sheets)


def workbook_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    """Return an .xlsx file of these sheets, by their titles."""
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for title, sheet in sheets.items():
            _check_length(len(sheet.rows) - 1)
            _fill(book, book.add_worksheet(title), sheet)
    return stream.getvalue()


def _check_length(n_rows: int) -> None:
    if n_rows > _MAX_ROWS:
        raise InputError(
            f"A sheet holds at most {_MAX_ROWS:,} nodes. Save as CSV instead.", code="limit-exceeded"
        )


def _fill(book: Any, worksheet: Any, sheet: Sheet) -> None:
    worksheet.set_column(0, max(map(len, sheet.rows)) - 1, _COLUMN_WIDTH)
    worksheet.freeze_panes(min(sheet.headings, default=0) + 1, 0)
    if sheet.headings:
        worksheet.fit_to_pages(1, 0)  # one page wide in print, and as long as it takes
    styles = {
        color: book.add_format({"bold": True} | ({"bg_color": _tinted(color)} if color else {}))
        for color in dict.fromkeys(sheet.headings.values())
    }
    for row, cells in enumerate(sheet.rows):
        style = styles[sheet.headings[row]] if row in sheet.headings else None
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
                # XlsxWriter takes such a text for its own markup, unless it is given in parts.
                worksheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
            elif isinstance(cell, str):
                worksheet.write_string(row, column, cell, style)  # `write` would guess at formulas and links.
            else:
                worksheet.write(row, column, cell, style)


def _tinted(color: str) -> str:
    """Mix a colour such as "#0a7cbf" with white."""
    return "#" + bytes(round(255 - _TINT * (255 - channel)) for channel in bytes.fromhex(color[1:])).hex()
