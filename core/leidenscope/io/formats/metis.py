"""Reading METIS files, as in the tenth DIMACS challenge.

The header gives the numbers of nodes and edges, and may add a format code and the number of weights
that each node has. Line i after it lists the neighbours of node i, so every edge stands at both its ends.
Nothing marks such a file, and an edge list of numbers starts in just the same way.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...errors import InputError, counted, quoted
from ...messages import Message, combined
from ..context import LINES_BETWEEN_REPORTS, PREVIEW_ROWS, ReadContext
from ..listing import Listing, check_node_count
from ..listing_helpers import attribute_weights, numbered_ids
from ..source import Source

# The counts have at most 18 digits, so that they fit in 64 bits.
_HEADER = re.compile(
    rb"(?:%[^\n]*\n|[ \t]*\n)*+[ \t]*(\d{1,18})[ \t]+(\d{1,18})"
    rb"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*(?:\n|\Z)"
)
_COUNT = re.compile(rb"\d{1,18}")
# Beside a line for each node and perhaps a comment on each, a file may have this many other lines.
_MAX_EXTRA_LINES = 100
# This much of a file is enough to tell a damaged METIS file from a table, and takes no time to look at.
_SAMPLE_BYTES = 2**15
# Damage spoils a few lines, so most neighbours still list each other. In a table hardly any do.
_MIN_MUTUAL_SHARE = 0.8
# In a tiny edge list a few pairs can be mutual by chance. The name of the file counts as evidence too.
_MIN_MUTUAL_PAIRS, _MIN_MUTUAL_PAIRS_IF_NAMED = 8, 3


@dataclass(frozen=True)
class _Header:
    """What the first line promises. The three digits of the format code are the three flags."""

    n_nodes: int
    n_edges: int
    has_sizes: bool
    has_node_weights: bool
    has_edge_weights: bool
    n_node_weights: int
    width: int  # the number of values in the line

    @property
    def node_columns(self) -> list[str]:
        """The names of the values that come before the neighbours in each line."""
        names = ["size"] if self.has_sizes else []
        if self.has_node_weights:
            names += ["weight", *(f"weight {number}" for number in range(2, self.n_node_weights + 1))]
        return names

    @property
    def values_per_neighbour(self) -> int:
        return 2 if self.has_edge_weights else 1


def may_be_metis(source: Source) -> bool:
    """Tell whether a text starts with a line that could be a METIS header."""
    return _HEADER.match(source.data) is not None


def read_metis(source: Source, context: ReadContext) -> Listing | None:
    """Read a text as METIS, or return None if it should be read as a table.

    Raises:
        InputError: The text is METIS, by its name or by its content, and is damaged.
    """
    text, has_metis_ending = source.data, source.suffix in (".graph", ".metis")
    first_line = _HEADER.match(text)
    # The options `layout` and `header` say that the user takes the file for a table.
    if first_line is None or context.layout is not None or context.header is not None:
        return None
    header = _parse_header(first_line)
    sample = _node_lines(text[first_line.end() : first_line.end() + _SAMPLE_BYTES])
    is_metis = _is_surely_metis(sample, header, has_metis_ending)
    has_line_per_node = header.n_nodes <= text.count(b"\n") <= 2 * header.n_nodes + _MAX_EXTRA_LINES
    if not (is_metis or has_metis_ending or (header.n_edges and has_line_per_node)):
        return None
    try:
        listing = _listing_in_either_dialect(_node_lines(text[first_line.end() :]), header, context)
    except InputError as error:
        if is_metis:
            hint = Message(
                "",
                code=error.message.code,
                advice="If the file is a list of edges, set {option:layout} to {choice:layout=edges}.",
            )
            raise InputError(combined([error.message, hint], code=hint.code)) from error
        if has_metis_ending:
            context.note(
                "The file is named like a METIS file but does not follow that format, so it was read as a "
                "table. If it is meant to be METIS, it is damaged.",
                code="not-metis",
            )
        return None
    if not (is_metis or has_metis_ending) and (listing.sources == listing.targets).any():
        return None  # METIS files seldom have self-loops, and a table that fits by chance often does
    context.found["format"] = "METIS"
    attributes = pd.DataFrame({} if listing.values is None else {"weight": listing.values})
    listing.values, listing.weight_column = attribute_weights(
        attributes, context.build_options, listing.notes, blank_is_one=False
    )
    listing.nodes.index = numbered_ids(header.n_nodes, context, first=1)
    first = {"source": listing.sources[:PREVIEW_ROWS] + 1, "target": listing.targets[:PREVIEW_ROWS] + 1}
    context.show(pd.DataFrame(first))
    return listing


def _is_surely_metis(sample: list[bytes], header: _Header, has_metis_ending: bool) -> bool:
    """Tell whether a file is so plainly METIS that a fault in it is an error, and no sign of a table."""
    n_mutual = _count_mutual_pairs(sample, header)
    if has_metis_ending:
        return n_mutual >= _MIN_MUTUAL_PAIRS_IF_NAMED or not _is_edge_list(sample, header)
    return n_mutual >= _MIN_MUTUAL_PAIRS


def _parse_header(line: re.Match[bytes]) -> _Header:
    has_sizes, has_node_weights, has_edge_weights = (digit == "1" for digit in f"{int(line[3] or 0):03}")
    return _Header(
        n_nodes=int(line[1]),
        n_edges=int(line[2]),
        has_sizes=has_sizes,
        has_node_weights=has_node_weights,
        has_edge_weights=has_edge_weights,
        n_node_weights=int(line[4] or 0) or 1,  # METIS takes 0 for "not given"
        width=sum(value is not None for value in line.groups()),
    )


def _node_lines(body: bytes) -> list[bytes]:
    """Split the text after the header. A blank line stays, because it is a node without neighbours."""
    return [line for line in body.split(b"\n") if not line.startswith(b"%")]


def _is_edge_list(sample: list[bytes], header: _Header) -> bool:
    """Tell whether every line could be a source and a target, or every line those and a weight."""
    # The last line may have been cut where the sample ends.
    widths = {len(line.split()) for line in sample[:-1] or sample} - {0}
    return widths <= {2} or widths == {header.width} == {3}


def _count_mutual_pairs(sample: list[bytes], header: _Header) -> int:
    """Count the pairs of nodes that list each other, or return 0 if the lines do not read as neighbours."""
    n_leading = len(header.node_columns)
    listed = {
        (node, int(word))
        for node, line in enumerate(sample, 1)
        for word in line.split()[n_leading :: header.values_per_neighbour]
        if _COUNT.fullmatch(word)
    }
    n_lines = max((node for node, _ in listed), default=0)
    # A neighbour whose own line is missing can neither confirm nor contradict.
    testable = [(node, other) for node, other in listed if other <= n_lines or other > header.n_nodes]
    n_mutual = sum(node != other and (other, node) in listed for node, other in testable)
    return n_mutual // 2 if n_mutual >= _MIN_MUTUAL_SHARE * len(testable) else 0


def _listing_in_either_dialect(lines: list[bytes], header: _Header, context: ReadContext) -> Listing:
    """Read the lines. The code 100 promises node sizes in METIS, but marks a multigraph in DIMACS."""
    try:
        return _listing(lines, header, context)
    except InputError:
        if header.node_columns == ["size"] and not header.has_edge_weights:
            with suppress(InputError):
                return _listing(lines, replace(header, has_sizes=False), context)
        raise


def _listing(lines: list[bytes], header: _Header, context: ReadContext) -> Listing:
    """Return each edge once, and refuse lines that do not keep what the header promises."""
    n_nodes = header.n_nodes
    check_node_count(n_nodes)
    if len(lines) < n_nodes or any(line.strip() for line in lines[n_nodes:]):
        count = max((at + 1 for at, line in enumerate(lines) if line.strip()), default=0)
        raise InputError(
            f"This METIS file claims {n_nodes:,} nodes, and has lines for {count:,}.", code="malformed-file"
        )
    nodes, neighbours, degrees = _parse_lines(lines[:n_nodes], header, context)
    unknown = neighbours[~np.isin(neighbours[:, 0], np.arange(1, n_nodes + 1)), 0]
    if len(unknown):
        raise InputError(
            f"This METIS file names the node {unknown[0]:g}, and has nodes 1 to {n_nodes:,}.",
            code="malformed-file",
        )
    sources, targets = np.arange(n_nodes).repeat(degrees), neighbours[:, 0].astype(np.int64) - 1
    once = sources <= targets
    mutual = np.array_equal(np.sort(sources * n_nodes + targets), np.sort(targets * n_nodes + sources))
    # Writers differ on how to count a self-loop, and some count every edge at both its ends.
    if not mutual or header.n_edges not in (once.sum(), len(sources) / 2, len(sources)):
        raise InputError(
            f"This METIS file claims {counted(header.n_edges, 'edge')}, "
            "but does not list that many at both their ends.",
            code="malformed-file",
        )
    return Listing(
        nodes, sources[once], targets[once], neighbours[once, 1] if header.has_edge_weights else None
    )


def _parse_lines(
    lines: list[bytes], header: _Header, context: ReadContext
) -> tuple[pd.DataFrame, np.ndarray, list[int]]:
    """Return the node table, a row for each neighbour with any weight, and each node's degree."""
    columns, step = header.node_columns, header.values_per_neighbour
    node_values, neighbour_values, degrees = [], [], []
    for number, line in enumerate(lines, 1):
        words = line.split()
        degree, left_over = divmod(len(words) - len(columns), step)
        if left_over or degree < 0:
            raise InputError(
                f"The line of node {number:,} lacks a weight that the METIS header promises.",
                code="malformed-file",
            )
        node_values += words[: len(columns)]
        neighbour_values += words[len(columns) :]
        degrees.append(degree)
        if not number % LINES_BETWEEN_REPORTS:
            context.report(number / len(lines))
    nodes = pd.DataFrame(_numbers(node_values).reshape(len(lines), len(columns)), columns=columns)
    return nodes, _numbers(neighbour_values).reshape(-1, step), degrees


def _numbers(words: list[bytes]) -> np.ndarray:
    try:
        return np.fromiter(map(float, words), np.float64, len(words))
    except ValueError:
        word = next((word for word in words if not word.isdigit()), b"")
        raise InputError(
            f"This METIS file holds {quoted(word.decode())}, which is not a number.", code="malformed-file"
        ) from None
