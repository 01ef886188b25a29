"""All that a user has done on one network, at one moment."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.adjusting import Adjustments

from .document import REMEMBERED_SEARCHES, Document, digest
from .names import Names
from .origin import Upload
from .ranges import converted
from .result import Found
from .state import checked_setup

_MOST_PINS = 20
_MOST_REFERENCES = 20
_MOST_RESULTS = 6
# Roughly, with all that is derived from them.
_EDGE_BYTES, _DRAWN_EDGE_BYTES, _NODE_BYTES, _LABEL_BYTES, _LEAST_BYTES = 40, 20, 150, 60, 100_000
_SUITED_TO_A_LAYOUT = ("size_by", "edges", "labels")
_INHERITED = (
    *("min_size", "max_size", "node_sizes", "missing_sizes", "small_components"),
    *("resolution", "seed", "pieces"),
)


@dataclass(frozen=True, eq=False)
class Work:
    """Immutable, so that it can be saved on another thread.

    Attributes:
        document: Adjusted as in the setup. A result or a reference may be of another adjustment.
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
    def has_user_data(self) -> bool:
        """Whether it holds what opening the network again would not bring back.

        That is any name, pin, loaded reference or partition from the exact solver.
        """
        has_exact = any(result.stage == "exact" for result in self.results)
        return bool(self.references or self.pins or has_exact or any(name.text for name in self.names.given))

    def includes(self, other: "Work") -> bool:
        """Whether all the user data of `other`, which is work on the same network, is also in this work."""
        return other._user_data() <= self._user_data()

    def _user_data(self) -> set[tuple[object, ...]]:
        exact = (result for result in self.results if result.stage == "exact")
        return {
            *(("name", name.text, digest(name.members)) for name in self.names.given if name.text),
            *(("pin", title, _digest_of(pin.partition)) for title, pin in self.pins.items()),
            *(("reference", name, _digest_of(each), each.names) for name, each in self.references.items()),
            *(("exact", _digest_of(result.partition)) for result in exact),
        }

    @property
    def is_precious(self) -> bool:
        """Whether it holds more than an address could bring back."""
        return self.has_user_data or self.document.origin.kind != "example"

    def shareable(self) -> dict[object, int]:
        """What other work may hold too, each with an estimate of its memory."""
        document, adjustable = self.document, self.document.adjustable
        found = (result.partition for result in (*self.results, *self.pins.values()))
        networks = [
            document.network,
            *(partition.network for partition in (*found, *self.references.values())),
        ]
        parts: dict[object, int] = {
            network: _EDGE_BYTES * network.n_edges for network in (*networks, adjustable.whole) if network
        }
        a_node = _NODE_BYTES + _LABEL_BYTES * REMEMBERED_SEARCHES
        parts[document] = _DRAWN_EDGE_BYTES * document.network.n_edges + a_node * document.network.n_nodes
        parts[adjustable] = document.column_bytes + (0 if adjustable.whole else adjustable.nbytes)
        return parts

    def bytes(self, holders: Mapping[object, int] | None = None) -> int:
        """An estimate of its memory, which exceeds its file. `holders` counts who shares each part."""
        partitions = len(self.references) + len(self.pins) + len(self.results)
        own = _LABEL_BYTES * self.document.network.n_nodes * partitions
        own += sum(name.members.nbytes for name in self.names.given)
        shared = sum(size // (holders[part] if holders else 1) for part, size in self.shareable().items())
        return _LEAST_BYTES + own + shared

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

    def result_for(self, settings: Mapping[str, Any], adjustments: Adjustments) -> Found | None:
        return next((result for result in self.results if result.answers(settings, adjustments)), None)

    def adjusted(self, adjustments: Adjustments) -> "Work":
        """A new atlas also brings its layout and, if none is chosen, its reference."""
        before, document = self.document, self.document.adjusted(adjustments)
        if document is before:
            return self
        setup, opening = dict(self.setup), document.opening
        if document.adjustments.atlas != before.adjustments.atlas:
            setup |= {
                name: opening[name] for name in _SUITED_TO_A_LAYOUT if setup[name] == before.opening[name]
            }
            if document.adjustments.atlas is not None:
                setup["layout"] = opening["layout"]
                setup["reference_name"] = setup["reference_name"] or opening["reference_name"]
        return replace(self, document=document, setup=checked_setup(document, setup))

    def heir_of(self, read: Callable[[], "Work"]) -> "Work":
        """A file that is opened with other options, or after an edit, keeps what still applies to it."""
        try:
            earlier = read()
        except ls.InputError:
            return self
        places = self.document.network.nodes.index.get_indexer(earlier.document.network.nodes.index)
        if not earlier.touched or 2 * (places >= 0).sum() <= max(len(places), self.document.network.n_nodes):
            return self
        moved = (name._replace(members=np.sort(places[name.members])) for name in earlier.names.typed.given)
        given = tuple(
            name._replace(members=name.members[name.members >= 0]) for name in moved if name.members[-1] >= 0
        )
        references = dict(self.references)
        for title, reference in earlier.references.items():
            with suppress(ls.InputError):  # none of its nodes is left
                references.setdefault(title, _moved(reference, places, self.document.network))
        heir = replace(self, references=references, names=Names(given), touched=True)
        kept = {name: earlier.setup[name] for name in _INHERITED}
        if kept["node_sizes"] not in (None, *self.document.size_columns):
            kept |= converted(earlier.document.network, earlier.setup, None)
        if earlier.setup["reference_name"] in heir.reference_names:
            kept["reference_name"] = earlier.setup["reference_name"]
        return replace(heir, setup={**self.setup, **kept})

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
        others = self.without_result(result).results
        return replace(self, names=names, results=(*others[1 - _MOST_RESULTS :], result.bare()))

    def without_result(self, result: Found) -> "Work":
        others = (other for other in self.results if not other.answers(result.settings, result.adjustments))
        return replace(self, results=tuple(others))

    def with_name(self, result: Found, community: int, text: str) -> "Work":
        return self.with_names(self.names.naming(result.found, community, text))

    def with_names(self, names: Names) -> "Work":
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


def _digest_of(partition: ls.Partition) -> str:
    return digest(partition.labels.astype(np.int64))


def _moved(reference: ls.Partition, places: NDArray[np.intp], network: ls.Network) -> ls.Partition:
    """The same groups on a network that has the reference's nodes at `places`, or lacks them at -1."""
    labels, stays = np.full(network.n_nodes, "", object), places >= 0
    labels[places[stays]] = np.array([*reference.names, ""], object)[reference.labels[stays]]
    return ls.read_partition(Upload("labels.json", json.dumps(labels.tolist()).encode()).open(), network)
