"""The flags that say how to read a network and its reference."""

from dataclasses import asdict, dataclass
from typing import Annotated, Literal

from cyclopts import Parameter

import leidenscope as ls

from ..study.origin import Origin
from .console import tell


@Parameter(name="*", group="Reading the file")
@dataclass(frozen=True)
class ReadingOptions:
    nodes: str | None = None
    "A node table with labels, coordinates or reference columns."
    weight: str = "auto"
    "The weight column, or 'none' to ignore weights."
    negative: Literal["drop", "absolute", "keep"] = "drop"
    "What to do with negative weights."
    keep_strongest: float | None = None
    "Keep only this percentage of node pairs, those of highest weight."
    self_loops: bool = False
    "Keep loops and the diagonal."
    source: str | None = None
    "The column of first nodes."
    target: str | None = None
    "The column of second nodes."
    sheet: str | None = None
    "Which sheet, variable or packed file to read."
    layout: Literal["edges", "matrix"] | None = None
    "What a table holds."
    header: Annotated[bool | None, Parameter(negative="--no-header")] = None
    "Whether the first row names the columns."
    separator: str | None = None
    "The character between cells, or 'tab' or 'space'."
    decimal: Literal[".", ","] | None = None
    "The decimal mark."
    encoding: str | None = None
    "For text that is not Unicode, such as cp1251."

    def origin(self, file: str) -> Origin:
        defaults = asdict(ReadingOptions())
        options = {name: value for name, value in asdict(self).items() if value != defaults[name]}
        if self.weight.lower() == "none":
            options["weight"] = None
        return Origin.of_argument(file, options)

    def load(self, file: str) -> ls.Network:
        network = self.origin(file).load()
        tell(network.notes)
        return network


@Parameter(name="*", group="Comparing")
@dataclass(frozen=True)
class ReferenceOptions:
    reference: str | None = None
    "A file or node column with known communities, to compare with."
    column: str | None = None
    "Which column of the reference file holds the communities."

    def load(self, network: ls.Network, reading: ReadingOptions) -> ls.Partition | None:
        if self.reference is None:
            return None
        reference = ls.read_partition(self.reference, network, column=self.column, encoding=reading.encoding)
        tell(reference.notes)
        return reference
