"""The numbers of a table apart from what surrounds them: labels on any side, totals and footnotes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError, counted, examples_of, quoted
from ...messages import Message
from ..building import Weights
from ..reading import PREVIEW_COLUMNS, PREVIEW_ROWS, Reading
from ..tables.cells import is_value
from ..tables.columns import ID_NAMES, distinct_names, padded, simplified
from ..tables.footer import count_footnotes, footnotes_note, rows_of_totals
from ..tables.grid import BLANK, MARK, NUMBER, WORD, Cells, Grid, Kinds
from ..tables.header import has_header, header_question
from ..tables.header_words import WIDEST_BARE_EDGE
from .fit import Misfit

_ROWS_SAMPLED, _COLUMNS_SAMPLED = 40, 60  # a corner of the table shows whether it holds numbers
_FEW = 0.1  # of the cells, which may be slips, or whole numbers among fractions
_FEWEST_STEPS = 3  # fewer are even by chance
_ROUNDED_STEP = 0.02  # times are rounded before they are saved
_FAR_LARGER = 10  # years and codes are at least so many times the counts below them
_ROWS_COMPARED, _FEWEST_ROWS_COMPARED = 300, 3  # with a first row that may be labels

TIME_NAME = re.compile(r"(t|tp|tr|time(point|stamp|s|ms|sec)?|date|day|year|frame|vol(ume)?|sample|scan)\d*")


@dataclass
class Block:
    """A rectangle of a grid, with the labels that stood beside it."""

    grid: Grid
    values: Weights
    kinds: Kinds
    row_numbers: NDArray[np.intp]  # in the grid
    column_numbers: NDArray[np.intp]
    rows: list[str] | None = None
    columns: list[str] | None = None
    corner: str = ""
    described: dict[str, list[str]] = field(default_factory=dict)  # further columns of text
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
            self.described = {name: [cells[at] for at in positions] for name, cells in self.described.items()}
        else:
            self.column_numbers = self.column_numbers[chosen]
            self.columns = self.columns and [self.columns[at] for at in positions]

    def check_numbers(self) -> None:
        """Ticks among blanks become ones; any other text is an error."""
        marks = self.kinds == MARK
        if marks.any() and not (self.kinds == NUMBER).any():
            self.values, self.kinds = np.where(marks, 1.0, self.values), np.where(marks, NUMBER, self.kinds)
        if (words := self.kinds >= MARK).any():
            row, column = np.unravel_index(np.argmax(words), words.shape)
            row, column = self.row_numbers[row], self.column_numbers[column]
            raise InputError(
                f"{quoted(self.grid.row(int(row))[column])} in line {self.grid.lines[row]:,}, column "
                f"{column + 1} is not a number. Use 0 for no edge.",
                code="not-a-number",
            )


def show_cells(table: Cells, reading: Reading) -> None:
    reading.show(padded(table.rows[:PREVIEW_ROWS], distinct_names([], min(table.widest, PREVIEW_COLUMNS))))


def holds_numbers(table: Cells) -> bool:
    """Whether the first rows are numbers, give or take labels and a few slips."""
    rows = [row[1:_COLUMNS_SAMPLED] for row in table.rows[1:_ROWS_SAMPLED]]
    width = max(map(len, rows), default=0)
    words = [sum(not is_value(row[at]) for row in rows if at < len(row)) for at in range(width)]
    labels = [count for count in words if 2 * count > len(rows)]
    slips = sum(words) - sum(labels)
    return (
        2 * len(labels) < width + (not labels) and slips <= max(width, _FEW * width * len(rows)) and width > 0
    )


def are_whole(values: Weights) -> bool:
    return bool((values == np.round(values))[np.isfinite(values)].all())


def could_be_labels(values: Weights) -> bool:
    """Whether these are distinct whole numbers."""
    return bool(np.isfinite(values).all()) and are_whole(values) and len(np.unique(values)) == len(values)


def counts_up(values: Weights) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def steps_evenly(values: Weights) -> bool:
    if len(values) <= _FEWEST_STEPS or not np.isfinite(values).all():
        return False
    steps = np.diff(values)
    return bool(steps[0] > 0 and np.allclose(steps, steps[0], rtol=_ROUNDED_STEP))


def _stand_out(first: Weights, below: Weights) -> bool:
    """Whether a row is years or an atlas's codes, above ticks or measurements that never come near them."""
    known = below[:_ROWS_COMPARED][np.isfinite(below[:_ROWS_COMPARED])]
    if len(first) < 2 or len(below) < _FEWEST_ROWS_COMPARED or not len(known) or not could_be_labels(first):
        return False
    if are_whole(known):
        return bool(first.min() > _FAR_LARGER * max(abs(known).max(), 1))
    return bool(len(first) > 2 and np.mean(known == known.round()) < _FEW)


def _mostly_words(kinds: Kinds) -> bool:
    return bool(2 * np.count_nonzero(kinds == WORD) > len(kinds))


def height_of(grid: Grid) -> int:
    """The number of rows above any footnotes and labels at the bottom."""
    last = len(grid.values) - count_footnotes(grid) - 1
    return last + 1 - (last > 1 and _mostly_words(grid.kinds[last, 1:]))


