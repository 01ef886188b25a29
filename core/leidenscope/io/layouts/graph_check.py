"""Checks the graph that an edge list gave, for signs that the wrong columns were read.

`Employee, Department, Works with` is a well-formed edge list in its first two columns. Only the graph shows
the mistake: it is a set of stars around the departments, while two other columns name the same people. So
wherever a reading leaves columns unused, its graph is checked, and a suspect one leads to a question.
"""

from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError, examples_of, quoted
from ..context import ReadContext
from ..listing import Listing, Positions
from ..tables.cells import counts_rows, is_gap, is_value
from ..tables.columns import ID_NAMES, find_end_columns, may_name_weights, simplify_name
from ..tables.grid import cell_texts
from ..tables.ticks import tick_value
from .alternative_ends import (
    MIN_ROWS,
    ColumnPair,
    PairSupport,
    SuspectPattern,
    find_better_ends,
    find_suspect_pattern,
)
from .edge_columns import EdgeColumns

_MAX_ANSWERS = 3  # besides the current reading; more buttons would hide the likely one
_NEARLY_COMPLETE = 0.95  # of all pairs, as a survey of all pairs lacks those between non-respondents
# A column of yes and no is reason enough to ask about a table with gaps, unless it is dense by chance.
_MIN_DENSITY, _MIN_DENSE_PAIRS = 0.75, 28  # 28 are the pairs of eight nodes
_MIN_COMPLETE_PAIRS = 6  # those of four nodes; a triangle or a square is complete by chance
_ROWS_SAMPLED = 100_000  # enough to tell whether a column varies

_DESCRIPTIONS = {
    SuspectPattern.PAIRS: "the graph is a set of separate pairs",
    SuspectPattern.STARS: "the graph is a set of separate stars",
    SuspectPattern.TWO_KINDS: "no node is at both ends",
    SuspectPattern.ATTRIBUTE: "one end only repeats what the other says",
    SuspectPattern.FEW_VALUES: "one end has only a few different values",
    SuspectPattern.FEW_NUMBERS: "the nodes are a few small numbers",
    SuspectPattern.ROW_NUMBERS: "the sources only count the rows",
}


def check_graph(listing: Listing, columns: EdgeColumns, context: ReadContext) -> None:
    """Raise a question if the graph is suspect and the table can be read in a better way."""
    # Without a header, the weight was guessed from its position, and may be an end.
    if not columns.unused and (columns.is_headed or columns.weight is None):
        return
    if context.source is None and context.target is None:
        _check_ends(listing, columns, context)
    build_options = context.build_options
    if listing.values is None and build_options.weight == "auto" and build_options.repeats == "once":
        _check_not_all_pairs(listing, columns)


def _check_ends(listing: Listing, columns: EdgeColumns, context: ReadContext) -> None:
    """Raise a question if the graph has a suspect pattern and other columns give a better one."""
    pattern = find_suspect_pattern(listing.sources, listing.targets, listing.nodes.index)
    has_usual_names = columns.is_headed and find_end_columns([columns.source, columns.target]) is not None
    if pattern is None or (has_usual_names and pattern not in (SuspectPattern.PAIRS, SuspectPattern.STARS)):
        return
    current = ColumnPair(columns.source, columns.target)
    better = [
        ends
        for ends in find_better_ends(columns, pattern)
        if ends.support == PairSupport.SAME_NAMES or not has_usual_names
    ][:_MAX_ANSWERS]
    finding = f"Read from {quoted(current.source)} to {quoted(current.target)}, {_DESCRIPTIONS[pattern]}."
    if better:
        raise _ends_question(f"{_describe_alternative(current, better[0])} {finding}", [*better, current])
    is_long = len(listing.sources) >= MIN_ROWS
    if (
        is_long
        and context.layout is None
        and not has_usual_names
        and _is_node_table(listing, columns, pattern)
    ):
        raise _ends_question(
            f"{finding} If this is a node table, open the file of edges, and add this one to it.", [current]
        )


def _is_node_table(listing: Listing, columns: EdgeColumns, pattern: SuspectPattern) -> bool:
    """Whether each row describes a node of its own, under a header such as `Id, Label, Age`."""
    has_ids = simplify_name(columns.source) in ID_NAMES and pd.Index(listing.sources).is_unique
    return columns.is_headed and (
        pattern == SuspectPattern.PAIRS or (pattern == SuspectPattern.STARS and has_ids)
    )


