"""Reading an uploaded file into a preview, and into the snapshot that work on it would start from."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import leidenscope as ls
from leidenscope.messages import find_message

from ..state.origin import NetworkOrigin, Upload
from ..state.snapshot import Snapshot
from ..worker import Task
from .loading import snapshot_from_preview
from .workspaces import snapshot_of


def read_upload(
    file: Upload,
    node_file: Upload | None,
    options: Mapping[str, Any],
    kept_keys: Collection[str],
    progress: Callable[[float], None],
    task: Task,
) -> tuple[ls.Preview, Snapshot | None]:
    """Read a file on a worker thread. Return its preview and, if it gave a network, what Open would open.

    An edge list's only numeric column becomes its weight, unless the user has chosen otherwise. But if
    `kept_keys` shows that there is work on the file without weights, that work comes back as it was.
    """

    def preview_with(options: Mapping[str, Any]) -> ls.Preview:
        nodes = node_file.open() if node_file else None
        return ls.preview_network(file.open(), nodes=nodes, progress=progress, cancel=task, **options)

    def snapshot_with(preview: ls.Preview, options: Mapping[str, Any]) -> Snapshot:
        nodes = {"nodes": node_file.name} if node_file else {}
        return snapshot_from_preview(preview, NetworkOrigin("file", file.name, {**options, **nodes}))

    preview = preview_with(options)
    if preview.network is None:
        return preview, None
    if holds_workspace(preview):
        return preview, snapshot_of(ls.Workspace.open(file.open()), NetworkOrigin("workspace", file.name))
    snapshot, column = snapshot_with(preview, options), _only_numeric_column(preview)
    if column is not None and "weight" not in options and snapshot.key not in kept_keys:
        with_weight = {**options, "weight": column}
        weighted = preview_with(with_weight)
        if weighted.network is not None:
            return weighted, snapshot_with(weighted, with_weight)
    return preview, snapshot


def holds_workspace(preview: ls.Preview) -> bool:
    """Whether the file is a workspace, going by its content."""
    return preview.found.get("format") == "workspace"


def notes_of(preview: ls.Preview) -> Sequence[str]:
    """Return the notes of the preview's network, or none if the file gave no network."""
    return preview.network.notes if preview.network else ()


def _only_numeric_column(preview: ls.Preview) -> str | None:
    """Return the one column that could be the weight, of an edge list that was read without weights."""
    note = find_message(notes_of(preview), "unused-numbers")
    return note.values["candidates"][0] if note is not None and len(note.values["candidates"]) == 1 else None
