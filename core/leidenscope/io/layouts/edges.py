"""Reads edge lists: tables with one edge in each row."""

import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted, examples_of, quoted
from ..context import ReadContext
from ..listing import Listing, Positions
from ..tables.cells import is_value, rows_below_header
from ..tables.columns import (
    check_columns,
    distinct_names,
    find_end_columns,
    padded_frame,
    require_column,
    simplify_name,
)
from ..tables.footer import without_footer
from ..tables.frames import FrameTable
from ..tables.grid import quick_texts
from ..tables.header import has_header, header_question
from ..tables.header_words import cytoscape_column
from ..tables.lines import SPACES
from ..tables.numbers import looks_numeric
from ..tables.text_table import TextTable
from .edge_columns import EdgeColumns
from .edge_fit import one_column_message
from .edge_frames import frame_listing
from .edge_weights import choose_weight_column, parse_weights
from .ends import find_ends
from .first_edge import check_first_edge
from .incomplete_rows import skip_without_ends, skip_without_weight
from .lookalikes import handle_lookalikes

_IDS_SAMPLED, _BYTES_SEARCHED = 50, 2**20  # the first ids show how all are written
_BYTES_SEARCHED_FOR_QUOTES = 4096  # a file that quotes its names does so from the start
_IDS_CHECKED_FOR_QUOTES = 5
_SLOTS_PER_ROW = 4  # a lookup array with this many slots for each row is still quicker than hashing


def read(table: TextTable | FrameTable, context: ReadContext) -> tuple[Listing, EdgeColumns]:
    """Return the edges of a table, and the columns that they came from."""
    from_file = "format" in context.found
    context.found["format"] = "edge list"
    if isinstance(table, TextTable):
        return _read_text(table, context)
    frame = table.frame
    # The third of unnamed columns is the weight as in a text, unless a DataFrame came with no layout.
    has_third = not table.is_headed and table.n_columns > 2 and frame.dtypes.iloc[2].kind in "iuf"
    if has_third and (from_file or context.layout is not None):
        frame = frame.rename(columns={2: "weight"})
    return frame_listing(frame, table.is_headed, context, from_file)


def _read_text(table: TextTable, context: ReadContext) -> tuple[Listing, EdgeColumns]:
    """Read delimited text: choose the columns from a sample, and then parse all rows."""
    has_quotes = b'"' in table.text[:_BYTES_SEARCHED_FOR_QUOTES]
    if table.separator == SPACES and context.source is None and not has_quotes:
        _check_names_hold_no_spaces(table.rows)
    check_columns(table.n_columns)
    names, is_headed = _column_names(table, context)
    sample = padded_frame(rows_below_header(table.rows, is_headed), names)
    context.show(sample)
    if context.source is None and is_headed and cytoscape_column(table.rows):
        return frame_listing(table.body(is_headed, len(names)).set_axis(names, axis=1), True, context)
    context.choices |= dict.fromkeys(("source", "target", "weight"), tuple(names))

    source, target = map(str, find_ends(sample, table.rows[0], is_headed, context))
    others = sample.drop(columns=[source, target])
    weight = choose_weight_column(
        others, _column_after_ends(names, source, target), is_headed, table, context
    )
    context.found |= {"source": source, "target": target, "weight": weight or ""}
    body = table.body(is_headed, len(names), [names.index(str(name)) for name in others])
    if body.empty:
        raise InputError("The table has a header and no edges.", code="empty-file")
    body = without_footer(body.set_axis(names, axis=1), context.notes, ends=[source, target], weight=weight)
    first_line = body.index[0]

    sources, targets, ids = _number_nodes(body[source].to_numpy(), body[target].to_numpy(), table, context)
    has_words = body[source].dtype.kind != "i" or body[target].dtype.kind != "i"
    if has_words:
        may_repeat = is_headed and _only_meet_each_other(ids, (source, target), sources, targets)
        false_ids = _find_false_ids(ids, [source, target] if may_repeat else None, table.text)
        body, sources, targets, ids = _drop_invalid_rows(body, sources, targets, ids, false_ids, context)
    weights = None if weight is None else parse_weights(body[weight], table.separator, context)
    lines = body.index
    if weights is not None and (gaps := np.isnan(weights)).any():
        skip_without_weight(gaps, lines.rename("line"), str(weight), context)
        lines, sources, targets, weights = lines[~gaps], sources[~gaps], targets[~gaps], weights[~gaps]
    listing = Listing(pd.DataFrame(index=ids), sources, targets, weights, _is_directed(others, table))
    listing.weight_column = weight
    first_row_became_edge = not is_headed and [source, target] == names[:2] and first_line in lines[:1]
    if context.header is None and first_row_became_edge:
        check_first_edge(table.rows[0], listing, context, spaced=table.separator == SPACES)
    if has_words or context.lookalikes == "merge":
        listing = handle_lookalikes(listing, context)
    return listing, EdgeColumns(body, source, target, weight, is_headed)


