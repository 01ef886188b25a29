"""Keeping each visitor's studies in memory, within a bound, and passing their changes to the autosave.

Work therefore outlasts the page that shows it. Use these classes from the event loop, unless a method says
otherwise.
"""

import time
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import leidenscope as ls

from ..state.earlier_values import remembering, replaced_lists
from ..state.snapshot import Snapshot
from .autosave import Autosave, NetworkReader
from .entries import StudyEntry

_MAX_BYTES_PER_VISITOR = 2**29  # on a shared server
_MAX_TOTAL_BYTES = 2**31
_TOO_LARGE = "This network is too large to keep once the page is closed."

Loader = Callable[[], Snapshot]  # it may be slow, and may run on any thread


class Study:
    """One visitor's work on one network. Their pages share it, so that changes in one add to the others'.

    Attributes:
        snapshot: The work as it is at the moment.
        changed_at: When it last changed, by `time.time`.
        n_pages: How many pages show it.
        save_error: Why the last autosave failed, or an empty string.
        saved: The latest snapshot that is on disk.
        exported: The latest snapshot that the user has downloaded as a workspace.
        warned_at: Set while it is due to be dropped from memory. It is the store's `n_opened` at the time
            when the visitor was told.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.changed_at = snapshot, time.time()
        if snapshot.version.opened_at is None:
            self.snapshot = replace(snapshot, version=snapshot.version._replace(opened_at=self.changed_at))
        self.n_pages = 0
        self.save_error = ""
        self.saved: Snapshot | None = None
        self.exported: Snapshot | None = None
        self.warned_at: int | None = None


class Store:
    """One visitor's studies: those in memory, and those that only the autosave still has.

    Attributes:
        autosave: Saves the studies to disk. It is None on a shared server, or if the user turned it off.
        is_shared: Whether the server has other visitors too.
        studies: The studies in memory, by key.
        listeners: One function for each open page. They are called, from any thread, when a study changes.
        n_opened: How many studies pages have brought into memory so far.
    """

    def __init__(self, limit_memory: Callable[[], None], autosave: Autosave | None, is_shared: bool) -> None:
        self.autosave, self.is_shared, self._limit_memory = autosave, is_shared, limit_memory
        self.studies: dict[str, Study] = {}
        self.listeners: list[Callable[[], None]] = []
        self.n_opened = 0
        if autosave is not None:
            autosave.on_attempt = self._record_save_attempt

    # Finding work.

    def entries(self) -> list[StudyEntry]:
        """List the studies in memory and on disk, with the one that changed last first."""
        on_disk = {entry.key: entry for entry in self.autosave.entries()} if self.autosave else {}
        in_memory = {
            key: StudyEntry.of(study.snapshot, study.changed_at) for key, study in self.studies.items()
        }
        return sorted((on_disk | in_memory).values(), key=lambda entry: -entry.changed_at)

    def loader_for(self, key: str) -> Loader | None:
        """Return a function that loads the work under this key, or None if there is none.

        With None the caller goes on to start new work, so the autosave is told to protect any file of that
        key. There may be one that cannot be read at the moment.
        """
        if (study := self.studies.get(key)) is not None:
            return lambda: study.snapshot
        if (autosave := self.autosave) is not None:
            if entry := next((entry for entry in autosave.entries() if entry.key == key), None):
                return partial(autosave.read, entry)
            autosave.mark_unread(key)
        return None

    def reader_for(self, key: str) -> NetworkReader:
        """Return a reader for the network of one of the `entries`, which does not bring it into memory."""
        if self.autosave is None or key in self.studies:
            return NetworkReader.of(self.studies[key].snapshot)
        return self.autosave.reader_for(key)

    def assign_unused_key(self, snapshot: Snapshot) -> Snapshot:
        """Return the snapshot under a key that no work is using: its own, or else KEY-2, KEY-3 and so on.

        A workspace file can then open as it was saved, beside what the user made of it earlier. A study
        that was never modified and is not on show gives up its key, and is forgotten.
        """
        taken = {entry.key for entry in self.entries() if entry.is_modified}
        taken |= {key for key, study in self.studies.items() if study.n_pages}
        if self.autosave is not None:
            taken |= self.autosave.unreadable()
        keys = (snapshot.key if copy == 1 else f"{snapshot.key}-{copy}" for copy in count(1))
        key = next(key for key in keys if key not in taken)
        self.forget(key)
        return replace(snapshot, key=key)

    def start_with(
        self, snapshot: Snapshot, references: Mapping[str, ls.Partition], **adjustments: Any
    ) -> Snapshot:
        """Prepare the network that the command line names, and return the snapshot that pages start from.

        On one's own computer, earlier work on it is brought into memory. The references and adjustments of
        the command line are applied to that work.
        """
        kept = snapshot
        if load := self.loader_for(snapshot.key):
            with suppress(ls.InputError):  # a damaged file is set aside when the next is saved
                kept = load()
        kept = kept.adjusted(kept.dataset.adjustments._replace(**adjustments))
        for name, reference in references.items():
            snapshot, kept = snapshot.with_reference(reference, name), kept.with_reference(reference, name)
        if not self.is_shared:
            self.studies[snapshot.key] = Study(kept)
        return snapshot

    # Working on a study.

    def acquire(self, snapshot: Snapshot) -> Study:
        """Return the study with this snapshot's key, or a new one, for a page to show until `release`."""
        if snapshot.key not in self.studies:
            self.studies[snapshot.key] = Study(snapshot)
            self.n_opened += 1
        study = self.studies[snapshot.key]
        study.n_pages += 1
        self.update(study, study.snapshot, urgent=True)
        return study

    def release(self, study: Study) -> None:
        """Record that a page no longer shows this study. It is saved at once, and may leave memory."""
        study.n_pages -= 1
        if self.autosave is not None:
            self.autosave.make_urgent(study.snapshot.key)
        self._limit_memory()

    def update(self, study: Study, snapshot: Snapshot, urgent: bool) -> None:
        """Make this the study's latest snapshot, and have it saved unless it is an unmodified example.

        A change is `urgent` if no address holds it, as with a name or a pin. It is then saved without
        delay, and the visitor's other pages are told. A change of the start or of a rule always is.
        """
        urgent = urgent or snapshot.steering != study.snapshot.steering
        if replaced := replaced_lists(study.snapshot.setup, snapshot.setup):
            snapshot = replace(snapshot, earlier_values=remembering(snapshot.earlier_values, replaced))
        study.snapshot, study.changed_at = snapshot, time.time()
        if self.studies.get(snapshot.key) is not study:  # it was forgotten, and its pages are about to hear
            return
        if self.autosave is not None and (snapshot.is_modified or snapshot.has_user_data_or_network):
            self.autosave.save(snapshot, study.changed_at, urgent)
        if urgent:
            self._limit_memory()
            self._notify_listeners()

    def forget(self, key: str) -> None:
        """Remove a study from memory and from disk. Pages that show it move on."""
        if self.autosave is not None:
            self.autosave.forget(key)
        self.studies.pop(key, None)
        self._notify_listeners()

    # Warning the user before work is lost.

    def why_not_kept(self, study: Study) -> str:
        """Return why this study is not kept as others are, or an empty string if it is."""
        if study.save_error:
            return study.save_error
        if self.is_shared and study.snapshot.estimate_bytes() > _MAX_BYTES_PER_VISITOR:
            return _TOO_LARGE
        return ""

    def about_to_drop(self) -> list[StudyEntry]:
        """List the work with user data that goes when this visitor opens another network, or leaves."""
        return [StudyEntry.of(study.snapshot, study.changed_at) for study in self._warned_studies()]

    def is_at_risk(self, study: Study) -> bool:
        """Whether leaving would lose work that is neither kept nor in an exported workspace."""
        snapshot, exported = study.snapshot, study.exported
        is_kept = (self.is_shared or self.autosave is not None) and not self.why_not_kept(study)
        if is_kept or not (snapshot.is_modified and snapshot.has_user_data_or_network):
            return False
        # Snapshots share the parts that did not change, so comparing identities is enough.
        return (
            exported is None
            or snapshot.steering != exported.steering
            or not _edited_results(snapshot) <= _edited_results(exported)
            or snapshot.pins is not exported.pins
            or snapshot.references is not exported.references
            or snapshot.names.assignments is not exported.names.assignments
            or snapshot.names.picks is not exported.names.picks
        )

    # Staying within the bound on memory, which `Stores` enforces.

    def must_keep(self, study: Study) -> bool:
        """Whether a study stays in memory whatever the bound.

        It does while a page shows it. On one's own computer, user data also stays until it is on disk.
        """
        is_only_in_memory = study.snapshot.has_user_data and study.saved is not study.snapshot
        return study.n_pages > 0 or (is_only_in_memory and not self.is_shared)

    def drop(self, unwanted: Collection[Study]) -> None:
        """Take these studies out of memory, and withdraw the warning from all others.

        A visitor who has a page open is warned before losing user data. The study then stays until they
        open yet another network, so that they have time to export it.
        """
        warned_before = self._warned_studies()
        for key, study in list(self.studies.items()):
            needs_warning = self.is_shared and self.listeners and study.snapshot.has_user_data
            if study not in unwanted:
                study.warned_at = None
            elif needs_warning and study.warned_at in (None, self.n_opened):
                study.warned_at = self.n_opened
            else:
                del self.studies[key]
                if self.autosave is not None and study.save_error:
                    self.autosave.give_up(key)
        if self._warned_studies() != warned_before:
            self._notify_listeners()

    def _warned_studies(self) -> list[Study]:
        return [study for study in self.studies.values() if study.warned_at is not None]

    def _record_save_attempt(self, snapshot: Snapshot, error: str) -> None:
        """Note how an attempt to save ended. The autosave calls this on its own thread."""
        if (study := self.studies.get(snapshot.key)) is None:
            return
        if not error:
            study.saved = snapshot
        if study.save_error != error:
            study.save_error = error
            self._notify_listeners()

    def _notify_listeners(self) -> None:
        for listener in list(self.listeners):
            listener()


