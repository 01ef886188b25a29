"""Splits lines of delimited text, and finds their separator and the titles above their table."""

import csv
import re
from collections import Counter

from .cells import is_value
from .columns import ID_NAMES, find_end_columns, simplify_name
from .header_words import is_header_of_ends, is_plainly_header
from .numbers import looks_numeric

SPACES = " "  # as a separator, this stands for any run of spaces and tabs
COMMENT_MARKER = re.compile(r"\s*(?:[#%]|//)+")
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_MAX_TITLE_LINES = 10  # a longer text above a table is more likely a table of another shape
_MAX_EDGE_CELLS = 200  # cells; a wider row belongs to a matrix, and searching it for names would be slow
_LINES_COMPARED = 60  # taken from the end of the sample, as titles stand at its top
_MAX_EDGE_LINE_LENGTH = 2000  # characters
# A separator scores 1 for each line that it splits. Spaces score this for each such line, and again if it has
# the usual number of cells. So even lines score just below those of a mark, and uneven ones less than half.
_SCORE_OF_SPACES = 0.4
_HALF_A_LINE = 0.5  # between numbers, spaces lose only to a mark that splits as many lines
_TIE_BREAK = 0.01  # evenness only decides between marks that split equally many lines
# Cells beside a table stand in few of its rows, while most rows end together. A triangle's do not.
_MAX_SIDE_ROW_SHARE, _MIN_USUAL_ROW_SHARE, _MIN_ROWS_FOR_SIDE_CELLS = 0.25, 0.75, 4
_MANY_MARKED = 1 / 3  # if this share of the lines has a ; or a |, spaces stand inside the names of a list
_NUMBER_LINES_SAMPLED, _NUMBER_CELLS_SAMPLED = 5, 50  # enough to show that a table holds only numbers


def split_line(line: str, separator: str) -> list[str]:
    """Return the cells of one line, trimmed, without the empty ones at its end."""
    if separator == SPACES:
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(separator)
    return without_blank_end([cell.strip() for cell in cells])


def count_cells(line: str, separator: str) -> int:
    """Count the cells of one line, with the empty ones at its end."""
    return re.sub(r'"[^"]*"', "", line).count(separator) + 1


def without_blank_end(cells: list[str]) -> list[str]:
    """Remove the empty cells at the end of the list, in place, and return it."""
    while cells and not cells[-1]:
        cells.pop()
    return cells


def usual_width(rows: list[list[str]]) -> int:
    """Return the most common length of the rows. In a tie, the later rows win."""
    counts = Counter(len(row) for row in reversed(rows))
    return counts.most_common(1)[0][0]


def max_side_rows(row_count: int) -> float:
    """Return how many rows of a table may have cells beside them."""
    return max(1, _MAX_SIDE_ROW_SHARE * row_count)


def width_without_side_cells(rows: list[list[str]], line_count: int) -> int | None:
    """Return the width of a table beside which a few cells were typed, such as a sum. Otherwise None."""
    width, longest = usual_width(rows), max(map(len, rows))
    longer = [row for row in rows if len(row) > width]
    if not longer or len(longer) > max_side_rows(len(rows)) or len(rows) < _MIN_ROWS_FOR_SIDE_CELLS:
        return None
    is_set_apart = not any(row[width] for row in longer) and len(rows[0]) >= width
    # A column that the header names belongs to the table, as does the last column of a square matrix.
    is_unnamed = len(rows[0]) == width and longest != line_count
    is_usual = sum(len(row) == width for row in rows) >= _MIN_USUAL_ROW_SHARE * len(rows)
    return width if width > 1 and is_usual and (is_set_apart or is_unnamed) else None


