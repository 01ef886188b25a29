"""Saving studies as workspace files in a folder, so that they outlast a restart or a crash.

Each study has one file, named after its key. Several running copies of the program may share the folder.
When one finds that another has saved names, pins or rules that it lacks, it renames that file to KEY-2 rather
than overwrite it. The other removes the renamed file with its next save, so each leaves at most one copy.
"""

import logging
import math
import os
import re
import secrets
import threading
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import leidenscope as ls
from leidenscope.io.workspace import peek_at_network, peek_at_nodes
from leidenscope.option_kinds import with_tuples

from ..state.earlier_values import EarlierValues
from ..state.snapshot import Snapshot
from .entries import FileVersion, FolderIndex, StudyEntry, file_version
from .workspaces import WORKSPACE_SUFFIX, snapshot_of, workspace_of

MAX_FILES, MAX_BYTES = 100, 2**30  # of the work without user data; the rest is never removed
_MAX_SNAPSHOT_BYTES = 2**30  # by `Snapshot.estimate_bytes`; its file is far smaller
# A change that is not urgent waits for further ones: for this many seconds, or for this many times as long
# as the last save took. A large network then leaves the processor to the slider.
_MIN_DELAY, _DELAY_FACTOR = 1.0, 4
_FIRST_RETRY, _LAST_RETRY = 1.0, 30.0  # seconds after a failed save; the wait doubles in between
_MAX_DRAFT_AGE = 3600  # seconds after which a half-written file must have been left by a crash
_COPY_NUMBERS = re.compile(r"(-\d{1,6})+$")  # at the end of a key; a digest is longer
_TOO_LARGE = "This network is too large to save after every change."

_log = logging.getLogger(__name__)


class _Pending(NamedTuple):
    """Work that waits to be saved."""

    due: float  # by `time.monotonic`
    snapshot: Snapshot
    changed_at: float  # by `time.time`
    retry_after: float  # seconds, should the attempt fail


class NetworkReader(NamedTuple):
    """Gets the node ids or the network of some work, without the rest of it. Both may run on any thread."""

    ids: Callable[[], pd.Index]
    network: Callable[[], ls.Network]

    @staticmethod
    def of(snapshot: Snapshot) -> "NetworkReader":
        network = snapshot.dataset.network
        return NetworkReader(lambda: network.internals.nodes.index, lambda: network)


def default_folder() -> Path:
    """Return the folder that LEIDENSCOPE_AUTOSAVE names, or else one in the system's place for user data."""
    import platformdirs

    named = os.environ.get("LEIDENSCOPE_AUTOSAVE")
    return Path(named) if named else platformdirs.user_data_path("leidenscope", appauthor=False) / "autosave"


