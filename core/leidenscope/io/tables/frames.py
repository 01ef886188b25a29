"""A DataFrame as the table that saving it would give, so that one set of rules reads both."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .grid import BLANK, Blanks, Grid, build_grid, texts
from .lines import without_blank_end

# The layout is told from the first rows, as for a text. Turning more cells into text would be slow.
_SAMPLE_ROWS, _FEWEST_SAMPLE_ROWS, _SAMPLE_CELLS = 300, 12, 20_000


class FrameTable:
    """The `Cells` of a DataFrame. pandas' own numbering of rows or columns counts as having no labels."""

    separator = ""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.titles: list[list[str]] = []
        self.remarks: list[str] = []
        self._indexed = not _is_numbering(frame.index)
        self.named = self._indexed or not _is_numbering(frame.columns)
        self._header = [""] * self._indexed + texts(frame.columns.tolist())
        count = min(_SAMPLE_ROWS, max(_SAMPLE_CELLS // max(self.widest, 1), _FEWEST_SAMPLE_ROWS))
        self.complete = len(frame) <= count
        untyped = frame.iloc[:count, [dtype.kind == "O" for dtype in frame.dtypes]]
        self.holds_lists = any(map(_is_list, untyped.to_numpy().ravel()))
        self.rows = self._as_text(frame.head(count), _printed)

    @property
    def line_count(self) -> int:
        return len(self.frame) + self.named

    @property
    def widest(self) -> int:
        return len(self._header)

    @cached_property
    def grid(self) -> Grid:
        body = self._with_index(self.frame).infer_objects().set_axis(range(1, len(self.frame) + 1))
        first = self._header if self.named else texts(body.iloc[0].tolist())
        return build_grid(
            first,
            int(not self.named),
            body if self.named else body.iloc[1:],
            nan_kind=BLANK,
            decimal=".",
            separator=",",
            around=Blanks(),
        )

    def all_rows(self) -> list[list[str]]:
        return self._as_text(self.frame, _spread)

    def body(self, skip: int, width: int, numeric: Sequence[int] = ()) -> pd.DataFrame:
        """Return all rows after the first `skip`, with their own types, indexed by row number."""
        cells = self._with_index(self.frame).set_axis(range(self.widest), axis=1)
        return cells.set_axis(cells.index + 1).iloc[max(skip - self.named, 0) :, :width]

    def original_ids(self, ids: pd.Index) -> list[Hashable]:
        """The labels or cells whose text these are; the index has the last word on their type."""
        originals: dict[str, Hashable] = {}
        for labels in (self.frame.columns.tolist(), self.frame.index.tolist()):
            originals |= zip(texts(labels), labels, strict=True)
        for at in range(self.frame.shape[1]):
            if all(id in originals for id in ids):
                break
            cells = _spread(self.frame.iloc[:, at].tolist())
            hashable = {
                text: cell
                for text, cell in zip(texts(cells), cells, strict=True)
                if isinstance(cell, Hashable)
            }
            originals = hashable | originals
        return [originals.get(id, id) for id in ids]

    def _with_index(self, frame: pd.DataFrame) -> pd.DataFrame:
        cells = frame.set_axis(range(1, frame.shape[1] + 1), axis=1).reset_index(drop=True)
        if not self._indexed:
            return cells
        return pd.concat([pd.Series(frame.index.tolist(), dtype=object), cells], axis=1)

    def _as_text(self, frame: pd.DataFrame, with_lists: Callable[[list[Any]], list[Any]]) -> list[list[str]]:
        cells = self._with_index(frame).to_numpy(object).tolist()
        rows = [texts(with_lists(row) if self.holds_lists else row) for row in cells]
        if self.named:
            rows.insert(0, list(self._header))
        return [without_blank_end(row) or [""] for row in rows]


def _is_list(cell: object) -> bool:
    return isinstance(cell, list | set | np.ndarray)


def _spread(cells: list[Any]) -> list[Any]:
    """Give each item of a list a cell of its own."""
    return [item for cell in cells for item in (cell if _is_list(cell) else [cell])]


def _printed(cells: list[Any]) -> list[Any]:
    """Write each list as Python prints one, whatever its type."""
    return [texts(list(cell)) if _is_list(cell) else cell for cell in cells]


def _is_numbering(labels: pd.Index) -> bool:
    return labels.dtype.kind in "iu" and labels.equals(pd.RangeIndex(len(labels)))
