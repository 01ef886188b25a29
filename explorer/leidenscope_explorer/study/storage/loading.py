"""Loading an example, a network file or a workspace as the snapshot that work on it starts from."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import leidenscope as ls
from leidenscope.io.adjusting import Adjustable, Adjustments

from ..state.dataset import Dataset
from ..state.groups import ADJUSTMENTS
from ..state.origin import NetworkOrigin
from ..state.snapshot import Snapshot
from .workspaces import WORKSPACE_SUFFIX, snapshot_of

FIRST_EXAMPLE = NetworkOrigin("example", "brain")
_MAX_CACHED_EXAMPLES = 8


def is_workspace(origin: NetworkOrigin) -> bool:
    """Whether the origin names a file that is to be opened as a workspace, going by its ending."""
    return origin.kind == "file" and Path(origin.name).suffix.lower() == WORKSPACE_SUFFIX


def load_snapshot(origin: NetworkOrigin) -> Snapshot:
    """Load what an origin names. Those of its options that are adjustments can still be changed later."""
    if origin.kind == "example":
        snapshot = _load_example(origin.name, tuple(origin.without(*ADJUSTMENTS).options.items()))
    elif is_workspace(origin):
        snapshot = snapshot_of(ls.Workspace.open(origin.name), NetworkOrigin("workspace", origin.name))
    else:
        preview = ls.preview_network(origin.name, **origin.options)
        if preview.error is not None:
            raise ls.InputError(preview.error)
        return snapshot_from_preview(preview, origin)
    chosen = {name: origin.options[name] for name in ADJUSTMENTS if name in origin.options}
    return snapshot.adjusted(snapshot.dataset.adjustments._replace(**chosen))


def snapshot_from_preview(preview: ls.Preview, origin: NetworkOrigin) -> Snapshot:
    """Return the first snapshot of a file that has already been read with the origin's options."""
    network, adjustable = preview.network, preview.adjustable
    assert network is not None
    if adjustable is None:  # a workspace under another name, of which only the network is read
        return Snapshot.initial(Dataset(network, origin))
    chosen = adjustments_in(origin, adjustable)
    adjustable.remember(network, Adjustments(**chosen))
    dataset = Dataset(network, origin.without(*chosen), adjustable=adjustable)
    snapshot = Snapshot.initial(dataset, edges=dataset.default_edges_choice(network.n_edges))
    return replace(snapshot, wants_scale=True)


def adjustments_in(origin: NetworkOrigin, adjustable: Adjustable) -> dict[str, Any]:
    """Return those of an origin's options that are adjustments.

    The subject is one only if the file was read as a stack of matrices. Otherwise it stays an option of
    reading, and cannot be changed later.
    """
    names = (name for name in ADJUSTMENTS if name != "subject" or adjustable.n_subjects)
    return {name: origin.options[name] for name in names if name in origin.options}


@lru_cache(_MAX_CACHED_EXAMPLES)
def _load_example(name: str, options: tuple[tuple[str, Any], ...]) -> Snapshot:
    """Load an example once for all visitors, who then share its layout and its last searches."""
    origin = NetworkOrigin("example", name, dict(options))
    adjustable = Adjustable.of(origin.without("weight").load(), origin.options.get("weight", "auto"))
    return Snapshot.initial(
        Dataset(adjustable.network(adjustable.default_adjustments), origin, adjustable=adjustable)
    )
