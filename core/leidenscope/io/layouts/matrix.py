"""Adjacency matrices in text, sheets and DataFrames: labelled or bare, full or triangular."""

import re

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of
from ...messages import Message
from ..building import Listing, Weights
from ..listings import is_symmetric, labelled_ids, matrix_listing, numbered_ids
from ..reading import Reading, unused
from ..tables.columns import simplified
from ..tables.grid import ABSENT, BLANK, MARK, NUMBER, WORD, Cells, Grid
from ..tables.header_words import has_familiar_header, rows_repeat_header
from ..tables.lines import SPACES
from ..tables.matching import locate
from .borders import (
    Block,
    are_whole,
    could_be_labels,
    holds_numbers,
    peel,
    worded_sides,
)
from .edge_fit import declares_edges
from .fit import NO_FIT, Evidence, Fit, Misfit
from .numbered_labels import numbered_sides, numbers_its_rows
from .squaring import has_extra_columns, squared

_MOST_BORDERS = 6  # rows of labels, totals and footnotes
# An edge list of three or four columns and as many rows is square by chance, and a larger one rarely is.
_TINY, _SMALL = 3, 4
_WIDEST_EDGE_LIST = 7  # columns of numbers that an edge list may have, after two of ids


def fit(table: Cells, reading: Reading) -> Fit:
    # Twice the width, as the count of lines includes blank ones.
    if declares_edges(table) or table.line_count > 2 * (table.widest + _MOST_BORDERS):
        return NO_FIT
    mirrored = rows_repeat_header(table.rows)
    if len(table.rows) < 2 or not (mirrored or holds_numbers(table)):
        return NO_FIT
    try:
        block = _find_square(table, reading)
    except Misfit as misfit:
        evidence = Evidence.POSSIBLE if misfit.answers else Evidence.AGAINST
        return Fit(evidence, objection=misfit.message, answers=misfit.answers)
    except InputError as error:  # it is a matrix with a flaw or a doubt, unless something else fits well
        kinds = table.grid.kinds[1:, 1:]
        has_only_slips = (kinds == WORD).sum() <= (kinds == NUMBER).sum() and not (kinds == WORD).all(axis=0)[
            :-1
        ].any()
        if (mirrored or table.widest > _SMALL) and has_only_slips:
            return Fit(Evidence.LIKELY if error.answers else Evidence.CERTAIN, "it is square")
        return (
            Fit(Evidence.LIKELY, "it is square")
            if error.answers
            else Fit(Evidence.AGAINST, objection=error.message)
        )
    return Fit(_evidence(block, table), "it is square", read=lambda: _listing(block, reading))


def read(table: Cells, reading: Reading) -> Listing:
    return _listing(_find_square(table, reading), reading)


def _evidence(block: Block, table: Cells) -> Evidence:
    """A few rows of numbers are square by chance, so the smaller the table, the more it must show."""
    values, size = block.values, len(block.values)
    if block.rows and block.columns and (rows_repeat_header(table.rows) or size > 2 or not block.corner):
        return Evidence.CERTAIN
    diagonal = np.nan_to_num(np.diagonal(values), posinf=0, neginf=0)
    plain = not diagonal.any() or (
        (diagonal == diagonal[0]).all() and (size > _TINY or not are_whole(values))
    )
    symmetric = is_symmetric(values)
    labels = block.rows or block.columns
    if block.is_triangle:
        return Evidence.CERTAIN if plain else Evidence.LIKELY
    if size > _SMALL:
        starts_with_ids = are_whole(values[:, :2]) and not are_whole(values) and size <= _WIDEST_EDGE_LIST
        lists_nodes = could_be_labels(values[:, 0]) and could_be_labels(values[0][values[0] != 0])
        doubtful = not (plain or symmetric) and (starts_with_ids or lists_nodes or has_familiar_header(table))
        return Evidence.LIKELY if doubtful else Evidence.CERTAIN
    if labels is None and not block.notes:
        if plain or (symmetric and size == _SMALL):
            return Evidence.CERTAIN
        in_memory = not table.separator
        return Evidence.LIKELY if in_memory or (symmetric and size == _TINY) else Evidence.POSSIBLE
    numbered = labels is None or all(label.isdecimal() for label in labels)
    if size < 2 or (numbered and size == 2 and are_whole(values)):
        return Evidence.POSSIBLE
    if size == _SMALL and (plain or symmetric or (block.rows and not numbered)):
        return Evidence.CERTAIN
    if plain and symmetric:
        return Evidence.CERTAIN if size == _TINY or block.rows else Evidence.LIKELY
    return Evidence.LIKELY if plain and not numbered and not has_familiar_header(table) else Evidence.POSSIBLE


def _listing(block: Block, reading: Reading) -> Listing:
    reading.found |= {"format": "adjacency matrix", "header": str(block.row_numbers[0] > 0)}
    reading.notes += block.notes
    labels = block.rows or block.columns
    ids = (
        labelled_ids(labels, "row and column of a matrix")
        if labels
        else numbered_ids(len(block.values), reading)
    )
    listing = matrix_listing(block.values, reading.rules, ids)
    described = {name: cells for name, cells in block.described.items() if len(cells) == len(ids)}
    listing.nodes = listing.nodes.assign(**described)
    return listing


