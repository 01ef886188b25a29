"""`Workspace`, and how its parts are laid out in a zip."""

import io
import json
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ...atlases import AtlasName
from ...errors import InputError, quoted
from ...network import Network
from ...partition import Partition, aligned_partition
from ...settings import OPTIONS, STEERING, plain_value
from ..adjusting import Adjustable, Adjustments
from ..listing import Negative
from ..source import (
    Archive,
    File,
    Source,
    is_zip,
    open_source,
    prefix_errors,
    wrap_parse_errors,
    write_atomically,
)
from .notes import note_details, notes_from
from .steering import check_rules, read_steering, storable_steering
from .stored_input import input_files, input_notes, read_input
from .tables import (
    checked_network,
    edges_csv,
    labels_csv,
    network_from,
    nodes_entry,
    nodes_from,
    partition_from,
)
from .versions import NEWEST_VERSION, oldest_version, settings_known_to, with_later_defaults

_MANIFEST = "leidenscope.json"
_COMPRESSION_LEVEL = 3  # This is on the quick side of zlib's 1 to 9, as the explorer saves often.


@dataclass(frozen=True)
class Workspace:
    """A network with the work done on it, which is saved as one file that the explorer also opens.

    Attributes:
        network: The network, with its node columns and notes.
        reference: The partition that results are compared with, or None.
        settings: Options for `detect`, by name. Once saved, the start and the rules are tuples, as in
            `Partition.settings`.
        results: Partitions of the network by name, each with its own settings and trace.
        view: Anything else that JSON can hold. The explorer keeps its display here.
        adjustable: The edges and subjects that the explorer built the network from. It is not public, and
            `adjusted` is the way to use it.

    Examples:
        >>> import leidenscope as ls
        >>> network = ls.load_example("karate")
        >>> workspace = ls.Workspace(network, reference=ls.read_partition("club", network))
        >>> workspace.reference.names
        ('Mr. Hi', 'Officer')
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
        """Return the network for another subject, threshold or treatment of negative weights.

        A workspace from the explorer holds every edge and subject of the original file, so this gives what
        `read_network` would give for that file. In any other workspace, the options apply to `network`.

        Args:
            negative: What to do with an edge of negative weight: "drop" it, take the "absolute" value, or
                "keep" it, which gives a signed network.
            keep_strongest: Keep only this percentage of all node pairs, those of the highest absolute weight.
                None keeps every edge.
            subject: Which matrix of a stack to use, counted from 1. None means the mean of all.
            atlas: The cortical atlas whose parcels the nodes are, such as "schaefer200". It adds their
                coordinates, hemispheres and Yeo networks.

        Returns:
            A network with the same nodes, in the same order. The workspace does not change.

        Raises:
            InputError: An option has a bad value or does not apply, as `subject` does not without a stack.

        Examples:
            >>> import leidenscope as ls
            >>> workspace = ls.Workspace(ls.load_example("les_miserables"))
            >>> workspace.network.n_edges, workspace.adjusted(keep_strongest=1).n_edges
            (254, 34)
        """
        adjustable = self.adjustable or Adjustable.of(self.network)
        return adjustable.network(Adjustments(negative, keep_strongest, subject, atlas))

    def save(self, path: File) -> None:
        """Write the workspace to a file. One that exists is replaced only once the new one is complete.

        Args:
            path: A file name, which should end in ".leidenscope", or a binary file that is open for writing.

        Returns:
            Nothing. The result is the file.

        Raises:
            InputError: A result is a partition of another network, the start or a rule does not suit the
                network, or the file cannot be written.

        Examples:
            >>> import io
            >>> import leidenscope as ls
            >>> file = io.BytesIO()  # or a name, as "karate.leidenscope"
            >>> ls.Workspace(ls.load_example("karate"), settings={"max_size": 9}).save(file)
            >>> ls.read_network(io.BytesIO(file.getvalue()))
            <Network of 34 nodes and 78 unweighted edges>
        """
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION_LEVEL) as archive:
            for name, content in self._files().items():
                archive.writestr(name, content)
        write_atomically(path, stream.getvalue())

    def _files(self) -> dict[str, str | bytes]:
        """Return the content of each file in the zip, by name and with the manifest first."""
        adjustable = self.adjustable if self._needs_input() else None
        settings = self._plain_settings()
        format_version = oldest_version(
            [settings, *(partition.settings for partition in self._partitions())],
            signed=self.network.signed,
            has_input=adjustable is not None,
        )
        files: dict[str, str | bytes] = {
            "nodes.json": _json(nodes_entry(self.network.internals.nodes)),
            "edges.csv": edges_csv(self.network),
        }

        def add_partition(name: str, partition: Partition) -> dict[str, Any]:
            """Add the file of a partition's labels, and return its entry for the manifest."""
            if not partition.network.internals.nodes.index.equals(self.network.internals.nodes.index):
                raise InputError(
                    "A workspace can only hold partitions of its own network.", code="other-network"
                )
            adjustments = adjustments_entry(partition.network)
            check_rules(partition.internals.settings, partition.network if adjustments else self.network)
            files[name] = labels_csv(partition)
            return {
                "file": name,
                "settings": settings_known_to(format_version, partition.settings) or None,
                "names": partition.internals.names,
                "notes": partition.internals.given_notes,
                "steps": [{"stage": step.stage, "phi": step.phi} for step in partition.internals.steps],
                **adjustments,
            }

        def adjustments_entry(network: Network) -> dict[str, Any]:
            adjustments = None if adjustable is None else adjustable.adjustments_of(network)
            return {} if adjustments is None else {"adjustments": adjustments._asdict()}

        reference_entry = None
        if self.reference is not None:
            reference_entry = add_partition("reference.csv", aligned_partition(self.reference, self.network))
        manifest = {
            "format_version": format_version,
            "written_by": version("leidenscope"),
            "notes": self.network.notes,
            "settings": settings_known_to(format_version, settings),
            "view": dict(self.view),
            "reference": reference_entry,
            "results": [
                {"name": name, **add_partition(f"results/{index}.csv", partition)}
                for index, (name, partition) in enumerate(self.results.items())
            ],
        }
        if adjustable is not None:
            if not adjustments_entry(self.network):
                raise InputError(
                    "The network was not made from this workspace's input. Leave that out.",
                    code="other-network",
                )
            entry, arrays = input_files(adjustable)
            manifest |= {"input": entry, **adjustments_entry(self.network)}
            files |= {"input/nodes.json": _json(nodes_entry(adjustable.listing.nodes)), **arrays}
        manifest["note_details"] = note_details(self._all_notes())
        return {_MANIFEST: _json(manifest, indent=1), **files}

    def _all_notes(self) -> list[str]:
        notes = [
            *self.network.notes,
            *(note for each in self._partitions() for note in each.internals.given_notes),
        ]
        if self.adjustable is not None:
            notes += input_notes(self.adjustable)
        return notes

    def _needs_input(self) -> bool:
        """Tell whether the input must be saved: it holds more than the network, or was adjusted."""
        adjustable = self.adjustable
        if adjustable is None:
            return False
        networks = {self.network, *(partition.network for partition in self._partitions())}
        if any(
            adjustable.adjustments_of(each) not in (None, adjustable.default_adjustments) for each in networks
        ):
            return True
        is_weight_ignored = adjustable.has_weights and adjustable.build_options.weight is None
        has_more_than_network = adjustable.has_negative or adjustable.n_subjects > 0
        return is_weight_ignored or (adjustable.original_network is None and has_more_than_network)

    def _partitions(self) -> list[Partition]:
        return [*self.results.values(), *filter(None, [self.reference])]

    def _plain_settings(self) -> dict[str, Any]:
        """Return the settings in a form that JSON holds. A partition or a Series goes into node order."""
        fits_json = (str, int, float, list, tuple, np.generic, np.ndarray)
        return {
            name: plain_value(name, self.settings, self.network)
            if name in OPTIONS and name not in STEERING and not isinstance(value, fits_json)
            else value
            for name, value in self.settings.items()
        } | storable_steering(self.settings, self.network)

    @staticmethod
    def open(path: File) -> "Workspace":
        """Read a workspace that was saved by this release or any earlier one.

        Args:
            path: A file name, or a binary file that is open.

        Returns:
            The workspace, with its network, reference, settings and results.

        Raises:
            InputError: The file is no workspace, is damaged, or needs a later release.

        Examples:
            >>> import io
            >>> import leidenscope as ls
            >>> file = io.BytesIO()
            >>> ls.Workspace(ls.load_example("karate"), settings={"max_size": 9}).save(file)
            >>> ls.Workspace.open(io.BytesIO(file.getvalue())).settings
            {'max_size': 9}
        """
        source = open_source(path)
        with prefix_errors(source):
            if not holds_workspace(source):
                raise InputError("This is not a Leidenscope workspace.", code="unsupported-format")
            return read_workspace(source)


