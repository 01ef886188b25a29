"""Finds suspect patterns in a graph, and pairs of columns that would give a more plausible one."""

from collections import Counter
from collections.abc import Hashable
from enum import Enum, IntEnum, auto
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..listing import Positions
from ..tables.cells import are_dates, counts_rows, is_gap, is_value, number_in
from ..tables.columns import is_id_name, is_measure_name, is_time_name
from ..tables.grid import cell_texts
from .edge_columns import EdgeColumns

MIN_ROWS = 8  # a shorter table gives stars or pairs by chance
_ROWS_SAMPLED = 50_000  # spread over the table; enough for two columns of the same nodes to meet
_MAX_COLUMNS = 30  # compared pair by pair; the parties of a record stand among the first
_CELLS_SAMPLED = 200  # so many distinct cells show whether a column holds words, numbers or dates
# Two columns of the same nodes share at least this part of them, even where the edges have a direction.
_MIN_OVERLAP = 1 / 3
_MIN_SHARED_NUMBERS = 3  # any two columns of small numbers share one or two
_MIN_NODES = 5  # two columns with fewer values between them hold categories
_MIN_REPEAT_SHARE = 0.3  # of the rows; a tree lists an edge once, and an attribute repeats with its node
# Unrelated columns of small numbers are equal in some rows, and the two ends of edges hardly ever are.
# Where chance would give so many loops, having none has a probability of 5%.
_MIN_EXPECTED_LOOPS = 3
_SPARSE_SHARE = 0.1  # of the numbers in their range; columns that use fewer do not share them by chance
_MIN_SORTED_PAIRS = 5  # fewer are in order by chance
_MAX_NODES_PER_EDGE = 0.7  # with fewer nodes than this for each edge, the nodes recur as those of a graph do


class SuspectPattern(Enum):
    """The patterns which suggest that a graph was read from the wrong columns."""

    PAIRS = auto()  # every node has one neighbour
    STARS = auto()  # one end has a single neighbour, as an employee has one department
    TWO_KINDS = auto()  # no node is at both ends
    ATTRIBUTE = auto()  # stars whose rows repeat, and whose ends share ids by chance
    FEW_VALUES = auto()  # one end has a few numbers, such as those of waves, that are ids too by chance
    FEW_NUMBERS = auto()  # the nodes are a few small numbers, such as goals
    ROW_NUMBERS = auto()  # the sources are 1, 2, 3 and so on


class PairSupport(IntEnum):
    """What speaks for two columns being the ends, from the weakest sign to the strongest."""

    NOT_STARS = 1  # they give a graph that is at least more than stars
    SAME_NUMBERS = 2
    SAME_NAMES = 3  # or numbers that two columns would not share by chance


class ColumnPair(NamedTuple):
    """Two columns that could be the source and the target, and what speaks for them."""

    source: Hashable
    target: Hashable
    support: PairSupport = PairSupport.NOT_STARS
    needs_merging: bool = False  # only one of the two columns writes its numbers with a point


def find_suspect_pattern(sources: Positions, targets: Positions, ids: pd.Index) -> SuspectPattern | None:
    """Return what is suspect about these edges, or None if they look like a network."""
    sources_count_rows = len(sources) <= len(ids) and counts_rows(
        cell_texts(ids[sources[:_CELLS_SAMPLED]].tolist())
    )
    not_loops = sources != targets
    sources, targets = sources[not_loops], targets[not_loops]
    as_source, as_target = (np.bincount(side, minlength=len(ids)) > 0 for side in (sources, targets))
    has_one_neighbour = [_has_one_neighbour_each(sources, targets), _has_one_neighbour_each(targets, sources)]
    if not (as_source & as_target).any():
        if all(has_one_neighbour):
            return SuspectPattern.PAIRS
        return SuspectPattern.STARS if any(has_one_neighbour) else SuspectPattern.TWO_KINDS
    smaller_side, larger_side = sorted((np.count_nonzero(as_source), np.count_nonzero(as_target)))
    rows_repeat = len(sources) >= MIN_ROWS and larger_side <= (1 - _MIN_REPEAT_SHARE) * len(sources)
    if any(has_one_neighbour) and rows_repeat:
        return SuspectPattern.ATTRIBUTE
    if sources_count_rows:
        return SuspectPattern.ROW_NUMBERS
    if not all(map(str.isdecimal, cell_texts(ids[:_CELLS_SAMPLED].tolist()))):
        return None
    if smaller_side <= _MIN_OVERLAP * larger_side:
        return SuspectPattern.FEW_VALUES
    return SuspectPattern.FEW_NUMBERS if len(ids) <= _CELLS_SAMPLED else None


