"""Delimited text as a grid of cells: finding the separator, and where the table really starts."""

import csv
import io
import re
import warnings
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted, examples_of, quoted
from ..reading import Reading
from ..source import parsing
from .columns import ID_NAMES, end_columns, simplified
from .numbers import looks_numeric

SPACES = " "
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_SAMPLE_LINES, _SAMPLE_BYTES = 300, 2**22
_CACHED_BYTES = 2**17
_MOST_TITLE_LINES = 10
_MOST_CELLS = 400_000_000
_REMARK = re.compile(r"\s*(?:[#%]|//)+")


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, trimmed, without the empty ones at its end."""
    if separator == SPACES:
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


class Table:
    """A text's rows from the first one that belongs to the table, which may be a header.

    Attributes:
        rows: The first few hundred, split into cells.
        remarks: The comment lines above them.
        named: Whether the first row is known to be a header.
    """

    def __init__(
        self, text: bytes, reading: Reading, separator: str | None = None, is_sheet: bool = False
    ) -> None:
        self._text, self._notes, self._is_sheet = text, reading.notes, is_sheet
        lines = text[:_SAMPLE_BYTES].split(b"\n", _SAMPLE_LINES)
        self.complete = len(lines) <= _SAMPLE_LINES and len(text) <= _SAMPLE_BYTES
        if not self.complete and len(lines) > 1:
            lines.pop()
        sample = {number: line.decode(errors="replace") for number, line in enumerate(lines)}
        if declared := re.fullmatch(r'"?sep=([\t -~])"?[,;\t]*', sample[0], re.IGNORECASE):
            separator = separator or declared[1]
            del sample[0]
        sample = {number: line for number, line in sample.items() if line.strip(' \t,;|"')}
        if not sample:
            raise InputError("The file is empty.")
        self.separator = separator or reading.separator or _find_separator(list(sample.values()))
        self.remarks: list[str] = []
        self.named = False
        self._line_starts = np.cumsum([0, *(len(line) + 1 for line in lines)])
        self._numbers, self.rows = self._find_rows(sample, reading)
        # A table that does not start in a spreadsheet's first column.
        self._margin = min(len(row) - len(_from_first_cell(row)) for row in self.rows)
        self.rows = [row[self._margin :] for row in self.rows]

    @property
    def line_count(self) -> int:
        """The number of rows: exact for a short text, and blank lines included for a long one."""
        return len(self.rows) if self.complete else self._text.rstrip().count(b"\n") + 1 - self._numbers[0]

    def _find_rows(self, sample: dict[int, str], reading: Reading) -> tuple[list[int], list[list[str]]]:
        rows = {number: split_line(line, self.separator) for number, line in sample.items()}
        plain = [row for number, row in rows.items() if row and not _REMARK.match(sample[number])]
        self._width = _usual_width(plain or list(rows.values()))
        self._numeric_start = bool(plain) and all(looks_numeric(row[0]) for row in plain[len(plain) // 2 :])
        numbers: list[int] = []
        for number, line in sample.items():
            if not numbers and (marker := _REMARK.match(line)):
                cells = split_line(line[marker.end() :], self.separator)
                if _is_plainly_header(cells) and len(cells) >= self._width:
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
        titles = _count_titles([rows[number] for number in numbers], self._width)
        if titles and not self.named:
            first = quoted(sample[numbers[0]].strip(self.separator))
            reading.notes.append(f"Skipped {counted(titles, 'line')} above the table, from {first}.")
            numbers = numbers[titles:]
        return numbers, [rows[number] for number in numbers]

    def _is_remark(self, line: str) -> bool:
        """A line that starts with # is still data when it is shaped like data, as hashtags are."""
        marker = _REMARK.match(line)
        if marker is None:
            return False
        if self._numeric_start or (not self._is_sheet and line[marker.end() : marker.end() + 1] in ("", " ")):
            return True
        return len(split_line(line, self.separator)) != self._width

    def sample(self, names: list[str], skip: int = 0) -> pd.DataFrame:
        """`rows`, cut or padded to one cell for each name."""
        cells = [(row + [""] * len(names))[: len(names)] for row in self.rows[skip:]]
        return pd.DataFrame(cells, columns=names, dtype=object)

    def body(self, skip: int, width: int, numeric: Sequence[int] = ()) -> pd.DataFrame:
        """All rows after the first `skip`, as `width` columns of text, indexed by line number.

        Columns in `numeric` may come back as numbers. The others come back as integers only if
        printing these gives the very text that was typed.
        """
        first_line = self._numbers[skip - 1] + 1 if skip else self._numbers[0]
        text = self._text[self._line_starts[first_line] : _end_of_content(self._text)]
        if any(marker in text for marker in (b"#", b"%", b"/")):
            text = self._without_remarks(text)
        if not text:
            return pd.DataFrame(columns=range(width), dtype=object)
        if width > 100 and text.count(b"\n") * width > _MOST_CELLS:
            raise InputError(f"The table has more than the limit of {_MOST_CELLS:,} cells.")
        frame = self._plain_numbers(text, width, numeric)
        if frame is None:
            frame = self._text_cells(text, width, numeric, first_line)
        return frame.set_axis(frame.index + first_line + 1)

    def _without_remarks(self, text: bytes) -> bytes:
        skipped: list[str] = []

        def blank_if_remark(line: re.Match[bytes]) -> bytes:
            if not self._is_remark(line[0].decode()):
                return line[0]
            skipped.append(line[0].decode())
            return b""

        text = re.sub(rb"(?m)^[ \t]*(?:[#%]|//).*$", blank_if_remark, text)
        if skipped:
            self._notes.append(f"Skipped {counted(len(skipped), 'comment')}: {examples_of(skipped, 1)}.")
        return text

    def _parse(self, text: bytes, **options: Any) -> pd.DataFrame:
        separator = r"\s+" if self.separator == SPACES else self.separator
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", pd.errors.DtypeWarning)
            frame: pd.DataFrame = pd.read_csv(
                io.BytesIO(text),
                sep=separator,
                header=None,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
                **options,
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
        def parse(columns: int, dtype: object) -> pd.DataFrame:
            # pandas takes the number of columns from the first line, so supply one.
            return self._parse(self.separator.join("0" * columns).encode() + b"\n" + text, dtype=dtype)

        columns, last = self._margin + width, self.rows[-1]
        floats = {at for at in numeric if at and at < len(last) and re.fullmatch(r"-?\d+(\.\d+)?", last[at])}
        frame = None
        if floats and self.separator != ";":
            with suppress(ValueError):
                frame = parse(
                    columns, {at: float if at - self._margin in floats else object for at in range(columns)}
                )
        with parsing("table"):
            try:
                frame = parse(columns, object) if frame is None else frame
            except pd.errors.ParserError:
                frame = parse(self._widest_line(text, columns, first_line), object)
        frame = frame.iloc[1:, self._margin : self._margin + width].set_axis(range(width), axis=1)
        frame = frame.set_axis(frame.index - 1)
        maybe_blank = frame[frame[0].to_numpy(object) == ""]
        blank = [line for line, *cells in maybe_blank.itertuples() if not "".join(map(str, cells)).strip()]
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


def as_text(cells: NDArray[Any]) -> list[str]:
    return [str(cell).strip() for cell in cells.tolist()]


def distinct_names(header: Sequence[str], width: int) -> list[str]:
    """A usable name for each column: blank ones are numbered, and repeats get their position."""
    names: dict[str, None] = {}
    for position in range(width):
        name = (header[position] if position < len(header) else "") or f"column {position + 1}"
        while name in names:
            name += f" ({position + 1})"
        names[name] = None
    return list(names)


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


def _usual_width(rows: list[list[str]]) -> int:
    counts = Counter(len(row) for row in reversed(rows))
    return counts.most_common(1)[0][0]


def _is_plainly_header(cells: list[str]) -> bool:
    return end_columns(cells) is not None or (len(cells) > 1 and simplified(cells[0]) in ID_NAMES[:4])


def _count_titles(rows: list[list[str]], width: int) -> int:
    """Lines above the table: all before a plain header, or else text that lacks the table's shape."""
    for count, row in enumerate(rows[: _MOST_TITLE_LINES + 1]):
        if end_columns(row) is not None and width <= len(row) + 1 and (count == 0 or len(row[0]) != 1):
            return count
    for count, row in enumerate(rows[: min(_MOST_TITLE_LINES + 1, len(rows))]):
        filled = [cell for cell in row if cell]
        wordy = not any(map(looks_numeric, filled[:2]))
        short = len(filled) == 1 < width or 1 < len(filled) < width - 1
        unlike_numbers = len(row) > width + 1 and all(map(looks_numeric, rows[-1]))
        is_last = count == len(rows) - 1
        if is_last or not wordy or not (short or unlike_numbers) or _is_plainly_header(row):
            return count
        if len(row) > 1 and len(row) >= max(map(len, rows[count + 1 :])) - 1 and not unlike_numbers:
            return count
    return 0


def _find_separator(lines: list[str]) -> str:
    """The one that splits most lines, and splits them most evenly; ties go by `_SEPARATORS`."""
    lines = [line for line in lines if not _REMARK.match(line)][-60:] or lines

    def evenness(separator: str) -> float:
        widths = Counter(len(split_line(line, separator)) for line in lines)
        split = sum(count for width, count in widths.items() if width > 1)
        usual = max((count for width, count in widths.items() if width > 1), default=0)
        if separator == SPACES:  # names contain spaces far more often than the other marks
            return split - 0.5 if _only_numbers(lines) else 0.4 * (split + usual)
        return split + 0.01 * usual / len(lines)

    if _has_decimal_commas_between_spaces(lines):
        return SPACES
    return (
        max(_SEPARATORS, key=evenness) if any(re.search(r"[\t;,|]|\S +\S", line) for line in lines) else ","
    )


def _has_decimal_commas_between_spaces(lines: list[str]) -> bool:
    """As in `a b 0,5`, unless a header shows that the commas separate."""
    row = re.compile(r"\s*(?:(?:[^\s,;|]+|-?\d+,\d+) +){2,}-?\d+(?:,\d+)?\s*")
    rows = [line[:2000] for line in lines if len(line) <= 2000]
    return bool(rows) and all(row.fullmatch(line) for line in rows["," not in lines[0] and len(rows) > 1 :])


def _only_numbers(lines: list[str]) -> bool:
    return all(looks_numeric(cell) for line in lines[-5:] for cell in line.split())
