"""Workspace files: a zip of JSON and CSV, described in docs/formats.md."""

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any

import numpy as np
import pandas as pd

from ...atlases import AtlasName
from ...errors import InputError, quoted
from ...network import Network
from ...partition import Partition, aligned_partition
from ...settings import OPTIONS, plain_value
from ..adjusting import Adjustable, Adjustments
from ..building import Negative
from ..source import Archive, File, Source, is_zip, naming, open_source, parsing, save
from .workspace_input import input_files, read_input
from .workspace_notes import note_details, notes_from
from .workspace_tables import (
    checked_network,
    edges_csv,
    labels_csv,
    network_from,
    nodes_entry,
    nodes_from,
    partition_from,
)

_SIGNED_FORMAT = _ADJUSTABLE_FORMAT = 2
# The newest format. A file gets the oldest that can hold it.
FORMAT_VERSION = max(_SIGNED_FORMAT, _ADJUSTABLE_FORMAT, *(option.format for option in OPTIONS.values()))
_MANIFEST = "leidenscope.json"


@dataclass(frozen=True)
class Workspace:
    """A network with the work done on it.

    Attributes:
        network: The network, with its node columns and notes.
        reference: The partition that results are compared with.
        settings: Options for `detect`.
        results: Partitions by name, each with its own settings and trace.
        view: Anything else that JSON can hold; the explorer keeps its display here.
        adjustable: From the explorer: the edges and subjects that the network was chosen from.
    """

    network: Network
    reference: Partition | None = field(default=None, kw_only=True)
    settings: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    results: Mapping[str, Partition] = field(default_factory=dict, kw_only=True)
    view: Mapping[str, Any] = field(default_factory=dict, kw_only=True)
    adjustable: Adjustable | None = field(default=None, kw_only=True, repr=False)

    def adjusted(
        self,
        *,
        negative: Negative = "drop",
        keep_strongest: float | None = None,
        subject: int | None = None,
        atlas: AtlasName | None = None,
    ) -> Network:
        """The network that `read_network` gives for the original file and these options."""
        adjustable = self.adjustable or Adjustable.of(self.network)
        return adjustable.network(Adjustments(negative, keep_strongest, subject, atlas))

    def save(self, path: File) -> None:
        """Write the file; one that exists is replaced only once the new one is complete."""
        adjustable = self.adjustable if self._needs_input() else None
        settings = self._plain_settings()
        format_version = max(self._oldest_format(settings), 1 if adjustable is None else _ADJUSTABLE_FORMAT)
        files: dict[str, str | bytes] = {
            "nodes.json": _json(nodes_entry(self.network.internals.nodes)),
            "edges.csv": edges_csv(self.network),
        }

        def add(name: str, partition: Partition) -> dict[str, Any]:
            if not partition.network.internals.nodes.index.equals(self.network.internals.nodes.index):
                raise InputError(
                    "A workspace can only hold partitions of its own network.", code="other-network"
                )
            files[name] = labels_csv(partition)
            return {
                "file": name,
                "settings": _known_to(format_version, partition.settings) or None,
                "names": partition.internals.names,
                "notes": partition.internals.given_notes,
                "steps": [{"stage": step.stage, "phi": step.phi} for step in partition.internals.steps],
                **made_from(partition.network),
            }

        def made_from(network: Network) -> dict[str, Any]:
            adjustments = None if adjustable is None else adjustable.adjustments_of(network)
            return {} if adjustments is None else {"adjustments": adjustments._asdict()}

        manifest = {
            "format_version": format_version,
            "written_by": version("leidenscope"),
            "notes": self.network.notes,
            "settings": _known_to(format_version, settings),
            "view": dict(self.view),
            "reference": self.reference
            and add("reference.csv", aligned_partition(self.reference, self.network)),
            "results": [
                {"name": name, **add(f"results/{index}.csv", partition)}
                for index, (name, partition) in enumerate(self.results.items())
            ],
        }
        if adjustable is not None:
            if not made_from(self.network):
                raise InputError(
                    "The network was not made from this workspace's input. Leave that out.",
                    code="other-network",
                )
            entry, arrays = input_files(adjustable)
            manifest |= {"input": entry, **made_from(self.network)}
            files |= {"input/nodes.json": _json(nodes_entry(adjustable.listing.nodes)), **arrays}
        manifest["note_details"] = note_details(self._all_notes())
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
            for name, text in {_MANIFEST: _json(manifest, indent=1), **files}.items():
                archive.writestr(name, text)
        save(path, stream.getvalue())

    def _all_notes(self) -> list[str]:
        notes = [
            *self.network.notes,
            *(note for each in self._partitions() for note in each.internals.given_notes),
        ]
        if (adjustable := self.adjustable) is not None:
            notes += adjustable.listing.notes if adjustable.whole is None else adjustable.whole.notes
        return notes

    def _needs_input(self) -> bool:
        """Whether the input holds more than the network, or a result is of another network."""
        if (adjustable := self.adjustable) is None:
            return False
        networks = {self.network, *(partition.network for partition in self._partitions())}
        if any(adjustable.adjustments_of(each) not in (None, adjustable.untouched) for each in networks):
            return True
        is_weight_ignored = adjustable.has_weights and adjustable.rules.weight is None
        has_more = adjustable.has_negative or adjustable.subjects > 0
        return is_weight_ignored or (adjustable.whole is None and has_more)

    def _partitions(self) -> list[Partition]:
        return [*self.results.values(), *filter(None, [self.reference])]

    def _plain_settings(self) -> dict[str, Any]:
        """Return the settings in a form that JSON holds. A partition or a Series goes into node order."""
        fits_json = (str, int, float, list, tuple, np.generic, np.ndarray)
        return {
            name: plain_value(name, self.settings, self.network)
            if name in OPTIONS and not isinstance(value, fits_json)
            else value
            for name, value in self.settings.items()
        }

    def _oldest_format(self, own_settings: Mapping[str, Any]) -> int:
        partitions = self._partitions()
        needed = [
            option.format
            for settings in (own_settings, *(partition.settings for partition in partitions))
            for name, option in OPTIONS.items()
            if option.format > 1 and not _is_default(settings.get(name, option.default), option.default)
        ]
        return max([_SIGNED_FORMAT if self.network.signed else 1, *needed])

    @staticmethod
    def open(path: File) -> "Workspace":
        """Read a file that `save` wrote, in this version or any earlier one."""
        source = open_source(path)
        with naming(source):
            if not holds_workspace(source):
                raise InputError("This is not a Leidenscope workspace.", code="unsupported-format")
            return read_workspace(source)


