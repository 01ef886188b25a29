"""`write_partition`, which checks its arguments and hands them to a writer, or to the roster's figure."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Literal

from numpy.typing import ArrayLike

from .errors import InputError, quoted
from .io.exports import file_content, positions_in_node_order
from .io.source import File, write_atomically
from .io.writers.csv_table import rows_as_csv
from .io.writers.excel import workbook_bytes
from .io.writers.export import Export, default_names
from .io.writers.output_formats import find_output_format, output_endings
from .io.writers.sheets import moves_rows, moves_sheet, roster_sheet, with_warning
from .option_kinds import check_choice
from .partition import Partition, aligned_partition

# The formats of the roster and of the moves. Those of the membership are in `OUTPUT_FORMATS`.
ENDINGS = {"roster": ("xlsx", "csv", "png", "svg"), "moves": ("xlsx", "csv")}


def write_partition(
    partition: Partition,
    path: File,
    *,
    format: str | None = None,
    content: Literal["membership", "roster", "moves"] = "membership",
    names: Sequence[str] | None = None,
    colors: Sequence[str] | None = None,
    positions: ArrayLike | None = None,
    bom: bool = False,
    details: bool = False,
    reference: Partition | None = None,
    record: Mapping[str, str | float] | None = None,
) -> None:
    """Save a partition as a table of each node's community, or as a graph file for another program.

    The workbook of a partition with a start or rules also has the sheets Roster, Moves and Rules. The last
    says which rules are met, and `read_rules` reads it.

    A file that exists is replaced only once the new one is complete.

    Args:
        partition: The partition to save.
        path: A file name, or a binary file that is open for writing.
        format: The ending of a format, such as "csv", "xlsx", "graphml", "gexf", "clu" (Pajek) or "node"
            (BrainNet Viewer). None means the ending of the file's name.
        content: What to save. "membership" is each node's community. "roster" lists each community with its
            head count, bounded sums and members, as "xlsx" or "csv", or as a figure in "png" or "svg".
            "moves" lists the nodes that have left their community of `start`, and after them the new nodes,
            as "xlsx" or "csv".
        names: A name for each community, written beside its number. Nodes in no community get "Unassigned".
            None means the names that `start` passed on or that `evaluate` was given, if there are any.
        colors: A colour "#rrggbb" for each community, for GraphML, GEXF and the roster.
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
            the partition, there are no moves for lack of a start, the roster is too large for a figure, or
            the file cannot be written.

    Examples:
        >>> import io
        >>> import leidenscope as ls
        >>> clubs = ls.read_partition("club", ls.load_example("karate"))
        >>> file = io.BytesIO()
        >>> ls.write_partition(clubs, file, format="csv", names=clubs.names)
        >>> file.getvalue().decode().splitlines()[:2]
        ['node,community,community_name', '0,0,Mr. Hi']
    """
    check_choice("content", content, "membership", *ENDINGS)
    ending = _ending(format, path)
    check_ending(content, ending)
    _check_names_and_colors(names, colors, len(partition.sizes))
    points = positions_in_node_order(positions, partition.network.internals.nodes)
    if reference is not None:
        if not isinstance(reference, Partition):
            raise InputError("reference must be a partition, as from read_partition.", code="invalid-option")
        reference = aligned_partition(reference, partition.network)
    export = Export(
        partition=partition,
        names=default_names(partition) if names is None else names,
        colors=colors,
        positions=points,
        bom=bom,
        details=details,
        reference=reference,
        extra_record=record or {},
    )
    write_atomically(path, content_bytes(export, content, ending))


def check_ending(content: str, ending: str) -> None:
    """Refuse a format, given by its ending without the dot, in which this content cannot be written."""
    known = output_endings() if content == "membership" else ENDINGS[content]
    if ending not in known:
        what = "the format" if content == "membership" else f"the {content} in the format"
        raise InputError(
            f"Cannot write {what} {quoted(ending)}. Use one of: {', '.join(known)}.",
            code="unsupported-format",
        )


def content_bytes(export: Export, content: str, ending: str) -> bytes:
    """Return the file that holds this content of an export, in a format that `check_ending` allows."""
    if content == "membership":
        output_format = find_output_format(ending)
        assert output_format is not None
        return file_content(export, output_format)
    if content == "moves":
        if ending == "csv":
            return rows_as_csv(moves_rows(export), export.bom)
        return workbook_bytes({"Moves": with_warning(moves_sheet(export), export)})
    # The plotting modules import Numba, which a command that only writes a table can do without.
    from .plotting.colors import Coloring
    from .plotting.roster_figure import draw_roster

    colors = list(export.colors or Coloring.for_partition(export.partition).colors.tolist())
    if ending in ("png", "svg"):
        return draw_roster(export.roster, colors, ending, export.record())
    sheet = roster_sheet(replace(export, colors=colors))
    return (
        rows_as_csv(sheet.rows, export.bom)
        if ending == "csv"
        else workbook_bytes({"Roster": with_warning(sheet, export)})
    )


def _ending(format: str | None, path: File) -> str:
    """Return the format that was asked for, or else the one that the file's name ends in."""
    name = path if isinstance(path, str | PurePath) else getattr(path, "name", "")
    return (format or PurePath(str(name)).suffix).lower().lstrip(".")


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
