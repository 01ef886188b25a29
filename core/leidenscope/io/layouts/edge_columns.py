"""Records which columns of an edge list were read as its source, target and weight."""

from collections.abc import Hashable
from typing import NamedTuple

import pandas as pd


class EdgeColumns(NamedTuple):
    """A table that was read as edges.

    Attributes:
        table: Its rows below the header, as text or with their own types.
        source: The column of first nodes.
        target: The column of second nodes.
        weight: The column of weights, if one was used.
        is_headed: Whether a header gave the columns their names.
    """

    table: pd.DataFrame
    source: Hashable
    target: Hashable
    weight: Hashable | None
    is_headed: bool

    @property
    def unused(self) -> list[Hashable]:
        return [name for name in self.table.columns if name not in (self.source, self.target, self.weight)]
