"""A network, together with all that can be computed from it without knowing what a user did."""

import hashlib
import math
import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope import atlases
from leidenscope.io.adjusting import Adjustable, Adjustments
from leidenscope.plotting.force import force_layout
from leidenscope.plotting.picture import MAX_DOTS
from leidenscope.plotting.plot_data import PlotData
from leidenscope.plotting.scene import Points

from ..worker import Task
from .examples import EXAMPLES
from .origin import NetworkOrigin

MAX_CACHED_SEARCHES = 8
# A column with more distinct values for each node holds names or measurements, and so is no reference.
_MAX_GROUPS_PER_NODE = 0.5
_MAX_GROUP_CODES = 20  # distinct whole numbers in a column that is taken to stand for groups
# Beyond both of these, drawing every edge hides the communities.
_DENSE_EDGES_PER_NODE, _DENSE_EDGES = 6, 600
# The cached properties that are the same in all variants with the same atlas.
_INDEPENDENT_OF_EDGES = ("initial_setup", "reference_columns", "size_columns", "column_bytes")


def digest(*parts: object) -> str:
    """Return a short hash. It is the same in every run, so that it can name a file or be in an address."""
    hashed = hashlib.blake2b(digest_size=6)
    for part in parts:
        hashed.update(part.tobytes() if isinstance(part, np.ndarray) else ascii(part).encode())
    return hashed.hexdigest()


@dataclass
class _SharedCache:
    """What the variants of one input compute once and share."""

    key: str = ""
    atlas_matches: list[atlases.AtlasMatch] | None = None
    force_positions: Points | None = None  # shared so that nodes keep their places as edges come and go
    variants: "WeakValueDictionary[Adjustments, Dataset]" = field(default_factory=WeakValueDictionary)


