"""All that a user has done on one network, at one moment: the unit that is kept, saved and exported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import leidenscope as ls
from leidenscope.io.adjusting import Adjustments
from leidenscope.settings import STEERING

from .dataset import MAX_CACHED_SEARCHES, Dataset, digest
from .earlier_values import EarlierValues, count_items
from .matching import shares_most
from .migration import migrated_names, migrated_references, positions_in
from .names import CommunityNames, ExampleGroups
from .ranges import convert_range
from .result import MeasuredResult, SearchResult
from .retention import results_to_keep
from .search_options import network_independent_options
from .setup import checked_setup
from .versions import CarriedOver, Version

_MAX_PINS = 20
_MAX_REFERENCES = 20

# Rough figures for estimating memory. Each includes what is derived from the thing.
_BYTES_PER_SNAPSHOT = 100_000
_BYTES_PER_NODE = 150
_BYTES_PER_EDGE = 40  # in a network
_BYTES_PER_DRAWN_EDGE = 20  # in a dataset's `plot_data`
_BYTES_PER_LABEL = 60  # for one node in one partition
_BYTES_PER_ITEM = 20  # for one node in a start or in a rule

# The parts of the display whose initial values depend on the atlas.
_ATLAS_DISPLAY = ("size_by", "edges", "labels")
# An edited file keeps the options of its earlier version, except these and any that list nodes.
_NOT_MIGRATED = ("max_communities", "n_communities", "quality", "method", "signed", *STEERING)
_RULE_OPTIONS = tuple(name for name in STEERING if name not in ("start", "max_moves"))


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A dataset with a user's work on it. It never changes, so that another thread can save it.

    Attributes:
        dataset: The network, adjusted as the setup says. A result or a reference may be of another variant.
        key: The key in the store. It is the dataset's, with a number added if this is a second study of it.
        setup: The settings, the display and the reference's name, as they were left.
        references: The references that were loaded from files, by name. Node columns need no entry.
        pins: The results that the user has pinned, by title.
        results: The last few results, oldest first. They are kept because a new search may not find a
            saved or an exact one again.
        names: The names, numbers and colours of communities.
        is_modified: Whether the user has changed anything since the network was opened.
        wants_scale: Whether it is newly opened and nothing has chosen its range yet. This is never saved.
        version: When it was first opened, and what it is a version of. Only the autosave keeps this.
        carried: The record of the work that was carried over from another version, or None.
        earlier_values: The lists that options had before, for Back. Only the autosave keeps them.
    """

    dataset: Dataset
    key: str
    setup: Mapping[str, Any]
    references: Mapping[str, ls.Partition] = field(default_factory=dict)
    pins: Mapping[str, SearchResult] = field(default_factory=dict)
    results: tuple[SearchResult, ...] = ()
    names: CommunityNames = field(default_factory=CommunityNames)
    is_modified: bool = False
    wants_scale: bool = False
    version: Version = field(default_factory=Version)
    carried: CarriedOver | None = None
    earlier_values: EarlierValues = ()

    @staticmethod
    def initial(dataset: Dataset, **chosen: Any) -> "Snapshot":
        """Return the snapshot that work on a dataset starts from. `chosen` overrides the initial setup."""
        names = CommunityNames(example=ExampleGroups.of(dataset))
        return Snapshot(dataset.precompute(), dataset.key, checked_setup(dataset, chosen), names=names)

    # What would be lost with it.

    @property
    def steering(self) -> dict[str, Any]:
        """The start and the rules that are in use, by option. The limit on moves is a mere setting."""
        return {name: self.setup[name] for name in ("start", *_RULE_OPTIONS) if self.setup[name]}

    @property
    def has_user_data(self) -> bool:
        """Whether it holds what opening the network again would not bring back.

        That is any start, rule, name, picked colour, pin, loaded reference, edited result or exact one.
        """
        has_exact = any(result.found_by in ("exact", "edited") for result in self.results)
        has_name = any(name.text for name in self.names.assignments)
        return bool(
            self.steering or self.references or self.pins or has_exact or has_name or self.names.picks
        )

    @property
    def has_user_data_or_network(self) -> bool:
        """Whether it holds what an address could not bring back: user data, or the user's own network."""
        return self.has_user_data or self.dataset.origin.kind != "example"

    def includes(self, other: "Snapshot") -> bool:
        """Whether all the user data of `other`, which is work on the same network, is also in this work."""
        return other.user_data() <= self.user_data()

    def user_data(self) -> set[tuple[object, ...]]:
        """Return an item for each piece of user data, such as a rule or a name, to compare snapshots by."""
        exact = (result for result in self.results if result.found_by in ("exact", "edited"))
        return {
            *(("start", start) for start in [self.setup["start"]] if start),
            *((option, rule) for option in _RULE_OPTIONS for rule in self.setup[option] or ()),
            *(("name", name.text, digest(name.members)) for name in self.names.assignments if name.text),
            *(("color", pick.color, digest(pick.members)) for pick in self.names.picks),
            *(("pin", title, _digest_of(pin.partition)) for title, pin in self.pins.items()),
            *(("reference", name, _digest_of(each), each.names) for name, each in self.references.items()),
            *(("exact", _digest_of(result.partition)) for result in exact),
        }

    # How much memory it takes.

    def shared_objects(self) -> dict[object, int]:
        """Return the large objects that other snapshots may hold too, each with an estimate of its bytes."""
        dataset, adjustable = self.dataset, self.dataset.adjustable
        partitions = [result.partition for result in (*self.results, *self.pins.values())]
        partitions += self.references.values()
        networks = [dataset.network, *(partition.network for partition in partitions)]
        if adjustable.original_network is not None:
            networks.append(adjustable.original_network)
        sizes: dict[object, int] = {network: _BYTES_PER_EDGE * network.n_edges for network in networks}
        per_node = _BYTES_PER_NODE + _BYTES_PER_LABEL * MAX_CACHED_SEARCHES
        sizes[dataset] = _BYTES_PER_DRAWN_EDGE * dataset.network.n_edges + per_node * dataset.network.n_nodes
        sizes[adjustable] = dataset.column_bytes + (0 if adjustable.original_network else adjustable.nbytes)
        return sizes

    def estimate_bytes(self, n_holders: Mapping[object, int] | None = None) -> int:
        """Estimate the memory that it takes, which is more than the size of its file.

        `n_holders` says how many snapshots hold each of the `shared_objects`. Each then bears its share.
        """
        n_partitions = len(self.references) + len(self.pins) + len(self.results)
        total = _BYTES_PER_SNAPSHOT + _BYTES_PER_LABEL * self.dataset.network.n_nodes * n_partitions
        total += sum(name.members.nbytes for name in self.names.assignments)
        total += sum(pick.members.nbytes for pick in self.names.picks)
        lists = [*self.steering.values(), *(value for _, value in self.earlier_values)]
        total += _BYTES_PER_ITEM * sum(map(count_items, lists))
        for shared, size in self.shared_objects().items():
            total += size // n_holders[shared] if n_holders else size
        return total

    # Looking things up.

    def saved_values(self, option: str) -> list[tuple[Any, ...]]:
        """Return the lists or partitions that an option has in the setup, results and pins, or had before."""
        setups = (self.setup, *(result.settings for result in (*self.results, *self.pins.values())))
        in_use = [setup[option] for setup in setups if isinstance(setup[option], tuple)]
        return in_use + [value for name, value in reversed(self.earlier_values) if name == option]

    @property
    def reference_names(self) -> tuple[str, ...]:
        """The names of all references to choose from: first the node columns, and then the loaded ones."""
        return tuple(dict.fromkeys([*self.dataset.reference_columns, *sorted(self.references)]))

    def reference(self, name: str) -> ls.Partition | None:
        """Return the loaded reference or else the node column of this name, or None if there is neither."""
        if name in self.references:
            return self.references[name]
        return self.dataset.groups_in(name) if name in self.reference_names else None

    def result_for(self, settings: Mapping[str, Any], adjustments: Adjustments) -> SearchResult | None:
        """Return the kept result for these settings and adjustments, or None."""
        return next((result for result in self.results if result.is_for(settings, adjustments)), None)

    def ready_to_show(self, result: MeasuredResult) -> MeasuredResult:
        """Return a result that has just been found, with its names and picked colours.

        The first thorough result is numbered from the largest, as the library does it. It keeps the numbers
        of the quick result before it only if the user has already done something with that.
        """
        has_shown_others = bool(self.results) or len(self.names.colorings) > 1
        is_in_use = self.has_user_data or self.setup["selected_slot"] is not None
        if result.found_by == "thorough" and not has_shown_others and not is_in_use:
            result = result.with_coloring(result.coloring.numbered_by_size())
        return self.names.applied_to(result)

    # Making the next snapshot.

    def adjusted(self, adjustments: Adjustments) -> "Snapshot":
        """Return the same work on another variant of the dataset.

        A new atlas brings its layout, and its reference if none is chosen. The parts of the display that
        the user has not changed follow it too.
        """
        before, dataset = self.dataset, self.dataset.adjusted(adjustments)
        if dataset is before:
            return self
        setup, initial = dict(self.setup), dataset.initial_setup
        if dataset.adjustments.atlas != before.adjustments.atlas:
            for name in _ATLAS_DISPLAY:
                if setup[name] == before.initial_setup[name]:
                    setup[name] = initial[name]
            if dataset.adjustments.atlas is not None:
                setup["layout"] = initial["layout"]
                setup["reference_name"] = setup["reference_name"] or initial["reference_name"]
        return replace(self, dataset=dataset, setup=checked_setup(dataset, setup))

    def migrate_from(self, load_earlier: Callable[[], "Snapshot"]) -> "Snapshot":
        """Take over the typed names, colours, references and settings from an earlier version of a file.

        The file may have been edited, or read with other options. Nodes are matched by id. Nothing is taken
        over unless the earlier work can be loaded, and over half of each version's nodes are in the other.
        """
        try:
            earlier = load_earlier()
        except ls.InputError:
            return self
        network = self.dataset.network
        positions = positions_in(network, earlier.dataset.network)
        if not earlier.is_modified or not shares_most(positions, network.n_nodes):
            return self
        references = migrated_references(earlier.references, positions, network) | dict(self.references)
        names = migrated_names(earlier.names, positions)
        migrated = replace(self, references=references, names=names, is_modified=True, wants_scale=False)
        return replace(migrated, setup={**self.setup, **migrated.settings_that_still_apply(earlier)})

    def settings_that_still_apply(self, earlier: "Snapshot") -> dict[str, Any]:
        """Return those settings of an earlier version of the file that suit this one."""
        options = (name for name in network_independent_options() if name not in _NOT_MIGRATED)
        kept = {name: earlier.setup[name] for name in (*options, "node_sizes", "resolution_from")}
        if kept["node_sizes"] not in (None, *self.dataset.size_columns):
            kept |= convert_range(earlier.dataset.network, earlier.setup, None)
        if earlier.setup["reference_name"] in self.reference_names:
            kept["reference_name"] = earlier.setup["reference_name"]
        return kept

    def with_reference(self, reference: ls.Partition, name: str) -> "Snapshot":
        """Return a copy that has this reference, as the chosen one. It replaces any of the same name."""
        if name not in self.references and len(self.references) >= _MAX_REFERENCES:
            raise ls.InputError(
                f"{_MAX_REFERENCES} references are loaded already. Give the file the name of one to replace."
            )
        references, setup = {**self.references, name: reference}, {**self.setup, "reference_name": name}
        return replace(self, references=references, setup=setup, is_modified=True)

    def with_result(self, result: SearchResult) -> "Snapshot":
        """Return a copy that keeps this result. Unless it is final, it keeps only its numbers and colours."""
        names = self.names.with_coloring(result.coloring)
        if not result.is_final:
            return replace(self, names=names)
        results = (*self.without_result(result).results, result.without_measures())
        return replace(self, names=names, results=results_to_keep(results))

    def without_result(self, result: SearchResult) -> "Snapshot":
        """Return a copy that keeps no result for the settings and adjustments of this one."""
        others = (other for other in self.results if not other.is_for(result.settings, result.adjustments))
        return replace(self, results=tuple(others))

    def with_name(self, result: SearchResult, community: int, text: str) -> "Snapshot":
        return self.with_names(self.names.with_name(result.coloring, community, text))

    def with_color(self, result: SearchResult, community: int, color: str) -> "Snapshot":
        return self.with_names(self.names.with_color(result.partition, community, color))

    def with_names(self, names: CommunityNames) -> "Snapshot":
        """Return a copy with these names and picked colours, which apply to the pins too."""
        pins = {title: names.applied_to(pin) for title, pin in self.pins.items()}
        return replace(self, names=names, pins=pins, is_modified=True)

    def with_pin(self, result: SearchResult) -> "Snapshot":
        """Return a copy with this result pinned. Its title describes it, and is numbered if it is taken."""
        if len(self.pins) >= _MAX_PINS:
            raise ls.InputError(f"{_MAX_PINS} results are pinned already. Unpin one under Compare.")
        description = result.describe()
        titles = (description, *(f"{description} ({copy})" for copy in range(2, _MAX_PINS + 2)))
        title = next(title for title in titles if title not in self.pins)
        return replace(self, pins={**self.pins, title: result.without_measures()}, is_modified=True)

    def without_pin(self, title: str) -> "Snapshot":
        pins = {other: pin for other, pin in self.pins.items() if other != title}
        return replace(self, pins=pins, is_modified=True)


def count_rules(options: Mapping[str, Any]) -> int:
    """Return how many rules these options have. Each locked node, list of nodes and bound is one."""
    return sum(len(options[name] or ()) for name in _RULE_OPTIONS)


def _digest_of(partition: ls.Partition) -> str:
    return digest(partition.labels.astype(np.int64))
