"""Single lines of delimited text: what separates their cells, and which are titles above a table."""

import csv
import re
from collections import Counter

from .cells import is_value
from .columns import ID_NAMES, end_columns, simplified
from .header_words import is_plainly_header, names_ends
from .numbers import looks_numeric

SPACES = " "
REMARK = re.compile(r"\s*(?:[#%]|//)+")
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_MOST_TITLE_LINES = 10  # a longer text above a table is more likely a table of another shape
_WIDEST_EDGE = 200  # cells; a wider row belongs to a matrix, and searching it for names would be slow
_LINES_COMPARED = 60  # the last of the sample, as titles stand at its top
_LONGEST_EDGE_LINE = 2000  # characters
# Lines that spaces split evenly score just below those that a mark splits, and unevenly less than half.
_SCORE_OF_SPACES = 0.4
_TIE_BREAK = 0.01  # evenness only decides between marks that split equally many lines
# Cells beside a table stand in few of its rows, while most rows end together. A triangle's do not.
_FEW_ROWS, _MOST_ROWS, _FEWEST_ROWS_WITH_SIDE_CELLS = 0.25, 0.75, 4
_MANY_MARKED = 1 / 3  # of the lines; spaces then stand inside the names of a list


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, trimmed, without the empty ones at its end."""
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
    while cells and not cells[-1]:
        cells.pop()
    return cells


def usual_width(rows: list[list[str]]) -> int:
    counts = Counter(len(row) for row in reversed(rows))
    return counts.most_common(1)[0][0]


def most_side_rows(row_count: int) -> float:
    """Return how many rows of a table may have cells beside them."""
    return max(1, _FEW_ROWS * row_count)


def width_without_side_cells(rows: list[list[str]], line_count: int) -> int | None:
    """Return the width of a table beside which a few cells were typed, such as a sum. Otherwise None."""
    width, widest = usual_width(rows), max(map(len, rows))
    longer = [row for row in rows if len(row) > width]
    if not longer or len(longer) > most_side_rows(len(rows)) or len(rows) < _FEWEST_ROWS_WITH_SIDE_CELLS:
        return None
    is_set_apart = not any(row[width] for row in longer) and len(rows[0]) >= width
    # A column that the header names belongs to the table, as does the last column of a square matrix.
    is_unnamed = len(rows[0]) == width and widest != line_count
    is_usual = sum(len(row) == width for row in rows) >= _MOST_ROWS * len(rows)
    return width if width > 1 and is_usual and (is_set_apart or is_unnamed) else None


def count_titles(rows: list[list[str]], width: int) -> int:
    """Count the lines above the table: all before a plain header, or else text that lacks its shape."""
    for count, row in enumerate(rows[: _MOST_TITLE_LINES + 1]):
        could_head = width <= len(row) + 1 and (count == 0 or len(row[0]) != 1)
        if could_head and end_columns(row[:_WIDEST_EDGE]) is not None and not _is_edge(rows, count):
            return count
        if count and _groups_columns(rows[count - 1], row):
            return count
    if _is_labelled_triangle(rows):
        return 0
    for count, row in enumerate(rows[: min(_MOST_TITLE_LINES + 1, len(rows))]):
        filled = [cell for cell in row if cell]
        wordy = not any(map(looks_numeric, filled[:2])) and not all(map(is_value, filled))
        short = len(filled) == 1 < width or 1 < len(filled) < width - 1
        unlike_numbers = len(row) > width + 1 and all(map(looks_numeric, rows[-1]))
        is_last = count == len(rows) - 1
        if is_last or not wordy or not (short or unlike_numbers) or is_plainly_header(row):
            return count
        if len(row) > 1 and len(row) >= max(map(len, rows[count + 1 :])) - 1 and not unlike_numbers:
            return count
    return 0


def _is_edge(rows: list[list[str]], at: int) -> bool:
    """Whether a row that reads like a header is an edge, between nodes with names such as V1 and V2."""
    if at == 0 or len(rows[at]) > _WIDEST_EDGE:
        return False
    if not names_ends(rows[at], rows[:at] + rows[at + 1 :]):
        return True
    return any(map(looks_numeric, rows[at])) and len(rows[at - 1]) == len(rows[at]) and all(rows[at])


def _groups_columns(above: list[str], header: list[str]) -> bool:
    """Whether a row has a few titles that each span several columns of the header below, as in NodeXL."""
    if any(map(looks_numeric, above + header)) or not all(header):
        return False
    return len(header) - sum(map(bool, above)) >= 2 and "" in above and simplified(header[0]) in ID_NAMES


def _is_labelled_triangle(rows: list[list[str]]) -> bool:
    """Whether the rows are a lower triangle without its diagonal, whose first label stands alone."""
    steps = len(rows) > 2 and all(len(row) == at + 1 for at, row in enumerate(rows))
    return steps and all(is_value(row[-1]) for row in rows[1:]) and len({row[-1] for row in rows[1:]}) > 1


def find_separator(lines: list[str]) -> str:
    """Return the character that splits most lines, and most evenly. Ties go by `_SEPARATORS`."""
    lines = [line for line in lines if not REMARK.match(line)][-_LINES_COMPARED:] or lines

    def evenness(separator: str) -> float:
        widths = Counter(len(split_line(line, separator)) for line in lines)
        split = sum(count for width, count in widths.items() if width > 1)
        usual = max((count for width, count in widths.items() if width > 1), default=0)
        if separator == SPACES:  # names contain spaces far more often than the other marks
            marked = sum(bool(re.search(r"\S[;|]\S", line)) for line in lines)
            if len(widths) > 1 and marked >= _MANY_MARKED * len(lines):
                return 0
            return split - 0.5 if _only_numbers(lines) else _SCORE_OF_SPACES * (split + usual)
        return split + _TIE_BREAK * usual / len(lines)

    if _has_decimal_commas_between_spaces(lines):
        return SPACES
    return (
        max(_SEPARATORS, key=evenness) if any(re.search(r"[\t;,|]|\S +\S", line) for line in lines) else ","
    )


def _has_decimal_commas_between_spaces(lines: list[str]) -> bool:
    """As in `a b 0,5`, unless a header shows that the commas separate."""
    row = re.compile(r"\s*(?:(?:[^\s,;|]+|-?\d+,\d+) +){2,}-?\d+(?:,\d+)?\s*")
    rows = [line for line in lines if len(line) <= _LONGEST_EDGE_LINE]
    if re.search("[;|]", lines[0]):
        return False
    return bool(rows) and all(row.fullmatch(line) for line in rows["," not in lines[0] and len(rows) > 1 :])


def _only_numbers(lines: list[str]) -> bool:
    return all(is_value(cell) for line in lines[-5:] for cell in line.split(maxsplit=50)[:50])
