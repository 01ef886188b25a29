"""Pajek's partition file, `.clu`: a community number on each line, in node order."""

from .export import Export


def clu_bytes(export: Export) -> bytes:
    """Return the file. It has no comment with the settings, as igraph and others refuse comments."""
    labels = export.numbers_by_node() + 1  # Pajek counts from 1, which leaves 0 for the unassigned.
    return "\r\n".join([f"*Vertices {len(labels)}", *map(str, labels.tolist()), ""]).encode()
