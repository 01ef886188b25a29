"""Makes the names of columns usable, and recognises what they stand for."""

import re
from collections.abc import Hashable, Iterable, Sequence

import pandas as pd

from ...errors import InputError, examples_of, quoted

# The usual names of an edge's two ends. An earlier pair wins over a later one.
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
WEIGHT_NAMES = (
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
DATE_NAMES = ("date", "datum", "time", "datetime", "timestamp")
# Columns that say which record a row is, or when it was made. They often stand before the ends.
RECORD_COLUMN_NAMES = ("", "no", "nr", "edgeid", "year", *DATE_NAMES)
_CODE_WORDS = frozenset({"id", "ids", "key", "index", "idx", "code", "no", "nr", "zip", "postcode"})
_MEASURE_WORDS = frozenset({
    "n", "num", "qty", "quantity", "units", "amount", "sum", "total", "price", "cost", "rating", "stars",
    "hours", "minutes", "seconds", "days", "duration", "distance", "length", "age", "size", "depth", "level",
    "rank", "goals", "points", "votes", *WEIGHT_NAMES,
})  # fmt: skip
_TIME_WORDS = frozenset({"year", "month", "day", "week", "season", "since", "date", "datum", "timestamp"})
# Names for a column of node ids. Each tuple adds names that are less sure to mean one.
PLAIN_ID_NAMES = ("id", "node", "nodeid")
INDEX_NAMES = (*PLAIN_ID_NAMES, "index")
KEY_NAMES = (*INDEX_NAMES, "vertex", "vertexid")
ID_NAMES = (*KEY_NAMES, "name", "nodename", "label")
_MAX_COLUMNS = 10_000  # each costs pandas a fixed time, and no real table of edges or nodes has more
_MAX_COLUMNS_LISTED = 15  # in a message, which should stay readable
# The name that `distinct_names` gives a first column without one. R and pandas write row numbers there.
UNNAMED_FIRST_COLUMN = "column 1"
_SHORT_WEIGHT_NAMES = ("0", "r", "rho", "cor", "corr")


def simplify_name(name: object) -> str:
    """Return the name without case, spaces or punctuation: `Node_ID` becomes `nodeid`."""
    return re.sub(r"[\W_]+", "", str(name)).casefold()


def find_column(columns: Iterable[Hashable], names: Iterable[str]) -> Hashable | None:
    """Return the column that matches the earliest of these simplified names, or None."""
    by_name = {simplify_name(column): column for column in reversed(list(columns))}
    return next((by_name[name] for name in names if name in by_name), None)


def require_column(columns: Sequence[Hashable], name: Hashable, purpose: str) -> Hashable:
    """Return the column that the user asked for, whatever its letter case, or raise an error.

    `purpose` says in the error what the column was wanted for, such as "weight".
    """
    found = name if name in columns else find_column(columns, [simplify_name(name) or "-"])
    if found is None:
        have = examples_of(columns, _MAX_COLUMNS_LISTED) or "none"
        raise InputError(
            f"There is no column {quoted(name)} to use as the {purpose}. There are: {have}.",
            code="no-such-column",
        )
    return found


def find_end_columns(columns: Sequence[Hashable]) -> tuple[Hashable, Hashable] | None:
    """Return the source and target columns if they have a usual pair of names, or else None."""
    by_name = {simplify_name(column): column for column in reversed(columns)}
    for source, target in _END_NAMES:
        if source in by_name and target in by_name:
            return by_name[source], by_name[target]
    return None


def words_in(name: object) -> set[str]:
    """Return the words of a name such as `userId` or `user_id`, in lower case."""
    return set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)).casefold()))


def is_id_name(name: object) -> bool:
    """Whether a column of this name identifies things, even if its cells are numbers."""
    return not _CODE_WORDS.isdisjoint(words_in(name)) or simplify_name(name) in (*KEY_NAMES, "edgeid", "suid")


def is_time_name(name: object) -> bool:
    """Whether a column of this name says when something happened."""
    return not _TIME_WORDS.isdisjoint(words_in(name)) or simplify_name(name) in DATE_NAMES


def is_measure_name(name: object) -> bool:
    """Whether numbers under this name are amounts, and not the ids of nodes."""
    return not is_id_name(name) and not _MEASURE_WORDS.isdisjoint({*words_in(name), simplify_name(name)})


def may_name_weights(name: object) -> bool:
    """Whether numbers under this name can say how strong an edge is, unlike codes and years."""
    is_row_numbers = "unnamed" in words_in(name)  # pandas' name for a column without one
    return not (is_id_name(name) or is_time_name(name) or is_row_numbers)


def find_weight_column(columns: Sequence[Hashable]) -> Hashable | None:
    """Return the column whose name says that it holds the weights, if there is one."""
    by_word = [column for column in columns if re.search(r"\bweight\b", str(column).replace("_", " "), re.I)]
    exact = find_column(columns, _PLAIN_WEIGHT_NAMES)
    if exact is None and len(by_word) == 1:
        return by_word[0]
    return find_column(columns, WEIGHT_NAMES)


def check_columns(count: int) -> None:
    """Refuse a table of edges or nodes that has too many columns. A matrix may have more."""
    if count > _MAX_COLUMNS:
        raise InputError(
            f"The table has {count:,} columns, and the limit for edges or nodes is {_MAX_COLUMNS:,}.",
            code="limit-exceeded",
        )


def padded_frame(rows: list[list[str]], names: list[str]) -> pd.DataFrame:
    """Return the rows as a DataFrame, each cut or padded to one cell for each name."""
    return pd.DataFrame(
        [(row + [""] * len(names))[: len(names)] for row in rows], columns=names, dtype=object
    )


def distinct_names(header: Sequence[str], width: int) -> list[str]:
    """Return a usable name for each column: blank ones are numbered, and repeats get their position.

    The header `a,,a` gives `a`, `column 2` and `a (3)`.
    """
    names: dict[str, None] = {}
    for position in range(width):
        name = (header[position] if position < len(header) else "") or f"column {position + 1}"
        while name in names:
            name += f" ({position + 1})"
        names[name] = None
    return list(names)


def lone_weight_column(others: pd.DataFrame) -> Hashable | None:
    """Return the only column beside the ends, if it has a short name for weights, such as `r`.

    Among other columns such a name would be too short to trust.
    """
    names = [name for name in others if name != UNNAMED_FIRST_COLUMN]
    return names[0] if len(names) == 1 and simplify_name(names[0]) in _SHORT_WEIGHT_NAMES else None
