"""An immutable, undirected network."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Array = TypeVar("Array", bound=NDArray[Any])

_COPIES_ON_WRITE = int(pd.__version__.split(".")[0]) >= 3

# A key in a node table's `attrs`. It says that the ids, if they count up, are the row numbers of a matrix.
# Another file may then count the same nodes from another number.
FROM_MATRIX = "from_matrix"


def frozen(array: Array) -> Array:
    """Return a view of the array that cannot be written to."""
    view = array.view()
    view.flags.writeable = False
    return view


class Network:
    """An undirected network: nodes with their attributes, and edges whose weights are not zero.

    Get one from `read_network`, `as_network` or `load_example`. The constructor and the attribute
    `internals` are not public. A network never changes, so it is safe to share between threads.

    Examples:
        >>> import leidenscope as ls
        >>> network = ls.load_example("karate")
        >>> network.n_nodes, network.n_edges, list(network.nodes.columns)
        (34, 78, ['club'])
    """

    def __init__(
        self,
        nodes: pd.DataFrame,
        sources: NDArray[np.integer[Any]],
        targets: NDArray[np.integer[Any]],
        weights: NDArray[np.float64] | None,
        notes: Iterable[str] = (),
    ) -> None:
        self.internals = NetworkInternals(
            nodes.rename_axis("node"),
            np.ascontiguousarray(sources, dtype=np.uint32),
            np.ascontiguousarray(targets, dtype=np.uint32),
            weights,
        )
        self._notes = tuple(notes)

    @property
    def n_nodes(self) -> int:
        """The number of nodes."""
        return len(self.internals.nodes)

    @property
    def n_edges(self) -> int:
        """The number of edges. A self-loop counts as one."""
        return len(self.internals.sources)

    @property
    def weighted(self) -> bool:
        """Whether the edges have weights."""
        return self.internals.weights is not None

    @property
    def signed(self) -> bool:
        """Whether any weight is negative."""
        return self.internals.signed

    @property
    def nodes(self) -> pd.DataFrame:
        """The node table, indexed by node id. Its columns hold labels, coordinates and known groups."""
        return self.internals.nodes.copy(deep=not _COPIES_ON_WRITE)

    @property
    def edges(self) -> pd.DataFrame:
        """A table with one row for each edge: the ids `source` and `target`, and any `weight`."""
        internals = self.internals
        ids = internals.nodes.index
        frame = pd.DataFrame({"source": ids[internals.sources], "target": ids[internals.targets]})
        return frame if internals.weights is None else frame.assign(weight=internals.weights)

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences that say what was merged, dropped or assumed when the network was read."""
        return self._notes

    def adjacency(self) -> csr_array[np.float64]:
        """Return the adjacency matrix.

        Returns:
            A symmetric SciPy sparse array with a row and a column for each node, in node order. It holds
                each edge's weight, or 1 if the network is unweighted.

        Examples:
            >>> import leidenscope as ls
            >>> ls.load_example("karate").adjacency().shape
            (34, 34)
        """
        from scipy.sparse import coo_array, triu

        internals, shape = self.internals, (self.n_nodes, self.n_nodes)
        upper = coo_array((internals.weights_or_ones(), (internals.sources, internals.targets)), shape=shape)
        return (upper + triu(upper, 1).T).tocsr()

    def __repr__(self) -> str:
        kind = "signed" if self.signed else "weighted" if self.weighted else "unweighted"
        return f"<Network of {self.n_nodes:,} nodes and {self.n_edges:,} {kind} edges>"

    def __reduce__(self) -> tuple[type[Network], tuple[object, ...]]:
        # Cached arrays are cheaper to rebuild than to send to another process.
        internals = self.internals
        return Network, (
            internals.nodes,
            internals.sources,
            internals.targets,
            internals.weights,
            self._notes,
        )


@dataclass(frozen=True, eq=False)
class NetworkInternals:
    """A network's data in the form that Leidenscope's own modules use, as `network.internals`.

    Nodes are known by their position here, and nothing is copied. Do not change any of it.

    Attributes:
        nodes: The node table, indexed by node id.
        sources: For each edge, the position of its first node.
        targets: For each edge, the position of its second node, which is not below the first.
        weights: For each edge, its weight. This is None if the network is unweighted.
    """

    nodes: pd.DataFrame
    sources: NDArray[np.uint32]
    targets: NDArray[np.uint32]
    weights: NDArray[np.float64] | None

    @cached_property
    def signed(self) -> bool:
        """Whether any weight is negative."""
        return self.weights is not None and bool((self.weights < 0).any())

    def weights_or_ones(self) -> NDArray[np.float64]:
        """Return each edge's weight, which is 1 in an unweighted network."""
        return np.ones(len(self.sources)) if self.weights is None else self.weights

    @cached_property
    def scaled_weights(self) -> NDArray[np.float64] | None:
        """The weights divided by their mean magnitude, or None if the network is unweighted.

        The searches use these, so that no unit of weight overflows or needs its own tolerances.
        """
        if self.weights is None or len(self.weights) == 0:
            return None
        scaled: NDArray[np.float64] = self.weights / np.abs(self.weights).max()
        scaled /= np.abs(scaled).mean()
        return scaled

    @cached_property
    def strengths(self) -> NDArray[np.float64]:
        """The sum of the scaled weights at each node: one row for the positive, and one for the negative.

        A self-loop counts twice, as in networkx.
        """
        n_nodes, weights = len(self.nodes), self.scaled_weights
        strengths = np.zeros((2, n_nodes))
        by_sign = [weights]
        if self.signed and weights is not None:
            by_sign = [np.maximum(weights, 0), np.maximum(-weights, 0)]
        for row, magnitudes in zip(strengths, by_sign, strict=False):
            for ends in (self.sources, self.targets):
                row += np.bincount(ends, magnitudes, n_nodes)
        return strengths

    @cached_property
    def csr(self) -> tuple[NDArray[np.uint32], NDArray[np.uint32], NDArray[np.float32]]:
        """The scaled weights as compressed sparse rows for the kernels: offsets, neighbours and weights."""
        from .leiden.graph import rows_from_edges

        weights = np.ones(len(self.sources), np.float32)
        if (scaled := self.scaled_weights) is not None:
            # Kernels take a weight of zero to mean "no edge".
            weights = np.copysign(np.maximum(np.abs(scaled), 1e-30), scaled).astype(np.float32)
        return rows_from_edges(len(self.nodes), self.sources, self.targets, weights)

    def pieces(self, labels: NDArray[np.uint32]) -> NDArray[np.uint32]:
        """Split each community into its connected pieces, and return the number of each node's piece.

        Only positive edges hold a piece together.
        """
        from .leiden.graph import Graph
        from .leiden.pieces import connected_pieces

        unused = self.strengths[0]
        return connected_pieces(Graph(*self.csr, unused, unused), labels)[0]
