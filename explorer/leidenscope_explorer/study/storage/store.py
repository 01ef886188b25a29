"""Where work lives while no page shows it. For the event loop, unless a method says otherwise."""

import time
from collections import Counter
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

import leidenscope as ls

from ..state.snapshot import Snapshot
from .autosave import Autosave
from .entries import Entry

_VISITOR_BYTES, _ALL_BYTES = 2**29, 2**31
_TOO_LARGE = "This network is too large to keep once the page is closed."


class Study:
    """One visitor's work on one network. Tabs share it, so that a change in one adds to the other's."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.changed = snapshot, time.time()
        self.pages = 0  # that show it
        self.failure = ""  # why it could not be saved
        self.saved: Snapshot | None = None  # the latest version that is on disk
        self.exported: Snapshot | None = None
        # Set while it is due to be dropped from memory: the store's `open_count` when its visitor was told.
        self.warned_at: int | None = None


class Store:
    """One visitor's studies. Each of `listeners` is called when any changes, and from any thread."""

    def __init__(self, trim: Callable[[], None], autosave: Autosave | None, is_shared: bool) -> None:
        self.autosave, self.is_shared, self._trim = autosave, is_shared, trim
        self.studies: dict[str, Study] = {}
        self.listeners: list[Callable[[], None]] = []
        self.open_count = 0  # counts the studies that were added
        if autosave is not None:
            autosave.report = self._saved

    def entries(self) -> list[Entry]:
        """The latest first."""
        saved = {entry.key: entry for entry in self.autosave.entries()} if self.autosave else {}
        held = {key: Entry.of(study.snapshot, study.changed) for key, study in self.studies.items()}
        return sorted((saved | held).values(), key=lambda entry: -entry.changed)

    def reader(self, key: str) -> Callable[[], Snapshot] | None:
        """A way to get the work, which may be slow and may run on any thread."""
        if (study := self.studies.get(key)) is not None:
            return lambda: study.snapshot
        if (autosave := self.autosave) is not None:
            if entry := next((each for each in autosave.entries() if each.key == key), None):
                return partial(autosave.read, entry)
            autosave.start_afresh(key)
        return None

    def apart(self, snapshot: Snapshot) -> Snapshot:
        """A saved workspace opens as saved, beside what was made of it earlier."""
        taken = {entry.key for entry in self.entries() if entry.touched}
        taken |= {key for key, study in self.studies.items() if study.pages}
        taken |= self.autosave.unreadable() if self.autosave else set()
        keys = (snapshot.key if copy == 1 else f"{snapshot.key}-{copy}" for copy in count(1))
        key = next(key for key in keys if key not in taken)
        self.forget(key)
        return replace(snapshot, key=key)

    def start_with(
        self, snapshot: Snapshot, references: Mapping[str, ls.Partition], **adjustments: Any
    ) -> Snapshot:
        """Make ready what the command line names: its references and adjustments go over what was kept."""
        kept = snapshot
        if read := self.reader(snapshot.key):
            with suppress(ls.InputError):  # a damaged file is set aside when the next is saved
                kept = read()
        kept = kept.adjusted(kept.dataset.adjustments._replace(**adjustments))
        for name, reference in references.items():
            snapshot, kept = snapshot.with_reference(reference, name), kept.with_reference(reference, name)
        if not self.is_shared:
            self.studies[snapshot.key] = Study(kept)
        return snapshot

    def take(self, snapshot: Snapshot) -> Study:
        """For a page to show: the study of that key, or else a new one. `leave` it afterwards."""
        if snapshot.key not in self.studies:
            self.studies[snapshot.key] = Study(snapshot)
            self.open_count += 1
        study = self.studies[snapshot.key]
        study.pages += 1
        self.change(study, study.snapshot, soon=True)
        return study

    def leave(self, study: Study) -> None:
        study.pages -= 1
        if self.autosave is not None:
            self.autosave.hurry(study.snapshot.key)
        self._trim()

    def change(self, study: Study, snapshot: Snapshot, soon: bool) -> None:
        study.snapshot, study.changed = snapshot, time.time()
        if self.studies.get(snapshot.key) is not study:  # it was forgotten, and its pages are about to hear
            return
        if self.autosave is not None and (snapshot.touched or snapshot.is_precious):
            self.autosave.save(snapshot, study.changed, soon)
        if soon:
            self._trim()
            self._tell()

    def forget(self, key: str) -> None:
        if self.autosave is not None:
            self.autosave.forget(key)
        self.studies.pop(key, None)
        self._tell()

    def trouble(self, study: Study) -> str:
        """Why this work is not kept as the rest is."""
        return study.failure or _TOO_LARGE * (self.is_shared and study.snapshot.bytes() > _VISITOR_BYTES)

    def about_to_drop(self) -> list[Entry]:
        """The work with user data that goes when this visitor opens another network, or leaves."""
        studies = (study for study in self.studies.values() if study.warned_at is not None)
        return [Entry.of(study.snapshot, study.changed) for study in studies]

    def must_keep(self, study: Study) -> bool:
        """Whether a study stays in memory whatever the bound.

        It does while a page shows it. On one's own computer, user data also stays until it is on disk.
        """
        is_only_here = study.snapshot.has_user_data and study.saved is not study.snapshot
        return study.pages > 0 or (is_only_here and not self.is_shared)

    def drop(self, unwanted: Collection[Study]) -> None:
        """Take these studies out of memory, and withdraw the warning from all others.

        A visitor who has a page open is warned before losing user data. The study then stays until they
        open yet another network, so that they have time to export it.
        """
        warned = [study for study in self.studies.values() if study.warned_at is not None]
        for key, study in list(self.studies.items()):
            needs_warning = self.is_shared and self.listeners and study.snapshot.has_user_data
            if study not in unwanted:
                study.warned_at = None
            elif needs_warning and study.warned_at in (None, self.open_count):
                study.warned_at = self.open_count
            else:
                del self.studies[key]
                if self.autosave is not None and study.failure:
                    self.autosave.give_up(key)
        if warned != [study for study in self.studies.values() if study.warned_at is not None]:
            self._tell()

    def is_at_risk(self, study: Study) -> bool:
        """Whether the user stands to lose something by leaving."""
        snapshot, exported = study.snapshot, study.exported
        is_lasting = (self.is_shared or self.autosave is not None) and not self.trouble(study)
        if is_lasting or not (snapshot.touched and snapshot.is_precious):
            return False
        return exported is None or any(
            mine is not saved
            for mine, saved in (
                (snapshot.pins, exported.pins),
                (snapshot.references, exported.references),
                (snapshot.names.given, exported.names.given),
            )
        )

    def _saved(self, snapshot: Snapshot, failure: str) -> None:
        if (study := self.studies.get(snapshot.key)) is None:
            return
        if not failure:
            study.saved = snapshot
        if study.failure != failure:
            study.failure = failure
            self._tell()

    def _tell(self) -> None:
        for listener in list(self.listeners):
            listener()


