"""`read_network`, and `preview_network` for those who want to check how a file was understood."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, get_args

import pandas as pd

from ..atlases import AtlasName
from ..errors import InputError
from ..monitor import Cancel, Monitor, Progress
from ..network import Network
from . import netzschleuder
from .adjusting import Adjustable
from .build import build_network
from .context import Layout, Lookalikes, NodeAxis, ReadContext
from .conversion import as_network
from .input_formats import read_collection, read_listing
from .joining import add_node_file
from .listing import BuildOptions, Negative, Repeats
from .source import File, Folder, Source, open_source, prefix_errors
from .workspace import holds_workspace, read_workspace


def read_network(
    path: File,
    *,
    nodes: File | None = None,
    weight: str | None = "auto",
    self_loops: bool = False,
    negative: Negative = "drop",
    keep_strongest: float | None = None,
    repeats: Repeats = "once",
    atlas: AtlasName | None = None,
    source: str | None = None,
    target: str | None = None,
    sheet: str | None = None,
    layout: Layout | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    subject: int | None = None,
    nodes_in: NodeAxis | None = None,
    diagonal: bool | None = None,
    count_from: int | None = None,
    lookalikes: Lookalikes = "apart",
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Network:
    r"""Read a network from a file: an edge list, a matrix, a spreadsheet or a graph program's own format.

    The format is recognised by the file's content. Node ids are always text, and directions are ignored.
    The result's `notes` say what was merged, dropped or assumed, so read them once for each new file.

    The options from `source` to `count_from` are found automatically. You need one only when a message asks
    for it, or when a note shows a wrong guess.

    Args:
        path: A file's name, a folder, a binary file that is open, or "netzschleuder:dataset/network" to
            download from the Netzschleuder catalogue. A workspace gives its network as it was saved.
        nodes: A second file with a row for each node, such as its label, coordinates or known group.
        weight: The column or attribute that holds the weights. "auto" uses one that is plainly the weight,
            and None ignores weights.
        self_loops: Whether to keep the edges from a node to itself, which are the diagonal of a matrix.
        negative: What to do with an edge of negative weight: "drop" it, take the "absolute" value, or "keep"
            it, which gives a signed network.
        keep_strongest: Keep only this percentage of all node pairs, those of the highest absolute weight.
            None keeps every edge.
        repeats: What to do with an unweighted edge that is listed several times. It counts "once", or has
            its "count" as its weight. Repeats with weights add up, unless they only list both directions.
        atlas: The cortical atlas whose parcels the nodes are, such as "schaefer200" or "glasser360". It adds
            the node columns `x`, `y`, `z`, `hemisphere` and `yeo7`, and a note says what order of parcels it
            found or assumed.
        source: The column that holds each edge's first node. Without a header, the columns are called
            "column 1", "column 2" and so on.
        target: The column that holds each edge's second node.
        sheet: Which part of the file to read: a sheet of a workbook, a variable of a MATLAB or NumPy file, a
            file of a zip or folder, a resolution of an .mcool file, or a network or relation of Pajek.
        layout: What a table holds: "edges", a "matrix", a "two-mode" table, a "time-series" to correlate,
            lists of "neighbours", "baskets" of items, or Hi-C "contacts".
        header: Whether the first row names the columns.
        separator: The character between cells, or "tab" or "space". A space stands for any run of blanks.
        decimal: The decimal mark, "." or ",".
        encoding: The encoding of a text that is not Unicode, such as "cp1251".
        subject: Which matrix of a stack to read, counted from 1. None means the mean of all.
        nodes_in: Whether the nodes of a time series are its "columns" or its "rows".
        diagonal: Whether a triangle of a matrix without labels includes the diagonal.
        count_from: Whether a node table numbers the rows of a matrix from 0 or from 1.
        lookalikes: What to do with ids in a list of edges or neighbours that differ only in case or spacing.
            They stay "apart", or "merge" makes them one node under the most common spelling.
        progress: A function that is called with the share of the work that is done, from 0 to 1.
        cancel: An event, such as a `threading.Event`, that stops the reading once it is set.

    Returns:
        The network. Its nodes are in the order of the node table, or else in that of the file.

    Raises:
        InputError: The file cannot be read, or an option does not apply to it. The message names the cause
            and the way out. If the file can be read in several ways, `answers` has the options for each.
        concurrent.futures.CancelledError: `cancel` was set.

    Examples:
        >>> import io
        >>> import leidenscope as ls
        >>> file = io.BytesIO(b"from,to,weight\nAnn,Bo,2\nBo,Ann,1\nBo,Cy,4\n")  # or a name, as "calls.csv"
        >>> network = ls.read_network(file)
        >>> network.edges.values.tolist()
        [['Ann', 'Bo', 3.0], ['Bo', 'Cy', 4.0]]
        >>> network.notes
        ("Weights come from 'weight'.", 'Added up the weights of 1 repeated or reversed edge.')
    """
    context = ReadContext(
        BuildOptions(weight, self_loops, negative, keep_strongest, repeats, atlas),
        source=source,
        target=target,
        sheet=sheet,
        layout=layout,
        header=header,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        subject=subject,
        nodes_in=nodes_in,
        diagonal=diagonal,
        count_from=count_from,
        lookalikes=lookalikes,
        monitor=Monitor(progress, cancel),
    )
    return _read(path, nodes, context)


@dataclass(frozen=True)
class Preview:
    """How a file was understood, as far as reading it got. `preview_network` returns one.

    Attributes:
        network: The network, or None if reading failed.
        error: The message that says why reading failed, or None.
        sample: The first rows and columns, as text. If the error is in the node table, they are that table's.
        found: The file's "format", and for each option that applied, the value that was used, as text.
        choices: For each option that could be set otherwise, the values that it could take.
        answers: If the error is a question, a few words for each way to read the file, and the options that
            choose it. Otherwise it is empty.
        adjustable: The edges as they were read, from which the explorer builds other networks. It is not
            public.
    """

    network: Network | None
    error: str | None
    sample: pd.DataFrame
    found: dict[str, str]
    choices: dict[str, tuple[str, ...]]
    answers: dict[str, dict[str, Any]] = field(default_factory=dict)
    adjustable: Adjustable | None = field(default=None, repr=False)


def preview_network(
    path: File,
    *,
    nodes: File | None = None,
    progress: Progress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> Preview:
    r"""Read a file as `read_network` does, and report how it was understood, even if reading fails.

    Use it to check the guesses about a new file, or to build a dialog that lets a user correct them.

    Args:
        path: A file's name, a folder, a binary file that is open, or "netzschleuder:dataset/network".
        nodes: A second file with a row for each node, such as its label, coordinates or known group.
        progress: A function that is called with the share of the work that is done, from 0 to 1.
        cancel: An event, such as a `threading.Event`, that stops the reading once it is set.
        **options: Any of the other options of `read_network`, with the same meanings and defaults: `weight`,
            `self_loops`, `negative`, `keep_strongest`, `repeats`, `atlas`, `source`, `target`, `sheet`,
            `layout`, `header`, `separator`, `decimal`, `encoding`, `subject`, `nodes_in`, `diagonal`,
            `count_from` and `lookalikes`. `subject` and `count_from` may also be text, as in `choices`.

    Returns:
        The network or the error, with a sample of the rows and the options that were found. A bad file or a
            bad value of an option is reported in its `error`, and not raised.

    Raises:
        TypeError: There is no option of a given name.
        concurrent.futures.CancelledError: `cancel` was set.

    Examples:
        >>> import io
        >>> import leidenscope as ls
        >>> preview = ls.preview_network(io.BytesIO(b"from,to,weight\nAnn,Bo,2\nBo,Cy,4\n"))
        >>> preview.found["format"], preview.found["source"], preview.network.n_edges
        ('edge list', 'from', 2)
        >>> ls.preview_network(io.BytesIO(b"%PDF-1.7")).error
        'file: This is a document or a picture, not a network.'
    """
    context, network, message, answers = ReadContext(), None, None, {}
    try:
        for_building = {name: options.pop(name) for name in vars(BuildOptions()) if name in options}
        context = ReadContext(BuildOptions(**for_building), monitor=Monitor(progress, cancel), **options)
        network = _read(path, nodes, context)
    except InputError as error:
        message, answers = error.message, error.answers
    adjustable = None if context.listing is None else Adjustable(context.listing, context.build_options)
    return Preview(network, message, context.sample, context.found, context.choices, answers, adjustable)


def _read(path: File, nodes: File | None, context: ReadContext) -> Network:
    """Take a file all the way to a network, and leave in `context` what a preview shows."""
    context.monitor.check()
    context.has_node_table = nodes is not None
    if isinstance(path, str) and path.startswith(netzschleuder.PREFIX):
        path = netzschleuder.fetch(path.removeprefix(netzschleuder.PREFIX))
    if isinstance(path, str | os.PathLike) and os.path.isdir(path):
        source = Source(Path(path).resolve().name, b"")
        with prefix_errors(source):
            listing = read_collection(Folder(Path(path)), context)
    else:
        source = open_source(path)
        with prefix_errors(source):
            if holds_workspace(source):
                return _from_workspace(source, nodes, context)
            listing = read_listing(source, context)
    with prefix_errors(source):
        context.check_options_applied()
    if nodes is not None:
        listing = add_node_file(listing, open_source(nodes), context)
    if not listing.is_matrix and listing.values is None:
        context.choices["repeats"] = get_args(Repeats)
        context.found["repeats"] = context.build_options.repeats
    if listing.weight_column is not None:
        context.found["weight"] = listing.weight_column
    context.listing = replace(listing, notes=context.notes + listing.notes)
    with prefix_errors(source):
        network = build_network(context.listing, context.build_options)
    context.monitor.finish()
    return network


def _from_workspace(source: Source, nodes: File | None, context: ReadContext) -> Network:
    """Return a workspace's network, and refuse the options that only the original file could take."""
    if nodes is not None:
        raise InputError(
            "A workspace has its own node table. Leave out the other one.", code="needless-option"
        )
    context.found["format"] = "workspace"
    if context.subject is not None:
        raise InputError(
            "A workspace is read as it was saved.",
            code="needless-option",
            advice="{Leave_out:subject}, or choose one on the page or with Workspace.adjusted.",
        )
    context.check_options_applied()
    # A workspace opens as it was saved, so the default of dropping negative weights does not apply.
    options = (
        replace(context.build_options, negative="keep")
        if context.build_options.negative == "drop"
        else context.build_options
    )
    network = as_network(read_workspace(source).network, **vars(options))
    context.monitor.finish()
    return network