class Stores:
    """The stores of all visitors of one server, which share a bound on memory."""

    def __init__(self, is_shared: bool = False, autosave: Autosave | None = None) -> None:
        self._is_shared, self._autosave = is_shared, autosave
        self._stores: dict[str, Store] = {}

    def of(self, visitor: str = "") -> Store:
        """Return a visitor's store. On one's own computer, every browser gets the same one."""
        if not self._is_shared:
            visitor = ""
        if visitor not in self._stores:
            self._stores[visitor] = Store(self._limit_memory, self._autosave, self._is_shared)
        return self._stores[visitor]

    def is_at_risk(self) -> bool:
        """Whether stopping the server would lose work. Safe from any thread."""
        stores = list(self._stores.values())
        return any(store.is_at_risk(study) for store in stores for study in list(store.studies.values()))

    def close(self) -> None:
        """Save what still waits to be saved, before the server stops."""
        if self._autosave is not None:
            self._autosave.close()

    def _limit_memory(self) -> None:
        """Drop studies from memory until the rest are within the bound."""
        stores, unwanted = list(self._stores.values()), set[Study]()
        if self._is_shared:
            # Each visitor has a bound too, so that one's uploads do not push out everybody's work.
            for store in stores:
                unwanted |= _studies_to_drop(_MAX_BYTES_PER_VISITOR, [store], already_dropped=())
        unwanted |= _studies_to_drop(_MAX_TOTAL_BYTES, stores, already_dropped=unwanted)
        for store in stores:
            store.drop(unwanted)
        if self._is_shared:
            self._stores = {
                visitor: store for visitor, store in self._stores.items() if store.studies or store.listeners
            }


