"""`write_partition`, which checks its arguments and hands them to one of the writers in `writers/`."""

import re
from collections.abc import Mapping, Sequence
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from ..alignment import align
from ..errors import InputError, quoted
from ..ids import node_index
from ..partition import Partition, aligned_partition
from .source import File, write_atomically
from .writers.export import Export
from .writers.output_formats import OutputFormat, find_output_format, output_endings


def write_partition(
    partition: Partition,
    path: File,
    *,
    format: str | None = None,
    names: Sequence[str] | None = None,
    colors: Sequence[str] | None = None,
    positions: ArrayLike | None = None,
    bom: bool = False,
    details: bool = False,
    reference: Partition | None = None,
    record: Mapping[str, str | float] | None = None,
) -> None:
    """Save a partition as a table of each node's community, or as a graph file for another program.

    A file that exists is replaced only once the new one is complete.

    Args:
        partition: The partition to save.
        path: A file name, or a binary file that is open for writing.
        format: The ending of a format, such as "csv", "xlsx", "graphml", "gexf", "clu" (Pajek) or "node"
            (BrainNet Viewer). None means the ending of the file's name.
        names: A name for each community, written beside its number. Nodes in no community get "Unassigned".
        colors: A colour "#rrggbb" for each community, for GraphML and GEXF.
        positions: Two or three coordinates for each node: an array in node order, or a dict or a DataFrame
            by node id. None means the node columns x, y and z, if the network has them.
        bom: Whether to start a CSV file with a byte-order mark, without which Excel garbles accents.
        details: Whether to add the node columns to a CSV file or a workbook. A workbook then also gets each
            node's role, and a sheet with a row for each community.
        reference: A partition to compare with. With `details`, this adds each node's group in it, and the
            group that matches each community best.
        record: More names and values to note beside the settings, such as how the network was read. CSV and
            Pajek files have no place for either.

    Returns:
        Nothing. The result is the file.

    Raises:
        InputError: The format is unknown or needs coordinates that are missing, an argument does not fit
            the partition, or the file cannot be written.

    Examples:
        >>> import io
        >>> import leidenscope as ls
        >>> clubs = ls.read_partition("club", ls.load_example("karate"))
        >>> file = io.BytesIO()
        >>> ls.write_partition(clubs, file, format="csv", names=clubs.names)
        >>> file.getvalue().decode().splitlines()[:2]
        ['node,community,community_name', '0,0,Mr. Hi']
    """
    output_format = _output_format(format, path)
    _check_names_and_colors(names, colors, len(partition.sizes))
    points = positions_in_node_order(positions, partition.network.internals.nodes)
    if reference is not None:
        if not isinstance(reference, Partition):
            raise InputError("reference must be a partition, as from read_partition.", code="invalid-option")
        reference = aligned_partition(reference, partition.network)
    export = Export(
        partition=partition,
        names=names,
        colors=colors,
        positions=points,
        bom=bom,
        details=details,
        reference=reference,
        extra_record=record or {},
    )
    write_atomically(path, file_content(export, output_format))


def file_content(export: Export, output_format: OutputFormat) -> bytes:
    """Return the bytes of an export in this format, unless that needs coordinates which are missing."""
    points = export.positions
    has_coordinates = points is not None and points.shape[1] == 3 and np.isfinite(points).all()
    if output_format.needs_coordinates and not has_coordinates:
        raise InputError(
            f"{output_format.name} needs x, y and z for every node. Add a node table that has them.",
            code="no-coordinates",
        )
    return output_format.writer(export)


def _output_format(format: str | None, path: File) -> OutputFormat:
    """Return the format that was asked for, or else the one that the file's name ends in."""
    name = path if isinstance(path, str | PurePath) else getattr(path, "name", "")
    ending = (format or PurePath(str(name)).suffix).lower().lstrip(".")
    output_format = find_output_format(ending)
    if output_format is None:
        raise InputError(
            f"Cannot write the format {quoted(ending)}. Use one of: {', '.join(output_endings())}.",
            code="unsupported-format",
        )
    return output_format


def _check_names_and_colors(
    names: Sequence[str] | None, colors: Sequence[str] | None, n_communities: int
) -> None:
    for noun, values in (("names", names), ("colors", colors)):
        if values is not None and len(values) != n_communities:
            raise InputError(
                f"There are {len(values):,} {noun} for {n_communities:,} communities.", code="wrong-count"
            )
    if colors is not None and not all(re.fullmatch("#[0-9a-fA-F]{6}", color) for color in colors):
        raise InputError("Write colors as #rrggbb.", code="invalid-option")


def positions_in_node_order(positions: Any, nodes: pd.DataFrame) -> NDArray[np.float64] | None:
    """Return the given coordinates, or else the node table's, or None if there are neither.

    A DataFrame, and a dict as networkx gives it, are matched to the nodes by id.
    """
    if positions is None:
        numeric = nodes.select_dtypes("number").columns
        if "x" not in numeric or "y" not in numeric:
            return None
        positions = nodes[[axis for axis in "xyz" if axis in numeric]]
    if isinstance(positions, Mapping):
        positions = pd.DataFrame(list(positions.values()), node_index(positions)).rename_axis("node")
    points = np.asarray(positions, dtype=float)
    if isinstance(positions, pd.DataFrame):
        rows = align(pd.Series(np.arange(len(positions)), positions.index), nodes, "The positions")
        points = points[rows.dropna().to_numpy(int)]
    if points.shape not in ((len(nodes), 2), (len(nodes), 3)):
        raise InputError(
            f"positions needs two or three numbers for each of the {len(nodes):,} nodes.", code="wrong-count"
        )
    return points
