"""Decides whether the first row and column of a matrix are labels, where they are numbers like the rest."""

import numpy as np

from ...errors import InputError, examples_of
from ..listing import Weights
from ..listing_helpers import is_symmetric
from ..tables.grid import BLANK, NUMBER, WORD, Grid, TableLike
from .number_block import are_whole, could_be_labels, counts_up, data_height, steps_evenly

# How many numbers it takes before a pattern in them is unlikely to be weights. Counting up from 0 or 1 is
# the strongest sign, and merely rising the weakest.
_MIN_COUNTING_LABELS = 3
_MIN_RISING_LABELS = 6
_MIN_LABELS_TO_ASK = 4  # a shorter run of rising numbers is taken as weights without a question
_MIN_FILLED_CELLS = 3  # cells of the last row, which tell a matrix with a blank node from a triangle


def numbers_its_rows(grid: Grid) -> bool:
    """Whether, under a header, the first column is labels although it is all numbers."""
    height, width = data_height(grid), grid.values.shape[1]
    return (
        height == width
        and could_be_labels(grid.values[1:height, 0])
        and bool((grid.kinds[1:height, -1] == NUMBER).any())
    )


def sides_with_number_labels(table: TableLike, left: bool, header: bool | None) -> tuple[bool, bool]:
    """Return whether the first row, and whether the first column, holds labels.

    `left` says that words already show labels in the first column, and `header` is the user's option.
    """
    grid = table.grid
    values = grid.values[: data_height(grid)]
    height, width = values.shape
    across, down = values[0, 1:], values[1:, 0]
    lacks_corner = width > 2 and not grid.first[-1] and np.array_equal(values[0, :-1], down)  # as from R
    if header is None and lacks_corner and could_be_labels(down):
        return True, True
    if left:
        return could_be_labels(across) and (height == width or not grid.first[0]), True
    if header is None and could_be_labels(values[0]):
        if _has_blank_node(grid, height) and (across != 0).all():
            return True, False
        if height == width + 1:
            return counts_up(values[0]) or is_symmetric(values[1:]), False
    if width == height + 1 and could_be_labels(values[:, 0]):
        return False, counts_up(values[:, 0]) or is_symmetric(values[:, 1:])
    if header is not None or min(height, width) < 2:
        return False, False
    on_both_sides = _has_a_corner(table, across, down) or (height == width and _mirrors_labels(grid, values))
    return on_both_sides, on_both_sides


def _has_blank_node(grid: Grid, height: int) -> bool:
    """Whether a column below the first row is empty, which shows that the first row is labels.

    A node without values leaves such a column under its label, as does the start of an upper triangle.
    """
    has_blank_column = height > _MIN_FILLED_CELLS and bool((grid.kinds[1:height] == BLANK).all(axis=0).any())
    return has_blank_column and bool((grid.kinds[height - 1] != BLANK).sum() >= _MIN_FILLED_CELLS)


def _has_a_corner(table: TableLike, across: Weights, down: Weights) -> bool:
    """Whether the first cell is a word, or a blank that the rest of the diagonal does not share."""
    diagonal, second = np.diagonal(table.grid.kinds), [*table.rows[1], "", ""][1]
    if diagonal[0] not in (BLANK, WORD) or table.grid.first[0] == second:
        return False
    # Long ids differ as text even where they are the same float.
    sides = (table.grid.first[1:], table.grid.column(0)[1 : len(down) + 1])
    distinct = np.isfinite([*across, *down]).all() and all(len(set(side)) == len(side) for side in sides)
    return bool(diagonal[0] == WORD or (distinct and second and (are_whole(across) or diagonal[1] == NUMBER)))


def _mirrors_labels(grid: Grid, values: Weights) -> bool:
    """Whether a first column that repeats the first row holds labels. Raise a question if it is unclear.

    The weights of a symmetric matrix repeat in the same way, so the numbers must follow a pattern.
    """
    across, inner, count = values[0, 1:], values[1:, 1:], len(values) - 1
    if not (could_be_labels(across) and set(across) == set(values[1:, 0])):
        return False
    unlike_inner = not are_whole(inner) or np.nanmax(abs(inner), initial=0) <= 1 < across.max()
    if grid.kinds[0, 0] == BLANK:
        rising = bool((np.diff(across) > 0).all())
        # An atlas's codes, such as 1001, 1002 and so on, are far above all weights.
        are_codes = (np.diff(across) == 1).all() and across[0] > 2 * np.nanmax(inner, initial=0)
        if (
            ((counts_up(across) or are_codes) and count >= _MIN_COUNTING_LABELS)
            or (unlike_inner and count > 1)
            or (rising and count >= _MIN_RISING_LABELS)
            or steps_evenly(across)
        ):
            return True
        min_count = 3 if grid.first[0] else 2  # a dash suggests a diagonal more than an empty cell does
        is_unclear = count >= min_count and rising and (counts_up(across) or count >= _MIN_LABELS_TO_ASK)
    else:
        min_count = _MIN_LABELS_TO_ASK if unlike_inner else _MIN_LABELS_TO_ASK + 1
        is_unclear = (
            values[0, 0] == 0
            and counts_up(across)
            and count >= min_count
            and not np.array_equal(inner, values[:-1, :-1])  # distances along a line count up too
        )
    if is_unclear:
        raise InputError(
            f"The first row and column, {examples_of(grid.first[1:])}, could be labels or weights.",
            code="labels-or-weights",
            advice="Set {option:header} to say which.",
            answers={"They are labels": {"header": True}, "They are weights": {"header": False}},
        )
    return False
