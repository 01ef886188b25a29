"""Tables with one edge a row."""

import re
from collections import Counter
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted, examples_of, quoted
from ..building import Listing, Positions, Weights
from ..listings import unused_columns
from ..reading import Reading
from ..tables.columns import (
    check_columns,
    distinct_names,
    end_columns,
    named_column,
    only_measure,
    padded,
    plain_weight_column,
    simplified,
)
from ..tables.frames import FrameTable
from ..tables.grid import as_text
from ..tables.lines import SPACES, is_value
from ..tables.numbers import MISSING, looks_numeric, parse_numbers
from ..tables.table import Table
from .edge_fit import one_column
from .edge_frames import frame_listing
from .ends import find_ends
from .gaps import skip_without_ends, skip_without_weight
from .headers import cytoscape_column, is_header
from .lookalikes import with_lookalikes_settled
from .oddities import check_first_edge, not_nodes, without_odd_rows
from .two_mode import with_kinds

_EARLIEST_TIMESTAMP = 10**8
_LATEST_TIMESTAMP = 10**13  # in milliseconds


def read(table: Table | FrameTable, reading: Reading) -> Listing:
    from_file = "format" in reading.found
    reading.found["format"] = "edge list"
    if isinstance(table, Table):
        return _read_text(table, reading)
    frame = table.frame
    # The third of unnamed columns is the weight as in a text, unless a DataFrame came with no layout.
    has_third = not table.named and table.widest > 2 and frame.dtypes.iloc[2].kind in "iuf"
    if has_third and (from_file or reading.layout is not None):
        frame = frame.rename(columns={2: "weight"})
    return frame_listing(frame, table.named, reading, from_file)


def _read_text(table: Table, reading: Reading) -> Listing:
    if table.separator == SPACES and reading.source is None and b'"' not in table.text[:4096]:
        _check_names_hold_no_spaces(table.rows)
    check_columns(table.widest)
    names, has_header = _column_names(table, reading)
    sample = padded(table.rows[has_header:], names)
    reading.show(sample)
    if reading.source is None and has_header and cytoscape_column(table.rows):
        return frame_listing(table.body(has_header, len(names)).set_axis(names, axis=1), True, reading)
    reading.choices |= dict.fromkeys(("source", "target", "weight"), tuple(names))

    source, target = map(str, find_ends(sample, table.rows[0], has_header, reading))
    others = sample.drop(columns=[source, target])
    weight = _weight_column(others, _after(names, source, target), has_header, table, reading)
    reading.found |= {"source": source, "target": target, "weight": weight or ""}
    body = table.body(has_header, len(names), [names.index(str(name)) for name in others]).set_axis(
        names, axis=1
    )
    if body.empty:
        raise InputError("The table has a header and no edges.")
    body = without_odd_rows(body, [source, target], weight, has_header, reading.notes)
    first_line = body.index[0]

    sources, targets, ids = _number_nodes(body[source].to_numpy(), body[target].to_numpy(), table, reading)
    has_words = body[source].dtype.kind != "i" or body[target].dtype.kind != "i"
    if has_words:
        may_repeat = has_header and _only_meet_each_other(ids, (source, target), sources, targets)
        strays = not_nodes(ids, [source, target] if may_repeat else None, table.text)
        body, sources, targets, ids = _without_strays(body, sources, targets, ids, strays, reading)
    weights = None if weight is None else _weights(body[weight], table, reading)
    lines = body.index
    if weights is not None and (gaps := np.isnan(weights)).any():
        skip_without_weight(gaps, lines.rename("line"), str(weight), reading)
        lines, sources, targets, weights = lines[~gaps], sources[~gaps], targets[~gaps], weights[~gaps]
    if (
        reading.header is None
        and not has_header
        and [source, target] == names[:2]
        and first_line in lines[:1]
    ):
        check_first_edge(
            table.rows[0], sources, targets, ids, weights, reading.notes, table.separator == SPACES
        )
    listing = Listing(pd.DataFrame(index=ids), sources, targets, weights, _is_directed(others, table))
    listing.weight_column = weight
    if has_words or reading.lookalikes == "merge":
        listing = with_lookalikes_settled(listing, reading)
    return with_kinds(listing, (source, target), has_header, reading)


def _only_meet_each_other(
    ids: pd.Index, header: tuple[str, str], sources: Positions, targets: Positions
) -> bool:
    """As the names of a repeated header do, unlike nodes that are called node1 and node2."""
    if not all(name in ids for name in header):
        return False
    first, second = map(ids.get_loc, header)
    return np.array_equal(sources == first, targets == second) and not (sources == second).any()


def _without_strays(
    body: pd.DataFrame,
    sources: Positions,
    targets: Positions,
    ids: pd.Index,
    strays: dict[str, str],
    reading: Reading,
) -> tuple[pd.DataFrame, Positions, Positions, pd.Index]:
    """Leave out the rows that lack an end or name one of `strays`. Their other end stays a node."""
    if not strays and "" not in ids:
        return body, sources, targets, ids
    kept = np.asarray(ids != "")
    if not (rows := kept[sources] & kept[targets]).all():
        skip_without_ends(~rows, body.index.rename("line"), reading)
        body, sources, targets = body[rows], sources[rows], targets[rows]
    for id, reason in strays.items():
        kept[ids.get_loc(id)] = False
        if not (rows := kept[sources] & kept[targets]).all():
            reading.notes.append(f"Skipped {counted(int((~rows).sum()), 'row')} {reason}.")
            body, sources, targets = body[rows], sources[rows], targets[rows]
    position = np.cumsum(kept) - 1
    return body, position[sources], position[targets], ids[kept]


