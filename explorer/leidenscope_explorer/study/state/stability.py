"""How much the result on show depends on the seed, as a whole and node by node."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import leidenscope as ls
from leidenscope.analysis.stability import stability_of
from leidenscope.errors import counted
from leidenscope.partition import Labels

from ..numbers import format_score
from ..worker import Task
from .result import SearchResult
from .search_options import is_steered

_OTHER_SEEDS = 8


class Stability(NamedTuple):
    """A result's agreement with quick searches that differ from it in their seeds.

    Attributes:
        overall: Its mean AMI with them, as in the column `stability` of a sweep.
        of_nodes: For each node, the mean Jaccard index of its community in the result and in each of them.
        n_seeds: How many of those searches found a result.
        is_steered: Whether they had a start or rules, which hold nodes in place whatever the seed.
    """

    overall: float
    of_nodes: NDArray[np.float64]
    n_seeds: int = _OTHER_SEEDS
    is_steered: bool = False

    def describe(self) -> str:
        """Return the title of the colour scale, which has the figure to quote and its method."""
        overall = format_score(self.overall, 2)
        method = f"mean AMI, {counted(self.n_seeds, 'other seed')}"
        if self.is_steered:
            method += " with the same start and rules"
        return f"Stability by node. Overall {overall} ({method})"


def measure_stability(result: SearchResult, task: Task) -> Stability:
    """Repeat a result's search with the next few seeds, at quick effort, and compare."""
    network, labels, seed = result.partition.network, result.partition.labels, result.settings["seed"]
    others = []
    for offset in range(1, _OTHER_SEEDS + 1):
        with suppress(ls.InfeasibleError):  # under tight rules, a quick search may find nothing
            options = {**result.settings, "seed": seed + offset}
            others.append(ls.detect(network, **options, effort="quick", cancel=task).labels)
    if not others:
        raise ls.InputError(
            "The stability cannot be measured, as no quick search with another seed meets these settings.",
            code="no-stability",
        )
    of_nodes = np.mean([_jaccard_by_node(labels, other) for other in others], axis=0)
    return Stability(stability_of(labels, others), of_nodes, len(others), is_steered(result.settings))


def _jaccard_by_node(first: Labels, second: Labels) -> NDArray[np.float64]:
    """Return for each node how much its communities in two partitions overlap, from 0 to 1."""
    first, second = first + 1, second + 1  # so that 0 stands for the unassigned nodes
    pairs = first * (second.max() + 1) + second  # one number for each pair of communities
    _, pair_of_node, pair_sizes = np.unique(pairs, return_inverse=True, return_counts=True)
    shared = pair_sizes[pair_of_node]
    return np.asarray(shared / (np.bincount(first)[first] + np.bincount(second)[second] - shared))
