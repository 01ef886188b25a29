"""Delimited text as a grid of cells: finding the separator, and where the table really starts."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ..reading import Reading
from ..source import parsing
from .grid import ABSENCES, ABSENT, BLANK, BLANKS, MOST_CELLS, Blanks, Grid, build_grid, texts
from .header_rows import count_header_rows, joined_header
from .header_words import is_plainly_header
from .lines import (
    REMARK,
    SPACES,
    count_cells,
    count_titles,
    find_separator,
    most_side_rows,
    split_line,
    usual_width,
    width_without_side_cells,
    without_blank_end,
)
from .numbers import looks_numeric
from .printed import as_saved, without_backslash_quotes
from .raw_text import SAMPLE_BYTES, ReportingStream, end_of_content, first_lines, has_padded_integer

_WIDE = 100  # columns, from which a table can pass the limit on cells, and pandas is slow with each column
_MOST_EMPTY_COLUMNS = 1000  # that a spreadsheet may write after a table
_NAMED_IN_COMMENT_FROM = 4  # columns; a shorter comment has as many words by chance


class Table:
    """The `Cells` of a text."""

    holds_lists = False

    def __init__(
        self, text: bytes, reading: Reading, separator: str | None = None, is_sheet: bool = False
    ) -> None:
        if separator is None and reading.separator is None:
            text, separator = as_saved(text)
        self._reading, self._is_sheet = reading, is_sheet
        lines = first_lines(text)
        sample = dict(enumerate(lines))
        if declared := re.fullmatch(r'"?sep=([\t -~])"?[,;\t]*', sample[0], re.IGNORECASE):
            separator = separator or declared[1]
            del sample[0]
        sample = {number: line for number, line in sample.items() if line.strip(' \t,;|"')}
        if not sample:
            raise InputError("The file is empty.", code="empty-file")
        self.separator = separator or reading.separator or find_separator(list(sample.values()))
        self.text = text if is_sheet else without_backslash_quotes(text, self.separator)
        if self.text is not text:
            lines = first_lines(self.text)
            sample = {number: line for number, line in enumerate(lines) if number >= min(sample) and line}
        self._lines = lines
        self._line_starts = np.cumsum([0, *(len(line.encode()) + 1 for line in lines)])
        self.complete = bool(self._line_starts[-1] > len(self.text))
        self.remarks: list[str] = []
        self.titles: list[list[str]] = []
        self.named = False
        self._numbers, self.rows = self._find_rows(sample)
        # A table that does not start in a spreadsheet's first column.
        self._margin = min(len(row) - len(_from_first_cell(row)) for row in self.rows)
        self.rows = [row[self._margin :] for row in self.rows]
        self._uncut_rows = self.rows
        if self._is_rectangle and (width := width_without_side_cells(self.rows, self.line_count)) is not None:
            self.rows = [without_blank_end(row[:width]) or [""] for row in self.rows]
        if reading.header is not False and (count := count_header_rows(self.rows)) > 1:
            self._join_header_rows(count)

    @cached_property
    def _is_rectangle(self) -> bool:
        """Whether a spreadsheet wrote every row out to the same width, with empty cells where needed.

        A cell beyond the table is then one that somebody typed beside it, and not half of a name.
        """
        if self.separator == SPACES:
            return False
        lines = [self._lines[number] for number in self._numbers]
        is_padded = any(line.endswith(self.separator) for line in lines)
        return self._is_sheet or (
            is_padded and len({count_cells(line, self.separator) for line in lines}) == 1
        )

    def _join_header_rows(self, count: int) -> None:
        self._reading.note_once(
            f"Read the first {count} rows of the table as its header.", code="several-header-rows"
        )
        header = joined_header(self.rows[:count])
        self.rows, self._uncut_rows = [header, *self.rows[count:]], [header, *self._uncut_rows[count:]]
        self._numbers, self.named = self._numbers[count - 1 :], True

    @property
    def line_count(self) -> int:
        """The number of rows: exact for a short text, and blank lines included for a long one."""
        if self.complete:
            return len(self.rows)
        return self._lines_in_all - self._numbers[0]

    @cached_property
    def _lines_in_all(self) -> int:
        return self.text.count(b"\n", 0, end_of_content(self.text)) + 1

    @cached_property
    def widest(self) -> int:
        """The number of columns, from the first rows and the last, as a lower triangle keeps growing."""
        last = [] if self.complete else split_line(self._last_line(), self.separator)
        return max(len(last) - self._margin, *map(len, self.rows))

    def _last_line(self) -> str:
        end = end_of_content(self.text)
        line = self.text[self.text.rfind(b"\n", 0, end) + 1 : end].decode()
        return "" if self._is_remark(line) else line

    @cached_property
    def grid(self) -> Grid:
        first_line = self._numbers[0] + 1
        text = self._text_from(first_line, self.widest)
        self._note_cells_beside_first_row(self.widest)
        seen = {cell for row in self.rows[1:] for cell in row[1:]}
        gaps = {cell for cell in seen if cell in BLANKS or cell.casefold() in ABSENCES}
        gaps |= {"" for row in self.rows[1:] if len(row) < self.widest}
        # Plain numbers and the gaps that were seen parse quickly. Any other cell makes its column text.
        options: dict[str, Any] = {"dtype": object}
        if self._reading.decimal != "," and self.separator != ";" and not any("," in cell for cell in seen):
            # The space keeps a label such as NA from being taken for one of those gaps.
            options = {"converters": {self._margin: "{} ".format}}
            if gaps:
                options |= {"na_filter": True, "keep_default_na": False, "na_values": list(gaps)}
        body = self._rectangle(text, self.widest, first_line, **options)
        return build_grid(
            self.rows[0],
            first_line,
            body.set_axis(body.index + first_line + 1),
            nan_kind=BLANK if gaps & BLANKS else ABSENT,
            decimal=self._reading.decimal,
            separator=self.separator,
            around=self._blanks_around(),
        )

    def all_rows(self) -> list[list[str]]:
        """Like `rows`, for a table whose rows may differ in length."""
        later = "" if self.complete else self._text_from(len(self._lines), 1).decode()
        rows = (split_line(line, self.separator)[self._margin :] for line in later.split("\n"))
        return [*self._uncut_rows, *filter(None, rows)]

    def _blanks_around(self) -> Blanks:
        if self.separator == SPACES:
            return Blanks()

        def empty_rows(lines: list[str]) -> int:
            is_empty = [self.separator in line and not line.strip(self.separator + ' "') for line in lines]
            return [*is_empty, False].index(False)

        tail = self.text[-SAMPLE_BYTES:].rstrip(b"\n").decode(errors="replace").split("\n")
        cells = self._lines[self._numbers[0]].count(self.separator) + 1
        above = empty_rows(self._lines[: self._numbers[0]][::-1])
        return Blanks(above, self._margin, empty_rows(tail[::-1]), max(cells - self._margin - self.widest, 0))

    def _find_rows(self, sample: dict[int, str]) -> tuple[list[int], list[list[str]]]:
        rows = {number: split_line(line, self.separator) for number, line in sample.items()}
        plain = [row for number, row in rows.items() if row and not REMARK.match(sample[number])]
        self._width = usual_width(plain or list(rows.values()))
        self._numeric_start = bool(plain) and all(looks_numeric(row[0]) for row in plain[len(plain) // 2 :])
        numbers: list[int] = []
        for number, line in sample.items():
            if not numbers and (marker := REMARK.match(line)):
                cells = split_line(line[marker.end() :], self.separator)
                if is_plainly_header(cells) and len(cells) >= self._width:
                    rows[number] = cells
                    numbers.append(number)
                    self.named = True
                    continue
            if self._is_remark(line):
                self.remarks += [line] * (not numbers)
            elif rows[number]:
                numbers.append(number)
        if not numbers:
            raise InputError("The file holds only comments.", code="empty-file")
        self._note_commented_names()
        titles = count_titles([rows[number] for number in numbers], self._width)
        if titles and not self.named:
            self.titles = [rows[number] for number in numbers[:titles]]
            numbers = numbers[titles:]
        return numbers, [rows[number] for number in numbers]

    def _note_commented_names(self) -> None:
        """Point out a comment that may be the header, as NumPy writes it.

        A sentence could have as many words, so the comment is not used.
        """
        last = "".join(self.remarks[-1:])
        cells = split_line(REMARK.sub("", last, 1), self.separator)
        if len(cells) == self._width >= _NAMED_IN_COMMENT_FROM:
            self._reading.note_once(
                f"Skipped the comment {quoted(last)}. If it names the columns, remove its first mark.",
                code="comment-may-be-header",
            )

    def _note_cells_beside_first_row(self, width: int) -> None:
        if cells := list(filter(None, self._uncut_rows[0][width:])):
            self._note_side_cells(cells, self._numbers[0] + 1)

    def _note_side_cells(self, cells: list[str], line: int) -> None:
        self._reading.note_once(
            f"Ignored {counted(len(cells), 'cell')} beside the table, from line {line:,}: "
            f"{examples_of(cells)}.",
            code="cells-beside-table",
        )

    def _is_remark(self, line: str) -> bool:
        """Whether a line is a comment. One that starts with # and has the shape of a row is data."""
        marker = REMARK.match(line)
        if marker is None or line.casefold().startswith(("#n/a", "#div/0!", "#num!", "#value!")):
            return False
        if self._numeric_start or (not self._is_sheet and line[marker.end() : marker.end() + 1] in ("", " ")):
            return True
        return len(split_line(line, self.separator)) != self._width

    def body(self, skip: int, width: int, numeric: Sequence[int] = ()) -> pd.DataFrame:
        """All rows after the first `skip`, as `width` columns of text, indexed by line number.

        Columns in `numeric` may come back as numbers. The others come back as integers only if
        printing these gives the very text that was typed.
        """
        first_line = self._numbers[skip - 1] + 1 if skip else self._numbers[0]
        text = self._text_from(first_line, width)
        if skip:
            self._note_cells_beside_first_row(width)
        if not text:
            return pd.DataFrame(columns=range(width), dtype=object)
        frame = self._plain_numbers(text, width, numeric)
        if frame is None:
            frame = self._text_cells(text, width, numeric, first_line)
        return frame.set_axis(frame.index + first_line + 1)

    def _text_from(self, line: int, width: int) -> bytes:
        text = self.text[self._line_starts[line] : end_of_content(self.text)]
        if width > _WIDE and text.count(b"\n") * width > MOST_CELLS:
            raise InputError(
                f"The table has more than the limit of {MOST_CELLS:,} cells.", code="limit-exceeded"
            )
        has_remarks = b"#" in text or b"%" in text or (b"/" in text and b"//" in text)
        return self._without_remarks(text) if has_remarks else text

    def _without_remarks(self, text: bytes) -> bytes:
        skipped: list[str] = []

        def blank_if_remark(line: re.Match[bytes]) -> bytes:
            if not self._is_remark(line[0].decode()):
                return line[0]
            skipped.append(line[0].decode())
            return b""

        text = re.sub(rb"(?m)^[ \t]*(?:[#%]|//).*$", blank_if_remark, text)
        if skipped:
            self._reading.note_once(
                f"Skipped {counted(len(skipped), 'comment')}: {examples_of(skipped, 1)}.",
                code="skipped-comments",
            )
        return text

    def _parse(self, text: bytes, **options: Any) -> pd.DataFrame:
        separator = r"\s+" if self.separator == SPACES else self.separator
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame: pd.DataFrame = pd.read_csv(
                ReportingStream(text, self._reading),
                sep=separator,
                header=None,
                skip_blank_lines=False,
                skipinitialspace=True,
                **{"na_filter": False, **options},
            )
        return frame

    def _plain_numbers(self, text: bytes, width: int, numeric: Sequence[int]) -> pd.DataFrame | None:
        """The fast path: a full rectangle of numbers parses several times faster than text."""
        if self._margin or self.separator == ";" or not all(map(looks_numeric, self.rows[-1])):
            return None
        try:
            frame = self._parse(text)
        except ValueError:
            return None
        if frame.shape[1] != width:
            return None
        if any(frame[at].dtype.kind not in ("if" if at in numeric else "i") for at in range(width)):
            return None
        return None if len(numeric) < width and has_padded_integer(text) else frame

    def _text_cells(self, text: bytes, width: int, numeric: Sequence[int], first_line: int) -> pd.DataFrame:
        last = self.rows[-1]
        floats = {at for at in numeric if at and at < len(last) and re.fullmatch(r"-?\d+(\.\d+)?", last[at])}
        if floats and self.separator != ";":
            types = {
                at: float if at - self._margin in floats else object for at in range(self._margin + width)
            }
            with suppress(InputError):
                return self._rectangle(text, width, first_line, dtype=types)
        return self._rectangle(text, width, first_line, dtype=object)

    def _rectangle(self, text: bytes, width: int, first_line: int, **options: Any) -> pd.DataFrame:
        """The rows that are not blank, indexed by their line in `text`."""

        def parse(columns: int) -> pd.DataFrame:
            # pandas takes the number of columns from the first line, so supply one.
            return self._parse(self.separator.join("0" * columns).encode() + b"\n" + text, **options)

        with parsing("table"):
            try:
                frame = parse(self._margin + width)
            except pd.errors.ParserError:
                frame = parse(self._widest_line(text, self._margin + width, first_line))
        if width > _WIDE:
            frame = frame.copy()  # joins the columns, which makes every later step quicker
        frame = frame.iloc[1:, self._margin : self._margin + width].set_axis(range(width), axis=1)
        frame = frame.set_axis(frame.index - 1)
        maybe_blank = frame[frame[0].to_numpy(object) == " " * ("converters" in options)]
        rows = zip(maybe_blank.index, maybe_blank.to_numpy(object).tolist(), strict=True)
        blank = [line for line, cells in rows if not any(texts(cells))]
        return frame.drop(index=blank) if blank else frame

    def _widest_line(self, text: bytes, columns: int, first_line: int) -> int:
        """Return how many cells the longest line has, after checking what stands beyond the table."""
        widest, beside = columns, {}
        for number, line in enumerate(text.decode().split("\n"), first_line + 1):
            if line.count('"') % 2:
                raise InputError(
                    f"Line {number:,} opens a quotation mark and does not close it.", code="malformed-file"
                )
            if len(cells := split_line(line, self.separator)) > columns:
                if not self._stands_beside(line):
                    raise self._too_many_cells(number, len(cells), columns)
                beside[number] = cells[columns:]
            widest = max(widest, line.count(self.separator) + 1)
        # Many rows that run on without a gap are longer lists, and not remarks.
        if len(running_on := [number for number, cells in beside.items() if cells[0]]) > most_side_rows(
            self.line_count
        ):
            raise self._too_many_cells(running_on[0], columns + len(beside[running_on[0]]), columns)
        if beside:
            self._note_side_cells([cell for cells in beside.values() for cell in cells if cell], min(beside))
        return min(widest, columns + _MOST_EMPTY_COLUMNS)

    def _too_many_cells(self, line: int, cells: int, columns: int) -> InputError:
        return InputError(
            f"Line {line:,} has {cells - self._margin} cells, and the table has "
            f"{columns - self._margin} columns.",
            code="too-many-cells",
            advice="Put quotation marks around text that contains the separator, or set {option:separator}. "
            "If each row lists the items of one basket, set {option:layout} to {choice:layout=baskets}.",
        )

    def _stands_beside(self, line: str) -> bool:
        """Whether the cells that this line has beyond the table were typed there in a spreadsheet."""
        first = self._lines[self._numbers[0]]
        return self._is_rectangle and count_cells(line, self.separator) == count_cells(first, self.separator)


def _from_first_cell(row: list[str]) -> list[str]:
    return row[next((at for at, cell in enumerate(row) if cell), 0) :]