def _find_false_ids(ids: pd.Index, header: list[str] | None, text: bytes) -> dict[str, str]:
    """Return the ids that stand for no node, each with the reason for the note.

    They are R's bare `NA`, and the names of a header that is repeated further down.
    """
    found = {}
    for word in ("NA", "NaN", "nan"):
        if word in ids and f'"{word}"'.encode() not in text:
            others = [id for id in ids[:_IDS_SAMPLED] if id != word]
            in_quotes = all(
                f'"{id}"'.encode() in text[:_BYTES_SEARCHED] for id in others[:_IDS_CHECKED_FOR_QUOTES]
            )
            # R quotes every real name, and leaves a missing one bare.
            if len(others) > 1 and (all(map(looks_numeric, others)) or (in_quotes and others[0].isalnum())):
                found[word] = f"whose end is missing, as a bare {word} says"
    if header and all(len(name) > 2 and name in ids for name in header):
        repeated = rb'(?m)^[^\n]*\b%b"?[\s,;|]+"?%b\b' % tuple(re.escape(name.encode()) for name in header)
        if len(re.findall(repeated, text)) > 1:
            found |= dict.fromkeys(header, "with the header's names again")
    return found


def _only_meet_each_other(
    ids: pd.Index, header: tuple[str, str], sources: Positions, targets: Positions
) -> bool:
    """Whether two ids are only ever tied to each other, as the names of a repeated header are."""
    if not all(name in ids for name in header):
        return False
    first, second = map(ids.get_loc, header)
    return np.array_equal(sources == first, targets == second) and not (sources == second).any()


def _drop_invalid_rows(
    body: pd.DataFrame,
    sources: Positions,
    targets: Positions,
    ids: pd.Index,
    false_ids: dict[str, str],
    context: ReadContext,
) -> tuple[pd.DataFrame, Positions, Positions, pd.Index]:
    """Leave out the rows that lack an end or name one of `false_ids`. Their other end stays a node."""
    if not false_ids and "" not in ids:
        return body, sources, targets, ids
    kept = np.asarray(ids != "")
    if not (rows := kept[sources] & kept[targets]).all():
        skip_without_ends(~rows, body.index.rename("line"), context)
        body, sources, targets = body[rows], sources[rows], targets[rows]
    for id, reason in false_ids.items():
        kept[ids.get_loc(id)] = False
        if not (rows := kept[sources] & kept[targets]).all():
            context.note(f"Skipped {counted(int((~rows).sum()), 'row')} {reason}.", code="skipped-rows")
            body, sources, targets = body[rows], sources[rows], targets[rows]
    position = np.cumsum(kept) - 1
    return body, position[sources], position[targets], ids[kept]


def _check_names_hold_no_spaces(rows: list[list[str]]) -> None:
    """Refuse text that spaces separate if a row has more words than others, as `Red Oak elm 2` has."""
    may_be_header = find_end_columns(rows[0]) is not None or all(
        len(row) == len(rows[0]) + 1 for row in rows[1:]
    )
    body = rows_below_header(rows, may_be_header) or rows
    longest = max(body, key=len)
    if len(longest) <= 2 or len(longest) == min(map(len, body)):
        return
    is_weight_or_comment = is_value(longest[2]) or longest[2][0] in "#%"
    if not is_weight_or_comment:
        raise InputError(
            f"Spaces separate the cells, and {quoted(' '.join(longest))} has more than other rows. Put "
            "quotation marks around names that hold spaces, or separate the cells by commas.",
            code="too-many-cells",
        )


