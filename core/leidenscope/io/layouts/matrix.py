"""Reads adjacency matrices from text, sheets and DataFrames: with or without labels, full or triangular."""

import re

import numpy as np
import pandas as pd

from ...errors import InputError, counted, examples_of
from ...messages import Message
from ..context import ReadContext, unused_notes
from ..listing import Listing, Weights
from ..listing_helpers import is_symmetric, labelled_ids, matrix_listing, numbered_ids
from ..tables.columns import simplify_name
from ..tables.grid import ABSENT, BLANK, NUMBER, TICK, WORD, Grid, TableLike
from ..tables.header_words import has_familiar_header, rows_repeat_header
from ..tables.lines import SPACES
from ..tables.matching import locate
from .edge_fit import declares_edges
from .fit import NO_FIT, Evidence, LayoutFit, WrongLayoutError
from .number_block import (
    NumberBlock,
    are_whole,
    could_be_labels,
    extract_block,
    holds_numbers,
    sides_with_word_labels,
)
from .numbered_labels import numbers_its_rows, sides_with_number_labels
from .squaring import has_extra_columns, make_square

_MAX_BORDER_ROWS = 6  # rows of labels, totals and footnotes
# An edge list of three or four columns and as many rows is square by chance, and a larger one rarely is.
_TINY, _SMALL = 3, 4
_MAX_EDGE_LIST_COLUMNS = 7  # columns of numbers that an edge list may have, after two of ids


def assess(table: TableLike, context: ReadContext) -> LayoutFit:
    """Say how well the table fits the layout of a matrix."""
    # Twice the width, as the count of lines includes blank ones.
    if declares_edges(table) or table.line_count > 2 * (table.n_columns + _MAX_BORDER_ROWS):
        return NO_FIT
    repeats_labels = rows_repeat_header(table.rows)
    if len(table.rows) < 2 or not (repeats_labels or holds_numbers(table)):
        return NO_FIT
    try:
        block = _find_square(table, context)
    except WrongLayoutError as mismatch:
        evidence = Evidence.POSSIBLE if mismatch.answers else Evidence.AGAINST
        return LayoutFit(evidence, objection=mismatch.message, answers=mismatch.answers)
    except InputError as error:
        return _assess_flawed_matrix(table, error, repeats_labels)
    return LayoutFit(
        _weigh_evidence(block, table), "it is square", read=lambda: _block_listing(block, context)
    )


def _assess_flawed_matrix(table: TableLike, error: InputError, repeats_labels: bool) -> LayoutFit:
    """Judge a table that raised an error or a question as a matrix.

    If it is plainly meant as one, it counts as a matrix all the same, so that the user gets that error.
    """
    kinds = table.grid.kinds[1:, 1:]  # raises the error again if the cells themselves could not be parsed
    if error.answers:
        return LayoutFit(Evidence.LIKELY, "it is square")
    has_column_of_words = (kinds[:, :-1] == WORD).all(axis=0).any()
    has_only_typos = (kinds == WORD).sum() <= (kinds == NUMBER).sum() and not has_column_of_words
    if has_only_typos and (repeats_labels or table.n_columns > _SMALL):
        return LayoutFit(Evidence.CERTAIN, "it is square")
    return LayoutFit(Evidence.AGAINST, objection=error.message)


def read(table: TableLike, context: ReadContext) -> Listing:
    return _block_listing(_find_square(table, context), context)