def holds_workspace(source: Source) -> bool:
    """Tell whether a file is a zip with a workspace's manifest."""
    return is_zip(source) and _MANIFEST in Archive(source).names


def read_workspace(source: Source) -> Workspace:
    """Read and check all the parts of a workspace file."""
    archive = Archive(source)

    def read_csv(name: str) -> pd.DataFrame:
        # Weights go through Python's own conversion, which restores every bit.
        return pd.read_csv(io.BytesIO(archive.read(name).data), converters={"weight": float})

    with wrap_parse_errors("workspace"):
        manifest = json.loads(archive.read(_MANIFEST).data)
        if manifest["format_version"] > NEWEST_VERSION:
            raise InputError(
                f"The workspace has format {manifest['format_version']}, from Leidenscope "
                f"{quoted(manifest.get('written_by'))}. Upgrade to open it.",
                code="newer-workspace",
            )
        nodes = nodes_from(json.loads(archive.read("nodes.json").data))
        details = manifest.get("note_details", {})
        network = network_from(nodes, read_csv("edges.csv"), notes_from(manifest["notes"], details))
        adjustable = None
        if "input" in manifest:
            adjustable = _adjustable_from(archive, manifest["input"], nodes.index, details)
            network = adjustable.remember(network, Adjustments(**manifest["adjustments"]))

        def read_partition_entry(entry: dict[str, Any]) -> Partition:
            own_network = network
            if adjustable is not None and "adjustments" in entry:
                own_network = adjustable.network(Adjustments(**entry["adjustments"]))
            return partition_from(
                own_network, read_csv(entry["file"]), entry, notes_from(entry["notes"], details)
            )

        settings = dict(manifest["settings"])
        return Workspace(
            network,
            reference=manifest["reference"] and read_partition_entry(manifest["reference"]),
            settings=with_later_defaults(settings | read_steering(settings, network)),
            results={str(entry["name"]): read_partition_entry(entry) for entry in manifest["results"]},
            view=dict(manifest["view"]),
            adjustable=adjustable,
        )


