"""Whether a table's first row is a header, and what kind of table it announces."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ...errors import InputError, examples_of
from ..tables.columns import are_dates, end_columns, names_ends, plain_weight_column, simplified
from ..tables.grid import Cells
from ..tables.lines import is_value
from ..tables.numbers import MISSING, looks_numeric

_HEADER_WORDS = re.compile(
    "source|target|node|vertex|person|friend|author|name|user|customer|product|city|airport|character|"
    "company|follow|parent|child|region|area|gene|protein|item|word|quelle|ziel|origen|destino|cible"
)
_ROLE_WORDS = re.compile(
    "id$|^id|^from|^to$|neighbo|send|receiv|sell|buy|cit(ing|ed)|call|winner|loser|home|away|pre$|post$|"
    "actor|member|student|player|paper|^von$|^nach$|rating|origin|dest|left|right|first|second"
)


def rows_repeat_header(rows: list[list[str]]) -> bool:
    """Whether the first column holds the first row's labels, under a corner cell or, from R, without."""
    first, labels = rows[0], [row[0] for row in rows[1:]]
    if len(labels) < 2 or len(set(labels)) < len(labels):
        return False
    if len(rows[1]) == len(first) + 1:
        return first[: len(labels)] == labels and not all(map(is_value, labels))
    # A symmetric matrix of numbers repeats its first row in its first column too.
    has_labels = not is_value(first[0]) or not all(map(is_value, labels))
    return has_labels and set(labels) <= set(first[1:]) and (len(first) > 3 or not first[0])


def cytoscape_column(rows: Sequence[Sequence[Any]]) -> str | None:
    """Cytoscape's edge table has both ends in one column, as `source (interaction) target`."""
    first = dict(zip(*rows[:2], strict=False)) if len(rows) > 1 else {}
    if "interaction" not in first or end_columns(rows[0]) is not None:
        return None
    return next(
        (name for name in ("shared name", "name") if f" ({first['interaction']}) " in str(first.get(name))),
        None,
    )


def has_familiar_header(table: Cells) -> bool:
    """Whether the first row reads like the header of an edge list."""
    first = [cell for cell in table.rows[0] if cell]
    if len(first) < 2 or any(map(looks_numeric, first)):
        return False
    names = list(map(simplified, first[:3]))
    if len(names) > 2 and len({re.sub(r"\d+", "", name) for name in names}) == 1:
        return names[0] == "v1"  # R's name for an unnamed column; others number like things
    familiar = any(_HEADER_WORDS.search(name) or _ROLE_WORDS.search(name) for name in names)
    return familiar or plain_weight_column(first[2:]) is not None or end_columns(first) is not None


def is_header(first: list[str], rest: list[list[str]]) -> bool:
    ends = first[:2]
    seen = Counter(cell for row in rest for cell in row[:2])
    if (named := end_columns(first)) is not None:
        if len(str(named[0])) <= 2:
            return not any(name in seen for name in named)
        return not first[0] or names_ends(first, rest)
    if not first[0] or cytoscape_column([first, *rest[:1]]):
        return True
    if first[1:] == ["level_1", "0"] and "level_1" not in seen:  # pandas' names for a stacked matrix
        return True
    if not rest and len(first) > 3 and not any(map(looks_numeric, first)):
        return True
    if rest and first == list(map(str, range(max(len(first), 2)))):  # pandas' names for unnamed columns
        columns = [[row[at] for row in rest if at < len(row)] for at in range(len(first))]
        worded = not any(cell.isdecimal() for cell in seen)
        # pandas writes every float with a point, and no name with one.
        return (worded and len(rest) > 1) or any(
            len(column) > 1
            and all("." in cell for cell in column)
            and any(cell.endswith(".0") for cell in column)
            for column in columns
        )
    if len(rest) > 1 and all(map(str.isdecimal, first)) and len(first) < min(map(len, rest)):
        # The row may give the numbers of nodes and edges.
        return len(first) == 1 or first[-1] == str(len(rest)) or len(rest) > 100
    if not rest or any(cell in seen or looks_numeric(cell) for cell in ends):
        return False
    if heads_dates(first, rest):
        return True
    for position, cell in enumerate(first):
        below = [row[position] for row in rest if position < len(row)]
        if below and sum(map(looks_numeric, below)) > 0.9 * len(below) and cell.casefold() not in MISSING:
            return not looks_numeric(cell)

    def shape(cell: str) -> str:
        return re.sub(r"\d+", "0", re.sub(r"[^\W\d]", "a", cell))

    if {shape(cell) for cell in ends} <= set(map(shape, seen)) and (
        len(set(map(shape, seen))) <= 2 or not "".join(ends).isalpha()
    ):
        return False
    names = [simplified(cell) for cell in ends]
    if all(
        _HEADER_WORDS.search(name) or _ROLE_WORDS.fullmatch(name.rstrip("s")) for name in names
    ) or _are_numbered_twins(ends):
        return True
    if any(all(seen[cell] == 1 for cell in row[:2]) for row in rest):
        return False
    raise header_question(ends, "an edge between two nodes that appear nowhere else")


def heads_dates(first: list[str], rest: list[list[str]]) -> bool:
    """Whether a word stands above a column of dates, in a row that has no number or date itself."""
    if any(map(looks_numeric, first)) or any(are_dates([cell]) for cell in first):
        return False
    return any(
        not is_value(cell) and are_dates(row[at] for row in rest if at < len(row))
        for at, cell in enumerate(first)
    )


def header_question(first: list[str], otherwise: str, header: str = "a header") -> InputError:
    return InputError(
        f"The first row, {examples_of(first)}, could be {header} or {otherwise}. "
        "Set the option 'header' to say which.",
        answers={"The first row is a header": {"header": True}, "The first row is data": {"header": False}},
    )


def _are_numbered_twins(ends: list[str]) -> bool:
    return re.fullmatch(r"(.{3,})(?:1 \1[2]|a \1b)", " ".join(map(simplified, ends))) is not None
