"""The list of kept work: what each line says, and how that is read from the files in a folder."""

import json
import logging
import zipfile
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..state.examples import EXAMPLES
from ..state.origin import Origin
from ..state.snapshot import Snapshot
from .workspaces import WORKSPACE_SUFFIX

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
    has_user_data: bool = False  # see `Snapshot.has_user_data`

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
    def of(snapshot: Snapshot, changed: float) -> "Entry":
        names = sum(bool(name.text) for name in snapshot.names.given)
        origin, chosen = snapshot.dataset.origin, snapshot.dataset.adjustments.chosen()
        counts = (names, len(snapshot.pins))
        return Entry(
            snapshot.key,
            origin,
            changed,
            *counts,
            snapshot.is_precious,
            snapshot.touched,
            chosen,
            snapshot.has_user_data,
        )

    def for_view(self) -> dict[str, Any]:
        """What to add to a workspace's view, so that the entry can be read from its manifest."""
        kept = asdict(self)
        # Earlier releases may share the folder, and pass over a file with more fields under "autosave".
        return {"has_user_data": kept.pop("has_user_data"), "autosave": kept}


class Stamp(NamedTuple):
    """Tells one version of a file from another. Renaming the file does not change it."""

    modified: int
    size: int
    inode: int


def stamp_of(path: Path) -> Stamp | None:
    """Return None if there is no such file, and raise `OSError` if that cannot be told."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return Stamp(status.st_mtime_ns, status.st_size, status.st_ino)


class SavedFile(NamedTuple):
    """A file in the autosave folder. `entry` is None while it cannot be read, and `stamp` may be too."""

    stamp: Stamp | None
    entry: Entry | None


class FolderIndex:
    """Lists the autosaved files in a folder. It is safe to use from any thread.

    Each version of a file is read once. A file that could not be read is tried again every time, because
    the cause may pass, as when a virus scanner holds the file or a network drive is away.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files: dict[str, SavedFile] = {}

    def files(self) -> dict[str, SavedFile]:
        """Return the files by key. If the folder cannot be listed, return them as they were last seen."""
        with suppress(OSError):
            paths = [path for path in self._folder.iterdir() if path.suffix == WORKSPACE_SUFFIX]
            self._files = {path.stem: self._look_at(path) for path in paths}
        return self._files

    def _look_at(self, path: Path) -> SavedFile:
        known, stamp = self._files.get(path.stem), None
        try:
            stamp = stamp_of(path)
            if known is not None and known.entry is not None and known.stamp == stamp:
                return known
            return SavedFile(stamp, _entry_in(path))
        except Exception:
            if known != SavedFile(stamp, None):
                _log.warning("Passed over %s, which cannot be read as autosaved work at the moment.", path)
            return SavedFile(stamp, None)


def _entry_in(path: Path) -> Entry:
    """Read a file's entry from its manifest, without loading the network."""
    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("leidenscope.json"))
    view = manifest["view"]
    kept = view["autosave"]
    # Releases up to 0.2.0 did not record this, nor whether a reference was loaded or is a node column.
    has_reference = kept["precious"] and (view.get("references") or manifest.get("reference"))
    is_exact = any(result.get("stage") == "exact" for result in view.get("results", {}).values())
    has_user_data = view.get(
        "has_user_data", bool(kept["names"] or kept["pins"] or has_reference or is_exact)
    )
    return Entry(
        **kept | {"key": path.stem, "origin": Origin(**kept["origin"]), "has_user_data": has_user_data}
    )
