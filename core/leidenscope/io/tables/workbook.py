"""Spreadsheets. A sheet becomes delimited text, so that one set of rules reads both."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...ids import id_text
from ..reading import Reading
from ..source import Archive, Source, is_zip, parsing
from .columns import end_columns, simplified
from .numbers import has_decimal_comma, with_mark
from .table import Table

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_MOST_CELLS = 50_000_000  # the reader allocates the whole rectangle, as Python objects
_HEADER_WITHIN = 12  # rows, which leaves room for titles above it
_TABLE_WITHIN, _FEWEST_TABLE_ROWS = 50, 3  # a cover sheet has fewer rows with several cells at its top
_NODE_SHEETS = ("nodes", "node", "vertices", "nodelist", "nodetable", "attributes", "elements")
_EDGE_SHEETS = ("edges", "edgelist", "links", "connections", "ties", "matrix", "adjacency", "network")
_EXTENT = re.compile(rb'<dimension ref="A1:([A-Z]{1,3})(\d{1,7})"')
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    if is_zip(source):
        return bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(Archive(source).names))
    return source.data.startswith(_OLD_EXCEL)


class Workbook:
    def __init__(self, source: Source) -> None:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

        if is_zip(source):
            _check_extent(Archive(source))
        with parsing("workbook"):
            book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
            sheets = {name: _rows_of(book.get_sheet_by_name(name)) for name in book.sheet_names}
        self._sheets = {name: rows for name, rows in sheets.items() if rows}
        self._square_extents = _square_extents(Archive(source)) if is_zip(source) else set()
        self._hidden = {
            sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible
        }
        if not self._sheets:
            raise InputError("The workbook is empty.", code="empty-file")

    def table(self, name: str, reading: Reading) -> Table:
        rows = self._sheets[name]
        if len(rows[0]) == 1 and re.search("[,;]", str(rows[-1][0])):  # CSV text pasted into one column
            return Table("\n".join(_as_text(row[0]) for row in rows).encode(), reading)
        # A matrix whose last nodes are blank shows them only in the extent that its sheet declares.
        size = len(rows)
        spare = min(
            (extent - size for extent in self._square_extents if size <= extent < 2 * size), default=0
        )
        if spare and size == len(rows[0]) and len(self._sheets) == 1:
            rows = [[*row, *[""] * spare] for row in rows] + [[""] * (size + spare) for _ in range(spare)]
        text, mark = io.StringIO(), reading.decimal or _typed_decimal_mark(rows)
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows([_as_text(cell, mark) for cell in row] for row in rows)
        return Table(text.getvalue().replace("\0", "").encode(), reading, separator="\t", is_sheet=True)

    def network_sheet(self, reading: Reading) -> str:
        """A sheet that is named or headed like edges, or else the only one that holds a table."""
        names = list(self._sheets)
        shown = [name for name in names if name not in self._hidden and name != self.node_sheet()] or names
        headed = [
            name for name in shown if any(end_columns(row) for row in self._sheets[name][:_HEADER_WITHIN])
        ]
        named = [name for name in headed or shown if simplified(name) in _EDGE_SHEETS]
        return reading.choose_part("sheet", names, named or headed or self._tables(shown))

    def node_sheet(self) -> str | None:
        return next((name for name in self._sheets if simplified(name) in _NODE_SHEETS), None)

    @property
    def names(self) -> list[str]:
        return list(self._sheets)

    def shown_tables(self) -> list[str]:
        return self._tables([name for name in self._sheets if name not in self._hidden] or self.names)

    def columns(self, name: str, most: int) -> list[list[str]]:
        """The filled cells of the first columns, titles and header included."""
        columns = islice(zip(*self._sheets[name], strict=False), most)
        return [[text for cell in column if (text := _as_text(cell).strip())] for column in columns]

    def _tables(self, names: list[str]) -> list[str]:
        """Leave out cover sheets and notes."""

        def is_table(name: str) -> bool:
            return (
                sum(sum(cell != "" for cell in row) > 1 for row in self._sheets[name][:_TABLE_WITHIN])
                >= _FEWEST_TABLE_ROWS
            )

        return list(filter(is_table, names)) or names


def _rows_of(sheet: "CalamineSheet") -> list[list[Any]]:
    """A cell that is merged down a column holds for each of its rows, though only the first stores it."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    filled: dict[int, int] = {}  # so that ranges which overlap cost no time
    for (top, left), (bottom, right) in sorted(sheet.merged_cell_ranges or ()):
        if left == right and filled.get(left, -1) < top < len(rows) and left < len(rows[top]):
            filled[left] = bottom
            for row in rows[top + 1 : bottom + 1]:
                if any(cell != "" for cell in row[max(left - 1, 0) : left + 2]):
                    row[left] = rows[top][left]
    return rows


def _typed_decimal_mark(rows: list[list[Any]]) -> str:
    """Of the numbers that a sheet holds as text. Its true numbers must be written alike."""
    cells = (cell for row in rows for cell in row if isinstance(cell, str) and "," in cell)
    return "," if any(map(has_decimal_comma, cells)) else "."


def _as_text(cell: object, decimal: str = ".") -> str:
    """Return a cell as text. Spreadsheets store every number as a float, the id 7 included."""
    if isinstance(cell, float):
        return id_text(cell) if cell.is_integer() else with_mark(cell, decimal)
    return str(cell).replace("\r", " ").replace("\n", " ")


def _column_number(letters: bytes) -> int:
    return sum(int(26**place) * (letter - ord("@")) for place, letter in enumerate(reversed(letters)))


def _xml_sheets(archive: Archive) -> Iterator[bytes]:
    for name in archive.names:
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            yield archive.read(name).data


def _square_extents(archive: Archive) -> set[int]:
    extents = (_EXTENT.search(sheet[:2000]) for sheet in _xml_sheets(archive))
    return {int(extent[2]) for extent in extents if extent and _column_number(extent[1]) == int(extent[2])}


def _check_extent(archive: Archive) -> None:
    """One stray cell far from the rest would make the reader allocate the whole rectangle."""
    for sheet in _xml_sheets(archive):
        letters = set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>]*[^/]>', sheet))
        last_row = max(map(int, re.findall(rb'<(?:\w+:)?row [^>]*?r="(\d{1,9})"', sheet)), default=0)
        if max(map(_column_number, letters), default=26) * last_row > _MOST_CELLS:
            raise InputError(
                f"A sheet spans more than the limit of {_MOST_CELLS:,} cells. Remove stray cells far "
                "from the table, or save it as CSV.",
                code="limit-exceeded",
            )