def worded_sides(table: Cells, header: bool | None) -> tuple[bool, bool]:
    """Whether text shows that there is a header, and that the first column holds labels."""
    grid = table.grid
    words = grid.kinds[: height_of(grid)] == WORD
    label_columns = 2 * words[1:].sum(axis=0) > len(words) - 1
    if header is None:
        header = bool(has_header(table, "numbers"))
    filled = len(table.rows[0])
    # R leaves the corner out, and most others leave it blank.
    is_short = not label_columns[-1] and all(len(row) == filled + 1 for row in table.rows[1:3])
    no_corner = header and (not grid.first[0] or is_short)
    return header, bool(
        words[1:, 0].any() or (len(label_columns) > WIDEST_BARE_EDGE and label_columns[1])
    ) or no_corner


def labelled_block(table: Cells, header: bool | None, *, ask: bool = False) -> Block:
    """Return the numbers of a table that need not be square, where numbered labels are told by their look."""
    grid = table.grid
    top, left = worded_sides(table, header)
    across, down = grid.values[0, 1:], grid.values[1:, 0]
    if header is None and not top:
        if grid.kinds[0, 0] == BLANK or (grid.kinds[0, 0] == WORD and not left):
            top = left = could_be_labels(across) and (left or could_be_labels(down) or steps_evenly(down))
        elif left:
            top = steps_evenly(across) or _stand_out(across, grid.values[1:, 1:])
        else:
            top = counts_up(grid.values[0]) or _stand_out(grid.values[0], grid.values[1:])
            if (
                top
                and len(across) < WIDEST_BARE_EDGE
                and are_whole(grid.values[1:])
                and np.nanmin(grid.values[1:]) <= 2
            ):
                if ask:
                    raise header_question(grid.first, "data")
                top = False
        left = left or worded_sides(table, False)[1]
    name = simplified(grid.first[0])
    is_named = top and (name in ID_NAMES or name.endswith("id") or name.startswith("unnamed"))
    is_time = top and TIME_NAME.fullmatch(name) and not TIME_NAME.fullmatch(simplified(grid.first[-1]))
    column = grid.values[int(top) :, 0]
    return peel(
        grid, top, bool(left or (is_named and could_be_labels(column)) or is_time or steps_evenly(column))
    )


def read_block(table: Cells, reading: Reading) -> Block:
    """`labelled_block`, checked, and with a note on all that it leaves out."""
    block = labelled_block(table, reading.header, ask=True)
    block.check_numbers()
    reading.found["header"] = str(block.row_numbers[0] > 0)
    reading.notes += block.notes
    reading.note_unused("column", block.described)
    return block


def peel(grid: Grid, top: bool, left: bool) -> Block:
    """Return the numbers of a grid. `top` and `left` say whether its first row and column are labels."""
    footnotes = count_footnotes(grid)
    height, width = len(grid.values) - footnotes, grid.values.shape[1]
    notes: list[str] = [footnotes_note(grid, footnotes)] if footnotes else []
    header = grid.first if top else None
    if height > 2 and _mostly_words(grid.kinds[height - 1, int(left) :]):
        height -= 1
        if header is not None and not set(grid.row(height)[1:]) <= set(header):
            raise Misfit("Its last row is text, and does not repeat the header.", code="wrong-layout")
        header = header or grid.row(height)
    if header is not None and left and header[0] and not header[-1]:
        header = ["", *header[:-1]]
    start, stop, body = int(left), width, slice(int(top), height)
    while start < stop and _mostly_words(grid.kinds[body, start]):
        start += 1
    while start < stop and _mostly_words(grid.kinds[body, stop - 1]):
        stop -= 1
    if start == stop or height <= top:
        raise Misfit("It has no numbers.", code="wrong-layout")
    names = distinct_names(header or [], width)
    sides = {names[at]: grid.column(at)[body] for at in (*range(start), *range(stop, width))}
    columns = header and header[start:stop]
    # Of several columns of text, the labels are those that the header repeats.
    known = set(columns or ())
    labels = max(sides, key=lambda name: len(known.intersection(sides[name])), default=None)
    rows = None if labels is None else sides.pop(labels)
    block = Block(
        grid,
        grid.values[body, start:stop],
        grid.kinds[body, start:stop],
        np.arange(int(top), height),
        np.arange(start, stop),
        rows,
        columns,
        header[0] if header and left else "",
        {name: cells for name, cells in sides.items() if cells != rows},
        notes,
    )
    _drop_totals(block)
    return block


def _drop_totals(block: Block) -> None:
    square = block.values.shape[0] == block.values.shape[1]
    totals = [
        rows_of_totals(block.values, block.rows, block.columns),
        rows_of_totals(block.values.T, block.columns, block.rows),
    ]
    if square and not (block.rows and block.columns) and not all(totals):
        return
    for axis, (noun, labels) in enumerate((("row", block.rows), ("column", block.columns))):
        if positions := totals[axis]:
            names = f": {examples_of([labels[at] for at in positions])}" if labels else ""
            block.notes.append(
                Message(f"Left out {counted(len(positions), noun)} of totals{names}.", code="skipped-totals")
            )
            block.keep(axis, [at for at in range(block.values.shape[axis]) if at not in positions])