def _has_one_neighbour_each(nodes: Positions, neighbours: Positions) -> bool:
    last_neighbour = np.zeros(nodes.max(initial=0) + 1, neighbours.dtype)
    last_neighbour[nodes] = neighbours
    return np.array_equal(last_neighbour[nodes], neighbours)


class _ColumnSample:
    """A sample of one column, as text."""

    def __init__(self, name: Hashable, cells: pd.Series) -> None:
        self.name = name
        written = cell_texts(cells.tolist())
        # pandas writes 7.0 for 7 in a column that has a gap.
        self.cells = [
            cell[:-2] if cell.endswith(".0") and cell[:-2].isdecimal() else cell for cell in written
        ]
        self.has_needless_points = self.cells != written
        self.ids = {cell for cell in set(self.cells) if not is_gap(cell)}
        distinct = [cell for cell in dict.fromkeys(self.cells) if cell in self.ids]
        self._distinct_sample = distinct[:_CELLS_SAMPLED]

    @cached_property
    def holds_words(self) -> bool:
        return not all(map(is_value, self._distinct_sample))

    @cached_property
    def may_hold_nodes(self) -> bool:
        """Whether the column has names or whole numbers, and not dates, measurements or a single value."""
        if len(self.ids) < 2 or are_dates(self._distinct_sample) or is_time_name(self.name):
            return False
        return self.holds_words or (
            all(map(str.isdecimal, self._distinct_sample)) and not is_measure_name(self.name)
        )


