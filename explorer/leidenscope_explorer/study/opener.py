"""Turning a page to another network: an example, a file, kept work, or whatever an address names.

The `Opener` decides which snapshot is meant, and loads it on another thread. The controller then shows it.
"""

from collections.abc import Callable, Mapping
from typing import Any, Protocol

import leidenscope as ls
from leidenscope.errors import counted

from .state.dataset import example_key
from .state.groups import ADJUSTMENTS, DETAILS
from .state.origin import NetworkOrigin
from .state.page_state import State
from .state.search_options import settings_of
from .state.setup import checked_setup
from .state.snapshot import Snapshot
from .storage.address import ParsedAddress, read_query
from .storage.entries import StudyEntry
from .storage.loading import FIRST_EXAMPLE, load_snapshot
from .storage.store import Loader, Store
from .wording import explain
from .worker import TaskRunner

_NOT_KEPT_HERE = (
    "This is not the network that the link names, which is not kept here. "
    "Open its file, or ask the link's sender for the workspace."
)

Changes = Mapping[str, Any]  # new values for fields of the state, by name


class ShowSnapshot(Protocol):
    """The controller's function that puts a loaded snapshot on the page."""

    def __call__(
        self, snapshot: Snapshot, changes: Changes | None = None, from_defaults: bool = False
    ) -> None: ...


