"""Files that know nodes by number: whether they count from 0 or from 1."""

import re
from collections.abc import Sequence

import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ...ids import counting_from
from ..reading import Reading
from ..tables.cells import is_total
from ..tables.columns import ID_NAMES, PLAIN_ID_NAMES, simplified
from ..tables.numbers import MISSING

MOSTLY_DISTINCT = 0.9  # of its cells, for a column of ids in which a few are repeated by mistake
_DISTINCT_IN_LOOKUP_TABLE = 0.7  # such a table gives some numbers several names on purpose

_NUMBER = re.compile(r"(\d{1,12})(?:\.0*)?", re.ASCII)
_NUMBER_NAMES = re.compile(
    r"(roi|region|parcel|node|vertex|atlas|label)?(id|index|idx|number|no|nr|num|label)?s?|value|intensity"
)
_BACKGROUND = re.compile(
    r"(?i)\?+|(\w*[_+ -])?(unknown|background|medial[_ ]?wall|clear label|unlabell?ed|none)"
)


def numbers_of(cells: Sequence[str]) -> list[int] | None:
    matches = [_NUMBER.fullmatch(cell) for cell in cells]
    return [int(match[1]) for match in matches if match] if all(matches) and matches else None


def number_column(cells: pd.DataFrame, named: bool, *, anywhere: bool) -> str | None:
    """Return the column that numbers the rows: one named so, the first, or any that counts if `anywhere`."""
    names = [str(name) for name in cells.columns]
    if named:
        likely = [
            name
            for name in names
            if simplified(name) in ID_NAMES or _NUMBER_NAMES.fullmatch(simplified(name))
        ]
        first = [] if simplified(names[0]) in ("x", "r", "mnix", "xmni", "xmm") else names[:1]
        names = likely + first
    for name in names if named else names[:1]:
        numbers = numbers_of([cell for cell in cells[name] if not _lacks_number(cell)]) or []
        if 2 * len(numbers) > len(cells) and len(set(numbers)) > (
            MOSTLY_DISTINCT if named else _DISTINCT_IN_LOOKUP_TABLE
        ) * len(numbers):
            return name
    later = (str(name) for name in cells.columns[1:] if anywhere and simplified(name) not in ("x", "y", "z"))
    return next((name for name in later if counting_from(cells[name]) is not None), None)


def _lacks_number(cell: str) -> bool:
    """As a row of units or totals does."""
    return cell.casefold() in MISSING or is_total(cell) or (cell[0] in "-([" and not cell[1:].isdecimal())


def numbered_rows(
    cells: pd.DataFrame, column: str, count: int, reading: Reading
) -> tuple[pd.DataFrame, bool]:
    """The rows that stand for nodes, and whether a background shows that they count from 1.

    Atlases give the number 0 to all that is no region.
    """
    if lines := [line for line, cell in cells[column].items() if _lacks_number(cell)]:
        reading.note(
            f"Skipped {counted(len(lines), 'row')} without a {quoted(column)}, from line {lines[0]}.",
            code="skipped-rows",
        )
        cells = cells.drop(index=lines)
    numbers = numbers_of(cells[column].tolist()) or []
    zero = cells[[number == 0 for number in numbers]]
    names = [cell for cell in zero.to_numpy().ravel() if _BACKGROUND.fullmatch(cell)]
    # In a reference, `unknown` may be the label of any node.
    is_named = bool(names) and (cells == names[0]).to_numpy().sum() == names.count(names[0])
    whole_from_zero = len(set(numbers)) == count and max(numbers) == count - 1
    if (
        len(zero)
        and reading.count_from != 0
        and ((is_named and not whole_from_zero) or reading.count_from == 1)
    ):
        reading.note(
            f"Left out number 0{f', {names[-1]!r}' if names else ''}, as the background.", code="background"
        )
        return cells.drop(index=zero.index), True
    return cells, False


def first_number(
    numbers: Sequence[int], column: str, ids: pd.Index, by_position: bool, reading: Reading
) -> int | None:
    """Return the number that a file gives to the first node, or None if its numbers are other codes.

    Args:
        numbers: The numbers in the file.
        column: The name of their column.
        ids: The network's ids, which count up from 0 or from 1.
        by_position: Whether those are only the row numbers of a matrix, which its user never saw.
        reading: Gives the option `count_from`, and takes the notes.
    """
    ours, count = counting_from(ids), len(ids)
    assert ours is not None
    low, high = min(numbers), max(numbers)
    if high > count and reading.count_from is None and (not by_position or len(set(numbers)) == count):
        return None
    reading.choices["count_from"] = ("0", "1")
    fitting = [start for start in (0, 1) if start <= low and high < start + count]
    may_count_from_one = ours == 0 and low > 0
    if reading.count_from is not None:
        start = reading.count_from
    elif len(fitting) == 1 and (by_position or len(set(numbers)) == count):
        start = fitting[0]
    elif (
        not by_position
        and fitting != [1 - ours]
        and not (may_count_from_one and _may_be_atlas(numbers, column))
    ):
        start = ours
        if may_count_from_one and low == 1:
            reading.note(
                f"Took the numbers in {quoted(column)} as the network's ids, which start at 0.",
                code="numbers-as-ids",
                advice="If the file counts from 1, set {option:count_from} to 1.",
            )
    else:
        raise InputError(
            f"The file numbers {counted(len(set(numbers)), 'node')} from {low:,} to {high:,}, as in "
            f"{examples_of(numbers)}, and the network has {count:,}. That does not show whether the first "
            "node is number 0 or number 1.",
            code="count-from",
            advice="Set {option:count_from} to 0 or 1.",
            answers={f"The first node is number {start}": {"count_from": start} for start in (1, 0)},
        )
    reading.found["count_from"] = str(start)
    return start


def _may_be_atlas(numbers: Sequence[int], column: str) -> bool:
    """Whether the numbers may be an atlas's own, and not ids that were copied from the edge list."""
    name = simplified(column)
    if name in (*PLAIN_ID_NAMES, "vertex", "vertexid"):
        return False
    return _NUMBER_NAMES.fullmatch(name) is not None or counting_from(numbers) == 1


def as_ids(numbers: Sequence[int], start: int, ids: pd.Index, what: str, reading: Reading) -> list[str]:
    """The numbers as the network writes them."""
    ours = counting_from(ids) or 0
    if start != ours:
        reading.note(
            f"The {what} counts nodes from {start} and the network from {ours}; shifted it.",
            code="shifted-numbers",
        )
    return [str(number - start + ours) for number in numbers]
