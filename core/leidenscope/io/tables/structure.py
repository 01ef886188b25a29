"""Finds the structure of delimited text: its separator, comments, titles, margins and header rows.

Only the first few hundred lines are split here, in Python. `TextTable` then has pandas parse the whole text.
"""

import re
from functools import cached_property

import numpy as np

from ...errors import InputError, quoted
from ..context import ReadContext
from .grid import Margins
from .header_rows import count_header_rows, join_header_rows
from .header_words import is_plainly_header
from .lines import (
    COMMENT_MARKER,
    SPACES,
    count_cells,
    count_titles,
    find_separator,
    split_line,
    usual_width,
    width_without_side_cells,
    without_blank_end,
)
from .numbers import looks_numeric
from .printed import rewrite_printed, without_backslash_quotes
from .raw_text import SAMPLE_BYTES, end_of_content, first_lines

_MIN_COLUMNS_NAMED_IN_COMMENT = 4  # a shorter comment has as many words as the table has columns by chance
_SPREADSHEET_ERRORS = ("#n/a", "#div/0!", "#num!", "#value!")  # cells that start like a comment


class TextStructure:
    """Where the table stands in a text, and how its first rows split into cells.

    `TableLike` describes the public attributes. Line numbers count from 0 here, and from 1 in messages.

    Args:
        text: UTF-8 with line feeds.
        context: Gives the user's options, and takes the notes.
        separator: What stands between the cells, if the caller knows.
        is_sheet: Whether we wrote the text ourselves from separate cells, such as those of a spreadsheet.
    """

    def __init__(
        self, text: bytes, context: ReadContext, separator: str | None = None, is_sheet: bool = False
    ) -> None:
        if separator is None and context.separator is None:
            text, separator = rewrite_printed(text)
        self._context, self._is_sheet = context, is_sheet
        lines = first_lines(text)
        sample = dict(enumerate(lines))
        # Excel takes the separator from a first line such as `sep=;`.
        if declared := re.fullmatch(r'"?sep=([\t -~])"?[,;\t]*', sample[0], re.IGNORECASE):
            separator = separator or declared[1]
            del sample[0]
        sample = {number: line for number, line in sample.items() if line.strip(' \t,;|"')}
        if not sample:
            raise InputError("The file is empty.", code="empty-file")
        self.separator = separator or context.separator or find_separator(list(sample.values()))
        self.text = text if is_sheet else without_backslash_quotes(text, self.separator)
        if self.text is not text:
            lines = first_lines(self.text)
            sample = {number: line for number, line in enumerate(lines) if number >= min(sample) and line}
        self._lines = lines
        self._line_starts = np.cumsum([0, *(len(line.encode()) + 1 for line in lines)])  # byte offsets
        self.is_complete = bool(self._line_starts[-1] > len(self.text))
        self.comments: list[str] = []
        self.titles: list[list[str]] = []
        self.is_headed = False
        self._line_numbers, self.rows = self._find_rows(sample)
        # A table need not start in a spreadsheet's first column.
        self._left_margin = min(map(_count_leading_blanks, self.rows))
        self.rows = [row[self._left_margin :] for row in self.rows]
        self._uncut_rows = self.rows  # these keep any cells that stand beside the table
        if self._is_rectangle and (width := width_without_side_cells(self.rows, self.line_count)) is not None:
            self.rows = [without_blank_end(row[:width]) or [""] for row in self.rows]
        if context.header is not False and (count := count_header_rows(self.rows)) > 1:
            self._join_header_rows(count)

    @property
    def line_count(self) -> int:
        """The number of rows: exact for a short text, and blank lines included for a long one."""
        if self.is_complete:
            return len(self.rows)
        return self._total_lines - self._line_numbers[0]

    @cached_property
    def n_columns(self) -> int:
        """The number of columns, from the first rows and the last, as a lower triangle keeps growing."""
        last = [] if self.is_complete else split_line(self._last_line(), self.separator)
        return max(len(last) - self._left_margin, *map(len, self.rows))

    @cached_property
    def _total_lines(self) -> int:
        return self.text.count(b"\n", 0, end_of_content(self.text)) + 1

    def _last_line(self) -> str:
        end = end_of_content(self.text)
        line = self.text[self.text.rfind(b"\n", 0, end) + 1 : end].decode()
        return "" if self._is_comment(line) else line

    def _find_rows(self, sample: dict[int, str]) -> tuple[list[int], list[list[str]]]:
        """Return the line numbers and the cells of the table's rows, and set comments and titles aside."""
        rows = {number: split_line(line, self.separator) for number, line in sample.items()}
        unmarked = [row for number, row in rows.items() if row and not COMMENT_MARKER.match(sample[number])]
        self._usual_width = usual_width(unmarked or list(rows.values()))
        later_half = unmarked[len(unmarked) // 2 :]
        self._rows_start_with_numbers = bool(unmarked) and all(looks_numeric(row[0]) for row in later_half)
        line_numbers: list[int] = []
        for number, line in sample.items():
            is_above_table = not line_numbers
            # SNAP and STRING write their header as a comment.
            if is_above_table and (marker := COMMENT_MARKER.match(line)):
                cells = split_line(line[marker.end() :], self.separator)
                if is_plainly_header(cells) and len(cells) >= self._usual_width:
                    rows[number] = cells
                    line_numbers.append(number)
                    self.is_headed = True
                    continue
            if self._is_comment(line):
                if is_above_table:
                    self.comments.append(line)
            elif rows[number]:
                line_numbers.append(number)
        if not line_numbers:
            raise InputError("The file holds only comments.", code="empty-file")
        self._note_commented_names()
        n_titles = count_titles([rows[number] for number in line_numbers], self._usual_width)
        if n_titles and not self.is_headed:
            self.titles = [rows[number] for number in line_numbers[:n_titles]]
            line_numbers = line_numbers[n_titles:]
        return line_numbers, [rows[number] for number in line_numbers]

    def _is_comment(self, line: str) -> bool:
        """Whether a line is a comment. One that starts with # and has the shape of a row is data."""
        marker = COMMENT_MARKER.match(line)
        if marker is None or line.casefold().startswith(_SPREADSHEET_ERRORS):
            return False
        marker_stands_alone = line[marker.end() : marker.end() + 1] in ("", " ")
        if self._rows_start_with_numbers or (marker_stands_alone and not self._is_sheet):
            return True
        return len(split_line(line, self.separator)) != self._usual_width

    def _note_commented_names(self) -> None:
        """Point out a comment that may be the header, as NumPy writes it.

        A sentence could have as many words, so the comment is not used.
        """
        last = self.comments[-1] if self.comments else ""
        cells = split_line(COMMENT_MARKER.sub("", last, 1), self.separator)
        if len(cells) == self._usual_width >= _MIN_COLUMNS_NAMED_IN_COMMENT:
            self._context.note_once(
                f"Skipped the comment {quoted(last)}. If it names the columns, remove its first mark.",
                code="comment-may-be-header",
            )

    def _join_header_rows(self, count: int) -> None:
        self._context.note_once(
            f"Read the first {count} rows of the table as its header.", code="several-header-rows"
        )
        header = join_header_rows(self.rows[:count])
        self.rows, self._uncut_rows = [header, *self.rows[count:]], [header, *self._uncut_rows[count:]]
        self._line_numbers, self.is_headed = self._line_numbers[count - 1 :], True

    @cached_property
    def _is_rectangle(self) -> bool:
        """Whether a spreadsheet wrote every row out to the same width, with empty cells where needed.

        A cell beyond the table is then one that somebody typed beside it, and not half of a name.
        """
        if self.separator == SPACES:
            return False
        lines = [self._lines[number] for number in self._line_numbers]
        is_padded = any(line.endswith(self.separator) for line in lines)
        return self._is_sheet or (
            is_padded and len({count_cells(line, self.separator) for line in lines}) == 1
        )

    def _has_side_cells(self, line: str) -> bool:
        """Whether the cells that this line has beyond the table were typed there in a spreadsheet."""
        first = self._lines[self._line_numbers[0]]
        return self._is_rectangle and count_cells(line, self.separator) == count_cells(first, self.separator)

    def _measure_margins(self) -> Margins:
        """Count the rows and columns of empty cells on each side of the table."""
        if self.separator == SPACES:
            return Margins()

        def count_empty_rows(lines: list[str]) -> int:
            is_empty = [self.separator in line and not line.strip(self.separator + ' "') for line in lines]
            return [*is_empty, False].index(False)

        tail = self.text[-SAMPLE_BYTES:].rstrip(b"\n").decode(errors="replace").split("\n")
        first_line = self._line_numbers[0]
        n_cells = self._lines[first_line].count(self.separator) + 1
        return Margins(
            above=count_empty_rows(self._lines[:first_line][::-1]),
            left=self._left_margin,
            below=count_empty_rows(tail[::-1]),
            right=max(n_cells - self._left_margin - self.n_columns, 0),
        )


def _count_leading_blanks(row: list[str]) -> int:
    return next((at for at, cell in enumerate(row) if cell), 0)
