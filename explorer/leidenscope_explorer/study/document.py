"""A network together with what it opens with."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls

from ..drawing.geometry import Geometry
from .catalogue import EXAMPLES
from .origin import Origin

WORKSPACE_SUFFIX = ".leidenscope"
_MOST_REFERENCE_GROUPS = 0.5  # of the nodes; a column with more is names or measurements


@dataclass(frozen=True, eq=False)
class Document:
    """Immutable, so that every page of a server can share the one it was started with."""

    network: ls.Network
    origin: Origin
    settings: Mapping[str, Any]
    reference: ls.Partition | None = None
    reference_name: str = ""
    results: Mapping[str, ls.Partition] = field(default_factory=dict)
    view: Mapping[str, Any] = field(default_factory=dict)

    @staticmethod
    def open(origin: Origin) -> "Document":
        if origin.kind == "file" and Path(origin.name).suffix.lower() == WORKSPACE_SUFFIX:
            return Document.of_workspace(ls.Workspace.open(origin.name), origin)
        network = origin.load()
        if origin.kind != "example":
            return Document.of_network(network, origin)
        example = EXAMPLES[origin.name]
        smallest, largest = example.size_range({**example.defaults(), **origin.options})
        document = Document(network, origin, {"min_size": smallest, "max_size": largest})
        if example.reference is None:
            return document
        return document.with_reference(ls.read_partition(example.reference, network), example.reference)

    @staticmethod
    def of_network(network: ls.Network, origin: Origin) -> "Document":
        """Starts with a range from √n / 2 to 4√n, or half of a small network, which can always be met."""
        root, n_nodes = math.sqrt(network.n_nodes), network.n_nodes
        smallest = max(round(root / 2), 1)
        largest = min(max(min(round(4 * root), math.ceil(n_nodes / 2)), 2 * smallest), n_nodes)
        return Document(network, origin, {"min_size": smallest, "max_size": largest})

    @staticmethod
    def of_workspace(workspace: ls.Workspace, origin: Origin) -> "Document":
        name = str(workspace.view.get("reference_name", "saved reference"))
        return Document(
            workspace.network,
            origin,
            workspace.settings,
            workspace.reference,
            "" if workspace.reference is None else name,
            workspace.results,
            workspace.view,
        )

    def with_reference(self, reference: ls.Partition, name: str) -> "Document":
        return replace(self, reference=reference, reference_name=name)

    @cached_property
    def reference_columns(self) -> list[str]:
        nodes = self.network.nodes.drop(columns=["x", "y", "z"], errors="ignore")
        most = max(_MOST_REFERENCE_GROUPS * len(nodes), 2)
        return [name for name in nodes.columns if 1 < nodes[name].dropna().astype(str).nunique() <= most]

    @cached_property
    def size_columns(self) -> list[str]:
        numbers = self.network.nodes.select_dtypes("number").drop(columns=["x", "y", "z"], errors="ignore")
        return list(numbers.columns)

    def prepared(self) -> "Document":
        """Compute what the page needs at once, so that the event loop does not have to."""
        _ = (
            self.reference_columns,
            self.components,
            self.geometry.names,
            self.geometry.degrees,
            self.geometry.points,
        )
        return self

    @cached_property
    def components(self) -> NDArray[np.int32]:
        """Each node's connected component."""
        from scipy.sparse.csgraph import connected_components

        return np.asarray(connected_components(self.network.adjacency(), directed=False)[1])

    @cached_property
    def geometry(self) -> Geometry:
        return Geometry(
            self.network,
            has_outline=(self.origin.kind, self.origin.name) == ("example", "brain")
            or bool(self.view.get("brain_outline")),
        )