class Dataset:
    """A network with its layouts, its initial setup and its last few searches.

    It holds nothing that a user did, so any pages can share it. An adjustment, such as keeping only the
    strongest edges, gives another dataset: a variant, with the same key and the same nodes.

    Attributes:
        origin: Where the network came from.
        adjustable: The input before any adjustment, from which the variants are built.
        adjustments: The adjustments that gave this network.
        plot_data: What is needed to draw it.
    """

    def __init__(
        self, network: ls.Network, origin: NetworkOrigin, adjustable: Adjustable | None = None
    ) -> None:
        self.network, self.origin, self.adjustable = network, origin, adjustable or Adjustable.of(network)
        self.adjustments = self.adjustable.adjustments_of(network) or Adjustments()
        self.plot_data = PlotData(network)
        self._shared = _SharedCache()
        self._shared.variants[self.adjustments] = self
        self._searches: OrderedDict[frozenset[tuple[str, Any]], ls.Partition] = OrderedDict()
        self._searches_lock = threading.Lock()
        self._groups_by_column: dict[str, ls.Partition] = {}

    @property
    def key(self) -> str:
        """The key under which work on this input is kept. Variants share it. An edited file gets another."""
        if self.origin.kind == "example":
            return example_key(self.origin)
        if not self._shared.key:
            listing, options = self.adjustable.listing, self.adjustable.build_options
            cells = (
                [listing.stack.array] if listing.stack else [listing.sources, listing.targets, listing.values]
            )
            read_as = (options.weight is None, options.self_loops, options.repeats)
            self._shared.key = digest(self.origin.title, *cells, read_as, listing.nodes.to_csv())
        return self._shared.key

    def precompute(self) -> "Dataset":
        """Fill the caches that a page needs at once, so that the event loop does not have to. Return self."""
        _ = self.key, self.reference_columns, self.components, self.column_bytes, self.atlas_matches
        _ = self.plot_data.node_info.names, self.plot_data.degrees, self.plot_data.by_strength
        if self.initial_setup["edges"] == "strongest":
            _ = self.plot_data.backbone
        return self

    # Variants.

    @property
    def default_adjustments(self) -> Adjustments:
        """The adjustments that an address stands for if it names none."""
        return self.adjustable.default_adjustments if self.origin.kind == "example" else Adjustments()

    def cached_variant(self, adjustments: Adjustments) -> "Dataset | None":
        """Return the variant with these adjustments if it is in memory, and otherwise None."""
        return self._shared.variants.get(adjustments)

    def adjusted(self, adjustments: Adjustments) -> "Dataset":
        """Return the variant with these adjustments, building it if need be. Safe from any thread."""
        if (cached := self.cached_variant(self.adjustable.canonical(adjustments))) is not None:
            return cached
        network = self.adjustable.network(adjustments)
        variant = Dataset(network, self.origin, self.adjustable)
        variant._shared = self._shared
        if variant.adjustments.atlas == self.adjustments.atlas:
            variant.plot_data = PlotData(network, self.plot_data.node_info)
            for name in _INDEPENDENT_OF_EDGES:
                setattr(variant, name, getattr(self, name))
        return self._shared.variants.setdefault(variant.adjustments, variant.precompute())

    @property
    def atlas_matches(self) -> list[atlases.AtlasMatch]:
        """The atlases whose parcels the nodes could be. The list is empty once an atlas is chosen."""
        if self.adjustments.atlas is not None:
            return []
        if self._shared.atlas_matches is None:
            self._shared.atlas_matches = atlases.matching_atlases(self.network)
        return self._shared.atlas_matches

    # Drawing.

    @property
    def cached_force_positions(self) -> Points | None:
        return self._shared.force_positions

    def force_positions(self, progress: Callable[[float], None] = lambda _: None) -> Points:
        """Return the force layout. It is computed once, for all variants and all pages."""
        if self._shared.force_positions is None:
            self._shared.force_positions = force_layout(self.network, progress)
        return self._shared.force_positions

    def default_edges_choice(self, n_edges: int) -> str:
        """Return the value of the state's field `edges` that suits this many edges between these nodes."""
        is_dense = n_edges > max(_DENSE_EDGES_PER_NODE * self.network.n_nodes, _DENSE_EDGES)
        return "strongest" if is_dense else "all"

    @cached_property
    def initial_setup(self) -> dict[str, Any]:
        """The values that a page starts with on this network, for those fields that depend on it."""
        n_nodes, node_info = self.network.n_nodes, self.plot_data.node_info
        min_size, max_size = _initial_range(n_nodes)
        reference = None
        display: Mapping[str, str] = {}
        if "yeo7" in self.network.nodes.columns and node_info.atlas is not None:
            reference, display = "yeo7", {"labels": "none"}
        if self.origin.kind == "example":
            example = EXAMPLES[self.origin.name]
            min_size, max_size = example.size_range({**example.defaults(), **self.origin.options})
            reference, display = example.reference, example.display
        return {
            "min_size": min_size,
            "max_size": max_size,
            "pieces": "avoid",
            "layout": node_info.layouts[0],
            "size_by": "same" if node_info.is_anatomical or n_nodes > MAX_DOTS else "strength",
            # An address leaves out the initial values, so they must not depend on a threshold.
            "edges": self.default_edges_choice(self._n_edges_before_threshold()),
            "labels": "few",
            "reference_name": reference or "",
            **display,
        }

    def _n_edges_before_threshold(self) -> int:
        if self.adjustable.n_subjects:
            return math.comb(self.network.n_nodes, 2)
        return len(self.adjustable.listing.sources) if self.adjustable.has_weights else self.network.n_edges

    # The nodes and their columns.

    @cached_property
    def reference_columns(self) -> list[str]:
        """The node columns that divide the nodes into groups, and so can serve as a reference."""
        nodes = self.network.nodes.drop(columns=["x", "y", "z"], errors="ignore")
        max_groups = max(_MAX_GROUPS_PER_NODE * len(nodes), 2)
        return [
            name
            for name in nodes.columns
            if name == self.initial_setup["reference_name"]
            or 1 < nodes[name].dropna().astype(str).nunique() <= max_groups
        ]

    @cached_property
    def size_columns(self) -> list[str]:
        """The node columns that hold numbers, and so can serve as node sizes. Coordinates do not count."""
        numbers = self.network.nodes.select_dtypes("number").drop(columns=["x", "y", "z"], errors="ignore")
        return list(numbers.columns)

    @cached_property
    def components(self) -> NDArray[np.int32]:
        """The number of each node's connected component."""
        from scipy.sparse.csgraph import connected_components

        return np.asarray(connected_components(self.plot_data.positive_adjacency, directed=False)[1])

    @cached_property
    def column_bytes(self) -> int:
        """The memory that the node table takes."""
        return int(self.network.nodes.memory_usage(deep=True).sum())

    def is_quantitative(self, column: str) -> bool:
        """Whether a node column holds measurements, and not text or the numbers of a few groups."""
        if column not in self.size_columns:
            return False
        values = self.network.nodes[column].dropna()
        holds_group_codes = (
            column in self.reference_columns
            and values.nunique() <= _MAX_GROUP_CODES
            and (values % 1 == 0).all()
        )
        return not holds_group_codes

    def groups_in(self, column: str) -> ls.Partition:
        """Return the partition that has a group for each value of a node column."""
        if column not in self._groups_by_column:
            self._groups_by_column[column] = ls.read_partition(column, self.network)
        return self._groups_by_column[column]

    # Searching.

    def cached_search(self, options: Mapping[str, Any]) -> ls.Partition | None:
        """Return the partition that a recent `search` found with these options, or None."""
        key = frozenset(options.items())
        with self._searches_lock:
            if key in self._searches:
                self._searches.move_to_end(key)
            return self._searches.get(key)

    def search(self, options: Mapping[str, Any], task: Task, remember: bool = True) -> ls.Partition:
        """Run `detect` with these options, unless the partition is cached. With `remember`, cache it."""
        partition = self.cached_search(options)
        if partition is None:
            # A thorough search takes one thread, which leaves the others to the slider.
            threads = None if options.get("effort") == "quick" else 1
            partition = ls.detect(self.network, **options, threads=threads, cancel=task)
        if remember:
            with self._searches_lock:
                self._searches[frozenset(options.items())] = partition
                if len(self._searches) > MAX_CACHED_SEARCHES:
                    self._searches.popitem(last=False)
        return partition


def _initial_range(n_nodes: int) -> tuple[int, int]:
    """Return a first size range for n nodes: from √n / 2 to 4√n, or to half of a small network.

    The maximum is at least twice the minimum, or all nodes, so the range can always be met.
    """
    root = math.sqrt(n_nodes)
    min_size = max(round(root / 2), 1)
    max_size = min(round(4 * root), math.ceil(n_nodes / 2))
    return min_size, min(max(max_size, 2 * min_size), n_nodes)


def example_key(origin: NetworkOrigin) -> str:
    """Return the key of an example's dataset, without loading the example."""
    return f"{origin.name}-{digest(sorted(origin.options.items()))}" if origin.options else origin.name
