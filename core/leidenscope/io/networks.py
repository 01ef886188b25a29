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
from .building import Negative, Repeats, Rules, build_network
from .conversion import as_network
from .formats.workspace import holds_workspace, read_workspace
from .opening import add_node_file, read_collection, read_listing
from .reading import Layout, Lookalikes, Reading, Side
from .source import File, Folder, Source, naming, open_source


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
    nodes_in: Side | None = None,
    diagonal: bool | None = None,
    count_from: int | None = None,
    lookalikes: Lookalikes = "apart",
    progress: Progress | None = None,
    cancel: Cancel | None = None,
) -> Network:
    """Read an edge list, matrix or graph file. Ids are text, and `notes` says what was assumed.

    The options from `source` on are found automatically, and needed only when a message asks
    for one or a note shows a wrong guess.

    Args:
        path: A file, a folder, an open binary file, or "netzschleuder:dataset/network".
        nodes: A node table with labels, coordinates or reference columns.
        weight: As in `as_network`, like `self_loops`, `negative`, `keep_strongest`, `repeats`,
            `atlas`, `layout`, `subject`, `nodes_in` and `diagonal`.
        source: The column of first nodes; without a header, "column 1" and so on.
        target: The column of second nodes.
        sheet: Which sheet of a workbook, variable of a MATLAB or NumPy file, file of a zip, or
            network or relation of a Pajek project.
        header: Whether the first row names the columns.
        separator: The character between cells; a space stands for any run of blanks.
        decimal: "." or ",".
        encoding: For text that is not Unicode, for example "cp1251".
        count_from: Whether a node table numbers the rows of a matrix from 0 or from 1.
        lookalikes: "merge" makes one node of the ids in a list of edges or neighbours that differ only
            in case or spacing, under the most common spelling.
        progress: Called with the share that is done.
        cancel: An event that ends the call with `CancelledError`.

    Raises:
        InputError: The file cannot be read. The message names the cause and the way out.
    """
    reading = Reading(
        Rules(weight, self_loops, negative, keep_strongest, repeats, atlas),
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
    return _read(path, nodes, reading)


@dataclass(frozen=True)
class Preview:
    """How a file was understood, as far as reading it got.

    Attributes:
        network: The result; None if reading failed.
        error: Why it failed.
        sample: The first rows, as text.
        found: The "format", and the value that was used for each option that applied.
        choices: The values that each such option could take.
        answers: If the error is a question, its `InputError.answers`.
        adjustable: For the explorer: the edges as they were read, from which it builds other networks.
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
    """Like `read_network`, with the same options, but reports a bad file instead of raising."""
    reading, network, message, answers = Reading(), None, None, {}
    try:
        rules = Rules(**{name: options.pop(name) for name in vars(Rules()) if name in options})
        reading = Reading(rules, monitor=Monitor(progress, cancel), **options)
        network = _read(path, nodes, reading)
    except InputError as error:
        message, answers = error.message, error.answers
    adjustable = None if reading.listing is None else Adjustable(reading.listing, reading.rules)
    return Preview(network, message, reading.sample, reading.found, reading.choices, answers, adjustable)


def _read(path: File, nodes: File | None, reading: Reading) -> Network:
    reading.monitor.check()
    reading.has_node_table = nodes is not None
    if isinstance(path, str) and path.startswith(netzschleuder.PREFIX):
        path = netzschleuder.fetch(path.removeprefix(netzschleuder.PREFIX))
    if isinstance(path, str | os.PathLike) and os.path.isdir(path):
        source = Source(Path(path).resolve().name, b"")
        with naming(source):
            listing = read_collection(Folder(Path(path)), reading)
    else:
        source = open_source(path)
        with naming(source):
            if holds_workspace(source):
                return _from_workspace(source, nodes, reading)
            listing = read_listing(source, reading)
    with naming(source):
        reading.check_options_applied()
    if nodes is not None:
        listing = add_node_file(listing, open_source(nodes), reading)
    if not listing.is_matrix and listing.values is None:
        reading.choices["repeats"], reading.found["repeats"] = get_args(Repeats), reading.rules.repeats
    if listing.weight_column is not None:
        reading.found["weight"] = listing.weight_column
    reading.listing = replace(listing, notes=reading.notes + listing.notes)
    with naming(source):
        network = build_network(reading.listing, reading.rules)
    reading.monitor.finish()
    return network


def _from_workspace(source: Source, nodes: File | None, reading: Reading) -> Network:
    if nodes is not None:
        raise InputError(
            "A workspace has its own node table. Leave out the other one.", code="needless-option"
        )
    reading.found["format"] = "workspace"
    if reading.subject is not None:
        raise InputError(
            "A workspace is read as it was saved.",
            code="needless-option",
            advice="{Leave_out:subject}, or choose one on the page or with Workspace.adjusted.",
        )
    reading.check_options_applied()
    # A workspace opens whole, so the default of dropping negative weights does not apply.
    rules = replace(reading.rules, negative="keep") if reading.rules.negative == "drop" else reading.rules
    network = as_network(read_workspace(source).network, **vars(rules))
    reading.monitor.finish()
    return network