def find_better_ends(columns: EdgeColumns, pattern: SuspectPattern) -> list[ColumnPair]:
    """Return the pairs of columns that give a more plausible graph than one with this pattern, best first."""
    current = (columns.source, columns.target)
    names = [*current, *columns.unused[:_MAX_COLUMNS]]
    if not columns.is_headed:  # the weight was then guessed from its position
        names.append(columns.weight)
    table = columns.table.iloc[:: len(columns.table) // _ROWS_SAMPLED + 1]
    sampled: dict[Hashable, _ColumnSample] = {
        name: _ColumnSample(name, table[name]) for name in table.columns if name in names
    }
    # A pair of a few categories, such as the types of both ends, is not the network.
    min_nodes = min(len(sampled[name].ids) for name in current) / 2
    labels_records = len(sampled[columns.source].ids) == len(table) >= MIN_ROWS
    ends_in_dates = are_dates(sampled[columns.target].cells[:_CELLS_SAMPLED])
    any_graph_is_better = columns.is_headed and (
        ends_in_dates or (labels_records and pattern in (SuspectPattern.PAIRS, SuspectPattern.STARS))
    )
    n_current_nodes = len(sampled[columns.source].ids | sampled[columns.target].ids)
    ranked = []
    for first, second in combinations([each for each in sampled.values() if each.may_hold_nodes], 2):
        n_nodes = len(first.ids | second.ids)
        if {first.name, second.name} == set(current) or n_nodes < min(min_nodes, _MIN_OVERLAP * len(table)):
            continue
        rows = [
            (a, b)
            for a, b in zip(first.cells, second.cells, strict=True)
            if a in first.ids and b in second.ids
        ]
        if sum(a != b for a, b in rows) <= len(table) / 2:
            continue  # one column copies the other, or is mostly empty
        is_another_pair = {first.name, second.name}.isdisjoint(current)
        if is_another_pair and n_nodes < _MIN_NODES and len(table) >= MIN_ROWS:
            continue
        if pattern == SuspectPattern.FEW_NUMBERS and not (first.holds_words and n_nodes > n_current_nodes):
            continue  # small numbers are good ids, unless names show that there are more nodes
        support = _weigh_pair(first, second, rows, pattern, columns)
        if support is None and any_graph_is_better and not _are_stars(rows):
            support = PairSupport.NOT_STARS
        if support is not None:
            needs_merging = first.has_needless_points != second.has_needless_points
            ranked.append((n_nodes, ColumnPair(first.name, second.name, support, needs_merging)))
    # The strongest support comes first, and then the graph with most nodes.
    return [ends for _, ends in sorted(ranked, key=lambda each: (-each[1].support, -each[0]))]


def _weigh_pair(
    first: _ColumnSample,
    second: _ColumnSample,
    rows: list[tuple[str, str]],
    pattern: SuspectPattern,
    columns: EdgeColumns,
) -> PairSupport | None:
    """Return how surely two columns name the same nodes, or None if they do not seem to."""
    shared = first.ids & second.ids
    if not all(map(is_value, shared)):
        share_enough = len(shared) >= _MIN_OVERLAP * min(len(first.ids), len(second.ids))
        return PairSupport.SAME_NAMES if share_enough else None
    has_row_numbers = pattern == SuspectPattern.ROW_NUMBERS and columns.source in (first.name, second.name)
    if first.holds_words or second.holds_words or has_row_numbers:
        return None
    if pattern == SuspectPattern.ROW_NUMBERS and not columns.is_headed:
        return PairSupport.SAME_NUMBERS if _follow_row_numbers(rows, columns) else None
    if not _span_alike(first.ids, second.ids):
        return None
    numbers = list(map(number_in, shared))
    are_named_as_ids = (
        is_id_name(first.name) and is_id_name(second.name) and pattern != SuspectPattern.TWO_KINDS
    )
    are_sparse = len(shared) < _SPARSE_SHARE * (max(numbers) - min(numbers))
    if are_named_as_ids or are_sparse:
        return PairSupport.SAME_NAMES
    if any(a == b for a, b in rows):
        return None
    counts = Counter(second.cells)
    loops_by_chance = sum(counts[cell] for cell in first.cells) / len(rows)
    # Without names, nothing has ruled out that the numbers are ratings or counts, so more is asked of them.
    is_doubtful = not columns.is_headed and pattern in (SuspectPattern.TWO_KINDS, SuspectPattern.FEW_VALUES)
    is_ordered = len(rows) >= MIN_ROWS and all(number_in(a) < number_in(b) for a, b in rows)
    avoids_loops = loops_by_chance >= (_MIN_EXPECTED_LOOPS if is_doubtful else 1)
    return PairSupport.SAME_NUMBERS if is_ordered or avoids_loops else None


def _are_stars(rows: list[tuple[str, str]]) -> bool:
    """Whether each node on one of the two sides has a single neighbour."""
    pairs = set(rows)
    return any(len({pair[side] for pair in pairs}) == len(pairs) for side in (0, 1))


def _span_alike(left: set[str], right: set[str]) -> bool:
    """Whether two columns of numbers may name the same nodes. Small counts meet only the first few ids."""
    return len(left & right) >= max(_MIN_SHARED_NUMBERS, _MIN_OVERLAP * max(len(left), len(right)))


def _follow_row_numbers(rows: list[tuple[str, str]], columns: EdgeColumns) -> bool:
    """Whether two columns after one that counts the rows are edges, and not the parents of a tree."""
    pairs = [(number_in(a), number_in(b)) for a, b in rows]
    sources, targets = ({pair[side] for pair in pairs} for side in (0, 1))
    # A tree lists each child in turn, after its parent.
    first_row = int(columns.table[columns.source].iloc[0])
    if all(parent < child for child, (parent, _) in enumerate(pairs, first_row)):
        return False
    if len(pairs) < _MIN_SORTED_PAIRS or len(sources) == len(pairs) or any(a == b for a, b in pairs):
        return False
    # Programs list each pair once, in order or among few nodes.
    is_ordered = pairs == sorted(pairs) or all(a < b for a, b in pairs)
    recurs = len(sources | targets) < _MAX_NODES_PER_EDGE * len(pairs)
    return len(set(pairs)) == len(pairs) and not sources.isdisjoint(targets) and (is_ordered or recurs)