def _describe_alternative(current: ColumnPair, better: ColumnPair) -> str:
    """Return the sentence that sets the better pair of columns against the current one."""
    if better.source == current.source:
        verb, old, new, other = "end", current.target, better.target, better.source
    else:
        verb, old, new, other = "start", current.source, better.source, better.target
    if better.support == PairSupport.NOT_STARS:
        return f"The edges could also run from {quoted(better.source)} to {quoted(better.target)}."
    return (
        f"The edges could {verb} in {quoted(old)}, or in {quoted(new)}, which names the same nodes as "
        f"{quoted(other)}."
    )


def _ends_question(statement: str, pairs_offered: list[ColumnPair]) -> InputError:
    return InputError(
        statement,
        code="which-ends",
        advice="Set {option:source,target} to say where the edges are.",
        answers={
            f"From {quoted(ends.source)} to {quoted(ends.target)}": _options_for(ends)
            for ends in pairs_offered
        },
    )


def _options_for(ends: ColumnPair) -> dict[str, Any]:
    """Return the options of `read_network` that read these two columns as the ends."""
    options = {"source": ends.source, "target": ends.target}
    return options | {"lookalikes": "merge"} if ends.needs_merging else options


def _check_not_all_pairs(listing: Listing, columns: EdgeColumns) -> None:
    """Raise a question if the table lists all pairs, and another column may say which are tied."""
    candidates = [name for name in columns.unused if may_name_weights(name)]
    if not candidates:
        return
    listed, possible = _count_pairs(listing.sources, listing.targets, len(listing.nodes))
    is_complete = listed >= _NEARLY_COMPLETE * possible
    if not possible or not (is_complete or listed >= max(_MIN_DENSITY * possible, _MIN_DENSE_PAIRS)):
        return
    cells = {name: cell_texts(columns.table[name].iloc[:_ROWS_SAMPLED].tolist()) for name in candidates}
    # A table of pairs usually ends with the column that says which are tied.
    weights = [name for name in reversed(candidates) if _say_yes_or_no(cells[name])]
    weights += [
        name for name in candidates if is_complete and name not in weights and _may_be_weights(cells[name])
    ]
    if not weights:
        return
    answers: dict[str, dict[str, Any]] = {
        f"The weights are in {quoted(name)}": {"weight": str(name)} for name in weights[:_MAX_ANSWERS]
    }
    raise InputError(
        "The table lists all or nearly all pairs of its nodes, or of each group of them. Without weights "
        f"all of these would be tied alike, although {examples_of(weights)} may say which are.",
        code="all-pairs",
        advice="Set {option:weight} to such a column, where 0 is no tie, or to {choice:weight=none} to "
        "keep every pair.",
        answers=answers | {"Every row is an edge": {"weight": None}},
    )


def _count_pairs(sources: Positions, targets: Positions, n_nodes: int) -> tuple[int, int]:
    """Return how many pairs are listed, and how many there would be if each component were complete.

    Where no node is at both ends, only pairs of a source and a target are possible. The second number is 0
    for a graph in which being complete means nothing.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    between = sources != targets
    sources, targets = sources[between], targets[between]
    ends = np.minimum(sources, targets), np.maximum(sources, targets)
    pairs = coo_array((np.ones(len(sources), bool), ends), shape=(n_nodes, n_nodes)).tocsr()
    count, component = connected_components(pairs, directed=False)
    is_source, is_target = (np.bincount(side, minlength=n_nodes) > 0 for side in (sources, targets))
    if (is_source & is_target).any():
        sizes = np.bincount(component)
        possible = sizes * (sizes - 1) // 2
    else:
        first, second = (np.bincount(component[side], minlength=count) for side in (is_source, is_target))
        possible = np.where(np.minimum(first, second) > 1, first * second, 0)  # a star is complete anyway
    is_meaningful = possible.max() >= _MIN_COMPLETE_PAIRS and pairs.nnz <= possible.sum()
    return pairs.nnz, int(possible.sum()) if is_meaningful else 0


def _say_yes_or_no(cells: list[str]) -> bool:
    values = {float(cell) if cell in ("0", "1") else tick_value(cell) for cell in set(cells)}
    return values == {0, 1}


def _may_be_weights(cells: list[str]) -> bool:
    """Whether the cells are numbers that vary, and do more than count the rows."""
    distinct = set(cells)
    has_numbers = all(map(is_value, distinct)) and not all(map(is_gap, distinct))
    return has_numbers and len(distinct) > 1 and not counts_rows(cells)
