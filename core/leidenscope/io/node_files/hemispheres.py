"""Expands atlas tables that give each region one row, with a number for the left and the right hemisphere."""

import pandas as pd

from ...errors import InputError, counted, quoted
from ..context import ReadContext
from ..tables.columns import words_in
from .numbering import parse_whole_numbers

_SIDES = {"left": {"left", "lh", "l"}, "right": {"right", "rh", "r"}}


def expand_hemispheres(cells: pd.DataFrame, n_nodes: int, context: ReadContext) -> pd.DataFrame:
    """Return such a table with one row for each node, and any other table as it is."""
    columns = {side: _numbers_column(cells, words) for side, words in _SIDES.items()}
    left, right = columns.values()
    has_too_many_rows = len(cells) > n_nodes / 2 + 1  # one row may be the background
    if left is None or right is None or left == right or has_too_many_rows:
        return cells
    numbers = parse_whole_numbers([*cells[left], *cells[right]]) or []
    if len(set(numbers)) < len(numbers):
        return cells
    others = cells.drop(columns=[left, right])
    if clashes := others.columns.intersection(["index", "hemisphere"]).tolist():
        raise InputError(
            f"Each row holds a left and a right number, in {quoted(left)} and {quoted(right)}, "
            f"and the column {quoted(clashes[0])} cannot be true of both. Give each node a row of its own.",
            code="malformed-file",
        )
    # The name of a region is the column of text that tells all rows apart.
    names = [
        name
        for name in others
        if others[name].is_unique and parse_whole_numbers(others[name].tolist()) is None
    ]
    halves = []
    for side, column in columns.items():
        half = others.assign(hemisphere=side)
        if names:
            half["label"] = others["label" if "label" in names else names[0]] + f" {side}"
        half.insert(0, "index", cells[column])
        halves.append(half)
    context.note(
        f"Each row holds a left and a right number, in {quoted(left)} and {quoted(right)}, so the table "
        f"describes {counted(len(numbers), 'node')}.",
        code="both-hemispheres",
    )
    table = pd.concat(halves).iloc[pd.Index(numbers).argsort()]
    return table.set_axis(range(1, len(table) + 1))


def _numbers_column(cells: pd.DataFrame, side_words: set[str]) -> str | None:
    """Return the first column of whole numbers that has one of these words in its name."""
    for name in cells.columns:
        if (
            not side_words.isdisjoint(words_in(name))
            and parse_whole_numbers(cells[name].tolist()) is not None
        ):
            return str(name)
    return None
