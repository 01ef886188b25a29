"""Separates the numbers of a table from what surrounds them: labels on any side, totals and footnotes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, counted, examples_of, quoted
from ...messages import Message
from ..context import PREVIEW_COLUMNS, PREVIEW_ROWS, ReadContext
from ..listing import Weights
from ..tables.cells import is_value
from ..tables.columns import ID_NAMES, distinct_names, padded_frame, simplify_name
from ..tables.footer import count_footnotes, footnotes_note, rows_of_totals
from ..tables.grid import BLANK, NUMBER, TICK, WORD, CellKinds, Grid, TableLike
from ..tables.header import has_header, header_question
from ..tables.header_words import WEIGHTED_EDGE_WIDTH
from .fit import WrongLayoutError

_ROWS_SAMPLED, _COLUMNS_SAMPLED = 40, 60  # a corner of the table shows whether it holds numbers
_SMALL_SHARE = 0.1  # of the cells may be typing errors, or whole numbers among fractions
_MIN_STEPS = 3  # fewer are even by chance
_STEP_TOLERANCE = 0.02  # times are rounded before they are saved
_FAR_LARGER = 10  # years and codes are at least so many times the counts below them
_ROWS_COMPARED, _MIN_ROWS_COMPARED = 300, 3  # with a first row that may be labels
_MAX_SMALL_NUMBER = 2  # among whole numbers that go down to this, a row such as 0,1,2 is nothing unusual

TIME_NAME = re.compile(r"(t|tp|tr|time(point|stamp|s|ms|sec)?|date|day|year|frame|vol(ume)?|sample|scan)\d*")


@dataclass
class NumberBlock:
    """A rectangle of numbers within a `Grid`, with the labels that stood beside it.

    Attributes:
        grid: The whole table.
        values: The numbers.
        kinds: The kind of each of their cells.
        row_numbers: The position in the grid of each row.
        column_numbers: The position in the grid of each column.
        rows: The labels of the rows, if there are any.
        columns: The labels of the columns, if there are any.
        corner: The cell above the labels of the rows.
        text_columns: Further columns of text, by name.
        notes: What was left out or assumed. The user sees these only if this layout is the one that is read.
        is_triangle: Whether the table gave only one half of a matrix.
    """

    grid: Grid
    values: Weights
    kinds: CellKinds
    row_numbers: NDArray[np.intp]
    column_numbers: NDArray[np.intp]
    rows: list[str] | None = None
    columns: list[str] | None = None
    corner: str = ""
    text_columns: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    is_triangle: bool = False

    def keep(self, axis: int, positions: Sequence[int]) -> None:
        """Leave only these rows (axis 0) or columns, in this order."""
        if list(positions) == list(range(self.values.shape[axis])):
            return
        chosen = np.array(positions, np.intp)
        self.values, self.kinds = self.values.take(chosen, axis), self.kinds.take(chosen, axis)
        if axis == 0:
            self.row_numbers = self.row_numbers[chosen]
            self.rows = self.rows and [self.rows[at] for at in positions]
            self.text_columns = {
                name: [cells[at] for at in positions] for name, cells in self.text_columns.items()
            }
        else:
            self.column_numbers = self.column_numbers[chosen]
            self.columns = self.columns and [self.columns[at] for at in positions]

    def check_numbers(self) -> None:
        """Refuse any text among the numbers. In a block of only ticks and blanks, the ticks become ones."""
        ticks = self.kinds == TICK
        if ticks.any() and not (self.kinds == NUMBER).any():
            self.values, self.kinds = np.where(ticks, 1.0, self.values), np.where(ticks, NUMBER, self.kinds)
        if (words := self.kinds >= TICK).any():
            row, column = np.unravel_index(np.argmax(words), words.shape)
            row, column = self.row_numbers[row], self.column_numbers[column]
            raise InputError(
                f"{quoted(self.grid.row(int(row))[column])} in line {self.grid.lines[row]:,}, column "
                f"{column + 1} is not a number. Use 0 for no edge.",
                code="not-a-number",
            )


def show_cells(table: TableLike, context: ReadContext) -> None:
    """Put the first cells in the preview, so that it has something to show whatever happens next."""
    context.show(
        padded_frame(table.rows[:PREVIEW_ROWS], distinct_names([], min(table.n_columns, PREVIEW_COLUMNS)))
    )


def holds_numbers(table: TableLike) -> bool:
    """Whether the first rows are numbers, apart from labels and a few typing errors."""
    rows = [row[1:_COLUMNS_SAMPLED] for row in table.rows[1:_ROWS_SAMPLED]]
    width = max(map(len, rows), default=0)
    if width == 0:
        return False
    word_counts = [sum(not is_value(row[at]) for row in rows if at < len(row)) for at in range(width)]
    label_counts = [count for count in word_counts if count > len(rows) / 2]
    n_typos = sum(word_counts) - sum(label_counts)
    return len(label_counts) < width / 2 and n_typos <= max(width, _SMALL_SHARE * width * len(rows))


def are_whole(values: Weights) -> bool:
    """Whether all finite values are whole numbers."""
    return bool((values == np.round(values))[np.isfinite(values)].all())


def could_be_labels(values: Weights) -> bool:
    """Whether these are distinct whole numbers."""
    return bool(np.isfinite(values).all()) and are_whole(values) and len(np.unique(values)) == len(values)


def counts_up(values: Weights) -> bool:
    """Whether the values are 0, 1, 2 and so on, or 1, 2, 3 and so on."""
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def steps_evenly(values: Weights) -> bool:
    """Whether the values rise in equal steps, as the times of a series do."""
    if len(values) <= _MIN_STEPS or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    return bool(steps[0] > 0 and np.allclose(steps, steps[0], rtol=_STEP_TOLERANCE))


def _stand_out(first: Weights, below: Weights) -> bool:
    """Whether a row is years or an atlas's codes, above ticks or measurements that never come near them."""
    known = below[:_ROWS_COMPARED][np.isfinite(below[:_ROWS_COMPARED])]
    if len(first) < 2 or len(below) < _MIN_ROWS_COMPARED or not len(known) or not could_be_labels(first):
        return False
    if are_whole(known):
        return bool(first.min() > _FAR_LARGER * max(abs(known).max(), 1))
    return bool(len(first) > 2 and np.mean(known == known.round()) < _SMALL_SHARE)