class Autosave:
    """Saves snapshots on a thread of its own, and tries again until it succeeds.

    Attributes:
        folder: Where the files are.
        on_attempt: Called on that thread after each attempt, with the snapshot and the reason why it could
            not be saved. After a success, the reason is an empty string.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.on_attempt: Callable[[Snapshot, str], None] = lambda snapshot, error: None
        self._index = FolderIndex(folder)
        self._pending: dict[str, _Pending] = {}
        self._versions: dict[str, FileVersion | None] = {}  # of the files as we last read or wrote them
        self._delay, self._is_closed = _MIN_DELAY, False
        self._pending_lock = threading.Condition()  # which also wakes the thread when there is more to do
        self._files_lock = threading.Lock()  # to hold both, take this one first
        self._thread = threading.Thread(target=self._run, name="autosave", daemon=True)
        self._thread.start()

    def entries(self) -> list[StudyEntry]:
        """List the work that is saved or waits to be."""
        with self._pending_lock:
            pending = {
                key: StudyEntry.of(each.snapshot, each.changed_at) for key, each in self._pending.items()
            }
        saved = {key: file.entry for key, file in self._index.files().items() if file.entry}
        return list((saved | pending).values())

    def unreadable(self) -> set[str]:
        """Return the keys of the files that cannot be read at the moment."""
        return {key for key, file in self._index.files().items() if file.entry is None}

    def is_overfull(self) -> bool:
        """Whether the work with user data, which is never removed, exceeds the limits by itself."""
        return _exceed_limits([size for entry, size in self._readable_files() if entry.has_user_data])

    def read(self, entry: StudyEntry) -> Snapshot:
        """Load the work of an entry from its file, or return the newer snapshot that waits to be saved."""
        with self._pending_lock:
            if entry.key in self._pending:
                return self._pending[entry.key].snapshot
        with self._files_lock:
            # If reading fails, the page goes on without what the file holds, and must not overwrite it.
            self.mark_unread(entry.key)
            try:
                version = file_version(self._path(entry.key))
            except OSError as error:
                raise ls.InputError(f"Cannot read in {self.folder}: {error.strerror}.") from error
            workspace = ls.Workspace.open(self._path(entry.key))
            snapshot = snapshot_of(workspace, entry.origin)
            self._versions[entry.key] = version
        return replace(
            snapshot,
            key=entry.key,
            is_modified=entry.is_modified,
            version=entry.version,
            earlier_values=_earlier_values(workspace),
        )

    def reader_for(self, key: str) -> NetworkReader:
        """Return a reader for the network of the work that is saved under this key, or waits to be."""
        with self._pending_lock:
            if key in self._pending:
                return NetworkReader.of(self._pending[key].snapshot)
        path = self._path(key)
        return NetworkReader(lambda: peek_at_nodes(path).index, lambda: peek_at_network(path))

    def mark_unread(self, key: str) -> None:
        """Note that the next work under this key does not come from its file, which may hold more.

        The next save then treats that file like one from another copy of the program.
        """
        self._versions.pop(key, None)

    def save(self, snapshot: Snapshot, changed_at: float, urgent: bool) -> None:
        """Schedule a snapshot to be saved: at once if it is `urgent`, and otherwise after a short delay.

        It takes the place of any earlier snapshot of the same study that still waits, and is due no later.
        """
        with self._pending_lock:
            due = time.monotonic() + (0 if urgent else self._delay)
            if (earlier := self._pending.get(snapshot.key)) is not None:
                due = min(due, earlier.due)
            self._pending[snapshot.key] = _Pending(due, snapshot, changed_at, _FIRST_RETRY)
            self._pending_lock.notify()

    def make_urgent(self, key: str) -> None:
        """If this work waits to be saved, end its delay."""
        with self._pending_lock:
            if (pending := self._pending.get(key)) is not None:
                self.save(pending.snapshot, pending.changed_at, urgent=True)

    def give_up(self, key: str) -> None:
        """Stop trying to save this work, which frees its memory."""
        with self._pending_lock:
            self._pending.pop(key, None)

    def forget(self, key: str) -> None:
        """Remove the file of this work, and do not save what still waits of it."""
        with self._files_lock, self._pending_lock:
            self._pending.pop(key, None)
            self._versions.pop(key, None)
            try:
                self._path(key).unlink(missing_ok=True)
            except OSError as error:
                raise ls.InputError(f"Cannot remove it from {self.folder}: {error.strerror}.") from error

    def close(self) -> None:
        """Make a last attempt to save all that waits, and return when that is done."""
        with self._pending_lock:
            self._is_closed = True
            self._pending_lock.notify()
        self._thread.join()

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}{WORKSPACE_SUFFIX}"

    def _readable_files(self) -> list[tuple[StudyEntry, int]]:
        """Return the entry and the size of each file that can be read."""
        return [(entry, version.size) for version, entry in self._index.files().values() if version and entry]

    # When to save.

    def _run(self) -> None:
        while (key := self._wait_for_next()) is not None:
            with self._files_lock:
                self._save_pending(key)

    def _wait_for_next(self) -> str | None:
        """Wait until some work is due, and return its key. After `close` all is due, and None ends it."""
        with self._pending_lock:
            while True:
                due, key = min(((each.due, key) for key, each in self._pending.items()), default=(0, None))
                if self._is_closed or (key is not None and due <= time.monotonic()):
                    return key
                self._pending_lock.wait(None if key is None else due - time.monotonic())

    def _save_pending(self, key: str) -> None:
        """Make one attempt. The work stays pending meanwhile, so that it is listed all the time."""
        with self._pending_lock:
            if key not in self._pending:
                return
            # A change that comes during the attempt then waits for its own time.
            pending = self._pending[key] = self._pending[key]._replace(due=math.inf)
            is_last_attempt = self._is_closed
        started = time.monotonic()
        is_too_large = pending.snapshot.estimate_bytes() > _MAX_SNAPSHOT_BYTES
        error = _TOO_LARGE if is_too_large else self._try_saving(pending.snapshot, pending.changed_at)
        self._delay = max(_MIN_DELAY, _DELAY_FACTOR * (time.monotonic() - started))
        with self._pending_lock:
            if self._pending.get(key) is pending:
                del self._pending[key]
                if error and not is_too_large and not is_last_attempt:
                    self._pending[key] = pending._replace(
                        due=time.monotonic() + pending.retry_after,
                        retry_after=min(2 * pending.retry_after, _LAST_RETRY),
                    )
        self.on_attempt(pending.snapshot, error)

    def _try_saving(self, snapshot: Snapshot, changed_at: float) -> str:
        """Save a snapshot. Return why that failed, or an empty string."""
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._write(snapshot, changed_at)
        except OSError as error:
            return f"Cannot write in {self.folder}: {error.strerror}."
        except ls.InputError as error:
            return str(error)
        except Exception:
            _log.exception("Autosave failed")
            return "Saving failed. The server's log has the details."
        with suppress(OSError):  # the work is saved, and the next save tidies up again
            self._prune(snapshot.key)
            self._remove_abandoned_drafts()
        return ""

    # What happens to the files.

    def _write(self, snapshot: Snapshot, changed_at: float) -> None:
        """Write a draft, and then rename it to the study's file, so that a crash leaves no half of a file."""
        path, last_seen = self._path(snapshot.key), self._versions.get(snapshot.key)
        # The slow part comes first, which leaves another copy of the program little time to get in between.
        draft = self.folder / f".{secrets.token_hex(8)}.part"
        try:
            entry = StudyEntry.of(snapshot, changed_at)
            workspace_of(snapshot, **entry.to_view(), earlier_values=snapshot.earlier_values).save(draft)
            written, on_disk = file_version(draft), file_version(path)
            is_foreign = on_disk not in (None, last_seen)
            # A file that changes again while it is being compared is set aside too.
            if is_foreign and (_has_other_user_data(path, snapshot) or file_version(path) != on_disk):
                copies = (self._path(f"{snapshot.key}-{number}") for number in count(2))
                path.rename(next(copy for copy in copies if not copy.exists()))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        self._versions[snapshot.key] = written
        if last_seen not in (None, on_disk):
            self._remove_renamed(snapshot.key, last_seen)

    def _remove_renamed(self, key: str, version: FileVersion | None) -> None:
        """Remove our previous version of this work, if another copy of the program has renamed it."""
        for copy in self.folder.glob(f"{key}-*{WORKSPACE_SUFFIX}"):
            with suppress(OSError):
                if file_version(copy) == version:
                    copy.unlink()

    def _prune(self, spared_key: str) -> None:
        """Keep the work without user data within the limits. Other work neither counts nor is removed.

        Older copies of a network go first, then examples, and then the oldest of the user's own networks.
        """
        files = self._readable_files()
        entries = sorted((entry for entry, _ in files), key=lambda entry: entry.changed_at)
        latest_copies = {_COPY_NUMBERS.sub("", entry.key): entry.key for entry in entries}.values()
        sizes = {entry.key: size for entry, size in files if not entry.has_user_data}
        for entry in sorted(
            entries, key=lambda entry: (entry.key in latest_copies, entry.has_user_data_or_network)
        ):
            if entry.key in sizes and entry.key != spared_key and _exceed_limits(sizes.values()):
                self._path(entry.key).unlink(missing_ok=True)
                del sizes[entry.key]

    def _remove_abandoned_drafts(self) -> None:
        for draft in self.folder.glob(".*.part"):
            with suppress(OSError):
                if draft.stat().st_mtime < time.time() - _MAX_DRAFT_AGE:
                    draft.unlink()


def _earlier_values(workspace: ls.Workspace) -> EarlierValues:
    """Return the lists that options had before. Only Back needs them, so unreadable ones are left out."""
    with suppress(TypeError, ValueError):
        stored = with_tuples(workspace.view.get("earlier_values", []))
        return tuple((str(option), value) for option, value in stored if isinstance(value, tuple))
    return ()


def _exceed_limits(file_sizes: Collection[int]) -> bool:
    return len(file_sizes) > MAX_FILES or sum(file_sizes) > MAX_BYTES


def _has_other_user_data(path: Path, snapshot: Snapshot) -> bool:
    """Whether the file has user data that `snapshot` lacks. One that cannot be read might."""
    try:
        return not snapshot.includes(snapshot_of(ls.Workspace.open(path), snapshot.dataset.origin))
    except ls.InputError:
        return True
