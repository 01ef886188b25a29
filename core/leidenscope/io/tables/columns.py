"""Naming columns, and recognising them by their names or, where those fail, by their cells."""

import re
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, pairwise

import pandas as pd

from ...errors import InputError, examples_of, quoted
from .numbers import MISSING, looks_numeric

_END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "tgt"),
    ("src", "dest"),
    ("source", "destination"),
    ("origin", "destination"),
    ("sourceid", "targetid"),
    ("sourcenode", "targetnode"),
    ("fromnodeid", "tonodeid"),
    ("fromid", "toid"),
    ("fromnode", "tonode"),
    ("idnode1", "idnode2"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("ego", "alter"),
    ("head", "tail"),
    ("start", "end"),
    ("u", "v"),
    ("i", "j"),
    ("row", "col"),
    ("row", "column"),
    *(
        (stem + first, stem + second)
        for stem in ("node", "vertex", "id", "protein", "gene", "region", "roi", "actor", "name", "var")
        for first, second in ("12", "ab", "ij")
    ),
    ("v1", "v2"),
)
_PLAIN_WEIGHT_NAMES = ("weight", "weights", "edgeweight")
_WEIGHT_NAMES = (
    *_PLAIN_WEIGHT_NAMES,
    "combinedscore",
    "numberoffibers",
    "strength",
    "value",
    "w",
    "count",
    "score",
    "freq",
    "frequency",
    "correlation",
    "similarity",
)
_DATE_NAMES = ("date", "datum", "time", "datetime", "timestamp")
_BOOKKEEPING_NAMES = ("", "no", "nr", "edgeid", "year", *_DATE_NAMES)
DATE = re.compile(r"(\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d)([ T].*)?")
_TOTAL = re.compile(
    "(grand|sub|row|col|column)?(totals?|sums?|means?|totale|totaal)|all|average|degree|strength|summe|"
    "gesamt(ergebnis|summe)?|somme|suma|σ"  # noqa: RUF001
)
MOST_LEADING = 12  # columns among which the nodes are looked for
# Each adds names that are less sure to mean an id.
PLAIN_ID_NAMES = ("id", "node", "nodeid")
INDEX_NAMES = (*PLAIN_ID_NAMES, "index")
KEY_NAMES = (*INDEX_NAMES, "vertex", "vertexid")
ID_NAMES = (*KEY_NAMES, "name", "nodename", "label")
_MOST_COLUMNS = 10_000
_SHORT_WEIGHT_NAMES = ("0", "r", "rho", "cor", "corr")


def simplified(name: object) -> str:
    """The name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name)).casefold()


def find_column(columns: Iterable[Hashable], names: Iterable[str]) -> Hashable | None:
    """The column that has the earliest of these simplified names."""
    by_name = {simplified(column): column for column in reversed(list(columns))}
    return next((by_name[name] for name in names if name in by_name), None)


def named_column(columns: Sequence[Hashable], name: Hashable, purpose: str) -> Hashable:
    """The column that the user asked for, whatever its letter case."""
    found = name if name in columns else find_column(columns, [simplified(name) or "-"])
    if found is None:
        have = examples_of(columns, 15) or "none"
        raise InputError(f"There is no column {quoted(name)} to use as the {purpose}. There are: {have}.")
    return found


def end_columns(columns: Sequence[Hashable]) -> tuple[Hashable, Hashable] | None:
    """The source and target columns, if they have a usual pair of names."""
    by_name = {simplified(column): column for column in reversed(columns)}
    for source, target in _END_NAMES:
        if source in by_name and target in by_name:
            return by_name[source], by_name[target]
    return None


def names_ends(row: list[str], others: list[list[str]]) -> bool:
    """Whether the row heads the source and target, and is no edge between nodes called V1 and V2."""
    if (named := end_columns(row)) is None:
        return False
    stem = simplified(named[0])[:-1]
    cells = {cell for other in others if other != row for cell in other[:MOST_LEADING]}
    if cells.isdisjoint(named):
        return True
    rest = [cell for cell in row if cell not in named]
    if any(map(looks_numeric, rest)):
        return False
    # Nodes may also be called as the header says, but then a word such as "weight" gives it away.
    has_sibling = any(re.fullmatch(rf"{stem}\d+", simplified(cell)) for cell in cells - set(named))
    return not has_sibling or row in others or not cells.issuperset(rest)


def leading_bookkeeping(sample: pd.DataFrame) -> int:
    """How many columns of dates and record numbers stand before an edge list's source and target."""
    count = 0
    while (
        count + 2 < min(sample.shape[1], MOST_LEADING)
        and simplified(sample.columns[count + 2]) not in _WEIGHT_NAMES
    ):
        own, source, target = (set(_cells(sample, count + step)) for step in range(3))
        if are_dates(target) and count + 3 < sample.shape[1]:  # a date may stand between the ends
            target = set(_cells(sample, count + 3))
        ends_follow = _share_words(source, target)
        is_record_number = len(own) == len(sample) and ends_follow and not own & (source | target)
        is_named = simplified(sample.columns[count]) in _BOOKKEEPING_NAMES
        if not (is_named or is_record_number or are_dates(own) or _precedes_bookkeeping(sample, count)):
            break
        count += 1
    return count