def peek_at_nodes(path: Path) -> pd.DataFrame:
    """Read only the node table of a workspace file, which is far quicker than opening it."""
    with wrap_parse_errors("workspace"), zipfile.ZipFile(path) as archive:
        return nodes_from(json.loads(archive.read("nodes.json")))


def peek_at_network(path: Path) -> Network:
    """Read only the nodes and the edges of a workspace file, without its input and its results."""
    with wrap_parse_errors("workspace"), zipfile.ZipFile(path) as archive:
        return network_from(peek_at_nodes(path), pd.read_csv(io.BytesIO(archive.read("edges.csv"))), [])


def _adjustable_from(
    archive: Archive, entry: dict[str, Any], ids: pd.Index, details: dict[str, Any]
) -> Adjustable:
    """Read the stored input, which must have the same node ids as the network."""
    nodes = nodes_from(json.loads(archive.read("input/nodes.json").data))
    if not nodes.index.equals(ids):
        raise InputError(
            "The workspace is damaged: its input has other nodes than its network.", code="damaged-workspace"
        )
    listing, options = read_input(archive, entry, nodes, details)
    if not entry["is_network"]:
        return Adjustable(listing, options)
    network = checked_network(nodes, listing.sources, listing.targets, listing.values, listing.notes)
    return Adjustable.of(network, options.weight)


def _json(value: object, indent: int | None = None) -> str:
    """Write JSON, with NumPy's values as plain ones and anything else that JSON lacks as text."""

    def plain(other: object) -> object:
        return other.tolist() if isinstance(other, np.generic | np.ndarray) else str(other)

    return json.dumps(value, default=plain, indent=indent)
