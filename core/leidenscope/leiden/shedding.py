"""Take nodes out of communities without breaking what remains."""

import numpy as np

from .branches import Scout, find_branch
from .compiler import kernel
from .graph import Floats, Graph, Indices


@kernel
def shed(graph: Graph, labels: Indices, order: Indices, spare: Floats, wanted: float, scout: Scout) -> None:
    """Give nodes the label `len(spare)`, in place, until their sizes add up to `wanted`.

    They are taken in `order`, and a community gives no more once it has given its `spare` size.
    """
    gave = True
    while gave:
        gave = False
        for node in order:
            home = labels[node]
            if wanted <= 0.0:
                return
            if home < len(spare) and spare[home] > 0.0 and find_branch(graph, labels, node, scout) == 1:
                labels[node], gave = np.uint32(len(spare)), True
                spare[home] -= graph.size[node]
                wanted -= graph.size[node]
