"""Delimited text as a grid of cells: finding the separator, and where the table really starts."""

import io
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
from .lines import REMARK, SPACES, count_titles, find_separator, is_plainly_header, split_line, usual_width
from .numbers import looks_numeric
from .printed import as_saved, without_backslash_quotes

_SAMPLE_LINES, _FEWEST_SAMPLE_LINES, _SAMPLE_BYTES = 300, 16, 2**18
_CACHED_BYTES = 2**17


class Table:
    """The `Cells` of a text."""

    def __init__(
        self, text: bytes, reading: Reading, separator: str | None = None, is_sheet: bool = False
    ) -> None:
        if separator is None and reading.separator is None:
            text, separator = as_saved(text)
        self._reading, self._is_sheet = reading, is_sheet
        lines = _first_lines(text)
        sample = dict(enumerate(lines))
        if declared := re.fullmatch(r'"?sep=([\t -~])"?[,;\t]*', sample[0], re.IGNORECASE):
            separator = separator or declared[1]
            del sample[0]
        sample = {number: line for number, line in sample.items() if line.strip(' \t,;|"')}
        if not sample:
            raise InputError("The file is empty.")
        self.separator = separator or reading.separator or find_separator(list(sample.values()))
        self.text = text if is_sheet else without_backslash_quotes(text, self.separator)
        if self.text is not text:
            lines = _first_lines(self.text)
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

    @cached_property
    def line_count(self) -> int:
        """The number of rows: exact for a short text, and blank lines included for a long one."""
        if self.complete:
            return len(self.rows)
        return self.text.count(b"\n", 0, _end_of_content(self.text)) + 1 - self._numbers[0]

    @cached_property
    def widest(self) -> int:
        """The number of columns, from the first rows and the last, as a lower triangle keeps growing."""
        last = [] if self.complete else split_line(self._last_line(), self.separator)
        return max(len(last) - self._margin, *map(len, self.rows))

    def _last_line(self) -> str:
        end = _end_of_content(self.text)
        line = self.text[self.text.rfind(b"\n", 0, end) + 1 : end].decode()
        return "" if self._is_remark(line) else line

    @cached_property
    def grid(self) -> Grid:
        first_line = self._numbers[0] + 1
        text = self._text_from(first_line, self.widest)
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
        return [*self.rows, *filter(None, rows)]

    def _blanks_around(self) -> Blanks:
        if self.separator == SPACES:
            return Blanks()

        def empty_rows(lines: list[str]) -> int:
            is_empty = [self.separator in line and not line.strip(self.separator + ' "') for line in lines]
            return [*is_empty, False].index(False)

        tail = self.text[-_SAMPLE_BYTES:].rstrip(b"\n").decode(errors="replace").split("\n")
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
            raise InputError("The file holds only comments.")
        self._note_commented_names()
        titles = count_titles([rows[number] for number in numbers], self._width)
        if titles and not self.named:
            self.titles = [rows[number] for number in numbers[:titles]]
            numbers = numbers[titles:]
        return numbers, [rows[number] for number in numbers]

    def _note_commented_names(self) -> None:
        """NumPy writes its header as a comment. A sentence could have as many words, so only tell."""
        last = "".join(self.remarks[-1:])
        if self._width > 3 and len(split_line(REMARK.sub("", last, 1), self.separator)) == self._width:
            note = f"Skipped the comment {quoted(last)}. If it names the columns, remove its first mark."
            self._reading.notes += [note] * (note not in self._reading.notes)

    def _is_remark(self, line: str) -> bool:
        """A line that starts with # is still data when it is shaped like data, as hashtags are."""
        marker = REMARK.match(line)
        if marker is None or line[:8].casefold().startswith(("#n/a", "#div/0!", "#num!", "#value!")):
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
        if not text:
            return pd.DataFrame(columns=range(width), dtype=object)
        frame = self._plain_numbers(text, width, numeric)
        if frame is None:
            frame = self._text_cells(text, width, numeric, first_line)
        return frame.set_axis(frame.index + first_line + 1)

    def _text_from(self, line: int, width: int) -> bytes:
        text = self.text[self._line_starts[line] : _end_of_content(self.text)]
        if width > 100 and text.count(b"\n") * width > MOST_CELLS:
            raise InputError(f"The table has more than the limit of {MOST_CELLS:,} cells.")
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
        note = f"Skipped {counted(len(skipped), 'comment')}: {examples_of(skipped, 1)}."
        if skipped and note not in self._reading.notes:
            self._reading.notes.append(note)
        return text

    def _parse(self, text: bytes, **options: Any) -> pd.DataFrame:
        separator = r"\s+" if self.separator == SPACES else self.separator
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame: pd.DataFrame = pd.read_csv(
                _Reporting(text, self._reading),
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
        return None if len(numeric) < width and _has_padded_integer(text) else frame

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
        if width > 100:
            frame = frame.copy()  # joins the columns, which makes every later step quicker
        frame = frame.iloc[1:, self._margin : self._margin + width].set_axis(range(width), axis=1)
        frame = frame.set_axis(frame.index - 1)
        maybe_blank = frame[frame[0].to_numpy(object) == " " * ("converters" in options)]
        rows = zip(maybe_blank.index, maybe_blank.to_numpy(object).tolist(), strict=True)
        blank = [line for line, cells in rows if not any(texts(cells))]
        return frame.drop(index=blank) if blank else frame

    def _widest_line(self, text: bytes, columns: int, first_line: int) -> int:
        """Extra separators at the end of a line are harmless, and extra cells are not."""
        widest = columns
        for number, line in enumerate(text.decode().split("\n"), first_line + 1):
            if line.count('"') % 2:
                raise InputError(f"Line {number:,} opens a quotation mark and does not close it.")
            if (cells := len(split_line(line, self.separator))) > columns:
                raise InputError(
                    f"Line {number:,} has {cells - self._margin} cells, and the table has "
                    f"{columns - self._margin} columns. Put quotation marks around text that contains "
                    "the separator, or set the option 'separator'."
                )
            widest = max(widest, line.count(self.separator) + 1)
        return min(widest, columns + 1000)


class _Reporting(io.BytesIO):
    """Tells how far pandas has read, which also lets a long parse be cancelled."""

    def __init__(self, text: bytes, reading: Reading) -> None:
        super().__init__(text)
        self._length, self._reading = max(len(text), 1), reading

    def read(self, size: int | None = -1, /) -> bytes:
        self._reading.report(self.tell() / self._length)
        return super().read(size)

    read1 = read


def _first_lines(text: bytes) -> list[str]:
    """A few hundred, or fewer if they are long."""
    lines: list[str] = []
    start = 0
    while start <= len(text) and len(lines) < (
        _SAMPLE_LINES if start < _SAMPLE_BYTES else _FEWEST_SAMPLE_LINES
    ):
        end = text.find(b"\n", start)
        end = len(text) if end < 0 else end
        lines.append(text[start:end].decode())
        start = end + 1
    return lines


def _end_of_content(text: bytes) -> int:
    """The length without blanks at the end; `rstrip` would copy the whole text."""
    tail = text[-_CACHED_BYTES:]
    return len(text) - len(tail) + len(tail.rstrip()) if tail.strip() else len(text.rstrip())


def _has_padded_integer(text: bytes) -> bool:
    """Whether any number is written like 007, +7 or -0, which reading it as a number would lose."""
    if b"+" in text or (b"-" in text and re.search(rb"(?<![eE])-0(?![.])", text)):
        return True
    letters = np.frombuffer(text, np.uint8)
    for start in range(0, len(text), _CACHED_BYTES):
        block = letters[start : start + _CACHED_BYTES + 2]
        starts_cell = (block[:-2] < ord("-")) | (block[:-2] == ord("|"))
        if ((block[1:-1] == ord("0")) & starts_cell & (block[2:] - ord("0") < 10)).any():
            return True
    return re.match(rb"0\d", text) is not None


def _from_first_cell(row: list[str]) -> list[str]:
    return row[next((at for at, cell in enumerate(row) if cell), 0) :]
