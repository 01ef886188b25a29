"""Matches files that give nodes by number, and decides whether they count from 0 or from 1."""

import re
from collections.abc import Sequence

import pandas as pd

from ...errors import InputError, counted, examples_of, quoted
from ...ids import counting_from
from ..context import ReadContext
from ..tables.cells import is_total
from ..tables.columns import ID_NAMES, PLAIN_ID_NAMES, simplify_name
from ..tables.numbers import MISSING

# The share of a column's cells that must be distinct for it to hold ids. A few may be repeated by mistake,
# and a lookup table gives some numbers several names on purpose.
MIN_DISTINCT_SHARE = 0.9
_DISTINCT_IN_LOOKUP_TABLE = 0.7
_X_COORDINATE_NAMES = ("x", "r", "mnix", "xmni", "xmm")

_NUMBER = re.compile(r"(\d{1,12})(?:\.0*)?", re.ASCII)
_NUMBER_NAMES = re.compile(
    r"(roi|region|parcel|node|vertex|atlas|label)?(id|index|idx|number|no|nr|num|label)?s?|value|intensity"
)
_BACKGROUND = re.compile(
    r"(?i)\?+|(\w*[_+ -])?(unknown|background|medial[_ ]?wall|clear label|unlabell?ed|none)"
)


def parse_whole_numbers(cells: Sequence[str]) -> list[int] | None:
    """Return the cells as whole numbers, or None if there are no cells or any is something else."""
    matches = [_NUMBER.fullmatch(cell) for cell in cells]
    return [int(match[1]) for match in matches if match] if all(matches) and matches else None


def find_number_column(cells: pd.DataFrame, is_headed: bool, *, anywhere: bool) -> str | None:
    """Return the column that numbers the nodes, or None.

    That is a column of distinct whole numbers that is named like one or stands first. With `anywhere`, any
    other column that counts up from 0 or 1 will do too.
    """
    names = [str(name) for name in cells.columns]
    if is_headed:
        likely = [
            name
            for name in names
            if simplify_name(name) in ID_NAMES or _NUMBER_NAMES.fullmatch(simplify_name(name))
        ]
        first = [] if simplify_name(names[0]) in _X_COORDINATE_NAMES else names[:1]
        names = likely + first
    min_distinct = MIN_DISTINCT_SHARE if is_headed else _DISTINCT_IN_LOOKUP_TABLE
    for name in names if is_headed else names[:1]:
        numbers = parse_whole_numbers([cell for cell in cells[name] if not _lacks_number(cell)]) or []
        if len(numbers) > len(cells) / 2 and len(set(numbers)) > min_distinct * len(numbers):
            return name
    later = (
        str(name) for name in cells.columns[1:] if anywhere and simplify_name(name) not in ("x", "y", "z")
    )
    return next((name for name in later if counting_from(cells[name]) is not None), None)


def _lacks_number(cell: str) -> bool:
    """Whether the cell stands in place of a number, as in a row of units or totals."""
    return cell.casefold() in MISSING or is_total(cell) or (cell[0] in "-([" and not cell[1:].isdecimal())


def select_node_rows(
    cells: pd.DataFrame, column: str, n_nodes: int, context: ReadContext
) -> tuple[pd.DataFrame, bool]:
    """Return the rows that stand for nodes, and whether a background row shows that they count from 1.

    Atlases give the number 0 to the background, which is all that belongs to no region.
    """
    if lines := [line for line, cell in cells[column].items() if _lacks_number(cell)]:
        context.note(
            f"Skipped {counted(len(lines), 'row')} without a {quoted(column)}, from line {lines[0]}.",
            code="skipped-rows",
        )
        cells = cells.drop(index=lines)
    numbers = parse_whole_numbers(cells[column].tolist()) or []
    zero_rows = cells[[number == 0 for number in numbers]]
    names = [cell for cell in zero_rows.to_numpy().ravel() if _BACKGROUND.fullmatch(cell)]
    # In a reference, `unknown` may be the label of any node.
    is_named = bool(names) and (cells == names[0]).to_numpy().sum() == names.count(names[0])
    covers_all_from_zero = len(set(numbers)) == n_nodes and max(numbers) == n_nodes - 1
    is_background = context.count_from == 1 or (is_named and not covers_all_from_zero)
    if len(zero_rows) and context.count_from != 0 and is_background:
        name = f", {names[-1]!r}" if names else ""
        context.note(f"Left out number 0{name}, as the background.", code="background")
        return cells.drop(index=zero_rows.index), True
    return cells, False


def infer_first_number(
    numbers: Sequence[int], column: str, ids: pd.Index, by_position: bool, context: ReadContext
) -> int | None:
    """Return the number that a file gives to the first node, or None if its numbers are other codes.

    Args:
        numbers: The numbers in the file.
        column: The name of their column.
        ids: The network's ids, which count up from 0 or from 1.
        by_position: Whether those are only the row numbers of a matrix, which its user never saw.
        context: Gives the option `count_from`, and takes the notes.
    """
    network_start, n_nodes = counting_from(ids), len(ids)
    assert network_start is not None
    low, high = min(numbers), max(numbers)
    if high > n_nodes and context.count_from is None and (not by_position or len(set(numbers)) == n_nodes):
        return None
    context.choices["count_from"] = ("0", "1")
    fitting = [start for start in (0, 1) if start <= low and high < start + n_nodes]
    may_count_from_one = network_start == 0 and low > 0
    fits_only_other_start = len(fitting) == 1 and network_start not in fitting
    if context.count_from is not None:
        start = context.count_from
    elif len(fitting) == 1 and (by_position or len(set(numbers)) == n_nodes):
        start = fitting[0]
    elif (
        not by_position
        and not fits_only_other_start
        and not (may_count_from_one and _may_be_atlas(numbers, column))
    ):
        start = network_start
        if may_count_from_one and low == 1:
            context.note(
                f"Took the numbers in {quoted(column)} as the network's ids, which start at 0.",
                code="numbers-as-ids",
                advice="If the file counts from 1, set {option:count_from} to 1.",
            )
    else:
        raise InputError(
            f"The file numbers {counted(len(set(numbers)), 'node')} from {low:,} to {high:,}, as in "
            f"{examples_of(numbers)}, and the network has {n_nodes:,}. That does not show whether the first "
            "node is number 0 or number 1.",
            code="count-from",
            advice="Set {option:count_from} to 0 or 1.",
            answers={f"The first node is number {start}": {"count_from": start} for start in (1, 0)},
        )
    context.found["count_from"] = str(start)
    return start


def _may_be_atlas(numbers: Sequence[int], column: str) -> bool:
    """Whether the numbers may be an atlas's own, and not ids that were copied from the edge list."""
    name = simplify_name(column)
    if name in (*PLAIN_ID_NAMES, "vertex", "vertexid"):
        return False
    return _NUMBER_NAMES.fullmatch(name) is not None or counting_from(numbers) == 1


def as_ids(numbers: Sequence[int], start: int, ids: pd.Index, what: str, context: ReadContext) -> list[str]:
    """Return numbers that count from `start` as the network's ids. `what` names the file in a note."""
    network_start = counting_from(ids) or 0
    if start != network_start:
        context.note(
            f"The {what} counts nodes from {start} and the network from {network_start}; shifted it.",
            code="shifted-numbers",
        )
    return [str(number - start + network_start) for number in numbers]
