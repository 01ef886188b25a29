"""All that a user has done on one network, at one moment."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import leidenscope as ls

from .document import REMEMBERED_SEARCHES, Document
from .names import Names
from .result import Found
from .state import checked_setup

_MOST_PINS = 20
_MOST_REFERENCES = 20
_MOST_RESULTS = 6
# Roughly, with all that is derived from them.
_EDGE_BYTES, _NODE_BYTES, _LABEL_BYTES, _LEAST_BYTES = 60, 150, 60, 100_000


@dataclass(frozen=True, eq=False)
class Work:
    """Immutable, so that it can be saved on another thread.

    Attributes:
        setup: The settings, the view and the reference's name, as they were left.
        references: Those that were loaded, by name. Node columns need no entry.
        results: The last few, oldest first. A search may not give a saved or an exact one again.
        touched: Whether the user has changed anything since it was opened.
    """

    document: Document
    key: str
    setup: Mapping[str, Any]
    references: Mapping[str, ls.Partition] = field(default_factory=dict)
    pins: Mapping[str, Found] = field(default_factory=dict)
    results: tuple[Found, ...] = ()
    names: Names = field(default_factory=Names)
    touched: bool = False

    @staticmethod
    def on(document: Document, **chosen: Any) -> "Work":
        return Work(document.prepared(), document.key, checked_setup(document, chosen))

    @property
    def is_precious(self) -> bool:
        """Whether it holds more than an address could bring back."""
        has_own = self.references or self.pins or self.names.given
        return bool(has_own or self.document.origin.kind != "example")

    def bytes(self, sharing: int = 1) -> int:
        """An estimate of its memory, which exceeds its file. So many studies share its document."""
        network = self.document.network
        labels = _LABEL_BYTES * network.n_nodes
        shared = _EDGE_BYTES * network.n_edges + _NODE_BYTES * network.n_nodes + self.document.column_bytes
        own = labels * (len(self.references) + len(self.pins) + len(self.results))
        own += sum(name.members.nbytes for name in self.names.given)
        return _LEAST_BYTES + own + (shared + labels * REMEMBERED_SEARCHES) // sharing

    @property
    def saved_sizes(self) -> tuple[float, ...] | None:
        """Node sizes that are in no column, as a workspace may bring."""
        setups = (self.setup, *(result.settings for result in (*self.results, *self.pins.values())))
        return next((each["node_sizes"] for each in setups if isinstance(each["node_sizes"], tuple)), None)

    @property
    def reference_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.document.reference_columns, *sorted(self.references)]))

    def reference(self, name: str) -> ls.Partition | None:
        if name in self.references:
            return self.references[name]
        return self.document.groups_in(name) if name in self.reference_names else None

    def result_for(self, settings: Mapping[str, Any]) -> Found | None:
        return next((result for result in self.results if result.settings == settings), None)

    def heir_of(self, read: Callable[[], "Work"]) -> "Work":
        """A file that is opened with other options, or after an edit, keeps its range and its names."""
        try:
            earlier = read()
        except ls.InputError:
            return self
        places = self.document.network.nodes.index.get_indexer(earlier.document.network.nodes.index)
        if not earlier.touched or 2 * (places >= 0).sum() <= max(len(places), self.document.network.n_nodes):
            return self
        moved = (name._replace(members=np.sort(places[name.members])) for name in earlier.names.given)
        given = tuple(
            name._replace(members=name.members[name.members >= 0]) for name in moved if name.members[-1] >= 0
        )
        kept = (
            "resolution",
            "seed",
            "pieces",
            *("min_size", "max_size") * (earlier.setup["node_sizes"] is None),
        )
        setup = {**self.setup, **{name: earlier.setup[name] for name in kept}}
        return replace(self, setup=setup, names=Names(given), touched=True)

    def with_reference(self, reference: ls.Partition, name: str) -> "Work":
        """Also chooses it."""
        if name not in self.references and len(self.references) >= _MOST_REFERENCES:
            raise ls.InputError(
                f"{_MOST_REFERENCES} references are loaded already. Give the file the name of one to replace."
            )
        references, setup = {**self.references, name: reference}, {**self.setup, "reference_name": name}
        return replace(self, references=references, setup=setup, touched=True)

    def with_result(self, result: Found) -> "Work":
        names = self.names.seeing(result.found)
        if result.stage == "quick":
            return replace(self, names=names)
        others = [other for other in self.results if other.settings != result.settings]
        return replace(self, names=names, results=(*others[1 - _MOST_RESULTS :], result.bare()))

    def with_name(self, result: Found, community: int, text: str) -> "Work":
        names = self.names.naming(result.found, community, text)
        pins = {title: replace(pin, names=names.texts(pin.partition)) for title, pin in self.pins.items()}
        return replace(self, names=names, pins=pins, touched=True)

    def with_pin(self, result: Found) -> "Work":
        if len(self.pins) >= _MOST_PINS:
            raise ls.InputError(f"{_MOST_PINS} results are pinned already. Unpin one under Compare.")
        described = result.describe()
        titles = (described, *(f"{described} ({copy})" for copy in range(2, _MOST_PINS + 2)))
        title = next(title for title in titles if title not in self.pins)
        return replace(self, pins={**self.pins, title: result.bare()}, touched=True)

    def without_pin(self, title: str) -> "Work":
        return replace(
            self, pins={other: pin for other, pin in self.pins.items() if other != title}, touched=True
        )
