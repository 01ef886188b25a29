"""Reads spreadsheets. A sheet becomes delimited text, so that the same code reads both."""

import csv
import io
import re
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any

from ...errors import InputError
from ...ids import id_text
from ..context import ReadContext
from ..source import Archive, Source, is_zip, wrap_parse_errors
from .columns import find_end_columns, simplify_name
from .numbers import format_with_mark, has_decimal_comma
from .rule_words import count_rules, is_named_for_rules
from .text_table import TextTable

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_MAX_SHEET_CELLS = 50_000_000  # the reader allocates the whole rectangle, as Python objects
_ROWS_SEARCHED_FOR_HEADER = 12  # which leaves room for titles above it
# A cover sheet has fewer than `_MIN_TABLE_ROWS` rows with several cells among its first rows.
_ROWS_SEARCHED_FOR_TABLE, _MIN_TABLE_ROWS = 50, 3
_BYTES_SEARCHED_FOR_EXTENT = 2000  # a sheet declares its extent at the start of its XML
_ONE_LETTER_COLUMNS = 26  # A to Z
_NODE_SHEETS = ("nodes", "node", "vertices", "nodelist", "nodetable", "attributes", "elements")
_EDGE_SHEETS = ("edges", "edgelist", "links", "connections", "ties", "matrix", "adjacency", "network")
_EXTENT = re.compile(rb'<dimension ref="A1:([A-Z]{1,3})(\d{1,7})"')
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"