def count_titles(rows: list[list[str]], width: int) -> int:
    """Count the title lines above a table whose rows usually have `width` cells.

    If there is a recognisable header, they are all the lines before it. Otherwise they are the lines of words
    that are too short for the table, or too long for a table of numbers.
    """
    for count, row in enumerate(rows[: _MAX_TITLE_LINES + 1]):
        could_head = width <= len(row) + 1 and (count == 0 or len(row[0]) != 1)
        if could_head and find_end_columns(row[:_MAX_EDGE_CELLS]) is not None and not _is_edge(rows, count):
            return count
        if count and _groups_columns(rows[count - 1], row):
            return count
    if _is_labelled_triangle(rows):
        return 0
    for count, row in enumerate(rows[: min(_MAX_TITLE_LINES + 1, len(rows))]):
        filled = [cell for cell in row if cell]
        is_text = not any(map(looks_numeric, filled[:2])) and not all(map(is_value, filled))
        is_short = len(filled) == 1 < width or 1 < len(filled) < width - 1
        unlike_numbers = len(row) > width + 1 and all(map(looks_numeric, rows[-1]))
        is_last = count == len(rows) - 1
        if is_last or not is_text or not (is_short or unlike_numbers) or is_plainly_header(row):
            return count
        if len(row) > 1 and len(row) >= max(map(len, rows[count + 1 :])) - 1 and not unlike_numbers:
            return count
    return 0


def _is_edge(rows: list[list[str]], at: int) -> bool:
    """Whether a row that reads like a header is an edge, between nodes with names such as V1 and V2."""
    if at == 0 or len(rows[at]) > _MAX_EDGE_CELLS:
        return False
    if not is_header_of_ends(rows[at], rows[:at] + rows[at + 1 :]):
        return True
    return any(map(looks_numeric, rows[at])) and len(rows[at - 1]) == len(rows[at]) and all(rows[at])


def _groups_columns(above: list[str], header: list[str]) -> bool:
    """Whether a row has a few titles that each span several columns of the header below, as in NodeXL."""
    if any(map(looks_numeric, above + header)) or not all(header):
        return False
    return len(header) - sum(map(bool, above)) >= 2 and "" in above and simplify_name(header[0]) in ID_NAMES


def _is_labelled_triangle(rows: list[list[str]]) -> bool:
    """Whether the rows are a lower triangle without its diagonal, whose first label stands alone."""
    grows_by_one = len(rows) > 2 and all(len(row) == at + 1 for at, row in enumerate(rows))
    return (
        grows_by_one and all(is_value(row[-1]) for row in rows[1:]) and len({row[-1] for row in rows[1:]}) > 1
    )


def find_separator(lines: list[str]) -> str:
    """Return the character that splits most lines, and most evenly. Ties go by `_SEPARATORS`."""
    lines = [line for line in lines if not COMMENT_MARKER.match(line)][-_LINES_COMPARED:] or lines
    if _has_decimal_commas_between_spaces(lines):
        return SPACES
    if not any(re.search(r"[\t;,|]|\S +\S", line) for line in lines):
        return ","  # a single column
    return max(_SEPARATORS, key=lambda separator: _score_separator(separator, lines))


def _score_separator(separator: str, lines: list[str]) -> float:
    widths = Counter(len(split_line(line, separator)) for line in lines)
    n_split = sum(count for width, count in widths.items() if width > 1)
    n_even = max((count for width, count in widths.items() if width > 1), default=0)
    if separator != SPACES:
        return n_split + _TIE_BREAK * n_even / len(lines)
    # Names contain spaces far more often than the other marks.
    n_marked = sum(bool(re.search(r"\S[;|]\S", line)) for line in lines)
    if len(widths) > 1 and n_marked >= _MANY_MARKED * len(lines):
        return 0
    return n_split - _HALF_A_LINE if _only_numbers(lines) else _SCORE_OF_SPACES * (n_split + n_even)


def _has_decimal_commas_between_spaces(lines: list[str]) -> bool:
    """Whether the lines read like `a b 0,5`, and no header shows that the commas separate cells."""
    row = re.compile(r"\s*(?:(?:[^\s,;|]+|-?\d+,\d+) +){2,}-?\d+(?:,\d+)?\s*")
    rows = [line for line in lines if len(line) <= _MAX_EDGE_LINE_LENGTH]
    if re.search("[;|]", lines[0]):
        return False
    may_have_header = "," not in lines[0] and len(rows) > 1
    return bool(rows) and all(map(row.fullmatch, rows[1:] if may_have_header else rows))


def _only_numbers(lines: list[str]) -> bool:
    rows = (line.split(maxsplit=_NUMBER_CELLS_SAMPLED) for line in lines[-_NUMBER_LINES_SAMPLED:])
    return all(is_value(cell) for row in rows for cell in row[:_NUMBER_CELLS_SAMPLED])
