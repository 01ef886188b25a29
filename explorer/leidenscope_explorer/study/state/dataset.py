"""A network, and all that follows from it alone."""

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
from leidenscope.plotting.geometry import Geometry
from leidenscope.plotting.picture import MOST_DOTS
from leidenscope.plotting.scene import Points

from ..worker import Task
from .examples import EXAMPLES
from .origin import Origin

_MOST_REFERENCE_GROUPS = 0.5  # of the nodes; a column with more is names or measurements
_DENSE, _FEW_EDGES = 6, 600  # edges a node and in all, beyond which drawing every edge gives a hairball
_MOST_CODES = 20  # whole numbers in a column that stands for groups
_WHATEVER_THE_EDGES = ("opening", "reference_columns", "size_columns", "column_bytes")
REMEMBERED_SEARCHES = 8


def digest(*parts: object) -> str:
    """The same in every run, so that it can name a file or stand in an address."""
    hashed = hashlib.blake2b(digest_size=6)
    for part in parts:
        hashed.update(part.tobytes() if isinstance(part, np.ndarray) else ascii(part).encode())
    return hashed.hexdigest()


@dataclass
class _Family:
    """What the documents of one input share."""

    key: str = ""
    atlas_matches: list[atlases.AtlasMatch] | None = None
    force_positions: Points | None = None  # so that nodes keep their places as edges come and go
    members: "WeakValueDictionary[Adjustments, Dataset]" = field(default_factory=WeakValueDictionary)


