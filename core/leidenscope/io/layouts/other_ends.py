"""Judging pairs of columns as the ends of edges: which give a suspect graph, and which a better one."""

from collections import Counter
from collections.abc import Hashable
from enum import Enum, IntEnum, auto
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..building import Positions
from ..tables.cells import are_dates, counts_rows, is_gap, is_value, number_in
from ..tables.columns import names_codes, names_measures, names_times
from ..tables.grid import texts
from .edge_columns import EdgeColumns

FEWEST_ROWS = 8  # a shorter table gives stars or pairs by chance
_ROWS_SAMPLED = 50_000  # spread over the table; enough for two columns of the same nodes to meet
_MOST_COLUMNS = 30  # compared pair by pair; the parties of a record stand among the first
_CELLS_JUDGED = 200  # distinct cells, which show whether a column holds words, numbers or dates
# Two columns of the same nodes share at least this part of them, even where the edges have a direction.
_SHARED_PART = 1 / 3
_FEWEST_SHARED_NUMBERS = 3  # any two columns of small numbers share one or two
_FEWEST_NODES = 5  # two columns with fewer values between them hold categories
_MANY_REPEATS = 0.3  # of the rows; a tree lists an edge once, and an attribute repeats with its node
# Unrelated columns of small numbers are equal in some rows, and the two ends of edges hardly ever are.
# Where chance would give so many loops, having none has a probability of 5%.
_TELLING_LOOPS = 3
_SPARSE = 0.1  # of the numbers in their range; columns that use fewer do not share them by chance
_FEWEST_SORTED_PAIRS = 5  # fewer are in order by chance
_NODES_PER_PAIR = 0.7  # with fewer nodes than this for each edge, the nodes recur as those of a graph do


class Shape(Enum):
    """The ways in which a graph can be suspect."""

    PAIRS = auto()  # every node has one neighbour
    STARS = auto()  # one end has a single neighbour, as an employee has one department
    TWO_KINDS = auto()  # no node is at both ends
    ATTRIBUTE = auto()  # stars whose rows repeat, and whose ends share ids by chance
    FEW_VALUES = auto()  # one end has a few numbers, such as those of waves, that are ids too by chance
    FEW_NUMBERS = auto()  # the nodes are a few small numbers, such as goals
    ROW_NUMBERS = auto()  # the sources are 1, 2, 3 and so on


class Support(IntEnum):
    """What speaks for two columns being the ends, from the weakest sign to the strongest."""

    NOT_STARS = 1  # they give a graph that is at least more than stars
    SAME_NUMBERS = 2
    SAME_NAMES = 3  # or numbers that two columns would not share by chance


class Ends(NamedTuple):
    source: Hashable
    target: Hashable
    support: Support = Support.NOT_STARS
    needs_merging: bool = False  # only one of the two columns writes its numbers with a point


def shape_of(sources: Positions, targets: Positions, ids: pd.Index) -> Shape | None:
    """Return what is suspect about these edges, or None if they look like a network."""
    is_numbered = len(sources) <= len(ids) and counts_rows(texts(ids[sources[:_CELLS_JUDGED]].tolist()))
    between = sources != targets
    sources, targets = sources[between], targets[between]
    as_source, as_target = (np.bincount(side, minlength=len(ids)) > 0 for side in (sources, targets))
    single = [_has_one_neighbour_each(sources, targets), _has_one_neighbour_each(targets, sources)]
    if not (as_source & as_target).any():
        return Shape.PAIRS if all(single) else Shape.STARS if any(single) else Shape.TWO_KINDS
    pairs = max(np.count_nonzero(as_source), np.count_nonzero(as_target))
    if any(single) and len(sources) >= FEWEST_ROWS and pairs <= (1 - _MANY_REPEATS) * len(sources):
        return Shape.ATTRIBUTE
    fewer = min(np.count_nonzero(as_source), np.count_nonzero(as_target))
    if (
        fewer <= _SHARED_PART * pairs
        and all(map(str.isdecimal, texts(ids[:_CELLS_JUDGED].tolist())))
        and not is_numbered
    ):
        return Shape.FEW_VALUES
    if is_numbered:
        return Shape.ROW_NUMBERS
    return (
        Shape.FEW_NUMBERS
        if len(ids) <= _CELLS_JUDGED and all(map(str.isdecimal, texts(ids.tolist())))
        else None
    )


def _has_one_neighbour_each(nodes: Positions, neighbours: Positions) -> bool:
    last_neighbour = np.zeros(nodes.max(initial=0) + 1, neighbours.dtype)
    last_neighbour[nodes] = neighbours
    return np.array_equal(last_neighbour[nodes], neighbours)


class _Column:
    """A sample of one column, as text."""

    def __init__(self, name: Hashable, cells: pd.Series) -> None:
        typed = texts(cells.tolist())
        # pandas writes 7.0 for 7 in a column that has a gap.
        self.name, self.cells = (
            name,
            [cell[:-2] if cell.endswith(".0") and cell[:-2].isdecimal() else cell for cell in typed],
        )
        self.has_needless_points = self.cells != typed
        self.ids = {cell for cell in set(self.cells) if not is_gap(cell)}
        self._judged = [cell for cell in dict.fromkeys(self.cells) if cell in self.ids][:_CELLS_JUDGED]

    @cached_property
    def holds_words(self) -> bool:
        return not all(map(is_value, self._judged))

    @cached_property
    def may_hold_nodes(self) -> bool:
        """Names and whole numbers may be nodes. Dates, measurements and a single value may not."""
        if len(self.ids) < 2 or are_dates(self._judged) or names_times(self.name):
            return False
        return self.holds_words or (all(map(str.isdecimal, self._judged)) and not names_measures(self.name))


