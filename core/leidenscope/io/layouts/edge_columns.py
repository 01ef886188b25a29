"""The columns of an edge list, and the part that each played when it was read."""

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
        named: Whether a header gave the columns their names.
    """

    table: pd.DataFrame
    source: Hashable
    target: Hashable
    weight: Hashable | None
    named: bool

    @property
    def unused(self) -> list[Hashable]:
        return [name for name in self.table.columns if name not in (self.source, self.target, self.weight)]
