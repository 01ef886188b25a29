"""Recognising columns by their names."""

import re
from collections.abc import Hashable, Iterable, Sequence

from .errors import InputError, examples_of, quoted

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
        for first, second in ("12", "ab")
    ),
    ("v1", "v2"),
)
_WEIGHT_NAMES = (
    "weight",
    "weights",
    "edgeweight",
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
ID_NAMES = ("id", "node", "nodeid", "index", "vertex", "vertexid", "name", "nodename", "label")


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


def plain_weight_column(columns: Sequence[Hashable]) -> Hashable | None:
    by_word = [column for column in columns if re.search(r"\bweight\b", str(column).replace("_", " "), re.I)]
    exact = find_column(columns, _WEIGHT_NAMES[:3])
    if exact is None and len(by_word) == 1:
        return by_word[0]
    return find_column(columns, _WEIGHT_NAMES)
