"""METIS and the DIMACS challenge: the numbers of nodes and edges, then each node's neighbours."""

import re

import numpy as np
import pandas as pd

from ...errors import InputError, quoted
from ..building import Listing, check_node_count
from ..listings import attribute_weights, numbered_ids
from ..reading import LINES_BETWEEN_REPORTS, PREVIEW_ROWS, Reading

_HEADER = re.compile(
    rb"(?:%[^\n]*\n|[ \t]*\n)*+[ \t]*(\d{1,18})[ \t]+(\d{1,18})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*(?:\n|\Z)"
)


def read_metis(text: bytes, reading: Reading, *, named: bool) -> Listing | None:
    """None for other text. Only a file that is `named` like one is held to the format when it has flaws."""
    if (header := _HEADER.match(text)) is None:
        return None
    n_nodes, n_edges = int(header[1]), int(header[2])
    # Cheap tests first, as every edge list of numbers starts like this.
    if not named and not (n_edges and n_nodes <= text.count(b"\n") <= 2 * n_nodes + 100):
        return None
    lines = [line for line in text[header.end() :].split(b"\n") if not line.startswith(b"%")]
    try:
        listing = _listing(
            lines, n_nodes, n_edges, (header[3] or b"").decode().zfill(3), int(header[4] or 1), reading
        )
    except InputError:
        widths = {len(line.split()) for line in lines[:1000]} - {0}
        if named and not (widths <= {2} or (widths == {3} and len(header[0].split()) == 3)):
            raise
        return None
    if not named and (listing.sources == listing.targets).any():
        return None
    reading.found["format"] = "METIS"
    listing.nodes.index = numbered_ids(n_nodes, reading, 1)
    first = {"source": listing.sources[:PREVIEW_ROWS] + 1, "target": listing.targets[:PREVIEW_ROWS] + 1}
    reading.show(pd.DataFrame(first))
    return listing


def _listing(
    lines: list[bytes], n_nodes: int, n_edges: int, code: str, n_weights: int, reading: Reading
) -> Listing:
    check_node_count(n_nodes)
    if len(lines) < n_nodes or any(line.strip() for line in lines[n_nodes:]):
        count = max((at + 1 for at, line in enumerate(lines) if line.strip()), default=0)
        raise InputError(f"This METIS file claims {n_nodes:,} nodes, and has lines for {count:,}.")
    has_size, has_weights, weighted = (digit == "1" for digit in code)
    columns = ["size"] * has_size + [
        f"weight {at + 1}" if at else "weight" for at in range(n_weights * has_weights)
    ]
    own, cells, degrees = [], [], []
    for number, line in enumerate(lines[:n_nodes]):
        words = line.split()
        degree, odd = divmod(len(words) - len(columns), 1 + weighted)
        if odd or degree < 0:
            raise InputError(
                f"The line of node {number + 1:,} lacks a weight that the METIS header promises."
            )
        own += words[: len(columns)]
        cells += words[len(columns) :]
        degrees.append(degree)
        if not (number + 1) % LINES_BETWEEN_REPORTS:
            reading.report(number / n_nodes)
    numbers = _numbers(cells).reshape(-1, 1 + weighted)
    if len(strays := numbers[~np.isin(numbers[:, 0], np.arange(1, n_nodes + 1)), 0]):
        raise InputError(f"This METIS file names the node {strays[0]:g}, and has nodes 1 to {n_nodes:,}.")
    sources, targets = np.arange(n_nodes).repeat(degrees), numbers[:, 0].astype(np.int64) - 1
    once = sources <= targets
    mutual = np.array_equal(np.sort(sources * n_nodes + targets), np.sort(targets * n_nodes + sources))
    if not mutual or n_edges not in (once.sum(), len(sources) / 2, len(sources)):
        raise InputError(
            f"This METIS file claims {n_edges:,} edges, but does not list that many at both their ends."
        )
    notes: list[str] = []
    attributes = pd.DataFrame({"weight": numbers[once, 1]} if weighted else {})
    weights, column = attribute_weights(attributes, reading.rules, notes, blank_is_one=False)
    nodes = pd.DataFrame(_numbers(own).reshape(n_nodes, len(columns)), columns=columns)
    return Listing(nodes, sources[once], targets[once], weights, notes=notes, weight_column=column)


def _numbers(words: list[bytes]) -> np.ndarray:
    try:
        return np.fromiter(map(float, words), np.float64, len(words))
    except ValueError:
        word = next((word for word in words if not word.isdigit()), b"")
        raise InputError(f"This METIS file holds {quoted(word.decode())}, which is not a number.") from None