def _mostly_words(kinds: CellKinds) -> bool:
    return bool(np.count_nonzero(kinds == WORD) > len(kinds) / 2)


def data_height(grid: Grid) -> int:
    """Return the number of rows above any footnotes and any row of labels at the bottom."""
    height = len(grid.values) - count_footnotes(grid)
    has_labels_below = height > 2 and _mostly_words(grid.kinds[height - 1, 1:])
    return height - 1 if has_labels_below else height


def sides_with_word_labels(table: TableLike, header: bool | None) -> tuple[bool, bool]:
    """Return whether words show that the first row, and that the first column, holds labels.

    `header` is the user's option, which overrules the first row.
    """
    grid = table.grid
    words = grid.kinds[: data_height(grid)] == WORD
    label_columns = words[1:].sum(axis=0) > len(words[1:]) / 2
    if header is None:
        header = bool(has_header(table, "numbers"))
    filled = len(table.rows[0])
    # R leaves the corner out, and most others leave it blank.
    is_short = not label_columns[-1] and all(len(row) == filled + 1 for row in table.rows[1:3])
    no_corner = header and (not grid.first[0] or is_short)
    # Row numbers may stand before the labels, unless the table is as narrow as an edge list.
    has_labels_second = len(label_columns) > WEIGHTED_EDGE_WIDTH and label_columns[1]
    return header, bool(words[1:, 0].any() or has_labels_second or no_corner)


def labelled_block(table: TableLike, header: bool | None, *, ask: bool = False) -> NumberBlock:
    """Return the numbers of a table that need not be square, such as a time series.

    Labels that are numbers are recognised by their pattern. A first row that could be either labels or data
    raises a question if `ask`, and is otherwise taken as data.
    """
    grid = table.grid
    top, left = sides_with_word_labels(table, header)
    if header is None and not top:
        top, left = _find_numeric_labels(grid, left, ask)
        left = left or sides_with_word_labels(table, False)[1]
    name = simplify_name(grid.first[0])
    first_column = grid.values[1:, 0] if top else grid.values[:, 0]
    names_ids = top and (name in ID_NAMES or name.endswith("id") or name.startswith("unnamed"))
    names_time = top and TIME_NAME.fullmatch(name) and not TIME_NAME.fullmatch(simplify_name(grid.first[-1]))
    left = bool(
        left or (names_ids and could_be_labels(first_column)) or names_time or steps_evenly(first_column)
    )
    return extract_block(grid, top, left)