def _is_directed(others: pd.DataFrame, table: TextTable) -> bool:
    """Whether Gephi's column `Type`, or a comment from KONECT or SNAP, says that the edges are directed."""
    if "type" in map(simplify_name, others):
        return "directed" in set(map(simplify_name, others[require_column(list(others), "type", "type")]))
    return any(re.match(r"(%\s*asym|#\s*directed)", comment, re.I) for comment in table.comments)


def _column_names(table: TextTable, context: ReadContext) -> tuple[list[str], bool]:
    """Return a name for each column, and whether the first row is a header."""
    first, rest = table.rows[0], table.rows[1:]
    is_headed = context.header
    if is_headed is None:
        asked = {simplify_name(name) for name in (context.source, context.target) if name}
        is_headed = bool(asked & set(map(simplify_name, first))) or has_header(table, "edge")
    if is_headed is None:
        raise header_question(first[:2], "an edge between two nodes that appear nowhere else")
    context.found["header"] = str(is_headed)
    widths = Counter(map(len, table.rows))
    width = len(first) if is_headed else max(len(first), widths.most_common(1)[0][0])
    row_numbers = {row[0] for row in rest if len(row) == width + 1 and row[0].isdigit()}
    if is_headed and all(map(looks_numeric, first)):  # counts or positions, which name nothing
        context.note(f"Skipped the first row, {examples_of(first)}.", code="skipped-rows")
        first, width = [], max(map(len, rest), default=width)
    elif is_headed and 0 < len(row_numbers) == len(rest):  # R's write.table leaves them unnamed
        first, width = ["", *first], width + 1
        table.rows[0] = first
    if width < 2:
        raise InputError(one_column_message(table))
    return distinct_names(first if is_headed else [], width), is_headed


def _column_after_ends(names: list[str], source: str, target: str) -> str | None:
    """Return the column that follows the ends, if they stand side by side."""
    first, last = sorted((names.index(source), names.index(target)))
    return names[last + 1] if first + 1 == last < len(names) - 1 else None


def _number_nodes(
    sources: NDArray[Any], targets: NDArray[Any], table: TextTable, context: ReadContext
) -> tuple[Positions, Positions, pd.Index]:
    """Return the positions of the sources and the targets, and the ids in order of first appearance."""
    if any(re.match(r"%\s*bip\b", comment) for comment in table.comments) and context.layout != "two-mode":
        context.note(
            "The two columns are different kinds of node: ids got the prefixes 'a' and 'b'.", code="two-kinds"
        )
        sources = np.array(["a" + cell for cell in quick_texts(sources)], object)
        targets = np.array(["b" + cell for cell in quick_texts(targets)], object)
    if _are_small_numbers(sources) and _are_small_numbers(targets):
        return _number_by_lookup(sources, targets)
    positions, spellings = pd.factorize(np.column_stack((sources, targets)).ravel())
    merged, ids = pd.factorize(np.array(quick_texts(spellings), object))
    return merged[positions[0::2]], merged[positions[1::2]], pd.Index(ids, dtype=str)


def _are_small_numbers(cells: NDArray[Any]) -> bool:
    return bool(cells.dtype.kind == "i" and cells.min() >= 0 and cells.max() < _SLOTS_PER_ROW * len(cells))


def _number_by_lookup(sources: Positions, targets: Positions) -> tuple[Positions, Positions, pd.Index]:
    """Do the work of `_number_nodes` for small whole numbers, with an array that is quicker than hashing."""
    unseen = 2 * len(sources)
    first_seen = np.full(max(sources.max(), targets.max()) + 1, unseen, np.int32)
    for side, cells in enumerate((sources, targets)):
        np.minimum.at(first_seen, cells, np.arange(side, unseen, 2, dtype=np.int32))
    ids = np.flatnonzero(first_seen < unseen)
    ids = ids[np.argsort(first_seen[ids])]
    position = np.zeros(len(first_seen), np.int32)
    position[ids] = np.arange(len(ids))
    return (
        position.take(sources),
        position.take(targets),
        pd.Index([f"{id}" for id in ids.tolist()], dtype=str),
    )
