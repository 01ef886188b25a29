"""Tests what the words in a first row say about the table below it."""

import re
from collections.abc import Sequence
from typing import Any

from .cells import are_dates, are_numbered_alike, column_of, is_value
from .columns import INDEX_NAMES, find_end_columns, find_weight_column, simplify_name
from .grid import TableLike
from .numbers import looks_numeric

Row = list[str]

MAX_LEADING_COLUMNS = 12  # nodes are looked for among these; even business records name their parties early
WEIGHTED_EDGE_WIDTH = 3  # cells: two ends and a weight

_NODE_WORDS = re.compile(
    "source|target|node|vertex|person|friend|author|name|user|customer|product|city|airport|character|"
    "company|follow|parent|child|region|area|gene|protein|item|word|quelle|ziel|origen|destino|cible"
)
_ROLE_WORDS = re.compile(
    "id$|^id|^from|^to$|neighbo|send|receiv|sell|buy|cit(ing|ed)|call|winner|loser|home|away|pre$|post$|"
    "actor|member|student|player|paper|^von$|^nach$|rating|origin|dest|left|right|first|second"
)
_NODE_COLUMN_WORDS = re.compile(
    r"(node|roi|region|vertex|parcel)?(id|name|label|index|node)s?\d?|[xyz]|"
    r".*(community|cluster|group|class|module|membership|partition|category|network)(id|label)?"
)


def is_plainly_header(cells: Row) -> bool:
    """Whether the cells name a source and a target, or start with a name such as `id`."""
    return find_end_columns(cells) is not None or (len(cells) > 1 and simplify_name(cells[0]) in INDEX_NAMES)


def is_node_column_name(cell: str) -> bool:
    """Whether this is a usual name for a column of a node table or a reference."""
    return _NODE_COLUMN_WORDS.fullmatch(simplify_name(cell)) is not None


def are_usual_end_names(cells: Row) -> bool:
    """Whether two cells are words that people head the ends of edges with, such as `author` and `paper`."""
    names = list(map(simplify_name, cells))
    # The same word twice, as in `drug1,drug2` or `team_a,team_b`.
    are_numbered_pair = re.fullmatch(r"(.{3,})(?:1 \1[2]|a \1b)", " ".join(names)) is not None
    return are_numbered_pair or all(
        _NODE_WORDS.search(name) or _ROLE_WORDS.fullmatch(name.rstrip("s")) for name in names
    )


def is_header_of_ends(row: Row, others: list[Row]) -> bool:
    """Whether the row heads the source and target, and is no edge between nodes called V1 and V2."""
    if (end_names := find_end_columns(row)) is None:
        return False
    stem = simplify_name(end_names[0])[:-1]
    cells = {cell for other in others if other != row for cell in other[:MAX_LEADING_COLUMNS]}
    if cells.isdisjoint(end_names):
        return True
    rest = [cell for cell in row if cell not in end_names]
    if any(map(looks_numeric, rest)):
        return False
    # Nodes may also be called as the header says, but then a word such as "weight" gives it away.
    has_sibling = any(re.fullmatch(rf"{stem}\d+", simplify_name(cell)) for cell in cells - set(end_names))
    return not has_sibling or row in others or not cells.issuperset(rest)


def has_familiar_header(table: TableLike) -> bool:
    """Whether the first row reads like the header of an edge list."""
    first = [cell for cell in table.rows[0] if cell]
    if len(first) < 2 or any(map(looks_numeric, first)):
        return False
    names = list(map(simplify_name, first[:3]))
    if len(names) > 2 and len({re.sub(r"\d+", "", name) for name in names}) == 1:
        return names[0] == "v1"  # R's name for an unnamed column; others number like things
    familiar = any(_NODE_WORDS.search(name) or _ROLE_WORDS.search(name) for name in names)
    return familiar or find_weight_column(first[2:]) is not None or find_end_columns(first) is not None


def is_header_of_dates(first: Row, rest: list[Row]) -> bool:
    """Whether a word stands above a column of dates, in a row that has no number or date itself."""
    if any(map(looks_numeric, first)) or any(are_dates([cell]) for cell in first):
        return False
    return any(not is_value(cell) and are_dates(column_of(rest, at)) for at, cell in enumerate(first))


def is_survey_header(rows: list[Row]) -> bool:
    """Whether the table is a survey such as `Name, Friend 1, Friend 2`, whose answers name respondents."""
    first = rows[0]
    is_numbered = are_numbered_alike(first[1:3]) or (first[1:3] == ["1", "2"] and not is_value(first[0]))
    if not is_numbered or are_numbered_alike(first[:2]):
        return False
    respondents = {row[0] for row in rows[1:]}
    chosen = list(filter(None, column_of(rows[1:], 2)))
    known = sum(cell in respondents and not is_value(cell) for cell in chosen)
    return known > len(chosen) / 2 and {*respondents, *chosen}.isdisjoint(first[:3])


def rows_repeat_header(rows: list[Row]) -> bool:
    """Whether the first column holds the first row's labels, under a corner cell or, from R, without."""
    first, labels = rows[0], [row[0] for row in rows[1:]]
    if len(labels) < 2 or len(set(labels)) < len(labels):
        return False
    if len(rows[1]) == len(first) + 1:
        return first[: len(labels)] == labels and not all(map(is_value, labels))
    # A symmetric matrix of numbers repeats its first row in its first column too.
    has_labels = not is_value(first[0]) or not all(map(is_value, labels))
    return has_labels and set(labels) <= set(first[1:]) and (len(first) > WEIGHTED_EDGE_WIDTH or not first[0])


def cytoscape_column(rows: Sequence[Sequence[Any]]) -> str | None:
    """Return the column in which Cytoscape has both ends of an edge, as `source (interaction) target`."""
    first = dict(zip(*rows[:2], strict=False)) if len(rows) > 1 else {}
    if "interaction" not in first or find_end_columns(rows[0]) is not None:
        return None
    middle = f" ({first['interaction']}) "
    return next((name for name in ("shared name", "name") if middle in str(first.get(name))), None)
