"""The part of a workspace that keeps it adjustable: every edge and subject, as they were read."""

import io
from typing import Any

import numpy as np
import pandas as pd

from ...errors import InputError
from ..adjusting import Adjustable
from ..formats.numpy_files import load_npy
from ..layouts.arrays import subjects_of
from ..listing import BuildOptions, Listing, Stack
from ..source import Archive
from .notes import notes_from

_DAMAGED = "The workspace is damaged: its input does not fit its nodes."


def input_notes(adjustable: Adjustable) -> list[str]:
    """Return the notes that are stored with an input."""
    network = adjustable.original_network
    return adjustable.listing.notes if network is None else list(network.notes)


def input_files(adjustable: Adjustable) -> tuple[dict[str, Any], dict[str, bytes]]:
    """Return the input's entry for the manifest, and its arrays as `.npy` files by name."""
    listing, options, stack = adjustable.listing, adjustable.build_options, adjustable.listing.stack
    arrays = {
        "sources": listing.sources.astype(np.uint32),
        "targets": listing.targets.astype(np.uint32),
        "weights": listing.values,
        "stack": None if stack is None else stack.array,
    }
    entry = {
        "rules": {"weight": options.weight, "self_loops": options.self_loops, "repeats": options.repeats},
        "notes": input_notes(adjustable),
        "is_network": adjustable.original_network is not None,
        "stack": None if stack is None else {"subject": stack.subject, "notes": stack.notes},
        **{name: getattr(listing, name) for name in ("directed", "is_matrix", "mirrored", "in_order")},
    }
    return entry, {f"input/{name}.npy": _npy(array) for name, array in arrays.items() if array is not None}


def read_input(
    archive: Archive, entry: dict[str, Any], nodes: pd.DataFrame, details: dict[str, Any]
) -> tuple[Listing, BuildOptions]:
    """Read what `input_files` wrote. `details` is the manifest's entry `note_details`."""

    def array(name: str) -> Any:
        return load_npy(archive.read(f"input/{name}.npy").data)

    sources, targets = array("sources").astype(np.int64), array("targets").astype(np.int64)
    values = array("weights").astype(np.float64) if "input/weights.npy" in archive.names else None
    listing = Listing(
        nodes,
        sources,
        targets,
        values,
        notes=notes_from(entry["notes"], details),
        directed=bool(entry["directed"]),
        is_matrix=bool(entry["is_matrix"]),
        mirrored=bool(entry["mirrored"]),
        in_order=bool(entry["in_order"]),
    )
    if (stack := entry["stack"]) is not None:
        listing.stack = Stack(array("stack"), stack["subject"], notes_from(stack["notes"], details))
    _check(listing)
    return listing, BuildOptions(**entry["rules"])


def _npy(array: Any) -> bytes:
    stream = io.BytesIO()
    np.save(stream, array, allow_pickle=False)
    return stream.getvalue()


def _check(listing: Listing) -> None:
    """Refuse an input whose arrays do not fit its nodes, as the compiled searches do not check indices."""
    sources, targets, n_nodes = listing.sources, listing.targets, len(listing.nodes)
    shapes = {each.shape for each in (sources, targets, listing.values) if each is not None}
    has_unknown_nodes = any(((ends < 0) | (ends >= n_nodes)).any() for ends in (sources, targets))
    if shapes != {(sources.size,)} or has_unknown_nodes:
        raise InputError(_DAMAGED, code="damaged-workspace")
    if listing.in_order and ((sources > targets).any() or (np.diff(sources * n_nodes + targets) <= 0).any()):
        raise InputError(_DAMAGED, code="damaged-workspace")
    stack = listing.stack
    if stack is not None and (
        stack.array.dtype.kind not in "biuf" or subjects_of(stack.array).shape[1] != n_nodes
    ):
        raise InputError(_DAMAGED, code="damaged-workspace")