def _precedes_bookkeeping(sample: pd.DataFrame, at: int) -> bool:
    """Whether the column labels records, with their dates or further numbers between it and the ends."""
    own, last = _cells(sample, at), min(sample.shape[1], MOST_LEADING) - 2
    is_serial, dated = are_serial_numbers(own), False
    for start in range(at + 2, last + 1):
        between = _cells(sample, start - 1)
        if are_dates(between) or simplified(sample.columns[start - 1]) in _DATE_NAMES:
            dated = True
        elif not (is_serial and (dated or are_serial_numbers(between))):
            return False
        if simplified(sample.columns[start + 1]) in _WEIGHT_NAMES:
            return False
        source, target = set(_cells(sample, start)), set(_cells(sample, start + 1))
        if _share_words(set(own), source | target):
            return False
        if _share_words(source, target) and (dated or len(source & target) > 2):
            return set(own).isdisjoint((source | target) - {""})
        if dated and is_serial:
            return True
    return False


def _cells(sample: pd.DataFrame, at: int) -> list[str]:
    cells = sample.iloc[:, at]
    return ["" if gap else str(cell) for cell, gap in zip(cells, cells.isna(), strict=True)]


def _share_words(first: set[str], second: set[str]) -> bool:
    """Only words count, as two columns of small numbers meet by chance."""
    return any(re.search(r"[^\W\d]", cell) for cell in first & second)


def are_dates(cells: Iterable[str]) -> bool:
    """Gaps and the label of a row of totals do not count."""
    filled = (cell for cell in cells if cell.casefold() not in MISSING and not is_total(cell))
    first = next(filled, None)
    return first is not None and all(map(DATE.fullmatch, chain([first], filled)))


def are_serial_numbers(cells: Sequence[str]) -> bool:
    """As record numbers do, bare or as in INV-0001."""
    filled = [cell for cell in cells if cell and not is_total(cell)]
    if len(filled) < 3 or len({re.sub(r"\d+", "0", cell) for cell in filled}) > 1:
        return False
    if looks_numeric(filled[0]) and not filled[0].isdecimal():
        return False
    keys = [(len(cell), cell) for cell in filled]
    return all(earlier < later for earlier, later in pairwise(keys))


def is_total(label: str) -> bool:
    """Whether a row or column of this name may sum up the others."""
    return _TOTAL.fullmatch(simplified(label)) is not None


def plain_weight_column(columns: Sequence[Hashable]) -> Hashable | None:
    by_word = [column for column in columns if re.search(r"\bweight\b", str(column).replace("_", " "), re.I)]
    exact = find_column(columns, _PLAIN_WEIGHT_NAMES)
    if exact is None and len(by_word) == 1:
        return by_word[0]
    return find_column(columns, _WEIGHT_NAMES)


def check_columns(count: int) -> None:
    """For tables whose columns each have a meaning, unlike those of a matrix."""
    if count > _MOST_COLUMNS:
        raise InputError(
            f"The table has {count:,} columns, and the limit for edges or nodes is {_MOST_COLUMNS:,}."
        )


def padded(rows: list[list[str]], names: list[str]) -> pd.DataFrame:
    """The rows, cut or padded to one cell for each name."""
    return pd.DataFrame(
        [(row + [""] * len(names))[: len(names)] for row in rows], columns=names, dtype=object
    )


def distinct_names(header: Sequence[str], width: int) -> list[str]:
    """A usable name for each column: blank ones are numbered, and repeats get their position."""
    names: dict[str, None] = {}
    for position in range(width):
        name = (header[position] if position < len(header) else "") or f"column {position + 1}"
        while name in names:
            name += f" ({position + 1})"
        names[name] = None
    return list(names)


def only_measure(others: pd.DataFrame) -> Hashable | None:
    """Names too short to trust among other columns: a correlation's, and pandas' for stacked values."""
    names = [name for name in others if name != "column 1"]
    return names[0] if len(names) == 1 and simplified(names[0]) in _SHORT_WEIGHT_NAMES else None
