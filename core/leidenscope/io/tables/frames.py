"""Presents a DataFrame as the table that saving it would give, so that the same code reads both."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .grid import BLANK, Grid, Margins, build_grid, cell_texts
from .lines import without_blank_end

# The layout is told from the first rows, as for a text. Turning more cells into text would be slow.
_SAMPLE_ROWS, _MIN_SAMPLE_ROWS, _SAMPLE_CELLS = 300, 12, 20_000


class FrameTable:
    """A `TableLike` for a DataFrame. pandas' own numbering of rows or columns counts as no labels."""

    separator = ""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.titles: list[list[str]] = []
        self.comments: list[str] = []
        self._has_row_labels = not _is_numbering(frame.index)
        self.is_headed = self._has_row_labels or not _is_numbering(frame.columns)
        self._header = cell_texts(frame.columns.tolist())
        if self._has_row_labels:
            self._header.insert(0, "")
        count = min(_SAMPLE_ROWS, max(_SAMPLE_CELLS // max(self.n_columns, 1), _MIN_SAMPLE_ROWS))
        self.is_complete = len(frame) <= count
        object_columns = frame.iloc[:count, [dtype.kind == "O" for dtype in frame.dtypes]]
        self.holds_lists = any(map(_is_list, object_columns.to_numpy().ravel()))
        self.rows = self._as_text(frame.head(count), _lists_as_text)

    @property
    def line_count(self) -> int:
        return len(self.frame) + 1 if self.is_headed else len(self.frame)

    @property
    def n_columns(self) -> int:
        return len(self._header)

    @cached_property
    def grid(self) -> Grid:
        body = self._with_index(self.frame).infer_objects().set_axis(range(1, len(self.frame) + 1))
        if self.is_headed:
            first, first_line = self._header, 0
        else:
            first, first_line, body = cell_texts(body.iloc[0].tolist()), 1, body.iloc[1:]
        return build_grid(
            first,
            first_line,
            body,
            nan_kind=BLANK,
            decimal=".",
            separator=",",
            margins=Margins(),
        )

    def all_rows(self) -> list[list[str]]:
        return self._as_text(self.frame, _flatten_lists)

    def body(self, is_headed: bool, width: int, numeric: Sequence[int] = ()) -> pd.DataFrame:
        """Return the rows below any header, with their own types, indexed by row number."""
        cells = self._with_index(self.frame).set_axis(range(self.n_columns), axis=1)
        # Column labels are no row of the frame, so a row is skipped only where there are none.
        start = 1 if is_headed and not self.is_headed else 0
        return cells.set_axis(cells.index + 1).iloc[start:, :width]

    def original_ids(self, ids: pd.Index) -> list[Hashable]:
        """Turn ids that were read as text back into the labels or cells that they came from.

        Where several have the same text, such as 7 and "7", the one in the index decides the type.
        """
        originals: dict[str, Hashable] = {}
        for labels in (self.frame.columns.tolist(), self.frame.index.tolist()):
            originals |= zip(cell_texts(labels), labels, strict=True)
        for at in range(self.frame.shape[1]):
            if all(id in originals for id in ids):
                break
            cells = _flatten_lists(self.frame.iloc[:, at].tolist())
            hashable = {
                text: cell
                for text, cell in zip(cell_texts(cells), cells, strict=True)
                if isinstance(cell, Hashable)
            }
            originals = hashable | originals
        return [originals.get(id, id) for id in ids]

    def _with_index(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Return the frame with numbered columns, and with its index as the first if that has labels."""
        cells = frame.set_axis(range(1, frame.shape[1] + 1), axis=1).reset_index(drop=True)
        if not self._has_row_labels:
            return cells
        return pd.concat([pd.Series(frame.index.tolist(), dtype=object), cells], axis=1)

    def _as_text(
        self, frame: pd.DataFrame, convert_lists: Callable[[list[Any]], list[Any]]
    ) -> list[list[str]]:
        """Return the rows as text. `convert_lists` says what becomes of cells that are lists."""
        cells = self._with_index(frame).to_numpy(object).tolist()
        rows = [cell_texts(convert_lists(row) if self.holds_lists else row) for row in cells]
        if self.is_headed:
            rows.insert(0, list(self._header))
        return [without_blank_end(row) or [""] for row in rows]


def _is_list(cell: object) -> bool:
    return isinstance(cell, list | set | np.ndarray)


def _flatten_lists(cells: list[Any]) -> list[Any]:
    """Give each item of a list a cell of its own."""
    return [item for cell in cells for item in (cell if _is_list(cell) else [cell])]


def _lists_as_text(cells: list[Any]) -> list[Any]:
    """Write each list as Python prints one, whatever its type."""
    return [cell_texts(list(cell)) if _is_list(cell) else cell for cell in cells]


def _is_numbering(labels: pd.Index) -> bool:
    return labels.dtype.kind in "iu" and labels.equals(pd.RangeIndex(len(labels)))
