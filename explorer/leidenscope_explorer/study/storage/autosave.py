"""Work as workspace files in a folder, so that it outlasts a restart or a crash.

Each study has one file, named after its key. Several running copies of the program may share the folder.
When one finds that another has saved names or pins that it lacks, it renames that file to KEY-2 rather than
overwrite it. The other removes the renamed file with its next save, so each leaves at most one such copy.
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

import leidenscope as ls

from ..state.snapshot import Snapshot
from .entries import Entry, FolderIndex, Stamp, stamp_of
from .workspaces import WORKSPACE_SUFFIX, snapshot_of, workspace_of

MOST_FILES, MOST_BYTES = 100, 2**30  # of the work without user data; the rest is never removed
_LARGEST = 2**30  # by `Snapshot.bytes`; its file is far smaller
_QUIET = 1.0  # seconds to wait for the next change of a mere setting
_REST = 4  # times as long as saving took, so that a large network leaves the processor to the slider
_FIRST_RETRY, _LAST_RETRY = 1.0, 30.0  # seconds after a failed save; the wait doubles in between
_ABANDONED = 3600  # seconds after which a half-written file is a crash's
_COPY_NUMBERS = re.compile(r"(-\d{1,6})+$")  # at the end of a key; a digest is longer
_TOO_LARGE = "This network is too large to save after every change."

_log = logging.getLogger(__name__)


class _Pending(NamedTuple):
    """Work that waits to be saved."""

    due: float  # by the monotonic clock
    snapshot: Snapshot
    changed: float  # the time of day
    retry_after: float  # seconds, should the attempt fail


def usual_folder() -> Path:
    import platformdirs

    named = os.environ.get("LEIDENSCOPE_AUTOSAVE")
    return Path(named) if named else platformdirs.user_data_path("leidenscope", appauthor=False) / "autosave"


class Autosave:
    """Saves on a thread of its own, and tries again until it succeeds.

    `report` hears of each attempt, with the reason if it failed.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.report: Callable[[Snapshot, str], None] = lambda snapshot, failure: None
        self._index = FolderIndex(folder)
        self._pending: dict[str, _Pending] = {}
        self._stamps: dict[str, Stamp | None] = {}  # of the files as we last read or wrote them
        self._rest, self._closed = _QUIET, False
        self._changed, self._writing = threading.Condition(), threading.Lock()
        self._thread = threading.Thread(target=self._run, name="autosave", daemon=True)
        self._thread.start()

    def entries(self) -> list[Entry]:
        """List the work that is saved or waits to be."""
        with self._changed:
            pending = {key: Entry.of(each.snapshot, each.changed) for key, each in self._pending.items()}
        saved = {key: file.entry for key, file in self._index.files().items() if file.entry}
        return list((saved | pending).values())

    def unreadable(self) -> set[str]:
        """The keys of the files that cannot be read at the moment."""
        return {key for key, file in self._index.files().items() if file.entry is None}

    def is_overfull(self) -> bool:
        """Whether the work that is never removed exceeds the limits by itself."""
        files = self._index.files().values()
        return _exceed_limits(
            [stamp.size for stamp, entry in files if stamp and entry and entry.has_user_data]
        )

    def read(self, entry: Entry) -> Snapshot:
        with self._changed:
            if entry.key in self._pending:
                return self._pending[entry.key].snapshot
        with self._writing:
            # If reading fails, the page goes on without what the file holds, and must not overwrite it.
            self._stamps.pop(entry.key, None)
            try:
                stamp = stamp_of(self._path(entry.key))
            except OSError as error:
                raise ls.InputError(f"Cannot read in {self.folder}: {error.strerror}.") from error
            snapshot = snapshot_of(ls.Workspace.open(self._path(entry.key)), entry.origin)
            self._stamps[entry.key] = stamp
        return replace(snapshot, key=entry.key, touched=entry.touched)

    def start_afresh(self, key: str) -> None:
        """Note that the next work under this key does not come from its file, if there is one."""
        self._stamps.pop(key, None)

    def save(self, snapshot: Snapshot, changed: float, soon: bool) -> None:
        """`soon` is for what an address does not hold, such as a name."""
        with self._changed:
            due = time.monotonic() + (0 if soon else self._rest)
            if (earlier := self._pending.get(snapshot.key)) is not None:
                due = min(due, earlier.due)
            self._pending[snapshot.key] = _Pending(due, snapshot, changed, _FIRST_RETRY)
            self._changed.notify()

    def hurry(self, key: str) -> None:
        with self._changed:
            if (pending := self._pending.get(key)) is not None:
                self.save(pending.snapshot, pending.changed, soon=True)

    def give_up(self, key: str) -> None:
        """Stop trying to save this work, which frees its memory."""
        with self._changed:
            self._pending.pop(key, None)

    def forget(self, key: str) -> None:
        with self._writing, self._changed:
            self._pending.pop(key, None)
            self._stamps.pop(key, None)
            try:
                self._path(key).unlink(missing_ok=True)
            except OSError as error:
                raise ls.InputError(f"Cannot remove it from {self.folder}: {error.strerror}.") from error

    def close(self) -> None:
        """Returns once all that waits has had a last attempt."""
        with self._changed:
            self._closed = True
            self._changed.notify()
        self._thread.join()

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}{WORKSPACE_SUFFIX}"

    # When to save.

    def _run(self) -> None:
        while (key := self._next_due()) is not None:
            with self._writing:
                self._save_pending(key)

    def _next_due(self) -> str | None:
        with self._changed:
            while True:
                due, key = min(((each.due, key) for key, each in self._pending.items()), default=(0, None))
                if self._closed or (key is not None and due <= time.monotonic()):
                    return key
                self._changed.wait(None if key is None else due - time.monotonic())

    def _save_pending(self, key: str) -> None:
        """Make one attempt. The work stays pending meanwhile, so that it is listed all the time."""
        with self._changed:
            if key not in self._pending:
                return
            # A change that comes during the attempt then waits for its own time.
            pending = self._pending[key] = self._pending[key]._replace(due=math.inf)
            is_last_attempt = self._closed
        started = time.monotonic()
        is_too_large = pending.snapshot.bytes() > _LARGEST
        failure = _TOO_LARGE if is_too_large else self._attempt(pending.snapshot, pending.changed)
        self._rest = max(_QUIET, _REST * (time.monotonic() - started))
        with self._changed:
            if self._pending.get(key) is pending:
                del self._pending[key]
                if failure and not is_too_large and not is_last_attempt:
                    self._pending[key] = pending._replace(
                        due=time.monotonic() + pending.retry_after,
                        retry_after=min(2 * pending.retry_after, _LAST_RETRY),
                    )
        self.report(pending.snapshot, failure)

    def _attempt(self, snapshot: Snapshot, changed: float) -> str:
        """Return why the work could not be saved, or an empty string."""
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._write(snapshot, changed)
        except OSError as error:
            return f"Cannot write in {self.folder}: {error.strerror}."
        except ls.InputError as error:
            return str(error)
        except Exception:
            _log.exception("Autosave failed")
            return "Saving failed. The server's log has the details."
        with suppress(OSError):  # the work is saved, and the next save tidies up again
            self._prune(snapshot.key)
        return ""

    # What happens to the files.

    def _write(self, snapshot: Snapshot, changed: float) -> None:
        path, previous = self._path(snapshot.key), self._stamps.get(snapshot.key)
        # The slow part comes first, which leaves another copy of the program little time to get in between.
        draft = self.folder / f".{secrets.token_hex(8)}.part"
        try:
            workspace_of(snapshot, **Entry.of(snapshot, changed).for_view()).save(draft)
            written, found = stamp_of(draft), stamp_of(path)
            if found not in (None, previous) and (_adds_to(snapshot, path) or stamp_of(path) != found):
                copies = (self._path(f"{snapshot.key}-{number}") for number in count(2))
                path.rename(next(copy for copy in copies if not copy.exists()))
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
        self._stamps[snapshot.key] = written
        if previous not in (None, found):
            self._remove_renamed(snapshot.key, previous)

    def _remove_renamed(self, key: str, previous: Stamp | None) -> None:
        """Remove our previous version of this work, if another copy of the program has renamed it."""
        for copy in self.folder.glob(f"{key}-*{WORKSPACE_SUFFIX}"):
            with suppress(OSError):
                if stamp_of(copy) == previous:
                    copy.unlink()

    def _prune(self, spared: str) -> None:
        """Keep the work without user data within the limits. Other work neither counts nor is removed.

        Older copies of a network go first, then examples, and then the oldest of the user's own networks.
        """
        files = self._index.files().values()
        found = [(entry, stamp.size) for stamp, entry in files if stamp and entry]
        entries = sorted((entry for entry, _ in found), key=lambda entry: entry.changed)
        latest = {_COPY_NUMBERS.sub("", entry.key): entry.key for entry in entries}.values()
        sizes = {entry.key: size for entry, size in found if not entry.has_user_data}
        for entry in sorted(entries, key=lambda entry: (entry.key in latest, entry.precious)):
            if entry.key in sizes and entry.key != spared and _exceed_limits(sizes.values()):
                self._path(entry.key).unlink(missing_ok=True)
                del sizes[entry.key]
        for draft in self.folder.glob(".*.part"):
            with suppress(OSError):
                if draft.stat().st_mtime < time.time() - _ABANDONED:
                    draft.unlink()


def _exceed_limits(file_sizes: Collection[int]) -> bool:
    return len(file_sizes) > MOST_FILES or sum(file_sizes) > MOST_BYTES


def _adds_to(snapshot: Snapshot, path: Path) -> bool:
    """Whether the file has user data that `snapshot` lacks. One that cannot be read might."""
    try:
        return not snapshot.includes(snapshot_of(ls.Workspace.open(path), snapshot.dataset.origin))
    except ls.InputError:
        return True
