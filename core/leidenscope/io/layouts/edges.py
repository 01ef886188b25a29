"""Tables with one edge a row."""

import ast
import re
from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, examples_of, quoted
from ..building import Listing, Positions, Weights
from ..reading import Reading
from ..tables.columns import end_columns, leading_bookkeeping, named_column, plain_weight_column, simplified
from ..tables.numbers import MISSING, looks_numeric, parse_numbers
from ..tables.table import Table, as_text, distinct_names

_HEADER_WORDS = re.compile(
    "source|target|node|vertex|person|friend|author|name|user|customer|product|city|airport|character|"
    "company|follow|parent|child|region|area|gene|protein|item|word|quelle|ziel|origen|destino|cible"
)
_EARLIEST_TIMESTAMP = 10**8


def read_edge_list(table: Table, reading: Reading) -> Listing:
    reading.found["format"] = "edge list"
    reading.found["layout"] = "edges"
    names, has_header = _column_names(table, reading)
    sample = table.sample(names, skip=has_header)
    reading.show(sample)
    reading.choices |= dict.fromkeys(("source", "target", "weight"), tuple(names))

    source, target = _ends(sample, table, reading)
    others = sample.drop(columns=[source, target])
    weight = _weight_column(others, has_header, table, reading)
    reading.found |= {"source": source, "target": target, "weight": weight or ""}
    body = table.body(has_header, len(names), [names.index(str(name)) for name in others]).set_axis(
        names, axis=1
    )
    if body.empty:
        raise InputError("The table has a header and no edges.")

    sources, targets, ids = _number_nodes(body[source].to_numpy(), body[target].to_numpy(), table, reading)
    if len(blank := np.flatnonzero(ids.to_numpy() == "")):
        line = body.index[int(np.argmax((sources == blank[0]) | (targets == blank[0])))]
        raise InputError(f"Line {line:,} has no source or no target. Complete the row or remove it.")
    weights = None if weight is None else _weights(body[weight], table, reading)
    if "type" in map(simplified, others):
        kinds = others[named_column(list(others), "type", "type")]
        directed = "directed" in set(map(simplified, kinds))
    else:
        directed = any(re.match(r"(%\s*asym|#\s*directed)", remark, re.I) for remark in table.remarks)
    return Listing(pd.DataFrame(index=ids), sources, targets, weights, directed)


def _column_names(table: Table, reading: Reading) -> tuple[list[str], bool]:
    first, rest = table.rows[0], table.rows[1:]
    has_header = reading.header
    if has_header is None:
        named = {simplified(name) for name in (reading.source, reading.target) if name}
        has_header = table.named or bool(named & set(map(simplified, first))) or _is_header(first, rest)
    reading.found["header"] = str(has_header)
    widths = Counter(map(len, table.rows))
    width = len(first) if has_header else max(len(first), widths.most_common(1)[0][0])
    row_numbers = {row[0] for row in rest if len(row) == width + 1 and row[0].isdigit()}
    if has_header and 0 < len(row_numbers) == len(rest):  # R's write.table leaves them unnamed
        first, width = ["", *first], width + 1
        table.rows[0] = first
    if width < 2:
        raise InputError(
            f"An edge list needs two columns, and {quoted(first[0])} makes one. If the cells are "
            "separated in an unusual way, set the option 'separator'."
        )
    return distinct_names(first if has_header else [], width), has_header


def _is_header(first: list[str], rest: list[list[str]]) -> bool:
    ends = first[:2]
    seen = Counter(cell for row in rest for cell in row[:2])
    if (named := end_columns(first)) is not None:
        return len(str(named[0])) > 2 or not any(name in seen for name in named)
    if not first[0]:
        return True
    if not rest and len(first) > 3 and not any(map(looks_numeric, first)):
        return True
    if not rest or any(cell in seen or looks_numeric(cell) for cell in ends):
        return False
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
    if all(_HEADER_WORDS.search(simplified(cell)) for cell in ends) or _are_numbered_twins(ends):
        return True
    if any(all(seen[cell] == 1 for cell in row[:2]) for row in rest):
        return False
    raise InputError(
        f"The first row, {examples_of(ends)}, could be a header or an edge between two nodes that "
        "appear nowhere else. Set the option 'header' to say which.",
        answers={
            "The first row is a header": {"header": True},
            "The first row is an edge": {"header": False},
        },
    )


def _are_numbered_twins(ends: list[str]) -> bool:
    return re.fullmatch(r"(.{3,})(?:1 \1[2]|a \1b)", " ".join(map(simplified, ends))) is not None


def _ends(sample: pd.DataFrame, table: Table, reading: Reading) -> tuple[str, str]:
    names = list(sample.columns)
    usual = end_columns(names)
    skipped = int(not table.rows[0][0] and len(names) > 2)  # row numbers, from R or pandas
    skipped += leading_bookkeeping(sample.iloc[:, skipped:])
    asked = [
        None if name is None else named_column(names, name, purpose)
        for name, purpose in ((reading.source, "source"), (reading.target, "target"))
    ]
    spare: list[Hashable] = [name for name in (*(usual or ()), *names[skipped:]) if name not in asked]
    spare.sort(key=lambda name: simplified(name) == "weight")
    source, target = (str(name or spare.pop(0)) for name in asked)
    if None in asked and "weight" in (simplified(source), simplified(target)):
        raise InputError(f"A source or target column is missing. There are: {examples_of(names, 12)}.")
    if source == target:
        raise InputError(f"Source and target are both {quoted(source)}. Choose two different columns.")
    if usual is None and None in asked and len(names) > 2 and (skipped or names[0] != "column 1"):
        reading.notes.append(f"Edges run from {quoted(source)} to {quoted(target)}.")
    return source, target


