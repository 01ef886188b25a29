"""A DataFrame as the table that saving it would give, so that one set of rules reads both."""

from collections.abc import Hashable
from functools import cached_property

import pandas as pd

from .grid import BLANK, Blanks, Grid, build_grid, texts
from .lines import without_blank_end

_SAMPLE_ROWS, _SAMPLE_CELLS = 300, 20_000


class FrameTable:
    """pandas' own numbering of rows or columns counts as having no labels."""

    separator = ""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.frame = frame
        self.titles: list[list[str]] = []
        self.remarks: list[str] = []
        self._indexed = not _is_numbering(frame.index)
        self.named = self._indexed or not _is_numbering(frame.columns)
        self._header = [""] * self._indexed + texts(frame.columns.tolist())
        count = min(_SAMPLE_ROWS, max(_SAMPLE_CELLS // max(self.widest, 1), 12))
        self.complete = len(frame) <= count
        self.rows = self._as_text(frame.head(count))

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
        return self._as_text(self.frame)

    def original_ids(self, ids: pd.Index) -> list[Hashable]:
        """The labels or cells whose text these are; the index has the last word on their type."""
        originals: dict[str, Hashable] = {}
        for labels in (self.frame.columns.tolist(), self.frame.index.tolist()):
            originals |= zip(texts(labels), labels, strict=True)
        for at in range(self.frame.shape[1]):
            if all(id in originals for id in ids):
                break
            cells = self.frame.iloc[:, at].tolist()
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

    def _as_text(self, frame: pd.DataFrame) -> list[list[str]]:
        rows = map(texts, self._with_index(frame).to_numpy(object).tolist())
        return [without_blank_end(row) or [""] for row in [*[list(self._header)] * self.named, *rows]]


def _is_numbering(labels: pd.Index) -> bool:
    return labels.dtype.kind in "iu" and labels.equals(pd.RangeIndex(len(labels)))
