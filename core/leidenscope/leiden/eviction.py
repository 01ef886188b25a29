"""Take nodes out of communities without disconnecting what remains."""

import numpy as np

from .branches import BranchScratch, find_branch
from .compiler import kernel
from .graph import Floats, Graph, Indices


@kernel
def evict_nodes(
    graph: Graph, labels: Indices, order: Indices, spare: Floats, wanted: float, scratch: BranchScratch
) -> None:
    """Take nodes out of their communities, in place, until their sizes add up to `wanted`.

    Nodes are tried in `order`, and those that are taken get the label `len(spare)`. A community loses no more
    once it has lost its `spare` size.
    """
    evicted = True
    while evicted:
        evicted = False
        for node in order:
            home = labels[node]
            if wanted <= 0.0:
                return
            if home < len(spare) and spare[home] > 0.0 and find_branch(graph, labels, node, scratch) == 1:
                labels[node], evicted = np.uint32(len(spare)), True
                spare[home] -= graph.size[node]
                wanted -= graph.size[node]