class Dataset:
    """Holds nothing that a user did, so that any pages can share it. It was made from `adjustable`."""

    def __init__(
        self,
        network: ls.Network,
        origin: Origin,
        adjustable: Adjustable | None = None,
    ) -> None:
        self.network, self.origin, self.adjustable = network, origin, adjustable or Adjustable.of(network)
        self.adjustments = self.adjustable.adjustments_of(network) or Adjustments()
        self._family = _Family()
        self._family.members[self.adjustments] = self
        self.geometry = Geometry(network)
        self._searches: OrderedDict[frozenset[tuple[str, Any]], ls.Partition] = OrderedDict()
        self._lock = threading.Lock()
        self._groups: dict[str, ls.Partition] = {}

    @property
    def key(self) -> str:
        """The same file gets the same key, however it is adjusted. One that was edited gets another."""
        if self.origin.kind == "example":
            return example_key(self.origin)
        if not self._family.key:
            listing, rules = self.adjustable.listing, self.adjustable.rules
            cells = (
                [listing.stack.array] if listing.stack else [listing.sources, listing.targets, listing.values]
            )
            read_as = (rules.weight is None, rules.self_loops, rules.repeats)
            self._family.key = digest(self.origin.title, *cells, read_as, listing.nodes.to_csv())
        return self._family.key

    @property
    def unadjusted(self) -> Adjustments:
        """What an address stands for if it names none."""
        return self.adjustable.untouched if self.origin.kind == "example" else Adjustments()

    def ready(self, adjustments: Adjustments) -> "Dataset | None":
        """What `adjusted` gives, if that takes no work."""
        return self._family.members.get(adjustments)

    def adjusted(self, adjustments: Adjustments) -> "Dataset":
        """The same input, adjusted otherwise. Safe from any thread."""
        if (known := self.ready(self.adjustable.usual(adjustments))) is not None:
            return known
        network = self.adjustable.network(adjustments)
        other = Dataset(network, self.origin, self.adjustable)
        other._family = self._family
        if other.adjustments.atlas == self.adjustments.atlas:
            other.geometry = Geometry(network, self.geometry.places)
            vars(other).update({name: getattr(self, name) for name in _WHATEVER_THE_EDGES})
        return self._family.members.setdefault(other.adjustments, other.prepared())

    @property
    def atlas_matches(self) -> list[atlases.AtlasMatch]:
        """The atlases that its nodes could be the parcels of; none once it has one."""
        if self.adjustments.atlas is not None:
            return []
        if self._family.atlas_matches is None:
            self._family.atlas_matches = atlases.matching_atlases(self.network)
        return self._family.atlas_matches

    @property
    def known_force_positions(self) -> Points | None:
        return self._family.force_positions

    def force_positions(self, progress: Callable[[float], None] = lambda _: None) -> Points:
        """Computed once, for all pages that show this input."""
        if self._family.force_positions is None:
            self._family.force_positions = force_layout(self.network, progress)
        return self._family.force_positions

    @cached_property
    def opening(self) -> dict[str, Any]:
        """What a network starts with. The range, √n / 2 to 4√n or half of a small network, can be met."""
        root, n_nodes, reference = math.sqrt(self.network.n_nodes), self.network.n_nodes, None
        smallest = max(round(root / 2), 1)
        largest = min(max(min(round(4 * root), math.ceil(n_nodes / 2)), 2 * smallest), n_nodes)
        adjustable = self.adjustable  # an address leaves these values out, so no threshold may change them
        n_edges = len(adjustable.listing.sources) if adjustable.has_weights else self.network.n_edges
        if adjustable.subjects:
            n_edges = math.comb(n_nodes, 2)
        display: Mapping[str, str] = {}
        if "yeo7" in self.network.nodes.columns and self.geometry.places.atlas is not None:
            reference, display = "yeo7", {"labels": "none"}
        if self.origin.kind == "example":
            example = EXAMPLES[self.origin.name]
            smallest, largest = example.size_range({**example.defaults(), **self.origin.options})
            reference, display = example.reference, example.display
        return {
            "min_size": smallest,
            "max_size": largest,
            "pieces": "avoid",
            "layout": self.geometry.places.layouts[0],
            "size_by": "same" if self.geometry.places.is_anatomical or n_nodes > MOST_DOTS else "strength",
            "edges": self.edges_for(n_edges),
            "labels": "few",
            "reference_name": reference or "",
            **display,
        }

    def edges_for(self, n_edges: int) -> str:
        """Which to draw, of so many."""
        return "strongest" if n_edges > max(_DENSE * self.network.n_nodes, _FEW_EDGES) else "all"

    @cached_property
    def reference_columns(self) -> list[str]:
        nodes = self.network.nodes.drop(columns=["x", "y", "z"], errors="ignore")
        most = max(_MOST_REFERENCE_GROUPS * len(nodes), 2)
        return [
            name
            for name in nodes.columns
            if name == self.opening["reference_name"]
            or 1 < nodes[name].dropna().astype(str).nunique() <= most
        ]

    @cached_property
    def size_columns(self) -> list[str]:
        numbers = self.network.nodes.select_dtypes("number").drop(columns=["x", "y", "z"], errors="ignore")
        return list(numbers.columns)

    @cached_property
    def components(self) -> NDArray[np.int32]:
        """Each node's connected component."""
        from scipy.sparse.csgraph import connected_components

        return np.asarray(connected_components(self.geometry.ties, directed=False)[1])

    @cached_property
    def column_bytes(self) -> int:
        return int(self.network.nodes.memory_usage(deep=True).sum())

    def is_amount(self, column: str) -> bool:
        """Whether it holds measurements, and not text or the numbers of a few groups."""
        if column not in self.size_columns:
            return False
        values = self.network.nodes[column].dropna()
        return not (
            column in self.reference_columns and values.nunique() <= _MOST_CODES and (values % 1 == 0).all()
        )

    def groups_in(self, column: str) -> ls.Partition:
        if column not in self._groups:
            self._groups[column] = ls.read_partition(column, self.network)
        return self._groups[column]

    def prepared(self) -> "Dataset":
        """Compute what the page needs at once, so that the event loop does not have to."""
        _ = self.key, self.reference_columns, self.components, self.column_bytes, self.atlas_matches
        _ = self.geometry.places.names, self.geometry.degrees, self.geometry.by_strength
        if self.opening["edges"] == "strongest":
            _ = self.geometry.backbone
        return self

    def searched(self, options: Mapping[str, Any]) -> ls.Partition | None:
        """What `search` gave lately for these options of `detect`."""
        key = frozenset(options.items())
        with self._lock:
            if key in self._searches:
                self._searches.move_to_end(key)
            return self._searches.get(key)

    def search(self, options: Mapping[str, Any], task: Task, remember: bool = True) -> ls.Partition:
        """A thorough search takes one thread, which leaves the others to the slider."""
        threads = None if options.get("effort") == "quick" else 1
        partition = self.searched(options) or ls.detect(self.network, **options, threads=threads, cancel=task)
        if remember:
            with self._lock:
                self._searches[frozenset(options.items())] = partition
                if len(self._searches) > REMEMBERED_SEARCHES:
                    self._searches.popitem(last=False)
        return partition


def example_key(origin: Origin) -> str:
    return f"{origin.name}-{digest(sorted(origin.options.items()))}" if origin.options else origin.name