def _weight_column(others: pd.DataFrame, has_header: bool, table: Table, reading: Reading) -> str | None:
    rules, names = reading.rules, list(others.columns)
    if rules.weight not in ("auto", None):
        column = named_column(names, rules.weight, "weight")
    elif rules.weight is None and rules.keep_strongest is None:
        return None
    else:
        numeric = [name for name in names if 2 * sum(map(looks_numeric, others[name])) >= len(others)]
        column = plain_weight_column(names)
        if column is not None and "weight" not in simplified(column) and column not in numeric:
            column = None
        if not has_header and "column 3" in numeric:
            unweighted = any(re.match(r"%\s*\w+ +unweighted", remark) for remark in table.remarks)
            times = all(cell.isdecimal() and float(cell) > _EARLIEST_TIMESTAMP for cell in others["column 3"])
            column = None if unweighted or times else "column 3"
        if column is None:
            if numeric := [name for name in numeric if simplified(name) != "id"]:
                reading.notes.append(f"Unweighted. To use {examples_of(numeric)}, name it as the weight.")
            return None
    reading.notes.append(f"Weights come from {quoted(column)}.")
    return str(column)


def _weights(cells: pd.Series, table: Table, reading: Reading) -> Weights:
    def place(index: int) -> str:
        return f"in line {cells.index[index]:,}"

    weights = parse_numbers(cells.to_numpy(), reading.decimal, table.separator, place)
    if len(unusable := np.flatnonzero(~np.isfinite(weights))):
        first = int(unusable[0])
        raise InputError(
            f"The weight {quoted(cells.iloc[first])} {place(first)} is not a number "
            f"({len(unusable):,} such in all). Correct the row, or choose another weight or none."
        )
    return weights


def _number_nodes(
    sources: NDArray[Any], targets: NDArray[Any], table: Table, reading: Reading
) -> tuple[Positions, Positions, pd.Index]:
    """Source and target positions, and the ids in order of first appearance."""
    if any(re.match(r"%\s*bip\b", remark) for remark in table.remarks):
        reading.notes.append("The two columns are different kinds of node: ids got the prefixes 'a' and 'b'.")
        sources = np.array(["a" + cell for cell in as_text(sources)], object)
        targets = np.array(["b" + cell for cell in as_text(targets)], object)
    if _are_small_numbers(sources) and _are_small_numbers(targets):
        return _number_by_table(sources, targets)
    positions, typed = pd.factorize(np.column_stack((sources, targets)).ravel())
    merged, ids = pd.factorize(np.array(as_text(typed), object))
    return merged[positions[0::2]], merged[positions[1::2]], pd.Index(ids, dtype=str)


def _are_small_numbers(cells: NDArray[Any]) -> bool:
    return bool(cells.dtype.kind == "i" and cells.min() >= 0 and cells.max() < 4 * len(cells))


def _number_by_table(sources: Positions, targets: Positions) -> tuple[Positions, Positions, pd.Index]:
    """A plain table is far quicker than hashing."""
    never = 2 * len(sources)
    first_seen = np.full(max(sources.max(), targets.max()) + 1, never, np.int32)
    for side, cells in enumerate((sources, targets)):
        np.minimum.at(first_seen, cells, np.arange(side, never, 2, dtype=np.int32))
    ids = np.flatnonzero(first_seen < never)
    ids = ids[np.argsort(first_seen[ids])]
    position = np.zeros(len(first_seen), np.int32)
    position[ids] = np.arange(len(ids))
    return (
        position.take(sources),
        position.take(targets),
        pd.Index([f"{id}" for id in ids.tolist()], dtype=str),
    )


def without_dictionaries(text: bytes) -> bytes | None:
    """Rewrite networkx's default edge list, `1 2 {'weight': 3}`, as a table; None for other text."""
    lines = text[:4096].split(b"\n")
    first = next((line for line in lines if line.strip() and not line.startswith(b"#")), b"")
    if not re.search(rb"[\s,;]\{(?:'.*)?\}\s*$", first):
        return None
    edges = []
    for number, line in enumerate(text.decode().split("\n"), 1):
        if not line.strip() or (line.startswith("#") and not line.rstrip().endswith("}")):
            continue
        ends, brace, attributes = line.partition("{")
        pair = ends[:-1].split(ends[-1]) if ends else []
        # NumPy's scalars print as calls.
        literal = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", brace + attributes[:10_000])
        try:
            source, target = pair
            edges.append({**ast.literal_eval(literal.strip()), "source": source, "target": target})
        except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError) as error:
            raise InputError(
                f"Line {number:,} is not two ids and a dictionary. Ids with spaces need another delimiter."
            ) from error
    return pd.DataFrame(edges).to_csv(index=False, sep="\t", lineterminator="\n").encode(errors="replace")