def better_ends(columns: EdgeColumns, shape: Shape) -> list[Ends]:
    """Return the pairs of columns that give a more plausible graph than one of this shape, best first."""
    ours = (columns.source, columns.target)
    names = [*ours, *columns.unused[:_MOST_COLUMNS]]
    if not columns.named:  # the weight was then guessed from its position
        names.append(columns.weight)
    table = columns.table.iloc[:: len(columns.table) // _ROWS_SAMPLED + 1]
    sampled: dict[Hashable, _Column] = {
        name: _Column(name, table[name]) for name in table.columns if name in names
    }
    # A pair of a few categories, such as the types of both ends, is not the network.
    fewest_nodes = min(len(sampled[name].ids) for name in ours) / 2
    labels_records = len(sampled[columns.source].ids) == len(table) >= FEWEST_ROWS
    ends_in_dates = are_dates(sampled[columns.target].cells[:_CELLS_JUDGED])
    any_graph_is_better = columns.named and (
        ends_in_dates or (labels_records and shape in (Shape.PAIRS, Shape.STARS))
    )
    our_nodes = len(sampled[columns.source].ids | sampled[columns.target].ids)
    ranked = []
    for first, second in combinations([each for each in sampled.values() if each.may_hold_nodes], 2):
        n_nodes = len(first.ids | second.ids)
        if {first.name, second.name} == set(ours) or n_nodes < min(fewest_nodes, _SHARED_PART * len(table)):
            continue
        rows = [
            (a, b)
            for a, b in zip(first.cells, second.cells, strict=True)
            if a in first.ids and b in second.ids
        ]
        if 2 * sum(a != b for a, b in rows) <= len(table):
            continue  # one column copies the other, or is mostly empty
        is_another_pair = {first.name, second.name}.isdisjoint(ours)
        if is_another_pair and n_nodes < _FEWEST_NODES and len(table) >= FEWEST_ROWS:
            continue
        if shape == Shape.FEW_NUMBERS and not (first.holds_words and n_nodes > our_nodes):
            continue  # small numbers are good ids, unless names show that there are more nodes
        support = _support(first, second, rows, shape, columns)
        if support is None and any_graph_is_better and not _are_stars(rows):
            support = Support.NOT_STARS
        if support is not None:
            ranked.append(
                (
                    n_nodes,
                    Ends(
                        first.name,
                        second.name,
                        support,
                        first.has_needless_points != second.has_needless_points,
                    ),
                )
            )
    return [ends for _, ends in sorted(ranked, key=lambda each: (-each[1].support, -each[0]))]


def _support(
    first: _Column, second: _Column, rows: list[tuple[str, str]], shape: Shape, columns: EdgeColumns
) -> Support | None:
    """Return how surely two columns name the same nodes, or None if they do not seem to."""
    shared = first.ids & second.ids
    if not all(map(is_value, shared)):
        return (
            Support.SAME_NAMES if len(shared) >= _SHARED_PART * min(len(first.ids), len(second.ids)) else None
        )
    if (
        first.holds_words
        or second.holds_words
        or (shape == Shape.ROW_NUMBERS and columns.source in (first.name, second.name))
    ):
        return None
    if shape == Shape.ROW_NUMBERS and not columns.named:
        return Support.SAME_NUMBERS if _follow_row_numbers(rows, columns) else None
    if not _span_alike(first.ids, second.ids):
        return None
    numbers = list(map(number_in, shared))
    if (names_codes(first.name) and names_codes(second.name) and shape != Shape.TWO_KINDS) or len(
        shared
    ) < _SPARSE * (max(numbers) - min(numbers)):
        return Support.SAME_NAMES
    if any(a == b for a, b in rows):
        return None
    counts = Counter(second.cells)
    loops_by_chance = sum(counts[cell] for cell in first.cells) / len(rows)
    # Without names, nothing has ruled out that the numbers are ratings or counts, so more is asked of them.
    is_doubtful = not columns.named and shape in (Shape.TWO_KINDS, Shape.FEW_VALUES)
    is_ordered = len(rows) >= FEWEST_ROWS and all(number_in(a) < number_in(b) for a, b in rows)
    is_telling = is_ordered or loops_by_chance >= (_TELLING_LOOPS if is_doubtful else 1)
    return Support.SAME_NUMBERS if is_telling else None


def _are_stars(rows: list[tuple[str, str]]) -> bool:
    pairs = set(rows)
    return any(len({pair[side] for pair in pairs}) == len(pairs) for side in (0, 1))


def _span_alike(left: set[str], right: set[str]) -> bool:
    """Whether two columns of numbers may name the same nodes. Small counts meet only the first few ids."""
    return len(left & right) >= max(_FEWEST_SHARED_NUMBERS, _SHARED_PART * max(len(left), len(right)))


def _follow_row_numbers(rows: list[tuple[str, str]], columns: EdgeColumns) -> bool:
    """Whether two columns after one that counts the rows are edges, and not the parents of a tree."""
    pairs = [(number_in(a), number_in(b)) for a, b in rows]
    sources, targets = ({pair[side] for pair in pairs} for side in (0, 1))
    # A tree lists each child in turn, after its parent.
    first_row = int(columns.table[columns.source].iloc[0])
    if all(parent < child for child, (parent, _) in enumerate(pairs, first_row)):
        return False
    if len(pairs) < _FEWEST_SORTED_PAIRS or len(sources) == len(pairs) or any(a == b for a, b in pairs):
        return False
    # Programs list each pair once, in order or among few nodes.
    is_ordered = pairs == sorted(pairs) or all(a < b for a, b in pairs)
    recurs = len(sources | targets) < _NODES_PER_PAIR * len(pairs)
    return len(set(pairs)) == len(pairs) and not sources.isdisjoint(targets) and (is_ordered or recurs)
