"""How much the result on show depends on the seed, as a whole and node by node."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.analysis.stability import stability_of
from leidenscope.partition import Labels

from ..numbers import format_score
from ..worker import Task
from .result import SearchResult

_OTHER_SEEDS = 8


class Stability(NamedTuple):
    """A result's agreement with quick searches that differ from it in their seeds.

    Attributes:
        overall: Its mean AMI with them, as in the column `stability` of a sweep.
        of_nodes: For each node, the mean Jaccard index of its community in the result and in each of them.
    """

    overall: float
    of_nodes: NDArray[np.float64]

    def describe(self) -> str:
        """Return the title of the colour scale, which has the figure to quote and its method."""
        overall = format_score(self.overall, 2)
        return f"Stability by node. Overall {overall} (mean AMI, {_OTHER_SEEDS} other seeds)"


def measure_stability(result: SearchResult, task: Task) -> Stability:
    """Repeat a result's search with the next few seeds, at quick effort, and compare."""
    network, labels, seed = result.partition.network, result.partition.labels, result.settings["seed"]
    others = [
        ls.detect(network, **{**result.settings, "seed": seed + offset}, effort="quick", cancel=task).labels
        for offset in range(1, _OTHER_SEEDS + 1)
    ]
    of_nodes = np.mean([_jaccard_by_node(labels, other) for other in others], axis=0)
    return Stability(stability_of(labels, others), of_nodes)


def _jaccard_by_node(first: Labels, second: Labels) -> NDArray[np.float64]:
    """Return for each node how much its communities in two partitions overlap, from 0 to 1."""
    first, second = first + 1, second + 1  # so that 0 stands for the unassigned nodes
    pairs = first * (second.max() + 1) + second  # one number for each pair of communities
    _, pair_of_node, pair_sizes = np.unique(pairs, return_inverse=True, return_counts=True)
    shared = pair_sizes[pair_of_node]
    return np.asarray(shared / (np.bincount(first)[first] + np.bincount(second)[second] - shared))
