"""An immutable, undirected network."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Array = TypeVar("Array", bound=NDArray[Any])

_COPIES_ON_WRITE = int(pd.__version__.split(".")[0]) >= 3

# Marks a node table whose ids, if they count up, are row numbers: another file may count from elsewhere.
FROM_MATRIX = "from_matrix"


def frozen(array: Array) -> Array:
    """A view that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view


class Network:
    """Nodes with their attributes, and undirected edges whose weights are not zero.

    Get one from `read_network`, `as_network` or `load_example`; the constructor is not public.
    """

    def __init__(
        self,
        nodes: pd.DataFrame,
        sources: NDArray[np.integer[Any]],
        targets: NDArray[np.integer[Any]],
        weights: NDArray[np.float64] | None,
        notes: Iterable[str] = (),
    ) -> None:
        self._nodes = nodes.rename_axis("node")
        self._sources = np.ascontiguousarray(sources, dtype=np.uint32)
        self._targets = np.ascontiguousarray(targets, dtype=np.uint32)
        self._weights = weights
        self._signed = weights is not None and bool((weights < 0).any())
        self._notes = tuple(notes)

    @property
    def n_nodes(self) -> int:
        return len(self._nodes)

    @property
    def n_edges(self) -> int:
        return len(self._sources)

    @property
    def weighted(self) -> bool:
        return self._weights is not None

    @property
    def signed(self) -> bool:
        """Whether any weight is negative."""
        return self._signed

    @property
    def nodes(self) -> pd.DataFrame:
        """Labels, coordinates and reference columns, indexed by node id."""
        return self._nodes.copy(deep=not _COPIES_ON_WRITE)

    @property
    def edges(self) -> pd.DataFrame:
        """Each edge once: the `source` and `target` ids and, if there is one, the `weight`."""
        ids = self._nodes.index
        frame = pd.DataFrame({"source": ids[self._sources], "target": ids[self._targets]})
        return frame if self._weights is None else frame.assign(weight=self._weights)

    @property
    def notes(self) -> tuple[str, ...]:
        """What was merged, dropped or assumed on the way in."""
        return self._notes

    def adjacency(self) -> csr_array[np.float64]:
        """The symmetric matrix of weights, in node order."""
        from scipy.sparse import coo_array, triu

        shape = (self.n_nodes, self.n_nodes)
        upper = coo_array((self._edge_weights(), (self._sources, self._targets)), shape=shape)
        return (upper + triu(upper, 1).T).tocsr()

    def __repr__(self) -> str:
        kind = "signed" if self.signed else "weighted" if self.weighted else "unweighted"
        return f"<Network of {self.n_nodes:,} nodes and {self.n_edges:,} {kind} edges>"

    def __reduce__(self) -> tuple[type[Network], tuple[object, ...]]:
        # Cached arrays are cheaper to rebuild than to send.
        return Network, (self._nodes, self._sources, self._targets, self._weights, self._notes)

    def _edge_weights(self) -> NDArray[np.float64]:
        return np.ones(self.n_edges) if self._weights is None else self._weights

    @cached_property
    def _scaled_weights(self) -> NDArray[np.float64] | None:
        """Weights with a mean magnitude of 1, so that no unit overflows or needs its own tolerances."""
        if self._weights is None or self.n_edges == 0:
            return None
        scaled: NDArray[np.float64] = self._weights / np.abs(self._weights).max()
        scaled /= np.abs(scaled).mean()
        return scaled

    @cached_property
    def _strengths(self) -> NDArray[np.float64]:
        """Summed scaled weight at each node: a row for each sign. A loop counts twice, as in networkx."""
        strengths, weights = np.zeros((2, self.n_nodes)), self._scaled_weights
        sides = [weights]
        if self.signed and weights is not None:
            sides = [np.maximum(weights, 0), np.maximum(-weights, 0)]
        for row, side in zip(strengths, sides, strict=False):
            for ends in (self._sources, self._targets):
                row += np.bincount(ends, side, self.n_nodes)
        return strengths

    @cached_property
    def _rows(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.float32]]:
        from .leiden.graph import rows_from_edges

        weights = np.ones(self.n_edges, np.float32)
        if (scaled := self._scaled_weights) is not None:
            # Kernels take a weight of zero to mean "no edge".
            weights = np.copysign(np.maximum(np.abs(scaled), 1e-30), scaled).astype(np.float32)
        return rows_from_edges(self.n_nodes, self._sources, self._targets, weights)

    def _pieces(self, labels: NDArray[np.uint32]) -> NDArray[np.uint32]:
        """Each node's piece of its community. Only positive edges hold a piece together."""
        from .leiden.graph import Graph
        from .leiden.pieces import connected_pieces

        unused = self._strengths[0]
        return connected_pieces(Graph(*self._rows, unused, unused), labels)[0]