def _find_square(table: Cells, reading: Reading) -> Block:
    grid = table.grid
    if _starts_with_count(grid):
        block = _after_count(grid)
    else:
        # Where the first row is empty, the option 'header' speaks of that one.
        above, beside = grid.around[:2]
        in_margin = above == beside > 0 and bool((grid.kinds[0] != WORD).all()) and bool(grid.first[0])
        header = None if in_margin else reading.header
        top, left = worded_sides(table, header)
        if top:
            left = left or numbers_its_rows(grid)
        elif header is None or not left:
            top, left = numbered_sides(table, left, header)
        block = peel(grid, top, left)
    _match_labels(block, reading)
    _ignore_words_on_diagonal(block)
    block.check_numbers()
    return squared(block, reading, ragged_is_error=table.separator == SPACES)


def _starts_with_count(grid: Grid) -> bool:
    """Whether the first line is the number of rows, as in PHYLIP."""
    count = grid.values[0, 0]
    alone = (grid.kinds[0, 1:] == BLANK).all()
    return bool(
        alone
        and count == len(grid.values) - 1 > 1
        and (grid.kinds[1, 0] == WORD or grid.kinds[1, -1] != BLANK)
    )


def _after_count(grid: Grid) -> Block:
    labelled = bool(grid.kinds[1, 0] == WORD) or grid.values.shape[1] == len(grid.values)
    block = peel(grid, True, labelled)
    block.columns = None
    if labelled and block.rows and len(block.rows) != len(grid.values) - 1:
        raise Misfit("Its first line is not the number of its rows.", code="wrong-layout")
    block.notes.append(Message("The first line is the number of nodes.", code="skipped-rows"))
    if labelled:
        block.notes.append(
            Message(
                "A PHYLIP matrix holds distances, and here a larger weight is a closer tie. Turn them into "
                "similarities before you look for communities.",
                code="distances",
            )
        )
    return block


def _match_labels(block: Block, reading: Reading) -> None:
    """Put the columns in the order of the rows."""
    rows, columns = block.rows, block.columns
    if rows is None or columns is None:
        return None
    if len(rows) == len(columns) + 1 and rows[0] not in columns and (block.kinds[0] == BLANK).all():
        block.keep(0, range(1, len(rows)))  # pandas gives the name of the index a row of its own
        rows = rows[1:]
    positions = locate(rows, columns).tolist()
    if len(rows) == len(columns):
        if sorted(positions) == list(range(len(columns))):
            return block.keep(1, positions)
        if _are_same_in_other_words(rows, columns) and not _is_cross_table(block.values, rows, columns):
            return None
    elif min(positions) >= 0 and has_extra_columns(block.values[:, [*positions, 0]]):
        block.notes += unused("column", (name for at, name in enumerate(columns) if at not in positions))
        return block.keep(1, positions)
    shared = sum(position >= 0 for position in positions)
    if shared and reading.layout == "matrix":
        return _join_labels(block, rows, columns)
    strangers = sorted(set(columns) ^ set(rows)) or [name for name in rows if rows.count(name) > 1]
    raise Misfit(
        f"It has {counted(len(rows), 'row')} and {counted(len(columns), 'column')}, and those of a "
        f"matrix must name the same nodes, unlike {examples_of(strangers)}.",
        code="labels-differ",
        answers={"A matrix over the nodes of both": {"layout": "matrix"}} if shared else None,
    )


def _are_same_in_other_words(rows: list[str], columns: list[str]) -> bool:
    """R replaces spaces in column names, and numbers the rows or columns if they have no names."""

    def is_numbering(labels: list[str]) -> bool:
        numbers = [re.sub(r"^(?:[VX]|Var|\[,?)|,?\]$", "", label) for label in labels]
        return any(numbers == list(map(str, range(start, start + len(labels)))) for start in (0, 1))

    pairs = zip(map(simplified, rows), map(simplified, columns), strict=True)
    return (
        all(column in (row, "x" + row) for row, column in pairs)
        or is_numbering(columns)
        or is_numbering(rows)
    )


def _is_cross_table(values: Weights, rows: list[str], columns: list[str]) -> bool:
    """Of numbered nodes, the first is often no target and the last no source, which shifts the diagonal."""
    if not all(map(str.isdecimal, rows + columns)) or set(rows).isdisjoint(columns):
        return False
    diagonal = np.nan_to_num(np.diagonal(values), posinf=0, neginf=0)
    return bool(diagonal.any()) and not is_symmetric(values)


def _join_labels(block: Block, rows: list[str], columns: list[str]) -> None:
    """A cross table of sources and targets lacks the nodes that are only one of the two."""
    block.check_numbers()
    ids = labelled_ids(rows, "row").union(labelled_ids(columns, "column"), sort=False)
    values: Weights = np.zeros((len(ids), len(ids)))
    values[: len(rows), ids.get_indexer(pd.Index(columns))] = np.where(block.kinds == BLANK, 0, block.values)
    block.notes.append(
        Message(
            f"Rows and columns name different nodes; the network has all {len(ids):,}.", code="joined-labels"
        )
    )
    block.values, block.kinds = values, np.zeros(values.shape, np.uint8)
    block.rows = block.columns = ids.tolist()


def _ignore_words_on_diagonal(block: Block) -> None:
    """People cross the diagonal out in any number of ways."""
    diagonal = np.diagonal(block.kinds)
    if block.values.shape[0] == block.values.shape[1] and (diagonal >= MARK).all():
        block.kinds = block.kinds.copy()
        np.fill_diagonal(block.kinds, ABSENT)