def _weigh_evidence(block: NumberBlock, table: TableLike) -> Evidence:
    """Return how sure it is that a square of numbers is meant as a matrix.

    A few rows of numbers are square by chance, so the smaller the table, the more it must show. The signs are
    labels, symmetry, and a diagonal that is all zeros or constant.
    """
    values, size = block.values, len(block.values)
    if block.rows and block.columns and (rows_repeat_header(table.rows) or size > 2 or not block.corner):
        return Evidence.CERTAIN
    diagonal = np.nan_to_num(np.diagonal(values), posinf=0, neginf=0)
    is_constant = (diagonal == diagonal[0]).all() and (size > _TINY or not are_whole(values))
    plain_diagonal = not diagonal.any() or is_constant
    symmetric = is_symmetric(values)
    labels = block.rows or block.columns
    if block.is_triangle:
        return Evidence.CERTAIN if plain_diagonal else Evidence.LIKELY
    if size > _SMALL:
        starts_with_ids = (
            are_whole(values[:, :2]) and not are_whole(values) and size <= _MAX_EDGE_LIST_COLUMNS
        )
        lists_nodes = could_be_labels(values[:, 0]) and could_be_labels(values[0][values[0] != 0])
        doubtful = not (plain_diagonal or symmetric) and (
            starts_with_ids or lists_nodes or has_familiar_header(table)
        )
        return Evidence.LIKELY if doubtful else Evidence.CERTAIN
    if labels is None and not block.notes:
        if plain_diagonal or (symmetric and size == _SMALL):
            return Evidence.CERTAIN
        in_memory = not table.separator
        return Evidence.LIKELY if in_memory or (symmetric and size == _TINY) else Evidence.POSSIBLE
    has_no_names = labels is None or all(label.isdecimal() for label in labels)
    if size < 2 or (has_no_names and size == 2 and are_whole(values)):
        return Evidence.POSSIBLE
    if size == _SMALL and (plain_diagonal or symmetric or (block.rows and not has_no_names)):
        return Evidence.CERTAIN
    if plain_diagonal and symmetric:
        return Evidence.CERTAIN if size == _TINY or block.rows else Evidence.LIKELY
    return (
        Evidence.LIKELY
        if plain_diagonal and not has_no_names and not has_familiar_header(table)
        else Evidence.POSSIBLE
    )


def _block_listing(block: NumberBlock, context: ReadContext) -> Listing:
    context.found |= {"format": "adjacency matrix", "header": str(block.row_numbers[0] > 0)}
    context.notes += block.notes
    labels = block.rows or block.columns
    if labels:
        ids = labelled_ids(labels, "row and column of a matrix")
    else:
        ids = numbered_ids(len(block.values), context)
    listing = matrix_listing(block.values, context.build_options, ids)
    text_columns = {name: cells for name, cells in block.text_columns.items() if len(cells) == len(ids)}
    listing.nodes = listing.nodes.assign(**text_columns)
    return listing


def _find_square(table: TableLike, context: ReadContext) -> NumberBlock:
    """Return the square of numbers that the table holds, with its columns in the order of its rows."""
    grid = table.grid
    if _starts_with_count(grid):
        block = _block_below_count(grid)
    else:
        # Where the first row is empty, the option 'header' speaks of that one.
        has_even_margin = grid.margins.above == grid.margins.left > 0
        in_margin = has_even_margin and bool((grid.kinds[0] != WORD).all()) and bool(grid.first[0])
        header = None if in_margin else context.header
        top, left = sides_with_word_labels(table, header)
        if top:
            left = left or numbers_its_rows(grid)
        elif header is None or not left:
            top, left = sides_with_number_labels(table, left, header)
        block = extract_block(grid, top, left)
    _match_labels(block, context)
    _ignore_words_on_diagonal(block)
    block.check_numbers()
    return make_square(block, context, ragged_is_error=table.separator == SPACES)


def _starts_with_count(grid: Grid) -> bool:
    """Whether the first line is the number of rows, as in PHYLIP."""
    count = grid.values[0, 0]
    alone = (grid.kinds[0, 1:] == BLANK).all()
    return bool(
        alone
        and count == len(grid.values) - 1 > 1
        and (grid.kinds[1, 0] == WORD or grid.kinds[1, -1] != BLANK)
    )


