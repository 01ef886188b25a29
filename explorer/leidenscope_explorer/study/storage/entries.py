"""The list of kept studies: what each line says, and how that is read from the autosave folder."""

import json
import logging
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..state.examples import EXAMPLES
from ..state.origin import NetworkOrigin
from ..state.snapshot import Snapshot, count_rules
from ..state.versions import Version
from .workspaces import WORKSPACE_SUFFIX

# The keys under "autosave" in a workspace's view. Other releases may share the folder, and each passes over
# a file with a key that it does not know. So none may be added or renamed.
_AUTOSAVE_KEYS = {"key", "origin", "changed", "names", "pins", "precious", "touched", "adjustments"}

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class StudyEntry:
    """One line in the list of kept studies. It describes a study without holding its network.

    Attributes:
        key: The study's key in the store.
        origin: Where its network came from.
        changed_at: When it last changed, by `time.time`.
        n_names: How many names the user has given.
        n_pins: How many results are pinned.
        adjustments: The adjustments that are not at their default.
        n_rules: How many rules it has.
        n_nodes: How many nodes its network has. Releases up to 0.2.0 did not record that.
        version: When it was first opened, and what it is a version of.

    The three flags are those of the study's `Snapshot`.
    """

    key: str
    origin: NetworkOrigin
    changed_at: float
    n_names: int
    n_pins: int
    adjustments: dict[str, Any]
    is_modified: bool
    has_user_data: bool
    has_user_data_or_network: bool
    n_rules: int
    n_nodes: int | None
    version: Version

    @staticmethod
    def of(snapshot: Snapshot, changed_at: float) -> "StudyEntry":
        return StudyEntry(
            key=snapshot.key,
            origin=snapshot.dataset.origin,
            changed_at=changed_at,
            n_names=sum(1 for name in snapshot.names.assignments if name.text),
            n_pins=len(snapshot.pins),
            adjustments=snapshot.dataset.adjustments.non_default(),
            is_modified=snapshot.is_modified,
            has_user_data=snapshot.has_user_data,
            has_user_data_or_network=snapshot.has_user_data_or_network,
            n_rules=count_rules(snapshot.setup),
            n_nodes=snapshot.dataset.network.n_nodes,
            version=snapshot.version,
        )

    @property
    def opened_at(self) -> float:
        """When the visitor first opened it, by `time.time`."""
        return self.changed_at if self.version.opened_at is None else self.version.opened_at

    @property
    def family(self) -> str:
        """A text that is the same for all versions of one network."""
        return self.version.family or self.key

    @property
    def title(self) -> str:
        """The network's title with the options that it was opened with: "Ring of cliques: cliques 7"."""
        origin = self.origin
        parameters = EXAMPLES[origin.name].parameters if origin.is_linkable else {}
        parts = []
        for name, value in origin.options.items():
            label = parameters[name].label.lower() if name in parameters else name.replace("_", " ")
            parts.append(f"{label} {Path(value).name if name == 'nodes' else value}")
        return f"{origin.title}: {', '.join(parts)}" if parts else origin.title

    def to_view(self) -> dict[str, Any]:
        """Return what to add to a workspace's view, so that the entry can be read from the manifest alone."""
        origin = self.origin
        return {
            # These two are outside "autosave", whose keys are fixed.
            "has_user_data": self.has_user_data,
            "listing": {"rules": self.n_rules, "nodes": self.n_nodes, "version": self.version},
            "autosave": {
                "key": self.key,
                "origin": {"kind": origin.kind, "name": origin.name, "options": dict(origin.options)},
                "changed": self.changed_at,
                "names": self.n_names,
                "pins": self.n_pins,
                "precious": self.has_user_data_or_network,
                "touched": self.is_modified,
                "adjustments": self.adjustments,
            },
        }


class FileVersion(NamedTuple):
    """Tells one version of a file from another. Renaming the file does not change it."""

    modified_ns: int
    size: int
    inode: int


def file_version(path: Path) -> FileVersion | None:
    """Return a file's version, or None if there is no such file. Raise `OSError` if that cannot be told."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    return FileVersion(status.st_mtime_ns, status.st_size, status.st_ino)


class SavedFile(NamedTuple):
    """A file in the autosave folder. `entry` is None while it cannot be read, and `version` may be too."""

    version: FileVersion | None
    entry: StudyEntry | None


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
            self._files = {path.stem: self._inspect(path) for path in paths}
        return self._files

    def _inspect(self, path: Path) -> SavedFile:
        known, version = self._files.get(path.stem), None
        try:
            version = file_version(path)
            if known is not None and known.entry is not None and known.version == version:
                return known
            return SavedFile(version, _read_entry(path))
        except Exception:
            if known != SavedFile(version, None):  # warn once for each version
                _log.warning("Passed over %s, which cannot be read as autosaved work at the moment.", path)
            return SavedFile(version, None)


def _read_entry(path: Path) -> StudyEntry:
    """Read a file's entry from its manifest, without loading the network."""
    with zipfile.ZipFile(path) as archive:
        manifest = json.loads(archive.read("leidenscope.json"))
    stored = manifest["view"]["autosave"]
    if not stored.keys() <= _AUTOSAVE_KEYS:
        raise ValueError("A later release saved this file.")
    origin = NetworkOrigin(**stored["origin"])
    # Releases up to 0.2.0 recorded only the last change, and took files of the same name for versions.
    family = path.stem if origin.kind == "example" else origin.title
    unlisted = {"rules": 0, "nodes": None, "version": (stored["changed"], family, None)}
    listing = manifest["view"].get("listing", unlisted)
    return StudyEntry(
        key=path.stem,  # and not the stored key, because the file may have been renamed to KEY-2
        origin=origin,
        changed_at=stored["changed"],
        n_names=stored["names"],
        n_pins=stored["pins"],
        adjustments=stored.get("adjustments", {}),
        is_modified=stored["touched"],
        has_user_data=manifest["view"].get("has_user_data", _may_have_user_data(manifest)),
        has_user_data_or_network=stored["precious"],
        n_rules=listing["rules"],
        n_nodes=listing["nodes"],
        version=Version.from_json(listing["version"]),
    )


def _may_have_user_data(manifest: Mapping[str, Any]) -> bool:
    """Whether a file might hold user data, for those of releases up to 0.2.0, which did not record that.

    Nor did they record whether a reference was loaded or is a node column. In doubt, it counts as loaded.
    """
    view = manifest["view"]
    stored = view["autosave"]
    has_reference = stored["precious"] and (view.get("references") or manifest.get("reference"))
    has_exact = any(result.get("stage") == "exact" for result in view.get("results", {}).values())
    return bool(stored["names"] or stored["pins"] or has_reference or has_exact)
