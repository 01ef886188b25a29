"""Work as workspace files in a folder, so that it outlasts a restart or a crash."""

import json
import logging
import os
import threading
import time
import zipfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import lru_cache
from itertools import count
from pathlib import Path
from typing import Any

import leidenscope as ls

from .catalogue import EXAMPLES
from .origin import Origin
from .saving import WORKSPACE_SUFFIX, work_of, workspace_of
from .work import Work

MOST_FILES, MOST_BYTES = 100, 2**30
_LARGEST = 2**30  # by `Work.bytes`; its file is far smaller
_QUIET = 1.0  # seconds to wait for the next change of a mere setting
_REST = 4  # times as long as saving took, so that a large network leaves the processor to the slider
_ABANDONED = 3600  # seconds after which a half-written file is a crash's

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Entry:
    """One line in the list of what is kept."""

    key: str
    origin: Origin
    changed: float
    names: int
    pins: int
    precious: bool
    touched: bool
    adjustments: dict[str, Any] = field(default_factory=dict)  # those that are not at their default

    @property
    def title(self) -> str:
        origin = self.origin
        shown = {
            name: Path(value).name if name == "nodes" else value for name, value in origin.options.items()
        }
        known = EXAMPLES[origin.name].parameters if origin.is_linkable else {}
        labels = {
            name: known[name].label.lower() if name in known else name.replace("_", " ") for name in shown
        }
        options = ", ".join(f"{labels[name]} {value}" for name, value in shown.items())
        return f"{origin.title}: {options}" if options else origin.title

    @staticmethod
    def of(work: Work, changed: float) -> "Entry":
        names = sum(bool(name.text) for name in work.names.given)
        origin, chosen = work.document.origin, work.document.adjustments.chosen()
        return Entry(work.key, origin, changed, names, len(work.pins), work.is_precious, work.touched, chosen)


def usual_folder() -> Path:
    import platformdirs

    named = os.environ.get("LEIDENSCOPE_AUTOSAVE")
    return Path(named) if named else platformdirs.user_data_path("leidenscope", appauthor=False) / "autosave"


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


@lru_cache(2 * MOST_FILES)
def _entry_in(path: Path, stamp: tuple[int, int] | None) -> Entry | None:
    """None for a file that is damaged or not ours. Reads no more than the manifest, once for each stamp."""
    try:
        with zipfile.ZipFile(path) as archive:
            kept = json.loads(archive.read("leidenscope.json"))["view"]["autosave"]
        return Entry(**kept | {"key": path.stem, "origin": Origin(**kept["origin"])})
    except Exception:
        _log.warning("Passed over %s, which cannot be read as autosaved work.", path)
        return None


class Autosave:
    """Saves on a thread of its own. `report` hears of each attempt, with the reason if it failed."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.report: Callable[[Work, str], None] = lambda work, failure: None
        self._due: dict[str, tuple[float, Work, float]] = {}  # when to save, what, and when it changed
        self._stamps: dict[str, tuple[int, int] | None] = {}  # of the files as we last read or wrote them
        self._rest, self._closed = _QUIET, False
        self._changed, self._writing = threading.Condition(), threading.Lock()
        self._thread = threading.Thread(target=self._run, name="autosave", daemon=True)
        self._thread.start()

    def entries(self) -> list[Entry]:
        paths = self.folder.glob(f"*{WORKSPACE_SUFFIX}")
        return [entry for path in paths if (entry := _entry_in(path, _stamp(path)))]

    def read(self, entry: Entry) -> Work:
        with self._changed:
            if entry.key in self._due:
                return self._due[entry.key][1]
        with self._writing:
            stamp = _stamp(self._path(entry.key))
            work = work_of(ls.Workspace.open(self._path(entry.key)), entry.origin)
            self._stamps[entry.key] = stamp
        return replace(work, key=entry.key, touched=entry.touched)

    def save(self, work: Work, changed: float, soon: bool) -> None:
        """`soon` is for what an address does not hold, such as a name."""
        with self._changed:
            due = time.monotonic() + (0 if soon else self._rest)
            self._due[work.key] = (min(due, self._due.get(work.key, (due,))[0]), work, changed)
            self._changed.notify()

    def hurry(self, key: str) -> None:
        with self._changed:
            if key in self._due:
                self.save(*self._due[key][1:], soon=True)

    def forget(self, key: str) -> None:
        with self._writing, self._changed:
            self._due.pop(key, None)
            try:
                self._path(key).unlink(missing_ok=True)
            except OSError as error:
                raise ls.InputError(f"Cannot remove it from {self.folder}: {error.strerror}.") from error

    def close(self) -> None:
        """Returns once all is saved."""
        with self._changed:
            self._closed = True
            self._changed.notify()
        self._thread.join()

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}{WORKSPACE_SUFFIX}"

    def _run(self) -> None:
        while (key := self._next_due()) is not None:
            with self._writing:
                with self._changed:
                    _, work, changed = self._due.pop(key, (0, None, 0))
                if work is not None:
                    started = time.monotonic()
                    self.report(work, self._attempt(work, changed))
                    self._rest = max(_QUIET, _REST * (time.monotonic() - started))

    def _next_due(self) -> str | None:
        with self._changed:
            while True:
                due, key = min(((due, key) for key, (due, *_) in self._due.items()), default=(0, None))
                if self._closed or (key is not None and due <= time.monotonic()):
                    return key
                self._changed.wait(None if key is None else due - time.monotonic())

    def _attempt(self, work: Work, changed: float) -> str:
        if work.bytes() > _LARGEST:
            return "This network is too large to save after every change."
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._write(work, changed)
            self._prune(work.key)
        except OSError as error:
            return f"Cannot write in {self.folder}: {error.strerror}."
        except ls.InputError as error:
            return str(error)
        except Exception:
            _log.exception("Autosave failed")
            return "Saving failed. The server's log has the details."
        return ""

    def _write(self, work: Work, changed: float) -> None:
        path = self._path(work.key)
        if _stamp(path) not in (None, self._stamps.get(work.key)):
            # Another running copy of the program wrote it, or we could not read it. It stays, beside ours.
            spares = (self._path(f"{work.key}-{copy}") for copy in count(2))
            path.rename(next(spare for spare in spares if not spare.exists()))
        workspace_of(work, autosave=asdict(Entry.of(work, changed))).save(path)
        self._stamps[work.key] = _stamp(path)

    def _prune(self, spared: str) -> None:
        """The oldest go first, and before them all that hold no more than an example's settings."""
        entries = sorted(self.entries(), key=lambda entry: (entry.precious, entry.changed))
        sizes = {entry.key: (_stamp(self._path(entry.key)) or (0, 0))[1] for entry in entries}
        for entry in entries:
            if entry.key != spared and (len(sizes) > MOST_FILES or sum(sizes.values()) > MOST_BYTES):
                self._path(entry.key).unlink(missing_ok=True)
                del sizes[entry.key]
        for draft in self.folder.glob(".*.part"):
            with suppress(OSError):
                if draft.stat().st_mtime < time.time() - _ABANDONED:
                    draft.unlink()
