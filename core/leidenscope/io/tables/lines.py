"""Single lines of delimited text: what separates their cells, and which are titles above a table."""

import csv
import re
from collections import Counter

from .columns import ID_NAMES, INDEX_NAMES, end_columns, names_ends, simplified
from .grid import WORD, kind_of_word
from .numbers import looks_numeric

SPACES = " "
REMARK = re.compile(r"\s*(?:[#%]|//)+")
_SEPARATORS = ("\t", ";", ",", "|", SPACES)
_MOST_TITLE_LINES = 10
_WIDEST_EDGE = 200


def is_value(cell: str) -> bool:
    """Whether a matrix could hold this cell."""
    return looks_numeric(cell) or kind_of_word(cell) != WORD


def split_line(line: str, separator: str) -> list[str]:
    """The cells of one line, trimmed, without the empty ones at its end."""
    if separator == SPACES:
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(separator)
    return without_blank_end([cell.strip() for cell in cells])


def without_blank_end(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells


def usual_width(rows: list[list[str]]) -> int:
    counts = Counter(len(row) for row in reversed(rows))
    return counts.most_common(1)[0][0]


def is_plainly_header(cells: list[str]) -> bool:
    return end_columns(cells) is not None or (len(cells) > 1 and simplified(cells[0]) in INDEX_NAMES)


def count_titles(rows: list[list[str]], width: int) -> int:
    """Lines above the table: all before a plain header, or else text that lacks the table's shape."""
    for count, row in enumerate(rows[: _MOST_TITLE_LINES + 1]):
        could_head = width <= len(row) + 1 and (count == 0 or len(row[0]) != 1)
        if could_head and end_columns(row[:200]) is not None and not _is_edge(rows, count):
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
    """Nodes may be called like columns, as V1 and V2 are. No title is as wide as the table."""
    if at == 0 or len(rows[at]) > _WIDEST_EDGE:
        return False
    if not names_ends(rows[at], rows[:at] + rows[at + 1 :]):
        return True
    return any(map(looks_numeric, rows[at])) and len(rows[at - 1]) == len(rows[at]) and all(rows[at])


def _groups_columns(above: list[str], header: list[str]) -> bool:
    """A row such as NodeXL's, whose few titles each span several columns of the header below."""
    if any(map(looks_numeric, above + header)) or not all(header):
        return False
    return len(header) - sum(map(bool, above)) >= 2 and "" in above and simplified(header[0]) in ID_NAMES


def _is_labelled_triangle(rows: list[list[str]]) -> bool:
    """Without its diagonal, a lower triangle starts with a label that stands alone."""
    steps = len(rows) > 2 and all(len(row) == at + 1 for at, row in enumerate(rows))
    return steps and all(is_value(row[-1]) for row in rows[1:]) and len({row[-1] for row in rows[1:]}) > 1


def find_separator(lines: list[str]) -> str:
    """The one that splits most lines, and splits them most evenly; ties go by `_SEPARATORS`."""
    lines = [line for line in lines if not REMARK.match(line)][-60:] or lines

    def evenness(separator: str) -> float:
        widths = Counter(len(split_line(line, separator)) for line in lines)
        split = sum(count for width, count in widths.items() if width > 1)
        usual = max((count for width, count in widths.items() if width > 1), default=0)
        if separator == SPACES:  # names contain spaces far more often than the other marks
            marked = sum(bool(re.search(r"\S[;|]\S", line)) for line in lines)
            if len(widths) > 1 and 3 * marked >= len(lines):
                return 0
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
    if re.search("[;|]", lines[0]):
        return False
    return bool(rows) and all(row.fullmatch(line) for line in rows["," not in lines[0] and len(rows) > 1 :])


def _only_numbers(lines: list[str]) -> bool:
    return all(is_value(cell) for line in lines[-5:] for cell in line.split(maxsplit=50)[:50])