class Opener:
    """Opens networks for one page. If one cannot be opened, the page says why and keeps the one on show.

    Attributes:
        start: What the command line named. Without it, a page opens on the visitor's latest work.
    """

    def __init__(
        self, state: State, store: Store, runner: TaskRunner, start: Snapshot | None, show: ShowSnapshot
    ) -> None:
        self.start = start
        self._state, self._store, self._runner, self._show = state, store, runner, show

    def open_first(self, query: Mapping[str, str]) -> None:
        """Show what the address of a new page names. This blocks, because a page needs a network."""
        try:
            address = read_query(query)
            load = self._loader_for_address(address)
            self._show_as_addressed(load(), address)
        except ls.InputError as error:
            self._show(self.load_fallback())
            self._state.outcome.message = explain(error)

    def go_to(self, query: Mapping[str, str]) -> None:
        """Show what another address names, as after Back or Forward."""
        try:
            address = read_query(query)
            self._load_then_show(
                "Opening",
                self._loader_for_address(address),
                lambda snapshot: self._show_as_addressed(snapshot, address),
                None if address is None else address.changes,
                from_defaults=True,
            )
        except ls.InputError as error:
            self._runner.cancel()
            self._state.update(message=explain(error), activity="")

    def resume(self, key: str, changes: Changes | None = None) -> None:
        """Show the work that the store keeps under this key, with `changes` to its setup."""
        load = self._store.loader_for(key)
        if load is None:
            raise ls.InputError("That work is no longer kept. Open its file again.")
        self._load_then_show("Opening", load, lambda snapshot: self._show(snapshot, changes), changes)

    def open_example(
        self, origin: NetworkOrigin, changes: Changes | None = None, from_defaults: bool = False
    ) -> None:
        """Show an example, together with the visitor's earlier work on it.

        `changes` apply to the setup that it was left with, or with `from_defaults` to its initial setup.
        """
        self._load_then_show(
            f"Loading {origin.title}",
            self._loader_for_example(origin),
            lambda snapshot: self._show(snapshot, changes, from_defaults),
        )

    def open(self, snapshot: Snapshot, as_saved: bool = False) -> None:
        """Show a file that has just been read.

        If the same file was opened before, its work comes back. If only its name is the same, it counts as
        an edited version, and takes over what still applies. A workspace is opened `as_saved`: it becomes a
        separate study, and takes over nothing.
        """
        if as_saved:
            snapshot = self._store.assign_unused_key(snapshot)
        title = snapshot.dataset.origin.title
        earlier = next((entry for entry in self._store.entries() if entry.origin.title == title), None)
        if self._store.loader_for(snapshot.key) is not None:
            self.resume(snapshot.key, snapshot.dataset.adjustments._asdict())
        elif not as_saved and earlier and (load_earlier := self._store.loader_for(earlier.key)):
            self._load_then_show(
                "Opening",
                lambda: snapshot.migrate_from(load_earlier),
                lambda migrated: self._show_edited_file(migrated, earlier),
            )
        else:
            self._runner.cancel()
            self._show(snapshot)

    def load_fallback(self) -> Snapshot:
        """Load what a page shows when it has nothing else: `start`, or else the first example.

        The visitor's work on that network comes with it, unless its autosaved file is damaged.
        """
        fallback = self.start or load_snapshot(FIRST_EXAMPLE)
        try:
            load = self._store.loader_for(fallback.key)
            return fallback if load is None else load()
        except ls.InputError:
            return fallback

    def _loader_for_example(self, origin: NetworkOrigin) -> Loader:
        return self._store.loader_for(example_key(origin)) or (lambda: load_snapshot(origin))

    def _loader_for_address(self, address: ParsedAddress | None) -> Loader:
        """Return a function that loads what an address names. None is an address that names no network."""
        if address is not None and address.origin is not None:
            return self._loader_for_example(address.origin)
        start_key = None if self.start is None else self.start.key
        key: str | None
        if address is not None:
            key = address.key
        elif start_key is not None:
            key = start_key
        else:
            key = next((entry.key for entry in self._store.entries()), None)  # the latest work
        if key is not None and (load := self._store.loader_for(key)):
            return load
        if address is not None and address.key != start_key:
            raise ls.InputError(_NOT_KEPT_HERE)
        return self.load_fallback

    def _load_then_show(
        self,
        activity: str,
        load: Loader,
        show: Callable[[Snapshot], None],
        changes: Changes | None = None,
        from_defaults: bool = False,
    ) -> None:
        """Call `load` on another thread while the page says `activity`, and pass the snapshot to `show`.

        If `changes` adjust the network, the adjusted one is built on that thread too, so that `show` finds
        it in the cache. That cache is weak, so the job returns it to keep it alive until then.
        """

        def job(_: object) -> tuple[Snapshot, Snapshot]:
            snapshot = load()
            if changes is None:
                return snapshot, snapshot
            adjusted, _failure = try_adjusting(snapshot, changes, from_defaults)
            return snapshot, adjusted

        self._state.outcome.activity = activity
        self._runner.submit(job, lambda loaded: show(loaded[0]))

    def _show_edited_file(self, migrated: Snapshot, earlier: StudyEntry) -> None:
        """Show the new version of a file. Pins stay with the earlier version, so say where they are."""
        self._show(migrated)
        if earlier.n_pins:
            pins = counted(earlier.n_pins, "pin")
            self._state.outcome.message = (
                f"The file's earlier version stays listed under Network, with its {pins}."
            )

    def _show_as_addressed(self, snapshot: Snapshot, address: ParsedAddress | None) -> None:
        """Show a snapshot with the settings of an address, and with the defaults for those it leaves out."""
        if address is None:
            self._show(snapshot)
            return
        adjusted, _failure = try_adjusting(snapshot, address.changes, from_defaults=True)
        changes = address.changes_to(adjusted)
        # Unchanged settings mean a reload, which also brings back the details that no address holds.
        is_reload = settings_of(checked_setup(adjusted.dataset, changes)) == settings_of(snapshot.setup)
        details = {name: snapshot.setup[name] for name in DETAILS} if is_reload else {}
        self._show(snapshot, details | changes, from_defaults=True)
        if missing := address.describe_missing(changes):
            self._state.outcome.message = missing


def try_adjusting(snapshot: Snapshot, changes: Changes, from_defaults: bool) -> tuple[Snapshot, str]:
    """Apply those of `changes` that are adjustments. With `from_defaults`, reset the other adjustments.

    Return the adjusted snapshot and an empty string, or on failure the unchanged snapshot and the reason.
    """
    dataset = snapshot.dataset
    base = dataset.default_adjustments if from_defaults else dataset.adjustments
    wanted = base._replace(**{name: changes[name] for name in ADJUSTMENTS if name in changes})
    try:
        return snapshot.adjusted(wanted), ""
    except ls.InputError as error:
        return snapshot, explain(error)