def is_workbook(source: Source) -> bool:
    """Whether the file is an xlsx, xlsb, ods or xls workbook, whatever its name."""
    if is_zip(source):
        return bool({"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(Archive(source).names))
    return source.data.startswith(_XLS_SIGNATURE)


class Workbook:
    """The sheets of a workbook that are not empty, with ways to tell which of them to read."""

    def __init__(self, source: Source) -> None:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

        if is_zip(source):
            _check_extent(Archive(source))
        with wrap_parse_errors("workbook"):
            book = CalamineWorkbook.from_filelike(io.BytesIO(source.data))
            sheets = {name: _read_rows(book.get_sheet_by_name(name)) for name in book.sheet_names}
        self._sheets = {name: rows for name, rows in sheets.items() if rows}
        self._square_extents = _square_extents(Archive(source)) if is_zip(source) else set()
        self._hidden = {
            sheet.name for sheet in book.sheets_metadata if sheet.visible != SheetVisibleEnum.Visible
        }
        if not self._sheets:
            raise InputError("The workbook is empty.", code="empty-file")

    def table(self, name: str, context: ReadContext) -> TextTable:
        """Return the sheet of this name as a table."""
        rows = self._sheets[name]
        if len(rows[0]) == 1 and re.search("[,;]", str(rows[-1][0])):  # CSV text pasted into one column
            return TextTable("\n".join(_as_text(row[0]) for row in rows).encode(), context)
        # A matrix whose last nodes are blank shows them only in the extent that its sheet declares.
        size = len(rows)
        n_blank_nodes = min(  # fewer than half of the nodes
            (extent - size for extent in self._square_extents if size <= extent < 2 * size), default=0
        )
        if n_blank_nodes and size == len(rows[0]) and len(self._sheets) == 1:
            rows = [[*row, *[""] * n_blank_nodes] for row in rows] + [
                [""] * (size + n_blank_nodes) for _ in range(n_blank_nodes)
            ]
        text, mark = io.StringIO(), context.decimal or _typed_decimal_mark(rows)
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows([_as_text(cell, mark) for cell in row] for row in rows)
        return TextTable(text.getvalue().replace("\0", "").encode(), context, separator="\t", is_sheet=True)

    def network_sheet(self, context: ReadContext) -> str:
        """Choose the sheet that is named or headed like edges, or else the only one that holds a table."""
        names = list(self._sheets)
        passed_over = {*self._hidden, self.node_sheet(), *self.rule_sheets}
        shown = [name for name in names if name not in passed_over] or names
        headed = [
            name
            for name in shown
            if any(find_end_columns(row) for row in self._sheets[name][:_ROWS_SEARCHED_FOR_HEADER])
        ]
        named_for_edges = [name for name in headed or shown if simplify_name(name) in _EDGE_SHEETS]
        return context.choose_part("sheet", names, named_for_edges or headed or self._tables(shown))

    def node_sheet(self) -> str | None:
        """Return the sheet that has a name such as `Nodes`, if there is one."""
        return next((name for name in self._sheets if simplify_name(name) in _NODE_SHEETS), None)

    @cached_property
    def rule_sheets(self) -> list[str]:
        """The sheets that hold rules for a search, the one that is called `Rules` first."""
        found = [name for name in self._sheets if len(self._sheets) > 1 and self._holds_rules(name)]
        return sorted(found, key=lambda name: not is_named_for_rules(name))

    def rows(self, name: str, most: int | None = None) -> list[list[str]]:
        """Return a sheet's rows as text, from its very first, so that they keep their numbers."""
        return [[_as_text(cell).strip() for cell in row] for row in self._sheets[name][:most]]

    @property
    def names(self) -> list[str]:
        return list(self._sheets)

    def shown_tables(self) -> list[str]:
        """Return the names of the sheets that hold a table, other than of rules, and are not hidden."""
        passed_over = {*self._hidden, *self.rule_sheets}
        return self._tables([name for name in self._sheets if name not in passed_over] or self.names)

    def columns(self, name: str, max_columns: int) -> list[list[str]]:
        """Return the filled cells of a sheet's first columns, titles and header included."""
        columns = islice(zip(*self._sheets[name], strict=False), max_columns)
        return [[text for cell in column if (text := _as_text(cell).strip())] for column in columns]

    def _holds_rules(self, name: str) -> bool:
        """Whether a sheet lists rules. The name alone does not say so, as association rules are edges."""
        rows = [row for row in self.rows(name, _ROWS_SEARCHED_FOR_TABLE) if any(row)]
        n_rules = count_rules(rows)
        if is_named_for_rules(name):
            return n_rules > 0 or len(rows) == 1
        is_for_network = simplify_name(name) in _EDGE_SHEETS + _NODE_SHEETS
        has_ends = any(map(find_end_columns, rows[:_ROWS_SEARCHED_FOR_HEADER]))
        return 2 * n_rules > len(rows) > 1 and not is_for_network and not has_ends

    def _tables(self, names: list[str]) -> list[str]:
        """Leave out cover sheets and notes."""

        def is_table(name: str) -> bool:
            first_rows = self._sheets[name][:_ROWS_SEARCHED_FOR_TABLE]
            filled_counts = (sum(cell != "" for cell in row) for row in first_rows)
            return sum(count > 1 for count in filled_counts) >= _MIN_TABLE_ROWS

        return list(filter(is_table, names)) or names


def _read_rows(sheet: "CalamineSheet") -> list[list[Any]]:
    """Return a sheet's rows. A cell that is merged down a column is repeated in each of its rows."""
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    filled: dict[int, int] = {}  # the last row filled in each column, so that overlapping ranges cost no time
    for (top, left), (bottom, right) in sorted(sheet.merged_cell_ranges or ()):
        if left == right and filled.get(left, -1) < top < len(rows) and left < len(rows[top]):
            filled[left] = bottom
            for row in rows[top + 1 : bottom + 1]:
                if any(cell != "" for cell in row[max(left - 1, 0) : left + 2]):
                    row[left] = rows[top][left]
    return rows


def _typed_decimal_mark(rows: list[list[Any]]) -> str:
    """Return the decimal mark of the numbers that a sheet holds as text.

    Its true numbers must be written with the same mark.
    """
    cells = (cell for row in rows for cell in row if isinstance(cell, str) and "," in cell)
    return "," if any(map(has_decimal_comma, cells)) else "."


def _as_text(cell: object, decimal: str = ".") -> str:
    """Return a cell as text. Spreadsheets store every number as a float, the id 7 included."""
    if isinstance(cell, float):
        return id_text(cell) if cell.is_integer() else format_with_mark(cell, decimal)
    return str(cell).replace("\r", " ").replace("\n", " ")


def _column_number(letters: bytes) -> int:
    """Return the number of a column from its letters: A is 1, and AA is 27."""
    return sum(int(26**place) * (letter - ord("@")) for place, letter in enumerate(reversed(letters)))


def _xml_sheets(archive: Archive) -> Iterator[bytes]:
    for name in archive.names:
        if name.startswith("xl/worksheets/") and name.endswith(".xml"):
            yield archive.read(name).data


def _square_extents(archive: Archive) -> set[int]:
    """Return the sizes of the sheets that declare as many rows as columns."""
    extents = (_EXTENT.search(sheet[:_BYTES_SEARCHED_FOR_EXTENT]) for sheet in _xml_sheets(archive))
    return {int(extent[2]) for extent in extents if extent and _column_number(extent[1]) == int(extent[2])}


def _check_extent(archive: Archive) -> None:
    """Refuse a sheet with a stray cell so far away that the reader would allocate a huge rectangle."""
    for sheet in _xml_sheets(archive):
        letters = set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>]*[^/]>', sheet))
        last_row = max(map(int, re.findall(rb'<(?:\w+:)?row [^>]*?r="(\d{1,9})"', sheet)), default=0)
        if max(map(_column_number, letters), default=_ONE_LETTER_COLUMNS) * last_row > _MAX_SHEET_CELLS:
            raise InputError(
                f"A sheet spans more than the limit of {_MAX_SHEET_CELLS:,} cells. Remove stray cells far "
                "from the table, or save it as CSV.",
                code="limit-exceeded",
            )