class Stores:
    """All visitors' shelves, within a bound on memory. On one's own computer there is just one."""

    def __init__(self, is_shared: bool = False, autosave: Autosave | None = None) -> None:
        self._is_shared, self._autosave = is_shared, autosave
        self._stores: dict[str, Store] = {}

    def of(self, visitor: str = "") -> Store:
        visitor *= self._is_shared
        if visitor not in self._stores:
            self._stores[visitor] = Store(self._trim, self._autosave, self._is_shared)
        return self._stores[visitor]

    def is_at_risk(self) -> bool:
        """Whether stopping would lose work. Safe from any thread."""
        stores = list(self._stores.values())
        return any(store.is_at_risk(study) for store in stores for study in list(store.studies.values()))

    def close(self) -> None:
        if self._autosave is not None:
            self._autosave.close()

    def _trim(self) -> None:
        """Each visitor has a bound too, so that one's uploads do not push out everybody's work."""
        stores, unwanted = list(self._stores.values()), set[Study]()
        if self._is_shared:
            for store in stores:
                unwanted |= _beyond(_VISITOR_BYTES, [store], ())
        unwanted |= _beyond(_ALL_BYTES, stores, unwanted)
        for store in stores:
            store.drop(unwanted)
        if self._is_shared:
            self._stores = {key: each for key, each in self._stores.items() if each.studies or each.listeners}


def _beyond(room: int, stores: list[Store], leaving: Collection[Study]) -> set[Study]:
    """Choose the studies that have to go for the others to fit in `room`, apart from those `leaving` anyway.

    First goes what could never fit, then examples with mere settings, then own networks without user data,
    and last the work with user data. Within each kind, the oldest goes first.
    """
    studies = [(store, study) for store in stores for study in store.studies.values() if study not in leaving]
    holders = Counter(part for _, study in studies for part in study.snapshot.shareable())
    sizes = {study: study.snapshot.bytes(holders) for _, study in studies}
    free_to_go = [study for store, study in studies if not store.must_keep(study)]
    free_to_go.sort(
        key=lambda study: (
            sizes[study] <= room,
            study.snapshot.has_user_data,
            study.snapshot.is_precious,
            study.changed,
        )
    )
    # One that is too large and has to stay does not count, or it would push out all others to no avail.
    excess = sum(size for study, size in sizes.items() if size <= room or study in free_to_go) - room
    chosen = set()
    for study in free_to_go:
        if excess > 0:
            chosen.add(study)
            excess -= sizes[study]
    return chosen