def _block_below_count(grid: Grid) -> NumberBlock:
    """Return the block below a first line that gives the number of rows."""
    labelled = bool(grid.kinds[1, 0] == WORD) or grid.values.shape[1] == len(grid.values)
    block = extract_block(grid, True, labelled)
    block.columns = None
    if labelled and block.rows and len(block.rows) != len(grid.values) - 1:
        raise WrongLayoutError("Its first line is not the number of its rows.", code="wrong-layout")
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


def _match_labels(block: NumberBlock, context: ReadContext) -> None:
    """Put the columns in the order of the rows, or raise `WrongLayoutError` if they name different nodes."""
    rows, columns = block.rows, block.columns
    if rows is None or columns is None:
        return
    if len(rows) == len(columns) + 1 and rows[0] not in columns and (block.kinds[0] == BLANK).all():
        block.keep(0, range(1, len(rows)))  # pandas gives the name of the index a row of its own
        rows = rows[1:]
    positions = locate(rows, columns).tolist()
    if len(rows) == len(columns):
        if sorted(positions) == list(range(len(columns))):
            block.keep(1, positions)
            return
        if _differ_only_as_in_r(rows, columns) and not _is_cross_table(block.values, rows, columns):
            return
    elif min(positions) >= 0 and has_extra_columns(block.values[:, [*positions, 0]]):
        block.notes += unused_notes(
            "column", (name for at, name in enumerate(columns) if at not in positions)
        )
        block.keep(1, positions)
        return
    shared = sum(position >= 0 for position in positions)
    if shared and context.layout == "matrix":
        _join_labels(block, rows, columns)
        return
    unmatched = sorted(set(columns) ^ set(rows)) or [name for name in rows if rows.count(name) > 1]
    raise WrongLayoutError(
        f"It has {counted(len(rows), 'row')} and {counted(len(columns), 'column')}, and those of a "
        f"matrix must name the same nodes, unlike {examples_of(unmatched)}.",
        code="labels-differ",
        answers={"A matrix over the nodes of both": {"layout": "matrix"}} if shared else None,
    )


def _differ_only_as_in_r(rows: list[str], columns: list[str]) -> bool:
    """Whether the labels of the rows and columns differ only in the ways that R causes.

    R replaces spaces in column names, and numbers the rows or columns if they have no names.
    """

    def is_numbering(labels: list[str]) -> bool:
        numbers = [re.sub(r"^(?:[VX]|Var|\[,?)|,?\]$", "", label) for label in labels]
        return any(numbers == list(map(str, range(start, start + len(labels)))) for start in (0, 1))

    pairs = zip(map(simplify_name, rows), map(simplify_name, columns), strict=True)
    return (
        all(column in (row, "x" + row) for row, column in pairs)
        or is_numbering(columns)
        or is_numbering(rows)
    )


def _is_cross_table(values: Weights, rows: list[str], columns: list[str]) -> bool:
    """Whether numbered rows and columns are the sources and the targets of a cross table.

    The first node is often no target and the last no source, which shifts the diagonal.
    """
    if not all(map(str.isdecimal, rows + columns)) or set(rows).isdisjoint(columns):
        return False
    diagonal = np.nan_to_num(np.diagonal(values), posinf=0, neginf=0)
    return bool(diagonal.any()) and not is_symmetric(values)


def _join_labels(block: NumberBlock, rows: list[str], columns: list[str]) -> None:
    """Extend the block to the nodes of both sides.

    A cross table of sources and targets lacks, on each side, the nodes that are only on the other.
    """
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


def _ignore_words_on_diagonal(block: NumberBlock) -> None:
    """Treat a diagonal of nothing but text as missing. People cross it out in any number of ways."""
    diagonal = np.diagonal(block.kinds)
    if block.values.shape[0] == block.values.shape[1] and (diagonal >= TICK).all():
        block.kinds = block.kinds.copy()
        np.fill_diagonal(block.kinds, ABSENT)