def _edited_results(snapshot: Snapshot) -> set[ls.Partition]:
    return {result.partition for result in snapshot.results if result.found_by == "edited"}


def _studies_to_drop(max_bytes: int, stores: list[Store], already_dropped: Collection[Study]) -> set[Study]:
    """Choose the further studies that have to go for the others to fit in `max_bytes`.

    First goes what could never fit, then examples with mere settings, then own networks without user data,
    and last the work with user data. Within each kind, the oldest goes first.
    """
    studies = [
        (store, study) for store in stores for study in store.studies.values() if study not in already_dropped
    ]
    n_holders = Counter(shared for _, study in studies for shared in study.snapshot.shared_objects())
    sizes = {study: study.snapshot.estimate_bytes(n_holders) for _, study in studies}
    droppable = [study for store, study in studies if not store.must_keep(study)]
    droppable.sort(
        key=lambda study: (
            sizes[study] <= max_bytes,
            study.snapshot.has_user_data,
            study.snapshot.has_user_data_or_network,
            study.changed_at,
        )
    )
    # One that is too large and has to stay does not count, or it would push out all others to no avail.
    total = sum(size for study, size in sizes.items() if size <= max_bytes or study in droppable)
    chosen = set()
    for study in droppable:
        if total > max_bytes:
            chosen.add(study)
            total -= sizes[study]
    return chosen
