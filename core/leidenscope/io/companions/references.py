"""`read_partition`: a known partition to compare with."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted, examples_of, quoted
from ...network import Network
from ...partition import UNASSIGNED, Partition
from ..reading import Reading
from ..source import File, Source, gunzipped, is_zip, naming, open_source
from ..tables.columns import find_column, named_column
from ..tables.numbers import looks_numeric
from ..tables.text import as_utf8
from ..tables.workbook import is_workbook
from .matching import counting_from, locate, restored
from .node_tables import cells_of, open_table, starts_with_header

_LABEL_COLUMNS = (
    "community", "cluster", "module", "group", "class", "membership", "partition", "modularityclass",
    "reference", "network", "category",
)  # fmt: skip
# -1 is how our own exports, like most clustering tools, say "in no community".
_BLANK = frozenset({"", "NA", "N/A", "n/a", "nan", "NaN", "#N/A", "<NA>", str(UNASSIGNED)})


def read_partition(
    path: File, network: Network, *, column: str | None = None, encoding: str | None = None
) -> Partition:
    """Read a reference: a node,community table, one label a line in node order, or Pajek's `.clu`.

    Nodes with a blank label, or none, get -1 and are left out of `ami`. The result's `names` are
    the labels as written, and its `notes` count what did not match.

    Args:
        path: A file or an open binary file, or the name of one of the network's node columns.
        network: The network whose nodes the file describes.
        column: Which column of a wider table holds the communities.
        encoding: For text that is not Unicode.
    """
    if isinstance(path, str) and path in network._nodes.columns:
        values = network._nodes[path].convert_dtypes()
        return _partition(network, ["" if pd.isna(value) else str(value) for value in values], [])
    reading = Reading(encoding=encoding)
    try:
        source = open_source(path)
    except InputError as error:
        if isinstance(path, str) and isinstance(error.__cause__, FileNotFoundError):
            columns = examples_of(network._nodes.columns, 12) or "none"
            raise InputError(
                f"{path!r} is neither a file nor a node column. The columns are: {columns}."
            ) from error
        raise
    with naming(source):
        labels = _label_lines(gunzipped(source), network, reading)
        if labels is None:
            labels = _labels_from_table(source, network, column, reading)
        return _partition(network, labels, reading.notes)


def _partition(network: Network, labels: Sequence[str], notes: list[str]) -> Partition:
    cells = np.array([None if label.strip() in _BLANK else label for label in labels], object)
    codes, names = pd.factorize(cells)
    # Single letters that differ in case are more likely two labels than a slip.
    merged, _ = pd.factorize(np.array([name.casefold() if len(name) > 2 else name for name in names], object))
    kept = np.unique(merged, return_index=True)[1]
    if respelled := np.delete(names, kept).tolist():
        notes.append(
            f"Merged {counted(len(respelled), 'label')} with another letter case: {examples_of(respelled)}."
        )
        codes, names = np.where(codes >= 0, merged[codes], UNASSIGNED), names[kept]
    labelled = int(np.count_nonzero(codes >= 0))
    if labelled == 0:
        raise InputError("No node has a label, so there is nothing to compare with.")
    if labelled < network.n_nodes:
        missing = examples_of(network._nodes.index[codes < 0])
        notes.append(
            f"The reference covers {labelled:,} of {network.n_nodes:,} nodes. AMI leaves out the "
            f"{network.n_nodes - labelled:,} without a label: {missing}."
        )
    return Partition(network, codes, names=names, notes=notes)


def _label_lines(source: Source, network: Network, reading: Reading) -> list[str] | None:
    """The labels of a text with one a line, where an empty line is a blank label; None for a table."""
    if source.data.startswith(b"\x93NUMPY"):
        from ..formats.arrays import load_npy

        return _in_node_order([str(label) for label in load_npy(source.data).ravel()], network, reading)
    if is_zip(source) or is_workbook(source):
        return None
    scratch = Reading(encoding=reading.encoding)
    lines = as_utf8(source.data, scratch).decode().removesuffix("\n").split("\n")
    lines = [line.strip(" ") for line in lines if not re.match(r"%|# ", line)]
    if any(line.lower().startswith("*vertices") for line in lines[:3]):
        return _in_node_order([line for line in lines if line and line[0] != "*"], network, reading)
    filled = [line for line in lines if line]
    if len(filled) == 1 and len(cells := re.split(r"[\s,;]+", filled[0])) == network.n_nodes:
        return _in_node_order(cells, network, reading)
    last = filled[-20:]
    separated = [line for line in last if re.search(r"[\t,;|]", re.sub(r'"[^"]*"', "", line))]
    first_words = [line.split()[0] for line in filled if " " in line.strip()]
    ids_first = 2 * len(set(first_words)) > len(filled) and 2 * (
        _find_nodes(first_words, network)[0] >= 0
    ).sum() > len(filled)
    if not filled or 2 * len(separated) > len(last) or ids_first:
        return None
    reading.notes += scratch.notes
    lines = [line.strip().strip('"') for line in lines]
    while len(lines) > network.n_nodes and not lines[-1]:
        lines.pop()
    if len(lines) > network.n_nodes + 1:
        lines = list(filter(None, lines))
    return _in_node_order(lines, network, reading)


def _in_node_order(labels: list[str], network: Network, reading: Reading) -> list[str]:
    if len(labels) == network.n_nodes + 1 and not looks_numeric(labels[0]) and labels[0] not in labels[1:]:
        labels = labels[1:]
    if len(labels) != network.n_nodes:
        raise InputError(
            f"There are {len(labels):,} labels ({examples_of(labels)}) and {network.n_nodes:,} nodes. "
            "Give one label for each node in order, or a table of node and community."
        )
    ids = network._nodes.index
    if counting_from(ids) is not None and not ids.astype(int).is_monotonic_increasing:
        reading.notes.append(
            f"Labels were taken in the network's node order, which starts {examples_of(ids, 6)} and is not "
            "numerical. If they follow the numbers, add a column of node ids."
        )
    return labels


def _find_nodes(cells: Sequence[str], network: Network) -> tuple[NDArray[np.intp], str | None]:
    """Each cell's node, or -1, and a note if they did not match by id."""
    nodes = network._nodes
    best, note = locate(cells, nodes.index), None
    for column in nodes.columns.intersection(["label", "name", "id"]):
        if (best < 0).any() and ((found := locate(cells, nodes[column])) >= 0).sum() > (best >= 0).sum():
            best, note = found, f"Matched the reference by the node column {quoted(column)}."
    if (best < 0).sum() == 1 and len(cells) == len(nodes):
        theirs, ours = counting_from(cells), counting_from(nodes.index)
        if theirs is not None and ours is not None:
            shifted = [str(int(cell) - theirs + ours) for cell in cells]
            return locate(
                shifted, nodes.index
            ), f"The reference counts nodes from {theirs} and the network from {ours}; shifted it."
    return best, note


