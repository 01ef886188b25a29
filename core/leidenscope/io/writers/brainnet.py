"""BrainNet Viewer's `.node` file: a line for each node with its x, y, z, colour number, size and label."""

import json
import re

from ..tables.matching import escape_formula
from .export import Export

_NODE_SIZE = "1"


def brainnet_bytes(export: Export) -> bytes:
    """Return the file, with communities from 1 as the colours and the settings in a comment."""
    assert export.positions is not None  # The format's entry has `needs_coordinates`.
    nodes = export.partition.network.internals.nodes
    labels = (
        nodes["label"].where(nodes["label"].notna(), nodes.index) if "label" in nodes.columns else nodes.index
    )
    lines = [f"# {json.dumps(export.record())}"]
    for point, community, label in zip(export.positions, export.numbers_by_node() + 1, labels, strict=True):
        # BrainNet Viewer splits a line at white space, and takes "#" for the start of a comment.
        one_word = escape_formula(re.sub(r'[\s"#]+', "_", str(label))) or "-"
        lines.append("\t".join([*(f"{value:.10g}" for value in point), str(community), _NODE_SIZE, one_word]))
    return "\n".join([*lines, ""]).encode()
