"""Parses delimited text with pandas, once `TextStructure` has found where its table stands."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import pandas as pd

from ...errors import InputError, counted, examples_of
from ..source import wrap_parse_errors
from .grid import ABSENT, ABSENT_WORDS, BLANK, BLANKS, MAX_CELLS, Grid, build_grid, cell_texts
from .lines import SPACES, max_side_rows, split_line
from .numbers import looks_numeric
from .raw_text import ReportingStream, end_of_content, has_padded_integer
from .structure import TextStructure

# With more columns than this, a table can pass the limit on cells, and pandas is slow with each column.
_MANY_COLUMNS = 100
_MAX_EMPTY_COLUMNS = 1000  # that a spreadsheet may write to the right of a table


class TextTable(TextStructure):
    """A `TableLike` for delimited text. The rows below the first few hundred are parsed only on demand."""

    holds_lists = False

    @cached_property
    def grid(self) -> Grid:
        """The whole table as numbers, for layouts such as a matrix."""
        first_line = self._line_numbers[0] + 1
        text = self._text_from(first_line, self.n_columns)
        self._note_cells_beside_first_row(self.n_columns)
        seen = {cell for row in self.rows[1:] for cell in row[1:]}
        gaps = {cell for cell in seen if cell in BLANKS or cell.casefold() in ABSENT_WORDS}
        if any(len(row) < self.n_columns for row in self.rows[1:]):
            gaps.add("")
        # Plain numbers and the gaps that were seen parse quickly. Any other cell makes its column text.
        options: dict[str, Any] = {"dtype": object}
        if self._context.decimal != "," and self.separator != ";" and not any("," in cell for cell in seen):
            # A space after each cell of the first column keeps a label such as NA from being taken for a gap.
            options = {"converters": {self._left_margin: "{} ".format}}
            if gaps:
                options |= {"na_filter": True, "keep_default_na": False, "na_values": list(gaps)}
        body = self._parse_rectangle(text, self.n_columns, first_line, **options)
        return build_grid(
            self.rows[0],
            first_line,
            body.set_axis(body.index + first_line + 1),
            nan_kind=BLANK if gaps & BLANKS else ABSENT,
            decimal=self._context.decimal,
            separator=self.separator,
            margins=self._measure_margins(),
        )

    def all_rows(self) -> list[list[str]]:
        """Return every row as text. The rows may differ in length."""
        later = "" if self.is_complete else self._text_from(len(self._lines), 1).decode()
        rows = (split_line(line, self.separator)[self._left_margin :] for line in later.split("\n"))
        return [*self._uncut_rows, *filter(None, rows)]

    def body(self, is_headed: bool, width: int, numeric: Sequence[int] = ()) -> pd.DataFrame:
        """Return the rows below any header as `width` columns of text, indexed by line number.

        Columns in `numeric` may come back as numbers. The others come back as integers only if
        printing these gives the very text that was typed.
        """
        first_line = self._line_numbers[0] + 1 if is_headed else self._line_numbers[0]
        text = self._text_from(first_line, width)
        if is_headed:
            self._note_cells_beside_first_row(width)
        if not text:
            return pd.DataFrame(columns=range(width), dtype=object)
        frame = self._parse_as_numbers(text, width, numeric)
        if frame is None:
            frame = self._parse_as_text(text, width, numeric, first_line)
        return frame.set_axis(frame.index + first_line + 1)

    def _text_from(self, line: int, width: int) -> bytes:
        """Return the text from this line on, without comments. Refuse it if it has too many cells."""
        text = self.text[self._line_starts[line] : end_of_content(self.text)]
        if width > _MANY_COLUMNS and text.count(b"\n") * width > MAX_CELLS:
            raise InputError(
                f"The table has more than the limit of {MAX_CELLS:,} cells.", code="limit-exceeded"
            )
        may_have_comments = b"#" in text or b"%" in text or (b"/" in text and b"//" in text)
        return self._blank_out_comments(text) if may_have_comments else text

    def _blank_out_comments(self, text: bytes) -> bytes:
        """Replace each comment by an empty line, so that the other lines keep their numbers."""
        skipped: list[str] = []

        def blank_if_comment(line: re.Match[bytes]) -> bytes:
            if not self._is_comment(line[0].decode()):
                return line[0]
            skipped.append(line[0].decode())
            return b""

        text = re.sub(rb"(?m)^[ \t]*(?:[#%]|//).*$", blank_if_comment, text)
        if skipped:
            self._context.note_once(
                f"Skipped {counted(len(skipped), 'comment')}: {examples_of(skipped, 1)}.",
                code="skipped-comments",
            )
        return text

    def _read_csv(self, text: bytes, **options: Any) -> pd.DataFrame:
        separator = r"\s+" if self.separator == SPACES else self.separator
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame: pd.DataFrame = pd.read_csv(
                ReportingStream(text, self._context),
                sep=separator,
                header=None,
                skip_blank_lines=False,
                skipinitialspace=True,
                **{"na_filter": False, **options},
            )
        return frame

    def _parse_as_numbers(self, text: bytes, width: int, numeric: Sequence[int]) -> pd.DataFrame | None:
        """Parse a full rectangle of numbers, which is several times faster than text. Otherwise give None."""
        if self._left_margin or self.separator == ";" or not all(map(looks_numeric, self.rows[-1])):
            return None
        try:
            frame = self._read_csv(text)
        except ValueError:
            return None
        if frame.shape[1] != width:
            return None
        for at in range(width):
            allowed_kinds = ("i", "f") if at in numeric else ("i",)
            if frame[at].dtype.kind not in allowed_kinds:
                return None
        has_id_columns = len(numeric) < width
        return None if has_id_columns and has_padded_integer(text) else frame

    def _parse_as_text(
        self, text: bytes, width: int, numeric: Sequence[int], first_line: int
    ) -> pd.DataFrame:
        """Parse the cells as text, but first try floats for those `numeric` columns that look like them."""
        last = self.rows[-1]
        floats = {at for at in numeric if at and at < len(last) and re.fullmatch(r"-?\d+(\.\d+)?", last[at])}
        if floats and self.separator != ";":
            margin = self._left_margin
            types = {at: float if at - margin in floats else object for at in range(margin + width)}
            with suppress(InputError):
                return self._parse_rectangle(text, width, first_line, dtype=types)
        return self._parse_rectangle(text, width, first_line, dtype=object)

    def _parse_rectangle(self, text: bytes, width: int, first_line: int, **options: Any) -> pd.DataFrame:
        """Return `width` cells of each row that is not blank, indexed by its line in `text`."""

        def parse(columns: int) -> pd.DataFrame:
            # pandas takes the number of columns from the first line, so supply one.
            return self._read_csv(self.separator.join("0" * columns).encode() + b"\n" + text, **options)

        margin = self._left_margin
        with wrap_parse_errors("table"):
            try:
                frame = parse(margin + width)
            except pd.errors.ParserError:
                frame = parse(self._check_long_lines(text, margin + width, first_line))
        if width > _MANY_COLUMNS:
            frame = frame.copy()  # joins the columns, which makes every later step quicker
        frame = frame.iloc[1:, margin : margin + width].set_axis(range(width), axis=1)
        frame = frame.set_axis(frame.index - 1)
        empty_cell = " " if "converters" in options else ""  # the converter in `grid` adds a space
        maybe_blank = frame[frame[0].to_numpy(object) == empty_cell]
        rows = zip(maybe_blank.index, maybe_blank.to_numpy(object).tolist(), strict=True)
        blank = [line for line, cells in rows if not any(cell_texts(cells))]
        return frame.drop(index=blank) if blank else frame

    def _check_long_lines(self, text: bytes, columns: int, first_line: int) -> int:
        """Refuse or note the cells that stand beyond the table, and return the longest line's cell count."""
        longest, side_cells = columns, {}
        for number, line in enumerate(text.decode().split("\n"), first_line + 1):
            if line.count('"') % 2:
                raise InputError(
                    f"Line {number:,} opens a quotation mark and does not close it.", code="malformed-file"
                )
            if len(cells := split_line(line, self.separator)) > columns:
                if not self._has_side_cells(line):
                    raise self._too_many_cells(number, len(cells), columns)
                side_cells[number] = cells[columns:]
            longest = max(longest, line.count(self.separator) + 1)
        # Many rows that run on without a gap are longer lists, and not notes beside the table.
        running_on = [number for number, cells in side_cells.items() if cells[0]]
        if len(running_on) > max_side_rows(self.line_count):
            raise self._too_many_cells(running_on[0], columns + len(side_cells[running_on[0]]), columns)
        if side_cells:
            filled = [cell for cells in side_cells.values() for cell in cells if cell]
            self._note_side_cells(filled, min(side_cells))
        return min(longest, columns + _MAX_EMPTY_COLUMNS)

    def _too_many_cells(self, line: int, cells: int, columns: int) -> InputError:
        return InputError(
            f"Line {line:,} has {cells - self._left_margin} cells, and the table has "
            f"{columns - self._left_margin} columns.",
            code="too-many-cells",
            advice="Put quotation marks around text that contains the separator, or set {option:separator}. "
            "If each row lists the items of one basket, set {option:layout} to {choice:layout=baskets}.",
        )

    def _note_cells_beside_first_row(self, width: int) -> None:
        if cells := list(filter(None, self._uncut_rows[0][width:])):
            self._note_side_cells(cells, self._line_numbers[0] + 1)

    def _note_side_cells(self, cells: list[str], line: int) -> None:
        self._context.note_once(
            f"Ignored {counted(len(cells), 'cell')} beside the table, from line {line:,}: "
            f"{examples_of(cells)}.",
            code="cells-beside-table",
        )