def _labels_from_table(source: Source, network: Network, column: str | None, reading: Reading) -> list[str]:
    table = open_table(source, reading)
    has_header = starts_with_header(table, network._nodes.index)
    cells = cells_of(table, reading, has_header)
    if cells.empty:
        raise InputError("The table has a header and no rows.")
    names = list(cells.columns)
    if len(names) == 1:
        labels = cells[names[0]]
        if len(labels) < network.n_nodes:  # the blank ones were skipped
            labels = labels.reindex(range(labels.index.min(), labels.index.max() + 1), fill_value="")
        return _in_node_order(labels.tolist(), network, reading)
    if has_header and names[0] == "column 1" and len(names) > 2:  # row numbers, from R or pandas
        names.append(names.pop(0))
    column = column and str(named_column(names, column, "community"))
    id_column, found = _id_column(cells[[name for name in names if name != column]], network, reading)
    others = [name for name in names if name not in (id_column, "column 1" if has_header else None)]
    column = column or _community_column(cells[others or names[:1]], reading)

    listed = [""] * network.n_nodes
    for line, position, label in zip(cells.index, found.tolist(), map(restored, cells[column]), strict=True):
        if position >= 0 and label:
            if listed[position] not in ("", label):
                raise InputError(
                    f"Line {line:,} puts {quoted(network._nodes.index[position])} in {quoted(label)}, and "
                    f"an earlier one in {quoted(listed[position])}. Communities may not overlap."
                )
            listed[position] = label
    return listed


def _id_column(cells: pd.DataFrame, network: Network, reading: Reading) -> tuple[str, NDArray[np.intp]]:
    """The column that names most nodes, and each row's node."""
    # Community numbers can look like node ids, but they repeat.
    names = [name for name in cells.columns if 2 * cells[name].nunique() > len(cells)] or [cells.columns[0]]
    located = {name: _find_nodes(cells[name].tolist(), network) for name in names}
    name = max(located, key=lambda name: len(set(located[name][0].tolist()) - {-1}))
    found, note = located[name]
    if not (found >= 0).any():
        raise InputError(
            f"None of the ids are in the network. The file has {examples_of(cells[name].tolist())}, and "
            f"the network has {examples_of(network._nodes.index)}."
        )
    reading.notes += [note] if note else []
    if strangers := cells[name][found < 0].tolist():
        count = counted(len(strangers), "id")
        reading.notes.append(f"Ignored {count} that the network does not have: {examples_of(strangers)}.")
    return name, found


def _community_column(cells: pd.DataFrame, reading: Reading) -> str:
    names = list(cells.columns)
    if len(names) == 1:
        return names[0]
    repeating = [name for name in names if 2 * cells[name].nunique() <= len(cells)]
    column = find_column(names, _LABEL_COLUMNS) or (repeating[0] if len(repeating) == 1 else None)
    if column is None:
        raise InputError(
            f"Any of {examples_of(repeating or names, 12)} could hold the communities. Name one with "
            "the option 'column'.",
            answers={name: {"column": name} for name in repeating or names},
        )
    reading.notes.append(f"The reference is the column {quoted(column)}.")
    return str(column)