def holds_workspace(source: Source) -> bool:
    return is_zip(source) and _MANIFEST in Archive(source).names


def read_workspace(source: Source) -> Workspace:
    archive = Archive(source)

    def table(name: str) -> pd.DataFrame:
        # Weights go through Python's own conversion, which restores every bit.
        return pd.read_csv(io.BytesIO(archive.read(name).data), converters={"weight": float})

    with parsing("workspace"):
        manifest = json.loads(archive.read(_MANIFEST).data)
        if manifest["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"The workspace has format {manifest['format_version']}, from Leidenscope "
                f"{quoted(manifest.get('written_by'))}. Upgrade to open it.",
                code="newer-workspace",
            )
        nodes = nodes_from(json.loads(archive.read("nodes.json").data))
        details = manifest.get("note_details", {})
        network = network_from(nodes, table("edges.csv"), notes_from(manifest["notes"], details))
        adjustable = (
            _adjustable_from(archive, manifest["input"], nodes.index, details)
            if "input" in manifest
            else None
        )
        if adjustable is not None:
            network = adjustable.remember(network, Adjustments(**manifest["adjustments"]))

        def partition(entry: dict[str, Any]) -> Partition:
            own = network
            if adjustable is not None and "adjustments" in entry:
                own = adjustable.network(Adjustments(**entry["adjustments"]))
            return partition_from(own, table(entry["file"]), entry, notes_from(entry["notes"], details))

        return Workspace(
            network,
            reference=manifest["reference"] and partition(manifest["reference"]),
            settings=_completed(dict(manifest["settings"])),
            results={str(entry["name"]): partition(entry) for entry in manifest["results"]},
            view=dict(manifest["view"]),
            adjustable=adjustable,
        )


def _adjustable_from(
    archive: Archive, entry: dict[str, Any], ids: pd.Index, details: dict[str, Any]
) -> Adjustable:
    nodes = nodes_from(json.loads(archive.read("input/nodes.json").data))
    if not nodes.index.equals(ids):
        raise InputError(
            "The workspace is damaged: its input has other nodes than its network.", code="damaged-workspace"
        )
    listing, rules = read_input(archive, entry, nodes, details)
    if not entry["is_network"]:
        return Adjustable(listing, rules)
    whole = checked_network(nodes, listing.sources, listing.targets, listing.values, listing.notes)
    return Adjustable.of(whole, rules.weight)


def _is_default(value: Any, default: Any) -> bool:
    return value is None if default is None else bool(value == default)


def _known_to(format_version: int, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Without later options, which are at their defaults and which an earlier release would refuse."""
    later = {name for name, option in OPTIONS.items() if option.format > format_version}
    return {name: value for name, value in settings.items() if name not in later}


def _completed(settings: dict[str, Any]) -> dict[str, Any]:
    """Settings that were written out in full stay so. The page keeps no effort among them."""
    defaults = {name: option.default for name, option in OPTIONS.items() if name != "effort"}
    # A format may gain options, so only the first ones show whether the settings were complete.
    return defaults | settings if _known_to(1, defaults).keys() <= settings.keys() else settings


def _json(value: object, indent: int | None = None) -> str:
    def plain(odd: object) -> object:
        return odd.tolist() if isinstance(odd, np.generic | np.ndarray) else str(odd)

    return json.dumps(value, default=plain, indent=indent)
