"""All that a user has done on one network, at one moment."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.io.adjusting import Adjustments

from .dataset import REMEMBERED_SEARCHES, Dataset, digest
from .names import Names
from .origin import Upload
from .ranges import converted
from .result import SearchResult
from .search_options import network_independent_options
from .setup import checked_setup

_MOST_PINS = 20
_MOST_REFERENCES = 20
_MOST_RESULTS = 6
# Roughly, with all that is derived from them.
_EDGE_BYTES, _DRAWN_EDGE_BYTES, _NODE_BYTES, _LABEL_BYTES, _LEAST_BYTES = 40, 20, 150, 60, 100_000
_SUITED_TO_A_LAYOUT = ("size_by", "edges", "labels")
# An edited file keeps the options of its earlier version, except these and any that list nodes.
_NOT_INHERITED = ("max_communities", "n_communities", "quality", "method", "signed")


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Immutable, so that it can be saved on another thread.

    Attributes:
        document: Adjusted as in the setup. A result or a reference may be of another adjustment.
        setup: The settings, the view and the reference's name, as they were left.
        references: Those that were loaded, by name. Node columns need no entry.
        results: The last few, oldest first. A search may not give a saved or an exact one again.
        touched: Whether the user has changed anything since it was opened.
    """

    dataset: Dataset
    key: str
    setup: Mapping[str, Any]
    references: Mapping[str, ls.Partition] = field(default_factory=dict)
    pins: Mapping[str, SearchResult] = field(default_factory=dict)
    results: tuple[SearchResult, ...] = ()
    names: Names = field(default_factory=Names)
    touched: bool = False

    @staticmethod
    def on(dataset: Dataset, **chosen: Any) -> "Snapshot":
        return Snapshot(dataset.prepared(), dataset.key, checked_setup(dataset, chosen))

    @property
    def has_user_data(self) -> bool:
        """Whether it holds what opening the network again would not bring back.

        That is any name, pin, loaded reference or partition from the exact solver.
        """
        has_exact = any(result.found_by == "exact" for result in self.results)
        return bool(self.references or self.pins or has_exact or any(name.text for name in self.names.given))

    def includes(self, other: "Snapshot") -> bool:
        """Whether all the user data of `other`, which is work on the same network, is also in this work."""
        return other._user_data() <= self._user_data()

    def _user_data(self) -> set[tuple[object, ...]]:
        exact = (result for result in self.results if result.found_by == "exact")
        return {
            *(("name", name.text, digest(name.members)) for name in self.names.given if name.text),
            *(("pin", title, _digest_of(pin.partition)) for title, pin in self.pins.items()),
            *(("reference", name, _digest_of(each), each.names) for name, each in self.references.items()),
            *(("exact", _digest_of(result.partition)) for result in exact),
        }

    @property
    def is_precious(self) -> bool:
        """Whether it holds more than an address could bring back."""
        return self.has_user_data or self.dataset.origin.kind != "example"

    def shareable(self) -> dict[object, int]:
        """What other work may hold too, each with an estimate of its memory."""
        dataset, adjustable = self.dataset, self.dataset.adjustable
        found = (result.partition for result in (*self.results, *self.pins.values()))
        networks = [
            dataset.network,
            *(partition.network for partition in (*found, *self.references.values())),
        ]
        parts: dict[object, int] = {
            network: _EDGE_BYTES * network.n_edges for network in (*networks, adjustable.whole) if network
        }
        a_node = _NODE_BYTES + _LABEL_BYTES * REMEMBERED_SEARCHES
        parts[dataset] = _DRAWN_EDGE_BYTES * dataset.network.n_edges + a_node * dataset.network.n_nodes
        parts[adjustable] = dataset.column_bytes + (0 if adjustable.whole else adjustable.nbytes)
        return parts

    def bytes(self, holders: Mapping[object, int] | None = None) -> int:
        """An estimate of its memory, which exceeds its file. `holders` counts who shares each part."""
        partitions = len(self.references) + len(self.pins) + len(self.results)
        own = _LABEL_BYTES * self.dataset.network.n_nodes * partitions
        own += sum(name.members.nbytes for name in self.names.given)
        shared = sum(size // (holders[part] if holders else 1) for part, size in self.shareable().items())
        return _LEAST_BYTES + own + shared

    def saved_values(self, option: str) -> list[tuple[Any, ...]]:
        """Return the lists or partitions that an option has in the setup, in recent results, or in pins."""
        setups = (self.setup, *(result.settings for result in (*self.results, *self.pins.values())))
        return [setup[option] for setup in setups if isinstance(setup[option], tuple)]

    @property
    def reference_names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys([*self.dataset.reference_columns, *sorted(self.references)]))

    def reference(self, name: str) -> ls.Partition | None:
        if name in self.references:
            return self.references[name]
        return self.dataset.groups_in(name) if name in self.reference_names else None

    def result_for(self, settings: Mapping[str, Any], adjustments: Adjustments) -> SearchResult | None:
        return next((result for result in self.results if result.is_for(settings, adjustments)), None)

    def adjusted(self, adjustments: Adjustments) -> "Snapshot":
        """A new atlas also brings its layout and, if none is chosen, its reference."""
        before, dataset = self.dataset, self.dataset.adjusted(adjustments)
        if dataset is before:
            return self
        setup, opening = dict(self.setup), dataset.opening
        if dataset.adjustments.atlas != before.adjustments.atlas:
            setup |= {
                name: opening[name] for name in _SUITED_TO_A_LAYOUT if setup[name] == before.opening[name]
            }
            if dataset.adjustments.atlas is not None:
                setup["layout"] = opening["layout"]
                setup["reference_name"] = setup["reference_name"] or opening["reference_name"]
        return replace(self, dataset=dataset, setup=checked_setup(dataset, setup))

    def migrate_from(self, read: Callable[[], "Snapshot"]) -> "Snapshot":
        """A file that is opened with other options, or after an edit, keeps what still applies to it."""
        try:
            earlier = read()
        except ls.InputError:
            return self
        places = self.dataset.network.nodes.index.get_indexer(earlier.dataset.network.nodes.index)
        if not earlier.touched or 2 * (places >= 0).sum() <= max(len(places), self.dataset.network.n_nodes):
            return self
        moved = (name._replace(members=np.sort(places[name.members])) for name in earlier.names.typed.given)
        given = tuple(
            name._replace(members=name.members[name.members >= 0]) for name in moved if name.members[-1] >= 0
        )
        references = dict(self.references)
        for title, reference in earlier.references.items():
            with suppress(ls.InputError):  # none of its nodes is left
                references.setdefault(title, _moved(reference, places, self.dataset.network))
        migrated = replace(self, references=references, names=Names(given), touched=True)
        kept = {
            name: earlier.setup[name] for name in network_independent_options() if name not in _NOT_INHERITED
        }
        kept["node_sizes"] = earlier.setup["node_sizes"]
        if kept["node_sizes"] not in (None, *self.dataset.size_columns):
            kept |= converted(earlier.dataset.network, earlier.setup, None)
        if earlier.setup["reference_name"] in migrated.reference_names:
            kept["reference_name"] = earlier.setup["reference_name"]
        return replace(migrated, setup={**self.setup, **kept})

    def with_reference(self, reference: ls.Partition, name: str) -> "Snapshot":
        """Also chooses it."""
        if name not in self.references and len(self.references) >= _MOST_REFERENCES:
            raise ls.InputError(
                f"{_MOST_REFERENCES} references are loaded already. Give the file the name of one to replace."
            )
        references, setup = {**self.references, name: reference}, {**self.setup, "reference_name": name}
        return replace(self, references=references, setup=setup, touched=True)

    def with_result(self, result: SearchResult) -> "Snapshot":
        names = self.names.seeing(result.coloring)
        if result.found_by == "quick":
            return replace(self, names=names)
        others = self.without_result(result).results
        return replace(self, names=names, results=(*others[1 - _MOST_RESULTS :], result.bare()))

    def without_result(self, result: SearchResult) -> "Snapshot":
        others = (other for other in self.results if not other.is_for(result.settings, result.adjustments))
        return replace(self, results=tuple(others))

    def with_name(self, result: SearchResult, community: int, text: str) -> "Snapshot":
        return self.with_names(self.names.naming(result.coloring, community, text))

    def with_names(self, names: Names) -> "Snapshot":
        pins = {title: replace(pin, names=names.texts(pin.partition)) for title, pin in self.pins.items()}
        return replace(self, names=names, pins=pins, touched=True)

    def with_pin(self, result: SearchResult) -> "Snapshot":
        if len(self.pins) >= _MOST_PINS:
            raise ls.InputError(f"{_MOST_PINS} results are pinned already. Unpin one under Compare.")
        described = result.describe()
        titles = (described, *(f"{described} ({copy})" for copy in range(2, _MOST_PINS + 2)))
        title = next(title for title in titles if title not in self.pins)
        return replace(self, pins={**self.pins, title: result.bare()}, touched=True)

    def without_pin(self, title: str) -> "Snapshot":
        return replace(
            self, pins={other: pin for other, pin in self.pins.items() if other != title}, touched=True
        )


def _digest_of(partition: ls.Partition) -> str:
    return digest(partition.labels.astype(np.int64))


def _moved(reference: ls.Partition, places: NDArray[np.intp], network: ls.Network) -> ls.Partition:
    """The same groups on a network that has the reference's nodes at `places`, or lacks them at -1."""
    labels, stays = np.full(network.n_nodes, "", object), places >= 0
    labels[places[stays]] = np.array([*reference.names, ""], object)[reference.labels[stays]]
    return ls.read_partition(Upload("labels.json", json.dumps(labels.tolist()).encode()).open(), network)
