"""The groups of options that several commands share."""

from dataclasses import asdict, dataclass
from typing import Annotated, Any, Literal

from cyclopts import Parameter

import leidenscope as ls

from ..origin import Origin
from .console import tell


@Parameter(name="*", group="Reading the file")
@dataclass(frozen=True)
class ReadingOptions:
    nodes: str | None = None
    "A node table with labels, coordinates or reference columns."
    weight: str = "auto"
    "The weight column, or 'none' to ignore weights."
    negative: Literal["drop", "absolute"] = "drop"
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


@Parameter(name="*", group="Limits")
@dataclass(frozen=True)
class LimitOptions:
    min_size: float | None = None
    "The smallest community allowed."
    max_size: float | None = None
    "The largest community allowed."
    max_communities: int | None = None
    "Allow at most this many communities."
    resolution: float | None = None
    "Higher values favour smaller communities; 1 unless given."
    seed: int | None = None
    "Chooses the random sequence; 0 unless given."

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@Parameter(name="*", group="Searching")
@dataclass(frozen=True)
class SearchOptions:
    effort: Literal["quick", "thorough"] | None = None
    "Unless given, thorough for detect and quick for sweep."
    n_communities: int | None = None
    "Demand exactly this many communities."
    quality: Literal["modularity", "cpm"] = "modularity"
    "What to optimise. CPM's resolution is relative to the network's density."
    node_sizes: str | None = None
    "A node column whose sum the size range bounds."
    small_components: Literal["place", "unassigned"] = "place"
    "What to do with components smaller than the minimum."
    method: Literal["full", "penalty"] = "full"
    "'penalty' runs only the paper's heuristic, which may end out of range."
    threads: int | None = None
    "How many threads to use; all cores unless given."

    def given(self, limits: LimitOptions) -> dict[str, Any]:
        # Summed sizes can be below 1, where the usual default would be a limit nobody asked for.
        floor = {} if self.node_sizes is None else {"min_size": 0}
        return (
            floor
            | limits.given()
            | {name: value for name, value in asdict(self).items() if value is not None}
        )
