"""The table of the formats in which a partition can be saved."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass

from .brainnet import brainnet_bytes
from .csv_table import csv_bytes
from .excel import excel_bytes
from .export import Export
from .gexf import gexf_bytes
from .graphml import graphml_bytes
from .pajek import clu_bytes


@dataclass(frozen=True)
class OutputFormat:
    """A format in which a partition can be saved.

    Attributes:
        ending: The ending of its files, in lower case and without the dot. `write_partition` also takes this
            as its `format`.
        label: The text of its button in the Export dialog.
        description: One line for that button's tooltip.
        writer: Returns the bytes of the file.
        is_graph_file: Whether the file holds the edges too, for a program that draws them. The explorer then
            supplies a force layout if the nodes have no coordinates, and lists it among the network files.
        needs_coordinates: Whether every node must have x, y and z. Without them `write_partition` refuses,
            and the button is disabled.
    """

    ending: str
    label: str
    description: str
    writer: Callable[[Export], bytes]
    _: KW_ONLY
    is_graph_file: bool = False
    needs_coordinates: bool = False

    @property
    def name(self) -> str:
        """What a sentence calls the format: "BrainNet" for the label "BrainNet .node"."""
        return self.label.removesuffix(f" .{self.ending}")


# Messages, help texts and each row of the Export dialog list the formats in this order.
OUTPUT_FORMATS: tuple[OutputFormat, ...] = (
    OutputFormat(
        "csv", "CSV", "One row a node: its id, its community, its label and its columns.", csv_bytes
    ),
    OutputFormat(
        "xlsx",
        "Excel",
        "The same with each node's role, a sheet of communities, and the settings.",
        excel_bytes,
    ),
    OutputFormat(
        "graphml", "GraphML", "For Cytoscape, igraph, networkx and Gephi.", graphml_bytes, is_graph_file=True
    ),
    OutputFormat("gexf", "GEXF", "For Gephi.", gexf_bytes, is_graph_file=True),
    OutputFormat("clu", "Pajek .clu", "One community number a line, in node order.", clu_bytes),
    OutputFormat(
        "node",
        "BrainNet .node",
        "Coordinates and communities for BrainNet Viewer.",
        brainnet_bytes,
        needs_coordinates=True,
    ),
)


def output_endings() -> list[str]:
    """Return the endings of all the formats, without their dots."""
    return [format.ending for format in OUTPUT_FORMATS]


def find_output_format(ending: str) -> OutputFormat | None:
    """Return the format that has this ending, or None."""
    return next((format for format in OUTPUT_FORMATS if format.ending == ending), None)