def _check_names_hold_no_spaces(rows: list[list[str]]) -> None:
    has_header = end_columns(rows[0]) is not None or all(len(row) == len(rows[0]) + 1 for row in rows[1:])
    body = rows[has_header:] or rows
    longest = max(body, key=len)
    if min(map(len, body)) < len(longest) > 2 and not is_value(longest[2]) and longest[2][0] not in "#%":
        raise InputError(
            f"Spaces separate the cells, and {quoted(' '.join(longest))} has more than other rows. Put "
            "quotation marks around names that hold spaces, or separate the cells by commas."
        )


def _is_directed(others: pd.DataFrame, table: Table) -> bool:
    if "type" in map(simplified, others):
        return "directed" in set(map(simplified, others[named_column(list(others), "type", "type")]))
    return any(re.match(r"(%\s*asym|#\s*directed)", remark, re.I) for remark in table.remarks)


def _column_names(table: Table, reading: Reading) -> tuple[list[str], bool]:
    first, rest = table.rows[0], table.rows[1:]
    has_header = reading.header
    if has_header is None:
        named = {simplified(name) for name in (reading.source, reading.target) if name}
        has_header = table.named or bool(named & set(map(simplified, first))) or is_header(first, rest)
    reading.found["header"] = str(has_header)
    widths = Counter(map(len, table.rows))
    width = len(first) if has_header else max(len(first), widths.most_common(1)[0][0])
    row_numbers = {row[0] for row in rest if len(row) == width + 1 and row[0].isdigit()}
    if has_header and all(map(looks_numeric, first)):  # counts or positions, which name nothing
        reading.notes.append(f"Skipped the first row, {examples_of(first)}.")
        first, width = [], max(map(len, rest), default=width)
    elif has_header and 0 < len(row_numbers) == len(rest):  # R's write.table leaves them unnamed
        first, width = ["", *first], width + 1
        table.rows[0] = first
    if width < 2:
        raise InputError(one_column(table))
    return distinct_names(first if has_header else [], width), has_header


def _after(names: list[str], source: str, target: str) -> str | None:
    """The column that follows the ends, if they stand side by side."""
    first, last = sorted((names.index(source), names.index(target)))
    return names[last + 1] if first + 1 == last < len(names) - 1 else None


def _weight_column(
    others: pd.DataFrame, following: str | None, has_header: bool, table: Table, reading: Reading
) -> str | None:
    rules, names = reading.rules, list(others.columns)
    numeric: list[Hashable] = []
    if rules.weight not in ("auto", None):
        column = named_column(names, rules.weight, "weight")
    elif rules.weight is None and rules.keep_strongest is None:
        return None
    else:
        numeric = [name for name in names if 2 * sum(map(looks_numeric, others[name])) >= len(others)]
        column = plain_weight_column(names)
        if column is not None and "weight" not in simplified(column) and column not in numeric:
            column = None
        unnamed = not has_header or all(looks_numeric(cell) for cell in table.rows[0] if cell)
        if column is None and has_header and only_measure(others) in numeric:
            column = only_measure(others)
        third = "column 3" if table.rows[0][0] else "2"
        if third not in names and following is not None:
            third = following
        if unnamed and third in numeric:
            unweighted = any(re.match(r"%\s*\w+ +unweighted", remark) for remark in table.remarks)
            stamps = [float(cell) if cell.isdecimal() else 0 for cell in others[third]] or [0]
            times = max(_EARLIEST_TIMESTAMP, max(stamps) / 4) < min(stamps) < _LATEST_TIMESTAMP
            column = None if unweighted or times else third
    # Row numbers and columns without content hold nothing that anyone would miss.
    filled = [name for name in names if any(others[name]) and (name != "column 1" or table.rows[0][0])]
    reading.notes += unused_columns(
        filled, column, [name for name in numeric if name in filled and simplified(name) != "id"]
    )
    return None if column is None else str(column)


def _weights(cells: pd.Series, table: Table, reading: Reading) -> Weights:
    """NaN where the weight is missing."""

    def place(index: int) -> str:
        return f"in line {cells.index[index]:,}"

    weights = parse_numbers(cells.to_numpy(), reading.decimal, table.separator, place)
    odd = np.flatnonzero(~np.isfinite(weights))
    unusable = odd[[cell.casefold() not in MISSING for cell in as_text(cells.to_numpy()[odd])]]
    if len(unusable):
        first = int(unusable[0])
        units = "If that is a row of units, remove it. " * (
            len(unusable) == 1 and first == 0 and not is_value(str(cells.iloc[0]))
        )
        raise InputError(
            f"The weight {quoted(cells.iloc[first])} {place(first)} is not a number "
            f"({len(unusable):,} such in all). {units}Correct the row, or choose another weight or none."
        )
    return weights


def _number_nodes(
    sources: NDArray[Any], targets: NDArray[Any], table: Table, reading: Reading
) -> tuple[Positions, Positions, pd.Index]:
    """Source and target positions, and the ids in order of first appearance."""
    if any(re.match(r"%\s*bip\b", remark) for remark in table.remarks) and reading.layout != "two-mode":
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
