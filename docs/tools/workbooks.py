"""Writing the invented workbooks that the manual offers for download."""

from datetime import datetime
from pathlib import Path

import xlsxwriter

DATA = Path(__file__).parents[1] / "data"


def write_workbook(path: Path, sheets: dict[str, list[tuple]]) -> None:
    """Write the rows of each sheet. The first row is the header."""
    with xlsxwriter.Workbook(path) as workbook:
        # A fixed date gives the same bytes on every run.
        workbook.set_properties({"comments": "Invented data.", "created": datetime(2000, 1, 1)})
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            sheet.set_column("A:C", 14)
            sheet.set_row(0, None, workbook.add_format({"bold": True}))
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
