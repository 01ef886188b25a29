"""The flags that say how to read a network and its reference.

Cyclopts makes a flag of each field, and takes its help from the string below the field.
"""

from dataclasses import asdict, dataclass
from typing import Annotated, Literal

from cyclopts import Parameter

import leidenscope as ls
from leidenscope.atlases import AtlasName
from leidenscope.io.context import Layout
from leidenscope.messages import find_message

from ..study.state.origin import NetworkOrigin
from .console import answers_as_flags, print_notes, progress_bar


@Parameter(name="*", group="Reading the file")
@dataclass(frozen=True)
class ReadingFlags:
    """The options of `read_network`, as flags."""

    nodes: str | None = None
    "A node table with labels, coordinates or reference columns."
    weight: str = "auto"
    "The weight column, or 'none' to ignore weights."
    negative: Literal["drop", "absolute", "keep"] | None = None
    "What to do with negative weights. By default those of a file are dropped."
    keep_strongest: float | None = None
    "Keep only this percentage of node pairs, those of highest weight."
    self_loops: bool = False
    "Keep loops and the diagonal."
    repeats: Literal["once", "count"] = "once"
    "Whether an unweighted edge that is listed several times gets their count as its weight."
    atlas: AtlasName | None = None
    "The cortical atlas whose parcels the nodes are. It adds coordinates, Yeo networks and the surface."
    source: str | None = None
    "The column of first nodes."
    target: str | None = None
    "The column of second nodes."
    sheet: str | None = None
    "Which sheet, variable, packed file or Pajek network to read."
    layout: Layout | None = None
    "What a table holds."
    subject: int | None = None
    "Which matrix of a stack, counted from 1. By default their mean."
    nodes_in: Literal["columns", "rows"] | None = None
    "Where a time series has its nodes."
    diagonal: Annotated[bool | None, Parameter(negative="--no-diagonal")] = None
    "Whether a triangle without labels includes the diagonal."
    count_from: Literal[0, 1] | None = None
    "The number that a node table or a reference gives to the first node."
    lookalikes: Literal["apart", "merge"] = "apart"
    "Whether ids of an edge list that differ only in case or spacing are one node."
    header: Annotated[bool | None, Parameter(negative="--no-header")] = None
    "Whether the first row names the columns."
    separator: str | None = None
    "The character between cells, or 'tab' or 'space'."
    decimal: Literal[".", ","] | None = None
    "The decimal mark."
    encoding: str | None = None
    "For text that is not Unicode, such as cp1251."

    def origin(self, file: str) -> NetworkOrigin:
        """Return where the network comes from, with those options that are not at their default."""
        defaults = asdict(ReadingFlags())
        options = {name: value for name, value in asdict(self).items() if value != defaults[name]}
        if self.weight.lower() == "none":
            options["weight"] = None
        return NetworkOrigin.of_argument(file, options)

    def load(self, file: str, has_rules: bool = False) -> ls.Network:
        """Read the network with a progress bar, and print its notes.

        With `has_rules`, the user has named a file or a sheet of rules, and needs no hint that there is one.
        """
        origin = self.origin(file)
        with progress_bar("Reading") as progress, answers_as_flags():
            if origin.kind == "file":
                network = ls.read_network(file, **origin.options, progress=progress)
            else:
                network = origin.load()
        hint = find_message(network.notes, "rules-sheet") if has_rules else None
        print_notes(note for note in network.notes if note is not hint)
        return network


@Parameter(name="*", group="Comparing")
@dataclass(frozen=True)
class ReferenceFlags:
    """The flags that name known communities to compare a result with."""

    reference: str | None = None
    "A file or node column with known communities, to compare with."
    column: str | None = None
    "Which column of the reference file holds the communities."

    def load(self, network: ls.Network, reading: ReadingFlags) -> ls.Partition | None:
        """Read the reference and print its notes. Return None if the user named none."""
        if self.reference is None:
            return None
        with answers_as_flags():
            reference = ls.read_partition(
                self.reference,
                network,
                column=self.column,
                encoding=reading.encoding,
                count_from=reading.count_from,
            )
        print_notes(reference.notes)
        return reference
