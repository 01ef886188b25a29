"""`read_partition`: reads a known partition to compare with, which the project calls a reference."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...errors import InputError, counted, examples_of, quoted
from ...ids import counting_from
from ...messages import Message
from ...network import FROM_MATRIX, Network
from ...partition import UNASSIGNED, Partition
from ..context import ReadContext
from ..source import File, open_source, prefix_errors
from ..tables.columns import PLAIN_ID_NAMES, UNNAMED_FIRST_COLUMN, find_column, require_column, simplify_name
from ..tables.matching import locate, unescape_formula
from ..workspace import holds_workspace, read_workspace
from .loading import NodeFile, load_node_file
from .numbering import as_ids, find_number_column, infer_first_number, parse_whole_numbers, select_node_rows
from .saved_results import saved_result_as_table

_LABEL_COLUMNS = (
    "community", "cluster", "module", "group", "class", "membership", "partition", "modularityclass",
    "reference", "network", "category",
)  # fmt: skip
# -1 is how our own exports, like most clustering tools, say "in no community".
_BLANK_LABELS = frozenset({"", "NA", "N/A", "n/a", "nan", "NaN", "#N/A", "<NA>", str(UNASSIGNED)})
# Labels this short that differ in case are more likely two labels than a typing error.
_MAX_CASE_SENSITIVE_LENGTH = 2
_MAX_COLUMNS_LISTED, _MAX_IDS_LISTED = 12, 6  # in a message


def read_partition(
    path: File,
    network: Network,
    *,
    column: str | None = None,
    encoding: str | None = None,
    count_from: int | None = None,
) -> Partition:
    """Read a known partition of a network's nodes, to compare results with or to start from.

    It can come from one of the network's node columns, or from a file. The file may be a table of nodes and
    their communities, one label on each line in node order, one community in each row, a vector in a NumPy or
    MATLAB file, a partition from Pajek or Infomap, a graph file with node columns, or a workspace. Its rows
    are matched to the nodes by id or by number where it has those, and otherwise by their order.

    Args:
        path: A path, an open binary file, or the name of one of the network's node columns.
        network: The network whose nodes the file describes.
        column: The column or variable that holds the communities, where the file has several. For a
            workspace it is the title of a result, and None means the current one.
        encoding: The encoding of a text that is not Unicode, such as "cp1252". None guesses it.
        count_from: Whether the file numbers the nodes from 0 or from 1. Needed only when a message asks.

    Returns:
        A `Partition` whose `names` are the labels as written, and whose `notes` count what did not match.
        Nodes with a blank label, or none, get the label -1 and are left out of `ami`.

    Raises:
        InputError: The file cannot be read, does not fit the network, or puts a node in two communities. If
            it can be read in several ways, the error's `answers` give the options for each.

    Examples:
        >>> import io
        >>> import leidenscope as ls
        >>> ls.read_partition("club", ls.load_example("karate")).names
        ('Mr. Hi', 'Officer')
        >>> network = ls.read_network(io.BytesIO(b"source,target\\nAnn,Bo\\nBo,Cy\\n"))
        >>> teams = ls.read_partition(io.BytesIO(b"node,team\\nCy,blue\\nAnn,red\\nBo,red\\n"), network)
        >>> [teams.names[label] for label in teams.labels]
        ['red', 'red', 'blue']
    """
    if isinstance(path, str) and path in network.internals.nodes.columns:
        if column is not None and simplify_name(column) != simplify_name(path):
            raise InputError(
                f"{quoted(path)} is a node column already.",
                code="needless-option",
                advice="{Leave_out:column}.",
            )
        values = network.internals.nodes[path].convert_dtypes()
        return _build_partition(network, ["" if pd.isna(value) else str(value) for value in values], [])
    context = ReadContext(encoding=encoding, count_from=count_from)
    try:
        source = open_source(path)
    except InputError as error:
        if isinstance(path, str) and isinstance(error.__cause__, FileNotFoundError):
            columns = examples_of(network.internals.nodes.columns, _MAX_COLUMNS_LISTED) or "none"
            raise InputError(
                f"{path!r} is neither a file nor a node column. The columns are: {columns}.",
                code="cannot-open",
            ) from error
        raise
    with prefix_errors(source):
        if holds_workspace(source):
            table, column = saved_result_as_table(read_workspace(source), column), None
        else:
            table = load_node_file(source, network.internals.nodes, context, column)
        partition = _build_partition(network, _labels_by_node(table, network, column, context), context.notes)
        return partition if column is not None else _with_exported_names(partition, table, context)


def _with_exported_names(partition: Partition, table: NodeFile, context: ReadContext) -> Partition:
    """Give the communities the names that our own exports have beside their numbers."""
    if context.found.get("column") != "community" or "community_name" not in table.cells.columns:
        return partition
    pairs = table.cells[["community", "community_name"]].drop_duplicates()
    if not pairs["community"].is_unique:
        return partition
    given = dict(zip(pairs["community"], map(unescape_formula, pairs["community_name"]), strict=True))
    names = [given.get(number) or number for number in partition.names]
    return Partition(partition.network, partition.labels, names=names, notes=partition.notes)


def _build_partition(network: Network, labels: Sequence[str], notes: list[str]) -> Partition:
    """Make a partition from one label for each node, and add notes on what makes it less useful."""
    cells = np.array([None if label.strip() in _BLANK_LABELS else label for label in labels], object)
    codes, names = pd.factorize(cells)
    folded = [name.casefold() if len(name) > _MAX_CASE_SENSITIVE_LENGTH else name for name in names]
    merged, _ = pd.factorize(np.array(folded, object))
    kept = np.unique(merged, return_index=True)[1]
    if respelled := np.delete(names, kept).tolist():
        notes.append(
            Message(
                f"Merged {counted(len(respelled), 'label')} with another letter case: "
                f"{examples_of(respelled)}.",
                code="merged-lookalikes",
            )
        )
        codes, names = np.where(codes >= 0, merged[codes], UNASSIGNED), names[kept]
    labelled = int(np.count_nonzero(codes >= 0))
    if labelled == 0:
        raise InputError("No node has a label, so there is nothing to compare with.", code="no-labels")
    if len(names) == labelled > 2:
        notes.append(
            Message(
                f"Each node has a label of its own ({examples_of(names.tolist())}), so these are "
                "not groups, and AMI is 0 whatever is found. Choose labels that several nodes share.",
                code="no-groups",
            )
        )
    if labelled < network.n_nodes:
        missing = examples_of(network.internals.nodes.index[codes < 0])
        notes.append(
            Message(
                f"The reference covers {labelled:,} of {network.n_nodes:,} nodes. AMI leaves out the "
                f"{network.n_nodes - labelled:,} without a label: {missing}.",
                code="partial-reference",
            )
        )
    return Partition(network, codes, names=names, notes=notes)


def _labels_by_node(table: NodeFile, network: Network, column: str | None, context: ReadContext) -> list[str]:
    """Return the label that the table gives each node, in node order, with "" where it gives none."""
    cells, names = table.cells, list(table.cells.columns)
    if (
        table.is_headed and names[0] == UNNAMED_FIRST_COLUMN and len(names) > 2
    ):  # row numbers, from R or pandas
        names.append(names.pop(0))
    if column is not None:
        column = str(require_column(names, column, "community"))
    candidates = [name for name in names if name != column]
    matched = None
    if len(names) > 1 and not table.in_order:
        matched = _match_rows(table, candidates, network, context)
    id_column = None if matched is None else matched[0]
    others = [
        name for name in names if name not in (id_column, UNNAMED_FIRST_COLUMN if table.is_headed else None)
    ]
    column = column or _community_column(cells[others or names[:1]], context)
    context.found["column"] = column
    if matched is None:
        if len(names) > 1:
            context.note(
                f"Matched the reference's {counted(len(cells), 'row')} to the nodes by their order.",
                code="matched-by-order",
            )
        return _in_node_order(cells[column].tolist(), network, context)

    listed = [""] * network.n_nodes
    _, positions = matched
    for (line, position), cell in zip(positions.items(), cells.loc[positions.index, column], strict=True):
        label = unescape_formula(cell)
        if position >= 0 and label:
            if listed[position] not in ("", label):
                raise InputError(
                    f"Line {line:,} puts {quoted(network.internals.nodes.index[position])} in "
                    f"{quoted(label)}, and an earlier one in {quoted(listed[position])}. "
                    "Communities may not overlap.",
                    code="overlapping-communities",
                )
            listed[position] = label
    return listed


def _in_node_order(labels: list[str], network: Network, context: ReadContext) -> list[str]:
    """Check that there is one label for each node, and note if the node order may be a surprise."""
    if len(labels) != network.n_nodes:
        raise InputError(
            f"There are {len(labels):,} labels ({examples_of(labels)}) and {network.n_nodes:,} nodes. "
            "Give one label for each node in order, or a table of node and community.",
            code="wrong-count",
        )
    ids = network.internals.nodes.index
    if counting_from(ids) is not None and not ids.astype(int).is_monotonic_increasing:
        context.note(
            "Labels were taken in the network's node order, which starts "
            f"{examples_of(ids, _MAX_IDS_LISTED)} and is not "
            "numerical. If they follow the numbers, add a column of node ids.",
            code="matched-by-order",
        )
    return labels


def _match_rows(
    table: NodeFile, names: list[str], network: Network, context: ReadContext
) -> tuple[str, pd.Series] | None:
    """Return the column of ids, and for each line the position of its node or -1.

    Returns None if the rows can only be matched by their order.
    """
    cells, nodes = table.cells, network.internals.nodes
    is_matrix, ids_count_up = bool(nodes.attrs.get(FROM_MATRIX)), counting_from(nodes.index) is not None
    numbering = find_number_column(cells[names], table.is_headed, anywhere=ids_count_up)
    name, found, note = _best_match(cells[names], nodes, numbering, is_matrix and ids_count_up)
    by_number = (name == numbering and ids_count_up) if (found >= 0).any() else (ids_count_up or is_matrix)
    if numbering is not None and by_number:
        # The rows of a matrix have numbers, whatever their labels are.
        ids = nodes.index if ids_count_up else pd.RangeIndex(len(nodes))
        by_position = is_matrix and str(ids[0]) == "0"
        rows, from_one = select_node_rows(cells, numbering, len(ids), context)
        numbers = parse_whole_numbers(rows[numbering].tolist()) or [0]
        if by_position and max(numbers) > len(ids) == len(cells):
            return None  # an atlas's own codes
        start = 1 if from_one else infer_first_number(numbers, numbering, ids, by_position, context)
        if start is not None and len(rows):
            name, cells = numbering, rows
            found = locate(as_ids(numbers, start, ids, "reference", context), ids)
            note = (
                None
                if ids_count_up
                else f"Matched {quoted(name)} to the rows of the matrix, counted from {start}."
            )
    if len(cells) == len(nodes) and (found >= 0).sum() < len(cells) / 2:
        names_ids = table.is_headed and find_column(names, PLAIN_ID_NAMES) is not None
        if (is_matrix and ids_count_up) or not (
            names_ids or (found >= 0).any() or len(table.cells.columns) == 2
        ):
            return None
    if not (found >= 0).any():
        raise InputError(
            f"None of the ids are in the network. The file has {examples_of(cells[name].tolist())}, and "
            f"the network has {examples_of(nodes.index)}.",
            code="no-ids-match",
        )
    if note:
        context.note(note, code="matched-by-column")
    if unknown_ids := cells[name][found < 0].tolist():
        count = counted(len(unknown_ids), "id")
        context.note(
            f"Ignored {count} that the network does not have: {examples_of(unknown_ids)}.", code="unknown-ids"
        )
    return name, pd.Series(found, cells.index)


def _best_match(
    cells: pd.DataFrame, nodes: pd.DataFrame, numbering: str | None, ids_are_rows: bool
) -> tuple[str, NDArray[np.intp], str | None]:
    """Return the column that names most nodes, with what `_find_nodes` says of it."""
    # Community numbers can look like node ids, but they repeat.
    names = [name for name in cells.columns if cells[name].nunique() > len(cells) / 2] or [cells.columns[0]]
    if ids_are_rows:  # which any column of small numbers matches by chance
        names = [
            name for name in names if name == numbering or parse_whole_numbers(cells[name].tolist()) is None
        ]
    if not names:
        return cells.columns[0], np.full(len(cells), -1), None
    located = {name: _find_nodes(cells[name].tolist(), nodes) for name in names}

    def rank(name: str) -> tuple[int, bool, bool]:
        found, note = located[name]
        count = len(set(found.tolist()) - {-1})
        is_text = count > 0 and numbering is not None and parse_whole_numbers(cells[name].tolist()) is None
        # Numbers that count from elsewhere miss one node, and names are safer than numbers.
        is_numbering = name == numbering and note is None
        if is_numbering and 0 < count < len(cells):
            count += 1
        return count, is_text, is_numbering

    best = max(names, key=rank)
    return best, *located[best]


def _find_nodes(cells: Sequence[str], nodes: pd.DataFrame) -> tuple[NDArray[np.intp], str | None]:
    """Return each cell's node position or -1, and a note if a node column matched better than the ids."""
    best, note = locate(cells, nodes.index), None
    for column in nodes.columns.intersection(["label", "name", "id"]):
        if (best >= 0).all():
            break
        found = locate(cells, nodes[column])
        if (found >= 0).sum() > (best >= 0).sum():
            best, note = found, f"Matched the reference by the node column {quoted(column)}."
    return best, note


def _community_column(cells: pd.DataFrame, context: ReadContext) -> str:
    """Return the column with a usual name, or the only one whose cells repeat. Otherwise raise a question."""
    names = list(cells.columns)
    if len(names) == 1:
        return names[0]
    repeating = [name for name in names if cells[name].nunique() <= len(cells) / 2]
    repeating = [name for name in repeating if simplify_name(name) not in ("x", "y", "z")] or repeating
    column = find_column(names, _LABEL_COLUMNS) or (repeating[0] if len(repeating) == 1 else None)
    if column is None:
        others = [name for name in names if not repeating or not cells[name].is_unique]
        raise InputError(
            f"Any of {examples_of(repeating or names, _MAX_COLUMNS_LISTED)} could hold the communities.",
            code="which-column",
            advice="Name one with {option:column}.",
            answers={name: {"column": name} for name in dict.fromkeys([*repeating, *others])},
        )
    context.note(f"The reference is the column {quoted(column)}.", code="chosen-column", column=str(column))
    return str(column)