def _find_numeric_labels(grid: Grid, left: bool, ask: bool) -> tuple[bool, bool]:
    """Return whether a first row of numbers, and whether the first column, holds labels.

    `left` says that words already show labels in the first column.
    """
    across, down = grid.values[0, 1:], grid.values[1:, 0]
    if grid.kinds[0, 0] == BLANK or (grid.kinds[0, 0] == WORD and not left):  # a corner
        on_both_sides = could_be_labels(across) and (left or could_be_labels(down) or steps_evenly(down))
        return on_both_sides, on_both_sides
    if left:
        return steps_evenly(across) or _stand_out(across, grid.values[1:, 1:]), True
    first, below = grid.values[0], grid.values[1:]
    if not (counts_up(first) or _stand_out(first, below)):
        return False, False
    could_be_data = (
        len(first) <= WEIGHTED_EDGE_WIDTH and are_whole(below) and np.nanmin(below) <= _MAX_SMALL_NUMBER
    )
    if could_be_data and ask:
        raise header_question(grid.first, "data")
    return not could_be_data, False


def read_block(table: TableLike, context: ReadContext) -> NumberBlock:
    """Return the `labelled_block` after checking its cells, and note all that it leaves out."""
    block = labelled_block(table, context.header, ask=True)
    block.check_numbers()
    context.found["header"] = str(block.row_numbers[0] > 0)
    context.notes += block.notes
    context.note_unused("column", block.text_columns)
    return block


def extract_block(grid: Grid, top: bool, left: bool) -> NumberBlock:
    """Return the numbers of a grid. `top` and `left` say whether its first row and column are labels."""
    footnotes = count_footnotes(grid)
    height, width = len(grid.values) - footnotes, grid.values.shape[1]
    notes: list[str] = [footnotes_note(grid, footnotes)] if footnotes else []
    header = grid.first if top else None
    first_row, first_column = (1 if top else 0), (1 if left else 0)
    if height > 2 and _mostly_words(grid.kinds[height - 1, first_column:]):  # labels at the bottom
        height -= 1
        if header is not None and not set(grid.row(height)[1:]) <= set(header):
            raise WrongLayoutError(
                "Its last row is text, and does not repeat the header.", code="wrong-layout"
            )
        header = header or grid.row(height)
    if header is not None and left and header[0] and not header[-1]:
        header = ["", *header[:-1]]  # R leaves the corner out
    start, stop, body = first_column, width, slice(first_row, height)
    while start < stop and _mostly_words(grid.kinds[body, start]):
        start += 1
    while start < stop and _mostly_words(grid.kinds[body, stop - 1]):
        stop -= 1
    if start == stop or height <= first_row:
        raise WrongLayoutError("It has no numbers.", code="wrong-layout")
    names = distinct_names(header or [], width)
    sides = {names[at]: grid.column(at)[body] for at in (*range(start), *range(stop, width))}
    columns = header and header[start:stop]
    # Of several columns of text, the labels are those that the header repeats.
    known = set(columns or ())
    labels = max(sides, key=lambda name: len(known.intersection(sides[name])), default=None)
    rows = None if labels is None else sides.pop(labels)
    block = NumberBlock(
        grid,
        values=grid.values[body, start:stop],
        kinds=grid.kinds[body, start:stop],
        row_numbers=np.arange(first_row, height),
        column_numbers=np.arange(start, stop),
        rows=rows,
        columns=columns,
        corner=header[0] if header and left else "",
        text_columns={name: cells for name, cells in sides.items() if cells != rows},
        notes=notes,
    )
    _drop_totals(block)
    return block


def _drop_totals(block: NumberBlock) -> None:
    """Remove the rows and columns of totals. A square that lacks labels stays square."""
    is_square = block.values.shape[0] == block.values.shape[1]
    totals = [
        rows_of_totals(block.values, block.rows, block.columns),
        rows_of_totals(block.values.T, block.columns, block.rows),
    ]
    if is_square and not (block.rows and block.columns) and not all(totals):
        return
    for axis, (noun, labels) in enumerate((("row", block.rows), ("column", block.columns))):
        if positions := totals[axis]:
            names = f": {examples_of([labels[at] for at in positions])}" if labels else ""
            block.notes.append(
                Message(f"Left out {counted(len(positions), noun)} of totals{names}.", code="skipped-totals")
            )
            block.keep(axis, [at for at in range(block.values.shape[axis]) if at not in positions])
