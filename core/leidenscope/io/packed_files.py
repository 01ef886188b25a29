"""Telling by their names which file of a zip or a folder is the network, and which is its node table."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from .context import ReadContext

_NODE_FILE = re.compile(r"(?:^|[\W_])(?:nodes?|vertices|nodelist)(?:[\W_]|$)", re.IGNORECASE)
_EDGE_FILE = re.compile(r"(?:^|[\W_])(?:edges?|links|edgelist)(?:[\W_]|$)|^out\.", re.IGNORECASE)
_NEVER_A_NETWORK = re.compile(
    r"^(?:readme|licen[cs]e|gprops|meta\.|thumbs)|\.(?:md|pdf|html?|png|clu)$", re.IGNORECASE
)


def choose_files(names: Sequence[str], context: ReadContext) -> tuple[str, str | None]:
    """Return the name of the network's file, and that of the node table if exactly one file looks like it.

    Of `edges.csv`, `nodes.csv` and `README`, these are the first two. If several files could be the network,
    the option `sheet` has to name one.
    """

    def matching(pattern: re.Pattern[str]) -> list[str]:
        return [name for name in names if pattern.search(PurePosixPath(name).name)]

    edge_files = [name for name in matching(_EDGE_FILE) if not name.endswith(".node")]
    node_files = [name for name in matching(_NODE_FILE) if name not in edge_files]
    excluded = {*node_files, *matching(_NEVER_A_NETWORK)}
    if len(names) == 1:  # The option `sheet` is then meant for the file inside.
        network_file = names[0]
    else:
        likely = edge_files or [name for name in names if name not in excluded]
        network_file = context.choose_part("file", names, likely)
        context.sheet = None
    has_node_table = len(node_files) == 1 and node_files[0] != network_file
    return network_file, node_files[0] if has_node_table else None
